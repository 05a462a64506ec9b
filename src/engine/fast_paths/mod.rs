//! Cheaper ways to get what the general evaluator would give.
//!
//! Each file states the one precondition under which its fast path changes no fact, support or
//! answer, and checks it in one function. The property tests run each program with and without
//! them.
//!
//! | file | what it saves |
//! |---|---|
//! | `bulk` | an operation for each fact of a long run |
//! | `traversal` | the agenda, for a left-linear transitive closure |
//! | `traversal_deletion` | a join for each fact, when such a closure is over-deleted |
//! | `sole_derivation` | the search for other support, for a fact that can have none |
//! | `count` | listing a frame-slot in order to count it |
//! | `semi_join` | binding each row of a literal, when the next step rejects most of them |
//! | `marked_conclusions` | a hash look-up for each conclusion that is already stored |
//!
//! `switch` turns them all off for a test, and with them every shortcut in keeping goals and
//! provisos up to date. `buffers` holds the memory that they reuse.

pub mod buffers;
pub mod bulk;
pub mod count;
pub mod marked_conclusions;
pub mod semi_join;
pub mod sole_derivation;
pub mod switch;
pub mod traversal;
pub mod traversal_deletion;
