//! Renders the results of `relevant` and `prepare`, and the picture of a query-tree.

use super::markup::{Markup, Role};
use super::words::{code, counted, grouped, label, more};
use crate::formats::picture::query_tree::remark;
use crate::relevance::Summary;
use crate::relevance::report::{Line, LineKind, Relevance, StoredSlot};

/// The most items of a list that are shown.
const LISTED: usize = 50;
/// The most levels of indentation.
const LEVELS: usize = 24;

fn tree(out: &mut Markup, lines: &[Line]) {
    // `margins` holds, for each line, the tree lines with which its children start.
    let mut margins: Vec<Vec<&str>> = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        let is_last = !lines[at + 1..].iter().any(|later| later.parent == line.parent);
        let mut margin = line.parent.map_or(Vec::new(), |parent| margins[parent].clone());
        if line.parent.is_some() {
            out.faint(margin[..margin.len().min(LEVELS)].concat()).faint(if is_last {
                "└─ "
            } else {
                "├─ "
            });
            margin.push(if is_last { "   " } else { "│  " });
        }
        margins.push(margin);
        match &line.kind {
            LineKind::Rule { label: Some(text) } => {
                out.append(&label(text)).plain(" ").code(&line.text)
            }
            LineKind::Rule { label: None } => out.code(&line.text),
            LineKind::Goal { condition, is_stored, is_repeat } => {
                out.code(&line.text)
                    .faint(if condition.is_empty() { "" } else { " where " })
                    .code(condition);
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
        out.plain("Whatever the stored slots hold, `")
            .code(&found.question)
            .plain("` can have no answer.")
            .end();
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
        out.faint(
            "Some conditions had too many cases and were widened, so more may be irrelevant.",
        )
        .end();
    }
    found.drawn.iter().for_each(|name| _ = out.faint(format!("Wrote {name}.")).end());
}

pub fn prepared(&Summary { goals, indexes, dropped, unpruned }: &Summary) -> String {
    let indexes = if indexes == 1 {
        "1 index".into()
    } else {
        format!("{} indexes", grouped(indexes as u64))
    };
    let whole = format!(
        " It leaves {} whole, whose facts more than questions read.",
        counted(unpruned, "slot")
    );
    let goals = counted(goals, "goal");
    let dropped = counted(dropped, "rule");
    let whole = if unpruned > 0 { &whole } else { "" };
    format!("Prepared: a tree of {goals}, with {indexes} and {dropped} left out.{whole}")
}
