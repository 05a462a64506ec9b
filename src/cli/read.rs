//! `meno read`, which reads a logic grid puzzle in English and writes it as a `.kb` file.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command, value_parser};

use super::console::{Console, Format, OnError, io_error, write_beside};
use super::status::Status;
use crate::english::Vocabulary;
use crate::host::DefaultHost;
use crate::render::markup::Markup;
use crate::render::text::Verbosity;
use crate::render::{json, reading};
use crate::session::english::ReadPuzzle;
use crate::session::{Error, KnowledgeBase, OutputSink, Source};

pub struct Options {
    puzzle: PathBuf,
    output: Option<PathBuf>,
    vocabulary: Option<PathBuf>,
    format: Format,
}

pub fn command() -> Command {
    let path = |id, name| Arg::new(id).value_name(name).value_parser(value_parser!(PathBuf));
    Command::new("read")
        .about("Read a logic grid puzzle in English, and write it as a .kb file")
        .args([
            path("puzzle", "PUZZLE").required(true).help("A text with lists and clues, or - for standard input"),
            path("output", "FILE").short('o').long("output").help("Write the .kb file here"),
            path("vocabulary", "FILE").long("vocabulary").help("Add these words of comparison"),
            Arg::new("format").long("format").value_name("FORMAT").default_value("text").value_parser(["text", "json"]).help("How to print"),
        ])
        .after_help("Exit status: 0 if every clue is read and there is one solution, or else 1, or 2 for a wrong call.")
}

impl From<&ArgMatches> for Options {
    fn from(matches: &ArgMatches) -> Self {
        let as_json = matches.get_one::<String>("format").is_some_and(|it| it == "json");
        Self {
            puzzle: matches.get_one("puzzle").cloned().unwrap_or_default(),
            output: matches.get_one("output").cloned(),
            vocabulary: matches.get_one("vocabulary").cloned(),
            format: if as_json { Format::Json } else { Format::Text },
        }
    }
}

fn read(options: &Options) -> Result<ReadPuzzle, Error> {
    let mut vocabulary = Vocabulary::built_in().clone();
    if let Some(path) = &options.vocabulary {
        let source = Source::prose_file(&DefaultHost, path)?;
        vocabulary = vocabulary.with(source.text()).map_err(|it| source.error(it))?;
    }
    let source = if options.puzzle == Path::new("-") {
        let mut bytes = Vec::new();
        let read = io::stdin().read_to_end(&mut bytes);
        read.map_err(|error| io_error(format!("cannot read standard input: {error}")))?;
        Source::prose(Path::new("<stdin>"), bytes)?
    } else {
        Source::prose_file(&DefaultHost, &options.puzzle)?
    };
    KnowledgeBase::new().read_english(source, &vocabulary)
}

pub fn run(options: &Options) -> io::Result<Status> {
    let mut console = Console::new(options.format, Verbosity::Screen, OnError::Stop);
    let puzzle = match read(options) {
        Ok(puzzle) => puzzle,
        Err(error) => {
            let _ = console.error(error);
            return console.finish();
        }
    };
    let script = &puzzle.reading.script;
    let written =
        options.output.as_ref().map(|it| write_beside(&options.puzzle, it, script, "a `.kb` file"));
    if options.format == Format::Json {
        console.print_data(|out| json::reading::puzzle(out, &puzzle));
    } else {
        let mut out = Markup::new();
        reading::lists(&mut out, &puzzle);
        reading::clues(out.end(), &puzzle);
        reading::verdict(out.end(), &puzzle);
        reading::table(&mut out, &puzzle);
        match (&options.output, &written) {
            (Some(path), Some(Ok(()))) if puzzle.reading.unread().next().is_some() => out
                .faint(format!(
                    "Wrote {}, with a comment to fill in for each clue that was not read.",
                    path.display()
                ))
                .end(),
            (Some(path), Some(Ok(()))) => out.faint(format!("Wrote {}.", path.display())).end(),
            (Some(_), _) => &mut out,
            (None, _) => out.faint("`-o FILE.kb` writes this as a knowledge base.").end(),
        };
        console.print(&out);
    }
    if let Some(Err(error)) = written {
        let _ = console.error(error);
    }
    console.finish().map(|it| if puzzle.is_sound() { it } else { Status::Failure })
}
