//! Whatever `meno puzzle` words, `meno read` reads back to the same solution.

use crate::english::Vocabulary;
use crate::puzzles::{self, Order, SIDES, Size};
use crate::session::Source;
use crate::{KnowledgeBase, Outcome};

/// Returns the story and the labels of the clues, which are all that a student is shown.
fn in_english(script: &str) -> String {
    let quoted =
        |start| script.lines().filter_map(move |it| it.strip_prefix(start)?.rsplit_once('"'));
    let story = quoted("say \"").map(|it| format!("{}\n", it.0));
    story.chain(quoted("clue \"").map(|it| format!("{}.\n", it.0))).collect()
}

/// Returns a row for each place, with the value of each slot.
fn solution(script: &str) -> Vec<Vec<String>> {
    let slots = script.lines().filter_map(|it| it.strip_prefix("slot ")?.split_once('('));
    let slots: Vec<_> = slots.map(|(slot, sets)| (slot, sets.split(',').next().unwrap())).collect();
    let steps: String = slots.iter().map(|(slot, _)| format!(", {slot}(?p, ?{slot})")).collect();
    let outcomes = KnowledgeBase::new().run(&format!(
        "{script}\ndecide member({}, ?p){}",
        slots[0].1,
        steps.replace(", ", " and ").replace("?p and ", "?p, ")
    ));
    let Some(Outcome::Decided(decision)) = outcomes.unwrap().pop() else { panic!("{script}") };
    decision
        .answers()
        .unwrap()
        .rows()
        .map(|row| row.iter().map(ToString::to_string).collect())
        .collect()
}

#[test]
fn a_made_up_puzzle_is_read_back_to_its_solution() {
    let seed: u64 = std::env::var("MENO_SEED").map_or(0, |it| it.parse().unwrap());
    let sizes = SIDES.flat_map(|places| SIDES.map(move |attributes| Size { places, attributes }));
    let mut worded = String::new();
    for (size, round) in sizes.flat_map(|it| [it; 2]).zip(0..) {
        // Large puzzles that need suppositions are slow to make, and have no other kinds of clue.
        let depth = if size.places * size.attributes <= 16 { size.usual_depth() } else { 0 };
        let script = puzzles::puzzle(Order { size, depth, seed: 100 * seed + round }).unwrap();
        let text = in_english(&script);
        let read = KnowledgeBase::new()
            .read_english(Source::typed(&text), Vocabulary::built_in())
            .unwrap();
        assert!(read.is_sound(), "{}", read.reading.script);
        assert_eq!(read.reading.table.unwrap(), solution(&script), "{text}");
        worded += &text;
    }
    let forms = [
        "next to",
        "away from",
        "in front of",
        "to the left of",
        "between",
        "one end",
        "or the last",
    ];
    assert!(forms.iter().all(|it| worded.contains(it)), "some kind of clue was never made");
}
