//! The grammar of formulas.

use nom::Parser;
use nom::combinator::{cut, opt};
use nom::sequence::{preceded, terminated};

use super::ast::{
    Among, Comparator, Comparison, Count, Formula, Member, Name, Quantified, Quantifier, Range,
    Sentence, Sign, Term, TermKind,
};
use super::calls::{starts_bare_call, starts_test, test};
use super::declaration::members;
use super::groups::{among, starts_among};
use super::input::{Input, ParseResult, keyword, list, name, refuse, symbol, variable};
use super::lexer::Kind;
use super::path::{is_term_in_parentheses, literal, rest_of_comparison, term, whole_number};
use super::{Code, Number, Remark};

const MAX_MEMBERS: usize = 100;

pub(super) const A_FORMULA: &str = "a literal, a comparison, `not`, `forall`, `exists` or `(`";

/// Parses what follows `axiom` or `clue`: a formula, perhaps after a label.
pub(super) fn sentence<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Box<Sentence<'a>>> {
    let label = opt(terminated(name("a label"), symbol(Kind::Colon, "`:`")));
    (label, formula).map(|(label, formula)| Box::new(Sentence { label, formula })).parse(input)
}

/// Parses the formula of `decide` or `constraint`. Commas count as `and` here, so that a path can
/// be moved from `ask` to `decide` unchanged.
pub(super) fn question<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Formula<'a>> {
    list(formula).map(|parts| joined(parts, Formula::And)).parse(input)
}

fn joined<'a>(
    mut parts: Vec<Formula<'a>>,
    join: fn(Vec<Formula<'a>>) -> Formula<'a>,
) -> Formula<'a> {
    if parts.len() == 1 { parts.remove(0) } else { join(parts) }
}

fn formula<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Formula<'a>> {
    let (input, left) = implication(input)?;
    if input.kind() != Kind::Iff {
        return Ok((input, left));
    }
    input.next().nested(formula).map(|(rest, right)| (rest, Formula::Iff(Box::new([left, right]))))
}

fn implication<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Formula<'a>> {
    let (input, left) =
        series(input, "or", Formula::Or, |input| series(input, "and", Formula::And, unary))?;
    if input.kind() != Kind::Implies {
        return Ok((input, left));
    }
    input
        .next()
        .nested(implication)
        .map(|(rest, right)| (rest, Formula::Implies(Box::new([left, right]))))
}

fn series<'t, 'a>(
    mut input: Input<'t, 'a>,
    word: &str,
    join: fn(Vec<Formula<'a>>) -> Formula<'a>,
    item: impl Fn(Input<'t, 'a>) -> ParseResult<'t, 'a, Formula<'a>>,
) -> ParseResult<'t, 'a, Formula<'a>> {
    let mut parts = Vec::new();
    loop {
        let (rest, part) = item(input)?;
        parts.push(part);
        if rest.text() != word {
            return Ok((rest, joined(parts, join)));
        }
        input = rest.next();
    }
}

fn starts_literal(input: Input<'_, '_>) -> bool {
    matches!(input.kind(), Kind::Word | Kind::Quoted | Kind::Variable)
        && input.next().kind() == Kind::Open
        && !starts_bare_call(input)
}

fn unary<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Formula<'a>> {
    let next = input.next();
    match (input.kind(), input.text()) {
        _ if starts_literal(if input.text() == "not" { next } else { input }) => {
            literal.map(Formula::Literal).parse(input)
        }
        _ if starts_test(input) => test.map(Formula::Test).parse(input),
        (Kind::Reserved, "not") => {
            next.nested(unary).map(|(rest, inner)| (rest, Formula::Not(Box::new(inner))))
        }
        (Kind::Reserved, word @ ("true" | "false")) => Ok((next, Formula::Truth(word == "true"))),
        (Kind::Reserved, "forall" | "exists" | "exactly" | "atleast" | "atmost") => {
            input.nested(quantified)
        }
        (Kind::Word, "different") if next.kind() == Kind::OpenBrace => {
            terminated(list(term), symbol(Kind::CloseBrace, "an operator, `,` or `}`"))
                .map(Formula::Different)
                .parse(next.next())
        }
        (Kind::Open, _) if !is_term_in_parentheses(input) => {
            let (input, inner) = next.nested(formula)?;
            symbol(Kind::Close, "`and`, `or`, `=>`, `<=>` or `)`")(input)
                .map(|(rest, ())| (rest, inner))
        }
        (
            Kind::Word
            | Kind::Function
            | Kind::Quoted
            | Kind::Number
            | Kind::Variable
            | Kind::Any
            | Kind::Minus
            | Kind::Open,
            _,
        ) => after_term(input),
        _ => Err(input.expected(A_FORMULA)),
    }
}

