//! The compiled rules, indexed by the frame-slots that they watch, so that a fact pays nothing for
//! rules about other frames.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use slotmap::SlotMap;

use super::flags::{FlagTable, RelationFlags};
use super::guide::{Guide, GuideId};
use super::hooks::{Hook, HookTable, RuleKey, Trigger, hooks_of};
use super::plan::Plan;
use super::planner::{plan_if_added, plan_if_needed};
use super::rule::{Kind, Opening, Rule, Step};
use super::seek_plan::{ParameterisedRule, Seed, Seek};
use super::seek_planner::plan_seek;
use crate::store::{Coreference, Facts, RelId, RuleNo, Undo, UndoMultimap, Val, undoable};

undoable! {
    /// The rules of a world, with their indexes and the flags of the relations.
    ///
    /// Invariant: a rule's number is its position in the order stated. Only a rollback removes a
    /// rule. A retracted one stays in the indexes, and is skipped by `hooked`, `rules` and `find`.
    pub struct Program as ProgramMark {
        rules: Rules,
        flags: FlagTable,
        hooks: HookTable,
        /// The rules by the hash of `Rule::identity`, for recognising one that is stated again.
        by_identity: UndoMultimap<u64, RuleKey>,
        /// The if-added rules that read a relation after their key.
        waiters: UndoMultimap<RelId, RuleKey>,
        /// The rules of either kind that read a relation.
        readers: UndoMultimap<RelId, RuleKey>,
        /// The rules that name a constant. Each is kept under the constant, and under every frame
        /// that the constant has been merged into.
        by_constant: UndoMultimap<Val, RuleKey>,
        retracted: UndoMultimap<RuleNo, ()>,
    }
}

/// A rule with its plans, and with what has been worked out about it in advance.
pub struct Compiled {
    pub rule: Rule,
    pub number: RuleNo,
    /// The one plan of an if-added rule, or the plans so far compiled for an if-needed rule.
    pub plans: Vec<Plan>,
    /// Whether every conclusion is stored with the bindings that gave it.
    pub witnessed: bool,
    /// The rule in the form that seeks use.
    pub opened: ParameterisedRule,
    /// The relation along which the rule is a graph traversal, if it is one.
    pub traverses: Option<RelId>,
    /// The relation whose open goal the rule starts with, if it does.
    pub opens: Option<Opening>,
    /// The seeks so far. Each is compiled when a proof or a withdrawal first needs it.
    pub seeks: Vec<(Seed, Seek)>,
}

impl Compiled {
    fn hooks(&self) -> Vec<(Trigger, RelId, Hook, usize)> {
        hooks_of(&self.rule, self.plans.first(), self.witnessed)
    }

    /// Whether a conclusion must be stored with its bindings, however it was reached. That is
    /// always so for a witnessed rule, and for any other while one of its constants is merged into
    /// another frame.
    #[inline]
    pub fn keeps_bindings(&self, coreference: &Coreference) -> bool {
        self.witnessed
            || coreference.merges() > 0
                && self.opened.constants.iter().any(|&it| coreference.find(it) != it)
    }
}

/// A rule, and a position among its plans.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PlanId {
    pub rule: RuleKey,
    pub plan: u32,
}

/// The guides in use, indexed by `GuideId`.
#[derive(Default)]
pub struct Guides {
    list: Vec<Guide>,
    /// The rules that have plans for these guides.
    planned: Vec<RuleKey>,
}

impl Guides {
    pub fn new(list: Vec<Guide>) -> Self {
        Self { list, planned: Vec::new() }
    }
}

impl Program {
    #[inline]
    pub fn flags(&self, rel: RelId) -> RelationFlags {
        self.flags.get(rel)
    }

    pub fn set_flags(&mut self, rel: RelId, change: impl FnOnce(&mut RelationFlags)) {
        self.flags.set(rel, change);
    }

    #[inline]
    pub fn compiled(&self, key: RuleKey) -> &Compiled {
        &self.rules.arena[key]
    }

    pub fn key(&self, number: RuleNo) -> RuleKey {
        self.rules.order[number.0 as usize]
    }

    pub fn rule(&self, number: RuleNo) -> &Rule {
        &self.compiled(self.key(number)).rule
    }

    /// Returns the rules in force, hidden ones included, in the order stated.
    pub fn rules(&self) -> impl Iterator<Item = (RuleNo, &Rule)> {
        let all =
            self.rules.order.iter().map(|&key| self.compiled(key)).map(|it| (it.number, &it.rule));
        all.filter(|&(number, _)| !self.is_retracted(number))
    }

