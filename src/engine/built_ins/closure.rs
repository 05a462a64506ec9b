//! Closes the world under the built-in inferences and the clues.

use super::{facets, inference, partners, taxonomy};
use crate::engine::clues::propagation;
use crate::engine::constraints::check;
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::tms::merges;
use crate::engine::work::Pass;
use crate::store::{BuiltIn, FactId, RelId, SlotId, Tuple, Val};

/// Applies the built-in inferences and the clues until nothing more follows. Clues come second, so
/// that a proof uses one only where it must.
pub fn apply_built_ins(engine: &mut Engine) -> Run {
    apply_declarations(engine)?;
    while let Some(instance) = engine.work.clues.next() {
        propagation::propagate(engine, instance)?;
        apply_declarations(engine)?;
    }
    Ok(())
}

/// Applies the built-in inferences to each fact on their agenda, and checks its constraints.
pub fn apply_declarations(engine: &mut Engine) -> Run {
    while let Some((fact, pass)) = engine.work.built_ins.pop_front() {
        engine.work.meter.step(1)?;
        if !engine.world.store.facts.is_live(fact) {
            continue;
        }
        let tuple = Tuple::from_slice(engine.world.store.facts.tuple(fact));
        let flags = engine.world.program.flags(fact.rel);
        if flags.constrained {
            check::check_constraints(&mut engine.words, &engine.world, &mut engine.work.tms, fact);
        }
        if flags.read_by_clues {
            propagation::mark_clues_dirty(
                &engine.words,
                &engine.world.clues,
                &mut engine.work,
                fact.rel,
                &tuple,
            );
        }
        match fact.rel.slot() {
            SlotId::SAME => infer_from_same(engine, fact, tuple[0], tuple[1])?,
            slot if slot.is_built_in() => {
                taxonomy::infer_from_taxonomy(engine, fact, tuple[0], tuple[1], pass)?
            }
            _ if flags.proviso => {}
            _ if flags.hidden => {
                engine.work.tms.note_request(&engine.words, &engine.world.store, fact);
            }
            _ => facets::infer_from_facets(engine, fact, &tuple, pass)?,
        }
    }
    Ok(())
}

/// Draws what follows from a `same` or `not same` fact about the frames `a` and `b`.
fn infer_from_same(engine: &mut Engine, fact: FactId, a: Val, b: Val) -> Run {
    inference::deny_if_virtual(engine, fact, &[a, b])?;
    if fact.rel == RelId::SAME {
        return if a == b { Ok(()) } else { merges::merge_or_defer(engine, fact) };
    }
    inference::derive(engine, RelId::NOT_SAME, &[b, a], BuiltIn::Symmetric, SlotId::SAME, &[fact])?;
    if engine.world.store.coreference.is_unknown(a) {
        for (isa, set) in inference::facts_with_values(&engine.world.store, RelId::ISA, a) {
            partners::find_last_member(engine, isa, a, set)?;
        }
        // Where the unknown is the value of a `single` slot, it now denies the value that it
        // differs from.
        let denies = |fact: &&FactId| {
            engine.world.program.flags(fact.rel.opposite()).has_lazy_facts
                && !fact.rel.slot().is_built_in()
        };
        let mentions = engine.world.store.coreference.mentions(a).iter().filter(denies);
        engine.work.built_ins.extend(mentions.map(|&fact| (fact, Pass::Again)));
    }
    Ok(())
}
