//! Renders the dialogue of `meno tutor`.

use super::lesson_text::{self, caveat, clue, statement};
use super::markup::{Markup, Role};
use super::words::{clause, counted, more};
use super::{grid, problem, proof};
use crate::classroom::{Course, Ending, Finder, PointId, Reply, Step, Tally, Tutor};

const CLUES_SHOWN: usize = 200;
/// The most facts, or choices, in one reply.
const LISTED: usize = 16;
const WIDTH: usize = 78;

pub fn opening(out: &mut Markup, tutor: &Tutor) {
    for paragraph in &tutor.course.story {
        paragraph.lines().for_each(|line| narrate(out, line));
        out.end();
    }
    clues(out, &tutor.course);
    board(out.end(), tutor);
    if let Some(words) = caveat(tutor.course.ending) {
        out.end().push(Role::Warning, words).end();
    }
    if tutor.asked.is_some() {
        out.end().faint("Answer each question, or say what you have worked out. Try `hint`, `why` or `help`.").end();
    }
}

fn narrate(out: &mut Markup, text: &str) {
    let mut column = 0;
    for word in text.split_whitespace() {
        let width = unicode_width::UnicodeWidthStr::width(word);
        if column > 0 && column + 1 + width > WIDTH {
            out.end();
            column = 0;
        }
        out.push(Role::Narration, if column > 0 { " " } else { "" }).push(Role::Narration, word);
        column += usize::from(column > 0) + width;
    }
    out.end();
}

fn numbered(out: &mut Markup, course: &Course, clues: impl Iterator<Item = usize>) {
    let width = course.clues.len().to_string().len();
    clues.for_each(|at| {
        _ = out.faint(format!("  {:>width$}. ", at + 1)).append(&clue(&course.clues[at])).end()
    });
}

fn clues(out: &mut Markup, course: &Course) {
    out.push(Role::Strong, if course.clues.is_empty() { "There are no clues." } else { "Clues" })
        .end();
    numbered(out, course, 0..course.clues.len().min(CLUES_SHOWN));
    more(out, "  ", course.clues.len().saturating_sub(CLUES_SHOWN));
}

fn board(out: &mut Markup, tutor: &Tutor) {
    let grids = tutor.course.grids(&tutor.board);
    grid::logic(out, &grids);
    if grids.iter().any(|grid| (1..3).contains(&grid.sets.len())) {
        out.faint("O holds, x does not, . is not shown yet").end();
    }
}

pub fn question(out: &mut Markup, tutor: &Tutor, step: &Step) {
    let course = &tutor.course;
    out.end().push(Role::Strong, format!("Step {}.", tutor.steps_taken() + 1));
    match (&step.leading, step.clues.is_empty()) {
        // For a supposition, the student must find the clue that it runs into, so no clue is shown.
        (Some(_), _) => drop(out.end()),
        (None, true) => drop(out.plain(" Look at the grid.").end()),
        (None, false) => numbered(out.plain(" Look at:").end(), course, step.clues.iter().copied()),
    }
    out.append(&lesson_text::question(course, step))
        .plain(" ")
        .faint(format!("({})", choices(course, step)))
        .end();
}

fn choices(course: &Course, step: &Step) -> String {
    match (&step.leading, &course[step.point].blank) {
        (None, Some((_, row))) => {
            let names = row
                .clone()
                .take(LISTED)
                .filter_map(|cell| course[PointId(cell)].truth().args.last());
            let more = (row.len() > LISTED).then(|| "...".into());
            names.map(ToString::to_string).chain(more).collect::<Vec<_>>().join(", ")
        }
        (None, None) => "yes, no".into(),
        (Some(_), _) if step.clues.is_empty() => "possible, impossible".into(),
        (Some(_), _) => "the number of a clue that it runs into".into(),
    }
}

