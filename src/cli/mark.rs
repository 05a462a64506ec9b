//! `meno mark`, which marks a class's answers to a sheet.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::console::{Console, Format, OnError, io_error, notice};
use super::folders::files_under;
use super::settings::all;
use super::status::Status;
use crate::explain::Value;
use crate::formats::answers;
use crate::host::{DefaultHost, Host};
use crate::marking::{Allowance, Marker, SHEETS, read_submission};
use crate::render::gradebook::{self, Marked};
use crate::render::json;
use crate::render::markup::{Markup, escape};
use crate::render::text::Verbosity;
use crate::session::{Error, KnowledgeBase, Notice, OutputSink, Source};
use crate::syntax::ast::Assignment;
use crate::syntax::{Code, Remark};

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Text,
    Csv,
    Json,
}

pub struct Options {
    sheet: PathBuf,
    places: Vec<PathBuf>,
    layout: Layout,
    feedback: bool,
    allowance: Allowance,
}

pub fn command(limit: Arg, timeout: Arg) -> Command {
    let path = |id, name| {
        Arg::new(id).value_name(name).value_parser(value_parser!(PathBuf)).required(true)
    };
    let names: Vec<_> = SHEETS.iter().map(|it| it.0).collect();
    let seconds = Allowance::default().time.as_secs();
    let format = Arg::new("format").long("format").value_name("FORMAT").default_value("text");
    let feedback = Arg::new("feedback").long("feedback").action(ArgAction::SetTrue);
    Command::new("mark")
        .about("Mark students' answers to a sheet of exercises")
        .args([
            path("sheet", "SHEET")
                .help(format!("A file of exercises, or one of: {}", names.join(", "))),
            path("places", "FILE_OR_FOLDER")
                .num_args(1..)
                .help("A folder stands for every .kb file under it"),
            format.value_parser(["text", "csv", "json"]).help("How to print"),
            feedback.help("Print each student's feedback before the table, as for a single file"),
            timeout
                .help(format!("Stop an answer that takes longer than this [default: {seconds}]")),
            limit,
        ])
        .after_help(
            "Exit status: 0 whatever the marks, or 1 after an error, or 2 for a wrong call.",
        )
}

impl From<&ArgMatches> for Options {
    fn from(matches: &ArgMatches) -> Self {
        let mut allowance = Allowance::default();
        allowance.limits.extend(all::<(_, u64)>(matches, "limit"));
        allowance.time = all(matches, "timeout").pop().unwrap_or(allowance.time);
        Self {
            sheet: all(matches, "sheet").pop().unwrap_or_default(),
            places: all(matches, "places"),
            layout: match matches.get_one::<String>("format").map(String::as_str) {
                Some("csv") => Layout::Csv,
                Some("json") => Layout::Json,
                _ => Layout::Text,
            },
            feedback: matches.get_flag("feedback"),
            allowance,
        }
    }
}

pub fn run(options: &Options) -> io::Result<Status> {
    let mut console = Console::new(Format::Text, Verbosity::Quiet, OnError::KeepGoing);
    if let Err(error) = mark_class(options, &mut console) {
        let _ = console.error(error);
    }
    console.finish()
}

fn mark_class(options: &Options, console: &mut Console) -> Result<(), Error> {
    let source = match SHEETS.iter().find(|it| options.sheet == Path::new(it.0)) {
        Some((name, text)) if !options.sheet.is_file() => {
            Source::named(name, text.as_bytes().into())
        }
        _ => Source::file(&DefaultHost, &options.sheet),
    }?;
    let mut marker = Marker::new(&source, KnowledgeBase::new, options.allowance.clone())?;
    if let Some(open) =
        marker.sheet.exercises.iter().find(|it| matches!(it.task, Assignment::Unkeyed(_)))
    {
        let remark =
            Remark::new("this exercise has no key").help("mark with the sheet that has its keys");
        return Err(source.error_in(remark.error(Code::Data), open.label.span));
    }
    (0..marker.sheet.exercises.len()).try_for_each(|at| marker.load_puzzle(at))?;
    marker.sheet.warnings.drain(..).for_each(|it| console.warning(it));
    let files = submissions(options, &marker, console);
    let has_feedback = options.layout == Layout::Text && (options.feedback || files.len() == 1);
    let mut class = Vec::new();
    for file in &files {
        let (marks, notes) = marker.mark(read_submission(&DefaultHost, file));
        let marked = (file.to_string_lossy().into_owned(), marks);
        if has_feedback {
            let mut out = Markup::new();
            gradebook::report(&mut out, &marker.sheet, &marked, &notes);
            console.print(&out);
        } else {
            notes.into_iter().for_each(|it| console.warning(it));
        }
        class.push(marked);
    }
    if !class.is_empty() {
        print(options.layout, &marker, &class, console);
    }
    Ok(())
}

