//! The JSON form of the tree of causes that `whynot` gives.

use serde::Serialize;

use super::Steps;
use crate::socratic::{Cause, CauseKind};

#[derive(Serialize)]
pub struct Node<'a> {
    kind: &'static str,
    subject: &'a str,
    words: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proof: Option<Steps<'a>>,
    causes: Vec<Node<'a>>,
    more: usize,
}

pub fn node(cause: &Cause) -> Node<'_> {
    Node {
        kind: name(cause.kind),
        subject: &cause.subject,
        words: &cause.words,
        label: cause.rule.as_ref().and_then(|rule| rule.label.as_deref()),
        proof: cause.proof.as_deref().map(Steps),
        causes: cause.causes.iter().map(node).collect(),
        more: cause.more,
    }
}

fn name(kind: CauseKind) -> &'static str {
    match kind {
        CauseKind::Goal => "goal",
        CauseKind::Rule => "rule",
        CauseKind::Untold => "untold",
        CauseKind::Unanswered => "unanswered",
        CauseKind::Unasked => "unasked",
        CauseKind::Opposite => "opposite",
        CauseKind::Beaten => "beaten",
        CauseKind::Blocked => "blocked",
        CauseKind::Comparison => "comparison",
        CauseKind::Aggregate => "aggregate",
        CauseKind::Or => "or",
        CauseKind::Branch => "branch",
        CauseKind::Candidates => "candidates",
        CauseKind::Candidate => "candidate",
        CauseKind::Untried => "untried",
        CauseKind::Error => "error",
        CauseKind::Cycle => "cycle",
        CauseKind::Idle => "idle",
        CauseKind::Instead => "instead",
        CauseKind::Fact => "fact",
        CauseKind::Holds => "holds",
        CauseKind::Repeated => "repeated",
        CauseKind::Cut => "cut",
    }
}
