//! Finds what a sentence in normal form says directly about which names are equal, and about how
//! many things exist.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::wff::{Constant, Mode, Predicate, Term, Wff};
use crate::sorting::Sort;

/// How `=` is to be interpreted over a universe that has one member for each name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equality {
    /// No two names need to be equal, so `=` is identity.
    Identity,
    /// `=` is an ordinary relation that obeys the axioms of equality.
    Congruence,
}

/// Chooses how to interpret `=`. Returns `None` if more names must differ than there can be things,
/// which a SAT solver would take exponential time to see.
pub fn interpretation(sentence: &Wff, universe: &BTreeSet<Constant>) -> Option<Equality> {
    if !affirms_equality(sentence) {
        return Some(Equality::Identity);
    }
    let different = pairwise_different(sentence, universe);
    if sentence.split(Mode::All).iter().filter_map(most_things).any(|most| most < different) {
        return None;
    }
    Some(if different == universe.len() { Equality::Identity } else { Equality::Congruence })
}

/// Whether an equation occurs positively. If none does, a model remains a model when a thing with
/// two names is split into two things.
fn affirms_equality(wff: &Wff) -> bool {
    let is_equation = |wff: &Wff| matches!(wff, Wff::Atom(Predicate::Equal, _));
    match wff {
        Wff::Not(_) => false,
        Wff::Atom(..) | Wff::Iff(_) => wff.has(&is_equation),
        Wff::Join(..) | Wff::Bind(..) => wff.parts().iter().any(affirms_equality),
    }
}

fn equated(wff: &Wff) -> Option<[Term; 2]> {
    if let Wff::Atom(Predicate::Equal, sides) = wff { sides[..].try_into().ok() } else { None }
}

/// Returns an upper bound on the number of things, if the clause consists of equations that each
/// have a variable. With more things, every variable could take a value that no other term has, and
/// the clause would be false.
fn most_things(mut clause: &Wff) -> Option<usize> {
    while let Wff::Bind(Mode::All, _, body) = clause {
        clause = body;
    }
    let mut terms = BTreeSet::new();
    for literal in clause.split(Mode::Any) {
        let [a, b] = equated(literal)?;
        let has_variable = a.as_variable().is_some() || b.as_variable().is_some();
        if a == b || !has_variable {
            return None;
        }
        terms.extend([a, b]);
    }
    terms.len().checked_sub(1)
}

/// Returns the size of a set of names that are all stated to differ. The set is found greedily, so
/// it may not be the largest.
fn pairwise_different(sentence: &Wff, universe: &BTreeSet<Constant>) -> usize {
    let mut apart = FxHashMap::<Constant, FxHashSet<Constant>>::default();
    for conjunct in sentence.split(Mode::All) {
        if let Wff::Not(atom) = conjunct
            && let Some([Term::Constant(a), Term::Constant(b)]) = equated(atom)
        {
            apart.entry(a).or_default().insert(b);
            apart.entry(b).or_default().insert(a);
        }
    }
    let all_objects = universe.iter().filter(|name| name.is_object()).count();
    let degree = |name: &Constant| {
        apart.get(name).map_or(0, FxHashSet::len) + usize::from(name.is_object()) * all_objects
    };
    let mut candidates: Vec<_> = universe.iter().copied().collect();
    candidates.arrange_by_key(|name| Reverse(degree(name)));
    let (mut objects, mut others) = (Vec::new(), Vec::new());
    for name in candidates {
        let differs = |other: &Constant| apart.get(&name).is_some_and(|set| set.contains(other));
        if others.iter().all(differs) && (name.is_object() || objects.iter().all(differs)) {
            if name.is_object() { &mut objects } else { &mut others }.push(name);
        }
    }
    objects.len() + others.len()
}
