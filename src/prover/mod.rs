//! First-order logic without functions, with its standard meaning: any domain that is not empty,
//! in which two names may be one thing. `meno tptp`, `valid` and marking stand on it.
//!
//! | files | job |
//! |---|---|
//! | `wff`, `structure` | formulas, and the finite structures in which they are true or false |
//! | `normal_form` | pushes negations and quantifiers inward |
//! | `witnesses` | gives names to the things that are said to exist |
//! | `equality`, `lower` | restate a sentence for `decide`, over a universe in which all names differ |
//! | `coarse_models` | makes smaller problems, whose models are models of the whole |
//! | `search` | chooses the universes to try, and says what each answer proves |
//! | `finite_models` | finds the smallest model |
//! | `unsolved` | the reasons for having no answer |

mod coarse_models;
mod equality;
mod finite_models;
mod lower;
mod normal_form;
mod search;
mod structure;
mod unsolved;
mod wff;
mod witnesses;

pub use finite_models::{Satisfiability, smallest_model, with_names_apart};
pub use search::has_model;
pub use structure::{Structure, Thing};
pub use unsolved::{GaveUp, Unsolved};
pub use wff::{Constant, Mode, Predicate, Term, Variable, Wff};
