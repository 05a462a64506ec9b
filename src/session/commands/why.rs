//! `why LITERAL`, and `why LITERAL as "FILE"`, which draws the proof.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::arguments::{ground, picture_format};
use super::decide;
use super::solution::{Numbers, narrate};
use crate::compile::{self, Purpose};
use crate::engine::Engine;
use crate::explain::{Namer, Proof, Rebuilder, Worked, blocked_notes, default_notes};
use crate::formats::picture;
use crate::session::consideration;
use crate::session::context::Context;
use crate::session::failure::Executed;
use crate::session::file_access::write_output;
use crate::session::outcome::report::Topic;
use crate::session::outcome::{Change, Outcome};
use crate::session::quiet::without_user;
use crate::session::state::State;
use crate::socratic::worked::{self, Budget};
use crate::socratic::{self, ClueId, PuzzleSlot};
use crate::store::{Basis, ClueKey, Derivation, Hidden, RelId, Val};
use crate::syntax::Remark;
use crate::syntax::ast::{Literal, Name};

/// The most facts of a proof that get notes on the defaults behind them.
const NOTED: usize = 20;
/// The most trials for the argument of a cell that needed no leading question.
const PROPAGATED_TRIALS: usize = 20_000;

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
    proof.worked = worked_argument(engine, &derivation, rel, tuple).map(Box::new);
    proof
}

/// Argues a cell as `solution` would, from the clues that its derivation names. A refutation that
/// the user made is left as it was made. If the argument is too much work, the proof will do.
fn worked_argument(
    engine: &mut Engine,
    derivation: &Derivation,
    rel: RelId,
    tuple: &[Val],
) -> Option<Worked> {
    let (PuzzleSlot { slot, .. }, is_turned) = PuzzleSlot::behind(engine, rel.slot())
        .filter(|_| worked::cell_count(engine) <= worked::MOST_CELLS)?;
    let (rel, mut tuple) = (slot.signed(rel.sign()), tuple.to_vec());
    if is_turned {
        tuple.reverse();
    }
    let (mut keys, mut assumed, mut is_of_clues) = (FxHashSet::default(), Vec::new(), false);
    for inference in &derivation.0 {
        is_of_clues |= matches!(inference.basis, Basis::Clue(_) | Basis::Considered(_));
        match &inference.basis {
            Basis::Refuted => return None,
            // Defaults and `unless` need the proof's own account, unlike a list that is complete.
            Basis::Granted
                if !inference.claim.as_ref().is_some_and(|it| is_unlisted(engine, it.0)) =>
            {
                return None;
            }
            Basis::Supposed => assumed.extend(inference.claim.clone()),
            Basis::Told(label) => keys.extend(label.clone().map(ClueKey::Facts)),
            Basis::Clue(clue) => keys.extend([ClueKey::Formula(*clue)]),
            Basis::Rule(rule) => keys.extend([ClueKey::Rule(rule.number)]),
            Basis::Considered(considered) => keys.extend(considered.named.iter().cloned()),
            _ => {}
        }
    }
    let numbered = (0..).map(ClueId).zip(is_of_clues.then(|| socratic::clues(engine))?);
    let clues: Vec<_> = numbered.filter(|it| keys.contains(&it.1.key())).map(|it| it.0).collect();
    let model = consideration::model(engine, &assumed, Some(&clues)).ok()?;
    let goal = [model.atoms.find(rel, &tuple).filter(|&it| model.is_cell(it))?];
    // What the clues propagated has a good proof already, so little time is spent on a better one.
    let is_considered = derivation.0.iter().any(|it| matches!(it.basis, Basis::Considered(_)));
    let budget =
        Budget::of(engine).at_most(if is_considered { usize::MAX } else { PROPAGATED_TRIALS });
    let solution = worked::solve(&model, &goal, budget).ok()??;
    let steps = narrate(&model, &solution.steps, Numbers::Shown);
    let cited = steps.iter().flat_map(|it| &it.clues).filter(|(number, it)| !it.has_words(*number));
    let clues: BTreeMap<_, _> = cited.map(|(number, it)| (*number, it.text.clone())).collect();
    let steps: Vec<_> = steps.into_iter().map(|it| it.words).collect();
    let is_argued = solution.reached == goal && !steps.is_empty();
    is_argued.then(|| Worked { clues: clues.into_iter().collect(), steps })
}

/// Whether a relation says what a settled `complete` slot lacks.
fn is_unlisted(engine: &Engine, rel: RelId) -> bool {
    matches!(engine.words.hidden(rel.slot()), Some(Hidden::Absent(of)) if engine.is_settled_slot(of.slot()))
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
