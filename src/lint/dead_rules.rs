//! Finds rules that can never fire.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::census::Census;
use super::finding::{Entry, Flaw};
use crate::compile::{Kind, Step};
use crate::engine::Engine;
use crate::relevance::unsatisfiable_rules;
use crate::store::{RelId, RuleNo};
use crate::syntax::Remark;

/// Returns a finding for each such rule. The error says why the check was skipped.
pub fn never(census: &Census, engine: &Engine) -> Result<Vec<Entry>, Remark> {
    if census.placed(engine).next().is_none() {
        return Ok(Vec::new());
    }
    let mut dead: FxHashMap<_, _> = unsatisfiable_rules(engine)
        .map_err(|_| {
            Remark::new("the check for rules that can never fire was skipped: the rules are too large for it")
                .help("lint the files of the program one at a time, or split its longest rules")
        })?
        .into_iter()
        .collect();
    spare_those_that_had_facts(&mut dead, census, engine);
    // A rule over slots, or with an `or`, is dead only if it is so for every slot and branch.
    let mut statements = BTreeMap::new();
    for (number, _, site) in census.placed(engine).filter(|(_, rule, _)| !rule.is_hidden()) {
        let (_, reason) =
            statements.entry(site.whole.position()).or_insert((site.whole, dead.get(&number)));
        *reason = reason.filter(|_| dead.contains_key(&number));
    }
    let found = statements.into_values().filter_map(|(site, reason)| {
        let remark = Remark::new(format!("this rule can never fire: {}", reason?))
            .help("compare its conditions with the constraints and rules of the slots that it reads, or take it out");
        Some(Entry::Finding(Flaw::NeverFires, census.notice(remark, site)))
    });
    Ok(found.collect())
}

/// Removes from `dead` the rules that may have fired on a fact which was later retracted, or stood
/// in a `whatif`. The analysis sees only the base as it ends.
fn spare_those_that_had_facts(
    dead: &mut FxHashMap<RuleNo, String>,
    census: &Census,
    engine: &Engine,
) {
    let program = &engine.world().program;
    let facts = &engine.world().store.facts;
    let mut readers = FxHashMap::<RelId, Vec<RuleNo>>::default();
    for &number in dead.keys() {
        let atoms = program.rule(number).steps.iter().filter_map(Step::atom);
        atoms.for_each(|atom| readers.entry(atom.rel).or_default().push(number));
    }
    // Any other slot is taken to hold whatever its declarations allow.
    let needed: FxHashSet<_> = program
        .rules()
        .filter(|(_, rule)| rule.kind == Kind::IfNeeded)
        .map(|(_, rule)| rule.key().rel)
        .collect();
    let had_facts = |&rel: &RelId| {
        census.supply(engine, rel).is_some_and(|it| it.is_stated)
            && !facts.live(rel).any(|fact| engine.is_foreign(fact))
    };
    let mut pending: Vec<_> = needed.iter().copied().filter(had_facts).collect();
    while let Some(rel) = pending.pop() {
        for number in readers
            .remove(&rel)
            .into_iter()
            .flatten()
            .filter(|number| dead.remove(number).is_some())
        {
            pending.extend(
                program
                    .rule(number)
                    .conclusions
                    .iter()
                    .map(|atom| atom.rel)
                    .filter(|it| needed.contains(it)),
            );
        }
    }
}
