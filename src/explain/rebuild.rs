//! Rebuilds a derivation from the support that each row keeps, with a stack of its own.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::premises::{Instance, Opened};
use crate::engine::{Clash, Engine, Evidence};
use crate::store::{
    Basis, Derivation, FactId, Inference, Law, Note, Rank, RelId, RuleNo, Side, SlotId, Support, Tuple, Val,
};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Premise {
    Stored(FactId),
    Evident(RelId, Tuple),
}

/// An inference whose premises may still have to be explained.
struct Draft {
    of: Option<Premise>,
    claim: Option<(RelId, Tuple)>,
    basis: Basis,
    premises: Vec<Premise>,
    /// How many of the premises are explained.
    done: usize,
    /// For a refutation, what was kept of its world; the premises are what that took from outside.
    kept: Option<Arc<Derivation>>,
}

impl Draft {
    fn new(basis: Basis, premises: Vec<Premise>) -> Self {
        Self { of: None, claim: None, basis, premises, done: 0, kept: None }
    }
}

pub struct Rebuilder<'a> {
    engine: &'a mut Engine,
    /// Facts of lower rank are taken as given.
    since: Rank,
    rules: FxHashMap<RuleNo, Rc<Opened>>,
    placed: FxHashMap<Premise, usize>,
    inferences: Vec<Inference>,
}

impl<'a> Rebuilder<'a> {
    /// Goes down to what was told.
    pub fn whole(engine: &'a mut Engine) -> Self {
        Self::since(engine, Rank::default())
    }

    pub fn since(engine: &'a mut Engine, since: Rank) -> Self {
        Self { engine, since, rules: FxHashMap::default(), placed: FxHashMap::default(), inferences: Vec::new() }
    }

    /// The literal is known, and is given as it was written.
    pub fn literal(self, rel: RelId, written: &[Val]) -> Derivation {
        let store = &self.engine.world.store;
        let roots: Tuple = written.iter().map(|&val| store.coreference.find(val)).collect();
        let premise = match store.facts.find(rel, written) {
            Some(fact) => Premise::Stored(fact),
            None => self.premise(rel, &roots, store.facts.now()),
        };
        let stands = matches!(premise, Premise::Stored(fact) if store.facts.tuple(fact) == written);
        if stands || *roots == *written {
            return self.draw(premise);
        }
        let links = written.iter().zip(&roots).flat_map(|(&val, &root)| self.links(val, root));
        let draft = Draft::new(Basis::Law(Law::Substitute, SlotId::SAME), [premise].into_iter().chain(links).collect());
        self.complete(Draft { claim: Some((rel, written.into())), ..draft })
    }

    pub fn clash(mut self, clash: &Clash) -> Derivation {
        let draft = match *clash {
            Clash::Opposites(facts) => {
                Draft::new(Basis::Law(Law::Clash, SlotId::SAME), facts.map(Premise::Stored).into())
            }
            Clash::Rule { rule, ref bindings } => self.by_rule(rule, None, Some(bindings)),
            Clash::NoMember { law, slot, isa } => {
                Draft::new(Basis::Law(law, slot), isa.map(Premise::Stored).into_iter().collect())
            }
        };
        self.complete(draft)
    }

    fn draw(mut self, premise: Premise) -> Derivation {
        let draft = self.draft(premise);
        self.complete(draft)
    }

    fn complete(mut self, draft: Draft) -> Derivation {
        let mut stack = vec![draft];
        while let Some(mut draft) = stack.pop() {
            draft.done += draft.premises[draft.done..].iter().take_while(|&it| self.placed.contains_key(it)).count();
            match draft.premises.get(draft.done).cloned() {
                Some(premise) => stack.extend([draft, self.draft(premise)]),
                None => self.place(draft),
            }
        }
        Derivation(self.inferences)
    }

    fn push(&mut self, inference: Inference) -> usize {
        self.inferences.push(inference);
        self.inferences.len() - 1
    }

