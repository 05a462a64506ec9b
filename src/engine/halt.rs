//! Why an operation stopped before its end.

use std::sync::Arc;

use super::{Constraint, Cycle, Fault, Limit, Request};
use crate::store::{BuiltIn, ClueNo, FactId, RuleNo, SlotId, Val};
use crate::syntax::Diagnostic;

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

impl Halt {
    #[cold]
    pub fn stop<T>(self) -> Run<T> {
        Err(Box::new(self))
    }
}
