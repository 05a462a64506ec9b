//! Evaluates expressions and comparisons outside a join: in paths, clues and constraints.

use super::halt::{Halt, Run};
use crate::compile::{Calculator, Comparison, Expr, Fault, Verdict};
use crate::store::{Store, Val, Vocabulary};

/// Makes a calculator that reads variables from `bindings`, and constants by their roots.
pub fn calculator_for<'a>(
    words: &'a mut Vocabulary,
    store: &'a Store,
    bindings: &'a [Val],
) -> Calculator<'a> {
    Calculator { words, coreference: &store.coreference, bindings }
}

/// Returns the value of an expression, or `None` if it depends on an unknown.
pub fn evaluate(
    words: &mut Vocabulary,
    store: &Store,
    expr: &Expr,
    bindings: &[Val],
) -> Run<Option<Val>> {
    calculator_for(words, store, bindings).value(expr).map_err(Halt::from_fault)
}

/// Tests a comparison under some bindings.
pub fn compare(
    words: &mut Vocabulary,
    store: &Store,
    comparison: &Comparison,
    bindings: &[Val],
) -> Result<Verdict, Fault> {
    calculator_for(words, store, bindings).compare(comparison)
}
