//! `load` and `use`, which run a whole text as one statement.

use std::path::Path;

use super::clue;
use crate::engine::Engine;
use crate::english::Vocabulary;
use crate::formats::foreign::is_named_as_data;
use crate::session::context::Context;
use crate::session::english::{self, Flaw};
use crate::session::failure::{Executed, Failure};
use crate::session::file_access::path_to_read;
use crate::session::libraries::{LIBRARIES, with_local_names};
use crate::session::loader::Loader;
use crate::session::outcome::cut::Cut;
use crate::session::outcome::decision::Cited;
use crate::session::outcome::{Change, Outcome};
use crate::session::problem::{Error, Notice};
use crate::session::runner::Runner;
use crate::session::source::Source;
use crate::session::state::State;
use crate::socratic::PuzzleSlot;
use crate::syntax::ast::Name;
use crate::syntax::{Code, InQuotes, Quoted, Remark, nearest};

/// The most clues that are shown when a puzzle is loaded.
const CLUES_SHOWN: usize = 30;

pub fn load(
    state: &mut State,
    loader: &mut Loader,
    runner: &dyn Runner,
    file: &Name<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    let path = path_to_read(&state.engine, file, ctx)?;
    loader.enter(file, ctx)?;
    let source = match english::as_puzzle(&**ctx.env.host(), &path) {
        Some(prose) => translated(state, runner, prose, &path, ctx),
        None => Source::file(&**ctx.env.host(), &path),
    };
    let source = source.inspect_err(|_| loader.leave());
    let source = source.map_err(|error| from_included(error, file, ctx))?;
    let result = include(state, loader, runner, &source, file, ctx);
    loader.leave();
    match result {
        Err(Failure::Placed(mut error))
            if error.code == Code::Syntax && is_named_as_data(&path) =>
        {
            error.notice.help = vec![format!(
                "`load` reads statements; for data, `import {}`",
                InQuotes(&file.text)
            )];
            Err(Failure::Placed(error))
        }
        result => result,
    }
}

/// Returns the statements of a puzzle in English. It fails unless every clue can be read.
fn translated(
    state: &State,
    runner: &dyn Runner,
    prose: Source,
    path: &Path,
    ctx: &mut Context<'_>,
) -> Result<Source, Error> {
    let puzzle = english::read(state, ctx.env.host(), runner, prose, Vocabulary::built_in())?;
    let help = format!(
        "`meno read {} -o FILE.kb` shows how each clue is read, in a file that you can edit",
        path.display()
    );
    if let Some(mut notice) = puzzle.reading.unread().find_map(|it| puzzle.notice(it)) {
        notice.help.push(help);
        return Err(Error { code: Code::Data, notice: Box::new(notice) });
    }
    puzzle
        .reading
        .clues
        .iter()
        .filter_map(|it| puzzle.notice(it))
        .for_each(|it| ctx.sink.warning(it));
    match &puzzle.flaw {
        Some(Flaw::NoSolution(numbers)) => {
            let mut notice = Notice::from(
                Remark::new("as they are read, these clues cannot all be true").help(help),
            );
            notice.notes.extend(
                numbers.iter().map(|it| format!("{it}. {}", puzzle.reading.clues[it - 1].text)),
            );
            return Err(Error { code: Code::Contradiction, notice: Box::new(notice) });
        }
        Some(Flaw::Several(_)) => ctx.sink.warning(
            Remark::new("as it is read, this puzzle has several solutions").help(help).into(),
        ),
        None => {}
    }
    Source::named(&format!("{}, as it is read", path.display()), puzzle.reading.script.into())
}

pub fn use_library(
    state: &mut State,
    loader: &mut Loader,
    runner: &dyn Runner,
    library: &Name<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    let names = || LIBRARIES.iter().map(|&(name, _)| name);
    let Some((name, text)) = LIBRARIES.iter().find(|(name, _)| *name == library.text) else {
        let help = match nearest(&library.text, names()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!(
                "the libraries are {}; `load \"file.kb\".` reads a file",
                names().collect::<Vec<_>>().join(", ")
            ),
        };
        let remark = Remark::new(format!("there is no library `{}`", Quoted(&library.text)));
        return Err(remark.at(library.span, "").help(help).error(Code::Io).into());
    };
    let text = with_local_names(&state.engine, text);
    let source =
        Source::named(&format!("library {name}"), text.into_bytes()).map_err(Failure::Placed)?;
    include(state, loader, runner, &source, library, ctx)
}

/// Runs a text, which can neither undo the changes nor close the assumptions that came before it.
fn include(
    state: &mut State,
    loader: &mut Loader,
    runner: &dyn Runner,
    source: &Source,
    name: &Name<'_>,
    ctx: &mut Context<'_>,
) -> Executed {
    let sizes = state.sizes();
    let puzzle = puzzle_size(&state.engine);
    let resets = loader.resets();
    let assumptions_floor = state.assumptions.set_floor(state.assumptions.depth());
    let history_floor = state.history.set_floor(state.history.len());
    let result = runner.run_included(state, loader, &mut ctx.included(source));
    // The statements of the text are undone as one.
    state.history.clear_above_floor();
    // If the text had a `reset`, the floors belong to the state that it replaced.
    let original = loader.replaced_since(resets).unwrap_or(state);
    original.assumptions.set_floor(assumptions_floor);
    original.history.set_floor(history_floor);
    match result {
        Ok(Some(quit)) => Ok(quit),
        Ok(None) => {
            let before = if loader.resets() > resets { (0, 0) } else { sizes };
            let after = state.sizes();
            let facts = after.0.saturating_sub(before.0);
            let rules = after.1.saturating_sub(before.1);
            let sets_a_puzzle = loader.resets() > resets || puzzle_size(&state.engine) != puzzle;
            let clues = if sets_a_puzzle { clues_to_show(&state.engine, ctx) } else { None };
            let name = name.text.as_ref().into();
            Ok(Outcome::done(Change::Loaded { name, facts, rules, clues }))
        }
        Err(Some(error)) => Err(from_included(error, name, ctx)),
        Err(None) => Err(Failure::OutputClosed),
    }
}

/// Counts the puzzle slots and the `clue` statements.
fn puzzle_size(engine: &Engine) -> (usize, usize) {
    (PuzzleSlot::all(engine).len(), engine.world().clues.in_force().count())
}

/// Returns the clues of the puzzle, if there is one and the user is to see them.
fn clues_to_show(engine: &Engine, ctx: &Context<'_>) -> Option<Box<Cut<Cited>>> {
    if ctx.is_included || ctx.env.policy.forbids("clues") || PuzzleSlot::all(engine).is_empty() {
        return None;
    }
    Some(Box::new(clue::numbered(engine, CLUES_SHOWN))).filter(|clues| !clues.shown.is_empty())
}

/// Adds the place of the running statement to an error from the text that it included.
fn from_included(mut error: Error, name: &Name<'_>, ctx: &Context<'_>) -> Failure {
    let place = ctx.source.place(name.span, String::new());
    if error.notice.place.is_none() {
        error.notice.place = Some(place);
    } else {
        let at = place
            .file
            .map_or(String::new(), |file| format!(", which {file}:{} loads,", place.line));
        error.notice.notes.push(format!("nothing of `{}`{at} was kept", name.text));
    }
    Failure::Placed(error)
}
