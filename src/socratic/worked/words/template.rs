//! The two phrases of a slot, with what can be told of their grammar by comparing them.

use std::ops::Range;

use super::lexicon::name;
use crate::engine::Engine;
use crate::explain::Value;
use crate::store::SlotId;
use crate::syntax::ast::Piece;

const NEGATIONS: [&str; 4] = ["not", "no", "never", "cannot"];

const AUXILIARIES: [&str; 9] = ["is", "are", "was", "were", "has", "had", "can", "will", "would"];
/// A phrase that starts with one of these does not start with its subject.
const PREPOSITIONS: [&str; 6] = ["at", "by", "for", "in", "on", "when"];

pub struct Template(Vec<Piece>);

impl Template {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn fill(&self, pieces: Range<usize>, args: &[Value]) -> String {
        let word = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Argument(place) => name(&args[*place]),
        };
        self.0[pieces].iter().map(word).collect()
    }

    /// Returns some of the pieces without their arguments.
    pub fn text(&self, pieces: Range<usize>) -> String {
        self.0[pieces]
            .iter()
            .map(|it| if let Piece::Text(text) = it { text.as_str() } else { "" })
            .collect()
    }

    pub fn whole(&self, args: &[Value]) -> String {
        self.fill(0..self.len(), args)
    }

    /// Returns the arguments that some of the pieces name.
    pub fn places(&self, pieces: Range<usize>) -> Vec<usize> {
        let place = |it: &Piece| if let Piece::Argument(place) = it { Some(*place) } else { None };
        self.0[pieces].iter().filter_map(place).collect()
    }

    /// Returns the shortest run of pieces that has all the mentions of these arguments.
    pub fn span(&self, places: &[usize]) -> Range<usize> {
        let names_one = |it: &Piece| matches!(it, Piece::Argument(place) if places.contains(place));
        let first = self.0.iter().position(names_one);
        let last = self.0.iter().rposition(names_one);
        first.zip(last).map_or(0..0, |(first, last)| first..last + 1)
    }
}

pub struct Wording {
    pub positive: Template,
    pub negative: Template,
    /// How many pieces the subject has: the start that both phrases share, up to its last argument.
    /// It is 0 if they share no argument.
    pub subject: usize,
    /// The piece of the negative phrase that has a word such as "not".
    pub negation: Option<usize>,
    /// The slot has no `phrase`.
    pub is_made_up: bool,
}

fn text(words: impl Into<String>) -> Piece {
    Piece::Text(words.into())
}

fn first_word(text: &str) -> &str {
    text.split(' ').next().unwrap_or_default()
}

/// Whether both phrases seem to go on with their verb from this piece. A word that they share may
/// belong to the subject, as in "the {?t} team has", unless it is an auxiliary or is negated.
fn is_verb_next(positive: &[Piece], negative: &[Piece], at: usize) -> bool {
    let (Some(Piece::Text(positive)), Some(Piece::Text(negative))) =
        (positive.get(at), negative.get(at))
    else {
        return false;
    };
    match (positive.strip_prefix(' ').map(first_word), &negative.split(' ').collect::<Vec<_>>()[..])
    {
        (Some(word), ["", its, rest @ ..]) => {
            word != *its
                || AUXILIARIES.contains(&word)
                || rest.first().is_some_and(|it| NEGATIONS.contains(it))
        }
        _ => false,
    }
}

impl Wording {
    pub fn of(engine: &Engine, slot: SlotId) -> Self {
        let stated = stated(engine, slot);
        let is_made_up = stated.is_none();
        let [mut positive, mut negative] = stated.unwrap_or_else(|| made_up(engine, slot));
        for pieces in [&mut positive, &mut negative] {
            pieces.retain(|piece| *piece != text(""));
        }
        let shared = positive.iter().zip(&negative).take_while(|(a, b)| a == b).count();
        let last = positive[..shared].iter().rposition(|it| matches!(it, Piece::Argument(_)));
        let starts_badly = matches!(&positive[..], [Piece::Text(it), ..] if PREPOSITIONS.contains(&first_word(it)));
        let subject = last
            .map(|it| it + 1 + usize::from(positive.get(it + 1) == Some(&text(")"))))
            .filter(|&at| !starts_badly && is_verb_next(&positive, &negative, at));
        let subject = subject.unwrap_or(0);
        let negates = |piece: &Piece| {
            let Piece::Text(text) = piece else { return false };
            text.split(' ').any(|it| NEGATIONS.contains(&it) || it.ends_with("n't"))
        };
        let negation = negative.iter().position(negates).filter(|_| !positive.iter().any(negates));
        Self {
            positive: Template(positive),
            negative: Template(negative),
            subject,
            negation,
            is_made_up,
        }
    }

