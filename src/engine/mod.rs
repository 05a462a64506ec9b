//! Compiles access paths and runs operations (Crawford & Kuipers, sections 3.2 to 3.4).
//!
//! | file | job |
//! |---|---|
//! | `lower`, `advice` | check that a path is an access path, and turn it into steps over variables |
//! | `plan`, `program` | compile rules, and index them by the frame-slot of their key |
//! | `join` | run one plan on one fact or goal |
//! | `operation`, `dispatch` | the agenda of an operation |
//! | `laws/` | what sets, facets and coreference conclude |
//! | `path` | ask or tell a path, step by step |

mod advice;
mod arithmetic;
mod conclusions;
mod continuations;
mod declare;
mod dispatch;
mod goals;
mod halt;
mod join;
mod laws;
mod limits;
mod lower;
mod meter;
mod operation;
mod path;
mod pattern;
mod plan;
mod program;
mod rule;
mod table;
mod trace;
mod waiting;

use std::sync::Arc;

pub use arithmetic::{Fault, Verdict};
pub use declare::LateUnknown;
pub use halt::{Clash, Halt, Run};
pub use laws::{Evidence, Laws};
pub use limits::{Limit, Limits, Monitor};
pub use lower::{Purpose, Stranger};
pub use path::Followed;
pub use pattern::{Bound, Pattern, matches};
pub use program::{Hook, Program};
pub use rule::{Arg, Atom, Comparison, Expr, Kind, Path, Rule, Step, Var, Variable};
pub use trace::Event;
pub use waiting::Continuation;

use self::continuations::Waits;
use self::operation::Work;
use crate::store::{Store, Undo, Val, Vocabulary, undoable};

/// All that an assumption can change and a `discharge` takes back.
#[derive(Default)]
pub struct World {
    pub store: Store,
    pub program: Program,
    pub laws: Laws,
    waits: Waits,
}

undoable!(World as WorldMark { store: Store, program: Program, laws: Laws, waits: Waits });

/// Invariant: between operations every agenda is empty, and the world is closed under its declarations.
#[derive(Default)]
pub struct Engine {
    pub words: Vocabulary,
    pub world: World,
    work: Work,
    /// The variables of the rule that is running.
    registers: Vec<Val>,
}

/// Counts of the work done since the knowledge base was made.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub operations: u64,
    pub goals: u64,
    pub rule_runs: u64,
}

impl Engine {
    /// An empty engine with this one's limits, monitor and trace setting.
    pub fn emptied(&self) -> Self {
        let mut engine = Self::default();
        engine.work.meter.limits = self.work.meter.limits;
        engine.work.meter.monitor = self.monitor();
        engine.work.trace.on = self.work.trace.on;
        engine
    }

    /// Starts the counts that limit one statement.
    pub fn begin_statement(&mut self) {
        self.work.meter.restart();
    }

    pub fn rollback(&mut self, mark: WorldMark) {
        self.world.rollback(mark);
        self.work.goals.forget();
    }

    pub fn limits(&self) -> Limits {
        self.work.meter.limits
    }

    pub fn set_limits(&mut self, limits: Limits) {
        self.work.meter.limits = limits;
    }

    pub fn monitor(&self) -> Arc<Monitor> {
        Arc::clone(&self.work.meter.monitor)
    }

    pub fn set_monitor(&mut self, monitor: Arc<Monitor>) {
        self.work.meter.monitor = monitor;
    }

    pub fn is_interrupted(&self) -> bool {
        self.work.meter.monitor.is_interrupted()
    }

    pub fn tally(&self) -> Tally {
        self.work.tally
    }

    /// Gives the setting as it was.
    pub fn set_tracing(&mut self, on: bool) -> bool {
        std::mem::replace(&mut self.work.trace.on, on)
    }

    /// The events since the last call, and how many more there were than the trace keeps.
    pub fn take_trace(&mut self) -> Option<(Vec<Event>, usize)> {
        self.work.trace.take()
    }
}
