//! A proof as a graph: what is known at the top, and arrows down to what follows.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::format::Format;
use super::graph::{Edge, Graph, Node, Tone};
use crate::explain::{Proof, Reason};
use crate::formats::prose::proof::Page;
use crate::formats::prose::words::{counted, grouped};

/// How large a picture in a file of its own may grow.
const BOXES: usize = 60;
/// The most premises of one step that get boxes, and the most lines in a box of known facts.
const PREMISES: usize = 9;

/// Returns the text of the picture, and the number of steps that it leaves out.
pub fn draw(proof: &Proof, format: Format) -> (String, usize) {
    let (graph, folded) = graph(proof, BOXES);
    (if matches!(format, Format::Svg) { graph.svg().0 } else { graph.dot() }, folded)
}

/// Lays a proof out as a tree, in which a step that is used twice is argued once.
///
/// Steps are opened from the conclusion outwards until there are `boxes` boxes. The second result
/// is the number of steps that were left out.
pub fn graph(proof: &Proof, boxes: usize) -> (Graph, usize) {
    let page = Page::new(proof);
    let root = page.outline.root();
    let words = |step| page.claim(step).as_str().to_owned();
    let mut graph = Graph { title: format!("Proof: {}", words(root)), ..Graph::default() };
    let mut drawn = FxHashSet::default();
    let mut pending = VecDeque::from([(root, None)]);
    while let Some((at, parent)) = pending.pop_front() {
        let step = &proof.steps[at];
        let premises = page.outline.premises(at);
        let mut node = Node {
            text: vec![words(at)],
            note: page.reason(at).as_str().replace('`', ""),
            tone: Tone::Plain,
        };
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
        let (known, argued): (Vec<_>, Vec<_>) = premises
            .iter()
            .partition(|&&premise| matches!(proof.steps[premise].reason, Reason::Earlier));
        let label = matches!(step.reason, Reason::Refuted).then_some("so");
        pending.extend(argued.iter().take(PREMISES).map(|&premise| (premise, Some((here, label)))));
        if argued.len() > PREMISES {
            let text = vec![counted(argued.len() - PREMISES, "more premise")];
            add(
                &mut graph,
                Node { text, note: "left out".into(), tone: Tone::Quiet },
                Some((here, None)),
            );
        }
        if !known.is_empty() {
            drawn.extend(known.iter().take(PREMISES));
            let more = (known.len() > PREMISES)
                .then(|| format!("and {} more", grouped((known.len() - PREMISES) as u64)));
            let text =
                known.iter().take(PREMISES).map(|&premise| words(premise)).chain(more).collect();
            add(
                &mut graph,
                Node { text, note: "known before".into(), tone: Tone::Quiet },
                Some((here, None)),
            );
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
