//! Stops a rule that adds up lengths round a cycle, long before a limit would.

use rustc_hash::FxHashSet;

use crate::compile::{Kind, fill};
use crate::engine::halt::{Halt, Run};
use crate::engine::limits::Limit;
use crate::engine::state::Engine;
use crate::store::{FactId, Note, RuleNo, Tuple, Val};

/// One fact in this many is checked. It is a prime, so that it falls in step with no program.
const INTERVAL: usize = 4093;
/// A longer cycle is left to the limits.
const LONGEST_CYCLE: usize = 256;

/// Fails if a new fact follows, by this rule alone, from one that differs only in its number. The
/// same steps would then give new numbers for ever.
#[inline]
pub fn check(engine: &Engine, fact: FactId, rule: RuleNo) -> Run {
    if engine.world.store.facts.ranks().is_multiple_of(INTERVAL)
        && has_gone_round(engine, fact, rule).is_some()
    {
        return Halt::Limit(Limit::Numbers, Some(rule)).stop();
    }
    Ok(())
}

#[cold]
fn has_gone_round(
    Engine { world, work, .. }: &Engine,
    mut fact: FactId,
    number: RuleNo,
) -> Option<()> {
    let (store, compiled) = (&world.store, world.program.compiled(world.program.key(number)));
    let (read, place) = compiled.rule.accumulates()?;
    // A proviso, a guide, the edge of a partition or a contradiction may yet end the recursion.
    let mut readers = world.program.readers(fact.rel).iter().map(|&it| world.program.compiled(it));
    let may_end = world.program.flags(fact.rel).may_rest_on_proviso
        || compiled.plans.iter().any(|it| it.guided.is_some())
        || readers.any(|it| it.rule.kind == Kind::IfAdded && it.number != number)
        || !work.has_all_of(store, fact.rel);
    let mut met = FxHashSet::default();
    for _ in 0..if may_end { 0 } else { LONGEST_CYCLE } {
        let mut others = Tuple::from_slice(store.facts.tuple(fact));
        others[place] = Val::SHARED;
        if !met.insert(others) {
            return Some(());
        }
        let Note::Instance { rule, bindings } = store.facts.note(store.facts.support(fact))? else {
            return None;
        };
        (*rule == number).then_some(())?;
        fact = store.facts.find(read.rel, &fill(&read.args, bindings, &store.coreference))?;
    }
    None
}
