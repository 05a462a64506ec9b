//! The options `in`, `dates` and `order` of `import`.

use super::tables::import;
use crate::support::Folder;

/// Makes a table whose column `born` has these cells, in the rows 1, 2 and so on.
fn column(cells: &[&str]) -> String {
    let rows = cells.iter().zip(1..).map(|(cell, id)| format!("{id};{cell}\n"));
    format!("id;born\n{}", rows.collect::<String>())
}

fn born(dates: &[&str]) -> Vec<String> {
    dates.iter().zip(1..).map(|(date, id)| format!("born({id}, \"{date}\").")).collect()
}

/// Returns the message of an import that must be refused as a whole.
fn refusal(table: &str, rest: &str, code: &str) -> String {
    let (facts, ran) = import(table, rest);
    assert!(facts.is_empty() && ran.err.contains(&format!("error[{code}]")), "{table}{}", ran.err);
    ran.err
}

#[test]
fn each_spelling_gives_the_same_dates() {
    let columns = [
        ["1990-09-17", "2008-02-01"],
        ["1990-9-17", "2008-2-1"],
        ["1990/09/17", "2008.02.01"],
        ["19900917", "20080201"],
        ["17.09.1990", "01.02.2008"],
        ["17. 9. 1990.", "1. 2. 2008."],
        ["17/09/1990", "1/2/2008"],
        ["09/17/1990", "2/1/2008"],
        ["17-09-1990", "01-02-2008"],
        ["17 Sept 1990", "1 Feb. 2008"],
        ["17-SEP-1990", "01FEB2008"],
        ["September 17, 1990", "feb 1st 2008"],
        ["the 17th of September 1990", "2008-Feb-01"],
        ["Monday, September 17, 1990", "Fri 01/02/2008"],
        ["1990-09-17 00:00:00", "2008-02-01T00:00:00.000Z"],
        ["1990-09-17T00:00:00+02:00", "2008-02-01 00:00:00+00"],
        ["9/17/1990 0:00", "2/1/2008 12:00:00\u{202f}AM"],
        ["9/17/1990 12:00 am", "1 Feb 2008 00:00:00 GMT"],
        [" 17\u{a0}Sep\u{a0}1990\u{a0}", "2008–02–01"],
        ["'1990-09-17", "=\"2008-02-01\""],
        ["1990年9月17日", "1 February 2008"],
    ];
    for cells in columns {
        let (facts, ran) = import(column(&cells), "by id dates born");
        assert_eq!((facts, ran.err), (born(&["1990-09-17", "2008-02-01"]), "".into()), "{cells:?}");
    }
}

#[test]
fn a_year_of_three_digits_is_padded() {
    let (facts, _) = import(column(&["748-04-02", "28 Jan 814", "23.08.963"]), "by id dates born");
    assert_eq!(facts, born(&["0748-04-02", "0814-01-28", "0963-08-23"]));
}

#[test]
fn day_against_month_is_settled_by_the_column_or_by_order() {
    let unclear = column(&["03/04/2021", "05/05/2021"]);
    let message = refusal(&unclear, "by id dates born", "data");
    for part in ["2021-04-03 or 2021-03-04", "order \"dmy\"", "order \"mdy\"", "t.csv:2"] {
        assert!(message.contains(part), "{message}");
    }
    let with = |order| import(&unclear, &format!("by id order \"{order}\" dates born")).0;
    assert_eq!(with("dmy"), born(&["2021-04-03", "2021-05-05"]));
    assert_eq!(with("mdy"), born(&["2021-03-04", "2021-05-05"]));
    assert_eq!(import(column(&["05/05/2021"]), "by id dates born").0, born(&["2021-05-05"]));

    let two_columns = "id,born,died\n1,17/05/1990,03/04/2021\n";
    assert!(refusal(two_columns, "by id dates born, died", "data").contains("column died"));
    let both = column(&["17/05/1990", "18/05/1990", "05/19/1990"]);
    let message = refusal(&both, "by id dates born", "data");
    assert!(message.contains("month first in \"05/19/1990\"") && message.contains("t.csv:4"));
    assert!(refusal(&both, "by id dates born order \"mdy\"", "data").contains("t.csv:2"));
}

#[test]
fn cells_with_other_signs_settle_the_order_only_with_a_warning() {
    let cells = ["17.05.1990", "01.02.2008", "05/17/1990", "01/02/2008"];
    let (facts, ran) = import(column(&cells), "by id dates born");
    assert_eq!(facts, born(&["1990-05-17", "2008-02-01", "1990-05-17", "2008-01-02"]));
    assert_eq!(ran.err, "");
    let (facts, ran) = import(column(&["17.05.1990", "01/02/2008"]), "by id dates born");
    assert_eq!(facts, born(&["1990-05-17", "2008-02-01"]));
    assert!(ran.err.contains("is taken to have the day first"), "{}", ran.err);
}

#[test]
fn a_cell_that_is_no_date_is_refused_with_its_cause() {
    let causes = [
        ("2023-02-30", "not a day of the calendar"),
        ("31/04/2021", "not a day of the calendar"),
        ("0000-00-00", "not a day of the calendar"),
        ("17/05/90", "year of two digits"),
        ("17-May-90", "year of two digits"),
        ("90-05-17", "year of two digits"),
        ("33010", "serial number"),
        ("33010,5", "serial number"),
        ("########", "widen the column"),
        ("1990-05-17 10:30", "time of day"),
        ("5/17/1990 12:00 PM", "time of day"),
        ("1990-05-17T00:00:00.5", "time of day"),
        ("1990", "only part of a date"),
        ("May 1990", "only part of a date"),
        ("17 Mai 1990", "English name of a month"),
        ("Friday, 17 May 1990", "day of the week"),
        ("-0044-03-15", "is not a date"),
        ("15 March 144 BC", "is not a date"),
        ("n/a", "is not a date"),
    ];
    for (cell, cause) in causes {
        let message = refusal(&column(&["1990-05-17", cell]), "by id dates born", "data");
        let advice = format!("missing \"{cell}\"");
        assert!([cause, "t.csv:3", &advice].iter().all(|it| message.contains(it)), "{message}");
    }
}

