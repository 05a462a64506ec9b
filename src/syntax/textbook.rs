//! The grammar of formulas in textbook notation, which includes meno's own.
//!
//! The lexer knows only meno's symbols, so the others are matched against the text, where one may
//! span several tokens.

use nom::Parser;

use super::ast::{
    Comparator, Connective, Name, Operand, OperandKind, Quantifier, Sign, Span, TermKind,
    TextbookFormula,
};
use super::input::{Input, ParseResult, Rejection, list, name, refuse, symbol, variable};
use super::lexer::Kind;
use super::path::{constant, whole_number};
use super::{Code, Remark};

type Read<'t, 'a> = ParseResult<'t, 'a, TextbookFormula<'a>>;

pub(super) const A_UNIT: &str = "a formula";
pub(super) const A_CLOSER: &str = "a connective or a closing bracket";
const A_VARIABLE: &str = "a variable, as in `∀x P(x)`";
const MAX_MEMBERS: usize = 100;

/// The spellings of each connective, from the loosest to the tightest. One that begins another
/// comes after it.
const CONNECTIVES: [(Connective, &[&str]); 5] = [
    (Connective::Iff, &["↔", "<->", "<-->", "<=>", "⇔", "⟷", "≡", "iff"]),
    (Connective::Implies, &["→", "->", "-->", "=>", "⇒", "⟶", "⊃", "implies"]),
    (Connective::Xor, &["⊕", "⊻", "xor"]),
    (Connective::Or, &["∨", "||", "|", "\\/", "or", "v"]),
    (Connective::And, &["∧", "&&", "&", "/\\", "^", "and"]),
];
const NOT: &[&str] = &["¬", "~", "∼", "!", "not"];
/// The last is `≠` as some systems save it, with the stroke as a character of its own.
const DIFFERS: &[&str] = &["≠", "!=", "=\u{338}"];
const FOR_ALL: &[&str] = &["∀", "forall"];
const EXISTS: &[&str] = &["∃", "exists"];

/// Skips one of the spellings, if it starts here and ends where a token does.
fn after<'t, 'a>(input: Input<'t, 'a>, spellings: &[&str]) -> Option<Input<'t, 'a>> {
    spellings.iter().find_map(|spelling| {
        let mut last = input;
        let mut rest = spelling.strip_prefix(last.text())?;
        while !rest.is_empty() && last.touches_next() && !last.is_last() {
            last = last.next();
            rest = rest.strip_prefix(last.text())?;
        }
        (rest.is_empty() && !last.is_last()).then(|| last.next())
    })
}

/// Parses a whole formula. Commas count as `and` here, as they do after `decide`.
pub(super) fn textbook_formula<'t, 'a>(input: Input<'t, 'a>) -> Read<'t, 'a> {
    list(formula).map(|parts| TextbookFormula::joined(Connective::And, parts)).parse(input)
}

fn formula<'t, 'a>(input: Input<'t, 'a>) -> Read<'t, 'a> {
    joined_from(Connective::Iff, input)
}

/// Parses a formula whose connectives are no looser than `loosest`, by precedence climbing.
fn joined_from<'t, 'a>(loosest: Connective, input: Input<'t, 'a>) -> Read<'t, 'a> {
    let (mut input, mut left) = unit(input)?;
    for &(connective, spellings) in CONNECTIVES.iter().rev().filter(|it| it.0 >= loosest) {
        let mut parts = vec![left];
        while let Some(next) = after(input, spellings) {
            let (rest, part) = match connective {
                Connective::And => unit(next)?,
                Connective::Or => joined_from(Connective::And, next)?,
                _ => next.nested(|it| joined_from(connective, it))?,
            };
            parts.push(part);
            input = rest;
        }
        left = TextbookFormula::joined(connective, parts);
    }
    Ok((input, left))
}

/// Parses what a negation or a quantifier without a colon covers.
fn unit<'t, 'a>(input: Input<'t, 'a>) -> Read<'t, 'a> {
    let next = input.next();
    if let Some(rest) = after(input, NOT) {
        return rest.nested(unit).map(|(rest, it)| (rest, TextbookFormula::Not(Box::new(it))));
    }
    if let Some((rest, quantifier)) = quantifier(input)? {
        return rest.nested(|it| quantified(quantifier, it));
    }
    match input.text() {
        "true" | "⊤" => Ok((next, TextbookFormula::Truth(true))),
        "false" | "⊥" => Ok((next, TextbookFormula::Truth(false))),
        "different" if next.kind() == Kind::OpenBrace => {
            members.map(TextbookFormula::Different).parse(next)
        }
        "(" => next.nested(|it| bracketed(it, ")")),
        "[" => next.nested(|it| bracketed(it, "]")),
        _ => atomic(input),
    }
}

