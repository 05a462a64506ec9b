//! `rules`, `partitions`, `queue` and `stats`. None of them changes anything.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use crate::compile::{Step, UnknownName};
use crate::engine::{Continuation, Engine, Run};
use crate::explain::Namer;
use crate::session::assumptions::Assumptions;
use crate::session::context::Context;
use crate::session::failure::Executed;
use crate::session::outcome::Outcome;
use crate::session::outcome::cut::{Cut, cut};
use crate::session::outcome::report::{PartitionLine, QueueReport, Queued, Topic, Waiting};
use crate::session::warnings::warn_of_unknown;
use crate::session::wording::{
    partition_names, region_text, remainder_text, rule_line, rule_title, template_line,
};
use crate::sorting::Sort;
use crate::store::{FactId, Hidden, Mention, RelId, Tuple, Val};
use crate::syntax::ast::Name;

/// The most items that are shown of one list.
pub const SHOWN: usize = 50;
/// The most rules, clues or axioms that are shown.
pub const RULES_SHOWN: usize = 500;

/// Lists all the rules, or those that mention one slot.
pub fn rules(
    engine: &mut Engine,
    assumptions: &Assumptions,
    name: Option<&Name<'_>>,
    ctx: &mut Context<'_>,
) -> Outcome {
    let slot = name.map(|name| {
        let slot = engine.words.slot(&name.text, Mention::Asked);
        if !engine.words.is_slot_stated(slot) {
            warn_of_unknown(engine, assumptions, &[(UnknownName::Slot(slot), name.span)], ctx);
        }
        slot
    });
    let rules = engine.world().program.stated_rules().filter(|(_, rule)| {
        let mut atoms = rule.steps.iter().filter_map(Step::atom).chain(&rule.conclusions);
        slot.is_none_or(|slot| atoms.any(|atom| atom.rel.slot() == slot))
    });
    let mut lines = cut(rules, RULES_SHOWN, |(rule, _)| rule_line(engine, rule));
    let templates = engine.world().templates.in_force().filter(|_| slot.is_none());
    lines.shown.extend(templates.map(|(_, template)| template_line(engine, template)));
    Outcome::report(Topic::Rules(lines))
}

pub fn partitions(engine: &Engine) -> Outcome {
    Outcome::report(Topic::Partitions(partition_lines(engine)))
}

pub fn partition_lines(engine: &Engine) -> Vec<PartitionLine> {
    let store = &engine.world().store;
    let partitions = &engine.world().store.catalogue.partitions;
    let line = |id| PartitionLine {
        name: partitions.name(id).into(),
        regions: Vec::new(),
        queued: store.queued(id).count(),
    };
    let mut lines: BTreeMap<_, _> = partitions.all().map(|id| (id, line(id))).collect();
    for (id, region) in partitions.regions() {
        lines.entry(id).and_modify(|line| line.regions.push(region_text(engine, region)));
    }
    lines.into_values().collect()
}

pub fn queue(engine: &mut Engine) -> Executed {
    Ok(Outcome::report(Topic::Queue(queue_report(engine)?)))
}

pub fn queue_report(engine: &mut Engine) -> Run<QueueReport> {
    let (waiting, count) = engine.waiting(SHOWN)?;
    let store = &engine.world().store;
    let partitions = &engine.world().store.catalogue.partitions;
    let queues = partitions.all().map(|id| {
        let items = cut(store.queued(id), SHOWN, |item| Queued {
            fact: Namer(engine).fact(item.fact.rel, &shown_tuple(engine, item.fact)),
            rule: item.rule.map(|rule| rule_title(engine, rule)),
        });
        (partitions.name(id).into(), items)
    });
    Ok(QueueReport {
        queues: queues.filter(|(_, items)| !items.shown.is_empty()).collect(),
        waiting: Cut {
            more: count - waiting.len(),
            shown: waiting.iter().map(|it| waiting_line(engine, it)).collect(),
        },
    })
}

fn waiting_line(engine: &Engine, waiting: &Continuation) -> Waiting {
    let store = &engine.world().store;
    let step = &engine.world().program.rule(waiting.rule).steps[waiting.step];
    let mut frames =
        step.args().into_iter().map(|arg| arg.read(&waiting.bindings, &store.coreference));
    let watched = |rel: RelId| {
        if let Some(&Hidden::Absent(of)) = engine.words.hidden(rel.slot()) { of } else { rel }
    };
    let frame = match step {
        Step::Match { .. } => frames.next(),
        _ => frames.find(|&frame| store.coreference.is_unknown(frame)),
    };
    let slot = step.reads().map_or(RelId::NOT_SAME, watched).slot();
    let frame = frame.unwrap_or(Val::SHARED);
    Waiting {
        frame_slot: match engine.words.hidden(slot) {
            Some(Hidden::Exception(_)) => "the path of an `unless`".into(),
            Some(_) => "an aggregate".into(),
            None => Namer(engine).goal(slot.positive(), &[frame]),
        },
        partitions: partition_names(engine, &store.partitions_of(slot, frame)),
        rest: remainder_text(engine, waiting),
    }
}

pub fn stats(engine: &Engine, assumptions: &Assumptions) -> Outcome {
    let store = &engine.world().store;
    let tally = engine.tally();
    let relations = relations(engine);
    let facts = || {
        relations
            .iter()
            .flat_map(|&rel| store.facts[rel].rows().map(move |row| FactId { rel, row }))
    };
    let sizes = [
        ("names", engine.words.stated_names().count()),
        ("slots", engine.words.slots().filter(|slot| !slot.is_built_in()).count()),
        ("facts", relations.iter().map(|&rel| store.facts[rel].live()).sum()),
        ("told facts", facts().filter(|&fact| store.facts.is_told(fact)).count()),
        ("queued facts", relations.iter().map(|&rel| store.facts[rel].parked()).sum()),
        ("merges", store.coreference.merges()),
        ("rules", engine.world().program.stated_rules().count()),
        ("partitions", store.catalogue.partitions.all().count()),
        ("open assumptions", assumptions.depth()),
    ];
    let work =
        [("operations", tally.operations), ("goals", tally.goals), ("rule runs", tally.rule_runs)];
    Outcome::report(Topic::Stats(
        sizes.into_iter().map(|(name, size)| (name, size as u64)).chain(work).collect(),
    ))
}

/// Returns the least items in order, and counts the rest, which it does not sort.
pub fn least<T>(mut items: Vec<T>, most: usize, order: impl Fn(&T, &T) -> Ordering) -> Cut<T> {
    let more = items.len().saturating_sub(most);
    if more > 0 {
        items.select_nth_unstable_by(most, &order);
        items.truncate(most);
    }
    items.arrange_by(order);
    Cut { shown: items, more }
}

/// Lists both relations of every slot that the user can see.
pub fn relations(engine: &Engine) -> Vec<RelId> {
    engine.words.slots().flat_map(|slot| [slot.positive(), slot.negative()]).collect()
}

/// Returns the arguments of a fact, each under the name by which its frame is shown.
pub fn shown_tuple(engine: &Engine, fact: FactId) -> Tuple {
    let store = &engine.world().store;
    store.facts.tuple(fact).iter().map(|&val| store.coreference.shown(val)).collect()
}
