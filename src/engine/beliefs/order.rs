//! Decides provisos bottom up, so that each comes after those that it depends on.
//!
//! Provisos that may depend on each other form a component, which goes to `alternation`.

use super::strata::{Level, Shape, Strata};
use super::{Beliefs, NodeId};
use crate::engine::{Engine, Halt, Run};
use crate::store::{AgendaItem, Pending};

/// How much more often than there are nodes a proviso may change before a circle is suspected.
const SPARE_CHANGES: usize = 20;

impl Beliefs {
    pub(super) fn lowest_dirty_level(&self) -> Option<Level> {
        let of_nodes = self.dirty.first().map(|&(level, _)| level);
        of_nodes.into_iter().chain(self.dirty_levels.first().copied()).min()
    }
}

impl Engine {
    pub(super) fn strata(&mut self) -> &Strata {
        let strata = self.memory.strata.take().filter(|strata| strata.is_of(self)).unwrap_or_else(|| {
            self.memory.unsearched = true;
            let strata = Strata::new(self);
            // Levels are numbered afresh, and a new if-added rule can close a circle before any fact has started it.
            let beliefs = &mut self.work.beliefs;
            beliefs.changed.extend(std::mem::take(&mut beliefs.dirty).into_iter().map(|(_, id)| id));
            beliefs.dirty_levels = strata.tangled_levels().collect();
            strata
        });
        self.memory.strata.insert(strata)
    }

    pub(super) fn level(&self, id: NodeId) -> Level {
        let (rel, goal) = self.world.standing.node(id);
        self.memory.strata.as_ref().map_or(0, |strata| strata.level(self, rel, &goal))
    }

    pub(super) fn sort_changed(&mut self) {
        self.strata();
        for id in std::mem::take(&mut self.work.beliefs.changed) {
            let level = self.level(id);
            // A goal matters only as a part of a circle.
            if self.is_proviso(id) || self.strata().shape(level) != Shape::Plain {
                self.work.beliefs.dirty.insert((level, id));
            }
        }
        for rel in std::mem::take(&mut self.work.beliefs.changed_relations) {
            let levels = self.strata().tangled_readers(rel).to_vec();
            self.work.beliefs.dirty_levels.extend(levels);
        }
    }

    /// Takes the dirty nodes up to a level that are still needed, and the tangled levels that are dirty.
    pub(super) fn take_dirty(&mut self, reach: Level) -> (Vec<NodeId>, Vec<Level>) {
        self.sort_changed();
        let (mut nodes, mut tangled) = (Vec::new(), Vec::new());
        while let Some(&(level, id)) = self.work.beliefs.dirty.first().filter(|&&(level, _)| level <= reach) {
            self.work.beliefs.dirty.pop_first();
            if self.strata().shape(level) == Shape::Tangled {
                self.work.beliefs.dirty_levels.insert(level);
            }
            nodes.push(id);
        }
        while self.work.beliefs.dirty_levels.first().is_some_and(|&level| level <= reach) {
            tangled.extend(self.work.beliefs.dirty_levels.pop_first());
        }
        nodes.retain(|&id| self.keep_if_needed(id));
        (nodes, tangled)
    }

    /// Decides the lowest level that has changed. True if there was one.
    pub(super) fn settle_provisos(&mut self) -> Run<bool> {
        if self.world.standing.is_empty() {
            return Ok(false);
        }
        if self.run_feeders() {
            return Ok(true);
        }
        self.sort_changed();
        let Some(level) = self.work.beliefs.lowest_dirty_level() else { return Ok(false) };
        if self.work.beliefs.is_one_component {
            let all = self.needed_provisos(None);
            self.count_alternation(&all)?;
            self.alternate(all, Level::MAX)?;
        } else if !self.work.beliefs.undefined.is_empty() {
            // What has changed may rest on something undefined, which shows only in the alternation.
            let undefined = self.work.beliefs.undefined.clone();
            self.count_changes(&undefined[..1]);
            self.alternate(undefined, Level::MAX)?;
        } else {
            self.settle_level(level)?;
        }
        Ok(true)
    }

    fn settle_level(&mut self, level: Level) -> Run {
        let (nodes, _) = self.take_dirty(level);
        match self.strata().shape(level) {
            Shape::Plain => self.decide(&nodes),
            Shape::Recursive => self.decide_in_order(nodes, level),
            Shape::Tangled => {
                let provisos = self.tangle(level);
                self.count_changes(&provisos[..provisos.len().min(1)]);
                self.alternate(provisos, level)
            }
        }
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
        for item in store.queued_items().filter(|item| strata.feeders.contains(&item.fact.rel)).collect::<Vec<_>>() {
            if store.is_due(item) {
                match item {
                    AgendaItem { fact, rule: None } => store.facts.unflag(fact),
                    AgendaItem { fact, rule: Some(rule) } => store.queues.set_pending(rule, fact, Pending::Done),
                }
                self.work.agenda.push_back(item);
            }
        }
        !self.work.agenda.is_empty()
    }

    /// Gives provisos that are in no circle the facts that they should have.
    pub(super) fn decide(&mut self, nodes: &[NodeId]) -> Run {
        let (mut revoked, mut granted, mut changed) = (Vec::new(), Vec::new(), Vec::new());
        for &id in nodes {
            if !self.is_proviso(id) || !self.world.standing.is_live(id) {
                continue;
            }
            let (has, wants) = (self.granted(id), self.wanted(id)?);
            if has.map(|fact| self.world.store.facts.tuple(fact)) != wants.as_deref() {
                revoked.extend(has);
                granted.extend(wants.map(|tuple| (id, tuple)));
                changed.push(id);
            }
        }
        self.count_changes(&changed);
        self.revise_beneath_merges(revoked, &granted)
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
            self.sort_changed();
            if !self.work.beliefs.undefined.is_empty() {
                break;
            }
            let dirty = members.iter().filter(|&&id| self.work.beliefs.dirty.remove(&(level, id))).count();
            let in_a_circle = members.len() > 1;
            members.retain(|&id| self.is_proviso(id));
            members.sort_unstable();
            match in_a_circle {
                _ if dirty == 0 || members.is_empty() => {}
                true => {
                    self.count_changes(&members[..1]);
                    self.alternate(members, level)?;
                }
                false => self.decide(&members)?,
            }
        }
        self.work.beliefs.changed.extend(grown);
        Ok(())
    }

    /// A proviso that keeps changing is in a circle that the strata do not show, such as one through a clue.
    fn count_changes(&mut self, provisos: &[NodeId]) {
        for &id in provisos {
            let count = self.work.beliefs.changes.entry(id).or_default();
            *count += 1;
            if *count > self.world.standing.len() + SPARE_CHANGES {
                self.make_one_component();
            }
        }
    }

    /// Has all provisos decided together for the rest of this operation, whatever the strata say.
    pub(super) fn make_one_component(&mut self) {
        let beliefs = &mut self.work.beliefs;
        if !std::mem::replace(&mut beliefs.is_one_component, true) {
            beliefs.changes.clear();
            beliefs.merges.forget_grounds();
        }
        beliefs.changed.extend(self.world.standing.live_nodes());
    }

    /// An alternation over all provisos leaves nothing to do. If it keeps being needed, the operation would never end.
    fn count_alternation(&mut self, all: &[NodeId]) -> Run {
        let Some(&first) = all.first() else { return Ok(()) };
        let count = self.work.beliefs.changes.entry(first).or_default();
        *count += 1;
        if *count <= SPARE_CHANGES {
            return Ok(());
        }
        Halt::Unstratified(super::Cycle::through(self.world.standing.node(first))).stop()
    }
}
