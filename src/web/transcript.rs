//! The sink that draws the output of a run, and tells the page how far the run has come.

use std::ops::ControlFlow::{self, Break, Continue};

use serde_json::{Value, json};

use super::html;
use super::page::Page;
use crate::compile;
use crate::engine::Engine;
use crate::formats::picture::{Format, frame};
use crate::render::drawing::grids;
use crate::render::html::spans;
use crate::render::markup::{Markup, Role};
use crate::render::text::Verbosity;
use crate::render::words::counted;
use crate::render::{consultation, problem};
use crate::repl::advice::Adviser;
use crate::repl::response::{Typed, understand};
use crate::session::report::Topic;
use crate::session::socratic::{Grid, Socratic};
use crate::session::{
    Action, Change, Done, Error, Notice, Outcome, OutputSink, Position, Question, StatementHook,
};
use crate::store::Mention;
use crate::syntax::Diagnostic;
use crate::syntax::ast::{Span, Statement};

/// The most bytes of HTML from one run. A browser takes too long to lay out more.
const MOST_SHOWN: usize = 500_000;
/// The most cells that `grid` draws. A larger grid is shown as in a terminal.
const MOST_CELLS: usize = 5_000;
const CANCEL: &str = "Stop";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// Each statement is acknowledged, and an error does not end the run.
    Dialogue,
    /// Only what is asked for is shown, under the statement that asks. An error ends the run.
    Program,
}

/// How a run ended.
pub enum End {
    Whole,
    Failed,
    /// A statement passed the limit on memory, which a module never gives back.
    Spent,
    /// A statement needs the reply to this question.
    Asking(Value),
}

/// Places count from the start of the whole text, of which the run's source is the part from
/// `offset` on.
pub struct Transcript<'a> {
    page: &'a dyn Page,
    adviser: &'a mut Adviser,
    manner: Manner,
    is_replay: bool,
    is_spent: Box<dyn Fn() -> bool + 'a>,
    offset: usize,
    replies: &'a [String],
    /// Where the statements start that have run since the last one that failed.
    kept_from: usize,
    /// The outermost statement that is running, from the moment that the hook sees it.
    running: Option<Span>,
    /// Its text, until that has been echoed.
    unechoed: Option<String>,
    /// How many pieces it has shown.
    pieces: usize,
    /// The picture for the `show` that is running.
    picture: Option<String>,
    bytes: usize,
    left_out: usize,
    end: End,
}

impl<'a> Transcript<'a> {
    pub fn new(
        page: &'a dyn Page,
        adviser: &'a mut Adviser,
        manner: Manner,
        offset: usize,
        replies: &'a [String],
    ) -> Self {
        Self {
            page,
            adviser,
            manner,
            is_replay: false,
            is_spent: Box::new(|| false),
            offset,
            replies,
            kept_from: offset,
            running: None,
            unechoed: None,
            pieces: 0,
            picture: None,
            bytes: 0,
            left_out: 0,
            end: End::Whole,
        }
    }

    pub fn replaying(&mut self) {
        self.is_replay = true;
    }

    /// Has an error end the run as `End::Spent`, if this says so.
    pub fn stop_when(&mut self, is_spent: Box<dyn Fn() -> bool + 'a>) {
        self.is_spent = is_spent;
    }

    /// Ends the run of a source that has this many bytes.
    pub fn finish(self, length: usize) -> End {
        // A statement that did not even parse will do the same in a replay, at no cost.
        if self.running.is_none() || matches!(self.end, End::Whole) {
            self.keep(self.offset + length);
        }
        if self.left_out > 0 {
            let words = format!(
                "... and {}, which would be too much for a page.",
                counted(self.left_out, "more result")
            );
            self.page.show(&html(|out| _ = out.faint(words).end()));
        }
        self.end
    }

    fn keep(&self, end: usize) {
        if !self.is_replay && end > self.kept_from {
            self.page.keep(self.kept_from, end);
        }
    }

    /// Shows a result, unless too much has been shown.
    fn show(&mut self, draw: impl FnOnce(&mut Self) -> String) {
        if self.is_replay {
            return;
        }
        let piece = if self.bytes < MOST_SHOWN { draw(self) } else { " ".into() };
        self.bytes += piece.len();
        match self.bytes > MOST_SHOWN {
            true => self.left_out += usize::from(!piece.is_empty()),
            false => self.insist(&piece),
        }
    }

    fn insist(&mut self, piece: &str) {
        if piece.is_empty() {
            return;
        }
        let echo = self.unechoed.take().map_or(String::new(), |text| {
            let mut code = Markup::new();
            code.code(text.split_whitespace().take(60).collect::<Vec<_>>().join(" "));
            format!("<div class=\"echo\">{}</div>", spans(&code))
        });
        self.pieces += 1;
        self.page.show(&(echo + piece));
    }

