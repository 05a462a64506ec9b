//! The life of a proviso: asked, watched, and granted or revoked.

use super::standing::Status;
use super::{Asker, Item, NodeId};
use crate::engine::continuations::Owner;
use crate::engine::{Engine, Event, Run, matches};
use crate::store::{FactId, Hidden, IndexId, Mask, RelId, Support, Tuple, Val};

/// Which way a fact moves.
#[derive(Clone, Copy, PartialEq)]
pub enum Flow {
    Comes,
    Goes,
}

/// The goal of an `unless`, from its hidden fact.
pub fn opened(absent: &[Val]) -> Tuple {
    absent
        .iter()
        .enumerate()
        .map(|(place, &val)| if place > 0 && val == Val::SHARED { Val::free(place) } else { val })
        .collect()
}

/// A goal of this width that starts with these values.
pub fn starting_with(start: &[Val], width: usize) -> Tuple {
    start.iter().copied().chain((start.len()..width).map(Val::free)).collect()
}

impl Engine {
    /// The live facts that match a goal.
    pub fn matching(&mut self, rel: RelId, goal: &[Val]) -> impl Iterator<Item = FactId> {
        let (facts, mask) = (&mut self.world.store.facts, Mask::bound(goal));
        let ground = mask == Mask::all(goal.len());
        let index = if ground { IndexId::FRAME } else { facts.index_on(rel, mask) };
        let relation = &facts[rel];
        let group = (!ground).then(|| relation.group(index, goal).map(|entry| entry.row));
        let rows = group.into_iter().flatten().chain(ground.then(|| relation.find(goal)).flatten());
        rows.filter(move |&row| relation.is_live(row) && matches(goal, relation.tuple(row)))
            .map(move |row| FactId { rel, row })
    }

    pub(super) fn is_proviso(&self, id: NodeId) -> bool {
        self.world.program.flags(self.world.standing.rel(id)).proviso
    }

    /// The goals whose answers settle a proviso, by the names that its frames have now.
    pub(super) fn questions(&self, rel: RelId, goal: &[Val]) -> Vec<Item> {
        let goal = &self.world.store.coreference.roots(goal);
        match self.words.hidden(rel.slot()) {
            Some(&Hidden::Absent(of)) => vec![(of, opened(goal))],
            Some(Hidden::Fold { each, .. }) => vec![self.bindings_of(each.positive(), goal)],
            Some(&Hidden::Prefers(of)) => self.default_questions(of, &goal[..goal.len() - 1]),
            _ => Vec::new(),
        }
    }

    /// The goal for all that an aggregate goes over.
    pub fn bindings_of(&self, each: RelId, total: &[Val]) -> Item {
        (each, starting_with(&total[..total.len() - 1], self.world.store.facts[each].width()))
    }

    pub(in crate::engine) fn start_node(&mut self, id: NodeId) -> Run {
        self.work.meter.goal()?;
        let (rel, goal) = self.world.standing.node(id);
        self.wake_node(id);
        if !self.world.standing.is_live(id) {
            return Ok(());
        }
        if !self.is_proviso(id) {
            // Whoever asked about a frame that has been merged asks again by its new name.
            if !self.world.store.coreference.are_roots(&goal) {
                self.world.standing.lapse(id);
                return Ok(());
            }
            return self.run_rules(rel, &goal, Owner::Node(id));
        }
        for (asked, question) in self.questions(rel, &goal) {
            let set = if asked == RelId::MEMBER { question.first() } else { question.get(1) };
            self.keep_materialised(asked, set.copied().filter(|set| !set.is_free()))?;
            self.world.standing.watch(id, asked, &question);
            if self.world.program.flags(asked).can_be_asked() {
                self.work.beliefs.inquiry.record(Some((rel, goal.clone())), (asked, &question), || None);
                self.world.standing.demand(&mut self.work.beliefs, asked, &question, Asker::Node(id));
            }
        }
        self.work.beliefs.changed.push(id);
        Ok(())
    }

