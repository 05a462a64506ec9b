//! Turtle files that others have published. They are not in the repository, so `.ci/turtle` runs
//! these tests.

use std::fs;
use std::path::{Path, PathBuf};

use super::turtle::canonical;
use crate::support::{Folder, told_facts};

fn data() -> PathBuf {
    Path::new(&std::env::var_os("MENO_DATA").expect("`.ci/turtle FOLDER` runs this")).into()
}

/// The facts that an import tells, sorted.
fn facts(folder: &Folder, file: &str) -> Vec<String> {
    let ran = folder.run_plain(&format!("import \"{file}\". save \"facts.kb\"."));
    assert_eq!(ran.ended(), (0, ""), "{}", ran.err);
    let mut facts = told_facts(&folder.read("facts.kb"));
    facts.sort();
    facts
}

#[test]
#[ignore = "needs the data that `.ci/turtle` is given"]
fn the_activity_streams_vocabulary_has_its_published_figures() {
    let folder = Folder::new().with("a.ttl", fs::read(data().join("activitystreams.ttl")).unwrap());
    assert!(
        folder
            .run(&["run", "--format", "json", "-e", "import \"a.ttl\"."])
            .out
            .contains("\"read\":951,")
    );
    let counts = "subset(?a, ?b) -> above(?b, ?a). ask ?a = count{?s: above(Activity, ?s)}, ?o = count{?s: above(Object, ?s)}.";
    assert_eq!(
        folder.says(&format!("import \"a.ttl\". export \"b.ttl\". {counts}")),
        "?a = 29, ?o = 50"
    );
    let mut told = facts(&folder, "a.ttl");
    told.dedup();
    assert_eq!(facts(&folder, "b.ttl"), told);
}

#[test]
#[ignore = "needs the data that `.ci/turtle` is given"]
fn each_turtle_test_gives_the_facts_of_its_twin() {
    let files = fs::read_dir(data().join("turtle")).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> =
        files.filter(|path| path.extension().is_some_and(|it| it == "ttl")).collect();
    assert!(!files.is_empty());
    for file in files {
        let name = file.file_name().unwrap().display();
        let base =
            format!("@base <https://w3c.github.io/rdf-tests/rdf/rdf11/rdf-turtle/{name}> .\n");
        let folder = Folder::new()
            .with("a.ttl", base + &fs::read_to_string(&file).unwrap())
            .with("a.nt", fs::read(file.with_extension("nt")).unwrap());
        // Blank nodes are numbered in the order in which they are read, which differs between the
        // twins. So the facts are compared without those numbers, and the graphs up to isomorphism.
        let [first, second] = ["a.ttl", "a.nt"].map(|twin| {
            let unnumbered = |fact: &String| {
                fact.split("_b")
                    .map(|it| it.trim_start_matches(|c: char| c.is_ascii_digit()))
                    .collect::<Vec<_>>()
                    .join("_b")
            };
            let mut told: Vec<_> = facts(&folder, twin).iter().map(unnumbered).collect();
            told.sort();
            assert_eq!(folder.says("load \"facts.kb\". export \"out.nt\"."), "", "{name}");
            (told, canonical(&folder.read("out.nt")))
        });
        assert!(!first.0.is_empty(), "{name}");
        assert_eq!(first, second, "{name}");
    }
}

#[test]
#[ignore = "needs the data that `.ci/turtle` is given"]
fn the_domains_and_ranges_of_activity_streams_count() {
    let folder = Folder::new().with("a.ttl", fs::read(data().join("activitystreams.ttl")).unwrap());
    for start in ["use rdfs. import \"a.ttl\".", "import \"a.ttl\". use rdfs."] {
        let says = |rest| folder.says(&format!("{start} latitude(Oslo, 59.9), {rest}"));
        assert_eq!(says("replies(Note1, All). ask isa(All, Collection)."), "yes");
        assert_eq!(says("name(Oslo, capital). ask isa(Oslo, Place), isa(Oslo, Object)."), "yes");
        assert_eq!(says("name(Oslo, capital). ask isa(59.9, ?set)."), "unknown");
    }
}
