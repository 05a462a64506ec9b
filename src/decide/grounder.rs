//! Grounds the incomplete part of a theory, using the complete part as a database (theory
//! resolution, section 5 of the paper).
//!
//! An instance of a sentence is written only where its closed parts hold, and those parts are left
//! out of it.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::Bounds;
use super::circuit::{Call, Kind, NodeId};
use super::database::Database;
use super::instances::Instances;
use super::loop_formulas;
use super::planner::PlanStep;
use super::sat::{Lit, Sat};
use crate::engine::Run;
use crate::store::{Tuple, Val};

/// The cost of an entry in the memo, in units of the grounding limit.
const MEMO_ENTRY_COST: usize = 3;
/// The cost of a possible answer, which is copied several times on its way out.
const CANDIDATE_COST: usize = 6;

/// How the instances of a node are found, and the parts that are left to ground for each.
#[derive(Clone)]
struct NodePlan {
    moves: Rc<[PlanStep]>,
    open: Rc<[Call]>,
}

/// Turns calls into clauses and literals of the solver. Each ground instance of a node gets one
/// literal, which `memo` remembers.
pub struct Grounder {
    pub db: Database,
    pub sat: Sat,
    /// Each ground atom that has a variable in the solver.
    pub atoms: Vec<(NodeId, Tuple, Lit)>,
    pub bounds: Bounds,
    circular: FxHashMap<NodeId, Call>,
    /// Each atom of a `circular` predicate, with the literal for its supports. Only the first
    /// `supported` entries of `atoms` have been considered so far.
    supports: Vec<(Lit, Lit)>,
    supported: usize,
    plans: FxHashMap<NodeId, NodePlan>,
    memo: FxHashMap<(NodeId, Tuple), Lit>,
    required: FxHashSet<(NodeId, bool, Tuple)>,
}

impl Grounder {
    pub fn new(
        db: Database,
        mut sat: Sat,
        bounds: Bounds,
        circular: FxHashMap<NodeId, Call>,
    ) -> Self {
        sat.gates = (!circular.is_empty()).then(FxHashMap::default);
        let (atoms, supports, supported, plans, memo, required) = Default::default();
        Self { db, sat, atoms, bounds, circular, supports, supported, plans, memo, required }
    }

    fn instances(&mut self, id: NodeId, args: &[Val]) -> (Instances, Rc<[Call]>) {
        let node = self.db.circuit[id].clone();
        let NodePlan { moves, open } = self.plans.entry(id).or_insert_with(|| {
            let open =
                node.parts().iter().filter(|part| !self.db.is_closed(part.node)).cloned().collect();
            // Without locals there is one instance, which its own parts will settle.
            let mut guards = node.parts().to_vec();
            guards.retain(|part| node.conjuncts().is_none() || self.db.is_closed(part.node));
            let guards = self.bounds.may_all(&mut self.db, &guards);
            NodePlan { moves: self.db.moves(&guards, node.arity, node.width()), open }
        });
        (Instances::new(moves.clone(), args, node.width()), open.clone())
    }

    /// Charges for the given work, and for the clauses that were written since the last charge.
    fn charge(&mut self, more: usize) -> Run {
        self.db.spend(more + std::mem::take(&mut self.sat.written))
    }

    /// Requires each sentence, stopping once the clauses are known to have no model.
    pub fn require_all(&mut self, sentences: &[Call]) -> Run {
        sentences
            .iter()
            .try_for_each(|it| if self.sat.is_ok() { self.require(it, &[]) } else { Ok(()) })
    }

    /// Adds clauses that make the call hold in every model.
    pub fn require(&mut self, call: &Call, bindings: &[Val]) -> Run {
        let node = self.db.circuit[call.node].clone();
        let is_conjunctive =
            matches!(&node.kind, Kind::Exists(body) if !call.positive || body.locals == 0);
        if !is_conjunctive || self.db.is_closed(call.node) {
            let lit = self.lit(call, bindings)?;
            self.sat.clause(vec![lit]);
            return self.charge(0);
        }
        let args = call.ground(bindings);
        if !self.required.insert((call.node, call.positive, args.clone())) {
            return Ok(());
        }
        self.charge(MEMO_ENTRY_COST)?;
        if call.positive {
            return node.parts().iter().try_for_each(|part| self.require(part, &args));
        }
        let (mut instances, open) = self.instances(call.node, &args);
        while self.sat.is_ok() && instances.advance(&mut self.db)? {
            if let [only] = &open[..] {
                self.require(&!only.clone(), &instances.bindings)?;
            } else {
                let lits = self.lits(&open, &instances.bindings)?;
                self.sat.clause(lits.into_iter().map(|lit| !lit).collect());
            }
        }
        self.charge(0)
    }

    /// Returns the literals of a conjunction's parts, stopping after one that is false.
    fn lits(&mut self, parts: &[Call], bindings: &[Val]) -> Run<Vec<Lit>> {
        let mut lits = Vec::with_capacity(parts.len());
        for part in parts {
            lits.push(self.lit(part, bindings)?);
            if lits.last() == Some(&self.sat.truth(false)) {
                break;
            }
        }
        self.charge(0).map(|()| lits)
    }

