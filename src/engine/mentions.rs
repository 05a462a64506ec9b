//! Records which frames have been mentioned: these are the terms that local rules are applied to
//! (Givan & McAllester).
//!
//! A mention is a hidden fact, and so is the shape of each mentioned term. It therefore starts
//! rules, and is undone, as any other fact is.

use super::halt::Run;
use super::insertion;
use super::state::Engine;
use crate::compile::find_mentioned;
use crate::store::{FactId, Support, Tuple, Val};

/// Stores the mentions that have been noted, and those of their subterms.
pub fn store_mentions(engine: &mut Engine) -> Run {
    let mentioned = engine.compiler().mentioned_slot();
    while let Some(frame) = engine.work.mentions.pop() {
        let frame = engine.world.store.coreference.find(frame);
        if frame.is_free()
            || frame == Val::SHARED
            || engine.world.store.facts[mentioned].contains(&[frame])
        {
            continue;
        }
        insertion::store_fact(engine, mentioned, &[frame], Support::GRANTED, false)?;
        if let Some(term) = engine.words.compound(frame) {
            let shape: Tuple = [frame].into_iter().chain(term.parts.iter().copied()).collect();
            engine.work.mentions.extend(&shape[2..]);
            let rel = engine.compiler().shape_slot(shape.len() - 2);
            insertion::store_fact(engine, rel, &shape, Support::GRANTED, false)?;
        }
    }
    Ok(())
}

/// Follows up a fact that a merge has retired. If the fact is the mention of an unknown, the term
/// that the unknown turned out to be is mentioned with all its subterms.
pub fn pass_on_mention(engine: &mut Engine, fact: FactId) -> Run {
    if !engine.words.has_terms() || find_mentioned(&engine.words) != Some(fact.rel) {
        return Ok(());
    }
    engine.work.mentions.push(engine.world.store.facts.tuple(fact)[0]);
    store_mentions(engine)
}
