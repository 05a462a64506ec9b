//! Files that earlier releases wrote.

use std::fs;

use super::KEEP;
use crate::support::{Folder, root};

/// The samples are never written again: every release must open them as they are.
#[test]
fn the_sample_of_each_format_opens_whole() {
    let sample = |name| fs::read(root().join("tests/formats").join(name)).unwrap();
    let checks = String::from_utf8(sample("checks.kb")).unwrap();
    let folder =
        Folder::new().with("saved.kb", sample("saved-1.kb")).with("work", sample("journal-1"));
    let resumed = folder.feed(&KEEP, "save \"resumed.kb\".\n");
    assert!(resumed.status == Some(0) && !resumed.err.contains("warning"), "{resumed:?}");
    for name in ["saved.kb", "resumed.kb", "work"] {
        fs::write(folder.path("test.kb"), format!("load \"{name}\".\n{checks}")).unwrap();
        let ran = folder.run(&["test", "test.kb"]);
        assert_eq!(ran.status, Some(0), "{name}: {}", ran.out);
    }
}
