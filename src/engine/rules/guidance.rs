//! Lets the evaluator follow a query-tree (Levy, Fikes & Sagiv, section 5.1).
//!
//! A goal may have a *guide*, which stands for a node of the tree and is made by `relevance/`. The
//! rules of such a goal are the user's own, and store ordinary facts. But they run on plans with
//! filters in them, and pass guides on to their own goals.

use crate::compile::{
    Atom, Check, Filter, Guide, GuideId, Guides, Kind, PartialIndexId, ProgramMark,
};
use crate::engine::constraints::state::ConstraintsMark;
use crate::engine::world::World;
use crate::store::{
    Entry, FactId, Note, PartialIndex, RelId, Relation, Row, Store, Support, Undo, Val, Vocabulary,
};

/// The guides in use, with their partial indexes.
///
/// This stands outside the world, and becomes invalid when what it was made from changes.
#[derive(Default)]
pub struct Guidance {
    /// The version that the guides were made for, or `None` if they are invalid.
    version: Option<Version>,
    pub guides: Guides,
    partial_indexes: Vec<(RelId, Filter, PartialIndex)>,
    assumptions: Vec<Assumption>,
    /// The steps of the running question that take a guide.
    pub steering: Vec<Steer>,
}

impl Guidance {
    /// Returns the rows of a frame-slot that a partial index admits.
    #[inline]
    pub fn indexed(&self, index: PartialIndexId, frame: Val) -> &[Entry] {
        self.partial_indexes[index.0].2.get(frame)
    }

    /// Makes the next `refresh_guides` report that the guides must be made again.
    pub fn invalidate(&mut self) {
        self.version = None;
    }
}

/// A step of the running question, whose goals take a guide if they pass some checks.
pub struct Steer {
    pub atom: Atom,
    pub checks: Vec<Check>,
    pub guide: GuideId,
}

/// Identifies all that the guides were made from, apart from the facts of slots that have rules.
/// Along one history, a version that has passed never comes back.
#[derive(Clone, Copy, PartialEq)]
struct Version {
    program: ProgramMark,
    catalogue: u32,
    constraints: ConstraintsMark,
    preparations: usize,
    /// The sizes of `subset` and `disjoint`, if the guides use sets.
    taxonomy: Option<[(Row, usize); 2]>,
}

/// What the guides assume of a relation that has if-needed rules.
struct Assumption {
    rel: RelId,
    /// A foreign fact of the relation, if it has one. If this is `None`, the only foreign rows
    /// before `seen` are the withdrawn ones in `gone`.
    foreign: Option<Row>,
    gone: Vec<Row>,
    seen: Row,
    /// Whether the relation's negation has any facts.
    is_ever_denied: bool,
}

/// Replaces the guides. `derived` lists the relations with if-needed rules that they depend on.
pub fn set_guides(
    words: &Vocabulary,
    world: &mut World,
    guidance: &mut Guidance,
    guides: Vec<Guide>,
    partial_indexes: Vec<(RelId, Filter)>,
    derived: &[RelId],
    use_sets: bool,
) {
    world.program.drop_guided_plans(std::mem::take(&mut guidance.guides));
    let facts = &world.store.facts;
    let assume = |&rel: &RelId| {
        let relation = &facts[rel];
        let rows = || foreign_rows(world, rel, Row::default());
        let foreign = rows().find(|&row| !relation.is_gone(row));
        let gone = if foreign.is_none() { rows().collect() } else { Vec::new() };
        Assumption {
            rel,
            foreign,
            gone,
            seen: relation.end(),
            is_ever_denied: !facts[rel.opposite()].is_empty(),
        }
    };
    let assumptions = derived.iter().map(assume).collect();
    *guidance = Guidance {
        guides: Guides::new(guides),
        partial_indexes: partial_indexes
            .into_iter()
            .map(|(rel, filter)| (rel, filter, PartialIndex::default()))
            .collect(),
        assumptions,
        version: Some(version_of(world, use_sets)),
        ..Guidance::default()
    };
    refresh_guides(words, world, guidance);
}

