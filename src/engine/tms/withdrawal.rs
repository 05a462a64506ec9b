//! Over-deletes facts, with all that rests on them. This is the first half of "delete and
//! rederive".
//!
//! Only the support that a row keeps is followed. That has no cycles, so facts cannot keep each
//! other alive.

use std::ops::ControlFlow::{Break, Continue};

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::watchers::{self, Change};
use super::work::TmsWork;
use super::{premises, restoration};
use crate::compile::{Seed, Trigger, copied, fill};
use crate::engine::constraints::check;
use crate::engine::fast_paths::{switch, traversal_deletion};
use crate::engine::halt::Run;
use crate::engine::rules::dispatch;
use crate::engine::rules::seek::{self, Among};
use crate::engine::state::Engine;
use crate::engine::world::World;
use crate::store::{FactId, Facts, Optimisation, PREFETCH_BATCH, RelId, Support, Tuple, Val};

/// The conclusions of a rule that may rest on a fact which is being deleted, each with that
/// premise.
type Candidates = Vec<(RelId, Tuple, FactId)>;

/// Withdraws facts with all that rests on them, and then restores what has other support. The
/// agendas must be empty.
pub fn withdraw(engine: &mut Engine, mut to_delete: Vec<FactId>) -> Run {
    if to_delete.is_empty() {
        return Ok(());
    }
    premises::index_dependents(engine);
    engine.work.tms.is_active = true;
    engine.work.meter.step(to_delete.len())?;
    let from = engine.work.tms.deleted.len();
    let mut parted = Vec::new();
    let mut wave = Vec::new();
    while !to_delete.is_empty() {
        std::mem::swap(&mut wave, &mut to_delete);
        to_delete.clear();
        wave.retain(|&fact| !engine.world.store.facts.is_gone(fact));
        for facts in wave.chunk_by(|a, b| a.rel == b.rel) {
            if traversal_deletion::over_delete_traversals(
                &mut engine.world,
                &mut engine.work,
                facts,
            )? {
                continue;
            }
            find_concluded(engine, facts, &mut to_delete)?;
            for &fact in facts {
                over_delete(
                    &mut engine.world,
                    &mut engine.work.tms,
                    fact,
                    &mut to_delete,
                    &mut parted,
                );
            }
        }
        spare_supported(engine, &mut to_delete)?;
    }
    if !engine.work.goals.is_empty() {
        let deleted = std::mem::take(&mut engine.work.tms.deleted);
        dispatch::note_withdrawn(
            &engine.world.store.facts,
            &mut engine.work,
            &deleted.all()[from..],
        );
        engine.work.tms.deleted = deleted;
    }
    restoration::restore_at_once(engine, from, &parted)?;
    if engine.world.constraints.name_sets() {
        let facts = &engine.world.store.facts;
        let memberships = engine.work.tms.deleted.since(from).filter(|fact| fact.rel == RelId::ISA);
        for tuple in memberships.map(|fact| copied(facts.tuple(fact))).collect::<Vec<_>>() {
            let frame = tuple[0];
            let set = tuple[1];
            check::recheck_constraints(
                &mut engine.words,
                &mut engine.world,
                &mut engine.work.tms,
                frame,
                set,
            );
        }
    }
    Ok(())
}

/// Takes out of `to_delete` the facts that their rules still give from older facts. Should one of
/// those go too, the fact is found again. So in a dense graph a deletion spreads only a little way.
fn spare_supported(engine: &mut Engine, to_delete: &mut Vec<FactId>) -> Run {
    let may_be_spared = |engine: &Engine, rel| {
        engine.work.duplicates.has(rel) && !engine.world.program.flags(rel).may_rest_on_proviso
    };
    if !to_delete.iter().any(|it| may_be_spared(engine, it.rel)) || !switch::fast_paths_are_on() {
        return Ok(());
    }
    engine.work.meter.step(to_delete.len())?;
    let mut met = FxHashSet::default();
    to_delete.retain(|&fact| {
        met.insert(fact) && !(may_be_spared(engine, fact.rel) && has_older_instance(engine, fact))
    });
    Ok(())
}