    /// Tells the nodes that watch a fact of its coming or its going.
    pub(in crate::engine) fn mark_dirty(&mut self, rel: RelId, tuple: &[Val], flow: Flow) {
        for id in self.world.standing.watchers(rel, tuple) {
            let must_run = match self.world.standing.status(id) {
                _ if self.is_proviso(id) => {
                    self.work.beliefs.changed.push(id);
                    continue;
                }
                Status::Dormant if self.work.beliefs.running.contains(&id) => false,
                Status::Dormant => flow == Flow::Goes || self.is_heard_beneath(id, rel, tuple),
                // When a goal's frame joins a set, the rules of that set must run.
                _ => rel == RelId::ISA,
            };
            self.work.beliefs.to_start.extend(must_run.then_some(id));
        }
        if self.world.standing.is_watched_whole(rel) {
            self.work.beliefs.changed_relations.insert(rel);
        }
        for point in self.world.standing.waits.woken(rel, tuple) {
            if let Owner::Node(id) = point.owner {
                self.work.beliefs.changed.push(id);
            }
        }
    }

    /// Runs the standing rules that wait on a new fact, whatever its partition.
    pub(in crate::engine) fn hear(&mut self, fact: FactId) -> Run {
        if !self.world.store.facts.is_live(fact) {
            return Ok(());
        }
        let tuple = Tuple::from_slice(self.world.store.facts.tuple(fact));
        self.mark_dirty(fact.rel, &tuple, Flow::Comes);
        self.hand_to_asker(fact, &tuple);
        for point in self.world.standing.waits.woken(fact.rel, &tuple) {
            if let Owner::Node(id) = point.owner
                && self.keep_if_needed(id)
            {
                self.wake(point, true, fact.rel, &tuple, |engine| engine.world.standing.waits.bindings(point))?;
            }
        }
        Ok(())
    }

    pub(super) fn granted(&mut self, id: NodeId) -> Option<FactId> {
        let (rel, goal) = self.world.standing.node(id);
        self.matching(rel, &goal).next()
    }

    /// An aggregate has several facts only at the upper bound of an alternation.
    pub(super) fn all_granted(&mut self, id: NodeId) -> Vec<FactId> {
        let (rel, goal) = self.world.standing.node(id);
        self.matching(rel, &goal).collect()
    }

    /// Runs every standing question again, after a change that no watch tells of: a merge, a rule or a declaration.
    pub(in crate::engine) fn ask_standing_again(&mut self) {
        self.work.beliefs.to_start.extend(self.world.standing.live_nodes());
    }

    /// The `unless` goals that the last operation found an answer to, each with that answer.
    pub fn blocked(&mut self) -> Vec<(Item, FactId)> {
        let mut nodes: Vec<_> = std::mem::take(&mut self.memory.needed).into_iter().collect();
        nodes.sort_unstable();
        let blockers = nodes.into_iter().filter_map(|id| {
            let (rel, goal) = self.world.standing.node(id);
            let &Hidden::Absent(of) = self.words.hidden(rel.slot())? else { return None };
            let question = opened(&goal);
            let blocker = self.matching(of, &question).next()?;
            Some(((of, question), blocker))
        });
        blockers.collect()
    }

    /// Revokes and grants provisos all at once, and does the monotone work that follows.
    pub(super) fn revise(&mut self, revoked: Vec<FactId>, granted: &[(NodeId, Tuple)]) -> Run {
        self.withdraw(revoked)?;
        for (id, tuple) in granted {
            let (rel, store) = (self.world.standing.rel(*id), &self.world.store);
            // No rule asks about a frame under a name that has given way.
            if store.coreference.are_roots(tuple)
                && !store.facts[rel].contains(tuple)
                && self.world.standing.is_live(*id)
            {
                self.work.trace.record(|| Event::Granted((rel, tuple.clone())));
                self.store_fact(rel, tuple, Support::GRANTED, false)?;
            }
        }
        self.drain()
    }
}
