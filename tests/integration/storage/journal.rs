//! The journal of `--keep` loses no statement that was acknowledged.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Stdio};
use std::thread;

use super::{KEEP, count};
use crate::support::{Dialogue, Folder, Ran};

fn started(folder: &Folder) -> Child {
    folder
        .command(&KEEP)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap()
}

#[test]
fn every_acknowledged_statement_outlives_a_kill() {
    let folder = Folder::new();
    let mut before = 0;
    for heard in [1, 7, 2, 60, 25, 130] {
        let mut child = started(&folder);
        let mut input = child.stdin.take().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        // The writer does not wait for replies, so the kill falls in the middle of some statement.
        let writer = thread::spawn(move || {
            (before..).try_for_each(|at| writeln!(input, "seen(log, {at})."))
        });
        let mut lines = output.lines().map_while(Result::ok).filter(|line| line == "Noted.");
        let mut acknowledged = lines.by_ref().take(heard).count();
        child.kill().unwrap();
        acknowledged += lines.count();
        child.wait().unwrap();
        assert!(writer.join().unwrap().is_err());
        let after = count(&folder);
        assert!(
            acknowledged >= heard && after >= before + acknowledged,
            "{before} + {acknowledged}, but {after}"
        );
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
        assert_eq!(
            (ran.ended(), count(&folder)),
            ((0, "Noted.\n"), 1 + usize::from(end >= first)),
            "cut at {end}"
        );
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
    let Ran { out, err, .. } = folder.run_shell(script);
    let acknowledged = out.matches("Noted.").count();
    assert!(
        (1..100).contains(&acknowledged) && err.contains("this statement changed nothing"),
        "{out}{err}"
    );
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
    assert!(
        second.status == Some(1) && second.err.contains("another meno is keeping `work`"),
        "{second:?}"
    );
    first.wait().unwrap();
    assert_eq!(count(&folder), 1);
}

#[test]
fn what_is_newer_damaged_or_no_journal_is_refused_and_left_alone() {
    let folder = Folder::new();
    folder.feed(&KEEP, "seen(log, 1).\nseen(log, 2).\nsave \"saved.kb\".\n");
    let [journal, saved] = ["work", "saved.kb"].map(|name| folder.read(name));
    for (text, complaint) in [
        (journal.replace("format 2", "format 3"), "format 3"),
        (journal.replace("log, 1", "log, 7"), "line 3 of `work` is damaged"),
        (saved.clone(), "not a meno journal"),
    ] {
        let folder = Folder::new().with("work", &text);
        let ran = folder.feed(&KEEP, "seen(log, 3).\n");
        assert!(ran.ended() == (1, "") && ran.err.contains(complaint), "{ran:?}");
        assert_eq!(folder.read("work"), text);
    }
    let ran =
        Folder::new().with("new.kb", saved.replace("format 2", "format 3")).run(&["run", "new.kb"]);
    assert!(
        ran.err.contains("error[unsupported]")
            && ran.err.contains("format 3")
            && ran.err.contains("new.kb")
    );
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
fn what_is_undone_after_a_limit_is_set_stays_undone() {
    for change in
        ["import \"t.csv\" as seen.\n", "seen(log, 0). undo. seen(log, 1). seen(log, 2). "]
    {
        let folder = Folder::new().with("t.csv", "a,b\nlog,2\n");
        folder.feed(&KEEP, format!("{change}limit facts 1234. undo.\n"));
        let resumed = folder.feed(&KEEP, "ask seen(log, 2).\nlimits.\n");
        assert!(!resumed.out.contains("Yes") && resumed.out.contains("1,234"), "{resumed:?}");
    }
}

#[test]
fn a_journal_that_is_edited_in_place_to_the_same_length_is_written_again() {
    let folder = Folder::new();
    let mut keeper = Dialogue::start(&folder, &KEEP);
    keeper.run("seen(log, 1).");
    fs::write(folder.path("work"), folder.read("work").replace("log, 1", "log, 7")).unwrap();
    // The clock of a file system may be too coarse to tell the two writes apart.
    let edited = fs::File::options().write(true).open(folder.path("work")).unwrap();
    edited.set_modified(std::time::UNIX_EPOCH).unwrap();
    keeper.run("seen(log, 2).");
    assert!(keeper.end().contains("the journal has been written again"));
    assert_eq!(count(&folder), 2);
}

#[test]
fn a_journal_that_another_program_disturbs_is_written_again() {
    type Disturbance = fn(&Path, &Path, &str);
    let disturbances: [(Disturbance, Option<&str>); 5] = [
        (
            |work, other, _| fs::copy(work, other).and_then(|_| fs::rename(other, work)).unwrap(),
            None,
        ),
        (|work, _, _| fs::remove_file(work).unwrap(), None),
        (|work, other, _| fs::rename(work, other).unwrap(), None),
        (|work, _, older| fs::write(work, older).unwrap(), None),
        (
            |work, other, _| {
                fs::write(other, "Theirs").and_then(|()| fs::rename(other, work)).unwrap()
            },
            Some("Theirs"),
        ),
    ];
    for (disturb, kept) in disturbances {
        let folder = Folder::new();
        let mut keeper = Dialogue::start(&folder, &KEEP);
        keeper.run("seen(log, 1).");
        let older = folder.read("work");
        keeper.run("seen(log, 2).");
        disturb(&folder.path("work"), &folder.path("other"), &older);
        assert_eq!(keeper.run("seen(log, 3)."), "Noted.");
        assert!(folder.feed(&KEEP, "").err.contains("another meno is keeping"));
        keeper.run("undo. seen(log, 4). seen(log, 5).");
        assert_eq!(keeper.end().matches("the journal has been written again").count(), 1);
        assert_eq!(count(&folder), 4);
        assert_eq!(fs::read_to_string(folder.path("work.old")).ok().as_deref(), kept);
        assert!(!folder.path("work.previous").exists());
    }
}

#[test]
fn nothing_is_acknowledged_while_the_journal_cannot_be_written_again() {
    let folder = Folder::new().with("sub/other", "");
    let mut keeper = Dialogue::start(&folder, &["--keep", "sub/work"]);
    keeper.run("seen(log, 1).");
    fs::remove_dir_all(folder.path("sub")).unwrap();
    assert_eq!(keeper.run("seen(log, 2)."), "");
    assert!(keeper.run("save \"rescued.kb\".").contains("1 fact"));
    fs::create_dir(folder.path("sub")).unwrap();
    assert_eq!(keeper.run("seen(log, 3)."), "Noted.");
    assert!(keeper.end().contains(
        "cannot be written again: there is no such folder; this statement changed nothing"
    ));
    fs::rename(folder.path("sub/work"), folder.path("work")).unwrap();
    assert_eq!(count(&folder), 2);
}