fn bracketed<'t, 'a>(input: Input<'t, 'a>, closer: &str) -> Read<'t, 'a> {
    // Some books put a quantifier in brackets of its own, as in `(∀x)P(x)`.
    if let Some((rest, quantifier)) = quantifier(input)?
        && let Ok((rest, variable)) = bound_variable(rest)
        && rest.text() == closer
    {
        let (rest, body) = unit(rest.next())?;
        return Ok((rest, TextbookFormula::Quantified(quantifier, vec![variable], Box::new(body))));
    }
    let (rest, inner) = formula(input)?;
    if rest.text() == closer { Ok((rest.next(), inner)) } else { Err(rest.expected(A_CLOSER)) }
}

type Quantifying<'t, 'a> = Result<Option<(Input<'t, 'a>, Quantifier<u64>)>, nom::Err<Rejection>>;

fn quantifier<'t, 'a>(input: Input<'t, 'a>) -> Quantifying<'t, 'a> {
    let counted = match input.text() {
        "exactly" => Quantifier::Exactly,
        "atleast" => Quantifier::AtLeast,
        "atmost" => Quantifier::AtMost,
        _ => {
            let plain = [
                (&["∃!"][..], Quantifier::Exactly(1)),
                (EXISTS, Quantifier::Exists),
                (FOR_ALL, Quantifier::ForAll),
            ];
            let found = |(spellings, it)| Some((after(input, spellings)?, it));
            return Ok(plain.into_iter().find_map(found));
        }
    };
    let (rest, count) = whole_number("a whole number, as in `exactly 2 x P(x)`")(input.next())?;
    Ok(Some((rest, counted(count))))
}

/// Parses the variables and the body of a quantifier.
fn quantified<'t, 'a>(quantifier: Quantifier<u64>, input: Input<'t, 'a>) -> Read<'t, 'a> {
    let bind = |variables, body| TextbookFormula::Quantified(quantifier, variables, Box::new(body));
    if let Some((variable, predicate)) = run_together(input) {
        let (rest, operands) = arguments(input.next())?;
        return Ok((rest, bind(vec![variable], TextbookFormula::Atom(predicate, operands))));
    }
    let (rest, ranged) = list(ranged_variable)(input)?;
    let (variables, ranges): (Vec<_>, Vec<_>) = ranged.into_iter().unzip();
    // Each further variable is a quantifier of its own, and so a level of nesting.
    let (rest, body) = rest.nested_by(variables.len() - 1, |it| match it.kind() {
        Kind::Colon => formula(it.next()),
        _ => unit(it),
    })?;
    let mut guards: Vec<_> = ranges.into_iter().flatten().collect();
    let body = if quantifier == Quantifier::ForAll && !guards.is_empty() {
        let guard = TextbookFormula::joined(Connective::And, guards);
        TextbookFormula::Joined(Connective::Implies, vec![guard, body])
    } else {
        guards.push(body);
        TextbookFormula::joined(Connective::And, guards)
    };
    Ok(match quantifier.count() {
        Some(_) => (rest, bind(variables, body)),
        None => (rest, variables.into_iter().rfold(body, |body, it| bind(vec![it], body))),
    })
}

/// Splits the one word of `∀xP(x)` into its variable and its predicate.
fn run_together<'a>(input: Input<'_, 'a>) -> Option<(Operand<'a>, Name<'a>)> {
    let word = input.text();
    let predicate = word.strip_prefix(|c: char| c.is_ascii_lowercase())?;
    let predicate = predicate.trim_start_matches(|c: char| c.is_ascii_digit());
    let variable = &word[..word.len() - predicate.len()];
    let (_, operands) = arguments(input.next()).ok()?;
    let is_split = predicate.starts_with(|c: char| c.is_ascii_uppercase())
        && operands.iter().any(|it| it.name.text == variable);
    let Span { start, end } = input.span();
    let middle = start + variable.len();
    let variable = Name { text: variable.into(), span: Span { start, end: middle } };
    let predicate = Name { text: super::nfc(predicate), span: Span { start: middle, end } };
    is_split.then_some((Operand { kind: OperandKind::Word, name: variable }, predicate))
}

fn bound_variable<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Operand<'a>> {
    match input.kind() {
        Kind::Word | Kind::Variable => plain_operand(input),
        _ => Err(input.expected(A_VARIABLE)),
    }
}

/// Parses a variable, with the formula that its `in` stands for.
fn ranged_variable<'t, 'a>(
    input: Input<'t, 'a>,
) -> ParseResult<'t, 'a, (Operand<'a>, Option<TextbookFormula<'a>>)> {
    let (rest, variable) = bound_variable(input)?;
    if rest.text() != "in" {
        return Ok((rest, (variable, None)));
    }
    let (rest, range) = match rest.next() {
        set if set.kind() == Kind::OpenBrace => among(&variable, set)?,
        set => {
            let isa = Name { text: "isa".into(), span: rest.span() };
            let (rest, set) = plain_operand(set)?;
            (rest, TextbookFormula::Atom(isa, vec![variable.clone(), set]))
        }
    };
    Ok((rest, (variable, Some(range))))
}

