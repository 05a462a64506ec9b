//! Finds the files that a folder on the command line stands for.

use std::fs;
use std::path::{Path, PathBuf};

use super::console::io_error;
use crate::session::Error;

/// Returns the file itself, or every `.kb` file under the folder.
pub fn cases(place: &Path) -> Result<Vec<PathBuf>, Error> {
    if !place.is_dir() {
        return Ok(vec![place.to_owned()]);
    }
    let mut files = files_under(place)?;
    files.retain(|it| it.extension().is_some_and(|extension| extension == "kb"));
    if files.is_empty() {
        Err(io_error(format!("there is no .kb file under {}", place.display())))
    } else {
        Ok(files)
    }
}

/// Lists all that lies under a folder, in order. Links to folders are not followed, since they may
/// loop.
pub fn files_under(place: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut files = Vec::new();
    let mut folders = vec![place.to_owned()];
    while let Some(folder) = folders.pop() {
        let unreadable = |error| io_error(format!("cannot read {}: {error}", folder.display()));
        for entry in fs::read_dir(&folder).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            let is_folder = entry.file_type().map_err(unreadable)?.is_dir();
            if is_folder { &mut folders } else { &mut files }.push(entry.path());
        }
    }
    files.sort();
    Ok(files)
}
