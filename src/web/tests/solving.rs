use serde_json::{Value, json};

use super::{Visit, words};

struct Student {
    visit: Visit,
    puzzle: Value,
    scene: Value,
}

impl Student {
    fn new(library: &str, is_held: bool) -> Self {
        let mut visit = Visit::new();
        let text = visit.call(json!({ "type": "puzzle", "library": library }))["text"].take();
        let puzzle =
            visit.call(json!({ "type": "teach", "text": text, "held": is_held, "moves": [] }));
        Self { visit, scene: puzzle["scene"].clone(), puzzle }
    }

    fn cell(&self, claim: &str) -> usize {
        let claims = self.puzzle["claims"].as_array().unwrap();
        claims.iter().position(|it| it == claim).unwrap_or_else(|| panic!("{claim}: {claims:?}"))
    }

    /// Returns the words of the reply.
    fn play(&mut self, it: Value) -> String {
        self.scene = self.visit.call(json!({ "type": "move", "move": it }));
        words(&self.scene["reply"])
    }

    fn mark(&mut self, claim: &str, holds: bool) -> String {
        self.play(json!({ "type": "mark", "cell": self.cell(claim), "holds": holds }))
    }

    fn point(&mut self, kind: &str, claim: &str) -> String {
        self.play(json!({ "type": kind, "cell": self.cell(claim) }))
    }

    fn reason(&mut self, clues: &[usize]) -> String {
        self.play(json!({ "type": "reason", "clues": clues }))
    }

    fn say(&mut self, line: &str) -> String {
        self.play(json!({ "type": "say", "line": line }))
    }

    /// Returns the value of a cell on the board, and under the supposition.
    fn values(&self, claim: &str) -> [Option<bool>; 2] {
        let layers = [&self.scene["cells"], &self.scene["supposition"]["cells"]];
        layers.map(|it| it[self.cell(claim)].as_bool())
    }
}

const NORWAY: &str = "House 1 has an owner from Norway";

/// Each open cell is marked both ways at each step, by a gesture and in words.
#[test]
fn a_mark_gets_the_reply_that_its_words_would() {
    for library in ["pets", "race", "caskets", "bank"] {
        let [mut pointer, mut typist] = [(); 2].map(|()| Student::new(library, false));
        let claims: Vec<String> = serde_json::from_value(pointer.puzzle["claims"].clone()).unwrap();
        while pointer.scene["summary"] == "" {
            for claim in &claims {
                assert_eq!(pointer.mark(claim, true), typist.say(claim), "{library}: {claim}");
                if pointer.scene["wantsReason"] == true {
                    assert_eq!(pointer.reason(&[1]), typist.say("by clue 1"), "{library}: {claim}");
                }
                assert_eq!(pointer.scene, typist.scene, "{library}: {claim}");
            }
            pointer.say("next");
            typist.say("next");
        }
    }
}

#[test]
fn undo_takes_back_a_mark_without_a_reason_and_then_a_step() {
    let mut student = Student::new("zebra", false);
    student.mark(NORWAY, true);
    student.reason(&[1]);
    assert_eq!(student.mark("House 3 drinks milk", true), "Yes.\n");
    for expected in [Some(true), None] {
        student.play(json!({ "type": "undo" }));
        assert_eq!(student.scene["pending"], Value::Null);
        assert_eq!(student.values(NORWAY)[0], expected);
    }
    assert_eq!(student.scene["canUndo"], false);
}

#[test]
fn why_explains_every_cell_before_and_after_the_end() {
    for library in ["mystery", "recital"] {
        let mut student = Student::new(library, false);
        for _ in 0..2 {
            for cell in 0..student.puzzle["claims"].as_array().unwrap().len() {
                let reply = student.play(json!({ "type": "why", "cell": cell }));
                assert!(reply.len() > 20 && !reply.contains("Nothing comes"), "{library}: {reply}");
            }
            while student.scene["summary"] == "" {
                student.say("next");
            }
        }
    }
}

