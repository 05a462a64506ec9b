//! The JSON format, with one object on each line.
//!
//! These types define a format that other programs read. Fields may be added, but none may be
//! renamed or removed.

mod causes;
mod decision;
pub mod homework;
pub mod lint;
mod locality;
pub mod marks;
mod possibility;
pub mod reading;
mod relevance;
mod socratic;
mod solution;
mod validity;

use std::collections::BTreeMap;
use std::fmt::Write;

use serde::{Serialize, Serializer};

use self::decision::{Decided, Statements};
use super::markup::is_terminal_control;
use super::plain;
use crate::explain::{Fact, Proof, ProofStep, Reason, Value};
use crate::host::{Choice, Choices, Question};
use crate::relevance::Summary;
use crate::session::report::{Report, Topic};
use crate::session::{Answers, Asked, Change, Error, Imported, Notice, Outcome};
use crate::syntax::Number;
use crate::syntax::ast::Sign;

#[derive(Serialize)]
struct Line<'a> {
    #[serde(flatten)]
    event: Event<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    statement: Option<&'a str>,
}

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Event<'a> {
    Done(Done<'a>),
    Truth {
        value: &'static str,
    },
    Answers {
        variables: &'a [String],
        answers: Rows<'a>,
    },
    Decided(Decided<'a>),
    Could(possibility::Found<'a>),
    Valid(validity::Found<'a>),
    Grounds {
        question: &'a str,
        decided: Decided<'a>,
    },
    Contradiction {
        proof: Steps<'a>,
    },
    Refuted {
        learned: Literal<'a>,
        proof: Steps<'a>,
    },
    NotRefuted,
    Proof {
        proof: Steps<'a>,
        notes: &'a [String],
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        unanswered: &'a [String],
    },
    NotKnown {
        fact: Literal<'a>,
        opposite_known: bool,
        notes: &'a [String],
    },
    Asked(Inquiry<'a>),
    Asking {
        #[serde(flatten)]
        question: Inquiry<'a>,
        #[serde(skip_serializing_if = "Option::is_none")]
        complaint: Option<&'a str>,
    },
    Ready,
    Said {
        text: &'a str,
    },
    Report {
        topic: &'static str,
        text: String,
        figures: BTreeMap<&'static str, u64>,
        #[serde(skip_serializing_if = "Option::is_none")]
        clues: Option<Statements<'a>>,
    },
    Relevance(relevance::Found<'a>),
    Locality(locality::Judged<'a>),
    Warning(Problem<'a>),
    Error(Problem<'a>),
    #[serde(untagged)]
    Socratic(socratic::Event<'a>),
}

#[derive(Serialize)]
#[serde(tag = "change", rename_all = "snake_case")]
enum Done<'a> {
    Told {
        new: usize,
        concluded: usize,
    },
    Stated {
        repeated: bool,
        concluded: usize,
    },
    Assumed {
        fact: Literal<'a>,
        proof: Option<Steps<'a>>,
    },
    Loaded {
        name: &'a str,
        facts: usize,
        rules: usize,
    },
    Imported {
        name: &'a str,
        read: usize,
        unit: &'a str,
        facts: usize,
        new: usize,
        concluded: usize,
        notes: &'a [String],
    },
    Replaced {
        new: usize,
        replaced: Vec<Literal<'a>>,
        more: usize,
    },
    Retracted {
        facts: usize,
        rules: usize,
        withdrawn: usize,
        stays: bool,
    },
    RetractedAxioms {
        axioms: usize,
    },
    RetractedConstraints {
        constraints: usize,
    },
    RetractedClues {
        clues: usize,
        withdrawn: usize,
    },
    Undone {
        undone: &'a str,
    },
    Reloaded {
        files: usize,
        facts: usize,
        rules: usize,
    },
    Drawn {
        name: &'a str,
        folded: usize,
    },
    FrameDrawn {
        name: &'a str,
        boxes: usize,
        left_out: usize,
    },
    Exported {
        name: &'a str,
        tables: usize,
        rows: usize,
        views: usize,
    },
    ExportedTriples {
        name: &'a str,
        triples: usize,
        left_out: BTreeMap<&'a str, usize>,
    },
    AnswersWritten {
        name: &'a str,
        answers: usize,
        guarded: usize,
    },
    Saved {
        name: &'a str,
        facts: usize,
        rules: usize,
        #[serde(skip_serializing_if = "Option::is_none")]
        backup: Option<&'a str>,
    },
    Prepared {
        goals: usize,
        indexes: usize,
        dropped: usize,
        unpruned: usize,
    },
    Considered {
        learned: Vec<Literal<'a>>,
        more: usize,
        proof: Option<Steps<'a>>,
    },
    Setting,
    Reset,
    Quit,
}

#[derive(Serialize)]
struct Inquiry<'a> {
    literal: &'a str,
    phrase: Option<&'a str>,
    reasons: Vec<Wanted<'a>>,
    reply: Vec<Literal<'a>>,
    /// Whether the reply was `unknown`. The reply that there is no value has no facts either.
    unknown: bool,
    choices: Vec<Option<Offered<'a>>>,
    many: bool,
}

#[derive(Serialize)]
struct Wanted<'a> {
    goal: Option<&'a str>,
    label: Option<&'a str>,
    rule: &'a str,
}

#[derive(Serialize)]
struct Offered<'a> {
    members: Vec<Frame<'a>>,
    more: usize,
}

#[derive(Serialize)]
struct Problem<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<String>,
    message: &'a str,
    file: Option<&'a str>,
    line: Option<usize>,
    column: Option<usize>,
    notes: &'a [String],
    help: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    unanswered: Option<&'a [String]>,
    proof: Option<Steps<'a>>,
}

#[derive(Serialize)]
struct Literal<'a> {
    slot: &'a str,
    args: Vec<Frame<'a>>,
    negated: bool,
    text: String,
    phrase: Option<&'a str>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Frame<'a> {
    Name(&'a str),
    Integer(i64),
    Decimal(f64),
    Term {
        term: &'a str,
    },
    /// It is written as `null`.
    Missing,
}

#[derive(Serialize)]
struct Step<'a> {
    fact: Option<Literal<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    remark: Option<&'a str>,
    #[serde(flatten)]
    justification: Justification<'a>,
    premises: &'a [usize],
}

#[derive(Serialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
enum Justification<'a> {
    Told { label: Option<&'a str> },
    Replied,
    Absent,
    Aggregate,
    Described,
    Default { label: Option<&'a str>, rule: &'a str },
    Supposed,
    Rule { label: Option<&'a str>, rule: &'a str },
    Clue { label: Option<&'a str>, clue: &'a str },
    Considered { clues: Vec<Source<'a>>, rules: Vec<Source<'a>> },
    Declaration { words: &'a str },
    Refuted,
    Earlier,
}

#[derive(Serialize)]
struct Source<'a> {
    label: Option<&'a str>,
    text: &'a str,
}

// These three may have millions of entries, so they are serialised by iterating over the original,
// without a copy.
struct Steps<'a>(&'a Proof);
struct Rows<'a>(&'a Answers);
struct Row<'a>(&'a [String], &'a [Value]);

impl Serialize for Steps<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.steps.iter().map(step))
    }
}

