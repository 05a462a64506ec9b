//! A question that an `askable` slot puts to the user.

use crate::syntax::Number;

/// What an `askable` slot wants to know.
#[derive(Clone, Debug)]
pub struct Question {
    /// The literal, with `_` for each value that is wanted: `temperature(Ann, _)`.
    pub(crate) literal: String,
    /// The literal in the words of its `phrase`, with `___` for each value that is wanted.
    pub(crate) phrase: Option<String>,
    /// How many values are wanted. If none is, the reply is `yes` or `no`.
    pub(crate) wanted: usize,
    /// The choices for each value that is wanted, where its range is closed. If no value is wanted,
    /// the one entry is for the last argument, in whose place the reply may name another member.
    pub(crate) choices: Vec<Option<Choices>>,
    /// The reply may give several facts.
    pub(crate) takes_many: bool,
    /// The rules that need the reply, nearest first. It is empty if the slot was asked directly.
    pub(crate) reasons: Vec<QuestionReason>,
    pub(crate) slot: String,
    /// The frame and its values, with `None` for each one that is wanted.
    pub(crate) arguments: Vec<Option<Choice>>,
    /// Why the previous reply was refused. It is set only for a program's replier.
    pub(crate) complaint: Option<String>,
}

/// The members of a closed range.
#[derive(Clone, Debug)]
pub struct Choices {
    pub listed: Vec<Choice>,
    /// How many members are not listed.
    pub more: usize,
    /// The first and the last member, if the range is a run of whole numbers.
    pub run: Option<(u32, u32)>,
}

/// A frame in a question.
#[derive(Clone, Debug)]
pub enum Choice {
    Name(String),
    Number(Number),
    Term(String),
}

impl Question {
    /// Whether a word means something of its own as a reply, so that a member of that name must be
    /// typed in quotes.
    pub(crate) fn reserves(&self, word: &str) -> bool {
        match word.to_lowercase().as_str() {
            "unknown" | "why" | "help" | "quit" | "exit" => true,
            "yes" | "y" | "no" | "n" => self.wanted == 0,
            _ => false,
        }
    }
}

/// A rule on the way to a question.
#[derive(Clone, Debug)]
pub struct QuestionReason {
    /// The literal that the rule is run for, or `None` for an if-added rule.
    pub goal: Option<String>,
    pub label: Option<String>,
    pub text: String,
}
