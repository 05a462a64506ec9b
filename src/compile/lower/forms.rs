//! The lowering of a query form: the literal and comparisons for which a query-tree is built.

use super::context::{Context, Need, Purpose};
use super::lowerer::Lowerer;
use super::syntax_tree::is_constant_term;
use super::unknown_names::UnknownNames;
use crate::compile::compiler::Compiler;
use crate::compile::guide::QueryForm;
use crate::compile::rule::Atom;
use crate::compile::schema::Lowered;
use crate::syntax::ast::{Step, TermKind};
use crate::syntax::{Code, Remark};

/// Lowers one literal followed by comparisons. It need not be an access path, since it is analysed
/// and not run.
pub fn lower_form(
    compiler: &mut Compiler<'_>,
    steps: &[Step<'_>],
) -> Lowered<(QueryForm, UnknownNames)> {
    let refuse = |step: &Step<'_>| {
        let remark =
            Remark::new("a query-tree is made for one literal, which comparisons may follow");
        let help = "for a longer question, write a rule that has it as its path";
        remark.at(step.span(), "").help(help).error(Code::Unsupported)
    };
    let Step::Literal(literal) = &steps[0] else { return Err(refuse(&steps[0])) };
    let mut lowerer = Lowerer::new(compiler, Purpose::Ask, Context::Fact);
    let rel = lowerer.relation(literal)?;
    let args = literal.args.iter().map(|term| match term.kind {
        TermKind::Variable(_) | TermKind::Any => lowerer.open_arg(term),
        _ if is_constant_term(term) => lowerer.bound_arg(term, Need::Fact),
        _ => {
            let remark =
                Remark::new("an argument here is a name, a number or a variable").at(term.span, "");
            Err(remark
                .help("put a variable in its place, and compare it afterwards")
                .error(Code::Unsupported))
        }
    });
    let args = args.collect::<Lowered<_>>()?;
    let atom: Atom = lowerer.checked_atom(literal, rel, args)?;
    let comparisons = steps[1..].iter().map(|step| match step {
        Step::Compare(comparison) => lowerer.plain_comparison(comparison),
        Step::Test(test) => lowerer.plain_test(test),
        other => Err(refuse(other)),
    });
    let comparisons = comparisons.collect::<Lowered<_>>()?;
    Ok((QueryForm { atom, comparisons, width: lowerer.variables.len() }, lowerer.unknown_names))
}
