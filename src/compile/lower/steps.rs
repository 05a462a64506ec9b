//! Terms, literals and comparisons.

use smallvec::SmallVec;

use super::advice::{self, Context, Need};
use super::{Lowered, Lowerer, MAX_VARIABLES, Purpose, UnknownName};
use crate::compile::Move;
use crate::compile::{Arg, Atom, Comparison, Expr, Var};
use crate::store::{Mention, RelId, SlotId, Val};
use crate::syntax::ast::{self, Comparator, Literal, Name, Span, Term, TermKind};
use crate::syntax::{Code, Remark};

impl<'s> Lowerer<'_, 's> {
    pub(super) fn mention(&self) -> Mention {
        if self.purpose == Purpose::Tell { Mention::Stated } else { Mention::Asked }
    }

    pub(super) fn meet(&mut self, unknown_name: UnknownName, span: Span) {
        if self.unknown_names.len() < 8 && self.unknown_names.iter().all(|&(met, _)| met != unknown_name) {
            self.unknown_names.push((unknown_name, span));
        }
    }

    /// Local rules hold of any frame, so a new name in one of their slots is no sign of a misspelling.
    pub(super) fn welcome(&mut self, rel: RelId, met_before: usize) {
        if self.unknown_names.len() > met_before && self.compiler.program.flags(rel).local {
            self.unknown_names.truncate(met_before);
        }
    }

    pub(super) fn name(&mut self, name: &str, span: Span) -> Val {
        let mention = self.mention();
        let val = self.compiler.words.name(name, mention);
        if mention == Mention::Asked
            && !self.compiler.words.is_stated(val)
            && !self.compiler.store.coreference.is_unknown(val)
        {
            self.meet(UnknownName::Frame(val), span);
        }
        val
    }

    pub(super) fn slot(&mut self, name: &Name<'_>, arity: usize) -> Lowered<SlotId> {
        let mention = self.mention();
        let slot = self.compiler.slot(name, arity, mention)?;
        if mention == Mention::Asked && !self.compiler.words.is_slot_stated(slot) {
            self.meet(UnknownName::Slot(slot), name.span);
        }
        Ok(slot)
    }

    pub(super) fn relation(&mut self, literal: &Literal<'_>) -> Lowered<RelId> {
        Ok(self.slot(&literal.slot, literal.args.len())?.signed(literal.sign))
    }

    pub(super) fn find(&self, name: &str) -> Option<Var> {
        self.scope.iter().find(|(bound, _)| *bound == name).map(|&(_, var)| var)
    }

    pub(super) fn fresh(&mut self, name: Option<&'s str>, span: Span) -> Lowered<Var> {
        if self.variables.len() == MAX_VARIABLES {
            let remark = Remark::new(format!("this statement has more than {MAX_VARIABLES} variables and sums"));
            return Err(remark.at(span, "one too many").help("split it into several statements").error(Code::Limit));
        }
        let var = Var::at(self.variables.len());
        self.variables.push(name);
        self.scope.extend(name.map(|name| (name, var)));
        Ok(var)
    }

    /// The variable of an `every` stands for one thing at a time.
    fn is_ground(&self, term: &Term<'_>) -> bool {
        matches!(&term.kind, TermKind::Variable(name) if self.find(name).is_some_and(|var| self.arbitrary.contains(&var)))
            || advice::is_ground(term)
    }

    pub(super) fn is_unbound(&self, term: &Term<'_>) -> bool {
        matches!(&term.kind, TermKind::Variable(name) if self.find(name).is_none())
            || matches!(term.kind, TermKind::Any)
    }

    /// A term all of whose variables must be bound.
    pub(super) fn expr(&mut self, term: &'s Term<'s>, need: Need<'s>) -> Lowered<Expr> {
        Ok(match &term.kind {
            TermKind::Name(name) => Expr::Arg(Arg::Const(self.name(name, term.span))),
            TermKind::Number(number) => Expr::Arg(Arg::Const(self.compiler.words.number(*number))),
            TermKind::Variable(name) if let Some(var) = self.find(name) => Expr::Arg(Arg::Var(var)),
            TermKind::Variable(_) | TermKind::Any => {
                return Err(advice::unbound(self, term, need));
            }
            TermKind::Compound(parts) => Expr::Arg(self.build(parts, need)?),
            TermKind::Negate(inner) => Expr::Negate(Box::new(self.expr(inner, need)?)),
            TermKind::Call(function, args) => {
                Expr::Call(*function, args.iter().map(|arg| self.expr(arg, need)).collect::<Result<_, _>>()?)
            }
            TermKind::Binary(operator, sides) => {
                Expr::Binary(*operator, Box::new([self.expr(&sides[0], need)?, self.expr(&sides[1], need)?]))
            }
            TermKind::Aggregate(_) | TermKind::Of(_) if matches!(self.context, Context::Fact) => {
                return Err(advice::not_a_plain_fact(term));
            }
            TermKind::Aggregate(aggregate) if matches!(self.context, Context::Rule(_)) => {
                Expr::Arg(Arg::Var(self.standing_aggregate(aggregate, term.span)?))
            }
            TermKind::Aggregate(aggregate) => Expr::Arg(Arg::Var(self.aggregate(aggregate, term.span)?)),
            TermKind::Of(of) => {
                let (name, frame) = &**of;
                let rel = self.slot(name, 2)?.positive();
                let frame = self.bound_arg(frame, if let Need::Frame(_) = need { need } else { Need::Owner })?;
                let value = self.fresh(None, term.span)?;
                self.computed.push(value);
                let atom = Atom { rel, args: [frame, Arg::Var(value)].into_iter().collect() };
                self.moves.push(Move::Ask { atom, known: false, ground: false });
                Expr::Arg(Arg::Var(value))
            }
        })
    }

    pub(super) fn aggregate(&mut self, aggregate: &'s ast::Aggregate<'s>, span: Span) -> Lowered<Var> {
        let var = self.fresh(None, span)?;
        let (outer_moves, outer_scope) = (std::mem::take(&mut self.moves), self.scope.len());
        aggregate.path.iter().try_for_each(|step| self.step(step, false))?;
        let over =
            aggregate.over.iter().map(|name| self.find(&name.text).ok_or_else(|| advice::not_in_aggregate(name)));
        let over = over.collect::<Lowered<_>>()?;
        let moves = std::mem::replace(&mut self.moves, outer_moves);
        self.scope.truncate(outer_scope);
        self.moves.push(Move::Fold { var, fold: aggregate.fold, over, moves });
        Ok(var)
    }

    /// The same, with a sum worked out by a step of its own.
    pub(super) fn bound_arg(&mut self, term: &'s Term<'s>, need: Need<'s>) -> Lowered<Arg> {
        match self.expr(term, need)? {
            Expr::Arg(arg) => Ok(arg),
            expr => {
                let var = self.fresh(None, term.span)?;
                self.computed.push(var);
                self.moves.push(Move::Assign { var, expr });
                Ok(Arg::Var(var))
            }
        }
    }

    /// Binds a variable that is met for the first time.
    pub(super) fn open_arg(&mut self, term: &'s Term<'s>) -> Lowered<Arg> {
        let name = if let TermKind::Variable(name) = &term.kind { Some(name.as_ref()) } else { None };
        name.and_then(|name| self.find(name)).map_or_else(|| self.fresh(name, term.span), Ok).map(Arg::Var)
    }

    pub(super) fn finish(&mut self, literal: &Literal<'_>, rel: RelId, mut args: SmallVec<[Arg; 3]>) -> Lowered<Atom> {
        if args.is_empty() {
            args.push(Arg::Const(Val::SHARED));
        }
        // A question may name an outsider, and is answered `no`.
        if self.purpose != Purpose::Ask {
            self.compiler.schema().check_members(literal, rel, |place| args[place].as_const())?;
        }
        Ok(Atom { rel, args })
    }

    pub(super) fn conclusion(&mut self, literal: &'s Literal<'s>) -> Lowered<Atom> {
        let rel = self.relation(literal)?;
        let args = literal.args.iter().map(|term| self.bound_arg(term, Need::Conclusion)).collect::<Lowered<_>>()?;
        self.finish(literal, rel, args)
    }

    pub(super) fn step(&mut self, step: &'s ast::Step<'s>, tells: bool) -> Lowered<()> {
        match step {
            ast::Step::Literal(literal) => self.literal(literal, false, tells),
            ast::Step::Known(literal) => self.literal(literal, true, tells),
            ast::Step::Compare(comparison) => self.comparison(comparison),
            ast::Step::Unless(literal) => self.unless(literal),
            ast::Step::Every(every) if matches!(self.context, Context::Path(_)) => self.every(every),
            ast::Step::Every(every) => Err(advice::every_out_of_place(every.span)),
            ast::Step::Describe(description) if tells => self.told_description(description),
            ast::Step::Describe(description) => Err(advice::description_out_of_place(description)),
        }
    }

    pub(super) fn literal(&mut self, literal: &'s Literal<'s>, known: bool, tells: bool) -> Lowered<()> {
        let rel = self.relation(literal)?;
        let (outer, unknown_names) = (self.scope.len(), self.unknown_names.len());
        // Sums first: they bind nothing, and variables are numbered in the order that they are bound.
        let mut bound = SmallVec::<[Option<Arg>; 4]>::new();
        for (place, term) in literal.args.iter().enumerate() {
            bound.push(match place {
                0 => Some(self.bound_arg(term, Need::Frame(literal))?),
                _ if self.is_unbound(term) || self.is_pattern(term) => None,
                _ => Some(self.bound_arg(term, Need::Sum)?),
            });
        }
        let args = literal.args.iter().zip(&bound).map(|(term, arg)| arg.map_or_else(|| self.open_arg(term), Ok));
        let args = args.collect::<Lowered<_>>()?;
        let atom = self.finish(literal, rel, args)?;
        let patterns: SmallVec<[_; 2]> = (0..bound.len())
            .filter(|&at| bound[at].is_none() && matches!(literal.args[at].kind, TermKind::Compound(_)))
            .map(|at| (&literal.args[at], atom.args[at]))
            .collect();
        self.welcome(rel, unknown_names);
        self.moves.push(if tells && !known && bound.iter().all(Option::is_some) {
            Move::Tell(atom)
        } else {
            Move::Ask { atom, known, ground: literal.args.iter().all(|term| self.is_ground(term)) }
        });
        if !patterns.is_empty() {
            patterns.into_iter().try_for_each(|(term, whole)| self.take_apart(term, whole))?;
            let leaves = || literal.args.iter().flat_map(Term::leaves);
            self.scope[outer..].sort_by_key(|(name, _)| {
                leaves().position(|it| matches!(&it.kind, TermKind::Variable(its) if its == name))
            });
        }
        Ok(())
    }

    pub(super) fn comparison(&mut self, comparison: &'s ast::Comparison<'s>) -> Lowered<()> {
        let (left, right) = (&comparison.left, &comparison.right);
        for (target, source) in [(left, right), (right, left)] {
            if comparison.comparator == Comparator::Equal && self.is_pattern(target) && !self.is_unbound(source) {
                let whole = self.bound_arg(source, Need::Comparison)?;
                return self.take_apart(target, whole);
            }
            if let TermKind::Variable(name) = &target.kind
                && comparison.comparator == Comparator::Equal
                && self.is_unbound(target)
                && !self.is_unbound(source)
            {
                // The target appears before any variable of an aggregate, but is bound after them.
                match (self.expr(source, Need::Comparison)?, &source.kind) {
                    (Expr::Arg(Arg::Var(var)), TermKind::Aggregate(_)) => {
                        self.variables[var.index()] = Some(name);
                        self.scope.push((name, var));
                    }
                    (expr, _) => {
                        let var = self.fresh(Some(name), target.span)?;
                        self.moves.push(Move::Assign { var, expr });
                    }
                }
                return Ok(());
            }
        }
        let sides = [self.expr(left, Need::Comparison)?, self.expr(right, Need::Comparison)?];
        self.moves.push(Move::Compare(Comparison { comparator: comparison.comparator, sides }));
        Ok(())
    }
}
