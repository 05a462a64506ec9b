//! Runs an agenda item or a goal: starts the rules that it meets, and resumes those that wait for
//! it.

use super::continuations::Owner;
use super::listeners::{Listener, Listeners};
use super::resumption;
use super::subsumption::{self, Shortcut};
use super::triggers::{self, Hooked};
use crate::compile::{Hook, Op, PlanId, RelationFlags, Role, RuleKey, Trigger, copied};
use crate::engine::fast_paths::traversal;
use crate::engine::goal_graph::{ListenerId, Update};
use crate::engine::goals::{GoalId, Goals, Read};
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::tms::watchers;
use crate::engine::trace::Event;
use crate::engine::work::Work;
use crate::store::{AgendaItem, FactId, Facts, Mask, RelId, Store, Tuple, Val};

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

/// Runs the if-needed rules for a goal from the goal table, or has it catch up with what has
/// changed.
pub fn run_goal(engine: &mut Engine, id: GoalId) -> Run {
    let Some(updates) = engine.work.goals.begin_run(id, engine.work.listeners.next_id()) else {
        let (rel, goal) = canonical_goal(&engine.world.store, &engine.work.goals, id);
        return run_rules(engine, rel, &goal, Owner::Goal(id));
    };
    for update in updates {
        engine.work.meter.step(1)?;
        match update {
            Update::Fact(listener, fact) if engine.world.store.facts.is_live(fact) => {
                let tuple = copied(engine.world.store.facts.tuple(fact));
                wake_listener(engine, listener, fact, &tuple)?;
            }
            Update::Fact(..) => {}
            Update::Subgoal(subgoal) => _ = engine.work.goals.demand_again(subgoal, Some(id)),
        }
    }
    Ok(())
}

/// Has the goals that read a withdrawn fact run again when they are next asked.
pub fn note_withdrawn(facts: &Facts, work: &mut Work, withdrawn: &[FactId]) {
    let Work { goals, listeners, woken, .. } = work;
    for run in withdrawn.chunk_by(|a, b| a.rel == b.rel) {
        let rel = run[0].rel;
        goals.note_fact(rel, false);
        for &fact in if goals.read(rel) == Read::Awaited { run } else { &[] } {
            let is_current = |goal, listener| goals.is_current(goal, listener);
            listeners.woken(rel, (facts[rel].end(), facts.tuple(fact)), is_current, woken);
            woken
                .drain(..)
                .filter_map(|it| listeners.get(it).goal())
                .for_each(|it| goals.make_stale(it));
        }
    }
}

