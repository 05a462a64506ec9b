//! `retract`, for a fact, a rule, a clue, an axiom or a constraint.

use std::sync::Arc;

use super::arguments::ground;
use super::locality::local_rules;
use super::suppose::run_steps;
use super::update::{retract_frame, retract_matches};
use super::{axiom, clue, constraint};
use crate::compile::{Origin, Purpose, canonical};
use crate::engine::{Engine, SignedTuple};
use crate::explain::{Namer, Rebuilder};
use crate::session::assumptions::Assumptions;
use crate::session::context::Context;
use crate::session::errors::told_beneath;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::{Change, Outcome};
use crate::session::problem::{Error, Notice};
use crate::session::revision::{Cause, recheck};
use crate::session::state::State;
use crate::store::{FactId, RelId, RuleNo, Tuple, Val};
use crate::syntax::ast::{Literal, Local, Name, Retraction, Rule, TermKind};
use crate::syntax::{Code, Remark, nearest};

pub fn retract(state: &mut State, retraction: &Retraction<'_>, ctx: &mut Context<'_>) -> Executed {
    let engine = &mut state.engine;
    let owned = |engine: &Engine, facts: Vec<FactId>| -> Vec<SignedTuple> {
        facts.into_iter().map(|it| (it.rel, engine.world().store.facts.tuple(it).into())).collect()
    };
    let (told, rules) = match retraction {
        Retraction::Fact(literal)
            if literal.args.iter().any(|it| matches!(it.kind, TermKind::Any)) =>
        {
            let facts = retract_matches(engine, &state.assumptions, literal, ctx)?;
            (owned(engine, facts), 0)
        }
        Retraction::Fact(literal) => {
            (vec![retract_fact(engine, &state.assumptions, literal, ctx)?], 0)
        }
        Retraction::Frame(frame) => (retract_frame(engine, frame).map(|it| owned(engine, it))?, 0),
        Retraction::Axiom(label) => return axiom::retract(engine, label),
        Retraction::Constraints(slot) => return constraint::retract(engine, slot),
        Retraction::Clue(label) => {
            let count = clue::retract(engine, label)?;
            let withdrawn = recheck(state, Cause::RulesRetracted, run_steps, ctx)?.len();
            return Ok(Outcome::done(Change::RetractedClues { count, withdrawn }));
        }
        Retraction::Label(label) => (Vec::new(), retract_labelled(engine, label)?),
        Retraction::LocalSet(set) => (
            Vec::new(),
            local_rules(engine, set).and_then(|rules| retract_all(engine, rules, &[]))?,
        ),
        Retraction::Local(local) => (Vec::new(), retract_local(engine, local)?),
        Retraction::Rule(rule) => (Vec::new(), retract_written(engine, rule)?),
    };
    let lost = recheck(
        state,
        if rules > 0 { Cause::RulesRetracted } else { Cause::FactsChanged },
        run_steps,
        ctx,
    )?;
    let mut stays = false;
    for (rel, tuple) in &told {
        stays = stays || state.engine.is_known(*rel, tuple)?;
    }
    let facts = &state.engine.world().store.facts;
    let program = &state.engine.world().program;
    let runs = lost.chunk_by(|a, b| a.rel == b.rel);
    let counted = runs.filter(|run| {
        !program.flags(run[0].rel).hidden && run[0].rel.slot() != RelId::MEMBER.slot()
    });
    let is_gone = |(rel, tuple): &(RelId, Tuple)| {
        rel.slot() != RelId::MEMBER.slot() && !facts[*rel].contains(tuple)
    };
    let withdrawn = counted
        .map(<[_]>::len)
        .sum::<usize>()
        .saturating_sub(told.iter().filter(|it| is_gone(it)).count());
    Ok(Outcome::done(Change::Retracted { facts: told.len(), rules, withdrawn, stays }))
}

/// Retracts a told fact or a reply, and returns it.
fn retract_fact(
    engine: &mut Engine,
    assumptions: &Assumptions,
    literal: &Literal<'_>,
    ctx: &mut Context<'_>,
) -> Result<SignedTuple, Failure> {
    let (rel, tuple) = ground(engine, assumptions, literal, Purpose::Ask, ctx)?;
    let store = &engine.world().store;
    let roots = store.coreference.roots(&tuple);
    let told = [&tuple, &roots]
        .into_iter()
        .filter_map(|tuple| store.facts.find(rel, tuple))
        .find(|&it| store.facts.is_told(it));
    // A reply that was given in a `whatif` is remembered, though it is not stored.
    if told.is_none() && !engine.replies.gave(rel, &roots) {
        return Err(not_told(engine, literal, rel, &tuple, ctx)?);
    }
    engine.replies.forget(rel.slot(), roots[0]);
    engine.retract(told.into_iter().collect())?;
    Ok((rel, tuple))
}

