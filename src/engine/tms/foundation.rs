//! Keeps a fact from resting on itself by way of a declaration, a clue or a merge.
//!
//! The strata leave those inferences out, since they would join nearly all slots into one cycle. So
//! a withdrawn fact could come back through a proviso that holds only because of that very fact.
//! Such provisos are revoked here, and decided afresh.

use super::{premises, withdrawal};
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::store::{BuiltIn, FactId, Note, RelId, Store, Support};

/// Revokes the provisos through which a watched fact has come back, where the strata do not show
/// that dependency. Returns true if there were any.
pub fn recheck_restored(engine: &mut Engine) -> Run<bool> {
    let tms = &mut engine.work.tms;
    let facts = &engine.world.store.facts;
    let standing = &engine.world.standing;
    let from = std::mem::replace(&mut tms.rechecked_deleted, tms.deleted.len());
    if standing.is_empty() {
        return Ok(false);
    }
    let watched = tms.deleted.since(from).filter(|fact| standing.is_watching(fact.rel));
    let mut restored: Vec<_> =
        watched.filter_map(|fact| facts.find(fact.rel, facts.tuple(fact))).collect();
    restored.retain(|&fact| {
        let tuple = facts.tuple(fact);
        !standing.watchers(fact.rel, tuple).is_empty()
            && tms.rechecked.insert((fact.rel, tuple.into()))
    });
    let inferred = premises::search_premises(engine, restored, |engine, fact| {
        is_outside_the_strata(&engine.world.store, fact)
    })?;
    let mut suspects = premises::provisos_beneath(engine, inferred)?;
    suspects.retain(|&fact| !engine.work.tms.merges.rest_on(fact));
    for &fact in &suspects {
        let goal = engine.words.proviso_goal(fact.rel, engine.world.store.facts.tuple(fact));
        let node = engine.world.standing.find(fact.rel, &goal);
        engine.work.tms.changed.extend(node);
        engine.work.tms.needed.extend(node);
    }
    let any = !suspects.is_empty();
    withdrawal::withdraw(engine, suspects).map(|()| any)
}

/// Whether the strata leave out the inference that gave a fact, or the inferences that the fact
/// allows, as they do for a `same` fact.
fn is_outside_the_strata(store: &Store, fact: FactId) -> bool {
    let facts = &store.facts;
    let shown = [
        BuiltIn::Member,
        BuiltIn::Inverse,
        BuiltIn::Symmetric,
        BuiltIn::Transitive,
        BuiltIn::Implies,
    ];
    match facts.note(facts.support(fact)) {
        _ if facts.support(fact) == Support::LISTED => false,
        Some(Note::BuiltIn { built_in, .. }) if !shown.contains(built_in) => true,
        Some(Note::Clue { .. } | Note::Considered(_)) => true,
        _ => fact.rel == RelId::SAME,
    }
}
