//! The calls through which a program works with a knowledge base.

use std::sync::Arc;

use super::KnowledgeBase;
use crate::engine::{Limit, Monitor};
use crate::explain::{Fact, Value};
use crate::host::Question;
use crate::session::cached_question::CachedQuestion;
use crate::session::client::Event;
use crate::session::commands::written;
use crate::session::context::Context;
use crate::session::execution;
use crate::session::outcome::{Change, Done, Outcome};
use crate::session::prepared::Prepared;
use crate::session::problem::{Error, Warning};
use crate::session::reply::Reply;
use crate::session::source::Source;
use crate::session::state::State;
use crate::syntax::ast::{Span, Statement, Supplied};
use crate::syntax::{Code, FormatVersion, Parsed, Remark};

impl KnowledgeBase {
    /// Runs a text, whose last full stop may be left off, and gives the outcomes of its statements
    /// in order.
    ///
    /// # Errors
    ///
    /// It stops at the first statement that fails. That one changes nothing; those before it stand.
    pub fn run(&mut self, text: &str) -> Result<Vec<Outcome>, Error> {
        let mut outcomes = Vec::new();
        self.run_with(text, |event| {
            if let Event::Outcome(outcome) = event {
                outcomes.push(outcome);
            }
        })?;
        Ok(outcomes)
    }