/// Lists the students' files, each once. The teacher's own files may lie among them.
fn submissions(options: &Options, marker: &Marker<'_>, console: &mut Console) -> Vec<PathBuf> {
    let own: Vec<_> = marker.sheet.files().iter().map(|it| DefaultHost.identity(it)).collect();
    let is_own = |file: &PathBuf| !file.is_symlink() && own.contains(&DefaultHost.identity(file));
    let is_hidden = |within: &Path| within.iter().any(|it| it.as_encoded_bytes().starts_with(b"."));
    let is_answers =
        |file: &PathBuf| file.extension().is_some_and(|it| it.eq_ignore_ascii_case("kb"));
    let mut files = Vec::new();
    for place in &options.places {
        let found = match place.is_dir() {
            true => files_under(place).map(|mut all| {
                all.retain(|it| !it.strip_prefix(place).is_ok_and(is_hidden) && !is_own(it));
                let (answers, others): (Vec<_>, Vec<_>) = all.into_iter().partition(is_answers);
                passed_over(&others).into_iter().for_each(|it| console.warning(it));
                answers
            }),
            false => Ok(Vec::from_iter(DefaultHost.has_entry(place).then(|| place.clone()))),
        };
        let nothing = || {
            let mut error = io_error(format!("there is no .kb file at {}", place.display()));
            error.notice.help.push("name a student's file, or a folder of them".into());
            error
        };
        match found.and_then(|it| if it.is_empty() { Err(nothing()) } else { Ok(it) }) {
            Ok(found) => files.extend(found),
            Err(error) => _ = console.error(error),
        }
    }
    let mut seen = BTreeSet::new();
    files.retain(|it| seen.insert(std::path::absolute(it).unwrap_or_else(|_| it.clone())));
    files
}

/// Warns of the files in a folder that are not marked, since each may be a student's work.
fn passed_over(files: &[PathBuf]) -> Option<Notice> {
    const NAMED: usize = 10;
    let mut warning = notice("files that do not end in .kb are not marked".into());
    warning.notes.extend(files.iter().take(NAMED).map(|it| it.display().to_string()));
    warning
        .notes
        .extend((files.len() > NAMED).then(|| format!("and {} more", files.len() - NAMED)));
    warning.help.push("to mark one, name it on the command line".into());
    (!files.is_empty()).then_some(warning)
}

fn print(layout: Layout, marker: &Marker<'_>, class: &[Marked], console: &mut Console) {
    let sheet = &marker.sheet;
    let marks = class.iter().flat_map(|(file, marks)| {
        sheet.exercises.iter().zip(marks).map(move |(exercise, mark)| (file, exercise, mark))
    });
    match layout {
        Layout::Text => {
            let mut out = Markup::new();
            gradebook::table(&mut out, sheet, class);
            if class.len() > 1 {
                gradebook::mistakes(&mut out, sheet, class);
            }
            console.print(&out);
        }
        Layout::Json => marks.for_each(|(file, it, mark)| {
            console.print_data(|out| {
                json::homework::mark(out, file, &it.label.text, &it.text.text, mark)
            })
        }),
        Layout::Csv => {
            let cell = |text: &str| Value::Name(escape(text).as_ref().into());
            let rows: Vec<_> = marks
                .map(|(file, it, mark)| [file, &*it.label.text, mark.verdict().name()].map(cell))
                .collect();
            let (header, mut table) = (["file", "exercise", "verdict"].map(Into::into), Vec::new());
            let rows = rows.iter().map(|it| &it[..]);
            answers::write(answers::Format::Separated(b','), &header, rows, &mut table)
                .expect("writing to memory cannot fail");
            console.print_data(|out| out.push_str(&String::from_utf8_lossy(&table)));
        }
    }
}
