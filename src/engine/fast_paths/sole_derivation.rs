//! Skips a rule in the search for other support for over-deleted facts.
//!
//! Precondition (`applies`): the rule has run on every one of its instances, and no fact of the
//! relation was ever concluded twice. Each such fact then had just the derivation that it has lost.

use super::switch;
use crate::compile::{Kind, Op, Program, RuleKey};
use crate::engine::tms::standing::Standing;
use crate::engine::work::Work;
use crate::engine::world::World;
use crate::store::{Optimisation, RelId, Store};

/// Whether the precondition holds for this rule and the relation that it concludes.
pub fn applies(world: &World, work: &Work, rule: RuleKey, concluded: RelId) -> bool {
    let holds = switch::fast_paths_are_on()
        && is_closed(&world.store, &world.standing, work)
        && !work.duplicates.has(concluded)
        && meets_every_instance(&world.program, rule);
    if holds {
        Optimisation::SoleDerivation.note();
    }
    holds
}

/// Whether the if-added rules have seen every fact, and no withdrawn fact has come back yet.
fn is_closed(store: &Store, standing: &Standing, work: &Work) -> bool {
    work.is_everywhere()
        && standing.is_empty()
        && !store.coreference.has_unknowns()
        && work.tms.deleted.began_at(store.facts.now())
}

/// Whether the rule runs on each of its instances, rather than stop at a first match or miss
/// unstored facts.
fn meets_every_instance(program: &Program, rule: RuleKey) -> bool {
    let compiled = program.compiled(rule);
    let is_thorough = |op: &Op| match op {
        Op::Match(it) => {
            let flags = program.flags(it.rel);
            (!it.once || it.pattern.binds.is_empty())
                && !flags.has_virtual_facts
                && !flags.has_lazy_facts
        }
        _ => true,
    };
    compiled.rule.kind == Kind::IfAdded && compiled.plans[0].ops.iter().all(is_thorough)
}
