//! Formulas in textbook notation: whether one is valid, and how one differs from another.
//!
//! | files | job |
//! |---|---|
//! | `signature` | lowers a formula for `prover`, and keeps the words for its symbols |
//! | `phrases` | English for a predicate |
//! | `situation`, `reasons` | put a structure in words, and say why a formula is true or false in it |
//! | `validity` | answers `valid` |
//! | `comparison`, `slips` | compare an answer with a key, and name the mistake |

mod comparison;
mod phrases;
mod reasons;
mod signature;
mod situation;
mod slips;
mod validity;

pub use comparison::{Comparison, Parting, Strength, compare};
pub use phrases::{Phrases, series};
pub use signature::{Symbol, check, vocabulary};
pub use situation::Situation;
pub use slips::Slip;
pub use validity::{Counterexample, Side, Validity, validity};
