//! Renders the results of `slots`, `sets` and `find`.

use super::markup::{Markup, Role};
use super::words::{code, counted, grouped, literal};
use crate::session::report::{Below, Cut, Found, FoundName, Overview, SetLine, SetTree, SlotLine};
use crate::syntax::InQuotes;

pub fn write(out: &mut Markup, overview: &Overview) {
    match overview {
        Overview::Slots(found) if found.shown.is_empty() => {
            out.plain("There are no slots yet.").end();
        }
        Overview::Slots(found) => {
            slots(out, found, "", "`find \"text\"` lists those with that text")
        }
        Overview::Sets(found) if found.shown.is_empty() => {
            out.plain("There are no sets yet.").end();
        }
        Overview::Sets(found) => sets(out, found),
        Overview::Found(found) => matches(out, found),
    }
}

/// Returns the statement that gave the overview, which is its topic in JSON.
pub fn topic(overview: &Overview) -> &'static str {
    match overview {
        Overview::Slots(_) => "slots",
        Overview::Sets(_) => "sets",
        Overview::Found(_) => "find",
    }
}

/// Says how many items were left out of a list, if any were, and how to see them.
pub fn rest(out: &mut Markup, indent: &str, count: usize, advice: &str) {
    if count > 0 {
        out.plain(indent).faint(format!("... and {} more; {advice}", grouped(count as u64))).end();
    }
}

fn slots(out: &mut Markup, slots: &Cut<SlotLine>, indent: &str, advice: &str) {
    let row = |slot: &SlotLine| {
        let rules = if slot.rules > 0 { counted(slot.rules, "rule") } else { String::new() };
        let [facts, rules] =
            [counted(slot.facts, "fact"), rules].map(|it| Markup::of(Role::Faint, it));
        [code(&slot.declaration), facts, rules]
    };
    out.table(indent, &slots.shown.iter().map(row).collect::<Vec<_>>());
    rest(out, indent, slots.more, advice);
}

/// Writes a set after the lines of the tree that lead to it, and gives its size in a second cell.
pub fn set_row(branches: &str, SetLine { set, members, closed }: &SetLine) -> [Markup; 2] {
    let mut name = Markup::of(Role::Faint, branches);
    name.code(set.to_string());
    let mut size = Markup::of(Role::Faint, counted(*members, "member"));
    size.faint(if *closed { ", closed" } else { "" });
    [name, size]
}

fn sets(out: &mut Markup, roots: &Cut<SetTree>) {
    let mut rows = Vec::new();
    roots.shown.iter().for_each(|root| branch(&mut rows, root, "", ""));
    out.table("", &rows);
    rest(out, "", roots.more, "`find \"text\"` looks for one by its name");
}

/// Adds the rows of a set and of those below it. `first` starts its own row, and `later` theirs.
fn branch(rows: &mut Vec<[Markup; 2]>, tree: &SetTree, first: &str, later: &str) {
    let [name, mut size] = set_row(first, &tree.line);
    match &tree.below {
        Below::Elsewhere => size.faint(", also listed under another set"),
        Below::Cycle => size.faint(", in a cycle of equal sets"),
        Below::Subsets(_) => &mut size,
    };
    rows.push([name, size]);
    let Below::Subsets(Cut { shown, more }) = &tree.below else { return };
    for (at, subset) in shown.iter().enumerate() {
        let is_last = at + 1 == shown.len() && *more == 0;
        let (own, lower) = if is_last { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        branch(rows, subset, &format!("{later}{own}"), &format!("{later}{lower}"));
    }
    if *more > 0 {
        let count = counted(*more, if shown.is_empty() { "subset" } else { "more subset" });
        let advice = format!("see `show {}`", tree.line.set);
        rows.push([format!("{later}└─ ... {count}"), advice].map(|it| Markup::of(Role::Faint, it)));
    }
}

fn matches(out: &mut Markup, Found { text, slots: found, names }: &Found) {
    const NARROW: &str = "a longer text finds fewer";
    if found.shown.is_empty() && names.shown.is_empty() {
        out.plain("No name or slot contains ").code(InQuotes(text).to_string()).plain(".").end();
    }
    if !found.shown.is_empty() {
        out.push(Role::Strong, "Slots").end();
        slots(out, found, "  ", NARROW);
    }
    if !names.shown.is_empty() {
        out.push(Role::Strong, "Names").end();
        out.table("  ", &names.shown.iter().flat_map(name_rows).collect::<Vec<_>>());
        rest(out, "  ", names.more, NARROW);
    }
}

fn name_rows(FoundName { name, facts }: &FoundName) -> Vec<[Markup; 2]> {
    let mut uses: Vec<_> = facts.shown.iter().map(literal).collect();
    if facts.more > 0 {
        let rest = format!("... and {} more; see `show {name}`", grouped(facts.more as u64));
        uses.push(Markup::of(Role::Faint, rest));
    } else if uses.is_empty() {
        uses.push(Markup::of(Role::Faint, "in no stored fact"));
    }
    let mut name = code(&name.to_string());
    uses.into_iter().map(|fact| [std::mem::take(&mut name), fact]).collect()
}
