//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command, value_parser};

use super::console::Format;
use super::settings::{CONFINED_TIMEOUT, Settings, all, limits};
use super::{classroom, lint, mark, puzzle, read, run, test, tptp};
use crate::engine::Limit;
use crate::repl::examples::{EXAMPLES, Example};
use crate::syntax::{COMMANDS, nearest};

pub enum Call {
    Repl { files: Vec<PathBuf>, keep: Option<PathBuf>, format: Format, settings: Settings },
    Run(run::Options),
    Test(test::Options),
    Lint(lint::Options),
    Mark(mark::Options),
    Puzzle(puzzle::Options),
    Read(read::Options),
    Tptp(tptp::Options),
    Example(Option<&'static Example>),
    Tutor(classroom::Options),
    Lesson(classroom::Options, Option<PathBuf>),
}

/// Reads the arguments. `--help` and `--version` also come back as errors.
pub fn read(arguments: impl IntoIterator<Item = OsString>) -> Result<Call, clap::Error> {
    let matches = command().try_get_matches_from(arguments)?;
    Ok(match matches.subcommand() {
        Some(("run", run)) => Call::Run(run::Options {
            files: all(run, "files"),
            statements: all(run, "eval"),
            format: format(run),
            keep_going: run.get_flag("keep-going"),
            settings: Settings::from(run),
        }),
        Some(("test", test)) => Call::Test(test::Options {
            places: all(test, "places"),
            as_json: test.get_one::<String>("format").is_some_and(|format| format == "json"),
            settings: Settings::from(test),
        }),
        Some(("lint", lint)) => Call::Lint(lint.into()),
        Some(("mark", mark)) => Call::Mark(mark.into()),
        Some(("puzzle", puzzle)) => Call::Puzzle(puzzle.into()),
        Some(("read", read)) => Call::Read(read.into()),
        Some(("tptp", tptp)) => Call::Tptp(tptp::Options {
            file: tptp.get_one("file").cloned().unwrap_or_default(),
            timeout: tptp.get_one("timeout").copied(),
            limits: limits(tptp),
        }),
        Some(("example", example)) => {
            let name = example.get_one::<String>("name");
            Call::Example(
                name.and_then(|name| EXAMPLES.iter().find(|example| example.name == name)),
            )
        }
        Some(("tutor", tutor)) => Call::Tutor(tutor.into()),
        Some(("lesson", lesson)) => Call::Lesson(lesson.into(), lesson.get_one("output").cloned()),
        _ if format(&matches) != Format::Json
            && (matches.get_flag("confine") || matches.contains_id("timeout")) =>
        {
            let message = "--confine and --timeout need `meno run`, `meno test` or `--format json`";
            return Err(command().error(ErrorKind::ArgumentConflict, message));
        }
        _ => Call::Repl {
            files: all(&matches, "files"),
            keep: matches.get_one("keep").cloned(),
            format: format(&matches),
            settings: Settings::from(&matches),
        },
    })
}

fn format(matches: &ArgMatches) -> Format {
    match matches.get_one::<String>("format").map(String::as_str) {
        Some("plain") => Format::Plain,
        Some("json") => Format::Json,
        _ => Format::Text,
    }
}

fn command() -> Command {
    let paths = |id, name| {
        Arg::new(id)
            .value_name(name)
            .num_args(1..)
            .action(ArgAction::Append)
            .value_parser(value_parser!(PathBuf))
    };
    let limit = Arg::new("limit")
        .long("limit")
        .value_name("NAME=N")
        .action(ArgAction::Append)
        .value_parser(limit)
        .help(format!("Set a limit (memory is in MB, time in seconds): {}", limit_names()));
    let answers = Arg::new("answers")
        .long("answers")
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .help("Take the replies to questions about askable slots from the facts in this file");
    let forbid = Arg::new("forbid")
        .long("forbid")
        .value_name("COMMAND,...")
        .action(ArgAction::Append)
        .value_delimiter(',')
        .value_parser(command_word)
        .help("Refuse these commands, as in an exercise: --forbid solve,decide");
    let timeout = Arg::new("timeout").long("timeout").value_name("SECONDS").value_parser(seconds);
    let file_timeout = timeout.clone().help(format!(
        "Stop a file that takes longer than this [default: none, or {} with --confine]",
        CONFINED_TIMEOUT.as_secs()
    ));
    let confine = Arg::new("confine").long("confine").action(ArgAction::SetTrue).help(
        "For other people's files: write nothing, read only in each file's folder, raise no limit",
    );
    let formats = [
        PossibleValue::new("text").help("for people"),
        PossibleValue::new("plain").help("fixed lines, for tests and scripts"),
        PossibleValue::new("json").help("one object a line, for programs"),
    ];
    let format = Arg::new("format")
        .long("format")
        .value_name("FORMAT")
        .default_value("text")
        .value_parser(formats)
        .help("How to print");
    let run = Command::new("run")
        .about("Run files and statements, then exit")
        .arg(
            paths("files", "FILE").help("Run in order, in one knowledge base; - is standard input"),
        )
        .arg(
            Arg::new("eval")
                .short('e')
                .long("eval")
                .value_name("STATEMENTS")
                .action(ArgAction::Append)
                .help("Run these after the files"),
        )
        .group(ArgGroup::new("input").args(["files", "eval"]).multiple(true).required(true))
        .arg(format.clone())
        .arg(
            Arg::new("keep-going")
                .long("keep-going")
                .action(ArgAction::SetTrue)
                .help("Go on after a statement fails"),
        )
        .args([
            answers.clone(),
            limit.clone(),
            forbid.clone(),
            file_timeout.clone(),
            confine.clone(),
        ])
        .override_usage("meno run [FILE]... [-e STATEMENTS] [OPTIONS]")
        .after_help("Exit status: 0, or 1 after an error, or 2 for a wrong call.");
    let test = Command::new("test")
        .about("Run files, and compare their plain output with their `%= ` lines")
        .arg(
            paths("places", "FILE_OR_FOLDER")
                .required(true)
                .help("A folder stands for every .kb file under it"),
        )
        .arg(
            Arg::new("format")
                .long("format")
                .value_name("FORMAT")
                .default_value("text")
                .value_parser(["text", "json"])
                .help("How to print; json gives an object for each file, for marking"),
        )
        .args([limit.clone(), forbid.clone(), file_timeout, confine.clone()]);
    let tptp = Command::new("tptp")
        .about("Solve a function-free TPTP problem in CNF or FOF, and print its SZS status")
        .arg(
            Arg::new("file")
                .value_name("FILE")
                .value_parser(value_parser!(PathBuf))
                .required(true)
                .help("The problem"),
        )
        .args([
            timeout.clone().help("Stop after this long, with the status Timeout"),
            limit.clone(),
        ])
        .after_help(
            "Exit status: 0 if the problem is solved, or 1 if it is not, or 2 for a wrong call.",
        );
    let names = PossibleValuesParser::new(EXAMPLES.iter().map(|example| example.name));
    let example = Command::new("example")
        .about("List the built-in dialogues and lessons, or play one")
        .arg(Arg::new("name").value_name("NAME").value_parser(names).help("The one to play"));
    let teaching = classroom::commands(&[answers.clone(), limit.clone()]);
    let lint = lint::command(limit.clone());
    let mark = mark::command(limit.clone(), timeout.clone());
    Command::new("meno")
        .bin_name("meno")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .arg(paths("files", "FILE").help("Load these, then open the REPL"))
        .arg(
            Arg::new("keep")
                .long("keep")
                .value_name("FILE")
                .value_parser(value_parser!(PathBuf))
                .help("Resume from this journal, and write each statement to it before it is acknowledged"),
        )
        .args([answers, limit, forbid])
        .args([
            format.help("How to print; json holds a dialogue with another program"),
            timeout.help("With --format json: stop a statement that takes longer than this"),
            confine.help("With --format json: write nothing, read only in this folder, raise no limit"),
        ])
        .subcommands([run, test, lint, tptp, example])
        .subcommands(teaching)
        .subcommands([mark, read::command(), puzzle::command()])
        .args_conflicts_with_subcommands(true)
        .after_help("New here? Watch `meno example bank`, then run `meno` and type `help`.")
}

fn limit(text: &str) -> Result<(Limit, u64), String> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=N, such as facts=1000")?;
    let limit = Limit::named(name).ok_or_else(|| format!("the limits are {}", limit_names()))?;
    let value = value.parse().ok().filter(|&value| value <= limit.ceiling());
    Ok((limit, value.ok_or_else(|| format!("N is a whole number from 0 to {}", limit.ceiling()))?))
}

fn command_word(text: &str) -> Result<&'static str, String> {
    let word = text.trim();
    let commands = || COMMANDS.iter().copied();
    commands().find(|&command| command == word).ok_or_else(|| match nearest(word, commands()) {
        Some(near) => format!("there is no such command; did you mean `{near}`?"),
        None => format!("the commands are {}", COMMANDS.join(", ")),
    })
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or("write a number of seconds above 0, such as 10 or 0.5")
}

fn limit_names() -> String {
    Limit::ALL.map(Limit::name).join(", ")
}
