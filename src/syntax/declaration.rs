//! The grammar of `partition`, `set`, `slot` and `phrase`.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cut, opt, value};
use nom::sequence::{preceded, terminated};
use rustc_hash::FxHashMap;

use super::ast::{
    Comparator, Facet, Frames, Member, Name, Piece, Region, Span, Statement, Term, TermKind,
};
use super::input::{Input, ParseResult, arguments, keyword, list, name, refuse, symbol, variable};
use super::lexer::Kind;
use super::path::constant;
use super::words::{FACETS, nearest};
use super::{Code, Number, Remark};

/// Parses either `_`, which gives `None`, or an item.
fn any_or<'t, 'a: 't>(
    item: impl Fn(Input<'t, 'a>) -> ParseResult<'t, 'a, Name<'a>>,
) -> impl Fn(Input<'t, 'a>) -> ParseResult<'t, 'a, Option<Name<'a>>> {
    move |input| alt((value(None, symbol(Kind::Any, "`_`")), (&item).map(Some))).parse(input)
}

pub(super) fn partition<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    (terminated(name("a name for the partition"), symbol(Kind::Colon, "`:`")), list(region))
        .map(|(name, regions)| Statement::Partition { name, regions })
        .parse(input)
}

fn region<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Region<'a>> {
    let (input, slot) =
        any_or(name("frame-slots such as `parent(_)`, `_(Tom)` or `_(in dogs)`"))(input)?;
    let (input, ()) = symbol(Kind::Open, "`(` and a frame, as in `parent(_)`")(input)?;
    let (input, frames) = match input.kind() {
        Kind::Close => (input, Frames::All),
        Kind::Any => (input.next(), Frames::All),
        _ if input.text() == "in" => {
            name("the name of a set").map(Frames::In).parse(input.next())?
        }
        _ => constant("a frame, `_` or `in SET`").map(Frames::One).parse(input)?,
    };
    let (rest, ()) =
        symbol(Kind::Close, "`)` (a partition names a slot's frame, not its values)")(input)?;
    Ok((rest, Region { slot, frames }))
}

pub(super) fn set<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    let (input, name) = name("a name for the set")(input)?;
    let (input, ()) =
        symbol(Kind::Compare(Comparator::Equal), "`=`, as in `set days = {1..7}`")(input)?;
    members(input).map(|(rest, members)| (rest, Statement::Set { name, members }))
}

/// Parses the members of a set, with their braces.
pub(super) fn members<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Vec<Member<'a>>> {
    members_of(constant("a name, a number or a range such as `1..5`"), input)
}

/// Parses a list in braces, of ranges and of what `item` parses.
pub(super) fn members_of<'t, 'a>(
    item: impl Fn(Input<'t, 'a>) -> ParseResult<'t, 'a, Term<'a>>,
    input: Input<'t, 'a>,
) -> ParseResult<'t, 'a, Vec<Member<'a>>> {
    let member = |input| member(&item, input);
    let (input, ()) = symbol(Kind::OpenBrace, "`{` and the members")(input)?;
    let (input, members) =
        if input.kind() == Kind::CloseBrace { (input, Vec::new()) } else { list(member)(input)? };
    let (rest, ()) = symbol(Kind::CloseBrace, "`,` or `}`")(input)?;
    Ok((rest, members))
}

fn member<'t, 'a>(
    item: impl Fn(Input<'t, 'a>) -> ParseResult<'t, 'a, Term<'a>>,
    start: Input<'t, 'a>,
) -> ParseResult<'t, 'a, Member<'a>> {
    let (input, first) = item(start)?;
    if input.kind() != Kind::Range {
        return Ok((input, Member::Constant(first)));
    }
    let (rest, last) = constant("the last number of the range")(input.next())?;
    let span = start.span_to(rest);
    let remark = match (first.kind, last.kind) {
        (TermKind::Number(Number::Integer(first)), TermKind::Number(Number::Integer(last))) => {
            if first <= last {
                return Ok((rest, Member::Range { first, last, span }));
            }
            Remark::new("a range runs upwards").help(format!("write `{last}..{first}`"))
        }
        _ => Remark::new("a range runs between two integers").help("list other members one by one"),
    };
    Err(refuse(Code::Syntax, remark.at(span, "")))
}

pub(super) fn slot<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    let facets = opt(preceded(symbol(Kind::Colon, "`:`"), cut(list(facet))));
    let (rest, (name, written, facets)) =
        (name("the name of the slot"), arguments(slot_argument), facets).parse(input)?;
    let given = written.iter().enumerate().filter_map(|(place, it)| Some((place, it.0?))).collect();
    let args = written.into_iter().map(|(_, set)| set).collect();
    Ok((rest, Statement::Slot { name, args, given, facets: facets.unwrap_or_default() }))
}

