//! Truth maintenance: keeps the conclusions right when what they rest on can change.
//!
//! A *proviso* is a hidden fact that no rule concludes. It is *granted*, or stored, for as long as
//! a question keeps its answer, and *revoked* when the answer changes. Each `unless`, each
//! aggregate in a rule, and the precedence of each default is compiled to a proviso.
//!
//! The question beneath a proviso *stands*: its rules keep waiting after the operation ends, in
//! every partition, so the proviso is notified of every change. When a proviso or a told fact goes,
//! all that rested on it is over-deleted, and then rederived as far as other support allows.
//!
//! | file | job |
//! |---|---|
//! | `standing`, `node` | the graph of provisos and standing goals: who asked what |
//! | `activation`, `watchers`, `need` | start a node; mark it dirty; let it lapse |
//! | `provisos`, `readings`, `defaults` | a proviso's question, and what follows from its answer |
//! | `running_totals` | keep a large aggregate up to date, a term at a time |
//! | `schedule`, `revision` | decide provisos bottom up; grant and revoke them |
//! | `strata`, `levels`, `components` | the order of deciding, and the cycles in it |
//! | `influence` | the cycles among facts, where the standing graph does not show them |
//! | `best_first`, `costs`, `routes` | recursion through `min` or `max` |
//! | `alternation`, `bounds`, `monotone` | the well-founded values of provisos in a cycle |
//! | `undefined` | the facts that are neither true nor false |
//! | `merges`, `merge_log`, `foundation` | keep a merge or a declaration from supporting itself |
//! | `withdrawal`, `restoration`, `deleted` | delete and rederive |
//! | `premises`, `dependents` | what a fact rests on, and what rests on it |
//! | `requests`, `created` | new frames for descriptions |
//! | `work`, `carryover` | the state of one operation, and what lasts to the next |
//! | `matching` | make goals, and find the stored facts that match them |
//!
//! `operation` runs these in phases once the monotone work is done.

pub mod activation;
pub mod alternation;
pub mod best_first;
pub mod bounds;
pub mod carryover;
pub mod components;
pub mod costs;
pub mod created;
pub mod defaults;
pub mod deleted;
pub mod dependents;
pub mod foundation;
pub mod influence;
pub mod levels;
pub mod matching;
pub mod merge_log;
pub mod merges;
pub mod monotone;
pub mod need;
pub mod node;
pub mod premises;
pub mod provisos;
pub mod readings;
pub mod requests;
pub mod restoration;
pub mod revision;
pub mod routes;
pub mod running_totals;
pub mod schedule;
pub mod standing;
pub mod strata;
pub mod undefined;
pub mod watchers;
pub mod withdrawal;
pub mod work;
