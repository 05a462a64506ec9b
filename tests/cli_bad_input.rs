//! Bad input gets a clear error, and loses nothing.
#![cfg(feature = "cli")]

mod cli_support;

use cli_support::{Folder, meno, plain};

/// The statement fails with this code, and what was known before it still is.
fn refused(statement: &str, code: &str) -> String {
    let ran = plain(format!("kept(a).\n{statement}\nask kept(a)."));
    assert_eq!(ran.ended(), (1, &*format!("error[{code}]\nyes\n")), "{}", ran.err);
    assert!(ran.err.len() < 2000, "a message of {} bytes", ran.err.len());
    ran.err
}

#[test]
fn broken_syntax() {
    for statement in ["p(a.", "p(a)).", "ask .", "p(a) q(b).", "p(\0).", "p(a) :- q(a).", "set s = {1..}."] {
        assert!(refused(statement, "syntax").contains("a.kb:2:"), "{statement}");
    }
}

#[test]
fn a_text_that_stops_short() {
    for text in ["p(a", "p(\"a", "p(?x) <-", "ask ?x = 1 +\n"] {
        assert_eq!(plain(text).ended(), (1, "error[syntax]\n"), "{text}");
    }
}

#[test]
fn invalid_utf8() {
    let ran = plain(b"p(a).\np(caf\xe9).");
    assert!(ran.status == Some(1) && ran.err.contains("UTF-8") && ran.err.contains("a.kb"), "{ran:?}");
}

#[test]
fn utf16_is_read_from_standard_input() {
    let bytes: Vec<u8> = "\u{feff}ask ?x = é.".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Folder::new().feed(&["run", "-"], bytes).ended(), (0, "?x = é\n"));
}

#[test]
fn a_missing_file_or_a_folder() {
    for path in ["missing.kb", "."] {
        assert_eq!(meno(&["run", "--format", "plain", path]).ended(), (1, "error[io]\n"));
    }
    assert!(refused("load \"missing.kb\".", "io").contains("missing.kb"));
}

#[test]
fn a_file_that_loads_itself() {
    let folder = Folder::new().with("a.kb", "p(a). load \"sub/b.kb\".").with("sub/b.kb", "load \"../a.kb\".");
    let ran = folder.run(&["run", "--format", "plain", "--keep-going", "-e", "load \"a.kb\". ask p(a)"]);
    assert_eq!(ran.ended(), (1, "error[io]\nunknown\n"));
}

#[test]
fn deep_nesting() {
    let depth = 200_000;
    for sum in [format!("{}1{}", "(".repeat(depth), ")".repeat(depth)), "- ".repeat(depth) + "1"] {
        let ran = plain(format!("ask ?x = {sum}. ask 1 < 2."));
        assert!(ran.status == Some(1) && ran.out.ends_with("]\nyes\n") && ran.err.len() < 2000, "{}", ran.out);
    }
}

#[test]
fn a_huge_range() {
    refused("set s = {1..9223372036854775807}.", "limit");
    refused("set s = {-9223372036854775807..9223372036854775807}.", "limit");
}

#[test]
fn runaway_arithmetic() {
    let statements = "n(c, ?i) -> n(c, ?i + 1). n(c, 0). ask n(c, ?i).";
    let ran = meno(&["run", "--format", "plain", "--keep-going", "--limit", "numbers=1000", "-e", statements]);
    assert_eq!(ran.ended(), (1, "error[limit]\nunknown\n"));
    assert!(ran.err.contains("numbers"), "{}", ran.err);
}
