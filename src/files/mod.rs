//! Files: the journal, and the formats of other systems.

pub mod answers;
pub mod journal;
pub mod rdf;
mod replacing;
pub mod sql;
pub mod table;
pub mod tptp;

use replacing::sync_folder;
pub use replacing::{replace, unused_name, why_unwritten};
