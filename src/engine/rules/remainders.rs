//! Lists the remainders of the if-added rules that are waiting, the implicit ones included.
//!
//! The list is shown to the user, and is needed by declarations that come after the rules. A local
//! rule has no access path, and so has no remainders.

use rustc_hash::FxHashSet;

use super::continuations::Owner;
use super::resumption;
use crate::compile::{
    Bound, Kind, Op, Pattern, PlanId, RuleKey, Step, Verdict, lists_members, matches,
};
use crate::engine::evaluation;
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::world::World;
use crate::sorting::Sort;
use crate::store::{FactId, Pending, RelId, RuleNo, SlotId, Tuple, Val};

/// The remainder of a rule, from `step` on.
pub struct Continuation {
    pub rule: RuleNo,
    pub step: usize,
    /// The values of the variables that are bound so far, which are the first ones.
    pub bindings: Vec<Val>,
}

/// Returns the first `most` remainders of the visible rules, and how many there are in all.
pub fn list_waiting(engine: &mut Engine, most: usize) -> Run<(Vec<Continuation>, usize)> {
    let (mut shown, mut count) = (Vec::new(), 0);
    let mut visit = |engine: &Engine, rule: RuleKey, step: usize, bindings: &[Val]| {
        let compiled = engine.world.program.compiled(rule);
        if compiled.rule.is_hidden() {
            return;
        }
        count += 1;
        if shown.len() < most {
            let bindings = bindings[..compiled.plans[0].bound_at[step].vars().count()].to_vec();
            shown.push(Continuation { rule: compiled.number, step, bindings });
        }
    };
    let added = engine.world.program.rules().filter(|(_, rule)| rule.kind == Kind::IfAdded);
    let with_path = added.filter(|(_, rule)| rule.local_set().is_none());
    for rule in with_path.map(|(number, _)| engine.world.program.key(number)).collect::<Vec<_>>() {
        visit_implicit(engine, rule, &mut visit)?;
    }
    for suspension in engine.world.waits.all().to_vec() {
        let snapshot =
            suspension.snapshot(&engine.world.program, engine.world.waits.bindings(suspension));
        // A remainder that names a merged frame has been reached again under the new name, so it is
        // left out.
        if engine.world.store.coreference.are_roots(&snapshot.bindings)
            && resumption::revisit(engine, &snapshot)
        {
            visit(engine, suspension.plan.rule, snapshot.op, &snapshot.bindings);
        }
    }
    Ok((shown, count))
}

/// Stores the remainders that were reached by listing an unknown among a set's members. Call it
/// before the set is closed: a closed set lists no unknown, so no plan could find them afterwards.
pub fn keep_remainders_through(engine: &mut Engine, set: Val) -> Run {
    let World { store, program, .. } = &engine.world;
    let members =
        store.facts[RelId::MEMBER].values(store.coreference.find(set)).map(|entry| entry.value);
    let unknowns: FxHashSet<_> =
        members.filter(|&member| store.coreference.is_unknown(member)).collect();
    let has_remainders = |&key: &RuleKey| {
        let rule = &program.compiled(key).rule;
        rule.kind == Kind::IfAdded && rule.local_set().is_none() && program.is_in_force(key)
    };
    let readers = program.readers(RelId::MEMBER).iter().copied();
    let rules: Vec<_> = readers.filter(|key| !unknowns.is_empty() && has_remainders(key)).collect();
    let mut reached = Vec::new();
    for rule in rules {
        visit_implicit(engine, rule, &mut |_, rule, step, bindings| {
            if bindings.iter().any(|val| unknowns.contains(val)) {
                reached.push((rule, step, bindings.to_vec()));
            }
        })?;
    }
    let World { store, program, waits, .. } = &mut engine.world;
    for (rule, step, bindings) in reached {
        if let Op::Match(lookup) = &program.compiled(rule).plans[0].ops[step] {
            let goal = lookup.pattern.goal(&bindings, &store.coreference);
            let plan = PlanId { rule, plan: 0 };
            waits.add(
                lookup.rel,
                &goal,
                (plan, step, Owner::Nobody),
                &bindings,
                &store.coreference,
            );
        }
    }
    Ok(())
}

