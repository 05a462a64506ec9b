//! Python code that the engine calls, and the exceptions that it raises.
//!
//! The garbage collector cannot see into a knowledge base, so each object that is kept here is a
//! weak proxy. The Python class owns the callback itself.

use std::io::{self, ErrorKind};
use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

use meno::{Canceller, Host, KnowledgeBase, Question, Reply, Value};
use pyo3::exceptions::{PyAttributeError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString, PyTuple};

use crate::exclusive::{SIGNAL_INTERVAL, lock, without_panic};
use crate::{from_package, value};

/// What the engine is told of an exception. Nobody reads it, since the exception replaces the error.
const RAISED: &str = "Python raised an exception";

/// Carries an exception past the engine, to the call that is running.
#[derive(Default)]
pub struct Bridge {
    raised: Mutex<Option<PyErr>>,
    canceller: OnceLock<Canceller>,
}

impl Bridge {
    /// Lets exceptions cancel the work of a base, and has that work give signal handlers a turn.
    pub fn connect(self: &Arc<Self>, base: &mut KnowledgeBase) {
        self.canceller.get_or_init(|| base.canceller());
        base.cancel_when(signal_check(self.clone()));
    }

    pub fn cancel(&self) {
        self.canceller.get().inspect(|canceller| canceller.cancel());
    }

    /// Runs Python code. After an exception the call is cancelled, and no more code is run.
    pub fn call<R>(&self, code: impl FnOnce(Python<'_>) -> PyResult<R>) -> Option<R> {
        if lock(&self.raised).is_some() {
            return None;
        }
        let keep = |exception| {
            *lock(&self.raised) = Some(exception);
            self.cancel();
        };
        Python::attach(code).map_err(keep).ok()
    }

    /// Does some work, and raises what a callback or a signal handler raised meanwhile.
    pub fn carry<R>(&self, work: impl FnOnce() -> R) -> PyResult<R> {
        let result = without_panic(work);
        lock(&self.raised).take().map_or(result, Err)
    }
}

/// Returns a check that lets Python's signal handlers run, and is true if one of them raises.
fn signal_check(bridge: Arc<Bridge>) -> impl FnMut() -> bool + Send {
    let mut checked = Instant::now();
    move || {
        if checked.elapsed() < SIGNAL_INTERVAL {
            return false;
        }
        let has_raised = bridge.call(|py| py.check_signals()).is_none();
        checked = Instant::now();
        has_raised
    }
}

/// Wraps a Python function, whose result `read` converts.
pub fn function<R>(
    bridge: Arc<Bridge>,
    callable: Py<PyAny>,
    read: fn(&Bound<'_, PyAny>) -> PyResult<R>,
) -> impl Fn(&[Value]) -> Result<R, String> + Send + Sync {
    move |arguments| {
        let call =
            |py: Python<'_>| match callable.bind(py).call1(value::all_to_python(py, arguments)?) {
                Err(raised) if is_of_a_wrong_kind(py, &raised) => Ok(Err(raised.to_string())),
                result => read(&result?).map(Ok),
            };
        bridge.call(call).unwrap_or_else(|| Err(RAISED.into()))
    }
}

/// Whether a function has refused the kind of an argument. `decide` and `whynot` try a function on
/// every frame, and go on past such a refusal as they do past that of a built-in function.
fn is_of_a_wrong_kind(py: Python<'_>, raised: &PyErr) -> bool {
    raised.is_instance_of::<PyTypeError>(py) || raised.is_instance_of::<PyAttributeError>(py)
}

/// Wraps a function that returns a truth value, `None`, a tuple of values or a typed line.
pub fn replier(bridge: Arc<Bridge>, callable: Py<PyAny>) -> impl FnMut(&Question) -> Reply + Send {
    move |question| {
        let ask = |py: Python<'_>| {
            let reply = callable.bind(py).call1((question_to_python(py, question)?,))?;
            Ok(if let Ok(values) = reply.cast::<PyTuple>() {
                let values = value::all_from_python(values)?;
                if values == [Value::Missing] { Reply::Unknown } else { Reply::Values(values) }
            } else if let Ok(line) = reply.cast::<PyString>() {
                Reply::Typed(line.to_str()?.into())
            } else {
                match reply.extract()? {
                    Some(true) => Reply::Yes,
                    Some(false) => Reply::No,
                    None => Reply::Unknown,
                }
            })
        };
        bridge.call(ask).unwrap_or(Reply::Cancel)
    }
}

fn question_to_python<'py>(py: Python<'py>, question: &Question) -> PyResult<Bound<'py, PyAny>> {
    from_package!(py, "_questions", "Question")?.call1((
        question.slot(),
        value::all_to_python(py, &question.arguments())?,
        question.literal(),
        question.phrase(),
        question.choices().map(|choices| value::all_to_python(py, &choices)).transpose()?,
        question.takes_many(),
        PyTuple::new(py, question.reasons().collect::<Vec<_>>())?,
        question.complaint(),
        question.to_string(),
    ))
}

/// The files of a `meno._files.Host`.
pub struct Files {
    bridge: AssertUnwindSafe<Arc<Bridge>>,
    host: AssertUnwindSafe<Py<PyAny>>,
}

impl Files {
    pub fn new(bridge: Arc<Bridge>, host: Py<PyAny>) -> Self {
        Self { bridge: AssertUnwindSafe(bridge), host: AssertUnwindSafe(host) }
    }

    fn call<R>(&self, code: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<R>) -> io::Result<R> {
        self.bridge.call(|py| code(self.host.bind(py))).ok_or_else(|| io::Error::other(RAISED))
    }
}

impl Host for Files {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let contents = self.call(|host| {
            let contents = host.call_method1("read", (path.as_os_str(),))?;
            Ok(contents.cast::<PyBytes>().ok().map(|bytes| bytes.as_bytes().to_vec()))
        })?;
        contents.ok_or_else(|| ErrorKind::NotFound.into())
    }

    fn write(&self, path: &Path, contents: &[u8]) -> io::Result<()> {
        let is_written = self
            .call(|host| host.call_method1("write", (path.as_os_str(), contents))?.is_truthy())?;
        if is_written { Ok(()) } else { Err(ErrorKind::ReadOnlyFilesystem.into()) }
    }

    fn names_in(&self, folder: &Path) -> Box<dyn Iterator<Item = String> + '_> {
        let names: io::Result<Vec<String>> =
            self.call(|host| host.call_method1("names_in", (folder.as_os_str(),))?.extract());
        Box::new(names.unwrap_or_default().into_iter())
    }
}
