//! Settles recursion through `min` or `max` as Dijkstra's algorithm does: the best of the values
//! that are on offer is granted, and only then is anything concluded from it.
//!
//! The level is monotone (`costs`), so its well-founded model is its least fixpoint.
//!
//! Invariant: each granted value is that of an older term, so a cycle cannot keep a withdrawn route
//! alive. The exceptions are in `Standing::unranked`, and are revoked before anything else is done.

use std::collections::BTreeSet;

use super::node::{Level, NodeId};
use super::{levels, provisos, readings, revision, routes};
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::store::{FactId, Hidden, Optimisation, Tuple};
use crate::syntax::Comparable;
use crate::syntax::ast::Fold;

/// A value that changes more often than this may be on a cycle that improves it for ever.
const MOST_CHANGES: usize = 16;

/// How an attempt to settle a level has ended.
pub enum Attempt {
    /// What is still to do, if anything, is marked as changed.
    Ended,
    /// These nodes are left for the alternating fixpoint.
    GaveUp(Vec<NodeId>),
}

/// Returns `min` or `max` if a level may be settled best first.
pub fn objective(
    Engine { words, world, work, carryover, .. }: &Engine,
    level: Level,
) -> Option<Fold> {
    let strata = carryover.strata.as_ref()?;
    let objective = strata.objective(level)?;
    let members = strata.plain_members(words, &world.program, level)?;
    let is_monotone = !members.iter().any(|it| work.negative_products.contains(it));
    (is_monotone && !work.tms.merges.has_any() && !work.tms.unordered_levels.contains(&level))
        .then_some(objective)
}

/// Settles a level, of which these nodes are dirty.
pub fn settle(
    engine: &mut Engine,
    mut dirty: Vec<NodeId>,
    level: Level,
    objective: Fold,
) -> Run<Attempt> {
    Optimisation::BestFirst.note();
    let unranked = engine.world.standing.unranked().iter();
    let (here, elsewhere): (Vec<_>, _) =
        unranked.partition(|&&id| levels::level_of(engine, id) == level);
    engine.world.standing.set_unranked(elsewhere);
    dirty.extend(here.into_iter().filter(|&id| engine.world.standing.is_live(id)));
    let mut offers = Offers { objective, queue: BTreeSet::new() };
    loop {
        let provisos = dirty.iter().filter(|&&id| provisos::is_proviso(&engine.world, id));
        let Some(unfounded) = offers.update(engine, &Vec::from_iter(provisos.copied()))? else {
            engine.work.tms.unordered_levels.push(level);
            return Ok(Attempt::GaveUp(offers.nodes().chain(dirty).collect()));
        };
        if !unfounded.is_empty() {
            revision::revise_beneath_merges(engine, unfounded, &[])?;
        } else if !offers.grant_best(engine)? {
            return Ok(Attempt::Ended);
        }
        if !revision::settle_beneath(engine, level)? || self::objective(engine, level).is_none() {
            engine.work.tms.changed.extend(offers.nodes());
            return Ok(Attempt::Ended);
        }
        dirty = levels::take_dirty(engine, level).0;
    }
}

/// Records which of these provisos, decided by other means, are optima that break the invariant.
pub fn note_unranked(engine: &mut Engine, provisos: impl Iterator<Item = NodeId>) {
    let Engine { words, world, .. } = engine;
    let mut unranked = Vec::new();
    for id in provisos {
        let hidden = words.hidden(world.standing.rel(id).slot());
        if matches!(hidden, Some(Hidden::Fold { fold: Fold::Min | Fold::Max, .. }))
            && let Some(fact) = provisos::granted_fact(world, id)
            && routes::attaining_binding(words, &mut world.store, fact).is_none()
        {
            unranked.push(id);
        }
    }
    if !unranked.is_empty() {
        world.standing.set_unranked([world.standing.unranked(), &unranked].concat());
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

    /// Grants all the offers of the best value that still stand. Returns false if the queue is
    /// empty.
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
