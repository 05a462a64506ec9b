//! Works out what a fact rests on, from the support that its row keeps.
//!
//! Proofs are built from these premises, and withdrawal follows them the other way.

use rustc_hash::FxHashSet;

use super::matching;
use crate::compile::{Arg, Step, Verdict};
use crate::engine::evaluation;
use crate::engine::halt::{Run, SignedTuple};
use crate::engine::rules::seek::{self, Among};
use crate::engine::state::Engine;
use crate::engine::world::World;
use crate::store::{
    Basis, BuiltIn, FactId, Hidden, Note, Rank, RelId, RuleNo, Side, SlotId, Store, Support, Val,
    Vocabulary,
};

/// A fact that a conclusion rests on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Premise {
    Stored(FactId),
    /// A virtual fact, which has no row.
    Virtual(SignedTuple),
}

impl Premise {
    pub fn stored(self) -> Option<FactId> {
        if let Self::Stored(fact) = self { Some(fact) } else { None }
    }
}

/// Returns the premises of a fact under this support. Those of a rule come in the order of its
/// steps, then `not same`, then `same`.
pub fn premises_of(engine: &mut Engine, fact: FactId, support: Support) -> Vec<Premise> {
    let before = engine.world.store.facts.rank(fact);
    match (support, engine.world.store.facts.note(support).cloned()) {
        (Support::Rule(rule), _) => find_instance(engine, rule, fact),
        (_, Some(Note::Instance { rule, bindings })) => {
            instance_premises(&mut engine.words, &engine.world, rule, &bindings, before)
        }
        (_, Some(Note::BuiltIn { built_in, slot, premises })) => {
            let implied = implied_premises(&engine.world, fact, built_in, slot, premises[0]);
            premises
                .into_iter()
                .flatten()
                .map(Premise::Stored)
                .chain(implied.into_iter().flatten())
                .collect()
        }
        (_, Some(Note::Refuted(kept))) => {
            let outside = |basis: &Basis| {
                if let Basis::Earlier(fact) = basis { Some(Premise::Stored(*fact)) } else { None }
            };
            kept.0.iter().filter_map(|inference| outside(&inference.basis)).collect()
        }
        (_, Some(Note::Clue { premises, .. })) => {
            premises.into_iter().map(Premise::Stored).collect()
        }
        (_, Some(Note::Considered(considered))) => {
            considered.premises.iter().copied().map(Premise::Stored).collect()
        }
        (_, Some(Note::Made(request))) => vec![Premise::Stored(request)],
        _ => Vec::new(),
    }
}

/// Returns the premises of an instance of a rule. `bindings` has the values of its variables, and
/// then of its constants. Any constants that it leaves out stand for their roots.
pub fn instance_premises(
    words: &mut Vocabulary,
    world: &World,
    rule: RuleNo,
    bindings: &[Val],
    before: Rank,
) -> Vec<Premise> {
    let key = world.program.key(rule);
    let opened = &world.program.compiled(key).opened;
    let coreference = &world.store.coreference;
    let roots = opened.constants.iter().map(|&constant| coreference.find(constant));
    let bindings: Vec<_> =
        bindings.iter().copied().chain(roots.skip(bindings.len() - opened.variables)).collect();
    let literal =
        |args: &[Arg]| args.iter().map(|arg| arg.read(&bindings, coreference)).collect::<Vec<_>>();
    let atoms = opened.steps.iter().filter_map(Step::atom);
    let mut premises: Vec<_> = atoms
        .map(|atom| premise_before(&world.store, atom.rel, &literal(&atom.args), before))
        .collect();
    let renamings = opened.constants.iter().zip(&bindings[opened.variables..]);
    let links: Vec<_> = renamings
        .flat_map(|(&constant, &root)| merge_links(&world.store, constant, root))
        .collect();
    let differences = opened
        .steps
        .iter()
        .filter(|step| coreference.has_unknowns() && step.reads() == Some(RelId::NOT_SAME));
    for step in differences.cloned().collect::<Vec<_>>() {
        if let Step::Compare(comparison) = step
            && let Ok(Verdict::Apart(pair)) =
                evaluation::compare(words, &world.store, &comparison, &bindings)
        {
            premises.push(premise_before(&world.store, RelId::NOT_SAME, &pair, before));
        }
    }
    premises.extend(links);
    premises
}

