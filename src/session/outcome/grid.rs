//! The logic grid of one puzzle slot.

use crate::explain::Value;

/// The cells of one puzzle slot.
#[derive(Clone, Debug)]
pub struct Grid {
    pub(crate) slot: String,
    /// Whether the slot's facts have words, so that a reader need never see its name.
    pub(crate) has_phrase: bool,
    /// The set of each argument, with its members.
    pub(crate) sets: Vec<(Value, Vec<Value>)>,
    /// The value of each cell, with the last argument changing fastest.
    pub(crate) cells: Vec<Option<bool>>,
}
