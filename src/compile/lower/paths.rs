//! The entry points for the path of a question or a `tell`, and for a single fact.

use super::context::{Context, Need, Purpose};
use super::lowerer::Lowerer;
use super::syntax_tree::is_constant;
use super::unknown_names::UnknownNames;
use crate::compile::compiler::Compiler;
use crate::compile::path::Path;
use crate::compile::rule::{Arg, Expr};
use crate::compile::schema::Lowered;
use crate::store::{Mention, RelId, Tuple, Val};
use crate::syntax::ast::{self, Literal, TermKind};

/// Lowers the path of a question or a `tell`.
pub fn lower_path(
    compiler: &mut Compiler<'_>,
    path: &[ast::Step<'_>],
    purpose: Purpose,
) -> Lowered<(Path, UnknownNames)> {
    let mut lowerer = Lowerer::new(compiler, purpose, Context::Path(path));
    for step in path {
        lowerer.step(step, purpose == Purpose::Tell)?;
    }
    let named = lowerer.scope.iter().map(|&(name, var)| (name.into(), var));
    let reported = if purpose == Purpose::Ask { named.collect() } else { Vec::new() };
    let path = Path {
        moves: lowerer.moves,
        width: lowerer.variables.len(),
        reported,
        helpers: lowerer.helpers,
    };
    Ok((path, lowerer.unknown_names))
}

/// Lowers a `tell` of one literal of names and numbers, or returns `None` for any other path. Most
/// statements are of this kind, and need no `Lowerer`.
#[inline]
pub fn lower_plain_fact(
    compiler: &mut Compiler<'_>,
    path: &[ast::Step<'_>],
) -> Option<Lowered<(RelId, Tuple)>> {
    let [ast::Step::Literal(literal)] = path else { return None };
    if literal.args.is_empty() || !literal.args.iter().all(is_constant) {
        return None;
    }
    Some(compiler.slot(&literal.slot, literal.args.len(), Mention::Stated).and_then(|slot| {
        let rel = slot.signed(literal.sign);
        let mut tuple = Tuple::new();
        literal.args.iter().for_each(|term| tuple.push(compiler.constant(term, Mention::Stated)));
        compiler.schema().check_members(literal, rel, |place| Some(tuple[place]))?;
        Ok((rel, tuple))
    }))
}

/// Lowers a literal without variables to its relation and an expression for each argument.
pub fn lower_fact(
    compiler: &mut Compiler<'_>,
    literal: &Literal<'_>,
    purpose: Purpose,
) -> Lowered<(RelId, Vec<Expr>, UnknownNames)> {
    lower_literal(compiler, literal, purpose, false)
}

/// Lowers a literal that is asked, and that has no variables but `_`. Each of those becomes the
/// free value of its place.
pub fn lower_pattern(
    compiler: &mut Compiler<'_>,
    literal: &Literal<'_>,
) -> Lowered<(RelId, Vec<Expr>, UnknownNames)> {
    lower_literal(compiler, literal, Purpose::Ask, true)
}

fn lower_literal(
    compiler: &mut Compiler<'_>,
    literal: &Literal<'_>,
    purpose: Purpose,
    takes_any: bool,
) -> Lowered<(RelId, Vec<Expr>, UnknownNames)> {
    let mut lowerer = Lowerer::new(compiler, purpose, Context::Fact);
    let rel = lowerer.relation(literal)?;
    let args = literal.args.iter().enumerate().map(|(place, term)| match term.kind {
        TermKind::Any if takes_any => Ok(Expr::Arg(Arg::Const(Val::free(place)))),
        _ => lowerer.expr(term, Need::Fact),
    });
    let mut args = args.collect::<Lowered<Vec<_>>>()?;
    if purpose != Purpose::Ask {
        lowerer.compiler.schema().check_members(literal, rel, |place| args[place].as_const())?;
    }
    lowerer.excuse_unknown_names(rel, 0);
    if args.is_empty() {
        args.push(Expr::Arg(Arg::Const(Val::SHARED)));
    }
    Ok((rel, args, lowerer.unknown_names))
}
