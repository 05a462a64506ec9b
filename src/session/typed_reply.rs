//! Reads the reply to a question: the line that a user types, or the values that a program gives.

use std::sync::Arc;

use crate::engine::{Engine, Request, SignedTuple};
use crate::explain::Value;
use crate::host::Question;
use crate::store::{ClosedSet, Label, Mention, OwnedLabel, Tuple, Val};
use crate::syntax::ast::{Span, Statement, Step, TermKind};
use crate::syntax::{Date, Ending, InQuotes, Reader, nearest, nfc};

/// The result of reading a reply. The error says what is wrong with it.
type Read<T> = Result<T, String>;

/// Returns the facts that a line gives, as `Given::facts` holds them.
pub fn read(
    engine: &mut Engine,
    request: &Request,
    question: &Question,
    line: &str,
) -> Read<Vec<SignedTuple>> {
    let Request { slot, goal, .. } = request;
    let line = nfc(line.trim().trim_end_matches('.'));
    let blanks: Vec<_> = match question.wanted {
        0 => vec![goal.len() - 1],
        _ => (0..goal.len()).filter(|&place| goal[place].is_free()).collect(),
    };
    let profiles = &engine.world().store.profiles;
    let ranges: Vec<_> =
        blanks.iter().map(|&place| profiles.closed_range(*slot, place).cloned()).collect();
    let lists_it = matches!(&ranges[..], [Some((_, set))] if !alike(engine, set, &line).is_empty());
    let is_limited = question.takes_many || question.choices.iter().any(Option::is_some);
    let denial = || Ok(vec![(slot.negative(), goal.clone())]);
    match (line.to_lowercase().as_str(), question.wanted) {
        ("unknown", _) => return Ok(Vec::new()),
        // The prompt answers these itself. From any other front end they must not become values.
        ("why", _) => return Err(reason(question)),
        ("help" | "quit" | "exit", _) => return Err(expected(question)),
        ("yes" | "y", 0) => return Ok(vec![(slot.positive(), goal.clone())]),
        ("no" | "n", 0) => return denial(),
        (_, 0) if !question.choices.iter().any(Option::is_some) => return Err(expected(question)),
        _ if lists_it => {}
        ("no", _) => return denial(),
        ("none", 1..) if is_limited => return denial(),
        ("yes", _) => return Err(expected(question)),
        _ => {}
    }
    let rows: Vec<Vec<&str>> = match blanks.len() {
        // A member may have a comma in its name.
        1 if lists_it => vec![vec![&line]],
        1 => split(&line, &[',', ';']).into_iter().map(|value| vec![value]).collect(),
        _ => split(&line, &[';']).into_iter().map(|row| split(row, &[','])).collect(),
    };
    if rows.len() > 1 && !question.takes_many || rows.iter().any(|it| it.len() != blanks.len()) {
        return Err(date_advice(&line).unwrap_or_else(|| expected(question)));
    }
    let mut values = Vec::new();
    for (text, range) in rows.iter().flat_map(|row| row.iter().zip(&ranges)) {
        values.push(match range {
            Some(range) => member(engine, range, text)?,
            None => written_value(text)
                .ok_or_else(|| date_advice(text).unwrap_or_else(|| expected(question)))?,
        });
    }
    Ok(facts(engine, request, &blanks, &values))
}

/// Returns the facts that a program's values give. They must be exactly what the slot takes.
pub fn of_values(
    engine: &mut Engine,
    request: &Request,
    question: &Question,
    values: &[Value],
) -> Read<Vec<SignedTuple>> {
    let Request { slot, goal, .. } = request;
    let blanks: Vec<_> = (0..goal.len()).filter(|&place| goal[place].is_free()).collect();
    let (wanted, given) = (blanks.len(), values.len());
    if wanted == 0 {
        return Err("this question wants yes or no, and no value".into());
    } else if given != wanted && !(question.takes_many && given > 0 && given % wanted == 0) {
        return Err(format!("the number of values is {given}, and this question wants {wanted}"));
    }
    let mut labels = Vec::new();
    for (value, &place) in values.iter().zip(blanks.iter().cycle()) {
        let label = match value.to_syntax(Span::default()) {
            Ok(TermKind::Name(name)) => OwnedLabel::Name(name.into()),
            Ok(TermKind::Number(number)) => OwnedLabel::Number(number),
            _ => return Err(format!("`{value}` is not a name or a finite number")),
        };
        let range = engine.world().store.profiles.closed_range(*slot, place);
        if let Some((set, _)) = range.filter(|(_, members)| !is_member(engine, members, &label)) {
            return Err(format!("`{value}` is not in the set `{}`", engine.words.label(*set)));
        }
        labels.push(label);
    }
    Ok(facts(engine, request, &blanks, &labels))
}

/// Fills the blanks of a request with rows of values. The names of a reply count as stated, so they
/// are interned only here, once all of it has been read.
fn facts(
    engine: &mut Engine,
    Request { slot, goal, .. }: &Request,
    blanks: &[usize],
    values: &[OwnedLabel],
) -> Vec<SignedTuple> {
    let mut facts = Vec::new();
    for row in values.chunks(blanks.len()) {
        let mut tuple = Tuple::from_slice(goal);
        for (&place, value) in blanks.iter().zip(row) {
            tuple[place] = match value {
                OwnedLabel::Number(number) => engine.words.number(*number),
                OwnedLabel::Name(name) | OwnedLabel::Term(name) => {
                    engine.words.name(name, Mention::Stated)
                }
            };
        }
        let fact = (slot.positive(), tuple);
        facts.extend((!facts.contains(&fact)).then_some(fact));
    }
    facts
}

