//! Reads a puzzle in English, and runs the reader's texts in knowledge bases of their own.

use std::path::Path;
use std::sync::Arc;

use super::context::Context;
use super::environment::Environment;
use super::outcome::Outcome;
use super::outcome::report::{Cut, Topic};
use super::outcome::socratic::{Grid, Socratic, Solutions};
use super::problem::{Error, Notice};
use super::runner::Runner;
use super::sink::NullSink;
use super::source::Source;
use super::state::State;
use crate::english::{self, Clue, Reading, Sense, Table, Vocabulary};
use crate::explain::Fact;
use crate::host::Host;
use crate::socratic::worked::name;
use crate::syntax::Remark;

/// A puzzle that has been read from a text.
pub struct ReadPuzzle {
    pub source: Source,
    pub reading: Reading,
    /// What is wrong, if every clue was read and there is not just one solution.
    pub flaw: Option<Flaw>,
}

pub enum Flaw {
    /// The clues with these numbers cannot all be true.
    NoSolution(Vec<usize>),
    /// The solutions differ on these cells.
    Several(Cut<Fact>),
}

/// Returns a `.txt` file as prose, if it is laid out as a puzzle and does not start with a statement.
pub fn as_puzzle(host: &dyn Host, path: &Path) -> Option<Source> {
    path.extension().filter(|it| it.eq_ignore_ascii_case("txt"))?;
    let source = Source::prose_file(host, path).ok()?;
    let has_statement = source.statements().next().is_some_and(|it| it.is_ok());
    (!has_statement && english::has_lists(source.text())).then_some(source)
}

/// `like` lends its limits and its monitor, and is not changed.
pub fn read(
    like: &State,
    host: &Arc<dyn Host>,
    runner: &dyn Runner,
    source: Source,
    vocabulary: &Vocabulary,
) -> Result<ReadPuzzle, Error> {
    let run = |text: String| {
        let (mut state, mut env, mut sink) =
            (like.emptied(), Environment::new(host.clone()), NullSink);
        let source = Source::generated(text);
        let mut ctx = Context::new(&source, &mut sink, &mut env);
        let mut last = Outcome::NotRefuted;
        for parsed in source.statements() {
            ctx.begin(&parsed);
            last = runner
                .run_outermost(&mut state, parsed, &mut ctx)
                .map_err(|it| it.expect("the sink ends no run"))?;
        }
        Ok::<_, Error>(last)
    };
    // An interrupt or a limit says nothing of a reading, so it ends the whole search.
    let mut failure = None;
    let mut solve = |text: &str| match failure.is_none().then(|| run(format!("{text}models 1.")))? {
        Ok(outcome) => only_solution(&outcome),
        Err(error) => {
            failure = Some(error);
            None
        }
    };
    let reading =
        english::read(source.text(), vocabulary, &mut solve).map_err(|it| source.error(it))?;
    let without_place =
        |error: Error| Error { notice: Box::new(Notice { place: None, ..*error.notice }), ..error };
    if let Some(error) = failure {
        return Err(without_place(error));
    }
    let is_unsolved = reading.table.is_none() && reading.unread().next().is_none();
    let checked = is_unsolved.then(|| run(format!("{}check.", reading.axioms)));
    let flaw = checked.transpose().map_err(without_place)?.and_then(flaw);
    Ok(ReadPuzzle { source, reading, flaw })
}

fn flaw(checked: Outcome) -> Option<Flaw> {
    let Outcome::Report(report) = checked else { return None };
    match *report.0 {
        Topic::Socratic(Socratic::Checked(Solutions::Several(open), _)) => {
            Some(Flaw::Several(open))
        }
        Topic::Socratic(Socratic::Checked(Solutions::None(conflict), _)) => {
            let labels = conflict.statements.shown.iter().filter_map(|it| it.label.as_ref());
            Some(Flaw::NoSolution(labels.filter_map(|it| it.parse().ok()).collect()))
        }
        _ => None,
    }
}

/// Returns a row for each frame of the slots' first set, if there is just one model.
fn only_solution(outcome: &Outcome) -> Option<Table> {
    let Outcome::Report(report) = outcome else { return None };
    let Topic::Socratic(Socratic::Models(models, false)) = &*report.0 else { return None };
    let [grids] = &models[..] else { return None };
    let value = |grid: &Grid, frame: usize| {
        let values = &grid.sets[1].1;
        let held = grid.cells[frame * values.len()..].iter().position(|&it| it == Some(true))?;
        values.get(held).map(name)
    };
    let row = |(at, frame)| {
        [Some(name(frame))].into_iter().chain(grids.iter().map(|it| value(it, at))).collect()
    };
    grids.first()?.sets[0].1.iter().enumerate().map(row).collect()
}

impl ReadPuzzle {
    /// Whether every clue was read, and there is just one solution.
    pub fn is_sound(&self) -> bool {
        self.reading.table.is_some() && self.reading.unread().next().is_none()
    }

    /// Says at its place what there is to say of a clue, if anything.
    pub fn notice(&self, Clue { span, sense, .. }: &Clue) -> Option<Notice> {
        let remark = match sense {
            Sense::Read { meaning, note } => {
                Remark::new(format!("this is taken to mean that {meaning}")).help(note.clone()?)
            }
            Sense::Ambiguous(meanings) => {
                Remark::new(format!("this may mean that {}", meanings.join("; or that ")))
                    .help("add a word that tells them apart, such as the heading of a list")
            }
            Sense::Unread(remark) => remark.clone(),
        };
        Some(self.source.notice(remark, *span))
    }
}
