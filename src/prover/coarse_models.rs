//! Looks for coarse models of a sentence that is too large to be decided.
//!
//! Argument places that share a variable belong to one sort. In a coarse model, the predicates
//! depend on the places of one sort only, and there only on whether the argument is one chosen
//! name. A coarse model is a real model, so finding one settles the problem, but finding none shows
//! nothing. It typically stands for an invariant that no rule of a puzzle breaks.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use super::wff::{Constant, Mode, Predicate, Term, Wff};
use crate::store::MAX_ARITY;

const CHOSEN: Constant = Constant::Word(0);
const OTHER: Constant = Constant::Word(1);
pub const UNIVERSE: [Constant; 2] = [CHOSEN, OTHER];

/// Returns sentences over `UNIVERSE`, each of which has a model only if `sentence` has one.
/// `sentence` must be in normal form, and have no existential quantifier.
pub fn sentences(sentence: &Wff) -> impl Iterator<Item = Wff> {
    let sorts = Sorts::of(sentence);
    let mut choices = BTreeSet::new();
    let mut too_wide = BTreeSet::new();
    let mut has_equality = false;
    sentence.walk(&mut |wff| {
        has_equality |= matches!(wff, Wff::Atom(Predicate::Equal, _));
        let mut widths = BTreeMap::new();
        for (sort, term) in sorts.arguments(wff) {
            choices.extend(term.as_constant().map(|name| (sort, name)));
            *widths.entry(sort).or_insert(0) += 1;
        }
        too_wide.extend(
            widths.into_iter().filter(|&(_, width)| width > MAX_ARITY).map(|(sort, _)| sort),
        );
    });
    // A sentence with equality has no coarse model, because equality tells all things apart.
    choices.retain(|(sort, _)| !has_equality && !too_wide.contains(sort));
    choices.into_iter().map(move |(sort, name)| sorts.coarsen(sentence, sort, name))
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Sort(usize);

struct Sorts {
    /// The number of the first argument place of each predicate, by predicate and arity.
    first: BTreeMap<(Predicate, usize), usize>,
    of_place: Vec<usize>,
}

impl Sorts {
    fn of(sentence: &Wff) -> Self {
        let mut first = BTreeMap::new();
        let mut places = UnionFind::new_empty();
        for conjunct in sentence.split(Mode::All) {
            let mut seen_at = BTreeMap::new();
            conjunct.walk(&mut |wff| {
                let Wff::Atom(predicate, terms) = wff else { return };
                let start = *first.entry((*predicate, terms.len())).or_insert(places.len());
                while places.len() < start + terms.len() {
                    places.new_set();
                }
                for (place, term) in (start..).zip(terms) {
                    if let Term::Variable(variable) = term {
                        places.union(place, *seen_at.entry(*variable).or_insert(place));
                    }
                }
            });
        }
        Self { first, of_place: places.into_labeling() }
    }

    /// Returns the arguments of an atom, each with its sort. Any other formula has none.
    fn arguments(&self, wff: &Wff) -> impl Iterator<Item = (Sort, Term)> {
        let start = if let Wff::Atom(predicate, terms) = wff {
            self.first[&(*predicate, terms.len())]
        } else {
            0
        };
        let sorts = self.of_place[start..].iter().copied().map(Sort);
        sorts.zip(wff.terms().iter().copied())
    }

    fn coarsen(&self, wff: &Wff, sort: Sort, chosen: Constant) -> Wff {
        let coarsen = |wff| self.coarsen(wff, sort, chosen);
        match wff {
            Wff::Atom(predicate, terms) => {
                let kept = self.arguments(wff).filter(|&(its_sort, _)| its_sort == sort).map(
                    |(_, term)| match term {
                        Term::Constant(name) => {
                            Term::Constant(if name == chosen { CHOSEN } else { OTHER })
                        }
                        variable => variable,
                    },
                );
                // The predicate gets a new number, since its arity no longer tells two uses of one
                // word apart.
                let number = self.first[&(*predicate, terms.len())];
                Wff::Atom(
                    if terms.is_empty() { *predicate } else { Predicate::Coarse(number) },
                    kept.collect(),
                )
            }
            Wff::Not(inner) => coarsen(inner).negated(),
            Wff::Join(mode, parts) => Wff::Join(*mode, parts.iter().map(coarsen).collect()),
            Wff::Iff(sides) => Wff::Iff(Box::new(sides.each_ref().map(coarsen))),
            Wff::Bind(mode, variable, body) => match coarsen(body) {
                body if body.mentions(*variable) => Wff::bind(*mode, *variable, body),
                body => body,
            },
        }
    }
}
