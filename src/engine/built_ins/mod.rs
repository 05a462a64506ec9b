//! The built-in inferences: what sets, facets and coreference conclude, at once and in any scope.
//!
//! Their conclusions are of three kinds:
//!
//! - *Stored* facts are like any others: inverses, transitive pairs and merges.
//! - *Lazy* facts are the denials of a closed range, and what is inherited through `subset`. There
//!   can be quadratically many, so they are *materialised*, or stored, only for a rule or a
//!   question that reads them.
//! - *Virtual* facts, such as `not same(a, b)`, are true on look-up. There is no end to them, so
//!   they are not stored, and `store/` answers for them.
//!
//! | file | job |
//! |---|---|
//! | `closure` | the loop that applies all the inferences below, and the clues |
//! | `taxonomy` | `isa`, `member`, `subset` and `disjoint` |
//! | `facets` | a slot's sets, its inverses, `implies`, `asymmetric` and `transitive` |
//! | `partners` | `single`, `distinct`, `total` and `one_to_one` |
//! | `wide` | `single` and `total` on a slot of three or more arguments |
//! | `coreference` | merge two frames, and part them again |
//! | `lazy` | materialise lazy facts |
//! | `declarations` | apply a new declaration to the facts that are stored |
//! | `rederivation` | find other support for a withdrawn fact |
//! | `inference`, `state` | the helpers and the state that the others share |

pub mod closure;
pub mod coreference;
pub mod declarations;
pub mod facets;
pub mod inference;
pub mod lazy;
pub mod partners;
pub mod rederivation;
pub mod state;
pub mod taxonomy;
pub mod wide;
