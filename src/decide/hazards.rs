//! The statements that have no first-order reading. They are left out, unless an answer could depend on them.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::circuit::{Call, NodeId, Predicate, var};
use super::statements::{atoms, is_first_order};
use super::theory::Theory;
use super::translate::Role;
use crate::engine::{Arg, Origin, Rule, Step};
use crate::store::{Hidden, RelId, SlotId, Val};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    Default,
    Description,
    Aggregate,
    Unless,
    Arithmetic,
}

pub struct Hazard {
    pub statement: usize,
    pub feature: Feature,
    reads: Vec<NodeId>,
    concludes: Vec<NodeId>,
    /// It concludes `false`, `same` or a negative fact.
    constrains: bool,
}

impl Theory<'_> {
    /// The predicate of a literal; `None` for an equality.
    fn predicate_of(&mut self, rel: RelId, args: &[Arg]) -> Option<NodeId> {
        let (engine, coreference) = (self.engine, &self.engine.world.store.coreference);
        let slot = match engine.words.hidden(rel.slot()) {
            Some(Hidden::Absent(of)) => of.slot(),
            Some(_) => return None,
            None => rel.slot(),
        };
        let plain = |arg: &Arg| arg.as_const().filter(|&it| !coreference.is_unknown(it)).map_or(var(0), Arg::Const);
        let args: Vec<_> = args.iter().map(plain).take(engine.words.arity(slot)?).collect();
        (slot != SlotId::SAME).then(|| self.translator.atom(slot, &args).node)
    }

    pub(super) fn note_if_hazard(&mut self, statement: usize, rule: &Rule) {
        let engine = self.engine;
        if is_first_order(engine, rule) {
            return;
        }
        let features = atoms(rule).filter_map(|atom| engine.words.hidden(atom.rel.slot())).map(|hidden| match hidden {
            Hidden::Absent(_) => Feature::Unless,
            Hidden::Fold { .. } | Hidden::Each => Feature::Aggregate,
            Hidden::Prefers(_) | Hidden::Candidate(_) => Feature::Default,
            Hidden::Wish { .. } | Hidden::Found(_) | Hidden::Made(_) | Hidden::The(_) => Feature::Description,
        });
        let feature = features.min().unwrap_or(Feature::Arithmetic);
        let read = rule.steps.iter().filter_map(Step::atom);
        let reads = read.filter_map(|atom| self.predicate_of(atom.rel, &atom.args)).collect();
        let concludes = rule.conclusions.iter().filter_map(|atom| self.predicate_of(atom.rel, &atom.args)).collect();
        let denies = |rel: RelId| rel == RelId::SAME || rel == rel.slot().negative();
        let constrains = rule.conclusions.is_empty() || rule.conclusions.iter().any(|atom| denies(atom.rel));
        // A default yields to whatever is known, so it says nothing of what it reads.
        let reads = if rule.origin == Origin::Default { Vec::new() } else { reads };
        self.hazards.push(Hazard { statement, feature, reads, concludes, constrains });
    }

    /// For a told fact about a frame that `some` or `the` created, which may be none of the names.
    pub(super) fn note_description(&mut self, statement: usize, rel: RelId, tuple: &[Val]) {
        let args: Vec<_> = tuple.iter().map(|&val| Arg::Const(val)).collect();
        let concludes = self.predicate_of(rel, &args).into_iter().collect();
        self.hazards.push(Hazard {
            statement,
            feature: Feature::Description,
            reads: Vec::new(),
            concludes,
            constrains: false,
        });
    }

    /// The first that shares a predicate with the question, through any chain of statements.
    pub(super) fn hazard_for(&self, question: &Call) -> Option<&Hazard> {
        self.hazards.first()?;
        let (circuit, closed) = (self.circuit(), &self.engine.world.store.catalogue.closed_sets);
        let open = |call: &Call| {
            let mut predicates = circuit.predicates([call]);
            predicates.retain(
                |&it| !matches!(circuit.as_predicate(it), Some(Predicate::Members(set)) if closed.contains_key(&set)),
            );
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
        // One whose conclusion can be denied may also be run backwards.
        let can_fail = |it: &Hazard| it.constrains || it.concludes.iter().any(|head| constrained.contains(head));
        self.hazards
            .iter()
            .find(|it| it.concludes.iter().any(is_asked) || can_fail(it) && it.reads.iter().any(is_asked))
    }

    /// One whose absence may be the cause of a conflict, since it adds to a `complete` slot.
    pub(super) fn hazard_for_conflict(&self) -> Option<&Hazard> {
        self.hazards.iter().find(|it| self.complete.iter().any(|(_, predicate)| it.concludes.contains(predicate)))
    }
}
