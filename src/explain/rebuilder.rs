//! Rebuilds a derivation from the support that each row keeps.
//!
//! The search keeps an explicit stack, so a long chain of inferences cannot overflow the native
//! one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::compile::Kind;
use crate::engine::{Clash, Engine, Premise};
use crate::store::VirtualBasis;
use crate::store::{
    Basis, BuiltIn, Derivation, FactId, Inference, Note, Rank, RelId, RuleNo, SlotId, Support,
    Tuple, Val,
};

/// An inference whose premises may still have to be explained.
struct Draft {
    /// The premise that this draft explains, or `None` if it is a root that nothing else can cite.
    explains: Option<Premise>,
    claim: Option<(RelId, Tuple)>,
    basis: Basis,
    premises: Vec<Premise>,
    /// The number of leading premises that are already explained.
    explained: usize,
    /// For a refutation, the derivation that was copied out of the supposition's world. The
    /// premises are then the facts that it used from outside that world.
    refutation: Option<Arc<Derivation>>,
}

impl Draft {
    fn new(basis: Basis, premises: Vec<Premise>) -> Self {
        Self { explains: None, claim: None, basis, premises, explained: 0, refutation: None }
    }
}

/// Builds one derivation. Invariant: each inference comes after its premises, and each premise is
/// explained only once.
pub struct Rebuilder<'a> {
    engine: &'a mut Engine,
    /// Facts of lower rank than this are taken as given.
    since: Rank,
    /// The position of each premise in `inferences`, or `None` while its draft is on the stack.
    placed: FxHashMap<Premise, Option<usize>>,
    inferences: Vec<Inference>,
}

impl<'a> Rebuilder<'a> {
    /// Makes a rebuilder that goes all the way down to what was told.
    pub fn whole(engine: &'a mut Engine) -> Self {
        Self::since(engine, Rank::default())
    }

    pub fn since(engine: &'a mut Engine, since: Rank) -> Self {
        Self { engine, since, placed: FxHashMap::default(), inferences: Vec::new() }
    }

    /// Derives a literal that is known to hold. The conclusion keeps the names as they were
    /// written, even if those frames have been merged with others.
    pub fn literal(mut self, rel: RelId, written: &[Val]) -> Derivation {
        self.add_literal(rel, written);
        Derivation(self.inferences)
    }

    /// Adds the derivation of a literal, and returns the position of its last inference.
    fn add_literal(&mut self, rel: RelId, written: &[Val]) -> usize {
        let store = &self.engine.world().store;
        let roots = store.coreference.roots(written);
        let premise = match store.facts.find(rel, written) {
            Some(fact) => Premise::Stored(fact),
            None => self.engine.premise(rel, &roots, store.facts.now()),
        };
        let is_stored_as_written =
            matches!(premise, Premise::Stored(fact) if store.facts.tuple(fact) == written);
        if is_stored_as_written || *roots == *written {
            return self.explain(premise);
        }
        let links =
            written.iter().zip(&roots).flat_map(|(&val, &root)| self.engine.links(val, root));
        let draft = Draft::new(
            Basis::BuiltIn(BuiltIn::Substitute, SlotId::SAME),
            [premise].into_iter().chain(links).collect(),
        );
        self.complete(Draft { claim: Some((rel, written.into())), ..draft })
    }

    /// Derives a contradiction.
    pub fn clash(mut self, clash: &Clash) -> Derivation {
        let draft = match *clash {
            Clash::Opposites(facts) => Draft::new(
                Basis::BuiltIn(BuiltIn::Clash, SlotId::SAME),
                facts.map(Premise::Stored).into(),
            ),
            Clash::Rule { rule, ref bindings } => {
                let premises = self.engine.instance_premises(rule, bindings, Rank::NEVER);
                self.by_rule(rule, premises)
            }
            Clash::Clue { clue, ref premises } => Draft::new(
                Basis::Clue(clue),
                premises.iter().copied().map(Premise::Stored).collect(),
            ),
            Clash::NoMember { built_in, slot, isa } => Draft::new(
                Basis::BuiltIn(built_in, slot),
                isa.map(Premise::Stored).into_iter().collect(),
            ),
        };
        self.complete(draft);
        Derivation(self.inferences)
    }

    /// Returns the position of a premise's inference, deriving it first if necessary.
    fn explain(&mut self, premise: Premise) -> usize {
        if let Some(&Some(at)) = self.placed.get(&premise) {
            return at;
        }
        let draft = self.draft(premise);
        self.complete(draft)
    }

    /// Explains a draft's premises depth first, then places the draft and returns its position.
    fn complete(&mut self, draft: Draft) -> usize {
        let mut stack = vec![draft];
        while let Some(mut draft) = stack.pop() {
            draft.explained += draft.premises[draft.explained..]
                .iter()
                .take_while(|&it| self.placed.contains_key(it))
                .count();
            match draft.premises.get(draft.explained).cloned() {
                Some(premise) => stack.extend([draft, self.draft(premise)]),
                None => self.place(draft),
            }
        }
        self.inferences.len() - 1
    }

    fn push(&mut self, inference: Inference) -> usize {
        self.inferences.push(inference);
        self.inferences.len() - 1
    }

