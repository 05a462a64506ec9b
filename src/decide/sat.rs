//! The SAT solver, with gates, and with the limit and the interrupt that stop it.

use std::sync::Arc;

pub use batsat::Lit;
use batsat::{Callbacks, ClauseKind, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

use crate::engine::{Halt, Limit, Monitor, Run};

/// What a variable counts for in a grounding, beside a literal's one.
const VARIABLE: usize = 6;

struct Watch {
    monitor: Arc<Monitor>,
    dead_ends: usize,
    most: usize,
}

impl Callbacks for Watch {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.dead_ends += usize::from(matches!(kind, ClauseKind::Learnt));
    }

    fn stop(&self) -> bool {
        self.dead_ends > self.most || self.monitor.is_interrupted()
    }
}

pub struct Sat {
    solver: batsat::Solver<Watch>,
    yes: Lit,
    /// The inputs of each conjunction, if they are kept.
    pub gates: Option<FxHashMap<Lit, Vec<Lit>>>,
    pub clauses: usize,
    /// What has been written since this was last taken.
    pub written: usize,
}

impl Sat {
    pub fn new(monitor: Arc<Monitor>, most: usize) -> Self {
        let mut solver = batsat::Solver::new(SolverOpts::default(), Watch { monitor, dead_ends: 0, most });
        let yes = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![yes]);
        Self { solver, yes, gates: None, clauses: 0, written: 0 }
    }

    pub fn truth(&self, value: bool) -> Lit {
        if value { self.yes } else { !self.yes }
    }

    pub fn fresh(&mut self) -> Lit {
        self.written += VARIABLE;
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn clause(&mut self, mut lits: Vec<Lit>) {
        if !lits.contains(&self.yes) {
            (self.clauses, self.written) = (self.clauses + 1, self.written + lits.len());
            self.solver.add_clause_reuse(&mut lits);
        }
    }

    /// False once the clauses are known to have no model.
    pub fn is_ok(&self) -> bool {
        self.solver.is_ok()
    }

    pub fn dead_ends(&self) -> usize {
        self.solver.cb().dead_ends
    }

    /// A literal that is equivalent to the conjunction.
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

    /// A counter in unary. `foresee` may refuse the work that it will take.
    pub fn at_least(&mut self, count: u64, mut lits: Vec<Lit>, foresee: impl FnOnce(usize) -> Run) -> Run<Lit> {
        let sure = lits.iter().filter(|&&lit| lit == self.yes).count();
        lits.retain(|lit| lit.var() != self.yes.var());
        let count = usize::try_from(count).unwrap_or(usize::MAX).saturating_sub(sure);
        if count == 0 || count > lits.len() {
            return Ok(self.truth(count == 0));
        }
        foresee(count.saturating_mul(lits.len() - count + 1).saturating_mul(2 * (VARIABLE + 7)))?;
        // `reached[n]`: at least n of those so far hold. Only those that can still matter are kept up.
        let mut reached = vec![!self.yes; count + 1];
        reached[0] = self.yes;
        for (at, &lit) in lits.iter().enumerate() {
            for n in (count.saturating_sub(lits.len() - at - 1).max(1)..=count.min(at + 1)).rev() {
                let one_more = self.all(vec![reached[n - 1], lit]);
                reached[n] = self.any(vec![reached[n], one_more]);
            }
        }
        Ok(reached[count])
    }

    pub fn solve(&mut self, assumed: &[Lit]) -> Run<bool> {
        let result = self.solver.solve_limited(assumed);
        // A run of searches must end too, however easy each is.
        self.solver.cb_mut().dead_ends += 1 + self.solver.num_vars() as usize / 1000;
        match result {
            _ if result != lbool::UNDEF => Ok(result == lbool::TRUE),
            _ if self.solver.cb().monitor.is_interrupted() => Halt::Interrupted.stop(),
            _ => Halt::Limit(Limit::Search, None).stop(),
        }
    }

    /// In the model that the last search found.
    pub fn holds(&self, lit: Lit) -> bool {
        self.solver.value_lit(lit) == lbool::TRUE
    }

    /// Whether it follows without any search.
    pub fn is_settled(&self, lit: Lit) -> bool {
        self.solver.value_lvl_0(lit) == lbool::TRUE
    }

    /// Whether this assumption had a part in the failure of the last search.
    pub fn is_blamed(&self, lit: Lit) -> bool {
        self.solver.unsat_core_contains_var(lit.var())
    }
}
