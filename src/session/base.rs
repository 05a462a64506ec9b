//! The knowledge base, and the loop that makes each statement atomic.

use std::ops::ControlFlow::{self, Break, Continue};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::failure::Failure;
use super::forms::Form;
use super::history::{Checkpoint, History};
use super::keeping::Keeper;
use super::leading::Hints;
use super::loading::Loads;
use super::questions::SEARCH_REFILL;
use super::reloading::Journal;
use super::runs::Statements;
use super::statements::Executed;
use super::suppositions::Assumption;
use super::transcript::Transcript;
use super::{Change, Error, Notice, Outcome, Question, Source};
use crate::engine::{Consult, Engine, Halt, Limit, Monitor};
use crate::syntax::ast::{Name, Span, Statement};
use crate::syntax::{Code, Diagnostic, Parsed, Reader, Remark};

/// Receives what a text gives as it runs, also from the files that it loads.
pub trait OutputSink {
    /// A statement of the outermost text is about to run.
    fn statement(&mut self, _text: &str) {}
    /// `Break` ends the run, as when nobody reads the output any more.
    fn outcome(&mut self, outcome: Outcome) -> ControlFlow<()>;
    fn warning(&mut self, warning: Notice);
    /// A file was replaced, and a copy of it was kept. This matters even where other warnings do not.
    fn backup(&mut self, warning: Notice) {
        self.warning(warning);
    }
    /// Whether it must be given each statement that tells a fact, and its outcome.
    fn hears_of_tells(&self) -> bool {
        true
    }
    /// Whether it would like to hear, of an `ask` that finds nothing, that a leading question would help.
    fn takes_hints(&self) -> bool {
        false
    }
    /// Comes before the outcome of such an `ask`.
    fn question_would_help(&mut self) {}
    /// Whether there is a user to `consult`. Without one, a reply that is not prepared is `unknown`.
    fn can_be_consulted(&self) -> bool {
        false
    }
    /// Gives the line that the user replies with: values with commas between, `yes`, `no` or `unknown`.
    /// The audience deals with `why` itself. `complaint` says what was wrong with the last reply to this question.
    /// `None` interrupts the statement.
    fn consult(&mut self, _question: &Question, _complaint: Option<&str>) -> Option<String> {
        None
    }
    /// A statement of the outermost text failed; `Continue` goes on with the next.
    fn error(&mut self, error: Error) -> ControlFlow<()>;
}

/// Keeps the outcomes, up to the first error.
#[derive(Default)]
pub(super) struct Collector {
    outcomes: Vec<Outcome>,
    error: Option<Error>,
}

impl OutputSink for Collector {
    fn outcome(&mut self, outcome: Outcome) -> ControlFlow<()> {
        self.outcomes.push(outcome);
        Continue(())
    }

    fn warning(&mut self, _: Notice) {}

    fn error(&mut self, error: Error) -> ControlFlow<()> {
        self.error = Some(error);
        Break(())
    }
}

/// Facts, rules and declarations, with the assumptions that are open.
///
/// Asking changes it too: what a question concludes is stored, and may let a later one succeed.
#[derive(Default)]
pub struct KnowledgeBase {
    pub(super) engine: Engine,
    /// Outermost first.
    pub(super) assumptions: Vec<Assumption>,
    /// The statements that made the open worlds what they are.
    pub(super) script: Vec<String>,
    pub(super) history: History,
    pub(super) journal: Journal,
    pub(super) transcript: Transcript,
    pub(super) keeper: Option<Keeper>,
    /// How many of the user's replies have been reported.
    pub(super) replies_reported: usize,
    /// How many came before the statement that is running, and before any `reply` that leads up to it.
    pub(super) earlier_replies: usize,
    pub(super) loads: Loads,
    /// How many names the search for near spellings has read of late.
    pub(super) names_searched: usize,
    /// The question that `why` alone speaks of.
    pub(super) last_decided: Option<String>,
    pub(super) hints: Hints,
    pub(super) rule_places: super::cycle::RulePlaces,
    pub(super) form: Option<Form>,
    pub(super) prepared: crate::relevance::Prepared,
    /// Command words.
    pub(super) forbidden: Vec<&'static str>,
}

