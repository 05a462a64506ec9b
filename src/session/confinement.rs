//! `--confine`: the bounds on a file that somebody else wrote.

use std::path::{Path, PathBuf};

use super::{Error, KnowledgeBase};
use crate::engine::{Limit, Limits};
use crate::syntax::ast::Name;
use crate::syntax::{Code, Diagnostic, Remark};

/// Statements may write no file, read only within a folder, and raise no limit.
#[derive(Clone)]
pub(super) struct Confinement {
    /// This path is canonical.
    folder: PathBuf,
    limits: Limits,
}

impl Confinement {
    pub fn no_writing(file: &Name<'_>) -> Diagnostic {
        let remark = Remark::new("no file may be written under `--confine`").at(file.span, "");
        remark.help("leave this statement out, or drop its `as` to print the result").error(Code::Unsupported)
    }

    /// A pipe or a device is refused too, since reading one may never end.
    fn contains(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| path.starts_with(&self.folder) && path.is_file())
    }

    /// A missing file gets the same error as one outside, so that the error reveals nothing about other folders.
    pub fn check_read(&self, path: &Path, file: &Name<'_>) -> Result<(), Diagnostic> {
        if self.contains(path) {
            return Ok(());
        }
        let remark = Remark::new(format!("`{}` is not a file in the folder that `--confine` allows", file.text));
        let help = "name a file in the folder of the file that meno was given, or in a folder beneath it";
        Err(remark.at(file.span, "").help(help).error(Code::Unsupported))
    }

    pub fn check_limit(&self, limit: Limit, value: u64) -> Result<(), Diagnostic> {
        let most = self.limits.get(limit) as u64;
        if limit.bound(value) <= limit.bound(most) {
            return Ok(());
        }
        let remark = Remark::new("no limit may be raised under `--confine`");
        Err(remark.help(format!("`limit {} {most}.` is the most", limit.name())).error(Code::Unsupported))
    }
}

impl KnowledgeBase {
    /// Confines the statements to come to the present limits, and to the folder of `file` or else the current one.
    pub(crate) fn confine(&mut self, file: Option<&Path>) -> Result<(), Error> {
        let refusal = |message: String, help: &str| Error {
            code: Code::Io,
            notice: Box::new(Remark::new(message).help(help).into()),
        };
        let folder = Path::new(".").join(file.and_then(Path::parent).unwrap_or(Path::new("")));
        let folder = folder.canonicalize().map_err(|error| {
            let name = file.unwrap_or(&folder).display();
            refusal(format!("cannot read the folder of `{name}`: {error}"), "check the path")
        })?;
        // A file may lower a limit, but the next file may raise it again as far as the first could.
        let limits = self.confinement().map_or(self.engine.limits(), |earlier| earlier.limits);
        let confinement = Confinement { folder, limits };
        // A submission could itself be a link to the key.
        let stray = file.filter(|file| file.symlink_metadata().is_ok() && !confinement.contains(file));
        self.loads.dealings.confinement = Some(confinement);
        stray.map_or(Ok(()), |file| {
            let message = format!("`{}` is not an ordinary file within its folder", file.display());
            Err(refusal(message, "`--confine` follows no link out of the folder; put the file itself there"))
        })
    }

    pub(super) fn confinement(&self) -> Option<&Confinement> {
        self.loads.dealings.confinement.as_ref()
    }
}
