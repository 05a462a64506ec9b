//! The compilation of a rule to a `Plan`.
//!
//! Going forwards, the steps run in the order written, since they are an access path. Only the
//! backward joins of an if-added rule are reordered, greedily, by the scores in `join_order`.

use super::filter::Filter;
use super::guide::{GuideId, RuleGuide};
use super::join_order::{local_step_score, step_score};
use super::pattern::{Bound, Pattern};
use super::plan::{
    Entrance, GoalInput, Guided, Lookup, Op, Plan, Probe, Role, SemiJoin, lists_members, probe,
};
use super::rule::{Arg, Atom, Comparison, Expr, Rule, Step, Var, Variable};
use crate::store::{Facts, Mask, Side, Tuple, Val};
use crate::syntax::ast::Comparator;

/// Compiles the plan of an if-added rule: its steps in order, and a backward join for each literal
/// whose remainders are not stored.
pub(super) fn plan_if_added(facts: &mut Facts, rule: &Rule) -> Plan {
    // Remainders are stored at step `stored_from` and after it.
    let first_assignment =
        || rule.steps.iter().position(|step| matches!(step, Step::Assign { .. }));
    let stored_from = match rule.key().args[0] {
        _ if rule.local_set().is_some() => usize::MAX,
        // A rule about one frame has few remainders. And many such rules may share a later literal,
        // so that each of its facts would start a backward join in them all.
        Arg::Const(_) => 1,
        // An assignment cannot be run backwards.
        Arg::Var(_) => first_assignment().unwrap_or(usize::MAX),
    };
    let none = Bound::none(rule.variables.len());
    let (ops, bound_at) = forward_ops(facts, &rule.steps, &rule.conclusions, none, stored_from);
    let mut plan = Plan { ops, conclusions: rule.conclusions.clone(), bound_at, ..Plan::default() };
    for (at, step) in rule.steps.iter().enumerate() {
        let literal = step.atom().filter(|_| at < stored_from);
        let entrance = literal.map(|atom| add_backward_join(&mut plan, facts, rule, at, atom));
        plan.entrances.push(entrance);
    }
    with_final_lookups_marked(with_semi_joins(plan))
}

/// Appends the operations for a fact that matches step `at`, and returns their entrance. They join
/// the earlier steps, cheapest first, and then jump to the step after `at`.
fn add_backward_join(
    plan: &mut Plan,
    facts: &mut Facts,
    rule: &Rule,
    at: usize,
    atom: &Atom,
) -> Entrance {
    let mut bound = Bound::none(rule.variables.len());
    let pattern = Pattern::new(&atom.args, &mut bound);
    if rule.local_set().is_some() {
        return Entrance {
            start: add_local_join(plan, facts, rule, at, bound),
            pattern,
            lists: false,
        };
    }
    let start = if at == 0 { 1 } else { plan.ops.len() };
    let mut remaining: Vec<_> = rule.steps[..at].iter().map(Step::args).enumerate().collect();
    loop {
        let score = |&i: &usize| {
            let (step, args) = &remaining[i];
            step_score(&rule.steps[*step], args, &bound)
        };
        let Some(best) = (0..remaining.len()).max_by_key(score) else { break };
        let (step, _) = remaining.remove(best);
        let op = match &rule.steps[step] {
            Step::Match { atom, .. } => {
                let lookup = lookup(facts, atom, &mut bound, Role::Backward { key: step == 0 });
                let is_read = |&(_, var): &(_, Var)| {
                    remaining.iter().any(|(_, args)| args.contains(&Arg::Var(var)))
                        || is_read_by(&rule.steps[at + 1..], &rule.conclusions, var)
                };
                let binds = &lookup.pattern.binds;
                let once = !binds.is_empty() && !binds.iter().any(is_read);
                Op::Match(Lookup { lists: lists_at(plan, step), once, ..lookup })
            }
            Step::Compare(comparison) => {
                Op::Compare { comparison: comparison.clone(), behind: true }
            }
            Step::Assign { .. } => unreachable!("remainders are stored after an assignment"),
        };
        plan.ops.push(op);
    }
    if at > 0 {
        plan.ops.push(Op::Jump(at + 1));
    }
    Entrance { pattern, lists: lists_at(plan, at), start }
}

/// Appends a join of all the steps but `at` of a local rule, whose steps have no order of their
/// own. Returns the position at which the join starts.
fn add_local_join(
    plan: &mut Plan,
    facts: &mut Facts,
    rule: &Rule,
    at: usize,
    mut bound: Bound,
) -> usize {
    let start = plan.ops.len();
    let mut remaining: Vec<_> = rule
        .steps
        .iter()
        .filter_map(Step::atom)
        .enumerate()
        .filter(|&(step, _)| step != at)
        .collect();
    while let Some(best) = (0..remaining.len())
        .rev()
        .max_by_key(|&it| local_step_score(facts, remaining[it].1, &bound))
    {
        let (step, atom) = remaining.remove(best);
        let lookup = lookup(facts, atom, &mut bound, Role::Backward { key: step == 0 });
        plan.ops.push(Op::Match(Lookup { lists: false, ..lookup }));
    }
    plan.ops.push(Op::Conclude);
    start
}