    fn place(&mut self, draft: Draft) {
        let premises = match &draft.refutation {
            Some(refutation) => self.splice(refutation).into_iter().collect(),
            None => draft.premises.iter().filter_map(|premise| self.placed[premise]).collect(),
        };
        let at = self.push(Inference { claim: draft.claim, basis: draft.basis, premises });
        self.placed.extend(draft.explains.map(|premise| (premise, Some(at))));
    }

    /// Copies in a refutation's inferences, and returns the position of the last.
    fn splice(&mut self, refutation: &Derivation) -> Option<usize> {
        let mut positions: Vec<usize> = Vec::new();
        for inference in &refutation.0 {
            let premises = inference.premises.iter().map(|&at| positions[at]).collect();
            positions.push(match inference.basis {
                Basis::Earlier(fact) if let Some(at) = self.placed[&Premise::Stored(fact)] => at,
                _ => self.push(Inference { premises, ..inference.clone() }),
            });
        }
        positions.pop()
    }

    fn draft(&mut self, premise: Premise) -> Draft {
        let (claim, draft) = match premise {
            Premise::Virtual((rel, ref tuple)) => {
                ((rel, tuple.clone()), self.by_virtual_basis(rel, tuple))
            }
            Premise::Stored(fact) => (
                (fact.rel, self.engine.world().store.facts.tuple(fact).into()),
                self.by_support(fact),
            ),
        };
        self.placed.insert(premise.clone(), None);
        Draft { explains: Some(premise), claim: Some(claim), ..draft }
    }

    fn by_virtual_basis(&self, rel: RelId, tuple: &[Val]) -> Draft {
        let world = self.engine.world();
        let slot = rel.slot();
        let virtual_basis =
            world.store.virtual_fact(rel, tuple).map(|(_, virtual_basis)| virtual_basis);
        debug_assert!(virtual_basis.is_some(), "a premise is neither stored nor virtual");
        let VirtualBasis { built_in, mut relative } =
            virtual_basis.unwrap_or(VirtualBasis { built_in: BuiltIn::Outside, relative: 0 });
        let Some(kin) =
            world.store.profiles.get(slot).map(|profile| &profile.kin).filter(|_| relative > 0)
        else {
            return Draft::new(Basis::BuiltIn(built_in, slot), Vec::new());
        };
        // The search for relatives finds the nearest declaration first, so each step towards it
        // leaves a shorter path.
        while kin[relative].via > 0 {
            relative = kin[relative].via;
        }
        let next = &kin[relative];
        let built_in = if next.slot == slot { BuiltIn::Symmetric } else { BuiltIn::Inverse };
        Draft::new(
            Basis::BuiltIn(built_in, next.slot),
            vec![Premise::Virtual((next.slot.negative(), next.orient(tuple)))],
        )
    }

    fn by_support(&mut self, fact: FactId) -> Draft {
        let facts = &self.engine.world().store.facts;
        // A fact that only reverses another explains little by itself, so it is followed one step
        // further even if it is old enough to be taken as given.
        let is_reversal = matches!(
            facts.note(facts.support(fact)),
            Some(Note::BuiltIn { built_in: BuiltIn::Inverse | BuiltIn::Symmetric, .. })
        );
        if facts.rank(fact) < self.since && !is_reversal && facts.support(fact) != Support::LISTED {
            return Draft::new(Basis::Earlier(fact), Vec::new());
        }
        let support = facts.support(fact);
        let note = facts.note(facts.support(fact)).cloned();
        let premises = self.engine.premises(fact, support);
        match (support, note) {
            (Support::Rule(rule), _) | (_, Some(Note::Instance { rule, .. })) => {
                self.by_rule(rule, premises)
            }
            (_, Some(Note::BuiltIn { built_in, slot, .. })) => {
                Draft::new(Basis::BuiltIn(built_in, slot), premises)
            }
            (_, Some(Note::Refuted(refutation))) => {
                Draft { refutation: Some(refutation), ..Draft::new(Basis::Refuted, premises) }
            }
            (_, Some(Note::Clue { clue, .. })) => Draft::new(Basis::Clue(clue), premises),
            (_, Some(Note::Considered(how))) => Draft::new(Basis::Considered(how), premises),
            (_, Some(Note::Made(_))) => Draft::new(Basis::Granted, premises),
            (_, Some(Note::Granted)) => Draft::new(
                Basis::Granted,
                self.engine.counted(fact).into_iter().map(Premise::Stored).collect(),
            ),
            (_, Some(Note::Told(_) | Note::Imported(_))) => {
                Draft::new(Basis::Told(self.engine.world().store.facts.label(fact)), premises)
            }
            (_, Some(Note::Replied)) => Draft::new(Basis::Replied, premises),
            (_, Some(Note::Supposed) | None) => Draft::new(Basis::Supposed, premises),
        }
    }

    fn by_rule(&self, number: RuleNo, mut premises: Vec<Premise>) -> Draft {
        let rule = self.engine.world().program.rule(number);
        if rule.set.is_some() && rule.kind == Kind::IfAdded && premises.len() > 1 {
            // The engine lists the key first, but a proof lists the `isa` fact first.
            premises.swap(0, 1);
        }
        Draft::new(Basis::Rule(rule.cite(number)), premises)
    }
}
