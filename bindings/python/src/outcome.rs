//! Outcomes, proofs, solutions and grids as Python objects.

use meno::{Answers, Fact, Grid, Proof, ProofStep, Truth, WorkedStep};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};

use crate::from_package;
use crate::value::{all_to_python, fact_to_python, to_python};

type Object<'py> = Bound<'py, PyAny>;

/// An outcome, whose parts are converted only when they are read.
#[pyclass(frozen, module = "meno._native")]
pub struct Outcome(pub meno::Outcome);

#[pymethods]
impl Outcome {
    fn text(&self) -> String {
        self.0.to_string()
    }

    fn json(&self) -> String {
        self.0.to_json()
    }

    fn html(&self) -> String {
        self.0.to_html()
    }

    fn truth<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.0.truth().map(|it| truth(py, it)).transpose()
    }

    fn variables(&self) -> Vec<String> {
        self.0.answers().map(|answers| answers.variables().to_vec()).unwrap_or_default()
    }

    pub fn answers<'py>(this: &Bound<'py, Self>) -> PyResult<Option<Object<'py>>> {
        let py = this.py();
        let Some(answers) = this.get().0.answers() else { return Ok(None) };
        let list = from_package!(py, "_outcomes", "Answers")?.call0()?;
        append_rows(list.cast()?, answers)?;
        list.setattr(pyo3::intern!(py, "_outcome"), this)?;
        Ok(Some(list))
    }

    fn proof<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        match &self.0 {
            meno::Outcome::Proof(it) | meno::Outcome::Contradiction(it) => proof(py, it).map(Some),
            meno::Outcome::Refuted(refutation) => proof(py, refutation.proof()).map(Some),
            _ => Ok(None),
        }
    }

    fn learned<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        let meno::Outcome::Refuted(refutation) = &self.0 else { return Ok(None) };
        fact_to_python(py, refutation.learned()).map(Some)
    }

    fn solution<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        let meno::Outcome::Report(report) = &self.0 else { return Ok(None) };
        let Some(solution) = report.solution() else { return Ok(None) };
        let steps = tuple(py, solution.steps(), worked_step)?;
        let fields = (facts(py, solution.given())?, steps, self.text(), self.html());
        from_package!(py, "_explanations", "Solution")?.call1(fields).map(Some)
    }

    fn grids<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let meno::Outcome::Report(report) = &self.0 else { return Ok(PyTuple::empty(py)) };
        grids(py, report.grids())
    }
}

pub fn truth(py: Python<'_>, truth: Truth) -> PyResult<Object<'_>> {
    let found = match truth {
        Truth::Yes => from_package!(py, "_outcomes", "YES"),
        Truth::No => from_package!(py, "_outcomes", "NO"),
        Truth::Unknown => from_package!(py, "_outcomes", "UNKNOWN"),
    };
    found.cloned()
}

fn append_rows(list: &Bound<'_, PyList>, answers: &Answers) -> PyResult<()> {
    let py = list.py();
    let keys: Vec<_> = answers.variables().iter().map(|name| PyString::new(py, name)).collect();
    for values in answers.rows() {
        py.check_signals()?;
        let row = PyDict::new(py);
        for (key, value) in keys.iter().zip(values) {
            row.set_item(key, to_python(py, value)?)?;
        }
        list.append(row)?;
    }
    Ok(())
}

pub fn proof<'py>(py: Python<'py>, proof: &Proof) -> PyResult<Object<'py>> {
    let (steps, notes) = (tuple(py, proof.steps(), proof_step)?, PyTuple::new(py, proof.notes())?);
    let fields = (steps, notes, proof.to_string(), proof.to_html());
    from_package!(py, "_explanations", "Proof")?.call1(fields)
}

fn proof_step<'py>(py: Python<'py>, step: &ProofStep) -> PyResult<Object<'py>> {
    from_package!(py, "_explanations", "ProofStep")?.call1((
        step.fact().map(|fact| fact_to_python(py, fact)).transpose()?,
        step.reason().to_string(),
        PyTuple::new(py, step.premises())?,
        step.label(),
        step.rule(),
        step.remark(),
    ))
}

fn worked_step<'py>(py: Python<'py>, step: &WorkedStep) -> PyResult<Object<'py>> {
    from_package!(py, "_explanations", "WorkedStep")?.call1((
        step.question(),
        PyTuple::new(py, step.clues().collect::<Vec<_>>())?,
        facts(py, step.uses())?,
        facts(py, step.concludes())?,
    ))
}

pub fn grids<'py>(py: Python<'py>, grids: &[Grid]) -> PyResult<Bound<'py, PyTuple>> {
    tuple(py, grids, |py, grid| {
        let set = |(name, members)| Ok((to_python(py, name)?, all_to_python(py, members)?));
        let sets = grid.sets().map(set).collect::<PyResult<Vec<_>>>()?;
        let fields = (grid.slot(), sets, grid.cells(), grid.to_string(), grid.to_html());
        from_package!(py, "_explanations", "grid")?.call1(fields)
    })
}

fn facts<'py>(py: Python<'py>, facts: &[Fact]) -> PyResult<Bound<'py, PyTuple>> {
    tuple(py, facts, fact_to_python)
}

fn tuple<'py, T>(
    py: Python<'py>,
    items: &[T],
    convert: impl Fn(Python<'py>, &T) -> PyResult<Object<'py>>,
) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(py, items.iter().map(|item| convert(py, item)).collect::<PyResult<Vec<_>>>()?)
}
