//! The rules, indexed by the frame-slots that they watch, so that rules about other frames cost nothing.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use slotmap::{SlotMap, new_key_type};

use super::plan::Plan;
use super::{Arg, Kind, Rule};
use crate::store::{Coreference, Facts, Pile, RelId, RuleNo, SlotId, Undo, Val, undoable};

new_key_type! {
    pub struct RuleKey;
}

pub struct Compiled {
    pub rule: Rule,
    pub number: RuleNo,
    pub plans: Vec<Plan>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PlanId {
    pub rule: RuleKey,
    pub plan: u32,
}

/// Which facts or goals of a relation can meet a literal of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hook {
    Any,
    Frame(Val),
    /// The second argument.
    Value(Val),
    /// Goals that leave the second argument open. An if-needed rule with a `Value` hook has this one too.
    OpenValue,
    /// Those whose frame is in this set.
    Set(Val),
}

impl Hook {
    fn map(self, change: impl FnOnce(Val) -> Val) -> Self {
        match self {
            Self::Any | Self::OpenValue => self,
            Self::Frame(val) => Self::Frame(change(val)),
            Self::Value(val) => Self::Value(change(val)),
            Self::Set(val) => Self::Set(change(val)),
        }
    }
}

/// Which kinds of hook a relation has, to save looking for the others.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Hooks {
    pub any: bool,
    pub frame: bool,
    pub value: bool,
    pub set: bool,
}

/// What the rules and declarations make of one relation. Each is only ever switched on.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Traits {
    pub added: Hooks,
    pub needed: Hooks,
    /// Some if-added rule has it among its steps.
    pub wakes: bool,
    /// Some rule reads it.
    pub read: bool,
    /// A rule or a law can add to it.
    pub grows: bool,
    /// The laws must see its facts.
    pub lawful: bool,
    /// Some of its facts are true on look-up, without being stored.
    pub evident: bool,
    /// Some of its facts are stored only once something reads them.
    pub latent: bool,
}

impl Traits {
    #[inline]
    pub fn has_if_needed_rules(self) -> bool {
        self.needed != Hooks::default()
    }
}

pub struct TraitTable {
    traits: Vec<Traits>,
    trail: Vec<(RelId, Traits)>,
}

impl Default for TraitTable {
    fn default() -> Self {
        let mut traits = vec![Traits { grows: true, lawful: true, ..Traits::default() }; RelId::NOT_SAME.index() + 1];
        for rel in [SlotId::ISA.negative(), SlotId::MEMBER.negative(), RelId::SAME, RelId::NOT_SAME] {
            traits[rel.index()].evident = true;
        }
        for rel in [RelId::ISA, RelId::MEMBER, RelId::SUBSET] {
            traits[rel.index()].latent = true;
        }
        Self { traits, trail: Vec::new() }
    }
}

impl Undo for TraitTable {
    type Mark = u32;

    fn mark(&mut self) -> u32 {
        self.trail.mark()
    }

