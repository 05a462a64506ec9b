//! What `questions`, `hint`, `solve`, `whynot`, `check`, `models`, `grid` and `why` alone give back.

use super::cut::Cut;
use super::decision::{Cited, Needed};
use crate::explain::{Fact, Proof, Value};

/// A leading question.
#[derive(Clone, Debug)]
pub enum Leading {
    Ask(Fact),
    /// The inner ones bring its contradiction out.
    Suppose(Fact, Vec<Leading>),
}

impl Leading {
    /// What to type, each line with how deep it is nested.
    pub fn statements(&self) -> Vec<(usize, String)> {
        match self {
            Self::Ask(fact) => vec![(0, format!("ask {fact}."))],
            Self::Suppose(fact, inner) => match &inner[..] {
                [] => vec![(0, format!("suppose {fact}."))],
                [Self::Ask(asked)] => vec![(0, format!("suppose {fact} ask {asked}."))],
                _ => {
                    let within = inner.iter().flat_map(Self::statements).map(|(depth, text)| (depth + 1, text));
                    [(0, format!("assume {fact}."))]
                        .into_iter()
                        .chain(within)
                        .chain([(0, "discharge.".into())])
                        .collect()
                }
            },
        }
    }

    /// How deep its suppositions nest.
    pub fn depth(&self) -> usize {
        if let Self::Suppose(_, inner) = self { 1 + inner.iter().map(Self::depth).max().unwrap_or(0) } else { 0 }
    }
}

/// One of the outermost questions, as it went when it was replayed.
#[derive(Clone, Debug)]
pub struct Exchange {
    pub question: Leading,
    /// What a supposition taught, or the answer to an `ask` if it has one.
    pub learned: Option<Fact>,
}

#[derive(Clone, Debug)]
pub struct Dialogue {
    pub questions: Vec<Exchange>,
    /// Whether anything at all follows: an answer, or a cell.
    pub is_answered: bool,
}

#[derive(Clone, Debug)]
pub struct Hint {
    pub first: Exchange,
    /// From 1: where to look, then the question, then the argument.
    pub level: usize,
    /// The clues, rules and labelled facts that the argument uses: each a label, or else a statement.
    pub sources: Vec<Cited>,
    pub argument: Option<Proof>,
}

impl Hint {
    /// The last level.
    pub const WITH_ARGUMENT: usize = 3;
}

#[derive(Clone, Debug)]
pub enum Standing {
    /// `ask` says so now.
    Known,
    /// It follows, after these.
    Follows(Dialogue),
    /// Its opposite follows, after these.
    False(Dialogue),
    /// With what each rule or clue that could give it lacks.
    Open(Vec<Lack>),
}

#[derive(Clone, Debug)]
pub enum Lack {
    /// With the step at which it fails.
    Rule(Cited, String),
    /// With the other atoms that it leaves open.
    Clue(Cited, Vec<Fact>),
}

/// The cells of one puzzle slot.
#[derive(Clone, Debug)]
pub struct Grid {
    pub slot: String,
    /// The set of each argument, with its members.
    pub sets: Vec<(Value, Vec<Value>)>,
    /// The last argument changes fastest.
    pub cells: Vec<Option<bool>>,
}

#[derive(Clone, Debug)]
pub enum Solutions {
    /// With the statements that conflict.
    None(Needed),
    One,
    /// The base is consistent, and has no cell to fill. For programs that counts as one solution.
    NoPuzzle,
    /// With the cells that are true in some solutions only.
    Several(Cut<Fact>),
}

#[derive(Clone, Debug)]
pub enum Socratic {
    Questions(Dialogue),
    /// `None` if no question is left, with whether anything follows.
    Hint(Result<Box<Hint>, bool>),
    /// With the puzzle as it now stands, unless a path was solved.
    Solved(Dialogue, Vec<Grid>),
    WhyNot(Fact, Standing),
    /// With the clues of which any one could go; `None` if that was too much work to find out.
    Checked(Solutions, Option<Cut<Cited>>),
    /// With whether there are more.
    Models(Vec<Vec<Grid>>, bool),
    Grids(Vec<Grid>),
    /// `why` alone, where one proof is not the whole reply.
    Explanation {
        /// One for each literal of the answer.
        proofs: Vec<Proof>,
        /// What to type for the rest, in whole sentences.
        advice: Option<String>,
    },
}