/// The statement that is running.
pub(super) struct Turn<'a> {
    pub source: &'a Source,
    pub span: Span,
    pub sink: &'a mut dyn OutputSink,
    /// It is being run again with a reply, so its warnings have been given.
    repeated: bool,
    /// It prints nothing, and asks the user nothing.
    pub is_quiet: bool,
}

impl<'a> Turn<'a> {
    pub fn new(source: &'a Source, parsed: &Result<Parsed<'_>, Diagnostic>, sink: &'a mut dyn OutputSink) -> Self {
        Self::over(source, parsed.as_ref().map(|parsed| parsed.span).unwrap_or_default(), sink)
    }

    pub fn over(source: &'a Source, span: Span, sink: &'a mut dyn OutputSink) -> Self {
        Self { source, span, sink, repeated: false, is_quiet: false }
    }

    /// For work that the whole of a text asks for.
    pub fn whole(source: &'a Source, sink: &'a mut dyn OutputSink) -> Self {
        Self { source, span: Span { start: 0, end: source.text().len() }, sink, repeated: false, is_quiet: false }
    }

    pub fn text(&self) -> &str {
        &self.source.text()[self.span.start..self.span.end]
    }

    /// A file is named relative to the file that names it.
    pub fn path_of(&self, file: &Name<'_>) -> PathBuf {
        self.source.path.as_deref().and_then(Path::parent).unwrap_or(Path::new("")).join(file.text.as_ref())
    }

    /// For a warning whose place is in another file.
    pub fn warn_of(&mut self, notice: Notice) {
        if !self.repeated && !self.is_quiet {
            self.sink.warning(notice);
        }
    }

    pub fn warn(&mut self, remark: Remark) {
        if !self.repeated && !self.is_quiet {
            self.sink.warning(self.source.notice(remark, self.span));
        }
    }
}

/// These go back behind any checkpoint, and so look after themselves.
fn goes_back(statement: &Statement<'_>) -> bool {
    matches!(statement, Statement::Discharge | Statement::Undo | Statement::Reload)
}

impl KnowledgeBase {
    /// An empty knowledge base.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs a text, whose last full stop may be left off, and gives the outcomes of its statements in order.
    ///
    /// # Errors
    ///
    /// It stops at the first statement that fails. That one changes nothing; those before it stand.
    pub fn run(&mut self, text: &str) -> Result<Vec<Outcome>, Error> {
        let mut collector = Collector::default();
        let _ = self.perform(&Source::typed(text), &mut collector);
        collector.error.map_or(Ok(collector.outcomes), Err)
    }

    /// Sets a limit for the statements to come. A value above the highest that it can have counts as that.
    pub fn set_limit(&mut self, limit: Limit, value: u64) {
        let mut limits = self.engine.limits();
        limits.set(limit, value);
        self.engine.set_limits(limits);
    }

    /// An empty base with the same settings.
    pub(super) fn emptied(&self) -> Self {
        let mut empty = Self { engine: self.engine.emptied(), forbidden: self.forbidden.clone(), ..Self::default() };
        empty.loads.dealings.clone_from(&self.loads.dealings);
        empty
    }

    pub(crate) fn monitor(&self) -> Arc<Monitor> {
        self.engine.monitor()
    }

    /// `Break` if the audience, an interrupt or `quit` ended the run.
    pub(crate) fn perform(&mut self, source: &Source, sink: &mut dyn OutputSink) -> ControlFlow<()> {
        self.names_searched = self.names_searched.saturating_sub(SEARCH_REFILL);
        self.engine.begin_text();
        let mut statements = Statements::of(source);
        while let Some(parsed) = statements.next(self, sink) {
            let mut turn = Turn::new(source, &parsed, sink);
            if parsed.is_ok() {
                turn.sink.statement(&source.text()[turn.span.start..turn.span.end]);
            }
            match self.run_outermost(parsed, &mut turn) {
                Ok(outcome) => {
                    let quits = outcome.is_quit();
                    sink.outcome(outcome)?;
                    if quits {
                        return Break(());
                    }
                }
                Err(Some(error)) => {
                    statements.interrupt();
                    sink.error(error)?;
                    if self.engine.is_cancelled() {
                        return Break(());
                    }
                }
                Err(None) => return Break(()),
            }
        }
        Continue(())
    }

