//! The fast paths (runs of facts, traversals, counts by size and repeated forms of question) change
//! no answer, proof or later statement.

use std::ops::ControlFlow::{self, Continue};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::subsequence;

use super::harness::{Reached, hold, plain};
use super::naive::Lines;
use super::programs::Program;
use crate::engine::without_fast_paths;
use crate::session::{Notice, OutputSink, Source};
use crate::store::Optimisation;
use crate::{Error, KnowledgeBase, Outcome};

const RULES: [&str; 10] = [
    "e(?x, ?y) -> r(?x, ?y).",
    "r(?x, ?y), e(?y, ?z) -> r(?x, ?z).",
    "n(?x, ?y) <- f(?x, ?y).",
    "n(?x, ?z) <- n(?x, ?y), e(?y, ?z).",
    "f(?x, ?y), r(?y, ?x) -> back(?x, ?y).",
    "f(?x, ?y), n(?y, ?z) -> asked(?x, ?z).",
    "slot f(_, _): inverse g.",
    "f(?x, ?x), e(?x, ?x) -> false.",
    "not r(3, b2).",
    "two(?x, ?z) <- r(?x, ?y), f(?y, ?z).",
];
const QUESTIONS: [&str; 7] = [
    "ask r(X, ?y).",
    "ask n(X, ?y).",
    "ask n(X, Y).",
    "ask ?n = count{?y: n(X, ?y)}.",
    "ask ?n = count{?y, ?z: f(X, ?y), r(?y, ?z)}.",
    "ask known n(X, ?y), ?y != Y.",
    "ask two(X, ?y), asked(?y, Y), back(?y, _).",
];

/// An output sink that records what running a file would print in the plain format.
#[derive(Default)]
struct Transcriber {
    lines: Lines,
    statements: usize,
}

impl OutputSink for Transcriber {
    fn hears_of_tells(&self) -> bool {
        false
    }

    fn outcome(&mut self, outcome: Outcome) -> ControlFlow<()> {
        self.statements += 1;
        self.lines.extend(plain(&Ok(vec![outcome])));
        Continue(())
    }

    fn warning(&mut self, warning: Notice) {
        self.lines.push(warning.message);
    }

    fn error(&mut self, error: Error) -> ControlFlow<()> {
        self.statements += 1;
        self.lines.extend(plain(&Err(error)));
        Continue(())
    }
}

fn frame(number: usize) -> String {
    match number % 4 {
        0 => format!("b{}", number / 4),
        // These numbers are too far apart for a bit set.
        1 => (number * 1000).to_string(),
        _ => number.to_string(),
    }
}

fn programs() -> impl Strategy<Value = Program> {
    let pairs = |count| vec((0..40_usize, 0..40_usize, 0..40_usize), count);
    let round = (pairs(100..170), 0..QUESTIONS.len(), pairs(0..12), 0..4_usize);
    (subsequence(RULES.to_vec(), 3..8), vec(round, 1..3), 5..40_usize).prop_map(
        |(rules, rounds, size)| {
            let mut lines: Vec<_> =
                RULES[..2].iter().chain(&rules).map(|rule| rule.to_string()).collect();
            for (facts, question, asked, undone) in rounds {
                let fact = |&(kind, x, y): &(usize, usize, usize)| {
                    format!(
                        "{}({}, {}).",
                        if kind % 3 == 0 { "f" } else { "e" },
                        frame(x % size),
                        frame(y % size)
                    )
                };
                lines.extend(facts.iter().map(fact));
                lines.extend((0..undone).map(|_| "undo.".into()));
                for question in [question, (question + 1) % QUESTIONS.len()] {
                    lines.extend(asked.iter().map(|&(_, x, y)| {
                        QUESTIONS[question].replace('X', &frame(x)).replace('Y', &frame(y))
                    }));
                    lines.extend(
                        facts
                            .iter()
                            .skip(question)
                            .take(4)
                            .map(|it| format!("retract {}", fact(it))),
                    );
                }
            }
            lines.extend(
                (0..size).flat_map(|at| {
                    QUESTIONS[..2].iter().map(move |it| it.replace('X', &frame(at)))
                }),
            );
            Program(lines)
        },
    )
}