/// Parses an atom, a sentence letter, an equation or an `in`.
pub(super) fn atomic<'t, 'a>(input: Input<'t, 'a>) -> Read<'t, 'a> {
    let is_predicate = matches!(input.kind(), Kind::Word | Kind::Quoted);
    if is_predicate && input.next().kind() == Kind::Open {
        let (rest, (predicate, operands)) = (name(A_UNIT), arguments).parse(input)?;
        return match rest.kind() == Kind::Compare(Comparator::Equal)
            || after(rest, DIFFERS).is_some()
        {
            true => Err(no_functions(input.span_to(rest))),
            false => Ok((rest, TextbookFormula::Atom(predicate, operands))),
        };
    }
    let (rest, left) = operand(input).map_err(|error| match error {
        nom::Err::Error(_) => input.expected(A_UNIT),
        refusal => refusal,
    })?;
    let equation = |sign, right| {
        operand(right).map(|(rest, it)| (rest, TextbookFormula::Equal(sign, [left.clone(), it])))
    };
    if let Some(right) = after(rest, DIFFERS) {
        return equation(Sign::Negative, right);
    }
    match (rest.text(), rest.next().text()) {
        ("=", _) => equation(Sign::Positive, rest.next()),
        ("in", _) => among(&left, rest.next()),
        ("not", "in") => among(&left, rest.next().next())
            .map(|(rest, it)| (rest, TextbookFormula::Not(Box::new(it)))),
        _ if is_predicate => Ok((rest, TextbookFormula::Atom(left.name, Vec::new()))),
        _ => Err(rest.expected("`=` or `≠`")),
    }
}

fn arguments<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Vec<Operand<'a>>> {
    super::input::arguments(operand)(input)
}

/// Parses an argument, and refuses the terms that only meno's other statements have.
fn operand<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Operand<'a>> {
    let (rest, operand) = plain_operand(input)?;
    match rest.kind() {
        Kind::Open if input.touches_next() => Err(no_functions(input.span())),
        Kind::Reserved if rest.text() == "of" => Err(no_functions(input.span())),
        Kind::Compare(it) if it.is_ordering() => Err(no_arithmetic(rest.span())),
        Kind::Plus | Kind::Star => Err(no_arithmetic(rest.span())),
        _ => Ok((rest, operand)),
    }
}

fn plain_operand<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Operand<'a>> {
    const AN_OPERAND: &str = "a name or a variable";
    let of_kind = |kind| move |name| Operand { kind, name };
    match input.kind() {
        Kind::Word => name(AN_OPERAND).map(of_kind(OperandKind::Word)).parse(input),
        Kind::Quoted => name(AN_OPERAND).map(of_kind(OperandKind::Quoted)).parse(input),
        Kind::Variable => variable(AN_OPERAND).map(of_kind(OperandKind::Variable)).parse(input),
        Kind::Function => Err(no_functions(input.span())),
        _ => {
            let (rest, term) = constant(AN_OPERAND)(input)?;
            let TermKind::Number(number) = term.kind else {
                return Err(input.expected(AN_OPERAND));
            };
            let name = Name { text: number.to_string().into(), span: term.span };
            Ok((rest, Operand { kind: OperandKind::Number, name }))
        }
    }
}

fn no_functions(span: Span) -> nom::Err<Rejection> {
    let remark = Remark::new("there are no functions here, only predicates, names and variables");
    let help = "for `Rich(father(ann))`, write `∃y (Father(y, ann) ∧ Rich(y))`";
    refuse(Code::Unsupported, remark.at(span, "").help(help))
}

fn no_arithmetic(span: Span) -> nom::Err<Rejection> {
    let remark = Remark::new("there is no arithmetic or order here, only `=` and `≠`");
    let help = "write a predicate, as in `Less(x, y)`; for a connective, type `->`, `&` or `|`";
    refuse(Code::Unsupported, remark.at(span, "").help(help))
}

fn members<'t, 'a>(start: Input<'t, 'a>) -> ParseResult<'t, 'a, Vec<Operand<'a>>> {
    let open = symbol(Kind::OpenBrace, "`{` and some names");
    let close = symbol(Kind::CloseBrace, "`,` or `}`");
    let (rest, ((), members, ())) = (open, list(operand), close).parse(start)?;
    if members.len() > MAX_MEMBERS {
        let remark = Remark::new(format!("at most {MAX_MEMBERS} names may be listed here"));
        let remark = remark.at(start.span_to(rest), "").help("split the list");
        return Err(refuse(Code::Limit, remark));
    }
    Ok((rest, members))
}

fn among<'t, 'a>(member: &Operand<'a>, input: Input<'t, 'a>) -> Read<'t, 'a> {
    let (rest, listed) = members(input)?;
    let is = |other| TextbookFormula::Equal(Sign::Positive, [member.clone(), other]);
    Ok((rest, TextbookFormula::joined(Connective::Or, listed.into_iter().map(is).collect())))
}
