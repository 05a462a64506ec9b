//! Reads a teacher's sheet.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use crate::session::{Error, Notice, Source};
use crate::syntax::ast::{Assignment, Exercise, Name, Span, Statement, TextbookFormula};
use crate::syntax::{Code, Diagnostic, InQuotes, Remark};
use crate::textbook::{self, Phrases, Symbol};

/// Each answer of a submission may take its whole allowance, so their number is bounded.
const MOST_EXERCISES: usize = 1000;

/// The name and text of each built-in sheet. Its first line is a comment, with a title and a
/// subject.
pub const SHEETS: &[(&str, &str)] = &[
    ("sentences", include_str!("../../kbs/sheet-sentences.kb")),
    ("quantifiers", include_str!("../../kbs/sheet-quantifiers.kb")),
    ("puzzles", include_str!("../../kbs/sheet-puzzles.kb")),
];

/// Invariant: there is an exercise, no two share a label, and every key can be lowered.
pub struct Sheet<'a> {
    pub source: &'a Source,
    pub exercises: Vec<Exercise<'a>>,
    /// What is said before each exercise, and then what is said after the last.
    pub notes: Vec<Vec<String>>,
    pub phrases: Phrases,
    pub warnings: Vec<Notice>,
    /// The `phrase` statements, as they were written.
    written_phrases: Vec<&'a str>,
}

impl<'a> Sheet<'a> {
    pub fn read(source: &'a Source) -> Result<Self, Error> {
        let mut sheet = Self {
            source,
            exercises: Vec::new(),
            notes: vec![Vec::new()],
            phrases: Phrases::default(),
            warnings: Vec::new(),
            written_phrases: Vec::new(),
        };
        for parsed in source.statements() {
            let parsed = parsed.map_err(|it| source.error(it))?;
            sheet
                .add(parsed.statement, parsed.span)
                .map_err(|it| source.error_in(it, parsed.span))?;
        }
        if sheet.exercises.is_empty() {
            let help = "write one as `exercise \"1\": \"It rains\" key R.`";
            return Err(source
                .error(Remark::new("this sheet has no exercise").help(help).error(Code::Data)));
        }
        Ok(sheet)
    }

    fn add(&mut self, statement: Statement<'a>, span: Span) -> Result<(), Diagnostic> {
        match statement {
            Statement::Exercise(exercise) => {
                self.check_label(&exercise)?;
                if let Assignment::Formalise(key) = &exercise.task {
                    let doubts = textbook::check(key)?.into_iter();
                    self.warnings.extend(doubts.map(|it| self.source.notice(it, span)));
                }
                self.exercises.push(*exercise);
                self.notes.push(Vec::new());
            }
            Statement::Say(words) => self.notes[self.exercises.len()].push(words.text.into()),
            Statement::Phrase { slot, arity, positive, negative } => {
                let symbol = Symbol::Predicate(slot.text.into(), arity);
                self.phrases.insert(symbol, &positive, negative.as_deref());
                self.written_phrases.push(&self.source.text()[span.start..span.end]);
            }
            Statement::Format(_) => {}
            other => {
                let help = match other {
                    Statement::Answer { .. } => {
                        "name the sheet first, and then the students' files"
                    }
                    _ => {
                        "a puzzle goes in a file of its own: `exercise \"2\": \"...\" puzzle \"FILE\".`"
                    }
                };
                let remark = Remark::new("a sheet holds only `exercise`, `say` and `phrase`");
                return Err(remark.help(help).error(Code::Unsupported));
            }
        }
        Ok(())
    }

    fn check_label(&self, exercise: &Exercise<'_>) -> Result<(), Diagnostic> {
        if self.exercises.len() == MOST_EXERCISES {
            let remark = Remark::new(format!("a sheet has at most {MOST_EXERCISES} exercises"));
            return Err(remark.help("split it").error(Code::Limit));
        }
        if self.position(&exercise.label.text).is_some() {
            let remark = Remark::new("an earlier exercise has this label");
            return Err(remark.at(exercise.label.span, "").help("change one").error(Code::Data));
        }
        Ok(())
    }

    pub fn position(&self, label: &str) -> Option<usize> {
        self.exercises.iter().position(|it| it.label.text == label)
    }

    /// Returns the file that the name of a puzzle stands for, which lies beside the sheet.
    pub fn puzzle_file(&self, name: &Name<'_>) -> PathBuf {
        self.source.path().and_then(Path::parent).unwrap_or(Path::new("")).join(&*name.text)
    }

    /// Lists the sheet's own file, and those that its puzzles may have.
    pub fn files(&self) -> Vec<PathBuf> {
        let puzzles = self.exercises.iter().filter_map(|it| match &it.task {
            Assignment::Puzzle(name) => Some(self.puzzle_file(name)),
            _ => None,
        });
        self.source.path().map(Into::into).into_iter().chain(puzzles).collect()
    }

    /// Lists the symbols that an exercise calls for. They are sorted, so their order tells nothing.
    pub fn vocabulary(&self, exercise: &Exercise<'_>) -> Vec<String> {
        let symbols = match &exercise.task {
            Assignment::Formalise(key) => Vec::from_iter(textbook::vocabulary(key)),
            Assignment::Unkeyed(atoms) => atoms.iter().filter_map(listed).collect(),
            Assignment::Puzzle(_) => Vec::new(),
        };
        symbols.iter().map(|it| self.phrases.describe(it)).collect()
    }

    /// Writes the sheet for handing out. It has no key and no comment, and says what to use.
    pub fn without_keys(&self) -> String {
        let mut text = String::new();
        self.written_phrases.iter().for_each(|it| _ = writeln!(text, "{it}"));
        for (at, notes) in self.notes.iter().enumerate() {
            notes.iter().for_each(|it| _ = writeln!(text, "say {}.", InQuotes(it)));
            let Some(exercise) = self.exercises.get(at) else { break };
            let Assignment::Formalise(key) = &exercise.task else {
                let _ = writeln!(text, "{exercise}.");
                continue;
            };
            let bare = Exercise { task: Assignment::Unkeyed(Vec::new()), ..exercise.clone() };
            let symbols: Vec<_> = textbook::vocabulary(key).iter().map(Symbol::to_string).collect();
            let using = if symbols.is_empty() { "" } else { " using " };
            let _ = writeln!(text, "{bare}{using}{}.", symbols.join(", "));
        }
        text
    }
}

/// Returns the symbol that an atom after `using` stands for. A name is listed as a letter is.
pub(super) fn listed(atom: &TextbookFormula<'_>) -> Option<Symbol> {
    let TextbookFormula::Atom(word, places) = atom else { return None };
    Some(Symbol::Predicate(word.text.to_string(), places.len()))
}
