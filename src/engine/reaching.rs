//! A rule of the form `r(?x, ?y), e(?y, ?z) -> r(?x, ?z)`, of either kind, is a walk through `e`.
//!
//! Where nothing else hears of the facts of one frame-slot of `r`, the walk is made in one go, breadth first, and
//! they are stored together. The facts and their supports are those that the evaluator would give.

use smallvec::SmallVec;

use super::continuations::{Listener, Owner};
use super::{Engine, Kind, Run};
use crate::compile::PlanId;
use crate::compile::Use;
use crate::store::{
    AgendaItem, Entry, FactId, FastPath, IndexId, Marks, PREFETCH_BATCH, RelId, Support, Val, threshold,
};

/// A frame-slot with no more values than this is marked at the start, rather than searched for each value.
const FEW: usize = threshold(64, 3);

/// Later steps tend to meet frames that many walks share, which are in the cache already.
const PREFETCHED_STEPS: usize = 6;

#[derive(Default)]
pub struct Reaching {
    /// Empty between walks.
    pub marks: Marks,
    pub marked: Vec<Val>,
    /// The values to go on from: first those of the errands, then the new ones.
    reached: Vec<Val>,
    /// The facts of one frame-slot that a withdrawal has come to.
    pub over_deleted: Vec<Entry>,
}

impl Engine {
    /// The one rule that hears of the facts in this fact's frame-slot, if there is just one.
    #[inline]
    fn sole_reader(&self, fact: FactId, frame: Val) -> Option<PlanId> {
        let (program, listeners) = (&self.world.program, &self.work.listeners);
        let flags = program.flags(fact.rel);
        if !listeners.is_listening(fact.rel) {
            let mut rules = program.hooked(Use::Added, fact.rel, super::Hook::Any);
            let is_alone = !flags.hooks(Use::Added).name_constants() && self.world.waits.is_empty();
            return rules
                .next()
                .filter(|&(_, step)| step == 0 && is_alone && rules.next().is_none())
                .map(|(rule, _)| PlanId { rule, plan: 0 });
        }
        match listeners.sole(fact, frame).filter(|_| !flags.wakes)? {
            Listener::Rule { point, strayed: false } if point.op == 0 && matches!(point.owner, Owner::Goal(_)) => {
                let compiled = program.compiled(point.plan.rule);
                let is_open = compiled.plans[point.plan.plan as usize].shape[..] == [Val::SHARED, Val::free(1)];
                let key = compiled.rule.key().args[0].read(listeners.bindings(point), &self.world.store.coreference);
                (is_open && key == frame && compiled.rule.key().rel == fact.rel).then_some(point.plan)
            }
            _ => None,
        }
    }

    /// Runs the errand of a fact that is live and not queued, with those next on the agenda for the same frame-slot.
    /// False if it is no such walk.
    #[inline]
    pub(super) fn reach(&mut self, fact: FactId, [frame, value]: [Val; 2]) -> Run<bool> {
        let Some(plan) = self.sole_reader(fact, frame) else { return Ok(false) };
        let (world, work, rel) = (&self.world, &self.work, fact.rel);
        let (compiled, store) = (world.program.compiled(plan.rule), &world.store);
        let Some(along) = compiled.traverses else { return Ok(false) };
        let (ours, theirs, kind) = (world.program.flags(rel), world.program.flags(along), compiled.rule.kind);
        let is_plain = work.is_everywhere()
            && !(work.trace.on || work.beliefs.busy || store.coreference.has_unknowns() || compiled.witnessed)
            && world.standing.is_empty()
            && store.queues.is_calm()
            && store.facts[rel.opposite()].is_empty()
            && store.facts[rel].is_plain()
            && store.facts[along].is_plain()
            && !(ours.has_built_ins
                || ours.local
                || ours.hidden
                || theirs.hidden
                || theirs.has_virtual_facts
                || theirs.can_be_asked())
            && (kind == Kind::IfAdded || !theirs.grows)
            && !world.program.is_retracted(compiled.number);
        if !is_plain {
            return Ok(false);
        }
        FastPath::Traversal.note();
        let (support, is_heard) = (Support::Rule(compiled.number), work.listeners.is_listening(rel));
        let mut walk = std::mem::take(&mut self.work.reaching);
        walk.reached.push(value);
        let facts = &mut self.world.store.facts;
        facts.see(fact);
        while let Some(next) = self.work.agenda.pop_front_if(|next| {
            next.rule.is_none()
                && next.fact.rel == rel
                && next.fact.row > fact.row
                && facts.is_live(next.fact)
                && facts.tuple(next.fact)[0] == frame
        }) {
            facts.see(next.fact);
            walk.reached.push(facts.tuple(next.fact)[1]);
        }
        let given = walk.reached.len();
        let overlaps = self.traverse(&mut walk, (rel, frame), along, plan)?;
        if walk.reached.len() > given {
            self.work.goals.note_fact(rel, kind == Kind::IfNeeded);
        }
        self.store_reached(rel, frame, &walk.reached[given..], support)?;
        if overlaps {
            self.work.overlaps.note(rel);
        } else if given == 1 && !is_heard {
            self.share_traversal(&mut walk, rel, support)?;
        }
        walk.reached.clear();
        self.work.reaching = walk;
        Ok(true)
    }

