//! Finds the facts that some words may mean: a whole phrase, a literal, or a short form of either.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::task::{BLANK, Question, with_blank};
use super::tokens::{LINKS, NEGATIONS, OF_THE_GRID, is_filler, is_number, words};
use crate::explain::Value;
use crate::socratic::Lit;
use crate::socratic::worked::{Model, name};
use crate::sorting::Sort;
use crate::syntax::nearest;

/// A shorter word is not taken for a misspelling, since too many words are near it.
const SHORTEST_MISSPELT: usize = 3;

/// The wording of one slot.
struct Form {
    /// The words of its phrases and of its name, without the arguments.
    words: Vec<String>,
    /// The words that deny it without a "not", such as "knave".
    denying: Vec<String>,
    /// The places of the arguments in the order of the phrase, each with the word before it.
    places: Vec<(usize, String)>,
}

pub struct Phrasebook {
    forms: Vec<Form>,
    /// Each name, as it is written and as words.
    names: Vec<(String, Vec<String>)>,
    /// The position of each atom's form, and of the names of its arguments.
    atoms: Vec<(usize, Vec<usize>)>,
    /// The literals that each whole phrase or literal stands for.
    whole: FxHashMap<Vec<String>, Vec<Lit>>,
    vocabulary: BTreeSet<String>,
}

fn is_negation(word: &str) -> bool {
    NEGATIONS.contains(&word)
}

impl Form {
    fn of(model: &Model, cell: Lit) -> Self {
        let fact = model.lexicon.fact(cell);
        let blanks = vec![Value::Name(BLANK.into()); fact.arguments().len()];
        let [positive, negative] =
            [cell, !cell].map(|it| words(&model.lexicon.filled(it, &blanks)));
        let is_denying = |it: &&String| !positive.contains(it) && !is_filler(it);
        let denying = negative.iter().filter(is_denying).cloned();
        let before = |place| {
            let text = with_blank(model, cell, place);
            (words(text.split(BLANK).next().unwrap_or_default()), place)
        };
        let mut places: Vec<_> = (0..blanks.len()).map(before).collect();
        places.arrange_by_key(|(words, _)| words.len());
        Self {
            denying: denying.filter(|_| !negative.iter().any(|it| is_negation(it))).collect(),
            places: places
                .into_iter()
                .map(|(mut it, at)| (at, it.pop().unwrap_or_default()))
                .collect(),
            words: [positive, negative, words(fact.slot())].concat(),
        }
    }
}

impl Phrasebook {
    pub fn new(model: &Model) -> Self {
        let (forms, names, atoms, whole, vocabulary) = Default::default();
        let mut book = Self { forms, names, atoms, whole, vocabulary };
        let (mut forms, mut names) = (FxHashMap::default(), FxHashMap::default());
        for cell in (0..model.atoms.items.len()).map(|atom| Lit::new(atom, true)) {
            let fact = model.lexicon.fact(cell);
            let form = *forms.entry(fact.slot()).or_insert_with(|| {
                book.forms.push(Form::of(model, cell));
                book.forms.len() - 1
            });
            let position = |value: &Value| {
                *names.entry(name(value)).or_insert_with_key(|text| {
                    book.names.push((text.clone(), words(text)));
                    book.names.len() - 1
                })
            };
            let args = fact.arguments().iter().map(position).collect();
            book.atoms.push((form, args));
            for lit in [cell, !cell] {
                for text in [model.lexicon.clause(lit), model.lexicon.fact(lit).to_string()] {
                    let meanings = book.whole.entry(words(&text)).or_default();
                    meanings.extend((!meanings.contains(&lit)).then_some(lit));
                }
            }
        }
        let of_names = book.names.iter().flat_map(|it| &it.1);
        book.vocabulary =
            book.forms.iter().flat_map(|it| &it.words).chain(of_names).cloned().collect();
        book
    }

    /// Mends a word that is the start of just one word of the puzzle, or is nearly one of them.
    fn mended(&self, word: &String) -> String {
        let is_sound = self.vocabulary.contains(word) || is_filler(word) || is_negation(word);
        // Otherwise "clue 1" would be read as "blue 1".
        let is_of_a_reason = LINKS.iter().chain(&OF_THE_GRID).any(|it| it == word);
        if is_sound || is_of_a_reason || is_number(word) || word.chars().count() < SHORTEST_MISSPELT
        {
            return word.clone();
        }
        let known = || self.vocabulary.iter().map(String::as_str).filter(|it| !is_number(it));
        let mended = match known().filter(|it| it.starts_with(word)).collect::<Vec<_>>()[..] {
            [only] => Some(only),
            _ => nearest(word, known().filter(|it| it.len() >= SHORTEST_MISSPELT)),
        };
        mended.map_or_else(|| word.clone(), Into::into)
    }

