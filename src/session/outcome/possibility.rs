//! What `could` gives back.

use super::cut::Cut;
use super::decision::Needed;
use super::socratic::Grid;
use crate::explain::{Fact, Value};

#[derive(Clone, Debug)]
pub enum Could {
    Yes {
        /// The free variables, with the values that they have in this way.
        values: Vec<(String, Value)>,
        way: Way,
    },
    /// These statements forbid it, given the declarations.
    No(Needed),
    /// These statements cannot all be true.
    Inconsistent(Needed),
}

/// A way in which a formula is true.
#[derive(Clone, Debug)]
pub enum Way {
    /// The slots of the goal, filled in.
    Grids(Vec<Grid>),
    /// What holds in a model, apart from the defined slots.
    Facts(Cut<Fact>),
}
