//! The engine at its limits, through the public API.

mod relevance;
mod scale;
mod terms;
