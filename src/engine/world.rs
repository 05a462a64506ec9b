//! The part of the engine that can be rolled back.

use std::sync::Arc;

use super::built_ins::state::BuiltIns;
use super::clues::state::Clues;
use super::constraints::state::Constraints;
use super::rules::templates::Templates;
use super::rules::waits::Waits;
use super::tms::created::Created;
use super::tms::dependents::Dependents;
use super::tms::standing::Standing;
use crate::compile::{Axioms, Path, Program, QueryForm};
use crate::store::{
    FactId, RelId, RuleNo, SlotId, Store, Tuple, UndoMultimap, Versioned, undoable,
};

undoable! {
    /// The facts, rules and declarations: all that an assumption can change and a `discharge` takes
    /// back.
    ///
    /// Every field is on the trail, so one `WorldMark` names a state of them all.
    pub struct World as WorldMark {
        pub store: Store,
        pub program: Program,
        pub built_ins: BuiltIns,
        pub clues: Clues,
        pub constraints: Constraints,
        pub preparations: Vec<Preparation>,
        /// What the `goal` statements have named, in order and each once.
        pub puzzle_goals: Vec<PuzzleGoal>,
        /// The stored remainders of if-added rules.
        pub(super) waits: Waits,
        /// The provisos, and the goals that stand beneath them.
        pub(super) standing: Standing,
        pub(super) dependents: Dependents,
        pub created: Created,
        pub templates: Templates,
        pub axioms: Versioned<Axioms>,
        /// The refutations, by the hash of the literal that each one taught.
        pub refutations: UndoMultimap<u64, Arc<Refutation>>,
        /// The refutations that used a proviso or a reply inside their own world. Nothing watches
        /// that world now that it is gone, so they are checked again after each change.
        pub fragile: Vec<Arc<Refutation>>,
        /// The facts that this statement has withdrawn, and not restored.
        pub(super) lost: Vec<FactId>,
        /// The rules that `every` questions have taught.
        pub lessons: Vec<RuleNo>,
    }
}

/// A form of question that the user has asked to have a query-tree made for.
#[derive(Clone, Debug, PartialEq)]
pub struct Preparation {
    pub form: QueryForm,
    pub only_indexes: bool,
    pub text: String,
}

/// One thing that a puzzle asks for.
#[derive(Clone, Debug)]
pub enum PuzzleGoal {
    Slot(SlotId),
    Question {
        label: String,
        /// The whole statement, by which a repetition is recognised.
        text: String,
        path: Arc<Path>,
    },
}

impl PartialEq for PuzzleGoal {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Slot(one), Self::Slot(other)) => one == other,
            (Self::Question { text: one, .. }, Self::Question { text: other, .. }) => one == other,
            _ => false,
        }
    }
}

/// A literal that was learned by reductio, with the statements that led to the contradiction.
#[derive(Debug, PartialEq, Eq)]
pub struct Refutation {
    pub rel: RelId,
    pub tuple: Tuple,
    pub script: Vec<String>,
}
