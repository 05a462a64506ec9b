//! The grammar of the constructs that introduce a variable: `every`, `some`, `the`, and the slot
//! variable of a rule.

use super::ast::{Description, Every, Name, Step, Term, TermKind};
use super::input::{Input, MAX_DEPTH, ParseResult, list, refuse, symbol, too_deep, variable};
use super::lexer::Kind;
use super::path::{constant, literal, path, path_height};
use super::{Code, Remark};

/// Whether `every`, `some` or `the` is used here as a keyword, and not by mistake as a name.
pub(super) fn starts_binder(input: Input<'_, '_>) -> bool {
    matches!(input.text(), "every" | "some" | "the")
        && matches!(
            input.next().kind(),
            Kind::Variable | Kind::Word | Kind::Quoted | Kind::Any | Kind::End
        )
}

/// Parses a variable that is introduced here. It must differ from the rule's slot variable.
pub(super) fn bound<'t, 'a: 't>(
    what: &'static str,
) -> impl Fn(Input<'t, 'a>) -> ParseResult<'t, 'a, Name<'a>> {
    move |input| {
        let (rest, name) = variable(what)(input)?;
        if input.slot_variable().is_some_and(|over| over == name.text) {
            let remark =
                Remark::new(format!("`?{}` already stands for this rule's slot", name.text));
            return Err(refuse(
                Code::Syntax,
                remark.at(name.span, "").help("give this variable another name"),
            ));
        }
        Ok((rest, name))
    }
}

/// Parses the `?r` of `?r(...)`, which must be the variable that the rule ranges over.
#[cold]
pub(super) fn slot_variable<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Name<'a>> {
    let (rest, name) = variable("a variable")(input)?;
    let remark = match input.slot_variable() {
        Some(over) if over == name.text => return Ok((rest, name)),
        Some(over) => Remark::new(format!("only `?{over}` can stand for a slot in this rule"))
            .help("a rule ranges over one set of slots: name the other slot"),
        None => Remark::new("a variable stands for a slot only in a rule over slots")
            .help(format!("name the slot, or write `rule for ?{} in SET: ...`", name.text))
            .help("`show FRAME` lists all the slots of a frame"),
    };
    Err(refuse(Code::Syntax, remark.at(name.span, "")))
}

pub(super) fn every<'t, 'a>(start: Input<'t, 'a>) -> ParseResult<'t, 'a, Step<'a>> {
    let (input, member) = bound("a variable, as in `every ?m in men (mortal(?m))`")(start.next())?;
    if input.text() != "in" {
        return Err(input.expected("`in` and a set, as in `every ?m in men (mortal(?m))`"));
    }
    let (input, set) = every_set(input.next())?;
    let (input, ()) = symbol(Kind::Open, "`(` and what should hold of every member")(input)?;
    let (input, path) = path(input)?;
    let (rest, ()) = symbol(Kind::Close, "`,` or `)`")(input)?;
    if path_height(&path) >= MAX_DEPTH {
        return Err(too_deep(start.span()));
    }
    Ok((
        rest,
        Step::Every(Box::new(Every { variable: member, set, path, span: start.span_to(rest) })),
    ))
}

fn every_set<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Term<'a>> {
    match variable("a variable")(input) {
        Ok((rest, name)) => {
            Ok((rest, Term { kind: TermKind::Variable(name.text), span: name.span }))
        }
        Err(_) => constant("a set")(input),
    }
}

pub(super) fn description<'t, 'a>(start: Input<'t, 'a>) -> ParseResult<'t, 'a, Description<'a>> {
    let unique = start.text() == "the";
    let example = if unique {
        "a variable, as in `the ?f (father(John, ?f))`"
    } else {
        "a variable, as in `some ?w (loves(John, ?w))`"
    };
    let (input, variables) = list(bound(example))(start.next())?;
    let (input, ()) = symbol(Kind::Open, "`(` and the literals that describe it")(input)?;
    let (input, literals) = list(literal)(input)?;
    let (rest, ()) = symbol(Kind::Close, "`,` or `)`")(input)?;
    Ok((rest, Description { unique, variables, literals, span: start.span_to(rest) }))
}
