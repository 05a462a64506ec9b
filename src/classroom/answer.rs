//! Reads a student's line as a conclusion, a reason, or both.

use super::course::Course;
use super::facts::Phrasebook;
use super::task::Question;
use super::tokens::{LINKS, OF_THE_GRID, is_filler, is_number, words};
use crate::socratic::Lit;

/// A longer line is no answer. The bound keeps the ways to split a line few.
const MOST_WORDS: usize = 60;
/// The words that can go with a reason, and change nothing.
const ASIDES: [&str; 9] =
    ["one", "place", "choice", "option", "out", "nothing", "breaks", "against", "plus"];

/// The numbers of the clues that a student names. With none, the reason is the grid.
pub type Numbers = Vec<usize>;

pub enum Answer {
    Claim { lit: Lit, fills_blank: bool, reason: Option<Numbers> },
    Reason(Numbers),
    Ambiguous(Vec<Lit>),
    Unclear,
}

pub struct Listener<'a> {
    pub course: &'a Course,
    pub book: &'a Phrasebook,
    pub question: Option<&'a Question>,
    /// A reason has been asked for, so a bare number is that of a clue.
    pub wants_reason: bool,
}

fn is_among(list: &[&str], word: &str) -> bool {
    list.contains(&word)
}

impl Listener<'_> {
    pub fn read(&self, line: &str) -> Answer {
        let said = words(line);
        if said.is_empty() || said.len() > MOST_WORDS {
            return Answer::Unclear;
        }
        if let Some(reason) = self.bare_reason(&said).filter(|_| self.wants_reason) {
            return Answer::Reason(reason);
        }
        let is_link = |at: usize| is_among(&LINKS, &said[at]);
        let reason_last = |at: usize| {
            let reason = match is_link(at) {
                true => self.reason(&said[at..]),
                // Without a word between them, a number would be read as part of the conclusion.
                false if is_number(&said[at - 1]) && said[at..].iter().any(|it| is_number(it)) => {
                    return None;
                }
                false => Some(self.bare_reason(&said[at..])?),
            };
            self.claim(&said[..at], line, reason)
        };
        let reason_first = |at: usize| {
            let reason = self.bare_reason(&said[..at]).filter(|_| is_link(0))?;
            self.claim(&said[at..], line, Some(reason))
        };
        let splits = || 1..said.len();
        (self.claim(&said, line, None))
            .or_else(|| splits().rev().filter(|&at| is_link(at)).filter_map(reason_last).next())
            .or_else(|| splits().rev().find_map(reason_last))
            .or_else(|| splits().find_map(reason_first))
            .or_else(|| {
                let is_meant = self.wants_reason || is_link(0);
                let reason = if is_meant { self.reason(&said) } else { self.bare_reason(&said) };
                reason.map(Answer::Reason)
            })
            .unwrap_or(Answer::Unclear)
    }

    /// Reads words as a fact, or else as the answer to the question.
    pub fn claim(&self, said: &[String], line: &str, reason: Option<Numbers>) -> Option<Answer> {
        let mut lits = self.book.read(said, line, None);
        if let Some(question) = self.question.filter(|_| lits.is_empty()) {
            let cell = question.answer.positive();
            lits = match (question.blank, &*said.join(" ")) {
                (None, "yes" | "y" | "true") => vec![cell],
                (None, "no" | "n" | "false") => vec![!cell],
                _ => self.book.read(said, line, Some(question)),
            };
        }
        if lits.iter().any(|&it| self.course.model.is_cell(it)) {
            lits.retain(|&it| self.course.model.is_cell(it));
        }
        let fills = |lit| self.question.is_some_and(|it| it.fillings.contains(&lit));
        match lits[..] {
            [] => None,
            [lit] => Some(Answer::Claim { lit, fills_blank: fills(lit), reason }),
            _ => Some(Answer::Ambiguous(lits)),
        }
    }

    /// Reads a reason that has no words of the student's own, as in "by clues 2 and 5".
    fn bare_reason(&self, said: &[String]) -> Option<Numbers> {
        let is_idle = |it: &str| is_filler(it) || is_among(&LINKS, it) || is_among(&ASIDES, it);
        let telling: Vec<_> = said.iter().map(String::as_str).filter(|it| !is_idle(it)).collect();
        match telling[..] {
            [] => None,
            ["all" | "every" | "everything"] | ["all", "them"] => {
                Some((1..=self.course.clues.len()).collect())
            }
            _ if telling.iter().all(|it| is_among(&OF_THE_GRID, it)) => Some(Vec::new()),
            _ => telling.iter().filter(|&&it| it != "grid").map(|it| it.parse().ok()).collect(),
        }
    }

    /// Reads any reason: it names clues by number, quotes one of them, or speaks of the grid.
    fn reason(&self, said: &[String]) -> Option<Numbers> {
        let after_clue = said.split(|it| it == "clue" || it == "clues").skip(1);
        let runs =
            after_clue.flat_map(|it| it.iter().take_while(|it| is_number(it) || *it == "and"));
        let numbers: Numbers = runs.filter_map(|it| it.parse().ok()).collect();
        let telling = || said.iter().filter(|it| !is_filler(it) && !is_among(&LINKS, it));
        let quotes = |&number: &usize| {
            let label = words(self.course.clues[number - 1].label.as_deref().unwrap_or_default());
            telling().all(|it| label.contains(it))
        };
        let quoted: Numbers = (1..=self.course.clues.len()).filter(quotes).collect();
        (self.bare_reason(said))
            .or((!numbers.is_empty()).then_some(numbers))
            .or((quoted.len() == 1 && telling().next().is_some()).then_some(quoted))
            .or(said.iter().any(|it| is_among(&OF_THE_GRID, it)).then(Vec::new))
    }
}
