//! The formats of other systems.

pub mod sql;
pub mod tptp;
