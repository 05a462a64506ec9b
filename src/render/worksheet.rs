//! Renders the verdicts on a grid that was handed in.

use super::markup::{Block, Markup, Role};
use super::solution::wrapped;
use super::tutorial::cited;
use super::words::counted;
use crate::classroom::{Flaw, Verdict, Worksheet};

pub fn verdicts(out: &mut Markup, sheet: &Worksheet, verdicts: &[Verdict]) {
    let count = |is_meant: fn(&Verdict) -> bool| verdicts.iter().filter(|it| is_meant(it)).count();
    let wrong = count(|it| matches!(it, Verdict::Wrong | Verdict::NotDetermined));
    let words = format!(
        "{}: {} right with a good reason, {} right without one, and {wrong} wrong.",
        counted(verdicts.len(), "mark"),
        count(|it| *it == Verdict::Right),
        verdicts.len() - wrong - count(|it| *it == Verdict::Right),
    );
    match (wrong, sheet.course.left(&sheet.board())) {
        (0, 0) => out.push(Role::Yes, "Solved."),
        (_, 0) => out.push(Role::No, "The grid is full, but not right."),
        (_, left) => {
            out.push(Role::Strong, format!("Handed in with {} to go.", counted(left, "cell")))
        }
    };
    wrapped(out.end(), Role::Plain, "", &words);
    let (lexicon, width) = (&sheet.course.model.lexicon, verdicts.len().to_string().len());
    for ((mark, &verdict), number) in sheet.marks().iter().zip(verdicts).zip(1..) {
        let reason = mark.reason.as_ref().map_or(String::new(), |it| format!(", by {}", cited(it)));
        let claim = lexicon.capitalised(&lexicon.clause(mark.lit));
        let (role, words) = worded(verdict);
        let mut text = Markup::of(Role::Plain, format!("{claim}{reason}. "));
        text.push(role, words);
        let (from, start) = (out.as_str().len(), format!("{number:>width$}. "));
        out.faint(&start).append(&text).end();
        out.note_block(from, || Block::Paragraph { start, text });
    }
}

fn worded(verdict: Verdict) -> (Role, &'static str) {
    match verdict {
        Verdict::Right => (Role::Yes, "Right."),
        Verdict::Unexplained => (Role::Unknown, "Right, but it has no reason."),
        Verdict::TooEarly => (Role::Unknown, "Right, but it takes more than one step."),
        Verdict::WrongReason(Flaw::Incomplete) => {
            (Role::Unknown, "Right, but more clues are needed.")
        }
        Verdict::WrongReason(Flaw::Idle) => (Role::Unknown, "Right, but a clue plays no part."),
        Verdict::WrongReason(_) => (Role::Unknown, "Right, but not for that reason."),
        Verdict::NotDetermined => (Role::No, "The clues do not settle it."),
        Verdict::Wrong => (Role::No, "Wrong."),
    }
}
