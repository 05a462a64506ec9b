//! Keeps a fact from resting on itself by way of a declaration, a clue or a merge.
//!
//! The strata leave those inferences out, since they would join nearly all slots into one circle. So a withdrawn fact
//! could come back through a proviso that holds only because of that very fact. Such provisos are decided afresh.

use rustc_hash::FxHashSet;

use super::grounds::{self, Premise};
use super::matching;
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::store::{FactId, Hidden};

/// The nearest granted provisos that these facts rest on.
pub fn provisos_beneath(engine: &mut Engine, facts: Vec<FactId>) -> Run<Vec<FactId>> {
    search_grounds(engine, facts, |engine, fact| engine.world.program.flags(fact.rel).proviso)
}

/// What an aggregate goes over, less the bindings that came later and may rest on it.
pub fn counted_bindings(engine: &mut Engine, total: FactId) -> Vec<FactId> {
    let Some(&Hidden::Fold { each, .. }) = engine.words.hidden(total.rel.slot()) else { return Vec::new() };
    let (each, goal) =
        matching::bindings_of(&engine.world.store, each.positive(), engine.world.store.facts.tuple(total));
    let granted_at = engine.world.store.facts.rank(total);
    let is_later_total = |engine: &Engine, fact: FactId| {
        let is_total = matches!(engine.words.hidden(fact.rel.slot()), Some(Hidden::Fold { .. }));
        is_total && engine.world.store.facts.rank(fact) >= granted_at
    };
    let mut bindings: Vec<_> = matching::matching(&mut engine.world.store, each, &goal).collect();
    bindings.retain(|&binding| {
        let stops =
            |engine: &Engine, fact| engine.world.store.facts.rank(fact) < granted_at || is_later_total(engine, fact);
        let beneath = search_grounds(engine, vec![binding], stops).unwrap_or_default();
        !beneath.into_iter().any(|fact| is_later_total(engine, fact))
    });
    bindings
}

/// Goes down through the support of these facts, and gives those at which `stops`.
pub fn search_grounds(
    engine: &mut Engine,
    mut left: Vec<FactId>,
    stops: impl Fn(&Engine, FactId) -> bool,
) -> Run<Vec<FactId>> {
    let (mut met, mut found) = (FxHashSet::default(), Vec::new());
    while let Some(fact) = left.pop() {
        engine.work.meter.step(4)?;
        if !met.insert(fact) {
        } else if stops(engine, fact) {
            found.push(fact);
        } else {
            let grounds = grounds::premises_of(engine, fact, engine.world.store.facts.support(fact));
            left.extend(grounds.into_iter().filter_map(Premise::stored));
        }
    }
    Ok(found)
}
