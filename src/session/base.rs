//! The knowledge base: the owner of the session's parts, and the way in for its callers.

pub mod embedding;
mod functions;

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use super::client::Client;
use super::context::Context;
use super::english::{self, ReadPuzzle};
use super::environment::Environment;
use super::failure::Failure;
use super::journal::{Journal, Resumed};
use super::loader::Loader;
use super::mechanism::Mechanism;
use super::problem::Error;
use super::scratch::{self, Scratch};
use super::sink::OutputSink;
use super::source::Source;
use super::state::State;
use super::{consultation, execution};
use crate::engine::{Engine, Monitor};
use crate::english::Vocabulary;
use crate::explain::Fact;
use crate::host::{DefaultHost, Host};
use crate::sorting::Sort;

/// Facts, rules and declarations, with the assumptions that are open.
///
/// Asking changes it too: what a question concludes is stored, and may let a later one succeed.
pub struct KnowledgeBase {
    state: State,
    loader: Loader,
    environment: Environment,
    /// Invariant: between statements the file holds the log, unless a failure has been reported.
    journal: Option<Journal>,
    client: Client,
}

impl Default for KnowledgeBase {
    fn default() -> Self {
        Self::with_host(DefaultHost)
    }
}

impl KnowledgeBase {
    /// An empty knowledge base.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty knowledge base whose files are those of `host`, and not the operating system's.
    pub fn with_host(host: impl Host + 'static) -> Self {
        let host: Arc<dyn Host> = Arc::new(host);
        let mut state = State::default();
        state.engine.set_monitor(Arc::new(Monitor::new(host.clone())));
        Self {
            state,
            loader: Loader::default(),
            environment: Environment::new(host),
            journal: None,
            client: Client::default(),
        }
    }

    /// Runs a text into a sink. Returns `Break` if the sink, an interrupt or `quit` ended the run.
    pub(crate) fn perform(
        &mut self,
        source: &Source,
        sink: &mut dyn OutputSink,
    ) -> ControlFlow<()> {
        let mut ctx = Context::new(source, sink, &mut self.environment);
        execution::run_text(&mut self.state, &mut self.loader, self.journal.as_mut(), &mut ctx)
    }

    /// Does some work, and then takes back all that it did. Errors and warnings are placed in
    /// `text`.
    pub(crate) fn scratch<T>(
        &mut self,
        text: &str,
        sink: &mut dyn OutputSink,
        work: impl FnOnce(&mut Scratch<'_, '_>) -> Result<T, Failure>,
    ) -> Result<T, Error> {
        let source = Source::typed(text);
        let mut ctx = Context::new(&source, sink, &mut self.environment);
        scratch::run(&mut self.state, &mut self.loader, &mut ctx, work)
    }

    /// Reads a puzzle in English within this base's limits, and changes nothing.
    pub(crate) fn read_english(
        &self,
        source: Source,
        vocabulary: &Vocabulary,
    ) -> Result<ReadPuzzle, Error> {
        english::read(&self.state, self.environment.host(), &execution::Loop, source, vocabulary)
    }

    /// Resumes from the journal at `path`, or starts one there. The base must be empty.
    pub(crate) fn keep(&mut self, path: &Path) -> Result<Resumed, Error> {
        let host = self.host();
        let (journal, resumed) =
            Journal::resume(&*host, path, &mut self.state, |state, record| {
                execution::run_record(state, &mut self.loader, &mut self.environment, record)
            })?;
        self.journal = Some(journal);
        Ok(resumed)
    }

    /// Takes the facts of a text as the replies to questions about `askable` slots.
    pub(crate) fn prepare_replies(&mut self, source: &Source) -> Result<(), Error> {
        consultation::prepare_replies(&mut self.state.engine, source)
    }

    /// Makes these commands fail from now on, wherever the user's text has them.
    pub(crate) fn forbid(&mut self, commands: &[&'static str]) {
        self.environment.policy.forbid(commands);
    }

    /// Confines later statements to the present limits, and to the folder of `file` or the current
    /// one.
    pub(crate) fn confine(&mut self, file: Option<&Path>) -> Result<(), Error> {
        let host = self.host();
        self.environment.policy.confine(&*host, file, self.state.engine.limits())
    }

    pub(crate) fn engine(&self) -> &Engine {
        &self.state.engine
    }

    pub(crate) fn host(&self) -> Arc<dyn Host> {
        self.environment.host().clone()
    }

    pub(crate) fn monitor(&self) -> Arc<Monitor> {
        self.state.engine.monitor()
    }

    /// Describes the frames, partitions, queues and waiting rules, and changes nothing.
    pub(crate) fn mechanism(&mut self) -> Mechanism {
        Mechanism::of(&mut self.state.engine)
    }

    /// Lists the open assumptions, outermost first, each with whether its world is contradictory.
    pub(crate) fn assumptions(&self) -> Vec<(Fact, bool)> {
        self.state.assumptions.describe(&self.state.engine)
    }

    /// Lists at most `most` of the slots in use whose names start with `prefix`, sorted.
    pub(crate) fn slot_names(&self, prefix: &str, most: usize) -> Vec<String> {
        completions(self.state.engine.words.stated_slot_names(), prefix, most)
    }

    /// Lists at most `most` of the frames in use whose names start with `prefix`, sorted.
    pub(crate) fn frame_names(&self, prefix: &str, most: usize) -> Vec<String> {
        completions(self.state.engine.words.stated_names(), prefix, most)
    }

    /// Counts the facts and the rules that the user can see.
    pub(crate) fn sizes(&self) -> (usize, usize) {
        self.state.sizes()
    }
}

fn completions<'a>(names: impl Iterator<Item = &'a str>, prefix: &str, most: usize) -> Vec<String> {
    let mut names: Vec<_> = names.filter(|name| name.starts_with(prefix)).collect();
    names.arrange();
    names.into_iter().take(most).map(Into::into).collect()
}