#[test]
fn missing_values_give_no_date() {
    let table = column(&["17.05.1990", "NA", "", "?", "\\N", "2023-02-30", "?"]);
    let message = refusal(&table, "by id dates born", "data");
    assert!(message.contains("the first of 3 cells"), "{message}");
    assert!(message.contains(r#"`missing "?", "2023-02-30"`"#), "{message}");
    let (facts, ran) = import(&table, r#"by id dates born missing "?", "2023-02-30""#);
    assert_eq!((facts, ran.err), (born(&["1990-05-17"]), "".into()));
}

#[test]
fn dates_may_be_keys_or_arguments_and_stand_beside_decimal_commas() {
    let table = "Day;rain\n17.05.1990;1.234,5\n01.02.2008;0,5\n";
    let facts = ["rain(\"1990-05-17\", 1234.5).", "rain(\"2008-02-01\", 0.5)."];
    assert_eq!(import(table, "by day dates day").0, facts);
    assert_eq!(import(table, "as rain dates 1").0, facts);
    assert_eq!(import(table, "by 2 text _ dates day").0[1], "day(\"0,5\", \"2008-02-01\").");
    assert_eq!(import(table, "as rain").0[1], "rain(\"01.02.2008\", 0.5).");
    let (_, ran) = import("17.05.1990;a\n18.05.1990;b\n", "as t dates 1");
    assert!(ran.err.contains("add `headless`"), "{}", ran.err);
}

#[test]
fn without_the_option_a_column_that_looks_like_dates_gets_a_warning() {
    let mostly_iso = [["1990-05-17"; 200].as_slice(), &["748-04-02"]].concat();
    for cells in [&["17.05.1990", "01.02.2008"][..], &["May 17, 1990"], &["5/17/90"], &mostly_iso] {
        let (facts, ran) = import(column(cells), "by id");
        assert_eq!(facts, born(cells));
        assert!(ran.err.contains("add `dates born`"), "{}", ran.err);
        assert_eq!(import(column(cells), "by id text born").1.err, "");
    }
    for cells in [&["1990-05-17"][..], &["1.2.10", "1.10.100"], &["Ann", "Bo", "1 May 1990"]] {
        assert_eq!(import(column(cells), "by id").1.err, "", "{cells:?}");
    }
}

#[test]
fn options_that_cannot_apply_are_refused() {
    let table = "id,born,town\n1,17.05.1990,Oslo\n";
    let refused = [
        ("as t in people", "syntax", "slot t(people, _)"),
        ("by id order \"dmy\"", "syntax", "no column is named as dates"),
        ("by id dates born order \"ymd\"", "syntax", "\"mdy\" for the month first"),
        ("by id dates bron", "data", "did you mean `born`"),
        ("by id dates born text 2", "data", "both `dates` and `text`"),
        ("by id dates born columns town", "data", "add it to `columns`"),
    ];
    for (rest, code, advice) in refused {
        let message = refusal(table, rest, code);
        assert!(message.contains(advice), "{message}");
    }
}

#[test]
fn each_row_with_a_key_joins_the_set_once() {
    let table = "id,town\n1,Oslo\n2,\n,Bern\n1,Rome\n";
    let (facts, _) = import(table, "by id in people");
    assert_eq!(facts, ["isa(1, people).", "town(1, Oslo).", "isa(2, people).", "town(1, Rome)."]);
    let statement = "import \"t.csv\" by id in people.";
    let ran = Folder::new().with("t.csv", table).run(&["run", "--format", "json", "-e", statement]);
    assert!(ran.out.contains("Frames in people: 2."), "{}", ran.out);
    assert_eq!(import("id\nAnn\n", "by id in people").0, ["isa(Ann, people)."]);

    let folder = Folder::new().with("t.csv", "id\nAnn\nCy\n");
    let ran = folder.run_plain("set people = {Ann, Bo}. import \"t.csv\" by id in people.");
    assert!(ran.err.contains("not-a-member") && ran.err.contains("t.csv, line 3"), "{}", ran.err);
}

#[test]
fn the_set_and_the_dates_are_undone_saved_journalled_and_reloaded() {
    const IMPORT: &str = "import \"t.csv\" by id in people dates born order \"mdy\".";
    const ASK: &str = "ask member(people, ?p), born(?p, ?d).";
    const ANSWER: &str = "?p = 1, ?d = \"2021-03-04\"";
    let folder = Folder::new().with("t.csv", column(&["03/04/2021"]));
    assert_eq!(folder.says(&format!("{IMPORT} undo. ask member(people, ?p).")), "unknown");
    assert_eq!(folder.says(&format!("{IMPORT} save \"s.kb\". reload. {ASK}")), ANSWER);
    let kept = |text| folder.feed(&["--keep", "journal"], text);
    assert_eq!(kept(IMPORT).ended().0, 0);
    std::fs::remove_file(folder.path("t.csv")).unwrap();
    assert_eq!(kept(ASK).out.matches("\"2021-03-04\"").count(), 1);
    assert_eq!(folder.says(&format!("load \"s.kb\". {ASK}")), ANSWER);
}
