//! A query-tree as a picture.

use super::format::Format;
use super::graph::{Edge, Graph, Node, Tone};
use crate::relevance::report::{Line, LineKind, Relevance};
use crate::sorting::Sort;

/// The most boxes in a picture.
const BOXES: usize = 60;

/// Returns the note on a goal that has no rules beneath it in the tree.
pub fn remark(is_stored: bool, is_repeat: bool) -> &'static str {
    match (is_stored, is_repeat) {
        (_, true) => "as above",
        (true, _) => "stored",
        _ => "",
    }
}

/// Draws the lines nearest the root. Arrows go from the facts to the question, as in a proof.
pub fn draw(found: &Relevance, format: Format) -> String {
    let mut depths = Vec::new();
    found
        .lines
        .iter()
        .for_each(|line| depths.push(line.parent.map_or(0, |parent| depths[parent] + 1)));
    let mut shown: Vec<_> = (0..depths.len()).collect();
    shown.arrange_by_key(|&at| depths[at]);
    shown.truncate(BOXES);
    let mut graph =
        Graph { title: format!("The query-tree of {}", found.question), ..Graph::default() };
    for (from, &at) in shown.iter().enumerate() {
        let Line { parent, kind, text } = &found.lines[at];
        let is_cut = found
            .lines
            .iter()
            .enumerate()
            .any(|(its, line)| line.parent == Some(at) && !shown.contains(&its));
        let (text, note, tone) = match kind {
            LineKind::Rule { label: Some(label) } => {
                (label.to_string(), vec![text.as_str()], Tone::Doubtful)
            }
            LineKind::Rule { label: None } => (text.clone(), Vec::new(), Tone::Doubtful),
            LineKind::Goal { condition, is_stored, is_repeat } => {
                let tone = if *is_stored || *is_repeat { Tone::Quiet } else { Tone::Plain };
                let remark =
                    if *is_repeat { "as shown elsewhere" } else { remark(*is_stored, false) };
                (
                    text.clone(),
                    vec![condition.as_str(), remark],
                    if at == 0 { Tone::Strong } else { tone },
                )
            }
        };
        let note: Vec<_> = note
            .into_iter()
            .chain(is_cut.then_some("more is left out"))
            .filter(|it| !it.is_empty())
            .collect();
        graph.nodes.push(Node { text: vec![text], note: note.join("; "), tone });
        graph.edges.extend(shown.iter().position(|it| Some(*it) == *parent).map(|to| Edge {
            from,
            to,
            label: None,
        }));
    }
    if graph.nodes.is_empty() {
        graph.nodes.push(Node {
            text: vec![found.question.clone()],
            note: "can have no answer".into(),
            tone: Tone::Alarming,
        });
    }
    if matches!(format, Format::Svg) { graph.svg().0 } else { graph.dot() }
}
