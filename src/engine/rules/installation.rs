//! Adds a rule to the program, and brings the rest of the world into line with it.

use crate::compile::{Kind, Origin, Rule, Step, find_absent, lower_rule};
use crate::engine::built_ins::lazy;
use crate::engine::clues::registration;
use crate::engine::halt::{Halt, Run};
use crate::engine::state::Engine;
use crate::engine::world::World;
use crate::engine::{agenda, insertion, queues};
use crate::store::{Label, Pending, RelId, Support, Val};
use crate::syntax::ast::Statement;
use crate::syntax::{Ending, Reader};

/// Adds a rule within an operation, unless it is already stored. An if-added rule is queued against
/// the facts that are stored, and an if-needed rule invalidates the goals.
pub fn install(engine: &mut Engine, rule: Rule) -> Run {
    if engine.world.program.find(&rule).is_some() {
        return Ok(());
    }
    for atom in rule.steps.iter().filter_map(Step::atom) {
        let set = if atom.rel == RelId::MEMBER { atom.args.first() } else { atom.args.get(1) };
        let set =
            set.and_then(|arg| arg.as_const()).map(|set| engine.world.store.coreference.find(set));
        lazy::keep_materialised(engine, atom.rel, set)?;
    }
    if rule.local_set().is_some() {
        make_local(engine, &rule)?;
    }
    if rule
        .steps
        .iter()
        .filter_map(Step::atom)
        .any(|atom| engine.world.program.flags(atom.rel).may_rest_on_proviso)
    {
        let concluded = rule.conclusions.iter().map(|atom| atom.rel).collect();
        spread_lapsing(&mut engine.world, concluded);
    }
    let has_provisos =
        rule.steps.iter().filter_map(Step::reads).any(|it| engine.world.program.flags(it).proviso);
    if let Some(strata) = &mut engine.carryover.strata
        && strata.is_of(&engine.words, &engine.world)
        && !(has_provisos || rule.conclusions.iter().any(|it| strata.depend_on(it.rel)))
    {
        strata.pass_over_rule();
    }
    let kind = rule.kind;
    let rel = rule.key().rel;
    let store = &mut engine.world.store;
    let key = engine.world.program.add(&mut store.facts, &store.coreference, rule);
    registration::review_clues(engine, false);
    if kind == Kind::IfAdded {
        return queues::queue_rule(&mut engine.world, &mut engine.work, key, Pending::First);
    }
    engine.work.tms.must_restart_all |= engine.world.standing.is_watching(rel);
    engine.work.must_ask_again |= engine.work.goals.any_asked() || engine.work.tms.must_restart_all;
    engine.work.goals.invalidate_after_operation();
    Ok(())
}

/// Makes the ordinary rule for each slot that has joined the set of a rule over slots. Returns true
/// if any was due.
pub fn instantiate_templates(engine: &mut Engine) -> Run<bool> {
    let due_templates = std::mem::take(&mut engine.work.tms.due_templates);
    for &(at, slot) in &due_templates {
        let (Label::Name(slot), Some((statement, version))) =
            (engine.words.label(slot), engine.world.templates.statement(at))
        else {
            continue;
        };
        let slot = slot.to_owned();
        let statement = statement.to_owned();
        let parsed = Reader::new(&statement, Ending::Required).in_format(version).next();
        let Some(Ok(Statement::Rule(rule))) = parsed.map(|it| it.map(|it| it.statement)) else {
            continue;
        };
        let rules =
            lower_rule(&mut engine.compiler(), &rule.for_slot(&slot)).or_else(|mut refusal| {
                refusal.remark.span = None;
                refusal.remark.help.push(format!("`{slot}` would have to serve in `{rule}`"));
                Halt::Refused(refusal).stop()
            })?;
        for mut rule in rules {
            rule.template = (rule.origin != Origin::Shared).then_some(at);
            install(engine, rule)?;
            agenda::drain(engine)?;
        }
    }
    Ok(!due_templates.is_empty())
}

/// Marks these relations as ones whose facts may rest on a proviso, and likewise every relation
/// that is concluded from them.
pub fn spread_lapsing(world: &mut World, mut left: Vec<RelId>) {
    while let Some(rel) = left.pop() {
        if !world.program.flags(rel).may_rest_on_proviso {
            world.program.set_flags(rel, |flags| flags.may_rest_on_proviso = true);
            left.extend(concluded_from(world, rel));
        }
    }
}

/// Returns the relations to which rules, inverses and `implies` carry the facts of this one.
pub fn concluded_from(world: &World, rel: RelId) -> Vec<RelId> {
    let World { store, program, .. } = world;
    let declared = store.catalogue.slots.get(&rel.slot());
    let rules = program.readers(rel).iter().map(|&key| &program.compiled(key).rule);
    let by_rules = rules.flat_map(|rule| &rule.conclusions).map(|atom| atom.rel);
    let by_facets = declared.into_iter().flat_map(|it| it.inverses.iter().chain(&it.implies));
    by_rules.chain(by_facets.map(|slot| slot.signed(rel.sign()))).chain(rel.mirror()).collect()
}

/// Prepares for a new local rule. Its ground terms count as mentioned, and so does every argument
/// of the facts in its slots.
fn make_local(engine: &mut Engine, rule: &Rule) -> Run {
    let always = engine.compiler().always_slot();
    if engine.world.store.facts[always].is_empty() {
        insertion::store_fact(engine, always, &[Val::SHARED], Support::GRANTED, false)?;
    }
    for atom in rule.steps.iter().filter_map(Step::atom).chain(&rule.conclusions) {
        let args = &atom.args[if engine.words.is_shape(atom.rel) { 2 } else { 0 }..];
        engine.work.mentions.extend(args.iter().filter_map(|arg| arg.as_const()));
        if engine.words.hidden(atom.rel.slot()).is_some()
            || engine.world.program.flags(atom.rel).local
        {
            continue;
        }
        for rel in [atom.rel, atom.rel.opposite()] {
            for rel in find_absent(&engine.words, rel).into_iter().chain([rel]) {
                engine.world.program.set_flags(rel, |flags| flags.local = true);
                let facts = &engine.world.store.facts;
                engine.work.mentions.extend(facts.live(rel).flat_map(|fact| facts.tuple(fact)));
            }
        }
    }
    Ok(())
}
