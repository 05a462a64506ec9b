//! Renders the marks of a class: the table with its totals, and the commonest mistakes.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::feedback::{self, slip_name};
use super::markup::{Markup, Role};
use super::problem;
use super::solution::wrapped;
use super::words::counted;
use crate::marking::{Mark, Sheet, Verdict};
use crate::session::Notice;
use crate::sorting::Sort;

const MISTAKES_SHOWN: usize = 10;

/// The name of a file, with its mark for each exercise.
pub type Marked = (String, Vec<Mark>);

fn role(verdict: Verdict) -> Role {
    match verdict {
        Verdict::Right => Role::Yes,
        Verdict::Undecided | Verdict::Readable => Role::Unknown,
        Verdict::Missing => Role::Faint,
        _ => Role::No,
    }
}

/// Returns a short form, so that a table of ten exercises fits a terminal.
fn short(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Right => "ok",
        Verdict::TooStrong => "strong",
        Verdict::TooWeak => "weak",
        Verdict::Different => "diff",
        Verdict::Undecided | Verdict::Readable => "?",
        Verdict::Unfinished => "part",
        Verdict::Unreadable => "error",
        Verdict::Missing => "-",
    }
}

/// Writes one student's feedback.
pub fn report(out: &mut Markup, sheet: &Sheet<'_>, (file, marks): &Marked, notes: &[Notice]) {
    out.push(Role::Strong, file).end();
    let mut shown = None;
    for (exercise, mark) in sheet.exercises.iter().zip(marks) {
        // An error of the whole file is that of every exercise, and is shown once.
        let error =
            if let Mark::Unreadable(it) = mark { Some((it.message(), it.line())) } else { None };
        let is_repeated = std::mem::replace(&mut shown, error) == error && error.is_some();
        let verdict = mark.verdict();
        out.push(Role::Strong, format!("{}: ", exercise.label.text));
        out.push(role(verdict), verdict.name()).end();
        if verdict != Verdict::Missing && !is_repeated {
            feedback::write(out, "  ", &exercise.text.text, mark);
        }
    }
    notes.iter().for_each(|it| problem::warning(out, it));
    out.end();
}

pub fn table(out: &mut Markup, sheet: &Sheet<'_>, class: &[Marked]) {
    let strong = |text: &str| Markup::of(Role::Strong, text);
    let is_right = |mark: &&Mark| mark.verdict() == Verdict::Right;
    let exercises = sheet.exercises.len();
    let labels = sheet.exercises.iter().map(|it| strong(&it.label.text));
    let mut rows =
        vec![Vec::from_iter([strong("file")].into_iter().chain(labels).chain([strong("total")]))];
    for (file, marks) in class {
        let cells = marks.iter().map(|it| Markup::of(role(it.verdict()), short(it.verdict())));
        let total = strong(&format!("{}/{exercises}", marks.iter().filter(is_right).count()));
        rows.push(
            [Markup::of(Role::Plain, file)].into_iter().chain(cells).chain([total]).collect(),
        );
    }
    let right = |at: usize| class.iter().map(|it| &it.1[at]).filter(is_right).count();
    let totals = (0..exercises).map(|at| format!("{}/{}", right(at), class.len()));
    let all = format!("{}/{}", (0..exercises).map(right).sum::<usize>(), exercises * class.len());
    rows.push(
        ["right".into()].into_iter().chain(totals).chain([all]).map(|it| strong(&it)).collect(),
    );
    out.headed_table(&rows);
    let used: BTreeSet<_> = class.iter().flat_map(|it| &it.1).map(Mark::verdict).collect();
    let legend: Vec<_> =
        used.into_iter().map(|it| format!("{} = {}", short(it), it.name())).collect();
    wrapped(out, Role::Faint, "", &legend.join(", "));
}

/// Lists the mistakes that most students made, exercise by exercise.
pub fn mistakes(out: &mut Markup, sheet: &Sheet<'_>, class: &[Marked]) {
    let mut counts = BTreeMap::<_, usize>::new();
    for (at, mark) in class.iter().flat_map(|it| it.1.iter().enumerate()) {
        names(mark).into_iter().for_each(|name| *counts.entry((at, name)).or_default() += 1);
    }
    let mut counts = Vec::from_iter(counts);
    counts.arrange_by_key(|&(_, count)| Reverse(count));
    let row = |((at, name), count): &((usize, String), usize)| {
        let exercise = format!("exercise {}", sheet.exercises[*at].label.text);
        [&counted(*count, "student"), &exercise, name].map(|it| Markup::of(Role::Plain, it))
    };
    let rows: Vec<_> = counts.iter().take(MISTAKES_SHOWN).map(row).collect();
    if !rows.is_empty() {
        out.end().push(Role::Strong, "The commonest mistakes:").end().table("  ", &rows);
    }
}

fn names(mark: &Mark) -> BTreeSet<String> {
    match mark {
        Mark::Compared(it) if !it.slips.is_empty() => it.slips.iter().map(slip_name).collect(),
        Mark::Unreadable(error) => [error.message().into()].into(),
        _ if matches!(mark.verdict(), Verdict::Right | Verdict::Missing) => BTreeSet::new(),
        _ => [mark.verdict().name().into()].into(),
    }
}
