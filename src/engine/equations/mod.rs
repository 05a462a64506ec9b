//! Writes out a comparison over many `of` terms compactly, where a case for each tuple of values
//! would be too large. Clues and `decide` both use it.
//!
//! A *cell* is one of the things whose values the comparison reads. The result is a *diagram*: a
//! graph of conjunctions and disjunctions over the statements that a cell has a value. The
//! parts of a case speak of different cells (decomposable negation normal form), so propagation
//! finds a diagram false as soon as the denied values leave it no case.
//!
//! | file | job |
//! |---|---|
//! | `tabulation` | choose between the two methods |
//! | `search`, `halves` | list the solutions, with pruning; split a linear sum in two |
//! | `equation`, `sum` | read a comparison as one over cells; bound its value |
//! | `diagram`, `budget` | the result; the work that it may take |

mod budget;
mod diagram;
mod equation;
mod halves;
mod search;
mod sum;
mod tabulation;

pub use budget::Budget;
pub use diagram::{Diagram, Node, NodeId};
pub use equation::Equation;
pub use tabulation::{LITERAL_COST, Shape, Table, tabulate};
