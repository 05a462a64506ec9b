//! `meno test`, which compares what files print with their `%= ` lines.

use serde_json::json;

use super::endless;
use crate::support::{Folder, events};

#[test]
fn test_gives_each_file_a_fresh_base_and_shows_differences() {
    let folder = Folder::new()
        .with(
            "cases/a.kb",
            "p(a).\r\nwhy p(a).\r\np(.\r\n%= error[syntax]\r\nask p(a).\r\n%= yes\r\n",
        )
        .with("cases/deep/b.kb", "ask p(a).\n%= yes\n")
        .with("cases/notes.txt", "not a case");
    assert_eq!(folder.run(&["test", "cases/a.kb"]).ended(), (0, "1 passed, 0 failed\n"));
    let ran = folder.run(&["test", "cases"]);
    assert_eq!(ran.status, Some(1));
    assert!(
        ran.out.contains("b.kb\n") && ran.out.contains("  - yes\n  + unknown    % ask p(a)"),
        "{}",
        ran.out
    );
    assert!(ran.out.ends_with("1 passed, 1 failed\n"));
}

#[test]
fn test_passes_neither_an_empty_folder_nor_a_missing_file_nor_an_unexpected_error() {
    let folder = Folder::new().with("empty/notes.txt", "").with("broken.kb", "p(.");
    let ran = folder.run(&["test", "empty", "missing.kb", "broken.kb"]);
    assert!(ran.status == Some(1) && ran.out.ends_with("0 passed, 3 failed\n"), "{ran:?}");
    assert!(ran.out.contains("broken.kb:1:3"), "{}", ran.out);
}

#[test]
fn test_stops_a_file_at_the_timeout_and_goes_on_with_the_next() {
    let folder = Folder::new()
        .with("t/a.kb", endless() + "%= error[limit]\nlimit time 0. ask n(c, 1).\n")
        .with("t/b.kb", "p(a). p(b). p(c).\n%= error[limit]\n");
    let ran = folder.run(&["test", "--timeout", "1", "--limit", "facts=2", "t/b.kb"]);
    assert_eq!(ran.ended(), (0, "1 passed, 0 failed\n"));
    let folder = folder.with("t/b.kb", "p(a). ask p(a).\n%= yes\n");
    let ran = folder.run(&["test", "--timeout", "1", "t"]);
    assert!(ran.out.contains("FAIL t/a.kb") && ran.out.contains("used up its 1 s"), "{ran:?}");
    assert!(ran.out.ends_with("1 passed, 1 failed\n") && !ran.out.contains("yes"), "{ran:?}");
}

#[test]
fn marks_come_as_json() {
    let folder = Folder::new()
        .with(
            "class/ann.kb",
            "use knights. suppose knight(Birch).\n%= refuted: not knight(Birch)\n",
        )
        .with("class/bob.kb", "use knights. ask 1 < 2.\n%= yes\nsolve. ask knight(Ash).\n%= yes\n");
    let ran = folder.run(&["test", "--format", "json", "--forbid", "solve", "class", "cy.kb"]);
    let [ann, bob, cy, summary] = &events(&ran)[..] else { panic!("{ran:?}") };
    assert_eq!((ran.status, ran.err.as_str()), (Some(1), ""));
    let line = "refuted: not knight(Birch)";
    assert_eq!(
        *ann,
        json!({
            "type": "file", "file": "class/ann.kb", "passed": true, "matched": 1, "missing": 0, "unexpected": 0,
            "expected": [line], "printed": [line], "errors": [],
            "lines": [{"status": "matched", "text": line, "statement": "suppose knight(Birch)."}]
        })
    );
    let fields = ["passed", "matched", "missing", "unexpected", "expected", "printed"]
        .map(|field| &bob[field]);
    assert_eq!(
        json!(fields),
        json!([false, 1, 1, 2, ["yes", "yes"], ["yes", "error[unsupported]", "unknown"]])
    );
    assert_eq!(
        json!([bob["errors"][0]["line"], cy["passed"], cy["errors"][0]["code"]]),
        json!([3, false, "io"])
    );
    assert_eq!(*summary, json!({"type": "summary", "passed": 1, "failed": 2}));
}
