//! Datalog workloads, for meno and for SWI-Prolog, clingo and CLIPS.
//!
//! `cargo bench --bench datalog -- --help` lists the options. Every system must print the numbers
//! that a plain graph search finds.

mod galen;
mod graph;
#[path = "../memory/mod.rs"]
mod memory;
mod random;
mod system;
#[path = "../timing/mod.rs"]
mod timing;
mod workloads;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{fs, io};

use clap::{Arg, ArgMatches, arg, value_parser};
use random::Random;
use system::System;
use timing::{Timing, measure_within};
use workloads::{WORKLOADS, Workload};

/// The wall-clock time that one run may take.
const TIMEOUT: Duration = Duration::from_secs(300);

const RIGHT: &str = "the right answers";

fn arguments() -> ArgMatches {
    let names = WORKLOADS.iter().map(|(name, _)| *name).chain([galen::NAME]);
    let scale = |text: &str| {
        text.parse::<f64>().ok().filter(|it| it.is_normal() && *it > 0.0).ok_or("it must be over 0")
    };
    let folder = value_parser!(PathBuf);
    let options: [Arg; 8] = [
        arg!([WORKLOAD] ... "The workloads to run; by default, all of them")
            .value_parser(Vec::from_iter(names)),
        arg!(--peers "Time SWI-Prolog, clingo and CLIPS too"),
        arg!(--scale <FACTOR> "Multiply the sizes by this").value_parser(scale).default_value("1"),
        arg!(--seed <N> "Seed the generators with this")
            .value_parser(value_parser!(u64))
            .default_value("1"),
        arg!(--rounds <N> "Measure each system this often")
            .value_parser(value_parser!(u32).range(1..))
            .default_value("3"),
        arg!(--galen <FOLDER> "Read the tables of the `galen` workload here")
            .value_parser(folder.clone()),
        arg!(--write <FOLDER> "Write all programs and their answers here, and time nothing")
            .value_parser(folder),
        // `cargo bench` passes this flag to every benchmark.
        arg!(--bench).hide(true),
    ];
    clap::Command::new("datalog")
        .bin_name("cargo bench --bench datalog --")
        .args(options)
        .get_matches()
}

fn option<T: Copy + Send + Sync + 'static>(arguments: &ArgMatches, name: &str) -> T {
    *arguments.get_one(name).expect("the option has a default")
}

fn generate(name: &str, arguments: &ArgMatches) -> io::Result<Workload> {
    if let Some((_, generator)) = WORKLOADS.iter().find(|(known, _)| *known == name) {
        return Ok(generator(
            &mut Random::new(option(arguments, "seed")),
            option(arguments, "scale"),
        ));
    }
    let folder = arguments.get_one::<PathBuf>("galen");
    galen::read(folder.ok_or_else(|| io::Error::other("`galen` needs `--galen FOLDER`"))?)
}

/// Writes a program for each system, and a file with the numbers that each must print. Gives the
/// commands to run.
fn write(name: &str, workload: &Workload, folder: &Path) -> io::Result<Vec<(System, Command)>> {
    let answers: String = workload.answers.iter().map(|answer| format!("{answer}\n")).collect();
    fs::write(folder.join(name).with_extension("answers"), answers)?;
    let write_program = |(system, program): &(System, String)| {
        let file = folder.join(name).with_extension(system.extension());
        fs::write(&file, program)?;
        Ok((*system, system.command(&file)))
    };
    workload.programs.iter().map(write_program).collect()
}

/// Compares the numbers in `output` with the answers. It names only the first difference, as there
/// can be very many.
fn verdict(output: &str, answers: &[usize]) -> String {
    let printed: Vec<usize> =
        output.split(|c: char| !c.is_ascii_digit()).filter_map(|it| it.parse().ok()).collect();
    match (0..printed.len().max(answers.len())).find(|&at| printed.get(at) != answers.get(at)) {
        Some(at) => {
            format!("a wrong or missing answer {}, in output that starts: {output:.200}", at + 1)
        }
        None => RIGHT.into(),
    }
}

/// Gives a table cell for each command, with its least CPU time and its peak memory.
fn cells(
    commands: &mut [(System, Command)],
    answers: &[usize],
    rounds: u32,
) -> io::Result<Vec<(System, String)>> {
    let read = |output: &str| Some(verdict(output, answers));
    let mut timings = Vec::from_iter(commands.iter().map(|_| Timing::Took(Duration::MAX)));
    // The systems take turns, so that a slow moment of the machine affects all alike.
    for _ in 0..rounds {
        for ((_, command), timing) in commands.iter_mut().zip(&mut timings) {
            let Timing::Took(least) = *timing else { continue };
            *timing = match measure_within(TIMEOUT, command, read, &RIGHT.into())? {
                Timing::Took(time) => Timing::Took(time.min(least)),
                failure => failure,
            };
        }
    }
    let cell = |((system, command), timing): (&(System, Command), Timing)| match timing {
        Timing::Took(_) => Ok((*system, format!("{timing}, {:.0} MB", memory::peak(command)?))),
        _ if *system == System::Meno => Err(io::Error::other(format!("meno: {timing}"))),
        _ => Ok((*system, timing.to_string())),
    };
    commands.iter().zip(timings).map(cell).collect()
}

fn print_table(names: &[&str], arguments: &ArgMatches) -> io::Result<()> {
    let systems: &[System] =
        if arguments.get_flag("peers") { &System::ALL } else { &[System::Meno] };
    let titles: Vec<_> = systems.iter().map(|system| system.title()).collect();
    println!("| Workload | {} |\n|{}", titles.join(" | "), "---|".repeat(1 + systems.len()));
    for name in names {
        let workload = generate(name, arguments)?;
        let folder = tempfile::tempdir()?;
        let mut commands = write(name, &workload, folder.path())?;
        commands.retain(|(system, _)| systems.contains(system));
        let cells = cells(&mut commands, &workload.answers, option(arguments, "rounds"))?;
        let cell =
            |system| cells.iter().find(|(its, _)| its == system).map_or("", |(_, cell)| cell);
        println!("| `{name}` | {} |", Vec::from_iter(systems.iter().map(cell)).join(" | "));
    }
    Ok(())
}

fn main() -> io::Result<()> {
    memory::serve_if_asked()?;
    let arguments = arguments();
    let galen = arguments.contains_id("galen").then_some(galen::NAME);
    let names: Vec<&str> = match arguments.get_many::<String>("WORKLOAD") {
        Some(names) => names.map(String::as_str).collect(),
        None => WORKLOADS.iter().map(|(name, _)| *name).chain(galen).collect(),
    };
    let Some(folder) = arguments.get_one::<PathBuf>("write") else {
        return print_table(&names, &arguments);
    };
    fs::create_dir_all(folder)?;
    for name in names {
        for (_, command) in write(name, &generate(name, &arguments)?, folder)? {
            println!("{command:?}");
        }
    }
    Ok(())
}