/// Runs the if-needed rules that a goal meets.
#[inline]
pub fn run_rules(engine: &mut Engine, rel: RelId, goal: &[Val], owner: Owner) -> Run {
    engine.work.meter.step(1)?;
    engine.work.tally.goals += 1;
    let flags = engine.world.program.flags(rel);
    match owner {
        Owner::Goal(id) if flags.hooks(Trigger::Needed).set => {
            let is_kept = engine.work.goals.keeps_listeners();
            let read = if is_kept { Read::Awaited } else { Read::AsStored };
            engine.work.goals.note_read(RelId::ISA, read);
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
        engine.work.ask(&engine.world.store, flags, rel.opposite(), goal, (None, owner.goal()))?;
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
    match subsumption::shortcut(engine, rel, goal, owner, &rules) {
        None => rules
            .iter()
            .try_for_each(|&(rule, _)| run_rule_for_goal(engine, rule, rel, goal, owner)),
        Some(Shortcut::Finished) => Ok(()),
        Some(Shortcut::FirstStepOf(rule)) => {
            let (program, facts) = (&mut engine.world.program, &mut engine.world.store.facts);
            let plan = program.plan_for(facts, rule, goal, None, &mut engine.guidance.guides);
            let plan = plan.expect("a rule that opens a frame-slot has no `given`");
            resumption::start_join(engine, plan, owner, false).ask_first_step(goal[0])
        }
    }
}

/// Asks this operation's goals again under the names that their frames have now, and has the
/// if-added rules that are listening read their literals again. The standing goals that may be
/// affected run again too.
pub fn ask_all_again(engine: &mut Engine) -> Run {
    let listeners = std::mem::take(&mut engine.work.listeners);
    let mut goals = engine.work.goals.restart();
    goals.append(&mut engine.work.tms.renamed_goals);
    for (rel, written) in goals {
        let goal = engine.world.store.coreference.roots(&written);
        engine.work.ask(
            &engine.world.store,
            engine.world.program.flags(rel),
            rel,
            &goal,
            (None, None),
        )?;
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
    watchers::restart_nodes(&mut engine.world, &mut engine.work.tms);
    Ok(())
}

/// Starts an if-added rule with a fact that matches one of its steps.
#[inline(always)]
fn enter(engine: &mut Engine, rule: RuleKey, step: usize, tuple: &[Val]) -> Run {
    resumption::start_join(engine, PlanId { rule, plan: 0 }, Owner::Nobody, false)
        .enter(step, tuple)
}

/// Resumes the listeners whose literal a new fact may match. Those of goals that this operation has
/// not asked get the fact when they are asked.
fn wake_listeners(engine: &mut Engine, fact: FactId, tuple: &[Val]) -> Run {
    let mut woken = std::mem::take(&mut engine.work.woken);
    let Work { goals, listeners, .. } = &mut engine.work;
    listeners.woken(fact.rel, (fact.row, tuple), |goal, it| goals.is_current(goal, it), &mut woken);
    for listener in woken.drain(..) {
        match engine.work.listeners.get(listener).goal() {
            Some(goal) if !engine.work.goals.is_active(goal) => {
                engine.work.goals.defer(goal, listener, fact)
            }
            _ => wake_listener(engine, listener, fact, tuple)?,
        }
    }
    engine.work.woken = woken;
    Ok(())
}

#[inline]
fn wake_listener(engine: &mut Engine, id: ListenerId, fact: FactId, tuple: &[Val]) -> Run {
    match engine.work.listeners.get(id) {
        Listener::Rule { suspension, untraceable } => {
            let parked = engine.world.store.facts[fact.rel].is_parked(fact.row);
            resumption::wake(engine, suspension, untraceable || parked, fact.rel, tuple, |engine| {
                engine.work.listeners.bindings(suspension)
            })
        }
        _ if fact.rel != RelId::ISA => Ok(()),
        Listener::SetsOfGoal(id) => {
            let (rel, goal) = canonical_goal(&engine.world.store, &engine.work.goals, id);
            let hook = Hook::Set(tuple[1]);
            let rules: Hooked = engine.world.program.hooked(Trigger::Needed, rel, hook).collect();
            let run = |(rule, _)| run_rule_for_goal(engine, rule, rel, &goal, Owner::Goal(id));
            rules.into_iter().try_for_each(run)
        }
        Listener::SetsOfKey(key) => start_set_rules(engine, key, tuple[1]),
    }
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
    let is_kept = work.goals.keeps_listeners();
    for op in if owner.goal().is_some() { &plan.ops[..] } else { &[] } {
        let (read, how) = match op {
            Op::Match(lookup) => (lookup.rel, Some(lookup)),
            Op::Compare { .. } => (RelId::NOT_SAME, None),
            _ => continue,
        };
        let flags = program.flags(read);
        let asks = how.is_some_and(|it| matches!(it.role, Role::Forward { asks: true, .. }));
        work.goals.note_read(
            read,
            match asks && work.has_all_of(&engine.world.store, read) {
                _ if is_kept && (flags.grows || work.goals.tracks(read)) => Read::Awaited,
                true => Read::Asked,
                false => Read::AsStored,
            },
        );
        // A list of members, or a relation with virtual facts, gives more to a goal that binds
        // more. A wider goal therefore does not cover a narrower one.
        if !is_kept && how.is_some_and(|it| it.lists || flags.has_virtual_facts) {
            work.goals.note_read(rel, Read::AsStored);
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
