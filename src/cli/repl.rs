//! `meno [FILE...]`: loads the files, then converses with a terminal or a pipe.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::console::{Console, Format, OnError};
use super::settings::Settings;
use super::status::Status;
use super::{editor, pipe, startup};
use crate::render::markup::{Markup, Role};
use crate::render::text::Verbosity;
use crate::render::words::counted;
use crate::session::{Error, KnowledgeBase, OutputSink};

pub fn open(
    files: &[PathBuf],
    keep: Option<&Path>,
    format: Format,
    settings: &Settings,
) -> io::Result<Status> {
    let mut base = KnowledgeBase::new();
    let at_terminal = io::stdin().is_terminal();
    let verbosity = if at_terminal && io::stdout().is_terminal() {
        Verbosity::Screen
    } else {
        Verbosity::Dialogue
    };
    let mut console = Console::new(format, verbosity, OnError::KeepGoing).watching(&base);
    let resumed = keep.map_or(Ok(()), |journal| resume(&mut base, journal, &mut console));
    if let Err(error) = resumed.and_then(|()| settings.apply(&mut base)) {
        let _ = console.error(error);
        return console.finish();
    }
    if at_terminal {
        let monitor = base.monitor();
        editor::on_ctrl_c(move || monitor.interrupt());
        console = console.with_advice();
        console.print(&banner());
    }
    let status = if at_terminal {
        let status = editor::converse(&mut base, &mut console, files);
        // A person has seen each error and gone on; a program that pipes statements in has only the
        // status.
        console.finish().map(|_| status)
    } else {
        startup::load(files, &mut console, |source, console| console.perform(&mut base, source));
        pipe::converse(&mut base, &mut console);
        console.finish()
    };
    std::mem::forget(base);
    status
}

fn resume(base: &mut KnowledgeBase, journal: &Path, console: &mut Console) -> Result<(), Error> {
    let resumed = console.working(|_| base.keep(journal))?;
    resumed.torn.into_iter().for_each(|torn| console.warning(torn));
    if let Some((facts, rules)) = resumed.sizes {
        let facts = counted(facts, "fact");
        let rules = counted(rules, "rule");
        console.address(
            Markup::of(Role::Faint, format!("Resumed {}: {facts} and {rules}.", journal.display()))
                .end(),
        );
    }
    Ok(())
}

fn banner() -> Markup {
    let mut out = Markup::of(Role::Strong, concat!("meno ", env!("CARGO_PKG_VERSION")));
    out.plain(": tell me facts and rules, then ask.").end();
    out.faint("`help` shows how, `use bank` loads a puzzle, and `quit` or Ctrl-D leaves.").end();
    out
}
