//! Where the output of a run goes, and the hook through which a caller can steer the run.

use std::ops::ControlFlow::{self, Continue};

use super::outcome::Outcome;
use super::problem::{Error, Notice};
use super::reply::Reply;
use super::source::Source;
use crate::engine::Engine;
use crate::host::Question;
use crate::syntax::Diagnostic;
use crate::syntax::ast::{Span, Statement};

/// Receives what a text gives as it runs, including what the files that it loads give.
pub trait OutputSink {
    /// Is called when a statement of the outermost text is about to run.
    fn statement(&mut self, _text: &str) {}

    /// Is called after the outcome or the error of such a statement, unless that ended the run.
    fn end_statement(&mut self) {}

    /// Takes an outcome. `Break` ends the run, as when nobody reads the output any more.
    fn outcome(&mut self, outcome: Outcome) -> ControlFlow<()>;

    fn warning(&mut self, warning: Notice);

    /// Takes the warning that a replaced file was copied, which matters even where others do not.
    fn backup(&mut self, warning: Notice) {
        self.warning(warning);
    }

    /// Takes the error of a statement of the outermost text. `Continue` goes on with the next one.
    fn error(&mut self, error: Error) -> ControlFlow<()>;

    /// Whether the sink must be given each statement that tells a fact, and its outcome.
    fn hears_of_tells(&self) -> bool {
        true
    }

    /// Whether the sink wants to know when a leading question would help an `ask` that finds
    /// nothing.
    fn takes_hints(&self) -> bool {
        false
    }

    /// Is called before the outcome of such an `ask`.
    fn question_would_help(&mut self) {}

    /// Whether questions to the user go to `consult` and not to the host.
    ///
    /// A terminal needs this, since its questions and its output share one screen.
    fn can_be_consulted(&self) -> bool {
        false
    }

    /// Stands in for `Host::ask_user`.
    fn consult(&mut self, _question: &Question, _complaint: Option<&str>) -> Option<String> {
        None
    }

    /// Stands in for `consult`, in a sink whose replies need not be typed.
    fn reply(&mut self, question: &Question, complaint: Option<&str>) -> Reply {
        self.consult(question, complaint).map_or(Reply::Cancel, Reply::Typed)
    }

    /// Returns the hook that decides what becomes of each statement, if the sink has one.
    fn hook(&mut self) -> Option<&mut dyn StatementHook> {
        None
    }
}

/// Where a statement stands, as a hook sees it.
pub struct Position<'a> {
    pub source: &'a Source,
    pub span: Span,
    /// It is in a text that `load` or `use` is running.
    pub is_included: bool,
    /// It has `quietly` before it.
    pub is_quiet: bool,
}

/// What a hook wants done with a statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Run,
    /// Run it without its warnings, and go on as if it had succeeded even if it fails.
    Try,
    Skip,
    /// Skip it, but let it use up one `undo`, as it would have if it had run.
    SkipAsChange,
}

/// Sees the statements of a run, including those of the files that it loads.
pub trait StatementHook {
    /// Chooses what to do with a statement. An error fails it, and undoes any change to the engine.
    fn before(
        &mut self,
        statement: &Statement<'_>,
        position: &Position<'_>,
        engine: &mut Engine,
    ) -> Result<Action, Diagnostic>;

    /// Is called when the statement of a `before` has ended. For a `load`, those of its file come
    /// between.
    fn after(&mut self, statement: &Statement<'_>, succeeded: bool);

    /// Whether the hook must see every statement. If so, no fast path skips the parser, and an
    /// error in a loaded file goes to the sink and does not end that file.
    fn is_exhaustive(&self) -> bool {
        false
    }
}

/// Discards everything.
pub struct NullSink;

impl OutputSink for NullSink {
    fn outcome(&mut self, _: Outcome) -> ControlFlow<()> {
        Continue(())
    }

    fn warning(&mut self, _: Notice) {}

    fn error(&mut self, _: Error) -> ControlFlow<()> {
        Continue(())
    }
}
