//! Van Gelder's alternating fixpoint, for ground programs.

use std::collections::BTreeSet;

use crate::testing::properties::logic::Atom;

pub type Facts = BTreeSet<Atom>;

/// Returns what is true, and what is true or undefined, starting from some facts that are
/// `certain`.
///
/// `upper` takes the certain facts and returns the possible ones. `lower` takes both, and returns
/// the facts that are now certain.
pub fn alternating_fixpoint(
    mut certain: Facts,
    upper: impl Fn(&Facts) -> Facts,
    lower: impl Fn(&Facts, &Facts) -> Facts,
) -> (Facts, Facts) {
    loop {
        let possible = upper(&certain);
        let next = lower(&certain, &possible);
        if next == certain {
            return (certain, possible);
        }
        certain = next;
    }
}
