//! Questions to the user, for `askable` slots.
//!
//! Rules run in no fixed order, but questions must come in the order of the rules and their steps. So an
//! operation records which goal asked which, and walks that graph depth first once nothing else can run.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Item;
use crate::engine::continuations::Spot;
use crate::engine::{Engine, Halt, Run, matches};
use crate::store::{Citation, Label, Mask, Mention, RelId, SlotId, Support, Tuple, Val};
use crate::syntax::Number;
use crate::syntax::ast::Sign;

/// A `Label` that outlives its vocabulary.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Spelled {
    Number(Number),
    Name(String),
    Term(String),
}

impl From<Label<'_>> for Spelled {
    fn from(label: Label<'_>) -> Self {
        match label {
            Label::Number(number) => Self::Number(number),
            Label::Name(name) => Self::Name(name.into()),
            Label::Term(term) => Self::Term(term.to_string()),
        }
    }
}

struct Edge {
    to: usize,
    /// `None` from a question or a proviso.
    spot: Option<Spot>,
}

#[derive(Default)]
pub struct Inquiry {
    /// Some slot is askable.
    pub on: bool,
    goals: Vec<(Item, Vec<Edge>)>,
    positions: FxHashMap<Item, usize>,
    /// From questions and if-added rules.
    roots: Vec<Edge>,
}

impl Inquiry {
    fn position(&mut self, goal: Item) -> usize {
        *self.positions.entry(goal).or_insert_with_key(|goal| {
            self.goals.push((goal.clone(), Vec::new()));
            self.goals.len() - 1
        })
    }

    #[inline]
    pub fn record(&mut self, from: Option<Item>, (rel, goal): (RelId, &[Val]), spot: impl FnOnce() -> Option<Spot>) {
        if self.on {
            let edge = Edge { to: self.position((rel, goal.into())), spot: spot() };
            match from.map(|from| self.position(from)) {
                Some(from) => self.goals[from].1.push(edge),
                None => self.roots.push(edge),
            }
        }
    }
}

/// What the user is to be asked.
#[derive(Clone, Debug)]
pub struct Request {
    pub slot: SlotId,
    pub goal: Tuple,
    /// The rules that want to know, nearest first, each with the goal that it ran for.
    pub chain: Vec<(Option<Item>, Citation)>,
}

