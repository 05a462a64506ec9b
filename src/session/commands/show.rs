//! `show FRAME`, and `show FRAME as "FILE"`, which draws it. Neither changes anything.

use super::arguments::picture_format;
use super::inspect::{SHOWN, relations, shown_tuple};
use crate::compile::{self, Hook, UnknownName, key_hook};
use crate::engine::Engine;
use crate::explain::Namer;
use crate::formats::picture::frame::{self, FramePicture};
use crate::session::assumptions::Assumptions;
use crate::session::context::Context;
use crate::session::failure::Executed;
use crate::session::file_access::write_output;
use crate::session::outcome::cut::cut;
use crate::session::outcome::report::{FrameReport, FrameSlot, StoredFact, Topic};
use crate::session::outcome::{Change, Outcome};
use crate::session::warnings::warn_of_unknown;
use crate::session::wording::{partition_names, rule_line};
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
    let relations = relations(engine);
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
    slots.sort_by(|a, b| a.slot.cmp(&b.slot));
    let nearness = |rule: RuleNo| match key_hook(program.rule(rule)) {
        _ if slot == Some(program.rule(rule).key().rel.slot()) => Some(0),
        Hook::Frame(named) | Hook::Set(named) if coreference.find(named) == frame => Some(0),
        Hook::Set(set) => {
            store.facts[RelId::ISA].contains(&[frame, coreference.find(set)]).then_some(1)
        }
        Hook::Any | Hook::Value(_) | Hook::OpenValue if !slots.is_empty() => Some(2),
        _ => None,
    };
    let mut rules: Vec<_> =
        program.stated_rules().filter_map(|(rule, _)| Some((nearness(rule)?, rule))).collect();
    rules.sort_unstable();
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
    }
}

/// Describes the stored facts of one frame-slot, if it has any.
fn frame_slot(engine: &Engine, slot: SlotId, frame: Val) -> Option<FrameSlot> {
    let store = &engine.world().store;
    let words = &engine.words;
    let facts =
        [slot.positive(), slot.negative()].into_iter().filter(|&rel| rel != RelId::SAME).flat_map(
            |rel| store.facts[rel].values(frame).map(move |entry| FactId { rel, row: entry.row }),
        );
    let mut facts: Vec<_> = facts
        .filter(|&fact| fact.rel != RelId::MEMBER || store.lists(store.facts.tuple(fact)))
        .collect();
    facts.sort_by_cached_key(|&fact| {
        (
            fact.rel,
            shown_tuple(engine, fact).iter().map(|&val| words.label(val)).collect::<Vec<_>>(),
        )
    });
    (!facts.is_empty()).then(|| FrameSlot {
        slot: words.slot_name(slot).into(),
        partitions: partition_names(engine, &store.partitions_of(slot, frame)),
        facts: cut(facts.into_iter(), SHOWN, |fact| StoredFact {
            fact: Namer(engine).fact(fact.rel, &shown_tuple(engine, fact)),
            told: store.facts.is_told(fact),
            queued: store.facts[fact.rel].is_parked(fact.row),
        }),
    })
}
