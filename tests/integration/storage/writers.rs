//! What all commands that write a file have in common: they replace it safely, or refuse.

use std::fs;

use super::{KEEP, count};
use crate::support::{Dialogue, Folder};

/// The arguments of each call that writes a file of this name.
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
    let calls: [&[&str]; 3] =
        [&["run", "-e", &statements], &puzzle, &["lesson", "knights", "-o", name]];
    let count = if statement == "save" { calls.len() } else { 1 };
    calls[..count].iter().map(|args| args.iter().map(|&arg| arg.into()).collect()).collect()
}

fn each_writer(check: impl Fn(&str, &[&str])) {
    for name in ["f.kb", "f.csv", "f.svg", "f.dot", "f.sql", "f.ttl"] {
        writers(name)
            .iter()
            .for_each(|args| check(name, &args.iter().map(String::as_str).collect::<Vec<_>>()));
    }
}

#[test]
fn no_writer_replaces_a_journal_a_saved_base_or_a_read_only_file() {
    let folder = Folder::new();
    folder.feed(&KEEP, "q(a). save \"saved\".\n");
    let [journal, saved] = ["work", "saved"].map(|name| folder.read(name));
    each_writer(|name, args| {
        for (old, complaint) in
            [(&*journal, "is a journal"), (&saved, "is a saved"), ("% Mine.\n", "is read-only")]
        {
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
            assert_eq!((folder.listing(), &*folder.read(name)), (vec![name.to_owned()], old));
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
        assert!(folder.path(name).is_symlink() && !folder.read("sub/target").is_empty());
    });
    let folder = Folder::new();
    symlink("loop", folder.path("loop")).unwrap();
    assert!(
        folder
            .run(&["run", "-e", "save \"loop\"."])
            .err
            .contains("not the name of an ordinary file")
    );
}

#[cfg(unix)]
#[test]
fn the_next_write_removes_what_a_killed_one_left() {
    let folder = Folder::new();
    // The system kills a process that writes past `ulimit -f`.
    let script = "ulimit -c 0; ulimit -f 1; exec \"$0\" run -e 'use bank. save \"w.kb\".'";
    let ran = folder.run_shell(script);
    assert!(
        ran.status.is_none() && matches!(&folder.listing()[..], [name] if name.ends_with(".draft"))
    );
    let in_use = fs::File::create(folder.path(".meno-in-use.draft")).unwrap();
    in_use.lock().unwrap();
    folder.run(&["run", "-e", "save \"other.kb\"."]);
    assert_eq!(folder.listing(), [".meno-in-use.draft", "other.kb"]);
}

#[test]
fn writing_loses_neither_an_imported_file_nor_a_journal() {
    let table = "a,b\nx,y\n";
    let turtle = "# Mine.\n<urn:a> <urn:b> <urn:c> .\n";
    let folder = Folder::new().with("t.csv", table).with("t.ttl", turtle);
    let writes = "ask p(x, ?b) as \"t.csv\". export \"t.ttl\".";
    let statements = format!(
        "import \"t.csv\" as p. import \"t.ttl\". {writes} {writes} ask p(x, ?b) as \"j.json\".\n"
    );
    let ran = folder.feed(&["--keep", "j.json"], statements);
    assert_eq!(["t.csv.old", "t.ttl.old"].map(|name| folder.read(name)), [table, turtle]);
    assert!(ran.err.contains("is a journal") && !folder.path("t.csv.old2").exists(), "{ran:?}");
    assert!(folder.feed(&["--keep", "j.json"], "ask p(x, y).\n").out.ends_with("Yes.\n"));
}
