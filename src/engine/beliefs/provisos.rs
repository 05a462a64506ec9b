//! The life of a proviso: asked, watched, granted or revoked, and lapsing when nothing needs it.

use rustc_hash::FxHashSet;

use super::{Asker, Item, NodeId};
use crate::engine::aggregate::Total;
use crate::engine::continuations::Owner;
use crate::engine::{Engine, Event, Halt, Run, matches};
use crate::store::{FactId, Hidden, IndexId, Mask, RelId, Support, Tuple, Val};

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
        self.world.program.traits(self.world.standing.rel(id)).proviso
    }

    /// The goals whose answers settle a proviso.
    fn questions(&self, rel: RelId, goal: &[Val]) -> Vec<Item> {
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
        if !self.world.standing.is_live(id) {
            return Ok(());
        }
        if !self.is_proviso(id) {
            return self.run_rules(rel, &goal, Owner::Node(id));
        }
        for (asked, question) in self.questions(rel, &goal) {
            let set = if asked == RelId::MEMBER { question.first() } else { question.get(1) };
            self.keep_realised(asked, set.copied().filter(|set| !set.is_free()))?;
            self.world.standing.watch(id, asked, &question);
            if self.world.program.traits(asked).can_be_asked() {
                self.work.beliefs.inquiry.record(Some((rel, goal.clone())), (asked, &question), || None);
                self.world.standing.demand(&mut self.work.beliefs, asked, &question, Asker::Node(id));
            }
        }
        self.work.beliefs.stirred.push(id);
        Ok(())
    }

    /// Tells the nodes that watch a fact of its coming or its going.
    pub(in crate::engine) fn stir(&mut self, rel: RelId, tuple: &[Val]) {
        for id in self.world.standing.watchers(rel, tuple) {
            // A goal watches only for its frame to join a set, whose rules must then run.
            if self.is_proviso(id) { &mut self.work.beliefs.stirred } else { &mut self.work.beliefs.to_start }.push(id);
        }
        for point in self.world.standing.waits.woken(rel, tuple) {
            if let Owner::Node(id) = point.owner {
                self.work.beliefs.stirred.push(id);
            }
        }
    }

    /// Runs the standing rules that wait on a new fact, whatever its partition.
    pub(in crate::engine) fn hear(&mut self, fact: FactId) -> Run {
        if !self.world.store.facts.is_live(fact) {
            return Ok(());
        }
        let tuple = Tuple::from_slice(self.world.store.facts.tuple(fact));
        self.stir(fact.rel, &tuple);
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

    /// Whether a conclusion, a waiting rule or this operation needs a node. If not, it lapses, with all above it.
    pub(super) fn keep_if_needed(&mut self, id: NodeId) -> bool {
        if !self.world.standing.is_live(id) || self.work.beliefs.needed.contains(&id) {
            return self.world.standing.is_live(id);
        }
        let (mut above, mut met, mut next) = (vec![id], FxHashSet::from_iter([id]), 0);
        while let Some(&node) = above.get(next) {
            next += 1;
            let mut needed = self.work.beliefs.needed.contains(&node)
                || self.is_proviso(node) && self.granted(node).is_some_and(|fact| self.has_dependents(fact));
            for &asker in self.world.standing.askers(node) {
                match asker {
                    _ if needed => break,
                    Asker::Clue => needed = true,
                    Asker::Rule(rule) => needed = !self.world.program.is_retracted(rule),
                    Asker::Node(asker) if self.world.standing.is_live(asker) && met.insert(asker) => above.push(asker),
                    _ => {}
                }
            }
            if needed {
                self.work.beliefs.needed.extend(above);
                return true;
            }
        }
        for node in above {
            // Nothing rests on it, so there is nothing else to withdraw.
            if let Some(fact) = self.is_proviso(node).then(|| self.granted(node)).flatten() {
                self.world.store.facts.remove(fact);
            }
            self.world.standing.lapse(node);
        }
        self.work.goals.distrust();
        false
    }

    /// Runs every standing question again, after a change that no watch tells of: a merge, a rule or a declaration.
    pub(in crate::engine) fn ask_standing_again(&mut self) -> Run {
        let mut revoked = Vec::new();
        for id in self.world.standing.live_nodes().collect::<Vec<_>>() {
            let (_, goal) = self.world.standing.node(id);
            if self.world.store.coreference.are_roots(&goal) {
                self.work.beliefs.to_start.push(id);
            } else {
                revoked.extend(self.is_proviso(id).then(|| self.granted(id)).flatten());
                self.world.standing.lapse(id);
            }
        }
        self.withdraw(revoked)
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

    /// The fact that a proviso should have, by what is stored now.
    pub(super) fn wanted(&mut self, id: NodeId) -> Run<Option<Tuple>> {
        self.work.meter.step(4)?;
        let (rel, mut goal) = self.world.standing.node(id);
        let holds = match self.words.hidden(rel.slot()).cloned() {
            Some(Hidden::Absent(of)) => {
                let question = opened(&goal);
                self.matching(of, &question).next().is_none()
                    && self.world.laws.evident(&self.world.store, of, &question).is_none()
            }
            Some(Hidden::Prefers(of)) => self.is_preferred(id, of, &goal),
            Some(Hidden::Fold { fold, each, .. }) => {
                let ((each, question), place) = (self.bindings_of(each.positive(), &goal), goal.len() - 1);
                let (facts, mut total) = (self.matching(each, &question).collect::<Vec<_>>(), Total::new(fold));
                self.work.meter.step(facts.len())?;
                for fact in facts {
                    let val = self.world.store.facts.tuple(fact)[place];
                    total = self.add_to(total, fold, val).or_else(|fault| Halt::Arithmetic(fault, None).stop())?;
                }
                total.number().map(|number| goal[place] = self.words.number(number)).is_some()
            }
            _ => false,
        };
        Ok(holds.then_some(goal))
    }

    /// The provisos among these whose fact is not what it should be.
    pub(super) fn changes(&mut self, nodes: &[NodeId]) -> Run<Vec<Change>> {
        let mut changes = Vec::new();
        for &id in nodes.iter().filter(|&&id| self.world.standing.is_live(id)).collect::<Vec<_>>() {
            let (granted, to) = (self.granted(id), self.wanted(id)?);
            let from = granted.map(|fact| Tuple::from_slice(self.world.store.facts.tuple(fact)));
            if from != to {
                changes.push(Change { id, from, to });
            }
        }
        Ok(changes)
    }

    /// Makes the changes all at once, and does the monotone work that follows.
    pub(super) fn apply(&mut self, changes: &[Change]) -> Run {
        let revoked = changes.iter().filter_map(|change| self.granted(change.id)).collect();
        self.withdraw(revoked)?;
        for Change { id, to, .. } in changes {
            let rel = self.world.standing.rel(*id);
            // Withdrawal may have parted or merged frames.
            let is_current = |tuple: &&Tuple| self.world.store.coreference.are_roots(tuple);
            if let Some(tuple) = to.as_ref().filter(is_current).filter(|_| self.world.standing.is_live(*id)) {
                self.work.trace.record(|| Event::Granted((rel, tuple.clone())));
                self.store_fact(rel, tuple, Support::GRANTED, false)?;
            }
        }
        self.drain()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Change {
    pub id: NodeId,
    pub from: Option<Tuple>,
    pub to: Option<Tuple>,
}
