//! Tests the answers to a goal's questions, and the support of what `consider` teaches.

use std::sync::Arc;

use crate::compile::Purpose;
use crate::session::assumptions::Assumptions;
use crate::session::commands::goal;
use crate::session::sink::NullSink;
use crate::session::{Failure, KnowledgeBase, Scratch};
use crate::socratic::{self, Clue, Content};
use crate::store::{Considered, Note};
use crate::syntax::ast::Statement;
use crate::syntax::{Ending, Reader};

fn within(program: &str, work: impl FnOnce(&mut Scratch<'_, '_>) -> Result<(), Failure>) {
    let mut base = KnowledgeBase::new();
    base.run(program).unwrap();
    base.scratch("", &mut NullSink, work).unwrap();
}

#[test]
fn the_questions_of_a_goal_are_answered_by_the_facts_that_matter() {
    let program = "set people = {Ann, Bob, Cy}. slot guilty(people).
        goal \"Who?\": member(people, ?p), guilty(?p).
        goal \"Did Cy?\": guilty(Cy).
        goal \"With what?\": used(Ann, _).
        goal \"Where?\": seen(Ann, ?place).
        guilty(Bob), guilty(Ann), not guilty(Cy), used(Ann, rope).";
    within(program, |scratch| {
        let questions = goal::answers(scratch.engine(), &Assumptions::default())?;
        let facts = questions.iter().map(|question| {
            let facts = question.answers.iter().flat_map(|answer| &answer.facts);
            facts.map(ToString::to_string).collect::<Vec<_>>().join("; ")
        });
        let expected = ["guilty(Ann); guilty(Bob)", "not guilty(Cy)", "used(Ann, rope)", ""];
        assert_eq!(facts.collect::<Vec<_>>(), expected);
        Ok(())
    });
}

/// Tells a fact as `consider` would, with all the clues of the base as its support.
fn teach(scratch: &mut Scratch<'_, '_>, fact: &str) -> Result<(), Failure> {
    let text = format!("why {fact}");
    let parsed = Reader::new(&text, Ending::Optional).next().unwrap()?;
    let Statement::Why(literal) = parsed.statement else { unreachable!() };
    let (rel, tuple) = scratch.ground(&literal, Purpose::Suppose)?;
    let engine = scratch.engine();
    let all = socratic::clues(engine);
    let named = all.iter().map(Clue::key).collect();
    let mut how = Considered { named, clues: Vec::new(), rules: Vec::new(), premises: Vec::new() };
    for clue in all {
        match clue.content {
            Content::Formula(number) => how.clues.push(number),
            Content::Facts(facts) => how.premises.extend(facts),
            Content::Rule(rules) => {
                how.rules.extend(rules.iter().map(|&it| engine.world().program.rule(it).cite(it)))
            }
        }
    }
    let support = engine.add_note(Note::Considered(Arc::new(how)));
    Ok(engine.tell(rel, &tuple, support).map(drop)?)
}

const CLUES: &str = "set s = {a}. slot p(s). slot q(s). slot r(s).
    clue \"C\": p(a) or q(a). rule \"R\": r(?x) <- never(?x). tell \"F\": told(a).";
const RETRACTIONS: [&str; 3] = ["retract clue \"C\"", "retract rule \"R\"", "retract told(a)"];

fn says(scratch: &mut Scratch<'_, '_>, text: &str) -> Result<String, Failure> {
    scratch.run(text).map(|outcome| outcome.to_string())
}

#[test]
fn a_considered_fact_goes_with_any_of_its_support() {
    for retraction in RETRACTIONS {
        within(CLUES, |scratch| {
            teach(scratch, "p(a)")?;
            let proof = says(scratch, "why p(a)")?;
            assert_eq!(proof, "p(a)        by considering \"C\" and \"R\"\n└─ told(a)  told \"F\"");
            assert_eq!(says(scratch, &format!("{retraction}. ask p(a)"))?, "I don't know.");
            Ok(())
        });
    }
}