impl Serialize for Rows<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.rows().map(|row| Row(self.0.variables(), row)))
    }
}

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().zip(self.1.iter().map(frame)))
    }
}

/// Writes an outcome. `statement` is the text that produced it.
pub fn outcome(out: &mut String, outcome: &Outcome, statement: &str) {
    write(out, &Line { event: event(outcome), statement: Some(statement) });
}

/// Returns the object of an outcome, without its statement or a line ending.
pub fn bare_outcome(outcome: &Outcome) -> String {
    let mut out = String::new();
    write(&mut out, &Line { event: event(outcome), statement: None });
    out.pop();
    out
}

fn event(outcome: &Outcome) -> Event<'_> {
    match outcome {
        Outcome::Done(done) => Event::Done(change(&done.0)),
        Outcome::Truth(truth) => Event::Truth { value: plain::truth(*truth) },
        Outcome::Answers(answers) => {
            Event::Answers { variables: answers.variables(), answers: Rows(answers) }
        }
        Outcome::Decided(decision) => Event::Decided(Decided::new(&decision.0)),
        Outcome::Contradiction(proof) => Event::Contradiction { proof: Steps(proof) },
        Outcome::Refuted(found) => {
            Event::Refuted { learned: literal(&found.learned), proof: Steps(&found.proof) }
        }
        Outcome::NotRefuted => Event::NotRefuted,
        Outcome::Proof(proof) => {
            Event::Proof { proof: Steps(proof), notes: &proof.notes, unanswered: &proof.unanswered }
        }
        Outcome::Asked(found) => asked(found),
        Outcome::Said(text) => Event::Said { text },
        Outcome::Report(found) => report(found),
    }
}

pub fn error(out: &mut String, error: &Error) {
    let event = Event::Error(problem(Some(error.code().to_string()), &error.notice));
    write(out, &Line { event, statement: None });
}

pub fn warning(out: &mut String, warning: &Notice) {
    write(out, &Line { event: Event::Warning(problem(None, warning)), statement: None });
}

