//! What a proviso's question finds, and what follows for the proviso.
//!
//! In a circle the facts are known only between two bounds: those that are certain, and those that are possible.
//! A proviso is certain if it comes out the same for every set of facts between them (Pelov, Denecker and Bruynooghe).

use smallvec::SmallVec;

use super::defaults::Contest;
use super::{NodeId, opened};
use crate::engine::total::Total;
use crate::engine::{Engine, Fault, Run};
use crate::store::{Hidden, Tuple, Val};
use crate::syntax::ast::Fold;

/// An aggregate in a circle is tried with this many of the values between its bounds. A sum may have exponentially many.
pub(super) const MOST_VALUES: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Reading {
    Unless {
        is_blocked: bool,
    },
    Default(Contest),
    /// The terms are sorted. Those of a count are all alike, since only their number matters.
    Aggregate(Fold, Vec<Val>),
}

impl Reading {
    /// Takes in the terms that two other readings of an aggregate share, if those add to its own. True if they do.
    pub fn extend_by_shared(&mut self, one: &Self, other: &Self) -> bool {
        let (Self::Aggregate(_, own), Self::Aggregate(_, one), Self::Aggregate(_, other)) = (self, one, other) else {
            return false;
        };
        let (shared, _) = shared_and_other(one, other);
        let adds = shared.len() > own.len() && shared_and_other(own, &shared).0 == *own;
        if adds {
            *own = shared;
        }
        adds
    }
}

/// The ways in which a proviso can come out between two readings.
#[derive(Default)]
pub(super) struct Outcomes {
    /// The facts that it may have. For an aggregate, the values at the two bounds come first.
    pub facts: SmallVec<[Tuple; 1]>,
    pub at_the_bounds: usize,
    pub may_have_none: bool,
}

impl Outcomes {
    pub fn is_determined(&self) -> bool {
        self.facts.len() + usize::from(self.may_have_none) == 1
    }

    pub fn certain(mut self) -> Option<Tuple> {
        if self.is_determined() { self.facts.pop() } else { None }
    }
}

/// The terms that two sorted lists share, and those that only one of them has.
fn shared_and_other(lower: &[Val], upper: &[Val]) -> (Vec<Val>, Vec<Val>) {
    let (mut shared, mut other, mut upper) = (Vec::new(), Vec::new(), upper.iter().copied().peekable());
    for &term in lower {
        other.extend(std::iter::from_fn(|| upper.next_if(|&it| it < term)));
        if upper.next_if_eq(&term).is_some() { &mut shared } else { &mut other }.push(term);
    }
    other.extend(upper);
    (shared, other)
}

impl Engine {
    /// Reads the facts that are stored now. A frame that has been merged is read under its new name.
    pub(super) fn read_proviso(&mut self, id: NodeId) -> Run<Reading> {
        self.work.meter.step(4)?;
        let (rel, goal) = self.world.standing.node(id);
        let goal = self.world.store.coreference.roots(&goal);
        Ok(match self.words.hidden(rel.slot()) {
            Some(&Hidden::Absent(of)) => {
                let question = opened(&goal);
                let is_blocked = self.matching(of, &question).next().is_some()
                    || self.world.store.virtual_fact(of, &question).is_some();
                Reading::Unless { is_blocked }
            }
            Some(&Hidden::Prefers(of)) => Reading::Default(self.read_contest(id, of, &goal)),
            Some(&Hidden::Fold { fold, each, .. }) => {
                let (each, question) = self.bindings_of(each.positive(), &goal);
                let bindings: Vec<_> = self.matching(each, &question).collect();
                self.work.meter.step(bindings.len())?;
                let term = |fact| match fold {
                    Fold::Count => Val::SHARED,
                    _ => self.world.store.facts.tuple(fact)[goal.len() - 1],
                };
                let mut terms: Vec<_> = bindings.into_iter().map(term).collect();
                terms.sort_unstable();
                let reading = Reading::Aggregate(fold, terms);
                if self.fault_of(&reading).is_some() {
                    self.work.beliefs.faulty_aggregates.push(id);
                }
                reading
            }
            _ => unreachable!("only provisos are read"),
        })
    }

