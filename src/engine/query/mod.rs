//! x

pub mod path;
pub mod steps;
pub mod table;
