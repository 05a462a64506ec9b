//! Sets up a `Join`: at the start of a plan, or from where an earlier join stopped.

use super::continuations::{Owner, Snapshot, Suspension};
use super::join::Join;
use crate::compile::PlanId;
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::world::World;
use crate::store::{RelId, Val};

/// Makes a join over the engine's registers. The caller must have put there any bindings that the
/// join starts with.
#[inline(always)]
pub fn start_join(engine: &mut Engine, id: PlanId, owner: Owner, untraceable: bool) -> Join<'_> {
    let World { store, program, waits, standing, .. } = &mut engine.world;
    store.facts.catch_up();
    let rule = program.compiled(id.rule);
    let width = rule.rule.variables.len();
    if engine.registers.len() < width {
        engine.registers.resize(width, Val::SHARED);
    }
    engine.work.tally.rule_runs += 1;
    let plan = &rule.plans[id.plan as usize];
    let bindings = &mut engine.registers[..width];
    Join {
        store,
        program,
        words: &mut engine.words,
        work: &mut engine.work,
        waits,
        standing,
        carryover: &engine.carryover,
        guidance: &engine.guidance,
        owner,
        id,
        rule,
        plan,
        bindings,
        untraceable,
        has_kept_bindings: false,
    }
}

/// Resumes a suspended join with a fact. `saved` finds its bindings, in whichever table holds them.
#[inline]
pub fn wake(
    engine: &mut Engine,
    suspension: Suspension,
    untraceable: bool,
    rel: RelId,
    tuple: &[Val],
    saved: impl Fn(&Engine) -> &[Val],
) -> Run {
    let mut registers = std::mem::take(&mut engine.registers);
    let width = engine.world.program.compiled(suspension.plan.rule).rule.variables.len();
    registers.clear();
    registers
        .extend(saved(engine)[..width].iter().map(|&val| engine.world.store.coreference.find(val)));
    engine.registers = registers;
    start_join(engine, suspension.plan, suspension.owner, untraceable).resume(
        suspension.op as usize,
        rel,
        tuple,
    )
}

/// Whether a rule would still get as far as this snapshot. The bindings are left in the registers.
pub fn revisit(engine: &mut Engine, snapshot: &Snapshot) -> bool {
    join_at(engine, snapshot).is_reachable(snapshot.op)
}

/// Whether a rule could get as far as this snapshot again, if provisos changed and nothing was
/// told.
pub fn may_revisit(engine: &mut Engine, snapshot: &Snapshot) -> bool {
    join_at(engine, snapshot).may_be_reached(snapshot.op)
}

/// Makes a join with a snapshot's bindings, under the names that their frames have now.
#[inline]
fn join_at<'a>(engine: &'a mut Engine, snapshot: &Snapshot) -> Join<'a> {
    engine.registers =
        snapshot.bindings.iter().map(|&val| engine.world.store.coreference.find(val)).collect();
    start_join(engine, snapshot.plan, Owner::Nobody, false)
}
