//! Brings back the withdrawn facts that have other support (the second half of "delete and rederive").
//!
//! Any rule may do that, whether or not it has ever run, but only a fact that was stored can come back.

use std::ops::ControlFlow::{Break, Continue};

use rustc_hash::FxHashMap;

use super::Asker;
use crate::compile::Op;
use crate::compile::RuleKey;
use crate::compile::Use;
use crate::compile::{copied, fill};
use crate::engine::{Engine, Event, Kind, Run};
use crate::engine::{Seed, seek::Among};
use crate::store::{AgendaItem, FactId, Facts, Note, Pending, Rank, RelId, Support, Tuple, Val};

/// The facts that this operation has withdrawn. Their rows can still be read.
#[derive(Default)]
pub struct Deleted {
    facts: Vec<FactId>,
    /// The positions of those that were still queued, in order.
    parked: Vec<usize>,
    /// The latest position of each, for the first `indexed`. It is built only once something comes back.
    positions: FxHashMap<(RelId, Tuple), usize>,
    indexed: usize,
    /// The position at which each of those first fell. In an alternation one fact falls many times.
    firsts: Vec<usize>,
    /// The facts from this position on come back as if they had never gone.
    quiet_from: Option<usize>,
    /// While restoring, what has been stored and may bring back more.
    returned: Option<Vec<FactId>>,
    /// The store as it was when all were last tried.
    tried_at: Rank,
    /// The store as it was when the first of them fell, if that was in this operation.
    began: Option<Rank>,
}

impl Deleted {
    pub(super) fn len(&self) -> usize {
        self.facts.len()
    }

    #[inline]
    pub(super) fn push(&mut self, fact: FactId, parked: bool) {
        self.parked.extend(parked.then_some(self.facts.len()));
        self.facts.push(fact);
    }

    /// None of them was queued.
    #[inline]
    pub(super) fn extend(&mut self, facts: impl Iterator<Item = FactId>) {
        self.facts.extend(facts);
    }

    pub(super) fn since(&self, from: usize) -> impl Iterator<Item = FactId> {
        self.facts[from..].iter().copied()
    }

    #[inline]
    pub fn is_restoring(&self) -> bool {
        self.returned.is_some()
    }

    fn index(&mut self, facts: &Facts) {
        for (at, &fact) in self.facts.iter().enumerate().skip(self.indexed) {
            if self.positions.insert((fact.rel, facts.tuple(fact).into()), at).is_none() {
                self.firsts.push(at);
            }
        }
        self.indexed = self.facts.len();
    }

    /// The positions of those that have not come back, each fact once.
    fn missing(&mut self, facts: &Facts) -> Vec<usize> {
        self.index(facts);
        let is_missing = |&at: &usize| !facts[self.facts[at].rel].contains(facts.tuple(self.facts[at]));
        self.firsts.iter().copied().filter(is_missing).collect()
    }

    fn position(&mut self, facts: &Facts, rel: RelId, tuple: &[Val]) -> Option<usize> {
        self.index(facts);
        self.positions.get(&(rel, tuple.into())).copied()
    }
}

/// Which of the fallen facts to try.
#[derive(Clone, Copy)]
enum Tried {
    From(usize),
    /// Each that is still missing, once.
    Missing,
}

impl Engine {
    /// For a fact that is stored while restoring. True if it takes the place in the queues that it had.
    pub(in crate::engine) fn returns_quietly(&mut self, fact: FactId, tuple: &[Val]) -> bool {
        let (deleted, store) = (&mut self.work.beliefs.deleted, &mut self.world.store);
        deleted.returned.iter_mut().for_each(|returned| returned.push(fact));
        let Some(from) = deleted.quiet_from else { return false };
        let Some(at) = deleted.position(&store.facts, fact.rel, tuple).filter(|&at| at >= from) else { return false };
        let old = deleted.facts[at];
        if deleted.parked.binary_search(&at).is_ok() {
            store.facts.park(fact);
            store.enqueue(AgendaItem { fact, rule: None });
        } else {
            store.facts.see(fact);
        }
        if !store.queues.is_calm() {
            for (rule, _) in self.hooked(Use::Added, fact.rel, self.world.program.flags(fact.rel), tuple) {
                let (rule, store) = (self.world.program.compiled(rule).number, &mut self.world.store);
                let state = store.queues.pending(rule, old);
                if state != Pending::Done {
                    store.queues.set_pending(rule, fact, state);
                    store.enqueue(AgendaItem { fact, rule: Some(rule) });
                }
            }
        }
        true
    }

