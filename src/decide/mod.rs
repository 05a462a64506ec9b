//! Complete answers over a finite domain, after Hinrichs and Genesereth, "Extensional Reasoning".
//!
//! A theory is split in two. The *defined* predicates have the same extension in every model, so
//! they are run as Datalog. The rest is grounded against that database for a SAT solver. A formula
//! is *closed* if all its predicates are defined, and *open* otherwise.
//!
//! | files | their job |
//! |---|---|
//! | `statements`, `survey`, `theory` | read a knowledge base as sentences |
//! | `hazards`, `dependence` | find what cannot be read, and whether a question depends on it |
//! | `circuit`, `normal_form`, `translator` | hold the sentences as one shared graph |
//! | `tables` | write out the comparisons over many cells |
//! | `conditions`, `biconditionals` | find the defined predicates |
//! | `planner`, `database`, `instances` | run their definitions as Datalog |
//! | `bounds`, `grounder`, `sat`, `loop_formulas` | ground the rest for the SAT solver |
//! | `problem`, `question`, `resources` | join these stages, within the limits |
//! | `countermodel`, `reasons` | explain the verdict |
//! | `solutions` | find the solutions of a puzzle, and what holds in all of them |
//! | `possibility` | find a model in which a formula is true |
//! | `definitions` | hand the defined slots to another database |
//!
//! The departures from the paper are marked in `biconditionals`, `bounds` and `loop_formulas`.

mod biconditionals;
mod bounds;
mod circuit;
mod conditions;
mod countermodel;
mod database;
mod definitions;
mod dependence;
mod grounder;
mod hazards;
mod instances;
mod loop_formulas;
mod normal_form;
mod planner;
mod possibility;
mod problem;
mod question;
mod reasons;
mod resources;
mod sat;
mod solutions;
mod statements;
mod survey;
mod tables;
mod theory;
mod translator;

pub use circuit::{Call, Kind, NodeId, Predicate};
pub use countermodel::Countermodel;
pub use definitions::{Definability, Definitions};
pub use hazards::Feature;
pub use possibility::Possibility;
pub use problem::satisfiable;
pub use question::{Decided, DomainClosure, Size, Undecided, Verdict};
pub use reasons::Reasons;
pub use resources::within_limits;
pub use sat::{Lit as SatLit, Sat};
pub use statements::{Claim, Statement, atoms as atoms_of_rule, is_first_order, of_rule, of_slot};
pub use theory::Theory;
