//! Lets a test see which fast paths its cases have taken. Outside tests it is nothing.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FastPath {
    Traversal,
    SharedTraversal,
    TraversalWithdrawn,
    CountBySize,
    ReservedRoom,
    ListenersByFrame,
    MarkedConclusions,
}

#[cfg(test)]
thread_local! {
    static TAKEN: std::cell::RefCell<std::collections::BTreeSet<FastPath>> = Default::default();
}

impl FastPath {
    #[inline(always)]
    pub fn note(self) {
        #[cfg(test)]
        TAKEN.with_borrow_mut(|taken| taken.insert(self));
    }

    /// The names of those that this thread has taken since the last call.
    #[cfg(test)]
    pub fn taken() -> impl Iterator<Item = &'static str> {
        TAKEN.take().into_iter().map(|fast_path| match fast_path {
            Self::Traversal => "a walk",
            Self::SharedTraversal => "a shared walk",
            Self::TraversalWithdrawn => "a walk withdrawn",
            Self::CountBySize => "a count by size",
            Self::ReservedRoom => "room reserved",
            Self::ListenersByFrame => "listeners by frame",
            Self::MarkedConclusions => "conclusions marked",
        })
    }
}
