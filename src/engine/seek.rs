//! Finds instances of a rule from a premise or from a conclusion, for proofs and for withdrawal.
//!
//! Unlike a join it follows no access path and asks nothing: it reads what is stored, in the cheapest order.

use std::ops::ControlFlow::{self, Break, Continue};

use super::arithmetic::Calculator;
use super::plan::{Probe, probe, promise};
use super::program::RuleKey;
use super::traits::TraitTable;
use super::{Arg, Atom, Bound, Comparison, Engine, Expr, Laws, Pattern, Rule, Step, Var, Verdict, matches};
use crate::store::{Facts, Label, Rank, RelId, Row, Store, Tuple, Val, Vocabulary};
use crate::syntax::Number;
use crate::syntax::ast::{Comparator, Operator, Sign};

/// A rule whose constants are further variables, so that each can be given as written, or by its root.
pub struct Opened {
    pub steps: Vec<Step>,
    pub conclusions: Vec<Atom>,
    pub variables: usize,
    pub constants: Vec<Val>,
}

impl Opened {
    pub fn new(rule: &Rule) -> Self {
        let (variables, constants) = (rule.variables.len(), rule.constants());
        let (mut steps, mut conclusions) = (rule.steps.clone(), rule.conclusions.clone());
        let mut open = |arg: &mut Arg| {
            if let Some(Ok(at)) = arg.as_const().map(|val| constants.binary_search(&val)) {
                *arg = Arg::Var(Var::at(variables + at));
            }
        };
        steps.iter_mut().for_each(|step| step.each_arg(&mut open));
        conclusions.iter_mut().flat_map(|atom| &mut atom.args).for_each(open);
        Self { steps, conclusions, variables, constants }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seed {
    Premise(usize),
    /// `whole` if no decimal is involved, so that adding a constant can be undone exactly.
    Conclusion {
        at: usize,
        whole: bool,
    },
}

enum Hop {
    Match {
        rel: RelId,
        pattern: Pattern,
        probe: Probe,
        evident: bool,
        proviso: bool,
    },
    Assign {
        var: Var,
        expr: Expr,
        check: bool,
    },
    Compare(Comparison),
    /// Each starts with a `Match`; the one with the fewest rows to try is taken.
    Choose(Vec<Vec<Hop>>),
}

pub struct Seek {
    entrance: Pattern,
    hops: Vec<Hop>,
}

struct Planner<'a> {
    facts: &'a mut Facts,
    traits: &'a TraitTable,
    rule: &'a Opened,
    seed: Seed,
}

impl Seek {
    pub fn new(facts: &mut Facts, traits: &TraitTable, rule: &Opened, seed: Seed) -> Self {
        let mut bound = Bound::none(rule.variables + rule.constants.len());
        for at in 0..rule.constants.len() {
            bound.bind(Var::at(rule.variables + at));
        }
        let mut left: Vec<_> = rule.steps.iter().collect();
        let atom = match seed {
            Seed::Premise(at) => left.remove(at).atom().expect("only literals are hooked"),
            Seed::Conclusion { at, .. } => &rule.conclusions[at],
        };
        let entrance = Pattern::new(&atom.args, &mut bound);
        Self { entrance, hops: Planner { facts, traits, rule, seed }.order(left, bound, None, true) }
    }
}

impl Planner<'_> {
    /// A declaration may make any negative literal evident later.
    fn may_be_evident(&self, atom: &Atom) -> bool {
        matches!(self.seed, Seed::Conclusion { .. }) && (atom.rel.sign() == Sign::Negative || atom.rel == RelId::SAME)
    }

    /// `None` if the step must wait. The first of those left never must, since the rule is an access path.
    fn merit(&self, left: &[&Step], at: usize, bound: &Bound) -> Option<u8> {
        let (step, args) = (left[at], left[at].args());
        let ready = args.iter().all(|&arg| bound.has(arg));
        // A constant says little about how many rows there are.
        let as_written = args.iter().map(|&arg| match arg {
            Arg::Var(var) if var.index() >= self.rule.variables => Arg::Const(Val::SHARED),
            _ => arg,
        });
        match step {
            // It is demanded if it is missing, which only a real instance should do.
            Step::Match { atom, .. } if self.traits.get(atom.rel).proviso => (at == 0).then_some(0),
            Step::Match { atom, .. } if self.may_be_evident(atom) && !ready && at > 0 => None,
            Step::Match { .. } => Some(promise(step, &as_written.collect::<Vec<_>>(), bound)),
            _ => ready.then_some(6),
        }
    }