    /// Follows a withdrawal directly. What comes back starts no rule, since no rule has seen it missing.
    pub(super) fn restore_at_once(&mut self, from: usize, parted: &[Val]) -> Run {
        let deleted = &mut self.work.beliefs.deleted;
        if from == 0 {
            deleted.began = Some(self.world.store.facts.now());
        }
        let up_to_date = from == 0 || deleted.tried_at == self.world.store.facts.now();
        (deleted.quiet_from, deleted.returned) = (Some(from), Some(Vec::new()));
        let renamed: Vec<_> = parted.iter().flat_map(|&root| self.world.store.coreference.class(root)).collect();
        for &frame in parted {
            self.come_apart(frame)?;
        }
        let has_unknowns = self.world.store.coreference.has_unknowns();
        let runs = self.work.beliefs.deleted.facts[from..].chunk_by(|a, b| a.rel == b.rel);
        let has_built_ins =
            runs.filter(|run| has_unknowns || self.world.program.flags(run[0].rel).has_built_ins_or_is_hidden());
        for fact in has_built_ins.flatten().copied().collect::<Vec<_>>() {
            self.rederive_by_built_ins(fact)?;
            self.renew_request(fact);
        }
        self.apply_built_ins()?;
        self.restore_by_rules(Tried::From(from))?;
        let deleted = &mut self.work.beliefs.deleted;
        (deleted.quiet_from, deleted.returned) = (None, None);
        if up_to_date {
            deleted.tried_at = self.world.store.facts.now();
        }
        self.rerun_rules_naming(&renamed)
    }

    /// Tries all the fallen again, now that provisos have been granted. True if there is more to do.
    pub(super) fn restore_deleted(&mut self) -> Run<bool> {
        let before = self.world.store.facts.now();
        if self.work.beliefs.deleted.len() == 0 || self.work.beliefs.deleted.tried_at == before {
            return Ok(false);
        }
        self.work.beliefs.deleted.returned = Some(Vec::new());
        self.restore_by_rules(Tried::Missing)?;
        let deleted = &mut self.work.beliefs.deleted;
        (deleted.returned, deleted.tried_at) = (None, self.world.store.facts.now());
        Ok(deleted.tried_at != before || !self.work.beliefs.to_start.is_empty())
    }

    pub(super) fn missing_deleted(&mut self) -> Vec<FactId> {
        let deleted = &mut self.work.beliefs.deleted;
        deleted.missing(&self.world.store.facts).into_iter().map(|at| deleted.facts[at]).collect()
    }

    /// Tries facts that earlier operations lost, now that others have been told again. No queue is run.
    pub fn restore_lost(&mut self, told: &[(RelId, Tuple, Support)], lost: &[FactId]) -> Run {
        self.operate(&[], |engine| {
            engine.work.beliefs.busy = true;
            lost.iter().for_each(|&fact| engine.work.beliefs.deleted.push(fact, false));
            let deleted = &mut engine.work.beliefs.deleted;
            (deleted.quiet_from, deleted.returned) = (None, Some(Vec::new()));
            told.iter().try_for_each(|(rel, tuple, support)| engine.tell_fact(*rel, tuple, *support).map(drop))?;
            engine.apply_built_ins()?;
            engine.restore_by_rules(Tried::From(0))?;
            let deleted = &mut engine.work.beliefs.deleted;
            (deleted.quiet_from, deleted.returned) = (None, None);
            Ok(())
        })
    }

    /// Each pass finds what any rule gives. Between passes, joins from what came back find most of the rest.
    fn restore_by_rules(&mut self, tried: Tried) -> Run {
        loop {
            let before = self.world.store.facts.now();
            for at in self.hopeful(tried)? {
                self.rederive(at)?;
                while let Some(fact) = self.work.beliefs.deleted.returned.as_mut().and_then(Vec::pop) {
                    self.follow_return(fact)?;
                }
            }
            if self.world.store.facts.now() == before {
                break;
            }
        }
        for (rel, goal) in std::mem::take(&mut self.work.beliefs.missing) {
            let goal = self.words.proviso_goal(rel, &goal);
            self.world.standing.demand(&mut self.work.beliefs, rel, &goal, Asker::Passing);
        }
        Ok(())
    }

    /// Whether a rule has run each of its instances. If none of them found its conclusion there already,
    /// it can give no fallen fact a second way.
    fn meets_every_instance(&self, rule: RuleKey) -> bool {
        let (program, compiled) = (&self.world.program, self.world.program.compiled(rule));
        let is_thorough = |op: &Op| match op {
            Op::Match(it) => {
                let flags = program.flags(it.rel);
                (!it.once || it.pattern.binds.is_empty()) && !flags.has_virtual_facts && !flags.has_lazy_facts
            }
            _ => true,
        };
        compiled.rule.kind == Kind::IfAdded && compiled.plans[0].ops.iter().all(is_thorough)
    }

