//! Lets a test see which optimisations its programs have reached. Outside tests it compiles to
//! nothing.

/// A fast path of the engine, or a change of form that a structure makes when it grows large.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Optimisation {
    Traversal,
    SharedTraversal,
    TraversalDeletion,
    SoleDerivation,
    CountBySize,
    MarkedConclusions,
    ReservedRoom,
    ListenersByFrame,
    DeferredFact,
    StaleGoal,
    Subsumption,
    SparedFact,
    SemiJoin,
    SharedGroup,
    RunningTotal,
    BestFirst,
    AcyclicInfluence,
    CyclicInfluence,
    FirstBackwardMatch,
    CompactedLinks,
}

#[cfg(test)]
thread_local! {
    static REACHED: std::cell::RefCell<std::collections::BTreeSet<Optimisation>> = Default::default();
}

impl Optimisation {
    /// Records that this thread has reached the optimisation.
    #[inline(always)]
    pub fn note(self) {
        #[cfg(test)]
        REACHED.with_borrow_mut(|reached| reached.insert(self));
    }

    /// The names of the optimisations that this thread has reached since the last call.
    #[cfg(test)]
    pub fn taken() -> impl Iterator<Item = &'static str> {
        REACHED.take().into_iter().map(|optimisation| match optimisation {
            Self::Traversal => "a traversal",
            Self::SharedTraversal => "a shared traversal",
            Self::TraversalDeletion => "a traversal deleted",
            Self::SoleDerivation => "a rederivation skipped",
            Self::CountBySize => "a count by size",
            Self::MarkedConclusions => "conclusions marked",
            Self::DeferredFact => "a fact kept for a goal",
            Self::StaleGoal => "a goal made stale",
            Self::Subsumption => "a goal subsumed",
            Self::SharedGroup => "a group aggregated once",
            Self::RunningTotal => "a running total",
            Self::BestFirst => "the best first",
            Self::AcyclicInfluence => "a change that meets no cycle",
            Self::CyclicInfluence => "a change that meets a cycle",
            Self::FirstBackwardMatch => "a backward join cut short",
            Self::CompactedLinks => "links compacted",
            Self::SemiJoin => "a semi-join",
            Self::SparedFact => "a fact spared",
            Self::ReservedRoom => "room reserved",
            Self::ListenersByFrame => "listeners by frame",
        })
    }
}
