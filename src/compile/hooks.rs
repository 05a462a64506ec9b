//! The rule index. A *hook* is a key under which a literal of a rule is filed, so that a fact or a
//! goal finds only the rules that it could match.

use slotmap::new_key_type;

use super::plan::Plan;
use super::rule::{Arg, Atom, Comparison, Expr, Kind, Rule, Step};
use crate::store::{RelId, Undo, UndoMultimap, Val};
use crate::syntax::ast::Comparator;

new_key_type! {
    /// A compiled rule's key in the `Program`. Unlike a `RuleNo`, it does not come to mean another
    /// rule after a rollback.
    pub struct RuleKey;
}

/// The event for which rules are looked up. Each event has its own hooks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Trigger {
    /// A fact has left the queue, and triggers if-added rules.
    Added,
    /// A goal is asked, and triggers if-needed rules.
    Needed,
    /// A fact is withdrawn, so what was concluded from it must be found. Only the rules whose
    /// conclusions keep no bindings are hooked for this.
    Premise,
    /// A fact is withdrawn, and another rule may still derive it.
    Conclusion,
}

/// Which facts or goals of a relation can match a literal of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hook {
    /// All of them.
    Any,
    /// Those whose first argument is this frame.
    Frame(Val),
    /// Those whose second argument is this value.
    Value(Val),
    /// Goals whose second argument is free. An if-needed rule with a `Value` hook has this one too.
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

    /// Replaces the hook's constant, if it has one.
    pub(super) fn map(self, change: impl FnOnce(Val) -> Val) -> Self {
        match self {
            Self::Any | Self::OpenValue => self,
            Self::Frame(val) => Self::Frame(change(val)),
            Self::Value(val) => Self::Value(change(val)),
            Self::Set(val) => Self::Set(change(val)),
        }
    }
}

/// Which kinds of hook a relation has, so that the other kinds need not be looked up.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct HookKinds {
    pub any: bool,
    pub frame: bool,
    pub value: bool,
    pub set: bool,
}

impl HookKinds {
    /// Whether some hook names a constant, so that two facts of the relation may trigger different
    /// rules.
    #[inline]
    pub fn name_constants(self) -> bool {
        self.frame || self.value || self.set
    }

    /// Notes that the relation has a hook of this kind.
    pub(super) fn record(&mut self, hook: Hook) {
        match hook {
            Hook::Any => self.any = true,
            Hook::Frame(_) => self.frame = true,
            Hook::Value(_) | Hook::OpenValue => self.value = true,
            Hook::Set(_) => self.set = true,
        }
    }
}

/// Returns all the hooks of a rule, each with the position of its step or conclusion. The key of an
/// if-needed rule counts as step 0.
///
/// A later step of an if-added rule is hooked for `Trigger::Added` only if `plan` has an entrance
/// there. At the other steps a new fact wakes stored remainders instead.
pub(super) fn hooks_of(
    rule: &Rule,
    plan: Option<&Plan>,
    is_witnessed: bool,
) -> Vec<(Trigger, RelId, Hook, usize)> {
    let tested = tested_key(rule).filter(|_| rule.set.is_none());
    let hook = tested.as_ref().map_or_else(|| key_hook(rule), |it| hook_of(&it.args));
    let purpose = if rule.kind == Kind::IfAdded { Trigger::Added } else { Trigger::Needed };
    let mut hooks = vec![(purpose, rule.key().rel, hook, 0)];
    if rule.kind == Kind::IfNeeded && matches!(hook, Hook::Value(_)) {
        hooks.push((Trigger::Needed, rule.key().rel, Hook::OpenValue, 0));
    }
    for (at, step) in rule.steps.iter().enumerate() {
        let Some(atom) = step.atom() else { continue };
        if rule.kind == Kind::IfAdded
            && at > 0
            && plan.is_some_and(|plan| plan.entrances[at].is_some())
        {
            hooks.push((Trigger::Added, atom.rel, hook_of(&atom.args), at));
        }
        if !is_witnessed && !rule.conclusions.is_empty() {
            let args = &tested.as_ref().filter(|_| at == 0).unwrap_or(atom).args;
            hooks.push((Trigger::Premise, atom.rel, withdrawal_hook(rule, args), at));
        }
    }
    for (at, atom) in rule.conclusions.iter().enumerate() {
        hooks.push((Trigger::Conclusion, atom.rel, withdrawal_hook(rule, &atom.args), at));
    }
    hooks
}

/// If the key of an if-added rule is followed at once by `?v = CONSTANT`, returns the key with that
/// constant in the place of the variable.
pub fn tested_key(rule: &Rule) -> Option<Atom> {
    let test = rule.steps.get(1).filter(|_| rule.kind == Kind::IfAdded)?;
    let Step::Compare(Comparison { comparator: Comparator::Equal, sides, .. }) = test else {
        return None;
    };
    let ([Expr::Arg(Arg::Var(var)), Expr::Arg(Arg::Const(constant))]
    | [Expr::Arg(Arg::Const(constant)), Expr::Arg(Arg::Var(var))]) = *sides
    else {
        return None;
    };
    let tested = |&arg: &Arg| if arg == Arg::Var(var) { Arg::Const(constant) } else { arg };
    Some(Atom::new(rule.key().rel, rule.key().args.iter().map(tested)))
}

/// Returns the hook of a rule's key, with its constant as written.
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

/// Returns a literal's hook for withdrawal. If the rule is for a set, and checks that this
/// literal's frame is a member, then facts about other frames cannot concern it.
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

/// The rules under each hook, each with the position of its step or conclusion.
#[derive(Default)]
pub struct HookTable {
    /// The `Any` hooks, by relation and use. Nearly every fact looks these up, so they are in
    /// arrays and need no hashing.
    general: Vec<[Vec<(RuleKey, usize)>; 4]>,
    /// The list in `general` that each push went to, so that a rollback can pop it.
    order: Vec<(Trigger, RelId)>,
    /// All the other hooks.
    special: UndoMultimap<(Trigger, RelId, Hook), (RuleKey, usize)>,
}

impl HookTable {
    #[inline(always)]
    pub fn get(&self, (purpose, rel, hook): (Trigger, RelId, Hook)) -> &[(RuleKey, usize)] {
        match hook {
            Hook::Any => {
                self.general.get(rel.index()).map_or(&[], |lists| &lists[purpose as usize])
            }
            _ => self.special.get((purpose, rel, hook)),
        }
    }

    pub fn push(&mut self, (purpose, rel, hook): (Trigger, RelId, Hook), rule: (RuleKey, usize)) {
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
