//! The lowering of `or`, `in` and `optional`.
//!
//! A rule with an `or` stands for one ordinary rule for each choice of branches, and is lowered
//! once for each. So an if-added rule waits on every branch, and proofs, withdrawal and the other
//! readers of rules need nothing new. A question keeps its `or` as a step, since it is run just once.

use super::context::{Context, Need};
use super::errors;
use super::lowerer::Lowerer;
use super::ranges;
use crate::compile::path::PathStep;
use crate::compile::rule::{Arg, Comparison, Expr, Rule};
use crate::compile::schema::Lowered;
use crate::store::Callee;
use crate::syntax::ast::{Among, InnerPath, Member, Sign, Span, Step};
use crate::syntax::{Code, Number, Remark};

/// The most rules that one statement may stand for, with its hidden ones.
const MAX_RULES: usize = 1000;
/// The most members after one `in`.
const MAX_MEMBERS: u64 = 10_000;

/// Which branch is taken at each `or` of a rule, in the order in which lowering meets them.
#[derive(Default)]
pub(super) struct Choices {
    /// Each choice, with the number of branches that there were to choose from.
    made: Vec<(usize, usize)>,
    /// How many of them this pass has met.
    met: usize,
}

impl Choices {
    fn choose(&mut self, branches: usize) -> usize {
        if self.met == self.made.len() {
            self.made.push((0, branches));
        }
        self.met += 1;
        self.made[self.met - 1].0
    }

    /// Returns the choices for the next pass, as an odometer would, or `None` after the last.
    fn next(mut self) -> Option<Self> {
        let last = self.made.iter().rposition(|&(taken, branches)| taken + 1 < branches)?;
        self.made.truncate(last + 1);
        self.made[last].0 += 1;
        Some(Self { met: 0, ..self })
    }
}

/// Calls `lower` for each choice of branches, and returns all the rules that it gives, with the
/// number of passes.
pub(super) fn each_choice(
    mut lower: impl FnMut(Choices) -> Lowered<(Vec<Rule>, Choices)>,
) -> Lowered<(Vec<Rule>, usize)> {
    let (mut rules, first) = lower(Choices::default())?;
    let (mut passes, mut next) = (1, first.next());
    while let Some(choices) = next {
        let (more, made) = lower(choices)?;
        rules.extend(more);
        check_rule_count(rules.len())?;
        (passes, next) = (passes + 1, made.next());
    }
    Ok((rules, passes))
}

fn check_rule_count(count: usize) -> Lowered<()> {
    if count <= MAX_RULES {
        return Ok(());
    }
    Err(Remark::new(format!(
        "the `or` and `in` steps of this statement give more than {MAX_RULES} ways through it"
    ))
    .help("in place of a long `in`, declare a `set`, and write `member(SET, ?x)`")
    .help("give each `or` a slot of its own, with a rule for it")
    .error(Code::Limit))
}

impl<'s> Lowerer<'_, 's> {
    /// Lowers an `or`. Only the variables that every branch binds stay in scope.
    pub(super) fn disjunction(&mut self, step: &'s Step<'s>) -> Lowered<()> {
        let outer = self.scope.len();
        let shared = step.bound_variables();
        let branches = step.paths();
        if self.is_in_rule || branches.len() == 1 {
            let taken = self.choices.choose(branches.len());
            self.steps(&branches[taken])?;
            let inner: Vec<_> = self.scope.drain(outer..).collect();
            let stays = |(name, _): &(&str, _)| branches.len() == 1 || shared.contains(name);
            self.scope.extend(inner.into_iter().filter(stays));
            return Ok(());
        }
        let before = std::mem::take(&mut self.moves);
        let (mut lowered, mut binds) = (Vec::new(), Vec::new());
        for branch in branches {
            self.steps(branch)?;
            let own: Vec<_> =
                self.scope.drain(outer..).filter(|it| shared.contains(&it.0)).collect();
            if lowered.is_empty() {
                binds.clone_from(&own);
            }
            // The variables of the first branch serve for all, so each later one copies its own.
            for (name, var) in own {
                self.require_value(var);
                let first = binds.iter().find(|it| it.0 == name).filter(|it| it.1 != var);
                let expr = Expr::Arg(Arg::Var(var));
                self.moves.extend(first.map(|&(_, var)| PathStep::Assign { var, expr }));
            }
            lowered.push(std::mem::take(&mut self.moves));
        }
        self.moves = before;
        self.moves
            .push(PathStep::Or { branches: lowered, binds: binds.iter().map(|it| it.1).collect() });
        self.scope.extend(binds);
        Ok(())
    }

    /// Lowers an `in`, which gives an unbound variable each member in turn, and tests anything else.
    pub(super) fn among(&mut self, among: &'s Among<'s>) -> Lowered<()> {
        let name = among.term.variable().filter(|_| self.is_unbound(&among.term));
        let Some(name) = name.filter(|_| among.sign == Sign::Positive) else {
            let mut args = vec![self.expr(&among.term, Need::Comparison)?];
            args.extend(self.members(&among.members, among.span)?);
            self.moves.push(PathStep::Compare(Comparison::test(Callee::IN, args, among.sign)));
            return Ok(());
        };
        let mut members = self.members(&among.members, among.span)?;
        let var = self.new_variable(Some(name), among.term.span)?;
        if !self.is_in_rule {
            let assign = |expr| vec![PathStep::Assign { var, expr }];
            let branches = members.into_iter().map(assign).collect();
            self.moves.push(PathStep::Or { branches, binds: vec![var] });
        } else if members.is_empty() {
            return Err(errors::no_members(among.span));
        } else {
            let expr = members.swap_remove(self.choices.choose(members.len()));
            self.moves.push(PathStep::Assign { var, expr });
        }
        Ok(())
    }

    fn members(&mut self, written: &'s [Member<'s>], span: Span) -> Lowered<Vec<Expr>> {
        if written.iter().map(ranges::size).fold(0, u64::saturating_add) > MAX_MEMBERS {
            let remark = Remark::new(format!("`in` takes at most {MAX_MEMBERS} members"));
            let help = "compare with the bounds, as in `1 <= ?n, ?n <= 50000`, or declare a `set`";
            return Err(remark.at(span, "").help(help).error(Code::Limit));
        }
        let mut members = Vec::new();
        for member in written {
            match *member {
                Member::Constant(ref term) => members.push(self.expr(term, Need::Comparison)?),
                Member::Range { first, last, .. } => members.extend((first..=last).map(|it| {
                    Expr::Arg(Arg::Const(self.compiler.words.number(Number::Integer(it))))
                })),
            }
        }
        Ok(members)
    }

    /// Lowers an `optional`. What it binds stays in scope, but may have no value.
    pub(super) fn optional(&mut self, inner: &'s InnerPath<'s>) -> Lowered<()> {
        if self.is_in_rule || !matches!(self.context, Context::Path(_)) {
            return Err(errors::optional_out_of_place(inner.span));
        }
        let origin = self.new_variable(None, inner.span)?;
        let outer = self.scope.len();
        let before = std::mem::take(&mut self.moves);
        self.steps(&inner.path)?;
        let moves = std::mem::replace(&mut self.moves, before);
        let binds: Vec<_> = self.scope[outer..].iter().map(|&(_, var)| var).collect();
        self.optional_variables.extend(&binds);
        self.moves.push(PathStep::Optional { origin, moves, binds });
        Ok(())
    }
}
