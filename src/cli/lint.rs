//! `meno lint`, which reports what is probably wrong with some files.

use std::io;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::console::{Console, Format, OnError};
use super::folders;
use super::run::read;
use super::settings::{Settings, all};
use super::status::Status;
use crate::host::DefaultHost;
use crate::lint::{self, Entry, Reported};
use crate::render::markup::{Markup, Role};
use crate::render::text::Verbosity;
use crate::render::{json, problem, words};
use crate::session::KnowledgeBase;

pub struct Options {
    places: Vec<PathBuf>,
    as_json: bool,
    settings: Settings,
}

pub fn command(limit: Arg) -> Command {
    let places = Arg::new("places")
        .value_name("FILE")
        .num_args(1..)
        .action(ArgAction::Append)
        .value_parser(value_parser!(PathBuf))
        .required(true)
        .help("Each is checked by itself; a folder stands for every .kb file under it, and - is standard input");
    let format = Arg::new("format")
        .long("format")
        .value_name("FORMAT")
        .default_value("text")
        .value_parser(["text", "json"])
        .help("How to print; json gives an object for each finding");
    Command::new("lint")
        .about("Report rules that cannot fire, slots that nothing fills, and likely misspellings")
        .args([places, format, limit])
        .after_help("Exit status: 0 if nothing is found, or 1 after a finding or an error, or 2 for a wrong call.")
}

impl From<&ArgMatches> for Options {
    fn from(matches: &ArgMatches) -> Self {
        Self {
            places: all(matches, "places"),
            as_json: matches.get_one::<String>("format").is_some_and(|format| format == "json"),
            settings: Settings::from(matches),
        }
    }
}

pub fn run(options: &Options) -> io::Result<Status> {
    let mut console = Console::new(Format::Text, Verbosity::Quiet, OnError::Show);
    let mut reported = Reported::default();
    let mut files = 0;
    let mut findings = 0;
    let mut errors = 0;
    let each_file = options.places.iter().flat_map(|place| match folders::cases(place) {
        Ok(files) => files.into_iter().map(Ok).collect(),
        Err(error) => vec![Err(error)],
    });
    for file in each_file {
        let entries = file.and_then(|file| {
            let source = read(&file)?;
            let mut base = KnowledgeBase::new();
            options.settings.apply(&mut base)?;
            files += 1;
            Ok(lint::lint(&mut base, &source))
        });
        for entry in entries
            .unwrap_or_else(|error| vec![Entry::Error(error)])
            .iter()
            .filter(|it| reported.insert(&DefaultHost, it))
        {
            findings += usize::from(matches!(entry, Entry::Finding(..)));
            errors += usize::from(matches!(entry, Entry::Error(_)));
            if options.as_json {
                console.print_data(|out| json::lint::entry(out, entry));
            } else {
                let mut out = Markup::new();
                problem::lint(&mut out, entry);
                console.print(out.end());
            }
        }
        console.flush();
    }
    let is_clean = findings + errors == 0;
    if options.as_json {
        console.print_data(|out| json::lint::summary(out, files, findings, errors));
    } else {
        let counts = [(findings, "finding"), (errors, "error"), (files, "file")];
        let [findings, errors, files] = counts.map(|(count, noun)| words::counted(count, noun));
        let role = if is_clean { Role::Yes } else { Role::Error };
        console.print(Markup::of(role, format!("{findings} and {errors} in {files}")).end());
    }
    console.finish().map(|_| if is_clean { Status::Success } else { Status::Failure })
}
