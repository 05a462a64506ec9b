//! The complete part of a theory, run as Datalog with negation on an engine of its own (the paper's
//! BICONDS-TO-DATALOG).
//!
//! A node becomes one *view* for each set of bound places with which it is called. A view is a
//! relation that has those places first, and if-needed rules whose steps are in a safe order. So
//! only what a question reaches is computed.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::circuit::{Call, Circuit, Kind, NodeId, var};
use super::planner::{Definitions, PlanStep, Planner, Program, mask_of};
use super::resources::Resources;
use crate::compile::{Arg, Atom, Comparison, Expr, Step, Var, Verdict};
use crate::engine::{Engine, Halt, Limit, Limits, Run};
use crate::sorting::Sort;
use crate::store::{Mask, RelId, Tuple, Val};
use crate::syntax::Number;
use crate::syntax::ast::Comparator;

/// The cost of one stored fact, in units of the grounding limit.
const FACT_COST: usize = 2;
/// The cost of one goal, in the same units.
const GOAL_COST: usize = 4;
/// The number of engine steps that cost one unit.
const STEPS_PER_UNIT: usize = 25;

/// A node, the sign with which it is called, and the places that are bound.
type View = (NodeId, bool, Mask);

/// Answers closed calls, and counts the work of a whole grounding against its limit.
pub struct Database {
    pub circuit: Circuit,
    pub definitions: Definitions,
    /// The elements of the domain, sorted. It is never empty.
    pub domain: Rc<[Val]>,
    /// True once some variable has ranged over the whole domain, so that a larger domain might give
    /// another result.
    pub has_enumerated: bool,
    engine: Engine,
    planner: Planner,
    /// The table that lists the domain.
    domain_table: NodeId,
    /// The cache of `is_closed`, by node. An entry is `usize::MAX` if the node is closed. Otherwise
    /// it is one more than the number of definitions that there were when the node was found to be
    /// open, so a new definition makes it stale.
    closed: Vec<usize>,
    tables: FxHashMap<NodeId, RelId>,
    views: FxHashMap<View, RelId>,
    totals: FxHashMap<NodeId, RelId>,
    /// The views that have no rules yet, each with the head that its rules will have.
    unwritten: Vec<(View, Atom)>,
    spent: usize,
    limit: usize,
}

fn with_shared_frame(args: impl IntoIterator<Item = Arg>) -> impl Iterator<Item = Arg> {
    [Arg::Const(Val::SHARED)].into_iter().chain(args)
}

/// Orders a view's arguments. The bound ones come first, or the shared frame if none is bound, and
/// the free ones follow.
fn arranged(args: &[Arg], mask: Mask) -> Vec<Arg> {
    let those = |bound| {
        args.iter().enumerate().filter(move |&(at, _)| mask.has(at) == bound).map(|(_, &arg)| arg)
    };
    let has_bound = mask != Mask::default();
    let bound_first = those(true).chain(those(false));
    with_shared_frame(bound_first).skip(usize::from(has_bound)).collect()
}

impl Database {
    pub fn new(mut circuit: Circuit, domain: &[Val], resources: &Resources<'_>) -> Self {
        let limit = resources.limits.get(Limit::Grounding);
        let mut limits = Limits::highest();
        limits.set(Limit::Facts, (limit / FACT_COST) as u64);
        limits.set(Limit::Goals, (limit / GOAL_COST) as u64);
        limits.set(Limit::Numbers, (limit / GOAL_COST) as u64);
        let mut engine = Engine::scratch(resources.words, limit.saturating_mul(STEPS_PER_UNIT));
        engine.set_limits(limits);
        engine.set_monitor(resources.monitor.clone());
        let domain_table = circuit
            .table(&[var(0)], domain.iter().map(|&it| Tuple::from_elem(it, 1)).collect())
            .node;
        let mut domain = domain.to_vec();
        domain.arrange();
        Self {
            circuit,
            definitions: Definitions::default(),
            domain: domain.into(),
            has_enumerated: false,
            engine,
            planner: Planner::default(),
            domain_table,
            closed: Vec::new(),
            tables: FxHashMap::default(),
            views: FxHashMap::default(),
            totals: FxHashMap::default(),
            unwritten: Vec::new(),
            spent: 0,
            limit,
        }
    }

