//! Finds the instances of a rule from a premise or from a conclusion, for proofs and for
//! withdrawal.
//!
//! Unlike a join, a search follows no access path and asks no goal. It reads what is stored, in the
//! cheapest order.

use std::ops::ControlFlow::{self, Break, Continue};

use super::triggers;
use crate::compile::{
    Calculator, Intersection, ParameterisedRule, Probe, Program, RuleKey, Seed, Seek, SeekOp,
    Trigger, Var, Verdict, matches,
};
use crate::engine::halt::Run;
use crate::engine::meter::Meter;
use crate::engine::state::Engine;
use crate::engine::tms::matching;
use crate::store::{
    Entry, FactId, IndexId, Label, Rank, RelId, Row, Store, Tuple, Val, Vocabulary,
};
use crate::syntax::Number;
use crate::syntax::ast::Comparator;

/// Which facts a search may use as premises.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Among {
    /// The stored rows, with the rule's constants as written. These are all that a conclusion
    /// without a witness can rest on.
    Rows,
    /// The stored rows below a rank, with the rule's constants as written.
    Before(Rank),
    /// All that holds now, virtual facts included, with the rule's constants read by their roots.
    Known,
}

/// One search in progress. The caller's closure reads each instance from it.
pub struct Seeker<'a> {
    pub store: &'a Store,
    pub rule: &'a ParameterisedRule,
    /// The values of the rule's variables, and then of its constants.
    pub bindings: &'a mut [Val],
    /// Whether the search has used a premise that is not a stored row, so that a conclusion must
    /// keep its bindings.
    pub untraceable: bool,
    words: &'a mut Vocabulary,
    among: Among,
    meter: &'a mut Meter,
    /// Collects the provisos that an instance needed, and that are not granted.
    missing: &'a mut Vec<(RelId, Tuple)>,
}

