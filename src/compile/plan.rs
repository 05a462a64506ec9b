//! Compiles a rule to a list of operations over registers.
//!
//! An if-needed rule has a plan for each shape of goal that meets it. An if-added rule has one plan: its
//! steps in order, and for each later literal a way *back* to the key. The paper (section 3.4.5) closes a
//! rule by storing its remainder at each literal; going back finds the same remainders without storing them.

use super::rule::Variable;
use super::{Arg, Atom, Bound, Comparison, Expr, Filter, GuideId, PartialIndexId, Pattern, Route, Rule, Step, Var};
use crate::store::{Facts, IndexId, Mask, RelId, Side, Tuple, Val};
use crate::syntax::ast::Comparator;

/// How the rows that match a literal are found.
#[derive(Clone, Copy, Debug)]
pub enum Probe {
    Exact,
    /// A binary literal with one side bound: each entry of the group is a value for this variable.
    Pair(IndexId, Var),
    Group(IndexId),
    Scan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// On the way back: it only reads, and only facts that have left the queue.
    Behind { key: bool },
    /// `asks` unless it is `known`; `stored` if no way leads back from here, so that its remainder must be kept.
    Ahead { asks: bool, stored: bool },
}

#[derive(Clone, Debug)]
pub struct Lookup {
    pub rel: RelId,
    pub pattern: Pattern,
    pub probe: Probe,
    pub role: Role,
    /// It lists a set's members, which leaves out the unknowns of a closed set.
    pub lists: bool,
    /// Nothing reads what it binds, so one match is as good as all.
    pub once: bool,
    /// The rule's one binary conclusion comes next, and has the one variable that this binds on this side only.
    pub concludes_at: Option<Side>,
    /// The same for a wider literal and conclusion: the one place that has the variable.
    pub widely_at: Option<u8>,
    /// For the goal that it asks.
    pub guide: Option<GuideId>,
    /// Is read in place of the index by frame.
    pub sieve: Option<PartialIndexId>,
}

#[derive(Clone, Debug)]
pub enum Op {
    Match(Lookup),
    /// `check` if the variable is bound already.
    Assign {
        var: Var,
        expr: Expr,
        check: bool,
    },
    Compare {
        comparison: Comparison,
        behind: bool,
    },
    Admit(Filter),
    Jump(usize),
    Conclude,
}

/// Where a fact that leaves the queue enters an if-added rule.
#[derive(Clone, Debug)]
pub struct Entrance {
    pub pattern: Pattern,
    pub lists: bool,
    pub start: usize,
}

/// What a bound place of a goal does to an if-needed rule's key.
#[derive(Clone, Copy, Debug)]
pub enum Intake {
    Bind(Var),
    Check(Arg),
}

/// What a guide adds to a plan, besides its steps.
#[derive(Clone, Debug)]
pub struct Guided {
    pub guide: GuideId,
    /// On the variables, before the first step; and on the arguments of the conclusion.
    pub entry: Option<Filter>,
    pub admits: Option<Filter>,
    pub reads_sets: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// For an if-added rule, the first ones are its steps, position for position.
    pub ops: Vec<Op>,
    /// What is bound before each of those steps.
    pub bound_at: Vec<Bound>,
    pub conclusions: Vec<Atom>,
    /// If-added, by step; `None` where remainders are stored.
    pub entrances: Vec<Option<Entrance>>,
    /// If-needed: the goals that it serves, with `Val::SHARED` at their bound places.
    pub shape: Tuple,
    pub intake: Vec<(usize, Intake)>,
    pub guided: Option<Box<Guided>>,
}

pub fn lists_members(atom: &Atom, pattern: &Pattern) -> bool {
    atom.rel == RelId::MEMBER && !pattern.mask.has(1)
}

pub fn probe(facts: &mut Facts, atom: &Atom, pattern: &Pattern) -> Probe {
    match pattern.binds[..] {
        [] => Probe::Exact,
        _ if pattern.mask == Mask::default() => Probe::Scan,
        [(_, var)] if atom.args.len() == 2 => Probe::Pair(facts.index_on(atom.rel, pattern.mask), var),
        _ => Probe::Group(facts.index_on(atom.rel, pattern.mask)),
    }
}

