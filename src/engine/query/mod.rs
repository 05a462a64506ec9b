//! Asks or tells a path, a step at a time, with all the bindings of a step together.
//!
//! A step that asks or tells a literal runs one operation for each scope that its bindings fall in.
//! A step that asks then reads its answers from the store.
//!
//! | file | job |
//! |---|---|
//! | `path` | follow a path; the steps with inner paths: aggregates, `every`, `some`, `the` |
//! | `branches` | `or` and `optional` |
//! | `steps` | the simple steps: ask, tell, assign and compare |
//! | `table` | the bindings so far |

mod branches;
pub mod path;
pub mod steps;
pub mod table;