    /// Returns the rules in force that are not hidden, in the order stated.
    pub fn visible_rules(&self) -> impl Iterator<Item = (RuleNo, &Rule)> {
        self.rules().filter(|(_, rule)| !rule.is_hidden())
    }

    /// Returns one rule for each statement in force, in the order stated.
    pub fn stated_rules(&self) -> impl Iterator<Item = (RuleNo, &Rule)> {
        self.rules().filter(|(_, rule)| rule.is_listed())
    }

    /// Returns how many rules have been stated, including hidden and retracted ones.
    pub fn stated(&self) -> usize {
        self.rules.order.len()
    }

    pub fn retractions(&self) -> usize {
        self.retracted.len()
    }

    #[inline]
    pub fn is_retracted(&self, number: RuleNo) -> bool {
        self.retracted.last(number).is_some()
    }

    #[inline]
    pub fn is_in_force(&self, key: RuleKey) -> bool {
        self.retracted.is_empty() || !self.is_retracted(self.compiled(key).number)
    }

    pub fn retract(&mut self, number: RuleNo) {
        self.retracted.push(number, ());
    }

    /// Returns the rules in force under a hook, each with the position of its step or conclusion.
    #[inline(always)]
    pub fn hooked(
        &self,
        purpose: Trigger,
        rel: RelId,
        hook: Hook,
    ) -> impl Iterator<Item = (RuleKey, usize)> {
        self.hooks
            .get((purpose, rel, hook))
            .iter()
            .copied()
            .filter(|&(key, _)| self.is_in_force(key))
    }

    /// Returns the if-added rules that read `rel` after their key, retracted ones included.
    pub fn waiters(&self, rel: RelId) -> &[RuleKey] {
        self.waiters.get(rel)
    }

    /// Returns the rules that read `rel`, retracted ones included, once for each step that does.
    pub fn readers(&self, rel: RelId) -> &[RuleKey] {
        self.readers.get(rel)
    }

    /// Returns the rules that name `root` or a frame merged into it, retracted ones included.
    pub fn naming(&self, root: Val) -> &[RuleKey] {
        self.by_constant.get(root)
    }

    /// Returns the rule in force that is the same as this one, if there is one.
    pub fn find(&self, rule: &Rule) -> Option<RuleNo> {
        let twins = self.by_identity.get(FxBuildHasher.hash_one(rule.identity())).iter();
        let mut twins = twins.filter(|&&key| self.is_in_force(key)).map(|&key| self.compiled(key));
        twins.find(|twin| twin.rule.identity() == rule.identity()).map(|twin| twin.number)
    }

    /// Compiles and indexes a rule, without running it. `facts` gains any index that its plan
    /// needs.
    pub fn add(&mut self, facts: &mut Facts, coreference: &Coreference, rule: Rule) -> RuleKey {
        let kind = rule.kind;
        let number = RuleNo(self.rules.order.len() as u32);
        let plans =
            if kind == Kind::IfAdded { vec![plan_if_added(facts, &rule)] } else { Vec::new() };
        let mut premises = rule.steps.iter().filter_map(Step::atom);
        let witnessed = rule.needs_witness() || premises.any(|atom| self.flags(atom.rel).proviso);
        let opened = ParameterisedRule::new(&rule);
        let seeks = Vec::new();
        let key = self.rules.arena.insert(Compiled {
            traverses: rule.traverses(),
            opens: rule.opens(),
            rule: rule.clone(),
            number,
            plans,
            witnessed,
            opened,
            seeks,
        });
        self.rules.order.push(key);
        self.by_identity.push(FxBuildHasher.hash_one(rule.identity()), key);
        for name in rule.constants().into_iter().flat_map(|constant| coreference.names_of(constant))
        {
            self.by_constant.push(name, key);
        }
        for atom in &rule.conclusions {
            self.set_flags(atom.rel, |flags| flags.grows = true);
        }
        for (at, step) in rule.steps.iter().enumerate() {
            let Some(rel) = step.reads() else { continue };
            self.set_flags(rel, |flags| flags.read_by_if_added |= kind == Kind::IfAdded);
            self.readers.push(rel, key);
            if kind == Kind::IfAdded && at > 0 && self.waiters.last(rel) != Some(&key) {
                self.waiters.push(rel, key);
            }
        }
        self.add_hooks(coreference, key);
        key
    }

