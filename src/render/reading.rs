//! Renders a puzzle that was read from English: each clue beside its meaning, and the solution.

use super::markup::{Markup, Role};
use super::solution::wrapped;
use super::words::{capitalised, clause, counted, more};
use crate::english::Sense;
use crate::session::english::{Flaw, ReadPuzzle};

const CELLS_SHOWN: usize = 12;

pub fn lists(out: &mut Markup, puzzle: &ReadPuzzle) {
    for (title, members) in &puzzle.reading.lists {
        let divider = if members.iter().any(|it| it.contains(", ")) { "; " } else { ", " };
        wrapped(out, Role::Plain, &format!("{}: ", capitalised(title)), &members.join(divider));
    }
}

pub fn clues(out: &mut Markup, puzzle: &ReadPuzzle) {
    let width = puzzle.reading.clues.len().to_string().len();
    let [reads, blank] = ["=", ""].map(|it| format!("{:width$}  {it:1} ", ""));
    for (clue, number) in puzzle.reading.clues.iter().zip(1..) {
        wrapped(out, Role::Strong, &format!("{number:>width$}. "), &clue.text);
        match (&clue.sense, puzzle.notice(clue)) {
            (Sense::Read { meaning, note }, _) => {
                wrapped(out, Role::Plain, &reads, meaning);
                note.iter().for_each(|it| wrapped(out, Role::Unknown, &blank, it));
            }
            (_, Some(notice)) => {
                wrapped(out, Role::No, &blank, &format!("Not read: {}.", notice.message));
                notice
                    .help
                    .iter()
                    .for_each(|it| wrapped(out, Role::Faint, &blank, &(capitalised(it) + ".")));
            }
            (_, None) => {}
        }
    }
}

/// Says whether the puzzle was read whole, and how many solutions it has.
pub fn verdict(out: &mut Markup, puzzle: &ReadPuzzle) {
    let (read, unread) = (puzzle.reading.clues.len(), puzzle.reading.unread().count());
    match &puzzle.flaw {
        Some(Flaw::NoSolution(numbers)) => {
            out.push(Role::No, "There is no solution.")
                .plain(" As they are read, these clues cannot all be true:")
                .end();
            numbers.iter().for_each(|it| {
                wrapped(out, Role::Plain, &format!("  {it}. "), &puzzle.reading.clues[it - 1].text)
            });
        }
        Some(Flaw::Several(open)) => {
            out.push(Role::Unknown, "There are several solutions.")
                .plain(" They differ on whether:")
                .end();
            open.shown
                .iter()
                .take(CELLS_SHOWN)
                .for_each(|it| _ = out.plain("  ").append(&clause(it)).end());
            more(out, "  ", open.more + open.shown.len().saturating_sub(CELLS_SHOWN));
        }
        None if unread == 0 => {
            out.push(Role::Yes, "Every clue is read, and there is exactly one solution.").end();
        }
        None => {
            let words = format!("I could not read {unread} of {}.", counted(read, "clue"));
            let sequel =
                if puzzle.reading.table.is_some() { " The others have one solution." } else { "" };
            out.push(Role::No, words).plain(sequel).end();
        }
    }
}

pub fn table(out: &mut Markup, puzzle: &ReadPuzzle) {
    let Some(rows) = puzzle.reading.table.as_ref().filter(|_| puzzle.is_sound()) else { return };
    let titles = puzzle.reading.lists.iter().map(|it| Markup::of(Role::Strong, &it.0)).collect();
    let rows = rows.iter().map(|row| row.iter().map(|it| Markup::of(Role::Plain, it)).collect());
    out.headed_table(&[titles].into_iter().chain(rows).collect::<Vec<Vec<_>>>());
}