/// Returns a literal that held before this rank as a premise: its row if that is old enough, and
/// otherwise a virtual fact.
pub fn premise_before(store: &Store, rel: RelId, tuple: &[Val], before: Rank) -> Premise {
    let facts = &store.facts;
    let stored = facts.find(rel, tuple).filter(|&fact| facts.rank(fact) < before);
    stored.map_or_else(|| Premise::Virtual((rel, tuple.into())), Premise::Stored)
}

/// Returns the `same` facts on the way from a frame to one that it was merged into.
pub fn merge_links(store: &Store, from: Val, to: Val) -> Vec<Premise> {
    let mut at = from;
    let links = store.coreference.links_from(from);
    links
        .take_while(|link| std::mem::replace(&mut at, link.to) != to)
        .map(|link| Premise::Stored(link.because))
        .collect()
}

/// Searches down through the premises of these facts, and returns the facts at which `stops` holds.
/// It goes no further beneath those.
pub fn search_premises(
    engine: &mut Engine,
    mut left: Vec<FactId>,
    stops: impl Fn(&Engine, FactId) -> bool,
) -> Run<Vec<FactId>> {
    let mut met = FxHashSet::default();
    let mut found = Vec::new();
    while let Some(fact) = left.pop() {
        engine.work.meter.step(4)?;
        if !met.insert(fact) {
            continue;
        }
        if stops(engine, fact) {
            found.push(fact);
        } else {
            let premises = premises_of(engine, fact, engine.world.store.facts.support(fact));
            left.extend(premises.into_iter().filter_map(Premise::stored));
        }
    }
    Ok(found)
}

/// Returns the nearest granted provisos that these facts rest on.
pub fn provisos_beneath(engine: &mut Engine, facts: Vec<FactId>) -> Run<Vec<FactId>> {
    search_premises(engine, facts, |engine, fact| engine.world.program.flags(fact.rel).proviso)
}

/// Returns the bindings that an aggregate ranges over, less those that came later and may rest on
/// it.
pub fn counted_bindings(engine: &mut Engine, total: FactId) -> Vec<FactId> {
    let Some(&Hidden::Fold { each, .. }) = engine.words.hidden(total.rel.slot()) else {
        return Vec::new();
    };
    let (each, goal) = matching::bindings_of(
        &engine.world.store,
        each.positive(),
        engine.world.store.facts.tuple(total),
    );
    let granted_at = engine.world.store.facts.rank(total);
    let is_later_total = |engine: &Engine, fact: FactId| {
        let is_total = matches!(engine.words.hidden(fact.rel.slot()), Some(Hidden::Fold { .. }));
        is_total && engine.world.store.facts.rank(fact) >= granted_at
    };
    let mut bindings: Vec<_> = matching::matching(&mut engine.world.store, each, &goal).collect();
    bindings.retain(|&binding| {
        let stops = |engine: &Engine, fact| {
            engine.world.store.facts.rank(fact) < granted_at || is_later_total(engine, fact)
        };
        let beneath = search_premises(engine, vec![binding], stops).unwrap_or_default();
        !beneath.into_iter().any(|fact| is_later_total(engine, fact))
    });
    bindings
}

/// Brings the index of dependents up to date. This must come before any fact is removed, since
/// premises are looked up by what they say.
pub fn index_dependents(engine: &mut Engine) {
    while let Some((fact, support)) = engine.world.dependents.next_unindexed() {
        let premises = premises_of(engine, fact, support);
        engine.world.dependents.index_next(premises.into_iter().filter_map(Premise::stored));
    }
}