fn reason(question: &Question) -> String {
    match question.reasons().next() {
        Some(rule) => format!("it is needed by the rule `{rule}`"),
        None => "it was asked for, and no fact or rule gives it".into(),
    }
}

fn expected(question: &Question) -> String {
    let is_closed = question.choices.iter().all(Option::is_some);
    let values = match (question.wanted, question.takes_many) {
        (0, _) if is_closed => return "reply `yes`, `no`, a choice, `unknown` or `why`".into(),
        (0, _) => return "reply `yes`, `no`, `unknown` or `why`".into(),
        (1, false) if is_closed => "one of the choices".into(),
        (1, false) => "a name, a number or a date".into(),
        (1, true) => "values with commas between, `none`".into(),
        (wanted, false) => format!("{wanted} values with commas between"),
        (wanted, true) => {
            format!("{wanted} values with commas between, and `;` before the next {wanted}; `none`")
        }
    };
    let quotes = if is_closed { "" } else { "; a name with spaces needs double quotes" };
    format!("reply with {values}, `unknown` or `why`{quotes}")
}

/// Splits a text at the separators that stand outside double quotes, and trims the pieces.
fn split<'t>(text: &'t str, separators: &[char]) -> Vec<&'t str> {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let is_cut = |c: char| {
        is_quoted ^= c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        !is_quoted && separators.contains(&c)
    };
    text.split(is_cut).map(str::trim).collect()
}

/// Reads one name, date or number, as a statement would have it.
fn written_value(text: &str) -> Option<OwnedLabel> {
    let text = format!("reply({text})");
    let statements: Vec<_> = Reader::new(&text, Ending::Optional).take(2).collect();
    let [Ok(parsed)] = &statements[..] else { return None };
    let Statement::Tell { path, .. } = &parsed.statement else { return None };
    let [Step::Literal(literal)] = &path[..] else { return None };
    let [value] = &literal.args[..] else { return None };
    match &value.kind {
        TermKind::Name(name) => Some(OwnedLabel::Name(name.as_ref().into())),
        TermKind::Number(number) => Some(OwnedLabel::Number(*number)),
        _ => None,
    }
}

fn is_member(engine: &Engine, members: &ClosedSet, value: &OwnedLabel) -> bool {
    let words = &engine.words;
    match value {
        OwnedLabel::Number(number) => {
            members.members().iter().any(|&it| words.label(it) == Label::Number(*number))
        }
        OwnedLabel::Name(name) | OwnedLabel::Term(name) => {
            let coreference = &engine.world().store.coreference;
            words.find_name(name).is_some_and(|it| members.lists(it) || coreference.is_unknown(it))
        }
    }
}

/// Finds the member of a closed set that a text names: exactly, or else without regard to letter
/// case, quotes, and the signs between words.
fn member(engine: &Engine, (set, members): &(Val, Arc<ClosedSet>), text: &str) -> Read<OwnedLabel> {
    let words = &engine.words;
    let value = written_value(text).unwrap_or_else(|| OwnedLabel::Name(text.into()));
    if is_member(engine, members, &value) {
        return Ok(value);
    }
    let name = if let OwnedLabel::Name(name) = &value { name } else { text };
    match alike(engine, members, name)[..] {
        [only] => Ok(OwnedLabel::Name(only.into())),
        [one, other, ..] => Err(format!(
            "that could be {} or {}; type the one that you mean exactly",
            InQuotes(one),
            InQuotes(other)
        )),
        [] => {
            let names = members.members().iter().filter_map(|&it| words.label(it).as_name());
            let advice = (nearest(name, names).map(|it| format!("did you mean `{it}`?")))
                .or_else(|| date_advice(text))
                .unwrap_or_else(|| "reply with one of the choices, `unknown` or `why`".into());
            Err(format!("`{text}` is not in the set `{}`; {advice}", words.label(*set)))
        }
    }
}

/// Returns the members whose names differ from a text only as `member` forgives.
fn alike<'e>(engine: &'e Engine, members: &ClosedSet, text: &str) -> Vec<&'e str> {
    let folded = |text: &str| {
        let lower = text.trim_end_matches(['.', '?']).to_lowercase();
        let words = lower.split([' ', '_', '-']).filter(|word| !word.is_empty());
        words.collect::<Vec<_>>().join(" ")
    };
    let wanted = folded(text);
    let names = members.members().iter().filter_map(|&it| engine.words.label(it).as_name());
    names.filter(|name| folded(name) == wanted).collect()
}

/// Says how a date is written, if the text looks like an attempt at one.
fn date_advice(text: &str) -> Option<String> {
    let fields: Vec<_> =
        text.split(['-', '/', '.', ' ', ',']).filter(|it| !it.is_empty()).collect();
    let [a, b, c] = fields[..] else { return None };
    let is_year = |field: &str| field.len() == 4 && field.bytes().all(|it| it.is_ascii_digit());
    let numbers = [a, b, c].map(|field| field.parse().ok());
    Some(match numbers {
        [Some(year), Some(month), Some(day)] if is_year(a) => match Date::new(year, month, day) {
            Some(date) => format!("that date is written `{date}`"),
            None => format!("the calendar has no day `{text}`; write year-month-day"),
        },
        _ if is_year(a) || is_year(c) => {
            "a date is written as year-month-day, such as `1990-05-17`".into()
        }
        _ => return None,
    })
}
