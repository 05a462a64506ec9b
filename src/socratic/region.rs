//! The part of a knowledge base that bears on some slots, and the atoms of it that may be supposed.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::aim::Question;
use super::puzzle::{size, tuples};
use crate::compile::{Atom, Formula, Kind, Rule, Step};
use crate::decide::is_first_order;
use crate::engine::{Engine, SignedTuple};
use crate::store::{Hidden, RelId, Side, SlotId, Tuple, Val};

/// The most atoms with an open-ended place that are tried. Beyond that, only the atoms about the
/// nearest frames are tried.
const MOST_ATOMS: usize = 3000;

/// A connected component of the slots, with a summary of its rules and declarations.
pub struct Region {
    pub slots: BTreeSet<SlotId>,
    /// The relations that have if-needed rules.
    pub asked: BTreeSet<RelId>,
    /// The relations that rules read.
    pub read: BTreeSet<RelId>,
    concluded: BTreeSet<RelId>,
    /// The sets that rules and declarations name.
    sets: BTreeSet<Val>,
    /// The frames that rules name.
    named: BTreeSet<Val>,
    pub has_rules: bool,
    /// True if nothing in the region puts it outside the class for which `questions` promises
    /// success.
    pub is_plain: bool,
    pub has_axioms: bool,
    /// True if some local rule has a compound term with a variable in it.
    pub has_local_terms: bool,
}

fn atoms(rule: &Rule) -> impl Iterator<Item = &Atom> {
    rule.steps.iter().filter_map(Step::atom).chain(&rule.conclusions)
}

fn set_of(atom: &Atom) -> Option<Val> {
    match atom.rel.slot() {
        SlotId::ISA => atom.args[1].as_const(),
        SlotId::MEMBER => atom.args[0].as_const(),
        _ => None,
    }
}

fn slots_of(formula: &Formula) -> Vec<SlotId> {
    let mut slots = Vec::new();
    formula.walk(&mut |part| {
        slots.extend(if let Formula::Atom(slot, _) = part { Some(*slot) } else { None })
    });
    slots
}

/// Returns true if `ask` finds all that follows without help, so that a large base need not be read
/// whole. That is so with if-needed rules in one partition where nothing can be denied (the paper's
/// Partitional Completeness).
pub fn is_ask_complete(engine: &Engine, question: &Question) -> bool {
    let world = engine.world();
    let store = &engine.world().store;
    let is_plain =
        |atom: &Atom| atom.rel == atom.rel.slot().positive() && !atom.rel.slot().is_built_in();
    let is_direct = |rule: &Rule| {
        rule.kind == Kind::IfNeeded
            && is_first_order(engine, rule)
            && atoms(rule).all(is_plain)
            && !rule.steps.iter().any(|step| matches!(step, Step::Match { known: true, .. }))
    };
    let denies = |slot: SlotId| {
        engine.words.arity(slot).is_some() && !store.facts[slot.negative()].is_empty()
    };
    store.catalogue.partitions.is_trivial()
        && store.catalogue.slots.is_empty()
        && !store.coreference.has_unknowns()
        && world.clues.in_force().next().is_none()
        && world.axioms.sentences.iter().next().is_none()
        && !question.has_other_steps()
        && question.atoms().all(is_plain)
        && !engine.words.slots().any(denies)
        && world.program.rules().all(|(_, rule)| is_direct(rule))
}

