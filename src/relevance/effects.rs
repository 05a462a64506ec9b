//! Finds the goals whose evaluation has side effects beyond answering them. Such goals must be
//! asked exactly as they would be without a tree.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::Clauses;
use super::refinements::Refinements;
use crate::compile::{Kind, Rule, Step};
use crate::engine::Engine;
use crate::store::{RelId, Val};

pub struct Effects {
    /// The relations whose derived facts are seen by something other than a question, such as an
    /// if-added rule or a declaration.
    pub watched: FxHashSet<RelId>,
    /// The relations that, when asked, may lead to a watched relation being asked.
    leading: FxHashSet<RelId>,
}

/// Returns true if a declaration or a clue draws conclusions from the relation's facts.
fn is_declared(engine: &Engine, rel: RelId) -> bool {
    rel.slot().is_built_in()
        || engine.world().store.profiles.get(rel.slot()).is_some()
        || engine.world().program.flags(rel).read_by_clues
}

/// Returns true if no frame can join a set in the course of a question.
pub fn are_sets_fixed(engine: &Engine, clauses: &Clauses<'_>) -> bool {
    !clauses.concluded().any(|rel| is_declared(engine, rel))
}

/// Returns the relations that some rule may read without their if-needed rules being run.
fn looked_up(engine: &Engine) -> FxHashSet<RelId> {
    let store = &engine.world().store;
    let homes = |rel: RelId| store.partitions_of(rel.slot(), Val::SHARED);
    let is_elsewhere = |rule: &Rule, rel| {
        let partitions = &store.catalogue.partitions;
        !partitions.is_trivial()
            && (partitions.depends_on_frames() || homes(rule.key().rel) != homes(rel))
    };
    let steps = engine
        .world()
        .program
        .rules()
        .flat_map(|(_, rule)| rule.steps.iter().map(move |step| (rule, step)));
    let read = |(rule, step): (_, &Step)| match step {
        Step::Match { atom, known } => (*known || is_elsewhere(rule, atom.rel)).then_some(atom.rel),
        _ => None,
    };
    steps.filter_map(read).collect()
}

impl Effects {
    pub fn new(engine: &Engine, clauses: &Clauses<'_>, refinements: &Refinements) -> Self {
        let program = &engine.world().program;
        let looked_up = looked_up(engine);
        let is_watched = |&rel: &RelId| {
            let flags = program.flags(rel);
            let opposite = program.flags(rel.opposite());
            let may_clash =
                opposite.grows || !engine.world().store.facts[rel.opposite()].is_empty();
            clauses.has_if_needed_rules(rel)
                && !flags.hidden
                && (flags.read_by_if_added
                    || may_clash
                    || is_declared(engine, rel)
                    || looked_up.contains(&rel)
                    || refinements.slots[&rel].may_break)
        };
        let watched: FxHashSet<_> = refinements.slots.keys().copied().filter(is_watched).collect();
        let mut askers = FxHashMap::<_, Vec<_>>::default();
        for &rel in refinements.slots.keys() {
            let rules = clauses
                .concluding(rel)
                .iter()
                .map(|&rule| program.rule(rule))
                .filter(|it| it.kind == Kind::IfNeeded);
            let asked =
                rules.flat_map(|rule| &rule.steps).filter_map(asked_by).chain(clauses.asks(rel));
            asked.for_each(|asked| askers.entry(asked).or_default().push(rel));
        }
        let mut leading = watched.clone();
        let mut pending = Vec::from_iter(watched.iter().copied());
        while let Some(rel) = pending.pop() {
            pending.extend(
                askers.get(&rel).into_iter().flatten().filter(|&&asker| leading.insert(asker)),
            );
        }
        Self { watched, leading }
    }

    /// Returns the rule's last step that may have a side effect. That step must be reached with
    /// every binding that would reach it without a tree.
    pub fn last_in(&self, rule: &Rule) -> Option<usize> {
        rule.steps
            .iter()
            .rposition(|step| asked_by(step).is_some_and(|rel| self.leading.contains(&rel)))
    }
}

fn asked_by(step: &Step) -> Option<RelId> {
    if let Step::Match { atom, known: false } = step { Some(atom.rel) } else { None }
}