    /// Whether the phrase is just "SUBJECT is VALUE", so that the subject can stand for the value.
    pub fn states_a_value(&self) -> bool {
        let rest = &self.positive.0[self.subject..];
        matches!(rest, [Piece::Text(verb), Piece::Argument(_)] if [" is ", " holds "].contains(&&**verb))
    }

    /// Returns the noun before the value that ends the phrase, as in "Ann sits in seat 3".
    pub fn value_noun(&self) -> Option<&str> {
        let [Piece::Text(words), Piece::Argument(_)] = &self.positive.0[self.subject..] else {
            return None;
        };
        let [.., before, noun] = words.split_whitespace().collect::<Vec<_>>()[..] else {
            return None;
        };
        let is_introduced = before == "is" || PREPOSITIONS.contains(&before);
        let is_noun = noun.len() > 2
            && !PREPOSITIONS.contains(&noun)
            && !["ed", "ing", "ly"].iter().any(|it| noun.ends_with(it));
        (self.subject > 0 && is_introduced && is_noun).then_some(noun)
    }
}

/// Returns the phrases of a slot, or those of an inverse with the arguments swapped.
fn stated(engine: &Engine, slot: SlotId) -> Option<[Vec<Piece>; 2]> {
    let store = &engine.world().store;
    let kin = store.profiles.get(slot).into_iter().flat_map(|it| &it.kin);
    let mut kin = [(slot, false)].into_iter().chain(kin.map(|it| (it.slot, it.flipped)));
    let (phrase, is_turned) =
        kin.find_map(|(it, turned)| Some((store.catalogue.phrases.get(&it)?, turned)))?;
    let denied = || [&[text("it is not true that ")], &phrase.positive[..]].concat();
    let turn = |piece: Piece| match piece {
        Piece::Argument(place) if is_turned => Piece::Argument(1 - place),
        other => other,
    };
    let both = [phrase.positive.clone(), phrase.negative.clone().unwrap_or_else(denied)];
    Some(both.map(|pieces| pieces.into_iter().map(turn).collect()))
}

/// Makes phrases for a slot that has none: "the pet of house 2 is cat" if it has one value.
fn made_up(engine: &Engine, slot: SlotId) -> [Vec<Piece>; 2] {
    let store = &engine.world().store;
    let slot_name = engine.words.slot_name(slot);
    let arity = engine.words.arity(slot).unwrap_or(0);
    let frame = |width: usize| {
        let commas = (0..width).flat_map(|place| [text(", "), Piece::Argument(place)]);
        commas.skip(1).collect::<Vec<_>>()
    };
    let is_single = store.catalogue.slots.get(&slot).is_some_and(|it| it.at_most_one[0]);
    let (subject, verbs, object) = match slot {
        SlotId::SAME => (frame(1), [" is ", " is not "], Some(1)),
        SlotId::ISA => (frame(1), [" is one of the ", " is not one of the "], Some(1)),
        _ if is_single && arity >= 2 => {
            let noun = if arity == 2 { noun(engine, slot) } else { "(".into() };
            let end = Vec::from_iter((arity > 2).then(|| text(")")));
            let start = text(format!("the {} of {noun}", slot_name.replace('_', " ")));
            ([vec![start], frame(arity - 1), end].concat(), [" is ", " is not "], Some(arity - 1))
        }
        _ => {
            let start = text(format!("{slot_name}("));
            ([vec![start], frame(arity)].concat(), [") is true", ") is false"], None)
        }
    };
    verbs.map(|verb| {
        subject.iter().cloned().chain([text(verb)]).chain(object.map(Piece::Argument)).collect()
    })
}

/// Returns a word to put before a frame that is only a number, as "house " for the set `houses`.
fn noun(engine: &Engine, slot: SlotId) -> String {
    let words = &engine.words;
    let range = engine.world().store.profiles.closed_range(slot, 0);
    let numbered = range
        .filter(|(_, it)| it.members().iter().all(|&it| words.label(it).as_number().is_some()));
    let plural = numbered.and_then(|(set, _)| words.label(*set).as_name());
    plural.and_then(singular).map_or(String::new(), |it| it.replace('_', " ") + " ")
}

fn singular(plural: &str) -> Option<String> {
    let endings =
        [("sses", "ss"), ("xes", "x"), ("ches", "ch"), ("shes", "sh"), ("ies", "y"), ("s", "")];
    endings.iter().find_map(|(ending, its)| Some(plural.strip_suffix(ending)?.to_owned() + its))
}
