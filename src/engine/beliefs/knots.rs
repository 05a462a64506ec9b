//! Decides provisos in an order that gives the well-founded model.
//!
//! Without a circle, each is decided after those that it depends on. A *knot* is a set of provisos in a circle.
//! It is untied by the alternating fixpoint: revoke them all, then decide them all at once, again and again.
//! The facts swing between too few and too many; those that never come to rest are undefined.

use rustc_hash::FxHashSet;

use super::NodeId;
use super::provisos::Change;
use super::strata::{Level, Shape, Strata};
use crate::engine::{Engine, Halt, Run, matches};
use crate::store::{Errand, Hidden, Pending, RelId, Val};

/// A knot is untied afresh when that has brought in further provisos, but only this often.
const PASSES: usize = 8;

impl Engine {
    pub(super) fn strata(&mut self) -> &Strata {
        let strata = self.memory.strata.take().filter(|strata| strata.is_of(self)).unwrap_or_else(|| {
            self.memory.unsearched = true;
            let strata = Strata::new(self);
            // A new if-added rule can close a circle before any fact has started it.
            if strata.has_tangles() {
                let standing = &self.world.standing;
                let is_tangled = |&id: &NodeId| {
                    let (rel, goal) = standing.node(id);
                    strata.shape(strata.level(self, rel, &goal)) == Shape::Tangled
                };
                let tangled: Vec<_> = standing.live_nodes().filter(is_tangled).collect();
                self.work.beliefs.stirred.extend(tangled);
            }
            strata
        });
        self.memory.strata.insert(strata)
    }

    pub(super) fn level(&self, id: NodeId) -> Level {
        let (rel, goal) = self.world.standing.node(id);
        self.memory.strata.as_ref().map_or(0, |strata| strata.level(self, rel, &goal))
    }

    fn sort_stirred(&mut self) {
        self.strata();
        for id in std::mem::take(&mut self.work.beliefs.stirred) {
            let level = self.level(id);
            // A goal matters only as a part of a circle.
            if self.is_proviso(id) || self.strata().shape(level) != Shape::Plain {
                self.work.beliefs.dirty.insert((level, id));
            }
        }
    }

    /// The dirty nodes up to a level that are still needed.
    fn take_dirty(&mut self, level: Level) -> Vec<NodeId> {
        self.sort_stirred();
        let mut nodes = Vec::new();
        while let Some(&(_, id)) = self.work.beliefs.dirty.first().filter(|(its_level, _)| *its_level <= level) {
            self.work.beliefs.dirty.pop_first();
            nodes.push(id);
        }
        nodes.retain(|&id| self.keep_if_needed(id));
        nodes
    }

    /// True if it did anything.
    pub(super) fn settle_provisos(&mut self) -> Run<bool> {
        if self.world.standing.is_empty() {
            return Ok(false);
        }
        if self.run_feeders() {
            return Ok(true);
        }
        self.sort_stirred();
        let Some(&(level, _)) = self.work.beliefs.dirty.first() else { return Ok(false) };
        let nodes = self.take_dirty(level);
        match self.strata().shape(level) {
            _ if nodes.is_empty() => {}
            Shape::Plain => self.decide(&nodes)?,
            Shape::Recursive => self.decide_in_order(nodes, level)?,
            Shape::Tangled => {
                let knot = self.tangle(level);
                self.untie(knot, level)?;
            }
        }
        Ok(true)
    }

    /// The question beneath a proviso ignores partitions, so what could answer it may not stay queued.
    fn run_feeders(&mut self) -> bool {
        if self.work.is_everywhere() {
            return false;
        }
        self.strata();
        let (store, Some(strata)) = (&mut self.world.store, &self.memory.strata) else { return false };
        if !std::mem::take(&mut self.memory.unsearched)
            && strata.feeders.iter().all(|&rel| store.facts[rel].parked() == 0)
        {
            return false;
        }
        for errand in store.errands().filter(|errand| strata.feeders.contains(&errand.fact.rel)).collect::<Vec<_>>() {
            if store.is_due(errand) {
                match errand {
                    Errand { fact, rule: None } => store.facts.unflag(fact),
                    Errand { fact, rule: Some(rule) } => store.queues.set_pending(rule, fact, Pending::Done),
                }
                self.work.agenda.push_back(errand);
            }
        }
        !self.work.agenda.is_empty()
    }