    /// From `?sum = ?x + 1` and a value for `?sum`, a value for `?x`.
    fn inverse(&self, step: &Step, bound: &Bound) -> Option<(Var, Expr)> {
        let (Step::Assign { var, expr: Expr::Binary(operator, sides) }, Seed::Conclusion { whole: true, .. }) =
            (step, self.seed)
        else {
            return None;
        };
        let (undo, [Expr::Arg(Arg::Var(a)), Expr::Arg(Arg::Var(b))]) = (operator, &**sides) else { return None };
        let (undo, unknown, constant) = match undo {
            Operator::Add => (Operator::Subtract, *a.min(b), *a.max(b)),
            Operator::Subtract => (Operator::Add, *a, *b),
            _ => return None,
        };
        let sides = [*var, constant].map(|var| Expr::Arg(Arg::Var(var)));
        (bound.has(Arg::Var(*var)) && !bound.has(Arg::Var(unknown)) && constant.index() >= self.rule.variables)
            .then(|| (unknown, Expr::Binary(undo, Box::new(sides))))
    }

    fn order(
        &mut self,
        mut left: Vec<&Step>,
        mut bound: Bound,
        mut first: Option<usize>,
        may_choose: bool,
    ) -> Vec<Hop> {
        let mut hops = Vec::new();
        while !left.is_empty() {
            if let Some((var, expr)) =
                left.iter().find_map(|step| self.inverse(step, &bound)).filter(|_| first.is_none())
            {
                bound.bind(var);
                hops.push(Hop::Assign { var, expr, check: false });
                continue;
            }
            let mut ranked: Vec<_> =
                (0..left.len()).filter_map(|at| Some((self.merit(&left, at, &bound)?, at))).collect();
            ranked.sort_by_key(|&(merit, at)| (std::cmp::Reverse(merit), at));
            let ways: Vec<_> = ranked.iter().take(3).take_while(|(merit, _)| (3..=4).contains(merit)).collect();
            if may_choose && ways.len() > 1 {
                let ways = ways.into_iter().map(|&(_, at)| self.order(left.clone(), bound.clone(), Some(at), false));
                hops.push(Hop::Choose(ways.collect()));
                break;
            }
            hops.push(match left.remove(first.take().or(ranked.first().map(|&(_, at)| at)).unwrap_or(0)) {
                Step::Match { atom, .. } => {
                    let pattern = Pattern::new(&atom.args, &mut bound);
                    let (evident, proviso) = (self.may_be_evident(atom), self.traits.get(atom.rel).proviso);
                    Hop::Match { rel: atom.rel, probe: probe(self.facts, atom, &pattern), pattern, evident, proviso }
                }
                Step::Assign { var, expr } => Hop::Assign { var: *var, expr: expr.clone(), check: !bound.bind(*var) },
                Step::Compare(comparison) => Hop::Compare(comparison.clone()),
            });
        }
        hops
    }
}

/// What a search may use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Among {
    /// The rows below a rank, with the rule's constants as written: what a conclusion without bindings rests on.
    Before(Rank),
    /// All that holds now.
    Known,
}

pub struct Seeker<'a> {
    pub store: &'a Store,
    pub rule: &'a Opened,
    pub bindings: &'a mut [Val],
    /// The instance has a premise that is not a row.
    pub strayed: bool,
    laws: &'a Laws,
    words: &'a mut Vocabulary,
    among: Among,
    steps: usize,
    /// The provisos that an instance lacked.
    missing: &'a mut Vec<(RelId, Tuple)>,
}

