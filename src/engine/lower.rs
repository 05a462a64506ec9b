//! Reads a path or a rule against the knowledge base: checks that it is an access path (Crawford & Kuipers,
//! section 3.2.2), and turns its names into frames and its variables into numbers.

use smallvec::SmallVec;

use super::advice::{self, Context, Need};
use super::rule::{Move, Variable};
use super::{Arg, Atom, Comparison, Engine, Expr, Kind, Path, Rule, Step, Var};
use crate::store::{MAX_ARITY, Mention, RelId, SlotId, Tuple, Val};
use crate::syntax::ast::{self, Comparator, Literal, Name, RuleKind, Span, Term, TermKind};
use crate::syntax::{Code, Diagnostic, Remark};

/// The most variables in one statement, counting each `_` and each sum in an argument.
const MAX_VARIABLES: usize = 1000;
/// The most steps in one rule. The evaluator's stack grows with this, and its plans with the square.
const MAX_STEPS: usize = 100;

type Lowered<T> = Result<T, Diagnostic>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Ask,
    Tell,
    /// A literal that is told only inside a world of its own.
    Suppose,
}

/// A word in a question that no other statement has used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stranger {
    Slot(SlotId),
    Frame(Val),
}

pub type Strangers = Vec<(Stranger, Span)>;

