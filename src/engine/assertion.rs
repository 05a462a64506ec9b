//! Stores a fact as it was written, which may be with the name of a merged frame.

use super::built_ins::coreference;
use super::halt::Run;
use super::insertion;
use super::state::Engine;
use super::tms::watchers::{self, Change};
use super::trace::Event;
use super::work::Pass;
use crate::store::{Note, RelId, Support, Val};

/// Stores a told or supposed fact. Returns true if the fact is new.
pub fn tell_fact(engine: &mut Engine, rel: RelId, tuple: &[Val], support: Support) -> Run<bool> {
    engine.work.trace.record(|| Event::Told((rel, tuple.into())));
    let facts = &mut engine.world.store.facts;
    let Some(fact) = facts.find(rel, tuple) else {
        return store_as_written(engine, rel, tuple, support);
    };
    engine.work.duplicates.note(rel);
    // Telling a derived fact makes it a told one. Telling a told fact again without a label does
    // not take its label away.
    let was_told = facts.is_told(fact);
    let is_telling = matches!(facts.note(support), Some(Note::Told(_) | Note::Imported(_)));
    if is_telling && (support != Support::TOLD || !was_told) {
        facts.set_support(fact, support);
        if !was_told {
            engine.guidance.invalidate();
            // If the fact held only because of a merge, it is new to the provisos that the merge
            // rests on.
            if engine.world.store.coreference.merges() > 0 && engine.world.standing.is_watching(rel)
            {
                watchers::mark_dirty(
                    &engine.world,
                    &mut engine.work.tms,
                    rel,
                    tuple,
                    Change::Added,
                );
            }
        }
        if !was_told && engine.world.program.flags(rel).has_built_ins {
            engine.work.built_ins.push_back((fact, Pass::AsLink));
        }
    }
    Ok(false)
}

/// Stores a fact that is not stored under these names. Returns true if the fact is new.
///
/// If it names a merged frame, its row is retired at once, and the fact is stored again under the
/// roots, where it may be known already.
pub fn store_as_written(
    engine: &mut Engine,
    rel: RelId,
    tuple: &[Val],
    support: Support,
) -> Run<bool> {
    if !engine.world.store.coreference.are_roots(tuple) {
        let fact =
            insertion::push_row(&mut engine.world, &mut engine.work.meter, rel, tuple, support)?;
        engine.world.store.facts.retire(fact);
        watchers::mark_dirty(&engine.world, &mut engine.work.tms, rel, tuple, Change::Added);
        return coreference::rewrite(engine, fact);
    }
    insertion::store_fact(engine, rel, tuple, support, false).map(|_| true)
}