impl Region {
    /// Returns the region of everything that shares a rule, a clue or a declaration with these
    /// slots, through any chain of them.
    pub fn around(engine: &Engine, start: &[SlotId]) -> Self {
        let world = engine.world();
        let words = &engine.words;
        let catalogue = &engine.world().store.catalogue;
        let mut linked = UnionFind::<usize>::new(words.slot_count());
        let index = |slot: SlotId| slot.positive().index() / 2;
        let mut link = |slots: &mut dyn Iterator<Item = SlotId>| {
            let first = slots.next();
            first.into_iter().for_each(|first| {
                slots.for_each(|slot| _ = linked.union(index(first), index(slot)))
            });
        };
        let is_open = |set: &Val| !catalogue.closed_sets.contains_key(set);
        let slots_in = |rule| {
            let open = atoms(rule).filter(|atom| set_of(atom).is_none_or(|set| is_open(&set)));
            open.map(|atom| match words.hidden(atom.rel.slot()) {
                Some(Hidden::Absent(of)) => of.slot(),
                _ => atom.rel.slot(),
            })
        };
        link(&mut [SlotId::ISA, SlotId::MEMBER, SlotId::SUBSET, SlotId::DISJOINT].into_iter());
        world.program.rules().for_each(|(_, rule)| link(&mut slots_in(rule)));
        world
            .clues
            .instances()
            .for_each(|(_, ground)| link(&mut ground.literals().map(|(rel, _)| rel.slot())));
        for (&slot, declared) in &catalogue.slots {
            let typed =
                declared.sets.iter().flatten().flatten().any(is_open).then_some(SlotId::ISA);
            link(
                &mut declared
                    .inverses
                    .iter()
                    .chain(&declared.implies)
                    .copied()
                    .chain(typed)
                    .chain([slot]),
            );
        }
        // The identity of an unknown may depend on any fact about it, so unknowns link all the
        // slots.
        if world.store.coreference.has_unknowns() {
            link(&mut words.all_slots());
        }
        let roots: FxHashSet<_> = start.iter().map(|&slot| linked.find(index(slot))).collect();
        let is_within = |slot: &SlotId| roots.contains(&linked.find(index(*slot)));
        let slots =
            words.slots().filter(|slot| is_within(slot) && words.arity(*slot).is_some()).collect();
        let mut axioms = world.axioms.sentences.iter();
        let has_axioms = axioms.any(|axiom| slots_of(&axiom.formula).iter().any(is_within));
        let (asked, read, concluded, sets, named) = Default::default();
        let mut region = Self {
            slots,
            asked,
            read,
            concluded,
            sets,
            named,
            has_rules: false,
            is_plain: true,
            has_axioms,
            has_local_terms: false,
        };
        let rules = world.program.rules().map(|(_, rule)| rule);
        rules
            .filter(|rule| slots_in(rule).any(|slot| is_within(&slot)))
            .for_each(|rule| region.add_rule(engine, rule));
        for declared in region.slots.iter().filter_map(|slot| catalogue.slots.get(slot)) {
            let is_unbounded = |side: Side| {
                declared.set(declared.partner_place(side)).is_none_or(|set| is_open(&set))
            };
            let is_endless = Side::BOTH
                .into_iter()
                .any(|side| declared.at_least_one[side.place()] && is_unbounded(side));
            region.is_plain &= !(is_endless || declared.askable);
            region.sets.extend(declared.sets.iter().flatten().flatten());
        }
        region
    }

    fn add_rule(&mut self, engine: &Engine, rule: &Rule) {
        self.has_rules = true;
        self.is_plain &= is_first_order(engine, rule);
        self.has_local_terms |= atoms(rule).any(|atom| engine.words.is_shape(atom.rel));
        let key = rule.key().rel;
        self.asked.extend(
            (rule.kind == Kind::IfNeeded && engine.words.hidden(key.slot()).is_none())
                .then_some(key),
        );
        self.read.extend(rule.steps.iter().filter_map(Step::atom).map(|atom| atom.rel));
        self.concluded.extend(rule.conclusions.iter().map(|atom| atom.rel));
        self.sets.extend(atoms(rule).filter_map(set_of));
        self.named
            .extend(atoms(rule).flat_map(|atom| atom.args.iter().filter_map(|arg| arg.as_const())));
    }

    /// Sorts the frames so that each comes after those that its facts lead to, which lets one round
    /// of questions follow a whole chain.
    ///
    /// The frames that can be reached from `start`, a rule or a clue come first, and their number
    /// is returned too.
    pub fn in_order(&self, engine: &Engine, frames: &[Val], start: &[Val]) -> (Vec<Val>, usize) {
        let facts = &engine.world().store.facts;
        let mut values = FxHashMap::<Val, Vec<Val>>::default();
        let rels = self.slots.iter().flat_map(|slot| [slot.positive(), slot.negative()]);
        for tuple in rels.flat_map(|rel| facts.live(rel)).map(|fact| facts.tuple(fact)) {
            values.entry(tuple[0]).or_default().extend(&tuple[1..]);
        }
        let mut unmet = FxHashSet::from_iter(frames.iter().copied());
        let mut order = Vec::new();
        let mut visit = |roots: &mut dyn Iterator<Item = Val>| {
            for root in roots {
                let mut trail = Vec::from_iter(unmet.remove(&root).then_some(root));
                while let Some(frame) = trail.last() {
                    match values.get_mut(frame).and_then(Vec::pop) {
                        Some(next) => trail.extend(unmet.remove(&next).then_some(next)),
                        None => order.extend(trail.pop()),
                    }
                }
            }
            order.len()
        };
        let read_by_clues = engine.world().clues.in_force().flat_map(|(_, clue)| &clue.names);
        let near = visit(&mut start.iter().chain(&self.named).chain(read_by_clues).copied());
        visit(&mut frames.iter().copied());
        (order, near)
    }

