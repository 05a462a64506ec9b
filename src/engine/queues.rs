//! Moves agenda items between the queues of the partitions and the agenda of the operation.

use super::halt::Run;
use super::tms::matching::matching;
use super::trace::Event;
use super::work::Work;
use super::world::World;
use crate::compile::{RelationFlags, RuleKey, matches, tested_key};
use crate::store::{AgendaItem, FactId, Pending, Store, threshold};

const FEW_RULES: usize = threshold(8, 1);

/// Has an if-added rule run on the stored facts that match its key. A fact in scope goes on the
/// agenda. For any other, the rule is queued in that fact's partitions, and marked with `state`.
pub fn queue_rule(world: &mut World, work: &mut Work, key: RuleKey, state: Pending) -> Run {
    let World { store, program, .. } = world;
    let compiled = program.compiled(key);
    if !program.is_in_force(key) {
        return Ok(());
    }
    let Some(Some(entrance)) = compiled.plans.first().and_then(|plan| plan.entrances.first())
    else {
        return Ok(());
    };
    let rel = compiled.rule.key().rel;
    let rule = compiled.number;
    let mut goal = entrance.pattern.goal(&[], &store.coreference);
    for (val, arg) in
        goal.iter_mut().zip(tested_key(&compiled.rule).into_iter().flat_map(|it| it.args))
    {
        *val = arg.as_const().map_or(*val, |it| store.coreference.find(it));
    }
    // An index repays its cost only if many rules start on one relation.
    let is_indexed = program.readers(rel).len() > FEW_RULES && goal.iter().any(|it| !it.is_free());
    let mut rows: Vec<_> = match goal[0].is_free() {
        false => store.facts[rel].values(goal[0]).map(|entry| entry.row).collect(),
        true if is_indexed && !store.facts[rel].is_empty() => {
            matching(store, rel, &goal).map(|it| it.row).collect()
        }
        true => store.facts[rel].rows().collect(),
    };
    work.meter.step(rows.len())?;
    let relation = &store.facts[rel];
    // A fact that is still queued will start the rule anyway.
    rows.retain(|&row| {
        !relation.is_retired(row) && !relation.is_parked(row) && matches(&goal, relation.tuple(row))
    });
    for fact in rows.into_iter().map(|row| FactId { rel, row }) {
        let item = AgendaItem { fact, rule: Some(rule) };
        if work.in_scope(store, program.flags(rel), rel, store.facts.tuple(fact)[0]) {
            work.agenda.push_back(item);
        } else if store.queues.pending(rule, fact) == Pending::Done {
            store.queues.set_pending(rule, fact, state);
            store.enqueue(item);
            work.tms.is_active = true;
        }
    }
    Ok(())
}

/// Puts on the agenda those of these items that are due and in scope.
pub fn dequeue(store: &mut Store, work: &mut Work, items: Vec<AgendaItem>) {
    for item in items {
        let AgendaItem { fact, rule } = item;
        let is_in_scope =
            || work.in_scope(store, RelationFlags::default(), fact.rel, store.facts.tuple(fact)[0]);
        if !store.is_due(item) || !is_in_scope() {
            continue;
        }
        match rule {
            None => store.facts.unflag(fact),
            Some(rule) => store.queues.set_pending(rule, fact, Pending::Done),
        }
        work.trace.record(|| Event::Dequeued((fact.rel, store.facts.tuple(fact).into())));
        work.agenda.push_back(item);
    }
}
