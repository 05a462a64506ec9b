//! The mechanism laid open: what `show`, `rules`, `partitions`, `queue`, `trace` and `stats` give.

pub use super::cut::Cut;
use super::decision::{Cited, Finding};
use super::socratic::Socratic;
use crate::engine::Limit;
use crate::explain::{Fact, Value};

/// A description of the knowledge base or of its work, meant for people.
#[derive(Clone, Debug)]
pub struct Report(pub(crate) Box<Topic>);

#[derive(Clone, Debug)]
pub enum Topic {
    Frame(FrameReport),
    Rules(Cut<RuleLine>),
    Partitions(Vec<PartitionLine>),
    Queue(QueueReport),
    /// Comes before the outcome, or the error, of the statement that it traces.
    Trace(Cut<TraceLine>),
    /// Each figure with its name, such as "facts".
    Stats(Vec<(&'static str, u64)>),
    Limits(Vec<(Limit, u64)>),
    /// `why` of a literal that is not known; `opposite` if its opposite is.
    NotKnown {
        fact: Fact,
        opposite: bool,
        /// Whole sentences: the defaults that were beaten or disagree, the `unless` steps that were blocked.
        notes: Vec<String>,
    },
    Axioms(Cut<Cited>),
    Clues(Cut<Cited>),
    Socratic(Socratic),
    Locality {
        set: String,
        verdict: crate::local::Verdict,
    },
    Relevance(crate::relevance::report::Relevance),
    /// `why`, of a question for `decide`.
    Grounds {
        question: String,
        finding: Finding,
    },
    Help(Option<String>),
}

#[derive(Clone, Debug)]
pub struct FrameReport {
    pub frame: Value,
    /// Declared `unknown`, and not yet found to be an ordinary name.
    pub unknown: bool,
    /// The other frames that are `same` as it.
    pub aliases: Vec<Value>,
    /// It is a closed set.
    pub closed: bool,
    /// The declaration, if a slot has this name: `slot holds(people, positions): one_to_one`.
    pub declaration: Option<String>,
    pub slots: Vec<FrameSlot>,
    /// The rules that can be keyed on it: those that name it or a set of its, then general ones.
    pub rules: Cut<RuleLine>,
}

#[derive(Clone, Debug)]
pub struct FrameSlot {
    pub slot: String,
    pub partitions: Vec<String>,
    pub facts: Cut<StoredFact>,
}

#[derive(Clone, Debug)]
pub struct StoredFact {
    pub fact: Fact,
    /// Else derived.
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
    /// What it is indexed under: `aunt(_)`, `not flies(in penguins)`, `r1(c)`. For a local rule, its set.
    pub key: String,
}

#[derive(Clone, Debug)]
pub struct PartitionLine {
    pub name: String,
    /// As declared: `parent(_)`, `_(in dogs)`. `main` also holds all that no other does.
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
    /// Set if only this new rule, by its label or text, has yet to see the fact.
    pub rule: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Waiting {
    /// `r2(c)`
    pub frame_slot: String,
    pub partitions: Vec<String>,
    /// The rest of the rule, with its bindings filled in: `r2(c, c) -> r3(c, c)`.
    pub rest: String,
}

/// A literal here is text, with `_` where it is not bound; a rule is its label, or else its text.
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
    /// What it rested on no longer holds.
    Withdrawn(Fact),
    /// An `unless` holds, an aggregate has a value, or a default is the most specific: whole, in words.
    Granted {
        words: String,
    },
    /// For a `some` or `the`.
    Created(Value),
}
