//! Turns what the store holds into the user's names, phrases and labels.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Fact, Proof, ProofStep, Reason, Value};
use crate::engine::Engine;
use crate::store::{Basis, Derivation, Label, Law, Note, RelId, SlotId, Val};
use crate::syntax::ast::{Piece, Sign};
use crate::syntax::{Number, Quoted};

#[derive(Clone, Copy)]
pub struct Namer<'a>(pub &'a Engine);

impl Namer<'_> {
    pub fn value(self, val: Val) -> Value {
        match self.0.words.label(val) {
            Label::Name(name) => Value::Name(name.into()),
            Label::Number(Number::Integer(integer)) => Value::Integer(integer),
            Label::Number(Number::Decimal(decimal)) => Value::Decimal(decimal),
        }
    }

    pub fn fact(self, rel: RelId, tuple: &[Val]) -> Fact {
        let args: Vec<_> = tuple.iter().filter(|&&val| val != Val::SHARED).map(|&val| self.value(val)).collect();
        let template = self.0.world.store.catalogue.phrases.get(&rel.slot()).and_then(|phrase| match rel.sign() {
            Sign::Positive => Some(&phrase.positive),
            Sign::Negative => phrase.negative.as_ref(),
        });
        let word = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Argument(place) => match &args[*place] {
                Value::Name(name) => name.clone(),
                number => number.to_string(),
            },
        };
        let phrase = template.map(|pieces| pieces.iter().map(word).collect());
        Fact { sign: rel.sign(), slot: self.0.words.slot_name(rel.slot()).into(), args, phrase }
    }

    /// A literal from the text of its arguments.
    pub fn literal(self, rel: RelId, args: impl Iterator<Item = String>) -> String {
        let not = if rel.sign() == Sign::Negative { "not " } else { "" };
        let args: Vec<_> = args.take(self.0.words.arity(rel.slot()).unwrap_or(1)).collect();
        format!("{not}{}({})", Quoted(self.0.words.slot_name(rel.slot())), args.join(", "))
    }

    /// With `_` for each free place.
    pub fn goal(self, rel: RelId, goal: &[Val]) -> String {
        self.literal(rel, goal.iter().map(|&val| if val.is_free() { "_".into() } else { self.value(val).to_string() }))
    }

    pub fn proof(self, derivation: &Derivation) -> Proof {
        let (facts, mut wordings) = (&self.0.world.store.facts, FxHashMap::<_, Arc<str>>::default());
        let steps = derivation.0.iter().map(|inference| {
            let reason = match inference.basis {
                Basis::Told(ref label) => Reason::Told { label: label.clone() },
                Basis::Supposed => Reason::Supposed,
                Basis::Refuted => Reason::Refuted,
                Basis::Rule(rule) => {
                    let rule = self.0.world.program.rule(rule);
                    Reason::Rule { label: rule.label.clone(), text: rule.text.clone() }
                }
                Basis::Law(law, slot) => Reason::Law {
                    law,
                    words: wordings.entry((law, slot)).or_insert_with(|| self.law(law, slot).into()).clone(),
                },
                Basis::Earlier(fact) => match facts.note(facts.support(fact)) {
                    Some(Note::Told(label)) => Reason::Told { label: label.clone() },
                    Some(Note::Supposed) => Reason::Supposed,
                    _ => Reason::Earlier,
                },
            };
            let claim = inference.claim.as_ref().map(|(rel, tuple)| self.fact(*rel, tuple));
            ProofStep { claim, reason, premises: inference.premises.clone() }
        });
        Proof { steps: steps.collect() }
    }

    /// A few words for a law, as it applies to this slot.
    pub fn law(self, law: Law, slot: SlotId) -> String {
        let name = Quoted(self.0.words.slot_name(slot));
        let declared = self.0.world.store.catalogue.slots.get(&slot);
        let one_to_one = declared.is_some_and(|declared| declared.at_least_one[1]);
        let is = |facet| format!("`{name}` is {facet}");
        let counts = |facet| is(if one_to_one { "one_to_one" } else { facet });
        match law {
            Law::Listed => "the set lists it".into(),
            Law::Unlisted => "the set is closed, and does not list it".into(),
            Law::Member => "`member` is the inverse of `isa`".into(),
            Law::Climb => "what is in a subset is in the set".into(),
            Law::Disjoint => "the sets are disjoint".into(),
            Law::Typing => format!("the declaration of `{name}`"),
            Law::Outside => format!("it is outside the closed set that `{name}` declares"),
            Law::Single | Law::OtherValue => counts("single"),
            Law::Distinct | Law::OtherFrame => counts("distinct"),
            Law::LastValue | Law::LastFrame => format!("{}, and nothing else is left", counts("total")),
            Law::Inverse => format!("the inverse of `{name}`"),
            Law::Symmetric => is("symmetric"),
            Law::Transitive => is("transitive"),
            Law::Asymmetric => is("asymmetric"),
            Law::Irreflexive => is("irreflexive"),
            Law::Implies => format!("`{name}` implies it"),
            Law::LastMember => "no other member of the set is left".into(),
            Law::DifferentNames => "different names are different things".into(),
            Law::Identity => "everything is the same as itself".into(),
            Law::Substitute => "the same fact, by another name".into(),
            Law::Clash => "these cannot both hold".into(),
        }
    }
}
