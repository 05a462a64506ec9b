//! Outcomes, proofs, solutions and errors as values, as JSON and as HTML.

use meno::{Code, Event, Fact, KnowledgeBase, Outcome, Reason, Value};

use super::Files;
use crate::support::last;

#[test]
fn a_proof_has_its_facts_reasons_and_premises() {
    let mut base = Files::default().base(
        "rule \"Free\": free(?x) <- room(?x), unless booked(?x, _). tell \"Plan\": room(f(1, a)).
         phrase free(?x): \"{?x} is free\". ask free(f(1, a)).",
    );
    let Outcome::Proof(proof) = last(&mut base, "why.") else { panic!() };
    let conclusion = proof.steps().last().unwrap();
    let fact = conclusion.fact().unwrap();
    assert_eq!((conclusion.reason(), conclusion.label()), (Reason::Rule, Some("Free")));
    assert!(conclusion.rule().unwrap().starts_with("free(?x) <-"));
    assert_eq!(fact.phrase(), Some("f(1, a) is free"));
    assert_eq!(fact.arguments()[0].parts(), Some(("f".into(), vec![1.into(), "a".into()])));
    let &[told, absent] = conclusion.premises() else { panic!() };
    let (told, absent) = (&proof.steps()[told], &proof.steps()[absent]);
    assert_eq!(absent.reason().to_string(), "absent");
    assert_eq!((told.reason(), told.label()), (Reason::Told, Some("Plan")));
    assert_eq!((absent.reason(), absent.remark()), (Reason::Absent, Some("booked(f(1, a), _)")));
}

#[test]
fn the_steps_of_a_solution_conclude_its_grid() {
    let Outcome::Report(report) = last(&mut KnowledgeBase::new(), "use bank. solution.") else {
        panic!()
    };
    let solution = report.solution().unwrap();
    let concluded: Vec<_> = solution.steps().iter().flat_map(|it| it.concludes()).collect();
    assert!(solution.steps()[0].clues().any(|(_, words)| words.contains("Smith")));
    let [grid] = report.grids() else { panic!() };
    assert!(grid.to_string().starts_with("people") && grid.to_html().contains("<table"));
    let [(_, people), (_, jobs)] = grid.sets().collect::<Vec<_>>()[..] else { panic!() };
    let holding = grid.cells().iter().enumerate().filter(|(_, cell)| **cell == Some(true));
    let holding: Vec<_> =
        holding.map(|(at, _)| [people[at / 3].clone(), jobs[at % 3].clone()]).collect();
    assert!(holding.contains(&["Jones".into(), "teller".into()]) && holding.len() == 3);
    for cell in holding {
        let is_it = |fact: &&Fact| !fact.is_negative() && fact.arguments() == cell;
        assert!(concluded.iter().copied().any(|fact| is_it(&fact) && fact.slot() == grid.slot()));
    }
}

#[test]
fn events_come_in_order_up_to_an_error_with_its_range() {
    let mut base = KnowledgeBase::new();
    let mut events = Vec::new();
    let text = "p(é).\nask pp(é). not\n  p(é). p(b).";
    let result = base.run_with(text, |event| {
        events.push(match event {
            Event::Statement(text) => text.to_owned(),
            Event::Outcome(outcome) => outcome.to_json(),
            Event::Warning(it) => format!("{:?}", it.place().map(|it| (it.start(), it.end()))),
            _ => panic!(),
        })
    });
    let wanted = [
        "p(é).",
        r#"{"type":"done","change":"told","new":1,"concluded":0}"#,
        "ask pp(é).",
        "Some(((2, 5), (2, 7)))",
        r#"{"type":"truth","value":"unknown"}"#,
        "not\n  p(é).",
    ];
    assert_eq!(events, wanted);
    let error = result.unwrap_err();
    let place = error.place().unwrap();
    assert_eq!((place.file(), place.start(), place.end()), (None, (2, 12), (3, 8)));
    assert_eq!(error.code(), Code::Contradiction);
    assert_eq!(error.proof().unwrap().steps().last().unwrap().fact(), None);
    assert_eq!(base.warnings().len(), 1);
}

#[test]
fn only_a_day_of_the_calendar_is_a_date() {
    let dates = ["0742-04-02", "2023-02-30", "1990-5-17"].map(|it| Value::from(it).date());
    assert_eq!(dates, [Some((742, 4, 2)), None, None]);
}

#[test]
fn a_deep_term_is_taken_apart_one_level_at_a_time() {
    let nil = Value::from("nil");
    let list = (0..300).fold(nil.clone(), |rest, at| Value::term("cons", [at.into(), rest]));
    let mut heads = Vec::new();
    let mut rest = list;
    while let Some((_, mut parts)) = rest.parts() {
        rest = parts.pop().unwrap();
        heads.extend(parts);
    }
    assert_eq!((heads, rest), ((0..300).rev().map(Value::from).collect(), nil));
}

#[test]
fn html_has_tables_and_keeps_the_users_text_as_text() {
    let mut base = KnowledgeBase::new();
    let statements = r#"set "<s>" = {"<script>", "a&b"}. slot "<i>"("<s>"). phrase "<i>"(?x): "<b>{?x}".
        clue "<img>": exactly 1 ?x in "<s>": "<i>"(?x). clue "<a>": not "<i>"("a&b").
        ask member("<s>", ?x), ?y = "<u>". grid. solution. why "<i>"("<script>").
        whynot "<i>"("a&b"). say "</div><p>". show "<s>"."#;
    let mut pages: Vec<_> = base.run(statements).unwrap().iter().map(Outcome::to_html).collect();
    assert_eq!(pages.iter().filter(|page| page.contains("<th scope")).count(), 3);
    pages.push(base.run(r#""<i>"("<br>")."#).unwrap_err().to_html());
    for page in pages {
        let mut open = Vec::new();
        for tag in page.split('<').skip(1).map(|it| it.split([' ', '>']).next().unwrap()) {
            match tag.strip_prefix('/') {
                Some(name) => assert_eq!(open.pop(), Some(name), "{page}"),
                None => open.push(tag),
            }
            assert!(open.iter().all(|it| ["div", "span", "table", "tr", "th", "td"].contains(it)));
        }
        assert!(open.is_empty(), "{page}");
    }
}
