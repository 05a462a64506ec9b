//! The compilation of a rule to a `Seek`, by ordering its steps greedily from the seed literal.

use super::flags::FlagTable;
use super::join_order::step_score;
use super::pattern::{Bound, Pattern};
use super::plan::{Probe, probe};
use super::rule::{Arg, Atom, Expr, Kind, Step, Var};
use super::seek_plan::{Hop, Meeting, Opened, Seed, Seek};
use crate::store::{Facts, RelId, Val};
use crate::syntax::ast::{Operator, Sign};

pub(super) fn plan_seek(facts: &mut Facts, flags: &FlagTable, rule: &Opened, seed: Seed) -> Seek {
    let mut bound = Bound::none(rule.variables + rule.constants.len());
    for at in 0..rule.constants.len() {
        bound.bind(Var::at(rule.variables + at));
    }
    let mut remaining: Vec<_> = rule.steps.iter().collect();
    let atom = match seed {
        Seed::Premise(at) => remaining.remove(at).atom().expect("only literals are hooked"),
        Seed::Conclusion { at, .. } => &rule.conclusions[at],
    };
    let entrance = Pattern::new(&atom.args, &mut bound);
    Seek { entrance, hops: Planner { facts, flags, rule, seed }.order(remaining, bound, None, true) }
}

struct Planner<'a> {
    facts: &'a mut Facts,
    flags: &'a FlagTable,
    rule: &'a Opened,
    seed: Seed,
}

impl Planner<'_> {
    fn order(
        &mut self,
        mut remaining: Vec<&Step>,
        mut bound: Bound,
        mut first: Option<usize>,
        may_choose: bool,
    ) -> Vec<Hop> {
        let mut hops = Vec::new();
        while !remaining.is_empty() {
            if let Some((var, expr)) =
                remaining.iter().find_map(|step| self.inverse(step, &bound)).filter(|_| first.is_none())
            {
                bound.bind(var);
                hops.push(Hop::Assign { var, expr, check: false });
                continue;
            }
            let mut ranked: Vec<_> =
                (0..remaining.len()).filter_map(|at| Some((self.score(&remaining, at, &bound)?, at))).collect();
            ranked.sort_by_key(|&(score, at)| (std::cmp::Reverse(score), at));
            let alternatives: Vec<_> = ranked.iter().take(3).take_while(|(score, _)| (3..=4).contains(score)).collect();
            if may_choose && alternatives.len() > 1 {
                let alternatives = alternatives
                    .into_iter()
                    .map(|&(_, at)| self.order(remaining.clone(), bound.clone(), Some(at), false));
                hops.push(choose(alternatives.collect()));
                break;
            }
            hops.push(match remaining.remove(first.take().or(ranked.first().map(|&(_, at)| at)).unwrap_or(0)) {
                Step::Match { atom, .. } => {
                    let pattern = Pattern::new(&atom.args, &mut bound);
                    let (evident, proviso) = (self.may_be_virtual(atom), self.flags.get(atom.rel).proviso);
                    match (probe(self.facts, atom, &pattern), &atom.args[..], atom.rel) {
                        (Probe::Exact, &[Arg::Var(frame), Arg::Var(value)], rel) if !evident && !proviso => {
                            Hop::Has { rel, frame, value }
                        }
                        (Probe::Pair(index, value), &[Arg::Var(a), Arg::Var(b)], rel) if !evident && !proviso => {
                            Hop::Pair { rel, index, key: if a == value { b } else { a }, value }
                        }
                        (probe, _, rel) => {
                            Hop::Match { rel, pattern, probe, evident, open: self.is_reached_open(atom), proviso }
                        }
                    }
                }
                Step::Assign { var, expr } => Hop::Assign { var: *var, expr: expr.clone(), check: !bound.bind(*var) },
                Step::Compare(comparison) => Hop::Compare(comparison.clone()),
            });
        }
        hops
    }

    /// `None` if the step must wait. The first of those remaining never must, since the rule is an access path.
    fn score(&self, remaining: &[&Step], at: usize, bound: &Bound) -> Option<u8> {
        let (step, args) = (remaining[at], remaining[at].args());
        let ready = args.iter().all(|&arg| bound.has(arg));
        // A constant says little about how many rows there are.
        let as_written = args.iter().map(|&arg| match arg {
            Arg::Var(var) if var.index() >= self.rule.variables => Arg::Const(Val::SHARED),
            _ => arg,
        });
        match step {
            // It is demanded if it is missing, which only a real instance should do.
            Step::Match { atom, .. } if self.flags.get(atom.rel).proviso => (at == 0).then_some(0),
            Step::Match { atom, .. } if self.may_be_virtual(atom) && !ready && at > 0 => None,
            Step::Match { .. } => Some(step_score(step, &as_written.collect::<Vec<_>>(), bound)),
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

    /// A declaration may make any negative literal evident later. Only a stored fact starts an if-added rule.
    fn may_be_virtual(&self, atom: &Atom) -> bool {
        matches!(self.seed, Seed::Conclusion { .. })
            && (atom.rel.sign() == Sign::Negative || atom.rel == RelId::SAME)
            && !(self.rule.kind == Kind::IfAdded && self.steps_before(atom).next().is_none())
    }

    /// A question may bind any variable of an if-needed rule's key, but nothing does that for an if-added rule.
    fn is_reached_open(&self, atom: &Atom) -> bool {
        let is_new = |&arg: &Arg| {
            let binds = |step: &Step| match step {
                Step::Assign { var, .. } => Arg::Var(*var) == arg,
                _ => step.args().contains(&arg),
            };
            matches!(arg, Arg::Var(var) if var.index() < self.rule.variables) && !self.steps_before(atom).any(binds)
        };
        self.rule.kind == Kind::IfAdded && atom.args.iter().any(is_new)
    }

    fn steps_before(&self, atom: &Atom) -> impl Iterator<Item = &Step> {
        self.rule.steps.iter().take_while(move |step| !step.atom().is_some_and(|it| std::ptr::eq(it, atom)))
    }
}

fn choose(alternatives: Vec<Vec<Hop>>) -> Hop {
    let pair = |alternative: &Vec<Hop>| match alternative[0] {
        Hop::Pair { rel, index, key, value } => Some((value, (rel, index, key))),
        _ => None,
    };
    match <[_; 2]>::try_from(alternatives) {
        Ok(hops) => match pair(&hops[0]).zip(pair(&hops[1])) {
            Some(((var, one), (same, other))) if var == same => {
                Hop::Meet(Box::new(Meeting { var, sides: [one, other], hops }))
            }
            _ => Hop::Choose(hops.into()),
        },
        Err(alternatives) => Hop::Choose(alternatives),
    }
}
