//! Which kinds of file may replace which, and when the old one is kept.

use super::journal;
use crate::engine::Limit;
use crate::host::{Backup, Unwritten};

/// The line that marks a file as a saved knowledge base.
pub const SAVED_FIRST_LINE: &str =
    "% A meno knowledge base: the statements that made it, in order. `load` reads it.\n";

/// What is being written, which decides what may become of the file that is there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    SavedBase,
    Journal,
    /// Answers, an export, a picture, a puzzle or a lesson.
    Output,
    /// Such output, in place of a file that the knowledge base has imported.
    OutputOverImport,
}

impl Content {
    /// Decides what becomes of an old file that starts with these bytes.
    ///
    /// It returns `None` if the file may simply go, and an error if it must stay where it is.
    pub fn backup_of(self, start: &[u8]) -> Result<Option<Backup>, Unwritten> {
        let of_statements = Backup { ending: "previous", is_disposable: Some(is_bookkeeping) };
        match (Self::of(start), self) {
            (Self::Journal, Self::Journal) => Ok(Some(of_statements)),
            (Self::Journal, _) => Err(Unwritten::Protected("it is a journal of `meno --keep`")),
            (Self::SavedBase, Self::SavedBase | Self::Journal) => Ok(Some(of_statements)),
            (Self::SavedBase, _) => Err(Unwritten::Protected("it is a saved knowledge base")),
            (_, Self::Output) => Ok(None),
            _ => Ok(Some(Backup { ending: "old", is_disposable: None })),
        }
    }

    /// Recognises an existing file by its first line. Any other file counts as `Output`.
    fn of(start: &[u8]) -> Self {
        // An editor may have added a byte order mark, or changed the line breaks.
        let start = String::from_utf8_lossy(start);
        let starts_with =
            |line: &str| start.trim_start_matches('\u{feff}').starts_with(line.trim_end());
        let known = [(journal::FIRST_LINE, Self::Journal), (SAVED_FIRST_LINE, Self::SavedBase)];
        known.into_iter().find(|(line, _)| starts_with(line)).map_or(Self::Output, |(_, kind)| kind)
    }
}

/// Whether meno writes this line anew each time: a `format`, a `limit` or the head of a record.
fn is_bookkeeping(line: &[u8]) -> bool {
    let Ok(line) = str::from_utf8(line) else { return false };
    let is_last_number =
        |text: &str| text.strip_suffix('.').is_some_and(|it| it.parse::<u64>().is_ok());
    let limit = line.strip_prefix("limit ").and_then(|rest| rest.split_once(' '));
    line.starts_with(journal::RECORD)
        || line.strip_prefix("format ").is_some_and(is_last_number)
        || limit.is_some_and(|(name, value)| Limit::named(name).is_some() && is_last_number(value))
}
