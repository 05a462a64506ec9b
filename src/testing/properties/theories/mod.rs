//! Small first-order theories: random ones, their text, and their models by brute force.
//!
//! Nothing here shares code with meno itself, which sees only the text.

mod bits;
pub mod formula;
pub mod grids;
pub mod models;
pub mod propagation;
mod puzzles;
mod random_formulas;
mod random_theories;
pub mod statement;
mod worlds;

pub use puzzles::{Genre, cells};
pub use random_theories::{Case, Mix};
