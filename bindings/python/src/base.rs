//! The calls on a knowledge base.

use std::sync::Arc;

use meno::{Error, Event, KnowledgeBase, Limit, Prepared};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::callbacks::{self, Bridge, Files};
use crate::exclusive::{Exclusive, without_panic};
use crate::outcome::{self, Outcome};
use crate::value::{self, Reading};
use crate::{from_package, problem};

/// A statement with parameters.
#[pyclass(frozen, module = "meno._native")]
pub struct Statement(Prepared);

#[pymethods]
impl Statement {
    #[new]
    fn new(py: Python<'_>, text: &str, parameters: Vec<String>) -> PyResult<Self> {
        let parameters: Vec<_> = parameters.iter().map(String::as_str).collect();
        let prepared = without_panic(|| Prepared::new(text, &parameters))?;
        prepared.map(Self).map_err(|error| problem::exception(py, &error))
    }
}

/// A question of one base. It is called directly, since a method in Python would take as long as
/// the answer.
#[pyclass(frozen, subclass, module = "meno._native")]
pub struct Question {
    base: Py<Base>,
    statement: Py<Statement>,
}

#[pymethods]
impl Question {
    #[new]
    fn new(base: Py<Base>, statement: Py<Statement>) -> Self {
        Self { base, statement }
    }

    #[pyo3(signature = (*values, **named))]
    fn __call__<'py>(
        this: &Bound<'py, Self>,
        values: &Bound<'py, PyTuple>,
        named: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (base, statement) = (this.get().base.get(), this.get().statement.get());
        if named.is_none() && values.len() == statement.0.parameters().len() {
            return base.answer(statement, values);
        }
        base.answer(statement, this.call_method1("_in_order", (values, named))?.cast()?)
    }
}

/// A knowledge base. Each callback that is passed to it must be a weak proxy.
#[pyclass(frozen, module = "meno._native")]
pub struct Base {
    base: Exclusive<KnowledgeBase>,
    bridge: Arc<Bridge>,
}

impl Base {
    fn with<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut KnowledgeBase) -> R + Send,
    ) -> PyResult<R> {
        // The exception is taken before the turn ends, so that no other thread gets it.
        self.base.with(py, |base| self.bridge.carry(|| work(base)))?
    }

    /// Runs statements, issues their warnings, and raises their error.
    fn perform<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut KnowledgeBase) -> Result<R, Error> + Send,
    ) -> PyResult<R> {
        let (result, warnings) = self.with(py, |base| (work(base), base.warnings().to_vec()))?;
        let warned = problem::warn(py, &warnings);
        let result = result.map_err(|error| problem::exception(py, &error))?;
        warned.map(|()| result)
    }
}

#[pymethods]
impl Base {
    #[new]
    fn new(host: Option<Py<PyAny>>) -> Self {
        let bridge = Arc::<Bridge>::default();
        let mut base = match host {
            Some(host) => KnowledgeBase::with_host(Files::new(bridge.clone(), host)),
            None => KnowledgeBase::new(),
        };
        bridge.connect(&mut base);
        Self { base: Exclusive::new(base), bridge }
    }

    /// Runs a text, and returns its outcomes with the error that ended it, if one did.
    fn run(&self, py: Python<'_>, text: &str) -> PyResult<(Vec<Outcome>, Option<PyErr>)> {
        let mut outcomes = Vec::new();
        let (ended, warnings) = self.with(py, |base| {
            let ended = base.run_with(text, |event| {
                if let Event::Outcome(outcome) = event {
                    outcomes.push(Outcome(outcome));
                }
            });
            (ended, base.warnings().to_vec())
        })?;
        let warned = problem::warn(py, &warnings);
        match ended {
            Ok(()) => warned.map(|()| (outcomes, None)),
            Err(error) => Ok((outcomes, Some(problem::exception(py, &error)))),
        }
    }

