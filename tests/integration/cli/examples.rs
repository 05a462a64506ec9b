//! `meno example`, and the scripts, libraries and cases that the repository holds.

use std::fs;

use crate::support::{meno, root};

#[test]
fn every_script_is_an_example_that_plays_and_passes() {
    let list = meno(&["example"]).out;
    for script in fs::read_dir(root().join("scripts")).unwrap() {
        let path = script.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(
            list.lines().any(|line| line.starts_with(&format!("{name} "))),
            "{name} is not listed"
        );
        let ran = meno(&["example", name]);
        assert!(
            ran.status == Some(0) && ran.err.is_empty() && ran.out.contains("meno> "),
            "{ran:?}"
        );
        // A lesson may set out to show that creating frames stops.
        let is_slip = |line: &str| line.starts_with("warning:") && !line.contains("stops at depth");
        assert!(!ran.out.lines().any(is_slip), "{}", ran.out);
    }
    let ran = meno(&[
        "test",
        root().join("scripts").to_str().unwrap(),
        root().join("kbs").to_str().unwrap(),
        root().join("tests/cases").to_str().unwrap(),
    ]);
    assert_eq!(ran.status, Some(0), "{}", ran.out);
}