/// Whether step `at` enumerates a set's members when it is reached going forwards.
fn lists_at(plan: &Plan, at: usize) -> bool {
    matches!(&plan.ops[at], Op::Match(lookup) if lookup.lists)
}

/// Compiles the plan of an if-needed rule for goals of one shape, following a guide's route if
/// there is one.
pub(super) fn plan_if_needed(
    facts: &mut Facts,
    rule: &Rule,
    shape: Tuple,
    route: Option<(GuideId, &RuleGuide)>,
) -> Plan {
    let (steps, key) = unify_key(rule, &shape);
    let mut bound = Bound::none(rule.variables.len());
    let is_input = |place: usize, arg| !shape[place].is_free() && !is_computed(rule, arg);
    let places = key.args.iter().enumerate().filter(|&(place, &arg)| is_input(place, arg));
    let intake = places.map(|(place, &arg)| match arg {
        Arg::Var(var) if bound.bind(var) => (place, GoalInput::Bind(var)),
        _ => (place, GoalInput::Check(arg)),
    });
    let intake = intake.collect();
    let conclusions = vec![key];
    let (ops, bound_at) = forward_ops(facts, &steps, &conclusions, bound, usize::MAX);
    let mut plan = Plan { ops, conclusions, bound_at, shape, intake, ..Plan::default() };
    if let Some((guide, route)) = route {
        // The route's filters are on the rule's own variables, so they are dropped if unifying the
        // key has changed the steps.
        apply_guide(&mut plan, guide, (steps == rule.steps).then_some(route));
    }
    with_final_lookups_marked(with_semi_joins(plan))
}

/// Returns the rule's steps and key, specialised to a goal that repeats a free variable: the key's
/// arguments at the places of that variable are unified.
fn unify_key(rule: &Rule, shape: &[Val]) -> (Vec<Step>, Atom) {
    let mut steps = rule.steps.clone();
    let mut key = rule.key().clone();
    for place in 0..shape.len() {
        let is_twin =
            |&twin: &usize| shape[twin] == shape[place] && !is_computed(rule, key.args[twin]);
        if !shape[place].is_free() || !is_twin(&place) {
            continue;
        }
        let Some(twin) = (0..place).find(is_twin) else { continue };
        match (key.args[place], key.args[twin]) {
            (a, b) if a == b => {}
            (Arg::Var(var), other) | (other, Arg::Var(var)) => {
                let mut replace = |arg: &mut Arg| {
                    if *arg == Arg::Var(var) {
                        *arg = other;
                    }
                };
                key.args.iter_mut().for_each(&mut replace);
                for step in &mut steps {
                    step.each_arg(&mut replace);
                    if let Step::Assign { var: assigned, expr } = step
                        && *assigned == var
                    {
                        *step = equate(other, expr.clone());
                    }
                }
                // The replaced variable still gets its value, because a witness records every
                // variable.
                steps.push(Step::Assign { var, expr: Expr::Arg(other) });
            }
            (a, b) => steps.insert(0, equate(a, Expr::Arg(b))),
        }
    }
    (steps, key)
}

/// Returns the step that makes `arg` equal to `expr`: an assignment to a variable, or a comparison
/// with a constant.
fn equate(arg: Arg, expr: Expr) -> Step {
    match arg {
        Arg::Var(var) => Step::Assign { var, expr },
        Arg::Const(_) => Step::Compare(Comparison::new(Comparator::Equal, [Expr::Arg(arg), expr])),
    }
}

/// Whether an argument stands for a computed value. A goal cannot bind such an argument, since the
/// computation cannot be run backwards.
fn is_computed(rule: &Rule, arg: Arg) -> bool {
    matches!(arg, Arg::Var(var) if rule.variables[var.index()] == Variable::Computed)
}

/// Marks a plan as following `guide`, and adds the filters, guides and partial indexes of its
/// route.
fn apply_guide(plan: &mut Plan, guide: GuideId, route: Option<&RuleGuide>) {
    let (legs, admits) = route.map_or((&[][..], None), |route| (&route.legs, route.admits.clone()));
    let reads_sets = legs.iter().flat_map(|leg| &leg.before).chain(&admits).any(Filter::reads_sets);
    let entry = legs.first().and_then(|leg| leg.before.clone());
    plan.guided = Some(Box::new(Guided { guide, entry, admits, reads_sets }));
    // The last step comes first, because inserting an operation moves those after it.
    for (at, leg) in legs.iter().enumerate().rev() {
        if let Op::Match(lookup) = &mut plan.ops[at] {
            lookup.guide = leg.guide;
            lookup.partial_index = leg.partial_index.filter(|_| lookup.pattern.mask == Mask::FRAME);
        }
        if let Some(filter) = leg.before.as_ref().filter(|_| at > 0) {
            plan.ops.insert(at, Op::Admit(filter.clone()));
        }
    }
}

