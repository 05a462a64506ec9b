//! Warnings about a statement that runs, but may not say what was meant.

use super::assumptions::Assumptions;
use super::context::Context;
use crate::compile::{self, UnknownName};
use crate::engine::Engine;
use crate::store::Label;
use crate::syntax::ast::{Span, Step};
use crate::syntax::{Date, Function, Quoted, Remark, nearest};

/// Whether a name is written as a Prolog variable would be: `X`, `Y2`, `Who`.
fn looks_like_a_variable(name: &str) -> bool {
    let mut letters = name.chars();
    letters.next().is_some_and(char::is_uppercase) && letters.all(|letter| letter.is_ascii_digit())
        || ["Who", "What", "Where", "When", "Which"].contains(&name)
}

/// Warns of each doubtful sum in a path.
pub fn warn_of_sums(engine: &Engine, path: &[Step<'_>], ctx: &mut Context<'_>) {
    compile::sum_warnings(engine.schema(), path).into_iter().for_each(|warning| ctx.warn(warning));
}

/// Warns of each slot and name that appears nowhere else.
pub fn warn_of_unknown(
    engine: &Engine,
    assumptions: &Assumptions,
    names: &[(UnknownName, Span)],
    ctx: &mut Context<'_>,
) {
    warn_of_typos(engine, assumptions, names, true, ctx);
}

/// Warns of unknown names. Unless `always` is set, it warns only of those that look like mistakes.
///
/// That suits a supposition, which may well bring in new words.
pub fn warn_of_typos(
    engine: &Engine,
    assumptions: &Assumptions,
    unknown_names: &[(UnknownName, Span)],
    always: bool,
    ctx: &mut Context<'_>,
) {
    for &(unknown_name, span) in unknown_names {
        // The value of a parameter is data, and no misspelling.
        let is_parameter =
            ctx.instance.is_some() && ctx.source.text()[span.start..].starts_with('?');
        if is_parameter || assumptions.mention(unknown_name) {
            continue;
        }
        let words = &engine.words;
        let is_symbol = ctx.source.text()[span.end..].starts_with('(');
        let (kind, name, known): (_, _, Box<dyn Iterator<Item = &str>>) = match unknown_name {
            UnknownName::Slot(slot) => {
                ("slot", words.slot_name(slot), Box::new(words.stated_slot_names()))
            }
            UnknownName::Frame(frame) => {
                let Label::Name(name) = words.label(frame) else { continue };
                // A date is no misspelling, and a call without its `@` has its own warning.
                let is_call = is_symbol && Function::named(name).is_some_and(|it| !it.is_test());
                if is_call || Date::parse(name).is_some() {
                    continue;
                }
                ("name", name, Box::new(words.stated_names()))
            }
        };
        let near = nearest(name, ctx.env.spelling.limit(known));
        let remark =
            Remark::new(format!("the {kind} `{}` appears nowhere else", Quoted(name))).at(span, "");
        let function = Function::named(name).filter(|it| kind == "slot" && it.is_test());
        ctx.warn(match near {
            _ if let Some(test) = function => {
                remark.help(format!("the test is `{}`", test.usage()))
            }
            _ if kind == "slot" && name == "optional" => remark.help(
                "`optional (...)` needs a space, and must start with a step that binds a variable",
            ),
            _ if kind == "name" && words.find_slot(name).is_some() && is_symbol => {
                remark.help(format!(
                    "this is a compound term; the value of the slot is written `{} of FRAME`",
                    Quoted(name)
                ))
            }
            Some(near) => remark.help(format!("did you mean `{}`?", Quoted(near))),
            None if !always && (kind == "name" || !ctx.text().starts_with("ask")) => continue,
            None if kind == "name"
                && ctx.text().starts_with("ask")
                && looks_like_a_variable(name) =>
            {
                remark.help(format!("if you meant a variable, write `?{}`", name.to_lowercase()))
            }
            None => remark,
        });
    }
}
