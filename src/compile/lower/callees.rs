//! Finds the function that a call names. The parser has checked the calls of built-in ones, but
//! does not know what a program has defined.

use crate::compile::schema::Lowered;
use crate::store::{Callee, Functions};
use crate::syntax::ast::{Called, Span, Test};
use crate::syntax::{Code, Diagnostic, Function, Remark, nearest, test_as_a_value, wrong_arity};

/// Resolves a call at `span`, with this many arguments, that stands for a value.
pub(super) fn of_value(
    functions: &Functions,
    called: &Called<'_>,
    count: usize,
    span: Span,
) -> Lowered<Callee> {
    resolve(functions, called, count, span, false)
}

/// Resolves a call that stands as a step or a formula.
pub(super) fn of_test(functions: &Functions, test: &Test<'_>) -> Lowered<Callee> {
    resolve(functions, &test.function, test.args.len(), test.span, true)
}

fn resolve(
    functions: &Functions,
    called: &Called<'_>,
    count: usize,
    span: Span,
    wants_test: bool,
) -> Lowered<Callee> {
    let name = match called {
        Called::BuiltIn(function) => return Ok(Callee::BuiltIn(*function)),
        Called::Named(name) => name,
    };
    let (callee, found) = (functions.find(&name.text))
        .ok_or_else(|| unknown_function(functions, &name.text, name.span))?;
    let remark = match (found.is_test, wants_test) {
        _ if count != found.arity => {
            wrong_arity(called, &found.usage(), &(found.arity..=found.arity), count, span)
        }
        (true, false) => test_as_a_value(called, &found.usage(), name.span),
        (false, true) => Remark::new(format!("`{called}` gives a value, and is not a test"))
            .at(name.span, "")
            .help(format!("compare the value, or bind it: `?v = {}`", found.usage())),
        _ => return Ok(callee),
    };
    Err(remark.error(Code::Syntax))
}

/// Returns the error for an `@word` that is neither built in nor defined.
pub fn unknown_function(functions: &Functions, word: &str, span: Span) -> Diagnostic {
    let built_in = Function::all().map(|it| -> &str { it.name() });
    let near = nearest(word, built_in.chain(functions.all().map(|it| &*it.name)));
    let usage = near.and_then(|near| {
        (Function::named(near).map(Function::usage))
            .or_else(|| Some(functions.find(near)?.1.usage()))
    });
    let help = match word {
        "today" | "now" => Some("a function is pure: tell the date as a fact".into()),
        _ => usage.map(|usage| format!("did you mean `{usage}`?")),
    };
    let remark = Remark::new(format!("there is no function `@{word}`")).at(span, "");
    Remark { help: help.into_iter().collect(), ..remark }
        .help("`help functions.` lists the built-in ones")
        .help(format!("if `@{word}` is a program's own, that program has to define it first"))
        .error(Code::Syntax)
}
