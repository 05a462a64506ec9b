//! The grammar of rules and defaults.

use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::preceded;

use super::ast::{Conclusion, Name, Rule, RuleKind, Step};
use super::binders::{description, starts_binder};
use super::input::{Input, ParseResult, keyword, list, name, refuse, symbol, variable};
use super::lexer::Kind;
use super::path::{literal, path};
use super::{Code, Remark};

/// The optional parts that stand between the word `rule` and its colon.
#[derive(Default)]
pub(super) struct Head<'a> {
    label: Option<Name<'a>>,
    over: Option<Name<'a>>,
    set: Option<Name<'a>>,
}

pub(super) fn is_arrow(input: Input<'_, '_>) -> bool {
    matches!(input.kind(), Kind::IfNeeded | Kind::IfAdded)
}

/// Parses what follows the word `rule`: `"label" for S: ...`. Both the label and the set are
/// optional.
pub(super) fn headed_rule<'t, 'a>(start: Input<'t, 'a>) -> ParseResult<'t, 'a, Box<Rule<'a>>> {
    let is_label = start.next().kind() != Kind::Open
        && (start.text() != "for" || start.next().kind() == Kind::Colon);
    let (input, label) = if is_label { opt(name("a label")).parse(start)? } else { (start, None) };
    let (input, set) = opt(preceded(keyword("for"), cut(rule_set))).parse(input)?;
    let (over, set) = set.map_or((None, None), |(over, set)| (over, Some(set)));
    let input = match input.kind() {
        Kind::Colon => input.next(),
        _ if label.is_none() && set.is_none() => input,
        _ => return Err(input.expected("`:` before the rule")),
    };
    let (input, path) = path(input)?;
    if is_arrow(input) {
        rule(input, Head { label, over, set }, path)
    } else {
        Err(input.expected("`,`, `<-` or `->`"))
    }
}

/// Parses what follows `for`, which is either `S` or `?r in S`.
fn rule_set<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, (Option<Name<'a>>, Name<'a>)> {
    let (mut input, over) = opt(variable("a variable")).parse(input)?;
    if over.is_some() {
        if input.text() != "in" {
            return Err(
                input.expected("`in` and a set of slots, as in `rule for ?r in orders: ...`")
            );
        }
        input = input.next();
    }
    name("the name of a set").map(|set| (over.clone(), set)).parse(input)
}

/// Parses what follows the word `default`: either `S: ...` or `"label" for S: ...`.
pub(super) fn default<'t, 'a>(start: Input<'t, 'a>) -> ParseResult<'t, 'a, Box<Rule<'a>>> {
    const A_SET: &str = "a set, as in `default birds: flies(?x)`";
    let (input, first) = name(A_SET)(start)?;
    let (input, label, set) = match (start.text(), input.text()) {
        (_, "(") => return Err(start.expected(A_SET)),
        (_, "for") => name(A_SET)(input.next()).map(|(rest, set)| (rest, Some(first), set))?,
        ("for", _) if input.kind() != Kind::Colon => {
            name(A_SET)(input).map(|(rest, set)| (rest, None, set))?
        }
        _ => (input, None, first),
    };
    let (input, key) =
        preceded(symbol(Kind::Colon, "`:` and what holds by default"), literal).parse(input)?;
    let (rest, path) =
        if input.kind() == Kind::IfNeeded { path(input.next())? } else { (input, Vec::new()) };
    Ok((
        rest,
        Box::new(Rule { label, set: Some(set), over: None, key, path, kind: RuleKind::Default }),
    ))
}

fn conclusion<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Conclusion<'a>> {
    if starts_binder(input) && input.text() != "every" {
        description.map(Conclusion::Describe).parse(input)
    } else {
        literal.map(Conclusion::Literal).parse(input)
    }
}

/// Parses the rest of a rule, starting at its arrow. `left` holds the steps before the arrow, and
/// must not be empty.
pub(super) fn rule<'t, 'a>(
    arrow: Input<'t, 'a>,
    Head { label, over, set }: Head<'a>,
    mut left: Vec<Step<'a>>,
) -> ParseResult<'t, 'a, Box<Rule<'a>>> {
    let is_needed = arrow.kind() == Kind::IfNeeded;
    let key = match left.remove(0) {
        Step::Literal(key) => key,
        other => {
            let remark = if is_needed {
                Remark::new("an if-needed rule concludes a plain literal")
                    .help("the conclusion stands before `<-`, and comparisons, `known` and `unless` after it")
                    .help("`some` and `the` are concluded by if-added rules: `PATH -> some ?y (...)`")
            } else {
                Remark::new("an if-added rule starts with a plain literal, its key")
                    .help("put first the literal whose arrival should start the rule")
            };
            return Err(refuse(Code::Syntax, remark.at(other.span(), "this cannot be the key")));
        }
    };
    let input = arrow.next();
    let (rest, path, kind) = if is_needed {
        if let Some(second) = left.first() {
            let remark = Remark::new("an if-needed rule has one conclusion")
                .at(second.span(), "a second one")
                .help("write one rule for each conclusion, or turn the arrow round: `PATH -> a(?x), b(?x)`");
            return Err(refuse(Code::Syntax, remark));
        }
        let (rest, path) = path(input)?;
        (rest, path, RuleKind::IfNeeded)
    } else if input.text() == "false" && input.next().kind() != Kind::Open {
        (input.next(), left, RuleKind::IfAdded(Vec::new()))
    } else {
        let (rest, conclusions) = list(conclusion)(input)?;
        (rest, left, RuleKind::IfAdded(conclusions))
    };
    Ok((rest, Box::new(Rule { label, set, over, key, path, kind })))
}
