//! Keeps track of the files that are being loaded, and of the states that `reset` has put away.

use std::path::PathBuf;

use super::checkpoint::Checkpoint;
use super::context::Context;
use super::log::LogMark;
use super::state::State;
use crate::syntax::ast::Name;
use crate::syntax::{Code, Diagnostic, Remark};

/// How deep files may load files.
const MAX_NESTING: usize = 32;
/// How many files one statement may load in all. Files that each load the next twice would never
/// end.
const MAX_FILES: usize = 10_000;

/// The nesting within one outermost statement. Invariant: it is empty between such statements.
#[derive(Default)]
pub struct Loader {
    /// The host's identities of the files that are being loaded, outermost first.
    open: Vec<PathBuf>,
    /// How many files have been opened.
    count: usize,
    /// What each `reset` replaced. A `load` around the `reset` may still fail, and need it back.
    set_aside: Vec<State>,
    /// Where the log ended when the outermost statement began.
    log_at_start: Option<LogMark>,
}

impl Loader {
    /// Notes that a file is being loaded, unless it loads itself or there are too many.
    pub fn enter(&mut self, file: &Name<'_>, ctx: &Context<'_>) -> Result<(), Diagnostic> {
        let refuse = |code, message: String, help: &str| {
            Err(Remark::new(message).at(file.span, "").help(help).error(code))
        };
        let host = ctx.env.host();
        let identity = host.identity(&ctx.path_of(file));
        if ctx.source.path().is_some_and(|here| host.identity(here) == identity)
            || self.open.contains(&identity)
        {
            return refuse(
                Code::Io,
                format!("`{}` loads itself", file.text),
                "take out one `load` of the circle",
            );
        }
        self.count += 1;
        if self.open.len() == MAX_NESTING || self.count > MAX_FILES {
            let message =
                format!("a `load` may go {MAX_NESTING} files deep, and read {MAX_FILES} in all");
            return refuse(
                Code::Limit,
                message,
                "load each file once, from one file that lists them all",
            );
        }
        self.open.push(identity);
        Ok(())
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }

    /// Empties a state, and keeps what it held until the outermost statement ends.
    pub fn reset(&mut self, state: &mut State) {
        self.set_aside.push(state.replace(state.emptied()));
    }

    /// Counts the resets within the outermost statement.
    #[inline]
    pub fn resets(&self) -> usize {
        self.set_aside.len()
    }

    /// Returns the state that was current when there had been `resets` resets, if it is no longer.
    pub fn replaced_since(&mut self, resets: usize) -> Option<&mut State> {
        self.set_aside.get_mut(resets)
    }

    /// Takes back all but the first `resets` resets.
    pub fn undo_resets(&mut self, state: &mut State, resets: usize) {
        if let Some(earlier) = self.set_aside.drain(resets..).next() {
            state.replace(earlier);
        }
    }

    /// Restores a checkpoint that was made when there had been `resets` resets.
    pub fn restore(&mut self, state: &mut State, resets: usize, checkpoint: Checkpoint) {
        self.undo_resets(state, resets);
        state.restore(checkpoint);
    }

    /// Is called when an outermost statement begins.
    #[inline]
    pub fn begin(&mut self, state: &State) {
        self.log_at_start = Some(state.log.mark());
    }

    pub fn log_at_start(&self) -> Option<LogMark> {
        self.log_at_start
    }

    /// Is called when an outermost statement has ended.
    #[inline]
    pub fn finish(&mut self) {
        self.count = 0;
        self.log_at_start = None;
        self.set_aside.clear();
    }
}
