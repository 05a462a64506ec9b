//! `why LITERAL`, and `why LITERAL as "FILE"`, which draws the proof.

use super::arguments::{ground, picture_format};
use super::decide;
use crate::compile::{self, Purpose};
use crate::engine::Engine;
use crate::explain::{Namer, Proof, Rebuilder, blocked_notes, default_notes};
use crate::formats::picture;
use crate::session::context::Context;
use crate::session::failure::Executed;
use crate::session::file_access::write_output;
use crate::session::outcome::report::Topic;
use crate::session::outcome::{Change, Outcome};
use crate::session::quiet::without_user;
use crate::session::state::State;
use crate::store::{RelId, Val};
use crate::syntax::Remark;
use crate::syntax::ast::{Literal, Name};

/// The most facts of a proof that get notes on the defaults behind them.
const NOTED: usize = 20;

/// Explains what `ask` would answer. It leaves nothing behind, since it is not a leading question.
pub fn why(state: &mut State, literal: &Literal<'_>, ctx: &mut Context<'_>) -> Executed {
    let (rel, tuple) = ground(&mut state.engine, &state.assumptions, literal, Purpose::Ask, ctx)?;
    let before = state.checkpoint();
    // Going back makes the engine forget its finished goals, which would not show what blocks them.
    state.go_back(&before);
    let roots = state.engine.world().store.coreference.roots(&tuple);
    let known = without_user(&mut state.engine, |engine| {
        state.assumptions.in_world(engine, |engine| {
            let mut notes = Vec::new();
            if !engine.is_known(rel, &tuple)?
                || compile::find_candidates(&engine.words, rel).is_some()
            {
                engine.ask(rel, &tuple)?;
                engine.check_defined(rel, &roots)?;
                notes = blocked_notes(engine);
                engine.ask(rel.opposite(), &tuple)?;
            }
            Ok((engine.is_known(rel, &tuple)?, engine.is_known(rel.opposite(), &tuple)?, notes))
        })
    })?;
    let stored = state.engine.world().store.facts[rel].contains(&tuple);
    let outcome = match known {
        Err(clash) if !stored => Outcome::Contradiction(Namer(&state.engine).proof(&clash)),
        Ok((false, opposite, mut notes)) => {
            notes.extend(default_notes(&mut state.engine, rel, &roots));
            // Once `decide` is in use, it may know better than `ask`.
            let may_decide =
                !opposite && state.recent.decided().is_some() && !ctx.env.policy.forbids("decide");
            let decided = may_decide
                .then(|| decide::explain_literal(&mut state.engine, &state.assumptions, literal))
                .flatten();
            let fact = Namer(&state.engine).fact(rel, &tuple);
            decided.unwrap_or(Outcome::report(Topic::NotKnown { fact, opposite, notes }))
        }
        _ => Outcome::Proof(proof_of(&mut state.engine, rel, &tuple)),
    };
    state.go_back(&before);
    Ok(outcome)
}

/// Rebuilds the proof of a known literal, with notes on the defaults that it involves.
pub fn proof_of(engine: &mut Engine, rel: RelId, tuple: &[Val]) -> Proof {
    let derivation = Rebuilder::whole(engine).literal(rel, tuple);
    let mut proof = Namer(engine).proof(&derivation);
    let claims = derivation
        .0
        .iter()
        .rev()
        .filter_map(|it| it.claim.as_ref())
        .filter(|_| engine.words.hidden_count() > 0);
    for (rel, tuple) in claims
        .filter(|(rel, _)| compile::find_candidates(&engine.words, *rel).is_some())
        .take(NOTED)
        .collect::<Vec<_>>()
    {
        for note in default_notes(engine, *rel, tuple) {
            if !proof.notes.contains(&note) {
                proof.notes.push(note);
            }
        }
    }
    proof
}

/// Draws a proof. Where `why` has none, it says what `why` would have said, and writes no file.
pub fn draw(
    state: &mut State,
    literal: &Literal<'_>,
    file: &Name<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    let format = picture_format(file)?;
    let proof = match why(state, literal, ctx)? {
        Outcome::Proof(proof) | Outcome::Contradiction(proof) => proof,
        other => {
            ctx.warn(
                Remark::new("there is no proof to draw, so no file was written").at(file.span, ""),
            );
            return Ok(other);
        }
    };
    let (text, folded) = picture::proof::draw(&proof, format);
    write_output(file, ctx, &mut |out| out.write_all(text.as_bytes()))?;
    Ok(Outcome::done(Change::Drawn { name: file.text.as_ref().into(), folded }))
}