/// Generates graphs that are nearly forests, and whose links move. Few facts have a second
/// derivation, and many frames gain the same values at once.
fn forests() -> impl Strategy<Value = Program> {
    let moves = vec((0..30_usize, 0..30_usize, 0..12_usize), 10..40);
    (vec(0..30_usize, 8..30), moves, subsequence(RULES[2..].to_vec(), 0..2)).prop_map(
        |(parents, moves, rules)| {
            let mut lines: Vec<_> =
                RULES[..2].iter().chain(&rules).map(|rule| rule.to_string()).collect();
            let mut parents: Vec<_> =
                parents.iter().enumerate().map(|(at, parent)| parent % (at + 1)).collect();
            let link = |slot, child: usize, parent| {
                format!("{slot}({}, {}).", frame(child + 1), frame(parent))
            };
            lines.extend(
                parents.iter().enumerate().map(|(child, &parent)| link("e", child, parent)),
            );
            for (child, parent, kind) in moves {
                let child = child % parents.len();
                let anywhere = parent % parents.len();
                match kind {
                    0 => lines.push(link("e", child, anywhere)),
                    1 => lines.push(link("r", child, anywhere)),
                    2 => lines.push("undo.".into()),
                    3 => lines.push(format!(
                        "whatif retract {} ask r(2, ?y).",
                        link("e", child, parents[child]).trim_end_matches('.')
                    )),
                    _ => {
                        lines.push(format!("retract {}", link("e", child, parents[child])));
                        parents[child] = parent % (child + 1);
                        lines.push(link("e", child, parents[child]));
                    }
                }
                lines.push(format!("ask r({}, ?y).", frame(anywhere)));
            }
            lines.extend(
                (0..=parents.len()).map(|at| format!("ask r({0}, ?y). why r({0}, b0).", frame(at))),
            );
            Program(lines)
        },
    )
}

pub fn go_alike(Program(lines): Program) -> Result<Reached, String> {
    let mut whole = Transcriber::default();
    let mut single = Transcriber::default();
    let mut base = KnowledgeBase::new();
    Optimisation::taken().for_each(drop);
    without_fast_paths(|| {
        lines.iter().for_each(|line| _ = base.perform(&Source::typed(line), &mut single))
    });
    let changes_of_form = ["room reserved", "listeners by frame", "links compacted"];
    if let Some(taken) = Optimisation::taken().find(|name| !changes_of_form.contains(name)) {
        return Err(format!("{taken}, although fast paths were off"));
    }
    let _ = KnowledgeBase::new().perform(&Source::typed(&lines.join("\n")), &mut whole);
    if let Some(at) =
        (0..=whole.lines.len()).find(|&at| whole.lines.get(at) != single.lines.get(at))
    {
        return Err(format!(
            "line {at}: {:?} as a whole, {:?} one by one",
            whole.lines.get(at),
            single.lines.get(at)
        ));
    }
    let mut reached: Reached = Optimisation::taken().collect();
    reached.extend((whole.statements < lines.len()).then_some("a run of facts"));
    reached
        .extend(whole.lines.contains(&"error[contradiction]".into()).then_some("a run that fails"));
    assert!(!whole.lines.contains(&"error[syntax]".into()));
    Ok(reached)
}

#[test]
fn a_whole_file_goes_as_its_statements_do_with_no_fast_path() {
    let wanted = [
        "a run of facts",
        "a run that fails",
        "a traversal",
        "a count by size",
        "room reserved",
        "a fact spared",
    ];
    hold(25, &programs(), &wanted, go_alike);
}

#[test]
fn a_forest_moves_as_it_does_with_no_fast_path() {
    hold(
        100,
        &forests(),
        &["a shared traversal", "a traversal deleted", "a rederivation skipped"],
        go_alike,
    );
}
