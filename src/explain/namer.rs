//! Turns what the store holds into the user's names, phrases and labels.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::plain_reasons::plain_reason;
use super::value::Template;
use super::{Fact, Proof, ProofStep, Reason, Source, Value};
use crate::engine::{Engine, opened};
use crate::store::{
    Basis, BuiltIn, Declaration, Derivation, Hidden, Label, Note, Phrase, RelId, SlotId, Val,
    Wording,
};
use crate::syntax::ast::{Piece, Sign};
use crate::syntax::{Number, Quoted, substitute};

/// Converts the engine's handles into values and text that no longer depend on the store.
#[derive(Clone, Copy)]
pub struct Namer<'a>(pub &'a Engine);

impl Namer<'_> {
    pub fn value(self, val: Val) -> Value {
        match self.0.words.label(val) {
            Label::Name(name) => Value::Name(name.into()),
            Label::Term(term) => Value::Term(term.to_string()),
            Label::Number(Number::Integer(integer)) => Value::Integer(integer),
            Label::Number(Number::Decimal(decimal)) => Value::Decimal(decimal),
        }
    }

    pub fn fact(self, rel: RelId, tuple: &[Val]) -> Fact {
        let args: Vec<_> =
            tuple.iter().filter(|&&val| val != Val::SHARED).map(|&val| self.value(val)).collect();
        let template = self.0.world().store.catalogue.phrases.get(&rel.slot()).and_then(|phrase| {
            match rel.sign() {
                Sign::Positive => Some(&phrase.positive),
                Sign::Negative => phrase.negative.as_ref(),
            }
        });
        let word = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Argument(place) if tuple[*place].is_free() => "___".into(),
            Piece::Argument(place) => match &args[*place] {
                Value::Name(name) => name.clone(),
                number => number.to_string(),
            },
        };
        let phrase = template.map(|pieces| pieces.iter().map(word).collect());
        let slot = self.0.words.slot_name(rel.slot()).into();
        Fact { sign: rel.sign(), slot, args, phrase, template: self.template(rel.slot(), tuple) }
    }

    /// Finds the phrase of a slot, or else that of an inverse, in which case the flag is set.
    pub fn phrase(self, slot: SlotId) -> Option<(Arc<Phrase>, bool)> {
        let catalogue = &self.0.world().store.catalogue;
        let of = |slot: &SlotId| catalogue.phrases.get(slot).cloned();
        let borrowed = || catalogue.slots.get(&slot)?.inverses.iter().find_map(of);
        of(&slot).map(|own| (own, false)).or_else(|| Some((borrowed()?, true)))
    }

    fn template(self, slot: SlotId, tuple: &[Val]) -> Option<Box<Template>> {
        let is_ground = || !tuple.iter().any(|val| val.is_free());
        let (phrase, is_swapped) = self.phrase(slot).filter(|_| is_ground())?;
        let coreference = &self.0.world().store.coreference;
        let is_unknown = |val: Val| val != Val::SHARED && coreference.is_unknown(val);
        let unknowns = (0..tuple.len()).filter(|&place| is_unknown(tuple[place])).collect();
        Some(Box::new(Template { phrase, is_swapped, unknowns }))
    }

    /// Writes a literal, given the text of its arguments.
    pub fn literal(self, rel: RelId, args: impl Iterator<Item = String>) -> String {
        let not = if rel.sign() == Sign::Negative { "not " } else { "" };
        let args: Vec<_> = args.take(self.0.words.arity(rel.slot()).unwrap_or(1)).collect();
        format!("{not}{}({})", Quoted(self.0.words.slot_name(rel.slot())), args.join(", "))
    }

    /// Writes a slot's declaration as a `slot` statement, without the full stop.
    pub fn declaration(self, slot: SlotId, declared: &Declaration) -> String {
        let words = &self.0.words;
        let set = |place| {
            let set = declared.set(place).map_or("_".into(), |set| words.label(set).to_string());
            if declared.given.has(place) { format!("given {set}") } else { set }
        };
        let one_to_one = declared.at_least_one[1];
        let flags = [
            (one_to_one, "one_to_one"),
            (declared.at_most_one[0] && !one_to_one, "single"),
            (declared.at_least_one[0] && !one_to_one, "total"),
            (declared.at_most_one[1] && !one_to_one, "distinct"),
            (declared.inverses.contains(&slot), "symmetric"),
            (declared.transitive, "transitive"),
            (declared.asymmetric, "asymmetric"),
            (declared.irreflexive, "irreflexive"),
            (declared.askable, "askable"),
            (declared.many, "many"),
            (declared.complete, "complete"),
        ];
        let named = |facet, other: &SlotId| format!("{facet} {}", Quoted(words.slot_name(*other)));
        let plain = flags.into_iter().filter(|&(on, _)| on).map(|(_, facet)| facet.into());
        let inverses = declared
            .inverses
            .iter()
            .filter(|&&other| other != slot)
            .map(|other| named("inverse", other));
        let implied = declared.implies.iter().map(|other| named("implies", other));
        let facets: Vec<_> = plain.chain(inverses).chain(implied).collect();
        let head = self.literal(slot.positive(), (0..).map(set));
        format!("slot {head}{}{}", if facets.is_empty() { "" } else { ": " }, facets.join(", "))
    }

    /// Writes a goal, with `_` for each free place.
    pub fn goal(self, rel: RelId, goal: &[Val]) -> String {
        if let Some(words) = self.hidden(rel, goal) {
            return words;
        }
        self.literal(rel, goal.iter().map(|&val| self.argument(val)))
    }

    /// Describes a literal of a hidden slot in the user's words, given the text of its arguments.
    /// Returns `None` if the slot is not hidden.
    pub fn hidden_literal(self, rel: RelId, args: &[String]) -> Option<String> {
        let filled = |wording: &Wording| {
            substitute(&wording.text, |name| {
                Some(args[1 + wording.inputs.iter().position(|input| input == name)?].clone())
            })
        };
        let frames = |wording: &Wording| args[1 + wording.inputs.len()..].join(", ");
        let (last, rest) = args.split_last()?;
        Some(match self.0.words.hidden(rel.slot())? {
            &Hidden::Absent(of) => {
                let literal = || self.literal(of, args.iter().cloned());
                format!("unless {}", self.hidden_literal(of, args).unwrap_or_else(literal))
            }
            Hidden::Fold { wording, .. } => format!("{} = {last}", filled(wording)),
            &Hidden::Prefers(of) => {
                format!(
                    "the default of {last} for {} prevails",
                    self.literal(of, rest.iter().cloned())
                )
            }
            &Hidden::Candidate(of) => {
                format!("{last} has the default {}", self.literal(of, rest.iter().cloned()))
            }
            Hidden::Made(wording) => {
                format!("{} is created for {}", frames(wording), filled(wording))
            }
            Hidden::The(wording) => format!("{} is {}", frames(wording), filled(wording)),
            Hidden::Mentioned => format!("a mention of {last}"),
            Hidden::Shape => format!("a mention of {}({})", args[1], args[2..].join(", ")),
            Hidden::Always => "true".into(),
            Hidden::Exception(wording) => filled(wording),
            Hidden::Each => "a binding of an aggregate".into(),
            Hidden::Request { .. } | Hidden::Found(_) => "a match for a description".into(),
        })
    }

    /// Describes a tuple of a hidden slot. Returns `None` if the slot is not hidden.
    pub fn hidden(self, rel: RelId, tuple: &[Val]) -> Option<String> {
        self.0.words.hidden(rel.slot())?;
        self.hidden_literal(rel, &tuple.iter().map(|&val| self.argument(val)).collect::<Vec<_>>())
    }

    pub fn argument(self, val: Val) -> String {
        if val.is_free() || val == Val::SHARED { "_".into() } else { self.value(val).to_string() }
    }

    /// `wordings` caches the text for each built-in inference, so that the steps of a proof share
    /// it.
    fn reason(self, basis: &Basis, wordings: &mut FxHashMap<(BuiltIn, SlotId), Reason>) -> Reason {
        let facts = &self.0.world().store.facts;
        match *basis {
            Basis::Told(ref label) => Reason::Told { label: label.clone() },
            Basis::Replied => Reason::Replied,
            Basis::Supposed => Reason::Supposed,
            Basis::Refuted => Reason::Refuted,
            Basis::Granted => Reason::Earlier,
            Basis::Rule(ref rule) if rule.is_default => {
                Reason::Default { label: rule.label.clone(), text: rule.text.clone() }
            }
            Basis::Rule(ref rule) => {
                Reason::Rule { label: rule.label.clone(), text: rule.text.clone() }
            }
            Basis::Clue(clue) => {
                let clue = self.0.world().clues.get(clue);
                Reason::Clue { label: clue.label.clone(), text: clue.text.clone() }
            }
            Basis::Considered(ref considered) => {
                let clues = considered.clues.iter().map(|&clue| self.0.world().clues.get(clue));
                let clues = clues.map(|it| (&it.label, &it.text, false));
                let rules = considered.rules.iter().map(|it| (&it.label, &it.text, true));
                let sources = clues.chain(rules).map(|(label, text, is_rule)| Source {
                    label: label.clone(),
                    text: text.clone(),
                    is_rule,
                });
                Reason::Considered { sources: sources.collect() }
            }
            Basis::BuiltIn(built_in, slot) => wordings
                .entry((built_in, slot))
                .or_insert_with(|| self.by_built_in(built_in, slot))
                .clone(),
            Basis::Earlier(fact) => match facts.note(facts.support(fact)) {
                Some(Note::Told(_) | Note::Imported(_)) => {
                    Reason::Told { label: facts.label(fact) }
                }
                Some(Note::Replied) => Reason::Replied,
                Some(Note::Supposed) => Reason::Supposed,
                _ => Reason::Earlier,
            },
        }
    }

    /// Converts a derivation into a proof. Hidden facts that only pass values along are left out,
    /// and their premises take their place.
    pub fn proof(self, derivation: &Derivation) -> Proof {
        let mut steps = Vec::new();
        let mut wordings = FxHashMap::default();
        // Each inference is represented by its own step or, if it is left out, by its premises.
        let mut stand_ins: Vec<smallvec::SmallVec<[usize; 1]>> =
            Vec::with_capacity(derivation.0.len());
        for inference in &derivation.0 {
            let premises: Vec<_> =
                inference.premises.iter().flat_map(|&at| stand_ins[at].iter().copied()).collect();
            let hidden = inference.claim.as_ref().and_then(|(rel, tuple)| {
                let kind = self.0.words.hidden(rel.slot())?;
                Some((kind, *rel, tuple))
            });
            let (claim, remark, reason) = match hidden {
                None => {
                    let claim = inference.claim.as_ref().map(|(rel, tuple)| self.fact(*rel, tuple));
                    (claim, None, self.reason(&inference.basis, &mut wordings))
                }
                Some((&Hidden::Absent(of), _, tuple)) => {
                    (None, Some(self.goal(of, &opened(tuple))), Reason::Absent)
                }
                Some((Hidden::Fold { .. }, rel, tuple)) => {
                    (None, self.hidden(rel, tuple), Reason::Aggregate)
                }
                Some((Hidden::Made(_) | Hidden::The(_), rel, tuple))
                    if !matches!(inference.basis, Basis::BuiltIn(..)) =>
                {
                    (None, self.hidden(rel, tuple), Reason::Described)
                }
                Some(_) => {
                    stand_ins.push(premises.into());
                    continue;
                }
            };
            stand_ins.push([steps.len()].into());
            steps.push(ProofStep { claim, remark, reason, premises });
        }
        Proof::new(steps)
    }

    /// Returns a built-in inference as the reason for a step, as it applies to this slot.
    pub fn by_built_in(self, built_in: BuiltIn, slot: SlotId) -> Reason {
        let words: Arc<str> = self.built_in(built_in, slot).into();
        let plain = plain_reason(self.0, built_in, slot).map_or_else(|| words.clone(), Into::into);
        Reason::BuiltIn { built_in, words, plain }
    }

    /// Describes a built-in inference in a few words, as it applies to this slot.
    pub fn built_in(self, built_in: BuiltIn, slot: SlotId) -> String {
        let name = Quoted(self.0.words.slot_name(slot));
        let declared = self.0.world().store.catalogue.slots.get(&slot);
        let one_to_one = declared.is_some_and(|declared| declared.at_least_one[1]);
        let is = |facet| format!("`{name}` is {facet}");
        let counts = |facet| is(if one_to_one { "one_to_one" } else { facet });
        match built_in {
            BuiltIn::Listed => "the set lists it".into(),
            BuiltIn::Unlisted => "the set is closed, and does not list it".into(),
            BuiltIn::Member => "`member` is the inverse of `isa`".into(),
            BuiltIn::Inherit => "what is in a subset is in the set".into(),
            BuiltIn::Disjoint => "the sets are disjoint".into(),
            BuiltIn::Typing => format!("the declaration of `{name}`"),
            BuiltIn::Outside => format!("it is outside the closed set that `{name}` declares"),
            BuiltIn::Single | BuiltIn::OtherValue => counts("single"),
            BuiltIn::Distinct | BuiltIn::OtherFrame => counts("distinct"),
            BuiltIn::LastValue | BuiltIn::LastFrame => {
                format!("{}, and nothing else is left", counts("total"))
            }
            BuiltIn::Inverse => format!("the inverse of `{name}`"),
            BuiltIn::Symmetric => is("symmetric"),
            BuiltIn::Transitive => is("transitive"),
            BuiltIn::Asymmetric => is("asymmetric"),
            BuiltIn::Irreflexive => is("irreflexive"),
            BuiltIn::Implies => format!("`{name}` implies it"),
            BuiltIn::LastMember => "no other member of the set is left".into(),
            BuiltIn::DifferentNames => "different names are different things".into(),
            BuiltIn::Identity => "everything is the same as itself".into(),
            BuiltIn::Substitute => "the same fact, by another name".into(),
            BuiltIn::Clash => "these cannot both hold".into(),
        }
    }
}
