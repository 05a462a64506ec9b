use crate::store::{FactId, Row, Side, SlotId, Undo, UndoMultimap, Val, undoable};

/// For each side of a slot, where two members that are not denied were last found. It affects speed only, so it is never undone.
#[derive(Default)]
struct SearchHints([[usize; 2]; 2]);

impl Undo for SearchHints {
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
    pub fn add_link(&mut self, fact: FactId, end: Val) {
        self.links.push((fact.rel.slot(), end), fact.row);
    }

    /// The rows of the links that end at a frame, withdrawn ones included.
    pub fn links_ending_at(&self, slot: SlotId, end: Val) -> &[Row] {
        self.links.get((slot, end))
    }

    /// Where to start the next search for two members that are not denied.
    pub fn search_hint(&mut self, side: Side) -> &mut [usize; 2] {
        &mut self.hints.0[side.place()]
    }
}