fn lookup(facts: &mut Facts, atom: &Atom, bound: &mut Bound, role: Role) -> Lookup {
    let pattern = Pattern::new(&atom.args, bound);
    let probe = probe(facts, atom, &pattern);
    Lookup {
        rel: atom.rel,
        lists: lists_members(atom, &pattern),
        once: false,
        concludes_at: None,
        widely_at: None,
        guide: None,
        sieve: None,
        pattern,
        probe,
        role,
    }
}

/// The steps in order, then the conclusions. Remainders are stored from step `stored_from` on.
fn ahead(
    facts: &mut Facts,
    steps: &[Step],
    conclusions: &[Atom],
    mut bound: Bound,
    stored_from: usize,
) -> (Vec<Op>, Vec<Bound>) {
    let args: Vec<_> = steps.iter().map(Step::args).collect();
    let is_read_after = |at: usize, var| {
        let concluded = conclusions.iter().flat_map(|atom| &atom.args);
        args[at + 1..].iter().flatten().chain(concluded).any(|&arg| arg == Arg::Var(var))
            || steps[at + 1..].iter().any(|step| matches!(*step, Step::Assign { var: checked, .. } if checked == var))
    };
    let mut bound_at = Vec::new();
    let ops = steps.iter().enumerate().map(|(at, step)| {
        bound_at.push(bound.clone());
        match step {
            Step::Match { atom, known } => {
                let lookup = lookup(facts, atom, &mut bound, Role::Ahead { asks: !known, stored: at >= stored_from });
                let once = !lookup.pattern.binds.iter().any(|&(_, var)| is_read_after(at, var));
                Op::Match(Lookup { once, ..lookup })
            }
            Step::Assign { var, expr } => Op::Assign { var: *var, expr: expr.clone(), check: !bound.bind(*var) },
            Step::Compare(comparison) => Op::Compare { comparison: comparison.clone(), behind: false },
        }
    });
    (ops.chain([Op::Conclude]).collect(), bound_at)
}

impl Plan {
    pub fn if_added(facts: &mut Facts, rule: &Rule) -> Self {
        // A rule about one frame has few remainders, and many such rules may share a later literal.
        let stored_from = match rule.key().args[0] {
            _ if rule.local_set().is_some() => usize::MAX,
            Arg::Const(_) => 1,
            Arg::Var(_) => rule.steps.iter().position(|step| matches!(step, Step::Assign { .. })).unwrap_or(usize::MAX),
        };
        let none = Bound::none(rule.variables.len());
        let (ops, bound_at) = ahead(facts, &rule.steps, &rule.conclusions, none, stored_from);
        let mut plan = Self { ops, conclusions: rule.conclusions.clone(), bound_at, ..Self::default() };
        for (at, step) in rule.steps.iter().enumerate() {
            let entrance = step.atom().filter(|_| at < stored_from).map(|atom| plan.way_back(facts, rule, at, atom));
            plan.entrances.push(entrance);
        }
        plan.with_last_steps_marked()
    }

    fn with_last_steps_marked(mut self) -> Self {
        let [conclusion] = &self.conclusions[..] else { return self };
        for at in 1..self.ops.len() {
            let next = if let Op::Jump(target) = self.ops[at] { target } else { at };
            if matches!(self.ops[next], Op::Conclude)
                && let Op::Match(lookup) = &mut self.ops[at - 1]
                && let [(_, var)] = lookup.pattern.binds[..]
                && let Some(place) = conclusion.args.iter().position(|&arg| arg == Arg::Var(var))
                && !conclusion.args[place + 1..].contains(&Arg::Var(var))
            {
                match (lookup.probe, conclusion.args.len()) {
                    (Probe::Pair(..), 2) => lookup.concludes_at = Some(Side::BOTH[place]),
                    (Probe::Group(_), 3..) => lookup.widely_at = Some(place as u8),
                    _ => {}
                }
            }
        }
        self
    }

