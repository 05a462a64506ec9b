//! Clues: formulas over closed sets, which conclude what unit propagation over their sub-formulas
//! gives.
//!
//! A clue is grounded once, into *instances*: the conjuncts of its ground form. An instance keeps
//! no state. It is read again whenever one of its literals is added or removed, so the trail and
//! withdrawal need nothing special for it.
//!
//! | file | job |
//! |---|---|
//! | `grounding`, `ground` | write a clue out without variables; the formulas that result |
//! | `registration` | add the instances, and prepare the slots that they read |
//! | `propagation` | read an instance, and store the literals that it forces |
//! | `state` | the clues and instances of a world, and those that must be read again |

pub mod ground;
pub mod grounding;
pub mod propagation;
pub mod registration;
pub mod state;
