//! A proof as a graph: what is known at the top, and arrows down to what follows.

use std::collections::VecDeque;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::graph::{Edge, Graph, Node, Tone};
use super::proof::Page;
use super::words::{counted, grouped};
use crate::explain::{Proof, Reason};

/// How large a picture in a file of its own may grow.
const BOXES: usize = 60;
/// The most premises of one step that get boxes, and the most lines in a box of known facts.
const PREMISES: usize = 9;

#[derive(Clone, Copy)]
pub enum Format {
    Svg,
    Dot,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_str()?.to_ascii_lowercase() {
            "svg" => Some(Self::Svg),
            "dot" | "gv" => Some(Self::Dot),
            _ => None,
        }
    }
}

/// With how many steps were folded away.
pub fn file(proof: &Proof, format: Format) -> (String, usize) {
    let (graph, folded) = graph(proof, BOXES);
    (if matches!(format, Format::Svg) { graph.svg().0 } else { graph.dot() }, folded)
}

/// A tree, nearest the conclusion first: a step that is used twice is argued once. No more steps are opened
/// once there are `boxes` boxes. With how many steps were folded away.
pub fn graph(proof: &Proof, boxes: usize) -> (Graph, usize) {
    let (page, root) = (Page::new(proof), proof.steps.len() - 1);
    let words = |step| page.claim(step).as_str().to_owned();
    let mut graph = Graph { title: format!("Proof: {}", words(root)), ..Graph::default() };
    let (mut drawn, mut pending) = (FxHashSet::default(), VecDeque::from([(root, None)]));
    while let Some((at, parent)) = pending.pop_front() {
        let (step, premises) = (&proof.steps[at], page.outline.premises(at));
        let mut node =
            Node { text: vec![words(at)], note: page.reason(at).as_str().replace('`', ""), tone: Tone::Plain };
        node.tone = match step.reason {
            _ if step.claim.is_none() && step.remark.is_none() => Tone::Alarming,
            _ if at == root => Tone::Strong,
            Reason::Supposed | Reason::Absent => Tone::Doubtful,
            Reason::Told { .. } | Reason::Replied | Reason::Earlier => Tone::Quiet,
            _ => Tone::Plain,
        };
        let is_new = drawn.insert(at);
        let opens = is_new && graph.nodes.len() + pending.len() < boxes;
        if !opens && !premises.is_empty() {
            node.tone = Tone::Quiet;
            node.note = if is_new {
                format!("{}; the steps to it are left out", node.note)
            } else {
                "as shown elsewhere".into()
            };
        }
        let here = add(&mut graph, node, parent);
        if !opens {
            continue;
        }
        let (known, argued): (Vec<_>, Vec<_>) =
            premises.iter().partition(|&&premise| matches!(proof.steps[premise].reason, Reason::Earlier));
        let label = matches!(step.reason, Reason::Refuted).then_some("so");
        pending.extend(argued.iter().take(PREMISES).map(|&premise| (premise, Some((here, label)))));
        if argued.len() > PREMISES {
            let text = vec![counted(argued.len() - PREMISES, "more premise")];
            add(&mut graph, Node { text, note: "left out".into(), tone: Tone::Quiet }, Some((here, None)));
        }
        if !known.is_empty() {
            drawn.extend(known.iter().take(PREMISES));
            let more =
                (known.len() > PREMISES).then(|| format!("and {} more", grouped((known.len() - PREMISES) as u64)));
            let text = known.iter().take(PREMISES).map(|&premise| words(premise)).chain(more).collect();
            add(&mut graph, Node { text, note: "known before".into(), tone: Tone::Quiet }, Some((here, None)));
        }
    }
    let folded = page.outline.list().iter().filter(|step| !drawn.contains(step)).count();
    (graph, folded)
}

fn add(graph: &mut Graph, node: Node, parent: Option<(usize, Option<&str>)>) -> usize {
    let from = graph.nodes.len();
    graph.nodes.push(node);
    graph.edges.extend(parent.map(|(to, label)| Edge { from, to, label: label.map(Into::into) }));
    from
}
