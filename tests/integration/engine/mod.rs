//! The engine at its limits, through the public API.

mod relevance;
mod routes;
mod scale;
mod terms;
