//! `load` and `use`: a whole text as one statement.

use std::path::{Path, PathBuf};

use super::base::Turn;
use super::failure::Failure;
use super::overwriting::Dealings;
use super::runs::Statements;
use super::source::MAX_FILE;
use super::statements::Executed;
use super::{Change, Done, Error, KnowledgeBase, Outcome, Source};
use crate::syntax::ast::Name;
use crate::syntax::{Code, InQuotes, Quoted, Remark, nearest};

/// The name and text of each library that `use` knows.
pub const LIBRARIES: &[(&str, &str)] = &[
    ("allen", include_str!("../../kbs/allen.kb")),
    ("bank", include_str!("../../kbs/bank.kb")),
    ("birds", include_str!("../../kbs/birds.kb")),
    ("caskets", include_str!("../../kbs/caskets.kb")),
    ("colouring", include_str!("../../kbs/colouring.kb")),
    ("diagnosis", include_str!("../../kbs/diagnosis.kb")),
    ("equality", include_str!("../../kbs/equality.kb")),
    ("family", include_str!("../../kbs/family.kb")),
    ("grammar", include_str!("../../kbs/grammar.kb")),
    ("gridworld", include_str!("../../kbs/gridworld.kb")),
    ("jobs", include_str!("../../kbs/jobs.kb")),
    ("kinship", include_str!("../../kbs/kinship.kb")),
    ("knights", include_str!("../../kbs/knights.kb")),
    ("lattice", include_str!("../../kbs/lattice.kb")),
    ("magic", include_str!("../../kbs/magic.kb")),
    ("money", include_str!("../../kbs/money.kb")),
    ("monotone", include_str!("../../kbs/monotone.kb")),
    ("mystery", include_str!("../../kbs/mystery.kb")),
    ("nixon", include_str!("../../kbs/nixon.kb")),
    ("orders", include_str!("../../kbs/orders.kb")),
    ("pets", include_str!("../../kbs/pets.kb")),
    ("qpc", include_str!("../../kbs/qpc.kb")),
    ("queens", include_str!("../../kbs/queens.kb")),
    ("quiz", include_str!("../../kbs/quiz.kb")),
    ("race", include_str!("../../kbs/race.kb")),
    ("sudoku4", include_str!("../../kbs/sudoku4.kb")),
    ("sudoku9", include_str!("../../kbs/sudoku9.kb")),
    ("togo", include_str!("../../kbs/togo.kb")),
    ("travel", include_str!("../../kbs/travel.kb")),
    ("yale", include_str!("../../kbs/yale.kb")),
    ("zebra", include_str!("../../kbs/zebra.kb")),
];

/// How deep files may load files.
const MAX_NESTING: usize = 32;
/// How many files one statement may load in all: files that each load the next twice would never end.
const MAX_FILES: usize = 10_000;

#[derive(Default)]
pub(super) struct Loads {
    /// The files that are being loaded, outermost first.
    open: Vec<PathBuf>,
    count: usize,
    /// How many files and libraries are running.
    depth: usize,
    /// How many assumptions were open before the innermost file; it may not close those.
    pub floor: usize,
    /// What `reset` has put away, until the statement around it can no longer fail.
    pub set_aside: Vec<KnowledgeBase>,
    /// A `reload` is running its statements again, and questions write no files.
    pub is_replay: bool,
    pub dealings: Dealings,
    /// Set while a puzzle is read for a lesson.
    pub setting: Option<super::classroom::Setting>,
    /// Set while a file is linted.
    pub lint: Option<Box<super::linting::Lint>>,
}

impl Loads {
    pub fn is_loading(&self) -> bool {
        self.depth > 0
    }

    /// A statement of the outermost text has ended.
    #[inline]
    pub fn finish(&mut self) {
        self.count = 0;
        self.set_aside.clear();
    }
}

pub(super) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

impl KnowledgeBase {
    pub(super) fn load(&mut self, file: &Name<'_>, turn: &mut Turn<'_>) -> Executed {
        let here = turn.source.path.as_deref();
        let path = here.and_then(Path::parent).unwrap_or(Path::new("")).join(file.text.as_ref());
        let refuse = |code, message: String, help: &str| {
            Err(Remark::new(message).at(file.span, "").help(help).error(code).into())
        };
        let (id, loads) = (identity(&path), &mut self.loads);
        if here.is_some_and(|here| identity(here) == id) || loads.open.contains(&id) {
            return refuse(Code::Io, format!("`{}` loads itself", file.text), "take out one `load` of the circle");
        }
        loads.count += 1;
        if loads.open.len() == MAX_NESTING || loads.count > MAX_FILES {
            let message = format!("a `load` may go {MAX_NESTING} files deep, and read {MAX_FILES} in all");
            return refuse(Code::Limit, message, "load each file once, from one file that lists them all");
        }
        let source = Source::file(&path).map_err(|error| included(error, file, turn))?;
        self.loads.open.push(id);
        let result = self.include(&source, file, turn);
        self.loads.open.pop();
        match result {
            Err(Failure::Placed(mut error)) if error.code == Code::Syntax && super::importing::is_data(&path) => {
                error.notice.help =
                    vec![format!("`load` reads statements; for data, `import {}`", InQuotes(&file.text))];
                Err(Failure::Placed(error))
            }
            result => result,
        }
    }

