//! The compiled rules, indexed by the frame-slots that they watch, so that a fact pays nothing for
//! rules about other frames.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use slotmap::SlotMap;

use super::flags::{FlagTable, RelationFlags};
use super::guide::{Guide, GuideId};
use super::hooks::{Hook, HookTable, RuleKey, Use, hooks_of};
use super::plan::Plan;
use super::planner::{plan_if_added, plan_if_needed};
use super::rule::{Kind, Rule, Step};
use super::seek_plan::{Opened, Seed, Seek};
use super::seek_planner::plan_seek;
use crate::store::{Coreference, Facts, RelId, RuleNo, Undo, UndoMultimap, Val, undoable};

undoable! {
    pub struct Program as ProgramMark {
        rules: Rules,
        flags: FlagTable,
        hooks: HookTable,
        by_identity: UndoMultimap<u64, RuleKey>,
        /// The if-added rules that read a relation after their key.
        waiters: UndoMultimap<RelId, RuleKey>,
        /// The rules of either kind that read a relation.
        readers: UndoMultimap<RelId, RuleKey>,
        /// Kept under the constant, and each frame that it has been merged into.
        by_constant: UndoMultimap<Val, RuleKey>,
        retracted: UndoMultimap<RuleNo, ()>,
    }
}

pub struct Compiled {
    pub rule: Rule,
    pub number: RuleNo,
    pub plans: Vec<Plan>,
    /// Its conclusions keep their bindings.
    pub witnessed: bool,
    pub opened: Opened,
    pub traverses: Option<RelId>,
    /// Compiled when a proof or a withdrawal first needs them.
    pub seeks: Vec<(Seed, Seek)>,
}

impl Compiled {
    fn hooks(&self) -> Vec<(Use, RelId, Hook, usize)> {
        hooks_of(&self.rule, self.plans.first(), self.witnessed)
    }

