//! What `questions`, `hint`, `solve`, `whynot`, `check`, `models`, `grid` and `why` alone give
//! back.

use super::cut::Cut;
use super::decision::{Cited, Needed};
use super::goal::GoalQuestion;
pub use super::grid::Grid;
use super::solution::{Solution, WorkedStep};
use crate::explain::{Fact, Proof};
use crate::socratic::Cause;

/// A leading question.
#[derive(Clone, Debug)]
pub enum Leading {
    Ask(Fact),
    /// A supposition, with the inner questions that bring out its contradiction.
    Suppose(Fact, Vec<Leading>),
    /// A step of the puzzle's solution.
    Consider(Box<WorkedStep>),
}

impl Leading {
    /// Returns the statements to type, each with how deep it is nested.
    pub fn statements(&self) -> Vec<(usize, String)> {
        match self {
            Self::Ask(fact) => vec![(0, format!("ask {fact}."))],
            Self::Consider(step) => vec![(0, step.statement())],
            Self::Suppose(fact, inner) => match &inner[..] {
                [] => vec![(0, format!("suppose {fact}."))],
                [Self::Ask(asked)] => vec![(0, format!("suppose {fact} ask {asked}."))],
                _ => {
                    let within = inner
                        .iter()
                        .flat_map(Self::statements)
                        .map(|(depth, text)| (depth + 1, text));
                    [(0, format!("assume {fact}."))]
                        .into_iter()
                        .chain(within)
                        .chain([(0, "discharge.".into())])
                        .collect()
                }
            },
        }
    }

    /// Returns how deep its suppositions nest.
    pub fn depth(&self) -> usize {
        match self {
            Self::Ask(_) => 0,
            Self::Suppose(_, inner) => 1 + inner.iter().map(Self::depth).max().unwrap_or(0),
            Self::Consider(step) => step.depth,
        }
    }
}

/// One of the outermost leading questions, with what came of asking it.
#[derive(Clone, Debug)]
pub struct Exchange {
    pub question: Leading,
    /// What a supposition taught, or the answer to an `ask` if it has one.
    pub learned: Option<Fact>,
}

#[derive(Clone, Debug, Default)]
pub struct Dialogue {
    pub questions: Vec<Exchange>,
    /// Whether any answer or any cell follows.
    pub is_answered: bool,
    /// The questions of the goal, if the dialogue was about the whole puzzle.
    pub answers: Vec<GoalQuestion>,
}

#[derive(Clone, Debug)]
pub struct Hint {
    pub first: Exchange,
    /// Level 1 says where to look, level 2 gives the question, and level 3 gives the argument.
    pub level: usize,
    /// The clues, rules and labelled facts that the argument uses.
    pub sources: Vec<Cited>,
    pub argument: Option<Proof>,
}

impl Hint {
    /// The last level.
    pub const WITH_ARGUMENT: usize = 3;
}

#[derive(Clone, Debug)]
pub struct WhyNot {
    /// The literal, which may have blanks.
    pub fact: Fact,
    pub standing: Standing,
    /// Why no rule gives it. It is `None` if it follows, or if only clues bear on it.
    pub cause: Option<Cause>,
    pub notes: Vec<String>,
    /// The questions that were answered `unknown` and that the standing rests on, as literals.
    pub unanswered: Vec<String>,
}

#[derive(Clone, Debug)]
pub enum Standing {
    /// `ask` already answers yes.
    Known,
    /// The literal follows after these questions.
    Follows(Dialogue),
    /// Its opposite follows after these questions.
    False(Dialogue),
    /// Neither follows. The list says what each rule or clue that could give it lacks.
    Open(Vec<Lack>),
}

#[derive(Clone, Debug)]
pub enum Lack {
    /// This is the first step that fails in this rule.
    Rule(Cited, String),
    /// This clue leaves these other atoms open.
    Clue(Cited, Vec<Fact>),
}

#[derive(Clone, Debug)]
pub enum Solutions {
    /// There is no solution, because these statements conflict.
    None(Needed),
    One,
    /// The base is consistent, and has no cell to fill. For programs that counts as one solution.
    NoPuzzle,
    /// There are several solutions, and these cells are true in only some of them.
    Several(Cut<Fact>),
}

#[derive(Clone, Debug)]
pub enum Socratic {
    Questions(Dialogue),
    /// The error means that no question is left, and says whether anything follows.
    Hint(Result<Box<Hint>, bool>),
    /// The grids show the puzzle as it now stands. There are none if a path was solved.
    Solved(Dialogue, Vec<Grid>),
    Solution(Box<Solution>),
    WhyNot(Box<WhyNot>),
    /// Any one of the cited clues could go. They are `None` if that was too much work to find out.
    Checked(Solutions, Option<Cut<Cited>>),
    /// The flag says whether there are more models than these.
    Models(Vec<Vec<Grid>>, bool),
    Grids(Vec<Grid>),
    /// The reply to `why` alone, where one proof is not the whole of it.
    Explanation {
        /// There is one proof for each literal of the answer.
        proofs: Vec<Proof>,
        /// What to type for the rest, in whole sentences.
        advice: Option<String>,
    },
}
