//! What a fact rests on, and what rests on it.

use super::Item;
use crate::engine::seek::Among;
use crate::engine::{Arg, Engine, Step, Verdict};
use crate::store::{Basis, BuiltIn, FactId, Note, Rank, RelId, RuleNo, Side, SlotId, Support, Undo, UndoMultimap, Val};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Premise {
    Stored(FactId),
    Evident(Item),
}

impl Premise {
    pub(super) fn stored(self) -> Option<FactId> {
        if let Self::Stored(fact) = self { Some(fact) } else { None }
    }
}

/// The facts that have a note of their own, by their premises. A join finds the others.
///
/// The index is brought up to date only when something is withdrawn, and stays so when that is undone.
#[derive(Default)]
pub struct Dependents {
    noted: Vec<(FactId, Support)>,
    /// For each of those that are indexed, where its entries start.
    starts: Vec<u32>,
    index: UndoMultimap<FactId, u32>,
    relations: rustc_hash::FxHashSet<RelId>,
}

impl Undo for Dependents {
    type Mark = u32;

    fn mark(&mut self) -> u32 {
        self.noted.mark()
    }

    fn rollback(&mut self, mark: u32) {
        self.noted.rollback(mark);
        if let Some(&start) = self.starts.get(mark as usize) {
            self.index.rollback(start);
            self.starts.rollback(mark);
        }
    }
}

impl Dependents {
    #[inline]
    pub fn note(&mut self, fact: FactId, support: Support) {
        if !support.is_shared() {
            self.noted.push((fact, support));
        }
    }

    /// Each with the support that it had then.
    #[inline]
    pub(super) fn of(&self, premise: FactId) -> impl Iterator<Item = (FactId, Support)> {
        self.index.get(premise).iter().map(|&at| self.noted[at as usize])
    }

    /// Whether some note names a fact of this relation, or ever did.
    pub(super) fn rest_on(&self, rel: RelId) -> bool {
        self.relations.contains(&rel)
    }

    pub(in crate::engine) fn all(&self) -> &[(FactId, Support)] {
        &self.noted
    }
}

impl Engine {
    /// Must come before any fact is removed: premises are looked up by what they say.
    pub(super) fn index_dependents(&mut self) {
        while let Some(&(fact, support)) = self.world.dependents.noted.get(self.world.dependents.starts.len()) {
            let premises = self.grounds(fact, support);
            let Dependents { starts, index, relations, .. } = &mut self.world.dependents;
            let at = starts.len() as u32;
            starts.push(index.mark());
            for premise in premises {
                if let Premise::Stored(premise) = premise {
                    index.push(premise, at);
                    relations.insert(premise.rel);
                }
            }
        }
    }

    pub(super) fn has_dependents(&mut self, fact: FactId) -> bool {
        self.index_dependents();
        let facts = &self.world.store.facts;
        self.world
            .dependents
            .of(fact)
            .any(|(dependent, support)| !facts.is_gone(dependent) && facts.support(dependent) == support)
    }

    /// A literal that held before this rank.
    pub fn premise(&self, rel: RelId, tuple: &[Val], before: Rank) -> Premise {
        let facts = &self.world.store.facts;
        let stored = facts.find(rel, tuple).filter(|&fact| facts.rank(fact) < before);
        stored.map_or_else(|| Premise::Evident((rel, tuple.into())), Premise::Stored)
    }

    /// The `same` facts on the way from a frame to one that it was merged into.
    pub fn links(&self, from: Val, to: Val) -> Vec<Premise> {
        let (mut at, links) = (from, self.world.store.coreference.links_from(from));
        links
            .take_while(|link| std::mem::replace(&mut at, link.to) != to)
            .map(|link| Premise::Stored(link.because))
            .collect()
    }

    /// The premises of a fact. Those of a rule come in the order of its steps, then `not same`, then `same`.
    pub fn grounds(&mut self, fact: FactId, support: Support) -> Vec<Premise> {
        let before = self.world.store.facts.rank(fact);
        match (support, self.world.store.facts.note(support).cloned()) {
            (Support::Rule(rule), _) => self.find_instance(rule, fact),
            (_, Some(Note::Instance { rule, bindings })) => self.instance_grounds(rule, &bindings, before),
            (_, Some(Note::BuiltIn { built_in, slot, premises })) => {
                let implied = self.implied_premises(fact, built_in, slot, premises[0]);
                premises.into_iter().flatten().map(Premise::Stored).chain(implied.into_iter().flatten()).collect()
            }
            (_, Some(Note::Refuted(kept))) => {
                let outside =
                    |basis: &Basis| if let Basis::Earlier(fact) = basis { Some(Premise::Stored(*fact)) } else { None };
                kept.0.iter().filter_map(|inference| outside(&inference.basis)).collect()
            }
            (_, Some(Note::Clue { premises, .. })) => premises.into_iter().map(Premise::Stored).collect(),
            (_, Some(Note::Made(wish))) => vec![Premise::Stored(wish)],
            _ => Vec::new(),
        }
    }