    /// Returns false if an inverse of the slot says the same, or if the slot is a link between sets
    /// that no fact or rule uses.
    fn is_worth_supposing(&self, engine: &Engine, slot: SlotId) -> bool {
        let store = &engine.world().store;
        let rels = [slot.positive(), slot.negative()];
        let is_spoken_of = |rel: &RelId| {
            !store.facts[*rel].is_empty()
                || engine.world().program.flags(*rel).read
                || self.concluded.contains(rel)
        };
        match slot {
            SlotId::MEMBER => false,
            SlotId::SUBSET | SlotId::DISJOINT => rels.iter().any(is_spoken_of),
            _ => {
                let profile = engine.world().store.profiles.get(slot);
                profile.is_none_or(|profile| profile.kin.iter().all(|its| its.slot >= slot))
            }
        }
    }

    /// Returns the atoms that may be supposed, and whether none had to be left out. `frames` must
    /// include the unknowns.
    pub fn candidates(
        &self,
        engine: &Engine,
        frames: &[Val],
        targets: &[&SignedTuple],
    ) -> (Vec<SignedTuple>, bool) {
        let settled: Vec<_> =
            self.slots.iter().copied().filter(|&slot| engine.is_settled_slot(slot)).collect();
        let slots: Vec<_> = self
            .slots
            .iter()
            .copied()
            .filter(|&it| !settled.contains(&it) && self.is_worth_supposing(engine, it))
            .collect();
        let mut sets = self.sets.clone();
        let store = &engine.world().store;
        if self.slots.contains(&SlotId::ISA) {
            sets.extend(store.facts.live(RelId::ISA).map(|fact| store.facts.tuple(fact)[1]));
            let links = [SlotId::SUBSET, SlotId::DISJOINT]
                .into_iter()
                .flat_map(|it| store.facts.live(it.positive()));
            sets.extend(links.flat_map(|fact| store.facts.tuple(fact)));
        }
        let sets: Vec<_> = sets.into_iter().collect();
        let places = |slot: SlotId, frames| -> Vec<&[Val]> {
            let place = |at| match (slot, at) {
                (SlotId::ISA, 1) | (SlotId::SUBSET | SlotId::DISJOINT, _) => &sets[..],
                _ => engine
                    .world()
                    .store
                    .profiles
                    .closed_range(slot, at)
                    .map_or(frames, |(_, set)| set.members()),
            };
            (0..engine.words.arity(slot).unwrap_or(0)).map(place).collect()
        };
        let total = |frames| {
            slots.iter().map(|&slot| size(&places(slot, frames))).fold(0, usize::saturating_add)
        };
        let most = MOST_ATOMS.saturating_add(total(&[]).min(100 * MOST_ATOMS));
        let is_whole = total(frames) <= most;
        let near = if is_whole { frames.into() } else { self.nearest(engine, targets) };
        let fitting = (0..=near.len()).rev().find(|&count| total(&near[..count]) <= most);
        let mut atoms: Vec<_> =
            targets.iter().map(|(rel, tuple)| (rel.slot().positive(), tuple.clone())).collect();
        atoms.retain(|(rel, _)| !settled.contains(&rel.slot()));
        let unknowns: Vec<_> =
            frames.iter().copied().filter(|&it| store.coreference.is_unknown(it)).collect();
        for (&slot, count) in slots.iter().filter_map(|slot| Some((slot, fitting?))) {
            let mut places = places(slot, &near[..count]);
            if slot == SlotId::SAME
                && ![RelId::SAME, RelId::NOT_SAME].iter().any(|rel| self.read.contains(rel))
            {
                places[0] = &unknowns;
            }
            atoms.extend(tuples(&places).map(|tuple| (slot.positive(), tuple)));
        }
        (atoms, is_whole)
    }

    /// Returns the frames of the targets, then those that share a fact with them, and so on for a
    /// few steps.
    fn nearest(&self, engine: &Engine, targets: &[&SignedTuple]) -> Vec<Val> {
        let facts = &engine.world().store.facts;
        let mut met = FxHashSet::from_iter([Val::SHARED]);
        let rels = || self.slots.iter().flat_map(|slot| [slot.positive(), slot.negative()]);
        let mut near: Vec<_> = targets
            .iter()
            .flat_map(|(_, tuple)| tuple.clone())
            .filter(|&it| met.insert(it))
            .collect();
        for _ring in 0..4 {
            let tuples = rels().flat_map(|rel| facts.live(rel)).map(|fact| facts.tuple(fact));
            let touching: Vec<Tuple> = tuples
                .filter(|tuple| tuple.iter().any(|val| met.contains(val)))
                .take(MOST_ATOMS)
                .map(Into::into)
                .collect();
            near.extend(touching.into_iter().flatten().filter(|&it| met.insert(it)));
        }
        near.truncate(MOST_ATOMS);
        near
    }
}
