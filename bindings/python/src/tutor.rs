//! The tutor.

use std::sync::Arc;

use meno::KnowledgeBase;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::callbacks::Bridge;
use crate::exclusive::Exclusive;
use crate::{outcome, problem};

/// A dialogue on one puzzle.
#[pyclass(frozen, module = "meno._native")]
pub struct Tutor {
    tutor: Exclusive<meno::Tutor>,
    bridge: Arc<Bridge>,
}

#[pymethods]
impl Tutor {
    #[new]
    fn new(py: Python<'_>, puzzle: &str) -> PyResult<Self> {
        let (bridge, mut base) = (Arc::<Bridge>::default(), KnowledgeBase::new());
        bridge.connect(&mut base);
        let tutor = py.detach(|| bridge.carry(|| meno::Tutor::with_base(base, puzzle)))?;
        let tutor = tutor.map_err(|error| problem::exception(py, &error))?;
        Ok(Self { tutor: Exclusive::new(tutor), bridge })
    }

    fn opening(&self, py: Python<'_>) -> PyResult<String> {
        self.tutor.with(py, |tutor| tutor.opening())
    }

    fn question(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.tutor.with(py, |tutor| tutor.question())
    }

    /// Returns the kind of the tutor's move, and its text.
    fn reply(&self, py: Python<'_>, line: &str) -> PyResult<(String, String)> {
        let made = self.tutor.with(py, |tutor| self.bridge.carry(|| tutor.reply(line)))??;
        Ok((format!("{:?}", made.kind()), made.text().into()))
    }

    fn grids<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        outcome::grids(py, &self.tutor.with(py, |tutor| tutor.grids())?)
    }

    fn summary(&self, py: Python<'_>) -> PyResult<String> {
        self.tutor.with(py, |tutor| tutor.summary())
    }
}
