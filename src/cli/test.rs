//! `meno test`, which compares each file's plain output with its `%= ` lines.

use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use similar::{ChangeTag, TextDiff};

use super::console::{Console, Format, OnError};
use super::folders::cases;
use super::settings::Settings;
use super::status::Status;
use crate::host::DefaultHost;
use crate::render::json::marks::{self, Standing};
use crate::render::markup::{Markup, Role};
use crate::render::text::Verbosity;
use crate::render::{plain, problem, words};
use crate::repl::replies;
use crate::session::{Error, KnowledgeBase, Notice, Outcome, OutputSink, Source};

const EXPECTED: &str = "%= ";
const DIFFERENCES_SHOWN: usize = 40;
const ERRORS_SHOWN: usize = 3;
/// After this long a comparison settles for a longer list of differences.
const PATIENCE: Duration = Duration::from_secs(2);

pub struct Options {
    pub places: Vec<PathBuf>,
    pub as_json: bool,
    pub settings: Settings,
}

pub fn run(options: &Options) -> io::Result<Status> {
    let mut console = Console::new(Format::Text, Verbosity::Quiet, OnError::Show);
    let (mut passed, mut failed) = (0, 0);
    for place in &options.places {
        let trials: Box<dyn Iterator<Item = _>> = match cases(place) {
            Ok(files) => {
                Box::new(files.into_iter().map(|file| (Trial::of(&file, &options.settings), file)))
            }
            Err(error) => Box::new([(Err(error), place.clone())].into_iter()),
        };
        for (trial, file) in trials {
            let file = file.to_string_lossy();
            let passes = trial.as_ref().is_ok_and(Trial::passes);
            *(if passes { &mut passed } else { &mut failed }) += 1;
            if options.as_json {
                console.print_data(|out| match &trial {
                    Ok(trial) => {
                        marks::file(out, &file, passes, &trial.lines(), trial.transcript.errors())
                    }
                    Err(error) => marks::file(out, &file, passes, &[], [error].into_iter()),
                });
            } else if !passes {
                let why = trial.as_ref().map_or_else(explained, differences);
                console.print(
                    Markup::of(Role::Error, "FAIL ")
                        .push(Role::Strong, file)
                        .end()
                        .append(&why)
                        .end(),
                );
            }
        }
    }
    if options.as_json {
        console.print_data(|out| marks::summary(out, passed, failed));
    } else {
        let role = if failed == 0 { Role::Yes } else { Role::Error };
        console.print(Markup::of(role, format!("{passed} passed, {failed} failed")).end());
    }
    console.finish().map(|_| if failed == 0 { Status::Success } else { Status::Failure })
}

/// What a file expects, and what it printed.
struct Trial {
    expected: Vec<String>,
    transcript: Transcript,
    /// A file that ran out of time fails, even if it expects the error.
    timed_out: bool,
}

impl Trial {
    /// Runs a file. It fails if the file cannot be run at all.
    fn of(file: &Path, settings: &Settings) -> Result<Self, Error> {
        let mut transcript = Transcript::default();
        let mut base = KnowledgeBase::new();
        settings.apply(&mut base)?;
        settings.begin_file(&mut base, Some(file))?;
        let source = Source::file(&DefaultHost, file)?;
        let lines = source.text().lines().flat_map(|line| line.split('\r'));
        let expected = lines
            .filter_map(|line| line.strip_prefix(EXPECTED))
            .map(|it| it.trim_end().into())
            .collect();
        replies::prepare(&mut base, &file.to_string_lossy(), source.text())?;
        let _ = base.perform(&source, &mut transcript);
        Ok(Self { expected, transcript, timed_out: base.monitor().is_cancelled() })
    }

    fn sides(&self) -> [Vec<&str>; 2] {
        let printed = self.transcript.lines.iter().map(|line| line.text.as_str());
        [self.expected.iter().map(String::as_str).collect(), printed.collect()]
    }

    fn passes(&self) -> bool {
        !self.timed_out
            && self.expected.iter().eq(self.transcript.lines.iter().map(|line| &line.text))
    }

