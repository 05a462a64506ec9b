//! Renders the answers to a question that has variables, as lines or as a table.

use unicode_width::UnicodeWidthStr;

use super::markup::{Markup, Role};
use super::verbosity::Verbosity;
use super::words::{counted, grouped};
use crate::explain::Value;
use crate::session::Answers;

const ANSWERS_ON_SCREEN: usize = 50;

/// The widest cell of a table of answers, in columns of the terminal.
const CELL_ON_SCREEN: usize = 60;

const HOW_TO_SEE_ALL: &str =
    "`ask ... as \"answers.csv\"` writes them all, and `meno run` prints them.";

pub fn write(out: &mut Markup, answers: &Answers, verbosity: Verbosity) {
    let most = if verbosity == Verbosity::Screen { ANSWERS_ON_SCREEN } else { usize::MAX };
    let variable = |name: &String| Markup::of(Role::Variable, format!("?{name}"));
    let value = |value: &Value| {
        let is_number = matches!(value, Value::Integer(_) | Value::Decimal(_));
        Markup::of(if is_number { Role::Number } else { Role::Plain }, value.to_string())
    };
    let count = answers.rows().len();
    let shown = answers.rows().take(most);
    if count == 0 {
        out.push(Role::Unknown, "I don't know of any.").end();
    } else if count > 1 && answers.variables().len() > 1 {
        let mut rows: Vec<Vec<Markup>> = vec![answers.variables().iter().map(variable).collect()];
        let mut shortened = 0;
        let mut cell = |found: &Value| match value(found) {
            whole if verbosity != Verbosity::Screen || whole.as_str().width() <= CELL_ON_SCREEN => {
                whole
            }
            whole => {
                shortened += 1;
                Markup::of(
                    Role::Plain,
                    format!("{}…", start_of(whole.as_str(), CELL_ON_SCREEN - 1)),
                )
            }
        };
        rows.extend(shown.map(|row| row.iter().map(&mut cell).collect()));
        out.headed_table(&rows);
        if shortened > 0 && count <= most {
            out.faint(format!("{} cut short. {HOW_TO_SEE_ALL}", counted(shortened, "long value")))
                .end();
        }
    } else {
        for row in shown {
            for (place, (name, found)) in answers.variables().iter().zip(row).enumerate() {
                out.plain(if place == 0 { "" } else { ", " })
                    .append(&variable(name))
                    .plain(" = ")
                    .append(&value(found));
            }
            out.end();
        }
    }
    if count > most {
        let more = grouped((count - most) as u64);
        let all = grouped(count as u64);
        out.faint(format!("... and {more} more, {all} in all. {HOW_TO_SEE_ALL}")).end();
    }
}

/// Returns the longest prefix of the text that fits in this many columns.
fn start_of(text: &str, columns: usize) -> &str {
    let ends = text.char_indices().map(|(at, _)| at).take(8 * columns);
    &text[..ends.take_while(|&end| text[..end].width() <= columns).last().unwrap_or(0)]
}
