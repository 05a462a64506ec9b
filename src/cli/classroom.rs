//! `meno tutor`, which leads a student through a puzzle, and `meno lesson`, which writes it as a
//! page.

use std::io::{self, BufRead, IsTerminal};
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use rustyline::error::ReadlineError;

use super::console::{Console, Format, OnError, io_error, write_beside};
use super::consult::Keyboard;
use super::editor::OnDemand;
use super::settings::Settings;
use super::status::Status;
use crate::api::Tutor;
use crate::classroom::{self, Course, Layout};
use crate::host::DefaultHost;
use crate::render::markup::{Markup, Role};
use crate::render::text::Verbosity;
use crate::render::words::{capitalised, counted};
use crate::render::{lesson, lesson_text};
use crate::session::{Error, KnowledgeBase, LIBRARIES, OutputSink, Source, english};
use crate::syntax::{InQuotes, nearest};

pub struct Options {
    puzzle: PathBuf,
    layout: Layout,
    settings: Settings,
}

impl From<&ArgMatches> for Options {
    fn from(matches: &ArgMatches) -> Self {
        Self {
            puzzle: matches.get_one("puzzle").cloned().unwrap_or_default(),
            layout: if matches.get_flag("staircase") { Layout::Staircase } else { Layout::Slots },
            settings: Settings::from(matches),
        }
    }
}

/// Defines both commands. `settings` are the arguments that `Settings` reads.
pub fn commands(settings: &[Arg]) -> [Command; 2] {
    let path = |id, name| Arg::new(id).value_name(name).value_parser(value_parser!(PathBuf));
    let puzzle = path("puzzle", "PUZZLE")
        .required(true)
        .help("A .kb file, a .txt file in English, or the name of a library such as bank");
    let output = path("output", "FILE")
        .short('o')
        .long("output")
        .help("Write the page here, not to standard output");
    let staircase = Arg::new("staircase")
        .long("staircase")
        .action(ArgAction::SetTrue)
        .help("Give the grid a cell for each two members, as for a puzzle in English");
    [
        Command::new("tutor")
            .about("Work through a puzzle, one question at a time")
            .args([&puzzle, &staircase])
            .args(settings),
        Command::new("lesson")
            .about("Write a web page that steps through a puzzle")
            .args([puzzle, output, staircase])
            .args(settings),
    ]
}

/// Reads a puzzle. A file is preferred to a library of the same name.
fn source(Options { puzzle, layout, .. }: &Options) -> Result<(Source, Layout), Error> {
    let name = puzzle.to_string_lossy();
    if english::as_puzzle(&DefaultHost, puzzle).is_some() {
        return Ok((Source::typed(&format!("load {}", InQuotes(&name))), Layout::Staircase));
    }
    let source = match LIBRARIES.iter().find(|(library, _)| *library == name) {
        Some((_, text)) if !puzzle.is_file() => {
            Source::named(&format!("library {name}"), text.as_bytes().into())
        }
        _ => Source::file(&DefaultHost, puzzle).map_err(|mut error| {
            if let Some(near) = nearest(&name, LIBRARIES.iter().map(|(library, _)| *library)) {
                error.notice.help.insert(0, format!("did you mean the library `{near}`?"));
            }
            error
        }),
    };
    Ok((source?, *layout))
}

/// Makes the course of a puzzle. After an error, which the console has printed, there is none.
fn prepare(options: &Options) -> (Console, Option<(KnowledgeBase, Course)>) {
    let mut base = KnowledgeBase::new();
    let mut console =
        Console::new(Format::Text, Verbosity::Dialogue, OnError::Stop).watching(&base);
    let course = options.settings.apply(&mut base).and_then(|()| source(options)).and_then(
        |(source, layout)| {
            let (warnings, course) =
                console.working(|_| classroom::prepare(&mut base, &source, layout));
            warnings.into_iter().for_each(|warning| console.warning(warning));
            course
        },
    );
    let course = course.map_err(|error| console.error(error)).ok();
    (console, course.map(|course| (base, course)))
}

fn say(console: &mut Console, write: impl FnOnce(&mut Markup)) {
    let mut out = Markup::new();
    write(&mut out);
    console.print(&out);
}

pub fn tutor(options: &Options) -> io::Result<Status> {
    let (mut console, prepared) = prepare(options);
    let Some((base, course)) = prepared else { return console.finish() };
    let mut tutor = Tutor::of_course(base, course);
    let mut keyboard = io::stdin().is_terminal().then(OnDemand::default);
    console.print(&tutor.styled_opening());
    let mut is_new = true;
    while !tutor.is_finished() && !console.is_closed() {
        if is_new && let Some(question) = tutor.styled_question() {
            console.print(&question);
        }
        let line = match read(&mut console, keyboard.as_mut()) {
            Ok(Some(line)) => line,
            Ok(None) => break,
            Err(error) => {
                let _ = console.error(io_error(format!("cannot read the answer: {error}")));
                break;
            }
        };
        let reply = console.working(|_| tutor.reply(&line));
        console.print(&reply.words);
        is_new = reply.needs_question;
    }
    console.print(&tutor.styled_summary());
    console.finish()
}

/// Reads the student's next line, if there is one. A line from a pipe is echoed, so that the output
/// reads as a dialogue.
fn read(
    console: &mut Console,
    keyboard: Option<&mut OnDemand>,
) -> rustyline::Result<Option<String>> {
    let mut prompt = Markup::of(Role::Prompt, "you>");
    prompt.plain(" ");
    if let Some(keyboard) = keyboard {
        return match console.waiting(|| keyboard.reply(&prompt)) {
            Err(ReadlineError::Eof | ReadlineError::Interrupted) => Ok(None),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Ok(Some(String::new()))
            }
            line => line.map(Some),
        };
    }
    loop {
        let mut bytes = Vec::new();
        if console.waiting(|| io::stdin().lock().read_until(b'\n', &mut bytes))? == 0 {
            return Ok(None);
        }
        let text = String::from_utf8_lossy(&bytes);
        let line = text.trim_start_matches('\u{feff}').trim();
        if !line.is_empty() && !line.starts_with('%') {
            console.print(prompt.plain(line).end());
            return Ok(Some(line.into()));
        }
    }
}

pub fn lesson(options: &Options, output: Option<&Path>) -> io::Result<Status> {
    let (mut console, prepared) = prepare(options);
    let Some((_, course)) = prepared else { return console.finish() };
    let title = capitalised(
        &options.puzzle.file_stem().unwrap_or_default().to_string_lossy().replace(['-', '_'], " "),
    );
    let page = lesson::page(&title, &course);
    lesson_text::caveat(course.ending)
        .into_iter()
        .for_each(|words| console.warning(super::console::notice(words)));
    let Some(path) = output else {
        return io::Write::write_all(&mut io::stdout(), page.as_bytes())
            .and_then(|()| console.finish());
    };
    let written = write_beside(&options.puzzle, path, &page, "an `.html` file");
    match written {
        Ok(()) => say(&mut console, |out| {
            _ = out
                .plain(format!(
                    "Wrote {}: {}.",
                    path.display(),
                    counted(course.steps.len(), "step")
                ))
                .end()
        }),
        Err(error) => _ = console.error(error),
    }
    console.finish()
}
