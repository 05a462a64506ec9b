//! Proofs as values, rebuilt on demand, and the checker that replays them.
//!
//! The store keeps no proofs, only the support of each row. `why` first rebuilds a `Derivation`
//! from that support, and then turns it into a `Proof` in the user's words.
//!
//! | file | what it holds |
//! |---|---|
//! | `rebuilder` | the search from a fact's support down to what was told |
//! | `namer` | the conversion of the store's handles into names, phrases and labels |
//! | `open_facts` | goals as facts with blanks |
//! | `value`, `proof` | values, facts and proofs as they leave the engine |
//! | `template`, `plain_reasons` | facts and built-in inferences in words that a student knows |
//! | `notes` | sentences about the defaults and `unless` steps that a proof does not show |
//! | `doubts/` | the unanswered questions on which a result rests |
//! | `goals` | the rules and declarations that could answer a goal, and asking one on trial |
//! | `check` | an independent proof checker, for the tests |

#[cfg(test)]
pub mod check;
mod doubts;
mod goals;
mod namer;
mod notes;
mod open_facts;
mod plain_reasons;
mod proof;
mod rebuilder;
mod template;
mod value;

pub use doubts::{Doubts, doubts_of_goal, doubts_of_path};
pub use goals::{RuleIndex, attempt, equivalent_goals};
pub use namer::Namer;
pub use notes::{blocked_notes, default_notes};
pub use proof::{Paragraph, Proof, ProofStep, Reason, Source, Worked};
pub use rebuilder::Rebuilder;
pub use value::{Fact, Value};
