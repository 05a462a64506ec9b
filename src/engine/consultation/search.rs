//! Chooses the next question for the user, by a depth-first search of the goals that were asked.

use rustc_hash::FxHashSet;

use super::inquiry::Inquiry;
use super::replies::{Consult, Given, Replier, Replies, Silence};
use crate::compile::{Program, matches};
use crate::engine::assertion;
use crate::engine::constraints::check;
use crate::engine::halt::{Halt, Request, Run, SignedTuple};
use crate::engine::rules::continuations::Snapshot;
use crate::engine::rules::resumption;
use crate::engine::state::Engine;
use crate::engine::tms::premises::{self, Premise};
use crate::engine::tms::work::Conflict;
use crate::engine::tms::{defaults, matching};
use crate::engine::world::World;
use crate::sorting::Sort;
use crate::store::{
    Citation, FactId, Mask, Mention, OwnedLabel, RelId, SlotId, Store, Support, Tuple, Val,
    Vocabulary,
};

/// A goal on the stack of the search.
struct Visit {
    /// The goal's position in the `Inquiry`, or `None` for the root.
    goal: Option<usize>,
    /// The step of the rule that asked the goal.
    by: Option<Snapshot>,
    /// Whether this goal, or one above it, already has its answer. Only a proviso beneath it could
    /// still take that away.
    idle: bool,
    /// The edges that have yet to be followed, the last first.
    left: Vec<(usize, Option<Snapshot>)>,
}

