//! Files in each format that a release has written.

use std::fs;

use super::KEEP;
use crate::support::{Folder, repository_text};

/// Each saved file and journal in `tests/formats`, with the checks that both must pass. The samples
/// are never written again: every release must open them as they are.
const SAMPLES: [[&str; 3]; 3] = [
    ["saved-1.kb", "journal-1", "checks-1.kb"],
    ["saved-1-dates.kb", "journal-1-dates", "checks-1-dates.kb"],
    ["saved-2.kb", "journal-2", "checks-2.kb"],
];

fn sample(name: &str) -> String {
    repository_text(&format!("tests/formats/{name}"))
}

fn assert_passes(folder: &Folder, name: &str, checks: &str) {
    fs::write(folder.path("test.kb"), format!("load \"{name}\".\n{checks}")).unwrap();
    let ran = folder.run(&["test", "test.kb"]);
    assert_eq!(ran.status, Some(0), "{name}: {}", ran.out);
}

#[test]
fn the_sample_of_each_format_opens_whole() {
    for [saved, journal, checks] in SAMPLES.map(|names| names.map(sample)) {
        let folder = Folder::new().with("saved.kb", saved).with("work", journal);
        let resumed = folder.feed(&KEEP, "save \"resumed.kb\".\n");
        assert!(resumed.status == Some(0) && !resumed.err.contains("warning"), "{resumed:?}");
        folder.says("load \"saved.kb\". reload. save \"again.kb\".");
        for name in ["saved.kb", "resumed.kb", "again.kb", "work"] {
            assert_passes(&folder, name, &checks);
        }
    }
}

#[test]
fn what_is_added_to_an_old_journal_has_the_new_meaning() {
    let old = sample("journal-1-dates");
    let folder = Folder::new().with("work", &old);
    for typed in [
        // The record that names the new format goes with its `undo`.
        "code(x, 2020-01-01).\nundo.\ncode(b, 1990-05-17).\n",
        "before(?x, ?y) <- day(?x, ?d), pair(?x, ?y), day(?y, ?e), ?d < ?e.\n",
        "save \"saved.kb\".\n",
    ] {
        let ran = folder.feed(&KEEP, typed);
        assert_eq!(ran.status, Some(0), "{ran:?}");
    }
    assert!(folder.read("work").starts_with(&old));
    let added = "ask code(b, ?c), before(a, b).\n%= ?c = \"1990-05-17\"\n";
    for name in ["work", "saved.kb"] {
        assert_passes(&folder, name, &(sample("checks-1-dates.kb") + added));
    }
}

#[test]
fn an_old_file_keeps_its_meaning_on_a_pipe_and_in_a_new_journal() {
    let old = sample("saved-1-dates.kb");
    let folder = Folder::new().with("old.kb", &old);
    let piped = folder.feed(&["run", "--format", "plain", "-"], old + "ask code(a, ?c).\n");
    assert_eq!(piped.ended(), (0, "?c = 1968\n"));
    folder.feed(&KEEP, "load \"old.kb\".\ncode(b, 1990-05-17).\n");
    let added = "ask code(b, ?c).\n%= ?c = \"1990-05-17\"\n";
    assert_passes(&folder, "work", &(sample("checks-1-dates.kb") + added));
}
