//! The changes to the world that draw no conclusion, and so need no operation.

use std::sync::Arc;

use crate::compile::{Rule, Sentence};
use crate::engine::state::Engine;
use crate::engine::world::{Preparation, PuzzleGoal, Refutation};
use crate::store::{Note, Phrase, RelId, SlotId, Support, TermNames};

impl Engine {
    /// Prepares for a new text, which an interrupt of the previous one does not stop.
    #[inline]
    pub fn begin_text(&self) {
        self.work.meter.monitor.watchdog.begin_text();
    }

    /// Makes a support that facts can then be told with.
    pub fn add_note(&mut self, note: Note) -> Support {
        self.world.store.facts.add_note(note)
    }

    /// Adds an axiom. Returns false if it is already stored.
    pub fn add_axiom(&mut self, sentence: Sentence) -> bool {
        let is_new = !self.world.axioms.sentences.has(&sentence);
        if is_new {
            self.world.axioms.change().sentences.add(Arc::new(sentence));
        }
        is_new
    }

    /// Retracts the axioms with this label, and returns how many there were.
    pub fn retract_axioms(&mut self, label: &str) -> usize {
        self.world.axioms.change().sentences.remove(|it| it.label.as_deref() == Some(label))
    }

    /// Sets how many individuals have no name. Returns false if that was the number already.
    pub fn set_nameless(&mut self, count: usize) -> bool {
        std::mem::replace(&mut self.world.axioms.change().nameless, count) != count
    }

    /// Sets the phrase in which a slot's facts are worded. Returns false if it had this phrase
    /// already.
    pub fn set_phrase(&mut self, slot: SlotId, phrase: Phrase) -> bool {
        let phrase = Arc::new(phrase);
        self.world.store.catalogue.change().phrases.insert(slot, phrase.clone()) != Some(phrase)
    }

    /// Replaces the table of which RDF term each name stands for.
    pub fn set_term_names(&mut self, terms: TermNames) {
        self.world.store.catalogue.change().terms = terms;
    }

    /// Records the RDF term that a name stands for.
    pub fn name_term(&mut self, name: &str, term: &str) {
        self.world.store.catalogue.change().terms.insert(name.into(), term.into());
    }

    /// Retracts the constraints on a relation, and returns how many there were.
    pub fn retract_constraints(&mut self, rel: RelId) -> usize {
        self.world.constraints.retract(rel)
    }

    /// Records a form of question that a query-tree is to be made for.
    pub fn add_preparation(&mut self, preparation: Preparation) {
        self.world.preparations.push(preparation);
    }

    /// Adds to what the puzzle asks for. Returns false if it asked for this already.
    pub fn add_puzzle_goal(&mut self, goal: PuzzleGoal) -> bool {
        let is_new = !self.world.puzzle_goals.contains(&goal);
        self.world.puzzle_goals.extend(is_new.then_some(goal));
        is_new
    }

    /// Keeps a refutation, so that it can be run again if what it taught is withdrawn.
    pub fn add_refutation(&mut self, refutation: Arc<Refutation>) {
        self.world.refutations.push_new(refutation.rel.hash_all(&refutation.tuple), refutation);
    }

    /// Records that a refutation used a proviso or a reply, and so must be checked again after each
    /// change.
    pub fn mark_fragile(&mut self, refutation: &Arc<Refutation>) {
        if !self.world.fragile.contains(refutation) {
            self.world.fragile.push(refutation.clone());
        }
    }

    /// Records that an `every` question taught this rule, which has been added.
    pub fn mark_learned(&mut self, rule: &Rule) {
        self.world.lessons.extend(self.world.program.find(rule));
    }
}
