//! Writes the files that statements name, and tells the user what became of the old ones.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::base::Turn;
use super::confinement::Confinement;
use super::loading::identity;
use crate::formats::overwrite::Content;
use crate::host::{DefaultHost, Host};
use crate::syntax::ast::Name;
use crate::syntax::{Code, Diagnostic, Remark};

/// What this run has had to do with a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dealing {
    /// The base need not have all that is in it.
    Imported,
    Written,
}

/// What this run has done with files, and what it may do.
#[derive(Clone, Default)]
pub(super) struct Dealings {
    files: FxHashMap<PathBuf, Dealing>,
    pub confinement: Option<Confinement>,
}

impl Dealings {
    pub fn note(&mut self, path: &Path, dealing: Dealing) {
        let known = self.files.entry(identity(path)).or_insert(dealing);
        if dealing == Dealing::Written {
            *known = dealing;
        }
    }

    /// Writes answers, an export or a picture.
    pub fn write(
        &mut self,
        file: &Name<'_>,
        turn: &mut Turn<'_>,
        mut write: impl FnMut(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Diagnostic> {
        let is_imported = self.files.get(&identity(&turn.path_of(file))) == Some(&Dealing::Imported);
        let content = if is_imported { Content::OutputOverImport } else { Content::Output };
        self.replace(file, content, turn, &mut write).map(drop)
    }

    /// Gives the name under which the old file was kept, if it had to be.
    pub fn replace(
        &mut self,
        file: &Name<'_>,
        content: Content,
        turn: &mut Turn<'_>,
        mut write: impl FnMut(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Option<PathBuf>, Diagnostic> {
        if self.confinement.is_some() {
            return Err(Confinement::no_writing(file));
        }
        let path = turn.path_of(file);
        let written = DefaultHost.replace(&path, &|start| content.backup_of(start), &mut write).map_err(|why| {
            let help = match file.text.starts_with("~/") {
                true => "meno does not expand `~`: write the folder out",
                false => why.help(),
            };
            let remark = Remark::new(format!("cannot write `{}`: {why}", path.display()));
            remark.at(file.span, "").help(help).error(Code::Io)
        })?;
        self.note(&path, Dealing::Written);
        if let Some(backup) = &written {
            let (old, kept) = (path.display(), backup.display());
            let message = format!("the new `{old}` lacks some of what the old one held, so that is kept as `{kept}`");
            // `Turn::warn` would drop this for a statement that is run again with a reply.
            turn.sink.backup(turn.source.notice(Remark::new(message).at(file.span, ""), turn.span));
        }
        Ok(written)
    }
}
