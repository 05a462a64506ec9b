//! Proofs as values, rebuilt on demand, and the checker that replays them.

#[cfg(test)]
pub mod check;
mod naming;
mod notes;
mod proof;
mod rebuild;

pub use naming::Namer;
pub use notes::{blocked_notes, default_notes};
pub use proof::{Fact, Proof, ProofStep, Reason, Value};
pub use rebuild::Rebuilder;
