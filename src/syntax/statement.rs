//! The grammar of statements: commands, facts and rules.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cut, opt, value};
use nom::sequence::{preceded, terminated};

use super::ast::{Name, Rule, RuleKind, Span, Statement, Step, TermKind};
use super::declaration::{partition, phrase, set, slot};
use super::input::{Input, Read, keyword, list, name, refuse, symbol};
use super::lexer::Kind;
use super::path::{constant, literal, path};
use super::words::{UNSUPPORTED_COMMANDS, nfc};
use super::{Code, Number, Remark};

/// A statement, up to but without its full stop.
pub(super) fn statement<'t, 'a>(input: Input<'t, 'a>) -> Read<'t, 'a, Statement<'a>> {
    let rest = input.next();
    if input.kind() != Kind::Word || rest.kind() == Kind::Open && input.touches_next() {
        return fact_or_rule(input);
    }
    match input.text() {
        "tell" => tell(rest),
        "ask" => path.map(Statement::Ask).parse(rest),
        "rule" => headed_rule(rest),
        "partition" => partition(rest),
        "set" => set(rest),
        "slot" => slot(rest),
        "phrase" => phrase(rest),
        "unknown" => list(name("a name for the unknown")).map(Statement::Unknown).parse(rest),
        "assume" => literal.map(Statement::Assume).parse(rest),
        "suppose" => (literal, opt(preceded(keyword("ask"), cut(path))))
            .map(|(literal, ask)| Statement::Suppose { literal, ask: ask.unwrap_or_default() })
            .parse(rest),
        "discharge" => Ok((rest, Statement::Discharge)),
        "why" => literal.map(Statement::Why).parse(rest),
        "load" => name("a file name in double quotes").map(Statement::Load).parse(rest),
        "use" => name("the name of a library").map(Statement::Use).parse(rest),
        "say" => name("text in double quotes").map(Statement::Say).parse(rest),
        "show" => constant("the name of a frame").map(Statement::Show).parse(rest),
        "rules" => opt(name("a slot")).map(Statement::Rules).parse(rest),
        "partitions" => Ok((rest, Statement::Partitions)),
        "queue" => Ok((rest, Statement::Queue)),
        "stats" => Ok((rest, Statement::Stats)),
        "trace" => alt((value(true, keyword("on")), value(false, keyword("off"))))
            .map(Statement::Trace)
            .parse(rest)
            .map_err(|_| rest.expected("`on` or `off`")),
        "limits" => Ok((rest, Statement::Limits)),
        "limit" => limit(rest),
        "help" => topic.map(Statement::Help).parse(rest),
        "reset" => Ok((rest, Statement::Reset)),
        "quit" | "exit" => Ok((rest, Statement::Quit)),
        word if UNSUPPORTED_COMMANDS.contains(&word) => {
            let remark = Remark::new(format!("the `{word}` command is not supported")).at(input.span(), "");
            Err(refuse(Code::Unsupported, remark.help("`help` lists the commands that work")))
        }
        _ => fact_or_rule(input),
    }
}

fn is_arrow(input: Input<'_, '_>) -> bool {
    matches!(input.kind(), Kind::IfNeeded | Kind::IfAdded)
}

fn fact_or_rule<'t, 'a>(input: Input<'t, 'a>) -> Read<'t, 'a, Statement<'a>> {
    let (input, path) = path(input)?;
    if is_arrow(input) { rule(input, None, None, path) } else { Ok((input, Statement::Tell { label: None, path })) }
}

fn tell<'t, 'a>(input: Input<'t, 'a>) -> Read<'t, 'a, Statement<'a>> {
    let (input, label) = opt(terminated(name("a label"), symbol(Kind::Colon, "`:`"))).parse(input)?;
    let (rest, path) = path(input)?;
    Ok((rest, Statement::Tell { label, path }))
}

