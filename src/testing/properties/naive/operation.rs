//! One operation: the four clauses of the language reference, repeated until none adds anything.

use rustc_hash::FxHashSet;

use super::built_ins;
use super::scope::{Layout, Scope};
use super::world::{Verdict, World};
use crate::syntax::Code;
use crate::testing::properties::logic::{
    Atom, Frame, Literal, Rest, Rule, Step, Stuck, Symbol, Term, evaluate_args, unify,
};

/// Tells `facts` and asks `goals`. A contradiction is left in the world, for the caller to deal
/// with.
pub fn operate(
    world: &mut World,
    scope: Scope,
    facts: &[Atom],
    goals: &[Literal],
) -> Result<(), Code> {
    let layout = Layout::of(world);
    let merged = world.merged.keys().cloned().collect();
    let mut operation =
        Operation { layout, merged, scope, running: FxHashSet::default(), bad_sum: false, world };
    operation.store(facts);
    loop {
        operation.world.merges_wait = true;
        while !operation.world.contradictory && operation.round(goals) {}
        operation.world.merges_wait = false;
        if operation.world.contradictory || !operation.world.merge_all() {
            break;
        }
        built_ins::apply(operation.world);
    }
    if operation.bad_sum && !operation.world.contradictory { Err(Code::Arithmetic) } else { Ok(()) }
}

struct Operation<'w> {
    world: &'w mut World,
    layout: Layout,
    /// The unknowns that had already been merged when the operation began.
    merged: Vec<Frame>,
    scope: Scope,
    /// Every point that a rule has reached. Each is tried in every round, and so sees the facts
    /// stored later.
    running: FxHashSet<Rest>,
    bad_sum: bool,
}

impl Operation<'_> {
    /// Runs one round, and returns true if anything was added.
    fn round(&mut self, goals: &[Literal]) -> bool {
        let mut reached = self.leave_queue();
        let mut concluded = Vec::new();
        for goal in goals {
            reached.extend(self.if_needed(&goal.map(&|leaf| self.world.resolve_term(leaf))));
        }
        for rest in &self.running.clone() {
            let rest = rest.map(&|leaf| self.world.resolve_term(leaf));
            let moved = if rest.path.is_empty() {
                self.conclude(&rest).map(|facts| concluded.extend(facts))
            } else {
                self.step(rest).map(|rests| reached.extend(rests))
            };
            self.bad_sum |= moved == Err(Stuck::Error);
        }
        let before = self.running.len();
        self.running.extend(reached);
        self.store(&concluded) || self.running.len() > before
    }

    fn store(&mut self, facts: &[Atom]) -> bool {
        let news = facts.iter().filter(|fact| self.world.store(fact)).count() > 0;
        if news {
            built_ins::apply(self.world);
        }
        news
    }

    fn in_scope(&self, slot: &Symbol, frame: Option<&Frame>) -> bool {
        // Each frame that has been merged into this one keeps the partitions that it had when the
        // operation began.
        let merged = self
            .world
            .merged
            .iter()
            .filter(|&(name, root)| Some(root) == frame && !self.merged.contains(name));
        let mut names = merged.map(|(name, _)| Some(name)).chain([frame]);
        names.any(|name| !self.layout.partitions(slot, name).is_disjoint(&self.scope))
    }

    fn leave_queue(&mut self) -> Vec<Rest> {
        let due = |fact: &Atom| self.in_scope(&fact.slot, fact.args.first());
        let (facts, queue) = self.world.queue.iter().cloned().partition(due);
        let (pairs, rule_queue) =
            self.world.rule_queue.iter().cloned().partition(|(_, fact)| due(fact));
        self.world.queue = queue;
        self.world.rule_queue = rule_queue;

        let world = &*self.world;
        let start = |rule: &Rule, fact: &Atom| {
            world
                .match_fact(&rule.key, fact)
                .filter(|_| rule.rest.if_added)
                .map(|found| rule.rest.with(&found))
        };
        let mut started: Vec<_> =
            pairs.iter().filter_map(|(rule, fact)| start(rule, fact)).collect();
        for fact in &facts {
            started.extend(world.rules.iter().filter_map(|rule| start(rule, fact)));
            started.extend(world.woken_by(fact));
        }
        started
    }

    fn if_needed(&self, goal: &Literal) -> Vec<Rest> {
        if !self.in_scope(&goal.slot, goal.args.first().and_then(Term::frame)) {
            return Vec::new();
        }
        let apart = goal.map(&|leaf| match leaf {
            Term::Variable(name) => Term::Variable(format!("^{name}").into()),
            _ => leaf.clone(),
        });
        let rules = self.world.rules.iter().filter(|rule| !rule.rest.if_added);
        rules.filter_map(|rule| Some(rule.rest.with(&unify(&rule.key, &apart)?))).collect()
    }

    /// Returns the points that a rule's first step leads to, both in that rule and in the if-needed
    /// rules that it calls.
    fn step(&mut self, mut rest: Rest) -> Result<Vec<Rest>, Stuck> {
        let (literal, asks) = match &rest.path[0] {
            Step::Ask(literal) => (evaluate_args(literal, &self.world.declared)?, true),
            Step::Known(literal) => (evaluate_args(literal, &self.world.declared)?, false),
            step @ (Step::Or(_) | Step::Among(..)) => {
                let taking = |branch: &Vec<Step>| Rest {
                    path: [branch, &rest.path[1..]].concat(),
                    ..rest.clone()
                };
                return Ok(step.branches().iter().map(taking).collect());
            }
            step @ (Step::Compare(..) | Step::Test(_)) => match self.world.judge(step) {
                Verdict::Holds(bindings) => return Ok(vec![rest.advance(&bindings)]),
                Verdict::Needs(literal) => (literal, false),
                Verdict::Fails | Verdict::Open => return Ok(Vec::new()),
                Verdict::Error => return Err(Stuck::Error),
            },
            Step::Unless(_) | Step::UnlessPath(_) | Step::Aggregate(_) | Step::Optional(_) => {
                unreachable!("these rules are monotone")
            }
        };
        let mut reached: Vec<_> =
            self.world.look_up(&literal).iter().map(|found| rest.advance(found)).collect();
        if asks {
            reached.extend(self.if_needed(&literal));
        }
        if rest.if_added {
            rest.path[0] = Step::Known(literal);
            self.world.waiting.insert(rest);
        }
        Ok(reached)
    }

    fn conclude(&mut self, rest: &Rest) -> Result<Vec<Atom>, Stuck> {
        self.world.contradictory |= rest.conclusions.is_empty();
        let fact = |literal| {
            Ok(evaluate_args(literal, &self.world.declared)?.to_atom().expect("the rule is safe"))
        };
        rest.conclusions.iter().map(fact).collect()
    }
}
