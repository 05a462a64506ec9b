//! Properties of the whole interpreter, tried on random programs.
//!
//! The seed is fixed, so a run is repeatable. `PROPTEST_CASES=20000 MENO_SEED=7 cargo test --release properties`
//! searches further. A failure prints the shrunk program, as text that meno runs.
//!
//! A wide search finds three known differences, each in about one program of a thousand:
//! - a merge rewrites a fact into a partition out of scope, and the engine suspends the rules that were
//!   waiting by way of that fact until it leaves the queue again;
//! - a merge moves a frame-slot into or out of the scope in mid-operation, so that the order of work shows;
//! - a set is closed after a rule has listed an unknown among its members, and the engine stops that rule waiting.

mod agreement;
mod atomicity;
mod harness;
pub mod logic;
mod naive;
mod order;
mod programs;
mod proofs;
