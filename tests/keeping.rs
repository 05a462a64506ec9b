//! `save` and `--keep`, through crashes, full disks and later releases.

mod cli_support;

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;

use cli_support::{Folder, binary};

const KEEP: [&str; 2] = ["--keep", "work"];

fn count(folder: &Folder) -> usize {
    let ran = folder.feed(&KEEP, "ask ?n = count{?i: seen(log, ?i)}.\n");
    ran.out.trim().strip_prefix("?n = ").unwrap_or_else(|| panic!("{ran:?}")).parse().unwrap()
}

fn started(folder: &Folder) -> Child {
    folder.command(&KEEP).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()
}

#[test]
fn every_acknowledged_statement_outlives_a_kill() {
    let folder = Folder::new();
    let mut before = 0;
    for heard in [1, 7, 2, 60, 25, 130] {
        let mut child = started(&folder);
        let (mut input, output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
        // It writes ahead, so that the kill falls in the middle of some statement.
        let writer = thread::spawn(move || (before..).try_for_each(|at| writeln!(input, "seen(log, {at}).")));
        let mut lines = output.lines().map_while(Result::ok).filter(|line| line == "Noted.");
        let mut acknowledged = lines.by_ref().take(heard).count();
        child.kill().unwrap();
        acknowledged += lines.count();
        child.wait().unwrap();
        assert!(writer.join().unwrap().is_err());
        let after = count(&folder);
        assert!(acknowledged >= heard && after >= before + acknowledged, "{before} + {acknowledged}, but {after}");
        assert_eq!(folder.feed(&KEEP, format!("ask seen(log, {}).\n", after - 1)).out, "Yes.\n");
        before = after;
    }
}

#[test]
fn a_tail_that_is_torn_anywhere_is_set_aside() {
    let folder = Folder::new();
    folder.feed(&KEEP, "seen(log, 1).\n");
    let first = fs::read(folder.path("work")).unwrap().len();
    folder.feed(&KEEP, "seen(log, 22).\n");
    let whole = fs::read(folder.path("work")).unwrap();
    for end in (0..whole.len()).filter(|end| end % 9 == 0 || *end > first) {
        let folder = Folder::new().with("work", &whole[..end]);
        let ran = folder.feed(&KEEP, "seen(log, 3).\n");
        assert_eq!((ran.ended(), count(&folder)), ((0, "Noted.\n"), 1 + usize::from(end >= first)), "cut at {end}");
        if end > first {
            assert!(ran.err.contains("set aside in `work.torn`"), "{}", ran.err);
            assert_eq!(fs::read(folder.path("work.torn")).unwrap(), whole[first..end]);
        }
    }
}

#[test]
fn a_full_disk_refuses_the_statement_and_keeps_the_rest() {
    let folder = Folder::new();
    let statements: String = (0..100).map(|at| format!("seen(log, {at}).\n")).collect();
    let folder = folder.with("input", statements + "ask ?n = count{?i: seen(log, ?i)}.\n");
    let script = "trap '' XFSZ; ulimit -f 2; exec \"$0\" --keep work < input";
    let ran = Command::new("sh").args(["-c", script]).arg(binary()).current_dir(folder.path("")).output().unwrap();
    let (out, err) = (String::from_utf8(ran.stdout).unwrap(), String::from_utf8(ran.stderr).unwrap());
    let acknowledged = out.matches("Noted.").count();
    assert!((1..100).contains(&acknowledged) && err.contains("this statement changed nothing"), "{out}{err}");
    assert!(out.ends_with(&format!("?n = {acknowledged}\n")), "{out}");
    assert_eq!(count(&folder), acknowledged);
}

#[test]
fn a_second_process_is_refused() {
    let folder = Folder::new();
    let mut first = started(&folder);
    writeln!(first.stdin.as_ref().unwrap(), "seen(log, 1).").unwrap();
    BufReader::new(first.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    let second = folder.feed(&KEEP, "seen(log, 2).\n");
    assert!(second.status == Some(1) && second.err.contains("another meno is keeping `work`"), "{second:?}");
    first.wait().unwrap();
    assert_eq!(count(&folder), 1);
}

#[test]
fn what_is_newer_damaged_or_no_journal_is_refused_and_left_alone() {
    let folder = Folder::new();
    folder.feed(&KEEP, "seen(log, 1).\nseen(log, 2).\nsave \"saved.kb\".\n");
    let [journal, saved] = ["work", "saved.kb"].map(|name| fs::read_to_string(folder.path(name)).unwrap());
    for (text, complaint) in [
        (journal.replace("format 1", "format 2"), "format 2"),
        (journal.replace("log, 1", "log, 7"), "line 3 of `work` is damaged"),
        (saved.clone(), "not a meno journal"),
    ] {
        let folder = Folder::new().with("work", &text);
        let ran = folder.feed(&KEEP, "seen(log, 3).\n");
        assert!(ran.ended() == (1, "") && ran.err.contains(complaint), "{ran:?}");
        assert_eq!(fs::read_to_string(folder.path("work")).unwrap(), text);
    }
    let ran = Folder::new().with("new.kb", saved.replace("format 1", "format 2")).run(&["run", "new.kb"]);
    assert!(ran.err.contains("error[unsupported]") && ran.err.contains("format 2") && ran.err.contains("new.kb"));
}

#[test]
fn undo_reset_reload_and_assumptions_are_kept_too() {
    let folder = Folder::new().with("two.kb", "seen(log, 1). seen(log, 2).");
    let after = |statements: &str| (folder.feed(&KEEP, statements), count(&folder)).1;
    assert_eq!(after("seen(log, 0).\nload \"two.kb\".\n"), 3);
    assert_eq!(after("undo.\n"), 1);
    assert_eq!(after("assume seen(log, 9).\n"), 2);
    assert_eq!(after("discharge.\n"), 1);
    assert_eq!(after("load \"two.kb\".\nreload.\n"), 3);
    fs::remove_file(folder.path("two.kb")).unwrap();
    assert_eq!(after("seen(log, 1), oops(.\n"), 3);
    assert_eq!(after("reset.\nseen(log, 5).\n"), 1);
}

#[test]
fn a_statement_that_failed_is_not_saved_with_its_neighbours() {
    let folder = Folder::new().with("a.kb", "p(a). discharge. p(b). p(. p(c). hint. p(d). save \"b.kb\".");
    folder.run(&["run", "--keep-going", "--forbid", "hint", "a.kb"]);
    assert!(fs::read_to_string(folder.path("b.kb")).unwrap().ends_with("\n\np(a).\np(b).\np(c).\np(d).\n"));
}

#[test]
fn saving_loses_no_other_file() {
    let folder = Folder::new().with("mine.kb", "% By hand.\n");
    let ran =
        folder.feed(&KEEP, "a(b).\nsave \"mine.kb\".\nsave \"mine.kb\".\nsave \"work\".\nsave \"no/where.kb\".\n");
    assert_eq!(fs::read_to_string(folder.path("mine.kb.old")).unwrap(), "% By hand.\n");
    assert!(!folder.path("mine.kb.old2").exists());
    assert!(ran.err.contains("is a journal") && ran.err.contains("cannot write `no/where.kb`"), "{}", ran.err);
}

/// The samples are never written again: every release must open them as they are.
#[test]
fn the_sample_of_each_format_opens_whole() {
    let sample = |name| fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats").join(name)).unwrap();
    let checks = String::from_utf8(sample("checks.kb")).unwrap();
    let folder = Folder::new().with("saved.kb", sample("saved-1.kb")).with("work", sample("journal-1"));
    let resumed = folder.feed(&KEEP, "save \"resumed.kb\".\n");
    assert!(resumed.status == Some(0) && !resumed.err.contains("warning"), "{resumed:?}");
    for name in ["saved.kb", "resumed.kb", "work"] {
        fs::write(folder.path("test.kb"), format!("load \"{name}\".\n{checks}")).unwrap();
        let ran = folder.run(&["test", "test.kb"]);
        assert_eq!(ran.status, Some(0), "{name}: {}", ran.out);
    }
}

#[test]
fn what_is_undone_after_a_limit_is_set_stays_undone() {
    for change in ["import \"t.csv\" as seen.\n", "seen(log, 0). undo. seen(log, 1). seen(log, 2). "] {
        let folder = Folder::new().with("t.csv", "a,b\nlog,2\n");
        folder.feed(&KEEP, format!("{change}limit facts 1234. undo.\n"));
        let resumed = folder.feed(&KEEP, "ask seen(log, 2).\nlimits.\n");
        assert!(!resumed.out.contains("Yes") && resumed.out.contains("1,234"), "{resumed:?}");
    }
}

#[test]
fn a_saved_base_that_was_not_loaded_is_kept() {
    let folder = Folder::new();
    for statements in ["p(a).", "p(a). p(b).", "load \"w.kb\". p(c). save \"w.kb\". undo."] {
        let ran = folder.run(&["run", "-e", &format!("{statements} save \"w.kb\".")]);
        assert!(ran.status == Some(0) && ran.err.is_empty() && !folder.path("w.kb.previous").exists(), "{ran:?}");
    }
    let work = fs::read(folder.path("w.kb")).unwrap();
    let ran = folder.run(&["run", "-e", "save \"w.kb\". q(a). save \"w.kb\"."]);
    assert!(ran.err.contains("kept as `w.kb.previous`"), "{ran:?}");
    assert_eq!(fs::read(folder.path("w.kb.previous")).unwrap(), work);
}

#[test]
fn writing_loses_neither_an_imported_file_nor_a_journal() {
    let (table, turtle) = ("a,b\nx,y\n", "# Mine.\n<urn:a> <urn:b> <urn:c> .\n");
    let folder = Folder::new().with("t.csv", table).with("t.ttl", turtle);
    let writes = "ask p(x, ?b) as \"t.csv\". export \"t.ttl\".";
    let statements =
        format!("import \"t.csv\" as p. import \"t.ttl\". {writes} {writes} ask p(x, ?b) as \"j.json\".\n");
    let ran = folder.feed(&["--keep", "j.json"], statements);
    assert_eq!(["t.csv.old", "t.ttl.old"].map(|name| fs::read_to_string(folder.path(name)).unwrap()), [table, turtle]);
    assert!(ran.err.contains("is a journal") && !folder.path("t.csv.old2").exists(), "{ran:?}");
    assert!(folder.feed(&["--keep", "j.json"], "ask p(x, y).\n").out.ends_with("Yes.\n"));
}