    fn place(&mut self, draft: Draft) {
        let premises = match &draft.kept {
            Some(kept) => self.splice(kept).into_iter().collect(),
            None => draft.premises.iter().map(|premise| self.placed[premise]).collect(),
        };
        let at = self.push(Inference { claim: draft.claim, basis: draft.basis, premises });
        self.placed.extend(draft.of.map(|premise| (premise, at)));
    }

    /// Copies in a refutation's inferences, and gives the position of the last.
    fn splice(&mut self, kept: &Derivation) -> Option<usize> {
        let mut positions: Vec<usize> = Vec::new();
        for inference in &kept.0 {
            let premises = inference.premises.iter().map(|&at| positions[at]).collect();
            positions.push(match inference.basis {
                Basis::Earlier(fact) => self.placed[&Premise::Stored(fact)],
                _ => self.push(Inference { premises, ..inference.clone() }),
            });
        }
        positions.pop()
    }

    /// A literal that held before this rank.
    fn premise(&self, rel: RelId, tuple: &[Val], before: Rank) -> Premise {
        let facts = &self.engine.world.store.facts;
        let stored = facts.find(rel, tuple).filter(|&fact| facts.rank(fact) < before);
        stored.map_or_else(|| Premise::Evident(rel, tuple.into()), Premise::Stored)
    }

    /// The `same` facts on the way from a frame to one of its roots, past or present.
    fn links(&self, from: Val, to: Val) -> Vec<Premise> {
        let mut at = from;
        let links = self.engine.world.store.coreference.links_from(from);
        links
            .take_while(|link| std::mem::replace(&mut at, link.to) != to)
            .map(|link| Premise::Stored(link.because))
            .collect()
    }

    fn draft(&mut self, premise: Premise) -> Draft {
        let (claim, draft) = match premise {
            Premise::Evident(rel, ref tuple) => ((rel, tuple.clone()), self.by_evidence(rel, tuple)),
            Premise::Stored(fact) => {
                ((fact.rel, self.engine.world.store.facts.tuple(fact).into()), self.by_support(fact))
            }
        };
        Draft { of: Some(premise), claim: Some(claim), ..draft }
    }

    fn by_evidence(&self, rel: RelId, tuple: &[Val]) -> Draft {
        let (world, slot) = (&self.engine.world, rel.slot());
        let evidence = world.laws.evident(&world.store, rel, tuple).map(|(_, evidence)| evidence);
        debug_assert!(evidence.is_some(), "a premise is neither stored nor evident");
        let Evidence { law, mut relative } = evidence.unwrap_or(Evidence { law: Law::Outside, relative: 0 });
        let Some(kin) = world.laws.profile(slot).map(|profile| &profile.kin).filter(|_| relative > 0) else {
            return Draft::new(Basis::Law(law, slot), Vec::new());
        };
        // The nearest declaration was found first, so each step towards it leaves a shorter way.
        while kin[relative].via > 0 {
            relative = kin[relative].via;
        }
        let next = &kin[relative];
        let law = if next.slot == slot { Law::Symmetric } else { Law::Inverse };
        Draft::new(Basis::Law(law, next.slot), vec![Premise::Evident(next.slot.negative(), next.turn(tuple))])
    }

