//! The JSON form of the result of `relevant`.

use serde::Serialize;

use crate::relevance::report::{LineKind, Relevance};

#[derive(Serialize)]
pub(super) struct Found<'a> {
    question: &'a str,
    tree: Vec<Node<'a>>,
    cut: bool,
    irrelevant: Vec<Rule<'a>>,
    stored: Vec<Slot<'a>>,
    widened: bool,
}

#[derive(Serialize)]
#[serde(tag = "node", rename_all = "snake_case")]
enum Node<'a> {
    Goal { parent: Option<usize>, literal: &'a str, condition: &'a str, stored: bool, repeat: bool },
    Rule { parent: Option<usize>, label: Option<&'a str>, rule: &'a str },
}

#[derive(Serialize)]
struct Rule<'a> {
    label: Option<&'a str>,
    rule: &'a str,
    reason: &'a str,
}

#[derive(Serialize)]
struct Slot<'a> {
    literal: &'a str,
    condition: Option<&'a str>,
    relevant: usize,
    facts: usize,
}

impl<'a> Found<'a> {
    pub fn new(found: &'a Relevance) -> Self {
        let tree = found.lines.iter().map(|line| match &line.kind {
            LineKind::Goal { condition, is_stored, is_repeat } => Node::Goal {
                parent: line.parent,
                literal: &line.text,
                condition,
                stored: *is_stored,
                repeat: *is_repeat,
            },
            LineKind::Rule { label } => {
                Node::Rule { parent: line.parent, label: label.as_deref(), rule: &line.text }
            }
        });
        let irrelevant = found.dropped.iter().map(|it| Rule {
            label: it.label.as_deref(),
            rule: &it.text,
            reason: &it.reason,
        });
        let stored = found.stored.iter().map(|it| Slot {
            literal: &it.literal,
            condition: it.condition.as_deref(),
            relevant: it.relevant,
            facts: it.facts,
        });
        Self {
            question: &found.question,
            tree: tree.collect(),
            cut: found.is_cut,
            irrelevant: irrelevant.collect(),
            stored: stored.collect(),
            widened: found.is_widened,
        }
    }
}
