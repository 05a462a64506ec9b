//! `show FRAME`, and `show FRAME as "FILE"`, which draws it. Neither changes anything.

use super::arguments::picture_format;
use super::inspect::{SHOWN, least, relations, shown_tuple};
use super::taxonomy::Taxonomy;
use crate::compile::{self, Hook, Kind, Rule, UnknownName, key_hook};
use crate::engine::Engine;
use crate::explain::Namer;
use crate::formats::picture::frame::{self, FramePicture};
use crate::session::assumptions::Assumptions;
use crate::session::context::Context;
use crate::session::failure::Executed;
use crate::session::file_access::write_output;
use crate::session::outcome::cut::{Cut, cut};
use crate::session::outcome::report::{FrameReport, FrameSlot, References, StoredFact, Topic};
use crate::session::outcome::{Change, Outcome};
use crate::session::warnings::warn_of_unknown;
use crate::session::wording::{partition_names, rule_line};
use crate::sorting::Sort;
use crate::store::{FactId, Label, Mention, RelId, RuleNo, SlotId, Val};
use crate::syntax::ast::{Name, Term};

pub fn show(
    engine: &mut Engine,
    assumptions: &mut Assumptions,
    term: &Term<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    let named = compile::ground_term(&mut engine.compiler(), term, Mention::Asked)?;
    let slot = match engine.words.label(named) {
        Label::Name(name) => {
            engine.words.find_slot(name).filter(|&slot| engine.words.arity(slot).is_some())
        }
        Label::Number(_) | Label::Term(_) => None,
    };
    if slot.is_none()
        && !engine.words.is_stated(named)
        && !engine.world().store.coreference.is_unknown(named)
    {
        warn_of_unknown(engine, assumptions, &[(UnknownName::Frame(named), term.span)], ctx);
    }
    let frame = engine.world().store.coreference.find(named);
    let mark = engine.mark();
    let mut relations = relations(engine);
    relations.retain(|&rel| is_listed(rel));
    let materialised = assumptions.in_world(engine, |engine| {
        relations.iter().try_for_each(|&rel| engine.materialise(rel, &[frame, Val::free(1)]))
    });
    let report = materialised.map(|_| frame_report(engine, frame, slot));
    engine.rollback(mark);
    Ok(Outcome::report(Topic::Frame(report?)))
}

pub fn draw(
    engine: &mut Engine,
    assumptions: &Assumptions,
    term: &Term<'_>,
    file: &Name<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    let format = picture_format(file)?;
    let named = compile::ground_term(&mut engine.compiler(), term, Mention::Asked)?;
    if !engine.words.is_stated(named) && !engine.world().store.coreference.is_unknown(named) {
        warn_of_unknown(engine, assumptions, &[(UnknownName::Frame(named), term.span)], ctx);
    }
    let frame = engine.world().store.coreference.find(named);
    let FramePicture { text, boxes, left_out } = frame::draw(engine, frame, format);
    write_output(file, ctx, &mut |out| out.write_all(text.as_bytes()))?;
    Ok(Outcome::done(Change::FrameDrawn { name: file.text.as_ref().into(), boxes, left_out }))
}

/// Describes a frame. `slot` is the slot that has the same name, if there is one.
fn frame_report(engine: &Engine, frame: Val, slot: Option<SlotId>) -> FrameReport {
    let namer = Namer(engine);
    let store = &engine.world().store;
    let program = &engine.world().program;
    let coreference = &store.coreference;
    let shown = store.coreference.shown(frame);
    let mut slots: Vec<_> =
        engine.words.slots().filter_map(|slot| frame_slot(engine, slot, frame)).collect();
    slots.arrange_by(|a, b| a.slot.cmp(&b.slot));
    let taxonomy = Taxonomy::new(engine);
    // A rule over slots may have hundreds of instances, for slots that this frame does not have.
    let is_idle_instance = |rule: &Rule| {
        let has_key = store.facts[rule.key().rel].values(frame).next().is_some();
        rule.template.is_some() && rule.kind == Kind::IfAdded && !has_key
    };
    let nearness = |rule: RuleNo| match key_hook(program.rule(rule)) {
        _ if slot == Some(program.rule(rule).key().rel.slot()) => Some(0),
        Hook::Frame(named) | Hook::Set(named) if coreference.find(named) == frame => Some(0),
        Hook::Set(set) => {
            store.facts[RelId::ISA].contains(&[frame, coreference.find(set)]).then_some(1)
        }
        _ if is_idle_instance(program.rule(rule)) => None,
        Hook::Any | Hook::Value(_) | Hook::OpenValue if !slots.is_empty() => Some(2),
        _ => None,
    };
    let mut rules: Vec<_> =
        program.stated_rules().filter_map(|(rule, _)| Some((nearness(rule)?, rule))).collect();
    rules.arrange();
    let declaration = |slot| {
        namer.declaration(slot, &store.catalogue.slots.get(&slot).cloned().unwrap_or_default())
    };
    FrameReport {
        frame: namer.value(shown),
        unknown: coreference.is_unknown(frame),
        aliases: (coreference.class(frame).into_iter().filter(|&it| it != shown))
            .take(SHOWN)
            .map(|it| namer.value(it))
            .collect(),
        closed: store.catalogue.closed_sets.contains_key(&frame),
        declaration: slot.map(declaration),
        rules: cut(rules.into_iter(), SHOWN, |(_, rule)| rule_line(engine, rule)),
        slots,
        subsets: taxonomy.subset_lines(frame, SHOWN),
        members: taxonomy.members(frame, SHOWN).map(|it| namer.value(coreference.shown(it))),
        references: references(engine, frame),
    }
}