    /// Whether its conclusions must keep their bindings, by whatever way they are reached.
    #[inline]
    pub fn keeps_bindings(&self, coreference: &Coreference) -> bool {
        self.witnessed || coreference.merges() > 0 && self.opened.constants.iter().any(|&it| coreference.find(it) != it)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PlanId {
    pub rule: RuleKey,
    pub plan: u32,
}

/// The guides in use, by their ids.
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

    /// In the order stated, hidden ones too.
    pub fn rules(&self) -> impl Iterator<Item = (RuleNo, &Rule)> {
        let all = self.rules.order.iter().map(|&key| self.compiled(key)).map(|it| (it.number, &it.rule));
        all.filter(|&(number, _)| !self.is_retracted(number))
    }

    pub fn visible_rules(&self) -> impl Iterator<Item = (RuleNo, &Rule)> {
        self.rules().filter(|(_, rule)| !rule.is_hidden())
    }

    /// How many rules have been stated, hidden and retracted ones too.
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

    #[inline(always)]
    pub fn hooked(&self, purpose: Use, rel: RelId, hook: Hook) -> impl Iterator<Item = (RuleKey, usize)> {
        self.hooks.get((purpose, rel, hook)).iter().copied().filter(|&(key, _)| self.is_in_force(key))
    }

    pub fn waiters(&self, rel: RelId) -> &[RuleKey] {
        self.waiters.get(rel)
    }

    pub fn readers(&self, rel: RelId) -> &[RuleKey] {
        self.readers.get(rel)
    }

    pub fn naming(&self, root: Val) -> &[RuleKey] {
        self.by_constant.get(root)
    }

    /// The rule in force that is the same as this one.
    pub fn find(&self, rule: &Rule) -> Option<RuleNo> {
        let twins = self.by_identity.get(FxBuildHasher.hash_one(rule.identity())).iter();
        let mut twins = twins.filter(|&&key| self.is_in_force(key)).map(|&key| self.compiled(key));
        twins.find(|twin| twin.rule.identity() == rule.identity()).map(|twin| twin.number)
    }

    pub fn add(&mut self, facts: &mut Facts, coreference: &Coreference, rule: Rule) -> RuleKey {
        let (kind, number) = (rule.kind, RuleNo(self.rules.order.len() as u32));
        let plans = if kind == Kind::IfAdded { vec![plan_if_added(facts, &rule)] } else { Vec::new() };
        let mut premises = rule.steps.iter().filter_map(Step::atom);
        let witnessed = rule.needs_witness() || premises.any(|atom| self.flags(atom.rel).proviso);
        let (opened, seeks) = (Opened::new(&rule), Vec::new());
        let key = self.rules.arena.insert(Compiled {
            traverses: rule.traverses(),
            rule: rule.clone(),
            number,
            plans,
            witnessed,
            opened,
            seeks,
        });
        self.rules.order.push(key);
        self.by_identity.push(FxBuildHasher.hash_one(rule.identity()), key);
        for name in rule.constants().into_iter().flat_map(|constant| coreference.names_of(constant)) {
            self.by_constant.push(name, key);
        }
        for atom in &rule.conclusions {
            self.set_flags(atom.rel, |flags| flags.grows = true);
        }
        for (at, step) in rule.steps.iter().enumerate() {
            let Some(rel) = step.reads() else { continue };
            self.set_flags(rel, |flags| flags.wakes |= kind == Kind::IfAdded);
            self.readers.push(rel, key);
            if kind == Kind::IfAdded && at > 0 && self.waiters.last(rel) != Some(&key) {
                self.waiters.push(rel, key);
            }
        }
        self.add_hooks(coreference, key);
        key
    }

    fn add_hooks(&mut self, coreference: &Coreference, key: RuleKey) {
        for (purpose, rel, hook, at) in self.compiled(key).hooks() {
            if let Some(constant) = hook.constant() {
                // Under every name that it has had, since a merge may come apart.
                for name in coreference.names_of(constant) {
                    self.hooks.push((purpose, rel, hook.map(|_| name)), (key, at));
                }
            } else {
                self.hooks.push((purpose, rel, hook), (key, at));
            }
            self.set_flags(rel, |flags| flags.hooks[purpose as usize].record(hook));
        }
    }

    /// Hangs the rules that name `loser` under `winner` too. Called just before the two are merged.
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

    /// The position of a rule's search from this seed, compiled on first use.
    #[inline]
    pub fn seek_for(&mut self, facts: &mut Facts, rule: RuleKey, seed: Seed) -> usize {
        let Compiled { opened, seeks, .. } = &mut self.rules.arena[rule];
        seeks.iter().position(|(its_seed, _)| *its_seed == seed).unwrap_or_else(|| {
            seeks.push((seed, plan_seek(facts, &self.flags, opened, seed)));
            seeks.len() - 1
        })
    }

    /// The plan of an if-needed rule for goals like this one, compiled on first use. `None` if the guide leaves the rule out.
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
        let fits =
            |plan: &Plan| plan.guided.as_ref().map(|it| it.guide) == guide && shape().eq(plan.shape.iter().copied());
        if let Some(plan) = plans.iter().position(fits) {
            return Some(PlanId { rule, plan: plan as u32 });
        }
        let route = match guide {
            Some(guide) => Some((guide, guides.list[guide.position()].get(number)?)),
            None => None,
        };
        let plan = plan_if_needed(facts, source, shape().collect(), route);
        guides.planned.extend(guide.map(|_| rule));
        let vacant = plans.iter().position(|plan| plan.shape.is_empty());
        let at = vacant.unwrap_or(plans.len());
        plans.resize_with(plans.len().max(at + 1), Plan::default);
        plans[at] = plan;
        Some(PlanId { rule, plan: at as u32 })
    }

    /// Empties the plans that follow guides. Their places stay, since waiting rules know the others by theirs.
    pub fn drop_guided_plans(&mut self, guides: Guides) {
        for rule in guides.planned {
            let plans = self.rules.arena.get_mut(rule).into_iter().flat_map(|compiled| &mut compiled.plans);
            plans.filter(|plan| plan.guided.is_some()).for_each(|plan| *plan = Plan::default());
        }
    }
}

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
