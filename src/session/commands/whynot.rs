//! `whynot`, which says whether a literal follows, and otherwise goes down to the cause.

use super::arguments::pattern;
use super::leading_questions::{self, ask_one, outcome, rehearse};
use super::why::check_askable;
use crate::compile::{self, Purpose};
use crate::engine::{Engine, Halt, Limit, Run, SignedTuple};
use crate::explain::Namer;
use crate::session::citations::cite_sentence;
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::decision::Cited;
use crate::session::outcome::socratic::{Dialogue, Lack, Socratic, Standing, WhyNot};
use crate::session::quiet::quietly;
use crate::session::state::State;
use crate::session::{faults, unanswered};
use crate::socratic::{self, Aim, Cause, CauseKind, Gap, Plan, PuzzleSlot, Shortfall};
use crate::syntax::Remark;
use crate::syntax::ast::{Literal, Step};

/// The most goals, and the most new numbers, in the search for leading questions in a base without
/// clues: this many, and so many more for each stored fact.
const SEARCHED: usize = 100_000;
const SEARCHED_PER_FACT: usize = 10;

pub fn why_not(state: &mut State, literal: &Literal<'_>, ctx: &mut Context<'_>) -> Executed {
    let item = pattern(&mut state.engine, &state.assumptions, literal, ctx)?;
    let (rel, tuple) = &item;
    check_askable(&state.engine, literal, &item)?;
    let is_ground = !tuple.iter().any(|val| val.is_free());
    let aim = if is_ground {
        Aim::literal(&item)
    } else {
        let path = [Step::Literal(literal.clone())];
        let (path, _) = compile::lower_path(&mut state.engine.compiler(), &path, Purpose::Ask)?;
        Aim::path(&state.engine, path)
    };
    let is_puzzle = state.engine.world().clues.in_force().next().is_some();
    let plan = match is_puzzle {
        true => leading_questions::plan(&mut state.engine, &state.assumptions, &aim, ctx)?,
        false => bounded_plan(state, &aim, ctx)?,
    };
    let dialogue = rehearse(state, &plan, ctx)?;
    // The search for leading questions tries rules on every frame, and so compares odd values.
    state.engine.take_unordered();
    let before = state.checkpoint();
    plan.leads.iter().try_for_each(|lead| ask_one(state, lead, false, ctx).map(drop))?;
    let found = quietly(&mut state.engine, |engine| {
        engine.ask(*rel, tuple)?;
        engine.materialise(*rel, &engine.world().store.coreference.roots(tuple))?;
        let holds = !engine.stored_matches(*rel, tuple, 1).is_empty()
            || is_ground && engine.is_known(*rel, tuple)?;
        let is_false = is_ground && {
            engine.ask(rel.opposite(), tuple)?;
            engine.is_known(rel.opposite(), tuple)?
        };
        let caveat = unanswered::caveat(engine, *rel, tuple);
        let mut cause = (!holds).then(|| cause(engine, &item)).transpose()?;
        let standing = match (holds, is_false) {
            (true, _) if plan.leads.is_empty() => Standing::Known,
            (true, _) => Standing::Follows(dialogue),
            (_, true) => Standing::False(dialogue),
            _ if plan.is_false => Standing::False(Dialogue { is_answered: false, ..dialogue }),
            _ => Standing::Open(lacks(engine, &item, cause.as_ref())?),
        };
        // What the clues and the leading questions explain needs no tree.
        let is_cell = is_puzzle || PuzzleSlot::behind(engine, rel.slot()).is_some();
        cause.take_if(|cause| match &standing {
            Standing::Open(lacks) => cause.kind == CauseKind::Untold && !lacks.is_empty(),
            Standing::False(it) => {
                let supposes = it.questions.iter().any(|it| it.question.depth() > 0);
                !it.is_answered || supposes || is_cell && cause.kind != CauseKind::Goal
            }
            Standing::Known | Standing::Follows(_) => false,
        });
        let fact = Namer(engine).open_fact(*rel, tuple);
        let (notes, unanswered) = (caveat.notes, caveat.unanswered);
        Ok::<_, Failure>(WhyNot { fact, standing, cause, notes, unanswered })
    })?;
    state.go_back(&before);
    Ok(outcome(Socratic::WhyNot(Box::new(found))))
}

/// Looks for leading questions in a base without clues. The search tries each rule on every frame,
/// so it is held to a size, and nothing that it runs into may cost the user the tree of causes.
fn bounded_plan(state: &mut State, aim: &Aim, ctx: &mut Context<'_>) -> Result<Plan, Failure> {
    let before = state.checkpoint();
    let State { engine, assumptions, .. } = state;
    let limits = engine.limits();
    let most = SEARCHED + SEARCHED_PER_FACT * engine.world().store.facts.len();
    let mut own = limits;
    for limit in [Limit::Goals, Limit::Numbers] {
        own.set(limit, most.min(limits.get(limit)) as u64);
    }
    engine.set_limits(own);
    // The tree goes through `unless`, aggregates and the like, so they need no warning here.
    let matters = |shortfall| !matches!(shortfall, Shortfall::Features);
    let plan = leading_questions::plan_warning_of(engine, assumptions, aim, matters, ctx);
    engine.set_limits(limits);
    engine.begin_question();
    match plan {
        Err(Failure::Halted(halt)) if matches!(*halt, Halt::Limit(..) | Halt::Arithmetic(..)) => {
            state.go_back(&before);
            let remark = Remark::new("the search for leading questions was given up");
            ctx.warn(
                remark.help("`questions` with the same literal searches further, or says why not"),
            );
            let (leads, reached) = Default::default();
            Ok(Plan { leads, reached, is_false: false, settled: 0, shortfall: None })
        }
        plan => plan,
    }
}

/// Finds the tree of causes, and takes back what its questions have stored.
fn cause(engine: &mut Engine, item: &SignedTuple) -> Run<Cause> {
    let mark = engine.mark();
    let cause = socratic::cause(engine, item, |engine, it| faults::describe(engine, it).message)?;
    engine.rollback(mark);
    Ok(cause)
}

/// Lists the first step that fails in each rule, and what the clues and declarations leave open.
fn lacks(engine: &mut Engine, item: &SignedTuple, cause: Option<&Cause>) -> Run<Vec<Lack>> {
    let rules = cause.iter().flat_map(|it| &*it.causes).filter_map(|way| {
        let rule = way.rule.as_ref()?;
        let label = rule.label.as_deref().map(Into::into);
        let cited = Cited { label, text: rule.text.to_string(), supports: None };
        Some(Lack::Rule(cited, way.first_failure()?.into()))
    });
    let is_ground = !item.1.iter().any(|val| val.is_free());
    let gaps = if is_ground { socratic::gaps(engine, item)? } else { Vec::new() };
    Ok(rules.chain(gaps.into_iter().map(|gap| lack(engine, gap))).collect())
}

/// Puts in words what keeps a clue or a declaration from giving the literal.
fn lack(engine: &Engine, gap: Gap) -> Lack {
    match gap {
        Gap::Rivals(slot, open) => {
            let namer = Namer(engine);
            let declared = &engine.world().store.catalogue.slots[&slot];
            let cited =
                Cited { label: None, text: namer.declaration(slot, declared), supports: None };
            Lack::Clue(cited, open.iter().map(|(rel, tuple)| namer.fact(*rel, tuple)).collect())
        }
        Gap::Clue(clue, open) => Lack::Clue(
            cite_sentence("clue", engine.world().clues.get(clue)),
            open.iter().map(|(rel, tuple)| Namer(engine).fact(*rel, tuple)).collect(),
        ),
    }
}
