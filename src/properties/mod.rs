//! Properties of the whole interpreter, tried on random programs.
//!
//! The seed is fixed, so a run is repeatable. `PROPTEST_CASES=5000 MENO_SEED=7 cargo test --profile quick --lib properties`
//! searches further. A failure prints the shrunk program, as text that meno runs.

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
mod thresholds;
mod told;
mod tptp;