    fn by_support(&mut self, fact: FactId) -> Draft {
        let facts = &self.engine.world.store.facts;
        // A fact that is another turned round says little without that other.
        let turned =
            matches!(facts.note(facts.support(fact)), Some(Note::Law { law: Law::Inverse | Law::Symmetric, .. }));
        if facts.rank(fact) < self.since && !turned {
            return Draft::new(Basis::Earlier(fact), Vec::new());
        }
        match (facts.support(fact), facts.note(facts.support(fact)).cloned()) {
            (Support::Rule(rule), _) => self.by_rule(rule, Some(fact), None),
            (_, Some(Note::Instance { rule, bindings })) => self.by_rule(rule, Some(fact), Some(&bindings)),
            (_, Some(Note::Law { law, slot, premises })) => {
                let kept = premises.into_iter().flatten();
                let implied = self.implied_premises(fact, law, slot, kept.clone().next());
                Draft::new(Basis::Law(law, slot), kept.map(Premise::Stored).chain(implied).collect())
            }
            (_, Some(Note::Refuted(kept))) => {
                let outside = kept.0.iter().filter_map(|inference| match inference.basis {
                    Basis::Earlier(fact) => Some(Premise::Stored(fact)),
                    _ => None,
                });
                Draft { kept: Some(kept.clone()), ..Draft::new(Basis::Refuted, outside.collect()) }
            }
            (_, Some(Note::Told(label))) => Draft::new(Basis::Told(label), Vec::new()),
            (_, Some(Note::Supposed) | None) => Draft::new(Basis::Supposed, Vec::new()),
        }
    }

    /// The premises that a law's note leaves out.
    fn implied_premises(&self, fact: FactId, law: Law, slot: SlotId, first: Option<FactId>) -> Vec<Premise> {
        let (world, facts) = (&self.engine.world, &self.engine.world.store.facts);
        let (tuple, before) = (facts.tuple(fact), facts.rank(fact));
        let denials = |rel, side: Side, members: &[Val]| {
            let others = members.iter().filter(|&&member| member != tuple[side.other().place()]);
            others.map(|&member| self.premise(rel, &side.pair(tuple[side.place()], member), before)).collect()
        };
        let last_partner = |side| {
            let range = world.laws.profile(slot).and_then(|profile| profile.own().range(side));
            range.map(|range| denials(slot.negative(), side, range.members()))
        };
        let implied = match law {
            Law::Member => {
                let mirror = if fact.rel.slot() == SlotId::ISA { SlotId::MEMBER } else { SlotId::ISA };
                Some(vec![self.premise(mirror.signed(fact.rel.sign()), &[tuple[1], tuple[0]], before)])
            }
            Law::Substitute => first
                .map(|old| facts.tuple(old).iter().zip(tuple).flat_map(|(&from, &to)| self.links(from, to)).collect()),
            Law::LastValue => last_partner(Side::Frame),
            Law::LastFrame => last_partner(Side::Value),
            Law::LastMember => first
                .and_then(|isa| world.store.catalogue.closed_sets.get(&facts.tuple(isa)[1]))
                .map(|set| denials(RelId::NOT_SAME, Side::Frame, set.members())),
            _ => None,
        };
        implied.unwrap_or_default()
    }

    /// `fact` is `None` for a rule that has just concluded `false`.
    fn by_rule(&mut self, rule: RuleNo, fact: Option<FactId>, witness: Option<&[Val]>) -> Draft {
        let (program, facts) = (&self.engine.world.program, &self.engine.world.store.facts);
        let opened = self.rules.entry(rule).or_insert_with(|| Rc::new(Opened::new(program.rule(rule)))).clone();
        let before = fact.map_or(facts.now(), |fact| facts.rank(fact));
        let mut instance = Instance::new(self.engine, &opened, before, witness.unwrap_or_default());
        let found = witness.is_some() || fact.is_some_and(|fact| instance.find(fact));
        debug_assert!(found, "no instance of its rule gives a derived fact");
        let (literals, renamings) = (instance.premises(), instance.renamings().collect::<Vec<_>>());
        let mut literals: Vec<_> = literals.iter().map(|(rel, tuple)| self.premise(*rel, tuple, before)).collect();
        let source = self.engine.world.program.rule(rule);
        if source.set.is_some() && source.kind == crate::engine::Kind::IfAdded {
            literals.swap(0, 1);
        }
        literals.extend(renamings.into_iter().flat_map(|(constant, root)| self.links(constant, root)));
        Draft::new(Basis::Rule(rule), if found { literals } else { Vec::new() })
    }
}
