//! `import` of tables, as people save them.

use std::fs;

use proptest::prelude::*;

use crate::support::{Folder, Ran, repository_text, seeded, told_facts};

pub const CLEAN: &str = "name,town,size\nZoë,Köln,1234.5\nAnn,\"Paris, TX\",-2\nBo,Oslo,0.25\n";

/// Imports `t.csv`, and gives the facts as `save` writes them, without their places.
pub fn import(table: impl AsRef<[u8]>, rest: &str) -> (Vec<String>, Ran) {
    let folder = Folder::new().with("t.csv", table);
    let ran = folder.run(&["run", "-e", &format!("import \"t.csv\" {rest}. save \"out.kb\".")]);
    let saved = fs::read_to_string(folder.path("out.kb")).unwrap_or_default();
    (told_facts(&saved), ran)
}

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn a_table_gives_the_same_facts_however_it_is_saved() {
    let semicolons = "name;town;size\nZoë;Köln;1234,5\nAnn;Paris, TX;-2\nBo;Oslo;0,25\n";
    let tabs = "name\ttown\tsize\nZoë\tKöln\t1234.5\nAnn\tParis, TX\t-2\nBo\tOslo\t0.25";
    let texts = [
        CLEAN.into(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ",\n,,,\n \n"),
        CLEAN.replace(",\"", ", \"").replace("\",", "\" ,").replace("Bo", " Bo\u{a0}"),
        CLEAN.replace("name,town,size", "NAME , Town,SIZE"),
        CLEAN.replace('ë', "e\u{308}"),
        CLEAN.replace("1234.5", "\"1,234.50\"").replace("-2", "−2.0").replace("0.25", "2.5E-01"),
        format!("\u{feff}{CLEAN}\u{1a}"),
        format!("Sizes,,\n,,\n{CLEAN}"),
        format!("# sizes, in metres\n{CLEAN}"),
        format!("```csv\n{CLEAN}```\n"),
        format!("sep=;\n{semicolons}"),
        semicolons.into(),
        semicolons.replace("1234", "1.234"),
        semicolons.replace("1234", "1\u{a0}234"),
        tabs.into(),
        tabs.replace('\t', " | ").replacen('\n', "\n--- | --- | ---\n", 1),
    ];
    let encoded = [
        utf16(&format!("\u{feff}{tabs}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
    ];
    let rows = ["t(Zoë, Köln, 1234.5).", "t(Ann, \"Paris, TX\", -2).", "t(Bo, Oslo, 0.25)."];
    let slots = "town(Zoë, Köln). size(Zoë, 1234.5). town(Ann, \"Paris, TX\"). size(Ann, -2). town(Bo, Oslo). size(Bo, 0.25).";
    for table in texts.map(String::into_bytes).into_iter().chain(encoded) {
        let (facts, ran) = import(&table, "as t");
        let shown = String::from_utf8_lossy(&table);
        assert_eq!((facts, ran.err.as_str()), (rows.map(String::from).into(), ""), "{shown}");
        assert_eq!(import(&table, "by name").0.join(" "), slots, "{shown}");
    }
}

#[test]
fn cells_mean_what_the_manual_says_and_each_guess_has_its_warning() {
    for (table, rest, facts, warning) in [
        (
            "c\n007\n1E5\n+4930123456\n99999999999999999999",
            "as t",
            r#"t("007"). t("1E5"). t("+4930123456"). t("99999999999999999999")."#,
            "",
        ),
        ("c\n01067\n10115", "as t", r#"t("01067"). t(10115)."#, "`text c`"),
        ("c\n01067\n10115", "as t text c", r#"t("01067"). t("10115")."#, ""),
        ("c\n1.10\nbeta\nrc\n2\nnext", "as t", r#"t("1.10"). t(beta). t(rc). t(2). t(next)."#, ""),
        (
            "c\n9007199254740993.0\n-9223372036854775808",
            "as t",
            "t(9007199254740993). t(-9223372036854775808).",
            "",
        ),
        (
            "c\n10.100.200.250\n10.100.200.251",
            "as t",
            r#"t("10.100.200.250"). t("10.100.200.251")."#,
            "`text c`",
        ),
        ("c\nTRUE\nFalse", "as t", r#"t("true"). t("false")."#, ""),
        ("c\n$5\n$6", "as t", r#"t("$5"). t("$6")."#, "plain numbers"),
        ("a,b\nx,NA\ny,\\N\nz,\nw,1", "as t", "t(w, 1).", ""),
        ("c\nNA\nDE", "as t", "t(NA). t(DE).", "`missing \"NA\"`"),
        ("c\nn/a\nn/a\n1.50", "as t", r#"t("n/a"). t("n/a"). t(1.5)."#, "`missing \"n/a\"`"),
        ("c\nn/a\n-9\n1", "as t missing \"n/a\", -9", "t(1).", ""),
        ("a;b\nx;1.234", "as t decimal \",\"", "t(x, 1234).", ""),
        ("a;b\n0,5;1.234", "as t", "t(0.5, 1234).", ""),
        ("a,b\nx,1.234", "as t", "t(x, 1.234).", ""),
        ("1,5;2,5\n3,5;4,5", "as t headless", "t(1.5, 2.5). t(3.5, 4.5).", ""),
        ("1,2\n3,4", "as t", "t(3, 4).", "`headless`"),
        ("x,1,a\ny,2,b", "by 1 headless columns 3 as c", "c(x, a). c(y, b).", ""),
        ("a   b\nx  \"y z\" ", "as t separator \" \"", "t(x, \"y z\").", ""),
        ("a\tb\n\"Al\" Y\t\"5", "as t", r#"t("\"Al\" Y", "\"5")."#, ""),
        ("a,b,c\nx,1\ny,2,3", "by a", "b(x, 1). b(y, 2). c(y, 3).", "this row is short"),
        ("a,b\nx,1\ny,2\nTotal,3", "as t", "t(x, 1). t(y, 2).", "sums the others"),
        ("a,b\nx,1\ny,2\nTotal,4", "as t", "t(x, 1). t(y, 2). t(Total, 4).", "may hold totals"),
        ("Title\na,b\nx,1\ny,2", "as t", "t(x, 1). t(y, 2).", "`skip 1`"),
        ("From:,me\nOn:,Monday\n\na,b\nx,1", "as t", "t(x, 1).", "`skip 3`"),
        ("p,q\nr,s\na,b\nx,1", "as t skip 2 columns b, A", "t(1, x).", ""),
        ("#,a,b\n1,x,\n2,y,", "by 1", "a(1, x). a(2, y).", ""),
        ("id,momID\n1,2", "by id", "momID(1, 2).", ""),
        (",a,b\n0,x,y", "by a", "b(x, y).", "column 1 has no name"),
    ] {
        let (found, ran) = import(table, rest);
        assert_eq!(found.join(" "), facts, "{table}\n{}", ran.err);
        assert!(
            ran.err.contains(warning) && ran.err.is_empty() == warning.is_empty(),
            "{table}\n{}",
            ran.err
        );
    }
    assert_eq!(import(b"a\n\xcf\xe5\xf2\xff", "as t encoding \"windows-1251\"").0, ["t(Петя)."]);
}

#[test]
fn several_points_group_thousands_only_where_the_table_shows_it() {
    for (cells, other, rest, values, warning) in [
        (["2.845.110", "-1.002.003.004"], "0,5", "", ["2845110", "-1002003004"], ""),
        (["2.845.110", "1.200.100.200"], "0,5", "", ["2845110", "1200100200"], ""),
        (["2.845.110", "950"], "0,5", "", ["2845110", "950"], ""),
        (["2.845.110", "none"], "0,5", "", ["2845110", "none"], "`missing \"none\"`"),
        (["2.845.110", "1.002.003"], "5", "decimal \",\"", ["2845110", "1002003"], ""),
        (["2,845,110", "1'002'003"], "5", "", ["2845110", "1002003"], ""),
        (
            ["2.845.110", "1.002.003"],
            "5",
            "",
            ["\"2.845.110\"", "\"1.002.003\""],
            "`decimal \",\"`",
        ),
        (
            ["2.845.110", "1.002.003"],
            "0.5",
            "",
            ["\"2.845.110\"", "\"1.002.003\""],
            "`decimal \",\"`",
        ),
        (["2.845.110", "950"], "5", "", ["\"2.845.110\"", "950"], "`decimal \",\"`"),
        (["2.845.110", "1.2.3"], "0,5", "", ["\"2.845.110\"", "\"1.2.3\""], "`text a`"),
        (
            ["192.168.100.200", "10.100.200.250"],
            "0,5",
            "",
            ["\"192.168.100.200\"", "\"10.100.200.250\""],
            "`text a`",
        ),
        (
            ["192.168.100.200", "10.0.0.1"],
            "5",
            "text a",
            ["\"192.168.100.200\"", "\"10.0.0.1\""],
            "",
        ),
        (
            ["2 845 110", "1 002 003"],
            "0,5",
            "",
            ["\"2 845 110\"", "\"1 002 003\""],
            "plain numbers",
        ),
        (["28,45,110", "10,02,003"], "5", "", ["\"28,45,110\"", "\"10,02,003\""], "plain numbers"),
        (["12 Elm Street", "1,2,3"], "5", "", ["\"12 Elm Street\"", "\"1,2,3\""], ""),
    ] {
        let table = format!("a;b\n{};{other}\n{};{other}\n", cells[0], cells[1]);
        let (facts, ran) = import(&table, &format!("as t {rest}"));
        assert_eq!(
            facts,
            values.map(|value| format!("t({value}, {}).", other.replace(',', "."))),
            "{}",
            ran.err
        );
        assert!(
            ran.err.contains(warning) && ran.err.is_empty() == warning.is_empty(),
            "{table}{}",
            ran.err
        );
    }
}

#[test]
fn a_refusal_names_its_place_and_the_way_forward() {
    let wide = ",".repeat(30_000) + "x";
    for (table, rest, parts) in [
        (&b"a,b\n\"x\ny\",1\nz,2,3"[..], "as t", &["error[data]", "t.csv:4:1", "3 cells"][..]),
        (b"a,b\nx,\"1\ny,2\n", "as t", &["t.csv:2:3", "never closed"]),
        (b"a,b\nx,\"1\ny,\"2\"\n", "as t", &["t.csv:2:3", "never closed"]),
        (b"a,b\nx,\"1 \\\"2\\\"\"\n", "as t", &["t.csv:2:3", "each quote twice"]),
        (b"a;b\nx;1.234", "as t", &["t.csv:2:1", "`decimal \",\"`"]),
        (b"a\tb\nx\t1,234", "as t", &["t.csv:2:1", "`decimal \",\"`"]),
        (b"a;b\nx;1.5\ny;2,5\nz;3.5", "as t", &["t.csv:3:1", "both"]),
        (b"a,b;c\nx,y;z", "as t", &["`separator \";\"` or `separator \",\"`"]),
        (b"a b\nx y", "as t", &["`separator \" \"`"]),
        (b"x\n1,5\n2,5", "as t", &["t.csv:2:1", "`separator`"]),
        (b"G,,H,\na,b,c,d\n1,2,3,4", "as t", &["`skip 1`"]),
        (
            b"a\nx\n\xcf\xe5\xf2\xff",
            "as t encoding \"shift_jis\"",
            &["t.csv:3:", "not valid Shift_JIS"],
        ),
        (b"a\nZo\xc3\xab\nK\xf6ln", "as t encoding \"utf-8\"", &["t.csv:3:2", "`encoding"]),
        (b"a\nx", "as t encoding \"klingon\"", &["no such encoding"]),
        (b"PK\x03\x04", "as t", &["workbook", "as CSV"]),
        (b"\n\n", "as t", &["empty"]),
        (b"a\nx", "as t skip 99999999999", &["no row is left"]),
        (b"name,b\nx,1", "by nmae", &["did you mean `name`"]),
        (b"a,b\nx,1", "by 3", &["no column 3"]),
        (b"a,b,b\nx,1,2", "by a", &["columns 2 and 3", "as NAME"]),
        (b"x,1", "by 1 headless", &["`columns 2 as NAME`"]),
        (b"a,b,c\nx,y,z", "as isa", &["error[arity]", "`columns"]),
        (b"a,b\nx,1", "", &["as SLOT", "by COLUMN"]),
        (b"a,b\nx,1", "as t headles", &["error[syntax]", "`headless`"]),
        (b"a,b\nx,1", "as t skip 1 skip 2", &["given twice"]),
        (wide.as_bytes(), "as t", &["error[limit]"]),
    ] {
        let (_, ran) = import(table, rest);
        assert!(
            ran.status == Some(1) && parts.iter().all(|part| ran.err.contains(part)),
            "{parts:?}\n{}",
            ran.err
        );
    }
}

#[test]
fn a_row_that_the_base_refuses_is_named_and_nothing_is_kept() {
    for (before, code) in [
        ("not t(y, 2).", "contradiction"),
        ("set s = {x}. slot t(s, _).", "not-a-member"),
        ("t(?a, ?n) -> u(?a, 1 / (?n - 2)).", "arithmetic"),
    ] {
        let script = format!("{before} import \"t.csv\" as t. ask t(x, 1).");
        let folder = Folder::new().with("t.csv", "a,b\nx,1\n\ny,2\n");
        let ran = folder.run(&["run", "--format", "plain", "--keep-going", "-e", &script]);
        assert_eq!(ran.out, format!("error[{code}]\nunknown\n"));
        assert!(ran.err.contains("t.csv, line 4: "), "{}", ran.err);
    }
}

#[test]
fn an_import_says_what_it_read_and_is_undone_and_reloaded_as_one() {
    let folder = Folder::new().with("t.csv", "a;b\nx;1,5\nx;1,5\ny;\n");
    let said = folder.feed(&[], "t(?a, ?b) -> u(?a)\nimport \"t.csv\" as t\n").out;
    let account = "Imported t.csv: 2 facts (1 new) from 3 rows; 1 more fact follows.\n  \
                   Read as UTF-8, separator \";\", decimal commas, header in line 1.\n  \
                   Rows that gave no fact, for a missing value: 1.\n";
    assert!(said.ends_with(account), "{said}");

    let mut base = meno::KnowledgeBase::new();
    let path = folder.path("t.csv");
    let mut last = |text: &str| base.run(text).unwrap().last().unwrap().to_string();
    assert_eq!(last(&format!("import {path:?} as t. ask t(x, ?v)")), "?v = 1.5");
    fs::write(&path, "a,b\nx,2\n").unwrap();
    assert_eq!(last("reload. ask t(x, ?v)"), "?v = 2");
    assert_eq!(last("undo. ask t(x, ?v)"), "I don't know of any.");
}

#[test]
fn the_worked_example_shows_its_table_and_its_proof() {
    let page = repository_text("docs/guide/data.md");
    let table = repository_text("docs/staff.csv");
    let blocks = page.split("```").filter_map(|block| block.strip_prefix("meno")?.split_once('\n'));
    let script: String = blocks.take(2).map(|(_, block)| block).collect();
    let out =
        Folder::new().with("staff.csv", &table).with("a.kb", script).run(&["run", "a.kb"]).out;
    let proof = page.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(
        page.contains(&table) && proof.contains("staff.csv, line 5") && out.ends_with(proof),
        "{out}"
    );
}

proptest! {
    #![proptest_config(seeded(6, 200))]

    #[test]
    fn any_names_are_read_exactly_and_survive_save_and_load(
        names in prop::collection::vec("[<][a-z0-9 ,;|\"'\\\\%.\t\r\n\0\u{1b}\u{85}\u{feff}é😀]{0,90}[>]", 1..6),
        separator in "[,;\t|]",
    ) {
        let rows = names.iter().zip(1..).map(|(name, row)| format!("{row}{separator}\"{}\"\n", name.replace('"', "\"\"")));
        let folder = Folder::new().with("t.csv", format!("a{separator}b\n{}", rows.collect::<String>()));
let mut base = meno::KnowledgeBase::new();
let table = folder.path("t.csv");
let saved = folder.path("t.kb");
        let import = format!("import {table:?} as t separator \"{separator}\"");
        base.run(&format!("{import}. save {saved:?}. reset. load {saved:?}")).unwrap();
        for (name, row) in names.iter().zip(1..) {
            let [meno::Outcome::Answers(answers)] = &base.run(&format!("ask t({row}, ?v)")).unwrap()[..] else { panic!() };
            prop_assert_eq!(answers.rows().collect::<Vec<_>>(), [[meno::Value::Name(name.as_str().into())]]);
        }
    }
}

proptest! {
    #![proptest_config(seeded(6, 1500))]

    #[test]
    fn any_file_is_imported_or_refused_as_data(
        table in prop::string::bytes_regex("(?-u:[ab01,,;.\"\t \r\n\n#\\-\0\\xe9]|NA|Total|sep=|\\xc3\\xa9){0,40}").unwrap(),
        rest in "(as t|by 1|by a)( headless)?( skip 1)?( separator \" \")?",
    ) {
        let folder = Folder::new().with("t.csv", table);
        if let Err(error) = meno::KnowledgeBase::new().run(&format!("import {:?} {rest}", folder.path("t.csv"))) {
            prop_assert!(error.to_string().starts_with("error[data]") && error.line().is_some(), "{error}");
        }
    }
}