/// Puts a question to the client of a dialogue.
pub fn asking(out: &mut String, question: &Question, complaint: Option<&str>, statement: &str) {
    let event = Event::Asking { question: inquiry(question), complaint };
    write(out, &Line { event, statement: Some(statement) });
}

/// Tells the client of a dialogue that a statement has ended.
pub fn ready(out: &mut String) {
    write(out, &Line { event: Event::Ready, statement: None });
}

fn write(out: &mut String, line: &impl Serialize) {
    let text = serde_json::to_string(line).expect("every key is a string");
    // JSON does not escape DEL, the C1 controls or the bidi overrides. They can occur only inside a
    // string, so it is safe to escape them here.
    for c in text.chars() {
        if is_terminal_control(c) {
            let _ = write!(out, "\\u{:04x}", u32::from(c));
        } else {
            out.push(c);
        }
    }
    out.push('\n');
}

fn change(change: &Change) -> Done<'_> {
    match *change {
        Change::Told { new, concluded } => Done::Told { new, concluded },
        Change::Stated { repeated, concluded } => Done::Stated { repeated, concluded },
        Change::Assumed { ref fact, ref clash } => {
            Done::Assumed { fact: literal(fact), proof: clash.as_ref().map(Steps) }
        }
        Change::Loaded { ref name, facts, rules, .. } => Done::Loaded { name, facts, rules },
        Change::Imported(ref imported) => {
            let Imported { ref name, read, unit, facts, new, concluded, ref notes } = **imported;
            Done::Imported { name, read, unit, facts, new, concluded, notes }
        }
        Change::Replaced { new, ref replaced } => Done::Replaced {
            new,
            replaced: replaced.shown.iter().map(literal).collect(),
            more: replaced.more,
        },
        Change::Retracted { facts, rules, withdrawn, stays } => {
            Done::Retracted { facts, rules, withdrawn, stays }
        }
        Change::RetractedAxioms { count } => Done::RetractedAxioms { axioms: count },
        Change::RetractedConstraints { count } => Done::RetractedConstraints { constraints: count },
        Change::RetractedClues { count, withdrawn } => {
            Done::RetractedClues { clues: count, withdrawn }
        }
        Change::Undone { ref statement } => Done::Undone { undone: statement },
        Change::Reloaded { files, facts, rules } => Done::Reloaded { files, facts, rules },
        Change::FrameDrawn { ref name, boxes, left_out } => {
            Done::FrameDrawn { name, boxes, left_out }
        }
        Change::Drawn { ref name, folded } => Done::Drawn { name, folded },
        Change::Exported { ref name, tables, rows, views } => {
            Done::Exported { name, tables, rows, views }
        }
        Change::ExportedTriples { ref name, triples, ref left_out } => {
            let left_out = left_out.iter().map(|(kind, count)| (kind.as_str(), *count)).collect();
            Done::ExportedTriples { name, triples, left_out }
        }
        Change::AnswersWritten { ref name, answers, guarded } => {
            Done::AnswersWritten { name, answers, guarded }
        }
        Change::Saved { ref name, facts, rules, ref backup } => {
            Done::Saved { name, facts, rules, backup: backup.as_deref() }
        }
        Change::Prepared(Summary { goals, indexes, dropped, unpruned }) => {
            Done::Prepared { goals, indexes, dropped, unpruned }
        }
        Change::Considered { ref learned, ref clash } => Done::Considered {
            learned: learned.shown.iter().map(literal).collect(),
            more: learned.more,
            proof: clash.as_ref().map(Steps),
        },
        Change::Setting => Done::Setting,
        Change::Reset => Done::Reset,
        Change::Quit => Done::Quit,
    }
}

fn asked(Asked { question, reply, .. }: &Asked) -> Event<'_> {
    Event::Asked(Inquiry {
        reply: reply.iter().filter(|fact| !fact.is_open()).map(literal).collect(),
        unknown: reply.is_empty(),
        ..inquiry(question)
    })
}

/// Describes a question that has no reply yet.
fn inquiry(question: &Question) -> Inquiry<'_> {
    let reasons = question.reasons.iter().map(|wanting| Wanted {
        goal: wanting.goal.as_deref(),
        label: wanting.label.as_deref(),
        rule: &wanting.text,
    });
    Inquiry {
        literal: &question.literal,
        phrase: question.phrase.as_deref(),
        reasons: reasons.collect(),
        reply: Vec::new(),
        unknown: false,
        choices: question.choices.iter().map(|it| it.as_ref().map(offered)).collect(),
        many: question.takes_many,
    }
}

