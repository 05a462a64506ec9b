//! Statements as plain values, for the naive interpreter and the proof checker. This module uses
//! nothing of the engine.

mod arithmetic;
mod declarations;
mod reader;
mod terms;

pub use arithmetic::{Stuck, both, evaluate, evaluate_args, in_order};
pub use declarations::{Declarations, Facet};
pub use reader::{read_frame, read_literal, read_path, read_rule};
pub use terms::{Aggregate, Atom, Bindings, Frame, Literal, Rest, Rule, Step, Symbol, Term, unify};