/// Whether any stored fact with a note of its own still rests on this one.
pub fn has_dependents(engine: &mut Engine, fact: FactId) -> bool {
    index_dependents(engine);
    let facts = &engine.world.store.facts;
    let mut dependents = engine.world.dependents.of(fact);
    dependents.any(|(dependent, support)| {
        !facts.is_gone(dependent) && facts.support(dependent) == support
    })
}

/// Finds an instance of a rule that gives a fact from older facts, and returns its premises.
fn find_instance(engine: &mut Engine, rule: RuleNo, fact: FactId) -> Vec<Premise> {
    let key = engine.world.program.key(rule);
    let facts = &engine.world.store.facts;
    let tuple = facts.tuple(fact).to_vec();
    let before = facts.rank(fact);
    let mut bindings = Vec::new();
    let found = (0..engine.world.program.rule(rule).conclusions.len()).any(|at| {
        let seed = seek::conclusion_seed(&engine.words, &engine.world.program, key, at, &tuple);
        engine.world.program.rule(rule).conclusions[at].rel == fact.rel
            && seek::seek(engine, key, seed, &tuple, Among::Before(before), |seeker| {
                seeker.keep(&mut bindings)
            })
    });
    debug_assert!(found, "no instance of its rule gives a derived fact");
    if found {
        instance_premises(&mut engine.words, &engine.world, rule, &bindings, before)
    } else {
        Vec::new()
    }
}

/// Returns the premises that the note of a built-in inference leaves out, since they follow from
/// its conclusion. `first` is the first premise that the note does have.
fn implied_premises(
    world: &World,
    fact: FactId,
    built_in: BuiltIn,
    slot: SlotId,
    first: Option<FactId>,
) -> Option<Vec<Premise>> {
    let facts = &world.store.facts;
    let tuple = facts.tuple(fact);
    let before = facts.rank(fact);
    let denials = |rel, side: Side, members: &[Val]| {
        let others = members.iter().filter(|&&member| member != tuple[side.other().place()]);
        others
            .map(|&member| {
                premise_before(&world.store, rel, &side.pair(tuple[side.place()], member), before)
            })
            .collect()
    };
    let last_partner = |side| {
        let range = world.store.profiles.get(slot).and_then(|profile| profile.own().range(side));
        range.map(|range| denials(slot.negative(), side, range.members()))
    };
    match built_in {
        BuiltIn::Member => fact.rel.mirror().map(|mirror| {
            vec![premise_before(&world.store, mirror, &[tuple[1], tuple[0]], before)]
        }),
        BuiltIn::Substitute => first.map(|old| {
            facts
                .tuple(old)
                .iter()
                .zip(tuple)
                .flat_map(|(&from, &to)| merge_links(&world.store, from, to))
                .collect()
        }),
        BuiltIn::LastValue if tuple.len() > 2 => last_wide_value(&world.store, slot, tuple, before),
        BuiltIn::LastValue => last_partner(Side::Frame),
        BuiltIn::LastFrame => last_partner(Side::Value),
        BuiltIn::LastMember => first
            .and_then(|isa| world.store.catalogue.closed_sets.get(&facts.tuple(isa)[1]))
            .map(|set| denials(RelId::NOT_SAME, Side::Frame, set.members())),
        _ => None,
    }
}

/// Returns the premises of the last value of a wide slot: that each other argument is in its set,
/// and then the denials.
fn last_wide_value(
    store: &Store,
    slot: SlotId,
    tuple: &[Val],
    before: Rank,
) -> Option<Vec<Premise>> {
    let own = store.profiles.get(slot)?.own();
    let (&value, key) = tuple.split_last()?;
    let memberships = key.iter().enumerate().filter_map(|(place, &frame)| {
        Some(premise_before(store, RelId::ISA, &[frame, own.declared.set(place)?], before))
    });
    let others = own.range(Side::Frame)?.members().iter().filter(|&&member| member != value);
    let denials = others
        .map(|&member| premise_before(store, slot.negative(), &[key, &[member]].concat(), before));
    Some(memberships.chain(denials).collect())
}