    /// Runs a text as [`run`](Self::run) does, but hands over each event as it happens. So the
    /// outcomes before an error are not lost.
    ///
    /// # Errors
    ///
    /// As for `run`.
    pub fn run_with(
        &mut self,
        text: &str,
        mut listener: impl FnMut(Event<'_>),
    ) -> Result<(), Error> {
        let source = Source::typed(text);
        self.state.engine.resume();
        let mut sink = self.client.sink(&mut listener);
        let mut ctx = Context::new(&source, &mut sink, &mut self.environment);
        let _ =
            execution::run_text(&mut self.state, &mut self.loader, self.journal.as_mut(), &mut ctx);
        sink.finish()
    }

    /// Runs a prepared statement with a value for each of its parameters, and gives its outcome.
    ///
    /// ```
    /// use meno::{Fact, KnowledgeBase, Prepared, Value};
    ///
    /// let mut base = KnowledgeBase::new();
    /// base.tell(&Fact::new("wrote", ["Mary Shelley", "Frankenstein"]))?;
    /// let books = Prepared::new("ask wrote(?author, ?book)", &["author"])?;
    /// let found = base.execute(&books, &["Mary Shelley".into()])?;
    /// assert_eq!(found.answers().unwrap().rows().collect::<Vec<_>>(), [[Value::from("Frankenstein")]]);
    /// # Ok::<(), meno::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The statement fails as a typed one would, or the values do not fit its parameters.
    pub fn execute(&mut self, statement: &Prepared, values: &[Value]) -> Result<Outcome, Error> {
        self.client.warnings.clear();
        let source = statement.source();
        let State { engine, assumptions, lowered, .. } = &mut self.state;
        let is_plain = assumptions.is_empty() && !engine.world().store.profiles.has_askables();
        let mut path = is_plain.then(|| lowered.take(engine, statement, values)).flatten();
        let is_lowered = path.is_some();
        let parsed = match is_lowered {
            // An `ask` without steps stands for the path.
            true => whole(source, Statement::Ask(Default::default())),
            false => statement.instance(values).map_err(|refusal| source.error(refusal))?,
        };
        let result = self.run_parsed(source, parsed, Some((statement, values)), &mut path, &[]);
        let State { engine, assumptions, lowered, .. } = &mut self.state;
        if is_lowered {
            lowered.put_back(statement, path);
        } else if is_plain
            && assumptions.is_empty()
            && result.is_ok()
            && self.client.warnings.is_empty()
        {
            lowered.learn(engine, statement);
        }
        result
    }

    /// Tells a fact, and returns true if it was not stored before.
    ///
    /// # Errors
    ///
    /// The fact fails as a typed one would, or one of its values is missing.
    pub fn tell(&mut self, fact: &Fact) -> Result<bool, Error> {
        self.client.warnings.clear();
        if fact.arguments().contains(&Value::Missing) {
            let remark = Remark::new("a fact cannot lack a value").help("leave the fact out");
            return Err(Source::generated(fact.to_string()).error(remark.error(Code::Unsafe)));
        }
        self.tell_all(std::slice::from_ref(fact)).map(|new| new > 0)
    }

    /// Tells facts in order, as one change, and returns how many were not stored before. A fact with
    /// a missing value is passed over, as a row of an import is.
    ///
    /// # Errors
    ///
    /// If any fact fails, none is told. The line of the error is that fact's position, from 1.
    pub fn tell_all(&mut self, facts: &[Fact]) -> Result<usize, Error> {
        self.supply(Supplied::Tell, facts)
    }

    /// Takes back a told fact, and returns how many went. [`Value::Missing`] matches any value.
    ///
    /// # Errors
    ///
    /// The code is [`Code::NotTold`] if no told fact matches.
    pub fn retract(&mut self, fact: &Fact) -> Result<usize, Error> {
        self.retract_all(std::slice::from_ref(fact))
    }

    /// Retracts facts in order, as one change, and returns how many went.
    ///
    /// # Errors
    ///
    /// If any retraction fails, all the facts stay. The line of the error is its position, from 1.
    pub fn retract_all(&mut self, facts: &[Fact]) -> Result<usize, Error> {
        self.supply(Supplied::Retract, facts)
    }

    /// The warnings of the latest call that ran statements, up to the first 1,000.
    pub fn warnings(&self) -> &[Warning] {
        &self.client.warnings
    }

    /// Sets a limit for the statements to come. A value above the highest that it can have counts
    /// as that.
    pub fn set_limit(&mut self, limit: Limit, value: u64) {
        let mut limits = self.state.engine.limits();
        limits.set(limit, value);
        self.state.engine.set_limits(limits);
    }

    /// Has `replier` answer the questions that `askable` slots put. Until then, each reply is
    /// `unknown`.
    ///
    /// A reply that does not fit is asked for again, with a [complaint](Question::complaint). After 20
    /// such replies in a row, the statement fails with [`Code::Data`].
    pub fn on_question(&mut self, replier: impl FnMut(&Question) -> Reply + Send + 'static) {
        self.client.set_replier(Box::new(replier));
    }

    /// Returns a handle with which another thread can cancel the call that is running.
    pub fn canceller(&self) -> Canceller {
        Canceller(self.monitor())
    }

    /// Has running statements call `check` on their own thread, and be cancelled once it returns
    /// true. It is called every few microseconds, so it must be cheap.
    pub fn cancel_when(&mut self, check: impl FnMut() -> bool + Send + 'static) {
        self.monitor().watchdog.cancel_when(Box::new(check));
    }

    fn supply(&mut self, change: Supplied, facts: &[Fact]) -> Result<usize, Error> {
        let source = Source::generated(written(change, facts)).one_change();
        let parsed = whole(&source, Statement::Supplied(change));
        if parsed.span.end == 0 {
            self.client.warnings.clear();
            return Ok(0);
        }
        Ok(match self.run_parsed(&source, parsed, None, &mut None, facts)? {
            Outcome::Done(Done(Change::Told { new, .. })) => new,
            Outcome::Done(Done(Change::Retracted { facts, .. })) => facts,
            _ => unreachable!("supplied facts are either told or retracted"),
        })
    }

    /// Runs one statement that has not come from the parser as it is.
    fn run_parsed(
        &mut self,
        source: &Source,
        parsed: Parsed<'_>,
        instance: Option<(&Prepared, &[Value])>,
        path: &mut Option<Box<CachedQuestion>>,
        supplied: &[Fact],
    ) -> Result<Outcome, Error> {
        self.state.engine.resume();
        let mut ignore = |_: Event<'_>| {};
        let mut sink = self.client.sink(&mut ignore);
        let mut ctx = Context::new(source, &mut sink, &mut self.environment);
        (ctx.instance, ctx.cached_question, ctx.supplied) = (instance, path.take(), supplied);
        let journal = self.journal.as_mut();
        let outcome =
            execution::run_one(&mut self.state, &mut self.loader, journal, parsed, &mut ctx);
        *path = ctx.cached_question;
        sink.finish().map(|()| outcome.expect("the sink has no error, and never ends a run"))
    }
}

/// Has a statement stand for a whole text.
#[inline]
fn whole<'a>(source: &Source, statement: Statement<'a>) -> Parsed<'a> {
    let span = Span { start: 0, end: source.text().trim_end().len() };
    Parsed { statement, span, version: FormatVersion::LATEST, warnings: Vec::new() }
}

/// A handle that cancels the call that a knowledge base is running.
#[derive(Clone)]
pub struct Canceller(Arc<Monitor>);

impl Canceller {
    /// Makes the running statement fail with [`Code::Limit`], and skips the rest of its text. If no
    /// call is running, it does nothing.
    pub fn cancel(&self) {
        self.0.interrupt();
    }
}

impl std::fmt::Debug for Canceller {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Canceller").finish_non_exhaustive()
    }
}
