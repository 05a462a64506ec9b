//! The reasons for which an operation can stop before its end.
//!
//! This file also has `Run`, the result type of all the engine's work.

use std::sync::Arc;

use super::limits::Limit;
use crate::compile::{Constraint, Fault};
use crate::store::{BuiltIn, Citation, ClueNo, FactId, RelId, RuleNo, SlotId, Tuple, Val};
use crate::syntax::Diagnostic;

/// The result of work that may halt. The halt is boxed, so that a success fits in a register.
pub type Run<T = ()> = Result<T, Box<Halt>>;

/// Why an operation stopped.
///
/// After a halt the world is half changed. It may be read, and must then be rolled back.
#[derive(Clone, Debug)]
pub enum Halt {
    Contradiction(Clash),
    /// An expression had no value. The rule is the one that was running, if any.
    Arithmetic(Fault, Option<RuleNo>),
    /// A limit was reached. The rule is the one that was running, if that is known.
    Limit(Limit, Option<RuleNo>),
    /// A fact breaks a constraint on its slot.
    Breach(FactId, Arc<Constraint>),
    /// The user pressed Ctrl-C, or the statement ran out of time or memory.
    Interrupted,
    /// An answer is neither true nor false, because of this cycle.
    Unstratified(Cycle),
    /// A clue cannot be grounded, or a rule over slots does not fit a slot that has joined its set.
    Refused(Diagnostic),
    /// The user must reply to a question, after which the statement can be run again.
    Ask(Request),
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

    /// Reports any limit that a scratch engine has reached as the limit on grounding, which is what
    /// it means to the engine's maker.
    pub fn of_grounding(self: Box<Self>) -> Box<Self> {
        if let Self::Limit(..) = *self {
            Box::new(Self::Limit(Limit::Grounding, None))
        } else {
            self
        }
    }
}

/// What a contradiction consists of.
#[derive(Clone, Debug)]
pub enum Clash {
    /// A fact and its negation are both stored.
    Opposites([FactId; 2]),
    /// A rule concluded `false`.
    Rule { rule: RuleNo, bindings: Box<[Val]> },
    /// These facts make a clue false.
    Clue { clue: ClueNo, premises: Box<[FactId]> },
    /// Something must be, or must have as a value, a member of an empty set.
    NoMember { built_in: BuiltIn, slot: SlotId, isa: Option<FactId> },
}

/// A cycle through provisos, which makes a fact neither true nor false.
///
/// Each literal depends on the next, and the last depends on the one at `start`. The first literal
/// is the one that was asked.
#[derive(Clone, Debug)]
pub struct Cycle {
    pub links: Vec<(SignedTuple, Dependency)>,
    pub start: usize,
}

impl Cycle {
    /// Makes a cycle of which only one literal is known.
    pub fn through(literal: SignedTuple) -> Self {
        Self { links: vec![(literal, Dependency::Other)], start: 0 }
    }
}

/// Why one literal of a cycle depends on the next.
#[derive(Clone, Copy, Debug)]
pub enum Dependency {
    Rule(RuleNo),
    BuiltIn(BuiltIn, SlotId),
    Clue,
    /// The literal is a proviso, and the next one is an answer to its question.
    Question,
    Other,
}

/// A question for the user, about an `askable` slot.
#[derive(Clone, Debug)]
pub struct Request {
    pub slot: SlotId,
    pub goal: Tuple,
    /// The rules that need the answer, nearest first, each with the goal that it ran for.
    pub chain: Vec<(Option<SignedTuple>, Citation)>,
}

/// A literal held by value: a fact or a goal. Unlike a `FactId`, it stays valid after a rollback.
pub type SignedTuple = (RelId, Tuple);
