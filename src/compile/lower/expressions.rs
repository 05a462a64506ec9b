//! The lowering of terms to expressions and arguments, including `of` and aggregates.

use super::advice;
use super::callees;
use super::context::{Context, Need};
use super::errors;
use super::given::not_given;
use super::lowerer::Lowerer;
use super::syntax_tree::variable;
use super::unknown_names::excuse_text;
use crate::compile::path::PathStep;
use crate::compile::rule::{Arg, Atom, Expr, Var};
use crate::compile::schema::Lowered;
use crate::syntax::ast::{self, Name, Span, Term, TermKind};

impl<'s> Lowerer<'_, 's> {
    /// Lowers a term all of whose variables must be bound; `need` says why, for the error. An `of`,
    /// an aggregate or a compound term with variables adds the steps that find its value.
    pub(super) fn expr(&mut self, term: &'s Term<'s>, need: Need<'s>) -> Lowered<Expr> {
        Ok(match &term.kind {
            TermKind::Name(name) => Expr::Arg(Arg::Const(self.name(name, term.span))),
            TermKind::Number(number) => Expr::Arg(Arg::Const(self.compiler.words.number(*number))),
            TermKind::Variable(name) if let Some(var) = self.find_variable(name) => {
                self.require_value(var);
                Expr::Arg(Arg::Var(var))
            }
            TermKind::Variable(_) | TermKind::Any => {
                return Err(advice::unbound(self, term, need));
            }
            TermKind::Compound(parts) => Expr::Arg(self.build_term(parts, need)?),
            TermKind::Negate(inner) => Expr::Negate(Box::new(self.expr(inner, need)?)),
            TermKind::Call(function, args) => {
                let functions = &self.compiler.words.functions;
                let callee = callees::of_value(functions, function, args.len(), term.span)?;
                Expr::Call(callee, self.arguments(args, need)?.into())
            }
            TermKind::Binary(operator, sides) => Expr::Binary(
                *operator,
                Box::new([self.expr(&sides[0], need)?, self.expr(&sides[1], need)?]),
            ),
            TermKind::Aggregate(_) | TermKind::Of(_) if matches!(self.context, Context::Fact) => {
                return Err(errors::not_a_plain_fact(term));
            }
            TermKind::Aggregate(aggregate) if self.is_in_rule => {
                Expr::Arg(Arg::Var(self.aggregate_proviso(aggregate, term.span)?))
            }
            TermKind::Aggregate(aggregate) => {
                Expr::Arg(Arg::Var(self.aggregate(aggregate, term.span)?))
            }
            TermKind::Of(of) => Expr::Arg(Arg::Var(self.value_of(&of.0, &of.1, term.span, need)?)),
        })
    }

    /// Lowers the arguments of a function or a test.
    pub(super) fn arguments(&mut self, args: &'s [Term<'s>], need: Need<'s>) -> Lowered<Vec<Expr>> {
        let lowered = args.iter().map(|arg| self.expr(arg, need)).collect();
        excuse_text(&mut self.unknown_names, args);
        lowered
    }

    /// Lowers `slot of frame` to a step that asks for the value, and returns its variable.
    fn value_of(
        &mut self,
        slot: &Name<'_>,
        owners: &'s [Term<'s>],
        span: Span,
        need: Need<'s>,
    ) -> Lowered<Var> {
        let rel = self.slot(slot, owners.len() + 1)?.positive();
        if self.given_places(rel.slot()).has(owners.len()) {
            return Err(not_given(slot, owners.len(), span));
        }
        let need = if let Need::Frame(_) = need { need } else { Need::Owner };
        let owners: Vec<_> =
            owners.iter().map(|owner| self.bound_arg(owner, need)).collect::<Lowered<_>>()?;
        let value = self.new_variable(None, span)?;
        self.computed.push(value);
        let atom = Atom::new(rel, owners.into_iter().chain([Arg::Var(value)]));
        self.moves.push(PathStep::Ask { atom, known: false, ground: false });
        Ok(value)
    }

    /// Lowers a term as `expr` does, but to a plain argument. Arithmetic is moved to an assignment
    /// step of its own.
    pub(super) fn bound_arg(&mut self, term: &'s Term<'s>, need: Need<'s>) -> Lowered<Arg> {
        match self.expr(term, need)? {
            Expr::Arg(arg) => Ok(arg),
            expr => {
                let var = self.new_variable(None, term.span)?;
                self.computed.push(var);
                self.moves.push(PathStep::Assign { var, expr });
                Ok(Arg::Var(var))
            }
        }
    }

    /// Lowers an argument that a match may bind. It returns the term's variable if that is bound
    /// already, and otherwise a new one.
    pub(super) fn open_arg(&mut self, term: &'s Term<'s>) -> Lowered<Arg> {
        let name = variable(term);
        match name.and_then(|name| self.find_variable(name)) {
            Some(var) => Ok(Arg::Var(var)),
            None => self.new_variable(name, term.span).map(Arg::Var),
        }
    }

    /// Lowers an aggregate in a question or a `tell` to a `PathStep::Fold`, and returns the
    /// variable for its value. The variables that its path binds are local to it.
    pub(super) fn aggregate(
        &mut self,
        aggregate: &'s ast::Aggregate<'s>,
        span: Span,
    ) -> Lowered<Var> {
        let var = self.new_variable(None, span)?;
        let outer_moves = std::mem::take(&mut self.moves);
        let outer_scope = self.scope.len();
        self.steps(&aggregate.path)?;
        let listed = |name: &Name<'_>| {
            self.find_variable(&name.text).ok_or_else(|| errors::not_in_aggregate(name))
        };
        let over: Vec<_> = aggregate.over.iter().map(listed).collect::<Lowered<_>>()?;
        self.require_value(over[0]);
        let moves = std::mem::replace(&mut self.moves, outer_moves);
        self.scope.truncate(outer_scope);
        let ast::Aggregate { fold, numbers_only, .. } = *aggregate;
        self.moves.push(PathStep::Fold { var, fold, over, moves, numbers_only });
        Ok(var)
    }
}