/// Whether the facts of a relation are listed under the frame's slots. Aliases and members have
/// places of their own in the report.
fn is_listed(rel: RelId) -> bool {
    rel != RelId::SAME && rel != RelId::MEMBER
}

/// Describes the stored facts of one frame-slot, if it has any.
fn frame_slot(engine: &Engine, slot: SlotId, frame: Val) -> Option<FrameSlot> {
    let store = &engine.world().store;
    let stored =
        |rel| store.facts[rel].values(frame).map(move |entry| FactId { rel, row: entry.row });
    let relations = [slot.positive(), slot.negative()].into_iter().filter(|&rel| is_listed(rel));
    let facts: Vec<_> = relations.flat_map(stored).collect();
    (!facts.is_empty()).then(|| FrameSlot {
        slot: engine.words.slot_name(slot).into(),
        partitions: partition_names(engine, &store.partitions_of(slot, frame)),
        facts: first_facts(engine, facts),
    })
}

/// Describes the facts of other frames that point at this one. No index leads to them, so every
/// slot is read. The built-in slots are left out, since the frame's own facts mirror them.
fn references(engine: &Engine, frame: Val) -> Cut<References> {
    let (words, facts) = (&engine.words, &engine.world().store.facts);
    let points_here = |&fact: &FactId| {
        let tuple = facts.tuple(fact);
        tuple[0] != frame && tuple.contains(&frame)
    };
    let pointing = |slot: SlotId| {
        let stored = [slot.positive(), slot.negative()].into_iter().flat_map(|rel| facts.live(rel));
        Some(stored.filter(points_here).collect::<Vec<_>>()).filter(|found| !found.is_empty())
    };
    let mut slots: Vec<_> = words.slots().filter(|slot| !slot.is_built_in()).collect();
    slots.arrange_by_key(|&slot| words.slot_name(slot));
    cut(slots.into_iter().filter_map(pointing), SHOWN, |found| References {
        pattern: (found.len() > SHOWN).then(|| pattern(engine, found[SHOWN], frame)),
        facts: first_facts(engine, found),
    })
}

/// Writes a fact with `?x` for its own frame, and `_` for each value other than `frame`.
fn pattern(engine: &Engine, fact: FactId, frame: Val) -> String {
    let store = &engine.world().store;
    let name = engine.words.label(store.coreference.shown(frame)).to_string();
    let values = store.facts.tuple(fact)[1..].iter();
    let values = values.map(|&value| if value == frame { name.clone() } else { "_".into() });
    Namer(engine).literal(fact.rel, std::iter::once("?x".into()).chain(values))
}

/// Describes the first of these facts, in the order of answers.
fn first_facts(engine: &Engine, facts: Vec<FactId>) -> Cut<StoredFact> {
    let store = &engine.world().store;
    let label = |&val: &Val| engine.words.label(store.coreference.shown(val));
    let labels = |fact| store.facts.tuple(fact).iter().map(label);
    let order = |&a: &FactId, &b: &FactId| a.rel.cmp(&b.rel).then_with(|| labels(a).cmp(labels(b)));
    least(facts, SHOWN, order).map(|fact| StoredFact {
        fact: Namer(engine).fact(fact.rel, &shown_tuple(engine, fact)),
        told: store.facts.is_told(fact),
        queued: store.facts[fact.rel].is_parked(fact.row),
    })
}
