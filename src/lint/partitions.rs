//! If-added rules that wait on what only an if-needed rule in another partition gives.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::census::Census;
use super::finding::{Entry, Flaw};
use crate::compile::{Arg, Atom, Kind, Step};
use crate::engine::Engine;
use crate::store::{Frames, PartitionId, RelId, SlotId};
use crate::syntax::ast::Sign;
use crate::syntax::{Quoted, Remark};

/// The partitions that hold a slot, or every slot, in some frame.
#[derive(Default)]
struct Holders {
    partitions: BTreeSet<PartitionId>,
    cover_every_frame: bool,
}

struct Homes<'e> {
    engine: &'e Engine,
    holders: FxHashMap<Option<SlotId>, Holders>,
}

impl<'e> Homes<'e> {
    fn new(engine: &'e Engine) -> Self {
        let mut holders = FxHashMap::<_, Holders>::default();
        for (partition, region) in engine.world().store.catalogue.partitions.regions() {
            let holders = holders.entry(region.slot).or_default();
            holders.partitions.insert(partition);
            holders.cover_every_frame |= region.frames == Frames::All;
        }
        Self { engine, holders }
    }

    /// Every partition that may hold a literal's frame-slot, in order.
    fn of(&self, atom: &Atom) -> Vec<PartitionId> {
        let store = &self.engine.world().store;
        let slot = atom.rel.slot();
        if let Some(&Arg::Const(frame)) = atom.args.first() {
            return store.partitions_of(slot, store.coreference.find(frame)).to_vec();
        }
        let holders = || [Some(slot), None].into_iter().filter_map(|slot| self.holders.get(&slot));
        let main = (!holders().any(|it| it.cover_every_frame)).then_some(PartitionId::MAIN);
        let all: BTreeSet<_> =
            holders().flat_map(|it| it.partitions.iter().copied()).chain(main).collect();
        all.into_iter().collect()
    }
}

fn is_only_given_when_needed(census: &Census, engine: &Engine, rel: RelId) -> bool {
    let slot = rel.slot();
    let world = engine.world();
    if slot.is_built_in() {
        return false;
    }
    let by_declaration = world.store.catalogue.slots.get(&slot).is_some_and(|it| {
        rel.sign() == Sign::Negative
            || it.askable
            || it.at_least_one != [false; 2]
            || it.inverses.iter().any(|&other| other != slot)
    });
    let supply = census.supply(engine, rel);
    supply.is_some_and(|it| it.is_concluded && !it.is_stated && !it.is_added)
        && !by_declaration
        && world.store.profiles.slots_implying(slot).is_empty()
}

pub fn across_partitions(census: &Census, engine: &Engine) -> Vec<Entry> {
    let partitions = &engine.world().store.catalogue.partitions;
    if partitions.is_trivial() {
        return Vec::new();
    }
    let homes = Homes::new(engine);
    let mut found = Vec::new();
    for (_, rule, site) in census.placed(engine).filter(|(_, rule, _)| rule.kind == Kind::IfAdded) {
        // A hidden slot is in every scope.
        if engine.words.hidden(rule.key().rel.slot()).is_some() {
            continue;
        }
        let ours = homes.of(rule.key());
        // `known` says that no rule is to be run.
        for step in rule.steps.iter().skip(1) {
            let Step::Match { atom, known: false } = step else { continue };
            if !is_only_given_when_needed(census, engine, atom.rel) {
                continue;
            }
            let theirs = homes.of(atom);
            if theirs.iter().any(|it| ours.binary_search(it).is_ok()) {
                continue;
            }
            let name = engine.words.slot_name(atom.rel.slot());
            let first =
                |homes: &[PartitionId]| homes.first().map_or("main", |&it| partitions.name(it));
            let slot = Quoted(name);
            let here = Quoted(first(&ours));
            let there = Quoted(first(&theirs));
            let places = match (engine.words.arity(atom.rel.slot()), atom.args[0]) {
                (Some(1..), Arg::Const(frame)) => engine.words.label(frame).to_string(),
                _ => "_".into(),
            };
            let span = site
                .reads
                .iter()
                .find(|(read, _)| read == name)
                .map_or(site.whole.span, |&(_, span)| span);
            let remark = Remark::new(format!(
                "this rule waits on `{slot}`, which only an if-needed rule in the partition `{there}` gives"
            ))
            .at(span, "it arrives only if someone asks for it")
            .help(format!(
                "the rule runs in `{here}`; add `partition {here}: {slot}({places}).`, or conclude `{slot}` with `->`"
            ));
            found.push(Entry::Finding(
                Flaw::WaitsAcrossPartitions,
                census.notice(remark, site.whole),
            ));
        }
    }
    found
}
