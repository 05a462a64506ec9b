//! What the built-in inferences keep in the world, besides the facts.

use crate::store::{
    FactId, Optimisation, Relation, Row, Side, SlotId, Undo, UndoMultimap, Val, threshold, undoable,
};

const FEW_LINKS: usize = threshold(16, 2);

undoable! {
    /// The indexes of the built-in inferences.
    pub struct BuiltIns as BuiltInsMark {
        /// The sets whose inherited members and subsets are all stored. `None` stands for every
        /// set.
        watched: UndoMultimap<Option<Val>, ()>,
        /// The links of `subset` and of each transitive slot, by the frame at which they end.
        links: UndoMultimap<(SlotId, Val), Row>,
        /// Where each list of links starts. Those before it are withdrawn, or come again after it.
        first_links: UndoMultimap<(SlotId, Val), usize>,
        hints: SearchHints,
    }
}

impl BuiltIns {
    /// Whether all the inherited members and subsets of this set are stored.
    pub fn is_watched(&self, set: Val) -> bool {
        self.watched.last(None).is_some() || self.watched.last(Some(set)).is_some()
    }

    /// Starts to watch a set, or every set if `None`. Returns false if it was watched already.
    pub fn watch(&mut self, set: Option<Val>) -> bool {
        self.watched.last(None).is_none() && self.watched.push_new(set, ())
    }

    /// Records a fact that ends at `end` as a link of a chain.
    pub fn add_link(&mut self, relation: &Relation, fact: FactId, end: Val) {
        let key = (fact.rel.slot(), end);
        self.links.push(key, fact.row);
        // Each time the list has doubled, it starts afresh if most of it is withdrawn.
        let links = self.links_ending_at(key.0, end);
        if links.len() < FEW_LINKS || !links.len().is_power_of_two() {
            return;
        }
        let kept: Vec<_> = links.iter().copied().filter(|&row| !relation.is_gone(row)).collect();
        if 2 * kept.len() <= links.len() {
            Optimisation::CompactedLinks.note();
            self.first_links.push(key, self.links.get(key).len());
            kept.into_iter().for_each(|row| self.links.push(key, row));
        }
    }

    /// Returns the rows of the links that end at a frame. Some may be withdrawn.
    pub fn links_ending_at(&self, slot: SlotId, end: Val) -> &[Row] {
        &self.links.get((slot, end))[self.first_links.last((slot, end)).map_or(0, |&it| it)..]
    }

    /// Returns where to start the next search for two members that are not denied.
    pub fn search_hint(&mut self, side: Side) -> &mut [usize; 2] {
        &mut self.hints.0[side.place()]
    }
}

/// For each side of a slot, the positions at which two members that are not denied were last found.
/// They affect only speed, so they are never undone.
#[derive(Default)]
struct SearchHints([[usize; 2]; 2]);

impl Undo for SearchHints {
    type Mark = ();

    fn mark(&mut self) {}

    fn rollback(&mut self, (): ()) {}
}