    /// The fact that a proviso should have, by what is stored now.
    pub(super) fn wanted(&mut self, id: NodeId) -> Run<Option<Tuple>> {
        let reading = self.read_proviso(id)?;
        Ok(self.outcomes(id, &reading, &reading).certain())
    }

    pub(super) fn fault_of(&mut self, reading: &Reading) -> Option<Fault> {
        // A count cannot fail.
        let Reading::Aggregate(fold @ (Fold::Sum | Fold::Min | Fold::Max), terms) = reading else { return None };
        self.total(*fold, terms).value().err()
    }

    pub(super) fn outcomes(&mut self, id: NodeId, lower: &Reading, upper: &Reading) -> Outcomes {
        let (_, goal) = self.world.standing.node(id);
        let (is_possible, is_certain) = match (lower, upper) {
            (Reading::Unless { is_blocked: surely }, Reading::Unless { is_blocked: perhaps }) => {
                (!surely, !surely && !perhaps)
            }
            (Reading::Default(lower), Reading::Default(upper)) => {
                (self.prevails(lower, upper), self.prevails(upper, lower) && self.prevails(lower, lower))
            }
            (Reading::Aggregate(fold, lower), Reading::Aggregate(_, upper)) => {
                return self.aggregate_outcomes(goal, *fold, lower, upper);
            }
            _ => unreachable!("both are readings of one proviso"),
        };
        let facts: SmallVec<_> = is_possible.then_some(goal).into_iter().collect();
        Outcomes { at_the_bounds: facts.len(), facts, may_have_none: !is_certain }
    }

    fn aggregate_outcomes(&mut self, goal: Tuple, fold: Fold, lower: &[Val], upper: &[Val]) -> Outcomes {
        let mut outcomes = Outcomes::default();
        let total = self.total(fold, lower);
        self.add_outcome(&mut outcomes, &goal, &total);
        let total = if lower == upper { total } else { self.total(fold, upper) };
        self.add_outcome(&mut outcomes, &goal, &total);
        outcomes.at_the_bounds = outcomes.facts.len();
        if lower != upper {
            for total in self.totals_between(fold, lower, upper) {
                self.add_outcome(&mut outcomes, &goal, &total);
            }
        }
        outcomes
    }

    fn add_outcome(&mut self, outcomes: &mut Outcomes, goal: &[Val], total: &Total) {
        let Ok(Some(number)) = total.value() else { return outcomes.may_have_none = true };
        let mut fact = Tuple::from_slice(goal);
        fact[goal.len() - 1] = self.words.number(number);
        if !outcomes.facts.contains(&fact) {
            outcomes.facts.push(fact);
        }
    }

    fn total(&mut self, fold: Fold, terms: &[Val]) -> Total {
        let (mut total, calculator) = (Total::new(fold), self.calculator(&[]));
        terms.iter().for_each(|&term| total.add(|| calculator.as_number(term)));
        total
    }

    /// The totals of the shared terms with any choice of the others, up to `MOST_VALUES` of them.
    fn totals_between(&mut self, fold: Fold, lower: &[Val], upper: &[Val]) -> Vec<Total> {
        let (shared, others) = shared_and_other(lower, upper);
        let mut totals = vec![self.total(fold, &shared)];
        let calculator = self.calculator(&[]);
        for term in others {
            for at in 0..totals.len() {
                if totals.len() == MOST_VALUES {
                    return totals;
                }
                let mut total = totals[at].clone();
                total.add(|| calculator.as_number(term));
                if !totals.contains(&total) {
                    totals.push(total);
                }
            }
        }
        totals
    }
}
