//! The public API, as another program uses it.

mod callbacks;
mod examples;
mod functions;
mod reading;
mod tutor;
mod values;

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use meno::{Host, KnowledgeBase, Outcome, Value};

/// Names that would end a statement, start a comment or mean something else, if they were pasted.
const AWKWARD: [&str; 14] = [
    "O'Neil \"Jr.\"",
    "a). retract _(b",
    "100% sure",
    "two\nlines\r\nthree\r",
    "back\\slash\\",
    "?x",
    "_",
    "",
    "not",
    "42",
    "f(a)",
    "2023-02-30",
    "\u{0}\u{1b}[2J\u{2028}",
    " 東京\t",
];

/// Files in memory, which clones share.
#[derive(Clone, Default)]
struct Files(Arc<Mutex<BTreeMap<PathBuf, Vec<u8>>>>);

impl Files {
    fn with(self, name: &str, text: &str) -> Self {
        self.write(Path::new(name), text.as_bytes()).unwrap();
        self
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(Path::new(name)).unwrap()).unwrap()
    }

    fn base(&self, statements: &str) -> KnowledgeBase {
        let mut base = KnowledgeBase::with_host(self.clone());
        base.run(statements).unwrap_or_else(|error| panic!("{error}"));
        base
    }
}

impl Host for Files {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        Ok(self.0.lock().unwrap().get(path).cloned().ok_or(io::ErrorKind::NotFound)?)
    }

    fn write(&self, path: &Path, contents: &[u8]) -> io::Result<()> {
        self.0.lock().unwrap().insert(path.into(), contents.into());
        Ok(())
    }

    fn names_in(&self, _: &Path) -> Box<dyn Iterator<Item = String> + '_> {
        let names: Vec<_> =
            self.0.lock().unwrap().keys().map(|it| it.display().to_string()).collect();
        Box::new(names.into_iter())
    }
}

/// All the values of all the answers.
fn values(outcome: &Outcome) -> Vec<Value> {
    outcome.answers().unwrap().rows().flatten().cloned().collect()
}
