//! `save` and `--keep`, through crashes, full disks and later releases.

mod journal;
mod saved_files;
mod versions;
mod writers;

use crate::support::Folder;

const KEEP: [&str; 2] = ["--keep", "work"];

/// The number of `seen` facts that a new process finds in the journal.
fn count(folder: &Folder) -> usize {
    let ran = folder.feed(&KEEP, "ask ?n = count{?i: seen(log, ?i)}.\n");
    ran.out.trim().strip_prefix("?n = ").unwrap_or_else(|| panic!("{ran:?}")).parse().unwrap()
}
