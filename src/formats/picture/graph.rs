//! A labelled graph, as DOT or as SVG. It knows nothing of what the graph means.
//!
//! The SVG is laid out as a tidy tree: each node stands above the target of its first edge to an
//! earlier node. Any other edge is a curve across that tree.

mod sideways;

use std::fmt::Write;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::formats::prose::markup::escape;

/// Text is wrapped at these many columns, and cut after this many lines.
const COLUMNS: usize = 24;
const NOTE_COLUMNS: usize = 28;
const LINES: usize = 8;
/// In pixels: the width of a column and the height of a line, for text and then for notes.
const TEXT: (f32, f32) = (7.4, 17.0);
const NOTE: (f32, f32) = (6.2, 14.0);
const PADDING: f32 = 9.0;
const ACROSS: f32 = 14.0;
const DOWN: f32 = 30.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    /// The node is taken as given.
    Quiet,
    /// The node is what the picture is about.
    Strong,
    Doubtful,
    Alarming,
}

impl Tone {
    /// Returns the colours of the fill and of the border.
    fn colours(self) -> (&'static str, &'static str) {
        match self {
            Self::Plain => ("#ffffff", "#64748b"),
            Self::Quiet => ("#f1f5f9", "#cbd5e1"),
            Self::Strong => ("#dcfce7", "#15803d"),
            Self::Doubtful => ("#fef3c7", "#b45309"),
            Self::Alarming => ("#fee2e2", "#b91c1c"),
        }
    }
}

pub struct Node {
    /// Each of these texts starts a line.
    pub text: Vec<String>,
    /// The note stands beneath the text, in smaller type.
    pub note: String,
    pub tone: Tone,
}

pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: Option<String>,
}

#[derive(Default)]
pub struct Graph {
    pub title: String,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

/// Escapes a text, so that it is safe as content or as a quoted attribute, in XML and in HTML.
pub fn xml(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in escape(text).chars() {
        match c {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '"' => safe.push_str("&quot;"),
            '\u{fffe}' | '\u{ffff}' => safe.push(char::REPLACEMENT_CHARACTER),
            c => safe.push(c),
        }
    }
    safe
}

/// Escapes a text for Graphviz, which reads escapes and entities in a quoted string.
fn dot_text(text: &str) -> String {
    escape(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in escape(text).split(' ').filter(|word| !word.is_empty()) {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= columns => line.push(' '),
            _ => lines.push(String::new()),
        }
        for c in word.chars() {
            match lines.last_mut() {
                Some(line) if line.width() + c.width().unwrap_or(0) <= columns => line.push(c),
                _ => lines.push(c.into()),
            }
        }
    }
    if lines.len() > LINES {
        lines.truncate(LINES);
        lines[LINES - 1].push('…');
    }
    lines
}

/// A node with its size, and the middle of its top.
#[derive(Default)]
struct Placed {
    text: Vec<String>,
    note: Vec<String>,
    width: f32,
    height: f32,
    x: f32,
    y: f32,
}

impl Placed {
    fn of(node: &Node) -> Self {
        // The items of a list are easier to tell apart if each has one line.
        let columns = if node.text.len() > 1 { 2 * COLUMNS } else { COLUMNS };
        let text: Vec<_> = node.text.iter().flat_map(|text| wrapped(text, columns)).collect();
        let note = wrapped(&node.note, NOTE_COLUMNS);
        let widest =
            |lines: &[String]| lines.iter().map(|line| line.width()).max().unwrap_or(0) as f32;
        let width = (widest(&text) * TEXT.0).max(widest(&note) * NOTE.0) + 2.0 * PADDING;
        let height = text.len() as f32 * TEXT.1 + note.len() as f32 * NOTE.1 + 1.6 * PADDING;
        Self { text, note, width, height, ..Self::default() }
    }
}

/// The left and right ends of each row of a tree, from its root up.
type Contour = Vec<(f32, f32)>;

/// Sets trees side by side, as close as their rows allow. Gives where each root went, around 0, and
/// their joint contour.
fn abreast(trees: impl Iterator<Item = Contour>) -> (Vec<f32>, Contour) {
    let mut offsets = Vec::new();
    let mut joint = Contour::new();
    for tree in trees {
        let offset = joint
            .iter()
            .zip(&tree)
            .map(|(left, right)| left.1 + ACROSS - right.0)
            .fold(0.0, f32::max);
        for (row, (left, right)) in tree.into_iter().enumerate() {
            match joint.get_mut(row) {
                Some(ends) => ends.1 = right + offset,
                None => joint.push((left + offset, right + offset)),
            }
        }
        offsets.push(offset);
    }
    let middle = offsets.last().map_or(0.0, |last| last / 2.0);
    (
        offsets.iter().map(|it| it - middle).collect(),
        joint.iter().map(|it| (it.0 - middle, it.1 - middle)).collect(),
    )
}

impl Graph {
    pub fn dot(&self) -> String {
        let mut out = format!("digraph {{\n  tooltip=\"{}\";\n", dot_text(&self.title));
        out.push_str(
            "  node [shape=box, style=\"rounded,filled\", fontname=Helvetica, fontsize=12];\n",
        );
        out.push_str("  edge [color=\"#64748b\", fontname=Helvetica, fontsize=10];\n");
        for (at, node) in self.nodes.iter().enumerate() {
            let Placed { text, note, .. } = Placed::of(node);
            let (fill, border) = node.tone.colours();
            let lines = |lines: &[String]| {
                lines.iter().map(|line| dot_text(line)).collect::<Vec<_>>().join("\\n")
            };
            let note =
                if note.is_empty() { String::new() } else { format!("\\n({})", lines(&note)) };
            let _ = writeln!(
                out,
                "  n{at} [label=\"{}{note}\", fillcolor=\"{fill}\", color=\"{border}\"];",
                lines(&text)
            );
        }
        for Edge { from, to, label } in &self.edges {
            let label = label
                .as_ref()
                .map_or(String::new(), |it| format!(" [label=\" {}\"]", dot_text(it)));
            let _ = writeln!(out, "  n{from} -> n{to}{label};");
        }
        out + "}\n"
    }

