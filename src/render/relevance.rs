//! Renders the results of `relevant` and `prepare`, and the picture of a query-tree.

use super::graph::{Edge, Graph, Node, Tone};
use super::markup::{Markup, Role};
use super::picture::Format;
use super::words::{code, counted, grouped, label, more};
use crate::relevance::Summary;
use crate::relevance::report::{Line, LineKind, Relevance, StoredSlot};

/// The most items of a list that are shown.
const LISTED: usize = 50;
/// The most boxes in a picture.
const BOXES: usize = 60;
/// The most levels of indentation.
const LEVELS: usize = 24;

fn remark(is_stored: bool, is_repeat: bool) -> &'static str {
    match (is_stored, is_repeat) {
        (_, true) => "as above",
        (true, _) => "stored",
        _ => "",
    }
}

fn tree(out: &mut Markup, lines: &[Line]) {
    // `margins` holds, for each line, the tree lines with which its children start.
    let mut margins: Vec<Vec<&str>> = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        let is_last = !lines[at + 1..].iter().any(|later| later.parent == line.parent);
        let mut margin = line.parent.map_or(Vec::new(), |parent| margins[parent].clone());
        if line.parent.is_some() {
            out.faint(margin[..margin.len().min(LEVELS)].concat()).faint(if is_last { "└─ " } else { "├─ " });
            margin.push(if is_last { "   " } else { "│  " });
        }
        margins.push(margin);
        match &line.kind {
            LineKind::Rule { label: Some(text) } => out.append(&label(text)).plain(" ").code(&line.text),
            LineKind::Rule { label: None } => out.code(&line.text),
            LineKind::Goal { condition, is_stored, is_repeat } => {
                out.code(&line.text).faint(if condition.is_empty() { "" } else { " where " }).code(condition);
                let remark = remark(*is_stored, *is_repeat);
                out.faint(if remark.is_empty() { String::new() } else { format!("  ({remark})") })
            }
        }
        .end();
    }
}

fn stored_row(slot: &StoredSlot) -> [Markup; 3] {
    let condition = match slot.condition.as_deref() {
        None => Markup::of(Role::Faint, "none can"),
        Some("") => Markup::of(Role::Faint, "any can"),
        Some(condition) => code(condition),
    };
    let count = format!("{} of {}", grouped(slot.relevant as u64), grouped(slot.facts as u64));
    [code(&slot.literal), Markup::of(Role::Number, count), condition]
}

fn list<const N: usize>(out: &mut Markup, heading: &str, rows: Vec<[Markup; N]>) {
    if !rows.is_empty() {
        out.push(Role::Strong, heading).end().table("  ", &rows[..rows.len().min(LISTED)]);
        more(out, "  ", rows.len().saturating_sub(LISTED));
    }
}

pub fn write(out: &mut Markup, found: &Relevance) {
    if found.lines.is_empty() {
        out.plain("Whatever the stored slots hold, `").code(&found.question).plain("` can have no answer.").end();
    }
    tree(out, &found.lines);
    if found.is_cut {
        out.faint("... and more").end();
    }
    list(
        out,
        "What the rules can give",
        found.refined.iter().map(|(literal, holds)| [code(literal), code(holds)]).collect(),
    );
    if found.dropped.is_empty() {
        out.plain("No rule can be left out.").end();
    } else {
        out.push(Role::Strong, "Rules that no derivation can use").end();
    }
    for rule in found.dropped.iter().take(LISTED) {
        rule.label.iter().fold(out.plain("  "), |out, text| out.append(&label(text)).plain(" "));
        out.code(&rule.text).end().plain("    ").faint(&rule.reason).end();
    }
    more(out, "  ", found.dropped.len().saturating_sub(LISTED));
    list(out, "Stored facts that can matter", found.stored.iter().map(stored_row).collect());
    if found.is_widened {
        out.faint("Some conditions had too many cases and were widened, so more may be irrelevant.").end();
    }
    found.drawn.iter().for_each(|name| _ = out.faint(format!("Wrote {name}.")).end());
}

pub fn prepared(&Summary { goals, indexes, dropped, unpruned }: &Summary) -> String {
    let indexes = if indexes == 1 { "1 index".into() } else { format!("{} indexes", grouped(indexes as u64)) };
    let whole = format!(" It leaves {} whole, whose facts more than questions read.", counted(unpruned, "slot"));
    let (goals, dropped, whole) =
        (counted(goals, "goal"), counted(dropped, "rule"), if unpruned > 0 { &whole } else { "" });
    format!("Prepared: a tree of {goals}, with {indexes} and {dropped} left out.{whole}")
}

/// Draws the nodes that are nearest to the root. Arrows go from the facts to the question, as they
/// do in a proof.
pub fn picture(found: &Relevance, format: Format) -> String {
    let mut depths = Vec::new();
    found.lines.iter().for_each(|line| depths.push(line.parent.map_or(0, |parent| depths[parent] + 1)));
    let mut shown: Vec<_> = (0..depths.len()).collect();
    shown.sort_by_key(|&at| depths[at]);
    shown.truncate(BOXES);
    let mut graph = Graph { title: format!("The query-tree of {}", found.question), ..Graph::default() };
    for (from, &at) in shown.iter().enumerate() {
        let Line { parent, kind, text } = &found.lines[at];
        let is_cut = found.lines.iter().enumerate().any(|(its, line)| line.parent == Some(at) && !shown.contains(&its));
        let (text, note, tone) = match kind {
            LineKind::Rule { label: Some(label) } => (label.to_string(), vec![text.as_str()], Tone::Doubtful),
            LineKind::Rule { label: None } => (text.clone(), Vec::new(), Tone::Doubtful),
            LineKind::Goal { condition, is_stored, is_repeat } => {
                let tone = if *is_stored || *is_repeat { Tone::Quiet } else { Tone::Plain };
                let remark = if *is_repeat { "as shown elsewhere" } else { remark(*is_stored, false) };
                (text.clone(), vec![condition.as_str(), remark], if at == 0 { Tone::Strong } else { tone })
            }
        };
        let note: Vec<_> =
            note.into_iter().chain(is_cut.then_some("more is left out")).filter(|it| !it.is_empty()).collect();
        graph.nodes.push(Node { text: vec![text], note: note.join("; "), tone });
        graph.edges.extend(shown.iter().position(|it| Some(*it) == *parent).map(|to| Edge { from, to, label: None }));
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
