//! Compiles access paths and runs operations.

mod limits;

pub use limits::{Limit, Limits, Monitor};