/// What follows `rule`: `"label" for S: ...`, where either part may be left out.
fn headed_rule<'t, 'a>(start: Input<'t, 'a>) -> Read<'t, 'a, Statement<'a>> {
    let is_label = start.next().kind() != Kind::Open && (start.text() != "for" || start.next().kind() == Kind::Colon);
    let (input, label) = if is_label { opt(name("a label")).parse(start)? } else { (start, None) };
    let (input, set) = opt(preceded(keyword("for"), cut(rule_set))).parse(input)?;
    let input = match input.kind() {
        Kind::Colon => input.next(),
        _ if label.is_none() && set.is_none() => input,
        _ => return Err(input.expected("`:` before the rule")),
    };
    let (input, path) = path(input)?;
    if is_arrow(input) { rule(input, label, set, path) } else { Err(input.expected("`,`, `<-` or `->`")) }
}

fn rule_set<'t, 'a>(input: Input<'t, 'a>) -> Read<'t, 'a, Name<'a>> {
    if input.kind() == Kind::Variable {
        let remark = Remark::new("rules for a set of slots are not supported")
            .at(input.span(), "")
            .help("`rule for S:` takes the name of a set, and applies to frames in it");
        return Err(refuse(Code::Unsupported, remark));
    }
    name("the name of a set")(input)
}

fn step_span(step: &Step<'_>) -> Span {
    match step {
        Step::Literal(literal) | Step::Known(literal) => literal.span,
        Step::Compare(comparison) => comparison.span,
    }
}

/// The rest of a rule from its arrow on; `left` holds at least one step.
fn rule<'t, 'a>(
    arrow: Input<'t, 'a>,
    label: Option<Name<'a>>,
    set: Option<Name<'a>>,
    mut left: Vec<Step<'a>>,
) -> Read<'t, 'a, Statement<'a>> {
    let is_needed = arrow.kind() == Kind::IfNeeded;
    let key = match left.remove(0) {
        Step::Literal(key) => key,
        other => {
            let remark = if is_needed {
                Remark::new("an if-needed rule concludes a plain literal")
                    .help("the conclusion stands before `<-`, and comparisons and `known` after it")
            } else {
                Remark::new("an if-added rule starts with a plain literal, its key")
                    .help("put first the literal whose arrival should start the rule")
            };
            return Err(refuse(Code::Syntax, remark.at(step_span(&other), "this cannot be the key")));
        }
    };
    let input = arrow.next();
    let (rest, path, kind) = if is_needed {
        if let Some(second) = left.first() {
            let remark = Remark::new("an if-needed rule has one conclusion")
                .at(step_span(second), "a second one")
                .help("write one rule for each conclusion, or turn the arrow round: `PATH -> a(?x), b(?x)`");
            return Err(refuse(Code::Syntax, remark));
        }
        let (rest, path) = path(input)?;
        (rest, path, RuleKind::IfNeeded)
    } else if input.text() == "false" && input.next().kind() != Kind::Open {
        (input.next(), left, RuleKind::IfAdded(Vec::new()))
    } else {
        let (rest, conclusions) = list(literal)(input)?;
        (rest, left, RuleKind::IfAdded(conclusions))
    };
    Ok((rest, Statement::Rule(Box::new(Rule { label, set, key, path, kind }))))
}

fn limit<'t, 'a>(input: Input<'t, 'a>) -> Read<'t, 'a, Statement<'a>> {
    const A_BOUND: &str = "a whole number, as in `limit facts 1000`";
    let (input, name) = name("the name of a limit, as in `limit facts 1000`")(input)?;
    let (rest, bound) = constant(A_BOUND)(input)?;
    match bound.kind {
        TermKind::Number(Number::Integer(value @ 0..)) => {
            Ok((rest, Statement::Limit { name, value: value.unsigned_abs() }))
        }
        _ => Err(input.expected(A_BOUND)),
    }
}

/// Anything without a space in it, so that `help access-path` and `help <-` read.
fn topic<'t, 'a>(start: Input<'t, 'a>) -> Read<'t, 'a, Option<Name<'a>>> {
    if start.is_last() || start.kind() == Kind::Quoted {
        return opt(name("a topic")).parse(start);
    }
    let mut last = start;
    while last.touches_next() && !last.next().is_last() {
        last = last.next();
    }
    let rest = last.next();
    Ok((rest, Some(Name { text: nfc(start.text_to(rest)), span: start.span_to(rest) })))
}
