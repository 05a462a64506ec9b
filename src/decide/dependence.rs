//! Whether an answer could depend on a hazard, which is a statement that the theory leaves out.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::{Call, NodeId, Predicate};
use super::hazards::{Feature, Hazard};
use super::theory::Theory;
use super::translator::Role;

impl Theory<'_> {
    /// Returns the first hazard that shares a predicate with the question, through any chain of
    /// statements.
    pub(super) fn hazard_for(&self, question: &Call) -> Option<&Hazard> {
        self.hazards.first()?;
        let circuit = self.circuit();
        let closed = &self.engine.world().store.catalogue.closed_sets;
        let is_listed = |it| matches!(circuit.as_predicate(it), Some(Predicate::Members(set)) if closed.contains_key(&set));
        let open = |call: &Call| {
            let mut predicates = circuit.predicates([call]);
            predicates.retain(|&it| !is_listed(it));
            predicates
        };
        let mut linked = UnionFind::<usize>::new(circuit.len());
        let mut constrained = FxHashSet::default();
        for (_, piece) in self
            .pieces
            .iter()
            .filter(|(_, it)| !matches!(it.role, Role::Told) || !it.sentence.positive)
        {
            let predicates = open(&piece.sentence);
            for pair in predicates.windows(2) {
                linked.union(pair[0].index(), pair[1].index());
            }
            constrained.extend(predicates);
        }
        let asked: FxHashSet<_> =
            open(question).into_iter().map(|it| linked.find(it.index())).collect();
        let is_asked = |it: &NodeId| asked.contains(&linked.find(it.index()));
        let can_fail = self.fallible(|head| constrained.contains(&head) || is_listed(head));
        let mut hazards = self.hazards.iter().zip(can_fail);
        let found = hazards.find(|(it, fails)| {
            it.concludes.iter().any(is_asked) || *fails && it.reads.iter().any(is_asked)
        });
        found.map(|(it, _)| it)
    }

    /// Returns, for each hazard, whether its conclusion can be denied. Such a statement could be
    /// run backwards, to deny what it reads.
    fn fallible(&self, is_constrained: impl Fn(NodeId) -> bool) -> Vec<bool> {
        let mut concluders = FxHashMap::<_, Vec<_>>::default();
        let mut next = Vec::new();
        for (at, hazard) in self.hazards.iter().enumerate() {
            hazard.concludes.iter().for_each(|&head| concluders.entry(head).or_default().push(at));
            next.extend(
                (hazard.constrains || hazard.concludes.iter().copied().any(&is_constrained))
                    .then_some(at),
            );
        }
        let mut can_fail = vec![false; self.hazards.len()];
        while let Some(at) = next.pop() {
            let hazard = &self.hazards[at];
            if !std::mem::replace(&mut can_fail[at], true) && hazard.feature != Feature::Default {
                let denied = hazard
                    .reads
                    .iter()
                    .chain(hazard.concludes.iter().filter(|_| hazard.constrains));
                next.extend(denied.filter_map(|it| concluders.remove(it)).flatten());
            }
        }
        can_fail
    }

    /// Returns a hazard that adds to a `complete` slot, so that leaving it out may itself be the
    /// cause of a conflict.
    pub(super) fn hazard_for_conflict(&self) -> Option<&Hazard> {
        self.hazards
            .iter()
            .find(|it| self.complete.iter().any(|(_, predicate)| it.concludes.contains(predicate)))
    }
}