#[test]
fn a_supposition_that_goes_wrong_is_followed_in_its_own_layer() {
    let mut student = Student::new("zebra", false);
    student.say("next");
    student.point("suppose", "House 1 is red");
    assert_eq!(student.values("House 1 is red"), [None, Some(true)]);
    assert_eq!(student.scene["canDrop"], true);
    assert!(student.reason(&[9]).starts_with("Wrong."));
    assert!(student.reason(&[3]).starts_with("Right."));
    assert_eq!(student.values("House 1 is red"), [Some(false), None]);
}

#[test]
fn a_supposition_that_does_not_go_wrong_can_be_explored_and_dropped() {
    let mut student = Student::new("zebra", false);
    student.point("suppose", "House 1 is yellow");
    assert!(student.mark("House 1 keeps the zebra", true).starts_with("Not shown."));
    student.mark("House 1 smokes Kools", true);
    assert!(student.reason(&[2]).starts_with("Not for that reason."));
    assert!(student.reason(&[7]).starts_with("Right."));
    assert_eq!(student.values("House 2 smokes Kools"), [None, Some(false)]);
    student.play(json!({ "type": "dropSupposition" }));
    assert_eq!(student.values("House 2 smokes Kools"), [None, None]);
}

#[test]
fn a_worksheet_says_nothing_until_it_is_handed_in() {
    let mut student = Student::new("zebra", true);
    for (claim, reason) in [
        (NORWAY, Some(1)),
        ("House 3 drinks milk", Some(3)),
        ("House 2 is blue", None),
        ("House 5 keeps the zebra", Some(4)),
        ("House 1 keeps the dog", Some(4)),
    ] {
        assert_eq!(student.mark(claim, true), "");
        reason.into_iter().for_each(|it| assert_eq!(student.reason(&[it]), ""));
        assert_eq!(student.scene["wrong"], json!([]));
    }
    let why = json!({ "type": "move", "move": { "type": "why", "cell": 0 } });
    assert!(student.visit.attempt(why).is_err());
    student.play(json!({ "type": "handIn" }));
    let summary = words(&student.scene["summary"]);
    for part in [
        "5 marks: 1 right with a good reason, 3 right without one, and 1 wrong.",
        "Norway, by clue 1. Right.",
        "milk, by clue 3. Right, but not for that reason.",
        "blue. Right, but it has no reason.",
        "zebra, by clue 4. Right, but it takes more than one step.",
        "dog, by clue 4. Wrong.",
    ] {
        assert!(summary.contains(part), "{summary}");
    }
    assert_eq!(student.scene["wrong"], json!([student.cell("House 1 keeps the dog")]));
}

#[test]
fn a_mark_on_a_worksheet_replaces_those_that_it_contradicts() {
    let mut student = Student::new("zebra", true);
    student.mark("House 1 is red", true);
    student.mark("House 2 is red", true);
    assert_eq!(student.values("House 1 is blue"), [None, None]);
    student.point("suppose", "House 1 is blue");
    student.mark("House 3 is green", true);
    assert_eq!(student.values("House 3 is green"), [None, Some(true)]);
    assert!(student.mark("House 3 is red", true).starts_with("We know already"));
    student.play(json!({ "type": "dropSupposition" }));
    student.point("erase", "House 1 is red");
    assert_eq!(student.values("House 2 is red"), [None, None]);
    student.play(json!({ "type": "undo" }));
    assert_eq!(student.values("House 2 is red"), [Some(true), None]);
}

#[test]
fn every_puzzle_of_the_gallery_has_its_text() {
    let mut visit = Visit::new();
    let shelf = visit.call(json!({ "type": "shelf" }));
    for grade in shelf["grades"].as_array().unwrap() {
        for listed in grade["puzzles"].as_array().unwrap() {
            let found = visit.call(json!({ "type": "puzzle", "library": listed["library"] }));
            assert!(found["text"].as_str().unwrap().contains("slot "), "{listed}");
        }
    }
}