    /// Files a rule under its hooks, and notes their kinds in the flags of the relations.
    fn add_hooks(&mut self, coreference: &Coreference, key: RuleKey) {
        for (purpose, rel, hook, at) in self.compiled(key).hooks() {
            if let Some(constant) = hook.constant() {
                // The rule is filed under the constant and each frame that it has been merged into,
                // since a merge may be undone.
                for name in coreference.names_of(constant) {
                    self.hooks.push((purpose, rel, hook.map(|_| name)), (key, at));
                }
            } else {
                self.hooks.push((purpose, rel, hook), (key, at));
            }
            self.set_flags(rel, |flags| flags.hooks[purpose as usize].record(hook));
        }
    }

    /// Files the rules that name `loser` under `winner` too. It must be called just before the two
    /// frames are merged.
    pub fn rename(&mut self, coreference: &Coreference, loser: Val, winner: Val) {
        for key in self.naming(loser).to_vec() {
            self.by_constant.push_new(winner, key);
            for (purpose, rel, hook, at) in self.compiled(key).hooks() {
                if hook.constant().is_some_and(|constant| coreference.find(constant) == loser) {
                    let place = (purpose, rel, hook.map(|_| winner));
                    if !self.hooks.get(place).contains(&(key, at)) {
                        self.hooks.push(place, (key, at));
                    }
                }
            }
        }
    }

    /// Returns the position in `Compiled::seeks` of a rule's seek from this seed, which is compiled
    /// on first use.
    #[inline]
    pub fn seek_for(&mut self, facts: &mut Facts, rule: RuleKey, seed: Seed) -> usize {
        let Compiled { opened, seeks, .. } = &mut self.rules.arena[rule];
        seeks.iter().position(|(its_seed, _)| *its_seed == seed).unwrap_or_else(|| {
            seeks.push((seed, plan_seek(facts, &self.flags, opened, seed)));
            seeks.len() - 1
        })
    }

    /// Returns the plan of an if-needed rule for goals shaped like this one, which is compiled on
    /// first use. Returns `None` if the guide leaves the rule out, or the goal lacks a given value.
    #[inline]
    pub fn plan_for(
        &mut self,
        facts: &mut Facts,
        rule: RuleKey,
        goal: &[Val],
        guide: Option<GuideId>,
        guides: &mut Guides,
    ) -> Option<PlanId> {
        let Compiled { rule: source, plans, number, .. } = &mut self.rules.arena[rule];
        let shape = || goal.iter().map(|&val| if val.is_free() { val } else { Val::SHARED });
        let fits = |plan: &Plan| {
            plan.guided.as_ref().map(|it| it.guide) == guide
                && shape().eq(plan.shape.iter().copied())
        };
        if let Some(plan) = plans.iter().position(fits) {
            return Some(PlanId { rule, plan: plan as u32 });
        }
        if (1..goal.len()).any(|place| source.given.has(place) && goal[place].is_free()) {
            return None;
        }
        let route = match guide {
            Some(guide) => Some((guide, guides.list[guide.position()].get(number)?)),
            None => None,
        };
        let plan = plan_if_needed(facts, source, shape().collect(), route);
        guides.planned.extend(guide.map(|_| rule));
        // A plan with no shape was emptied by `drop_guided_plans`, so its place can be used again.
        let vacant = plans.iter().position(|plan| plan.shape.is_empty());
        let at = vacant.unwrap_or(plans.len());
        plans.resize_with(plans.len().max(at + 1), Plan::default);
        plans[at] = plan;
        Some(PlanId { rule, plan: at as u32 })
    }

    /// Empties the plans that follow these guides. They are not removed, because waiting rules
    /// refer to the other plans by position.
    pub fn drop_guided_plans(&mut self, guides: Guides) {
        for rule in guides.planned {
            let plans =
                self.rules.arena.get_mut(rule).into_iter().flat_map(|compiled| &mut compiled.plans);
            plans.filter(|plan| plan.guided.is_some()).for_each(|plan| *plan = Plan::default());
        }
    }
}

/// The compiled rules. `order` gives the key for each `RuleNo`.
#[derive(Default)]
pub struct Rules {
    arena: SlotMap<RuleKey, Compiled>,
    order: Vec<RuleKey>,
}

impl Undo for Rules {
    type Mark = u32;

    fn mark(&mut self) -> u32 {
        self.order.mark()
    }

    fn rollback(&mut self, mark: u32) {
        for key in self.order.drain(mark as usize..) {
            self.arena.remove(key);
        }
    }
}
