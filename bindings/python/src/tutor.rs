//! The tutor.

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::exclusive::{Exclusive, without_panic};
use crate::{outcome, problem};

/// A dialogue on one puzzle.
#[pyclass(frozen, module = "meno._native")]
pub struct Tutor(Exclusive<meno::Tutor>);

#[pymethods]
impl Tutor {
    #[new]
    fn new(py: Python<'_>, puzzle: &str) -> PyResult<Self> {
        let tutor = py.detach(|| without_panic(|| meno::Tutor::new(puzzle)))?;
        Ok(Self(Exclusive::new(tutor.map_err(|error| problem::exception(py, &error))?)))
    }

    fn opening(&self, py: Python<'_>) -> PyResult<String> {
        self.0.with(py, |tutor| tutor.opening())
    }

    fn question(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.0.with(py, |tutor| tutor.question())
    }

    /// Returns the kind of the tutor's move, and its text.
    fn reply(&self, py: Python<'_>, line: &str) -> PyResult<(String, String)> {
        let made = self.0.with(py, |tutor| tutor.reply(line))?;
        Ok((format!("{:?}", made.kind()).to_lowercase(), made.text().into()))
    }

    fn grids<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        outcome::grids(py, &self.0.with(py, |tutor| tutor.grids().to_vec())?)
    }

    fn summary(&self, py: Python<'_>) -> PyResult<String> {
        self.0.with(py, |tutor| tutor.summary())
    }
}
