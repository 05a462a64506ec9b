//! x

mod changes;
mod control;
mod declarations;
mod inspection;
mod questions;
mod retraction;
mod rules;
mod scratch;

pub use declarations::LateUnknown;
