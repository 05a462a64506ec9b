//! The files that the REPL loads before its first prompt.

use std::ops::ControlFlow;
use std::path::PathBuf;

use super::console::Console;
use crate::host::DefaultHost;
use crate::session::{OutputSink, Source};
use crate::syntax::Quoted;

/// Loads each file as the `load` statement would, so that a file with an error adds nothing.
pub fn load(
    files: &[PathBuf],
    console: &mut Console,
    mut perform: impl FnMut(&Source, &mut Console) -> ControlFlow<()>,
) {
    for file in files {
        if console.is_closed() {
            break;
        }
        let source = match file.to_str() {
            Some(name) => Ok(Source::typed(&format!("load {}", Quoted(name)))),
            None => Source::file(&DefaultHost, file),
        };
        let _ = match source {
            Ok(source) => perform(&source, console),
            Err(error) => console.error(error),
        };
    }
}
