//! Tests on outcomes that are easier to build directly than to derive. The integration tests cover
//! the wording of real outcomes.

use super::markup::{Markup, escape};
use super::{json, problem};
use crate::explain::{Fact, Proof, ProofStep, Reason, Value};
use crate::session::{Notice, Outcome, Place};
use crate::store::BuiltIn;
use crate::syntax::ast::Sign;

fn step(slot: &str, number: usize, reason: Reason, premises: Vec<usize>) -> ProofStep {
    let args = vec![Value::Integer(number as i64)];
    ProofStep {
        claim: Some(Fact {
            sign: Sign::Positive,
            slot: slot.into(),
            args,
            phrase: None,
            template: None,
        }),
        remark: None,
        reason,
        premises,
    }
}

fn proof(steps: Vec<ProofStep>) -> Proof {
    Proof::new(steps)
}

fn told(number: usize) -> ProofStep {
    step("p", number, Reason::Told { label: None }, vec![])
}

fn by_rule(number: usize, premises: Vec<usize>) -> ProofStep {
    step("p", number, Reason::Rule { label: Some("r".into()), text: "".into() }, premises)
}

#[test]
fn a_million_steps_need_no_stack() {
    let steps =
        [told(0)].into_iter().chain((1..1_000_000).map(|n| by_rule(n, vec![n - 1]))).collect();
    let text = proof(steps).to_string();
    assert!(
        text.contains("... 999,970 more steps")
            && text.ends_with("1000000. p(999999)  by \"r\"; from 999999")
    );
}

#[test]
fn shared_premises_do_not_blow_the_proof_up() {
    let steps = [told(0), told(1)]
        .into_iter()
        .chain((2..100).map(|n| by_rule(n, vec![n - 2, n - 1])))
        .collect();
    let outcome = Outcome::Proof(proof(steps));
    assert_eq!(outcome.to_string().lines().count(), 100);
    let mut line = String::new();
    json::outcome(&mut line, &outcome, "");
    assert_eq!(line.matches("\"premises\"").count(), 100);
}

#[test]
fn a_wide_step_names_only_its_first_premises() {
    let steps = (0..1000).map(told).chain([by_rule(1000, (0..1000).collect())]).collect();
    assert!(proof(steps).to_string().ends_with("from 1, 2, 3, 4, 5, 6, 7, 8 and 992 more"));
}

#[test]
fn bookkeeping_is_left_out() {
    let built_in = |slot, built_in, premises| {
        step(
            slot,
            0,
            Reason::BuiltIn { built_in, words: "an inference".into(), plain: "".into() },
            premises,
        )
    };
    let quiet = [
        built_in("member", BuiltIn::Member, vec![0]),
        built_in("same", BuiltIn::DifferentNames, vec![]),
    ];
    let steps = [told(0)].into_iter().chain(quiet).chain([by_rule(1, vec![1, 2])]).collect();
    assert_eq!(proof(steps).to_string(), "p(1)     by \"r\"\n└─ p(0)  told");
}

#[test]
fn any_mark_can_be_drawn() {
    for excerpt in ["", "\tp(\"é\u{1b}山\u{202e}\")\r", &"x".repeat(300)] {
        for start in 0..excerpt.len().min(20) + 2 {
            for mark in [start..start, start..start + 1, start..start + 400] {
                let place = Place {
                    end: (1, 1),
                    file: None,
                    line: 1,
                    column: 1,
                    excerpt: excerpt.into(),
                    mark,
                    label: "here".into(),
                };
                let notice = Notice {
                    message: "m".into(),
                    place: Some(place),
                    notes: vec![],
                    help: vec![],
                    unanswered: None,
                    proof: None,
                };
                let mut out = Markup::new();
                problem::warning(&mut out, &notice);
                assert!(out.as_str().contains("^ here"), "{}", out.as_str());
            }
        }
    }
}

#[test]
fn only_what_drives_a_terminal_is_escaped() {
    assert_eq!(
        escape("é 山 \\ \"\x1b[0m\r\n\u{9b}\u{2066}"),
        "é 山 \\ \"\\u{1b}[0m\\r\\n\\u{9b}\\u{2066}"
    );
}

#[test]
fn a_table_on_the_screen_is_aligned_by_width_and_cut() {
    use unicode_width::UnicodeWidthStr;
    let names = [
        "山山".to_owned(),
        "e\u{301}\u{301}".into(),
        "山".repeat(500),
        "x".repeat(61),
        "\u{1b}".into(),
    ];
    let values = names
        .iter()
        .cycle()
        .take(60)
        .flat_map(|name| [Value::Name(name.clone()), Value::Integer(7)]);
    let answers = crate::session::Answers {
        variables: vec!["a".into(), "b".into()],
        values: values.collect(),
    };
    let mut out = Markup::new();
    super::answers::write(&mut out, &answers, super::text::Verbosity::Screen);
    let lines: Vec<_> = out.as_str().lines().collect();
    assert!(
        lines[1..51].iter().all(|line| line.width() == 63 && line.ends_with(" 7")),
        "{}",
        out.as_str()
    );
    assert!(lines[3].contains("山…") && lines[51].starts_with("... and 10 more, 60 in all."));
}
