//! Safe orders for conjunctions (section 3.2 of the paper). A variable goes through the whole domain only where
//! no literal can bind it.

use rustc_hash::FxHashMap;

use super::circuit::{Call, Circuit, Kind, NodeId};
use crate::compile::{Arg, Expr, Var};
use crate::store::Mask;
use crate::syntax::ast::Comparator;

/// Deeper than this, or after this many, a call is taken to bind its variables well. That costs time at worst.
const DEEPEST: usize = 40;
const MOST_STUDIED: usize = 100_000;

#[derive(Clone, Debug)]
pub enum Move {
    /// All its variables are bound.
    Test(Call),
    /// With the variables that it binds, in order.
    Bind(Call, Vec<Var>),
    /// It fails if the value is outside the domain.
    Assign(Var, Expr),
    /// Every element of the domain.
    Each(Var),
}

/// Conditions over the parameters of predicates, which may refer to each other where none is negated.
pub type Definitions = FxHashMap<NodeId, Call>;

#[derive(Default)]
pub struct Planner {
    /// For a call with some arguments bound: how many variables within it go through the domain.
    lacks: FxHashMap<(NodeId, bool, Mask), usize>,
    depth: usize,
}

#[derive(Clone, Copy)]
pub struct Program<'a> {
    pub circuit: &'a Circuit,
    pub definitions: &'a Definitions,
}

pub fn mask_of(call: &Call, bound: &[bool]) -> Mask {
    let places = call.args.iter().enumerate().filter(|(_, arg)| !matches!(arg, Arg::Var(it) if !bound[it.index()]));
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
    /// Whether it can be had without negation as failure or counting.
    pub fn is_positive(self, node: NodeId, positive: bool) -> bool {
        match self.circuit[node].kind {
            Kind::Predicate(_) | Kind::Table(_) => positive,
            Kind::Exists(ref body) => positive || body.locals == 0,
            Kind::Equal | Kind::Compare(_) | Kind::AtLeast(..) => false,
        }
    }

    /// The bodies of the rules for a node that is positive, or a comparison.
    pub fn bodies(self, node: NodeId, positive: bool) -> Vec<Vec<Call>> {
        match &self.circuit[node].kind {
            // With no rule at all, an empty predicate is seen to be the best of binders.
            Kind::Predicate(_) if self.definitions[&node].as_truth() == Some(false) => Vec::new(),
            Kind::Predicate(_) => vec![vec![self.definitions[&node].clone()]],
            Kind::Exists(body) if !positive => body.parts.iter().map(|part| vec![!part.clone()]).collect(),
            Kind::Exists(body) | Kind::AtLeast(_, body) => vec![body.parts.clone()],
            _ => vec![vec![self.circuit.itself(node)]],
        }
    }

    fn assignment(self, call: &Call, bound: &[bool]) -> Option<Move> {
        let comparison =
            self.circuit.comparison(call).filter(|it| call.positive && it.comparator == Comparator::Equal)?;
        let [a, b] = comparison.sides;
        [(a.clone(), b.clone()), (b, a)].into_iter().find_map(|(target, mut source)| {
            let Expr::Arg(Arg::Var(target)) = target else { return None };
            let mut is_ready = !bound[target.index()];
            source.each_arg(&mut |arg| is_ready &= !matches!(arg, Arg::Var(it) if !bound[it.index()]));
            is_ready.then_some(Move::Assign(target, source))
        })
    }

    /// A number of bindings that these moves are sure to go through.
    pub fn least_work(self, moves: &[Move], domain: usize) -> usize {
        let (mut before, mut last) = (1_usize, 1_usize);
        for step in moves {
            let size = match step {
                Move::Each(_) => domain,
                Move::Bind(call, vars) if vars.len() == call.args.len() => match &self.circuit[call.node].kind {
                    Kind::Table(rows) => rows.len(),
                    _ => break,
                },
                Move::Test(Call { node: NodeId::EQUAL, positive: false, .. }) => {
                    last = last.saturating_sub(1);
                    continue;
                }
                _ => break,
            };
            (before, last) = (before.saturating_mul(last), size);
        }
        before.saturating_mul(last)
    }
}

