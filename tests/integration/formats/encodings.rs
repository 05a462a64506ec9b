//! `import` of tables that are not in UTF-8.

use super::tables::{CLEAN, import};
use crate::support::Folder;

fn encoded(text: &str, label: &str) -> Vec<u8> {
    let (bytes, _, is_lossy) =
        encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(text);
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
        let said = [
            format!("read as {label}, which gives \"{word}\""),
            format!("add `encoding \"{label}\"`"),
        ];
        assert!(
            said.iter().all(|part| ran.err.contains(part)) && ran.err.contains("t.csv:2:"),
            "{}",
            ran.err
        );
        let (named, ran) =
            import(encoded(&table, label), &format!("as t text _ encoding \"{label}\""));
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
            assert!(
                ["warning", "windows-1252", "Zoë", "`encoding "].iter().all(|it| said.contains(it)),
                "{said}"
            );
        }
    }
}

#[test]
fn a_code_page_is_detected_below_many_rows_of_ascii() {
    let table =
        format!("name,town\n{}Ольга Смирнова,Тверь\nПавел,Самара\n", "Ann,Oslo\n".repeat(5000));
    assert_eq!(
        import(encoded(&table, "windows-1251"), "as t").0.last().unwrap(),
        "t(Павел, Самара)."
    );
}

#[test]
fn a_file_that_mixes_encodings_gets_the_way_to_its_damage() {
    let (_, ran) = import(b"a\nZo\xc3\xab\nK\xf6ln", "as t");
    assert!(
        ran.err.contains("which gives \"ZoÃ«\"") && ran.err.contains("`encoding \"utf-8\"`"),
        "{}",
        ran.err
    );
}
