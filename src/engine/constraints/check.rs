//! Tests facts against the constraints on their relation.

use std::sync::Arc;

use crate::compile::{Condition, Constraint, Step, Verdict};
use crate::engine::evaluation;
use crate::engine::tms::work::{Conflict, TmsWork};
use crate::engine::world::World;
use crate::store::{FactId, Mask, RelId, Store, Tuple, Val, Vocabulary};

/// Records a conflict if a fact breaks a constraint.
pub fn check_constraints(words: &mut Vocabulary, world: &World, tms: &mut TmsWork, fact: FactId) {
    if broken_constraint(words, world, fact).is_some() {
        tms.conflicts.push(Conflict::Breach(fact));
        tms.is_active = true;
    }
}

/// Checks again the facts that may have relied on a membership which has been withdrawn.
pub fn recheck_constraints(
    words: &mut Vocabulary,
    world: &mut World,
    tms: &mut TmsWork,
    frame: Val,
    set: Val,
) {
    let names: Vec<_> = world.store.coreference.class(set);
    let uses: Vec<_> =
        names.into_iter().flat_map(|set| world.constraints.naming(set)).copied().collect();
    for (rel, place) in uses {
        let facts = &mut world.store.facts;
        let index = facts.index_on(rel, Mask::only(place.index()));
        let rows: Vec<_> = facts[rel]
            .group(index, &Tuple::from_elem(frame, facts[rel].width()))
            .map(|it| it.row)
            .collect();
        rows.into_iter().for_each(|row| check_constraints(words, world, tms, FactId { rel, row }));
    }
}

/// Returns the first constraint that a fact breaks, or `None` if it breaks none or is no longer
/// live.
pub fn broken_constraint(
    words: &mut Vocabulary,
    world: &World,
    fact: FactId,
) -> Option<Arc<Constraint>> {
    let World { store, constraints, .. } = world;
    let facts = &store.facts;
    let tuple = facts.is_live(fact).then(|| Tuple::from_slice(facts.tuple(fact)))?;
    (0..constraints.on(fact.rel).len()).find_map(|at| {
        let constraint = constraints.on(fact.rel)[at].clone();
        (!meets(words, store, &constraint.condition, &tuple)).then_some(constraint)
    })
}

/// Whether a tuple meets a condition. A comparison with an unknown does not fail yet, since the
/// fact is stored and checked again when the unknown is merged.
fn meets(words: &mut Vocabulary, store: &Store, condition: &Condition, tuple: &[Val]) -> bool {
    match condition {
        Condition::All(parts) => parts.iter().all(|part| meets(words, store, part, tuple)),
        Condition::Any(parts) => parts.iter().any(|part| meets(words, store, part, tuple)),
        Condition::Compare(comparison) => {
            match evaluation::compare(words, store, comparison, tuple) {
                Ok(Verdict::Holds | Verdict::Apart(_)) => true,
                // A call without an answer gives no value either, but no merge can mend that.
                Ok(Verdict::Waits) => Step::Compare(comparison.clone())
                    .args()
                    .into_iter()
                    .any(|arg| store.coreference.is_unknown(arg.read(tuple, &store.coreference))),
                Ok(Verdict::Fails | Verdict::Unordered(_)) | Err(_) => false,
            }
        }
        Condition::In(place, set) => {
            let facts = &store.facts;
            let coreference = &store.coreference;
            facts[RelId::ISA].has_pair(tuple[place.index()], coreference.find(*set))
        }
    }
}
