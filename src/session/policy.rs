//! What statements may not do: the commands that `--forbid` rules out, and the bounds of
//! `--confine`.

use std::path::{Path, PathBuf};

use super::problem::Error;
use crate::engine::{Limit, Limits};
use crate::host::Host;
use crate::syntax::ast::{Effects, Name};
use crate::syntax::{Code, Diagnostic, Remark};

/// Under confinement, statements may write no file, read only within a folder, and raise no limit.
#[derive(Clone)]
struct Confinement {
    /// This path is canonical.
    folder: PathBuf,
    limits: Limits,
}

impl Confinement {
    /// Whether an ordinary file in the folder has this path. Reading a pipe or a device may never
    /// end.
    fn contains(&self, host: &dyn Host, path: &Path) -> bool {
        let is_inside = |path: PathBuf| {
            path.starts_with(&self.folder) && host.info(&path).is_some_and(|it| it.is_file)
        };
        host.canonical(path).is_ok_and(is_inside)
    }
}

/// Invariant: only the owner of the knowledge base changes it, and no statement does.
#[derive(Clone, Default)]
pub struct Policy {
    /// The forbidden command words.
    forbidden: Vec<&'static str>,
    confinement: Option<Confinement>,
}

impl Policy {
    pub fn forbid(&mut self, commands: &[&'static str]) {
        self.forbidden.extend(commands);
    }

    pub fn forbids(&self, command: &str) -> bool {
        self.forbidden.contains(&command)
    }

    /// Fails if a statement amounts to a forbidden command.
    #[inline]
    pub fn check_command(&self, effects: &Effects) -> Result<(), Diagnostic> {
        if self.forbidden.is_empty() {
            return Ok(());
        }
        let Some(command) = effects.commands.iter().find(|it| self.forbids(it)) else {
            return Ok(());
        };
        let help =
            format!("do without it: meno was started with `--forbid {}`", self.forbidden.join(","));
        Err(Remark::new(format!("`{command}` is forbidden in this exercise"))
            .help(help)
            .error(Code::Unsupported))
    }

    /// Confines statements to `limits`, and to the folder of `file` or else the current folder.
    pub fn confine(
        &mut self,
        host: &dyn Host,
        file: Option<&Path>,
        limits: Limits,
    ) -> Result<(), Error> {
        let refusal = |message: String, help: &str| Error {
            code: Code::Io,
            notice: Box::new(Remark::new(message).help(help).into()),
        };
        let folder = Path::new(".").join(file.and_then(Path::parent).unwrap_or(Path::new("")));
        let folder = host.canonical(&folder).map_err(|error| {
            let name = file.unwrap_or(&folder).display();
            refusal(format!("cannot read the folder of `{name}`: {error}"), "check the path")
        })?;
        // A file may lower a limit, but the next file may raise it again as far as the first could.
        let limits = self.confinement.as_ref().map_or(limits, |earlier| earlier.limits);
        let confinement = Confinement { folder, limits };
        // A student's file could itself be a link to the answer key.
        let stray = file.filter(|file| host.has_entry(file) && !confinement.contains(host, file));
        self.confinement = Some(confinement);
        stray.map_or(Ok(()), |file| {
            let message = format!("`{}` is not an ordinary file within its folder", file.display());
            Err(refusal(
                message,
                "`--confine` follows no link out of the folder; put the file itself there",
            ))
        })
    }

    pub fn is_confined(&self) -> bool {
        self.confinement.is_some()
    }

    /// Fails if `path`, which the statement names as `file`, may not be read.
    ///
    /// A missing file gets the same error as one outside, so that nothing is revealed of other
    /// folders.
    pub fn check_read(
        &self,
        host: &dyn Host,
        path: &Path,
        file: &Name<'_>,
    ) -> Result<(), Diagnostic> {
        if self.confinement.as_ref().is_none_or(|it| it.contains(host, path)) {
            return Ok(());
        }
        let remark = Remark::new(format!(
            "`{}` is not a file in the folder that `--confine` allows",
            file.text
        ));
        let help =
            "name a file in the folder of the file that meno was given, or in a folder beneath it";
        Err(remark.at(file.span, "").help(help).error(Code::Unsupported))
    }

    /// Fails if no file may be written.
    pub fn check_write(&self, file: &Name<'_>) -> Result<(), Diagnostic> {
        if !self.is_confined() {
            return Ok(());
        }
        let remark = Remark::new("no file may be written under `--confine`").at(file.span, "");
        Err(remark
            .help("leave this statement out, or drop its `as` to print the result")
            .error(Code::Unsupported))
    }

    /// Fails if a limit may not be set to this value.
    pub fn check_limit(&self, limit: Limit, value: u64) -> Result<(), Diagnostic> {
        let Some(confinement) = &self.confinement else { return Ok(()) };
        let most = confinement.limits.get(limit) as u64;
        if limit.bound(value) <= limit.bound(most) {
            return Ok(());
        }
        let remark = Remark::new("no limit may be raised under `--confine`");
        Err(remark
            .help(format!("`limit {} {most}.` is the most", limit.name()))
            .error(Code::Unsupported))
    }
}