    /// Merges the expected lines and the printed ones, in order.
    fn lines(&self) -> Vec<marks::Line<'_>> {
        let [expected, printed] = self.sides();
        let diff = TextDiff::configure().timeout(PATIENCE).diff_slices(&expected, &printed);
        let lines =
            diff.iter_all_changes().map(|change| match (change.old_index(), change.new_index()) {
                (old, Some(new)) => marks::Line {
                    status: if old.is_some() { Standing::Matched } else { Standing::Unexpected },
                    text: printed[new],
                    statement: match self.transcript.lines[new].origin {
                        Origin::Statement(number) => {
                            self.transcript.statements.get(number).map(String::as_str)
                        }
                        Origin::Error(_) => None,
                    },
                },
                (old, None) => marks::Line {
                    status: Standing::Missing,
                    text: old.map_or("", |at| expected[at]),
                    statement: None,
                },
            });
        lines.collect()
    }
}

fn differences(trial: &Trial) -> Markup {
    let [expected, printed] = trial.sides();
    let transcript = &trial.transcript;
    let diff = TextDiff::configure().timeout(PATIENCE).diff_slices(&expected, &printed);
    let mut out = Markup::of(Role::Faint, "  - expected, + printed");
    out.end();
    let (mut shown, mut unexpected) = (0, Vec::new());
    for (place, group) in diff.grouped_ops(1).iter().enumerate() {
        if place > 0 && shown < DIFFERENCES_SHOWN {
            out.faint("    ...").end();
        }
        for change in group.iter().flat_map(|operation| diff.iter_changes(operation)) {
            shown += 1;
            if shown > DIFFERENCES_SHOWN {
                continue;
            }
            let (role, sign) = match change.tag() {
                ChangeTag::Equal => (Role::Plain, ' '),
                ChangeTag::Delete => (Role::No, '-'),
                ChangeTag::Insert => (Role::Yes, '+'),
            };
            out.push(role, format!("  {sign} {}", change.value()));
            match change
                .new_index()
                .filter(|_| sign == '+')
                .map(|line| &transcript.lines[line].origin)
            {
                Some(Origin::Statement(number)) => {
                    let statement =
                        transcript.statements.get(*number).and_then(|text| text.lines().next());
                    out.faint(format!("    % {}", statement.unwrap_or_default()));
                }
                Some(Origin::Error(error)) => unexpected.push(error),
                None => {}
            }
            out.end();
        }
    }
    words::more(&mut out, "    ", shown.saturating_sub(DIFFERENCES_SHOWN));
    unexpected.truncate(ERRORS_SHOWN);
    // The timeout is the last error. It is shown even if it was expected, since it is why the file
    // fails.
    let timeout = transcript.errors().last().filter(|_| trial.timed_out);
    unexpected.extend(
        timeout.filter(|&error| unexpected.last().is_none_or(|&last| !std::ptr::eq(last, error))),
    );
    for error in unexpected {
        problem::error(&mut out, error);
    }
    out
}

fn explained(error: &Error) -> Markup {
    let mut out = Markup::new();
    problem::error(&mut out, error);
    out
}

/// The plain output without its comments, and where each line came from.
#[derive(Default)]
struct Transcript {
    lines: Vec<Line>,
    statements: Vec<String>,
}

impl Transcript {
    fn errors(&self) -> impl Iterator<Item = &Error> {
        self.lines.iter().filter_map(|line| {
            if let Origin::Error(error) = &line.origin { Some(error) } else { None }
        })
    }
}

struct Line {
    text: String,
    origin: Origin,
}

enum Origin {
    Statement(usize),
    Error(Error),
}

impl OutputSink for Transcript {
    fn statement(&mut self, text: &str) {
        self.statements.push(text.to_owned());
    }

    fn outcome(&mut self, outcome: Outcome) -> ControlFlow<()> {
        let mut text = String::new();
        plain::outcome(&mut text, &outcome);
        let statement = self.statements.len().saturating_sub(1);
        let fixed = text.lines().filter(|line| !line.starts_with(plain::COMMENT));
        self.lines.extend(
            fixed.map(|line| Line { text: line.to_owned(), origin: Origin::Statement(statement) }),
        );
        ControlFlow::Continue(())
    }

    fn warning(&mut self, _: Notice) {}

    fn error(&mut self, error: Error) -> ControlFlow<()> {
        let mut text = String::new();
        plain::error(&mut text, &error);
        self.lines.push(Line { text: text.trim_end().to_owned(), origin: Origin::Error(error) });
        ControlFlow::Continue(())
    }
}