/// Parses a set or `_`, with the span of the `given` before it if there is one.
fn slot_argument<'t, 'a>(
    input: Input<'t, 'a>,
) -> ParseResult<'t, 'a, (Option<Span>, Option<Name<'a>>)> {
    let is_given = input.text() == "given"
        && matches!(input.next().kind(), Kind::Any | Kind::Word | Kind::Quoted);
    let set = any_or(name("the name of a set, or `_`"));
    let (rest, set) = set(if is_given { input.next() } else { input })?;
    Ok((rest, (is_given.then(|| input.span()), set)))
}

fn facet<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, (Facet<'a>, Span)> {
    let next = input.next();
    let (rest, facet) = match input.text() {
        "single" => (next, Facet::Single),
        "total" => (next, Facet::Total),
        "one_to_one" => (next, Facet::OneToOne),
        "symmetric" => (next, Facet::Symmetric),
        "transitive" => (next, Facet::Transitive),
        "asymmetric" => (next, Facet::Asymmetric),
        "irreflexive" => (next, Facet::Irreflexive),
        "distinct" => (next, Facet::Distinct),
        "askable" => (next, Facet::Askable),
        "many" => (next, Facet::Many),
        "inverse" => name("the name of the inverse slot").map(Facet::Inverse).parse(next)?,
        "implies" => name("the name of the implied slot").map(Facet::Implies).parse(next)?,
        "complete" => (next, Facet::Complete),
        word if input.kind() == Kind::Word => {
            let guess = nearest(word, FACETS.iter().copied());
            let help = guess.map_or_else(all_facets, |facet| format!("did you mean `{facet}`?"));
            return Err(refuse(
                Code::Syntax,
                Remark::new("there is no such facet").at(input.span(), "").help(help),
            ));
        }
        _ => return Err(input.expected("a facet such as `single` or `inverse child`")),
    };
    Ok((rest, (facet, input.span_to(rest))))
}

fn all_facets() -> String {
    format!("the facets are {}", FACETS.join(", "))
}

pub(super) fn phrase<'t, 'a>(input: Input<'t, 'a>) -> ParseResult<'t, 'a, Statement<'a>> {
    let wording = || name("the wording, in double quotes");
    let (rest, (slot, args, positive, negative)) = (
        name("the name of a slot"),
        arguments(any_or(variable("a `?variable` or `_`"))),
        preceded(symbol(Kind::Colon, "`:` and the wording"), wording()),
        opt(preceded(keyword("else"), cut(wording()))),
    )
        .parse(input)?;
    let fail = |remark| refuse(Code::Syntax, remark);
    let places = places(&args).map_err(fail)?;
    let positive = template(&positive, &places).map_err(fail)?;
    let negative =
        negative.map(|negative| template(&negative, &places)).transpose().map_err(fail)?;
    Ok((rest, Statement::Phrase { slot, arity: args.len(), positive, negative }))
}

fn places<'n>(args: &'n [Option<Name<'_>>]) -> Result<FxHashMap<&'n str, usize>, Remark> {
    let mut places = FxHashMap::default();
    for (place, arg) in args.iter().enumerate() {
        if let Some(arg) = arg
            && places.insert(&*arg.text, place).is_some()
        {
            return Err(Remark::new("each argument of a phrase needs a variable of its own")
                .at(arg.span, "used before"));
        }
    }
    Ok(places)
}

fn template(wording: &Name<'_>, places: &FxHashMap<&str, usize>) -> Result<Vec<Piece>, Remark> {
    let text = |text: &str| (!text.is_empty()).then(|| Piece::Text(text.to_owned()));
    let mut parts = wording.text.split("{?");
    let mut pieces = Vec::from_iter(parts.next().and_then(text));
    for part in parts {
        let Some((variable, after)) = part.split_once('}') else {
            return Err(Remark::new("a `{?` in this wording has no `}`").at(wording.span, ""));
        };
        let Some(&place) = places.get(variable) else {
            let help = match nearest(variable, places.keys().copied()) {
                Some(other) => format!("did you mean `{{?{other}}}`?"),
                None => "the wording can use only the variables before the colon".to_owned(),
            };
            let message = format!("`?{variable}` is not an argument of this phrase");
            return Err(Remark::new(message).at(wording.span, "").help(help));
        };
        pieces.push(Piece::Argument(place));
        pieces.extend(text(after));
    }
    Ok(pieces)
}
