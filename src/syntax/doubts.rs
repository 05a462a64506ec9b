//! Warns of text that reads as one thing, but was probably meant as a date or a call.

use super::ast::{Operator, Part, Statement, Term, TermKind};
use super::{Date, Function, Remark};

/// The most warnings of this kind for one statement.
const MOST: usize = 3;

/// Adds the warnings for a statement that was read from `text`.
#[inline]
pub(super) fn add_warnings(statement: &Statement<'_>, text: &str, remarks: &mut Vec<Remark>) {
    statement.each_term(&mut |term| match &term.kind {
        TermKind::Binary(Operator::Subtract | Operator::Divide, _) if remarks.len() < MOST => {
            remarks.extend(near_date(term, text));
        }
        TermKind::Compound(parts) => {
            let calls = parts.iter().filter_map(|part| call_without_at(part, text));
            remarks.extend(calls.take(MOST.saturating_sub(remarks.len())));
        }
        _ => {}
    });
}

/// Warns of three numbers that are joined as those of a date are, such as `1990-5-17`.
fn near_date(term: &Term<'_>, text: &str) -> Option<Remark> {
    let written = &text[term.span.start..term.span.end];
    let sign = written.chars().find(|c| !c.is_ascii_digit()).filter(|c| "-/".contains(*c))?;
    let help = date_advice(written, sign)?;
    let operation = if sign == '-' { "subtraction" } else { "division" };
    let remark = Remark::new(format!("`{written}` is a {operation}, not a date")).at(term.span, "");
    Some(remark.help(help).help(format!("for a {operation}, put spaces around each `{sign}`")))
}

/// Says how to write the date, if the text is a year, a month and a day joined by `sign`.
pub(super) fn date_advice(written: &str, sign: char) -> Option<String> {
    let fields: Vec<_> = written.splitn(4, sign).collect();
    let [a, b, c] = fields[..] else { return None };
    let number =
        |digits: &str| digits.bytes().all(|it| it.is_ascii_digit()).then(|| digits.parse());
    let (x, y, z) = (number(a)?.ok()?, number(b)?.ok()?, number(c)?.ok()?);
    let mut meant: Vec<_> = match [a, b, c].map(str::len) {
        [3 | 4, 1 | 2, 1 | 2] => Date::new(x, y, z).into_iter().collect(),
        [1 | 2, 1 | 2, 4] => Date::new(z, y, x).into_iter().chain(Date::new(z, x, y)).collect(),
        _ => return None,
    };
    meant.dedup();
    let meant: Vec<_> = meant.iter().map(|date| format!("`{date}`")).collect();
    Some(match meant.is_empty() {
        true => "the calendar has no such day; a date is written as `1990-05-17`".into(),
        false => format!("the date is written {}", meant.join(" or ")),
    })
}

/// Warns of a function symbol that would be a call with an `@` before it.
fn call_without_at(part: &Part<'_>, text: &str) -> Option<Remark> {
    let Part::Symbol { name, is_variable: false, arity } = part else { return None };
    let word = &text[name.span.start..name.span.end];
    let function =
        Function::named(word).filter(|it| it.arity().contains(arity) && !it.is_test())?;
    let remark = Remark::new(format!("`{word}(...)` is a compound term, and computes nothing"));
    Some(
        (remark.at(name.span, ""))
            .help(format!("the function is `{}`", function.usage()))
            .help(format!("if a term is meant, write `\"{word}\"(...)`")),
    )
}
