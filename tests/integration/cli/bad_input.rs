//! Bad input gets a clear error, and loses nothing.

use crate::support::{Folder, meno, plain, repository_text};

/// Checks that the statement fails with this code and that an earlier fact survives it. Gives the
/// message.
fn refused(statement: &str, code: &str) -> String {
    let ran = plain(format!("kept(a).\n{statement}\nask kept(a)."));
    assert_eq!(ran.ended(), (1, &*format!("error[{code}]\nyes\n")), "{}", ran.err);
    assert!(ran.err.len() < 2000, "a message of {} bytes", ran.err.len());
    ran.err
}

#[test]
fn broken_syntax() {
    for statement in
        ["p(a.", "p(a)).", "ask .", "p(a) q(b).", "p(\0).", "p(a) :- q(a).", "set s = {1..}."]
    {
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
    assert!(
        ran.status == Some(1) && ran.err.contains("UTF-8") && ran.err.contains("a.kb"),
        "{ran:?}"
    );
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
    let folder = Folder::new()
        .with("a.kb", "p(a). load \"sub/b.kb\".")
        .with("sub/b.kb", "load \"../a.kb\".");
    let ran =
        folder.run(&["run", "--format", "plain", "--keep-going", "-e", "load \"a.kb\". ask p(a)"]);
    assert_eq!(ran.ended(), (1, "error[io]\nunknown\n"));
}

#[test]
fn deep_nesting() {
    let depth = 200_000;
    for sum in [format!("{}1{}", "(".repeat(depth), ")".repeat(depth)), "- ".repeat(depth) + "1"] {
        let ran = plain(format!("ask ?x = {sum}. ask 1 < 2."));
        assert!(
            ran.status == Some(1) && ran.out.ends_with("]\nyes\n") && ran.err.len() < 2000,
            "{}",
            ran.out
        );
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
    let ran = meno(&[
        "run",
        "--format",
        "plain",
        "--keep-going",
        "--limit",
        "numbers=1000",
        "-e",
        statements,
    ]);
    assert_eq!(ran.ended(), (1, "error[limit]\nunknown\n"));
    assert!(ran.err.contains("numbers"), "{}", ran.err);
}

#[test]
fn a_file_given_to_the_wrong_statement() {
    let folder = Folder::new().with("t.csv", "a,b\n").with("k.kb", "p(a).");
    for (statement, advice) in [
        ("load \"t.csv\"", "`import \"t.csv\"`"),
        ("import \"k.kb\"", "`load \"k.kb\".`"),
        ("export \"x.kb\"", "`save "),
        ("save work.kb", "`save \"work.kb\"`"),
        ("save \"no/x.kb\"", "there is no such folder"),
        ("save \"~/x.kb\"", "does not expand `~`"),
    ] {
        let ran = folder.run(&["run", "-e", statement]);
        assert!(ran.status == Some(1) && ran.err.contains(advice), "{ran:?}");
    }
    assert!(!folder.path("work").exists());
    assert!(
        folder
            .run(&["puzzle", "--size", "3x2", "-o", "no/x.kb"])
            .err
            .contains("there is no such folder")
    );
}

#[test]
fn control_characters_never_reach_the_terminal() {
    const CLEAR: &str = "\x1b[2J";
    let puzzle =
        "say \"@\". set \"s@\" = {\"a@\", \"b@\"}. slot \"p@\"(\"s@\", \"s@\"): one_to_one.
        phrase \"p@\"(?x, ?y): \"{?x} @ {?y}\". clue \"c@\": not \"p@\"(\"a@\", \"a@\").";
    let named = |text: &str| text.replace('@', CLEAR);
    let folder = Folder::new()
        .with("p.kb", named(puzzle))
        .with(&named("t@"), named("k,h@\na@,1\n"))
        .with(&named("ragged@"), named("k,h@\na@,1\nb@,2,3\n"))
        .with("bad.ttl", named("<urn:@> ."))
        .with(&named("torn@"), repository_text("tests/formats/journal-1") + CLEAR);
    for (args, input) in [
        (
            "p.kb",
            "hint\nsolve\ngrid\ncheck\nmodels\nclues\nwhy \"p@\"(\"a@\", \"b@\")\nshow \"a@\"\nundo\n",
        ),
        (
            "",
            "import \"t@\" by k\nask \"h@\"(\"a@\", ?x) as \"o@.csv\"\nsave \"t@\"\nexport \"e@.ttl\"\n",
        ),
        ("", "import \"ragged@\" by k\nimport \"t@\" by \"x@\"\nimport \"bad.ttl\"\n"),
        ("--keep torn@", ""),
        ("--keep ragged@", ""),
        ("tutor p.kb", "@\nhint\nhint\nnext\nwhy\ngrid\nnext\n"),
        ("lesson p.kb -o l@.html", ""),
    ] {
        let shown =
            folder.merged(&named(args).split_terminator(' ').collect::<Vec<_>>(), &named(input));
        assert!(shown.contains("\\u{1b}[2J") && !shown.contains('\x1b'), "{args}: {shown:?}");
    }
}
