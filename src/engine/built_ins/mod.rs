//! What sets, facets and coreference conclude, at once and whatever the scope.
//!
//! Their conclusions are of three kinds:
//! - *stored*, like any fact: inverses, transitive pairs, merges;
//! - *latent*: the denials of a closed range, and what is inherited through `subset`. There can be
//!   quadratically many, so they are stored only for a rule or a question that reads them;
//! - *evident*: true on look-up and never stored, since there is no end to them (`not same(a, b)`).

mod facets;
mod merging;
mod partners;
mod recall;
mod taxonomy;

use super::{Engine, Event, Run};
use crate::store::{BuiltIn, FactId, Note, RelId, Row, SlotId, Support, Tuple, Undo, UndoMultimap, Val, undoable};

/// Why the laws are looking at a fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    First,
    /// Something that they depend on has changed.
    Again,
    /// It has taken the place of a merged fact, and so of a link in a chain.
    Inherits,
}

/// For each side of a slot, where two members that are not denied were last found. It affects speed only, so it is never undone.
#[derive(Default)]
struct Hint([[usize; 2]; 2]);

impl Undo for Hint {
    type Mark = ();

    fn mark(&mut self) {}

    fn rollback(&mut self, (): ()) {}
}

undoable! {
    pub struct BuiltIns as BuiltInsMark {
        /// The sets whose inherited members and subsets are all stored; `None` is every set.
        watched: UndoMultimap<Option<Val>, ()>,
        /// For `subset` and each transitive slot, the facts that no chain gave, by their value.
        links: UndoMultimap<(SlotId, Val), Row>,
        hint: Hint,
    }
}

impl Engine {
    /// Clues hold at once too. They come second, so that a proof uses one only where it must.
    pub(super) fn apply_built_ins(&mut self) -> Run {
        self.apply_declarations()?;
        while let Some(instance) = self.work.clues.next() {
            self.propagate(instance)?;
            self.apply_declarations()?;
        }
        Ok(())
    }

    fn apply_declarations(&mut self) -> Run {
        while let Some((fact, pass)) = self.work.built_ins.pop_front() {
            self.work.meter.step(1)?;
            if !self.world.store.facts.is_live(fact) {
                continue;
            }
            let tuple = Tuple::from_slice(self.world.store.facts.tuple(fact));
            let flags = self.world.program.flags(fact.rel);
            if flags.constrained {
                self.check_constraints(fact);
            }
            if flags.clued {
                self.mark_clues_dirty(fact.rel, &tuple);
            }
            match fact.rel.slot() {
                SlotId::SAME => self.infer_from_same(fact, tuple[0], tuple[1])?,
                slot if slot.is_built_in() => self.infer_from_taxonomy(fact, tuple[0], tuple[1], pass)?,
                _ if flags.proviso => {}
                _ if flags.hidden => self.note_request(fact),
                _ => self.infer_from_facets(fact, &tuple, pass)?,
            }
        }
        Ok(())
    }

    /// Stores what a law concludes, unless it is there already.
    pub(super) fn derive(
        &mut self,
        rel: RelId,
        tuple: &[Val],
        built_in: BuiltIn,
        slot: SlotId,
        premises: &[FactId],
    ) -> Run {
        let facts = &mut self.world.store.facts;
        if facts[rel].contains(tuple) {
            return self.work.meter.step(1);
        }
        let support = match built_in {
            BuiltIn::Listed => Support::LISTED,
            BuiltIn::Member => Support::MIRRORED,
            _ => facts.add_note(Note::BuiltIn { built_in, slot, premises: [0, 1].map(|at| premises.get(at).copied()) }),
        };
        if built_in != BuiltIn::Member && !self.work.silent {
            self.work.trace.record(|| Event::Declared(built_in, slot, (rel, tuple.into())));
        }
        self.store_fact(rel, tuple, support, false).map(drop)
    }

    /// Has the laws look at every fact of a relation.
    pub(super) fn review(&mut self, rel: RelId, pass: Pass) {
        self.work.built_ins.extend(self.world.store.facts.live(rel).map(|fact| (fact, pass)));
    }

    /// The live facts of a binary frame-slot, each with its value.
    fn values(&self, rel: RelId, frame: Val) -> Vec<(FactId, Val)> {
        self.world.store.facts[rel].values(frame).map(|entry| (FactId { rel, row: entry.row }, entry.value)).collect()
    }

    /// Records a fact as a link of a chain, unless `built_in` made it out of other links. True if it is one.
    fn link(&mut self, fact: FactId, value: Val, built_in: BuiltIn, pass: Pass) -> bool {
        let facts = &self.world.store.facts;
        let chained =
            matches!(facts.note(facts.support(fact)), Some(Note::BuiltIn { built_in: by, .. }) if *by == built_in);
        if pass == Pass::Inherits || pass == Pass::First && !chained {
            self.world.built_ins.links.push((fact.rel.slot(), value), fact.row);
        }
        pass == Pass::Inherits || !chained
    }

    /// The live links that end at a frame, each with its start.
    fn links_to(&self, rel: RelId, end: Val) -> Vec<(FactId, Val)> {
        let relation = &self.world.store.facts[rel];
        let rows = self.world.built_ins.links.get((rel.slot(), end)).iter().filter(|&&row| relation.is_live(row));
        rows.map(|&row| (FactId { rel, row }, relation.tuple(row)[0])).collect()
    }

    /// Stores latent facts, outside any operation.
    fn silently(&mut self, store: impl FnOnce(&mut Self) -> Run) -> Run {
        self.work.silent = true;
        let result = store(self).and_then(|()| self.apply_declarations());
        self.work.silent = false;
        result.inspect_err(|halt| self.work.abandon(halt))
    }

    /// Stores the latent facts that match a goal, for a question to read.
    pub fn materialise(&mut self, rel: RelId, goal: &[Val]) -> Run {
        if !self.world.program.flags(rel).has_lazy_facts {
            return Ok(());
        }
        self.silently(|engine| {
            if rel.slot().is_built_in() {
                engine.materialise_taxonomy(rel, goal)
            } else {
                engine.materialise_denials(rel, goal)
            }
        })
    }

    /// From now on stores whatever a rule's literal could match. `set` is its constant set, if it names one.
    pub(super) fn keep_materialised(&mut self, rel: RelId, set: Option<Val>) -> Run {
        let was_read = self.world.program.flags(rel).read;
        self.world.program.set_flags(rel, |flags| flags.read = true);
        if !self.world.program.flags(rel).has_lazy_facts {
            return Ok(());
        }
        self.silently(|engine| {
            if rel.slot().is_built_in() {
                engine.watch(set);
            } else if !was_read {
                engine
                    .world
                    .store
                    .catalogue
                    .kin(rel.slot())
                    .into_iter()
                    .for_each(|slot| engine.review(slot.positive(), Pass::Again));
            }
            Ok(())
        })
    }
}
