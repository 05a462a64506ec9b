//! Evaluates the kinds of argument that several commands take.

use std::path::Path;

use crate::compile::{self, Expr, Purpose};
use crate::engine::{Engine, SignedTuple};
use crate::formats::picture::Format;
use crate::session::assumptions::Assumptions;
use crate::session::context::Context;
use crate::session::failure::Failure;
use crate::session::warnings::warn_of_typos;
use crate::store::Tuple;
use crate::syntax::ast::{Literal, Name};
use crate::syntax::{Code, Diagnostic, Remark};

/// Evaluates a literal without variables, and warns of the names in it that are unknown.
pub fn ground(
    engine: &mut Engine,
    assumptions: &Assumptions,
    literal: &Literal<'_>,
    purpose: Purpose,
    ctx: &mut Context<'_>,
) -> Result<SignedTuple, Failure> {
    let (rel, args, unknown_names) = compile::lower_fact(&mut engine.compiler(), literal, purpose)?;
    warn_of_typos(engine, assumptions, &unknown_names, purpose == Purpose::Ask, ctx);
    Ok((rel, evaluate(engine, literal, &args)?))
}

/// Evaluates a literal whose only variables are `_`. The result is a goal, in which those are free.
pub fn pattern(
    engine: &mut Engine,
    assumptions: &Assumptions,
    literal: &Literal<'_>,
    ctx: &mut Context<'_>,
) -> Result<SignedTuple, Failure> {
    let (rel, args, unknown_names) = compile::lower_pattern(&mut engine.compiler(), literal)?;
    warn_of_typos(engine, assumptions, &unknown_names, true, ctx);
    Ok((rel, evaluate(engine, literal, &args)?))
}

fn evaluate(engine: &mut Engine, literal: &Literal<'_>, args: &[Expr]) -> Result<Tuple, Failure> {
    let mut tuple = Tuple::new();
    for expr in args {
        let val = if let Some(constant) = expr.as_const() {
            Some(constant)
        } else {
            engine.evaluate(expr, &[])?
        };
        tuple.push(val.ok_or_else(|| {
            let remark = Remark::new("a sum here has an unknown in it, or a call has no answer")
                .at(literal.span, "");
            remark.help("put a number in its place").error(Code::Arithmetic)
        })?);
    }
    Ok(tuple)
}

/// Chooses the format of a picture by the name of its file.
pub fn picture_format(file: &Name<'_>) -> Result<Format, Diagnostic> {
    Format::of(Path::new(file.text.as_ref())).ok_or_else(|| {
        let remark = Remark::new("the file's extension names no kind of picture").at(file.span, "");
        remark.help("end the name with `.svg`, or `.dot` for Graphviz").error(Code::Unsupported)
    })
}