/// Finds the first goal that needs a reply, and gets the reply. Returns true if that stored a fact.
pub fn consult(engine: &mut Engine) -> Run<bool> {
    let inquiry = &engine.work.tms.inquiry;
    if inquiry.is_empty() || !engine.carryover.arbitrary.is_empty() {
        return Ok(false);
    }
    let woken = inquiry.unasked();
    let mut root = start_visit(&engine.world.program, inquiry, None, None);
    root.left.splice(..0, woken.into_iter().rev().map(|goal| (goal, None)));
    let mut stack = vec![root];
    let mut met = FxHashSet::default();
    while let Some(visit) = stack.last_mut() {
        engine.work.meter.step(4)?;
        let idle = visit.idle;
        match (visit.left.pop(), visit.goal) {
            (Some((goal, snapshot)), _) => {
                let (rel, tuple) =
                    canonical_item(&engine.world.store, &engine.work.tms.inquiry, goal);
                let is_settled = Mask::bound(&tuple) == Mask::all(tuple.len())
                    && engine.world.store.facts[rel].contains(&tuple);
                let idle = (idle || is_settled) && !engine.world.program.flags(rel).proviso;
                let is_worth_it =
                    !(idle && engine.world.standing.is_empty() || met.contains(&(goal, idle)));
                if is_worth_it
                    && snapshot
                        .as_ref()
                        .is_none_or(|snapshot| resumption::revisit(engine, snapshot))
                {
                    met.insert((goal, idle));
                    let visit = start_visit(
                        &engine.world.program,
                        &engine.work.tms.inquiry,
                        Some(goal),
                        snapshot,
                    );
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

/// Starts the visit of a goal, with its edges in the order of the rules and their steps.
fn start_visit(
    program: &Program,
    inquiry: &Inquiry,
    goal: Option<usize>,
    by: Option<Snapshot>,
) -> Visit {
    let edges = inquiry.edges_from(goal);
    let mut left: Vec<_> = edges.iter().map(|edge| (edge.to, edge.snapshot.clone())).collect();
    left.arrange_by_key(|(_, snapshot)| {
        snapshot.as_ref().map(|snapshot| (program.compiled(snapshot.plan.rule).number, snapshot.op))
    });
    left.reverse();
    Visit { goal, by, idle: false, left }
}

/// Returns a goal with each frame replaced by its root.
fn canonical_item(store: &Store, inquiry: &Inquiry, goal: usize) -> SignedTuple {
    let (rel, tuple) = inquiry.goal(goal);
    (*rel, store.coreference.roots(tuple))
}

/// Whether a goal is askable, and the rules have neither found an answer nor shown that there is
/// none.
fn wants_reply(world: &mut World, inquiry: &Inquiry, goal: usize) -> bool {
    let (rel, tuple) = canonical_item(&world.store, inquiry, goal);
    is_open(world, rel, &tuple)
}

fn is_open(world: &mut World, rel: RelId, tuple: &[Val]) -> bool {
    let World { store, program, .. } = world;
    if !program.flags(rel).askable || matching::matching(store, rel, tuple).next().is_some() {
        return false;
    }
    let positive = rel.slot().positive();
    if Mask::bound(tuple) != Mask::all(tuple.len()) {
        return rel == positive;
    }
    let is_known = |rel| store.holds(rel, tuple);
    !is_known(rel)
        && !is_known(rel.opposite())
        && defaults::other_value(store, positive, tuple).is_none()
}

/// Says why a goal has no answer from the user, if it is askable and nothing settles it.
pub fn silence(world: &mut World, replies: &Replies, rel: RelId, goal: &[Val]) -> Option<Silence> {
    let slot = rel.slot();
    let question = |given: &Given| (slot.positive(), given.request.goal.clone());
    if goal[0].is_free() {
        let unknowns = replies.unknowns(slot, goal[0]).into_iter().map(question);
        let fits = |(_, asked): &SignedTuple| {
            asked.iter().zip(goal).all(|(a, b)| a.is_free() || b.is_free() || a == b)
        };
        return unknowns.filter(fits).find(|it| is_open(world, it.0, &it.1)).map(Silence::Unknown);
    }
    if !is_open(world, rel, goal) {
        return None;
    }
    let former = || replies.unknowns(slot, goal[0]).into_iter().find(|it| it.covers(goal));
    match replies.covering(slot, goal).or_else(former) {
        None => Some(Silence::Unasked((slot.positive(), goal.into()))),
        Some(given) if !given.facts.is_empty() => Some(Silence::Replied),
        // A fact that was told since may have settled the more general question.
        Some(given) => is_open(world, slot.positive(), &given.request.goal)
            .then(|| Silence::Unknown(question(given))),
    }
}

/// Fails if a fact breaks a constraint, and no further reply could withdraw it. So a reply is
/// refused before the next question is put.
fn check_firm_breaches(engine: &mut Engine) -> Run {
    let conflicts = engine.work.tms.conflicts.iter();
    let breaches: Vec<_> = conflicts
        .filter_map(|it| if let Conflict::Breach(fact) = it { Some(*fact) } else { None })
        .collect();
    for fact in breaches {
        if let Some(constraint) = check::broken_constraint(&mut engine.words, &engine.world, fact)
            && !rests_on_a_proviso(engine, fact)
        {
            return Halt::Breach(fact, constraint).stop();
        }
    }
    Ok(())
}

fn rests_on_a_proviso(engine: &mut Engine, fact: FactId) -> bool {
    let (mut left, mut met) = (vec![fact], FxHashSet::default());
    while let Some(fact) = left.pop() {
        let support = engine.world.store.facts.support(fact);
        if support == Support::GRANTED {
            return true;
        }
        let premises = premises::premises_of(engine, fact, support);
        left.extend(premises.into_iter().filter_map(Premise::stored).filter(|&it| met.insert(it)));
    }
    false
}

/// Tells the earlier or prepared reply to a goal, or halts to ask the user. Returns true if it
/// stored a new fact.
fn get_reply(engine: &mut Engine, goal: usize, stack: &[Visit]) -> Run<bool> {
    let (rel, goal) = canonical_item(&engine.world.store, &engine.work.tms.inquiry, goal);
    let slot = rel.slot();
    if engine.replies.covering(slot, &goal).is_none() && engine.replies.consult != Consult::Nobody {
        let chain = chain_of(&engine.world, &engine.work.tms.inquiry, stack);
        let request = Request { slot, goal: goal.clone(), chain };
        let facts =
            prepared_reply(&mut engine.words, &engine.world.store, &engine.replies, slot, &goal);
        if facts.is_empty() && engine.replies.consult == Consult::User {
            check_firm_breaches(engine)?;
            return Halt::Ask(request).stop();
        }
        engine.replies.give(Given { request, facts, by: Replier::Prepared });
    }
    let mut stored = false;
    let facts = engine.replies.covering(slot, &goal).map_or(Vec::new(), |it| it.facts.clone());
    for (rel, tuple) in facts.into_iter().filter(|it| !it.1.iter().any(|val| val.is_free())) {
        // A stated name is passed over when frames are created, so the statement would make another
        // frame if it ran again with a further reply.
        if !engine.world.created.contains(tuple[0]) {
            engine.words.state(tuple[0]);
        }
        stored |= assertion::tell_fact(engine, rel, &tuple, Support::REPLIED)?;
    }
    engine.replies.stored += usize::from(stored);
    Ok(stored)
}

/// Returns the nearest rules that led to the goal on top of the stack, each with the goal that it
/// ran for.
fn chain_of(
    world: &World,
    inquiry: &Inquiry,
    stack: &[Visit],
) -> Vec<(Option<SignedTuple>, Citation)> {
    let World { store, program, .. } = world;
    let steps = stack.windows(2).rev().filter_map(|pair| {
        let compiled = program.compiled(pair[1].by.as_ref()?.plan.rule);
        let goal = pair[0].goal.map(|goal| canonical_item(store, inquiry, goal));
        Some((
            goal.filter(|(rel, _)| !program.flags(*rel).hidden),
            compiled.rule.cite(compiled.number),
        ))
    });
    steps.take(20).collect()
}

/// Returns the prepared facts that answer a goal.
fn prepared_reply(
    words: &mut Vocabulary,
    store: &Store,
    replies: &Replies,
    slot: SlotId,
    goal: &[Val],
) -> Vec<SignedTuple> {
    let frame =
        (goal[0] != Val::SHARED).then(|| words.label(store.coreference.shown(goal[0])).into());
    let prepared =
        replies.prepared.get(&(words.slot_name(slot).into(), frame)).cloned().unwrap_or_default();
    let arity = words.arity(slot);
    let mut facts = Vec::new();
    for (sign, args) in prepared.into_iter().filter(|(_, args)| Some(args.len()) == arity) {
        let values = args.iter().zip(goal).skip(1).map(|(arg, &asked)| match arg {
            None => Some(asked),
            Some(OwnedLabel::Number(number)) => Some(words.number(*number)),
            Some(OwnedLabel::Name(name)) => Some(words.name(name, Mention::Stated)),
            // A reply can have a compound term only where its question had that term.
            Some(term) => (*term == words.label(asked).into()).then_some(asked),
        });
        let tuple = [Some(goal[0])].into_iter().chain(values).collect::<Option<Tuple>>();
        facts.extend(tuple.map(|tuple| (slot.signed(sign), tuple)));
    }
    // A different value answers the question too, if the slot has one value or lists them all.
    let lists_all = goal.len() > 1 && store.catalogue.slots.get(&slot).is_some_and(|it| it.many);
    facts.retain(|(rel, tuple)| {
        let is_value = *rel == slot.positive() && (lists_all || defaults::is_single(store, *rel));
        let is_partial = tuple.iter().any(|val| val.is_free()) && **tuple != *goal;
        !is_partial
            && (**tuple == *goal || matches(&goal[..goal.len() - usize::from(is_value)], tuple))
    });
    facts
}
