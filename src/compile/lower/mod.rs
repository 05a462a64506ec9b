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
pub use self::constraints::{lower_constraint, lower_form};
pub use self::formulas::{Query, lower_query, lower_sentence};
pub use self::local::lower_local;
pub use self::rules::lower_rule;
pub use self::sums::{sum_warnings, sum_warnings_of_rule};
pub use self::terms::ground_term;
use super::schema::Lowered;
use super::{Arg, Compiler, Expr, Path, Rule, Var};
use crate::compile::Move;
use crate::store::{Mention, RelId, SlotId, Tuple, Val};
use crate::syntax::ast::{self, Literal, Span, Term, TermKind};
use crate::syntax::substitute;

/// The most variables in one statement, counting each `_` and each sum in an argument.
const MAX_VARIABLES: usize = 1000;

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
    compiler: Compiler<'e>,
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

impl<'e, 's> Lowerer<'e, 's> {
    fn new(compiler: &'e mut Compiler<'_>, purpose: Purpose, context: Context<'s>) -> Self {
        let (scope, variables, computed, arbitrary, helpers, moves, unknown_names) = Default::default();
        Self {
            compiler: compiler.reborrow(),
            purpose,
            context,
            scope,
            variables,
            computed,
            arbitrary,
            helpers,
            moves,
            unknown_names,
        }
    }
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

pub fn lower_path(
    compiler: &mut Compiler<'_>,
    path: &[ast::Step<'_>],
    purpose: Purpose,
) -> Lowered<(Path, UnknownNames)> {
    let mut lowerer = Lowerer::new(compiler, purpose, Context::Path(path));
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
pub fn lower_plain_fact(compiler: &mut Compiler<'_>, path: &[ast::Step<'_>]) -> Option<Lowered<(RelId, Tuple)>> {
    let [ast::Step::Literal(literal)] = path else { return None };
    if literal.args.is_empty() || !literal.args.iter().all(is_constant) {
        return None;
    }
    Some(compiler.slot(&literal.slot, literal.args.len(), Mention::Stated).and_then(|slot| {
        let (rel, mut tuple) = (slot.signed(literal.sign), Tuple::new());
        literal.args.iter().for_each(|term| tuple.push(compiler.constant(term, Mention::Stated)));
        compiler.schema().check_members(literal, rel, |place| Some(tuple[place]))?;
        Ok((rel, tuple))
    }))
}

/// A literal without variables, as its relation and the sums of its arguments.
pub fn lower_fact(
    compiler: &mut Compiler<'_>,
    literal: &Literal<'_>,
    purpose: Purpose,
) -> Lowered<(RelId, Vec<Expr>, UnknownNames)> {
    let mut lowerer = Lowerer::new(compiler, purpose, Context::Fact);
    let rel = lowerer.relation(literal)?;
    let mut args: Vec<_> = literal.args.iter().map(|term| lowerer.expr(term, Need::Fact)).collect::<Lowered<_>>()?;
    if purpose != Purpose::Ask {
        lowerer.compiler.schema().check_members(literal, rel, |place| args[place].as_const())?;
    }
    lowerer.welcome(rel, 0);
    if args.is_empty() {
        args.push(Expr::Arg(Arg::Const(Val::SHARED)));
    }
    Ok((rel, args, lowerer.unknown_names))
}
