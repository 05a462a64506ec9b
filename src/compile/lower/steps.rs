//! The lowering of one step of a path. Literals and comparisons are handled here, and the other
//! kinds of step are passed to their own files.

use smallvec::SmallVec;

use super::callees;
use super::context::{Context, Need, Purpose};
use super::errors;
use super::lowerer::Lowerer;
use super::syntax_tree::{is_ground, variable};
use super::unknown_names::excuse_compared_text;
use crate::compile::path::PathStep;
use crate::compile::rule::{Arg, Atom, Comparison, Expr};
use crate::compile::schema::Lowered;
use crate::sorting::Sort;
use crate::store::{RelId, Val};
use crate::syntax::ast::{self, Comparator, Literal, Term, TermKind};

impl<'s> Lowerer<'_, 's> {
    /// Lowers one step of a path. `tells` is set for the outermost steps of a `tell`.
    pub(super) fn step(&mut self, step: &'s ast::Step<'s>, tells: bool) -> Lowered<()> {
        match step {
            ast::Step::Literal(literal) => self.literal(literal, false, tells),
            ast::Step::Known(literal) => self.literal(literal, true, tells),
            ast::Step::Compare(comparison) => self.comparison(comparison),
            ast::Step::Test(test) => {
                self.test(test).map(|it| self.moves.push(PathStep::Compare(it)))
            }
            ast::Step::In(among) => self.among(among),
            ast::Step::Or(_) => self.disjunction(step),
            ast::Step::Unless(literal) => self.unless(literal),
            ast::Step::UnlessPath(inner) => self.unless_path(inner),
            ast::Step::Optional(inner) => self.optional(inner),
            ast::Step::Every(every)
                if matches!(self.context, Context::Path(_)) && !self.is_in_rule =>
            {
                self.every(every)
            }
            ast::Step::Every(every) => Err(errors::every_out_of_place(every.span)),
            ast::Step::Describe(description) if tells => self.told_description(description),
            ast::Step::Describe(description) => Err(errors::description_out_of_place(description)),
        }
    }

    /// Lowers the steps of a path that tells nothing.
    pub(super) fn steps(&mut self, path: &'s [ast::Step<'s>]) -> Lowered<()> {
        path.iter().try_for_each(|step| self.step(step, false))
    }

    pub(super) fn test(&mut self, test: &'s ast::Test<'s>) -> Lowered<Comparison> {
        let callee = callees::of_test(&self.compiler.words.functions, test)?;
        Ok(Comparison::test(callee, self.arguments(&test.args, Need::Test)?, test.sign))
    }

    /// Lowers a literal, whose frame must be bound. In a `tell`, it is told if all its arguments
    /// are bound and it is not `known`; otherwise it is asked.
    pub(super) fn literal(
        &mut self,
        literal: &'s Literal<'s>,
        known: bool,
        tells: bool,
    ) -> Lowered<()> {
        let rel = self.relation(literal)?;
        let outer = self.scope.len();
        let unknown_names = self.unknown_names.len();
        // The arguments that must be bound are lowered first. They are computed before the literal
        // binds anything, and variables are numbered in the order in which they are bound.
        let mut bound = SmallVec::<[Option<Arg>; 4]>::new();
        for (place, term) in literal.args.iter().enumerate() {
            bound.push(match place {
                0 => Some(self.bound_arg(term, Need::Frame(literal))?),
                _ if self.is_unbound(term) || self.is_pattern(term) => None,
                _ => Some(self.bound_arg(term, Need::Sum)?),
            });
        }
        if !known && bound.contains(&None) {
            self.check_given(rel.slot(), literal)?;
        }
        let args = literal
            .args
            .iter()
            .zip(&bound)
            .map(|(term, arg)| arg.map_or_else(|| self.open_arg(term), Ok));
        let args = args.collect::<Lowered<_>>()?;
        let atom = self.checked_atom(literal, rel, args)?;
        // A compound term with unbound variables is matched as a whole, and then taken apart.
        let patterns: SmallVec<[_; 2]> = (0..bound.len())
            .filter(|&at| {
                bound[at].is_none() && matches!(literal.args[at].kind, TermKind::Compound(_))
            })
            .map(|at| (&literal.args[at], atom.args[at]))
            .collect();
        self.excuse_unknown_names(rel, unknown_names);
        self.moves.push(if tells && !known && bound.iter().all(Option::is_some) {
            PathStep::Tell(atom)
        } else {
            PathStep::Ask {
                atom,
                known,
                ground: literal.args.iter().all(|term| self.is_ground(term)),
            }
        });
        if !patterns.is_empty() {
            patterns.into_iter().try_for_each(|(term, whole)| self.take_apart(term, whole))?;
            let leaves = || literal.args.iter().flat_map(Term::leaves);
            // Answers list the variables in the order written, not in the order bound.
            self.scope[outer..].arrange_by_key(|&(name, _)| {
                leaves().position(|leaf| variable(leaf) == Some(name))
            });
        }
        Ok(())
    }

    /// Whether a term counts as ground in a question. The variable of an `every` does, since it
    /// stands for one member at a time.
    fn is_ground(&self, term: &Term<'_>) -> bool {
        let var = variable(term).and_then(|name| self.find_variable(name));
        var.is_some_and(|var| self.every_variables.contains(&var)) || is_ground(term)
    }

    /// Lowers a literal that is concluded or told, all of whose variables must be bound.
    pub(super) fn conclusion(&mut self, literal: &'s Literal<'s>) -> Lowered<Atom> {
        let rel = self.relation(literal)?;
        let args = literal
            .args
            .iter()
            .map(|term| self.bound_arg(term, Need::Conclusion))
            .collect::<Lowered<_>>()?;
        self.checked_atom(literal, rel, args)
    }

    /// Makes the atom for a literal from its lowered arguments, and checks them against closed
    /// sets.
    pub(super) fn checked_atom(
        &mut self,
        literal: &Literal<'_>,
        rel: RelId,
        mut args: SmallVec<[Arg; 3]>,
    ) -> Lowered<Atom> {
        if args.is_empty() {
            args.push(Arg::Const(Val::SHARED));
        }
        // A question may name a frame outside a closed set, and is then answered `no`.
        if self.purpose != Purpose::Ask {
            self.compiler.schema().check_members(literal, rel, |place| args[place].as_const())?;
        }
        Ok(Atom { rel, args })
    }

    /// Lowers a comparison. An `=` with an unbound variable on one side is an assignment, and one
    /// with a pattern on one side takes the other side apart.
    pub(super) fn comparison(&mut self, comparison: &'s ast::Comparison<'s>) -> Lowered<()> {
        let left = &comparison.left;
        let right = &comparison.right;
        for (target, source) in [(left, right), (right, left)] {
            if comparison.comparator == Comparator::Equal
                && self.is_pattern(target)
                && !self.is_unbound(source)
            {
                let whole = self.bound_arg(source, Need::Comparison)?;
                return self.take_apart(target, whole);
            }
            if let TermKind::Variable(name) = &target.kind
                && comparison.comparator == Comparator::Equal
                && self.is_unbound(target)
                && !self.is_unbound(source)
            {
                // The target is bound only after the source is lowered, so it is not in scope
                // inside an aggregate. It then names the aggregate's own variable, which saves an
                // assignment.
                match (self.expr(source, Need::Comparison)?, &source.kind) {
                    (Expr::Arg(Arg::Var(var)), TermKind::Aggregate(_)) => {
                        self.variables[var.index()] = Some(name);
                        self.scope.push((name, var));
                    }
                    (expr, _) => {
                        let var = self.new_variable(Some(name), target.span)?;
                        self.moves.push(PathStep::Assign { var, expr });
                    }
                }
                return Ok(());
            }
        }
        let sides = [self.expr(left, Need::Comparison)?, self.expr(right, Need::Comparison)?];
        excuse_compared_text(&mut self.unknown_names, comparison);
        self.moves.push(PathStep::Compare(Comparison {
            comparator: comparison.comparator,
            sides,
            numbers_only: comparison.numbers_only,
        }));
        Ok(())
    }
}
