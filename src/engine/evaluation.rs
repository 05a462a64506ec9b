use super::halt::{Halt, Run};
use crate::compile::{Calculator, Comparison, Expr, Fault, Verdict};
use crate::store::{Store, Val, Vocabulary};

pub fn calculator_for<'a>(words: &'a mut Vocabulary, store: &'a Store, bindings: &'a [Val]) -> Calculator<'a> {
    Calculator { words, coreference: &store.coreference, bindings }
}

/// `None` if it meets an unknown.
pub fn evaluate(words: &mut Vocabulary, store: &Store, expr: &Expr, bindings: &[Val]) -> Run<Option<Val>> {
    calculator_for(words, store, bindings).value(expr).map_err(Halt::from_fault)
}

pub fn compare(
    words: &mut Vocabulary,
    store: &Store,
    comparison: &Comparison,
    bindings: &[Val],
) -> Result<Verdict, Fault> {
    calculator_for(words, store, bindings).compare(comparison)
}
