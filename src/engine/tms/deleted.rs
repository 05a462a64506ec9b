//! The log of the facts that the running operation has over-deleted.

use rustc_hash::FxHashMap;

use crate::store::{FactId, Facts, Rank, RelId, Tuple, Val};

/// The facts that this operation has withdrawn, in order. Their rows can still be read.
///
/// A fact that is restored gets a new row, so it is recognised by its relation and arguments.
#[derive(Default)]
pub struct Deleted {
    facts: Vec<FactId>,
    /// The positions of the facts that were still queued, in rising order.
    parked: Vec<usize>,
    /// The latest position of each of the first `indexed` facts. This index is built only once
    /// something comes back.
    positions: FxHashMap<(RelId, Tuple), usize>,
    indexed: usize,
    /// The position at which each indexed fact was first deleted. In an alternating fixpoint, one
    /// fact is deleted many times.
    firsts: Vec<usize>,
    /// The facts from this position on come back *quietly*: as if they had never gone, and so
    /// without starting any rule.
    quiet_from: Option<usize>,
    /// The facts that have been stored while restoring, and may bring back more. It is `None` at
    /// other times.
    returned: Option<Vec<FactId>>,
    /// The store's rank when all the facts were last tried for other support.
    tried_at: Rank,
    /// The store's rank at the first withdrawal of this operation, if there has been one.
    began: Option<Rank>,
}

impl Deleted {
    pub fn len(&self) -> usize {
        self.facts.len()
    }

    /// Logs a deleted fact. `parked` says whether it was still queued.
    #[inline]
    pub fn push(&mut self, fact: FactId, parked: bool) {
        self.parked.extend(parked.then_some(self.facts.len()));
        self.facts.push(fact);
    }

    /// Logs deleted facts, none of which was queued.
    #[inline]
    pub fn extend(&mut self, facts: impl Iterator<Item = FactId>) {
        self.facts.extend(facts);
    }

    /// Returns the facts from a position on.
    pub fn since(&self, from: usize) -> impl Iterator<Item = FactId> {
        self.facts[from..].iter().copied()
    }

    #[inline]
    pub fn is_restoring(&self) -> bool {
        self.returned.is_some()
    }

    /// Returns the positions of the facts that have not come back, each fact once.
    pub fn missing(&mut self, facts: &Facts) -> Vec<usize> {
        self.index(facts);
        let is_missing =
            |&at: &usize| !facts[self.facts[at].rel].contains(facts.tuple(self.facts[at]));
        self.firsts.iter().copied().filter(is_missing).collect()
    }

    /// Returns the facts that have not come back, each once.
    pub fn missing_facts(&mut self, facts: &Facts) -> Vec<FactId> {
        self.missing(facts).into_iter().map(|at| self.facts[at]).collect()
    }

    /// Returns the position at which a fact was last deleted, if it ever was.
    pub fn position(&mut self, facts: &Facts, rel: RelId, tuple: &[Val]) -> Option<usize> {
        self.index(facts);
        self.positions.get(&(rel, tuple.into())).copied()
    }

    /// Returns the facts that were withdrawn, in order. One fact may be there several times.
    #[inline]
    pub fn all(&self) -> &[FactId] {
        &self.facts
    }

    /// Starts to collect the facts that come back. Those from position `quiet_from` on start no
    /// rule.
    pub fn begin_restoring(&mut self, quiet_from: Option<usize>) {
        (self.quiet_from, self.returned) = (quiet_from, Some(Vec::new()));
    }

    /// Stops collecting the facts that come back.
    pub fn end_restoring(&mut self) {
        (self.quiet_from, self.returned) = (None, None);
    }

    /// Records a fact that is stored while restoring. If it comes back quietly, this returns its
    /// former row, and whether that was still queued.
    pub fn note_return(
        &mut self,
        facts: &Facts,
        fact: FactId,
        tuple: &[Val],
    ) -> Option<(FactId, bool)> {
        self.returned.iter_mut().for_each(|returned| returned.push(fact));
        let from = self.quiet_from?;
        let at = self.position(facts, fact.rel, tuple).filter(|&at| at >= from)?;
        Some((self.facts[at], self.parked.binary_search(&at).is_ok()))
    }

    /// Takes a fact that has come back, and may bring back more.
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

    /// Whether nothing has been stored since every withdrawn fact was last tried.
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

    /// Forgets everything, but keeps the list's memory for the next operation.
    pub fn clear(&mut self) {
        self.facts.clear();
        *self = Self { facts: std::mem::take(&mut self.facts), ..Self::default() };
    }

    /// Brings `positions` and `firsts` up to date.
    fn index(&mut self, facts: &Facts) {
        for (at, &fact) in self.facts.iter().enumerate().skip(self.indexed) {
            if self.positions.insert((fact.rel, facts.tuple(fact).into()), at).is_none() {
                self.firsts.push(at);
            }
        }
        self.indexed = self.facts.len();
    }
}
