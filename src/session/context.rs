//! The statement that is running: its place, its output, and its surroundings.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::cached_question::CachedQuestion;
use super::environment::Environment;
use super::failure::Executed;
use super::outcome::Outcome;
use super::prepared::Prepared;
use super::problem::Notice;
use super::reply::Reply;
use super::sink::{NullSink, OutputSink};
use super::source::Source;
use crate::explain::{Fact, Value};
use crate::host::Question;
use crate::syntax::ast::{Name, Span, Statement};
use crate::syntax::{Diagnostic, FormatVersion, Parsed, Remark};

/// All that a command needs besides the parts that it works on. One serves a whole text.
///
/// Invariant: `span` lies in `source`.
pub struct Context<'a> {
    pub source: &'a Source,
    /// The running statement, or the whole text before the first one.
    pub span: Span,
    /// The format in which the running statement was read.
    pub version: FormatVersion,
    pub sink: &'a mut dyn OutputSink,
    pub env: &'a mut Environment,
    /// The text is being run by `load` or `use`.
    pub is_included: bool,
    /// The statement prints nothing, and asks the user nothing.
    pub is_quiet: bool,
    /// The statement is being run again with a reply, so its warnings have been given.
    pub is_repeated: bool,
    /// The question that an `ask` without steps stands for.
    pub cached_question: Option<Box<CachedQuestion>>,
    /// The prepared statement that is running, with its values. `source` has its parameters.
    pub instance: Option<(&'a Prepared, &'a [Value])>,
    /// The facts that `Statement::Supplied` stands for. `source` has a line for each.
    pub supplied: &'a [Fact],
}

impl<'a> Context<'a> {
    /// Makes the context of an outermost text.
    pub fn new(source: &'a Source, sink: &'a mut dyn OutputSink, env: &'a mut Environment) -> Self {
        let span = Span { start: 0, end: source.text().len() };
        Self {
            source,
            span,
            version: source.version(),
            sink,
            env,
            is_included: false,
            is_quiet: false,
            is_repeated: false,
            cached_question: None,
            instance: None,
            supplied: &[],
        }
    }

    /// Makes the context of a text that the running statement includes.
    pub fn included<'b>(&'b mut self, source: &'b Source) -> Context<'b> {
        Context { is_included: true, ..Context::new(source, self.sink, self.env) }
    }

    /// Makes a context for a part of the running statement's work, whose output goes elsewhere.
    pub fn redirected<'b>(
        &'b mut self,
        source: &'b Source,
        sink: &'b mut dyn OutputSink,
    ) -> Context<'b> {
        Context { is_included: self.is_included, ..Context::new(source, sink, self.env) }
    }

    /// Moves on to the next statement of the text.
    #[inline]
    pub fn begin(&mut self, parsed: &Result<Parsed<'_>, Diagnostic>) {
        self.span = parsed.as_ref().map(|parsed| parsed.span).unwrap_or_default();
        self.version = parsed.as_ref().map_or(self.version, |parsed| parsed.version);
        self.is_quiet = false;
        self.is_repeated = false;
    }

    /// Has `execute` run statements that the session wrote itself, and returns the last outcome.
    ///
    /// They are a part of the running statement: they have no output, checkpoint or log entry.
    pub fn run_generated(
        &mut self,
        text: &str,
        mut execute: impl FnMut(&Statement<'_>, &mut Context<'_>) -> Executed,
    ) -> Executed {
        let source = Source::typed(text);
        let mut sink = NullSink;
        let mut ctx = self.redirected(&source, &mut sink);
        let mut last = Outcome::NotRefuted;
        for parsed in source.statements() {
            ctx.begin(&parsed);
            last = execute(&parsed?.statement, &mut ctx)?;
        }
        Ok(last)
    }

    /// Returns the text of the running statement.
    #[inline]
    pub fn text(&self) -> &'a str {
        &self.source.text()[self.span.start..self.span.end]
    }

    /// Returns a text that would run the statement again, and its span there.
    #[inline(always)]
    pub fn as_logged(&self) -> (Cow<'a, Source>, Span) {
        let Some((statement, values)) = self.instance else {
            return (Cow::Borrowed(self.source), self.span);
        };
        let text = statement.written(values);
        let span = Span { start: 0, end: text.text().len() };
        (Cow::Owned(text), span)
    }

    /// Resolves a file name, which is relative to the file that has it.
    pub fn path_of(&self, file: &Name<'_>) -> PathBuf {
        self.source.path().and_then(Path::parent).unwrap_or(Path::new("")).join(file.text.as_ref())
    }

    /// Places a remark. One that has no span of its own is about the whole statement.
    pub fn notice(&self, remark: Remark) -> Notice {
        self.source.notice(remark, self.span)
    }

    pub fn warn(&mut self, remark: Remark) {
        if !self.is_repeated && !self.is_quiet {
            self.sink.warning(self.source.notice(remark, self.span));
        }
    }

    /// Gives a warning that has its place already, perhaps in another file.
    pub fn warn_with(&mut self, notice: Notice) {
        if !self.is_repeated && !self.is_quiet {
            self.sink.warning(notice);
        }
    }

    /// Whether the sink's hook must see every statement.
    pub fn has_exhaustive_hook(&mut self) -> bool {
        self.sink.hook().is_some_and(|hook| hook.is_exhaustive())
    }

    pub fn has_user(&self) -> bool {
        self.sink.can_be_consulted() || self.env.host().has_user()
    }

    /// Asks the host's user, unless the sink has one of its own.
    pub fn ask_user(&mut self, question: &Question, complaint: Option<&str>) -> Reply {
        match self.sink.can_be_consulted() {
            true => self.sink.reply(question, complaint),
            false => {
                self.env.host().ask_user(question, complaint).map_or(Reply::Cancel, Reply::Typed)
            }
        }
    }
}