    /// Runs a text, and hands each outcome and warning to `listener` as it happens.
    fn stream(&self, py: Python<'_>, text: &str, listener: Py<PyAny>) -> PyResult<()> {
        let hand_over = |event: Event<'_>| {
            self.bridge.call(|py| match event {
                Event::Outcome(outcome) => listener.call1(py, (Outcome(outcome),)).map(drop),
                Event::Warning(it) => listener.call1(py, (problem::warning(py, it)?,)).map(drop),
                _ => Ok(()),
            });
        };
        let ended = self.with(py, |base| base.run_with(text, hand_over))?;
        ended.map_err(|error| problem::exception(py, &error))
    }

    fn execute(&self, statement: &Statement, values: &Bound<'_, PyTuple>) -> PyResult<Outcome> {
        let (py, values) = (values.py(), value::all_from_python(values)?);
        self.perform(py, |base| base.execute(&statement.0, &values)).map(Outcome)
    }

    /// Executes a question, and returns its truth or its answers with no wrapper between.
    fn answer<'py>(
        &self,
        statement: &Statement,
        values: &Bound<'py, PyTuple>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, found) = (values.py(), self.execute(statement, values)?);
        if let Some(truth) = found.0.truth() {
            return outcome::truth(py, truth);
        }
        let found = Bound::new(py, found)?;
        match Outcome::answers(&found)? {
            Some(answers) => Ok(answers),
            None => from_package!(py, "_outcomes", "other_answer")?.call1((found,)),
        }
    }

    fn tell(&self, slot: &str, values: &Bound<'_, PyAny>, is_negative: bool) -> PyResult<bool> {
        let fact = Reading { slot: Some(slot), is_negative, is_pattern: false }.fact(values)?;
        self.perform(values.py(), |base| base.tell(&fact))
    }

    fn retract(&self, slot: &str, values: &Bound<'_, PyAny>, is_negative: bool) -> PyResult<usize> {
        let fact = Reading { slot: Some(slot), is_negative, is_pattern: true }.fact(values)?;
        self.perform(values.py(), |base| base.retract(&fact))
    }

    fn tell_all(
        &self,
        slot: Option<&str>,
        rows: &Bound<'_, PyAny>,
        is_negative: bool,
    ) -> PyResult<usize> {
        let facts = Reading { slot, is_negative, is_pattern: false }.facts(rows)?;
        self.perform(rows.py(), move |base| base.tell_all(&facts))
    }

    fn retract_all(
        &self,
        slot: &str,
        rows: &Bound<'_, PyAny>,
        is_negative: bool,
    ) -> PyResult<usize> {
        let facts = Reading { slot: Some(slot), is_negative, is_pattern: true }.facts(rows)?;
        self.perform(rows.py(), move |base| base.retract_all(&facts))
    }

    fn define(&self, py: Python<'_>, name: &str, arity: usize, code: Py<PyAny>) -> PyResult<()> {
        let function = callbacks::function(self.bridge.clone(), code, value::from_python);
        let defined = self.with(py, |base| base.define(name, arity, function))?;
        defined.map_err(|error| problem::exception(py, &error))
    }

    fn define_test(
        &self,
        py: Python<'_>,
        name: &str,
        arity: usize,
        code: Py<PyAny>,
    ) -> PyResult<()> {
        let test = callbacks::function(self.bridge.clone(), code, |result| result.is_truthy());
        let defined = self.with(py, |base| base.define_test(name, arity, test))?;
        defined.map_err(|error| problem::exception(py, &error))
    }

    fn on_question(&self, py: Python<'_>, replier: Py<PyAny>) -> PyResult<()> {
        self.with(py, |base| base.on_question(callbacks::replier(self.bridge.clone(), replier)))
    }

    /// Returns the candidates, with the character at which the word that they replace starts.
    fn complete<'py>(&self, py: Python<'py>, typed: &str) -> PyResult<Bound<'py, PyAny>> {
        let found = self.with(py, |base| base.complete(typed))?;
        (typed[..found.start].chars().count(), found.candidates).into_bound_py_any(py)
    }

    fn set_limit(&self, py: Python<'_>, name: &str, value: u64) -> PyResult<()> {
        let unknown = || {
            let names = Limit::all().map(Limit::name).collect::<Vec<_>>().join(", ");
            PyValueError::new_err(format!("there is no limit named `{name}`; there are {names}"))
        };
        let limit = Limit::named(name).ok_or_else(unknown)?;
        self.with(py, |base| base.set_limit(limit, value))
    }

    fn cancel(&self) {
        self.bridge.cancel();
    }

    /// Defines `@panic(x)`, with which the tests raise a panic in the middle of a statement.
    #[cfg(debug_assertions)]
    fn _define_panic(&self, py: Python<'_>) -> PyResult<()> {
        let defined = self.with(py, |base| base.define("panic", 1, |_| panic!("on purpose")))?;
        defined.map_err(|error| problem::exception(py, &error))
    }
}
