//! The answers to a question.

use crate::compile::Layout;
use crate::engine::{Engine, MEGABYTE, Run};
use crate::explain::{Namer, Value};
use crate::session::ordering;
use crate::store::Val;

/// The answer to a question without variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    /// It is known to hold.
    Yes,
    /// The step that failed is known to be false.
    No,
    /// Neither, though a leading question may still settle it.
    Unknown,
}

/// The distinct answers to a question, sorted.
#[derive(Clone, Debug, PartialEq)]
pub struct Answers {
    /// Invariant: there is at least one.
    pub(crate) variables: Vec<String>,
    /// The rows, one after another. Invariant: each has a value for every variable.
    pub(crate) values: Vec<Value>,
}

/// About how many bytes one value of an answer takes, besides its text, until it has been printed.
const BYTES_PER_VALUE: usize = 160;
/// The text of a value is held once in the answers, and again in the output as that grows.
const TEXT_COPIES: usize = 4;

impl Answers {
    pub(crate) fn sorted(
        engine: &Engine,
        variables: Vec<String>,
        mut rows: Vec<&[Val]>,
    ) -> Run<Self> {
        Self::check_size(engine, &variables, rows.len())?;
        ordering::sort(&engine.words, &mut rows);
        Self::named(engine, variables, rows)
    }

    /// Sorts and cuts the rows as a layout says. `variables` are those of its shown columns.
    pub(crate) fn arranged(
        engine: &Engine,
        variables: Vec<String>,
        mut rows: Vec<&[Val]>,
        layout: &Layout,
    ) -> Run<Self> {
        ordering::arrange(&engine.words, &mut rows, layout);
        Self::check_size(engine, &variables, rows.len())?;
        rows.iter_mut().for_each(|row| *row = &row[..layout.shown]);
        Self::named(engine, variables, rows)
    }

    /// Fails if the answers, with their printed form, would pass the limit on memory.
    fn check_size(engine: &Engine, variables: &[String], rows: usize) -> Run {
        // Most formats print the name of each variable in each row.
        let row_bytes = variables.iter().map(|name| BYTES_PER_VALUE + 2 * name.len()).sum();
        engine.check_memory(rows.saturating_mul(row_bytes))
    }

    #[inline(always)]
    fn named(engine: &Engine, variables: Vec<String>, rows: Vec<&[Val]>) -> Run<Self> {
        let mut values = Vec::with_capacity(rows.len() * variables.len());
        let mut text = 0;
        let mut next_check = MEGABYTE as usize;
        for &val in rows.into_iter().flatten() {
            let value = if val == Val::SHARED { Value::Missing } else { Namer(engine).value(val) };
            if let Value::Name(words) | Value::Term(words) = &value {
                text += words.len();
            }
            if text >= next_check {
                engine.check_memory(text.saturating_mul(TEXT_COPIES))?;
                next_check = text + MEGABYTE as usize;
            }
            values.push(value);
        }
        Ok(Self { variables, values })
    }

    /// The question's variables, without their `?`, as listed before its colon or else in order
    /// of first appearance.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// Each answer, with a value for each variable.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Value]> {
        self.values.chunks_exact(self.variables.len())
    }
}
