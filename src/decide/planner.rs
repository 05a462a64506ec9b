//! Finds safe orders for conjunctions (section 3.2 of the paper). A variable ranges over the whole
//! domain only where no literal can bind it.

use rustc_hash::FxHashMap;

use super::circuit::{Call, Circuit, Kind, NodeId};
use crate::compile::{Arg, Expr, Var};
use crate::sorting::Sort;
use crate::store::Mask;
use crate::syntax::ast::Comparator;

/// Beyond this depth, a call is assumed to bind its variables without enumerating the domain. A
/// wrong guess costs only time.
const MAX_DEPTH: usize = 40;
/// The same is assumed once this many calls have been examined.
const MAX_COSTED_CALLS: usize = 100_000;

/// One step of the plan for a conjunction.
#[derive(Clone, Debug)]
pub enum PlanStep {
    /// Tests a call whose variables are all bound.
    Test(Call),
    /// Matches a call, which binds these variables, in order.
    Bind(Call, Vec<Var>),
    /// Binds a variable to the value of an expression, and fails if that is outside the domain.
    Assign(Var, Expr),
    /// Binds a variable to each element of the domain in turn.
    Each(Var),
}

/// The definition of each defined predicate, over its parameters. Definitions may refer to each
/// other recursively, but not through a negation.
pub type Definitions = FxHashMap<NodeId, Call>;

#[derive(Default)]
pub struct Planner {
    /// The *cost* of each call with some arguments bound, which is the number of variables within
    /// it that must range over the domain.
    costs: FxHashMap<(NodeId, bool, Mask), usize>,
    depth: usize,
}

/// A read-only view of the circuit and the definitions, which together make a Datalog program.
#[derive(Clone, Copy)]
pub struct Program<'a> {
    pub circuit: &'a Circuit,
    pub definitions: &'a Definitions,
}

pub fn mask_of(call: &Call, bound: &[bool]) -> Mask {
    let places = call
        .args
        .iter()
        .enumerate()
        .filter(|(_, arg)| !matches!(arg, Arg::Var(it) if !bound[it.index()]));
    places.fold(Mask::default(), |mask, (place, _)| mask.with(place))
}

fn unbound(call: &Call, bound: &[bool]) -> Vec<Var> {
    let mut found = Vec::new();
    for var in call.vars().filter(|var| !bound[var.index()]) {
        found.extend((!found.contains(&var)).then_some(var));
    }
    found
}

impl Program<'_> {
    /// Returns true if the node can be evaluated with this sign without negation as failure or
    /// counting.
    pub fn is_positive(self, node: NodeId, positive: bool) -> bool {
        match self.circuit[node].kind {
            Kind::Predicate(_) | Kind::Table(_) => positive,
            Kind::Exists(ref body) => positive || body.locals == 0,
            Kind::Equal | Kind::Compare(_) | Kind::AtLeast(..) => false,
        }
    }

    /// Returns the bodies of the rules for a node that is positive, or is a comparison.
    pub fn bodies(self, node: NodeId, positive: bool) -> Vec<Vec<Call>> {
        match &self.circuit[node].kind {
            // An empty predicate gets no rule at all, so that the planner sees it as the cheapest
            // way to bind variables.
            Kind::Predicate(_) if self.definitions[&node].as_truth() == Some(false) => Vec::new(),
            Kind::Predicate(_) => vec![vec![self.definitions[&node].clone()]],
            Kind::Exists(body) if !positive => {
                body.parts.iter().map(|part| vec![!part.clone()]).collect()
            }
            Kind::Exists(body) | Kind::AtLeast(_, body) => vec![body.parts.clone()],
            _ => vec![vec![self.circuit.itself(node)]],
        }
    }

    fn assignment(self, call: &Call, bound: &[bool]) -> Option<PlanStep> {
        let comparison = self
            .circuit
            .comparison(call)
            .filter(|it| call.positive && it.comparator == Comparator::Equal)?;
        let [a, b] = comparison.sides;
        [(a.clone(), b.clone()), (b, a)].into_iter().find_map(|(target, mut source)| {
            let Expr::Arg(Arg::Var(target)) = target else { return None };
            let mut is_ready = !bound[target.index()];
            source.each_arg(&mut |arg| {
                is_ready &= !matches!(arg, Arg::Var(it) if !bound[it.index()])
            });
            is_ready.then_some(PlanStep::Assign(target, source))
        })
    }

    /// Returns a lower bound on the number of bindings that these steps go through.
    pub fn least_work(self, moves: &[PlanStep], domain: usize) -> usize {
        let (mut before, mut last) = (1_usize, 1_usize);
        for step in moves {
            let size = match step {
                PlanStep::Each(_) => domain,
                PlanStep::Bind(call, vars) if vars.len() == call.args.len() => {
                    match &self.circuit[call.node].kind {
                        Kind::Table(rows) => rows.len(),
                        _ => break,
                    }
                }
                PlanStep::Test(Call { node: NodeId::EQUAL, positive: false, .. }) => {
                    last = last.saturating_sub(1);
                    continue;
                }
                _ => break,
            };
            before = before.saturating_mul(last);
            last = size;
        }
        before.saturating_mul(last)
    }
}