    /// Returns a literal that is equivalent to the call under these bindings.
    pub fn lit(&mut self, call: &Call, bindings: &[Val]) -> Run<Lit> {
        if self.db.is_closed(call.node)
            || matches!(self.db.circuit[call.node].kind, Kind::Compare(_))
        {
            return self.db.holds(call, bindings).map(|holds| self.sat.truth(holds));
        }
        let key = (call.node, call.ground(bindings));
        let lit = match self.memo.get(&key) {
            Some(&known) => known,
            None => {
                let lit = self.new_lit(key.0, &key.1)?;
                self.charge(MEMO_ENTRY_COST + key.1.len() / 4)?;
                *self.memo.entry(key).or_insert(lit)
            }
        };
        Ok(if call.positive { lit } else { !lit })
    }

    fn new_lit(&mut self, id: NodeId, args: &[Val]) -> Run<Lit> {
        let node = self.db.circuit[id].clone();
        if let Kind::Predicate(_) = node.kind {
            for bound in self.bounds.of(id) {
                if !self.db.holds(bound, args)? {
                    return Ok(self.sat.truth(false));
                }
            }
            let lit = self.sat.fresh();
            self.atoms.push((id, args.into(), lit));
            return Ok(lit);
        }
        let (mut instances, open) = self.instances(id, args);
        let mut ways = Vec::new();
        while instances.advance(&mut self.db)? {
            let lits = self.lits(&open, &instances.bindings)?;
            ways.push(self.sat.all(lits));
            if matches!(node.kind, Kind::Exists(_)) && ways.last() == Some(&self.sat.truth(true)) {
                break;
            }
        }
        match node.kind {
            Kind::AtLeast(count, _) => {
                self.sat.at_least(count, ways, |work| self.db.check_room(work))
            }
            _ => Ok(self.sat.any(ways)),
        }
    }

    /// Returns each binding of the first `width` variables for which a call may hold, with the
    /// call's literal.
    pub fn candidates(&mut self, call: &Call, width: usize) -> Run<Vec<(Tuple, Lit)>> {
        let may = self.bounds.may(&mut self.db, call);
        let rest = if may == *call { Call::truth(true) } else { call.clone() };
        let mut instances = self.db.instances(&may, width);
        let mut found = Vec::new();
        while instances.advance(&mut self.db)? {
            self.charge(CANDIDATE_COST + width / 2)?;
            found.push((instances.bindings.clone(), self.lit(&rest, &instances.bindings)?));
        }
        Ok(found)
    }

    /// Returns true if there is a model in which the assumed literals hold.
    pub fn solve(&mut self, assumed: &[Lit]) -> Run<bool> {
        while !self.circular.is_empty()
            && let Some((id, args, lit)) = self.atoms.get(self.supported).cloned()
        {
            self.supported += 1;
            if let Some(supports) = self.circular.get(&id).cloned() {
                let support = self.lit(&supports, &args)?;
                self.supports.push((lit, support));
            }
        }
        while self.sat.solve(assumed)? {
            if !loop_formulas::forbid_loops(&mut self.sat, &self.supports) {
                return Ok(true);
            }
            self.charge(self.supports.len() / 8)?;
        }
        Ok(false)
    }

    /// Returns true if some model has all the assumed literals, and at least one of `wanted`.
    pub fn solve_for_one(
        &mut self,
        assumed: &[Lit],
        wanted: impl Iterator<Item = Lit>,
    ) -> Run<bool> {
        let switch = self.sat.fresh();
        self.sat.clause(wanted.chain([!switch]).collect());
        let found = self.solve(&[assumed, &[switch]].concat())?;
        self.sat.clause(vec![!switch]);
        // The solver frees the clause that is now switched off, so it is not charged for.
        self.sat.written = 0;
        Ok(found)
    }

    /// Keeps the literals that hold in every model. The last search must have found a model, and
    /// the literals must have been made before that search.
    pub fn keep_entailed<T>(&mut self, all: Vec<(T, Lit)>) -> Run<Vec<(T, Lit)>> {
        const TRIES: usize = 8;
        let (mut sure, mut open): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|(_, lit)| self.sat.is_settled(*lit));
        open.retain(|(_, lit)| self.sat.holds(*lit));
        while !open.is_empty() && self.solve_for_one(&[], open.iter().map(|(_, lit)| !*lit))? {
            open.retain(|(_, lit)| self.sat.holds(*lit));
            // That model may have ruled out only one literal. Usually many can fail together, so a
            // model in which they all fail is tried next.
            let mut all_fail: Vec<_> = open.iter().map(|(_, lit)| !*lit).collect();
            for _ in 0..TRIES {
                if all_fail.is_empty() {
                    break;
                } else if self.solve(&all_fail)? {
                    open.retain(|(_, lit)| self.sat.holds(*lit));
                    break;
                }
                all_fail.retain(|&lit| !self.sat.is_in_core(lit));
            }
        }
        sure.append(&mut open);
        Ok(sure)
    }
}
