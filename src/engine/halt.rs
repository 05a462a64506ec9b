//! Why an operation stopped before its end.

use std::sync::Arc;

use super::limits::Limit;
use crate::compile::{Constraint, Fault};
use crate::store::{BuiltIn, Citation, ClueNo, FactId, RelId, RuleNo, SlotId, Tuple, Val};
use crate::syntax::Diagnostic;

/// What the user is to be asked.
#[derive(Clone, Debug)]
pub struct Request {
    pub slot: SlotId,
    pub goal: Tuple,
    /// The rules that want to know, nearest first, each with the goal that it ran for.
    pub chain: Vec<(Option<Item>, Citation)>,
}

/// A fact, or a goal, that does not depend on its row.
pub type Item = (RelId, Tuple);

/// Why one literal of a cycle depends on the next.
#[derive(Clone, Copy, Debug)]
pub enum Because {
    Rule(RuleNo),
    BuiltIn(BuiltIn, SlotId),
    Clue,
    /// It is a proviso, and the next is an answer to its question.
    Question,
    Other,
}

/// Each literal depends on the next, and the last on the one at `start`. The first is the one that was asked.
#[derive(Clone, Debug)]
pub struct Cycle {
    pub links: Vec<(Item, Because)>,
    pub start: usize,
}

impl Cycle {
    /// For a cycle of which only one literal is known.
    pub fn through(literal: Item) -> Self {
        Self { links: vec![(literal, Because::Other)], start: 0 }
    }
}

impl Halt {
    /// Returns this halt as the error of a `Run`.
    #[cold]
    pub fn stop<T>(self) -> Run<T> {
        Err(Box::new(self))
    }

    /// Makes the halt for an arithmetic error outside any rule.
    pub(super) fn from_fault(fault: Fault) -> Box<Self> {
        Box::new(Self::Arithmetic(fault, None))
    }

    /// What a scratch engine's own limits mean to whoever made it.
    pub fn of_grounding(self: Box<Self>) -> Box<Self> {
        if let Self::Limit(..) = *self { Box::new(Self::Limit(Limit::Grounding, None)) } else { self }
    }
}

/// Boxed, so that the result of a step that goes well fits in a register.
pub type Run<T = ()> = Result<T, Box<Halt>>;

/// After one, the world is half changed: it may be read, and must then be rolled back.
#[derive(Clone, Debug)]
pub enum Halt {
    Contradiction(Clash),
    /// With the rule that was running.
    Arithmetic(Fault, Option<RuleNo>),
    Limit(Limit, Option<RuleNo>),
    Breach(FactId, Arc<Constraint>),
    Interrupted,
    Unstratified(Cycle),
    /// A clue cannot be written out, or a rule over slots does not fit a slot that has joined its set.
    Refused(Diagnostic),
    /// The user must reply first.
    Ask(Request),
}

#[derive(Clone, Debug)]
pub enum Clash {
    Opposites([FactId; 2]),
    /// A rule concluded `false`.
    Rule {
        rule: RuleNo,
        bindings: Box<[Val]>,
    },
    /// These facts make a clue false.
    Clue {
        clue: ClueNo,
        premises: Box<[FactId]>,
    },
    /// Something must be, or must have as a value, a member of an empty set.
    NoMember {
        built_in: BuiltIn,
        slot: SlotId,
        isa: Option<FactId>,
    },
}
