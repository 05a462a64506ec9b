//! `meno [FILE...]`: loads the files, then converses with a terminal or a pipe.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use unicode_width::UnicodeWidthStr;

use super::arguments::Settings;
use super::console::{Console, Format, OnError};
use super::{Status, editor, pipe};
use crate::render::markup::{Markup, Role};
use crate::render::text::Manner;
use crate::render::words::counted;
use crate::session::{Error, KnowledgeBase, OutputSink, Source};
use crate::syntax::Quoted;

const TIP: &str = "That is not a no: a leading question may bring the answer out. See `help leading`.";
/// The prompt has room for the innermost assumptions only.
const ASSUMPTIONS_SHOWN: usize = 2;
const ASSUMPTION_WIDTH: usize = 36;

pub fn open(files: &[PathBuf], keep: Option<&Path>, settings: &Settings) -> io::Result<Status> {
    let mut base = KnowledgeBase::new();
    let at_terminal = io::stdin().is_terminal();
    let manner = if at_terminal && io::stdout().is_terminal() { Manner::Screen } else { Manner::Dialogue };
    let mut console = Console::new(Format::Text, manner, OnError::KeepGoing).watching(&base);
    let resumed = keep.map_or(Ok(()), |journal| resume(&mut base, journal, &mut console));
    if let Err(error) = resumed.and_then(|()| settings.apply(&mut base)) {
        let _ = console.error(error);
        return console.finish();
    }
    if at_terminal {
        let monitor = base.monitor();
        editor::on_ctrl_c(move || monitor.interrupt());
        console = console.with_tip(TIP);
        console.print(&banner());
    }
    let status = if at_terminal {
        let status = editor::converse(&mut base, &mut console, files);
        // A person has seen each error and gone on; a program that pipes statements in has only the status.
        console.finish().map(|_| status)
    } else {
        load(files, &mut console, |source, console| console.perform(&mut base, source));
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
        let (facts, rules) = (counted(facts, "fact"), counted(rules, "rule"));
        console.address(Markup::of(Role::Faint, format!("Resumed {}: {facts} and {rules}.", journal.display())).end());
    }
    Ok(())
}

/// As `load` does it: all of a file, or nothing.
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
            None => Source::file(file),
        };
        let _ = match source {
            Ok(source) => perform(&source, console),
            Err(error) => console.error(error),
        };
    }
}

fn banner() -> Markup {
    let mut out = Markup::of(Role::Strong, concat!("meno ", env!("CARGO_PKG_VERSION")));
    out.plain(": tell me facts and rules, then ask.").end();
    out.faint("`help` shows how, `use bank` loads a puzzle, and `quit` or Ctrl-D leaves.").end();
    out
}

/// `meno> `, or `meno [holds(Smith, manager)]> ` under an assumption.
pub fn prompt(base: &KnowledgeBase) -> Markup {
    let assumptions = base.assumptions();
    let hidden = assumptions.len().saturating_sub(ASSUMPTIONS_SHOWN);
    let mut out = Markup::of(Role::Prompt, "meno");
    if hidden > 0 {
        out.faint(format!(" [{hidden} more]"));
    }
    for (fact, contradictory) in &assumptions[hidden..] {
        let mut text = fact.to_string();
        if let Some((cut, _)) = text.char_indices().nth(ASSUMPTION_WIDTH) {
            text.replace_range(cut.., "...");
        }
        match contradictory {
            true => out.plain(" ").push(Role::No, format!("[{text}: impossible]")),
            false => out.plain(" ").push(Role::Unknown, format!("[{text}]")),
        };
    }
    out.push(Role::Prompt, ">").plain(" ");
    out
}

/// The prompt for the further lines of a statement, as wide as the first.
pub fn continuation(prompt: &Markup) -> Markup {
    Markup::of(Role::Faint, format!("{:>1$}", "... ", prompt.as_str().width()))
}
