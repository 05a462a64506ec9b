//! Says when a fact may be lost and when a goal may gain an answer, and solves those claims.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Doubts;
use super::graph::{Claim, Graph};
use super::reach::reached_slots;
use super::walk::{Purpose, Walks};
use crate::compile::Path;
use crate::engine::{Engine, Halt, Premise, Run, SignedTuple, Silence, opened};
use crate::explain::goals::{RuleIndex, equivalent_goals};
use crate::store::{FactId, Hidden, Mask, RelId, SlotId, Tuple, Val};

/// The most steps and matches that one search looks at.
const MOST_WORK: usize = 2_000_000;
/// The most times that facts with a second derivation are cleared, and the rest solved again.
const MOST_ROUNDS: usize = 16;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Subject {
    /// The goal may gain an answer.
    Gain(SignedTuple),
    /// The fact may be lost.
    Loss(FactId),
}

pub struct Search<'e> {
    pub(super) engine: &'e mut Engine,
    pub(super) graph: Graph,
    pub(super) walks: Walks,
    pub(super) rules: RuleIndex,
    reached: FxHashSet<SlotId>,
    claims: FxHashMap<Subject, Claim>,
    /// The claims that have no children yet.
    unexpanded: VecDeque<(Claim, Subject)>,
    /// The facts that may be lost, by their claims.
    losses: FxHashMap<Claim, FactId>,
    /// The claims that are true outright, since a question lacks its answer.
    silences: FxHashMap<Claim, Silence>,
    work: usize,
}

impl<'e> Search<'e> {
    pub fn new(engine: &'e mut Engine) -> Self {
        Self {
            rules: RuleIndex::new(engine),
            reached: reached_slots(engine),
            engine,
            graph: Graph::default(),
            walks: Walks::default(),
            claims: FxHashMap::default(),
            unexpanded: VecDeque::new(),
            losses: FxHashMap::default(),
            silences: FxHashMap::default(),
            work: 0,
        }
    }

    pub fn run(mut self, path: &Path) -> Run<Doubts> {
        let words = &self.engine.words;
        let atoms = path.visible_atoms(words).into_iter().chain(path.inner_atoms(words));
        if !atoms.into_iter().any(|atom| self.is_reached(atom.rel)) {
            return Ok(Doubts::default());
        }
        let root = self.change_of_path(path)?;
        self.solve()?;
        let is_cut = self.is_spent();
        self.clear_those_with_a_sure_derivation(root)?;
        let mut doubts = Doubts { is_cut, ..Doubts::default() };
        let mut met = FxHashSet::default();
        for claim in self.graph.grounds(root) {
            match self.silences.remove(&claim) {
                Some(Silence::Unknown(it)) if met.insert(it.clone()) => doubts.unknown.push(it),
                Some(Silence::Unasked(it)) if met.insert(it.clone()) => doubts.unasked.push(it),
                _ => {}
            }
        }
        Ok(doubts)
    }

    /// Returns the claim that a goal may gain an answer, or `None` if no reply bears on it.
    pub(super) fn gain(&mut self, rel: RelId, goal: &[Val]) -> Option<Claim> {
        let goal = self.engine.words.proviso_goal(rel, goal);
        self.is_reached(rel).then(|| self.claim(Subject::Gain((rel, goal))))
    }

    /// Returns the claim that a fact may be lost, or `None` if it cannot be.
    pub(super) fn loss(&mut self, fact: FactId) -> Option<Claim> {
        let may_go = self.is_reached(fact.rel) && !self.engine.world().store.facts.is_told(fact);
        may_go.then(|| self.claim(Subject::Loss(fact)))
    }

    /// Returns the stored answers of a goal, as far as the work that is left allows.
    pub(super) fn matches(&mut self, rel: RelId, goal: &[Val]) -> Vec<FactId> {
        let found = self.engine.stored_matches(rel, goal, MOST_WORK.saturating_sub(self.work));
        self.work += found.len();
        found
    }

    /// Counts one step, and returns false once there have been too many.
    pub(super) fn take_step(&mut self) -> Run<bool> {
        self.work += 1;
        if self.engine.is_interrupted() { Halt::Interrupted.stop() } else { Ok(!self.is_spent()) }
    }

    fn is_spent(&self) -> bool {
        self.work >= MOST_WORK
    }

    fn is_reached(&self, rel: RelId) -> bool {
        self.reached.contains(&rel.slot())
    }

    fn claim(&mut self, subject: Subject) -> Claim {
        *self.claims.entry(subject).or_insert_with_key(|subject| {
            let claim = self.graph.any(&[]);
            self.unexpanded.push_back((claim, subject.clone()));
            claim
        })
    }

    /// Expands claims, and resumes the walks that wait for them, until nothing is left to do.
    fn solve(&mut self) -> Run {
        while self.take_step()? {
            if let Some(claim) = self.graph.next_true() {
                self.resume_walks(claim)?;
                continue;
            }
            let Some((claim, subject)) = self.unexpanded.pop_front() else { break };
            let children = match subject {
                Subject::Gain((rel, goal)) => self.ways_to_gain(claim, rel, &goal)?,
                Subject::Loss(fact) => {
                    self.losses.insert(claim, fact);
                    self.ways_to_lose(fact)
                }
            };
            children.into_iter().for_each(|child| self.graph.link(child, claim));
        }
        Ok(())
    }

