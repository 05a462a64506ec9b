//! `save` and `--keep`, through crashes, full disks and later releases.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::thread;

use crate::support::{Folder, binary, events};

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
fn a_saved_question_whose_answer_is_undefined_does_not_keep_the_base_from_opening() {
    let rules = "p(?x) <- unless q(?x).\nq(?x) <- known r(?x).\nr(?x) <- unless p(?x).";
    let saved = format!("format 1.\n{rules}\nquietly ask p(a).\nquietly ask r(a).\ns(b).\n");
    let ran = Folder::new().with("saved.kb", saved).run(&["run", "--format", "plain", "saved.kb", "-e", "ask s(b)."]);
    assert_eq!(ran.ended(), (0, "yes\n"));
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

fn read(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path(name)).unwrap()
}

fn listing(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// A meno that waits for statements, so that its files can be changed between two of them.
struct Dialogue {
    child: Child,
    output: BufReader<ChildStdout>,
}

impl Dialogue {
    fn start(folder: &Folder, args: &[&str]) -> Self {
        let mut command = folder.command(args);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        Self { output: BufReader::new(child.stdout.take().unwrap()), child }
    }

    /// Gives what the statements print.
    fn run(&mut self, statements: &str) -> String {
        writeln!(self.child.stdin.as_ref().unwrap(), "{statements} say \"over\".").unwrap();
        let lines = self.output.by_ref().lines().map(Result::unwrap);
        lines.take_while(|line| line != "over").collect()
    }

    /// Gives the errors and the warnings.
    fn end(self) -> String {
        String::from_utf8(self.child.wait_with_output().unwrap().stderr).unwrap()
    }
}

#[test]
fn loading_adding_and_saving_leaves_no_copy() {
    let sample = fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/saved-1.kb")).unwrap();
    let folder = Folder::new().with("w.kb", sample).with("t.csv", "a,b\nx,y\n");
    for addition in [
        "use caskets. solve.",
        "import \"t.csv\" as edge. limit facts 99999.",
        "one(a). % A comment.\n two(\n  b). retract one(a).",
        "ask never_seen(a). suppose two(c).",
        "",
    ] {
        let statements = format!("load \"w.kb\". {addition} save \"w.kb\".");
        let ran = folder.run(&["run", "--limit", "facts=99999", "-e", &statements]);
        assert_eq!(ran.status, Some(0), "{ran:?}");
        assert_eq!(listing(&folder), ["t.csv", "w.kb"], "{addition}");
    }
}

#[test]
fn a_save_that_would_lose_anything_keeps_the_old_file_and_says_so() {
    let folder = Folder::new();
    folder.run(&["run", "-e", "p(a). save \"w.kb\"."]);
    let mut kept = Vec::new();
    for (statements, format, backup) in [
        ("load \"w.kb\". undo. q(a).", "text", "w.kb.previous"),
        ("load \"w.kb\". reset. r(a).", "plain", "w.kb.previous2"),
        ("s(a).", "json", "w.kb.previous3"),
    ] {
        kept.push((backup, read(&folder, "w.kb")));
        let ran = folder.run(&["run", "--format", format, "-e", &format!("{statements} save \"w.kb\".")]);
        let told = if format == "json" { &ran.out } else { &ran.err };
        assert!(ran.status == Some(0) && told.contains(&format!("kept as `{backup}`")), "{ran:?}");
        if format == "json" {
            assert_eq!(events(&ran).last().unwrap()["backup"], backup);
        }
    }
    kept.iter().for_each(|(backup, old)| assert_eq!(read(&folder, backup), *old));
}

#[test]
fn a_copy_that_is_kept_during_a_reload_is_reported() {
    let folder = Folder::new().with("script.kb", "p(a). save \"w.kb\".");
    let mut dialogue = Dialogue::start(&folder, &["script.kb"]);
    dialogue.run("");
    let _edited = folder.with("script.kb", "p(b). save \"w.kb\".");
    dialogue.run("reload.");
    assert!(dialogue.end().contains("kept as `w.kb.previous`"));
}

#[test]
fn a_script_that_runs_again_adds_no_equal_copies() {
    let folder = Folder::new();
    for _ in 0..4 {
        folder.run(&["run", "-e", "p(a). save \"w.kb\". q(a). save \"w.kb\"."]);
    }
    assert_eq!(listing(&folder), ["w.kb", "w.kb.previous"]);
}

#[test]
fn what_another_process_saved_since_the_load_is_kept() {
    let folder = Folder::new();
    folder.run(&["run", "-e", "p(a). save \"w.kb\"."]);
    let mut first = Dialogue::start(&folder, &[]);
    first.run("load \"w.kb\". mine(a).");
    folder.run(&["run", "-e", "load \"w.kb\". theirs(a). save \"w.kb\"."]);
    first.run("save \"w.kb\".");
    assert!(first.end().contains("kept as `w.kb.previous`"));
    assert!(read(&folder, "w.kb").contains("mine(a).") && read(&folder, "w.kb.previous").contains("theirs(a)."));
}

#[test]
fn saves_at_the_same_moment_lose_nothing() {
    let folder = Folder::new();
    let save = |at| folder.command(&["run", "-e", &format!("p({at}). save \"w.kb\".")]).output().unwrap();
    thread::scope(|scope| (0..8).for_each(|at| _ = scope.spawn(move || assert!(save(at).status.success()))));
    let all: String = listing(&folder).iter().map(|name| read(&folder, name)).collect();
    assert!((0..8).all(|at| all.contains(&format!("p({at})."))), "{all}");
}

/// Each way to write a file, as the arguments that write `name`.
fn writers(name: &str) -> Vec<Vec<String>> {
    let statement = match name.rsplit('.').next().unwrap() {
        "kb" => "save",
        "csv" => "ask p(a, ?x) as",
        "svg" => "why p(a, b) as",
        "dot" => "show a as",
        _ => "export",
    };
    let statements = format!("p(a, b). {statement} \"{name}\".");
    let puzzle = ["puzzle", "--size", "2x2", "-o", name];
    let calls: [&[&str]; 3] = [&["run", "-e", &statements], &puzzle, &["lesson", "knights", "-o", name]];
    let count = if statement == "save" { calls.len() } else { 1 };
    calls[..count].iter().map(|args| args.iter().map(|&arg| arg.into()).collect()).collect()
}

fn each_writer(check: impl Fn(&str, &[&str])) {
    for name in ["f.kb", "f.csv", "f.svg", "f.dot", "f.sql", "f.ttl"] {
        writers(name).iter().for_each(|args| check(name, &args.iter().map(String::as_str).collect::<Vec<_>>()));
    }
}

#[test]
fn no_writer_replaces_a_journal_a_saved_base_or_a_read_only_file() {
    let folder = Folder::new();
    folder.feed(&KEEP, "q(a). save \"saved\".\n");
    let [journal, saved] = ["work", "saved"].map(|name| read(&folder, name));
    each_writer(|name, args| {
        for (old, complaint) in [(&*journal, "is a journal"), (&saved, "is a saved"), ("% Mine.\n", "is read-only")] {
            if old == saved && args[2].contains("save ") {
                continue;
            }
            let folder = Folder::new().with(name, old);
            if complaint == "is read-only" {
                let mut permissions = fs::metadata(folder.path(name)).unwrap().permissions();
                permissions.set_readonly(true);
                fs::set_permissions(folder.path(name), permissions).unwrap();
            }
            let ran = folder.run(args);
            assert!(ran.status == Some(1) && ran.err.contains(complaint), "{args:?}: {ran:?}");
            assert_eq!((listing(&folder), &*read(&folder, name)), (vec![name.to_owned()], old));
        }
    });
}

#[test]
fn a_journal_in_use_is_not_replaced() {
    let folder = Folder::new();
    let mut keeper = Dialogue::start(&folder, &KEEP);
    keeper.run("seen(log, 1).");
    let ran = folder.run(&["puzzle", "--size", "2x2", "-o", "work"]);
    assert!(ran.status == Some(1) && ran.err.contains("is a journal"), "{ran:?}");
    assert_eq!((keeper.end(), count(&folder)), (String::new(), 1));
}

#[cfg(unix)]
#[test]
fn every_writer_follows_a_link_to_a_file_that_is_not_there_yet() {
    use std::os::unix::fs::symlink;
    each_writer(|name, args| {
        let folder = Folder::new().with("sub/other", "");
        symlink("sub/link", folder.path(name)).unwrap();
        symlink("target", folder.path("sub/link")).unwrap();
        assert_eq!(folder.run(args).status, Some(0), "{args:?}");
        assert!(folder.path(name).is_symlink() && !read(&folder, "sub/target").is_empty());
    });
    let folder = Folder::new();
    symlink("loop", folder.path("loop")).unwrap();
    assert!(folder.run(&["run", "-e", "save \"loop\"."]).err.contains("not the name of an ordinary file"));
}

#[cfg(unix)]
#[test]
fn the_next_write_removes_what_a_killed_one_left() {
    let folder = Folder::new();
    // The system kills a process that writes past `ulimit -f`.
    let script = "ulimit -c 0; ulimit -f 1; exec \"$0\" run -e 'use bank. save \"w.kb\".'";
    let ran = Command::new("sh").args(["-c", script]).arg(binary()).current_dir(folder.path("")).output().unwrap();
    assert!(ran.status.code().is_none() && matches!(&listing(&folder)[..], [name] if name.ends_with(".draft")));
    let in_use = fs::File::create(folder.path(".meno-in-use.draft")).unwrap();
    in_use.lock().unwrap();
    folder.run(&["run", "-e", "save \"other.kb\"."]);
    assert_eq!(listing(&folder), [".meno-in-use.draft", "other.kb"]);
}

#[test]
fn a_journal_that_is_edited_in_place_to_the_same_length_is_written_again() {
    let folder = Folder::new();
    let mut keeper = Dialogue::start(&folder, &KEEP);
    keeper.run("seen(log, 1).");
    fs::write(folder.path("work"), read(&folder, "work").replace("log, 1", "log, 7")).unwrap();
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
        (|work, other, _| fs::copy(work, other).and_then(|_| fs::rename(other, work)).unwrap(), None),
        (|work, _, _| fs::remove_file(work).unwrap(), None),
        (|work, other, _| fs::rename(work, other).unwrap(), None),
        (|work, _, older| fs::write(work, older).unwrap(), None),
        (|work, other, _| fs::write(other, "Theirs").and_then(|()| fs::rename(other, work)).unwrap(), Some("Theirs")),
    ];
    for (disturb, kept) in disturbances {
        let folder = Folder::new();
        let mut keeper = Dialogue::start(&folder, &KEEP);
        keeper.run("seen(log, 1).");
        let older = read(&folder, "work");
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
    assert!(keeper.end().contains("cannot be written again: there is no such folder; this statement changed nothing"));
    fs::rename(folder.path("sub/work"), folder.path("work")).unwrap();
    assert_eq!(count(&folder), 2);
}

#[test]
fn the_limits_of_a_machine_are_not_saved() {
    let folder = Folder::new();
    let statements = "p(a). limit time 7. limit memory 777. limit facts 999. p(b). save \"w.kb\".\n";
    folder.feed(&["--keep", "work", "--limit", "time=9"], statements);
    for text in ["work", "w.kb"].map(|name| read(&folder, name)) {
        assert_eq!(text.lines().filter(|line| line.contains("limit")).collect::<Vec<_>>(), ["limit facts 999."]);
    }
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