    /// The conclusions that its guide lets it store.
    #[inline(always)]
    pub fn admits(&self) -> Option<&Filter> {
        self.guided.as_ref()?.admits.as_ref()
    }

    fn lists_at(&self, at: usize) -> bool {
        matches!(&self.ops[at], Op::Match(lookup) if lookup.lists)
    }

    /// Joins the steps before `at`, best bound first, and then goes on after it.
    fn way_back(&mut self, facts: &mut Facts, rule: &Rule, at: usize, atom: &Atom) -> Entrance {
        let mut bound = Bound::none(rule.variables.len());
        let pattern = Pattern::new(&atom.args, &mut bound);
        if rule.local_set().is_some() {
            return Entrance { start: self.way_round(facts, rule, at, bound), pattern, lists: false };
        }
        let start = if at == 0 { 1 } else { self.ops.len() };
        let mut left: Vec<_> = rule.steps[..at].iter().map(Step::args).enumerate().collect();
        while let Some(best) = (0..left.len()).max_by_key(|&i| promise(&rule.steps[left[i].0], &left[i].1, &bound)) {
            let (step, _) = left.remove(best);
            let op = match &rule.steps[step] {
                Step::Match { atom, .. } => {
                    let lookup = lookup(facts, atom, &mut bound, Role::Behind { key: step == 0 });
                    Op::Match(Lookup { lists: self.lists_at(step), ..lookup })
                }
                Step::Compare(comparison) => Op::Compare { comparison: comparison.clone(), behind: true },
                Step::Assign { .. } => unreachable!("remainders are stored after an assignment"),
            };
            self.ops.push(op);
        }
        if at > 0 {
            self.ops.push(Op::Jump(at + 1));
        }
        Entrance { pattern, lists: self.lists_at(at), start }
    }

    /// Joins all the other steps of a local rule, which has no order of its own. Gives where that starts.
    fn way_round(&mut self, facts: &mut Facts, rule: &Rule, at: usize, mut bound: Bound) -> usize {
        let start = self.ops.len();
        let mut left: Vec<_> =
            rule.steps.iter().filter_map(Step::atom).enumerate().filter(|&(step, _)| step != at).collect();
        while let Some(best) = (0..left.len()).rev().max_by_key(|&it| selectivity(facts, left[it].1, &bound)) {
            let (step, atom) = left.remove(best);
            self.ops.push(Op::Match(Lookup {
                lists: false,
                ..lookup(facts, atom, &mut bound, Role::Behind { key: step == 0 })
            }));
        }
        self.ops.push(Op::Conclude);
        start
    }

    pub fn if_needed(facts: &mut Facts, rule: &Rule, shape: Tuple, route: Option<(GuideId, &Route)>) -> Self {
        let (steps, key) = unified(rule, &shape);
        let mut bound = Bound::none(rule.variables.len());
        let places = key.args.iter().enumerate().filter(|&(place, &arg)| !shape[place].is_free() && !is_sum(rule, arg));
        let intake = places.map(|(place, &arg)| match arg {
            Arg::Var(var) if bound.bind(var) => (place, Intake::Bind(var)),
            _ => (place, Intake::Check(arg)),
        });
        let intake = intake.collect();
        let conclusions = vec![key];
        let (ops, bound_at) = ahead(facts, &steps, &conclusions, bound, usize::MAX);
        let mut plan = Self { ops, conclusions, bound_at, shape, intake, ..Self::default() };
        if let Some((guide, route)) = route {
            // The filters are on the rule's own variables, which a goal that repeats one may have changed.
            plan.follow(guide, (steps == rule.steps).then_some(route));
        }
        plan.with_last_steps_marked()
    }

