//! What `decide` gives back.

use super::answers::{Answers, Truth};
use super::cut::Cut;
use crate::decide::Size;
use crate::explain::{Fact, Value};

/// The result of `decide`.
#[derive(Clone, Debug)]
pub struct Decision(pub(crate) Box<Finding>);

impl Decision {
    /// The verdict on a question without variables, unless the knowledge base has no model. Here
    /// `Unknown` is final: the question is true in some models and false in others.
    pub fn truth(&self) -> Option<Truth> {
        if let Ruling::Truth(truth) = self.0.ruling { Some(truth) } else { None }
    }

    /// The answers to a question with variables, unless the knowledge base has no model.
    pub fn answers(&self) -> Option<&Answers> {
        if let Ruling::Answers(answers) = &self.0.ruling { Some(answers) } else { None }
    }

    /// Whether the knowledge base has no model.
    pub fn is_inconsistent(&self) -> bool {
        matches!(self.0.ruling, Ruling::Inconsistent)
    }
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub ruling: Ruling,
    /// The slots that the database answered.
    pub defined: Vec<String>,
    /// What was left for the SAT solver, if anything.
    pub solver: Option<Size>,
    pub countermodel: Option<Case>,
    /// The statements that conflict, or the reasons that `why` asked for.
    pub needed: Option<Needed>,
}

#[derive(Clone, Debug)]
pub enum Ruling {
    Truth(Truth),
    Answers(Answers),
    Inconsistent,
}

/// A model in which a question is false.
#[derive(Clone, Debug)]
pub struct Case {
    /// All that holds there, apart from the defined slots. What varies from model to model comes
    /// first.
    pub facts: Cut<Fact>,
    /// The variables of a leading `forall`, with values for which it fails.
    pub instance: Vec<(String, Value)>,
    /// The side of an equivalence that holds there, and the side that does not.
    pub sides: Option<[String; 2]>,
}

#[derive(Clone, Debug)]
pub struct Needed {
    pub statements: Cut<Cited>,
    pub is_minimal: bool,
}

#[derive(Clone, Debug)]
pub struct Cited {
    pub label: Option<String>,
    /// The statement without its label or full stop.
    pub text: String,
    /// For a `complete` declaration, these are the statements that make the slot hold.
    pub supports: Option<Cut<Cited>>,
}

impl Cited {
    /// Whether it has a label that says more than the number which it has among the clues.
    pub fn has_words(&self, number: usize) -> bool {
        self.label.as_ref().is_some_and(|it| it.to_lowercase() != format!("clue {number}"))
    }
}
