//! Questions to the user, for `askable` slots.
//!
//! Rules run in no fixed order, but questions must come in the order of the rules and their steps. So an
//! operation records which goal asked which, and walks that graph depth first once nothing else can run.

use rustc_hash::FxHashSet;

use super::inquiry::Inquiry;
use super::replies::{Consult, Given, Replier, Replies, Spelled};
use crate::compile::{Program, matches};
use crate::engine::assertion;
use crate::engine::halt::{Halt, Item, Request, Run};
use crate::engine::rules::continuations::Snapshot;
use crate::engine::rules::resumption;
use crate::engine::state::Engine;
use crate::engine::tms::{defaults, matching};
use crate::engine::world::World;
use crate::store::{Citation, Mask, Mention, SlotId, Store, Support, Tuple, Val, Vocabulary};

/// A goal on the way down, with its edges that are left, the last first.
struct Visit {
    goal: Option<usize>,
    by: Option<Snapshot>,
    /// It, or a goal above it, has its answer. Only a proviso beneath could still take that away.
    idle: bool,
    left: Vec<(usize, Option<Snapshot>)>,
}

/// True if a reply has stored anything.
pub fn consult(engine: &mut Engine) -> Run<bool> {
    let inquiry = &engine.work.tms.inquiry;
    if inquiry.is_empty() || !engine.carryover.arbitrary.is_empty() {
        return Ok(false);
    }
    let woken = inquiry.unasked();
    let mut root = start_visit(&engine.world.program, inquiry, None, None);
    root.left.splice(..0, woken.into_iter().rev().map(|goal| (goal, None)));
    let (mut stack, mut met) = (vec![root], FxHashSet::default());
    while let Some(visit) = stack.last_mut() {
        engine.work.meter.step(4)?;
        let idle = visit.idle;
        match (visit.left.pop(), visit.goal) {
            (Some((goal, snapshot)), _) => {
                let (rel, tuple) = canonical_item(&engine.world.store, &engine.work.tms.inquiry, goal);
                let is_settled =
                    Mask::bound(&tuple) == Mask::all(tuple.len()) && engine.world.store.facts[rel].contains(&tuple);
                let idle = (idle || is_settled) && !engine.world.program.flags(rel).proviso;
                let is_worth_it = !(idle && engine.world.standing.is_empty() || met.contains(&(goal, idle)));
                if is_worth_it && snapshot.as_ref().is_none_or(|snapshot| resumption::revisit(engine, snapshot)) {
                    met.insert((goal, idle));
                    let visit = start_visit(&engine.world.program, &engine.work.tms.inquiry, Some(goal), snapshot);
                    stack.push(Visit { idle, ..visit });
                }
            }
            (None, Some(goal))
                if !idle
                    && wants_reply(&mut engine.world, &engine.work.tms.inquiry, goal)
                    && get_reply(engine, goal, &stack)? =>
            {
                return Ok(true);
            }
            (None, _) => drop(stack.pop()),
        }
    }
    Ok(false)
}

fn canonical_item(store: &Store, inquiry: &Inquiry, goal: usize) -> Item {
    let (rel, tuple) = inquiry.goal(goal);
    (*rel, store.coreference.roots(tuple))
}

fn start_visit(program: &Program, inquiry: &Inquiry, goal: Option<usize>, by: Option<Snapshot>) -> Visit {
    let edges = inquiry.edges_from(goal);
    let mut left: Vec<_> = edges.iter().map(|edge| (edge.to, edge.snapshot.clone())).collect();
    left.sort_by_key(|(_, snapshot)| {
        snapshot.as_ref().map(|snapshot| (program.compiled(snapshot.plan.rule).number, snapshot.op))
    });
    left.reverse();
    Visit { goal, by, idle: false, left }
}

/// Whether it is askable, and the rules have found neither a value nor that there is none.
fn wants_reply(world: &mut World, inquiry: &Inquiry, goal: usize) -> bool {
    let World { store, program, .. } = world;
    let (rel, tuple) = canonical_item(store, inquiry, goal);
    if !program.flags(rel).askable || matching::matching(store, rel, &tuple).next().is_some() {
        return false;
    }
    let positive = rel.slot().positive();
    if Mask::bound(&tuple) != Mask::all(tuple.len()) {
        return rel == positive;
    }
    let is_known = |rel| store.holds(rel, &tuple);
    !is_known(rel) && !is_known(rel.opposite()) && defaults::other_value(store, positive, &tuple).is_none()
}

/// True if it stored anything.
fn get_reply(engine: &mut Engine, goal: usize, stack: &[Visit]) -> Run<bool> {
    let (rel, goal) = canonical_item(&engine.world.store, &engine.work.tms.inquiry, goal);
    let slot = rel.slot();
    if engine.replies.covering(slot, &goal).is_none() && engine.replies.consult != Consult::Nobody {
        let chain = chain_of(&engine.world, &engine.work.tms.inquiry, stack);
        let request = Request { slot, goal: goal.clone(), chain };
        let facts = prepared_reply(&mut engine.words, &engine.world.store, &engine.replies, slot, &goal);
        if facts.is_empty() && engine.replies.consult == Consult::User {
            return Halt::Ask(request).stop();
        }
        engine.replies.give(Given { request, facts, by: Replier::Prepared });
    }
    let mut stored = false;
    for (rel, tuple) in engine.replies.covering(slot, &goal).map_or(Vec::new(), |given| given.facts.clone()) {
        engine.words.state(tuple[0]);
        stored |= assertion::tell_fact(engine, rel, &tuple, Support::REPLIED)?;
    }
    engine.replies.stored += usize::from(stored);
    Ok(stored)
}

fn chain_of(world: &World, inquiry: &Inquiry, stack: &[Visit]) -> Vec<(Option<Item>, Citation)> {
    let World { store, program, .. } = world;
    let steps = stack.windows(2).rev().filter_map(|pair| {
        let compiled = program.compiled(pair[1].by.as_ref()?.plan.rule);
        let goal = pair[0].goal.map(|goal| canonical_item(store, inquiry, goal));
        Some((goal.filter(|(rel, _)| !program.flags(*rel).hidden), compiled.rule.cite(compiled.number)))
    });
    steps.take(20).collect()
}

fn prepared_reply(words: &mut Vocabulary, store: &Store, replies: &Replies, slot: SlotId, goal: &[Val]) -> Vec<Item> {
    let frame = (goal[0] != Val::SHARED).then(|| words.label(store.coreference.shown(goal[0])).into());
    let prepared = replies.prepared.get(&(words.slot_name(slot).into(), frame)).cloned().unwrap_or_default();
    let (arity, mut facts) = (words.arity(slot), Vec::new());
    for (sign, args) in prepared.into_iter().filter(|(_, args)| Some(args.len()) == arity) {
        let values = args.iter().zip(goal).skip(1).map(|(arg, &asked)| match arg {
            Spelled::Number(number) => Some(words.number(*number)),
            Spelled::Name(name) => Some(words.name(name, Mention::Stated)),
            // A reply has a term only where its question had.
            Spelled::Term(_) => (*arg == words.label(asked).into()).then_some(asked),
        });
        let tuple = [Some(goal[0])].into_iter().chain(values).collect::<Option<Tuple>>();
        facts.extend(tuple.map(|tuple| (slot.signed(sign), tuple)));
    }
    // Another value of a `single` slot is a reply too.
    facts.retain(|(rel, tuple)| matches(goal, tuple) || *rel == slot.positive() && defaults::is_single(store, *rel));
    facts
}
