//! The JSON form of a worked solution. Its literals are text, as meno reads them.

use serde::Serialize;

use crate::explain::Fact;
use crate::render::solution::answer;
use crate::session::goal::GoalQuestion;
use crate::session::solution::WorkedStep;

#[derive(Serialize)]
pub struct Step<'a> {
    words: String,
    clues: Vec<&'a str>,
    uses: Vec<String>,
    concludes: Vec<String>,
    suppositions: usize,
    depth: usize,
}

#[derive(Serialize)]
pub struct Answer<'a> {
    question: &'a str,
    words: String,
    /// The facts of each answer.
    answers: Vec<Vec<String>>,
}

pub fn texts(facts: &[Fact]) -> Vec<String> {
    facts.iter().map(ToString::to_string).collect()
}

pub fn step(it: &WorkedStep) -> Step<'_> {
    Step {
        words: it.text(),
        clues: it.clues.iter().map(|(_, it)| it.label.as_deref().unwrap_or(&it.text)).collect(),
        uses: texts(&it.uses),
        concludes: texts(&it.concludes),
        suppositions: it.suppositions,
        depth: it.depth,
    }
}

pub fn goal(it: &GoalQuestion) -> Answer<'_> {
    let answers = it.answers.iter().map(|it| texts(&it.facts)).collect();
    Answer { question: &it.label, words: answer(it), answers }
}