/// Compiles the steps in order, followed by `Conclude`. Also returns what is bound before each
/// step. Remainders are stored from step `stored_from` on.
fn forward_ops(
    facts: &mut Facts,
    steps: &[Step],
    conclusions: &[Atom],
    mut bound: Bound,
    stored_from: usize,
) -> (Vec<Op>, Vec<Bound>) {
    let is_read_after = |at: usize, var| is_read_by(&steps[at + 1..], conclusions, var);
    let mut bound_at = Vec::new();
    let ops = steps.iter().enumerate().map(|(at, step)| {
        bound_at.push(bound.clone());
        match step {
            Step::Match { atom, known } => {
                let role = Role::Forward { asks: !known, stored: at >= stored_from };
                let lookup = lookup(facts, atom, &mut bound, role);
                let once = !lookup.pattern.binds.iter().any(|&(_, var)| is_read_after(at, var));
                Op::Match(Lookup { once, ..lookup })
            }
            Step::Assign { var, expr } => {
                Op::Assign { var: *var, expr: expr.clone(), check: !bound.bind(*var) }
            }
            Step::Compare(comparison) => {
                Op::Compare { comparison: comparison.clone(), behind: false }
            }
        }
    });
    (ops.chain([Op::Conclude]).collect(), bound_at)
}

/// Whether any of these steps or conclusions reads a variable that is bound before them.
fn is_read_by(steps: &[Step], conclusions: &[Atom], var: Var) -> bool {
    let is_in = |atom: &Atom| atom.args.contains(&Arg::Var(var));
    let reads = |step: &Step| match step {
        Step::Match { atom, .. } => is_in(atom),
        Step::Assign { var: checked, expr } => *checked == var || expr.reads(var),
        Step::Compare(comparison) => comparison.sides.iter().any(|it| it.reads(var)),
    };
    steps.iter().any(reads) || conclusions.iter().any(is_in)
}

/// Makes the plain lookup for a literal, and adds what it binds to `bound`.
fn lookup(facts: &mut Facts, atom: &Atom, bound: &mut Bound, role: Role) -> Lookup {
    let pattern = Pattern::new(&atom.args, bound);
    let probe = probe(facts, atom, &pattern);
    Lookup {
        rel: atom.rel,
        lists: lists_members(atom, &pattern),
        once: false,
        concludes_at: None,
        concludes_at_place: None,
        semi_join: None,
        guide: None,
        partial_index: None,
        pattern,
        probe,
        role,
    }
}

/// Sets `semi_join` on each lookup that qualifies for it.
fn with_semi_joins(mut plan: Plan) -> Plan {
    for at in 1..plan.ops.len() {
        let next = if let Op::Jump(target) = plan.ops[at] { target } else { at };
        let Op::Match(test @ Lookup { probe: Probe::Exact, .. }) = &plan.ops[next] else {
            continue;
        };
        let (rel, role, &[frame, value]) = (test.rel, test.role, test.pattern.args()) else {
            continue;
        };
        if let Op::Match(lookup) = &mut plan.ops[at - 1] {
            let binds = &lookup.pattern.binds;
            let place_of = |arg| binds.iter().find(|it| Arg::Var(it.1) == arg).map(|it| it.0);
            lookup.semi_join = match (place_of(frame), place_of(value)) {
                (Some(place), None) => {
                    Some(SemiJoin { rel, role, side: Side::Frame, place, other: value })
                }
                (None, Some(place)) => {
                    Some(SemiJoin { rel, role, side: Side::Value, place, other: frame })
                }
                _ => None,
            };
        }
    }
    plan
}

/// Sets `concludes_at` or `concludes_at_place` on each lookup that comes just before the conclusion
/// and qualifies for it.
fn with_final_lookups_marked(mut plan: Plan) -> Plan {
    let [conclusion] = &plan.conclusions[..] else { return plan };
    for at in 1..plan.ops.len() {
        let next = if let Op::Jump(target) = plan.ops[at] { target } else { at };
        if matches!(plan.ops[next], Op::Conclude)
            && let Op::Match(lookup) = &mut plan.ops[at - 1]
            && let [(_, var)] = lookup.pattern.binds[..]
            && let Some(place) = conclusion.args.iter().position(|&arg| arg == Arg::Var(var))
            && !conclusion.args[place + 1..].contains(&Arg::Var(var))
        {
            match (lookup.probe, conclusion.args.len()) {
                (Probe::Pair(..), 2) => lookup.concludes_at = Some(Side::BOTH[place]),
                (Probe::Group(_), 3..) => lookup.concludes_at_place = Some(place as u8),
                _ => {}
            }
        }
    }
    plan
}
