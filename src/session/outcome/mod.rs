//! What a statement gives back.

pub mod answers;
pub mod cut;
pub mod decision;
pub mod report;
pub mod socratic;

use self::answers::{Answers, Truth};
use self::decision::Decision;
use self::report::{Report, Topic};
use crate::explain::{Fact, Proof};
use crate::host::Question;

/// The result of a statement that succeeded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// A fact, rule, declaration, assumption, file or setting was taken in.
    Done(Done),
    /// The answer to a question without variables.
    Truth(Truth),
    /// The answers to a question with variables; there may be none.
    Answers(Answers),
    /// The result of `decide`.
    Decided(Decision),
    /// A question was asked under an assumption that is contradictory.
    Contradiction(Proof),
    /// A supposition led to a contradiction, so its opposite is now known.
    Refuted(Refutation),
    /// A supposition was dropped, and nothing was learned.
    NotRefuted,
    /// The answer to `why`.
    Proof(Proof),
    /// A question was put to the user. It comes before the outcome of the statement that needed it.
    Asked(Asked),
    /// The text of a `say`.
    Said(String),
    /// What `show`, `rules`, `stats` and the like have to tell.
    Report(Report),
}

impl Outcome {
    pub(in crate::session) fn done(change: Change) -> Self {
        Self::Done(Done(change))
    }

    pub(in crate::session) fn report(topic: Topic) -> Self {
        Self::Report(Report(Box::new(topic)))
    }

    pub(in crate::session) fn is_quit(&self) -> bool {
        matches!(self, Self::Done(Done(Change::Quit)))
    }
}

/// What a contradictory supposition taught.
#[derive(Clone, Debug)]
pub struct Refutation {
    pub(crate) learned: Box<Fact>,
    /// `learned` as the plain output has it: with its arguments as they were written.
    pub(crate) written: String,
    /// Ends in the contradiction.
    pub(crate) proof: Proof,
}

impl Refutation {
    /// The opposite of what was supposed.
    pub fn learned(&self) -> &Fact {
        &self.learned
    }
}

/// A question that was put to the user, with the reply.
#[derive(Clone, Debug)]
pub struct Asked {
    pub(crate) question: Box<Question>,
    /// The facts that the reply gave; none for `unknown`.
    pub(crate) reply: Vec<Fact>,
    /// The reply came from `OutputSink::consult`, so the user has seen the question.
    pub(crate) typed: bool,
}

impl Asked {
    /// The literal, with `_` for each value that was wanted.
    pub fn literal(&self) -> &str {
        &self.question.literal
    }
}

/// What an `import` read.
#[derive(Clone, Debug)]
pub struct Imported {
    pub name: String,
    /// How many of the `unit` the file has.
    pub read: usize,
    /// `row` or `triple`.
    pub unit: &'static str,
    /// The facts that they gave, of which `new` were not stored before. Rules and declarations added `concluded` more.
    pub facts: usize,
    pub new: usize,
    pub concluded: usize,
    /// Sentences on how the file was read, and what was left out.
    pub notes: Vec<String>,
}

/// What was taken in.
#[derive(Clone, Debug)]
pub struct Done(pub(crate) Change);

#[derive(Clone, Debug)]
pub enum Change {
    /// `new` of the facts were not stored before; rules and declarations added `concluded` more.
    Told {
        new: usize,
        concluded: usize,
    },
    /// A rule or a declaration; `repeated` if it added nothing.
    Stated {
        repeated: bool,
        concluded: usize,
    },
    /// `clash` is there if the new world is contradictory already.
    Assumed {
        fact: Box<Fact>,
        clash: Option<Proof>,
    },
    /// `load` or `use`, with the facts and rules that it added.
    Loaded {
        name: String,
        facts: usize,
        rules: usize,
    },
    Imported(Box<Imported>),
    /// `rules` is 0 for a fact. `withdrawn` facts went, besides one that was retracted;
    /// `stays` if that one still follows from the rest.
    Retracted {
        rules: usize,
        withdrawn: usize,
        stays: bool,
    },
    RetractedAxioms {
        count: usize,
    },
    RetractedConstraints {
        count: usize,
    },
    RetractedClues {
        count: usize,
        withdrawn: usize,
    },
    /// With the text of the statement that was taken back, cut short if it is long.
    Undone {
        statement: String,
    },
    /// How many `load` and `import` statements were run again, and what the base holds now.
    Reloaded {
        files: usize,
        facts: usize,
        rules: usize,
    },
    /// `export`, with what the file holds.
    Exported {
        name: String,
        tables: usize,
        rows: usize,
        views: usize,
    },
    /// `why ... as`, with how many steps of the proof the picture leaves out.
    Drawn {
        name: String,
        folded: usize,
    },
    /// `show ... as`, with how many facts, sets or members the picture only counts.
    Portrayed {
        name: String,
        boxes: usize,
        left_out: usize,
    },
    /// `export` as RDF, with how many there were of each kind of thing that it cannot say.
    ExportedTriples {
        name: String,
        triples: usize,
        left_out: Vec<(String, usize)>,
    },
    /// `ask ... as`. `guarded` cells got an apostrophe, so that no spreadsheet runs them.
    Tabulated {
        name: String,
        answers: usize,
        guarded: usize,
    },
    /// `backup` names the copy of the old file, if the new one lacks any of it.
    Saved {
        name: String,
        facts: usize,
        rules: usize,
        backup: Option<String>,
    },
    Prepared(crate::relevance::Summary),
    /// `trace`, `limit`, and what a saved file says besides facts and rules.
    Setting,
    Reset,
    /// Nothing after it is run.
    Quit,
}
