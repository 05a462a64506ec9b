//! Decides whether replacing a file would lose anything, and keeps a copy of it if so.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::{Path, PathBuf};

use super::draft::Draft;

/// Whether each line of `old` is also in `new`, in the same order.
///
/// The lines for which `is_disposable` holds are not compared.
pub fn is_contained(
    old: &File,
    new: &File,
    is_disposable: Option<fn(&[u8]) -> bool>,
) -> io::Result<bool> {
    // This keeps a huge file without line breaks from being read into memory.
    if is_disposable.is_none() && old.metadata()?.len() > 2 * new.metadata()?.len() {
        return Ok(false);
    }
    let mut new_lines = from_start(new)?.split(b'\n');
    for line in from_start(old)?.split(b'\n') {
        let line = line?;
        let wanted = line.trim_ascii();
        if wanted.is_empty() || is_disposable.is_some_and(|is_disposable| is_disposable(wanted)) {
            continue;
        }
        let found =
            new_lines.find(|line| line.as_ref().map_or(true, |line| line.trim_ascii() == wanted));
        if found.transpose()?.is_none() {
            return Ok(false);
        }
    }
    Ok(true)
}

fn from_start(mut file: &File) -> io::Result<BufReader<&File>> {
    file.rewind()?;
    Ok(BufReader::new(file))
}

/// Syncs `contents` to `PATH.ENDING`, or to `PATH.ENDING2` and so on if that name is taken.
///
/// The copy gets the permissions of `original`. An earlier copy with the same bytes is used
/// instead, so that a script which is run many times does not pile up equal copies.
pub fn keep(
    contents: &mut dyn Read,
    original: &File,
    path: &Path,
    ending: &str,
) -> io::Result<PathBuf> {
    let permissions = original.metadata()?.permissions();
    let write = |out: &mut dyn io::Write| io::copy(contents, out).map(drop);
    let mut draft = Draft::beside(&std::path::absolute(path)?, Some(permissions), write)?;
    let mut name = path.with_added_extension(ending);
    let mut number = 1;
    while let Err(refused) = draft.rename_if_free(&name)? {
        if is_copy(&name, refused.file()).unwrap_or(false) {
            break;
        }
        number += 1;
        (draft, name) = (refused, path.with_added_extension(format!("{ending}{number}")));
    }
    Ok(name)
}

fn is_copy(path: &Path, file: &File) -> io::Result<bool> {
    let metadata = path.symlink_metadata()?;
    if !metadata.is_file() || metadata.len() != file.metadata()?.len() {
        return Ok(false);
    }
    for (theirs, ours) in BufReader::new(File::open(path)?).bytes().zip(from_start(file)?.bytes()) {
        if theirs? != ours? {
            return Ok(false);
        }
    }
    Ok(true)
}
