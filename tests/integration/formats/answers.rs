//! `ask ... as`, which writes answers as CSV, TSV or JSON.

use std::fs;

use meno::KnowledgeBase;

use crate::support::{Folder, quoted};

#[test]
fn answers_are_written_as_tables_and_formulas_stay_text() {
    let folder = Folder::new();
    let base = r#"p(a, "=1+1", -2). p(a, " @x", 1.5). p(a, "b,\"c\"\n", "-3")."#;
    let files = ["a.csv", "a.TSV", "a.json"]
        .map(|file| format!("ask p(a, ?x, ?y) as \"{file}\"."))
        .concat();
    assert_eq!(folder.says(&format!("{base} {files} ask p(b, ?x, _) as \"none.csv\".")), "");
    assert_eq!(folder.read("a.csv"), "x,y\n' @x,1.5\n'=1+1,-2\n\"b,\"\"c\"\"\n\",'-3\n");
    assert!(folder.read("a.TSV").starts_with("x\ty\n' @x\t1.5\n"));
    let json: serde_json::Value = serde_json::from_str(&folder.read("a.json")).unwrap();
    assert_eq!(
        json,
        serde_json::json!([{"x": " @x", "y": 1.5}, {"x": "=1+1", "y": -2}, {"x": "b,\"c\"\n", "y": "-3"}])
    );
    assert_eq!(folder.read("none.csv"), "x\n");
}

#[test]
fn no_formula_starts_a_cell_whatever_separator_a_spreadsheet_expects() {
    for (value, file, cell) in [
        (r#""x;=1+1;""#, "a.csv", "x;'=1+1;"),
        (r#""x; @a;-b""#, "a.csv", "x;' @a;'-b"),
        (r#""x\t+1""#, "a.csv", "x\t'+1"),
        (r#""x\r\n=1""#, "a.csv", "\"x\r\n'=1\""),
        (r#""x;\"=1\"""#, "a.csv", r#""x;'""=1""""#),
        (r#"f("x;=1")"#, "a.csv", r#""f(""x;'=1"")""#),
        (r#""x,=1;=2""#, "a.tsv", "x,'=1;'=2"),
        (r#""x,=1; a-b;""#, "a.csv", "\"x,=1; a-b;\""),
    ] {
        let folder = Folder::new();
        let statements = format!("p(a, {value}). ask p(a, ?v) as \"{file}\".");
        let out = folder.run(&["run", "--format", "json", "-e", &statements]).out;
        assert_eq!(folder.read(file), format!("v\n{cell}\n"));
        assert!(
            out.contains(&format!("\"guarded\":{}", usize::from(cell.contains('\'')))),
            "{out}"
        );
    }
}

#[test]
fn numbers_in_a_written_table_come_back_as_numbers() {
    let numbers = "p(a, 1e300). p(a, -2e19). p(a, 1.5e300). p(a, 1e-7). p(a, 1.234). p(a, -9223372036854775807).";
    let names: String = ('b'..='k').map(|name| format!("p(a, {name}). ")).collect();
    for (facts, file) in
        [(numbers, "a.csv"), (numbers, "a.tsv"), (&format!("{numbers} {names}"), "a.csv")]
    {
        let folder = Folder::new();
        let told =
            folder.says(&format!("{facts} ask p(a, ?v). ask p(a, ?v), ?k = a as \"{file}\"."));
        assert_eq!(
            folder.says(&format!("import \"{file}\" as p columns k, v. ask p(a, ?v).")),
            told
        );
    }
}

#[test]
fn a_question_that_cannot_be_written_teaches_nothing() {
    let folder = Folder::new().with("a.csv", "old");
    let statements = "p(a, b). q(?x, ?y) <- p(?x, ?y). ask q(a, ?y) as \"no/a.csv\". ask q(a, ?y) as \"a.xls\". \
        ask q(a, b) as \"a.csv\". ask q(a, ?y) as a.csv. ask known q(a, b).";
    assert_eq!(
        folder.says(statements),
        "error[io] | error[unsupported] | error[unsupported] | error[syntax] | unknown"
    );
    assert_eq!(folder.read("a.csv"), "old");
    assert!(folder.run_plain("ask q(a, ?y) as out/a.csv").err.contains("write `as \"out/a.csv\"`"));
}

#[test]
fn a_written_question_comes_back_as_a_plain_one() {
    let teaching = "p(a, b). q(?x, ?y) <- p(?x, ?y).\nask q(a, ?y) as \"a.csv\".\n";
    let folder = Folder::new().with("lesson.kb", teaching);
    folder.feed(&["--keep", "journal"], format!("{teaching}save \"a.kb\".\n"));
    fs::remove_file(folder.path("a.csv")).unwrap();
    assert_eq!(folder.says("load \"a.kb\". ask known q(a, b)."), "yes");
    assert!(folder.feed(&["--keep", "journal"], "ask known q(a, b).\n").out.contains("Yes."));
    assert!(!folder.path("a.csv").exists());
    for start in [teaching, "load \"lesson.kb\"."] {
        let mut base = KnowledgeBase::new();
        let within = |name| quoted(folder.path(name).to_str().unwrap());
        base.run(
            &start
                .replace("\"a.csv\"", &within("a.csv"))
                .replace("\"lesson.kb\"", &within("lesson.kb")),
        )
        .unwrap();
        fs::remove_file(folder.path("a.csv")).unwrap();
        assert_eq!(base.run("reload. ask known q(a, b)").unwrap()[1].to_string(), "Yes.");
        assert!(!folder.path("a.csv").exists());
        base.run(&format!("ask q(a, ?y) as {}", within("a.csv"))).unwrap();
        fs::remove_file(folder.path("a.csv")).unwrap();
    }
}

#[test]
fn a_negative_number_inside_a_cell_is_no_formula() {
    let folder = Folder::new();
    folder.run(&[
        "run",
        "-e",
        "p(a, f(1, -2, -3.5)), p(a, \"x,-2+3\"). ask p(a, ?x) as \"o.tsv\".",
    ]);
    let written = folder.read("o.tsv");
    let mut lines: Vec<_> = written.lines().collect();
    lines.sort_unstable();
    assert_eq!(lines, ["f(1, -2, -3.5)", "x", "x,'-2+3"]);
}
