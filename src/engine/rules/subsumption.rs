//! Spares a goal its rules when the *open* goal of its frame-slot, which binds only the frame,
//! finds all its answers.
//!
//! That is so if the open goal is finished already, or if the goal's own rules would ask it, as
//! those of a left recursion do.

use rustc_hash::FxHashSet;

use super::continuations::Owner;
use super::triggers::Hooked;
use crate::compile::{Hook, Kind, RuleKey, Step, Trigger};
use crate::engine::fast_paths::switch;
use crate::engine::state::Engine;
use crate::engine::tms::carryover::Unsubsumed;
use crate::engine::tms::matching;
use crate::engine::world::World;
use crate::store::{Mask, Optimisation, RelId, Val};

/// How a goal is to get its answers.
pub enum Shortcut {
    /// The open goal has them.
    Finished,
    /// The first step of this rule leads to the open goal, and no other step need run.
    FirstStepOf(RuleKey),
}

/// Looks for a shortcut for a goal that meets these rules.
#[inline]
pub fn shortcut(
    engine: &mut Engine,
    rel: RelId,
    goal: &[Val],
    owner: Owner,
    rules: &Hooked,
) -> Option<Shortcut> {
    let is_narrow = goal[1..].iter().any(|it| !it.is_free());
    if is_narrow {
        shortcut_of_narrow(engine, rel, goal[0], goal.len(), owner, rules)
    } else {
        None
    }
}

fn shortcut_of_narrow(
    engine: &mut Engine,
    rel: RelId,
    frame: Val,
    width: usize,
    owner: Owner,
    rules: &Hooked,
) -> Option<Shortcut> {
    let Engine { world, work, .. } = &*engine;
    let is_guided = matches!(owner, Owner::Goal(id) if work.goals.guide(id).is_some());
    if is_guided || work.trace.on || work.tms.inquiry.on || !switch::fast_paths_are_on() {
        return None;
    }
    let opened_by = |rule: RuleKey| world.program.compiled(rule).opens;
    let leads_back = |next: RelId| {
        let stands = matches!(owner, Owner::Node(_));
        let mut rules = world.program.hooked(Trigger::Needed, next, Hook::Any);
        next == rel
            || rules.any(|(rule, _)| opened_by(rule).is_some_and(|it| it.rel == rel))
                && (stands || work.in_scope(&world.store, world.program.flags(next), next, frame))
    };
    let recursive = rules.iter().find(|&&(rule, _)| {
        opened_by(rule).is_some_and(|it| it.for_every_goal && leads_back(it.rel))
    });
    let (narrow, open) = match (recursive, owner) {
        (Some(&(rule, _)), _) => {
            return is_subsumed(engine, rel).then_some(Shortcut::FirstStepOf(rule));
        }
        // Only a run of its rules shows which provisos lie beneath a goal.
        (None, Owner::Goal(id)) if !world.program.flags(rel).may_rest_on_proviso => {
            let open = work.goals.complete(rel, frame, || matching::starting_with(&[frame], width));
            (id, open?)
        }
        _ => return None,
    };
    is_subsumed(engine, rel).then(|| {
        engine.work.goals.subsume(narrow, open);
        Shortcut::Finished
    })
}

/// Whether an open goal of this relation gives every answer that a narrower one would.
fn is_subsumed(engine: &mut Engine, rel: RelId) -> bool {
    let (world, cached) = (&engine.world, &mut engine.carryover.unsubsumed);
    cached.take_if(|it| !it.is_of(world));
    let all = cached.get_or_insert_with(|| Unsubsumed::new(world, unsubsumed(world)));
    !all.relations.contains(&rel) && {
        Optimisation::Subsumption.note();
        true
    }
}

/// Returns the relations of which a goal may find more by binding more.
///
/// Virtual facts and the unknowns of a closed set can be tested but not listed, a local rule starts
/// on what a goal mentions, and a rule with `given` does not run for an open goal at all.
fn unsubsumed(world: &World) -> FxHashSet<RelId> {
    let World { store, program, .. } = world;
    let is_sensitive = |rel: RelId| {
        let flags = program.flags(rel);
        flags.has_virtual_facts
            || flags.local
            || rel == RelId::MEMBER && store.coreference.has_unknowns()
    };
    let if_needed = || program.rules().map(|it| it.1).filter(|it| it.kind == Kind::IfNeeded);
    let sensitive = if_needed()
        .filter(|it| it.steps.iter().filter_map(Step::atom).any(|it| is_sensitive(it.rel)));
    let mut left: Vec<_> = sensitive.map(|it| it.key().rel).collect();
    let mut found = FxHashSet::default();
    while let Some(rel) = left.pop() {
        if found.insert(rel) {
            let readers = program.readers(rel).iter().map(|&it| &program.compiled(it).rule);
            left.extend(readers.filter(|it| it.kind == Kind::IfNeeded).map(|it| it.key().rel));
        }
    }
    let needs_more = if_needed().filter(|it| ![Mask::default(), Mask::FRAME].contains(&it.given));
    found.extend(needs_more.map(|it| it.key().rel));
    found
}
