//! Records the facts that are neither true nor false, and finds the cycle that makes one so.
//!
//! An undefined fact is not stored. It is an error only if a question would have it as an answer.

use rustc_hash::{FxHashMap, FxHashSet};

use super::carryover::{Carryover, Undefined, UpperBound};
use super::node::NodeId;
use super::premises::{self, Premise};
use super::work::TmsWork;
use super::{matching, merges, provisos};
use crate::compile::matches;
use crate::engine::halt::{Cycle, Dependency, SignedTuple};
use crate::engine::state::Engine;
use crate::engine::world::World;
use crate::store::{FactId, Note, RelId, Store, Support, Tuple, Undo, Val};

/// Records the present state of the store, which is at an upper bound, so that it can be returned
/// to.
pub fn mark_upper_bound(world: &mut World, tms: &TmsWork) -> UpperBound {
    let coreference = &world.store.coreference;
    let roots = tms.merges.merged().map(|frame| (frame, coreference.find(frame))).collect();
    let rank = world.store.facts.now();
    let withdrawn = tms.deleted.len();
    UpperBound { mark: world.mark(), rank, withdrawn, roots }
}

/// Drops what this operation has found to be undefined, before that is decided again.
pub fn forget_undefined(tms: &mut TmsWork, carryover: &mut Carryover) {
    if !std::mem::take(&mut tms.undefined).is_empty() {
        carryover.undefined.pop();
    }
}

/// Records that these provisos are undefined, with the facts that held at the upper bound and do
/// not hold now.
pub fn record_undefined(
    world: &World,
    tms: &mut TmsWork,
    carryover: &mut Carryover,
    provisos: Vec<NodeId>,
    upper_bound: UpperBound,
) {
    let stored = &world.store.facts;
    let mut facts: Vec<_> = tms.deleted.since(upper_bound.withdrawn).collect();
    facts.retain(|&fact| {
        stored.rank(fact) < upper_bound.rank && !stored[fact.rel].contains(stored.tuple(fact))
    });
    // A deferred merge has not shown what else it makes possible, so all provisos are decided again
    // with merges inside the fixpoint.
    let coreference = &world.store.coreference;
    let is_merge = |&fact: &FactId| {
        fact.rel == RelId::SAME && stored.tuple(fact).iter().any(|&it| coreference.is_unknown(it))
    };
    if !tms.is_one_component && facts.iter().any(is_merge) {
        return merges::make_one_component(&world.standing, tms);
    }
    tms.undefined = provisos;
    carryover.undefined.push(Undefined { facts, upper_bound });
}

/// Returns an undefined fact that would answer a goal, or an undefined `same` fact that would let
/// another fact answer it.
pub fn undefined_answer(
    store: &mut Store,
    found: &Undefined,
    rel: RelId,
    goal: &[Val],
) -> Option<FactId> {
    let roots = &found.upper_bound.roots;
    let merged: Tuple = goal.iter().map(|val| *roots.get(val).unwrap_or(val)).collect();
    let others: Vec<_> = if *merged == *goal {
        Vec::new()
    } else {
        matching::matching(store, rel, &merged).collect()
    };
    let undefined = &found.facts;
    let is_new_answer = |tuple: &[Val]| {
        let answer = goal
            .iter()
            .zip(tuple)
            .map(|(&asked, &found)| if asked.is_free() { found } else { asked });
        !store.holds(rel, &store.coreference.roots(&answer.collect::<Tuple>()))
    };
    let answers = |fact: &&FactId| {
        let tuple = store.facts.tuple(**fact);
        fact.rel == rel && (matches(goal, tuple) || matches(&merged, tuple)) && is_new_answer(tuple)
    };
    undefined.iter().find(answers).copied().or_else(|| {
        let virtual_fact = store.virtual_fact(rel, &merged).filter(|_| *merged != *goal);
        let needs_merge = virtual_fact.is_some_and(|(tuple, _)| is_new_answer(&tuple))
            || others.iter().any(|&fact| is_new_answer(store.facts.tuple(fact)));
        undefined.iter().copied().find(|fact| needs_merge && fact.rel == RelId::SAME)
    })
}

/// Finds a cycle by following undefined facts down from `asked` until one comes again. The store
/// must be at the upper bound.
pub fn cycle_from(engine: &mut Engine, asked: FactId, undefined: &FxHashSet<FactId>) -> Cycle {
    let mut links = Vec::new();
    let mut positions = FxHashMap::default();
    let mut next = Some(asked);
    while let Some(fact) = next {
        if let Some(&start) = positions.get(&fact) {
            return Cycle { links, start };
        }
        positions.insert(fact, links.len());
        let literal = (fact.rel, Tuple::from_slice(engine.world.store.facts.tuple(fact)));
        let (because, beneath) = depends_on(engine, fact, &literal);
        links.push((literal, because));
        // An answer that holds only because of a merge leads on to that merge.
        let merge = || {
            undefined.iter().copied().filter(|fact| fact.rel == RelId::SAME).min_by_key(|it| it.row)
        };
        next = beneath.into_iter().find(|fact| undefined.contains(fact)).or_else(merge);
    }
    Cycle { start: links.len() - 1, links }
}

/// Returns why a fact holds, and the facts that it depends on. A proviso depends on the answers to
/// its question.
fn depends_on(
    engine: &mut Engine,
    fact: FactId,
    (rel, tuple): &SignedTuple,
) -> (Dependency, Vec<FactId>) {
    let facts = &engine.world.store.facts;
    let support = facts.support(fact);
    let because = match (support, facts.note(support)) {
        (Support::Rule(rule), _) | (_, Some(&Note::Instance { rule, .. })) => {
            Dependency::Rule(rule)
        }
        (_, Some(&Note::BuiltIn { built_in, slot, .. })) => Dependency::BuiltIn(built_in, slot),
        (_, Some(Note::Clue { .. } | Note::Considered(_))) => Dependency::Clue,
        (_, Some(Note::Granted)) => {
            let mut answers = Vec::new();
            for (asked, question) in
                provisos::questions_of(&engine.words, &engine.world.store, *rel, tuple)
            {
                answers.extend(matching::matching(&mut engine.world.store, asked, &question));
            }
            return (Dependency::Question, answers);
        }
        _ => Dependency::Other,
    };
    (
        because,
        premises::premises_of(engine, fact, support)
            .into_iter()
            .filter_map(Premise::stored)
            .collect(),
    )
}
