//! Proofs as values, rebuilt on demand, and the checker that replays them.

#[cfg(test)]
pub mod check;
mod proof;

pub use proof::{Fact, Proof, ProofStep, Reason, Value};
