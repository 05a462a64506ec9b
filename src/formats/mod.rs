//! Files: the journal, and the formats of other systems.

pub mod answers;
mod backup;
mod draft;
pub mod foreign;
pub mod journal;
pub mod picture;
pub mod prose;
pub mod rdf;
mod replacing;
pub mod sql;
pub mod table;
pub mod tptp;

pub use replacing::{Content, SAVED_FIRST_LINE, Unwritten, replace};