fn offered(choices: &Choices) -> Offered<'_> {
    let members = choices.listed.iter().map(|choice| match *choice {
        Choice::Name(ref name) => Frame::Name(name),
        Choice::Term(ref term) => Frame::Term { term },
        Choice::Number(Number::Integer(number)) => Frame::Integer(number),
        Choice::Number(Number::Decimal(number)) => Frame::Decimal(number),
    });
    Offered { members: members.collect(), more: choices.more }
}

fn report(report: &Report) -> Event<'_> {
    let none = BTreeMap::new();
    let (topic, figures) = match &*report.0 {
        Topic::NotKnown { fact, opposite, notes } => {
            return Event::NotKnown { fact: literal(fact), opposite_known: *opposite, notes };
        }
        Topic::Grounds { question, finding } => {
            return Event::Grounds { question, decided: Decided::new(finding) };
        }
        Topic::Socratic(found) => return Event::Socratic(socratic::event(found)),
        Topic::Could(found) => return Event::Could(possibility::Found::new(found)),
        Topic::Validity(found) => return Event::Valid(validity::Found::new(found)),
        Topic::Relevance(found) => return Event::Relevance(relevance::Found::new(found)),
        Topic::Locality { verdict, .. } => return Event::Locality(locality::Judged::new(verdict)),
        Topic::Clues { numbered, stated } => {
            let text = super::clues::unnumbered(stated);
            let clues = Some(Statements::new(numbered));
            return Event::Report { topic: "clues", text, figures: none, clues };
        }
        Topic::Axioms(_) => ("axioms", none),
        Topic::Frame(_) => ("show", none),
        Topic::Overview(found) => (super::browse::topic(found), none),
        Topic::Rules(_) => ("rules", none),
        Topic::Partitions(_) => ("partitions", none),
        Topic::Queue(_) => ("queue", none),
        Topic::Trace(_) => ("trace", none),
        Topic::Help(_) => ("help", none),
        Topic::Stats(figures) => ("stats", figures.iter().copied().collect()),
        Topic::Limits(limits) => {
            ("limits", limits.iter().map(|&(limit, value)| (limit.name(), value)).collect())
        }
    };
    Event::Report { topic, text: report.to_string(), figures, clues: None }
}

fn problem(code: Option<String>, notice: &Notice) -> Problem<'_> {
    let place = notice.place.as_ref();
    Problem {
        code,
        message: &notice.message,
        file: place.and_then(|place| place.file.as_deref()),
        line: place.map(|place| place.line),
        column: place.map(|place| place.column),
        notes: &notice.notes,
        help: &notice.help,
        unanswered: notice.unanswered.as_deref(),
        proof: notice.proof.as_ref().map(Steps),
    }
}

fn step(step: &ProofStep) -> Step<'_> {
    let justification = match &step.reason {
        Reason::Told { label } => Justification::Told { label: label.as_deref() },
        Reason::Replied => Justification::Replied,
        Reason::Absent => Justification::Absent,
        Reason::Aggregate => Justification::Aggregate,
        Reason::Described => Justification::Described,
        Reason::Default { label, text } => {
            Justification::Default { label: label.as_deref(), rule: text }
        }
        Reason::Supposed => Justification::Supposed,
        Reason::Rule { label, text } => Justification::Rule { label: label.as_deref(), rule: text },
        Reason::Clue { label, text } => Justification::Clue { label: label.as_deref(), clue: text },
        Reason::Considered { sources } => {
            let listed = |are_rules: bool| {
                let of_kind = sources.iter().filter(|it| it.is_rule == are_rules);
                of_kind.map(|it| Source { label: it.label.as_deref(), text: &it.text }).collect()
            };
            Justification::Considered { clues: listed(false), rules: listed(true) }
        }
        Reason::BuiltIn { words, .. } => Justification::Declaration { words },
        Reason::Refuted => Justification::Refuted,
        Reason::Earlier => Justification::Earlier,
    };
    Step {
        fact: step.claim.as_ref().map(literal),
        remark: step.remark.as_deref(),
        justification,
        premises: &step.premises,
    }
}

fn literal(fact: &Fact) -> Literal<'_> {
    Literal {
        slot: &fact.slot,
        args: fact.args.iter().map(frame).collect(),
        negated: fact.sign == Sign::Negative,
        text: fact.to_string(),
        phrase: fact.phrase.as_deref(),
    }
}

fn frame(value: &Value) -> Frame<'_> {
    match value {
        Value::Name(name) => Frame::Name(name),
        Value::Term(term) => Frame::Term { term },
        Value::Missing => Frame::Missing,
        Value::Integer(number) => Frame::Integer(*number),
        Value::Decimal(number) => Frame::Decimal(*number),
    }
}
