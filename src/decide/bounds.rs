//! Bounds on the atoms of the undefined predicates. Only atoms within the bounds are grounded, and
//! the others are taken to be false.
//!
//! Some atoms are false in every model, such as those outside the sets of their slot.
//!
//! Departure: a large theory is also cut down to the *possible* atoms, which are those that some
//! sentence may require when only possible atoms hold. A model remains a model when all other atoms
//! are made false, so rules and facts cost only what follows from them, whatever the size of the
//! domain.

use rustc_hash::FxHashMap;

use super::circuit::{Call, Kind, Node, NodeId, Predicate, variables};
use super::conditions::conditions;
use super::database::Database;
use crate::engine::Run;
use crate::store::threshold;

/// A grounding no larger than this is not worth cutting down.
const SMALL_GROUNDING: usize = threshold(100_000, 40);
/// A predicate whose sets allow no more atoms than this is not worth cutting down.
const SMALL_PREDICATE: usize = threshold(10_000, 3);

/// Closed over-approximations of open formulas.
pub struct Bounds {
    of: FxHashMap<NodeId, Vec<Call>>,
    /// The results of `may`, by node and sign.
    known: FxHashMap<(NodeId, bool), Call>,
}

fn power(base: usize, exponent: usize) -> usize {
    base.saturating_pow(exponent as u32)
}

impl Bounds {
    pub fn new(of: FxHashMap<NodeId, Vec<Call>>) -> Self {
        Self { of, known: FxHashMap::default() }
    }

    /// Returns closed calls over the predicate's parameters. The predicate is false wherever one of
    /// them is.
    pub fn of(&self, predicate: NodeId) -> &[Call] {
        self.of.get(&predicate).map_or(&[], Vec::as_slice)
    }

    /// Returns a closed call that holds wherever `call` may hold.
    pub fn may(&mut self, db: &mut Database, call: &Call) -> Call {
        if db.is_closed(call.node) {
            return call.clone();
        }
        if let Some(known) = self.known.get(&(call.node, call.positive)) {
            return known.applied(&call.args);
        }
        let node = db.circuit[call.node].clone();
        let may = match (node.body(), call.positive) {
            (None, true) => db.circuit.all(self.of(call.node).into()),
            (Some(_), true) => {
                let parts = self.may_all(db, node.parts());
                db.circuit.exists(&variables(node.arity..node.width()), parts)
            }
            (_, false) if let Some(parts) = node.conjuncts() => {
                let ways = parts.iter().map(|part| self.may(db, &!part.clone())).collect();
                db.circuit.any(ways)
            }
            (_, false) => Call::truth(true),
        };
        let may = if db.circuit.is_narrow(may.node) { may } else { Call::truth(true) };
        self.known.entry((call.node, call.positive)).or_insert(may).applied(&call.args)
    }

    pub fn may_all(&mut self, db: &mut Database, parts: &[Call]) -> Vec<Call> {
        parts.iter().map(|part| self.may(db, part)).collect()
    }

    /// Returns an upper bound on the number of a predicate's atoms, if a table bounds each of its
    /// places.
    fn size(&self, db: &Database, predicate: NodeId) -> Option<usize> {
        let rows = |call: &Call| match &db.circuit
            [db.definitions.get(&call.node).unwrap_or(call).node]
            .kind
        {
            Kind::Table(rows) => Some(rows.len()),
            _ => None,
        };
        variables(0..db.circuit[predicate].arity).into_iter().try_fold(1_usize, |size, place| {
            let limits = self.of(predicate).iter().filter(|call| call.vars().any(|it| it == place));
            Some(size.saturating_mul(limits.filter_map(rows).min()?))
        })
    }

    /// Bounds each large predicate by its possible atoms. `sentences` must include everything that
    /// may later be required or assumed.
    pub fn keep_possible(&mut self, db: &mut Database, sentences: &[Call]) -> Run {
        let mut open = db.circuit.reach(sentences);
        open.retain(|&(node, _)| !db.is_closed(node));
        let sizes = open.iter().map(|&(node, _)| power(db.domain.len(), db.circuit[node].width()));
        if sizes.fold(0, usize::saturating_add) <= SMALL_GROUNDING {
            return Ok(());
        }
        let mut large = db.circuit.predicates(sentences);
        large.retain(|&it| {
            !db.is_closed(it)
                && db.circuit.is_narrow(it)
                && self.size(db, it).is_none_or(|it| it > SMALL_PREDICATE)
        });
        if large.is_empty() {
            return Ok(());
        }
        let mut possible = Vec::new();
        for &predicate in &large {
            let its =
                db.circuit.predicate(Predicate::Possible(predicate), db.circuit[predicate].arity);
            db.definitions.insert(its, Call::truth(false));
            self.of.entry(predicate).or_default().push(db.circuit.itself(its));
            possible.push(its);
        }
        let mut called = conditions(db, sentences, |db, node, positive, at| {
            self.calls_on(db, node, positive, at)
        })?;
        for (&predicate, &its) in large.iter().zip(&possible) {
            let somewhere = db.circuit.any(called.remove(&(predicate, true)).unwrap_or_default());
            let mut parts = self.of(predicate).to_vec();
            parts.pop();
            parts.extend(db.circuit.is_narrow(somewhere.node).then_some(somewhere));
            let definition = db.circuit.all(parts);
            db.definitions.insert(its, definition);
        }
        for (&predicate, &its) in large.iter().zip(&possible) {
            let atom = db.circuit.itself(its);
            let rows = db.rows(&atom, atom.args.len())?;
            self.of.insert(predicate, vec![db.circuit.table(&atom.args, rows)]);
        }
        self.known.clear();
        Ok(())
    }

    /// Returns the closed conditions under which part `at` of a node may be required, or `None` if
    /// that part only requires an atom to be false.
    fn calls_on(
        &mut self,
        db: &mut Database,
        node: &Node,
        positive: bool,
        at: usize,
    ) -> Option<Vec<Call>> {
        let part = &node.parts()[at];
        if part.positive != positive && db.circuit.as_predicate(part.node).is_some() {
            return None;
        }
        // A part of a node that must hold is required wherever the closed parts allow. A part of a
        // node that must fail matters only where all the parts may hold.
        let mut parts = node.parts().to_vec();
        parts.retain(|it| !positive || db.is_closed(it.node));
        Some(self.may_all(db, &parts))
    }
}
