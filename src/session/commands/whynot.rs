//! `whynot`, which says whether a literal follows, and otherwise what it lacks.

use super::arguments::ground;
use super::leading_questions::{self, ask_one, outcome, rehearse};
use crate::compile::Purpose;
use crate::engine::Engine;
use crate::explain::Namer;
use crate::session::citations::{cite_rule, cite_sentence};
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::decision::Cited;
use crate::session::outcome::socratic::{Dialogue, Lack, Socratic, Standing};
use crate::session::quiet::quietly;
use crate::session::state::State;
use crate::session::wording::step_text;
use crate::socratic::{self, Aim, Gap};
use crate::syntax::ast::Literal;

pub fn why_not(state: &mut State, literal: &Literal<'_>, ctx: &mut Context<'_>) -> Executed {
    let item = ground(&mut state.engine, &state.assumptions, literal, Purpose::Ask, ctx)?;
    let aim = Aim::literal(&item);
    let plan = leading_questions::plan(&mut state.engine, &state.assumptions, &aim, ctx)?;
    let dialogue = rehearse(state, &plan, ctx)?;
    let before = state.checkpoint();
    plan.leads.iter().try_for_each(|lead| ask_one(state, lead, false, ctx).map(drop))?;
    let (rel, tuple) = &item;
    let standing = quietly(&mut state.engine, |engine| {
        [*rel, rel.opposite()].into_iter().try_for_each(|rel| engine.ask(rel, tuple))?;
        Ok::<_, Failure>(
            match (engine.is_known(*rel, tuple)?, engine.is_known(rel.opposite(), tuple)?) {
                (true, _) if plan.leads.is_empty() => Standing::Known,
                (true, _) => Standing::Follows(dialogue),
                (_, true) => Standing::False(dialogue),
                _ if plan.is_false => Standing::False(Dialogue { is_answered: false, ..dialogue }),
                _ => Standing::Open(
                    socratic::gaps(engine, &item)?
                        .into_iter()
                        .map(|gap| lack(engine, gap))
                        .collect(),
                ),
            },
        )
    })?;
    state.go_back(&before);
    Ok(outcome(Socratic::WhyNot(Namer(&state.engine).fact(*rel, tuple), standing)))
}

/// Puts in words what keeps a rule, a clue or a declaration from giving the literal.
fn lack(engine: &Engine, gap: Gap) -> Lack {
    match gap {
        Gap::Rule(number, step, bindings) => {
            let rule = engine.world().program.rule(number);
            Lack::Rule(cite_rule(rule), step_text(engine, rule, step, &bindings))
        }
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
