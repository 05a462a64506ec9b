//! Hazards: the statements that have no first-order reading.
//!
//! They are left out of the theory. A question is refused if its answer could depend on one, which
//! `dependence` works out.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::{Call, NodeId, Predicate, var};
use super::statements::{atoms, has_terms, is_first_order, names_in};
use super::theory::Theory;
use super::translator::{Role, Translator};
use crate::engine::{Arg, Origin, Rule, Step};
use crate::store::{Hidden, RelId, SlotId, Val};

/// The feature of the language that keeps a statement from being first-order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    Default,
    Description,
    Aggregate,
    Unless,
    Term,
    Arithmetic,
}

/// A statement that is left out of the theory, with the predicates that it reads and concludes.
pub struct Hazard {
    pub statement: usize,
    pub feature: Feature,
    reads: Vec<NodeId>,
    concludes: Vec<NodeId>,
    /// True if the statement concludes `false`, `same` or a negative fact.
    constrains: bool,
}

impl Theory<'_> {
    /// Returns the predicate of a literal, or `None` for an equality or a hidden slot other than
    /// that of `unless`.
    fn predicate_of(&mut self, rel: RelId, args: &[Arg]) -> Option<NodeId> {
        let (engine, coreference) = (self.engine, &self.engine.world().store.coreference);
        let slot = match engine.words.hidden(rel.slot()) {
            Some(Hidden::Absent(of)) => of.slot(),
            Some(_) => return None,
            None => rel.slot(),
        };
        let plain = |arg: &Arg| arg.as_const().filter(|&it| !coreference.is_unknown(it)).map_or(var(0), Arg::Const);
        let args: Vec<_> = args.iter().map(plain).take(engine.words.arity(slot)?).collect();
        (slot != SlotId::SAME).then(|| self.translator.atom(slot, &args).node)
    }

    /// Returns the `Is` predicates of the unknowns among these names.
    fn identities(&mut self, names: impl IntoIterator<Item = Val>) -> Vec<NodeId> {
        let Translator { circuit, unknowns, .. } = &mut self.translator;
        let named = names.into_iter().filter(|name| unknowns.contains(name));
        named.map(|unknown| circuit.predicate(Predicate::Is(unknown), 1)).collect()
    }

    /// Returns the hazard that a rule poses, or `None` if the rule is first-order.
    pub(super) fn note_if_hazard(&mut self, statement: usize, rule: &Rule) {
        let engine = self.engine;
        if is_first_order(engine, rule) {
            return;
        }
        let features = atoms(rule).filter_map(|atom| engine.words.hidden(atom.rel.slot())).map(|hidden| match hidden {
            Hidden::Mentioned | Hidden::Shape | Hidden::Always => Feature::Term,
            Hidden::Absent(_) => Feature::Unless,
            Hidden::Fold { .. } | Hidden::Each => Feature::Aggregate,
            Hidden::Prefers(_) | Hidden::Candidate(_) => Feature::Default,
            Hidden::Request { .. } | Hidden::Found(_) | Hidden::Made(_) | Hidden::The(_) => Feature::Description,
        });
        let feature =
            features.chain(has_terms(engine, rule).then_some(Feature::Term)).min().unwrap_or(Feature::Arithmetic);
        let read = rule.steps.iter().filter_map(Step::atom);
        let reads = read.filter_map(|atom| self.predicate_of(atom.rel, &atom.args)).collect();
        let mut concludes: Vec<_> =
            rule.conclusions.iter().filter_map(|atom| self.predicate_of(atom.rel, &atom.args)).collect();
        if rule.conclusions.iter().any(|atom| atom.rel.slot() == SlotId::SAME) {
            concludes.extend(self.identities(self.translator.unknowns.clone()));
        }
        let denies = |rel: RelId| rel == RelId::SAME || rel == rel.slot().negative();
        let constrains = rule.conclusions.is_empty() || rule.conclusions.iter().any(|atom| denies(atom.rel));
        // A default yields to whatever is known, so it says nothing of what it reads.
        let mut reads = if rule.origin == Origin::Default { Vec::new() } else { reads };
        reads.extend(self.identities(names_in(engine, rule)));
        self.hazards.push(Hazard { statement, feature, reads, concludes, constrains });
    }

    /// Returns the hazard of a told fact about a frame that may be none of the names: a term, or a
    /// frame that `some` or `the` created.
    pub(super) fn note_fact_hazard(&mut self, statement: usize, feature: Feature, rel: RelId, tuple: &[Val]) {
        let args: Vec<_> = tuple.iter().map(|&val| Arg::Const(val)).collect();
        let concludes = self.predicate_of(rel, &args).into_iter().collect();
        self.hazards.push(Hazard { statement, feature, reads: Vec::new(), concludes, constrains: false });
    }

    /// Returns the first hazard that shares a predicate with the question, through any chain of
    /// statements.
    pub(super) fn hazard_for(&self, question: &Call) -> Option<&Hazard> {
        self.hazards.first()?;
        let (circuit, closed) = (self.circuit(), &self.engine.world().store.catalogue.closed_sets);
        let is_listed =
            |it| matches!(circuit.as_predicate(it), Some(Predicate::Members(set)) if closed.contains_key(&set));
        let open = |call: &Call| {
            let mut predicates = circuit.predicates([call]);
            predicates.retain(|&it| !is_listed(it));
            predicates
        };
        let (mut linked, mut constrained) = (UnionFind::<usize>::new(circuit.len()), FxHashSet::default());
        for (_, piece) in self.pieces.iter().filter(|(_, it)| !matches!(it.role, Role::Told) || !it.sentence.positive) {
            let predicates = open(&piece.sentence);
            for pair in predicates.windows(2) {
                linked.union(pair[0].index(), pair[1].index());
            }
            constrained.extend(predicates);
        }
        let asked: FxHashSet<_> = open(question).into_iter().map(|it| linked.find(it.index())).collect();
        let is_asked = |it: &NodeId| asked.contains(&linked.find(it.index()));
        let can_fail = self.fallible(|head| constrained.contains(&head) || is_listed(head));
        let mut hazards = self.hazards.iter().zip(can_fail);
        let found =
            hazards.find(|(it, fails)| it.concludes.iter().any(is_asked) || *fails && it.reads.iter().any(is_asked));
        found.map(|(it, _)| it)
    }

    /// Returns, for each hazard, whether its conclusion can be denied. Such a statement could be
    /// run backwards, to deny what it reads.
    fn fallible(&self, is_constrained: impl Fn(NodeId) -> bool) -> Vec<bool> {
        let (mut concluders, mut next) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
        for (at, hazard) in self.hazards.iter().enumerate() {
            hazard.concludes.iter().for_each(|&head| concluders.entry(head).or_default().push(at));
            next.extend((hazard.constrains || hazard.concludes.iter().copied().any(&is_constrained)).then_some(at));
        }
        let mut can_fail = vec![false; self.hazards.len()];
        while let Some(at) = next.pop() {
            let hazard = &self.hazards[at];
            if !std::mem::replace(&mut can_fail[at], true) && hazard.feature != Feature::Default {
                let denied = hazard.reads.iter().chain(hazard.concludes.iter().filter(|_| hazard.constrains));
                next.extend(denied.filter_map(|it| concluders.remove(it)).flatten());
            }
        }
        can_fail
    }

    /// Returns a hazard that adds to a `complete` slot, so that leaving it out may itself be the
    /// cause of a conflict.
    pub(super) fn hazard_for_conflict(&self) -> Option<&Hazard> {
        self.hazards.iter().find(|it| self.complete.iter().any(|(_, predicate)| it.concludes.contains(predicate)))
    }
}
