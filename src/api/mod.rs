//! The parts of the public API that need both a session and its wording.
//!
//! | file | job |
//! |---|---|
//! | `completion` | the words that could follow what has been typed |
//! | `readable` | the accessors of proofs, solutions and grids, and outcomes as JSON |
//! | `tutor` | the tutor's dialogue, one move at a time |

mod completion;
mod readable;
mod tutor;

pub use completion::Completion;
pub use readable::Reason;
pub use tutor::{Move, MoveKind, Tutor};
