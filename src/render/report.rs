//! Renders a `Report`. The results of `show`, `rules`, `partitions`, `queue`, `stats` and `limits`
//! are written here, and other topics go to their own modules.

use super::markup::{Markup, Role};
use super::verbosity::Verbosity;
use super::words::{
    clause, code, counted, grouped, label, literal, more, notes, partition_names, rule_name,
};
use super::{browse, clues, decision, help, possibility, socratic, trace};
use crate::engine::Limit;
use crate::explain::Fact;
use crate::session::report::{
    Cut, FrameReport, PartitionLine, QueueReport, References, Report, RuleKind, RuleLine,
    StoredFact, Topic,
};
use crate::syntax::Quoted;

pub fn write(out: &mut Markup, report: &Report, verbosity: Verbosity) {
    match &*report.0 {
        Topic::Frame(found) => frame(out, found),
        Topic::Overview(found) => browse::write(out, found),
        Topic::Rules(found) if found.shown.is_empty() => {
            out.plain("There are no such rules.").end();
        }
        Topic::Rules(found) => rules(out, found, ""),
        Topic::Partitions(found) => partitions(out, found),
        Topic::Queue(found) => queue(out, found),
        Topic::Trace(lines) => trace::write(out, lines),
        Topic::Stats(found) => figures(out, found.iter().map(|&(name, value)| (name, value, ""))),
        Topic::Limits(found) => {
            let meaning = |limit: Limit, value| {
                if limit.is_physical() && value == 0 { "no limit" } else { limit.counts() }
            };
            figures(
                out,
                found.iter().map(|&(limit, value)| (limit.name(), value, meaning(limit, value))),
            );
        }
        Topic::NotKnown { fact, opposite, notes: reasons } => {
            not_known(out, fact, *opposite, !reasons.is_empty());
            notes(out, "", reasons);
        }
        Topic::Axioms(found) if found.shown.is_empty() => {
            out.plain("There are no axioms.").end();
        }
        Topic::Clues { numbered, .. } => clues::listing(out, numbered),
        Topic::Socratic(found) => socratic::write(out, found, verbosity),
        Topic::Axioms(found) => decision::statements(out, found, ""),
        Topic::Grounds { question, finding } => decision::grounds(out, question, finding),
        Topic::Could(found) => possibility::write(out, found),
        Topic::Validity(found) => super::validity::write(out, found),
        Topic::Relevance(found) => super::relevance::write(out, found),
        Topic::Locality { set, verdict } => super::locality::write(out, set, verdict),
        Topic::Help(topic) => help::write(out, topic.as_deref()),
    }
}

fn frame(out: &mut Markup, report: &FrameReport) {
    let mut remarks = Vec::new();
    remarks.extend(report.unknown.then(|| "an unknown".to_owned()));
    remarks.extend(report.closed.then(|| "a closed set".to_owned()));
    if !report.aliases.is_empty() {
        let aliases: Vec<_> = report.aliases.iter().map(ToString::to_string).collect();
        remarks.push(format!("the same as {}", aliases.join(", ")));
    }
    out.push(Role::Strong, report.frame.to_string());
    if !remarks.is_empty() {
        out.plain(format!(": {}", remarks.join("; ")));
    }
    out.end();
    let is_set = !report.subsets.shown.is_empty() || !report.members.shown.is_empty();
    match &report.declaration {
        Some(declaration) => out.plain("  ").code(declaration).end(),
        None if report.slots.is_empty() && !is_set => {
            out.faint("  No fact is stored in this frame.").end()
        }
        None => out,
    };
    let mut rows = Vec::new();
    for slot in &report.slots {
        let place = Markup::of(Role::Faint, format!("in {}", partition_names(&slot.partitions)));
        rows.extend(
            slot.facts.shown.iter().map(|fact| [literal(&fact.fact), status(fact), place.clone()]),
        );
        if slot.facts.more > 0 {
            let rest = format!(
                "... and {} more in {}",
                grouped(slot.facts.more as u64),
                Quoted(&slot.slot)
            );
            rows.push([Markup::of(Role::Faint, rest), Markup::new(), Markup::new()]);
        }
    }
    out.table("  ", &rows);
    if report.slots.iter().any(|slot| slot.facts.more > 0) {
        out.faint("  `ask` lists all the values of a slot.").end();
    }
    contents(out, report);
    references(out, &report.references);
    if !report.rules.shown.is_empty() {
        out.push(Role::Strong, "Rules that apply to it").end();
        rules(out, &report.rules, "  ");
    }
}

/// Lists the subsets and members of a set.
fn contents(out: &mut Markup, FrameReport { frame, subsets, members, .. }: &FrameReport) {
    /// The most bytes of names on one line.
    const WIDTH: usize = 76;
    if !subsets.shown.is_empty() {
        let rows: Vec<_> = subsets.shown.iter().map(|set| browse::set_row("", set)).collect();
        out.push(Role::Strong, "Subsets").end().table("  ", &rows);
        browse::rest(out, "  ", subsets.more, &listing(&format!("subset(?x, {frame})")));
    }
    let Some((first, others)) = members.shown.split_first() else { return };
    let count = grouped((members.shown.len() + members.more) as u64);
    out.push(Role::Strong, "Members").faint(format!(" ({count})")).end();
    let mut line = first.to_string();
    for name in others.iter().map(ToString::to_string) {
        line.push(',');
        if line.len() + name.len() < WIDTH {
            line.extend([" ", &name]);
        } else {
            out.plain("  ").code(std::mem::replace(&mut line, name)).end();
        }
    }
    out.plain("  ").code(line).end();
    browse::rest(out, "  ", members.more, &format!("`ask member({frame}, ?x)` lists them all"));
}

