//! Statements as plain values, for the naive interpreter and the proof checker. This module uses
//! nothing of the engine.

mod arithmetic;
mod declarations;
mod reader;
mod scoping;
mod steps;
mod terms;
mod total;

pub use arithmetic::{Stuck, both, evaluate, evaluate_args, in_order, is_date, passes};
pub use declarations::{Declarations, Facet};
pub use reader::{read_frame, read_literal, read_path, read_rule, read_rule_under};
pub use scoping::Bound;
pub use steps::{Aggregate, Predicate, Step, Test, choices};
pub use terms::{Atom, Bindings, Frame, Literal, Rest, Rule, Symbol, Term, unify};
pub use total::Total;