    /// Comes before each statement that reads a file. The file must be allowed, and must fit in memory.
    pub(super) fn may_read(&mut self, file: &Name<'_>, turn: &Turn<'_>) -> Result<&mut Self, Failure> {
        let path = turn.path_of(file);
        if let Some(confinement) = self.confinement() {
            confinement.check_read(&path, file)?;
        }
        // A file that is too large for any machine has an error of its own.
        let size = path.metadata().map(|it| it.len()).ok().filter(|&size| size <= MAX_FILE);
        self.engine.check_memory(size.unwrap_or(0) as usize)?;
        Ok(self)
    }

    pub(super) fn use_library(&mut self, library: &Name<'_>, turn: &mut Turn<'_>) -> Executed {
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
        let source = Source::named(&format!("library {name}"), text.as_bytes().into()).map_err(Failure::Placed)?;
        self.include(&source, library, turn)
    }

    /// The facts and the rules that the user can see.
    pub(crate) fn sizes(&self) -> (usize, usize) {
        let stated = self.engine.world().program.visible_rules().filter(|(_, rule)| rule.template.is_none());
        (self.engine.visible_facts(), stated.count() + self.engine.world().templates.in_force().count())
    }

    fn include(&mut self, source: &Source, name: &Name<'_>, turn: &mut Turn<'_>) -> Executed {
        let (floor, before) = (std::mem::replace(&mut self.loads.floor, self.assumptions.len()), self.sizes());
        let (resets, undoable) = (self.loads.set_aside.len(), self.history.len());
        let outer_floor = std::mem::replace(&mut self.history.floor, undoable);
        self.loads.depth += 1;
        self.loads.setting.iter_mut().for_each(|setting| setting.enter_file());
        let result = self.run_included(source, turn);
        self.loads.setting.iter_mut().for_each(|setting| setting.leave_file());
        self.loads.depth -= 1;
        // Its statements are undone as one.
        self.history.truncate(self.history.floor);
        let was_reset = self.loads.set_aside.len() > resets;
        self.loads.set_aside.get_mut(resets).map_or(&mut self.history, |old| &mut old.history).floor = outer_floor;
        let (before, after) = (if was_reset { (0, 0) } else { before }, self.sizes());
        self.loads.floor = if was_reset { 0 } else { floor };
        match result {
            Ok(Some(quit)) => Ok(quit),
            Ok(None) => {
                let (facts, rules) = (after.0.saturating_sub(before.0), after.1.saturating_sub(before.1));
                Ok(Outcome::done(Change::Loaded { name: name.text.as_ref().into(), facts, rules }))
            }
            Err(Some(error)) => Err(included(error, name, turn)),
            Err(None) => Err(Failure::Unheard),
        }
    }

    /// Gives the outcome of a `quit`, if the text has one.
    fn run_included(&mut self, source: &Source, outer: &mut Turn<'_>) -> Result<Option<Outcome>, Option<Error>> {
        let mut statements = Statements::of(source);
        while let Some(parsed) = statements.next(self, outer.sink) {
            let mut turn = Turn::new(source, &parsed, outer.sink);
            let result = parsed.map_err(Failure::from).and_then(|parsed| self.attempt(parsed, &mut turn));
            let outcome = match result.map_err(|failure| self.placed(failure, &turn)) {
                // Linting goes on in a user's file, so as to find all that is wrong with it.
                Err(Some(error)) if self.loads.lint.is_some() && source.path.is_some() => {
                    turn.sink.error(error).continue_value().ok_or(None)?;
                    continue;
                }
                result => result?,
            };
            match outcome {
                quit if quit.is_quit() => return Ok(Some(quit)),
                // The `load` reports these as a whole.
                Outcome::Done(Done(change)) if !matches!(change, Change::Assumed { .. }) => {}
                outcome => turn.sink.outcome(outcome).continue_value().ok_or(None)?,
            }
        }
        Ok(None)
    }
}

/// An error from inside a text, with the statement that brought the text in.
fn included(mut error: Error, name: &Name<'_>, turn: &Turn<'_>) -> Failure {
    let place = turn.source.place(name.span, String::new());
    if error.notice.place.is_none() {
        error.notice.place = Some(place);
    } else {
        let at = place.file.map_or(String::new(), |file| format!(", which {file}:{} loads,", place.line));
        error.notice.notes.push(format!("nothing of `{}`{at} was kept", name.text));
    }
    Failure::Placed(error)
}
