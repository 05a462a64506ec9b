//! The statement, and the file that it writes.

use meno::Code;

use super::databases::{base, export, view};
use crate::support::Folder;

fn run(folder: &Folder, args: &[&str]) -> String {
    let ran = folder.run(args);
    ran.out + &ran.err
}

#[test]
fn the_file_lies_beside_the_one_that_names_it_and_is_replaced_whole_or_not_at_all() {
    let folder = Folder::new()
        .with("kb/main.kb", "p(a). p(b). export \"out.sql\".")
        .with("kb/out.sql", "old");
    let written = || folder.read("kb/out.sql");
    assert!(
        run(&folder, &["run", "-e", "default s: p(?x). export \"kb/out.sql\"."])
            .contains("error[unsupported]")
    );
    assert_eq!(written(), "old");
    assert_eq!(run(&folder, &["run", "kb/main.kb", "--format", "plain"]), "");
    assert_eq!(view(&written(), "p"), "a, b");
    assert_eq!(std::fs::read_dir(folder.path("kb")).unwrap().count(), 2);
}

#[test]
fn the_outcome_counts_what_was_written() {
    let json = run(
        &Folder::new(),
        &["run", "--format", "json", "-e", "p(a). p(b). export \"o.sql\" for p."],
    );
    assert!(
        json.contains(r#""change":"exported","name":"o.sql","tables":1,"rows":2,"views":1"#),
        "{json}"
    );
}

#[test]
fn mistakes_get_a_way_forward() {
    let folder = Folder::new().with("taken.sql/file", "");
    for (statement, code, words) in [
        ("export \"out.csv\".", "unsupported", "end the name with `.sql`"),
        ("export \"out.sql\" for parnet.", "unsupported", "did you mean `parent`?"),
        ("export \"missing/out.sql\".", "io", "a folder that exists"),
        ("export \"taken.sql\".", "io", "cannot write"),
        ("export out.sql for parent.", "syntax", "write `export \"out.sql\" for parent`"),
        ("export \"out.sql\" for.", "syntax", "a slot"),
    ] {
        let said = run(&folder, &["run", "-e", &format!("parent(a, b). {statement}")]);
        assert!(said.contains(&format!("error[{code}]")) && said.contains(words), "{said}");
    }
    assert_eq!(folder.listing().len(), 1);
    assert_eq!(export(&mut base("assume p(a)."), "").unwrap_err().code(), Code::Assuming);
}
