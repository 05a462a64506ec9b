//! The phrase in which a fact is put for a reader, which may be borrowed from the inverse slot.

use super::value::{Fact, Value};
use crate::syntax::ast::{Piece, Sign};

impl Fact {
    /// Returns the fact as it is written within a sentence, if it has words.
    pub(crate) fn words(&self) -> Option<String> {
        self.pieces().map(|pieces| self.filled(pieces)).or_else(|| self.phrase.clone())
    }

    /// Returns its words, or else the plainest way to write it.
    pub(crate) fn in_words(&self) -> String {
        let is = if self.is_negative() { "is not" } else { "is" };
        self.words().unwrap_or_else(|| match (&*self.slot, &self.args[..]) {
            ("same", [one, other]) => format!("{one} {is} {other}"),
            ("isa", [one, set]) | ("member", [set, one]) => format!("{one} {is} one of the {set}"),
            _ => self.to_string(),
        })
    }

    /// Returns the start of its words, as far as its frame, if that is the first argument named.
    pub(crate) fn subject(&self) -> Option<String> {
        let pieces = self.pieces()?;
        let at = pieces.iter().position(|it| matches!(it, Piece::Argument(_)))?;
        (at + 1 < pieces.len() && pieces[at] == Piece::Argument(0))
            .then(|| self.filled(&pieces[..=at]))
    }

    /// Whether its words start with one of its arguments, which must keep its letter case.
    pub(crate) fn starts_with_a_name(&self) -> bool {
        matches!(self.pieces(), Some([Piece::Argument(_), ..]))
    }

    /// Returns the unknown that the fact only names, as `Teller is the teller` does.
    pub(crate) fn namesake(&self) -> Option<&str> {
        let template = self.template.as_ref().filter(|_| !self.is_negative())?;
        let words = self.words()?.to_lowercase();
        let mut names = template.unknowns.iter().filter_map(|&place| match &self.args[place] {
            Value::Name(name) => Some(name.as_str()),
            _ => None,
        });
        names.find(|name| {
            let own = self.args.iter().filter(|arg| matches!(arg, Value::Name(it) if it == name));
            let lower = name.to_lowercase();
            let all = words.split(|c: char| !c.is_alphanumeric() && c != '_');
            all.filter(|word| *word == lower).count() > own.count()
        })
    }

    fn pieces(&self) -> Option<&[Piece]> {
        let phrase = &self.template.as_ref()?.phrase;
        let pieces = match self.sign {
            Sign::Positive => &phrase.positive,
            Sign::Negative => phrase.negative.as_ref()?,
        };
        let start = pieces.iter().take_while(|it| matches!(it, Piece::Text(it) if it.is_empty()));
        Some(&pieces[start.count()..])
    }

    fn filled(&self, pieces: &[Piece]) -> String {
        let is_swapped = self.template.as_ref().is_some_and(|it| it.is_swapped);
        let word = |piece: &Piece| match *piece {
            Piece::Text(ref text) => text.clone(),
            Piece::Argument(place) => {
                match &self.args[if is_swapped { 1 - place } else { place }] {
                    Value::Name(name) => name.clone(),
                    other => other.to_string(),
                }
            }
        };
        pieces.iter().map(word).collect()
    }
}
