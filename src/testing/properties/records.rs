//! With every kind of step and every kind of change, each answer is the one that the model of the
//! remaining statements gives.

use std::collections::BTreeMap;

use super::forms::{OF_QUESTIONS, UNLESS_PATH, answered};
use super::harness::{Reached, is_error, parse, run};
use super::ledger::{Ledger, facts_told, is_by_pattern};
use super::naive::model::Model;
use super::naive::{Lines, Naive};
use super::programs::{Program, record_programs, record_questions};
use super::shrinking::hold_by_lines;
use crate::KnowledgeBase;
use crate::syntax::InQuotes;
use crate::syntax::ast::{Question, Statement};

#[derive(Default)]
struct Oracle {
    /// An interpreter that knows the model, for each list of statements met so far.
    models: BTreeMap<Lines, Naive>,
}

impl Oracle {
    fn answer(&mut self, remaining: &Lines, question: &Question) -> Lines {
        let naive = self.models.entry(remaining.clone()).or_insert_with(|| {
            let model = Model::of(remaining).expect("these programs make no merge");
            assert!(model.certain == model.possible, "these programs are stratified");
            Naive::knowing(model.certain)
        });
        naive.run(&Statement::Ask(question.clone()))
    }

    /// Returns the output of a line, unless it is a retraction or an `undo`, which the ledger
    /// checks.
    fn expected(&mut self, ledger: &mut Ledger, line: &str) -> Option<Lines> {
        let word = match parse(line) {
            Statement::Ask(question) => return Some(self.answer(&ledger.remaining, &question)),
            Statement::WhatIf { trials, ask } => match &ledger.during(&trials)[..] {
                stages if stages.iter().any(is_contradictory) => "contradiction",
                stages if stages.len() < trials.len() => "error[not-told]",
                stages => return Some(self.answer(stages.last()?, &ask)),
            },
            Statement::Retract(_) | Statement::Undo => return None,
            _ if is_contradictory(&ledger.after(ledger.remaining.clone(), line)?) => {
                "error[contradiction]"
            }
            _ => return Some(Lines::new()),
        };
        Some(vec![word.into()])
    }
}

/// No rule concludes a fact that may be denied, so only told facts can clash.
fn is_contradictory(remaining: &Lines) -> bool {
    let mut denials = remaining.iter().filter_map(|line| line.strip_prefix("not "));
    denials.any(|fact| remaining.iter().any(|told| told == fact))
}

fn compare(line: &str, got: &Lines, expected: &Lines) -> Result<(), String> {
    let flaw = || format!("{line}\n  model:  {expected:?}\n  engine: {got:?}");
    if got == expected { Ok(()) } else { Err(flaw()) }
}

/// Names a change that took back told facts.
fn change(statement: &Statement, before: &Lines, after: &Lines) -> Option<&'static str> {
    let mut gone = before.iter().filter(|line| !after.contains(line));
    match statement {
        Statement::Undo => gone.next().map(|_| "an undo"),
        Statement::Now(_) => gone.next().map(|_| "a replacement"),
        _ if is_by_pattern(statement) => gone.nth(1).map(|_| "a pattern with several matches"),
        _ => gone.any(|line| facts_told(line).is_empty()).then_some("a retracted rule"),
    }
}

fn follows_the_model(Program(lines): Program) -> Result<Reached, String> {
    let (mut ledger, mut oracle) = (Ledger::default(), Oracle::default());
    let mut reached = Reached::new();
    for line in &lines {
        let (expected, before) = (oracle.expected(&mut ledger, line), ledger.remaining.clone());
        let got = ledger.run(line)?;
        let not_told = || if is_error(&got) { vec!["error[not-told]".into()] } else { vec![] };
        compare(line, &got, &expected.unwrap_or_else(not_told))?;
        let statement = parse(line);
        reached.extend(answered(&statement, &got));
        reached.extend(change(&statement, &before, &ledger.remaining));
        if let Statement::WhatIf { ask, .. } = &statement {
            let differs = !is_error(&got) && got != oracle.answer(&before, ask);
            reached.extend(differs.then_some("a `whatif` that matters"));
        }
    }
    let mut loaded = saved_and_loaded(&mut ledger.kb)?;
    for line in record_questions() {
        let expected = oracle.expected(&mut ledger, &line).expect("it is a question");
        compare(&line, &run(&mut ledger.kb, &line), &expected)?;
        compare(&format!("once loaded, {line}"), &run(&mut loaded, &line), &expected)?;
        let is_given = line.contains(" in {") && expected.len() > 1;
        reached.extend(is_given.then_some("answers with a `given` argument"));
    }
    Ok(reached)
}

fn saved_and_loaded(kb: &mut KnowledgeBase) -> Result<KnowledgeBase, String> {
    let folder = tempfile::tempdir().unwrap();
    let name = InQuotes(folder.path().join("saved.kb").to_str().unwrap()).to_string();
    let mut loaded = KnowledgeBase::new();
    kb.run(&format!("save {name}")).map_err(|error| error.to_string())?;
    loaded.run(&format!("load {name}")).map_err(|error| error.to_string())?;
    Ok(loaded)
}

#[test]
fn answers_follow_the_model() {
    let states = [
        UNLESS_PATH,
        "an undo",
        "a replacement",
        "a pattern with several matches",
        "a retracted rule",
        "a `whatif` that matters",
        "answers with a `given` argument",
    ];
    hold_by_lines(20, record_programs(), &[&OF_QUESTIONS[..], &states].concat(), follows_the_model);
}
