//! The reports of `show`, `rules`, `partitions`, `queue`, `trace`, `stats` and the like.

pub use super::browse::{Below, Found, FoundName, Overview, SetLine, SetTree, SlotLine};
pub use super::cut::Cut;
use super::decision::{Cited, Finding};
use super::possibility::Could;
use super::socratic::Socratic;
use crate::engine::Limit;
use crate::explain::{Fact, Value};

/// A description of the knowledge base or of its work, meant for people.
#[derive(Clone, Debug)]
pub struct Report(pub(crate) Box<Topic>);

#[derive(Clone, Debug)]
pub enum Topic {
    Frame(FrameReport),
    Overview(Overview),
    Rules(Cut<RuleLine>),
    Partitions(Vec<PartitionLine>),
    Queue(QueueReport),
    /// A trace comes before the outcome, or the error, of the statement that it traces.
    Trace(Cut<TraceLine>),
    /// Each figure with its name, such as "facts".
    Stats(Vec<(&'static str, u64)>),
    Limits(Vec<(Limit, u64)>),
    /// `why` was asked of a literal that is not known. `opposite` says whether its opposite is.
    NotKnown {
        fact: Fact,
        opposite: bool,
        /// Sentences on the defaults that were beaten or disagree, and on the `unless` steps that
        /// were blocked.
        notes: Vec<String>,
    },
    Axioms(Cut<Cited>),
    Clues {
        /// The `clue` statements, the labelled facts and the rules, as `consider` numbers them.
        numbered: Cut<Cited>,
        /// The `clue` statements alone.
        stated: Cut<Cited>,
    },
    Could(Could),
    Validity(crate::textbook::Validity),
    Socratic(Socratic),
    Locality {
        set: String,
        verdict: crate::local::Verdict,
    },
    Relevance(crate::relevance::report::Relevance),
    /// `why` gave the reasons for an answer of `decide`.
    Grounds {
        question: String,
        finding: Finding,
    },
    Help(Option<String>),
}

#[derive(Clone, Debug)]
pub struct FrameReport {
    pub frame: Value,
    /// The frame was declared `unknown`, and has not been found to be an ordinary name.
    pub unknown: bool,
    /// The other frames that are `same` as it.
    pub aliases: Vec<Value>,
    /// The frame is a closed set.
    pub closed: bool,
    /// The declaration, if a slot has this name: `slot holds(people, positions): one_to_one`.
    pub declaration: Option<String>,
    pub slots: Vec<FrameSlot>,
    /// The direct subsets, if the frame is a set.
    pub subsets: Cut<SetLine>,
    /// The members, including those of its subsets.
    pub members: Cut<Value>,
    /// The facts of other frames that have this one as a value, slot by slot.
    pub references: Cut<References>,
    /// The rules that can be keyed on the frame. Those that name it or one of its sets come first.
    pub rules: Cut<RuleLine>,
}

#[derive(Clone, Debug)]
pub struct FrameSlot {
    pub slot: String,
    pub partitions: Vec<String>,
    pub facts: Cut<StoredFact>,
}

/// The facts of one slot that point at a frame.
#[derive(Clone, Debug)]
pub struct References {
    pub facts: Cut<StoredFact>,
    /// A literal that matches such facts, as `parent(?x, Mary)` does, if some were left out.
    pub pattern: Option<String>,
}

#[derive(Clone, Debug)]
pub struct StoredFact {
    pub fact: Fact,
    /// The fact was told, and not derived.
    pub told: bool,
    pub queued: bool,
}

#[derive(Clone, Debug)]
pub enum RuleKind {
    IfAdded,
    IfNeeded,
    Local,
}

#[derive(Clone, Debug)]
pub struct RuleLine {
    pub kind: RuleKind,
    pub label: Option<String>,
    /// The rule as a statement, without its label or full stop.
    pub text: String,
    /// What the rule is indexed under, such as `aunt(_)` or `not flies(in penguins)`. For a local
    /// rule this is its set.
    pub key: String,
}

#[derive(Clone, Debug)]
pub struct PartitionLine {
    pub name: String,
    /// The regions as they were declared, such as `parent(_)`. `main` also holds all that no other
    /// partition does.
    pub regions: Vec<String>,
    pub queued: usize,
}

#[derive(Clone, Debug)]
pub struct QueueReport {
    /// Each partition whose queue is not empty.
    pub queues: Vec<(String, Cut<Queued>)>,
    pub waiting: Cut<Waiting>,
}

#[derive(Clone, Debug)]
pub struct Queued {
    pub fact: Fact,
    /// The label or text of a new rule, if only that rule has yet to see the fact.
    pub rule: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Waiting {
    /// The frame-slot that the rule waits on, such as `r2(c)`.
    pub frame_slot: String,
    pub partitions: Vec<String>,
    /// The rest of the rule, with its bindings filled in: `r2(c, c) -> r3(c, c)`.
    pub rest: String,
}

/// One event of a trace. A literal has `_` where it is not bound, and a rule is named by its label
/// or else by its text.
#[derive(Clone, Debug)]
pub enum TraceLine {
    /// An operation starts with these partitions in scope.
    Operation {
        scope: Vec<String>,
    },
    Told(Fact),
    /// A literal is asked, and `rules` if-needed rules are tried.
    Goal {
        literal: String,
        rules: usize,
    },
    /// A goal is not run again, since nothing that it read has changed.
    Finished {
        literal: String,
    },
    /// A literal has if-needed rules, but lies in these partitions, so it is only looked up.
    OutOfScope {
        literal: String,
        partitions: Vec<String>,
    },
    Fired {
        rule: String,
        fact: Fact,
    },
    /// A declaration concluded the fact.
    Declared {
        words: String,
        fact: Fact,
    },
    /// The fact is outside the scope, and stays in the queues of these partitions.
    Queued {
        fact: Fact,
        partitions: Vec<String>,
    },
    /// A fact left from an earlier operation leaves the queue.
    Dequeued(Fact),
    /// The rest of an if-added rule is left waiting on a literal.
    Waits {
        rule: String,
        literal: String,
    },
    Contradiction,
    /// The fact is withdrawn, because what it rested on no longer holds.
    Withdrawn(Fact),
    /// A proviso is granted: an `unless` holds, an aggregate has a value, or a default is the most
    /// specific.
    Granted {
        words: String,
    },
    /// A frame is created for a `some` or a `the`.
    Created(Value),
}
