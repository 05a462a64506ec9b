//! Takes one step of a walk: a literal, a calculation, a comparison, or a step with a path inside.

use super::search::Search;
use super::walk::{Purpose, Task, UNBOUND, UNTOLD, Walk};
use crate::compile::{Arg, Atom, Expr, Path, PathStep, Step, Var, Verdict};
use crate::engine::{Engine, Halt, Run};
use crate::explain::goals::attempt;
use crate::store::{Mask, RelId, Support, Tuple, Val};
use crate::syntax::ast::Comparator;

impl Search<'_> {
    /// Takes one step, and returns the walks that pass it.
    pub(super) fn step(&mut self, step: &PathStep, mut walk: Walk) -> Run<Vec<Walk>> {
        let is_untold =
            |arg: &Arg| arg.as_var().is_some_and(|it| walk.bindings[it.index()] == UNTOLD);
        let passes = match step {
            PathStep::Ask { atom, .. } if atom.args.iter().any(is_untold) => {
                return Ok(vec![untold(walk, atom.args.iter().filter_map(|it| it.as_var()))]);
            }
            PathStep::Ask { atom, known, ground } => return self.ask(atom, *known, *ground, walk),
            PathStep::Assign { var, expr } => {
                if (Step::Assign { var: *var, expr: expr.clone() }).args().iter().any(is_untold) {
                    return Ok(vec![untold(walk, [*var])]);
                }
                let Ok(Some(val)) = self.engine.evaluate(expr, &walk.bindings) else {
                    return Ok(Vec::new());
                };
                let before = std::mem::replace(&mut walk.bindings[var.index()], val);
                before.is_free() || before == val
            }
            PathStep::Compare(it) if Step::Compare(it.clone()).args().iter().any(is_untold) => true,
            PathStep::Compare(it) => match self.engine.compare(it, &walk.bindings) {
                Ok(Verdict::Apart(pair)) => {
                    it.comparator == Comparator::Differ
                        && self.engine.world().store.holds(RelId::NOT_SAME, &pair)
                }
                verdict => verdict == Ok(Verdict::Holds),
            },
            PathStep::HasValue(var) => walk.bindings[var.index()] != Val::SHARED,
            PathStep::Fold { var, over, moves, .. } => {
                return self.nested(step, moves, over, &[*var], walk);
            }
            PathStep::Optional { moves, binds, .. } => {
                return self.nested(step, moves, binds, binds, walk);
            }
            PathStep::Every(every) => {
                let atom = Atom::new(RelId::MEMBER, [every.set, Arg::Var(every.var)]);
                let members = PathStep::Ask { atom, known: true, ground: false };
                let moves: Vec<_> = [members].into_iter().chain(every.moves.clone()).collect();
                return self.nested(step, &moves, &[every.var], &[], walk);
            }
            PathStep::Or { .. } | PathStep::Tell(_) | PathStep::Describe(_) => {
                unreachable!("an `or` is a fork, and a question tells nothing")
            }
        };
        Ok(Vec::from_iter(passes.then_some(walk)))
    }

    fn ask(&mut self, atom: &Atom, known: bool, ground: bool, walk: Walk) -> Run<Vec<Walk>> {
        let (rel, coreference) = (atom.rel, &self.engine.world().store.coreference);
        let first = |arg: &Arg| atom.args.iter().position(|it| it == arg).unwrap_or_default();
        let read = |arg: &Arg| match arg.read(&walk.bindings, coreference) {
            UNBOUND => Val::free(first(arg)),
            val => val,
        };
        let goal: Tuple = atom.args.iter().map(read).collect();
        let vars = || atom.args.iter().filter_map(|it| it.as_var());
        // The engine never came this far, so the goal may not have been asked.
        let is_new = walk.supposed.is_some() && !known && !goal[0].is_free();
        if is_new && self.engine.world().program.flags(rel).can_be_asked() {
            let asked = self.engine.words.proviso_goal(rel, &goal);
            if self.on_trial(|engine| engine.ask(rel, &asked))?.is_none() {
                return Ok(vec![untold(walk, vars())]);
            }
        }
        if !goal[0].is_free() {
            self.engine.materialise(rel, &goal)?;
        }
        let mut passed = Vec::new();
        for fact in self.matches(rel, &goal) {
            let tuple = self.engine.world().store.facts.tuple(fact);
            let Some(bindings) = self.unified(atom, tuple, walk.bindings.clone()) else { continue };
            let mut next = Walk { bindings, ..walk.clone() };
            let is_derivation = !matches!(
                self.walks.tasks[walk.task],
                Task { purpose: Purpose::Gain(_), rel: Some(_), .. }
            );
            if walk.supposed.is_none() && is_derivation {
                next.premises.extend(self.loss(fact));
            }
            passed.push(next);
        }
        let store = &self.engine.world().store;
        let is_ground = Mask::bound(&goal) == Mask::all(goal.len());
        if is_ground && (!passed.is_empty() || store.holds(rel, &goal)) {
            return Ok(if passed.is_empty() { vec![walk] } else { passed });
        }
        let Purpose::Gain(claim) = self.walks.tasks[walk.task].purpose else { return Ok(passed) };
        // Whether the answer is `no` or `unknown` depends on the opposite.
        if ground && walk.supposed.is_none() {
            let opposite = match store.facts.find(rel.opposite(), &goal) {
                Some(fact) => self.loss(fact),
                None => self.gain(rel.opposite(), &goal),
            };
            opposite.into_iter().for_each(|it| self.graph.link(it, claim));
        }
        if let Some(gain) = self.gain(rel, &goal) {
            passed.extend(self.suppose(gain, untold(walk, vars())));
        }
        Ok(passed)
    }

    /// Takes a step of a question that has a path inside it, whose answers are for `reported`.
    fn nested(
        &mut self,
        step: &PathStep,
        inner: &[PathStep],
        reported: &[Var],
        binds: &[Var],
        mut walk: Walk,
    ) -> Run<Vec<Walk>> {
        if walk.bindings.contains(&UNTOLD) {
            return Ok(vec![untold(walk, binds.iter().copied())]);
        }
        let bound = walk.bindings.iter().enumerate().filter(|it| !it.1.is_free());
        let assign =
            |(at, &val)| PathStep::Assign { var: Var::at(at), expr: Expr::Arg(Arg::Const(val)) };
        let path = Path {
            moves: bound.map(assign).chain([step.clone()]).collect(),
            width: walk.bindings.len(),
            reported: binds.iter().map(|&var| (String::new(), var)).collect(),
            helpers: Vec::new(),
        };
        let found = match walk.supposed {
            Some(_) => self.on_trial(|engine| engine.follow(&path, Support::TOLD))?,
            None => attempt(self.engine, false, |it| it.follow(&path, Support::TOLD))?.ok(),
        };
        let Some(found) = found else { return Ok(vec![untold(walk, binds.iter().copied())]) };
        let change = self.change(inner, reported, walk.bindings.clone())?;
        let mut passed = Vec::from_iter(self.suppose(change, untold(walk.clone(), binds.to_vec())));
        walk.premises.push(change);
        for row in found.answers.rows() {
            binds.iter().for_each(|var| walk.bindings[var.index()] = row[var.index()]);
            passed.push(walk.clone());
        }
        Ok(passed)
    }

    /// Asks something under a supposition. It is `None` if that fails, and may then be anything.
    fn on_trial<T>(&mut self, work: impl FnOnce(&mut Engine) -> Run<T>) -> Run<Option<T>> {
        if self.walks.has_run_away {
            return Ok(None);
        }
        let result = attempt(self.engine, true, work)?;
        self.walks.has_run_away = matches!(&result, Err(halt) if matches!(**halt, Halt::Limit(..)));
        Ok(result.ok())
    }
}

/// Gives those of the variables that are unbound a value that is not known.
fn untold(mut walk: Walk, vars: impl IntoIterator<Item = Var>) -> Walk {
    for var in vars {
        let binding = &mut walk.bindings[var.index()];
        *binding = if *binding == UNBOUND { UNTOLD } else { *binding };
    }
    walk
}
