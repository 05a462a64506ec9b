//! What a program sees of a question to the user, and how it replies.

use crate::explain::Value;
use crate::host::{Choice, Question};

/// The reply to a question that an `askable` slot puts.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reply {
    /// The fact holds. The question must want no value.
    Yes,
    /// The fact does not hold, or the slot has no value.
    No,
    /// Nothing is told, and the question is not repeated.
    Unknown,
    /// A name or a number for each value that is wanted. If the question takes many, there may be
    /// several such rows, one after another.
    Values(Vec<Value>),
    /// A line that a person has typed. It is read as at the prompt, except that `why`, `help` and
    /// `quit` have the question put again, with a complaint that answers them.
    Typed(String),
    /// The statement fails, and changes nothing.
    Cancel,
}

impl Question {
    /// The literal, with `_` for each value that is wanted: `temperature(Ann, _)`.
    pub fn literal(&self) -> &str {
        &self.literal
    }

    /// The literal in the words of its `phrase`, with `___` for each value that is wanted.
    pub fn phrase(&self) -> Option<&str> {
        self.phrase.as_deref()
    }

    /// The name of the slot.
    pub fn slot(&self) -> &str {
        &self.slot
    }

    /// The frame and its values, with [`Value::Missing`] for each one that is wanted.
    pub fn arguments(&self) -> Vec<Value> {
        self.arguments.iter().map(|it| it.as_ref().map_or(Value::Missing, value_of)).collect()
    }

    /// The members from which the one wanted value must be chosen, if its range is closed. At most
    /// 1,000 are listed.
    pub fn choices(&self) -> Option<Vec<Value>> {
        let [Some(choices)] = &self.choices[..] else { return None };
        (self.wanted == 1).then(|| choices.listed.iter().map(value_of).collect())
    }

    /// Whether the slot has the facet `many`, so that one reply may give several facts.
    pub fn takes_many(&self) -> bool {
        self.takes_many
    }

    /// The rules that need the reply, nearest first, each by its label or else by its text.
    pub fn reasons(&self) -> impl Iterator<Item = &str> {
        self.reasons.iter().map(|it| it.label.as_deref().unwrap_or(&it.text))
    }

    /// What was wrong with the previous reply, if the question is being put again.
    pub fn complaint(&self) -> Option<&str> {
        self.complaint.as_deref()
    }
}

fn value_of(choice: &Choice) -> Value {
    match choice {
        Choice::Name(name) => Value::Name(name.clone()),
        Choice::Number(number) => Value::of(*number),
        Choice::Term(text) => Value::Term(text.clone()),
    }
}
