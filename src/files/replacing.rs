//! Writes a file so that no crash leaves it half written.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

/// A reader sees the old file or the new one, whole. A link is followed, and the file keeps its permissions.
pub fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().ok_or(io::ErrorKind::IsADirectory)?;
    let old = path.metadata().ok();
    if let Some(old) = old.as_ref().filter(|old| !old.is_file()) {
        return Err(if old.is_dir() { io::ErrorKind::IsADirectory } else { io::ErrorKind::InvalidInput }.into());
    }
    let draft = tempfile::Builder::new().make_in(folder, |draft| File::create_new(draft))?;
    old.into_iter().try_for_each(|old| draft.as_file().set_permissions(old.permissions()))?;
    let mut out = BufWriter::new(draft.as_file());
    write(&mut out).and_then(|()| out.flush())?;
    drop(out);
    draft.as_file().sync_all()?;
    draft.persist(&path).map_err(|failure| failure.error)?;
    sync_folder(&path);
    Ok(())
}

/// An error of `replace` in words. Its own would name the draft.
pub fn why_unwritten(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => "there is no such folder".into(),
        io::ErrorKind::IsADirectory => "it is a folder".into(),
        io::ErrorKind::InvalidInput => "that is not the name of an ordinary file".into(),
        other => other.to_string(),
    }
}

/// Makes a new name last through a power cut, on the systems that let a folder be opened.
pub(super) fn sync_folder(file: &Path) {
    let folder = std::path::absolute(file).ok().and_then(|file| File::open(file.parent()?).ok());
    _ = folder.map(|folder| folder.sync_all());
}

/// `FILE.ENDING`, or with a number after that if there is such a file.
pub fn unused_name(path: &Path, ending: &str) -> PathBuf {
    let name =
        |number: u64| path.with_added_extension(if number == 1 { ending.into() } else { format!("{ending}{number}") });
    (1..).map(name).find(|name| name.symlink_metadata().is_err()).unwrap_or_default()
}
