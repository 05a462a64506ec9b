//! Questions to the user, for `askable` slots.
//!
//! Rules run in no fixed order, but questions must come in the order of the rules and their steps.
//! So an operation records which goal asked which, and searches that graph depth first once nothing
//! else can run. The engine has no callback: it halts with `Halt::Ask`, and the statement is run
//! again with the reply.
//!
//! | file | job |
//! |---|---|
//! | `search` | choose the next question, and store its reply |
//! | `inquiry` | the graph of which goal asked which |
//! | `replies` | the replies that were given or prepared |

pub mod inquiry;
pub mod replies;
pub mod search;