/// Returns the error for a fact that was never told. Finding that error may itself fail.
fn not_told(
    engine: &mut Engine,
    literal: &Literal<'_>,
    rel: RelId,
    tuple: &[Val],
    ctx: &Context<'_>,
) -> Result<Failure, Failure> {
    if !engine.is_known(rel, tuple)? {
        let remark =
            Remark::new(format!("`{literal}` was never told, so there is nothing to take back"))
                .at(literal.span, "");
        let frame = literal.args.first().map_or("FRAME".into(), ToString::to_string);
        return Ok(remark
            .help(format!("`show {frame}.` lists what is stored"))
            .error(Code::NotTold)
            .into());
    }
    let derivation = Rebuilder::whole(engine).literal(rel, tuple);
    let beneath = told_beneath(&Namer(engine).proof(&derivation));
    let help = match beneath {
        Some(_) => {
            format!("retract one of those, or a rule; `why {literal}.` shows how it follows")
        }
        None => format!("it rests on rules and declarations alone; `why {literal}.` shows which"),
    };
    let remark =
        Remark::new(format!("`{literal}` is derived, not told")).at(literal.span, "").help(help);
    let notice = Notice { notes: beneath.into_iter().collect(), ..ctx.notice(remark) };
    Ok(Failure::Placed(Error { code: Code::NotTold, notice: Box::new(notice) }))
}

/// Retracts some rules and some rules over slots. Returns how many of them the user had stated.
fn retract_all(
    engine: &mut Engine,
    mut rules: Vec<RuleNo>,
    templates: &[usize],
) -> Result<usize, Failure> {
    let program = &engine.world().program;
    let stated = rules
        .iter()
        .map(|&rule| program.rule(rule))
        .filter(|rule| rule.is_listed() && rule.template.is_none())
        .count();
    rules.extend(templates.iter().flat_map(|&template| engine.retract_template(template)));
    engine.retract_rules(&rules)?;
    Ok((stated + templates.len()).max(1))
}

fn retract_labelled(engine: &mut Engine, label: &Name<'_>) -> Result<usize, Failure> {
    let world = engine.world();
    let wanted = Some(label.text.as_ref());
    let rules: Vec<_> = world
        .program
        .rules()
        .filter(|(_, rule)| rule.label.as_deref() == wanted)
        .map(|(it, _)| it)
        .collect();
    let templates: Vec<_> = world
        .templates
        .in_force()
        .filter(|(_, it)| it.label.as_deref() == wanted)
        .map(|(at, _)| at)
        .collect();
    if rules.is_empty() && templates.is_empty() {
        let labels = world
            .program
            .rules()
            .map(|(_, rule)| &rule.label)
            .chain(world.templates.in_force().map(|(_, it)| &it.label));
        let help = match nearest(&label.text, labels.filter_map(|label| label.as_deref())) {
            Some(near) => format!("did you mean \"{near}\"?"),
            None => {
                "`rules.` lists them; one without a label is retracted by writing it out".into()
            }
        };
        return Err(Remark::new("no rule has this label")
            .at(label.span, "")
            .help(help)
            .error(Code::NotTold)
            .into());
    }
    retract_all(engine, rules, &templates)
}

/// Retracts a rule that is written out, with or without its label.
fn retract_written(engine: &mut Engine, written: &Rule<'_>) -> Result<usize, Failure> {
    let world = engine.world();
    let text = canonical(&written.to_string());
    let is_it = |label: &Option<Arc<str>>, its_text: &str| {
        written.label.as_ref().is_none_or(|wanted| label.as_deref() == Some(&wanted.text))
            && canonical(its_text) == text
    };
    let rules = world
        .program
        .rules()
        .filter(|(_, rule)| rule.origin != Origin::Shared && is_it(&rule.label, &rule.text));
    let rules: Vec<_> = rules.map(|(number, _)| number).collect();
    let templates: Vec<_> = world
        .templates
        .in_force()
        .filter(|(_, it)| is_it(&it.label, &it.text))
        .map(|(at, _)| at)
        .collect();
    if rules.is_empty() && templates.is_empty() {
        let remark = Remark::new("there is no such rule, so there is nothing to take back");
        return Err(remark
            .help(format!("`rules {}.` lists those there are", written.key.slot))
            .error(Code::NotTold)
            .into());
    }
    retract_all(engine, rules, &templates)
}

fn retract_local(engine: &mut Engine, written: &Local<'_>) -> Result<usize, Failure> {
    let mut rules = local_rules(engine, &written.set)?;
    let text = canonical(&written.to_string());
    rules.retain(|&rule| canonical(&engine.world().program.rule(rule).text) == text);
    if rules.is_empty() {
        let remark = Remark::new(format!(
            "`{}` has no such rule, so there is nothing to take back",
            written.set
        ));
        return Err(remark.help("`rules.` lists those there are").error(Code::NotTold).into());
    }
    retract_all(engine, rules, &[])
}