    /// Runs a statement that no other contains. There is no error if the audience has gone.
    #[inline]
    pub(super) fn run_outermost(
        &mut self,
        parsed: Result<Parsed<'_>, Diagnostic>,
        turn: &mut Turn<'_>,
    ) -> Result<Outcome, Option<Error>> {
        let kept = parsed.as_ref().is_ok_and(|parsed| Journal::keeps(&parsed.statement));
        let replies = self.engine.replies.given().len();
        let result = match parsed {
            Ok(parsed) if self.keeper.is_some() => self.attempt_and_keep(parsed, turn),
            Ok(parsed) => self.attempt(parsed, turn),
            Err(diagnostic) => Err(diagnostic.into()),
        };
        self.write_journal(turn, kept && result.is_ok(), replies);
        if result.is_err() {
            self.transcript.close();
        }
        self.loads.finish();
        self.forget_old_history();
        result.map_err(|failure| self.placed(failure, turn))
    }

    /// What the journal does not take is taken back too.
    fn attempt_and_keep(&mut self, parsed: Parsed<'_>, turn: &mut Turn<'_>) -> Executed {
        let before = (!goes_back(parsed.statement.unquieted())).then(|| self.checkpoint());
        let result = self.attempt(parsed, turn);
        let kept = self.update_keeper(before.is_some(), turn);
        before.filter(|_| kept.is_err() && result.is_ok()).into_iter().for_each(|before| self.restore(before));
        result.and_then(|outcome| kept.map(|()| outcome))
    }

    /// Runs one statement, and takes it back if it fails.
    pub(super) fn attempt(&mut self, parsed: Parsed<'_>, turn: &mut Turn<'_>) -> Executed {
        let statement = parsed.statement.unquieted();
        turn.is_quiet = matches!(parsed.statement, Statement::Quietly(_));
        parsed.warnings.into_iter().for_each(|warning| turn.warn(warning));
        if self.engine.is_cancelled() {
            return Err(Box::new(Halt::Interrupted).into());
        }
        if self.loads.setting.as_mut().is_some_and(|setting| !setting.admits(statement)) {
            return Ok(Outcome::done(super::Change::Setting));
        }
        self.refuse_forbidden(statement, turn)?;
        let goes_back = goes_back(statement);
        let checkpoint = self.checkpoint();
        let (frames, replied) = (self.engine.words.frame_count(), self.engine.replies.stored);
        let rows = self.engine.world().store.facts.ranks();
        let result = self.execute_with_replies(statement, (!goes_back).then_some(&checkpoint), turn);
        let result = result.and_then(|outcome| {
            if !goes_back {
                self.check_frames(frames)?;
                self.check_resources(statement, rows)?;
            }
            Ok(outcome)
        });
        // These speak of things that going back takes away.
        let result = result.map_err(|failure| self.placed(failure, turn).map_or(Failure::Unheard, Failure::Placed));
        let result = self.report_aside(turn).continue_value().map_or(Err(Failure::Unheard), |()| result);
        if result.is_ok() {
            self.transcribe(statement, &checkpoint, turn);
        }
        if result.is_err() && !goes_back {
            self.restore(checkpoint);
        } else if result.is_ok() && self.can_be_undone(statement, &checkpoint, replied) {
            self.remember(checkpoint, turn);
        }
        if !matches!(statement, Statement::Reply { .. }) {
            self.earlier_replies = self.engine.replies.given().len();
        }
        match result {
            _ if !turn.is_quiet => result,
            // An earlier release may have missed the circle, and the base that it saved must still open.
            Err(Failure::Placed(error))
                if error.code == Code::Unstratified && matches!(statement, Statement::Ask(_)) =>
            {
                Ok(Outcome::done(Change::Setting))
            }
            _ => result.map(|_| Outcome::done(Change::Setting)),
        }
    }

