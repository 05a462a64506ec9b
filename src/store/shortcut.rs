//! Lets a test see which fast paths its cases have taken. Outside tests it is nothing.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shortcut {
    Walk,
    SharedWalk,
    FelledWalk,
    CountBySize,
    ReservedRoom,
    ListenersByFrame,
    MarkedConclusions,
}

#[cfg(test)]
thread_local! {
    static TAKEN: std::cell::RefCell<std::collections::BTreeSet<Shortcut>> = Default::default();
}

impl Shortcut {
    #[inline(always)]
    pub fn note(self) {
        #[cfg(test)]
        TAKEN.with_borrow_mut(|taken| taken.insert(self));
    }

    /// The names of those that this thread has taken since the last call.
    #[cfg(test)]
    pub fn taken() -> impl Iterator<Item = &'static str> {
        TAKEN.take().into_iter().map(|shortcut| match shortcut {
            Self::Walk => "a walk",
            Self::SharedWalk => "a shared walk",
            Self::FelledWalk => "a walk withdrawn",
            Self::CountBySize => "a count by size",
            Self::ReservedRoom => "room reserved",
            Self::ListenersByFrame => "listeners by frame",
            Self::MarkedConclusions => "conclusions marked",
        })
    }
}
