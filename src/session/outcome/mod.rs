//! The values that statements return.

pub mod answers;
pub mod browse;
pub mod cut;
pub mod decision;
pub mod goal;
mod grid;
pub mod possibility;
pub mod report;
pub mod socratic;
pub mod solution;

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
    /// The text of `learned` for the plain output, with its arguments as they were written.
    pub(crate) written: String,
    /// The argument, which ends in the contradiction.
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
    /// The facts that the reply gave. There are none for `unknown`.
    pub(crate) reply: Vec<Fact>,
    /// The user typed the reply, and so has seen the question.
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
    /// The word for what was read, which is `row` or `triple`.
    pub unit: &'static str,
    /// How many facts the file gave. Of those, `new` were not stored before, and rules and
    /// declarations added `concluded` more.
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
    /// Facts were told. `new` of them were not stored before, and rules and declarations added
    /// `concluded` more.
    Told {
        new: usize,
        concluded: usize,
    },
    /// A rule or a declaration was stated. It is `repeated` if it added nothing.
    Stated {
        repeated: bool,
        concluded: usize,
    },
    /// An assumption was opened. There is a `clash` if its world is contradictory already.
    Assumed {
        fact: Box<Fact>,
        clash: Option<Proof>,
    },
    /// A `consider` taught these cells. There is a `clash` if it made an assumption contradictory.
    Considered {
        learned: cut::Cut<Fact>,
        clash: Option<Proof>,
    },
    /// A `load` or a `use` added this many facts and rules.
    Loaded {
        name: String,
        facts: usize,
        rules: usize,
        /// The numbered clues, if the text set a puzzle.
        clues: Option<Box<cut::Cut<decision::Cited>>>,
    },
    Imported(Box<Imported>),
    /// A `now` told facts, of which `new` were not stored before, in place of these.
    Replaced {
        new: usize,
        replaced: cut::Cut<Fact>,
    },
    /// Some facts or some rules were retracted, and `withdrawn` other facts went with them. `stays`
    /// says whether any of the retracted facts still follows from the rest.
    Retracted {
        facts: usize,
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
    /// This statement was taken back. Its text is cut short if it is long.
    Undone {
        statement: String,
    },
    /// A `reload` ran `files` loads and imports again, and the base now holds this much.
    Reloaded {
        files: usize,
        facts: usize,
        rules: usize,
    },
    /// An `export` wrote an SQL file that holds this much.
    Exported {
        name: String,
        tables: usize,
        rows: usize,
        views: usize,
    },
    /// A `why ... as` drew a proof, and left `folded` of its steps out.
    Drawn {
        name: String,
        folded: usize,
    },
    /// A `show ... as` drew a frame, and only counted `left_out` facts, sets or members.
    FrameDrawn {
        name: String,
        boxes: usize,
        left_out: usize,
    },
    /// An `export` wrote RDF. `left_out` counts each kind of thing that RDF cannot say.
    ExportedTriples {
        name: String,
        triples: usize,
        left_out: Vec<(String, usize)>,
    },
    /// An `ask ... as` wrote a table. `guarded` cells got an apostrophe, so that no spreadsheet
    /// runs them.
    AnswersWritten {
        name: String,
        answers: usize,
        guarded: usize,
    },
    /// The base was saved. `backup` names the copy of the old file, if the new one lacks any of it.
    Saved {
        name: String,
        facts: usize,
        rules: usize,
        backup: Option<String>,
    },
    Prepared(crate::relevance::Summary),
    /// The statement has nothing to report, as with `trace`, `limit`, `format` and `quietly`.
    Setting,
    Reset,
    /// The user has quit, so no later statement is run.
    Quit,
}
