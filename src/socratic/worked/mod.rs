//! Worked solutions: arguments for the cells of a puzzle, in steps that a person can follow.
//!
//! The puzzle is first read into a `Model` of groups and constraints. Each step is then the simplest
//! that the board allows. Plain moves are found by propagation. When none is left, a SAT solver
//! finds the smallest sets of clues that give anything, and an argument is made from those alone.
//!
//! | files | their job |
//! |---|---|
//! | `reader/`, `model` | the puzzle, apart from the engine |
//! | `node`, `table`, `sum`, `groups` | a constraint's formula, ways and arithmetic; the lines of the grid |
//! | `board`, `argument`, `premises` | what has been shown; inferences; what each rests on |
//! | `moves`, `propagation` | one clue and the last one left; chains of those |
//! | `locked`, `joint`, `order`, `suppositions` | pairs and pointing; clues together; counting; refutations and cases |
//! | `oracle`, `fewest` | what follows, and from how few clues |
//! | `search`, `solution`, `budget` | the next step; all the steps, with none to spare; the limits |
//! | `staircase` | a cell for each two members of different lists, and the clues over those |
//! | `claims` | short arguments for a literal that a student has chosen |
//! | `words/`, `proof` | a step in English, and as a proof |

mod argument;
mod board;
mod budget;
mod claims;
mod fewest;
mod groups;
mod joint;
mod locked;
mod model;
mod moves;
mod node;
mod oracle;
mod order;
mod premises;
mod proof;
mod propagation;
mod reader;
mod search;
mod solution;
mod staircase;
mod sum;
mod suppositions;
mod table;
mod words;

pub use argument::{Inference, Reason, Step};
pub use board::Board;
pub use budget::{Budget, MOST_CELLS, cell_count};
pub use claims::{broken, cut, plain, refutation};
pub use model::Model;
pub use oracle::Oracle;
pub use proof::proof;
pub use reader::read;
pub use search::argue;
pub use solution::{Solution, solve};
pub use staircase::{Staircase, link};
pub use words::{Narrator, name};

pub use crate::explain::Paragraph;
