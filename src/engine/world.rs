use std::sync::Arc;

use super::built_ins::state::BuiltIns;
use super::clues::state::Clues;
use super::constraints::state::Constraints;
use super::rules::templates::Templates;
use super::rules::waits::Waits;
use super::tms::created::Created;
use super::tms::dependents::Dependents;
use super::tms::standing::Standing;
use crate::compile::{Axioms, Form, Program};
use crate::store::{FactId, RelId, RuleNo, Store, Tuple, UndoMultimap, Versioned, undoable};

#[derive(Clone, Debug, PartialEq)]
pub struct Preparation {
    pub form: Form,
    pub only_indexes: bool,
    pub text: String,
}

/// A literal that was learned by reductio, with the statements that led to the contradiction.
#[derive(Debug, PartialEq, Eq)]
pub struct Refutation {
    pub rel: RelId,
    pub tuple: Tuple,
    pub script: Vec<String>,
}

undoable! {
    /// All that an assumption can change and a `discharge` takes back.
    pub struct World as WorldMark {
        pub store: Store,
        pub program: Program,
        pub built_ins: BuiltIns,
        pub clues: Clues,
        pub constraints: Constraints,
        pub preparations: Vec<Preparation>,
        pub(super) waits: Waits,
        pub(super) standing: Standing,
        pub(super) dependents: Dependents,
        pub created: Created,
        pub templates: Templates,
        pub axioms: Versioned<Axioms>,
        /// By the hash of what they taught.
        pub refutations: UndoMultimap<u64, Arc<Refutation>>,
        /// Those that used a proviso or a reply inside their own world, which nothing watches now that it is gone.
        pub fragile: Vec<Arc<Refutation>>,
        /// Withdrawn by this statement.
        pub(super) lost: Vec<FactId>,
        /// The rules that `every` questions have taught.
        pub lessons: Vec<RuleNo>,
    }
}
