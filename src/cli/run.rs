//! `meno run`

use std::io::{self, Read};
use std::path::Path;

use super::Status;
use super::arguments::RunOptions;
use super::console::{Console, OnError, io_error};
use crate::interpreter::{Audience, Error, Source};
use crate::render::text::Manner;

pub fn run(options: &RunOptions) -> io::Result<Status> {
    let mut base = options.limits.knowledge_base();
    let on_error = if options.keep_going { OnError::KeepGoing } else { OnError::Stop };
    let mut console = Console::new(options.format, Manner::Quiet, on_error).watching(&base);
    let files = options.files.iter().map(|path| read(path));
    for source in files.chain(options.statements.iter().map(|text| Ok(Source::typed(text)))) {
        let flow = match source {
            Ok(source) => console.perform(&mut base, &source),
            Err(error) => console.error(error),
        };
        // The next file may be a pipe whose writer waits for this one's answers.
        console.flush();
        if flow.is_break() || console.is_closed() {
            break;
        }
    }
    // The system takes the memory back faster than millions of frames can be dropped.
    std::mem::forget(base);
    console.finish()
}

fn read(path: &Path) -> Result<Source, Error> {
    if path != Path::new("-") {
        return Source::file(path);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map_err(|error| io_error(format!("cannot read standard input: {error}")))?;
    Source::named("<stdin>", bytes)
}
