use super::continuations::{Owner, Snapshot, Suspension};
use super::join::Join;
use crate::compile::PlanId;
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::world::World;
use crate::store::{RelId, Val};

/// The caller has put in the registers whatever the plan starts with.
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
    let (plan, bindings) = (&rule.plans[id.plan as usize], &mut engine.registers[..width]);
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
    }
}

/// Goes on from a point with a fact, once the point's bindings are back in the registers.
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
    registers.extend(saved(engine)[..width].iter().map(|&val| engine.world.store.coreference.find(val)));
    engine.registers = registers;
    start_join(engine, suspension.plan, suspension.owner, untraceable).resume(suspension.op as usize, rel, tuple)
}

/// A join with the spot's bindings in the registers, by the names that their frames have now.
#[inline]
fn join_at<'a>(engine: &'a mut Engine, snapshot: &Snapshot) -> Join<'a> {
    engine.registers = snapshot.bindings.iter().map(|&val| engine.world.store.coreference.find(val)).collect();
    start_join(engine, snapshot.plan, Owner::Nobody, false)
}

/// Whether a rule would still get this far. Leaves the bindings in the registers.
pub fn revisit(engine: &mut Engine, snapshot: &Snapshot) -> bool {
    join_at(engine, snapshot).is_reachable(snapshot.op)
}

/// Whether a rule could get this far again without being told anything, if provisos changed.
pub fn may_revisit(engine: &mut Engine, snapshot: &Snapshot) -> bool {
    join_at(engine, snapshot).may_be_reached(snapshot.op)
}
