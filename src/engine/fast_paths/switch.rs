//! Lets a test turn every fast path off, to compare its results with those of the general
//! evaluator.

#[cfg(test)]
thread_local! {
    static IS_OFF: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Whether fast paths may be taken. Outside tests this is the constant `true`.
#[inline(always)]
pub fn fast_paths_are_on() -> bool {
    #[cfg(test)]
    return !IS_OFF.get();
    #[cfg(not(test))]
    true
}

/// Runs some work on this thread with every fast path turned off.
#[cfg(test)]
pub fn without_fast_paths<T>(work: impl FnOnce() -> T) -> T {
    let was_off = IS_OFF.replace(true);
    let result = work();
    IS_OFF.set(was_off);
    result
}