    pub fn program(&self) -> Program<'_> {
        Program { circuit: &self.circuit, definitions: &self.definitions }
    }

    pub fn plan(&mut self, parts: &[Call], bound: Vec<bool>) -> Vec<PlanStep> {
        self.planner.plan(
            Program { circuit: &self.circuit, definitions: &self.definitions },
            parts,
            bound,
        )
    }

    /// Returns how much of the grounding limit has been used.
    pub fn work(&self) -> usize {
        self.spent + self.engine.world().store.facts.len() * FACT_COST
    }

    pub fn spend(&mut self, work: usize) -> Run {
        self.spent += work;
        self.check_room(0)?;
        self.engine.step(work).map_err(Halt::of_grounding)
    }

    /// Fails now if this much more work would pass the grounding limit.
    pub fn check_room(&self, work: usize) -> Run {
        if self.work().saturating_add(work) > self.limit {
            Halt::Limit(Limit::Grounding, None).stop()
        } else {
            Ok(())
        }
    }

    /// Returns true if the node is narrow and every predicate in it is defined, so that the
    /// database can answer it.
    pub fn is_closed(&mut self, id: NodeId) -> bool {
        let now = self.definitions.len() + 1;
        self.closed.resize(self.circuit.len(), 0);
        if self.closed[id.index()] < now {
            let node = self.circuit[id].clone();
            let is_closed = self.circuit.is_narrow(id)
                && (!matches!(node.kind, Kind::Predicate(_)) || self.definitions.contains_key(&id))
                && node.parts().iter().all(|part| self.is_closed(part.node));
            self.closed[id.index()] = if is_closed { usize::MAX } else { now };
        }
        self.closed[id.index()] == usize::MAX
    }

    /// Replaces a predicate that is only a name for a table by that table, which needs no view.
    fn resolved(&self, id: NodeId) -> NodeId {
        let is_table = |it: &&Call| matches!(self.circuit[it.node].kind, Kind::Table(_));
        let table = self
            .definitions
            .get(&id)
            .filter(is_table)
            .filter(|it| **it == self.circuit.itself(it.node));
        table.filter(|it| it.args.len() == self.circuit[id].arity).map_or(id, |it| it.node)
    }

    /// Tests a call, which must be closed or a comparison, and must have all its variables bound.
    pub fn holds(&mut self, call: &Call, bindings: &[Val]) -> Run<bool> {
        let id = self.resolved(call.node);
        let args = call.ground(bindings);
        let node = self.circuit[id].clone();
        let positive = call.positive || !self.program().is_positive(id, false);
        let found = match &node.kind {
            _ if id == NodeId::TRUE => return Ok(call.positive),
            Kind::Equal => return Ok((args[0] == args[1]) == call.positive),
            Kind::Table(rows) => rows.binary_search(&args).is_ok(),
            Kind::Compare(comparison) => {
                matches!(self.engine.compare(comparison, &args), Ok(Verdict::Holds))
            }
            _ => self.find(&Call { positive, ..call.clone() }, bindings, &[], &mut Vec::new())? > 0,
        };
        Ok(found == (positive == call.positive))
    }

    /// Appends the values of `free` for each match of a positive call, and returns the number of
    /// matches.
    pub fn find(
        &mut self,
        call: &Call,
        bindings: &[Val],
        free: &[Var],
        into: &mut Vec<Val>,
    ) -> Run<usize> {
        let bound: Vec<_> = (0..bindings.len()).map(|at| !free.contains(&Var::at(at))).collect();
        let (Atom { rel, args }, is_table) = self.atom(call, mask_of(call, &bound))?;
        self.write_rules()?;
        let value = |arg: &Arg| match *arg {
            Arg::Const(val) => val,
            Arg::Var(it) if bound[it.index()] => bindings[it.index()],
            Arg::Var(_) => Val::free(args.iter().take_while(|other| *other != arg).count()),
        };
        let goal: Tuple = args.iter().map(value).collect();
        if !is_table {
            self.engine.ask(rel, &goal).map_err(Halt::of_grounding)?;
        }
        Ok(self.engine.gather(rel, &goal, into))
    }

    /// Evaluates an expression. Returns `None` if it has no value in the domain.
    pub fn value(&mut self, expr: &Expr, bindings: &[Val]) -> Option<Val> {
        self.engine
            .evaluate(expr, bindings)
            .ok()
            .flatten()
            .filter(|val| self.domain.binary_search(val).is_ok())
    }

    /// Returns the engine's literal for a call, and whether it reads a table rather than a view.
    fn atom(&mut self, call: &Call, mask: Mask) -> Run<(Atom, bool)> {
        let id = self.resolved(call.node);
        let node = self.circuit[id].clone();
        if let Kind::Table(rows) = &node.kind {
            if !self.tables.contains_key(&id) {
                self.check_room(rows.len() * FACT_COST)?;
                let rel = self.engine.new_relation(node.arity + 1);
                self.engine
                    .fill(rel, rows.iter().map(|row| &row[..]))
                    .map_err(Halt::of_grounding)?;
                self.tables.insert(id, rel);
            }
            return Ok((
                Atom::new(self.tables[&id], with_shared_frame(call.args.iter().copied())),
                true,
            ));
        }
        let view = (id, call.positive, mask);
        let args = arranged(&call.args, mask);
        let rel = *self.views.entry(view).or_insert_with(|| {
            let rel = self.engine.new_relation(args.len());
            self.unwritten
                .push((view, Atom::new(rel, arranged(&self.circuit.itself(id).args, mask))));
            rel
        });
        Ok((Atom::new(rel, args), false))
    }

    fn write_rules(&mut self) -> Run {
        let mut rules = Vec::new();
        while let Some(((id, positive, mask), head)) = self.unwritten.pop() {
            let node = self.circuit[id].clone();
            // The positive view of a count tests its total. The rules that list what is counted are
            // queued under the negative sign.
            let tests_total = positive && matches!(node.kind, Kind::AtLeast(..));
            let (bodies, width) = match tests_total {
                true => (vec![vec![self.circuit.itself(id)]], node.arity),
                false => (self.program().bodies(id, positive), node.width()),
            };
            for body in bodies {
                let mut bound: Vec<_> =
                    (0..width).map(|at| at < node.arity && mask.has(at)).collect();
                let moves = self.plan(&body, bound.clone());
                let mut steps = Vec::new();
                self.check_room(self.program().least_work(&moves, self.domain.len()))?;
                self.spend(GOAL_COST * (1 + moves.len()))?;
                moves.iter().try_for_each(|step| self.write_step(step, &mut bound, &mut steps))?;
                rules.push((head.clone(), steps, bound.len()));
            }
        }
        if rules.is_empty() {
            Ok(())
        } else {
            self.engine.add_clauses(rules).map_err(Halt::of_grounding)
        }
    }

    fn write_step(&mut self, step: &PlanStep, bound: &mut Vec<bool>, steps: &mut Vec<Step>) -> Run {
        let (call, binds) = match step {
            PlanStep::Test(call) if !self.program().is_positive(call.node, call.positive) => {
                return self.write_test(call, bound, steps);
            }
            PlanStep::Test(call) => (call.clone(), &[][..]),
            PlanStep::Bind(call, vars) => (call.clone(), &vars[..]),
            PlanStep::Each(it) | PlanStep::Assign(it, _) => {
                (self.domain_table.of([Arg::Var(*it)]), std::slice::from_ref(it))
            }
        };
        self.has_enumerated |= matches!(step, PlanStep::Each(_));
        if let PlanStep::Assign(it, expr) = step {
            steps.push(Step::Assign { var: *it, expr: expr.clone() });
        }
        if !matches!(step, PlanStep::Assign(_, Expr::Arg(_))) {
            let (atom, known) = self.atom(&call, mask_of(&call, bound))?;
            steps.push(Step::Match { atom, known });
        }
        binds.iter().for_each(|it| bound[it.index()] = true);
        Ok(())
    }

    fn write_test(&mut self, call: &Call, bound: &mut Vec<bool>, steps: &mut Vec<Step>) -> Run {
        match (&self.circuit[call.node].clone().kind, self.circuit.comparison(call)) {
            (_, Some(comparison)) if call.positive => steps.push(Step::Compare(comparison)),
            (Kind::Equal, Some(equal)) => {
                steps.push(Step::Compare(Comparison { comparator: Comparator::Differ, ..equal }))
            }
            (Kind::AtLeast(count, body), _) => {
                let arity = call.args.len();
                let total = var(bound.len());
                let rel = *self.totals.entry(call.node).or_insert_with(|| {
                    let [each, totals] = self.engine.new_count(arity, body.locals);
                    let head =
                        Atom::new(each, with_shared_frame((0..arity + body.locals).map(var)));
                    self.unwritten.push((
                        (call.node, false, (0..arity).fold(Mask::default(), Mask::with)),
                        head,
                    ));
                    totals
                });
                bound.push(true);
                let atom =
                    Atom::new(rel, with_shared_frame(call.args.iter().copied().chain([total])));
                let count = self
                    .engine
                    .words
                    .number(Number::Integer(i64::try_from(*count).unwrap_or(i64::MAX)));
                let comparator =
                    if call.positive { Comparator::GreaterOrEqual } else { Comparator::Less };
                let sides = [total, Arg::Const(count)].map(Expr::Arg);
                steps.extend([
                    Step::Match { atom, known: false },
                    Step::Compare(Comparison::new(comparator, sides)),
                ]);
            }
            _ => {
                let (atom, _) = self.atom(&!call.clone(), mask_of(call, bound))?;
                steps.push(Step::Match {
                    atom: Atom { rel: self.engine.compiler().absent(atom.rel), ..atom },
                    known: false,
                });
            }
        }
        Ok(())
    }
}
