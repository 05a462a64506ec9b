//! Skips a rule in the search for other support for over-deleted facts.
//!
//! Precondition (`applies`): the rule has run on every one of its instances, and no fact of the
//! relation was ever concluded twice. Each such fact then had just the derivation that it has lost.

use super::switch;
use crate::compile::{Kind, Op, RuleKey};
use crate::engine::work::Work;
use crate::engine::world::World;
use crate::store::{Optimisation, RelId};

/// Whether the precondition holds for this rule and the relation that it concludes.
pub fn applies(world: &World, work: &Work, rule: RuleKey, concluded: RelId) -> bool {
    let holds = switch::fast_paths_are_on()
        && !work.duplicates.has(concluded)
        && work.tms.deleted.began_at(world.store.facts.now())
        && world.store.queues.has_no_pending_rules()
        && meets_every_instance(world, rule);
    if holds {
        Optimisation::SoleDerivation.note();
    }
    holds
}

/// Whether the rule has run on each of its instances. It may not have if it stops at a first match,
/// or if a premise is queued, unstored, about an unknown, or apt to come and go.
fn meets_every_instance(World { store, program, .. }: &World, rule: RuleKey) -> bool {
    let compiled = program.compiled(rule);
    let is_thorough = |op: &Op| match op {
        Op::Match(it) => {
            let flags = program.flags(it.rel);
            let may_be_unstored =
                flags.has_virtual_facts || flags.has_lazy_facts || flags.may_rest_on_proviso;
            (!it.once || it.pattern.binds.is_empty())
                && !may_be_unstored
                && !store.coreference.is_mentioned_in(it.rel)
                && store.facts[it.rel].parked() == 0
        }
        _ => true,
    };
    compiled.rule.kind == Kind::IfAdded
        && compiled.plans[0].ops.iter().all(is_thorough)
        && !compiled.opened.constants.iter().any(|&it| store.coreference.is_unknown(it))
}
