//! A file in a format that a statement cannot read is recognised, and the message says how to
//! convert it.

use super::tables::{import, utf16};
use crate::support::Folder;

#[test]
fn a_file_of_another_format_is_named_with_the_way_to_convert_it() {
    let rdf = "<rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\"></rdf:RDF>";
    let records = "[\n  {\"name\": \"Ann\", \"age\": 3},\n  {\"name\": \"Bo\", \"age\": 4}\n]\n";
    let long = format!("[{}{{}}]", "{\"name\": \"Zoë\"},".repeat(10_000));
    let files: [(&str, Vec<u8>, &str, &str); 14] = [
        ("a.owl", format!("<?xml version=\"1.0\"?>\n{rdf}").into(), "RDF/XML", "rdfpipe -i xml"),
        ("a.ttl", format!("\u{feff}\n{rdf}").into(), "RDF/XML", "rdfpipe -i xml"),
        (
            "a.owl",
            "<Ontology xmlns=\"http://www.w3.org/2002/07/owl#\"/>".into(),
            "OWL/XML",
            "as Turtle",
        ),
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
            let ran = folder.run(&[
                "run",
                "--format",
                "plain",
                "-e",
                &format!("import \"{name}\" {rest}."),
            ]);
            assert_eq!(ran.ended(), (1, "error[data]\n"));
            assert!(
                ran.err.contains(&format!("this file is {format},")) && ran.err.contains(advice),
                "{}",
                ran.err
            );
        }
    }
    let (_, ran) = import("@prefix : <a:> .\n:a :p :b .\n", "as t");
    assert!(
        ran.err.contains("is Turtle") && ran.err.contains("nothing after the file's name"),
        "{}",
        ran.err
    );
}

#[test]
fn data_that_is_run_or_loaded_is_named() {
    for (name, content, said) in [
        ("a.json", "[{\"a\": 1}]", ["`a.json` is JSON,", "mlr --ijson"]),
        ("a.jsonld", "{\"@id\": \"a:b\"}", ["`a.jsonld` is JSON-LD,", "rdfpipe"]),
        ("a.rdf", "<?xml version=\"1.0\"?><rdf:RDF/>", ["`a.rdf` is RDF/XML,", "rdfpipe"]),
        ("a.ttl", "@prefix : <a:> .", ["`a.ttl` is Turtle,", "`import`"]),
    ] {
        let folder = Folder::new().with(name, content);
        let load = format!("load \"{name}\".");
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
