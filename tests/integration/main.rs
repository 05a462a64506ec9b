//! The tests that use meno from outside, as a program or through its public API.
//!
//! They form one binary, because each binary takes long to link. They run in parallel in one
//! process, so a test must not change the working directory, the environment or the resource limits
//! of that process, nor depend on its memory use. A test that needs any of these runs the program
//! as a child, in a `support::Folder` of its own.

mod api;
mod classroom;
mod cli;
mod docs;
mod engine;
mod formats;
mod libraries;
mod repl;
mod sql;
mod storage;
mod structure;
mod support;
