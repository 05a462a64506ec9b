//! Steps that list the members of a set, though if-needed rules say who is in it.
//!
//! An if-needed `isa` rule starts from a frame, and `member` has none to give it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::census::Census;
use super::finding::{Entry, Flaw};
use crate::compile::{Arg, Kind, Rule, Step};
use crate::engine::Engine;
use crate::store::{RelId, Val};
use crate::syntax::{Quoted, Remark};

/// Returns a set and all its subsets.
fn within(set: Val, subsets: &FxHashMap<Val, Vec<Val>>) -> FxHashSet<Val> {
    let mut found = FxHashSet::from_iter([set]);
    let mut pending = vec![set];
    while let Some(set) = pending.pop() {
        pending.extend(
            subsets.get(&set).into_iter().flatten().filter(|&&subset| found.insert(subset)),
        );
    }
    found
}

/// Whether an `isa` rule may put a frame in one of `sets` that is in none of them yet.
fn adds_members(engine: &Engine, rule: &Rule, sets: &FxHashSet<Val>) -> bool {
    let frame = rule.key().args[0];
    let concluded = rule.key().args[1];
    let is_one_of_them = |arg: Arg| arg.as_const().is_some_and(|set| sets.contains(&set));
    let requires_membership = rule.steps.iter().filter_map(Step::atom).any(|atom| match atom.rel {
        RelId::ISA => atom.args[0] == frame && is_one_of_them(atom.args[1]),
        RelId::MEMBER => atom.args[1] == frame && is_one_of_them(atom.args[0]),
        // A fact makes its arguments members of the sets that its slot is declared over.
        rel => {
            let declared = engine
                .world()
                .store
                .catalogue
                .slots
                .get(&rel.slot())
                .filter(|_| rel == rel.slot().positive());
            let places =
                declared.into_iter().flat_map(|it| it.sets.iter().flatten()).zip(&atom.args);
            places
                .into_iter()
                .any(|(set, &arg)| arg == frame && set.is_some_and(|set| sets.contains(&set)))
        }
    });
    (is_one_of_them(concluded) || concluded.as_var().is_some()) && !requires_membership
}

pub fn unlisted(census: &Census, engine: &Engine) -> Vec<Entry> {
    let store = &engine.world().store;
    let needed = |rel| {
        let rules = engine.world().program.visible_rules().map(|(_, rule)| rule);
        rules
            .filter(|rule| rule.kind == Kind::IfNeeded && rule.key().rel == rel)
            .collect::<Vec<_>>()
    };
    let isa_rules = needed(RelId::ISA);
    let member_rules = needed(RelId::MEMBER);
    if isa_rules.is_empty() {
        return Vec::new();
    }
    let mut subsets = FxHashMap::<Val, Vec<Val>>::default();
    for tuple in store.facts.live(RelId::SUBSET).map(|fact| store.facts.tuple(fact)) {
        subsets.entry(tuple[1]).or_default().push(tuple[0]);
    }
    let mut found = Vec::new();
    for (name, sites) in &census.listed_sets {
        let Some(set) = engine.words.find_name(name) else { continue };
        // A closed set lists its declared members, and a rule for `member` does run.
        let has_own_rule = member_rules
            .iter()
            .any(|rule| rule.key().args[0].as_const().is_none_or(|it| it == set));
        if store.catalogue.closed_sets.contains_key(&set) || has_own_rule {
            continue;
        }
        let sets = within(set, &subsets);
        let Some(rule) = isa_rules.iter().find(|rule| adds_members(engine, rule, &sets)) else {
            continue;
        };
        let set = Quoted(name);
        let remark = Remark::new(format!("`member` runs no if-needed `isa` rule, so it may miss members of `{set}`"))
            .help(format!("`{}` counts only for the frames that `isa` has been asked of", rule.text))
            .help(format!("conclude `isa` with `->`, or go through a wider set: `member(things, ?x), isa(?x, {set})`"))
            .help("if the members found so far are enough, put `known` before `member`");
        found.extend(sites.iter().map(|&site| {
            Entry::Finding(Flaw::UnlistedMembers, census.notice(remark.clone(), site))
        }));
    }
    found
}
