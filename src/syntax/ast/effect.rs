//! What each statement does to the knowledge base.
//!
//! This is the one list of its kind. It has no wildcard, so a new statement must be placed in it.

use super::Statement;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It adds to or takes from what has been told, and `undo` takes it back.
    Changes,
    /// It opens an assumption.
    Assumes,
    /// It closes an assumption, and tells what that has refuted.
    Discharges,
    /// It makes suppositions of its own, and tells what they have refuted.
    Supposes,
    /// It answers, explains, lists or writes out. At most it stores conclusions.
    Reports,
    Undoes,
    Resets,
    /// It bounds the run or ends it, or says which format a file has.
    Controls,
    /// It affects only what is shown, or how later answers are found.
    Accompanies,
}

impl Effect {
    /// Follows how many assumptions are open, for a reader that runs no supposition.
    /// True if the statement may tell a refutation, which a later `undo` would take back.
    pub fn may_refute(self, open_assumptions: &mut usize) -> bool {
        match self {
            Self::Assumes => *open_assumptions += 1,
            Self::Discharges => *open_assumptions = open_assumptions.saturating_sub(1),
            _ => {}
        }
        *open_assumptions == 0 && matches!(self, Self::Discharges | Self::Supposes)
    }
}

impl Statement<'_> {
    /// The effect of the statement itself, or of the one after `quietly`.
    #[inline]
    pub fn effect(&self) -> Effect {
        match self {
            Self::Tell { .. }
            | Self::Rule(_)
            | Self::Local(_)
            | Self::Axiom(_)
            | Self::Clue(_)
            | Self::Domain(_)
            | Self::Partition { .. }
            | Self::Set { .. }
            | Self::Slot { .. }
            | Self::Unknown(_)
            | Self::Phrase { .. }
            | Self::Rdf { .. }
            | Self::Constraint { .. }
            | Self::Retract(_)
            | Self::Load(_)
            | Self::Use(_)
            | Self::Import(_) => Effect::Changes,
            Self::Assume(_) => Effect::Assumes,
            Self::Discharge => Effect::Discharges,
            Self::Suppose { .. } | Self::Solve(_) => Effect::Supposes,
            Self::Ask(_)
            | Self::Tabulate { .. }
            | Self::WhatIf { .. }
            | Self::Decide(_)
            | Self::Why(_)
            | Self::Draw { .. }
            | Self::WhyAlone
            | Self::WhyNot(_)
            | Self::Questions(_)
            | Self::Hint(_)
            | Self::Check(_)
            | Self::Models(_)
            | Self::Grid(_)
            | Self::Locality(_)
            | Self::Relevant { .. }
            | Self::Show(_)
            | Self::Portray { .. }
            | Self::Axioms
            | Self::Clues
            | Self::Rules(_)
            | Self::Partitions
            | Self::Queue
            | Self::Stats
            | Self::Limits
            | Self::Help(_)
            | Self::Export { .. }
            | Self::Save(_) => Effect::Reports,
            Self::Undo => Effect::Undoes,
            Self::Reset => Effect::Resets,
            Self::Limit { .. } | Self::Format(_) | Self::Quit => Effect::Controls,
            // A `reload` builds again what the same text has just built.
            Self::Say(_) | Self::Trace(_) | Self::Prepare { .. } | Self::Reply { .. } | Self::Reload => {
                Effect::Accompanies
            }
            Self::Quietly(inner) => inner.effect(),
        }
    }

    /// Whether it adds to or takes from what has been told. A question or a refutation only draws conclusions.
    #[inline]
    pub fn changes_the_base(&self) -> bool {
        self.effect() == Effect::Changes
    }
}