    fn find_instance(&mut self, rule: RuleNo, fact: FactId) -> Vec<Premise> {
        let (key, facts) = (self.world.program.key(rule), &self.world.store.facts);
        let (tuple, before, mut bindings) = (facts.tuple(fact).to_vec(), facts.rank(fact), Vec::new());
        let found = (0..self.world.program.rule(rule).conclusions.len()).any(|at| {
            let seed = self.conclusion_seed(key, at, &tuple);
            self.world.program.rule(rule).conclusions[at].rel == fact.rel
                && self.seek(key, seed, &tuple, Among::Before(before), |seeker| seeker.keep(&mut bindings))
        });
        debug_assert!(found, "no instance of its rule gives a derived fact");
        if found { self.instance_grounds(rule, &bindings, before) } else { Vec::new() }
    }

    /// Constants that `bindings` leaves out stand for their roots.
    pub fn instance_grounds(&mut self, rule: RuleNo, bindings: &[Val], before: Rank) -> Vec<Premise> {
        let (world, key) = (&self.world, self.world.program.key(rule));
        let (opened, coreference) = (&world.program.compiled(key).opened, &world.store.coreference);
        let roots = opened.constants.iter().map(|&constant| coreference.find(constant));
        let bindings: Vec<_> = bindings.iter().copied().chain(roots.skip(bindings.len() - opened.variables)).collect();
        let literal = |args: &[Arg]| args.iter().map(|arg| arg.read(&bindings, coreference)).collect::<Vec<_>>();
        let atoms = opened.steps.iter().filter_map(Step::atom);
        let mut premises: Vec<_> = atoms.map(|atom| self.premise(atom.rel, &literal(&atom.args), before)).collect();
        let renamings = opened.constants.iter().zip(&bindings[opened.variables..]);
        let links: Vec<_> = renamings.flat_map(|(&constant, &root)| self.links(constant, root)).collect();
        let differences =
            opened.steps.iter().filter(|step| coreference.has_unknowns() && step.reads() == Some(RelId::NOT_SAME));
        for step in differences.cloned().collect::<Vec<_>>() {
            if let Step::Compare(comparison) = step
                && let Ok(Verdict::Apart(pair)) = self.compare(&comparison, &bindings)
            {
                premises.push(self.premise(RelId::NOT_SAME, &pair, before));
            }
        }
        premises.extend(links);
        premises
    }

    /// The premises that a law's note leaves out.
    fn implied_premises(
        &self,
        fact: FactId,
        built_in: BuiltIn,
        slot: SlotId,
        first: Option<FactId>,
    ) -> Option<Vec<Premise>> {
        let (world, facts) = (&self.world, &self.world.store.facts);
        let (tuple, before) = (facts.tuple(fact), facts.rank(fact));
        let denials = |rel, side: Side, members: &[Val]| {
            let others = members.iter().filter(|&&member| member != tuple[side.other().place()]);
            others.map(|&member| self.premise(rel, &side.pair(tuple[side.place()], member), before)).collect()
        };
        let last_partner = |side| {
            let range = world.store.profiles.get(slot).and_then(|profile| profile.own().range(side));
            range.map(|range| denials(slot.negative(), side, range.members()))
        };
        match built_in {
            BuiltIn::Member => {
                fact.rel.mirror().map(|mirror| vec![self.premise(mirror, &[tuple[1], tuple[0]], before)])
            }
            BuiltIn::Substitute => first
                .map(|old| facts.tuple(old).iter().zip(tuple).flat_map(|(&from, &to)| self.links(from, to)).collect()),
            BuiltIn::LastValue => last_partner(Side::Frame),
            BuiltIn::LastFrame => last_partner(Side::Value),
            BuiltIn::LastMember => first
                .and_then(|isa| world.store.catalogue.closed_sets.get(&facts.tuple(isa)[1]))
                .map(|set| denials(RelId::NOT_SAME, Side::Frame, set.members())),
            _ => None,
        }
    }
}