    /// A statement that needs a reply from the user halts, and is run again from its start once it has one.
    #[inline]
    fn execute_with_replies(
        &mut self,
        statement: &Statement<'_>,
        start: Option<&Checkpoint>,
        turn: &mut Turn<'_>,
    ) -> Executed {
        loop {
            self.engine.begin_statement();
            if self.engine.is_cancelled() {
                return Err(Box::new(Halt::Interrupted).into());
            }
            let interactive = self.engine.world().built_ins.has_askables() && turn.sink.can_be_consulted();
            self.engine.replies.consult = match interactive {
                _ if turn.is_quiet => Consult::Nobody,
                true => Consult::User,
                false => Consult::Prepared,
            };
            let result = match self.loads.lint {
                None => self.execute(statement, turn),
                Some(_) => self.execute_for_lint(statement, turn),
            };
            let result = result.and_then(|outcome| self.reconsider(statement, outcome));
            let Err(Failure::Halted(halt)) = &result else { return result };
            let Halt::Ask(request) = &**halt else { return result };
            if let Some(start) = start {
                self.go_back(start);
                self.transcript.rollback(start.transcript);
            }
            self.engine.take_trace();
            self.consult(request, turn)?;
            turn.repeated = true;
        }
    }

    /// What a statement has to say besides its outcome.
    #[inline]
    fn report_aside(&mut self, turn: &mut Turn<'_>) -> ControlFlow<()> {
        if self.engine.take_too_deep() {
            let depth = crate::engine::MAX_DEPTH;
            let remark = Remark::new(format!("a rule would create frames for ever, so it stops at depth {depth}"));
            turn.sink.warning(
                turn.source.notice(remark.help("tell more of the frames that you need, or bound the rule"), turn.span),
            );
        }
        self.report_replies(turn)?;
        self.trace_report().map_or(Continue(()), |trace| turn.sink.outcome(trace))
    }

    /// Runs a statement that the interpreter wrote itself, with nobody to hear it. Gives its outcome.
    pub(super) fn execute_text(&mut self, text: &str) -> Executed {
        let (source, mut last) = (Source::typed(text), Outcome::NotRefuted);
        for parsed in Reader::new(source.text(), source.ending) {
            let mut nobody = Collector::default();
            let mut turn = Turn::new(&source, &parsed, &mut nobody);
            last = self.execute(&parsed?.statement, &mut turn)?;
        }
        Ok(last)
    }

    /// Does work that is no part of what the user asked to see: it is not traced, and asks them nothing.
    pub(super) fn quietly<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let tracing = self.engine.set_tracing(false);
        let result = self.unasked(work);
        self.engine.set_tracing(tracing);
        result
    }

    pub(super) fn unasked<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let consult = std::mem::replace(&mut self.engine.replies.consult, Consult::Nobody);
        let result = work(self);
        self.engine.replies.consult = consult;
        result
    }

    /// Holds a statement that has ended to the limits on time and memory. `rows` were stored before it.
    #[inline]
    fn check_resources(&self, statement: &Statement<'_>, rows: usize) -> Result<(), Failure> {
        // Some work, such as the `decide` behind a `why`, treats being stopped as finding nothing.
        if self.engine.has_overrun() {
            return Err(Box::new(Halt::Interrupted).into());
        }
        // `ask ... as` has written its file by now, and that cannot be taken back.
        let has_grown =
            self.engine.world().store.facts.ranks() > rows && !matches!(statement, Statement::Tabulate { .. });
        if has_grown { Ok(self.engine.check_growth()?) } else { Ok(()) }
    }

    /// A base that is over a lowered limit can still be asked about, and have the limit raised.
    pub(super) fn check_frames(&self, before: usize) -> Result<(), Failure> {
        if self.engine.words.frame_count() > self.engine.limits().get(Limit::Frames).max(before) {
            Err(Box::new(Halt::Limit(Limit::Frames, None)).into())
        } else {
            Ok(())
        }
    }
}
