//! A wrapper round the SAT solver, which adds Tseitin gates, the search limit and interruption.

use std::sync::Arc;

pub use batsat::Lit;
use batsat::{Callbacks, ClauseKind, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

use crate::engine::{Halt, Limit, Monitor, Run};

/// The cost of a variable in units of the grounding limit. A literal in a clause costs one.
const VARIABLE_COST: usize = 6;

/// The solver's callbacks, which stop it after too many conflicts or on an interrupt.
struct Stopper {
    monitor: Arc<Monitor>,
    dead_ends: usize,
    limit: usize,
}

impl Callbacks for Stopper {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.dead_ends += usize::from(matches!(kind, ClauseKind::Learnt));
    }

    fn stop(&self) -> bool {
        self.dead_ends > self.limit || self.monitor.is_interrupted()
    }
}

pub struct Sat {
    solver: batsat::Solver<Stopper>,
    /// A literal that is true in every model.
    yes: Lit,
    /// The inputs of each conjunction gate. They are kept only if loop formulas may be needed.
    pub gates: Option<FxHashMap<Lit, Vec<Lit>>>,
    pub clauses: usize,
    /// The cost of the variables and clauses that were added since the grounder last charged for
    /// them.
    pub written: usize,
}

impl Sat {
    pub fn new(monitor: Arc<Monitor>, limit: usize) -> Self {
        let mut solver =
            batsat::Solver::new(SolverOpts::default(), Stopper { monitor, dead_ends: 0, limit });
        let yes = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![yes]);
        Self { solver, yes, gates: None, clauses: 0, written: 0 }
    }

    pub fn truth(&self, value: bool) -> Lit {
        if value { self.yes } else { !self.yes }
    }

    pub fn fresh(&mut self) -> Lit {
        self.written += VARIABLE_COST;
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn clause(&mut self, mut lits: Vec<Lit>) {
        if !lits.contains(&self.yes) {
            (self.clauses, self.written) = (self.clauses + 1, self.written + lits.len());
            self.solver.add_clause_reuse(&mut lits);
        }
    }

    /// Returns false once the clauses are known to have no model.
    pub fn is_ok(&self) -> bool {
        self.solver.is_ok()
    }

    pub fn dead_ends(&self) -> usize {
        self.solver.cb().dead_ends
    }

    /// Returns a literal that is equivalent to the conjunction of `lits`.
    pub fn all(&mut self, mut lits: Vec<Lit>) -> Lit {
        lits.retain(|&lit| lit != self.yes);
        match lits[..] {
            [] => return self.yes,
            [only] => return only,
            _ if lits.contains(&!self.yes) => return !self.yes,
            _ => {}
        }
        let gate = self.fresh();
        lits.iter().for_each(|&lit| self.clause(vec![!gate, lit]));
        self.clause(lits.iter().map(|&lit| !lit).chain([gate]).collect());
        self.gates.iter_mut().for_each(|gates| drop(gates.insert(gate, lits.clone())));
        gate
    }

    pub fn any(&mut self, lits: Vec<Lit>) -> Lit {
        !self.all(lits.into_iter().map(|lit| !lit).collect())
    }

    /// Returns a literal that holds if at least `count` of `lits` do, using a unary counter.
    /// `check_room` is given the cost beforehand, and may refuse it.
    pub fn at_least(
        &mut self,
        count: u64,
        mut lits: Vec<Lit>,
        check_room: impl FnOnce(usize) -> Run,
    ) -> Run<Lit> {
        let sure = lits.iter().filter(|&&lit| lit == self.yes).count();
        lits.retain(|lit| lit.var() != self.yes.var());
        let count = usize::try_from(count).unwrap_or(usize::MAX).saturating_sub(sure);
        if count == 0 || count > lits.len() {
            return Ok(self.truth(count == 0));
        }
        check_room(
            count.saturating_mul(lits.len() - count + 1).saturating_mul(2 * (VARIABLE_COST + 7)),
        )?;
        // `reached[n]` holds if at least `n` of the literals so far do. Only the entries that can
        // still affect the result are updated.
        let mut reached = vec![!self.yes; count + 1];
        reached[0] = self.yes;
        for (at, &lit) in lits.iter().enumerate() {
            let remaining = lits.len() - at - 1;
            let lowest = count.saturating_sub(remaining).max(1);
            let highest = count.min(at + 1);
            for n in (lowest..=highest).rev() {
                let one_more = self.all(vec![reached[n - 1], lit]);
                reached[n] = self.any(vec![reached[n], one_more]);
            }
        }
        Ok(reached[count])
    }

    pub fn solve(&mut self, assumed: &[Lit]) -> Run<bool> {
        let result = self.solver.solve_limited(assumed);
        // Each search is charged something, so that a long run of easy searches also ends.
        self.solver.cb_mut().dead_ends += 1 + self.solver.num_vars() as usize / 1000;
        match result {
            _ if result != lbool::UNDEF => Ok(result == lbool::TRUE),
            _ if self.solver.cb().monitor.is_interrupted() => Halt::Interrupted.stop(),
            _ => Halt::Limit(Limit::Search, None).stop(),
        }
    }

    /// Returns true if the literal holds in the model that the last search found.
    pub fn holds(&self, lit: Lit) -> bool {
        self.solver.value_lit(lit) == lbool::TRUE
    }

    /// Returns true if the literal follows without any search.
    pub fn is_settled(&self, lit: Lit) -> bool {
        self.solver.value_lvl_0(lit) == lbool::TRUE
    }

    /// Returns true if this assumption is in the unsatisfiable core of the last search.
    pub fn is_in_core(&self, lit: Lit) -> bool {
        self.solver.unsat_core_contains_var(lit.var())
    }
}
