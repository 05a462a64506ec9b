//! Writes the files that statements name, without losing the work that is in them.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::base::Turn;
use super::loading::identity;
use crate::files::{self, journal};
use crate::syntax::ast::Name;
use crate::syntax::{Code, Diagnostic, Remark};

/// What this run has had to do with a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dealing {
    /// The base need not have all that is in it.
    Imported,
    Loaded,
    Written,
}

#[derive(Default)]
pub(super) struct Dealings(FxHashMap<PathBuf, Dealing>);

impl Dealings {
    pub fn note(&mut self, path: &Path, dealing: Dealing) {
        let known = self.0.entry(identity(path)).or_insert(dealing);
        if dealing == Dealing::Written {
            *known = dealing;
        }
    }

    pub fn with(&self, path: &Path) -> Option<Dealing> {
        self.0.get(&identity(path)).copied()
    }

    /// Replaces the file. A journal is refused, and a file that was imported is copied first.
    pub fn write(
        &mut self,
        file: &Name<'_>,
        turn: &mut Turn<'_>,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Diagnostic> {
        let path = turn.path_of(file);
        match beginning(&path) {
            Some(old) if old.starts_with(journal::FIRST_LINE.as_bytes()) => {
                let remark = Remark::new("this file is a journal of `meno --keep`").at(file.span, "");
                return Err(remark.help("choose another name").error(Code::Io));
            }
            Some(_) if self.with(&path) == Some(Dealing::Imported) => {
                keep_copy(file, &files::unused_name(&path, "old"), "this replaces a file that was imported", turn)?;
            }
            _ => {}
        }
        files::replace(&path, write).map_err(|error| cannot_write(&path, file, &error))?;
        self.note(&path, Dealing::Written);
        Ok(())
    }
}

/// The start of a file that has anything in it.
pub(super) fn beginning(path: &Path) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    path.is_file().then(|| File::open(path).ok()?.take(200).read_to_end(&mut bytes).ok())??;
    Some(bytes).filter(|bytes| !bytes.is_empty())
}

fn cannot_write(path: &Path, file: &Name<'_>, error: &io::Error) -> Diagnostic {
    let remark = Remark::new(format!("cannot write `{}`: {}", path.display(), files::why_unwritten(error)));
    let help = match file.text.starts_with("~/") {
        true => "meno does not expand `~`: write the folder out",
        false => "name a file in a folder that exists, that you may write to, and that has room",
    };
    remark.at(file.span, "").help(help).error(Code::Io)
}

/// Copies a file that is about to be replaced, and says so.
pub(super) fn keep_copy(file: &Name<'_>, copy: &Path, because: &str, turn: &mut Turn<'_>) -> Result<(), Diagnostic> {
    fs::copy(turn.path_of(file), copy).map_err(|error| cannot_write(copy, file, &error))?;
    turn.warn(Remark::new(format!("{because}, so that is kept as `{}`", copy.display())).at(file.span, ""));
    Ok(())
}
