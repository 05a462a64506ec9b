//! The definitions that axioms give, in a form that another database can run.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::{Call, Circuit, NodeId, Predicate};
use super::resources::within_limits;
use super::theory::Theory;
use super::translator::Role;
use crate::compile::Formula;
use crate::engine::{Engine, Run};
use crate::store::{SlotId, Val};

/// Whether a slot that axioms bear on has a usable definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definability {
    Defined(NodeId),
    Undefined,
    /// The slot could depend on a statement that has no first-order reading.
    Unreadable,
}

/// The least relation that holds wherever one of its conditions does.
pub struct Definition {
    /// The conditions are written over the parameters of the predicate.
    pub conditions: Vec<Call>,
    /// For a `complete` slot, the slot, whose told facts hold too. Those facts are not among the
    /// conditions, so that they can change.
    pub told: Option<SlotId>,
}

/// The defined predicates of a theory, with the circuit and the domain that they refer to.
pub struct Definitions {
    pub circuit: Circuit,
    pub predicates: FxHashMap<NodeId, Definition>,
    /// The slots that axioms mention, and those that are defined from these.
    pub slots: BTreeMap<SlotId, Definability>,
    /// The elements of the domain that have names. The rest are in `nameless`.
    pub named: Vec<Val>,
    pub nameless: Vec<Val>,
}

/// Returns the slots that axioms mention, apart from `same` and membership of closed sets, to which
/// an axiom can add nothing.
fn mentioned(engine: &Engine) -> FxHashSet<SlotId> {
    let is_closed = |set: Val| engine.world().store.catalogue.closed_sets.contains_key(&set);
    let mut slots = FxHashSet::default();
    let mut sets = Vec::new();
    for sentence in engine.world().axioms.sentences.iter() {
        sentence.formula.walk(&mut |part| match part {
            Formula::Atom(SlotId::SAME, _) => {}
            Formula::Atom(SlotId::ISA, args) => sets.push(args[1].as_const()),
            Formula::Atom(SlotId::MEMBER, args) => sets.push(args[0].as_const()),
            Formula::Atom(slot, _) => drop(slots.insert(*slot)),
            Formula::Quantified(it) => {
                sets.extend(it.over.iter().flat_map(|(_, range)| range.sets()).copied().map(Some))
            }
            _ => {}
        });
    }
    if !sets.into_iter().all(|set| set.is_some_and(is_closed)) {
        slots.extend([SlotId::ISA, SlotId::MEMBER]);
    }
    slots
}

impl Theory<'_> {
    pub fn definitions(&self) -> Run<Definitions> {
        let (db, _) = self.problem(|_| true, 0).separate(&self.resources())?;
        let plain = |(&id, condition): (_, &Call)| {
            (id, Definition { conditions: vec![condition.clone()], told: None })
        };
        let mut predicates: FxHashMap<NodeId, _> = db.definitions.iter().map(plain).collect();
        for (_, id) in &self.complete {
            if let (Some(it), Some(Predicate::Slot(slot))) =
                (predicates.get_mut(id), db.circuit.as_predicate(*id))
            {
                *it = Definition { conditions: Vec::new(), told: Some(slot) };
            }
        }
        for (_, piece) in &self.pieces {
            if let Role::Supports(support) = &piece.role
                && let Some(definition) = predicates.get_mut(&support.0)
            {
                definition.conditions.push(support.1.clone());
            }
        }
        let nameless =
            db.domain.iter().copied().filter(|it| self.named.binary_search(it).is_err()).collect();
        let slots = self.standings(&db.circuit, &predicates);
        Ok(Definitions {
            circuit: db.circuit,
            predicates,
            slots,
            named: self.named.clone(),
            nameless,
        })
    }

    fn standings(
        &self,
        circuit: &Circuit,
        defined: &FxHashMap<NodeId, Definition>,
    ) -> BTreeMap<SlotId, Definability> {
        let mentioned = mentioned(self.engine);
        let closed = &self.engine.world().store.catalogue.closed_sets;
        let mut readers = FxHashMap::<_, Vec<_>>::default();
        for (&id, definition) in defined {
            circuit
                .predicates(&definition.conditions)
                .iter()
                .for_each(|&it| readers.entry(it).or_default().push(id));
        }
        let is_mentioned = |id: &NodeId| match circuit.as_predicate(*id) {
            Some(Predicate::Slot(slot)) => mentioned.contains(&slot),
            Some(Predicate::Members(set)) => {
                mentioned.contains(&SlotId::ISA) && !closed.contains_key(&set)
            }
            _ => false,
        };
        let mut next: Vec<_> = defined.keys().copied().filter(is_mentioned).collect();
        let mut slots: BTreeMap<_, _> =
            mentioned.iter().map(|&slot| (slot, Definability::Undefined)).collect();
        let mut met = FxHashSet::default();
        while let Some(id) = next.pop() {
            next.extend(readers.remove(&id).unwrap_or_default());
            let (Some(Predicate::Slot(slot)), true) = (circuit.as_predicate(id), met.insert(id))
            else {
                continue;
            };
            if self.hazard_for(&circuit.itself(id)).is_none() {
                slots.insert(slot, Definability::Defined(id));
            } else if let Some(standing) = slots.get_mut(&slot) {
                *standing = Definability::Unreadable;
            }
        }
        if let Some(&isa) = slots.get(&SlotId::ISA) {
            slots.insert(SlotId::MEMBER, isa);
        }
        slots
    }

    /// Returns whether the theory has a model, or `None` if finding out would pass a limit.
    pub fn has_model(&self) -> Run<Option<bool>> {
        let grounded = self.problem(|_| true, 0).ground(&[], &self.resources());
        within_limits(grounded.and_then(|mut it| it.grounder.solve(&[])))
    }
}
