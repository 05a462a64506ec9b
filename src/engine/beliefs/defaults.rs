//! Which of the defaults that apply to a frame wins: that of a subset beats that of a superset.

use super::provisos::starting_with;
use super::{Item, NodeId};
use crate::engine::Engine;
use crate::store::{FactId, RelId, Tuple, Val};
use crate::syntax::ast::Sign;

/// A default that applies.
pub struct Contender {
    pub candidate: Option<FactId>,
    pub rel: RelId,
    pub args: Tuple,
    pub set: Val,
    /// The positions of those that disagree with it, and of one of them that is more specific.
    pub rivals: Vec<usize>,
    pub beaten_by: Option<usize>,
}

impl Engine {
    /// A `single` slot's defaults disagree also by giving different values.
    pub(super) fn is_single(&self, rel: RelId) -> bool {
        self.world.store.catalogue.slots.get(&rel.slot()).is_some_and(|declared| declared.at_most_one[0])
    }

    fn candidate_goals(&self, rel: RelId, args: &[Val]) -> Vec<(RelId, Item)> {
        let goal = starting_with(if self.is_single(rel) { &args[..1] } else { args }, args.len() + 1);
        [rel, rel.opposite()].into_iter().filter_map(|rel| Some((rel, (self.candidates(rel)?, goal.clone())))).collect()
    }

    pub fn default_questions(&self, rel: RelId, args: &[Val]) -> Vec<Item> {
        let values = (self.is_single(rel) && rel.sign() == Sign::Positive).then(|| (rel, starting_with(&args[..1], 2)));
        self.candidate_goals(rel, args).into_iter().map(|(_, goal)| goal).chain(values).collect()
    }

    /// The defaults that bear on a literal, as far as they have been asked for. That of `own` is taken to apply.
    pub fn contest(&mut self, rel: RelId, args: &[Val], own: Option<Val>) -> Vec<Contender> {
        let mut all = Vec::new();
        for (rel, (candidates, goal)) in self.candidate_goals(rel, args) {
            for candidate in self.matching(candidates, &goal).collect::<Vec<_>>() {
                let (args, set) = self.world.store.facts.tuple(candidate).split_at(args.len());
                all.push(Contender {
                    candidate: Some(candidate),
                    rel,
                    args: args.into(),
                    set: set[0],
                    rivals: Vec::new(),
                    beaten_by: None,
                });
            }
        }
        if let Some(set) = own.filter(|&set| !all.iter().any(|it| it.rel == rel && *it.args == *args && it.set == set))
        {
            all.push(Contender { candidate: None, rel, args: args.into(), set, rivals: Vec::new(), beaten_by: None });
        }
        let disagree = |a: &Contender, b: &Contender| match (a.rel.sign(), b.rel.sign()) {
            (Sign::Positive, Sign::Positive) => a.args != b.args,
            (one, other) => one != other && a.args == b.args,
        };
        let is_within = |a, b| self.world.store.facts[RelId::SUBSET].contains(&[a, b]);
        for at in 0..all.len() {
            let rivals: Vec<_> = (0..all.len()).filter(|&other| disagree(&all[at], &all[other])).collect();
            let is_narrower =
                |other: &usize| is_within(all[*other].set, all[at].set) && !is_within(all[at].set, all[*other].set);
            (all[at].beaten_by, all[at].rivals) = (rivals.iter().copied().find(is_narrower), rivals);
        }
        all
    }

    /// A stored value of a `single` slot that leaves no room for this one. An unknown counts, also once it is
    /// merged with this value, or a default could decide who it is and hold that against what is told later.
    pub fn other_value(&self, rel: RelId, args: &[Val]) -> Option<FactId> {
        let mut values = self.world.store.facts[rel].frame_slot(args[0]);
        let has_one = self.is_single(rel) && rel.sign() == Sign::Positive;
        has_one.then(|| values.find(|entry| entry.value != args[1]))?.map(|entry| FactId { rel, row: entry.row })
    }

    /// It is not beaten, and every default that disagrees with it is.
    pub(super) fn is_preferred(&mut self, id: NodeId, rel: RelId, tuple: &[Val]) -> bool {
        let (args, set) = (&tuple[..tuple.len() - 1], tuple[tuple.len() - 1]);
        let all = self.contest(rel, args, Some(set));
        for contender in &all {
            for &rival in &contender.rivals {
                self.world.standing.watch(id, RelId::SUBSET, &[contender.set, all[rival].set]);
            }
        }
        let is_it = |it: &&Contender| it.rel == rel && *it.args == *args && it.set == set;
        let wins =
            |it: &Contender| it.beaten_by.is_none() && it.rivals.iter().all(|&rival| all[rival].beaten_by.is_some());
        all.iter().find(is_it).is_some_and(wins) && self.other_value(rel, args).is_none()
    }
}
