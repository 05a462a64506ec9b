use rustc_hash::FxHashMap;

use crate::store::{FactId, Facts, Rank, RelId, Tuple, Val};

/// The facts that this operation has withdrawn. Their rows can still be read.
#[derive(Default)]
pub struct Deleted {
    facts: Vec<FactId>,
    /// The positions of those that were still queued, in order.
    parked: Vec<usize>,
    /// The latest position of each, for the first `indexed`. It is built only once something comes back.
    positions: FxHashMap<(RelId, Tuple), usize>,
    indexed: usize,
    /// The position at which each of those first fell. In an alternation one fact falls many times.
    firsts: Vec<usize>,
    /// The facts from this position on come back as if they had never gone.
    quiet_from: Option<usize>,
    /// While restoring, what has been stored and may bring back more.
    returned: Option<Vec<FactId>>,
    /// The store as it was when all were last tried.
    tried_at: Rank,
    /// The store as it was when the first of them fell, if that was in this operation.
    began: Option<Rank>,
}

impl Deleted {
    pub fn len(&self) -> usize {
        self.facts.len()
    }

    #[inline]
    pub fn push(&mut self, fact: FactId, parked: bool) {
        self.parked.extend(parked.then_some(self.facts.len()));
        self.facts.push(fact);
    }

    /// None of them was queued.
    #[inline]
    pub fn extend(&mut self, facts: impl Iterator<Item = FactId>) {
        self.facts.extend(facts);
    }

    pub fn since(&self, from: usize) -> impl Iterator<Item = FactId> {
        self.facts[from..].iter().copied()
    }

    #[inline]
    pub fn is_restoring(&self) -> bool {
        self.returned.is_some()
    }

    fn index(&mut self, facts: &Facts) {
        for (at, &fact) in self.facts.iter().enumerate().skip(self.indexed) {
            if self.positions.insert((fact.rel, facts.tuple(fact).into()), at).is_none() {
                self.firsts.push(at);
            }
        }
        self.indexed = self.facts.len();
    }

    /// The positions of those that have not come back, each fact once.
    pub fn missing(&mut self, facts: &Facts) -> Vec<usize> {
        self.index(facts);
        let is_missing = |&at: &usize| !facts[self.facts[at].rel].contains(facts.tuple(self.facts[at]));
        self.firsts.iter().copied().filter(is_missing).collect()
    }

    /// Returns the facts that have not come back, each once.
    pub fn missing_facts(&mut self, facts: &Facts) -> Vec<FactId> {
        self.missing(facts).into_iter().map(|at| self.facts[at]).collect()
    }

    pub fn position(&mut self, facts: &Facts, rel: RelId, tuple: &[Val]) -> Option<usize> {
        self.index(facts);
        self.positions.get(&(rel, tuple.into())).copied()
    }

    /// The facts that were withdrawn, in order. One fact may be there several times.
    #[inline]
    pub fn all(&self) -> &[FactId] {
        &self.facts
    }

    /// Starts to collect the facts that come back. Those from position `quiet_from` on start no rule.
    pub fn begin_restoring(&mut self, quiet_from: Option<usize>) {
        (self.quiet_from, self.returned) = (quiet_from, Some(Vec::new()));
    }

    pub fn end_restoring(&mut self) {
        (self.quiet_from, self.returned) = (None, None);
    }

    /// Records a fact that is stored while restoring. If it comes back quietly, returns its former
    /// self, and whether that was still queued.
    pub fn note_return(&mut self, facts: &Facts, fact: FactId, tuple: &[Val]) -> Option<(FactId, bool)> {
        self.returned.iter_mut().for_each(|returned| returned.push(fact));
        let from = self.quiet_from?;
        let at = self.position(facts, fact.rel, tuple).filter(|&at| at >= from)?;
        Some((self.facts[at], self.parked.binary_search(&at).is_ok()))
    }

    /// A fact that has come back, and may bring back more.
    pub fn next_returned(&mut self) -> Option<FactId> {
        self.returned.as_mut().and_then(Vec::pop)
    }

    /// Records the store's rank at the first withdrawal of the operation.
    pub fn note_beginning(&mut self, now: Rank) {
        self.began = Some(now);
    }

    /// Whether no fact has been stored since the first withdrawal of the operation.
    pub fn began_at(&self, now: Rank) -> bool {
        self.began == Some(now)
    }

    /// Records that every withdrawn fact has been tried against the store as it is now.
    pub fn note_tried(&mut self, now: Rank) {
        self.tried_at = now;
    }

    pub fn was_tried_at(&self, now: Rank) -> bool {
        self.tried_at == now
    }

    /// Drops the facts that have come back. Only `all` and `clear` may be called afterwards.
    pub fn keep_only_losses(&mut self, facts: &Facts) {
        // If nothing came back, no fact need be looked for.
        if self.indexed > 0 {
            self.facts.retain(|&fact| !facts[fact.rel].contains(facts.tuple(fact)));
        }
    }

    /// Forgets everything, but keeps the room for the next operation.
    pub fn clear(&mut self) {
        self.facts.clear();
        *self = Self { facts: std::mem::take(&mut self.facts), ..Self::default() };
    }
}
