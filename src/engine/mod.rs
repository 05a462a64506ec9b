//! Runs operations (Crawford & Kuipers, sections 3.3 and 3.4).
//!
//! An *operation* asks or tells something in one scope of partitions, and then draws all that
//! follows. To read the engine, follow one question down: `api::questions`, `query::path`,
//! `query::steps`, `operation`, `agenda`, `rules::dispatch`, `rules::join`, and `insertion`.
//!
//! `Engine` is a record of parts, each of which owns its state. Its methods, in `api/`, are what
//! other modules may do with it. The algorithms are functions of the parts that they need. Those
//! that store facts or run rules need most of the parts, and take the engine.
//!
//! The imports between files have no cycle. From the top down, the layers are these:
//!
//! | files | job |
//! |---|---|
//! | `api/` | the engine's methods |
//! | `query/` | ask or tell a path, a step at a time |
//! | `operation`, `rollback` | the phases of one operation; taking operations back |
//! | `tms/`, `consultation/` | truth maintenance; questions to the user |
//! | `agenda` | the loop that does the monotone work |
//! | `rules/`, `built_ins/`, `clues/`, `constraints/` | draw conclusions, or check them |
//! | `assertion`, `mentions`, `insertion`, `queues` | store a fact, and put it on the agendas |
//! | `state`, `world`, `work` | the engine; what can be rolled back; one operation's state |
//! | `equations/` | write out a comparison over many cells |
//! | `goals`, `goal_graph`, `evaluation`, `unordered`, `total` | the goal table; arithmetic; aggregates |
//! | `meter`, `limits`, `watchdog`, `trace`, `halt` | count, limit, trace and stop the work |
//!
//! A folder is listed where most of its code belongs, but it keeps all of its subject together. So
//! its state belongs to the bottom layers, the files of `tms/` that react to a single fact lie
//! below `agenda`, and `rules::installation` lies above it. Each file of `fast_paths/` lies beside
//! the code that it stands in for.

mod agenda;
mod api;
mod assertion;
mod built_ins;
mod clues;
mod constraints;
mod consultation;
pub mod equations;
mod evaluation;
mod fast_paths;
mod goal_graph;
mod goals;
mod halt;
mod insertion;
mod limits;
mod mentions;
mod meter;
mod operation;
mod query;
mod queues;
mod rollback;
mod rules;
mod state;
mod tms;
mod total;
mod trace;
mod unordered;
mod watchdog;
mod work;
mod world;

pub use api::LateUnknown;
pub use clues::ground::Ground;
pub use consultation::replies::{Consult, Given, Replier, Silence};
#[cfg(test)]
pub use fast_paths::switch::without_fast_paths;
pub use halt::{Clash, Cycle, Dependency, Halt, Request, Run, SignedTuple};
pub use limits::{Limit, Limits, Monitor};
pub use query::path::Followed;
pub use rules::guidance::Steer;
pub use rules::remainders::Continuation;
pub use rules::templates::Template;
pub use state::Engine;
pub use tms::created::MAX_DEPTH;
pub use tms::defaults::Contender;
pub use tms::matching::opened;
pub use tms::premises::Premise;
pub use trace::Event;
pub use unordered::Unordered;
pub use watchdog::{MEGABYTE, Overrun};
pub use world::{Preparation, PuzzleGoal, Refutation, WorldMark};
