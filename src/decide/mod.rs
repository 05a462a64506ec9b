//! Complete answers over a finite domain (Hinrichs & Genesereth, "Extensional Reasoning").
//!
//! | file | job |
//! |---|---|
//! | `statements`, `theory`, `hazards` | read a knowledge base as sentences, and notice what cannot be read |
//! | `circuit`, `normal`, `translate` | sentences as one graph, with narrow quantifiers |
//! | `conditions`, `biconditionals` | find the predicates that have one extension in all models |
//! | `planner`, `database`, `instances` | run their definitions as Datalog |
//! | `bounds`, `ground`, `sat`, `founded` | ground the rest for the SAT solver |
//! | `problem`, `question`, `countermodel`, `reasons` | put it together, and explain the verdict |
//! | `solutions` | the solutions of a puzzle, and what follows in all of them |
//! | `definitions` | hand the defined slots to another database |

mod biconditionals;
mod bounds;
mod circuit;
mod conditions;
mod countermodel;
mod database;
mod definitions;
mod founded;
mod ground;
mod hazards;
mod instances;
mod normal;
mod planner;
mod problem;
mod question;
mod reasons;
mod sat;
mod solutions;
mod statements;
mod theory;
mod translate;

pub use circuit::{Call, Kind, NodeId, Predicate};
pub use countermodel::Countermodel;
pub use definitions::{Definitions, Standing};
pub use hazards::Feature;
pub use problem::satisfiable;
pub use question::{Closure, Decided, Size, Undecided, Verdict, within_limits};
pub use reasons::Reasons;
pub use statements::{Statement, is_first_order};
pub use theory::Theory;
