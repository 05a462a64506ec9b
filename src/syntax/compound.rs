//! The grammar of compound terms, and of local rules.

use nom::Parser;
use nom::sequence::terminated;

use super::ast::{Local, Name, Part, Term, TermKind};
use super::input::{Input, ParseResult, TokenList, list, name, refuse, symbol, variable};
use super::lexer::{self, Kind};
use super::path::{is_term_in_parentheses, literal, term};
use super::{Code, FormatVersion, Function, Remark};

pub const MAX_TERM_DEPTH: usize = 10_000;
/// The arity is limited because `kbs/equality.kb` needs a rule for each arity.
const MAX_TERM_ARITY: usize = 8;

pub(super) fn starts_compound(input: Input<'_, '_>) -> bool {
    matches!(input.kind(), Kind::Word | Kind::Quoted | Kind::Variable)
        && input.next().kind() == Kind::Open
        && Function::bare(input.text()).is_none()
}

/// Parses a compound term. This keeps its own stack rather than recursing, because a list of words
/// is a term that is as deep as the list is long.
pub(super) fn compound<'t, 'a>(start: Input<'t, 'a>) -> ParseResult<'t, 'a, TermKind<'a>> {
    let mut input = start;
    let mut parts = Vec::new();
    let mut open = Vec::new();
    loop {
        if starts_compound(input) {
            if open.len() == MAX_TERM_DEPTH {
                let remark =
                    Remark::new(format!("this term nests more than {MAX_TERM_DEPTH} levels deep"));
                let help = "give a part of it a name, and tell what that stands for";
                return Err(refuse(
                    Code::Limit,
                    remark.at(input.span(), "too deep from here").help(help),
                ));
            }
            let is_variable = input.kind() == Kind::Variable;
            let (rest, name) = if is_variable {
                variable("a variable")(input)
            } else {
                name("a function symbol")(input)
            }?;
            open.push(parts.len());
            parts.push(Part::Symbol { name, is_variable, arity: 0 });
            input = rest.next();
            continue;
        }
        let (rest, leaf) = input.nested(term)?;
        match leaf.kind {
            // A compound term comes back here only if it stood in parentheses.
            TermKind::Compound(inner) => parts.extend(inner),
            kind => parts.push(Part::Leaf(Term { kind, ..leaf })),
        }
        input = rest;
        while let Some(Part::Symbol { name, arity, .. }) = open.last().map(|&at| &mut parts[at]) {
            *arity += 1;
            if *arity > MAX_TERM_ARITY {
                let remark = Remark::new(format!("a term has at most {MAX_TERM_ARITY} arguments"))
                    .at(name.span, "");
                return Err(refuse(
                    Code::Limit,
                    remark.help("gather some of them in a term of their own"),
                ));
            }
            if input.kind() == Kind::Comma {
                input = input.next();
                break;
            }
            (input, ()) = symbol(Kind::Close, "`,` or `)`")(input)?;
            open.pop();
        }
        if open.is_empty() {
            return Ok((input, TermKind::Compound(parts.into())));
        }
    }
}

/// Reads a text that is one compound term of names and numbers, and nothing else.
pub fn read_ground_term(text: &str) -> Option<Box<[Part<'_>]>> {
    let mut tokens = Vec::new();
    lexer::statement(text, 0, &mut tokens);
    let source = TokenList { text, tokens: &tokens, version: FormatVersion::LATEST };
    let start = Some(Input::new(&source)).filter(|&it| starts_compound(it))?;
    let (rest, TermKind::Compound(parts)) = compound(start).ok()? else { return None };
    let is_ground = parts.iter().all(|part| match part {
        Part::Symbol { is_variable, .. } => !is_variable,
        Part::Leaf(leaf) => matches!(leaf.kind, TermKind::Name(_) | TermKind::Number(_)),
    });
    (is_ground && rest.kind() == Kind::End).then_some(parts)
}

/// Parses what follows the word `local`.
pub(super) fn local<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Box<Local<'a>>> {
    let (input, set): (_, Name<'a>) = terminated(
        name("a name for the set of rules, as in `local lattice: leq(?x, ?x)`"),
        symbol(Kind::Colon, "`:`"),
    )
    .parse(input)?;
    let (input, left) = list(plain_literal)(input)?;
    let next = input.next();
    let (rest, premises, conclusions) = match input.kind() {
        Kind::IfAdded if next.text() == "false" => (next.next(), left, Vec::new()),
        Kind::IfAdded => list(plain_literal)(next).map(|(rest, right)| (rest, left, right))?,
        Kind::IfNeeded => list(plain_literal)(next).map(|(rest, right)| (rest, right, left))?,
        _ => (input, Vec::new(), left),
    };
    Ok((rest, Box::new(Local { set, premises, conclusions })))
}

fn plain_literal<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, super::ast::Literal<'a>> {
    let slot = if input.text() == "not" { input.next() } else { input };
    let is_literal =
        matches!(slot.kind(), Kind::Word | Kind::Quoted) && slot.next().kind() == Kind::Open;
    if input.is_last() || is_literal && !is_term_in_parentheses(slot.next()) {
        return literal(input);
    }
    let remark = Remark::new("a local rule has only literals").at(input.span(), "");
    Err(refuse(
        Code::Unsupported,
        remark.help(
            "comparisons, `unless` and the like stand in an ordinary rule that reads its slots",
        ),
    ))
}
