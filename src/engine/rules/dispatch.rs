//! Runs an agenda item or a goal: starts the rules that it meets, and resumes those that wait for
//! it.

use super::continuations::Owner;
use super::listeners::{Listener, Listeners};
use super::resumption;
use super::triggers::{self, Hooked};
use crate::compile::{Hook, Op, PlanId, RelationFlags, Role, RuleKey, Trigger, copied};
use crate::engine::fast_paths::traversal;
use crate::engine::goals::{GoalId, Goals, Read};
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::trace::Event;
use crate::store::{AgendaItem, FactId, Mask, RelId, Store, Tuple, Val};

/// Shows a fact to the listeners, and then to the if-added rules. If the item names a rule, only
/// that rule is run.
pub fn run_item(engine: &mut Engine, AgendaItem { fact, rule }: AgendaItem) -> Run {
    engine.work.meter.step(1)?;
    let relation = &engine.world.store.facts[fact.rel];
    if !relation.is_live(fact.row)
        || rule.is_some_and(|rule| engine.world.program.is_retracted(rule))
    {
        return Ok(());
    }
    let tuple = copied(relation.tuple(fact.row));
    let parked = relation.is_parked(fact.row);
    if let Some(rule) = rule {
        return enter(engine, engine.world.program.key(rule), 0, &tuple);
    }
    if let (&[frame, value], false) = (&tuple[..], parked)
        && traversal::try_traversal(engine, fact, [frame, value])?
    {
        return Ok(());
    }
    if engine.work.listeners.is_listening(fact.rel) {
        wake_listeners(engine, fact, &tuple)?;
    }
    // A fact that is still queued is out of scope, so only listeners may see it.
    if parked {
        return Ok(());
    }
    engine.world.store.facts.see(fact);
    let flags = engine.world.program.flags(fact.rel);
    if !flags.read_by_if_added {
        return Ok(());
    }
    if !engine.world.waits.is_empty() {
        for suspension in engine.world.waits.woken(fact.rel, &tuple) {
            resumption::wake(engine, suspension, true, fact.rel, &tuple, |engine| {
                engine.world.waits.bindings(suspension)
            })?;
        }
    }
    // If the frame's `isa` slot is out of scope, a new set will not leave the queue to start its
    // rules, so this listens for one.
    if flags.hooks(Trigger::Added).set
        && !engine.work.in_scope(
            &engine.world.store,
            RelationFlags::default(),
            RelId::ISA,
            tuple[0],
        )
    {
        listen_for_sets(
            &engine.world.store,
            &mut engine.work.listeners,
            tuple[0],
            Listener::SetsOfKey(fact),
        );
    }
    let rules = triggers::rules_meeting(&engine.world, Trigger::Added, fact.rel, flags, &tuple);
    for &(rule, step) in &rules {
        enter(engine, rule, step, &tuple)?;
    }
    Ok(())
}

/// Runs the if-needed rules for a goal from the goal table.
pub fn run_goal(engine: &mut Engine, id: GoalId) -> Run {
    let (rel, goal) = canonical_goal(&engine.world.store, &engine.work.goals, id);
    run_rules(engine, rel, &goal, Owner::Goal(id))
}

/// Runs the if-needed rules that a goal meets.
#[inline]
pub fn run_rules(engine: &mut Engine, rel: RelId, goal: &[Val], owner: Owner) -> Run {
    engine.work.meter.step(1)?;
    engine.work.tally.goals += 1;
    let flags = engine.world.program.flags(rel);
    match owner {
        Owner::Goal(id) if flags.hooks(Trigger::Needed).set => {
            engine.work.goals.note_read(RelId::ISA, Read::AsStored);
            listen_for_sets(
                &engine.world.store,
                &mut engine.work.listeners,
                goal[0],
                Listener::SetsOfGoal(id),
            );
        }
        Owner::Node(id) if flags.hooks(Trigger::Needed).set => {
            engine.world.standing.watch(id, RelId::ISA, &[goal[0], Val::free(1)])
        }
        _ => {}
    }
    // The negation is asked too, so that the user is not asked what the rules can deny.
    if flags.askable && Mask::bound(goal) == Mask::all(goal.len()) {
        engine.work.ask(&engine.world.store, flags, rel.opposite(), goal, None)?;
    }
    let rules = triggers::rules_meeting(&engine.world, Trigger::Needed, rel, flags, goal);
    if !flags.hidden {
        engine.work.trace.record(|| {
            // The branches of a rule with `or` count as the one rule that was written.
            let written = rules.iter().map(|&(it, _)| &engine.world.program.compiled(it).rule);
            let count =
                written.filter(|it| it.branch.as_ref().is_none_or(|it| it.is_first)).count();
            Event::Goal((rel, goal.into()), count.max(rules.len().min(1)))
        });
    }
    rules.iter().try_for_each(|&(rule, _)| run_rule_for_goal(engine, rule, rel, goal, owner))
}