fn references(out: &mut Markup, references: &Cut<References>) {
    if !references.shown.is_empty() {
        out.push(Role::Strong, "Facts that point at it").end();
    }
    for References { facts, pattern } in &references.shown {
        let rows: Vec<_> = facts.shown.iter().map(|it| [literal(&it.fact), status(it)]).collect();
        out.table("  ", &rows);
        pattern.iter().for_each(|pattern| browse::rest(out, "  ", facts.more, &listing(pattern)));
    }
    if references.more > 0 {
        out.faint(format!("  ... and in {}", counted(references.more, "more slot"))).end();
    }
}

/// Says how to list the frames that match a literal. A question cannot, as it has no access path.
fn listing(pattern: &str) -> String {
    format!("to list them, tell `{pattern} -> isa(?x, found)` and `ask member(found, ?x)`")
}

pub(super) fn status(fact: &StoredFact) -> Markup {
    let mut status = Markup::of(Role::Faint, if fact.told { "told" } else { "derived" });
    if fact.queued {
        status.faint(", ").push(Role::Unknown, "queued");
    }
    status
}

fn rules(out: &mut Markup, rules: &Cut<RuleLine>, indent: &str) {
    for rule in &rules.shown {
        let kind = match rule.kind {
            RuleKind::IfAdded => "if-added, on ",
            RuleKind::IfNeeded => "if-needed, on ",
            RuleKind::Local => "local, of the set ",
        };
        out.plain(indent).faint(kind).code(&rule.key);
        if let Some(text) = &rule.label {
            out.plain("  ").append(&label(text));
        }
        out.end().plain(indent).plain("  ").code(&rule.text).end();
    }
    more(out, indent, rules.more);
}

pub(super) fn partitions(out: &mut Markup, partitions: &[PartitionLine]) {
    for partition in partitions {
        out.push(Role::Strong, Quoted(&partition.name).to_string())
            .plain(": ")
            .code(partition.regions.join(", "));
        if partition.name == "main" {
            out.plain(if partition.regions.is_empty() { "" } else { ", and " });
            out.plain("all that no other partition holds");
        }
        if partition.queued > 0 {
            out.push(Role::Unknown, format!("  ({} queued)", grouped(partition.queued as u64)));
        }
        out.end();
    }
}

pub(super) fn queue(out: &mut Markup, report: &QueueReport) {
    if report.queues.is_empty() {
        out.plain("Nothing is queued.").end();
    }
    for (partition, queued) in &report.queues {
        out.push(Role::Strong, format!("Queued in partition {}", Quoted(partition))).end();
        let rows = queued.shown.iter().map(|item| {
            let mut only = Markup::new();
            if let Some(rule) = &item.rule {
                only.faint("for the new rule ").append(&rule_name(rule));
            }
            [literal(&item.fact), only]
        });
        out.table("  ", &rows.collect::<Vec<_>>());
        more(out, "  ", queued.more);
    }
    if report.waiting.shown.is_empty() {
        out.plain("No rule is waiting.").end();
        return;
    }
    out.push(Role::Strong, "Waiting rules").end();
    let rows = report.waiting.shown.iter().map(|waiting| {
        let mut place = Markup::of(Role::Faint, "on ");
        place
            .code(&waiting.frame_slot)
            .faint(format!(", in {}", partition_names(&waiting.partitions)));
        [code(&waiting.rest), place]
    });
    out.table("  ", &rows.collect::<Vec<_>>());
    more(out, "  ", report.waiting.more);
}

fn figures<'a>(out: &mut Markup, figures: impl Iterator<Item = (&'a str, u64, &'a str)> + Clone) {
    let width = figures.clone().map(|(_, value, _)| grouped(value).len()).max().unwrap_or(0);
    let rows = figures.map(|(name, value, meaning)| {
        let value = Markup::of(Role::Number, format!("{:>width$}", grouped(value)));
        [Markup::of(Role::Plain, name), value, Markup::of(Role::Faint, meaning)]
    });
    out.table("", &rows.collect::<Vec<_>>());
}

fn not_known(out: &mut Markup, fact: &Fact, opposite: bool, explained: bool) {
    if opposite {
        let opposite = Fact { sign: fact.sign.opposite(), ..fact.clone() };
        out.push(Role::No, "It is false that ").append(&clause(fact));
        out.plain(". `why ").append(&literal(&opposite)).plain("` shows why.").end();
    } else {
        out.push(Role::Unknown, "I don't know that ").append(&clause(fact));
        out.plain(if explained { "." } else { ", so there is no proof." });
        out.plain(" `whynot ").append(&literal(fact)).plain("` says what is missing.").end();
    }
}