    /// Returns the claims that would each give a goal an answer. Its rules link themselves.
    fn ways_to_gain(&mut self, claim: Claim, rel: RelId, goal: &[Val]) -> Run<Vec<Claim>> {
        let store = &self.engine.world().store;
        let is_denied =
            || store.facts.find(rel.opposite(), goal).is_some_and(|it| store.facts.is_told(it));
        if Mask::bound(goal) == Mask::all(goal.len()) && (store.holds(rel, goal) || is_denied()) {
            return Ok(Vec::new());
        }
        match self.engine.words.hidden(rel.slot()) {
            Some(&Hidden::Absent(of)) => {
                let blockers = self.matches(of, &opened(goal));
                let losses: Option<Vec<_>> = blockers.into_iter().map(|it| self.loss(it)).collect();
                let losses = losses.filter(|it| !it.is_empty());
                return Ok(Vec::from_iter(losses.map(|it| self.graph.all(&it))));
            }
            Some(hidden) if hidden.is_proviso() => return Ok(self.upsets(rel, goal, false)),
            _ => {}
        }
        let mut ways = Vec::new();
        if let Some(silence) = self.engine.silence(rel, goal).filter(|it| *it != Silence::Replied) {
            ways.push(self.graph.all(&[]));
            self.silences.insert(ways[0], silence);
        }
        let mut others = equivalent_goals(self.engine, rel, goal);
        let declared = self.engine.world().store.catalogue.slots.get(&rel.slot());
        if declared.is_some_and(|it| it.transitive) && !goal[0].is_free() {
            let onwards = |frame| (rel, Tuple::from_slice(&[frame, Val::free(1)]));
            let reached = self.matches(rel, &onwards(goal[0]).1);
            let facts = &self.engine.world().store.facts;
            let frames = reached.into_iter().map(|it| facts.tuple(it)[1]).chain([goal[0]]);
            others.extend(frames.map(onwards));
        }
        ways.extend(others.into_iter().filter_map(|(rel, goal)| self.gain(rel, &goal)));
        self.walk_rules(rel, goal, Purpose::Gain(claim))?;
        Ok(ways)
    }

    /// Returns the claims that would each take away the derivation that a fact's row keeps.
    fn ways_to_lose(&mut self, fact: FactId) -> Vec<Claim> {
        let facts = &self.engine.world().store.facts;
        let (tuple, support) = (Tuple::from_slice(facts.tuple(fact)), facts.support(fact));
        match self.engine.words.hidden(fact.rel.slot()) {
            _ if facts.is_gone(fact) => Vec::new(),
            Some(&Hidden::Absent(of)) => Vec::from_iter(self.gain(of, &opened(&tuple))),
            Some(hidden) if hidden.is_proviso() => self.upsets(fact.rel, &tuple, true),
            _ => {
                let premises = self.engine.premises(fact, support).into_iter();
                premises.filter_map(Premise::stored).filter_map(|it| self.loss(it)).collect()
            }
        }
    }

    /// Returns the claims that would each change an aggregate, or the standing of a default, which
    /// now prevails or not as `is_granted` says.
    fn upsets(&mut self, proviso: RelId, goal: &[Val], is_granted: bool) -> Vec<Claim> {
        let mut upsets = Vec::new();
        for (rel, question) in self.engine.proviso_questions(proviso, goal) {
            let (words, slots) = (&self.engine.words, &self.engine.world().store.catalogue.slots);
            // Unless values compete, a default of the same sign can only help, and any other harm.
            let helps = match (words.hidden(proviso.slot()), words.hidden(rel.slot())) {
                (Some(Hidden::Prefers(own)), Some(Hidden::Candidate(other)))
                    if !slots.get(&own.slot()).is_some_and(|it| it.at_most_one[0]) =>
                {
                    Some(own == other)
                }
                _ => None,
            };
            if helps != Some(is_granted) {
                upsets.extend(self.gain(rel, &question));
            }
            if helps != Some(!is_granted) {
                let answers = self.matches(rel, &question);
                upsets.extend(answers.into_iter().filter_map(|it| self.loss(it)));
            }
        }
        upsets
    }

    /// A row keeps one derivation, but a fact is sure if any of them is. Such facts are cleared
    /// only after solving, so that none can be cleared by a derivation that rests on itself.
    fn clear_those_with_a_sure_derivation(&mut self, root: Claim) -> Run {
        let mut derivations = Vec::new();
        for claim in self.graph.grounds(root) {
            let Some(&fact) = self.losses.get(&claim) else { continue };
            let tuple = Tuple::from_slice(self.engine.world().store.facts.tuple(fact));
            derivations.push((claim, self.walk_rules(fact.rel, &tuple, Purpose::Derive)?));
        }
        self.solve()?;
        // A claim that was never expanded is false only for lack of work.
        for _ in 0..if self.is_spent() { 0 } else { MOST_ROUNDS } {
            let graph = &self.graph;
            let is_sure = |premises: &Vec<Claim>| !premises.iter().any(|&it| graph.is_true(it));
            let cleared =
                derivations.iter().filter(|it| graph.is_true(it.0) && it.1.iter().any(is_sure));
            let cleared: Vec<_> = cleared.map(|it| it.0).collect();
            if cleared.is_empty() {
                break;
            }
            self.graph.refute(&cleared);
        }
        Ok(())
    }
}
