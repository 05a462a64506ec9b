//! `meno._native`, the private module beneath the Python package. It converts values and keeps
//! Python's rules on threads and signals. The public classes are in `package/meno`.
//!
//! | file | job |
//! |---|---|
//! | `base` | the calls on a knowledge base |
//! | `callbacks` | Python code that the engine calls, and the exceptions that it raises |
//! | `exclusive` | one thread at a time in a base, without the interpreter lock |
//! | `outcome` | outcomes, proofs, solutions and grids as Python objects |
//! | `problem` | errors and warnings as Python's |
//! | `tutor` | the tutor |
//! | `value` | values and facts, in both directions |

#![forbid(unsafe_code)]

mod base;
mod callbacks;
mod exclusive;
mod outcome;
mod problem;
mod tutor;
mod value;

use pyo3::prelude::*;

/// Looks up something that the Python package defines, once for each place that asks.
macro_rules! from_package {
    ($py:expr, $module:literal, $name:literal) => {{
        static FOUND: pyo3::sync::PyOnceLock<Py<PyAny>> = pyo3::sync::PyOnceLock::new();
        FOUND.import($py, concat!("meno.", $module), $name)
    }};
}
use from_package;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::Write;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        base::{Base, Question, Statement},
        outcome::Outcome,
        tutor::Tutor,
        value::{term_parts, term_text},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command line, and returns its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| {
            let status = meno::cli::run(arguments);
            // Rust flushes at exit only in a program of its own.
            let _ = std::io::stdout().flush();
            status
        })
    }
}
