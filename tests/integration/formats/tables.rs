//! `import` of tables, as people save them.

use std::fs;

use crate::support::{Folder, Ran};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const CLEAN: &str = "name,town,size\nZoë,Köln,1234.5\nAnn,\"Paris, TX\",-2\nBo,Oslo,0.25\n";

/// Imports `t.csv`, and gives the facts as `save` writes them, without their places.
fn import(table: impl AsRef<[u8]>, rest: &str) -> (Vec<String>, Ran) {
    let folder = Folder::new().with("t.csv", table);
    let ran = folder.run(&["run", "-e", &format!("import \"t.csv\" {rest}. save \"out.kb\".")]);
    let saved = fs::read_to_string(folder.path("out.kb")).unwrap_or_default();
    let facts = saved.lines().filter_map(|line| Some(line.strip_prefix("tell ")?.split_once("\": ")?.1.to_owned()));
    (facts.collect(), ran)
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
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
    let slots =
        "town(Zoë, Köln). size(Zoë, 1234.5). town(Ann, \"Paris, TX\"). size(Ann, -2). town(Bo, Oslo). size(Bo, 0.25).";
    for table in texts.map(String::into_bytes).into_iter().chain(encoded) {
        let ((facts, ran), shown) = (import(&table, "as t"), String::from_utf8_lossy(&table));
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
        ("c\n9007199254740993.0\n-9223372036854775808", "as t", "t(9007199254740993). t(-9223372036854775808).", ""),
        ("c\n10.100.200.250\n10.100.200.251", "as t", r#"t("10.100.200.250"). t("10.100.200.251")."#, "`text c`"),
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
        assert!(ran.err.contains(warning) && ran.err.is_empty() == warning.is_empty(), "{table}\n{}", ran.err);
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
        (["2.845.110", "1.002.003"], "5", "", ["\"2.845.110\"", "\"1.002.003\""], "`decimal \",\"`"),
        (["2.845.110", "1.002.003"], "0.5", "", ["\"2.845.110\"", "\"1.002.003\""], "`decimal \",\"`"),
        (["2.845.110", "950"], "5", "", ["\"2.845.110\"", "950"], "`decimal \",\"`"),
        (["2.845.110", "1.2.3"], "0,5", "", ["\"2.845.110\"", "\"1.2.3\""], "`text a`"),
        (["192.168.100.200", "10.100.200.250"], "0,5", "", ["\"192.168.100.200\"", "\"10.100.200.250\""], "`text a`"),
        (["192.168.100.200", "10.0.0.1"], "5", "text a", ["\"192.168.100.200\"", "\"10.0.0.1\""], ""),
        (["2 845 110", "1 002 003"], "0,5", "", ["\"2 845 110\"", "\"1 002 003\""], "plain numbers"),
        (["28,45,110", "10,02,003"], "5", "", ["\"28,45,110\"", "\"10,02,003\""], "plain numbers"),
        (["12 Elm Street", "1,2,3"], "5", "", ["\"12 Elm Street\"", "\"1,2,3\""], ""),
    ] {
        let table = format!("a;b\n{};{other}\n{};{other}\n", cells[0], cells[1]);
        let (facts, ran) = import(&table, &format!("as t {rest}"));
        assert_eq!(facts, values.map(|value| format!("t({value}, {}).", other.replace(',', "."))), "{}", ran.err);
        assert!(ran.err.contains(warning) && ran.err.is_empty() == warning.is_empty(), "{table}{}", ran.err);
    }
}

fn encoded(text: &str, label: &str) -> Vec<u8> {
    let (bytes, _, is_lossy) = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(text);
    assert!(!is_lossy, "{label} cannot hold {text}");
    bytes.into()
}

#[test]
fn a_code_page_is_detected_and_named_in_a_warning() {
    for (label, rows, word) in [
        ("windows-1252", "Zoë,Köln\nAnn,Besançon", "Zoë"),
        ("windows-1252", "tea,£5\nwine,€7", "£5"),
        ("windows-1252", "Þórður,Ísafjörður\nAnn,Oslo", "Þórður"),
        ("windows-1252", "JOÃO,SÃO PAULO\nO’Neil,5 µm", "JOÃO"),
        ("windows-1251", "Ольга Смирнова,Тверь\nПавел,Самара", "Смирнова"),
        ("shift_jis", "山田さくら,東京都\nたなか,大阪府", "山田さくら"),
        ("gbk", "王小明,北京市\n张伟,上海市", "王小明"),
    ] {
        let table = format!("name,town\n{rows}\n");
        let (facts, ran) = import(encoded(&table, label), "as t");
        assert_eq!(facts, import(&table, "as t text _").0, "{}", ran.err);
        let said = [format!("read as {label}, which gives \"{word}\""), format!("add `encoding \"{label}\"`")];
        assert!(said.iter().all(|part| ran.err.contains(part)) && ran.err.contains("t.csv:2:"), "{}", ran.err);
        let (named, ran) = import(encoded(&table, label), &format!("as t text _ encoding \"{label}\""));
        assert_eq!((named, ran.err.as_str()), (facts, ""));
    }
}

#[test]
fn a_guessed_encoding_is_reported_in_every_format_and_before_an_error() {
    let folder = Folder::new().with("t.csv", encoded(CLEAN, "windows-1252"));
    for format in ["text", "plain", "json"] {
        for rest in ["as t", "by nothing"] {
            let statement = format!("import \"t.csv\" {rest}.");
            let said = folder.merged(&["run", "--format", format, "-e", &statement], "");
            assert!(["warning", "windows-1252", "Zoë", "`encoding "].iter().all(|it| said.contains(it)), "{said}");
        }
    }
}

#[test]
fn a_code_page_is_detected_below_many_rows_of_ascii() {
    let table = format!("name,town\n{}Ольга Смирнова,Тверь\nПавел,Самара\n", "Ann,Oslo\n".repeat(5000));
    assert_eq!(import(encoded(&table, "windows-1251"), "as t").0.last().unwrap(), "t(Павел, Самара).");
}

#[test]
fn a_file_that_mixes_encodings_gets_the_way_to_its_damage() {
    let (_, ran) = import(b"a\nZo\xc3\xab\nK\xf6ln", "as t");
    assert!(ran.err.contains("which gives \"ZoÃ«\"") && ran.err.contains("`encoding \"utf-8\"`"), "{}", ran.err);
}

#[test]
fn a_file_of_another_format_is_named_with_the_way_to_convert_it() {
    let rdf = "<rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\"></rdf:RDF>";
    let records = "[\n  {\"name\": \"Ann\", \"age\": 3},\n  {\"name\": \"Bo\", \"age\": 4}\n]\n";
    let long = format!("[{}{{}}]", "{\"name\": \"Zoë\"},".repeat(10_000));
    let files: [(&str, Vec<u8>, &str, &str); 14] = [
        ("a.owl", format!("<?xml version=\"1.0\"?>\n{rdf}").into(), "RDF/XML", "rdfpipe -i xml"),
        ("a.ttl", format!("\u{feff}\n{rdf}").into(), "RDF/XML", "rdfpipe -i xml"),
        ("a.owl", "<Ontology xmlns=\"http://www.w3.org/2002/07/owl#\"/>".into(), "OWL/XML", "as Turtle"),
        ("a.json", "{\"@context\": {}, \"@id\": \"a:b\"}".into(), "JSON-LD", "rdfpipe -i json-ld"),
        ("a.json", records.into(), "JSON", "mlr --ijson"),
        ("a.txt", utf16(&format!("\u{feff}{records}"), u16::to_le_bytes), "JSON", "mlr --ijson"),
        ("a.log", "{\"a\":1}\n{\"a\":2}\n".into(), "JSON", "mlr --ijson"),
        ("a.csv", long.into(), "JSON", "mlr --ijson"),
        ("a.json", "{name: 'Ann',}".into(), "JSON", "mlr --ijson"),
        ("a.json", format!("// exported\n{records}").into(), "JSON", "mlr --ijson"),
        ("a.xml", "<rows><row/></rows>".into(), "XML", "as CSV"),
        ("a.ttl", "<!DOCTYPE html>\n<html></html>".into(), "a web page", "download the data"),
        ("a.nt.gz", b"\x1F\x8B\x08".into(), "compressed with gzip", "gunzip"),
        ("a.xlsx", b"PK\x03\x04".into(), "a workbook or a ZIP archive", "as CSV"),
    ];
    for (name, content, format, advice) in files {
        let folder = Folder::new().with(name, content);
        for rest in ["", "as t", "by name"] {
            let ran = folder.run(&["run", "--format", "plain", "-e", &format!("import \"{name}\" {rest}.")]);
            assert_eq!(ran.ended(), (1, "error[data]\n"));
            assert!(ran.err.contains(&format!("this file is {format},")) && ran.err.contains(advice), "{}", ran.err);
        }
    }
    let (_, ran) = import("@prefix : <a:> .\n:a :p :b .\n", "as t");
    assert!(ran.err.contains("is Turtle") && ran.err.contains("nothing after the file's name"), "{}", ran.err);
}

#[test]
fn data_that_is_run_or_loaded_is_named() {
    for (name, content, said) in [
        ("a.json", "[{\"a\": 1}]", ["`a.json` is JSON,", "mlr --ijson"]),
        ("a.jsonld", "{\"@id\": \"a:b\"}", ["`a.jsonld` is JSON-LD,", "rdfpipe"]),
        ("a.rdf", "<?xml version=\"1.0\"?><rdf:RDF/>", ["`a.rdf` is RDF/XML,", "rdfpipe"]),
        ("a.ttl", "@prefix : <a:> .", ["`a.ttl` is Turtle,", "`import`"]),
    ] {
        let (folder, load) = (Folder::new().with(name, content), format!("load \"{name}\"."));
        for ran in [folder.run(&["run", name]), folder.run(&["run", "-e", &load])] {
            assert!(ran.status == Some(1) && ran.err.starts_with("error[syntax]"), "{}", ran.err);
            assert!(said.iter().all(|part| ran.err.contains(part)), "{}", ran.err);
        }
    }
}

#[test]
fn a_table_that_only_starts_like_another_format_is_read() {
    for (table, rest, fact) in [
        ("[id],[name]\n1,Ann", "as t", "t(1, Ann)."),
        ("[1],Ann", "as t headless", "t(\"[1]\", Ann)."),
        ("[2020]\n7", "as t", "t(7)."),
        ("{a1},Ann", "as t headless", "t(\"{a1}\", Ann)."),
        ("<id>,<name>\n1,Ann", "as t", "t(1, Ann)."),
        ("prefix code,name\n1,Ann", "as t", "t(1, Ann)."),
        ("[1,2]", "as t headless separator \"\\t\"", "t(\"[1,2]\")."),
    ] {
        let (facts, ran) = import(table, rest);
        assert_eq!(facts, [fact], "{}", ran.err);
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
        (b"a\nx\n\xcf\xe5\xf2\xff", "as t encoding \"shift_jis\"", &["t.csv:3:", "not valid Shift_JIS"]),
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
        assert!(ran.status == Some(1) && parts.iter().all(|part| ran.err.contains(part)), "{parts:?}\n{}", ran.err);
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

    let (mut base, path) = (meno::KnowledgeBase::new(), folder.path("t.csv"));
    let mut last = |text: &str| base.run(text).unwrap().last().unwrap().to_string();
    assert_eq!(last(&format!("import {path:?} as t. ask t(x, ?v)")), "?v = 1.5");
    fs::write(&path, "a,b\nx,2\n").unwrap();
    assert_eq!(last("reload. ask t(x, ?v)"), "?v = 2");
    assert_eq!(last("undo. ask t(x, ?v)"), "I don't know of any.");
}

#[test]
fn the_worked_example_shows_its_table_and_its_proof() {
    let (page, table) = (include_str!("../../../docs/importing.md"), include_str!("../../../docs/staff.csv"));
    let blocks = page.split("```").filter_map(|block| block.strip_prefix("meno")?.split_once('\n'));
    let script: String = blocks.take(2).map(|(_, block)| block).collect();
    let out = Folder::new().with("staff.csv", table).with("a.kb", script).run(&["run", "a.kb"]).out;
    let proof = page.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(page.contains(table) && proof.contains("staff.csv, line 5") && out.ends_with(proof), "{out}");
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_names_are_read_exactly_and_survive_save_and_load(
        names in prop::collection::vec("[<][a-z0-9 ,;|\"'\\\\%.\t\r\n\0\u{1b}\u{85}\u{feff}é😀]{0,90}[>]", 1..6),
        separator in "[,;\t|]",
    ) {
        let rows = names.iter().zip(1..).map(|(name, row)| format!("{row}{separator}\"{}\"\n", name.replace('"', "\"\"")));
        let folder = Folder::new().with("t.csv", format!("a{separator}b\n{}", rows.collect::<String>()));
        let (mut base, table, saved) = (meno::KnowledgeBase::new(), folder.path("t.csv"), folder.path("t.kb"));
        let import = format!("import {table:?} as t separator \"{separator}\"");
        base.run(&format!("{import}. save {saved:?}. reset. load {saved:?}")).unwrap();
        for (name, row) in names.iter().zip(1..) {
            let [meno::Outcome::Answers(answers)] = &base.run(&format!("ask t({row}, ?v)")).unwrap()[..] else { panic!() };
            prop_assert_eq!(answers.rows().collect::<Vec<_>>(), [[meno::Value::Name(name.as_str().into())]]);
        }
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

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
