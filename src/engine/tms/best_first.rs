//! Settles recursion through `min` or `max` as Dijkstra's algorithm does: the best of the values
//! that are on offer is granted, and only then is anything concluded from it.
//!
//! `costs` shows that the level is monotone, so its well-founded model is its least fixpoint. A
//! value is kept only while an older term gives it, so a cycle cannot keep a withdrawn route alive.

use std::collections::BTreeSet;

use super::node::{Level, NodeId};
use super::{levels, provisos, readings, revision, routes};
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::store::{FactId, Optimisation, Tuple};
use crate::syntax::Comparable;
use crate::syntax::ast::Fold;

/// A value that changes more often than this may be on a cycle that improves it for ever.
const MOST_CHANGES: usize = 16;

/// Returns `min` or `max` if a level may be settled best first.
pub fn objective(engine: &Engine, level: Level) -> Option<Fold> {
    let strata = engine.carryover.strata.as_ref()?;
    let objective = strata.objective(level).filter(|_| !engine.work.tms.merges.has_any())?;
    strata.plain_members(&engine.words, &engine.world.program, level).map(|_| objective)
}

/// Settles a level, of which these nodes are dirty. If it gives up, it returns the nodes that are
/// left for the alternating fixpoint.
pub fn settle(
    engine: &mut Engine,
    mut dirty: Vec<NodeId>,
    level: Level,
    objective: Fold,
) -> Run<Option<Vec<NodeId>>> {
    Optimisation::BestFirst.note();
    let mut offers = Offers { objective, queue: BTreeSet::new() };
    loop {
        dirty.retain(|&id| provisos::is_proviso(&engine.world, id));
        let Some(unfounded) = offers.update(engine, &dirty)? else {
            return Ok(Some(offers.nodes().chain(dirty).collect()));
        };
        if !unfounded.is_empty() {
            revision::revise_beneath_merges(engine, unfounded, &[])?;
        } else if !offers.grant_best(engine)? {
            return Ok(None);
        }
        if !revision::settle_beneath(engine, level)? || self::objective(engine, level).is_none() {
            engine.work.tms.changed.extend(offers.nodes());
            return Ok(None);
        }
        dirty = levels::take_dirty(engine, level).0;
    }
}

/// The values that provisos could be given. An entry stays when a later one overtakes it.
struct Offers {
    objective: Fold,
    queue: BTreeSet<(Comparable, NodeId)>,
}

impl Offers {
    fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.queue.iter().map(|it| it.1)
    }

    /// Queues what these provisos should have. Returns their granted facts that have lost their
    /// support, or `None` if they cannot be settled in this way.
    fn update(&mut self, engine: &mut Engine, dirty: &[NodeId]) -> Run<Option<Vec<FactId>>> {
        let mut unfounded = Vec::new();
        for &id in dirty {
            let has = provisos::granted_fact(&mut engine.world, id);
            if let Some(fact) = has
                && routes::attaining_binding(&engine.words, &mut engine.world.store, fact).is_none()
            {
                unfounded.push(fact);
                engine.work.tms.changed.push(id);
                continue;
            }
            match readings::wanted_fact(engine, id)? {
                // A term that is an unknown or an error has taken the value away.
                None if has.is_some() => return Ok(None),
                None => {}
                Some(wants)
                    if has.is_some_and(|it| *engine.world.store.facts.tuple(it) == *wants) => {}
                Some(_) if engine.work.tms.changes.get(&id) > Some(&MOST_CHANGES) => {
                    return Ok(None);
                }
                Some(wants) => self.queue.extend(value_in(engine, &wants).map(|it| (it, id))),
            }
        }
        Ok(Some(unfounded))
    }

    /// Grants all the offers of the best value that still stand. Returns false if the queue is empty.
    fn grant_best(&mut self, engine: &mut Engine) -> Run<bool> {
        let best = if self.objective == Fold::Min { self.queue.first() } else { self.queue.last() };
        let Some(&(best, _)) = best else { return Ok(false) };
        let (mut revoked, mut granted) = (Vec::new(), Vec::new());
        while let Some(&(_, id)) =
            self.queue.range((best, NodeId::at(0))..).next().filter(|it| it.0 == best)
        {
            self.queue.remove(&(best, id));
            let has = provisos::granted_fact(&mut engine.world, id);
            let wants =
                readings::wanted_fact(engine, id)?.filter(|it| value_in(engine, it) == Some(best));
            if let Some(wants) = wants
                .filter(|wants| has.is_none_or(|it| *engine.world.store.facts.tuple(it) != **wants))
            {
                revision::count_changes(&engine.world.standing, &mut engine.work.tms, &[id]);
                revoked.extend(has);
                granted.push((id, wants));
            }
        }
        revision::revise_beneath_merges(engine, revoked, &granted).map(|()| true)
    }
}

fn value_in(engine: &Engine, total: &Tuple) -> Option<Comparable> {
    engine.words.label(*total.last()?).as_comparable()
}
