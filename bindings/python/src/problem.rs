//! Errors and warnings as Python's.

use meno::{Error, Place, Warning};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::{from_package, outcome};

pub fn exception(py: Python<'_>, error: &Error) -> PyErr {
    let build = || {
        from_package!(py, "_problems", "Error")?.call1((
            error.to_string(),
            error.code().to_string(),
            error.message(),
            place(py, error.place())?,
            PyTuple::new(py, error.help())?,
            PyTuple::new(py, error.notes())?,
            error.proof().map(|proof| outcome::proof(py, proof)).transpose()?,
            error.to_html(),
        ))
    };
    build().map_or_else(|failure| failure, PyErr::from_value)
}

pub fn warning<'py>(py: Python<'py>, warning: &Warning) -> PyResult<Bound<'py, PyAny>> {
    from_package!(py, "_problems", "MenoWarning")?.call1((
        warning.to_string(),
        warning.message(),
        place(py, warning.place())?,
        PyTuple::new(py, warning.help())?,
    ))
}

/// Issues the warnings through Python's `warnings`, whose filters may make one an exception.
pub fn warn(py: Python<'_>, warnings: &[Warning]) -> PyResult<()> {
    for it in warnings {
        from_package!(py, "_problems", "warn")?.call1((warning(py, it)?,))?;
    }
    Ok(())
}

fn place<'py>(py: Python<'py>, place: Option<&Place>) -> PyResult<Option<Bound<'py, PyAny>>> {
    let Some(place) = place else { return Ok(None) };
    let ((line, column), (end_line, end_column)) = (place.start(), place.end());
    let fields = (place.file(), line, column, end_line, end_column);
    from_package!(py, "_problems", "Place")?.call1(fields).map(Some)
}
