//! Looks up the rules that a fact or a goal can start.

use smallvec::SmallVec;

use crate::compile::{Hook, HookKinds, Program, RelationFlags, RuleKey, Trigger};
use crate::engine::world::World;
use crate::store::{RelId, Store, Val};

/// Rules, each with the position of the step or conclusion that may match.
pub type Hooked = SmallVec<[(RuleKey, usize); 4]>;

/// Returns the rules that a fact or a goal can meet for this purpose. `flags` are those of `rel`.
#[inline(always)]
pub fn rules_meeting(
    world: &World,
    purpose: Trigger,
    rel: RelId,
    flags: RelationFlags,
    tuple: &[Val],
) -> Hooked {
    let World { store, program, .. } = world;
    let mut rules = Hooked::new();
    let hooks = flags.hooks(purpose);
    if hooks.name_constants() {
        add_rules_naming_constants(store, program, purpose, rel, hooks, tuple, &mut rules);
    }
    program.hooked(purpose, rel, Hook::Any).for_each(|hooked| rules.push(hooked));
    rules
}

/// Adds the rules that are indexed under the tuple's frame, its value, or a set that its frame is
/// in.
#[inline(never)]
fn add_rules_naming_constants(
    store: &Store,
    program: &Program,
    purpose: Trigger,
    rel: RelId,
    hooks: HookKinds,
    tuple: &[Val],
    rules: &mut Hooked,
) {
    let mut take = |hook| rules.extend(program.hooked(purpose, rel, hook));
    if hooks.frame {
        take(Hook::Frame(tuple[0]));
    }
    if hooks.value {
        take(if tuple[1].is_free() { Hook::OpenValue } else { Hook::Value(tuple[1]) });
    }
    if hooks.set {
        // What a rule concluded from an `isa` fact outlasts the merge that retires the fact, so
        // withdrawal reads retired rows too.
        let isa = &store.facts[RelId::ISA];
        let sets = isa
            .frame_slot(tuple[0])
            .filter(|entry| purpose == Trigger::Premise || !isa.is_retired(entry.row));
        sets.for_each(|entry| take(Hook::Set(entry.value)));
    }
}
