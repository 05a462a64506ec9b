//! Judges each answer, within limits that start afresh for it.

use std::time::Duration;

use super::mark::Mark;
use super::puzzle::Puzzle;
use super::sheet::{self, Sheet};
use super::submission::{Answer, Content, Submission};
use crate::engine::{Limit, Limits, MEGABYTE};
use crate::session::{Error, KnowledgeBase, LIBRARIES, Notice, Source};
use crate::syntax::ast::{Assignment, Exercise, Name, Span, TextbookFormula};
use crate::syntax::{Code, InQuotes, Remark, nearest};
use crate::textbook;

/// The limits for comparing two formulas. They are low, so that one which cannot be decided gives
/// up soon, and alike on every machine.
const FOR_FORMULAS: [(Limit, u64); 2] = [(Limit::Grounding, 500_000), (Limit::Search, 20_000)];

/// What one answer may use.
#[derive(Clone)]
pub struct Allowance {
    pub time: Duration,
    /// These are set in order. That on memory counts from what is in use when the answer starts, so
    /// that what one answer has left with the allocator costs the next nothing.
    pub limits: Vec<(Limit, u64)>,
}

impl Default for Allowance {
    fn default() -> Self {
        Self { time: Duration::from_secs(5), limits: vec![(Limit::Memory, 500)] }
    }
}

impl Allowance {
    /// Starts the clock of a base, and gives it its limits.
    fn grant(&self, base: &mut KnowledgeBase) -> Limits {
        for &(limit, value) in &self.limits {
            let in_use = || base.host().memory_in_use().unwrap_or(0) / MEGABYTE;
            let offset = if limit == Limit::Memory && value > 0 { in_use() } else { 0 };
            base.set_limit(limit, value + offset);
        }
        base.monitor().watchdog.set_timeout(self.time);
        base.engine().limits()
    }
}

pub struct Marker<'a> {
    pub sheet: Sheet<'a>,
    /// The puzzle of each exercise that has one, once it is loaded.
    pub puzzles: Vec<Option<Puzzle>>,
    new_base: Box<dyn Fn() -> KnowledgeBase + 'a>,
    /// It stays empty, and lends its limits and its monitor to the comparison of formulas.
    for_formulas: KnowledgeBase,
    allowance: Allowance,
}

impl<'a> Marker<'a> {
    /// Reads a sheet. `new_base` makes the empty bases that the work is done in.
    pub fn new(
        source: &'a Source,
        new_base: impl Fn() -> KnowledgeBase + 'a,
        allowance: Allowance,
    ) -> Result<Self, Error> {
        let sheet = Sheet::read(source)?;
        let puzzles = sheet.exercises.iter().map(|_| None).collect();
        let mut for_formulas = new_base();
        FOR_FORMULAS.into_iter().for_each(|(limit, value)| for_formulas.set_limit(limit, value));
        Ok(Self { sheet, puzzles, new_base: Box::new(new_base), for_formulas, allowance })
    }

    /// Loads the puzzle of an exercise, if it has one. This must come before any answer to it.
    pub fn load_puzzle(&mut self, at: usize) -> Result<(), Error> {
        let Assignment::Puzzle(name) = &self.sheet.exercises[at].task else { return Ok(()) };
        let mut base = (self.new_base)();
        let counts = self.allowance.limits.iter().filter(|it| !it.0.is_physical());
        counts.for_each(|&(limit, value)| base.set_limit(limit, value));
        let puzzle = load(base, &self.sheet, name)?;
        if puzzle.needs_no_question() {
            let remark = Remark::new("loading this puzzle settles all that follows from it")
                .help("an answer without any question will be right; choose a harder one");
            self.sheet.warnings.push(self.sheet.source.notice(remark, name.span));
        }
        self.puzzles[at] = Some(puzzle);
        Ok(())
    }

