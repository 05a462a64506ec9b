//! Reads a path or a rule against the knowledge base: checks that it is an access path (Crawford & Kuipers,
//! section 3.2.2), and turns its names into frames and its variables into numbers.

mod advice;
mod constraints;
mod descriptions;
mod every;
mod formulas;
mod local;
mod provisos;
mod rules;
mod steps;
mod sums;
mod terms;

use smallvec::SmallVec;

use self::advice::{Context, Need};
pub use self::formulas::Query;
use super::rule::Move;
use super::{Arg, Engine, Expr, Path, Rule, Var};
use crate::store::{Label, MAX_ARITY, Mention, RelId, SlotId, Tuple, Val};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{self, Literal, Name, Span, Term, TermKind};
use crate::syntax::substitute;

/// The most variables in one statement, counting each `_` and each sum in an argument.
const MAX_VARIABLES: usize = 1000;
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
pub enum UnknownName {
    Slot(SlotId),
    Frame(Val),
}

pub type UnknownNames = Vec<(UnknownName, Span)>;

struct Lowerer<'e, 's> {
    engine: &'e mut Engine,
    purpose: Purpose,
    context: Context<'s>,
    /// The variables that are bound, in order of first appearance.
    scope: SmallVec<[(&'s str, Var); 8]>,
    variables: SmallVec<[Option<&'s str>; 8]>,
    /// The variables that stand for a sum or an `of`, and those of the `every` steps around.
    computed: Vec<Var>,
    arbitrary: Vec<Var>,
    /// The hidden rules that what is being read needs.
    helpers: Vec<Rule>,
    moves: Vec<Move>,
    unknown_names: UnknownNames,
}

fn is_constant(term: &Term<'_>) -> bool {
    matches!(term.kind, TermKind::Name(_) | TermKind::Number(_))
}

/// A constant, or a compound term of constants.
fn is_of_constants(term: &Term<'_>) -> bool {
    term.leaves().all(is_constant)
}

/// The variables of a text, each once, in order of first appearance.
fn variables_in(text: &str) -> Vec<String> {
    let met = std::cell::RefCell::new(Vec::<String>::new());
    substitute(text, |name| {
        if !met.borrow().iter().any(|it| it == name) {
            met.borrow_mut().push(name.into());
        }
        None
    });
    met.into_inner()
}

/// The text with its variables numbered, so that renaming them gives the same text.
pub fn canonical(text: &str) -> String {
    let names = variables_in(text);
    substitute(text, |name| names.iter().position(|it| it == name).map(|at| format!("?v{at}")))
}

impl Engine {
    fn lowerer<'e, 's>(&'e mut self, purpose: Purpose, context: Context<'s>) -> Lowerer<'e, 's> {
        let (scope, variables, computed, arbitrary, helpers, moves, unknown_names) = Default::default();
        Lowerer { engine: self, purpose, context, scope, variables, computed, arbitrary, helpers, moves, unknown_names }
    }

    pub fn lower_path(&mut self, path: &[ast::Step<'_>], purpose: Purpose) -> Lowered<(Path, UnknownNames)> {
        let mut lowerer = self.lowerer(purpose, Context::Path(path));
        for step in path {
            lowerer.step(step, purpose == Purpose::Tell)?;
        }
        let reported = lowerer.scope.iter().filter(|_| purpose == Purpose::Ask).map(|&(name, var)| (name.into(), var));
        Ok((
            Path {
                reported: reported.collect(),
                width: lowerer.variables.len(),
                moves: lowerer.moves,
                helpers: lowerer.helpers,
            },
            lowerer.unknown_names,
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

    /// `None` if it cannot have this arity.
    pub fn plain_slot(&mut self, name: &str, arity: usize) -> Option<SlotId> {
        self.slot(&Name { text: name.into(), span: Span::default() }, arity, Mention::Stated).ok()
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
        self.check_places(rel, constant, |place| literal.args[place].clone())
    }

    /// The same for a fact that no statement spells out. The error has no span.
    #[inline]
    pub fn check_tuple(&self, rel: RelId, tuple: &[Val]) -> Lowered<()> {
        let term = |place: usize| {
            let kind = match self.words.label(tuple[place]) {
                Label::Name(name) => TermKind::Name(name.into()),
                Label::Number(number) => TermKind::Number(number),
                term @ Label::Term(_) => TermKind::Name(term.to_string().into()),
            };
            Term { kind, span: Span::default() }
        };
        self.check_places(rel, |place| Some(tuple[place]), term).map_err(|mut error| {
            (error.remark.span, error.remark.label) = Default::default();
            error
        })
    }

    #[inline]
    fn check_places<'t>(
        &self,
        rel: RelId,
        constant: impl Fn(usize) -> Option<Val>,
        term: impl Fn(usize) -> Term<'t>,
    ) -> Lowered<()> {
        let store = &self.world.store;
        if store.catalogue.closed_sets.is_empty() {
            return Ok(());
        }
        let check = |place: usize, set: Val| match (constant(place), store.catalogue.closed_sets.get(&set)) {
            (Some(val), Some(closed))
                if val != Val::SHARED && !closed.lists(val) && !store.coreference.is_unknown(val) =>
            {
                Err(advice::not_a_member(self, &term(place), set, closed))
            }
            _ => Ok(()),
        };
        match rel {
            RelId::ISA => return constant(1).map_or(Ok(()), |set| check(0, set)),
            RelId::MEMBER => return constant(0).map_or(Ok(()), |set| check(1, set)),
            _ => {}
        }
        for its in self.world.built_ins.profile(rel.slot()).iter().flat_map(|profile| &profile.kin) {
            for (place, (set, _)) in its.closed.iter().enumerate().filter_map(|(at, set)| Some((at, set.as_ref()?))) {
                check(if its.flipped { 1 - place } else { place }, *set)?;
            }
        }
        Ok(())
    }

    /// A literal without variables, as its relation and the sums of its arguments.
    pub fn lower_fact(&mut self, literal: &Literal<'_>, purpose: Purpose) -> Lowered<(RelId, Vec<Expr>, UnknownNames)> {
        let mut lowerer = self.lowerer(purpose, Context::Fact);
        let rel = lowerer.relation(literal)?;
        let mut args: Vec<_> =
            literal.args.iter().map(|term| lowerer.expr(term, Need::Fact)).collect::<Lowered<_>>()?;
        if purpose != Purpose::Ask {
            lowerer.engine.check_members(literal, rel, |place| args[place].as_const())?;
        }
        lowerer.welcome(rel, 0);
        if args.is_empty() {
            args.push(Expr::Arg(Arg::Const(Val::SHARED)));
        }
        Ok((rel, args, lowerer.unknown_names))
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