struct Lowerer<'e, 's> {
    engine: &'e mut Engine,
    purpose: Purpose,
    context: Context<'s>,
    /// The variables that are bound, in order of first appearance.
    scope: SmallVec<[(&'s str, Var); 8]>,
    variables: SmallVec<[Option<&'s str>; 8]>,
    sums: Vec<Var>,
    moves: Vec<Move>,
    strangers: Strangers,
}

fn is_constant(term: &Term<'_>) -> bool {
    matches!(term.kind, TermKind::Name(_) | TermKind::Number(_))
}

impl Engine {
    fn lowerer<'e, 's>(&'e mut self, purpose: Purpose, context: Context<'s>) -> Lowerer<'e, 's> {
        let (scope, variables, sums, moves, strangers) = Default::default();
        Lowerer { engine: self, purpose, context, scope, variables, sums, moves, strangers }
    }

    pub fn lower_path(&mut self, path: &[ast::Step<'_>], purpose: Purpose) -> Lowered<(Path, Strangers)> {
        let mut lowerer = self.lowerer(purpose, Context::Path(path));
        for step in path {
            lowerer.step(step, purpose == Purpose::Tell)?;
        }
        let reported = lowerer.scope.iter().filter(|_| purpose == Purpose::Ask).map(|&(name, var)| (name.into(), var));
        Ok((
            Path { reported: reported.collect(), width: lowerer.variables.len(), moves: lowerer.moves },
            lowerer.strangers,
        ))
    }

    /// Most statements are one fact of names and numbers, which needs none of the machinery of a path.
    #[inline]
    pub fn lower_plain_fact(&mut self, path: &[ast::Step<'_>]) -> Option<Lowered<(RelId, Tuple)>> {
        let [ast::Step::Literal(literal)] = path else { return None };
        if literal.args.is_empty() || !literal.args.iter().all(is_constant) {
            return None;
        }
        Some(self.slot(&literal.slot, literal.args.len(), Mention::Stated).and_then(|slot| {
            let (rel, mut tuple) = (slot.signed(literal.sign), Tuple::new());
            literal.args.iter().for_each(|term| tuple.push(self.constant(term, Mention::Stated)));
            self.check_members(literal, rel, |place| Some(tuple[place]))?;
            Ok((rel, tuple))
        }))
    }

    /// The term is a name or a number.
    #[inline]
    pub fn constant(&mut self, term: &Term<'_>, mention: Mention) -> Val {
        match &term.kind {
            TermKind::Number(number) => self.words.number(*number),
            TermKind::Name(name) => self.words.name(name, mention),
            _ => unreachable!("only names and numbers are constants"),
        }
    }

    /// Refuses a constant outside the closed set of its place.
    fn check_members(&self, literal: &Literal<'_>, rel: RelId, constant: impl Fn(usize) -> Option<Val>) -> Lowered<()> {
        let store = &self.world.store;
        if store.catalogue.closed_sets.is_empty() {
            return Ok(());
        }
        let check = |place: usize, set: Val| match (constant(place), store.catalogue.closed_sets.get(&set)) {
            (Some(val), Some(closed)) if !closed.lists(val) && !store.coreference.is_unknown(val) => {
                Err(advice::not_a_member(self, &literal.args[place], set, closed))
            }
            _ => Ok(()),
        };
        match rel {
            RelId::ISA => return constant(1).map_or(Ok(()), |set| check(0, set)),
            RelId::MEMBER => return constant(0).map_or(Ok(()), |set| check(1, set)),
            _ => {}
        }
        for its in self.world.laws.profile(rel.slot()).iter().flat_map(|profile| &profile.kin) {
            for (place, (set, _)) in its.closed.iter().enumerate().filter_map(|(at, set)| Some((at, set.as_ref()?))) {
                check(if its.flipped { 1 - place } else { place }, *set)?;
            }
        }
        Ok(())
    }

    /// A literal without variables, as its relation and the sums of its arguments.
    pub fn lower_fact(&mut self, literal: &Literal<'_>, purpose: Purpose) -> Lowered<(RelId, Vec<Expr>, Strangers)> {
        let mut lowerer = self.lowerer(purpose, Context::Fact);
        let rel = lowerer.relation(literal)?;
        let mut args: Vec<_> =
            literal.args.iter().map(|term| lowerer.expr(term, Need::Fact)).collect::<Lowered<_>>()?;
        if purpose != Purpose::Ask {
            lowerer.engine.check_members(literal, rel, |place| args[place].as_const())?;
        }
        if args.is_empty() {
            args.push(Expr::Arg(Arg::Const(Val::SHARED)));
        }
        Ok((rel, args, lowerer.strangers))
    }

    pub fn lower_rule(&mut self, rule: &ast::Rule<'_>) -> Lowered<Rule> {
        if rule.path.len() > MAX_STEPS {
            let remark = Remark::new(format!("this rule has more than {MAX_STEPS} steps"));
            return Err(remark.help("split it in two, with a slot for what the first half finds").error(Code::Limit));
        }
        let mut lowerer = self.lowerer(Purpose::Tell, Context::Rule(rule));
        let set = rule.set.as_ref().map(|set| lowerer.name(&set.text, set.span));
        let (kind, frame, conclusions) = match &rule.kind {
            RuleKind::IfNeeded => (Kind::IfNeeded, lowerer.needed_key(&rule.key)?, std::slice::from_ref(&rule.key)),
            RuleKind::IfAdded(conclusions) => (Kind::IfAdded, Some(lowerer.added_key(&rule.key)?), &conclusions[..]),
        };
        if let Some(set) = set {
            let frame =
                frame.filter(|_| !rule.key.args.is_empty()).ok_or_else(|| advice::no_frame_for_set(&rule.key))?;
            let atom = Atom { rel: RelId::ISA, args: [frame, Arg::Const(set)].into_iter().collect() };
            lowerer.moves.insert(usize::from(kind == Kind::IfAdded), Move::Ask { atom, known: true, ground: false });
        }
        rule.path.iter().try_for_each(|step| lowerer.step(step, false))?;
        let conclusions = conclusions.iter().map(|literal| lowerer.conclusion(literal)).collect::<Lowered<_>>()?;
        let variable = |(at, name): (usize, &Option<&str>)| match name {
            Some(name) => Variable::Named((*name).into()),
            None if lowerer.sums.contains(&Var::at(at)) => Variable::Computed,
            None => Variable::Any,
        };
        let variables = lowerer.variables.iter().enumerate().map(variable).collect();
        let steps = lowerer.moves.into_iter().map(|step| match step {
            Move::Ask { atom, known, .. } => Step::Match { atom, known },
            Move::Assign { var, expr } => Step::Assign { var, expr },
            Move::Compare(comparison) => Step::Compare(comparison),
            Move::Tell(_) | Move::Fold { .. } => unreachable!("a rule's path tells nothing, and has no aggregate"),
        });
        let label = rule.label.as_ref().map(|label| label.text.as_ref().into());
        Ok(Rule { label, text: rule.to_string().into(), kind, set, steps: steps.collect(), conclusions, variables })
    }

    /// The slot of this name, whose arity is fixed now if this is its first use.
    pub fn slot(&mut self, name: &Name<'_>, arity: usize, mention: Mention) -> Lowered<SlotId> {
        let slot = self.words.slot(&name.text, mention);
        match self.words.arity(slot) {
            Some(fixed) if fixed == arity => {}
            Some(fixed) => return Err(advice::wrong_arity(name, fixed, arity)),
            None if arity > MAX_ARITY => return Err(advice::too_wide(name, arity)),
            None => {
                self.words.fix_arity(slot, arity);
                self.world.store.facts.define(slot, arity);
            }
        }
        Ok(slot)
    }
}

impl<'s> Lowerer<'_, 's> {
    fn mention(&self) -> Mention {
        if self.purpose == Purpose::Tell { Mention::Stated } else { Mention::Asked }
    }

    fn meet(&mut self, stranger: Stranger, span: Span) {
        if self.strangers.len() < 8 && self.strangers.iter().all(|&(met, _)| met != stranger) {
            self.strangers.push((stranger, span));
        }
    }

    fn name(&mut self, name: &str, span: Span) -> Val {
        let mention = self.mention();
        let val = self.engine.words.name(name, mention);
        if mention == Mention::Asked && !self.engine.words.is_stated(val) {
            self.meet(Stranger::Frame(val), span);
        }
        val
    }

    fn relation(&mut self, literal: &Literal<'_>) -> Lowered<RelId> {
        let mention = self.mention();
        let slot = self.engine.slot(&literal.slot, literal.args.len(), mention)?;
        if mention == Mention::Asked && !self.engine.words.is_slot_stated(slot) {
            self.meet(Stranger::Slot(slot), literal.slot.span);
        }
        Ok(slot.signed(literal.sign))
    }

    fn find(&self, name: &str) -> Option<Var> {
        self.scope.iter().find(|(bound, _)| *bound == name).map(|&(_, var)| var)
    }

    fn fresh(&mut self, name: Option<&'s str>, span: Span) -> Lowered<Var> {
        if self.variables.len() == MAX_VARIABLES {
            let remark = Remark::new(format!("this statement has more than {MAX_VARIABLES} variables and sums"));
            return Err(remark.at(span, "one too many").help("split it into several statements").error(Code::Limit));
        }
        let var = Var::at(self.variables.len());
        self.variables.push(name);
        self.scope.extend(name.map(|name| (name, var)));
        Ok(var)
    }

    fn is_unbound(&self, term: &Term<'_>) -> bool {
        matches!(&term.kind, TermKind::Variable(name) if self.find(name).is_none())
            || matches!(term.kind, TermKind::Any)
    }

    /// A term all of whose variables must be bound.
    fn expr(&mut self, term: &'s Term<'s>, need: Need<'s>) -> Lowered<Expr> {
        Ok(match &term.kind {
            TermKind::Name(name) => Expr::Arg(Arg::Const(self.name(name, term.span))),
            TermKind::Number(number) => Expr::Arg(Arg::Const(self.engine.words.number(*number))),
            TermKind::Variable(name) if let Some(var) = self.find(name) => Expr::Arg(Arg::Var(var)),
            TermKind::Variable(_) | TermKind::Any => {
                return Err(advice::unbound(self.engine, self.context, term, need));
            }
            TermKind::Negate(inner) => Expr::Negate(Box::new(self.expr(inner, need)?)),
            TermKind::Abs(inner) => Expr::Abs(Box::new(self.expr(inner, need)?)),
            TermKind::Binary(operator, sides) => {
                Expr::Binary(*operator, Box::new([self.expr(&sides[0], need)?, self.expr(&sides[1], need)?]))
            }
            TermKind::Aggregate(aggregate) => Expr::Arg(Arg::Var(self.aggregate(aggregate, term.span)?)),
        })
    }

    fn aggregate(&mut self, aggregate: &'s ast::Aggregate<'s>, span: Span) -> Lowered<Var> {
        if !matches!(self.context, Context::Path(_)) {
            return Err(advice::aggregate_out_of_place(span));
        }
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
    fn bound_arg(&mut self, term: &'s Term<'s>, need: Need<'s>) -> Lowered<Arg> {
        match self.expr(term, need)? {
            Expr::Arg(arg) => Ok(arg),
            expr => {
                let var = self.fresh(None, term.span)?;
                self.sums.push(var);
                self.moves.push(Move::Assign { var, expr });
                Ok(Arg::Var(var))
            }
        }
    }

    /// Binds a variable that is met for the first time.
    fn open_arg(&mut self, term: &'s Term<'s>) -> Lowered<Arg> {
        let name = if let TermKind::Variable(name) = &term.kind { Some(name.as_ref()) } else { None };
        name.and_then(|name| self.find(name)).map_or_else(|| self.fresh(name, term.span), Ok).map(Arg::Var)
    }

    fn finish(&mut self, literal: &Literal<'_>, rel: RelId, mut args: SmallVec<[Arg; 3]>) -> Lowered<Atom> {
        if args.is_empty() {
            args.push(Arg::Const(Val::SHARED));
        }
        // A question may name an outsider, and is answered `no`.
        if self.purpose != Purpose::Ask {
            self.engine.check_members(literal, rel, |place| args[place].as_const())?;
        }
        Ok(Atom { rel, args })
    }

    fn conclusion(&mut self, literal: &'s Literal<'s>) -> Lowered<Atom> {
        let rel = self.relation(literal)?;
        let args = literal.args.iter().map(|term| self.bound_arg(term, Need::Conclusion)).collect::<Lowered<_>>()?;
        self.finish(literal, rel, args)
    }

    /// Gives the key's frame, unless that is a sum.
    fn needed_key(&mut self, key: &'s Literal<'s>) -> Lowered<Option<Arg>> {
        self.relation(key)?;
        match key.args.first() {
            Some(term @ Term { kind: TermKind::Variable(_), .. }) => self.open_arg(term).map(Some),
            Some(term @ Term { kind: TermKind::Name(_) | TermKind::Number(_), .. }) => {
                self.bound_arg(term, Need::Conclusion).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// A sum in the key is checked against the fact, once the rest of the key has bound its variables.
    fn added_key(&mut self, key: &'s Literal<'s>) -> Lowered<Arg> {
        let rel = self.relation(key)?;
        let args = key
            .args
            .iter()
            .map(|term| if is_constant(term) { self.bound_arg(term, Need::Sum) } else { self.open_arg(term) });
        let args = args.collect::<Lowered<_>>()?;
        let atom = self.finish(key, rel, args)?;
        self.moves.push(Move::Ask { atom: atom.clone(), known: true, ground: false });
        for (term, &arg) in key.args.iter().zip(&atom.args) {
            if !is_constant(term) && !matches!(term.kind, TermKind::Variable(_) | TermKind::Any) {
                let sides = [Expr::Arg(arg), self.expr(term, Need::Sum)?];
                self.moves.push(Move::Compare(Comparison { comparator: Comparator::Equal, sides }));
            }
        }
        Ok(atom.args[0])
    }

    fn step(&mut self, step: &'s ast::Step<'s>, tells: bool) -> Lowered<()> {
        let (literal, known) = match step {
            ast::Step::Compare(comparison) => return self.comparison(comparison),
            ast::Step::Literal(literal) => (literal, false),
            ast::Step::Known(literal) => (literal, true),
        };
        let rel = self.relation(literal)?;
        // Sums first: they bind nothing, and variables are numbered in the order that they are bound.
        let mut bound = SmallVec::<[Option<Arg>; 4]>::new();
        for (place, term) in literal.args.iter().enumerate() {
            bound.push(match place {
                0 => Some(self.bound_arg(term, Need::Frame(literal))?),
                _ if self.is_unbound(term) => None,
                _ => Some(self.bound_arg(term, Need::Sum)?),
            });
        }
        let args = literal.args.iter().zip(&bound).map(|(term, arg)| arg.map_or_else(|| self.open_arg(term), Ok));
        let args = args.collect::<Lowered<_>>()?;
        let atom = self.finish(literal, rel, args)?;
        self.moves.push(if tells && !known && bound.iter().all(Option::is_some) {
            Move::Tell(atom)
        } else {
            Move::Ask { atom, known, ground: literal.args.iter().all(advice::is_ground) }
        });
        Ok(())
    }

    fn comparison(&mut self, comparison: &'s ast::Comparison<'s>) -> Lowered<()> {
        let (left, right) = (&comparison.left, &comparison.right);
        for (target, source) in [(left, right), (right, left)] {
            if let TermKind::Variable(name) = &target.kind
                && comparison.comparator == Comparator::Equal
                && self.is_unbound(target)
                && !self.is_unbound(source)
            {
                // The target appears before any variable of an aggregate, but is bound after them.
                match (self.expr(source, Need::Comparison)?, &source.kind) {
                    (Expr::Arg(Arg::Var(var)), TermKind::Aggregate(_)) => self.scope.push((name, var)),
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