/// Parses a comparison, or an `in`, which is read as a comparison with each member.
fn after_term<'t, 'a>(start: Input<'t, 'a>) -> ParseResult<'t, 'a, Formula<'a>> {
    let (input, left) = term(start)?;
    if !starts_among(input) {
        return rest_of_comparison(left, input).map(|(rest, it)| (rest, Formula::Compare(it)));
    }
    let (rest, Among { term: left, sign, members, span }) = among(left, input)?;
    let values = members.into_iter().flat_map(|member| {
        let (term, range, span) = match member {
            Member::Constant(term) => (Some(term), None, span),
            Member::Range { first, last, span } => (None, Some(first..=last), span),
        };
        let number = move |it| Term { kind: TermKind::Number(Number::Integer(it)), span };
        term.into_iter().chain(range.into_iter().flatten().map(number))
    });
    let values: Vec<_> = values.take(MAX_MEMBERS + 1).collect();
    if values.len() > MAX_MEMBERS {
        let remark = Remark::new(format!("in a formula, `in` takes at most {MAX_MEMBERS} members"));
        let help = "declare a `set`, and write `isa(?x, SET)`; or compare with the ends of a range";
        return Err(refuse(Code::Limit, remark.at(span, "").help(help)));
    }
    let (comparator, join): (_, fn(_) -> _) = match sign {
        Sign::Positive => (Comparator::Equal, Formula::Or),
        Sign::Negative => (Comparator::Differ, Formula::And),
    };
    let compare = |right| {
        Formula::Compare(Comparison {
            left: left.clone(),
            comparator,
            right,
            numbers_only: false,
            span,
        })
    };
    Ok(match values.is_empty() {
        true => (rest, Formula::Truth(sign == Sign::Negative)),
        false => (rest, joined(values.into_iter().map(compare).collect(), join)),
    })
}

fn quantified<'t, 'a>(start: Input<'t, 'a>) -> ParseResult<'t, 'a, Formula<'a>> {
    let counted = |quantifier: fn(Count<'a>) -> Quantifier<Count<'a>>| {
        count.map(quantifier).parse(start.next())
    };
    let (input, quantifier) = match start.text() {
        "forall" => (start.next(), Quantifier::ForAll),
        "exists" => (start.next(), Quantifier::Exists),
        "exactly" => counted(Quantifier::Exactly)?,
        "atleast" => counted(Quantifier::AtLeast)?,
        _ => counted(Quantifier::AtMost)?,
    };
    let (input, over) =
        terminated(list(ranged), symbol(Kind::Colon, "`in` and a set, `,` or `:`")).parse(input)?;
    let (rest, body) = formula(input)?;
    Ok((rest, Formula::Quantified(Box::new(Quantified { quantifier, over, body }))))
}

fn count<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Count<'a>> {
    const A_COUNT: &str = "a whole number, as in `exactly 1 ?x in people: ...`";
    // A lone variable is the one that is quantified, and its count has been forgotten.
    if input.kind() == Kind::Variable && input.next().kind() == Kind::Variable {
        variable(A_COUNT).map(Count::Variable).parse(input)
    } else {
        whole_number(A_COUNT).map(Count::Fixed).parse(input)
    }
}

fn ranged<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, (Name<'a>, Option<Range<'a>>)> {
    let set = opt(preceded(keyword("in"), cut(range)));
    (variable("a variable, as in `forall ?x in people: ...`"), set).parse(input)
}

fn range<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Range<'a>> {
    const A_SET: &str = "the name of a set, or its members in braces";
    match input.kind() {
        Kind::OpenBrace => {
            members(input).map(|(rest, listed)| (rest, Range::Listed(listed, input.span_to(rest))))
        }
        Kind::Variable => variable(A_SET).map(Range::Variable).parse(input),
        _ => name(A_SET).map(Range::Named).parse(input),
    }
}
