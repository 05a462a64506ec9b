//! Reads what explanations need: premises, defaults, the values of clues, and waiting rules.
//!
//! No method here changes what holds. Those that take `&mut self` may build an index or a plan.

use std::sync::Arc;

use crate::compile::{Formula, Quantified, find_mentioned};
use crate::engine::clues::ground::Ground;
use crate::engine::clues::grounding::Grounding;
use crate::engine::clues::{propagation, registration};
use crate::engine::halt::{Run, SignedTuple};
use crate::engine::insertion;
use crate::engine::rules::guidance;
use crate::engine::rules::remainders::{self, Continuation};
use crate::engine::state::Engine;
use crate::engine::tms::defaults::{self, Contender};
use crate::engine::tms::premises::{self, Premise};
use crate::engine::tms::{provisos, routes};
use crate::store::{ClosedSet, FactId, Rank, RelId, Row, RuleNo, SlotId, Support, Val};

impl Engine {
    /// Whether an atom names nothing outside its closed sets. `suppose` refuses one that does.
    pub fn can_be_supposed(&self, slot: SlotId, tuple: &[Val]) -> bool {
        let store = &self.world.store;
        let fits = |val: Val, set: Option<&Arc<ClosedSet>>| {
            set.is_none_or(|set| set.lists(val) || store.coreference.is_unknown(val))
        };
        match (slot, tuple) {
            (SlotId::ISA, &[frame, set]) | (SlotId::MEMBER, &[set, frame]) => {
                fits(frame, store.catalogue.closed_sets.get(&set))
            }
            _ => {
                let range = |place| store.profiles.closed_range(slot, place).map(|(_, set)| set);
                tuple.iter().enumerate().all(|(place, &val)| fits(val, range(place)))
            }
        }
    }

    /// Returns the frames that local rules are applied to, oldest first.
    pub fn mentioned(&self) -> impl Iterator<Item = Val> {
        let facts = &self.world.store.facts;
        let mentions = find_mentioned(&self.words).into_iter().flat_map(|rel| facts.live(rel));
        mentions.map(|fact| facts.tuple(fact)[0])
    }

    /// Returns the premises of a fact under this support.
    #[inline]
    pub fn premises(&mut self, fact: FactId, support: Support) -> Vec<Premise> {
        let mut cited = premises::premises_of(self, fact, support);
        routes::prefer_best(self, support, &mut cited);
        cited
    }

    /// Returns the premises of an instance of a rule, among the facts that are older than `before`.
    #[inline]
    pub fn instance_premises(
        &mut self,
        rule: RuleNo,
        bindings: &[Val],
        before: Rank,
    ) -> Vec<Premise> {
        premises::instance_premises(&mut self.words, &self.world, rule, bindings, before)
    }

    /// Returns a literal as a premise: the stored fact if that is older than `before`, and
    /// otherwise a virtual one.
    #[inline]
    pub fn premise(&self, rel: RelId, tuple: &[Val], before: Rank) -> Premise {
        premises::premise_before(&self.world.store, rel, tuple, before)
    }

    /// Returns the `same` facts on the way from a frame to one that it was merged into.
    #[inline]
    pub fn links(&self, from: Val, to: Val) -> Vec<Premise> {
        premises::merge_links(&self.world.store, from, to)
    }

    /// Returns the defaults that bear on a literal. The default of the set `own` is taken to apply.
    #[inline]
    pub fn contest(&mut self, rel: RelId, args: &[Val], own: Option<Val>) -> Vec<Contender> {
        defaults::contenders(&self.words, &mut self.world.store, rel, args, own)
    }

    /// Returns a stored value of a `single` slot that leaves no room for this one.
    #[inline]
    pub fn other_value(&self, rel: RelId, args: &[Val]) -> Option<FactId> {
        defaults::other_value(&self.world.store, rel, args)
    }

    /// Returns the bindings that an aggregate ranges over, less those that came later and may rest
    /// on it. Of an optimum in a recursion, it returns just the one that attains it.
    #[inline]
    pub fn counted(&mut self, total: FactId) -> Vec<FactId> {
        let best = routes::best_binding(self, total);
        best.map_or_else(|| premises::counted_bindings(self, total), |it| vec![it])
    }

    /// Returns the `unless` goals that the last operation found an answer to, each with that
    /// answer.
    #[inline]
    pub fn blocked(&mut self) -> Vec<(SignedTuple, FactId)> {
        provisos::blocked_goals(&self.words, &mut self.world, &mut self.carryover)
    }

    /// Returns whether a clue takes a literal to be true or false, with the stored fact that shows
    /// it.
    #[inline]
    pub fn clue_reading(&self, rel: RelId, written: &[Val]) -> Option<(bool, Option<FactId>)> {
        propagation::clue_reading(&self.world, rel, written)
    }

    /// Returns the value of a ground formula, if the known facts settle it.
    #[inline]
    pub fn clue_value(&self, ground: &Ground) -> Option<bool> {
        propagation::clue_value(&self.world, ground)
    }

    /// Grounds a part of a clue, whose free variables have these values.
    pub fn ground(&mut self, formula: &Formula, bindings: &[Val]) -> Run<Ground> {
        Grounding::within(self, bindings).whole(formula)
    }

    /// Returns the bindings of each instance of a quantifier in a clue.
    pub fn instances_of(&mut self, it: &Quantified, bindings: &[Val]) -> Run<Vec<Vec<Val>>> {
        Grounding::within(self, bindings).bindings_of(it)
    }

    /// Whether a slot is `complete` and rests on such slots alone, so that no supposition adds to
    /// it.
    #[inline]
    pub fn is_settled_slot(&self, slot: SlotId) -> bool {
        registration::is_settled_slot(&self.world, slot)
    }

    /// Whether a stored fact came from something other than an if-needed rule.
    #[inline]
    pub fn is_foreign(&self, fact: FactId) -> bool {
        guidance::is_foreign(&self.world, fact)
    }

    /// Returns the rows of the foreign facts from `since` on, withdrawn ones included.
    #[inline]
    pub fn foreign_rows(&self, rel: RelId, since: Row) -> impl Iterator<Item = Row> {
        guidance::foreign_rows(&self.world, rel, since)
    }

    /// Whether local rules are applied to this frame.
    #[inline]
    pub fn is_mentioned(&self, frame: Val) -> bool {
        insertion::is_mentioned(&self.words, &self.world.store, frame)
    }

    /// Returns the first `most` waiting rules, and how many there are in all.
    #[inline]
    pub fn waiting(&mut self, most: usize) -> Run<(Vec<Continuation>, usize)> {
        remainders::list_waiting(self, most)
    }
}
