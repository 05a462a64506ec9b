//! A second layout, for a graph around its first node: arrows run from left to right, so long lists
//! grow downwards.
//!
//! Each other node hangs from the first earlier node that it shares an edge with.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::{COLUMNS, Edge, Graph, NOTE, PADDING, Placed, wrapped, xml};

const BETWEEN_BOXES: f32 = 8.0;
/// The room that the curves get between two columns, besides that for the labels.
const CURVE: f32 = 70.0;

/// Cuts a label to one line.
fn caption(label: &str) -> String {
    let lines = wrapped(label, 2 * COLUMNS);
    format!(
        "{}{}",
        lines.first().map_or("", String::as_str),
        if lines.len() > 1 { "…" } else { "" }
    )
}

impl Graph {
    pub fn dot_sideways(&self) -> String {
        self.dot().replacen("{\n", "{\n  rankdir=LR;\n", 1)
    }

    /// Places the nodes, and returns them with the width and the height of the whole.
    pub(super) fn layout_sideways(&self) -> (Vec<Placed>, f32, f32) {
        let mut placed: Vec<_> = self.nodes.iter().map(Placed::of).collect();
        // Each node's parent, its column counted from the first node's, and the width of the label
        // between them.
        let mut links = vec![(0, 0_isize, 0.0); placed.len()];
        for at in 1..placed.len() {
            let edge =
                self.edges.iter().find(|edge| edge.from.max(edge.to) == at && edge.from != edge.to);
            let parent = edge.map_or(0, |edge| edge.from.min(edge.to));
            let outwards = if edge.is_some_and(|edge| edge.from == at) { -1 } else { 1 };
            let column =
                links[parent].1 + if parent == 0 { outwards } else { links[parent].1.signum() };
            let label = edge
                .and_then(|edge| edge.label.as_deref())
                .map_or(0, |label| caption(label).width());
            links[at] = (parent, column, label as f32 * NOTE.0);
        }
        // The height that the children of each node take, on its left and on its right.
        let mut below = vec![[0.0_f32; 2]; placed.len()];
        let band = |at: usize, below: &[[f32; 2]]| {
            (placed[at].height + BETWEEN_BOXES).max(below[at][0]).max(below[at][1])
        };
        for at in (1..placed.len()).rev() {
            below[links[at].0][usize::from(links[at].1 > 0)] += band(at, &below);
        }
        let bands: Vec<_> = (0..placed.len()).map(|at| band(at, &below)).collect();
        let height = bands.first().unwrap_or(&0.0) + 2.0 * PADDING;
        let mut next = vec![[0.0; 2]; placed.len()];
        for at in 0..placed.len() {
            let mut middle = height / 2.0;
            if at > 0 {
                let top = &mut next[links[at].0][usize::from(links[at].1 > 0)];
                middle = *top + bands[at] / 2.0;
                *top += bands[at];
            }
            placed[at].y = middle - placed[at].height / 2.0;
            next[at] = below[at].map(|children| middle - children / 2.0);
        }
        let (first, last) =
            links.iter().fold((0, 0), |ends, link| (link.1.min(ends.0), link.1.max(ends.1)));
        let mut left = PADDING;
        for column in first..=last {
            let nodes: Vec<_> = (0..placed.len()).filter(|&at| links[at].1 == column).collect();
            let width = nodes.iter().map(|&at| placed[at].width).fold(0.0, f32::max);
            let gap = CURVE + nodes.iter().map(|&at| links[at].2).fold(0.0, f32::max);
            left += if column > 0 { gap } else { 0.0 };
            // Boxes line up on the side that faces the first node.
            for at in nodes {
                let half = placed[at].width / 2.0;
                placed[at].x = if column < 0 { left + width - half } else { left + half };
            }
            left += width + if column < 0 { gap } else { 0.0 };
        }
        (placed, left + PADDING, height)
    }

    pub fn svg_sideways(&self) -> String {
        let (placed, width, height) = self.layout_sideways();
        let mut out = self.svg_start(width, height);
        for Edge { from, to, label } in &self.edges {
            let start = &placed[*from];
            let end = &placed[*to];
            let is_incoming = from > to;
            let x = start.x + start.width / 2.0;
            let y = start.y + start.height / 2.0;
            let end_x = end.x - end.width / 2.0 - 6.0;
            let end_y = end.y + end.height / 2.0;
            // The line runs level at the outer box, where the label stands on it.
            let (leaves, arrives) = match is_incoming {
                _ if end_x - x < CURVE / 2.0 => (x, end_x),
                true => (end_x - CURVE + 12.0, end_x),
                false => (x, x + CURVE - 12.0),
            };
            let pull = (arrives - leaves).abs().min(CURVE) / 2.0;
            let _ = writeln!(
                out,
                "<path d=\"M{x:.0} {y:.0}H{leaves:.0}C{:.0} {y:.0} {:.0} {end_y:.0} {arrives:.0} {end_y:.0}H{end_x:.0}\" \
                 fill=\"none\" stroke=\"#64748b\"/><path d=\"M{end_x:.0} {end_y:.0}v-4l6 4-6 4z\" fill=\"#64748b\"/>",
                leaves + pull,
                arrives - pull
            );
            if let Some(label) = label {
                let (x, y, anchor) = if is_incoming {
                    (x + 6.0, y - 4.0, "start")
                } else {
                    (end_x - 2.0, end_y - 4.0, "end")
                };
                let style = format!("font-size=\"11.5\" text-anchor=\"{anchor}\" fill=\"#475569\"");
                let _ = writeln!(
                    out,
                    "<text x=\"{x:.0}\" y=\"{y:.0}\" {style}>{}</text>",
                    xml(&caption(label))
                );
            }
        }
        self.svg_boxes(out, &placed)
    }
}
