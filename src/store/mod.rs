//! The store: frames, slots, facts, partitions, queues, coreference, and the trail that undoes
//! changes to them. It knows nothing of how rules are evaluated.

mod batch;
mod built_in;
mod catalogue;
mod coreference;
mod coverage;
mod facts;
mod frame_set;
mod functions;
mod hidden;
mod ids;
mod index;
mod members;
mod names;
mod partial_index;
mod partitions;
mod profile;
mod queues;
mod relation;
mod support;
mod terms;
mod undo;
mod val_map;
mod virtual_facts;
mod vocabulary;

pub use batch::Batch;
pub use built_in::BuiltIn;
pub use catalogue::{Catalogue, ClosedSet, Declaration, List, Map, Phrase, Side, TermNames};
pub use coreference::{Coreference, Link};
pub use coverage::Optimisation;
pub use facts::Facts;
pub use frame_set::FrameSet;
pub use functions::{Callee, Definition, Functions};
pub use hidden::{Hidden, Wording};
pub use ids::{
    ClueNo, FactId, MAX_ARITY, Mask, PartitionId, Rank, RelId, Row, RuleNo, SlotId, Tuple, Val,
};
pub use index::Entry;
pub use partial_index::PartialIndex;
pub use partitions::{Frames, Region, Scope};
pub use profile::{Profile, Profiles, Relative};
pub use queues::{AgendaItem, Pending, Queues};
pub use relation::{IndexId, Relation};
pub use support::{Basis, Citation, ClueKey, Considered, Derivation, Inference, Note, Support};
pub use terms::MAX_TERM_SIZE;
pub(crate) use undo::undoable;
pub use undo::{Log, Undo, UndoMultimap, Versioned};
pub use val_map::ValMap;
pub use virtual_facts::VirtualBasis;
pub use vocabulary::{Label, Mention, OwnedLabel, Vocabulary, VocabularyMark};

undoable! {
    /// Everything that a world holds, apart from its rules.
    pub struct Store as StoreMark {
        pub facts: Facts,
        pub coreference: Coreference,
        pub catalogue: Catalogue,
        pub profiles: Profiles,
        pub queues: Queues,
        regions: partitions::RegionFilter,
    }
}

impl Store {
    /// Whether this `member` fact is given when a set's members are listed. A closed set lists only
    /// its declared members, and so no unknowns.
    pub fn lists(&self, member: &[Val]) -> bool {
        !self.coreference.is_unknown(member[1])
            || !self.catalogue.closed_sets.contains_key(&member[0])
    }
}

/// Bulk work starts this many look-ups at once, so that their cache misses overlap.
pub const PREFETCH_BATCH: usize = threshold(32, 3);

/// Chooses a size at which a structure changes its representation. Unit tests get the low one, so
/// that small cases cross it.
pub const fn threshold(usual: usize, in_tests: usize) -> usize {
    if cfg!(test) { in_tests } else { usual }
}
