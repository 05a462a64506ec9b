//! The wording of a lesson, which the tutor and the web page share.

use super::markup::{Markup, Role};
use super::words::{self, clause, code, counted};
use crate::classroom::{Course, Ending, PointId, Step};
use crate::explain::Fact;
use crate::session::decision::Cited;
use crate::session::socratic::Leading;

/// The most conclusions of one step, and the most inner questions of a supposition, that are
/// spelled out.
const SPELLED: usize = 4;

pub fn clue(cited: &Cited) -> Markup {
    cited.label.as_ref().map_or_else(|| code(&cited.text), |label| Markup::of(Role::Plain, label))
}

/// Returns a fact as it is written at the start of a sentence.
pub fn statement(fact: &Fact) -> Markup {
    words::sentence(fact).map_or_else(|| clause(fact), |words| Markup::of(Role::Plain, words))
}

pub fn question(course: &Course, step: &Step) -> Markup {
    let mut out = Markup::new();
    let point = &course[step.point];
    match (&step.leading, &point.blank) {
        (Some(Leading::Suppose(fact, inner)), _) => {
            out.plain("Suppose ").append(&clause(fact)).plain(". ");
            for lead in inner.iter().take(SPELLED) {
                match lead {
                    Leading::Ask(fact) => {
                        out.plain("Think whether ").append(&clause(fact)).plain(". ")
                    }
                    Leading::Consider(_) => &mut out,
                    Leading::Suppose(fact, _) => {
                        out.plain("Try the case that ").append(&clause(fact)).plain(". ")
                    }
                };
            }
            out.plain("What goes wrong?")
        }
        (_, Some((words, _))) => out.plain("Fill in the blank: ").plain(words).plain("."),
        _ => out.plain("Is it true that ").append(&clause(point.fact(true))).plain("?"),
    };
    out
}

fn listed(out: &mut Markup, course: &Course, points: &[PointId]) {
    for (at, &point) in points.iter().take(SPELLED).enumerate() {
        out.plain(if at == 0 { "" } else { "; " }).append(&clause(course[point].truth()));
    }
    if points.len() > SPELLED {
        out.plain(format!("; and {} more", points.len() - SPELLED));
    }
}

pub fn conclusion(course: &Course, step: &Step) -> Markup {
    let mut out = statement(course[step.point].truth());
    out.plain(if step.leading.is_some() { ", since the opposite is impossible." } else { "." });
    out
}

/// Describes what else follows from a step. The text is empty if nothing does.
pub fn consequences(course: &Course, step: &Step) -> Markup {
    let mut out = Markup::new();
    if !step.also.is_empty() {
        listed(out.plain("In the same way: "), course, &step.also);
        out.plain(if step.crossed.is_empty() { "." } else { ". " });
    }
    if !step.crossed.is_empty() {
        out.plain(format!("That rules out {}.", counted(step.crossed.len(), "other cell")));
    }
    out
}

/// Returns the warning for a puzzle that the lesson cannot take to a single solution.
pub fn caveat(ending: Ending) -> Option<String> {
    let stay = |open| {
        format!("{} {} open", counted(open, "cell"), if open == 1 { "stays" } else { "stay" })
    };
    match ending {
        Ending::Solved => None,
        Ending::Several(open) => Some(format!(
            "This puzzle has several solutions: {}. The lesson goes as far as the clues do.",
            stay(open)
        )),
        Ending::Unreached(open) => {
            Some(format!("The lesson cannot finish this puzzle: {}.", stay(open)))
        }
    }
}
