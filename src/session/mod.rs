//! Runs statements: text comes in, and an `Outcome` goes out. It prints nothing.
//!
//! | file | job |
//! |---|---|
//! | `base` | `KnowledgeBase`, which owns the parts below, with its public calls |
//! | `client`, `prepared`, `reply` | a program's events, its statements with parameters, and its replies |
//! | `execution` | the loops over the statements of a text |
//! | `transaction` | makes one statement atomic, logs it, and lets it be undone |
//! | `lowered` | the fast path for a prepared question that is asked again |
//! | `recovery` | rebuilds the base after a panic |
//! | `stream`, `bulk`, `cached_question` | read a text, with fast paths for long runs |
//! | `commands/` | a file for each keyword or family, and the match that chooses one |
//! | `context`, `sink` | the statement that is running, and where its output goes |
//! | `state` | the parts that `reset` replaces, which one `checkpoint` covers |
//! | `log`, `history`, `assumptions`, `consultation`, `recent`, `cycle` | those parts |
//! | `environment`, `policy`, `loader`, `journal` | the parts that outlast a `reset` |
//! | `revision`, `learned_rules` | check again what was learned in a world that is gone |
//! | `consideration` | works out what `consider` teaches |
//! | `outcome/`, `ordering`, `problem` | the values that statements return, and the order of answers |
//! | `failure`, `errors`, `faults`, `warnings` | what goes wrong, and how it is described |
//! | `wording`, `trace`, `citations` | put the engine's results in the user's words |
//! | `typed_reply`, `unanswered` | read a reply; say that a result rests on a lack of one |
//! | `quiet` | runs work with no trace and no questions |
//! | `source`, `file_access`, `libraries` | texts, and the files that statements name |
//! | `runner`, `scratch` | the ways back in, for statements that run others and for clients |

mod assumptions;
mod base;
mod bulk;
mod cached_question;
mod checkpoint;
pub mod citations;
mod client;
mod commands;
mod consideration;
mod consultation;
mod context;
mod cycle;
pub mod english;
mod environment;
mod errors;
mod execution;
mod failure;
mod faults;
mod file_access;
mod history;
mod journal;
mod learned_rules;
mod libraries;
mod loader;
mod log;
mod lowered;
pub mod mechanism;
mod ordering;
mod outcome;
mod policy;
mod prepared;
mod problem;
mod quiet;
mod recent;
mod recovery;
mod reply;
mod revision;
mod runner;
mod scratch;
mod sink;
mod source;
mod state;
mod stream;
#[cfg(test)]
mod tests;
mod trace;
mod transaction;
mod typed_reply;
mod unanswered;
mod warnings;
mod wording;

pub use base::KnowledgeBase;
pub use base::embedding::Canceller;
pub use client::Event;
pub use failure::Failure;
pub use libraries::LIBRARIES;
pub use outcome::answers::{Answers, Truth};
pub use outcome::decision::Decision;
pub use outcome::{
    Asked, Change, Done, Imported, Outcome, Refutation, decision, goal, possibility, report,
    socratic, solution,
};
pub use prepared::Prepared;
pub use problem::{Error, Notice, Place, Warning};
pub use reply::Reply;
pub use scratch::Scratch;
pub use sink::{Action, OutputSink, Position, StatementHook};
pub use source::Source;

pub use crate::host::Question;