    fn drawn(&mut self, outcome: &Outcome) -> String {
        let verbosity = match outcome {
            Outcome::Done(Done(Change::Quit)) => {
                return html(|out| {
                    _ = out.faint("Your work is kept, so just close the tab.").end()
                });
            }
            Outcome::Done(_) if self.manner == Manner::Program => Verbosity::Quiet,
            // The browser breaks the lines of a narration.
            Outcome::Said(_) => {
                self.unechoed = None;
                Verbosity::Dialogue
            }
            Outcome::Report(report)
                if let Topic::Socratic(Socratic::Grids(found)) = &*report.0
                    && let Some(drawn) = drawn_grids(found) =>
            {
                return drawn;
            }
            _ => Verbosity::Screen,
        };
        let words = html(|out| self.adviser.outcome(out, outcome, verbosity));
        let is_frame = matches!(outcome, Outcome::Report(it) if matches!(*it.0, Topic::Frame(_)));
        match self.picture.take_if(|_| is_frame) {
            Some(svg) => format!("<figure tabindex=\"0\">{svg}</figure>{words}"),
            None => words,
        }
    }

    /// Describes the question at which the run ends.
    fn asking(&self, question: &Question) -> Value {
        json!({
            "start": self.running.map_or(self.offset, |it| it.start),
            "provisional": self.pieces,
            "prompt": spans(&consultation::prompt(question)),
            "hint": html(|out| _ = out.append(&consultation::hint(question, CANCEL))),
            "options": consultation::options(question),
        })
    }
}

fn drawn_grids(found: &[Grid]) -> Option<String> {
    let cells: usize = found.iter().map(|it| it.cells.len()).sum();
    let fits = |grid: &Grid| (1..=3).contains(&grid.sets.len());
    (found.iter().all(fits) && (1..=MOST_CELLS).contains(&cells)).then(|| {
        let mut out = String::from("<div class=\"grids\">");
        found.iter().for_each(|it| {
            grids::draw(&mut out, it, None, &|at| grids::shown(it.cells[at]).into())
        });
        out + "</div>"
    })
}

impl OutputSink for Transcript<'_> {
    fn statement(&mut self, text: &str) {
        self.adviser.begin_statement();
        self.unechoed = (self.manner == Manner::Program && !self.is_replay).then(|| text.into());
    }

    fn end_statement(&mut self) {
        (self.running, self.unechoed, self.pieces, self.replies) = (None, None, 0, &[]);
    }

    fn outcome(&mut self, outcome: Outcome) -> ControlFlow<()> {
        self.show(|this| this.drawn(&outcome));
        Continue(())
    }

    fn warning(&mut self, warning: Notice) {
        self.adviser.note_warning();
        let write =
            if warning.unanswered.is_some() { consultation::caveat } else { problem::warning };
        self.show(|_| html(|out| write(out, &warning)));
    }

    fn error(&mut self, error: Error) -> ControlFlow<()> {
        if matches!(self.end, End::Asking(_)) {
            return Break(());
        }
        if (self.is_spent)() {
            self.end = End::Spent;
        } else if self.manner == Manner::Program {
            self.end = End::Failed;
        }
        // The error quotes the statement itself.
        self.unechoed = None;
        let words = || html(|out| problem::error(out, &error));
        match (self.is_replay, &self.end) {
            (true, _) if self.running.is_none() => {}
            (false, End::Whole) => self.show(|_| words()),
            _ => self.insist(&words()),
        }
        self.kept_from = self.running.map_or(self.kept_from, |it| it.end);
        if matches!(self.end, End::Whole) { Continue(()) } else { Break(()) }
    }

    fn hears_of_tells(&self) -> bool {
        self.manner == Manner::Dialogue
    }

    fn takes_hints(&self) -> bool {
        self.manner == Manner::Dialogue
    }

    fn question_would_help(&mut self) {
        if !self.is_replay {
            self.adviser.note_question_would_help();
        }
    }

    fn can_be_consulted(&self) -> bool {
        true
    }

    fn consult(&mut self, question: &Question, complaint: Option<&str>) -> Option<String> {
        let words = |markup: Markup| html(|out| _ = out.append(&markup));
        complaint.into_iter().for_each(|it| self.show(|_| words(consultation::refusal(it))));
        while let Some(line) = self.replies.split_off_first() {
            let mut echo = consultation::prompt(question);
            echo.push(Role::Strong, line).end();
            self.show(|_| words(echo));
            match understand(line, question.wanted) {
                Typed::Reply(reply) => return Some(reply),
                Typed::Why => self.show(|_| words(consultation::reasons(question))),
                Typed::Help => self.show(|_| words(consultation::hint(question, CANCEL))),
                Typed::Quit => return None,
            }
        }
        if self.is_replay {
            return Some("unknown".into());
        }
        self.end = End::Asking(self.asking(question));
        None
    }

    fn hook(&mut self) -> Option<&mut dyn StatementHook> {
        Some(self)
    }
}

impl StatementHook for Transcript<'_> {
    fn before(
        &mut self,
        statement: &Statement<'_>,
        position: &Position<'_>,
        engine: &mut Engine,
    ) -> Result<Action, Diagnostic> {
        if self.running.is_none() {
            let Span { start, end } = position.span;
            self.running = Some(Span { start: self.offset + start, end: self.offset + end });
            self.keep(self.offset + start);
        }
        if let Statement::Show(term) = statement
            && let Ok(named) = compile::ground_term(&mut engine.compiler(), term, Mention::Asked)
        {
            let root = engine.world().store.coreference.find(named);
            let drawn = frame::draw(engine, root, Format::Svg);
            self.picture = (drawn.boxes > 1).then_some(drawn.text);
        }
        Ok(Action::Run)
    }

    fn after(&mut self, _: &Statement<'_>, _: bool) {}
}
