//! Notes on what a proof does not show: the defaults that lost, and the `unless` steps that failed.

use super::Namer;
use crate::compile;
use crate::engine::{Contender, Engine};
use crate::store::{FactId, Note, RelId, Support, Val};

/// The most failed `unless` steps that are reported.
const BLOCKED_SHOWN: usize = 5;

/// Refers to a default by its label, or else by its text, or else by its set.
fn title(engine: &Engine, contender: &Contender) -> String {
    let facts = &engine.world().store.facts;
    match contender.candidate.map(|fact| (facts.support(fact), facts.note(facts.support(fact)))) {
        Some((Support::Rule(rule), _) | (_, Some(&Note::Instance { rule, .. }))) => {
            match engine.world().program.rule(rule) {
                rule if let Some(label) = &rule.label => format!("the default \"{label}\""),
                rule => format!("`{}`", rule.text),
            }
        }
        _ => format!("the default of `{}`", engine.words.label(contender.set)),
    }
}

fn stored(engine: &Engine, fact: FactId) -> String {
    Namer(engine).goal(fact.rel, engine.world().store.facts.tuple(fact))
}

/// Returns a sentence for each default that bears on a literal but did not prevail, saying what
/// beat it or disagreed with it.
pub fn default_notes(engine: &mut Engine, rel: RelId, args: &[Val]) -> Vec<String> {
    let all = engine.contest(rel, args, None);
    let engine = &*engine;
    let facts = &engine.world().store.facts;
    let set = |it: &Contender| engine.words.label(it.set);
    let has_lost = |it: &Contender| !facts[it.rel].contains(&it.args) || it.beaten_by.is_some();
    let losers = all.iter().enumerate().filter(|(_, it)| has_lost(it));
    let notes = losers.filter_map(|(at, it)| {
        let frame = engine.words.label(args[0]);
        let own = title(engine, it);
        if let Some(winner) = it.beaten_by.map(|winner| &all[winner]) {
            let narrow = set(winner);
            let wide = set(it);
            return Some(format!(
                "For {frame}, {own} is beaten by {}, since {narrow} is a subset of {wide}.",
                title(engine, winner)
            ));
        }
        if let Some(fact) =
            facts.find(it.rel.opposite(), &it.args).or_else(|| engine.other_value(it.rel, &it.args))
        {
            return Some(format!(
                "For {frame}, {own} is beaten by `{}`, which is known.",
                stored(engine, fact)
            ));
        }
        let unbeaten = it.rivals.iter().find(|&&rival| all[rival].beaten_by.is_none());
        // A tie is reported once, by the earlier of the two defaults.
        let rival = unbeaten.filter(|&&rival| rival > at)?;
        Some(format!(
            "For {frame}, {own} and {} disagree, and neither is the more specific.",
            title(engine, &all[*rival])
        ))
    });
    notes.collect()
}

/// Returns a sentence for each of the first few `unless` steps that failed in the last operation.
/// The steps that belong to defaults are left to `default_notes`.
pub fn blocked_notes(engine: &mut Engine) -> Vec<String> {
    let blocked = engine.blocked();
    let engine = &*engine;
    let blocked = blocked
        .into_iter()
        .filter(|((rel, _), _)| compile::find_candidates(&engine.words, *rel).is_none());
    let note = |((rel, goal), blocker): (crate::engine::SignedTuple, FactId)| {
        format!(
            "`unless {}` fails, since `{}` is known.",
            Namer(engine).goal(rel, &goal),
            stored(engine, blocker)
        )
    };
    blocked.take(BLOCKED_SHOWN).map(note).collect()
}