    /// Places the nodes, and returns them with the width and the height of the whole.
    fn layout(&self) -> (Vec<Placed>, f32, f32) {
        let mut placed: Vec<_> = self.nodes.iter().map(Placed::of).collect();
        let mut parents = vec![None; placed.len()];
        let mut children = vec![Vec::new(); placed.len()];
        for edge in self.edges.iter().filter(|edge| edge.to < edge.from) {
            if parents[edge.from].is_none() {
                parents[edge.from] = Some(edge.to);
                children[edge.to].push(edge.from);
            }
        }
        let mut contours = vec![Contour::new(); placed.len()];
        let mut gather = |nodes: &[usize], own: Option<usize>, placed: &mut [Placed]| {
            let (offsets, mut joint) =
                abreast(nodes.iter().map(|&node| std::mem::take(&mut contours[node])));
            nodes.iter().zip(offsets).for_each(|(&node, offset)| placed[node].x = offset);
            if let Some(at) = own {
                joint.insert(0, (-placed[at].width / 2.0, placed[at].width / 2.0));
                contours[at] = std::mem::take(&mut joint);
            }
            joint
        };
        (0..placed.len()).rev().for_each(|at| drop(gather(&children[at], Some(at), &mut placed)));
        let roots: Vec<_> = (0..placed.len()).filter(|&at| parents[at].is_none()).collect();
        let whole = gather(&roots, None, &mut placed);
        let (left, right) =
            whole.iter().fold((0.0, 0.0), |ends, row| (row.0.min(ends.0), row.1.max(ends.1)));
        let mut rows = vec![0; placed.len()];
        let mut heights = vec![0.0; whole.len()];
        for at in 0..placed.len() {
            placed[at].x += parents[at].map_or(PADDING - left, |parent| placed[parent].x);
            rows[at] = parents[at].map_or(0, |parent| rows[parent] + 1);
            heights[rows[at]] = placed[at].height.max(heights[rows[at]]);
        }
        let above = |row: usize| heights[row..].iter().map(|height| height + DOWN).sum::<f32>();
        for (node, row) in placed.iter_mut().zip(rows) {
            node.y = PADDING + above(row + 1) + (heights[row] - node.height) / 2.0;
        }
        (placed, right - left + 2.0 * PADDING, (above(0) - DOWN).max(0.0) + 2.0 * PADDING)
    }