/// Returns the negative literals of these slots that rules are waiting on, apart from those that
/// hold as virtual facts.
pub fn awaited_denials(engine: &mut Engine, slots: &[SlotId]) -> Run<Vec<(RelId, Tuple)>> {
    let waiters = slots.iter().flat_map(|slot| engine.world.program.waiters(slot.negative()));
    let mut rules: Vec<_> = waiters.copied().collect();
    rules.retain(|&rule| engine.world.program.compiled(rule).rule.local_set().is_none());
    rules.arrange();
    rules.dedup();
    let mut awaited = Vec::new();
    let mut visit = |engine: &Engine, rule: RuleKey, step: usize, bindings: &[Val]| {
        let World { store, program, .. } = &engine.world;
        if let Op::Match(lookup) = &program.compiled(rule).plans[0].ops[step]
            && slots.iter().any(|slot| slot.negative() == lookup.rel)
        {
            let mut goal = lookup.pattern.goal(bindings, &store.coreference);
            goal.iter_mut().for_each(|val| *val = store.coreference.find(*val));
            if store.virtual_fact(lookup.rel, &goal).is_none() {
                awaited.push((lookup.rel, goal));
            }
        }
    };
    for &rule in &rules {
        visit_implicit(engine, rule, &mut visit)?;
    }
    if !rules.is_empty() {
        for &suspension in engine.world.waits.all() {
            visit(
                engine,
                suspension.plan.rule,
                suspension.op as usize,
                engine.world.waits.bindings(suspension),
            );
        }
    }
    Ok(awaited)
}

/// Visits the remainders of a rule that are not stored: those that it reaches through facts that
/// have left the queue.
fn visit_implicit(
    engine: &mut Engine,
    rule: RuleKey,
    visit: &mut impl FnMut(&Engine, RuleKey, usize, &[Val]),
) -> Run {
    let width = engine.world.program.compiled(rule).rule.variables.len();
    retrace(engine, rule, 0, &Bound::none(width), &vec![Val::SHARED; width], visit)
}

/// Does the work of `visit_implicit` from step `at` on, under the bindings of the earlier steps.
fn retrace(
    engine: &mut Engine,
    rule: RuleKey,
    at: usize,
    bound: &Bound,
    bindings: &[Val],
    visit: &mut impl FnMut(&Engine, RuleKey, usize, &[Val]),
) -> Run {
    engine.work.meter.step(1)?;
    let compiled = engine.world.program.compiled(rule);
    let is_implicit =
        |from: usize| compiled.plans[0].entrances.iter().skip(from).any(Option::is_some);
    let number = compiled.number;
    let goes_on = is_implicit(at + 1);
    let atom = match compiled.rule.steps.get(at).filter(|_| is_implicit(at)).cloned() {
        Some(Step::Match { atom, .. }) => atom,
        Some(Step::Compare(comparison)) => {
            let verdict =
                evaluation::compare(&mut engine.words, &engine.world.store, &comparison, bindings);
            return match verdict {
                Ok(Verdict::Holds) => retrace(engine, rule, at + 1, bound, bindings, visit),
                _ => Ok(()),
            };
        }
        _ => return Ok(()),
    };
    if at > 0
        && !engine.world.waits.contains((PlanId { rule, plan: 0 }, at, Owner::Nobody), bindings)
    {
        visit(engine, rule, at, bindings);
    }
    if !goes_on {
        return Ok(());
    }
    let store = &engine.world.store;
    let mut bound = bound.clone();
    let pattern = Pattern::new(&atom.args, &mut bound);
    let relation = &store.facts[atom.rel];
    let goal = pattern.goal(bindings, &store.coreference);
    let mut facts: Vec<_> = match at {
        0 => store.facts.live(atom.rel).collect(),
        _ => {
            relation.values(goal[0]).map(|entry| FactId { rel: atom.rel, row: entry.row }).collect()
        }
    };
    facts.retain(|&fact| {
        let unseen = relation.is_parked(fact.row)
            || at == 0 && store.queues.pending(number, fact) == Pending::First;
        let is_unlisted = lists_members(&atom, &pattern) && !store.lists(store.facts.tuple(fact));
        !unseen && !is_unlisted && matches(&goal, store.facts.tuple(fact))
    });
    let mut bindings = bindings.to_vec();
    for fact in facts {
        pattern.bind(engine.world.store.facts.tuple(fact), &mut bindings);
        retrace(engine, rule, at + 1, &bound, &bindings, visit)?;
    }
    Ok(())
}
