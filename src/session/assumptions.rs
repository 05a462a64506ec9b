//! The assumptions that are open. Each has a world, which is a mark on the engine's trail.

use std::sync::Arc;

use super::checkpoint::Checkpoint;
use crate::compile::UnknownName;
use crate::engine::{Engine, Halt, Run, SignedTuple};
use crate::explain::{Fact, Namer, Rebuilder};
use crate::store::{Derivation, Rank, RelId, Tuple};
use crate::syntax::ast::Literal;
use crate::syntax::{Code, Diagnostic, Remark};

/// How many of the innermost assumptions are searched for a name.
const SEARCHED: usize = 16;

/// A literal that is supposed.
pub struct Assumption {
    /// The moment before it was made.
    pub before: Checkpoint,
    /// The rank of the first fact of its world.
    since: Rank,
    pub rel: RelId,
    pub tuple: Tuple,
    /// Its opposite, with the arguments as they were written.
    pub denial: String,
    /// The way to the contradiction, if its world has met one.
    pub clash: Option<Arc<Derivation>>,
}

/// A stack of assumptions. Invariant: if one is contradictory, so is every one inside it.
#[derive(Default)]
pub struct Assumptions {
    /// The outermost comes first.
    open: Vec<Assumption>,
    /// The argument so far: each `assume`, `ask` and `discharge` since the outermost `assume`.
    /// A refutation keeps its part of these, so that it can be checked again. They include the
    /// steps that the session takes itself, which the log never sees.
    steps: Vec<String>,
    /// How many were open before the text that is being included, which may not close those.
    floor: usize,
}

impl Assumptions {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Returns the contradiction of the innermost world, if it has one.
    #[inline]
    pub fn clash(&self) -> Option<&Arc<Derivation>> {
        self.open.last()?.clash.as_ref()
    }

    pub fn is_contradictory(&self) -> bool {
        self.clash().is_some()
    }

    /// Returns the contradiction of the assumption that has `depth` others around it.
    pub fn clash_at(&self, depth: usize) -> Option<&Arc<Derivation>> {
        self.open.get(depth)?.clash.as_ref()
    }

    /// Lists what is assumed, outermost first.
    pub fn literals(&self) -> Vec<SignedTuple> {
        self.open.iter().map(|open| (open.rel, open.tuple.clone())).collect()
    }

    /// Lists what is assumed in the user's words, each with whether its world is contradictory.
    pub fn describe(&self, engine: &Engine) -> Vec<(Fact, bool)> {
        self.open
            .iter()
            .map(|open| (Namer(engine).fact(open.rel, &open.tuple), open.clash.is_some()))
            .collect()
    }

    /// Whether one of the innermost assumptions has this slot or name.
    pub fn mention(&self, name: UnknownName) -> bool {
        self.open.iter().rev().take(SEARCHED).any(|open| match name {
            UnknownName::Slot(slot) => open.rel.slot() == slot,
            UnknownName::Frame(frame) => open.tuple.contains(&frame),
        })
    }

    /// Fails if an assumption is open.
    pub fn check_none_open(&self, engine: &Engine) -> Result<(), Diagnostic> {
        let Some(open) = self.open.last() else { return Ok(()) };
        let fact = Namer(engine).fact(open.rel, &open.tuple);
        let remark = Remark::new(format!("while `{fact}` is assumed, you can only ask and assume"));
        Err(remark.help("`discharge.` closes the assumption").error(Code::Assuming))
    }

    /// Does some work in the innermost world.
    ///
    /// Under an assumption a contradiction is a result and not a failure, so it comes back as the
    /// inner error. Once a world has one, no more work is done in it.
    pub fn in_world<T>(
        &mut self,
        engine: &mut Engine,
        work: impl FnOnce(&mut Engine) -> Run<T>,
    ) -> Run<Result<T, Arc<Derivation>>> {
        if let Some(clash) = self.clash() {
            return Ok(Err(clash.clone()));
        }
        match (work(engine), self.open.last_mut()) {
            (Err(halt), Some(open)) => {
                let Halt::Contradiction(clash) = &*halt else { return Err(halt) };
                let derivation = Arc::new(Rebuilder::since(engine, open.since).clash(clash));
                Ok(Err(open.clash.insert(derivation).clone()))
            }
            (result, _) => result.map(Ok),
        }
    }

    /// Opens an assumption of `written`, whose value is `item`. The caller then tells it.
    pub fn push(
        &mut self,
        engine: &Engine,
        written: &Literal<'_>,
        (rel, tuple): SignedTuple,
        before: Checkpoint,
    ) {
        self.steps.push(format!("assume {written}"));
        self.open.push(Assumption {
            before,
            since: engine.world().store.facts.now(),
            rel,
            tuple,
            denial: Literal { sign: written.sign.opposite(), ..written.clone() }.to_string(),
            clash: self.clash().cloned(),
        });
    }

    /// Removes the innermost assumption, if the running text may close it.
    ///
    /// The caller drops its world, and then calls `finish_discharge`.
    pub fn pop(&mut self) -> Result<Assumption, Diagnostic> {
        let innermost = (self.depth() > self.floor).then(|| self.open.pop()).flatten();
        innermost.ok_or_else(|| {
            let remark = match self.floor {
                0 => Remark::new("there is no assumption to discharge")
                    .help("`assume LITERAL.` opens one"),
                _ => {
                    Remark::new("a loaded file cannot close an assumption that was open before it")
                        .help("discharge it after the `load`")
                }
            };
            remark.error(Code::Assuming)
        })
    }

    /// Adds a `discharge` to the argument, or forgets the argument if no assumption is left.
    pub fn finish_discharge(&mut self) {
        if self.is_empty() { self.steps.clear() } else { self.steps.push("discharge".into()) }
    }

    /// Adds a statement to the argument.
    pub fn add_step(&mut self, statement: String) {
        self.steps.push(statement);
    }

    #[inline]
    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// Returns the statements that built the world of an assumption, starting with its `assume`.
    pub fn steps_of(&self, assumption: &Assumption) -> Vec<String> {
        self.steps[assumption.before.steps..].to_vec()
    }

    /// Keeps the first `floor` assumptions from being closed, and returns the previous floor.
    pub fn set_floor(&mut self, floor: usize) -> usize {
        std::mem::replace(&mut self.floor, floor)
    }

    pub fn go_back(&mut self, checkpoint: &Checkpoint) {
        self.open.truncate(checkpoint.depth);
        if let Some(open) = self.open.last_mut() {
            open.clash.clone_from(&checkpoint.clash);
        }
        self.steps.truncate(checkpoint.steps);
    }
}
