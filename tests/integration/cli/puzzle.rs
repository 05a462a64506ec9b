//! `meno puzzle`, which makes up a puzzle of a given size and depth.

use std::collections::BTreeSet;

use serde_json::json;

use crate::support::{Folder, deepest, events, meno};

fn puzzle(size: &str, depth: u64, seed: u64) -> String {
    let ran = meno(&[
        "puzzle",
        "--size",
        size,
        "--depth",
        &depth.to_string(),
        "--seed",
        &seed.to_string(),
    ]);
    assert_eq!((ran.status, ran.err.as_str()), (Some(0), ""));
    ran.out
}

#[test]
fn a_new_puzzle_has_one_solution_no_spare_clue_and_its_depth() {
    let shallow = [
        ("2x2", 0),
        ("2x6", 0),
        ("4x4", 0),
        ("6x3", 0),
        ("3x2", 1),
        ("3x6", 1),
        ("4x4", 1),
        ("6x6", 1),
    ];
    let orders =
        shallow.into_iter().flat_map(|(size, depth)| (0..4).map(move |seed| (size, depth, seed)));
    for (size, depth, seed) in orders.chain([("5x6", 2, 0), ("5x6", 2, 1)]) {
        let text = puzzle(size, depth, seed);
        let ran = Folder::new().with("a.kb", &text).run(&[
            "run",
            "--format",
            "json",
            "a.kb",
            "-e",
            "check. questions",
        ]);
        let events = events(&ran);
        let [read @ .., checked, questions] = &events[..] else { panic!("{ran:?}") };
        assert!(
            read[0]["type"] == "said"
                && read.iter().all(|it| it["type"] == "said" || it["type"] == "done")
        );
        assert_eq!(
            (&checked["solutions"], &checked["spare"]["statements"]),
            (&json!("1"), &json!([])),
            "{text}"
        );
        assert_eq!(deepest(questions), depth, "{text}");
        let (places, attributes) = size.split_once('x').unwrap();
        assert!(text.contains(&format!("{{1..{places}}}")), "{text}");
        assert_eq!(text.matches("\nphrase ").count().to_string(), attributes);
    }
}

#[test]
fn a_seed_names_one_puzzle() {
    insta::assert_snapshot!(puzzle("4x4", 1, 7));
    let bodies: BTreeSet<_> =
        (0..5).map(|seed| puzzle("3x3", 0, seed).split_once('\n').unwrap().1.to_owned()).collect();
    assert_eq!(bodies.len(), 5);
}

#[test]
fn a_puzzle_notes_the_call_that_makes_it_again() {
    let folder = Folder::new();
    assert_eq!(folder.run(&["puzzle", "-o", "a.kb"]).ended(), (0, ""));
    let text = folder.read("a.kb");
    let call: Vec<_> = text.split('`').nth(1).unwrap().split(' ').skip(1).collect();
    assert_eq!(meno(&call).out, text);
}

#[test]
fn a_puzzle_that_cannot_be_had_is_refused() {
    for (args, status, words) in [
        (&["--size", "2x5", "--depth", "1"][..], 2, "`--depth 0` is the most"),
        (&["--size", "3x3", "--depth", "2"], 2, "goes that deep"),
        (&["--depth", "3"], 2, "no size goes that deep"),
        (&["--size", "7x7"], 2, "from 2 to 6"),
        (&["--size", "4x0"], 2, "from 2 to 6"),
        (&["--size", "big"], 2, "such as 4x3"),
        (&["-o", "nowhere/a.kb"], 1, "cannot write"),
    ] {
        let ran = meno(&[&["puzzle"], args].concat());
        assert!(ran.ended() == (status, "") && ran.err.contains(words), "{ran:?}");
    }
}
