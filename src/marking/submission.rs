//! Cuts a student's file into its answers, so that a mistake in one costs no other.
//!
//! A line that starts as an answer does ends whatever came before it, even a statement that lacks
//! its full stop or has an open quote.

use std::io::ErrorKind;
use std::path::Path;

use super::sheet::Sheet;
use crate::host::Host;
use crate::session::{Error, Notice, Source};
use crate::syntax::ast::{Assignment, Span, Statement, TextbookFormula};
use crate::syntax::{
    self, Code, Diagnostic, Ending, InQuotes, Parsed, Reader, Remark, TokenKind, nearest, nfc,
};

const MOST_BYTES: u64 = 1 << 20;
const MOST_NOTES: usize = 5;

pub struct Submission<'a> {
    pub source: &'a Source,
    /// The last answer to each exercise of the sheet.
    pub answers: Vec<Option<Answer<'a>>>,
    /// The first few things that were passed over.
    pub notes: Vec<Notice>,
}

pub struct Answer<'a> {
    /// The span of the `answer` statement.
    pub span: Span,
    pub content: Result<Content<'a>, Diagnostic>,
}

pub enum Content<'a> {
    Formula(TextbookFormula<'a>),
    /// The statements up to the next answer.
    Questions(Vec<Parsed<'a>>),
}

/// Reads a student's file. It refuses a link, which might lead to the key, and a pipe or a device,
/// which might never end.
pub fn read_submission(host: &dyn Host, path: &Path) -> Result<Source, Error> {
    let refusal = |code, why: &str, help: &str| {
        let remark = Remark::new(format!("this file cannot be read: {why}")).help(help);
        Error { code, notice: Box::new(remark.into()) }
    };
    if host.is_link(path) || host.info(path).is_some_and(|it| !it.is_file) {
        return Err(refusal(Code::Io, "it is a link or a device", "hand in the file itself"));
    }
    let bytes = host.read_at_most(path, MOST_BYTES).map_err(|error| match error.kind() {
        ErrorKind::FileTooLarge => {
            refusal(Code::Limit, "it is over 1 MiB", "hand in only the answers")
        }
        _ => refusal(Code::Io, &error.to_string(), "check the file, and hand it in again"),
    })?;
    let no_text = || refusal(Code::Data, "it is not plain text", "save it as a text file in UTF-8");
    let source = Source::prose(path, bytes).map_err(|_| no_text())?;
    if source.text().contains('\0') { Err(no_text()) } else { Ok(source) }
}

/// Whether what a student has typed for one exercise would start the answer to another.
pub fn starts_an_answer(typed: &str) -> bool {
    let stops = syntax::tokens(typed)
        .into_iter()
        .map(|it| it.1)
        .filter(|it| &typed[it.start..it.end] == ".");
    let lines = typed.match_indices(['\n', '\r']).map(|(at, _)| at + 1);
    let mut starts = stops.map(|it| it.end).chain(lines).chain([0]);
    starts.any(|at| after_keyword(&typed[at..]).is_some())
}

/// Writes what a student has typed as one answer of a file. Nothing is written for a blank, and a
/// text that `starts_an_answer` is kept as a comment.
pub fn write_answer(label: &str, is_puzzle: bool, typed: &str) -> String {
    let typed = typed.trim();
    if starts_an_answer(typed) {
        return typed.split(['\n', '\r']).map(|line| format!("% {line}\n")).collect();
    }
    let tokens = syntax::tokens(typed);
    let Some(&(_, last)) = tokens.iter().rfind(|it| it.0 != TokenKind::Comment) else {
        return String::new();
    };
    let (written, comment) = typed.split_at(last.end);
    let stop = if &typed[last.start..last.end] == "." { "" } else { "." };
    let separator = if is_puzzle { ".\n" } else { ": " };
    format!("answer {}{separator}{written}{stop}{comment}\n", InQuotes(label))
}

/// If a text starts as an answer does, however badly, returns it from the label on.
fn after_keyword(text: &str) -> Option<&str> {
    let text = text.trim_start_matches([' ', '\t', '\u{a0}', '\u{feff}']);
    let (word, rest) = text.split_at(text.find(|c: char| !c.is_alphabetic())?);
    let rest = rest.trim_start_matches([' ', '\t', '\u{a0}']);
    let is_labelled = || {
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        rest.starts_with(is_quote) || after.len() < rest.len() && after.starts_with([':', '.'])
    };
    (word == "answer" || nearest(word, ["answer"].into_iter()).is_some() && is_labelled())
        .then_some(rest)
}

fn is_quote(c: char) -> bool {
    "\"'‘’“”„«".contains(c)
}

impl<'a> Submission<'a> {
    /// Fails if the text has no answer, and is not even made of statements.
    pub fn parse(source: &'a Source, sheet: &Sheet<'_>) -> Result<Self, Error> {
        let text = source.text();
        let line_starts = text.match_indices(['\n', '\r']).map(|(at, _)| at + 1);
        let cuts = line_starts.filter(|&at| after_keyword(&text[at..]).is_some());
        let answers = sheet.exercises.iter().map(|_| None).collect();
        let submission = Self { source, answers, notes: Vec::new() };
        let mut cutter = Cutter { submission, sheet, place: Place::Start, first_error: None };
        let mut start = 0;
        for end in cuts.chain([text.len()]) {
            let mut reader = Reader::new(&text[..end], Ending::Required);
            reader.skip_to(start);
            while let Some(parsed) = reader.next() {
                cutter.take(parsed, Span { start, end: reader.offset() });
                start = reader.offset();
            }
            start = end;
        }
        match (cutter.place, cutter.first_error) {
            (Place::Start, Some(span)) => {
                let remark = Remark::new("this file has no answer")
                    .help("start each with `answer \"1\":`, and end it with a full stop");
                Err(source.error_in(remark.error(Code::Syntax), span))
            }
            _ => Ok(cutter.submission),
        }
    }
}

#[derive(Clone, Copy)]
enum Place {
    Start,
    /// It is in the answer to the exercise at this position of the sheet.
    Answer(usize),
    /// It is in an answer to no exercise.
    Astray,
}

struct Cutter<'s, 'a> {
    submission: Submission<'a>,
    sheet: &'s Sheet<'s>,
    place: Place,
    /// The first text that does not parse, and is in no answer.
    first_error: Option<Span>,
}

impl<'a> Cutter<'_, 'a> {
    /// Takes a statement. `read` covers it, with the comments before it.
    fn take(&mut self, parsed: Result<Parsed<'a>, Diagnostic>, read: Span) {
        match parsed {
            Ok(Parsed { statement: Statement::Answer { label, formula }, span, .. }) => {
                let content =
                    formula.map_or(Content::Questions(Vec::new()), |it| Content::Formula(*it));
                self.begin(self.sheet.position(&label.text), Answer { span, content: Ok(content) });
            }
            Ok(parsed) => self.follow(parsed.span, Ok(parsed)),
            Err(error) => {
                let text = &self.submission.source.text()[read.start..read.end];
                let first = syntax::tokens(text).into_iter().find(|it| it.0 != TokenKind::Comment);
                let start = first.map_or(0, |it| it.1.start);
                let span = Span { start: read.start + start, end: read.end };
                match after_keyword(&text[start..]) {
                    Some(rest) => {
                        self.begin(self.labelled(rest), Answer { span, content: Err(error) })
                    }
                    None => self.follow(span, Err(error)),
                }
            }
        }
    }

    /// Finds the exercise whose label starts a text that does not parse.
    fn labelled(&self, text: &str) -> Option<usize> {
        let text = nfc(text.trim_start_matches(|c| is_quote(c) || "(#".contains(c)));
        let labels = self.sheet.exercises.iter().map(|it| &*it.label.text).enumerate();
        let fits = |(_, label): &(_, &str)| {
            text.strip_prefix(label).is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
        };
        labels.filter(fits).max_by_key(|(_, label)| label.len()).map(|(at, _)| at)
    }

    fn begin(&mut self, position: Option<usize>, mut answer: Answer<'a>) {
        self.place = position.map_or(Place::Astray, Place::Answer);
        let Some(at) = position else {
            return self.note(answer.span, "the sheet has no exercise with this label");
        };
        let exercise = &self.sheet.exercises[at];
        if let (Err(error), Assignment::Puzzle(_)) = (&mut answer.content, &exercise.task) {
            let label = InQuotes(&exercise.label.text);
            error.remark.help =
                vec![format!("for a puzzle, write `answer {label}.` and then your questions")];
        }
        let earlier = self.submission.answers[at].as_ref();
        if answer.content.is_err() && earlier.is_some_and(|it| it.content.is_ok()) {
            self.place = Place::Astray;
            self.note(answer.span, "this cannot be read, so the earlier answer counts");
        } else if let Some(earlier) = self.submission.answers[at].replace(answer) {
            self.note(earlier.span, "a later answer to the same exercise counts, and not this");
        }
    }

    /// Takes a statement that starts no answer.
    fn follow(&mut self, span: Span, parsed: Result<Parsed<'a>, Diagnostic>) {
        let text = self.submission.source.text();
        let is_puzzle = |at: usize| matches!(self.sheet.exercises[at].task, Assignment::Puzzle(_));
        let (answer, is_puzzle) = match self.place {
            Place::Answer(at) => (self.submission.answers[at].as_mut(), is_puzzle(at)),
            Place::Start => (None, false),
            Place::Astray => return,
        };
        match (answer, parsed) {
            (Some(Answer { content: Ok(Content::Questions(all)), .. }), Ok(it)) => all.push(it),
            (Some(Answer { content: content @ Ok(Content::Questions(_)), .. }), Err(error)) => {
                if is_puzzle {
                    *content = Err(error)
                }
            }
            // Some books write "and" as a dot, and half a formula must not be marked.
            (Some(Answer { span: first, content: content @ Ok(Content::Formula(_)) }), _)
                if !text[first.end..span.start].contains(['\n', '\r']) =>
            {
                let stop = Span { start: first.end - 1, end: first.end };
                let remark = Remark::new("this full stop ends the answer, but its line goes on");
                let help = "write `∧` or `&` for \"and\", and `%` before a comment";
                *content = Err(remark.at(stop, "").help(help).error(Code::Syntax));
            }
            (Some(Answer { content: Err(_), .. }), _) => {}
            (_, parsed) => {
                self.first_error = self.first_error.or(parsed.is_err().then_some(span));
                self.note(span, "this is no part of an answer, and is passed over");
            }
        }
    }

    fn note(&mut self, span: Span, words: &str) {
        let Submission { source, notes, .. } = &mut self.submission;
        if notes.len() < MOST_NOTES {
            notes.push(source.notice(Remark::new(words), span));
        }
    }
}
