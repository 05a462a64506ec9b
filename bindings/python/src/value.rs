//! Values and facts, in both directions. Only the common types are converted here, and
//! `meno._values.plain` reduces the others to them.

use meno::{Fact, Value};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDate, PyEllipsis, PyFloat, PyInt, PyString, PyTuple};

use crate::from_package;

/// How many rows are read between two looks for Ctrl-C.
const ROWS_PER_CHECK: usize = 4096;

pub fn from_python(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    if let Some(value) = common(object)? {
        return Ok(value);
    }
    let plain = from_package!(object.py(), "_values", "plain")?.call1((object,))?;
    match common(&plain)? {
        Some(value) => Ok(value),
        None => Ok(Value::Term(plain.getattr("_text")?.extract()?)),
    }
}

fn common(object: &Bound<'_, PyAny>) -> PyResult<Option<Value>> {
    Ok(Some(if let Ok(name) = object.cast::<PyString>() {
        Value::from(name.to_str()?)
    } else if object.is_exact_instance_of::<PyInt>() {
        let Ok(whole) = object.extract() else { return Ok(None) };
        Value::Integer(whole)
    } else if let Ok(decimal) = object.cast::<PyFloat>() {
        if decimal.value().is_nan() { Value::Missing } else { Value::from(decimal.value()) }
    } else if object.is_none() {
        Value::Missing
    } else {
        return Ok(None);
    }))
}

pub fn all_from_python(objects: &Bound<'_, PyTuple>) -> PyResult<Vec<Value>> {
    objects.iter_borrowed().map(|object| from_python(&object)).collect()
}

pub fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Name(name) => match value.date() {
            // Python's calendar has no year 0.
            Some((year @ 1.., month, day)) => {
                PyDate::new(py, year, month, day).map(Bound::into_any)
            }
            _ => name.into_bound_py_any(py),
        },
        Value::Integer(whole) => whole.into_bound_py_any(py),
        Value::Decimal(decimal) => decimal.into_bound_py_any(py),
        Value::Term(text) => from_package!(py, "_values", "read_term")?.call1((text,)),
        Value::Missing => Ok(py.None().into_bound(py)),
        other => other.to_string().into_bound_py_any(py),
    }
}

pub fn all_to_python<'py>(py: Python<'py>, values: &[Value]) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(py, values.iter().map(|it| to_python(py, it)).collect::<PyResult<Vec<_>>>()?)
}

pub fn fact_to_python<'py>(py: Python<'py>, fact: &Fact) -> PyResult<Bound<'py, PyAny>> {
    let arguments = all_to_python(py, fact.arguments())?;
    let fields = (fact.slot(), arguments, fact.is_negative(), fact.phrase(), fact.to_string());
    from_package!(py, "_explanations", "Fact")?.call1(fields)
}

/// How the rows of a call become facts.
pub struct Reading<'a> {
    /// The slot of every fact, or `None` if each row is a cell of a record, and starts with the
    /// number of that record and its own slot.
    pub slot: Option<&'a str>,
    pub is_negative: bool,
    /// The facts are to be retracted, so `...` stands for any value.
    pub is_pattern: bool,
}

impl Reading<'_> {
    pub fn facts(&self, rows: &Bound<'_, PyAny>) -> PyResult<Vec<Fact>> {
        let py = rows.py();
        let mut facts = Vec::new();
        for row in rows.try_iter()? {
            if facts.len() % ROWS_PER_CHECK == 0 {
                py.check_signals()?;
            }
            let row = row?;
            let number = || match self.slot {
                Some(_) => facts.len() + 1,
                None => row.get_item(0).and_then(|it| it.extract()).unwrap_or_default(),
            };
            let fact = self.fact(&row).map_err(|error| in_row(py, error, number()))?;
            facts.push(fact);
        }
        Ok(facts)
    }

    pub fn fact(&self, row: &Bound<'_, PyAny>) -> PyResult<Fact> {
        let cells = match row.cast::<PyTuple>() {
            Ok(cells) => cells.clone(),
            Err(_) => from_package!(row.py(), "_tables", "cells")?.call1((row,))?.cast_into()?,
        };
        let values = |from: usize| -> PyResult<Vec<Value>> {
            let mut values = Vec::with_capacity(cells.len());
            for cell in cells.iter_borrowed().skip(from) {
                values.push(self.value(&cell)?);
            }
            Ok(values)
        };
        let fact = match self.slot {
            Some(slot) => Fact::new(slot, values(0)?),
            None => Fact::new(cells.get_item(1)?.cast::<PyString>()?.to_str()?, values(2)?),
        };
        Ok(if self.is_negative { fact.opposite() } else { fact })
    }

    fn value(&self, cell: &Bound<'_, PyAny>) -> PyResult<Value> {
        if self.is_pattern && cell.is_instance_of::<PyEllipsis>() {
            return Ok(Value::Missing);
        }
        match from_python(cell)? {
            // A gap in a table must not match, and so retract, every value.
            Value::Missing if self.is_pattern => Err(PyValueError::new_err(
                "a fact to retract lacks a value; leave it out, or pass `...` for any value",
            )),
            value => Ok(value),
        }
    }
}

/// Adds the number of a row to the complaint about one of its values.
fn in_row(py: Python<'_>, error: PyErr, number: usize) -> PyErr {
    let kind = error.get_type(py);
    if kind.is(py.get_type::<PyTypeError>()) || kind.is(py.get_type::<PyValueError>()) {
        return PyErr::from_type(kind, format!("row {number}: {}", error.value(py)));
    }
    error
}

/// Writes a compound term as meno reads it, or returns `None` if there is no such term.
#[pyfunction]
pub fn term_text(symbol: &str, arguments: &Bound<'_, PyTuple>) -> PyResult<Option<String>> {
    let term = Value::term(symbol, all_from_python(arguments)?);
    // Reading it back normalises the names, so that equal terms have equal texts.
    Ok(term.parts().map(|(symbol, arguments)| Value::term(&symbol, arguments).to_string()))
}

/// Returns the symbol and the arguments of a compound term.
#[pyfunction]
pub fn term_parts(py: Python<'_>, text: String) -> PyResult<(String, Bound<'_, PyTuple>)> {
    let parts = Value::Term(text).parts();
    let (symbol, arguments) = parts.ok_or_else(|| PyValueError::new_err("not a compound term"))?;
    Ok((symbol, all_to_python(py, &arguments)?))
}
