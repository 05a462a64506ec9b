//! The answers to a question.

use crate::engine::{Engine, MEGABYTE, Run};
use crate::explain::{Namer, Value};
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
    /// Fails if the answers, with their printed form, would pass the limit on memory.
    pub(crate) fn sorted(
        engine: &Engine,
        variables: Vec<String>,
        mut rows: Vec<&[Val]>,
    ) -> Run<Self> {
        // Most formats print the name of each variable in each row.
        let row_bytes = variables.iter().map(|name| BYTES_PER_VALUE + 2 * name.len()).sum();
        engine.check_memory(rows.len().saturating_mul(row_bytes))?;
        rows.sort_unstable_by(|a, b| {
            let differ = a.iter().zip(*b).find(|(a, b)| a != b);
            differ.map_or(std::cmp::Ordering::Equal, |(&a, &b)| {
                engine.words.label(a).cmp(&engine.words.label(b))
            })
        });
        let mut values = Vec::with_capacity(rows.len() * variables.len());
        let mut text = 0;
        let mut next_check = MEGABYTE as usize;
        for &val in rows.into_iter().flatten() {
            let value = Namer(engine).value(val);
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

    /// The question's variables, without their `?`, in order of first appearance.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// Each answer, with a value for each variable.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Value]> {
        self.values.chunks_exact(self.variables.len())
    }
}
