//! Reads what a proviso's question finds, and works out what follows for the proviso.
//!
//! In a cycle the facts are known only between two bounds: those that are certain, and those that
//! are possible. A proviso is certain if it comes out the same for every set of facts between them
//! (Pelov, Denecker and Bruynooghe).

use smallvec::SmallVec;

use super::defaults::{self, Contest};
use super::node::NodeId;
use super::{matching, running_totals};
use crate::compile::Fault;
use crate::engine::evaluation;
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::total::Total;
use crate::engine::world::World;
use crate::sorting::Sort;
use crate::store::{Hidden, Store, Tuple, Val, Vocabulary};
use crate::syntax::Comparable;
use crate::syntax::ast::Fold;

/// An aggregate in a cycle is tried with at most this many of the values between its bounds. A sum
/// may have exponentially many.
pub const MOST_VALUES: usize = 16;

/// What a proviso's question finds in one state of the store.
#[derive(Clone, Debug, PartialEq)]
pub enum Reading {
    /// An `unless` is blocked if its goal has an answer.
    Unless {
        is_blocked: bool,
    },
    Default(Contest),
    /// The terms of an aggregate, sorted. Those of a count are all alike, since only their number
    /// matters.
    Aggregate(Fold, Vec<Val>),
}

impl Reading {
    /// Takes as its terms those that two other readings of an aggregate share, if they include its
    /// own and add to them. Returns true if they do.
    pub fn extend_by_shared(&mut self, one: &Self, other: &Self) -> bool {
        let (Self::Aggregate(_, own), Self::Aggregate(_, one), Self::Aggregate(_, other)) =
            (self, one, other)
        else {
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
pub struct Outcomes {
    /// The facts that the proviso may have. For an aggregate, the values at the two bounds come
    /// first.
    pub facts: SmallVec<[Tuple; 1]>,
    /// How many of `facts` are those at the bounds.
    pub at_the_bounds: usize,
    /// Whether the proviso may have no fact at all.
    may_have_none: bool,
}

impl Outcomes {
    /// Whether there is just one way for the proviso to come out.
    pub fn is_determined(&self) -> bool {
        self.facts.len() + usize::from(self.may_have_none) == 1
    }

    /// Returns the fact that the proviso has in every case, if there is one.
    pub fn certain(mut self) -> Option<Tuple> {
        if self.is_determined() { self.facts.pop() } else { None }
    }
}

/// Reads a proviso's question against the facts that are stored now. A frame that has been merged
/// is read under its new name.
pub fn read_proviso(engine: &mut Engine, id: NodeId) -> Run<Reading> {
    engine.work.meter.step(4)?;
    let (rel, goal) = engine.world.standing.node(id);
    let goal = engine.world.store.coreference.roots(&goal);
    Ok(match engine.words.hidden(rel.slot()) {
        Some(&Hidden::Absent(of)) => {
            let question = matching::opened(&goal);
            let is_blocked =
                matching::matching(&mut engine.world.store, of, &question).next().is_some()
                    || engine.world.store.virtual_fact(of, &question).is_some();
            Reading::Unless { is_blocked }
        }
        Some(&Hidden::Prefers(of)) => Reading::Default(defaults::read_contest(
            &engine.words,
            &mut engine.world,
            id,
            of,
            &goal,
        )),
        Some(&Hidden::Fold { fold, each, numbers_only, .. }) => {
            let (each, question) =
                matching::bindings_of(&engine.world.store, each.positive(), &goal);
            let bindings: Vec<_> =
                matching::matching(&mut engine.world.store, each, &question).collect();
            engine.work.meter.step(bindings.len())?;
            let term = |fact| match fold {
                Fold::Count => Val::SHARED,
                _ => engine.world.store.facts.tuple(fact)[goal.len() - 1],
            };
            let mut terms: Vec<_> = bindings.into_iter().map(term).collect();
            terms.arrange();
            // In format 1 a date is as wrong in a `min` or a `max` as it is in a sum.
            let is_date = |&term: &Val| {
                matches!(engine.words.label(term).as_comparable(), Some(Comparable::Date(_)))
            };
            let fold = if numbers_only && terms.iter().any(is_date) { Fold::Sum } else { fold };
            let reading = Reading::Aggregate(fold, terms);
            if fault_of(&mut engine.words, &engine.world.store, &reading).is_some() {
                engine.work.tms.faulty_aggregates.push(id);
            }
            reading
        }
        _ => unreachable!("only provisos are read"),
    })
}

/// Returns the fact that a proviso should have, by what is stored now.
pub fn wanted_fact(engine: &mut Engine, id: NodeId) -> Run<Option<Tuple>> {
    let (rel, mut goal) = engine.world.standing.node(id);
    let World { store, standing, .. } = &mut engine.world;
    if store.coreference.are_roots(&goal)
        && let Some(value) = running_totals::value_of(
            &mut engine.words,
            store,
            &mut standing.running_totals,
            rel,
            &goal,
        )
    {
        let last = goal.len() - 1;
        goal[last] =
            evaluation::calculator_for(&mut engine.words, &engine.world.store, &[]).intern(value);
        return engine.work.meter.step(4).map(|()| Some(goal));
    }
    let reading = read_proviso(engine, id)?;
    Ok(outcomes_between(&mut engine.words, &engine.world, id, &reading, &reading).certain())
}

/// Returns the ways in which a proviso can come out between a lower and an upper reading.
pub fn outcomes_between(
    words: &mut Vocabulary,
    world: &World,
    id: NodeId,
    lower: &Reading,
    upper: &Reading,
) -> Outcomes {
    let store = &world.store;
    let (_, goal) = world.standing.node(id);
    let (is_possible, is_certain) = match (lower, upper) {
        (Reading::Unless { is_blocked: surely }, Reading::Unless { is_blocked: perhaps }) => {
            (!surely, !surely && !perhaps)
        }
        (Reading::Default(lower), Reading::Default(upper)) => (
            defaults::prevails(store, lower, upper),
            defaults::prevails(store, upper, lower) && defaults::prevails(store, lower, lower),
        ),
        (Reading::Aggregate(fold, lower), Reading::Aggregate(_, upper)) => {
            return aggregate_outcomes(words, store, goal, *fold, lower, upper);
        }
        _ => unreachable!("both are readings of one proviso"),
    };
    let facts: SmallVec<_> = is_possible.then_some(goal).into_iter().collect();
    Outcomes { at_the_bounds: facts.len(), facts, may_have_none: !is_certain }
}

/// Returns the arithmetic error of a reading, if it is an aggregate that has one.
pub fn fault_of(words: &mut Vocabulary, store: &Store, reading: &Reading) -> Option<Fault> {
    // A count cannot fail.
    let Reading::Aggregate(fold @ (Fold::Sum | Fold::Avg | Fold::Min | Fold::Max), terms) = reading
    else {
        return None;
    };
    total_of(words, store, *fold, terms).value().err()
}

/// Returns the terms that two sorted lists share, and those that only one of them has.
fn shared_and_other(lower: &[Val], upper: &[Val]) -> (Vec<Val>, Vec<Val>) {
    let mut shared = Vec::new();
    let mut other = Vec::new();
    let mut upper = upper.iter().copied().peekable();
    for &term in lower {
        other.extend(std::iter::from_fn(|| upper.next_if(|&it| it < term)));
        if upper.next_if_eq(&term).is_some() {
            shared.push(term);
        } else {
            other.push(term);
        }
    }
    other.extend(upper);
    (shared, other)
}

/// Returns the values that an aggregate can take between two lists of terms.
fn aggregate_outcomes(
    words: &mut Vocabulary,
    store: &Store,
    goal: Tuple,
    fold: Fold,
    lower: &[Val],
    upper: &[Val],
) -> Outcomes {
    let mut outcomes = Outcomes::default();
    let total = total_of(words, store, fold, lower);
    add_outcome(words, store, &mut outcomes, &goal, &total);
    let total = if lower == upper { total } else { total_of(words, store, fold, upper) };
    add_outcome(words, store, &mut outcomes, &goal, &total);
    outcomes.at_the_bounds = outcomes.facts.len();
    if lower != upper {
        for total in totals_between(words, store, fold, lower, upper) {
            add_outcome(words, store, &mut outcomes, &goal, &total);
        }
    }
    outcomes
}

fn total_of(words: &mut Vocabulary, store: &Store, fold: Fold, terms: &[Val]) -> Total {
    let mut total = Total::new(fold);
    let calculator = evaluation::calculator_for(words, store, &[]);
    terms.iter().for_each(|&term| total.add(|| calculator.as_term(fold, term)));
    total
}

/// Adds the fact that gives an aggregate this total, or notes that it may have no value.
fn add_outcome(
    words: &mut Vocabulary,
    store: &Store,
    outcomes: &mut Outcomes,
    goal: &[Val],
    total: &Total,
) {
    let Ok(Some(value)) = total.value() else { return outcomes.may_have_none = true };
    let mut fact = Tuple::from_slice(goal);
    fact[goal.len() - 1] = evaluation::calculator_for(words, store, &[]).intern(value);
    if !outcomes.facts.contains(&fact) {
        outcomes.facts.push(fact);
    }
}

/// Returns the totals of the shared terms with any choice of the others, up to `MOST_VALUES` of
/// them.
fn totals_between(
    words: &mut Vocabulary,
    store: &Store,
    fold: Fold,
    lower: &[Val],
    upper: &[Val],
) -> Vec<Total> {
    let (shared, others) = shared_and_other(lower, upper);
    let mut totals = vec![total_of(words, store, fold, &shared)];
    let calculator = evaluation::calculator_for(words, store, &[]);
    for term in others {
        for at in 0..totals.len() {
            if totals.len() == MOST_VALUES {
                return totals;
            }
            let mut total = totals[at].clone();
            total.add(|| calculator.as_term(fold, term));
            if !totals.contains(&total) {
                totals.push(total);
            }
        }
    }
    totals
}