impl Engine {
    /// Calls `found` for each instance, until it breaks; true if it did.
    #[inline]
    pub(super) fn seek(
        &mut self,
        rule: RuleKey,
        seed: Seed,
        tuple: &[Val],
        among: Among,
        mut found: impl FnMut(&Seeker<'_>) -> ControlFlow<()>,
    ) -> bool {
        let at = self.world.program.seek_for(&mut self.world.store.facts, rule, seed);
        let (compiled, store) = (self.world.program.compiled(rule), &self.world.store);
        let (rule, seek) = (&compiled.opened, &compiled.seeks[at].1);
        self.registers.clear();
        self.registers.resize(rule.variables, Val::SHARED);
        let named = |&val: &Val| if among == Among::Known { store.coreference.find(val) } else { val };
        self.registers.extend(rule.constants.iter().map(named));
        if !matches(&seek.entrance.goal(&self.registers, &store.coreference), tuple) {
            return false;
        }
        seek.entrance.bind(tuple, &mut self.registers);
        let (laws, words, missing) = (&self.world.laws, &mut self.words, &mut self.work.beliefs.missing);
        let mut seeker = Seeker {
            store,
            rule,
            bindings: &mut self.registers,
            strayed: false,
            laws,
            words,
            among,
            steps: 0,
            missing,
        };
        let result = seeker.run(&seek.hops, &mut found);
        self.work.meter.count(seeker.steps);
        result.is_break()
    }

    /// The seed for a rule's conclusion at this position.
    #[inline]
    pub(super) fn conclusion_seed(&self, rule: RuleKey, at: usize, tuple: &[Val]) -> Seed {
        let compiled = self.world.program.compiled(rule);
        let mut numbers = tuple.iter().chain(&compiled.opened.constants);
        let is_whole = |&val: &Val| !matches!(self.words.label(val), Label::Number(Number::Decimal(_)));
        Seed::Conclusion { at, whole: compiled.witnessed && numbers.all(is_whole) }
    }
}

impl Seeker<'_> {
    fn run(&mut self, hops: &[Hop], found: &mut impl FnMut(&Seeker<'_>) -> ControlFlow<()>) -> ControlFlow<()> {
        let (store, Some((hop, rest))) = (self.store, hops.split_first()) else { return found(self) };
        let mut calculator = Calculator { words: self.words, coreference: &store.coreference, bindings: self.bindings };
        let passed = match hop {
            Hop::Match { rel, pattern, probe, evident, proviso } => {
                let (goal, relation) = (pattern.goal(self.bindings, &store.coreference), &store.facts[*rel]);
                let mut any = false;
                let mut take = |this: &mut Self, row: Row| {
                    this.steps += 1;
                    if matches!(this.among, Among::Before(rank) if rank != Rank::NEVER && relation.rank(row) >= rank)
                        || !matches(&goal, relation.tuple(row))
                    {
                        return Continue(());
                    }
                    any = true;
                    pattern.bind(relation.tuple(row), this.bindings);
                    this.run(rest, found)
                };
                match *probe {
                    Probe::Exact => relation.find(&goal).map_or(Continue(()), |row| take(self, row))?,
                    Probe::Pair(index, _) | Probe::Group(index) => {
                        relation.group(index, &goal).try_for_each(|entry| take(self, entry.row))?;
                    }
                    Probe::Scan => relation.rows().try_for_each(|row| take(self, row))?,
                }
                if *proviso && !any && self.among == Among::Known {
                    self.missing.push((*rel, goal.clone()));
                }
                let evidence = *evident && self.among == Among::Known && !goal[0].is_free();
                let Some((tuple, _)) = evidence.then(|| self.laws.evident(store, *rel, &goal)).flatten() else {
                    return Continue(());
                };
                pattern.bind(&tuple, self.bindings);
                self.strayed = true;
                true
            }
            Hop::Assign { var, expr, check } => match calculator.value(expr) {
                Ok(Some(val)) if *check => self.bindings[var.index()] == val,
                Ok(Some(val)) => {
                    self.bindings[var.index()] = val;
                    true
                }
                _ => false,
            },
            Hop::Compare(comparison) => match calculator.compare(comparison) {
                Ok(Verdict::Apart(pair))
                    if self.among == Among::Known && comparison.comparator == Comparator::Differ =>
                {
                    self.strayed = true;
                    store.facts[RelId::NOT_SAME].contains(&pair)
                }
                verdict => matches!(verdict, Ok(Verdict::Holds)),
            },
            Hop::Choose(ways) => {
                let size = |way: &&Vec<Hop>| match &way[0] {
                    Hop::Match { rel, pattern, probe: Probe::Pair(index, _) | Probe::Group(index), .. } => {
                        store.facts[*rel].group_size(*index, &pattern.goal(self.bindings, &store.coreference))
                    }
                    _ => usize::MAX,
                };
                return ways.iter().min_by_key(size).map_or(Continue(()), |way| self.run(way, found));
            }
        };
        if passed { self.run(rest, found) } else { Continue(()) }
    }

    /// Stops at the first instance, and keeps its bindings.
    pub fn keep(&self, bindings: &mut Vec<Val>) -> ControlFlow<()> {
        bindings.extend_from_slice(self.bindings);
        Break(())
    }
}
