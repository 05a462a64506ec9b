//! `why LITERAL`, and `why LITERAL as "FILE"`, which draws the proof.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::arguments::{pattern, picture_format};
use super::decide;
use super::solution::{Numbers, narrate};
use crate::compile;
use crate::engine::{Engine, SignedTuple};
use crate::explain::{Namer, Proof, Rebuilder, Worked, blocked_notes, default_notes};
use crate::formats::picture;
use crate::session::context::Context;
use crate::session::failure::Executed;
use crate::session::file_access::write_output;
use crate::session::outcome::report::Topic;
use crate::session::outcome::socratic::Socratic;
use crate::session::outcome::{Change, Outcome};
use crate::session::quiet::without_user;
use crate::session::state::State;
use crate::session::{consideration, ordering, unanswered};
use crate::socratic::worked::{self, Budget};
use crate::socratic::{self, ClueId, PuzzleSlot};
use crate::store::{Basis, ClueKey, Derivation, Hidden, RelId, Tuple, Val};
use crate::syntax::ast::{Literal, Name};
use crate::syntax::{Code, Diagnostic, Remark};

/// The most facts of a proof that get notes on the defaults behind them.
const NOTED: usize = 20;
/// The most answers of a goal with `_` that get a proof.
const PROVED: usize = 5;
/// The most trials for the argument of a cell that needed no leading question.
const PROPAGATED_TRIALS: usize = 20_000;

/// Explains what `ask` would answer. It leaves nothing behind, since it is not a leading question.
pub fn why(state: &mut State, literal: &Literal<'_>, ctx: &mut Context<'_>) -> Executed {
    let (rel, tuple) = pattern(&mut state.engine, &state.assumptions, literal, ctx)?;
    let before = state.checkpoint();
    // Going back makes the engine forget its finished goals, which would not show what blocks them.
    state.go_back(&before);
    if tuple.iter().any(|val| val.is_free()) {
        let outcome = without_user(state, |state| why_any(state, literal, &(rel, tuple)))?;
        state.go_back(&before);
        return Ok(outcome);
    }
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
            notes.extend(unanswered::caveat(&mut state.engine, rel, &roots).notes);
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

/// Explains the first few answers of a goal with `_`. One that cannot be asked is only looked up.
fn why_any(state: &mut State, literal: &Literal<'_>, item: &SignedTuple) -> Executed {
    let State { engine, assumptions, .. } = state;
    let (rel, goal) = (item.0, engine.world().store.coreference.roots(&item.1));
    let askable = check_askable(engine, literal, item);
    let asked = assumptions.in_world(engine, |engine| {
        if askable.is_ok() {
            engine.ask(rel, &goal)?;
            engine.check_defined(rel, &goal)?;
            engine.materialise(rel, &goal)?;
        }
        Ok(blocked_notes(engine))
    })?;
    let mut notes = match asked {
        Ok(notes) => notes,
        Err(clash) => return Ok(Outcome::Contradiction(Namer(engine).proof(&clash))),
    };
    let found = engine.stored_matches(rel, &goal, usize::MAX);
    if found.is_empty() {
        askable?;
        notes.extend(unanswered::caveat(engine, rel, &goal).notes);
        let fact = Namer(engine).open_fact(rel, &goal);
        return Ok(Outcome::report(Topic::NotKnown { fact, opposite: false, notes }));
    }
    let mut rows: Vec<_> = found.iter().map(|&it| engine.world().store.facts.tuple(it)).collect();
    ordering::sort(&engine.words, &mut rows);
    let next = rows.get(PROVED).map(|it| Namer(engine).fact(rel, it));
    let shown: Vec<_> = rows.into_iter().take(PROVED).map(Tuple::from_slice).collect();
    let mut proofs: Vec<_> = shown.iter().map(|it| proof_of(engine, rel, it)).collect();
    let count = found.len();
    let rest = next.map(|next| {
        format!("That explains {PROVED} of {count} answers. For the next, type `why {next}.`")
    });
    let has_rules = engine.world().program.flags(rel).can_be_asked();
    let unasked = (askable.is_err() && has_rules).then(|| {
        "Only stored facts were looked at, since the rules need a value in place of a `_`.".into()
    });
    let advice = rest.into_iter().chain(unasked).reduce(|one, other| format!("{one} {other}"));
    Ok(match (proofs.len(), advice) {
        (1, None) => Outcome::Proof(proofs.remove(0)),
        (_, advice) => Outcome::report(Topic::Socratic(Socratic::Explanation { proofs, advice })),
    })
}

/// Refuses a goal whose frame is `_`, or one of whose `given` arguments is.
pub fn check_askable(
    engine: &Engine,
    literal: &Literal<'_>,
    (rel, goal): &SignedTuple,
) -> Result<(), Diagnostic> {
    let declared = engine.world().store.catalogue.slots.get(&rel.slot());
    let needed = declared.map(|it| it.given).unwrap_or_default().with(0);
    let Some(place) = (0..goal.len()).find(|&at| needed.has(at) && goal[at].is_free()) else {
        return Ok(());
    };
    let slot = &literal.slot;
    let (code, message) = match place {
        0 => (Code::AccessPath, format!("the rules for `{slot}` can be tried only for one frame")),
        _ => (Code::Unsafe, format!("argument {} of `{slot}` is `given`", place + 1)),
    };
    let remark = Remark::new(message).at(literal.args[place].span, "needs a value");
    Err(remark.help("put a value in place of this `_`").error(code))
}

/// Rebuilds the proof of a known literal, with notes on the defaults and the unanswered questions
/// that it involves.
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
    let caveat = unanswered::caveat(engine, rel, tuple);
    proof.notes.extend(caveat.notes);
    proof.unanswered = caveat.unanswered;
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
    let mut model = consideration::model(engine, &assumed, Some(&clues)).ok()?;
    model.fold_tables();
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
        Outcome::Report(ref report)
            if let Topic::Socratic(Socratic::Explanation { proofs, .. }) = &*report.0 =>
        {
            let remark = Remark::new("only the proof of the first stored answer is drawn");
            ctx.warn(remark.at(literal.span, "").help("put values in place of `_` to choose one"));
            proofs[0].clone()
        }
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
