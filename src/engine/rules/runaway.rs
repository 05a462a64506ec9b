//! Stops a rule that adds up lengths round a cycle, long before a limit would.

use rustc_hash::FxHashMap;

use crate::compile::{Kind, fill};
use crate::engine::halt::{Halt, Run};
use crate::engine::limits::Limit;
use crate::engine::state::Engine;
use crate::store::{FactId, Label, Note, RelId, RuleNo, Tuple, Val};

/// One fact in this many is checked. It is a prime, so that it falls in step with no program.
const INTERVAL: usize = 4093;
/// A longer cycle is left to the limits.
const LONGEST_CYCLE: usize = 256;
/// A smaller relative change of length may come from rounding alone, and come to rest.
const ROUNDING: f64 = 1e-6;

/// Fails if a new fact follows, by this rule alone, from one that differs only in its length, and
/// nothing can keep the same steps from being taken for ever.
#[inline]
pub fn check(engine: &mut Engine, fact: FactId, rule: RuleNo) -> Run {
    if engine.world.store.facts.ranks().is_multiple_of(INTERVAL)
        && !may_be_stopped(engine, fact.rel, rule)
        && has_gone_round(engine, fact, rule).is_some()
    {
        engine.work.meter.is_endless = true;
        return Halt::Limit(Limit::Numbers, Some(rule)).stop();
    }
    Ok(())
}

/// Whether a contradiction, a proviso, a guide or the edge of a partition could end the recursion.
#[cold]
fn may_be_stopped(Engine { world, work, .. }: &Engine, rel: RelId, rule: RuleNo) -> bool {
    let (program, flags) = (&world.program, world.program.flags(rel));
    let mut readers = program.readers(rel).iter().map(|&it| program.compiled(it));
    let may_be_denied =
        !world.store.facts[rel.opposite()].is_empty() || program.flags(rel.opposite()).grows;
    may_be_denied
        || flags.has_built_ins
        || flags.may_rest_on_proviso
        || readers.any(|it| it.rule.kind == Kind::IfAdded && it.number != rule)
        || program.compiled(program.key(rule)).plans.iter().any(|it| it.guided.is_some())
        || !work.has_all_of(&world.store, rel)
}

#[cold]
fn has_gone_round(
    Engine { words, world, .. }: &Engine,
    mut fact: FactId,
    number: RuleNo,
) -> Option<()> {
    let store = &world.store;
    let (read, place) = world.program.rule(number).accumulates()?;
    let mut lengths = FxHashMap::default();
    for _ in 0..LONGEST_CYCLE {
        let mut others = Tuple::from_slice(store.facts.tuple(fact));
        let Label::Number(length) = words.label(std::mem::replace(&mut others[place], Val::SHARED))
        else {
            return None;
        };
        let length = length.to_f64();
        if let Some(later) = lengths.insert(others, length) {
            return ((later - length).abs() > ROUNDING * length.abs().max(1.0)).then_some(());
        }
        let Note::Instance { rule, bindings } = store.facts.note(store.facts.support(fact))? else {
            return None;
        };
        (*rule == number).then_some(())?;
        fact = store.facts.find(read.rel, &fill(&read.args, bindings, &store.coreference))?;
    }
    None
}