    fn svg_start(&self, width: f32, height: f32) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" \
             font-size=\"14\" text-anchor=\"middle\">\n<title>{}</title>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
            xml(&self.title)
        )
    }

    /// Returns an SVG element and its width. The element has no ids and no style sheet, so that
    /// many can stand in one page.
    pub fn svg(&self) -> (String, f32) {
        let (placed, width, height) = self.layout();
        let mut out = self.svg_start(width, height);
        for Edge { from, to, label } in &self.edges {
            let from = &placed[*from];
            let to = &placed[*to];
            let reach = (to.width / 2.0 - 2.0 * PADDING).max(0.0);
            let x = from.x;
            let y = from.y + from.height;
            let end_x = to.x + ((from.x - to.x) / 3.0).clamp(-reach, reach);
            let end_y = to.y - 6.0;
            let leaves = y + (end_y - y).max(DOWN) * 0.6;
            let arrives = end_y - (end_y - y).max(DOWN) * 0.6;
            let _ = writeln!(
                out,
                "<path d=\"M{x:.0} {y:.0}C{x:.0} {leaves:.0} {end_x:.0} {arrives:.0} {end_x:.0} {end_y:.0}\" fill=\"none\" \
                 stroke=\"#64748b\"/><path d=\"M{end_x:.0} {end_y:.0}h-4l4 6 4-6z\" fill=\"#64748b\"/>"
            );
            if let Some(label) = label {
                let x = (x + end_x) / 2.0 + 8.0;
                let y = (y + end_y) / 2.0 + 5.0;
                let style = "font-size=\"12\" text-anchor=\"start\" fill=\"#475569\"";
                let _ =
                    writeln!(out, "<text x=\"{x:.0}\" y=\"{y:.0}\" {style}>{}</text>", xml(label));
            }
        }
        (self.svg_boxes(out, &placed), width)
    }

    /// Adds the boxes, and closes the SVG element.
    fn svg_boxes(&self, mut out: String, placed: &[Placed]) -> String {
        for (node, Placed { text, note, width, height, x, y }) in self.nodes.iter().zip(placed) {
            let (fill, border) = node.tone.colours();
            let dashes = if node.tone == Tone::Doubtful { " stroke-dasharray=\"5 3\"" } else { "" };
            let _ = write!(
                out,
                "<g><rect x=\"{:.0}\" y=\"{y:.0}\" width=\"{width:.0}\" height=\"{height:.0}\" rx=\"7\" fill=\"{fill}\" \
                 stroke=\"{border}\"{dashes}/>",
                x - width / 2.0
            );
            let mut y = y + 0.8 * PADDING - 4.0;
            let styles = [
                (text, TEXT.1, "fill=\"#0f172a\""),
                (note, NOTE.1, "fill=\"#475569\" font-size=\"11.5\""),
            ];
            for (lines, pitch, style) in styles {
                for line in lines {
                    y += pitch;
                    let _ =
                        write!(out, "<text x=\"{x:.0}\" y=\"{y:.0}\" {style}>{}</text>", xml(line));
                }
            }
            out.push_str("</g>\n");
        }
        out + "</svg>\n"
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn boxes_stay_apart_and_inside_the_picture(
            texts in prop::collection::vec("[a-z ]{0,90}", 1..30),
            links in prop::collection::vec((0..30_usize, 0..30_usize), 0..60),
        ) {
            let node = |text: &String| Node { text: vec![text.clone()], note: String::new(), tone: Tone::Plain };
            let edge = |&(from, to): &(usize, usize)| Edge { from: from % texts.len(), to: to % texts.len(), label: None };
            let graph = Graph { title: String::new(), nodes: texts.iter().map(node).collect(), edges: links.iter().map(edge).collect() };
            for (placed, width, height) in [graph.layout(), graph.layout_sideways()] {
                for (at, a) in placed.iter().enumerate() {
                    prop_assert!(a.x >= a.width / 2.0 && a.x + a.width / 2.0 <= width && a.y >= 0.0 && a.y + a.height <= height);
                    for b in &placed[..at] {
                        prop_assert!((a.x - b.x).abs() > (a.width + b.width) / 2.0 || a.y > b.y + b.height || b.y > a.y + a.height);
                    }
                }
            }
        }
    }
}
