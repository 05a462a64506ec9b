//! Draws what the declaration of a slot concludes from one of its facts.

use super::{inference, partners, wide};
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::work::Pass;
use crate::store::{BuiltIn, FactId, RelId, Side, Val};
use crate::syntax::ast::Sign;

/// Applies each facet of a fact's slot to that fact.
pub fn infer_from_facets(engine: &mut Engine, fact: FactId, tuple: &[Val], pass: Pass) -> Run {
    let slot = fact.rel.slot();
    let sign = fact.rel.sign();
    let Some(profile) = engine.world.store.profiles.get(slot).cloned() else { return Ok(()) };
    let declared = &profile.own().declared;
    if sign == Sign::Positive {
        inference::deny_if_virtual(engine, fact, tuple)?;
        for (&arg, set) in tuple.iter().zip(declared.sets.iter().flatten()) {
            if let Some(set) = *set {
                inference::derive(engine, RelId::ISA, &[arg, set], BuiltIn::Typing, slot, &[fact])?;
            }
        }
    }
    if declared.is_wide() {
        return wide::infer(engine, profile.own(), fact, tuple);
    }
    let &[frame, value] = tuple else { return Ok(()) };
    for &inverse in &declared.inverses {
        let built_in = if inverse == slot { BuiltIn::Symmetric } else { BuiltIn::Inverse };
        inference::derive(engine, inverse.signed(sign), &[value, frame], built_in, slot, &[fact])?;
    }
    if sign == Sign::Negative {
        return partners::find_last_partners_of_pair(engine, &profile, [frame, value]);
    }
    for implied in &declared.implies {
        inference::derive(engine, implied.positive(), tuple, BuiltIn::Implies, slot, &[fact])?;
    }
    if declared.asymmetric {
        inference::derive(
            engine,
            slot.negative(),
            &[value, frame],
            BuiltIn::Asymmetric,
            slot,
            &[fact],
        )?;
    }
    if declared.transitive {
        extend_chains(engine, fact, frame, value, pass)?;
    }
    for side in Side::BOTH.into_iter().filter(|side| declared.at_most_one[side.place()]) {
        partners::keep_one_partner(engine, &profile, side, fact, [frame, value])?;
    }
    Ok(())
}

/// Draws the transitive pairs that a fact takes part in. Each pair is made of one link and then the
/// rest of the chain, which keeps the work near the size of the result.
fn extend_chains(engine: &mut Engine, fact: FactId, frame: Val, value: Val, pass: Pass) -> Run {
    let rel = fact.rel;
    let slot = fact.rel.slot();
    if inference::record_link(&mut engine.world, fact, value, BuiltIn::Transitive, pass) {
        for (rest, end) in inference::facts_with_values(&engine.world.store, rel, value) {
            inference::derive(
                engine,
                rel,
                &[frame, end],
                BuiltIn::Transitive,
                slot,
                &[fact, rest],
            )?;
        }
    }
    for (link, start) in inference::links_to(&engine.world, rel, frame) {
        inference::derive(engine, rel, &[start, value], BuiltIn::Transitive, slot, &[link, fact])?;
    }
    Ok(())
}