    fn decide(&mut self, nodes: &[NodeId]) -> Run {
        let provisos: Vec<_> = nodes.iter().copied().filter(|&id| self.is_proviso(id)).collect();
        let changes = self.changes(&provisos)?;
        for change in &changes {
            change.to.as_ref().map_or(Ok(()), |tuple| self.count_grant(self.world.standing.rel(change.id), tuple))?;
        }
        self.apply(&changes)
    }

    /// Goes up from the nodes that changed through all that asked them, so that one pass carries a change to the top.
    fn decide_in_order(&mut self, roots: Vec<NodeId>, level: Level) -> Run {
        let components = self.components(&roots, level, true)?;
        let edges = |engine: &Self, members: &[NodeId]| -> usize {
            members.iter().map(|&id| engine.world.standing.asked(id).len()).sum()
        };
        let components: Vec<_> = components.into_iter().map(|members| (edges(self, &members), members)).collect();
        let mut grown = Vec::<NodeId>::new();
        self.work.beliefs.dirty.extend(roots.into_iter().map(|root| (level, root)));
        for (before, mut members) in components {
            // What it has asked since may have closed a circle that these components do not show.
            if edges(self, &members) != before {
                grown.extend(&members);
            }
            self.sort_stirred();
            let dirty = members.iter().filter(|&&id| self.work.beliefs.dirty.remove(&(level, id))).count();
            let in_a_circle = members.len() > 1;
            members.retain(|&id| self.is_proviso(id));
            members.sort_unstable();
            match in_a_circle {
                _ if dirty == 0 || members.is_empty() => {}
                true => self.untie(members, level)?,
                false => self.decide(&members)?,
            }
        }
        self.work.beliefs.stirred.extend(grown);
        Ok(())
    }

    fn revoke(&mut self, nodes: &[NodeId]) -> Run {
        self.apply(&nodes.iter().map(|&id| Change { id, from: None, to: None }).collect::<Vec<_>>())
    }

    fn untie(&mut self, mut knot: Vec<NodeId>, mut reach: Level) -> Run {
        let circle = knot.clone();
        self.work.beliefs.needed.extend(&knot);
        if let Some(&first) = knot.first() {
            let (rel, goal) = self.world.standing.node(first);
            self.count_grant(rel, &goal)?;
        }
        let (mut undefined, mut restoring) = (Vec::new(), false);
        for _ in 0..PASSES {
            self.revoke(&knot)?;
            self.enlarge(&mut knot, reach)?;
            self.revoke(&knot)?;
            let size = knot.len();
            // Restoring in every round is slow, so it is done only where it may matter.
            restoring = restoring || knot.iter().any(|&id| self.shape(id) == Shape::Tangled);
            undefined = self.alternate(&mut knot, reach, restoring)?;
            let restored = !restoring && self.restore_within_knot()?;
            restoring |= restored;
            // Whatever rests on something undefined may be undefined too, at any level.
            let widened = !undefined.is_empty() && std::mem::replace(&mut reach, Level::MAX) != Level::MAX;
            if knot.len() == size && !widened && !restored {
                break;
            }
        }
        if undefined.is_empty() {
            self.find_self_counts(&circle)?;
        } else {
            self.leave_undefined(&undefined)?;
        }
        let members: FxHashSet<_> = knot.into_iter().collect();
        let mut others = self.take_dirty(reach);
        others.retain(|id| self.is_proviso(*id) && !members.contains(id));
        self.work.beliefs.stirred.extend(others);
        Ok(())
    }

