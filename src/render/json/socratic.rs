//! The JSON form of leading questions, checks and grids.

use std::collections::BTreeSet;

use serde::Serialize;

use super::causes::{Node, node};
use super::decision::Statements;
use super::{Frame, Literal, Steps, frame, literal, solution};
use crate::render::{plain, socratic::sentence};
use crate::session::socratic::{
    Dialogue, Exchange, Grid, Hint, Lack, Leading, Socratic, Solutions, Standing, WhyNot,
};

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Event<'a> {
    Questions {
        questions: Vec<Question<'a>>,
    },
    Hint {
        level: usize,
        look_at: Vec<&'a str>,
        question: Option<Question<'a>>,
        proof: Option<Steps<'a>>,
    },
    Solved {
        questions: Vec<Question<'a>>,
        grids: Vec<Table<'a>>,
    },
    Solution {
        given: Vec<String>,
        steps: Vec<solution::Step<'a>>,
        grids: Vec<Table<'a>>,
        goals: Vec<solution::Answer<'a>>,
    },
    Whynot {
        fact: Literal<'a>,
        standing: &'static str,
        questions: Vec<Question<'a>>,
        missing: Vec<Missing<'a>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        cause: Option<Node<'a>>,
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        notes: &'a [String],
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        unanswered: &'a [String],
    },
    Checked {
        solutions: &'static str,
        conflict: Option<Statements<'a>>,
        open: Vec<Literal<'a>>,
        more: usize,
        spare: Option<Statements<'a>>,
    },
    Models {
        models: Vec<Vec<Table<'a>>>,
        more: bool,
    },
    Grid {
        grids: Vec<Table<'a>>,
    },
    Explanation {
        proofs: Vec<Steps<'a>>,
        advice: Option<&'a str>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        unanswered: Vec<&'a String>,
    },
}

#[derive(Serialize)]
pub struct Question<'a> {
    words: String,
    statements: Vec<String>,
    depth: usize,
    learned: Option<Literal<'a>>,
}

#[derive(Serialize)]
pub struct Missing<'a> {
    label: Option<&'a str>,
    text: &'a str,
    lacks: Vec<String>,
}

#[derive(Serialize)]
pub struct Table<'a> {
    slot: &'a str,
    sets: Vec<Vec<Frame<'a>>>,
    cells: &'a [Option<bool>],
}

fn question(Exchange { question, learned }: &Exchange) -> Question<'_> {
    Question {
        words: sentence(question).as_str().into(),
        statements: question.statements().into_iter().map(|(_, text)| text).collect(),
        depth: question.depth(),
        learned: learned.as_ref().map(literal),
    }
}

fn questions(dialogue: &Dialogue) -> Vec<Question<'_>> {
    dialogue.questions.iter().map(question).collect()
}

pub fn tables(grids: &[Grid]) -> Vec<Table<'_>> {
    let sets = |at: usize| {
        grids[at].sets.iter().map(|(_, members)| members.iter().map(frame).collect()).collect()
    };
    grids
        .iter()
        .enumerate()
        .map(|(at, grid)| Table { slot: &grid.slot, sets: sets(at), cells: &grid.cells })
        .collect()
}

fn missing(lack: &Lack) -> Missing<'_> {
    let (cited, lacks) = match lack {
        Lack::Rule(rule, step) => (rule, vec![step.clone()]),
        Lack::Clue(clue, open) => (clue, open.iter().map(ToString::to_string).collect()),
    };
    Missing { label: cited.label.as_deref(), text: &cited.text, lacks }
}

pub fn event(socratic: &Socratic) -> Event<'_> {
    match socratic {
        Socratic::Questions(dialogue) => Event::Questions { questions: questions(dialogue) },
        Socratic::Hint(Err(_)) => {
            Event::Hint { level: 0, look_at: Vec::new(), question: None, proof: None }
        }
        Socratic::Hint(Ok(hint)) => Event::Hint {
            level: hint.level,
            look_at: hint
                .sources
                .iter()
                .map(|it| it.label.as_deref().unwrap_or(&it.text))
                .collect(),
            question: (hint.level > 1).then(|| match &hint.first.question {
                // The argument would give the answer away, so it waits for the last level.
                Leading::Consider(step) if hint.level < Hint::WITH_ARGUMENT => {
                    Question { words: step.question.clone(), ..question(&hint.first) }
                }
                _ => question(&hint.first),
            }),
            proof: hint.argument.as_ref().filter(|_| hint.level > 2).map(Steps),
        },
        Socratic::Solved(dialogue, grids) => {
            Event::Solved { questions: questions(dialogue), grids: tables(grids) }
        }
        Socratic::Solution(it) => Event::Solution {
            given: solution::texts(&it.given),
            steps: it.steps.iter().map(solution::step).collect(),
            grids: tables(&it.grids),
            goals: it.answers.iter().map(solution::goal).collect(),
        },
        Socratic::WhyNot(found) => {
            let WhyNot { fact, standing, cause, notes, unanswered } = &**found;
            let (standing, dialogue, lacks) = match standing {
                Standing::Known => ("known", None, &[][..]),
                Standing::Follows(dialogue) => ("follows", Some(dialogue), &[][..]),
                Standing::False(dialogue) => ("false", Some(dialogue), &[][..]),
                Standing::Open(lacks) => ("undetermined", None, &lacks[..]),
            };
            let questions = dialogue.map(questions).unwrap_or_default();
            let missing = lacks.iter().map(missing).collect();
            let (fact, cause) = (literal(fact), cause.as_ref().map(node));
            Event::Whynot { fact, standing, questions, missing, cause, notes, unanswered }
        }
        Socratic::Checked(solutions, spare) => {
            let open = if let Solutions::Several(open) = solutions { Some(open) } else { None };
            Event::Checked {
                solutions: plain::solutions(solutions),
                conflict: if let Solutions::None(it) = solutions {
                    Some(Statements::new(&it.statements))
                } else {
                    None
                },
                open: open.iter().flat_map(|open| &open.shown).map(literal).collect(),
                more: open.map_or(0, |open| open.more),
                spare: spare.as_ref().map(Statements::new),
            }
        }
        Socratic::Models(models, more) => {
            Event::Models { models: models.iter().map(|it| tables(it)).collect(), more: *more }
        }
        Socratic::Explanation { proofs, advice } => Event::Explanation {
            proofs: proofs.iter().map(Steps).collect(),
            advice: advice.as_deref(),
            unanswered: Vec::from_iter(BTreeSet::from_iter(
                proofs.iter().flat_map(|it| &it.unanswered),
            )),
        },
        Socratic::Grids(grids) => Event::Grid { grids: tables(grids) },
    }
}
