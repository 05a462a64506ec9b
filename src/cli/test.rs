//! `meno test`: each file's plain output against its `%= ` lines.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use similar::{ChangeTag, TextDiff};

use super::console::{Console, Format, OnError, io_error};
use super::{Status, replies};
use crate::interpreter::{Audience, Error, KnowledgeBase, Notice, Outcome, Source};
use crate::render::markup::{Markup, Role};
use crate::render::text::Manner;
use crate::render::{plain, problem, words};

const EXPECTED: &str = "%= ";
const DIFFERENCES_SHOWN: usize = 40;
const ERRORS_SHOWN: usize = 3;

pub fn run(places: &[PathBuf]) -> io::Result<Status> {
    let mut console = Console::new(Format::Text, Manner::Quiet, OnError::Show);
    let (mut passed, mut failed) = (0, 0);
    for place in places {
        let verdicts: Box<dyn Iterator<Item = _>> = match cases(place) {
            Ok(files) => Box::new(files.into_iter().map(|file| (check(&file), file))),
            Err(error) => Box::new([(Err(explained(&error)), place.clone())].into_iter()),
        };
        for (verdict, file) in verdicts {
            let Err(why) = verdict else {
                passed += 1;
                continue;
            };
            failed += 1;
            let mut out = Markup::of(Role::Error, "FAIL ");
            console.print(out.push(Role::Strong, file.to_string_lossy()).end().append(&why).end());
        }
    }
    let role = if failed == 0 { Role::Yes } else { Role::Error };
    console.print(Markup::of(role, format!("{passed} passed, {failed} failed")).end());
    console.finish().map(|_| if failed == 0 { Status::Success } else { Status::Failure })
}

/// The file itself, or every `.kb` file under the folder. Links to folders are not followed, since they may loop.
fn cases(place: &Path) -> Result<Vec<PathBuf>, Error> {
    if !place.is_dir() {
        return Ok(vec![place.to_owned()]);
    }
    let (mut files, mut folders) = (Vec::new(), vec![place.to_owned()]);
    while let Some(folder) = folders.pop() {
        let unreadable = |error| io_error(format!("cannot read {}: {error}", folder.display()));
        for entry in fs::read_dir(&folder).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            let path = entry.path();
            if entry.file_type().map_err(unreadable)?.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "kb") {
                files.push(path);
            }
        }
    }
    files.sort();
    if files.is_empty() { Err(io_error(format!("there is no .kb file under {}", place.display()))) } else { Ok(files) }
}

/// `Err` says what went wrong.
fn check(file: &Path) -> Result<(), Markup> {
    let source = Source::file(file).map_err(|error| explained(&error))?;
    let lines = source.text().lines().flat_map(|line| line.split('\r'));
    let expected: Vec<_> = lines.filter_map(|line| line.strip_prefix(EXPECTED)).map(str::trim_end).collect();
    let mut transcript = Transcript::default();
    let mut base = KnowledgeBase::new();
    replies::prepare(&mut base, &file.to_string_lossy(), source.text()).map_err(|error| explained(&error))?;
    let _ = base.perform(&source, &mut transcript);
    let printed: Vec<_> = transcript.lines.iter().map(|line| line.text.as_str()).collect();
    if expected == printed { Ok(()) } else { Err(differences(&expected, &printed, &transcript)) }
}

fn differences(expected: &[&str], printed: &[&str], transcript: &Transcript) -> Markup {
    let diff = TextDiff::configure().timeout(Duration::from_secs(2)).diff_slices(expected, printed);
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
            match change.new_index().filter(|_| sign == '+').map(|line| &transcript.lines[line].origin) {
                Some(Origin::Statement(number)) => {
                    let statement = transcript.statements.get(*number).and_then(|text| text.lines().next());
                    out.faint(format!("    % {}", statement.unwrap_or_default()));
                }
                Some(Origin::Error(error)) => unexpected.push(error),
                None => {}
            }
            out.end();
        }
    }
    words::more(&mut out, "    ", shown.saturating_sub(DIFFERENCES_SHOWN));
    for error in unexpected.into_iter().take(ERRORS_SHOWN) {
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

struct Line {
    text: String,
    origin: Origin,
}

enum Origin {
    Statement(usize),
    Error(Error),
}

impl Audience for Transcript {
    fn statement(&mut self, text: &str) {
        self.statements.push(text.to_owned());
    }

    fn outcome(&mut self, outcome: Outcome) -> ControlFlow<()> {
        let mut text = String::new();
        plain::outcome(&mut text, &outcome);
        let statement = self.statements.len().saturating_sub(1);
        let fixed = text.lines().filter(|line| !line.starts_with(plain::COMMENT));
        self.lines.extend(fixed.map(|line| Line { text: line.to_owned(), origin: Origin::Statement(statement) }));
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
