//! Constraints: conditions that every fact of a slot must meet.
//!
//! A fact that fails one is only a `Conflict` until its operation ends. A built-in inference may
//! yet put its argument in a set, and a proviso may yet take the fact away.
//!
//! | file | job |
//! |---|---|
//! | `check` | test a fact against the constraints on its relation |
//! | `state` | the constraints of a world |

pub mod check;
pub mod state;
