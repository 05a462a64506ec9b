//! A sheet of exercises, and the checking of a student's answers one at a time.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::page::{self, Page};
use super::{html, unreadable};
use crate::marking::{Allowance, Mark, Marker, Puzzle, starts_an_answer, write_answer};
use crate::render::markup::{Markup, Role};
use crate::render::text::{self, Verbosity};
use crate::render::{feedback, problem};
use crate::session::{Error, Source};
use crate::syntax::ast::{Assignment, Exercise};
use crate::syntax::{Code, Remark};

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
pub enum Kind {
    Formula,
    Puzzle,
}

/// What a student has typed for an exercise.
#[derive(Deserialize)]
pub struct Typed {
    label: String,
    kind: Kind,
    answer: String,
}

fn marker<'a>(page: &'a Arc<dyn Page>, source: &'a Source) -> Result<Marker<'a>, Error> {
    Marker::new(source, || page::base(page), Allowance::default())
}

pub fn sheet(page: &Arc<dyn Page>, text: &str) -> Result<Value, Error> {
    let source = Source::typed(text);
    let mut marker = marker(page, &source)?;
    (0..marker.sheet.exercises.len()).try_for_each(|at| marker.load_puzzle(at))?;
    let Marker { sheet, puzzles, .. } = &marker;
    let exercise = |(at, exercise): (usize, &Exercise<'_>)| {
        json!({
            "label": exercise.label.text,
            "kind": if puzzles[at].is_some() { "puzzle" } else { "formula" },
            "text": exercise.text.text,
            "notes": sheet.notes[at],
            "vocabulary": sheet.vocabulary(exercise),
            "keyed": !matches!(exercise.task, Assignment::Unkeyed(_)),
            "puzzle": puzzles[at].as_ref().map(|it| html(|out| describe(out, it))),
        })
    };
    Ok(json!({
        "exercises": sheet.exercises.iter().enumerate().map(exercise).collect::<Value>(),
        "closing": sheet.notes.last(),
        "withoutKeys": sheet.without_keys(),
        "warnings": html(|out| sheet.warnings.iter().for_each(|it| problem::warning(out, it))),
    }))
}

/// Writes what a student needs in order to ask about a puzzle.
fn describe(out: &mut Markup, Puzzle { story, clues, grids, .. }: &Puzzle) {
    story.iter().for_each(|it| _ = out.push(Role::Narration, it).end());
    let mut sets = Vec::new();
    for grid in grids {
        let names: Vec<_> = grid.sets.iter().map(|it| it.0.to_string()).collect();
        out.code(format!("slot {}({})", grid.slot, names.join(", "))).end();
        grid.sets.iter().for_each(|it| sets.extend((!sets.contains(&it)).then_some(it)));
    }
    for (name, members) in sets {
        let members: Vec<_> = members.iter().map(ToString::to_string).collect();
        out.code(format!("set {name} = {{{}}}", members.join(", "))).end();
    }
    text::outcome(out, clues, Verbosity::Screen);
}

/// Marks an answer as `meno mark` will, once it is in a file.
pub fn mark(page: &Arc<dyn Page>, text: &str, label: &str, typed: &str) -> Result<Value, Error> {
    let source = Source::typed(text);
    let mut marker = marker(page, &source)?;
    let at = marker.sheet.position(label).ok_or_else(|| unreadable("there is no such exercise"))?;
    marker.load_puzzle(at)?;
    let is_puzzle = marker.puzzles[at].is_some();
    // The questions start on the second line of the file, and on the first of the student's box.
    let file =
        Source::typed(&write_answer(label, is_puzzle, typed)).starting_at(usize::from(!is_puzzle));
    let (mut marks, notes) = marker.mark(Ok(file));
    if starts_an_answer(typed) {
        let remark = Remark::new("`answer` does not belong in this box")
            .help("leave it out: the file that you download will have it");
        marks[at] = Mark::Unreadable(Source::typed(typed).error(remark.error(Code::Syntax)));
    }
    let feedback = html(|out| {
        feedback::write(out, "", &marker.sheet.exercises[at].text.text, &marks[at]);
        notes.iter().for_each(|it| problem::warning(out, it));
    });
    Ok(json!({ "verdict": marks[at].verdict().name(), "feedback": feedback }))
}

pub fn submission(answers: &[Typed]) -> Value {
    let written =
        answers.iter().map(|it| write_answer(&it.label, it.kind == Kind::Puzzle, &it.answer));
    written.collect::<String>().into()
}
