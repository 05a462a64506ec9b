//! Runs operations (Crawford & Kuipers, sections 3.3 and 3.4).
//!
//! `Engine` is a record of parts, each of which owns its state. Its methods, all in `api/`, are what
//! other modules may do with it. The algorithms are functions of the parts that they need. Those that
//! store facts or run rules need most of the parts, and take the engine.
//!
//! No two files import each other. From the top down, the layers are these:
//!
//! | files | job |
//! |---|---|
//! | `api/` | the engine's methods |
//! | `query/` | ask or tell a path, a step at a time |
//! | `operation`, `rollback` | the phases of one operation; taking operations back |
//! | `tms/`, `consultation/` | truth maintenance; questions to the user |
//! | `agenda` | the loop that does the monotone work |
//! | `rules/`, `built_ins/`, `clues/`, `constraints/` | what draws conclusions, or checks them |
//! | `fast_paths/` | cheaper ways to the same conclusions |
//! | `assertion`, `insertion`, `mentions`, `queues` | store a fact, and put it on the agendas |
//! | `state`, `world`, `work` | the engine, the part that can be rolled back, and one operation's part |
//! | `goals`, `meter`, `limits`, `watchdog`, `trace`, `halt` | the goal table, and the control of work |
//!
//! A folder holds the state of its subject too, and those files belong to the bottom layers.

mod agenda;
mod api;
mod assertion;
mod built_ins;
mod clues;
mod constraints;
mod consultation;
mod evaluation;
mod fast_paths;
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
mod watchdog;
mod work;
mod world;

pub use api::LateUnknown;
pub use clues::ground::Ground;
pub use consultation::replies::{Consult, Given, Replier, Spelled};
#[cfg(test)]
pub use fast_paths::switch::without_fast_paths;
pub use halt::{Because, Clash, Cycle, Halt, Item, Request, Run};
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
pub use watchdog::{MEGABYTE, Overrun};
pub use world::{Preparation, Refutation, WorldMark};
