//! Reads what goals have as answers, what they depend on, and what the user has said of them.

use crate::engine::consultation::replies::Silence;
use crate::engine::consultation::search;
use crate::engine::halt::SignedTuple;
use crate::engine::state::Engine;
use crate::engine::tms::{matching, provisos};
use crate::store::{FactId, Mask, RelId, Val};

impl Engine {
    /// Returns the first `most` stored facts that match a goal, whose frame may be free. No rule is
    /// run.
    pub fn stored_matches(&mut self, rel: RelId, goal: &[Val], most: usize) -> Vec<FactId> {
        let store = &mut self.world.store;
        let goal = store.coreference.roots(goal);
        if Mask::bound(&goal) == Mask::default() {
            let facts = &store.facts;
            let fits = |&fact: &FactId| crate::compile::matches(&goal, facts.tuple(fact));
            return facts.live(rel).filter(fits).take(most).collect();
        }
        matching::matching(store, rel, &goal).take(most).collect()
    }

    /// Returns the goals whose answers settle a proviso. There are none for any other goal.
    pub fn proviso_questions(&self, rel: RelId, goal: &[Val]) -> Vec<SignedTuple> {
        provisos::questions_of(&self.words, &self.world.store, rel, goal)
    }

    /// Says why a goal has no answer from the user, if it is `askable` and nothing settles it.
    pub fn silence(&mut self, rel: RelId, goal: &[Val]) -> Option<Silence> {
        let goal = self.world.store.coreference.roots(goal);
        search::silence(&mut self.world, &self.replies, rel, &goal)
    }
}