    /// Lists where a name is among some words. One word may stand for a name of several.
    fn mentions(name: &[String], said: &[String]) -> Vec<Range<usize>> {
        let whole = (0..said.len()).filter(|&at| !name.is_empty() && said[at..].starts_with(name));
        let whole: Vec<_> = whole.map(|at| at..at + name.len()).collect();
        if !whole.is_empty() || name.iter().any(|it| is_number(it)) {
            return whole;
        }
        let parts = (0..said.len()).filter(|&at| name.contains(&said[at]) && !is_filler(&said[at]));
        parts.map(|at| at..at + 1).collect()
    }

    /// Returns the best readings of some words, which `typed` has in their own letter case. With a
    /// question, the words need only fill its blank.
    pub fn read(&self, said: &[String], typed: &str, question: Option<&Question>) -> Vec<Lit> {
        let said: Vec<_> = said.iter().map(|it| self.mended(it)).collect();
        let mentions: Vec<_> = self.names.iter().map(|it| Self::mentions(&it.1, &said)).collect();
        let fit = |atom, question| self.fit(atom, &said, &mentions, question);
        let mut readings: Vec<_> = match (question, self.whole.get(&said)) {
            (None, Some(lits)) => lits.iter().map(|&lit| (Default::default(), lit)).collect(),
            (None, None) => (0..self.atoms.len()).filter_map(|atom| fit(atom, None)).collect(),
            (Some(it), _) => it.fillings.iter().filter_map(|it| fit(it.atom(), question)).collect(),
        };
        // Names may differ only in their case, or in their punctuation.
        let miswritten = |lit: Lit| {
            self.atoms[lit.atom()]
                .1
                .iter()
                .filter(|&&it| !typed.contains(&self.names[it].0))
                .count()
        };
        let spelling = |lit: Lit| self.atoms[lit.atom()].1.iter().map(|&it| &self.names[it].1);
        let best = readings.iter().map(|it| it.0).min();
        readings.retain(|it| Some(it.0) == best);
        let mut lits: Vec<_> = readings.into_iter().map(|it| it.1).collect();
        lits.dedup();
        let is_beaten =
            |a: Lit, b: Lit| spelling(a).eq(spelling(b)) && miswritten(b) < miswritten(a);
        lits.iter().copied().filter(|&a| !lits.iter().any(|&b| is_beaten(a, b))).collect()
    }

    /// Reads the words as being about an atom. Returns the faults of that reading, the worst kind
    /// first, and the literal.
    fn fit(
        &self,
        atom: usize,
        said: &[String],
        mentions: &[Vec<Range<usize>>],
        question: Option<&Question>,
    ) -> Option<([usize; 4], Lit)> {
        let (form, names) = (&self.forms[self.atoms[atom].0], &self.atoms[atom].1);
        let is_asked = |place: usize| question.is_none_or(|it| it.blank == Some(place));
        let places = || form.places.iter().filter(|it| is_asked(it.0));
        if places().any(|it| mentions[names[it.0]].is_empty()) {
            return None;
        }
        let mut is_taken = vec![false; said.len()];
        let (mut mislabelled, mut shortened, mut misplaced, mut end) = (0, 0, 0, 0);
        for (place, label) in places() {
            let spans = mentions[names[*place]].iter();
            let free = spans.filter(|&it| !is_taken[it.clone()].contains(&true));
            let span = free.min_by_key(|it| it.start < end)?;
            // In "c3 r1" the letters, and not the order, say which number is the row.
            let before = said[..span.start].last().filter(|it| !is_number(it) && !is_filler(it));
            let is_for = |label: &String| before.is_some_and(|it| label.starts_with(it));
            mislabelled +=
                usize::from(!is_for(label) && form.places.iter().any(|it| is_for(&it.1)));
            shortened += self.names[names[*place]].1.len() - span.len();
            misplaced += usize::from(span.start < end);
            is_taken[span.clone()].fill(true);
            end = span.end;
        }
        let rest = || said.iter().zip(&is_taken).filter(|it| !it.1).map(|it| it.0);
        let is_name = |word: &String| self.names.iter().any(|it| it.1 == [word.clone()]);
        let is_own = |word: &String| {
            let starts_one = || form.words.iter().any(|it| it.starts_with(word));
            form.words.contains(word) || !is_number(word) && !is_name(word) && starts_one()
        };
        let is_understood = rest().all(|it| is_own(it) || is_filler(it) || is_negation(it));
        // A name alone says nothing, unless it fills a blank.
        let has_predicate = rest().any(|it| is_own(it) && !is_filler(it));
        let is_complete =
            has_predicate || question.map_or(names.len() > 1, |it| it.blank.is_some());
        let is_negated =
            rest().any(|it| is_negation(it)) != rest().any(|it| form.denying.contains(it));
        let denies = question.is_some_and(|it| it.blank.is_some() && !it.answer.is_positive());
        let faults = [mislabelled, shortened, misplaced, rest().filter(|it| !is_own(it)).count()];
        (is_understood && is_complete).then(|| (faults, Lit::new(atom, !is_negated && !denies)))
    }
}
