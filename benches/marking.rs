//! The time to mark a class, with and without submissions that are made to hold it up.
//!
//! `cargo bench --bench marking`. It fails if 200 submissions of 10 answers take over 10 s, or if a
//! verdict is not the expected one.

mod timing;

use std::collections::BTreeMap;
use std::fs;
use std::io;
use std::path::Path;
use std::time::Duration;

use timing::{Timing, measure};

const STUDENTS: usize = 200;
const TARGET: Duration = Duration::from_secs(10);

/// Each exercise has its key or its puzzle, and then some answers with their verdicts.
const EXERCISES: [(&str, &[(&str, &str)]); 10] = [
    ("key R ∧ ¬U → W", &[(": R -> U | W", "right"), (": W → R ∧ ¬U", "different")]),
    ("key ¬(L ∨ M)", &[(": ¬L ∧ ¬M", "right"), (": ¬L ∨ ¬M", "too weak"), (": (L", "unreadable")]),
    (
        "key ∀x (D(x) → S(x))",
        &[(": ¬∃y (D(y) ∧ ¬S(y))", "right"), (": ∀x (D(x) ∧ S(x))", "too strong")],
    ),
    (
        "key ∃x (C(x) ∧ L(x, ivo))",
        &[(": ¬∀x (C(x) → ¬L(x, ivo))", "right"), (": ∃x (C(x) → L(x, ivo))", "too weak")],
    ),
    (
        "key ∀x (C(x) → ∃y (D(y) ∧ L(x, y)))",
        &[
            (": ∀x ∃y (C(x) → D(y) ∧ L(x, y))", "right"),
            (": ∃y (D(y) ∧ ∀x (C(x) → L(x, y)))", "too strong"),
            (": ∀x (C(x) ∧ ∃y (D(y) → L(x, y)))", "different"),
        ],
    ),
    (
        "key ∀x (C(x) ∧ ∃y (D(y) ∧ S(y) ∧ L(x, y)) → L(x, ivo))",
        &[
            (": ∀x ∀y (C(x) ∧ D(y) ∧ S(y) ∧ L(x, y) → L(x, ivo))", "right"),
            (": ∀x ∃y (C(x) ∧ D(y) ∧ S(y) ∧ L(x, y) → L(x, ivo))", "too weak"),
        ],
    ),
    (
        "key ∃x (C(x) ∧ ∀y (C(y) → y = x))",
        &[(": ∃x ∀y (C(y) ↔ x = y)", "right"), (": ∃x C(x)", "too weak")],
    ),
    (
        "key ∀x ∃y ∀z (L(x, y) ∧ (L(y, z) → L(x, z)))",
        &[(": ∀x ∃y (L(x, y) ∧ ∀z (L(y, z) → L(x, z)))", "right"), (": ∀x ∃y L(x, y)", "too weak")],
    ),
    (
        "puzzle \"race\"",
        &[(". consider 1. consider 2. suppose finished(Gus, 4)", "right"), ("", "unfinished")],
    ),
    (
        "puzzle \"bank\"",
        &[
            (
                ". ask holds(Smith, ?job). suppose holds(Brown, teller) ask has_sister(Brown).
                 suppose holds(Smith, teller) ask earns_more(Smith, Manager).
                 suppose holds(Smith, manager) ask earns_more(Smith, Smith)",
                "right",
            ),
            (". suppose holds(Brown, teller) ask has_sister(Brown)", "unfinished"),
        ],
    ),
];

/// Writes the sheet and the class, and returns the lines of the gradebook.
fn write_class(folder: &Path) -> io::Result<BTreeMap<String, String>> {
    let exercise = |(at, (task, _))| format!("exercise {at}: \"Sentence {at}\" {task}.\n");
    fs::write(folder.join("sheet.kb"), (1..).zip(EXERCISES).map(exercise).collect::<String>())?;
    fs::create_dir(folder.join("class"))?;
    let mut verdicts = BTreeMap::new();
    for student in 0..STUDENTS {
        let (name, mut text) = (format!("class/student-{student}.kb"), String::new());
        for (at, (_, answers)) in (1..).zip(EXERCISES) {
            let (answer, verdict) = answers[student / at % answers.len()];
            text += &format!("answer {at}{answer}.\n");
            verdicts.insert(format!("{name},{at}"), verdict.into());
        }
        fs::write(folder.join(name), text)?;
    }
    Ok(verdicts)
}

fn hostile_files() -> [(&'static str, Vec<u8>); 4] {
    let infinite = "∀x ∃y (L(x, y) ∧ ¬L(x, x) ∧ ∀z (L(y, z) → L(x, z)))";
    let product: Vec<_> = (0..30).map(|at| format!("member(people, ?p{at})")).collect();
    [
        (
            "undecidable",
            (1..=8).map(|at| format!("answer {at}: {infinite}.\n")).collect::<String>().into(),
        ),
        ("runaway", format!("answer 10. ask {}.", product.join(", ")).into()),
        ("huge", vec![b'('; 200 << 20]),
        ("binary", (0..500_000_u64).map(|at| (at * at % 251) as u8).collect()),
    ]
}

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    let expected = write_class(folder.path())?;
    let read = |output: &str| {
        let lines = output.lines().filter(|it| it.starts_with("class/student-"));
        lines.map(|it| it.rsplit_once(',').map(|(a, b)| (a.to_owned(), b.to_owned()))).collect()
    };
    let run = |name: &str| {
        let mut command = timing::meno();
        command.args(["mark", "sheet.kb", "class", "--format", "csv"]).current_dir(folder.path());
        let timing = measure(&mut command, read, &expected)?;
        println!("| {name} | {timing} |");
        match timing {
            Timing::Took(time) if time < TARGET => Ok(()),
            _ => Err(io::Error::other("the target is missed")),
        }
    };
    println!("| Class | Time |\n|---|---|");
    run(&format!("{STUDENTS} submissions"))?;
    for (name, contents) in hostile_files() {
        let path = folder.path().join(format!("class/{name}.kb"));
        fs::write(&path, contents)?;
        run(&format!("The same, and one that is {name}"))?;
        fs::remove_file(path)?;
    }
    Ok(())
}
