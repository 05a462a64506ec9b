//! Decides where a client's statements end.
//!
//! It never looks at a later line or at the clock, since the client may be waiting for its answer.

use super::inbox::{Inbox, LONGEST, Line};
use crate::cli::console::notice;
use crate::cli::pipe::not_text;
use crate::repl::gather::{SHORT, without_comment};
use crate::session::{Error, Source};
use crate::syntax::{self, Code, FormatVersion};

pub struct Statements {
    /// The input is one text, so a `format` statement holds for the lines after it.
    version: FormatVersion,
}

impl Default for Statements {
    fn default() -> Self {
        Self { version: FormatVersion::LATEST }
    }
}

impl Statements {
    /// Waits for the next line, and for those that continue it.
    pub fn next(&mut self, inbox: &Inbox) -> Option<Result<Source, Error>> {
        let first = inbox.next_line()?;
        let number = first.number;
        Some(gather(first, inbox).map(|text| {
            let source = Source::typed(&text).starting_at(number).in_format(self.version);
            if text.contains("format") {
                self.version = source.statements().last_version();
            }
            source
        }))
    }
}

fn gather(first: Line, inbox: &Inbox) -> Result<String, Error> {
    let mut text = String::new();
    let lines = std::iter::once(first).chain(std::iter::from_fn(|| inbox.next_line()));
    for (held, Line { bytes, number }) in lines.enumerate() {
        let bytes = bytes.filter(|it| text.len() + it.len() <= LONGEST);
        let bytes = bytes.ok_or_else(|| too_long(number))?;
        let line = str::from_utf8(&bytes)
            .map_err(|error| not_text(&bytes, error.valid_up_to(), number))?;
        text.extend([if held == 0 { "" } else { "\n" }, line]);
        let code = without_comment(line, &mut false);
        // A long statement is not parsed again for each of its lines.
        let goes_on = match code {
            "" => held > 0,
            _ => invites_more(code) && (held >= SHORT || syntax::is_unfinished(&text)),
        };
        if !goes_on {
            break;
        }
    }
    Ok(text)
}

/// Whether a line ends in a comma or an arrow, outside all quotes and brackets.
fn invites_more(code: &str) -> bool {
    if ![",", "->", "<-"].iter().any(|end| code.ends_with(end)) {
        return false;
    }
    let (mut is_quoted, mut depth) = (false, 0_usize);
    let mut bytes = code.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => is_quoted = !is_quoted,
            b'\\' if is_quoted => _ = bytes.next(),
            b'(' | b'{' if !is_quoted => depth += 1,
            b')' | b'}' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    !is_quoted && depth == 0
}

fn too_long(line: usize) -> Error {
    let mut notice = notice(format!("the text on line {line} is over {} MiB", LONGEST >> 20));
    notice.help.push("send shorter lines, or put the text in a file and `load` it".into());
    Error { code: Code::Limit, notice: Box::new(notice) }
}
