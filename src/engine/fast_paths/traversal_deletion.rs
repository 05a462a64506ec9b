//! Over-deletes what a rule like that of `traversal` has concluded, a frame-slot at a time.
//!
//! Precondition (`precondition`): nothing but that rule's own conclusions can rest on a fact of the
//! relation, nothing watches for its removal, and none has been concluded twice, and so might be
//! spared.

use smallvec::SmallVec;

use super::buffers::Buffers;
use super::switch;
use crate::compile::{Hook, Trigger};
use crate::engine::halt::Run;
use crate::engine::work::Work;
use crate::engine::world::World;
use crate::store::{Entry, FactId, IndexId, Optimisation, PREFETCH_BATCH, RelId, Support};

/// Removes facts of one relation, with all that the rule concluded from them. Returns false, having
/// done nothing, if the precondition fails.
pub fn over_delete_traversals(
    world: &mut World,
    work: &mut Work,
    to_delete: &[FactId],
) -> Run<bool> {
    let rel = to_delete[0].rel;
    let Some((along, support)) = precondition(world, work, rel) else { return Ok(false) };
    Optimisation::TraversalDeletion.note();
    let facts = &mut world.store.facts;
    let Buffers { marks, over_deleted, .. } = &mut work.buffers;
    for to_delete in to_delete.chunks(PREFETCH_BATCH) {
        let frames: SmallVec<[_; PREFETCH_BATCH]> =
            to_delete.iter().map(|&fact| facts.tuple(fact)[0]).collect();
        facts[rel].prefetch(&frames);
        for (&fact, &frame) in to_delete.iter().zip(&frames) {
            let concluded = &facts[rel];
            let edges = &facts[along];
            if concluded.is_gone(fact.row) {
                continue;
            }
            over_deleted.push(Entry { value: concluded.tuple(fact.row)[1], row: fact.row });
            let entries = concluded.pairs(IndexId::FRAME, frame);
            // A traversal stores its values in the order in which it meets them, so the next row is
            // tried before a look-up.
            let mut later = &entries[entries.partition_point(|entry| entry.row <= fact.row)..];
            let (mut next, mut steps, mut marked) = (0, 0, 0);
            while let Some(&from) = over_deleted.get(next) {
                let links = edges.pairs(IndexId::FRAME, from.value);
                (next, steps) = (next + 1, steps + 2 + links.len());
                for link in links.iter().filter(|link| !edges.is_gone(link.row)) {
                    let row = match later.split_first() {
                        Some((first, rest)) if first.value == link.value => {
                            later = rest;
                            Some(first.row)
                        }
                        _ => concluded.find_pair(frame, link.value),
                    };
                    let Some(row) =
                        row.filter(|&row| row > from.row && concluded.support(row) == support)
                    else {
                        continue;
                    };
                    // For as long as the rows come in rising order, each is new, and none need be
                    // marked.
                    if marked == 0 && over_deleted.last().is_some_and(|last| row > last.row) {
                        over_deleted.push(Entry { value: link.value, row });
                        continue;
                    }
                    over_deleted[marked..].iter().for_each(|entry| _ = marks.insert(entry.value));
                    over_deleted.extend(
                        marks.insert(link.value).then_some(Entry { value: link.value, row }),
                    );
                    marked = over_deleted.len();
                }
            }
            marks.clear(over_deleted[..marked].iter().map(|entry| entry.value));
            work.tms
                .deleted
                .extend(over_deleted.iter().map(|entry| FactId { rel, row: entry.row }));
            facts.remove_values(rel, frame, over_deleted);
            over_deleted.clear();
            work.meter.step(steps)?;
        }
    }
    Ok(true)
}

/// Returns the relation that the rule traverses, and the support of its conclusions, if the
/// precondition holds for this relation.
fn precondition(world: &World, work: &Work, rel: RelId) -> Option<(RelId, Support)> {
    let flags = world.program.flags(rel);
    let mut rules = world.program.hooked(Trigger::Premise, rel, Hook::Any);
    let compiled = rules
        .next()
        .filter(|&(_, step)| step == 0)
        .map(|(rule, _)| world.program.compiled(rule))?;
    let along = compiled.traverses?;
    let has_other_rules = rules.next().is_some() || flags.hooks(Trigger::Premise).name_constants();
    let has_other_dependents = flags.has_built_ins_or_is_hidden()
        || world.dependents.rest_on(rel)
        || [rel, along].into_iter().any(|it| world.store.coreference.is_mentioned_in(it));
    let is_observed = world.standing.is_watching(rel) || work.trace.on;
    let holds = switch::fast_paths_are_on()
        && !(has_other_rules || has_other_dependents || is_observed || work.duplicates.has(rel))
        && world.store.facts[rel].allows_bulk_removal();
    holds.then_some((along, Support::Rule(compiled.number)))
}