/// Whether the rule that supports a fact has an instance that gives it from older rows.
fn has_older_instance(engine: &mut Engine, fact: FactId) -> bool {
    let World { store, program, .. } = &engine.world;
    let Support::Rule(number) = store.facts.support(fact) else { return false };
    if program.is_retracted(number) || store.facts.is_gone(fact) {
        return false;
    }
    let (tuple, among) = (copied(store.facts.tuple(fact)), Among::Before(store.facts.rank(fact)));
    let (key, atoms) = (program.key(number), &program.rule(number).conclusions);
    let Some(at) = atoms.iter().position(|it| it.rel == fact.rel) else { return false };
    let found = seek::seek(
        engine,
        key,
        Seed::Conclusion { at, whole: false },
        &tuple,
        among,
        |_| Break(()),
    );
    found.then(|| Optimisation::SparedFact.note()).is_some()
}

/// Adds to `to_delete` what rules have concluded from these facts of one relation. The facts must
/// still be stored, so that an instance which loses two premises is found from the first.
fn find_concluded(engine: &mut Engine, premises: &[FactId], to_delete: &mut Vec<FactId>) -> Run {
    seek::visit_rules_meeting(
        engine,
        Trigger::Premise,
        premises,
        |engine, (rule, step), _, premises| {
            let support = Support::Rule(engine.world.program.compiled(rule).number);
            let mut candidates = Candidates::with_capacity(PREFETCH_BATCH / 2);
            seek::seek_each(
                engine,
                rule,
                Seed::Premise(step),
                premises,
                Among::Rows,
                |at, seeker| {
                    let facts = &seeker.store.facts;
                    let coreference = &seeker.store.coreference;
                    for atom in &seeker.rule.conclusions {
                        candidates.push((
                            atom.rel,
                            fill(&atom.args, seeker.bindings, coreference),
                            premises[at],
                        ));
                    }
                    if candidates.len() >= PREFETCH_BATCH {
                        confirm_candidates(facts, &mut candidates, support, to_delete);
                    }
                    Continue(())
                },
            )?;
            confirm_candidates(&engine.world.store.facts, &mut candidates, support, to_delete);
            Ok(())
        },
    )
}

/// Empties `candidates`, and adds to `to_delete` those that are stored with this support and are
/// later than their premise. Each loop is short, so that its cache misses overlap.
fn confirm_candidates(
    facts: &Facts,
    candidates: &mut Candidates,
    support: Support,
    to_delete: &mut Vec<FactId>,
) {
    if let [(rel, ..), _, ..] = candidates[..] {
        facts[rel].prefetch(
            &candidates
                .iter()
                .map(|(_, tuple, _)| tuple[0])
                .collect::<SmallVec<[_; PREFETCH_BATCH]>>(),
        );
    }
    let found = candidates
        .iter()
        .filter_map(|(rel, tuple, premise)| Some((facts.find(*rel, tuple)?, *premise)));
    for (fact, premise) in found.collect::<SmallVec<[_; PREFETCH_BATCH]>>() {
        let is_later = if fact.rel == premise.rel {
            fact.row > premise.row
        } else {
            facts.rank(fact) > facts.rank(premise)
        };
        if facts.support(fact) == support && is_later {
            to_delete.push(fact);
        }
    }
    candidates.clear();
}

/// Removes one fact, and adds to `to_delete` the facts whose notes name it. If it is a `same` fact
/// that merged a frame, that frame is parted and added to `parted`.
#[inline]
fn over_delete(
    world: &mut World,
    tms: &mut TmsWork,
    fact: FactId,
    to_delete: &mut Vec<FactId>,
    parted: &mut Vec<Val>,
) {
    let facts = &world.store.facts;
    if facts.is_gone(fact) {
        return;
    }
    let tuple = copied(facts.tuple(fact));
    for (dependent, support) in world.dependents.of(fact) {
        to_delete.extend((facts.support(dependent) == support).then_some(dependent));
    }
    if let Some(mirror) =
        fact.rel.mirror().and_then(|mirror| facts.find(mirror, &[tuple[1], tuple[0]]))
    {
        to_delete.extend((facts.support(mirror) == Support::MIRRORED).then_some(mirror));
    }
    if world.standing.is_watching(fact.rel) {
        watchers::mark_dirty(world, tms, fact.rel, &tuple, Change::Removed);
        if facts.is_live(fact) {
            world.standing.running_totals.note_removal(fact);
        }
    }
    let store = &mut world.store;
    tms.deleted.push(fact, store.facts[fact.rel].is_parked(fact.row));
    store.facts.remove(fact);
    for &frame in tuple.iter().filter(|_| fact.rel == RelId::SAME) {
        if store.coreference.link(frame).is_some_and(|link| link.because == fact) {
            store.coreference.part(frame);
            parted.push(frame);
        }
    }
}