    #[inline]
    fn store_reached(&mut self, rel: RelId, frame: Val, values: &[Val], support: Support) -> Run {
        let facts = &mut self.world.store.facts;
        if !values.is_empty() {
            facts.push_values(rel, frame, values, support);
        }
        self.work.meter.fact(facts.len(), facts.ranks())
    }

    /// A walk from one value that met nothing twice is the walk of any frame that has just gained that value, and has
    /// none of the others. A new link gives many such frames in a row.
    fn share_traversal(&mut self, Reaching { marks, reached, .. }: &mut Reaching, rel: RelId, support: Support) -> Run {
        let (start, values, mut is_marked) = (reached[0], &reached[1..], false);
        while let Some(&AgendaItem { fact, rule: None }) = self.work.agenda.front().filter(|next| next.fact.rel == rel)
        {
            let concluded = &self.world.store.facts[rel];
            let &[frame, value] = concluded.tuple(fact.row) else { break };
            if value != start || concluded.is_gone(fact.row) || concluded.count(frame) > FEW {
                break;
            }
            if !std::mem::replace(&mut is_marked, true) {
                values.iter().for_each(|&value| _ = marks.insert(value));
            }
            if concluded.pairs(IndexId::FRAME, frame).iter().any(|entry| marks.contains(entry.value)) {
                break;
            }
            FastPath::SharedTraversal.note();
            self.work.agenda.pop_front();
            self.world.store.facts.see(fact);
            self.work.tally.rule_runs += reached.len() as u64;
            self.work.meter.count(reached.len());
            self.store_reached(rel, frame, values, support)?;
        }
        if is_marked {
            marks.clear(values.iter().copied());
        }
        Ok(())
    }

    /// Takes the first steps of the walks that these errands may start, side by side, to have them in the cache.
    pub(super) fn prefetch_traversals(&self, items: &[(Val, AgendaItem)]) {
        let (facts, (frame, AgendaItem { fact, .. })) = (&self.world.store.facts, items[0]);
        let along = self.sole_reader(fact, frame).and_then(|plan| self.world.program.compiled(plan.rule).traverses);
        let Some(edges) = along.map(|along| &facts[along]) else { return };
        let values = items.iter().filter_map(|(_, item)| facts.tuple(item.fact).last().copied());
        let mut reached: SmallVec<[_; PREFETCH_BATCH]> = values.collect();
        facts[fact.rel].prefetch(&items.iter().map(|&(frame, _)| frame).collect::<SmallVec<[_; PREFETCH_BATCH]>>());
        for _ in 0..PREFETCHED_STEPS {
            std::hint::black_box(reached.iter().map(|&from| edges.count(from)).sum::<usize>());
            for from in &mut reached {
                *from = edges.pairs(IndexId::FRAME, *from).first().map_or(*from, |entry| entry.value);
            }
        }
        std::hint::black_box(reached);
    }

    /// True if it met a value twice, or one that the frame-slot had.
    fn traverse(&mut self, walk: &mut Reaching, (rel, frame): (RelId, Val), along: RelId, plan: PlanId) -> Run<bool> {
        let compiled = self.world.program.compiled(plan.rule);
        let (kind, admits) = (compiled.rule.kind, compiled.plans[plan.plan as usize].admits());
        let Reaching { marks, marked, reached, .. } = walk;
        let (concluded, edges) = (&self.world.store.facts[rel], &self.world.store.facts[along]);
        let (end, is_marked) =
            (if kind == Kind::IfAdded { edges.horizon() } else { edges.end() }, concluded.count(frame) <= FEW);
        marked.extend(concluded.frame_slot(frame).take(if is_marked { FEW } else { 0 }).map(|entry| entry.value));
        marked.iter().for_each(|&value| _ = marks.insert(value));
        let (given, mut next, mut overlaps) = (reached.len(), 0, false);
        while let Some(&from) = reached.get(next) {
            next += 1;
            let entries = edges.pairs(IndexId::FRAME, from);
            self.work.meter.step(1 + entries.len())?;
            if entries.len() > FEW / 2 && edges.is_plainly_among(from, marks) {
                overlaps = true;
                continue;
            }
            for entry in entries.iter().take_while(|entry| entry.row < end).filter(|entry| !edges.is_gone(entry.row)) {
                if !marks.insert(entry.value) {
                    overlaps = true;
                } else if admits.is_some_and(|it| !it.passes(&self.world.store, &self.words, &[frame, entry.value])) {
                    marked.push(entry.value);
                } else if is_marked || !concluded.has_pair(frame, entry.value) {
                    reached.push(entry.value);
                } else {
                    overlaps = true;
                    marked.push(entry.value);
                }
            }
        }
        marks.clear(marked.drain(..));
        marks.clear(reached[given..].iter().copied());
        self.work.tally.rule_runs += next as u64;
        Ok(overlaps)
    }
}