    /// The positions of the fallen that a rule may give. Most have no other support, and this sifts them out in bulk.
    fn hopeful(&mut self, tried: Tried) -> Run<Vec<usize>> {
        let (facts, all) = (&self.world.store.facts, &mut self.work.beliefs.deleted);
        let from = match tried {
            Tried::From(from) => from,
            Tried::Missing => return Ok(all.missing(facts)),
        };
        let deleted = all.facts[from..].to_vec();
        if self.world.store.coreference.merges() > 0 {
            return Ok((from..from + deleted.len()).collect());
        }
        // Then the if-added rules have seen all that there is, and nothing has come back yet.
        let is_closed = self.work.is_everywhere()
            && self.world.standing.is_empty()
            && !self.world.store.coreference.has_unknowns()
            && self.work.beliefs.deleted.began == Some(self.world.store.facts.now());
        let (mut hopeful, mut start) = (Vec::new(), from);
        for facts in deleted.chunk_by(|a, b| a.rel == b.rel) {
            self.seek_hooked(Use::Conclusion, facts, |engine, (rule, at), first, facts| {
                if engine.world.program.compiled(rule).witnessed {
                    hopeful.extend((0..facts.len()).map(|at| start + first + at));
                    return Ok(());
                }
                if is_closed && !engine.work.overlaps.has(facts[0].rel) && engine.meets_every_instance(rule) {
                    return Ok(());
                }
                engine.seek_each(rule, Seed::Conclusion { at, whole: false }, facts, Among::Known, |at, _| {
                    hopeful.push(start + first + at);
                    Break(())
                })
            })?;
            start += facts.len();
        }
        hopeful.sort_unstable();
        hopeful.dedup();
        Ok(hopeful)
    }

    fn follow_return(&mut self, fact: FactId) -> Run {
        let (tuple, mut concluded) = (Tuple::from_slice(self.world.store.facts.tuple(fact)), Vec::new());
        for (rule, at) in self.hooked(Use::Premise, fact.rel, self.world.program.flags(fact.rel), &tuple) {
            self.seek(rule, Seed::Premise(at), &tuple, Among::Known, |seeker| {
                let all = seeker
                    .rule
                    .conclusions
                    .iter()
                    .map(|atom| (atom.rel, fill(&atom.args, seeker.bindings, &seeker.store.coreference)));
                concluded.extend(all.filter(|(rel, tuple)| !seeker.store.facts[*rel].contains(tuple)));
                Continue(())
            });
        }
        for (rel, tuple) in concluded {
            if let Some(at) = self.work.beliefs.deleted.position(&self.world.store.facts, rel, &tuple) {
                self.rederive(at)?;
            }
        }
        Ok(())
    }

    /// Stores a fallen fact again if a rule gives it.
    fn rederive(&mut self, at: usize) -> Run {
        self.work.meter.step(4)?;
        let (store, FactId { rel, row }) = (&self.world.store, self.work.beliefs.deleted.facts[at]);
        // One that names a merged frame lives on only as the fact about the root.
        let mut tuple = copied(store.facts[rel].tuple(row));
        tuple.iter_mut().for_each(|val| *val = store.coreference.find(*val));
        if store.facts[rel].contains(&tuple) {
            return Ok(());
        }
        for &(key, conclusion) in &self.hooked(Use::Conclusion, rel, self.world.program.flags(rel), &tuple) {
            let (seed, mut bindings, mut strayed) = (self.conclusion_seed(key, conclusion, &tuple), Vec::new(), false);
            let found = self.seek(key, seed, &tuple, Among::Known, |seeker| {
                strayed = seeker.strayed;
                seeker.keep(&mut bindings)
            });
            if found {
                let (compiled, store) = (self.world.program.compiled(key), &mut self.world.store);
                let support = if strayed || compiled.keeps_bindings(&store.coreference) {
                    store.facts.add_note(Note::Instance { rule: compiled.number, bindings: bindings.into() })
                } else {
                    Support::Rule(compiled.number)
                };
                self.store_fact(rel, &tuple, support, false)?;
                return self.apply_built_ins();
            }
        }
        Ok(())
    }

    /// Leaves `deleted` empty, with its room.
    pub(super) fn record_losses(&mut self, deleted: &mut Deleted) {
        let facts = &self.world.store.facts;
        // If nothing came back, none need be looked for.
        if deleted.indexed > 0 {
            deleted.facts.retain(|&fact| !facts[fact.rel].contains(facts.tuple(fact)));
        }
        for &fact in if self.work.trace.on { &deleted.facts[..] } else { &[] } {
            if !self.world.program.flags(fact.rel).hidden && !facts[fact.rel].contains(facts.tuple(fact)) {
                self.work.trace.record(|| Event::Withdrawn((fact.rel, facts.tuple(fact).into())));
            }
        }
        self.world.lost.extend_from_slice(&deleted.facts);
        deleted.facts.clear();
        *deleted = Deleted { facts: std::mem::take(&mut deleted.facts), ..Deleted::default() };
    }
}