/// Brings the partial indexes up to date. Returns false if the guides must be made again.
pub fn refresh_guides(words: &Vocabulary, world: &mut World, guidance: &mut Guidance) -> bool {
    if !is_current(world, guidance) {
        return false;
    }
    let facts = &world.store.facts;
    let still_holds = |&Assumption { rel, foreign, seen, is_ever_denied, .. }: &Assumption| {
        is_ever_denied != facts[rel.opposite()].is_empty()
            && match foreign {
                Some(row) => !facts[rel].is_gone(row) && is_foreign(world, FactId { rel, row }),
                None => foreign_rows(world, rel, seen).next().is_none(),
            }
    };
    if !guidance.assumptions.iter().all(still_holds) {
        return false;
    }
    let store = &world.store;
    guidance.assumptions.iter_mut().for_each(|it| it.seen = store.facts[it.rel].end());
    for (rel, filter, index) in &mut guidance.partial_indexes {
        index.catch_up(&store.facts[*rel], |tuple| filter.passes(store, words, tuple));
    }
    true
}

/// Cuts the partial indexes back after a rollback, and invalidates the guides if the rollback has
/// undone anything that they assume.
pub fn roll_guides_back(world: &mut World, guidance: &mut Guidance) {
    if !is_current(world, guidance) {
        return guidance.invalidate();
    }
    let facts = &world.store.facts;
    guidance
        .partial_indexes
        .iter_mut()
        .for_each(|(rel, _, index)| index.truncate(facts[*rel].end()));
    for assumption in &mut guidance.assumptions {
        let relation = &facts[assumption.rel];
        assumption.seen = assumption.seen.min(relation.end());
        let has_changed = assumption.foreign.is_some_and(|row| row >= relation.end())
            || assumption.gone.iter().any(|&row| !relation.is_gone(row));
        if has_changed {
            guidance.version = None;
        }
    }
}

/// Returns the guide for a goal that a step of the running question asks, if it has one.
#[inline]
pub fn guide_for(
    words: &Vocabulary,
    store: &Store,
    guidance: &Guidance,
    atom: &Atom,
    goal: &[Val],
) -> Option<GuideId> {
    let meets = |check: &Check| {
        check.vars().all(|place| !goal[place.index()].is_free()) && check.holds(store, words, goal)
    };
    guidance
        .steering
        .iter()
        .find(|it| it.atom == *atom && it.checks.iter().all(meets))
        .map(|it| it.guide)
}

/// Whether a stored fact is *foreign*: it came from something other than an if-needed rule.
pub fn is_foreign(world: &World, fact: FactId) -> bool {
    let World { store, program, .. } = world;
    let facts = &store.facts;
    let support = store.facts.support(fact);
    match (support, facts.note(support)) {
        (Support::Rule(rule), _) | (_, Some(&Note::Instance { rule, .. })) => {
            program.rule(rule).kind == Kind::IfAdded
        }
        _ => true,
    }
}

/// Returns the rows of the foreign facts from `since` on, withdrawn ones included.
pub fn foreign_rows(world: &World, rel: RelId, since: Row) -> impl Iterator<Item = Row> {
    let relation = &world.store.facts[rel];
    // The last support that was found to be an if-needed rule's. Neighbouring rows tend to share
    // it.
    let mut own = None;
    relation.rows_since(since).filter(move |&row| {
        let support = Some(relation.support(row));
        let is_foreign = support != own && is_foreign(world, FactId { rel, row });
        own = if is_foreign { own } else { support };
        is_foreign
    })
}

fn version_of(world: &mut World, with_taxonomy: bool) -> Version {
    let size = |it: &Relation| (it.end(), it.live());
    Version {
        program: world.program.mark(),
        catalogue: world.store.catalogue.mark(),
        constraints: world.constraints.mark(),
        preparations: world.preparations.len(),
        taxonomy: with_taxonomy
            .then(|| [RelId::SUBSET, RelId::DISJOINT].map(|rel| size(&world.store.facts[rel]))),
    }
}

fn is_current(world: &mut World, guidance: &Guidance) -> bool {
    guidance.version.is_some_and(|version| version == version_of(world, version.taxonomy.is_some()))
}