    fn rollback(&mut self, mark: u32) {
        for (rel, old) in self.trail.drain(mark as usize..).rev() {
            self.traits[rel.index()] = old;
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

#[derive(Default)]
pub struct Program {
    rules: Rules,
    traits: TraitTable,
    /// Each rule with the step that is hooked; the key of an if-needed rule counts as step 0.
    hooks: Pile<(Kind, RelId, Hook), (RuleKey, usize)>,
    by_identity: Pile<u64, RuleKey>,
    /// The if-added rules that read a relation after their key.
    waiters: Pile<RelId, RuleKey>,
    /// Kept under the root of the constant.
    by_constant: Pile<Val, RuleKey>,
}

undoable!(Program as ProgramMark {
    rules: Rules,
    traits: TraitTable,
    hooks: Pile<(Kind, RelId, Hook), (RuleKey, usize)>,
    by_identity: Pile<u64, RuleKey>,
    waiters: Pile<RelId, RuleKey>,
    by_constant: Pile<Val, RuleKey>,
});

/// The hook of a rule's key, as written.
pub fn key_hook(rule: &Rule) -> Hook {
    match (rule.key().args[0], rule.set) {
        (Arg::Var(_), Some(set)) => Hook::Set(set),
        _ => hook_of(&rule.key().args),
    }
}

fn hook_of(args: &[Arg]) -> Hook {
    match *args {
        [Arg::Const(frame), ..] => Hook::Frame(frame),
        [_, Arg::Const(value), ..] => Hook::Value(value),
        _ => Hook::Any,
    }
}

impl Compiled {
    fn hooks(&self) -> Vec<(usize, RelId, Hook)> {
        let entrances = self.plans.first().map_or(&[][..], |plan| &plan.entrances);
        let later = self.rule.steps.iter().zip(entrances).enumerate().skip(1).filter_map(|(at, (step, entrance))| {
            entrance.as_ref().and(step.atom()).map(|atom| (at, atom.rel, hook_of(&atom.args)))
        });
        let (rel, hook) = (self.rule.key().rel, key_hook(&self.rule));
        let open =
            (self.rule.kind == Kind::IfNeeded && matches!(hook, Hook::Value(_))).then_some((0, rel, Hook::OpenValue));
        [(0, rel, hook)].into_iter().chain(open).chain(later).collect()
    }
}

impl Program {
    #[inline]
    pub fn traits(&self, rel: RelId) -> Traits {
        self.traits.traits.get(rel.index()).copied().unwrap_or_default()
    }

    pub(super) fn set_traits(&mut self, rel: RelId, change: impl FnOnce(&mut Traits)) {
        let TraitTable { traits, trail } = &mut self.traits;
        if traits.len() <= rel.index() {
            traits.resize(rel.index() + 1, Traits::default());
        }
        let old = traits[rel.index()];
        change(&mut traits[rel.index()]);
        if traits[rel.index()] != old {
            trail.push((rel, old));
        }
    }

    #[inline]
    pub(super) fn compiled(&self, key: RuleKey) -> &Compiled {
        &self.rules.arena[key]
    }

    pub(super) fn key(&self, number: RuleNo) -> RuleKey {
        self.rules.order[number.0 as usize]
    }

    pub fn rule(&self, number: RuleNo) -> &Rule {
        &self.compiled(self.key(number)).rule
    }

    /// In the order stated.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = (RuleNo, &Rule)> {
        self.rules.order.iter().map(|&key| self.compiled(key)).map(|compiled| (compiled.number, &compiled.rule))
    }

    pub fn hook(&self, number: RuleNo) -> Hook {
        key_hook(self.rule(number))
    }

    #[inline]
    pub(super) fn hooked(&self, kind: Kind, rel: RelId, hook: Hook) -> &[(RuleKey, usize)] {
        self.hooks.get((kind, rel, hook))
    }

    pub(super) fn waiters(&self, rel: RelId) -> &[RuleKey] {
        self.waiters.get(rel)
    }

    pub(super) fn naming(&self, root: Val) -> &[RuleKey] {
        self.by_constant.get(root)
    }

    pub(super) fn contains(&self, rule: &Rule) -> bool {
        let twins = self.by_identity.get(FxBuildHasher.hash_one(rule.identity()));
        twins.iter().any(|&key| self.compiled(key).rule.identity() == rule.identity())
    }

    pub(super) fn add(&mut self, facts: &mut Facts, coreference: &Coreference, rule: Rule) -> RuleKey {
        let (kind, number) = (rule.kind, RuleNo(self.rules.order.len() as u32));
        let plans = if kind == Kind::IfAdded { vec![Plan::if_added(facts, &rule)] } else { Vec::new() };
        let key = self.rules.arena.insert(Compiled { rule: rule.clone(), number, plans });
        self.rules.order.push(key);
        self.by_identity.push(FxBuildHasher.hash_one(rule.identity()), key);
        for constant in rule.constants() {
            self.by_constant.push(coreference.find(constant), key);
        }
        for atom in &rule.conclusions {
            self.set_traits(atom.rel, |traits| traits.grows = true);
        }
        for (at, rel) in rule.steps.iter().enumerate().filter_map(|(at, step)| Some((at, step.reads()?))) {
            self.set_traits(rel, |traits| traits.wakes |= kind == Kind::IfAdded);
            if kind == Kind::IfAdded && at > 0 && self.waiters.last(rel) != Some(&key) {
                self.waiters.push(rel, key);
            }
        }
        for (step, rel, hook) in self.compiled(key).hooks() {
            self.hooks.push((kind, rel, hook.map(|val| coreference.find(val))), (key, step));
            self.set_traits(rel, |traits| {
                let hooks = if kind == Kind::IfAdded { &mut traits.added } else { &mut traits.needed };
                *match hook {
                    Hook::Any => &mut hooks.any,
                    Hook::Frame(_) => &mut hooks.frame,
                    Hook::Value(_) | Hook::OpenValue => &mut hooks.value,
                    Hook::Set(_) => &mut hooks.set,
                } = true;
            });
        }
        key
    }

    /// Hangs the rules that name `loser` under `winner` too. Called just before the two are merged.
    pub(super) fn rename(&mut self, coreference: &Coreference, loser: Val, winner: Val) {
        for key in self.naming(loser).to_vec() {
            self.by_constant.push(winner, key);
            let kind = self.compiled(key).rule.kind;
            for (step, rel, hook) in self.compiled(key).hooks() {
                if !matches!(hook, Hook::Any | Hook::OpenValue)
                    && hook.map(|val| coreference.find(val)) == hook.map(|_| loser)
                {
                    self.hooks.push_new((kind, rel, hook.map(|_| winner)), (key, step));
                }
            }
        }
    }

    /// The plan of an if-needed rule for goals like this one, compiled on first use.
    pub(super) fn plan_for(&mut self, facts: &mut Facts, rule: RuleKey, goal: &[Val]) -> PlanId {
        let Compiled { rule: source, plans, .. } = &mut self.rules.arena[rule];
        let shape = || goal.iter().map(|&val| if val.is_free() { val } else { Val::SHARED });
        let plan = plans.iter().position(|plan| shape().eq(plan.shape.iter().copied())).unwrap_or_else(|| {
            plans.push(Plan::if_needed(facts, source, shape().collect()));
            plans.len() - 1
        });
        PlanId { rule, plan: plan as u32 }
    }
}