    fn follow(&mut self, guide: GuideId, route: Option<&Route>) {
        let (legs, admits) = route.map_or((&[][..], None), |route| (&route.legs, route.admits.clone()));
        let reads_sets = legs.iter().flat_map(|leg| &leg.before).chain(&admits).any(Filter::reads_sets);
        let entry = legs.first().and_then(|leg| leg.before.clone());
        self.guided = Some(Box::new(Guided { guide, entry, admits, reads_sets }));
        for (at, leg) in legs.iter().enumerate().rev() {
            if let Op::Match(lookup) = &mut self.ops[at] {
                lookup.guide = leg.guide;
                lookup.sieve = leg.sieve.filter(|_| lookup.pattern.mask == Mask::FRAME);
            }
            if let Some(filter) = leg.before.as_ref().filter(|_| at > 0) {
                self.ops.insert(at, Op::Admit(filter.clone()));
            }
        }
    }
}

/// How little work a step will take with these variables bound; higher is better.
pub fn promise(step: &Step, args: &[Arg], bound: &Bound) -> u8 {
    let all = args.iter().all(|&arg| bound.has(arg));
    let joined = |arg: &Arg| matches!(arg, Arg::Var(_)) && bound.has(*arg);
    match step {
        Step::Match { .. } if all => 5,
        Step::Match { .. } if joined(&args[0]) => 4,
        Step::Match { .. } if args.iter().any(joined) => 3,
        Step::Match { .. } if args.iter().any(|&arg| bound.has(arg)) => 2,
        Step::Match { .. } => 1,
        _ if all => 6,
        _ => 0,
    }
}

/// The same for a step of a local rule. A term has one shape, and is an argument of few others.
fn selectivity(facts: &Facts, atom: &Atom, bound: &Bound) -> (u8, usize) {
    let (is_shape, has) = (facts[atom.rel].is_hidden() && atom.args.len() > 2, |arg: &Arg| bound.has(*arg));
    let joined =
        atom.args.iter().skip(if is_shape { 2 } else { 0 }).filter(|arg| arg.as_var().is_some() && has(arg)).count();
    let kind = match () {
        () if atom.args.iter().all(has) => 5,
        () if is_shape && (has(&atom.args[0]) || atom.args[1..].iter().all(has)) => 4,
        () if joined > 0 => 2 + u8::from(is_shape),
        () => u8::from(is_shape),
    };
    (kind, joined)
}

/// Arithmetic in an argument binds nothing.
fn is_sum(rule: &Rule, arg: Arg) -> bool {
    matches!(arg, Arg::Var(var) if rule.variables[var.index()] == Variable::Computed)
}

/// The rule's steps and key, once a goal that repeats a variable has made some places of the key one.
fn unified(rule: &Rule, shape: &[Val]) -> (Vec<Step>, Atom) {
    let (mut steps, mut key) = (rule.steps.clone(), rule.key().clone());
    for place in 0..shape.len() {
        let is_twin = |&twin: &usize| shape[twin] == shape[place] && !is_sum(rule, key.args[twin]);
        let Some(twin) = (0..place).find(is_twin).filter(|_| shape[place].is_free() && is_twin(&place)) else {
            continue;
        };
        match (key.args[place], key.args[twin]) {
            (a, b) if a == b => {}
            (Arg::Var(var), other) | (other, Arg::Var(var)) => {
                let mut replace = |arg: &mut Arg| *arg = if *arg == Arg::Var(var) { other } else { *arg };
                key.args.iter_mut().for_each(&mut replace);
                for step in &mut steps {
                    step.each_arg(&mut replace);
                    if let Step::Assign { var: assigned, expr } = step
                        && *assigned == var
                    {
                        *step = equate(other, expr.clone());
                    }
                }
                // Only a witness reads it now.
                steps.push(Step::Assign { var, expr: Expr::Arg(other) });
            }
            (a, b) => steps.insert(0, equate(a, Expr::Arg(b))),
        }
    }
    (steps, key)
}

fn equate(arg: Arg, expr: Expr) -> Step {
    match arg {
        Arg::Var(var) => Step::Assign { var, expr },
        Arg::Const(_) => Step::Compare(Comparison { comparator: Comparator::Equal, sides: [Expr::Arg(arg), expr] }),
    }
}