#[derive(Clone, Debug)]
pub struct Given {
    pub request: Request,
    /// None for `unknown`.
    pub facts: Vec<Item>,
    pub by: Replier,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Replier {
    User,
    /// The prepared replies, or else nobody.
    Prepared,
    /// A `reply` statement: the question was put before the base was saved.
    File,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Consult {
    /// Only replies that were given before count.
    Nobody,
    /// What is not prepared is `unknown`.
    #[default]
    Prepared,
    /// What is not prepared halts the statement, to be run again with the reply.
    User,
}

/// A fact, apart from its slot.
type Prepared = (Sign, Vec<Spelled>);

/// These belong to no world: a question is asked once, even if its reply was stored under an assumption.
#[derive(Default)]
pub struct Replies {
    pub consult: Consult,
    /// By slot and frame.
    pub prepared: FxHashMap<(String, Option<Spelled>), Vec<Prepared>>,
    given: Vec<Given>,
    /// The positions of those that still count, by slot and frame.
    current: FxHashMap<(SlotId, Val), Vec<usize>>,
    /// How many facts replies have stored.
    pub stored: usize,
}

impl Replies {
    pub fn given(&self) -> &[Given] {
        &self.given
    }

    pub fn give(&mut self, given: Given) {
        self.current.entry((given.request.slot, given.request.goal[0])).or_default().push(self.given.len());
        self.given.push(given);
    }

    /// Takes back all but the first `len`.
    pub fn truncate(&mut self, len: usize) {
        for Given { request, .. } in self.given.drain(len..) {
            self.current.entry((request.slot, request.goal[0])).or_default().retain(|&at| at < len);
        }
    }

    /// Whether a reply that still counts gave this fact.
    pub fn gave(&self, rel: RelId, tuple: &[Val]) -> bool {
        let current = self.current.get(&(rel.slot(), tuple[0])).into_iter().flatten();
        current
            .flat_map(|&at| &self.given[at].facts)
            .any(|(its_rel, its_tuple)| *its_rel == rel && **its_tuple == *tuple)
    }

    /// Lets a frame-slot be asked about again.
    pub fn forget(&mut self, slot: SlotId, frame: Val) {
        self.current.remove(&(slot, frame));
    }

    /// Lets every question that got no fact be asked again.
    pub fn forget_unknowns(&mut self) {
        self.current.values_mut().for_each(|positions| positions.retain(|&at| !self.given[at].facts.is_empty()));
    }

    pub fn prepare(&mut self, slot: String, sign: Sign, args: Vec<Spelled>) {
        self.prepared.entry((slot, args.first().cloned())).or_default().push((sign, args));
    }

    /// The reply to this question, or to a wider one.
    fn covering(&self, slot: SlotId, goal: &[Val]) -> Option<&Given> {
        let mut earlier = self.current.get(&(slot, goal[0]))?.iter().map(|&at| &self.given[at]);
        earlier
            .find(|given| given.request.goal.iter().zip(goal).all(|(asked, wanted)| asked.is_free() || asked == wanted))
    }
}

/// A goal on the way down, with its edges that are left, the last first.
struct Visit {
    goal: Option<usize>,
    by: Option<Spot>,
    /// It, or a goal above it, has its answer. Only a proviso beneath could still take that away.
    idle: bool,
    left: Vec<(usize, Option<Spot>)>,
}

impl Engine {
    /// True if a reply has stored anything.
    pub(super) fn consult(&mut self) -> Run<bool> {
        let inquiry = &self.work.beliefs.inquiry;
        if inquiry.goals.is_empty() || !self.memory.arbitrary.is_empty() {
            return Ok(false);
        }
        // A goal that has stood since an earlier operation has no edge into it here.
        let mut woken: Vec<_> = (0..inquiry.goals.len()).collect();
        let asked: FxHashSet<_> =
            inquiry.goals.iter().flat_map(|(_, edges)| edges).chain(&inquiry.roots).map(|it| it.to).collect();
        woken.retain(|goal| !asked.contains(goal));
        let mut root = self.visit(None, None);
        root.left.splice(..0, woken.into_iter().rev().map(|goal| (goal, None)));
        let (mut stack, mut met) = (vec![root], FxHashSet::default());
        while let Some(visit) = stack.last_mut() {
            self.work.meter.step(4)?;
            let idle = visit.idle;
            match (visit.left.pop(), visit.goal) {
                (Some((goal, spot)), _) => {
                    let (rel, tuple) = self.canonical_item(goal);
                    let is_settled =
                        Mask::bound(&tuple) == Mask::all(tuple.len()) && self.world.store.facts[rel].contains(&tuple);
                    let idle = (idle || is_settled) && !self.world.program.flags(rel).proviso;
                    let is_worth_it = !(idle && self.world.standing.is_empty() || met.contains(&(goal, idle)));
                    if is_worth_it && spot.as_ref().is_none_or(|spot| self.revisit(spot)) {
                        met.insert((goal, idle));
                        stack.push(Visit { idle, ..self.visit(Some(goal), spot) });
                    }
                }
                (None, Some(goal)) if !idle && self.wants_reply(goal) && self.get_reply(goal, &stack)? => {
                    return Ok(true);
                }
                (None, _) => drop(stack.pop()),
            }
        }
        Ok(false)
    }

    fn canonical_item(&self, goal: usize) -> Item {
        let (rel, tuple) = &self.work.beliefs.inquiry.goals[goal].0;
        (*rel, self.world.store.coreference.roots(tuple))
    }

    fn visit(&self, goal: Option<usize>, by: Option<Spot>) -> Visit {
        let inquiry = &self.work.beliefs.inquiry;
        let edges = goal.map_or(&inquiry.roots, |goal| &inquiry.goals[goal].1);
        let mut left: Vec<_> = edges.iter().map(|edge| (edge.to, edge.spot.clone())).collect();
        left.sort_by_key(|(_, spot)| {
            spot.as_ref().map(|spot| (self.world.program.compiled(spot.plan.rule).number, spot.op))
        });
        left.reverse();
        Visit { goal, by, idle: false, left }
    }

    /// Whether it is askable, and the rules have found neither a value nor that there is none.
    fn wants_reply(&mut self, goal: usize) -> bool {
        let (rel, tuple) = self.canonical_item(goal);
        if !self.world.program.flags(rel).askable || self.matching(rel, &tuple).next().is_some() {
            return false;
        }
        let (store, positive) = (&self.world.store, rel.slot().positive());
        if Mask::bound(&tuple) != Mask::all(tuple.len()) {
            return rel == positive;
        }
        let is_known = |rel| store.holds(rel, &tuple);
        !is_known(rel) && !is_known(rel.opposite()) && self.other_value(positive, &tuple).is_none()
    }

    /// True if it stored anything.
    fn get_reply(&mut self, goal: usize, stack: &[Visit]) -> Run<bool> {
        let (rel, goal) = self.canonical_item(goal);
        let slot = rel.slot();
        if self.replies.covering(slot, &goal).is_none() && self.replies.consult != Consult::Nobody {
            let request = Request { slot, goal: goal.clone(), chain: self.chain_of(stack) };
            let facts = self.prepared_reply(slot, &goal);
            if facts.is_empty() && self.replies.consult == Consult::User {
                return Halt::Ask(request).stop();
            }
            self.replies.give(Given { request, facts, by: Replier::Prepared });
        }
        let mut stored = false;
        for (rel, tuple) in self.replies.covering(slot, &goal).map_or(Vec::new(), |given| given.facts.clone()) {
            self.words.state(tuple[0]);
            stored |= self.tell_fact(rel, &tuple, Support::REPLIED)?;
        }
        self.replies.stored += usize::from(stored);
        Ok(stored)
    }

    fn chain_of(&self, stack: &[Visit]) -> Vec<(Option<Item>, Citation)> {
        let steps = stack.windows(2).rev().filter_map(|pair| {
            let compiled = self.world.program.compiled(pair[1].by.as_ref()?.plan.rule);
            let goal = pair[0].goal.map(|goal| self.canonical_item(goal));
            Some((goal.filter(|(rel, _)| !self.world.program.flags(*rel).hidden), compiled.rule.cite(compiled.number)))
        });
        steps.take(20).collect()
    }

    fn prepared_reply(&mut self, slot: SlotId, goal: &[Val]) -> Vec<Item> {
        let frame =
            (goal[0] != Val::SHARED).then(|| self.words.label(self.world.store.coreference.shown(goal[0])).into());
        let prepared =
            self.replies.prepared.get(&(self.words.slot_name(slot).into(), frame)).cloned().unwrap_or_default();
        let (arity, mut facts) = (self.words.arity(slot), Vec::new());
        for (sign, args) in prepared.into_iter().filter(|(_, args)| Some(args.len()) == arity) {
            let values = args.iter().zip(goal).skip(1).map(|(arg, &asked)| match arg {
                Spelled::Number(number) => Some(self.words.number(*number)),
                Spelled::Name(name) => Some(self.words.name(name, Mention::Stated)),
                // A reply has a term only where its question had.
                Spelled::Term(_) => (*arg == self.words.label(asked).into()).then_some(asked),
            });
            let tuple = [Some(goal[0])].into_iter().chain(values).collect::<Option<Tuple>>();
            facts.extend(tuple.map(|tuple| (slot.signed(sign), tuple)));
        }
        // Another value of a `single` slot is a reply too.
        facts.retain(|(rel, tuple)| matches(goal, tuple) || *rel == slot.positive() && self.is_single(*rel));
        facts
    }
}
