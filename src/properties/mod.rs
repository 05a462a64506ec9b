//! Properties of the whole interpreter, tried on random programs.
//!
//! The seed is fixed, so a run is repeatable. `PROPTEST_CASES=20000 MENO_SEED=7 cargo test --release properties`
//! searches further. A failure prints the shrunk program, as text that meno runs.
//!
//! A wide search finds two known differences from the naive interpreter, both with unknowns and both rare:
//! - the order of work shows around a merge, which may move a frame-slot into or out of the scope, or
//!   rewrite a fact that has yet to leave the queue into one that has left it;
//! - a set is closed after a rule has listed an unknown among its members, and the engine stops that rule waiting.

mod agreement;
mod atomicity;
mod beliefs;
mod census;
mod clues;
mod deciding;
mod detours;
mod founded;
mod harness;
mod local;
pub mod logic;
mod naive;
mod order;
mod prepared;
mod programs;
mod promise;
mod proofs;
mod relevant;
mod remains;
mod saving;
mod shortcuts;
mod shrinking;
mod theories;
mod told;
mod tptp;