    /// Returns a mark for each exercise, and warnings of what is doubtful or was passed over.
    pub fn mark(&mut self, file: Result<Source, Error>) -> (Vec<Mark>, Vec<Notice>) {
        let parsed = file.as_ref().map_err(Error::clone);
        match parsed.and_then(|it| Submission::parse(it, &self.sheet)) {
            Ok(Submission { source, answers, mut notes }) => {
                for (exercise, answer) in self.sheet.exercises.iter().zip(&answers) {
                    if let Some(Answer { span, content: Ok(Content::Formula(formula)) }) = answer {
                        let doubts = textbook::check(formula).into_iter().flatten();
                        let doubts = doubts.chain(unlisted(exercise, formula));
                        notes.extend(doubts.map(|it| source.notice(it, *span)));
                    }
                }
                let mark = |(at, answer): (usize, Option<_>)| match answer {
                    Some(answer) => {
                        self.answer(at, source, answer).unwrap_or_else(Mark::Unreadable)
                    }
                    None => Mark::Missing,
                };
                (answers.into_iter().enumerate().map(mark).collect(), notes)
            }
            Err(error) => (vec![Mark::Unreadable(error); self.puzzles.len()], Vec::new()),
        }
    }

    fn answer(&mut self, at: usize, source: &Source, answer: Answer<'_>) -> Result<Mark, Error> {
        let Answer { span, content } = answer;
        let label = InQuotes(&self.sheet.exercises[at].label.text);
        let remark = match (content.map_err(|it| source.error_in(it, span))?, &mut self.puzzles[at])
        {
            (Content::Formula(formula), None) => return self.formula(at, source, span, &formula),
            (Content::Questions(statements), Some(puzzle)) => {
                self.allowance.grant(&mut puzzle.base);
                return puzzle.follow(source, &statements).map(Mark::Followed);
            }
            (Content::Formula(_), Some(_)) => Remark::new("this exercise is a puzzle")
                .help(format!("write `answer {label}.`, and then your questions")),
            (Content::Questions(_), None) => Remark::new("this answer has no formula")
                .help(format!("write `answer {label}: FORMULA.`")),
        };
        Err(source.error_in(remark.error(Code::Syntax), span))
    }

    fn formula(
        &mut self,
        at: usize,
        source: &Source,
        span: Span,
        formula: &TextbookFormula<'_>,
    ) -> Result<Mark, Error> {
        textbook::check(formula).map_err(|it| source.error_in(it, span))?;
        let Assignment::Formalise(key) = &self.sheet.exercises[at].task else {
            return Ok(Mark::Readable(formula.to_string()));
        };
        let limits = self.allowance.grant(&mut self.for_formulas);
        let monitor = self.for_formulas.monitor();
        monitor.watchdog.begin_statement(&limits);
        let compared = textbook::compare(formula, key, &self.sheet.phrases, limits, &monitor);
        Ok(compared.map_or(Mark::Abandoned, Mark::Compared))
    }
}

/// Remarks on the first symbol of a formula that an exercise without a key does not list.
fn unlisted(exercise: &Exercise<'_>, formula: &TextbookFormula<'_>) -> Option<Remark> {
    let Assignment::Unkeyed(atoms) = &exercise.task else { return None };
    let listed: Vec<_> = atoms.iter().filter_map(sheet::listed).map(|it| it.to_string()).collect();
    let mut used = textbook::vocabulary(formula).into_iter();
    let stray = used.find(|it| !listed.is_empty() && !listed.contains(&it.to_string()))?;
    let remark = Remark::new(format!("this exercise does not use `{stray}`"));
    Some(remark.help(format!("it uses {}", textbook::series(&listed))))
}

/// Loads the file of this name beside the sheet, or else the built-in puzzle.
fn load(base: KnowledgeBase, sheet: &Sheet<'_>, name: &Name<'_>) -> Result<Puzzle, Error> {
    let path = sheet.puzzle_file(name);
    let libraries = || LIBRARIES.iter().map(|it| it.0);
    let info = base.host().info(&path);
    let is_absent = info.is_none();
    let statement = if libraries().any(|it| it == name.text) && !info.is_some_and(|it| it.is_file) {
        format!("use {}", name.text)
    } else {
        format!("load {}", InQuotes(&path.to_string_lossy()))
    };
    Puzzle::load(base, &Source::typed(&statement)).map_err(|mut error| {
        if error.place().is_some_and(|it| it.file().is_some()) {
            return error;
        }
        if is_absent && error.code == Code::Io {
            error.notice.message = format!("there is no puzzle {}", InQuotes(&name.text));
            error.notice.help = vec![match nearest(&name.text, libraries()) {
                Some(meant) => format!("did you mean the built-in puzzle {}?", InQuotes(meant)),
                None => "put its file beside the sheet".into(),
            }];
        }
        error.notice.place = sheet.source.notice(Remark::default(), name.span).place;
        error
    })
}
