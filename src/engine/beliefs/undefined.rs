//! The facts that are neither true nor false, and the cycle that makes one so.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Item, NodeId, Premise};
use crate::engine::{Engine, Halt, Run, WorldMark, matches};
use crate::store::{BuiltIn, FactId, Note, Rank, RelId, RuleNo, SlotId, Support, Tuple, Undo, Val};

/// A moment at which the store held all that is possible.
pub struct UpperBound {
    mark: WorldMark,
    /// Only the facts below this rank were stored by then.
    rank: Rank,
    /// How many facts the operation had withdrawn by then.
    withdrawn: usize,
    /// The frames that were merged then, each with its root.
    roots: FxHashMap<Val, Val>,
}

/// What one operation found to be undefined.
pub struct Undefined {
    /// They were stored at the upper bound, and their rows can still be read.
    facts: Vec<FactId>,
    upper_bound: UpperBound,
}

/// Why one literal of a cycle depends on the next.
#[derive(Clone, Copy, Debug)]
pub enum Because {
    Rule(RuleNo),
    BuiltIn(BuiltIn, SlotId),
    Clue,
    /// It is a proviso, and the next is an answer to its question.
    Question,
    Other,
}

/// Each literal depends on the next, and the last on the one at `start`. The first is the one that was asked.
#[derive(Clone, Debug)]
pub struct Cycle {
    pub links: Vec<(Item, Because)>,
    pub start: usize,
}

impl Cycle {
    /// For a cycle of which only one literal is known.
    pub fn through(literal: Item) -> Self {
        Self { links: vec![(literal, Because::Other)], start: 0 }
    }
}

impl Engine {
    pub(super) fn mark_upper_bound(&mut self) -> UpperBound {
        let coreference = &self.world.store.coreference;
        let roots = self.work.beliefs.merges.merged().map(|frame| (frame, coreference.find(frame))).collect();
        let (rank, withdrawn) = (self.world.store.facts.now(), self.work.beliefs.deleted.len());
        UpperBound { mark: self.world.mark(), rank, withdrawn, roots }
    }

    /// Drops what this operation has found to be undefined, before that is decided again.
    pub(super) fn forget_undefined(&mut self) {
        if !std::mem::take(&mut self.work.beliefs.undefined).is_empty() {
            self.memory.undefined.pop();
        }
    }

    pub(super) fn record_undefined(&mut self, provisos: Vec<NodeId>, upper_bound: UpperBound) {
        let stored = &self.world.store.facts;
        let mut facts: Vec<_> = self.work.beliefs.deleted.since(upper_bound.withdrawn).collect();
        facts.retain(|&fact| stored.rank(fact) < upper_bound.rank && !stored[fact.rel].contains(stored.tuple(fact)));
        // A merge that was deferred has not shown what else it makes possible.
        let coreference = &self.world.store.coreference;
        let is_merge =
            |&fact: &FactId| fact.rel == RelId::SAME && stored.tuple(fact).iter().any(|&it| coreference.is_unknown(it));
        if !self.work.beliefs.is_one_component && facts.iter().any(is_merge) {
            return self.make_one_component();
        }
        self.work.beliefs.undefined = provisos;
        self.memory.undefined.push(Undefined { facts, upper_bound });
    }

    /// Fails if a goal has an answer that is neither true nor false.
    pub fn check_defined(&mut self, rel: RelId, goal: &[Val]) -> Run {
        for at in 0..self.memory.undefined.len() {
            if let Some(fact) = self.undefined_answer(at, rel, goal) {
                let Undefined { facts, upper_bound } = self.memory.undefined.swap_remove(at);
                // The statement fails, so nothing is lost by going back to where the cycle can be read.
                self.rollback(upper_bound.mark);
                return Halt::Unstratified(self.cycle_from(fact, &facts.into_iter().collect())).stop();
            }
        }
        Ok(())
    }

    /// An undefined fact that would answer a goal, or an undefined `same` that would let another fact answer it.
    fn undefined_answer(&mut self, at: usize, rel: RelId, goal: &[Val]) -> Option<FactId> {
        let roots = &self.memory.undefined[at].upper_bound.roots;
        let merged: Tuple = goal.iter().map(|val| *roots.get(val).unwrap_or(val)).collect();
        let others: Vec<_> = if *merged == *goal { Vec::new() } else { self.matching(rel, &merged).collect() };
        let (store, undefined) = (&self.world.store, &self.memory.undefined[at].facts);
        let is_news = |tuple: &[Val]| {
            let answer = goal.iter().zip(tuple).map(|(&asked, &found)| if asked.is_free() { found } else { asked });
            !store.holds(rel, &store.coreference.roots(&answer.collect::<Tuple>()))
        };
        let answers = |fact: &&FactId| {
            let tuple = store.facts.tuple(**fact);
            fact.rel == rel && (matches(goal, tuple) || matches(&merged, tuple)) && is_news(tuple)
        };
        undefined.iter().find(answers).copied().or_else(|| {
            let evident = store.virtual_fact(rel, &merged).filter(|_| *merged != *goal);
            let needs_merge = evident.is_some_and(|(tuple, _)| is_news(&tuple))
                || others.iter().any(|&fact| is_news(store.facts.tuple(fact)));
            undefined.iter().copied().find(|fact| needs_merge && fact.rel == RelId::SAME)
        })
    }

    /// Follows undefined facts down until one comes again. The store is at the upper bound.
    fn cycle_from(&mut self, asked: FactId, undefined: &FxHashSet<FactId>) -> Cycle {
        let (mut links, mut positions, mut next) = (Vec::new(), FxHashMap::default(), Some(asked));
        while let Some(fact) = next {
            if let Some(&start) = positions.get(&fact) {
                return Cycle { links, start };
            }
            positions.insert(fact, links.len());
            let literal = (fact.rel, Tuple::from_slice(self.world.store.facts.tuple(fact)));
            let (because, beneath) = self.depends_on(fact, &literal);
            links.push((literal, because));
            // An answer that is there only by a merge leads to that merge.
            let merge = || undefined.iter().copied().filter(|fact| fact.rel == RelId::SAME).min_by_key(|it| it.row);
            next = beneath.into_iter().find(|fact| undefined.contains(fact)).or_else(merge);
        }
        Cycle { start: links.len() - 1, links }
    }

    fn depends_on(&mut self, fact: FactId, (rel, tuple): &Item) -> (Because, Vec<FactId>) {
        let facts = &self.world.store.facts;
        let support = facts.support(fact);
        let because = match (support, facts.note(support)) {
            (Support::Rule(rule), _) | (_, Some(&Note::Instance { rule, .. })) => Because::Rule(rule),
            (_, Some(&Note::BuiltIn { built_in, slot, .. })) => Because::BuiltIn(built_in, slot),
            (_, Some(Note::Clue { .. })) => Because::Clue,
            (_, Some(Note::Granted)) => {
                let mut answers = Vec::new();
                for (asked, question) in self.questions(*rel, tuple) {
                    answers.extend(self.matching(asked, &question));
                }
                return (Because::Question, answers);
            }
            _ => Because::Other,
        };
        (because, self.grounds(fact, support).into_iter().filter_map(Premise::stored).collect())
    }
}
