//! Properties of the whole interpreter, tested on random programs.
//!
//! The seed is fixed, so a run is repeatable. To search further, run `PROPTEST_CASES=5000
//! MENO_SEED=7 cargo test --profile quick --lib properties`. A failure prints the shrunk program,
//! as text that meno runs.
//!
//! | files | their job |
//! |---|---|
//! | `harness`, `shrinking`, `ledger` | run a property, shrink a failure, and track what was told |
//! | `forms` | name the forms of the language that a case has exercised |
//! | `programs`, `theories` | generate random programs, and random first-order theories |
//! | `logic`, `naive` | the reference semantics, which share only `syntax` with the engine |
//! | the others | one family of properties each |
//!
//! With both partitions and unknowns, about one program in several thousand differs from the naive
//! interpreter. When a merge renames a waiting rule, the engine lets it pass over facts that were
//! already stored under the new name, and wait at a later step. The naive interpreter keeps it at
//! its step until the renamed facts leave the queue. Both are sound.

mod agreement;
mod atomicity;
mod beliefs;
mod clues;
mod decisions;
mod detours;
mod english;
mod equations;
mod fast_paths;
mod forms;
mod fresh_base;
mod harness;
mod homework;
mod leading_questions;
mod ledger;
mod local;
pub mod logic;
mod naive;
mod order;
mod persistence;
mod prepared_questions;
mod programs;
mod proofs;
mod quantifiers;
mod query_trees;
mod records;
mod shrinking;
mod solutions;
mod theories;
mod thresholds;
mod tptp;
mod updates;
mod well_founded_model;
mod worked_solutions;