impl Planner {
    /// Returns a plan that binds every variable that is not `bound` yet.
    pub fn plan(
        &mut self,
        program: Program<'_>,
        parts: &[Call],
        bound: Vec<bool>,
    ) -> Vec<PlanStep> {
        self.plan_with_cost(program, parts, bound).0
    }

    /// Orders the parts greedily, and returns the plan with its cost.
    fn plan_with_cost(
        &mut self,
        program: Program<'_>,
        parts: &[Call],
        mut bound: Vec<bool>,
    ) -> (Vec<PlanStep>, usize) {
        let mut left = parts.to_vec();
        let mut moves = Vec::new();
        let mut cost = 0_usize;
        left.arrange_by_key(|part| {
            !matches!(
                program.circuit[part.node].kind,
                Kind::Equal | Kind::Compare(_) | Kind::Table(_)
            )
        });
        loop {
            moves.extend(
                left.extract_if(.., |part| part.vars().all(|it| bound[it.index()]))
                    .map(PlanStep::Test),
            );
            let assigned = left
                .iter()
                .enumerate()
                .find_map(|(at, it)| Some((at, program.assignment(it, &bound)?)));
            let step = if let Some((at, step)) = assigned {
                left.remove(at);
                step
            } else if let Some((part_cost, at)) = self.cheapest_binder(program, &left, &bound) {
                cost = cost.saturating_add(part_cost);
                let vars = unbound(&left[at], &bound);
                let call = left.remove(at);
                PlanStep::Bind(call, vars)
            } else {
                let nearest = left
                    .iter()
                    .map(|part| unbound(part, &bound))
                    .min_by_key(Vec::len)
                    .map(|vars| vars[0]);
                let Some(var) = nearest.or(bound.iter().position(|is| !is).map(Var::at)) else {
                    return (moves, cost);
                };
                cost = cost.saturating_add(1);
                PlanStep::Each(var)
            };
            match &step {
                PlanStep::Bind(_, vars) => vars.iter().for_each(|it| bound[it.index()] = true),
                PlanStep::Assign(it, _) | PlanStep::Each(it) => bound[it.index()] = true,
                PlanStep::Test(_) => {}
            }
            moves.push(step);
        }
    }

    /// Returns the cost and the position of the part that binds variables most cheaply, if any part
    /// does better than enumerating the domain.
    fn cheapest_binder(
        &mut self,
        program: Program<'_>,
        parts: &[Call],
        bound: &[bool],
    ) -> Option<(usize, usize)> {
        let binders = parts
            .iter()
            .enumerate()
            .filter(|(_, part)| program.is_positive(part.node, part.positive));
        let ranked = binders.filter_map(|(at, part)| {
            let mask = mask_of(part, bound);
            let free = unbound(part, bound).len();
            let size = match &program.circuit[part.node].kind {
                _ if mask != Mask::default() => free,
                Kind::Table(rows) => rows.len(),
                _ => usize::MAX,
            };
            let cost = self.cost(program, part, mask);
            (cost < free).then_some((cost, mask == Mask::default(), size, at))
        });
        ranked.min().map(|(cost, .., at)| (cost, at))
    }

    fn cost(&mut self, program: Program<'_>, call: &Call, mask: Mask) -> usize {
        let key = (call.node, call.positive, mask);
        let node = &program.circuit[call.node];
        if let Some(&known) = self.costs.get(&key) {
            return known;
        }
        if matches!(node.kind, Kind::Table(_))
            || self.depth == MAX_DEPTH
            || self.costs.len() > MAX_COSTED_CALLS
        {
            return 0;
        }
        // A recursive call counts as free, so that a recursion is judged by its other parts.
        self.costs.insert(key, 0);
        self.depth += 1;
        let bound: Vec<_> = (0..node.width()).map(|at| at < node.arity && mask.has(at)).collect();
        let bodies = program.bodies(call.node, call.positive);
        let cost = bodies
            .iter()
            .map(|body| self.plan_with_cost(program, body, bound.clone()).1)
            .max()
            .unwrap_or(0);
        self.depth -= 1;
        self.costs.insert(key, cost);
        cost
    }
}