    /// Takes in the provisos whose question has changed, each with any circle that it is in.
    fn enlarge(&mut self, knot: &mut Vec<NodeId>, reach: Level) -> Run {
        let mut members: FxHashSet<_> = knot.iter().copied().collect();
        let dirty = self.take_dirty(reach);
        let circles = self.circles_through(&dirty)?;
        knot.extend(dirty.into_iter().chain(circles).filter(|&id| self.is_proviso(id) && members.insert(id)));
        Ok(())
    }

    /// Brings back the conclusions that no question stands on. They may start an if-added rule or stir a
    /// node, and if that came after the knot it would set it going again. True if there were any.
    fn restore_within_knot(&mut self) -> Run<bool> {
        let mut any = false;
        while self.restore_fallen()? {
            any = true;
            self.drain()?;
        }
        Ok(any)
    }

    /// Gives the provisos that do not come to rest, with the facts left at their most.
    fn alternate(&mut self, knot: &mut Vec<NodeId>, reach: Level, restoring: bool) -> Run<Vec<NodeId>> {
        let mut last: Vec<Change> = Vec::new();
        for round in 0.. {
            self.enlarge(knot, reach)?;
            let changes = self.changes(knot)?;
            let undoes =
                |(now, then): (&Change, &Change)| now.id == then.id && now.to == then.from && now.from.is_some();
            let swings = changes.len() == last.len() && changes.iter().zip(&last).all(undoes);
            if changes.is_empty() || swings || round > 2 * knot.len() + 8 {
                let restless = changes.iter().chain(last.iter().filter(|_| !changes.is_empty()));
                return Ok(restless
                    .map(|change| change.id)
                    .collect::<std::collections::BTreeSet<_>>()
                    .into_iter()
                    .collect());
            }
            self.apply(&changes)?;
            if restoring {
                self.restore_within_knot()?;
            }
            last = changes;
        }
        Ok(Vec::new())
    }

    /// An aggregate can come to rest by counting what rests on it. Then it changes when it is taken away.
    fn find_self_counts(&mut self, circle: &[NodeId]) -> Run {
        for &id in circle {
            if !matches!(self.words.hidden(self.world.standing.rel(id).slot()), Some(Hidden::Fold { .. })) {
                continue;
            }
            let Some(tuple) = self.wanted(id)?.filter(|_| self.world.standing.is_live(id)) else { continue };
            let from = self.work.beliefs.fallen.len();
            self.revoke(&[id])?;
            if self.wanted(id)?.as_ref() == Some(&tuple) {
                self.apply(&[Change { id, from: None, to: Some(tuple) }])?;
            } else {
                self.note_undefined(&[id], from);
            }
        }
        Ok(())
    }

    fn leave_undefined(&mut self, nodes: &[NodeId]) -> Run {
        let from = self.work.beliefs.fallen.len();
        self.revoke(nodes)?;
        self.note_undefined(nodes, from);
        Ok(())
    }

    fn note_undefined(&mut self, nodes: &[NodeId], from: usize) {
        let facts = &self.world.store.facts;
        let lost = self.work.beliefs.fallen.since(from).filter(|fact| !facts[fact.rel].contains(facts.tuple(*fact)));
        self.memory.undefined.extend(lost.map(|fact| (fact.rel, facts.tuple(fact).into())));
        self.memory.circle = nodes.iter().map(|&id| self.world.standing.node(id)).collect();
        self.work.beliefs.undefined.extend(nodes);
    }

    /// Fails if a goal has an answer that is neither true nor false.
    pub fn check_defined(&self, rel: RelId, goal: &[Val]) -> Run {
        let is_open = |(its_rel, tuple): &(RelId, crate::store::Tuple)| {
            *its_rel == rel && matches(goal, tuple) && !self.world.store.facts[rel].contains(tuple)
        };
        if !self.memory.undefined.iter().any(is_open) {
            return Ok(());
        }
        Halt::Unstratified(self.memory.circle.clone()).stop()
    }
}
