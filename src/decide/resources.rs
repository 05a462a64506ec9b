//! The limits under which one piece of reasoning runs.

use std::sync::Arc;

use crate::engine::{Halt, Limits, Monitor, Run};
use crate::store::Vocabulary;

/// The vocabulary that one piece of reasoning uses, and the limits and monitor that can stop it.
#[derive(Clone)]
pub struct Resources<'a> {
    pub words: &'a Vocabulary,
    pub limits: Limits,
    pub monitor: Arc<Monitor>,
}

/// Turns the error of a passed limit into `None`, and lets other errors through.
pub fn within_limits<T>(result: Run<T>) -> Run<Option<T>> {
    match result {
        Err(halt) if matches!(*halt, Halt::Limit(..)) => Ok(None),
        other => other.map(Some),
    }
}
