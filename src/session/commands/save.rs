//! `save`, and `format`, with which a saved file starts.

use crate::formats::overwrite::{Content, SAVED_FIRST_LINE};
use crate::session::context::Context;
use crate::session::failure::{Executed, newer_format};
use crate::session::file_access::write_file;
use crate::session::log::LogMark;
use crate::session::outcome::{Change, Outcome};
use crate::session::state::State;
use crate::syntax::FormatVersion;
use crate::syntax::ast::Name;

pub fn save(state: &mut State, file: &Name<'_>, ctx: &mut Context<'_>) -> Executed {
    state.log.record_settings(&state.engine);
    let backup = write_file(file, Content::SavedBase, ctx, &mut |out| {
        writeln!(out, "{SAVED_FIRST_LINE}{}\n", FormatVersion::LATEST)?;
        state.log.write_saved(&state.engine, LogMark::default(), out)
    })?;
    let backup = backup.map(|path| path.display().to_string());
    let (facts, rules) = state.sizes();
    Ok(Outcome::done(Change::Saved { name: file.text.as_ref().into(), facts, rules, backup }))
}

/// Refuses a file in a format that is newer than this release can read. The reader itself
/// takes up any other.
pub fn format(version: u64) -> Executed {
    if FormatVersion::numbered(version).is_none() {
        Err(newer_format(version).into())
    } else {
        Ok(Outcome::done(Change::Setting))
    }
}
