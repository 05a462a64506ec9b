//! Properties of the whole interpreter, tried on random programs.
//!
//! The seed is fixed, so a run is repeatable. `PROPTEST_CASES=5000 MENO_SEED=7 cargo test --profile quick --lib properties`
//! searches further. A failure prints the shrunk program, as text that meno runs.
//!
//! With both partitions and unknowns, about one program in several thousand differs from the naive interpreter. When a
//! merge renames a waiting rule, the engine lets it pass over facts that were already stored under the new name, and wait
//! at a later step. The naive interpreter keeps it at its step until the renamed facts leave the queue. Both are sound.

mod agreement;
mod atomicity;
mod beliefs;
mod census;
mod clues;
mod deciding;
mod detours;
mod fast_paths;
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
mod shrinking;
mod theories;
mod thresholds;
mod told;
mod tptp;