pub fn reply(out: &mut Markup, tutor: &Tutor, reply: &Reply) {
    let course = &tutor.course;
    match reply {
        Reply::Taken(step, finder) => {
            if *finder != Finder::Tutor {
                out.push(Role::Yes, "Right.").plain(" ");
            }
            out.append(&lesson_text::conclusion(course, step));
            let consequences = lesson_text::consequences(course, step);
            if !consequences.is_empty() {
                out.plain(" ").faint(consequences.as_str());
            }
            // A grid is redrawn only when it gains a true cell. Redrawing it for denials would bury
            // the dialogue in grids.
            if tutor.asked.is_some()
                && step.concluded().any(|point| course[point].value == Some(true))
            {
                let slot = course[step.point].truth().slot();
                let mut grids = course.grids(&tutor.board);
                grids.retain(|grid| grid.slot == crate::syntax::Quoted(slot).to_string());
                return grid::logic(out.end().end(), &grids);
            }
            &mut *out
        }
        Reply::Known(fact) => out.plain("We know already that ").append(&clause(fact)).plain("."),
        Reply::Aside(fact) => out
            .push(Role::Yes, "Right.")
            .plain(" ")
            .append(&statement(fact))
            .plain(".")
            .faint(" It fills no cell."),
        Reply::NotYetShown => out
            .push(Role::Unknown, "Right, but not yet shown:")
            .plain(" my argument for it needs a cell that is still open."),
        Reply::NotYetSupposed(fact) => out
            .push(Role::Unknown, "Right, but not yet shown:")
            .plain(" try `suppose ")
            .append(&clause(fact))
            .plain("`."),
        Reply::NotYetRefuted => out
            .push(Role::Unknown, "That is impossible, but not yet shown:")
            .plain(" my argument needs a cell that is still open."),
        Reply::Wrong { clues, is_plain } => {
            out.push(Role::No, "Wrong.").plain(if *is_plain {
                " It breaks"
            } else {
                " Some steps from here, it breaks"
            });
            if clues.is_empty() {
                out.plain(" the rules of the grid.").end();
            } else {
                out.plain(if clues.len() == 1 { ":" } else { " these together:" }).end();
                numbered(out, course, clues.iter().copied());
            }
            if !is_plain {
                return;
            }
            out.faint("`why` shows how.")
        }
        Reply::NotDetermined if matches!(course.ending, Ending::Unreached(_)) => {
            out.push(Role::Unknown, "Not determined,").plain(" as far as leading questions reach.")
        }
        Reply::NotDetermined => out
            .push(Role::Unknown, "Not determined:")
            .plain(" the clues allow it, and its opposite too."),
        Reply::LeadsNowhere => {
            out.push(Role::Unknown, "Nothing comes of that yet.").plain(" It may help later.")
        }
        Reply::OtherClue => {
            out.plain("My argument does not use that clue. Try another, or `hint`.")
        }
        Reply::Hint(level) => {
            return tutor.asked.iter().for_each(|step| hint(out, course, step, *level));
        }
        Reply::Why(argument) => return proof::write(out, argument, "  "),
        Reply::NothingToExplain => {
            out.plain("There is no argument to show yet. `hint` helps with this step.")
        }
        Reply::Undone(None) => out.plain("There is no step to take back."),
        Reply::Undone(Some(point)) => {
            out.plain("Taken back: ").append(&clause(course[*point].truth())).plain(".")
        }
        Reply::Grid => return board(out, tutor),
        Reply::Clues => return clues(out, course),
        Reply::Help => return help(out),
        Reply::Quit => return,
        Reply::Unclear => {
            let choices = tutor.asked.as_ref().map_or(String::new(), |step| choices(course, step));
            out.plain(format!(
                "I did not follow that. Answer with: {choices}. `help` says what else you can type."
            ))
        }
        Reply::Mistyped(warning) => return problem::warning(out, warning),
        Reply::Failed(error) => return problem::error(out, error),
    };
    out.end();
}

fn hint(out: &mut Markup, course: &Course, step: &Step, level: usize) {
    if level == 1 {
        out.plain(if step.needs.is_empty() {
            "You need nothing from the grid."
        } else {
            "Use what we know:"
        })
        .end();
        step.needs
            .iter()
            .take(LISTED)
            .for_each(|&need| _ = out.plain("  ").append(&statement(course[need].truth())).end());
        more(out, "  ", step.needs.len().saturating_sub(LISTED));
        out.faint("`hint` again gives more.").end();
        return;
    }
    if step.leading.is_some() {
        out.plain(if step.clues.is_empty() {
            "Follow it through the grid."
        } else {
            "Follow it through:"
        })
        .end();
        numbered(out, course, step.clues.iter().copied());
    } else {
        let mut argument = step.proof.clone();
        let conclusion = argument.steps.last_mut().and_then(|last| last.claim.as_mut());
        if let Some(fact) = conclusion {
            fact.phrase = Some("what follows?".into());
            fact.template = None;
        }
        proof::write(out, &argument, "  ");
    }
    out.faint("`hint` again gives the answer.").end();
}

fn help(out: &mut Markup) {
    let rows = [
        ("an answer", "as the brackets after the question say"),
        ("FACT", "a conclusion of your own, in the puzzle's words or as a literal"),
        ("ask FACT", "whether it follows from what has been shown"),
        ("suppose FACT", "whether it leads to a contradiction"),
        ("hint", "a little help, and more each time"),
        ("next", "the answer to this step"),
        ("why, why FACT", "the argument for the last step, or for a fact that has been shown"),
        ("undo", "takes the last step back"),
        ("grid, clues", "shows them again"),
        ("quit", "ends the lesson"),
    ];
    out.table(
        "  ",
        &rows.map(|(typed, meaning)| {
            [Markup::of(Role::Strong, typed), Markup::of(Role::Plain, meaning)]
        }),
    );
}

pub fn summary(out: &mut Markup, tutor: &Tutor) {
    let course = &tutor.course;
    let Tally { alone, helped, shown, wrong, early } = tutor.tally();
    match (course.left(&tutor.board), course.ending) {
        (0, Ending::Solved) => out.end().push(Role::Yes, "Solved."),
        (0, _) => out.end().push(Role::Unknown, "That is as far as the lesson goes."),
        (left, _) => {
            out.end().push(Role::Strong, format!("Stopped with {} to go.", counted(left, "cell")))
        }
    };
    grid::summary(out.end(), &course.grids(&tutor.board));
    let steps = counted(tutor.steps_taken(), "step");
    out.end()
        .plain(format!("{steps}: {alone} on your own, {helped} with a hint, {shown} shown to you."))
        .end();
    out.plain(format!("{}, and {early} right but not yet shown.", counted(wrong, "wrong answer")))
        .end();
}