/// Asks this operation's goals again under the names that their frames have now, and has the
/// if-added rules that are listening read their literals again. The standing goals run again too.
pub fn ask_all_again(engine: &mut Engine) -> Run {
    let listeners = std::mem::take(&mut engine.work.listeners);
    let mut goals = engine.work.goals.restart();
    goals.append(&mut engine.work.tms.renamed_goals);
    for (rel, written) in goals {
        let goal = engine.world.store.coreference.roots(&written);
        engine.work.ask(&engine.world.store, engine.world.program.flags(rel), rel, &goal, None)?;
        // A merge that rests on a proviso may be undone, so the goal is also kept as it was asked.
        if goal != written && !engine.world.standing.is_empty() {
            engine.work.tms.renamed_goals.push((rel, written));
        }
    }
    for listener in listeners.all() {
        match listener {
            Listener::Rule { suspension, untraceable } if suspension.owner == Owner::Nobody => {
                let snapshot =
                    suspension.snapshot(&engine.world.program, listeners.bindings(suspension));
                if resumption::revisit(engine, &snapshot) {
                    resumption::start_join(engine, suspension.plan, Owner::Nobody, untraceable)
                        .run(snapshot.op)?;
                }
            }
            Listener::SetsOfKey(key) => {
                let store = &engine.world.store;
                listen_for_sets(
                    store,
                    &mut engine.work.listeners,
                    store.facts.tuple(key)[0],
                    listener,
                );
            }
            Listener::Rule { .. } | Listener::SetsOfGoal(_) => {}
        }
    }
    // No watch reports a merge, a new rule or a declaration, so every standing node runs again.
    engine.work.tms.to_start.extend(engine.world.standing.live_nodes());
    Ok(())
}

/// Starts an if-added rule with a fact that matches one of its steps.
#[inline(always)]
fn enter(engine: &mut Engine, rule: RuleKey, step: usize, tuple: &[Val]) -> Run {
    resumption::start_join(engine, PlanId { rule, plan: 0 }, Owner::Nobody, false)
        .enter(step, tuple)
}

/// Resumes the listeners whose literal a new fact may match.
fn wake_listeners(engine: &mut Engine, fact: FactId, tuple: &[Val]) -> Run {
    let mut woken = std::mem::take(&mut engine.work.woken);
    engine.work.listeners.woken(fact, tuple, &mut woken);
    let parked = engine.world.store.facts[fact.rel].is_parked(fact.row);
    for listener in woken.drain(..) {
        match listener {
            Listener::Rule { suspension, untraceable } => {
                resumption::wake(
                    engine,
                    suspension,
                    untraceable || parked,
                    fact.rel,
                    tuple,
                    |engine| engine.work.listeners.bindings(suspension),
                )?;
            }
            _ if fact.rel != RelId::ISA => {}
            Listener::SetsOfGoal(id) => {
                let (rel, goal) = canonical_goal(&engine.world.store, &engine.work.goals, id);
                let rules: Hooked = engine
                    .world
                    .program
                    .hooked(Trigger::Needed, rel, Hook::Set(tuple[1]))
                    .collect();
                for (rule, _) in rules {
                    run_rule_for_goal(engine, rule, rel, &goal, Owner::Goal(id))?;
                }
            }
            Listener::SetsOfKey(key) => start_set_rules(engine, key, tuple[1])?,
        }
    }
    engine.work.woken = woken;
    Ok(())
}

/// Returns a goal with each frame replaced by its root.
fn canonical_goal(store: &Store, goals: &Goals, id: GoalId) -> (RelId, Tuple) {
    let (rel, mut goal) = goals.get(id);
    goal.iter_mut().for_each(|val| *val = store.coreference.find(*val));
    (rel, goal)
}

/// Runs one if-needed rule for a goal, and records in the goal table which relations it reads.
fn run_rule_for_goal(
    engine: &mut Engine,
    rule: RuleKey,
    rel: RelId,
    goal: &[Val],
    owner: Owner,
) -> Run {
    let guide = if let Owner::Goal(id) = owner { engine.work.goals.guide(id) } else { None };
    let program = &mut engine.world.program;
    let facts = &mut engine.world.store.facts;
    let Some(id) = program.plan_for(facts, rule, goal, guide, &mut engine.guidance.guides) else {
        return Ok(());
    };
    let program = &engine.world.program;
    let work = &mut engine.work;
    let plan = &program.compiled(rule).plans[id.plan as usize];
    if plan.guided.as_ref().is_some_and(|guided| guided.reads_sets) {
        work.goals.note_read(RelId::ISA, Read::AsStored);
    }
    for op in &plan.ops {
        match op {
            Op::Match(lookup) => {
                let asked =
                    matches!(lookup.role, Role::Forward { asks: true, .. }) && work.is_everywhere();
                work.goals.note_read(lookup.rel, if asked { Read::Asked } else { Read::AsStored });
                // A list of members, or a relation with virtual facts, gives more to a goal that
                // binds more. A wider goal therefore does not cover a narrower one.
                if lookup.lists || program.flags(lookup.rel).has_virtual_facts {
                    work.goals.note_read(rel, Read::AsStored);
                }
            }
            Op::Compare { .. } => work.goals.note_read(RelId::NOT_SAME, Read::AsStored),
            _ => {}
        }
    }
    resumption::start_join(engine, id, owner, false).enter_with_goal(goal)
}

/// Starts the if-added rules of a set on a fact whose frame has just joined that set.
fn start_set_rules(engine: &mut Engine, key: FactId, set: Val) -> Run {
    if !engine.world.store.facts.is_live(key) {
        return Ok(());
    }
    let tuple = Tuple::from_slice(engine.world.store.facts.tuple(key));
    let rules: Hooked =
        engine.world.program.hooked(Trigger::Added, key.rel, Hook::Set(set)).collect();
    rules.into_iter().try_for_each(|(rule, step)| enter(engine, rule, step, &tuple))
}

/// Has a listener woken whenever a frame joins a set.
fn listen_for_sets(store: &Store, listeners: &mut Listeners, frame: Val, listener: Listener) {
    let since = store.facts[RelId::ISA].end();
    listeners.add(RelId::ISA, &[frame, Val::free(1)], since, listener);
}
