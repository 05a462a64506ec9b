//! The rule index. A *hook* is a key under which a literal of a rule is filed, so that a fact or a
//! goal finds only the rules that it could match.

use slotmap::new_key_type;

use super::plan::Plan;
use super::rule::{Arg, Kind, Rule, Step};
use crate::store::{RelId, Undo, UndoMultimap, Val};

new_key_type! {
    pub struct RuleKey;
}

/// What a rule is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Use {
    /// A fact has left the queue.
    Added,
    /// A goal is asked.
    Needed,
    /// A fact is withdrawn, and with it what rules that keep no bindings made of it.
    Premise,
    /// A fact is withdrawn, and another rule may still give it.
    Conclusion,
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
    pub(super) fn constant(self) -> Option<Val> {
        match self {
            Self::Any | Self::OpenValue => None,
            Self::Frame(val) | Self::Value(val) | Self::Set(val) => Some(val),
        }
    }

    pub(super) fn map(self, change: impl FnOnce(Val) -> Val) -> Self {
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

impl Hooks {
    #[inline]
    pub fn name_constants(self) -> bool {
        self.frame || self.value || self.set
    }

    pub(super) fn record(&mut self, hook: Hook) {
        match hook {
            Hook::Any => self.any = true,
            Hook::Frame(_) => self.frame = true,
            Hook::Value(_) | Hook::OpenValue => self.value = true,
            Hook::Set(_) => self.set = true,
        }
    }
}

/// Each with the position of its step or conclusion; the key of an if-needed rule counts as step 0.
pub(super) fn hooks_of(rule: &Rule, plan: Option<&Plan>, is_witnessed: bool) -> Vec<(Use, RelId, Hook, usize)> {
    let hook = key_hook(rule);
    let purpose = if rule.kind == Kind::IfAdded { Use::Added } else { Use::Needed };
    let mut hooks = vec![(purpose, rule.key().rel, hook, 0)];
    if rule.kind == Kind::IfNeeded && matches!(hook, Hook::Value(_)) {
        hooks.push((Use::Needed, rule.key().rel, Hook::OpenValue, 0));
    }
    for (at, step) in rule.steps.iter().enumerate() {
        let Some(atom) = step.atom() else { continue };
        if rule.kind == Kind::IfAdded && at > 0 && plan.is_some_and(|plan| plan.entrances[at].is_some()) {
            hooks.push((Use::Added, atom.rel, hook_of(&atom.args), at));
        }
        if !is_witnessed && !rule.conclusions.is_empty() {
            hooks.push((Use::Premise, atom.rel, withdrawal_hook(rule, &atom.args), at));
        }
    }
    for (at, atom) in rule.conclusions.iter().enumerate() {
        hooks.push((Use::Conclusion, atom.rel, withdrawal_hook(rule, &atom.args), at));
    }
    hooks
}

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

/// For withdrawal: a rule for a set has nothing to do with the facts of other frames than its members.
fn withdrawal_hook(rule: &Rule, args: &[Arg]) -> Hook {
    let checks = |set| {
        let mut atoms = rule.steps.iter().filter_map(Step::atom);
        atoms.any(|atom| atom.rel == RelId::ISA && *atom.args == [args[0], Arg::Const(set)])
    };
    match (hook_of(args), rule.set) {
        (Hook::Any, Some(set)) if checks(set) => Hook::Set(set),
        (hook, _) => hook,
    }
}

/// Each rule with the position of its step or conclusion.
#[derive(Default)]
pub struct HookTable {
    /// The `Any` hooks, which nearly every fact meets, by relation and use.
    general: Vec<[Vec<(RuleKey, usize)>; 4]>,
    order: Vec<(Use, RelId)>,
    special: UndoMultimap<(Use, RelId, Hook), (RuleKey, usize)>,
}

impl HookTable {
    #[inline(always)]
    pub fn get(&self, (purpose, rel, hook): (Use, RelId, Hook)) -> &[(RuleKey, usize)] {
        match hook {
            Hook::Any => self.general.get(rel.index()).map_or(&[], |lists| &lists[purpose as usize]),
            _ => self.special.get((purpose, rel, hook)),
        }
    }

    pub fn push(&mut self, (purpose, rel, hook): (Use, RelId, Hook), rule: (RuleKey, usize)) {
        if hook != Hook::Any {
            return self.special.push((purpose, rel, hook), rule);
        }
        self.general.resize_with(self.general.len().max(rel.index() + 1), Default::default);
        self.general[rel.index()][purpose as usize].push(rule);
        self.order.push((purpose, rel));
    }
}

impl Undo for HookTable {
    type Mark = (u32, u32);

    fn mark(&mut self) -> (u32, u32) {
        (self.order.mark(), self.special.mark())
    }

    fn rollback(&mut self, (general, special): (u32, u32)) {
        for (purpose, rel) in self.order.drain(general as usize..) {
            self.general[rel.index()][purpose as usize].pop();
        }
        self.special.rollback(special);
    }
}