/// Calls `found` for each instance of a rule that has `tuple` at the seed, until `found` breaks.
/// Returns true if it did.
pub fn seek(
    engine: &mut Engine,
    rule: RuleKey,
    seed: Seed,
    tuple: &[Val],
    among: Among,
    mut found: impl FnMut(&Seeker<'_>) -> ControlFlow<()>,
) -> bool {
    let (mut seeker, seek) = start_seeker(engine, rule, seed, among);
    seek.entrance.admit(tuple, seeker.bindings, &seeker.store.coreference)
        && seeker.run(&seek.hops, &mut found).is_break()
}

/// Does what `seek` does from each of many facts. `found` is also given the position of the fact.
#[inline]
pub fn seek_each(
    engine: &mut Engine,
    rule: RuleKey,
    seed: Seed,
    facts: &[FactId],
    among: Among,
    mut found: impl FnMut(usize, &Seeker<'_>) -> ControlFlow<()>,
) -> Run {
    let (mut seeker, seek) = start_seeker(engine, rule, seed, among);
    for (at, &fact) in facts.iter().enumerate() {
        seeker.meter.step(2)?;
        if seek.entrance.admit(
            seeker.store.facts.tuple(fact),
            seeker.bindings,
            &seeker.store.coreference,
        ) {
            let _ = seeker.run(&seek.hops, &mut |seeker: &Seeker<'_>| found(at, seeker));
        }
    }
    Ok(())
}

/// Visits each rule that some facts of one relation meet. `visit` gets the rule, then the position
/// of a run of facts that all meet it, and then that run.
#[inline]
pub fn visit_rules_meeting(
    engine: &mut Engine,
    purpose: Trigger,
    facts: &[FactId],
    mut visit: impl FnMut(&mut Engine, (RuleKey, usize), usize, &[FactId]) -> Run,
) -> Run {
    let Some(&FactId { rel, .. }) = facts.first() else { return Ok(()) };
    let flags = engine.world.program.flags(rel);
    let size = if flags.hooks(purpose).name_constants() { 1 } else { facts.len() };
    for (at, facts) in facts.chunks(size).enumerate() {
        let tuple = engine.world.store.facts.tuple(facts[0]);
        for hooked in triggers::rules_meeting(&engine.world, purpose, rel, flags, tuple) {
            visit(engine, hooked, at * size, facts)?;
        }
    }
    Ok(())
}

/// Returns the seed for a search from the rule's conclusion at this position.
#[inline]
pub fn conclusion_seed(
    words: &Vocabulary,
    program: &Program,
    rule: RuleKey,
    at: usize,
    tuple: &[Val],
) -> Seed {
    let compiled = program.compiled(rule);
    let mut numbers = tuple.iter().chain(&compiled.opened.constants);
    let is_whole = |&val: &Val| !matches!(words.label(val), Label::Number(Number::Decimal(_)));
    Seed::Conclusion { at, whole: compiled.witnessed && numbers.all(is_whole) }
}

/// Makes a search over the engine's registers, and returns it with its plan.
#[inline(always)]
fn start_seeker(
    engine: &mut Engine,
    rule: RuleKey,
    seed: Seed,
    among: Among,
) -> (Seeker<'_>, &Seek) {
    engine.world.store.facts.catch_up();
    let at = engine.world.program.seek_for(&mut engine.world.store.facts, rule, seed);
    let compiled = engine.world.program.compiled(rule);
    let store = &engine.world.store;
    let rule = &compiled.opened;
    let seek = &compiled.seeks[at].1;
    let width = rule.variables + rule.constants.len();
    if engine.registers.len() < width {
        engine.registers.resize(width, Val::SHARED);
    }
    for (register, &val) in engine.registers[rule.variables..].iter_mut().zip(&rule.constants) {
        *register = if among == Among::Known { store.coreference.find(val) } else { val };
    }
    let words = &mut engine.words;
    let bindings = &mut engine.registers[..width];
    let meter = &mut engine.work.meter;
    let missing = &mut engine.work.tms.missing;
    (Seeker { store, rule, bindings, untraceable: false, words, among, meter, missing }, seek)
}

impl<'a> Seeker<'a> {
    /// Copies out the bindings of this instance, and stops the search.
    pub fn keep(&self, bindings: &mut Vec<Val>) -> ControlFlow<()> {
        bindings.extend_from_slice(self.bindings);
        Break(())
    }

    /// Takes the remaining hops. The commonest cases are handled here, so that they are inlined
    /// into the callers' loops.
    #[inline(always)]
    fn run(
        &mut self,
        hops: &[SeekOp],
        found: &mut impl FnMut(&Seeker<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        match *hops {
            [] => found(self),
            [SeekOp::Has { rel, frame, value }] => {
                if self.has(rel, frame, value) {
                    found(self)
                } else {
                    Continue(())
                }
            }
            _ => self.hop(hops, found),
        }
    }

    /// Whether a binary fact with both its sides bound may be used.
    #[inline(always)]
    fn has(&self, rel: RelId, frame: Var, value: Var) -> bool {
        let relation = &self.store.facts[rel];
        let frame = self.bindings[frame.index()];
        let value = self.bindings[value.index()];
        match self.among {
            Among::Before(rank) => {
                relation.find(&[frame, value]).is_some_and(|row| relation.rank(row) < rank)
            }
            _ => relation.has_pair(frame, value),
        }
    }

    /// Returns the entries on one side of a meeting.
    #[inline(always)]
    fn side(&self, &(rel, index, key): &(RelId, IndexId, Var)) -> &'a [Entry] {
        self.store.facts[rel].pairs(index, self.bindings[key.index()])
    }

    /// Finds the values that two groups share, by going through the smaller. If the other is small
    /// too, a one-word Bloom filter of its values saves most look-ups.
    fn meet(
        &mut self,
        meeting: &Intersection,
        found: &mut impl FnMut(&Seeker<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let groups = [self.side(&meeting.sides[0]), self.side(&meeting.sides[1])];
        let near = usize::from(groups[1].len() < groups[0].len());
        let entries = groups[near];
        let others = groups[1 - near];
        let relation = &self.store.facts[meeting.sides[near].0];
        self.meter.count(entries.len());
        let filter = match others.len() {
            _ if entries.is_empty() => return Continue(()),
            0..32 => others.iter().fold(0, |filter, entry| filter | entry.value.bit()),
            _ => u64::MAX,
        };
        for entry in entries {
            if filter & entry.value.bit() != 0 && !relation.is_gone(entry.row) {
                self.bindings[meeting.var.index()] = entry.value;
                self.run(&meeting.hops[near][1..], found)?;
            }
        }
        Continue(())
    }

    /// Takes the first hop, and then the rest for each way in which it succeeds.
    fn hop(
        &mut self,
        hops: &[SeekOp],
        found: &mut impl FnMut(&Seeker<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (store, Some((hop, rest))) = (self.store, hops.split_first()) else {
            return found(self);
        };
        let passed = match *hop {
            SeekOp::Has { rel, frame, value } => self.has(rel, frame, value),
            SeekOp::Pair { rel, index, key, value } => {
                let relation = &store.facts[rel];
                let entries = relation.pairs(index, self.bindings[key.index()]);
                self.meter.count(entries.len());
                for entry in entries.iter().filter(|entry| !relation.is_gone(entry.row)) {
                    if matches!(self.among, Among::Before(rank) if relation.rank(entry.row) >= rank)
                    {
                        break;
                    }
                    self.bindings[value.index()] = entry.value;
                    self.run(rest, found)?;
                }
                false
            }
            SeekOp::Meet(ref sides) if !matches!(self.among, Among::Before(_)) => {
                return self.meet(sides, found);
            }
            SeekOp::Meet(ref ways) => {
                let near =
                    usize::from(self.side(&ways.sides[1]).len() < self.side(&ways.sides[0]).len());
                return self.hop(&ways.hops[near], found);
            }
            SeekOp::Choose(ref ways) => {
                let mut best = (usize::MAX, &ways[0]);
                for way in ways {
                    let size = match way[0] {
                        SeekOp::Pair { rel, index, key, .. } => {
                            store.facts[rel].pairs(index, self.bindings[key.index()]).len()
                        }
                        SeekOp::Match {
                            rel,
                            ref pattern,
                            probe: Probe::Pair(index, _) | Probe::Group(index),
                            ..
                        } => store.facts[rel]
                            .group_size(index, &pattern.goal(self.bindings, &store.coreference)),
                        _ => usize::MAX,
                    };
                    best = if size < best.0 { (size, way) } else { best };
                }
                return self.hop(best.1, found);
            }
            _ => self.general_hop(hop, rest, found)?,
        };
        if passed { self.run(rest, found) } else { Continue(()) }
    }

    /// Takes one of the less common hops. Continues with true if the caller must go on with the
    /// bindings as they are.
    #[inline(never)]
    fn general_hop(
        &mut self,
        hop: &SeekOp,
        rest: &[SeekOp],
        found: &mut impl FnMut(&Seeker<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<(), bool> {
        let store = self.store;
        let mut calculator = Calculator {
            words: self.words,
            coreference: &store.coreference,
            bindings: self.bindings,
        };
        Continue(match hop {
            SeekOp::Match { rel, pattern, probe, may_be_virtual, open, proviso, once } => {
                let goal = pattern.goal(self.bindings, &store.coreference);
                let relation = &store.facts[*rel];
                let mut any = false;
                // This breaks with `Break` if the search is over, and with `Continue` if only this
                // hop is.
                let mut take = |this: &mut Self, row: Row| {
                    this.meter.count(1);
                    if matches!(this.among, Among::Before(rank) if relation.rank(row) >= rank)
                        || !matches(&goal, relation.tuple(row))
                    {
                        return Continue(());
                    }
                    any = true;
                    pattern.bind(relation.tuple(row), this.bindings);
                    match this.run(rest, found) {
                        Continue(()) if !*once => Continue(()),
                        flow => Break(flow),
                    }
                };
                let taken = match *probe {
                    Probe::Exact => {
                        relation.find(&goal).map_or(Continue(()), |row| take(self, row))
                    }
                    Probe::Pair(index, _) | Probe::Group(index) => {
                        relation.group(index, &goal).try_for_each(|entry| take(self, entry.row))
                    }
                    Probe::Scan => relation.rows().try_for_each(|row| take(self, row)),
                };
                taken.break_value().unwrap_or(Continue(()))?;
                if *proviso && !any && self.among == Among::Known {
                    self.missing.push((*rel, goal.clone()));
                }
                let may_be_virtual =
                    *may_be_virtual && self.among == Among::Known && !goal[0].is_free();
                let asked = if *open {
                    matching::starting_with(&goal[..1], goal.len())
                } else {
                    goal.clone()
                };
                let virtual_fact =
                    may_be_virtual.then(|| store.virtual_fact(*rel, &asked)).flatten();
                let Some((tuple, _)) = virtual_fact.filter(|(tuple, _)| matches(&goal, tuple))
                else {
                    return Continue(false);
                };
                pattern.bind(&tuple, self.bindings);
                self.untraceable = true;
                true
            }
            SeekOp::Assign { var, expr, check } => match calculator.value(expr) {
                Ok(Some(val)) if *check => self.bindings[var.index()] == val,
                Ok(Some(val)) => {
                    self.bindings[var.index()] = val;
                    true
                }
                _ => false,
            },
            SeekOp::Compare(comparison) => match calculator.compare(comparison) {
                Ok(Verdict::Apart(pair))
                    if self.among == Among::Known
                        && comparison.comparator == Comparator::Differ =>
                {
                    self.untraceable = true;
                    store.facts[RelId::NOT_SAME].contains(&pair)
                }
                verdict => matches!(verdict, Ok(Verdict::Holds)),
            },
            SeekOp::Pair { .. } | SeekOp::Has { .. } | SeekOp::Choose(_) | SeekOp::Meet(_) => false,
        })
    }
}
