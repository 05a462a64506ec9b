//! The knowledge base, and the loop that makes each statement atomic.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use super::failure::Failure;
use super::loading::Loads;
use super::questions::SEARCH_REFILL;
use super::suppositions::Assumption;
use super::{Error, Notice, Outcome, Source};
use crate::engine::{Engine, Halt, Limit, Monitor, WorldMark};
use crate::store::{Derivation, Undo, VocabularyMark};
use crate::syntax::ast::{Span, Statement};
use crate::syntax::{Parsed, Reader, Remark};

/// Receives what a text gives as it runs, also from the files that it loads.
pub trait Audience {
    /// A statement of the outermost text is about to run.
    fn statement(&mut self, _text: &str) {}
    /// `Break` ends the run, as when nobody reads the output any more.
    fn outcome(&mut self, outcome: Outcome) -> ControlFlow<()>;
    fn warning(&mut self, warning: Notice);
    /// A statement of the outermost text failed; `Continue` goes on with the next.
    fn error(&mut self, error: Error) -> ControlFlow<()>;
}

/// Keeps the outcomes, up to the first error.
#[derive(Default)]
pub(super) struct Collector {
    outcomes: Vec<Outcome>,
    error: Option<Error>,
}

impl Audience for Collector {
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
    pub(super) loads: Loads,
    /// How many names the search for near spellings has read of late.
    pub(super) names_searched: usize,
}

/// The statement that is running.
pub(super) struct Turn<'a> {
    pub source: &'a Source,
    pub span: Span,
    pub audience: &'a mut dyn Audience,
}

impl Turn<'_> {
    pub fn text(&self) -> &str {
        &self.source.text()[self.span.start..self.span.end]
    }

    pub fn warn(&mut self, remark: Remark) {
        self.audience.warning(self.source.notice(remark, self.span));
    }
}

/// All that is needed to take a statement back.
pub(super) struct Checkpoint {
    words: VocabularyMark,
    world: WorldMark,
    resets: usize,
    depth: usize,
    /// The length of the innermost assumption's script, and its contradiction.
    innermost: Option<(usize, Option<Arc<Derivation>>)>,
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

    pub(crate) fn monitor(&self) -> Arc<Monitor> {
        self.engine.monitor()
    }

    /// `Break` if the audience, an interrupt or `quit` ended the run.
    pub(crate) fn perform(&mut self, source: &Source, audience: &mut dyn Audience) -> ControlFlow<()> {
        self.names_searched = self.names_searched.saturating_sub(SEARCH_REFILL);
        for parsed in Reader::new(source.text(), source.ending) {
            let span = parsed.as_ref().map(|parsed| parsed.span).unwrap_or_default();
            let mut turn = Turn { source, span, audience };
            if parsed.is_ok() {
                turn.audience.statement(&source.text()[span.start..span.end]);
            }
            let result = parsed.map_err(Failure::from).and_then(|parsed| self.attempt(parsed, &mut turn));
            if self.assumptions.is_empty() {
                self.engine.words.commit();
                self.engine.world.commit();
            }
            self.loads.finish();
            match result.map_err(|failure| self.placed(failure, &turn)) {
                Ok(outcome) => {
                    let quits = outcome.is_quit();
                    audience.outcome(outcome)?;
                    if quits {
                        return Break(());
                    }
                }
                Err(Some(error)) => {
                    audience.error(error)?;
                    if self.engine.is_interrupted() {
                        return Break(());
                    }
                }
                Err(None) => return Break(()),
            }
        }
        Continue(())
    }

    /// Runs one statement, and takes it back if it fails.
    pub(super) fn attempt(&mut self, parsed: Parsed<'_>, turn: &mut Turn<'_>) -> Result<Outcome, Failure> {
        parsed.warnings.into_iter().for_each(|warning| turn.warn(warning));
        if self.engine.is_interrupted() {
            return Err(Box::new(Halt::Interrupted).into());
        }
        self.engine.begin_statement();
        // `discharge` goes back behind any checkpoint, and so looks after itself.
        let checkpoint = (!matches!(parsed.statement, Statement::Discharge)).then(|| self.checkpoint());
        let frames = self.engine.words.frame_count();
        let result =
            self.execute(&parsed.statement, turn).and_then(|outcome| self.check_frames(frames).map(|()| outcome));
        // Both speak of things that going back takes away.
        let result = result.map_err(|failure| self.placed(failure, turn).map_or(Failure::Unheard, Failure::Placed));
        let heard = self.trace_report().map_or(Continue(()), |trace| turn.audience.outcome(trace));
        let result = if heard.is_break() { Err(Failure::Unheard) } else { result };
        if let (Err(_), Some(checkpoint)) = (&result, checkpoint) {
            self.restore(checkpoint);
        }
        result
    }

    /// A base that is over a lowered limit can still be asked about, and have the limit raised.
    fn check_frames(&self, before: usize) -> Result<(), Failure> {
        if self.engine.words.frame_count() > self.engine.limits().get(Limit::Frames).max(before) {
            Err(Box::new(Halt::Limit(Limit::Frames, None)).into())
        } else {
            Ok(())
        }
    }

    pub(super) fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint {
            words: self.engine.words.mark(),
            world: self.engine.world.mark(),
            resets: self.loads.set_aside.len(),
            depth: self.assumptions.len(),
            innermost: self.assumptions.last().map(|open| (open.script.len(), open.clash.clone())),
        }
    }

    pub(super) fn restore(&mut self, checkpoint: Checkpoint) {
        if let Some((engine, assumptions)) = self.loads.set_aside.drain(checkpoint.resets..).next() {
            (self.engine, self.assumptions) = (engine, assumptions);
        }
        self.assumptions.truncate(checkpoint.depth);
        if let (Some(open), Some((script, clash))) = (self.assumptions.last_mut(), checkpoint.innermost) {
            open.script.truncate(script);
            open.clash = clash;
        }
        self.engine.rollback(checkpoint.world);
        self.engine.words.rollback(checkpoint.words);
    }
}