impl Planner {
    /// Binds every variable that is not `bound` yet.
    pub fn plan(&mut self, program: Program<'_>, parts: &[Call], bound: Vec<bool>) -> Vec<Move> {
        self.study(program, parts, bound).0
    }

    fn study(&mut self, program: Program<'_>, parts: &[Call], mut bound: Vec<bool>) -> (Vec<Move>, usize) {
        let (mut left, mut moves, mut lack) = (parts.to_vec(), Vec::new(), 0_usize);
        left.sort_by_key(|part| {
            !matches!(program.circuit[part.node].kind, Kind::Equal | Kind::Compare(_) | Kind::Table(_))
        });
        loop {
            moves.extend(left.extract_if(.., |part| part.vars().all(|it| bound[it.index()])).map(Move::Test));
            let assigned = left.iter().enumerate().find_map(|(at, it)| Some((at, program.assignment(it, &bound)?)));
            let step = if let Some((at, step)) = assigned {
                left.remove(at);
                step
            } else if let Some((its_lack, at)) = self.best(program, &left, &bound) {
                lack = lack.saturating_add(its_lack);
                let (vars, call) = (unbound(&left[at], &bound), left.remove(at));
                Move::Bind(call, vars)
            } else {
                let nearest = left.iter().map(|part| unbound(part, &bound)).min_by_key(Vec::len).map(|vars| vars[0]);
                let Some(var) = nearest.or(bound.iter().position(|is| !is).map(Var::at)) else { return (moves, lack) };
                lack = lack.saturating_add(1);
                Move::Each(var)
            };
            match &step {
                Move::Bind(_, vars) => vars.iter().for_each(|it| bound[it.index()] = true),
                Move::Assign(it, _) | Move::Each(it) => bound[it.index()] = true,
                Move::Test(_) => {}
            }
            moves.push(step);
        }
    }

    /// The part that binds variables most cheaply, if any does better than the domain: its lack and its position.
    fn best(&mut self, program: Program<'_>, parts: &[Call], bound: &[bool]) -> Option<(usize, usize)> {
        let binders = parts.iter().enumerate().filter(|(_, part)| program.is_positive(part.node, part.positive));
        let ranked = binders.filter_map(|(at, part)| {
            let (mask, free) = (mask_of(part, bound), unbound(part, bound).len());
            let size = match &program.circuit[part.node].kind {
                _ if mask != Mask::default() => free,
                Kind::Table(rows) => rows.len(),
                _ => usize::MAX,
            };
            let lack = self.lack(program, part, mask);
            (lack < free).then_some((lack, mask == Mask::default(), size, at))
        });
        ranked.min().map(|(lack, .., at)| (lack, at))
    }

    fn lack(&mut self, program: Program<'_>, call: &Call, mask: Mask) -> usize {
        let (key, node) = ((call.node, call.positive, mask), &program.circuit[call.node]);
        if let Some(&known) = self.lacks.get(&key) {
            return known;
        }
        if matches!(node.kind, Kind::Table(_)) || self.depth == DEEPEST || self.lacks.len() > MOST_STUDIED {
            return 0;
        }
        // A recursion is judged by its other parts.
        self.lacks.insert(key, 0);
        self.depth += 1;
        let bound: Vec<_> = (0..node.width()).map(|at| at < node.arity && mask.has(at)).collect();
        let bodies = program.bodies(call.node, call.positive);
        let lack = bodies.iter().map(|body| self.study(program, body, bound.clone()).1).max().unwrap_or(0);
        self.depth -= 1;
        self.lacks.insert(key, lack);
        lack
    }
}
