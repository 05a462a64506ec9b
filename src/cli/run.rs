//! `meno run`, which runs files and statements and then exits.

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use super::console::{Console, Format, OnError, io_error};
use super::settings::Settings;
use super::status::Status;
use super::{consult, editor};
use crate::host::DefaultHost;
use crate::render::text::Verbosity;
use crate::session::{Error, KnowledgeBase, OutputSink, Source};

pub struct Options {
    pub files: Vec<PathBuf>,
    pub statements: Vec<String>,
    pub format: Format,
    pub keep_going: bool,
    pub settings: Settings,
}

pub fn run(options: &Options) -> io::Result<Status> {
    let mut base = KnowledgeBase::new();
    let on_error = if options.keep_going { OnError::KeepGoing } else { OnError::Stop };
    let mut console = Console::new(options.format, Verbosity::Quiet, on_error).watching(&base);
    if let Err(error) = options.settings.apply(&mut base) {
        let _ = console.error(error);
        return console.finish();
    }
    let script_is_typed =
        options.files.iter().any(|path| path == Path::new("-") || path == Path::new("/dev/stdin"));
    let mut keyboard =
        (io::stdin().is_terminal() && !script_is_typed).then(editor::OnDemand::default);
    let files = options.files.iter().map(|path| Input::File(path));
    for input in files.chain(options.statements.iter().map(|text| Input::Statements(text))) {
        let source = input.begin(&mut base, &options.settings);
        let flow = match (source, &mut keyboard) {
            (Ok(source), Some(keyboard)) => {
                consult::perform(&mut base, &source, &mut console, keyboard)
            }
            (Ok(source), None) => console.perform(&mut base, &source),
            (Err(error), _) => console.error(error),
        };
        // The next file may be a pipe whose writer waits for this one's answers.
        console.flush();
        // A confined file cannot keep the files after it from running.
        let has_only_quit = options.settings.is_confined && console.forget_quit();
        if flow.is_break() && !has_only_quit || console.is_closed() {
            break;
        }
    }
    // The system takes the memory back faster than millions of frames can be dropped.
    std::mem::forget(base);
    console.finish()
}

enum Input<'a> {
    File(&'a Path),
    Statements(&'a str),
}

impl Input<'_> {
    /// Reads the text, and makes the base ready for it.
    fn begin(self, base: &mut KnowledgeBase, settings: &Settings) -> Result<Source, Error> {
        let source = match self {
            Self::Statements(text) => Source::typed(text),
            // The time that standard input takes to arrive is not counted.
            Self::File(path) if path == Path::new("-") => read(path)?,
            Self::File(path) => {
                return settings.begin_file(base, Some(path)).and_then(|()| read(path));
            }
        };
        settings.begin_file(base, None).map(|()| source)
    }
}

pub fn read(path: &Path) -> Result<Source, Error> {
    if path != Path::new("-") {
        return Source::file(&DefaultHost, path);
    }
    let mut bytes = Vec::new();
    io::stdin()
        .read_to_end(&mut bytes)
        .map_err(|error| io_error(format!("cannot read standard input: {error}")))?;
    Source::named("<stdin>", bytes)
}
