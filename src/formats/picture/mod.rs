//! The pictures that statements write, as SVG or DOT text made from values.

mod format;
pub mod frame;
pub mod graph;
pub mod proof;
pub mod query_tree;

pub use format::Format;
