//! Reachability and connections over the routes of OpenFlights, beside SWI-Prolog with tabling.
//!
//! `cargo bench --bench flights -- FOLDER`, where the folder has `routes.dat`. Both systems read
//! that file, and must give the counts that a plain search does. The benchmark fails if meno is
//! less than 10 times as fast.

mod timing;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io};

use timing::{Timing, measure, measure_within};

const LEAST_SPEED_UP: f64 = 10.0;

/// Where one can fly from each airport.
type Routes<'a> = BTreeMap<&'a str, BTreeSet<&'a str>>;

struct Question {
    name: &'static str,
    /// It starts from this many airports, those with the most destinations.
    starts: usize,
    /// Rules for `found`.
    meno: &'static str,
    prolog: &'static str,
    search: fn(&Routes, &str) -> usize,
}

const REACHES: Question = Question {
    name: "All that the busiest airport reaches",
    starts: 1,
    meno: "found(?a, ?b) <- flight(?a, ?b). found(?a, ?c) <- found(?a, ?b), flight(?b, ?c).",
    prolog: "found(A, B) :- flight(A, B). found(A, C) :- found(A, B), flight(B, C).",
    search: |routes, start| within(routes, start, usize::MAX),
};

const QUESTIONS: [Question; 4] = [
    REACHES,
    Question { name: "All that each of the 300 busiest reaches", starts: 300, ..REACHES },
    Question {
        name: "All pairs with one stop at most",
        starts: usize::MAX,
        meno: "found(?a, ?b) <- flight(?a, ?b). found(?a, ?c) <- flight(?a, ?b), flight(?b, ?c).",
        prolog: "found(A, B) :- flight(A, B). found(A, C) :- flight(A, B), flight(B, C).",
        search: |routes, start| within(routes, start, 2),
    },
    Question {
        name: "Flights with no direct flight back",
        starts: usize::MAX,
        meno: "found(?a, ?b) <- flight(?a, ?b), unless flight(?b, ?a).",
        prolog: "found(A, B) :- flight(A, B), \\+ flight(B, A).",
        search: |routes, start| {
            routes[start]
                .iter()
                .filter(|&end| !routes.get(end).is_some_and(|back| back.contains(start)))
                .count()
        },
    },
];

/// How many airports are no more than this many flights away.
fn within(routes: &Routes, start: &str, flights: usize) -> usize {
    let mut met = BTreeSet::new();
    let mut latest = vec![start];
    for _ in 0..flights.min(routes.len()) {
        let next = latest.iter().filter_map(|&airport| routes.get(airport)).flatten().copied();
        latest = next.filter(|&airport| met.insert(airport)).collect();
    }
    met.len()
}

fn meno(question: &Question, data: &Path, starts: &[&str], file: &Path) -> io::Result<Command> {
    let starts: String = starts.iter().map(|start| format!("start(all, {start:?}).\n")).collect();
    let import = format!("import {data:?} as flight headless columns 3, 5 text _ missing \"\".");
    let ask = "ask ?n = count{?a, ?b: start(all, ?a), found(?a, ?b)}.";
    fs::write(file, [&import, &starts, question.meno, ask].join("\n"))?;
    let mut command = timing::meno();
    command.args(["run", "--format", "plain"]).arg(file);
    Ok(command)
}

fn prolog(question: &Question, data: &Path, starts: &[&str], file: &Path) -> io::Result<Command> {
    let starts: String = starts.iter().map(|start| format!("start('{start}').\n")).collect();
    let main = format!(
        "main :- csv_read_file({data:?}, Rows, [convert(false)]),
            findall(flight(A, B), (member(Row, Rows), arg(3, Row, A), arg(5, Row, B)), All),
            sort(All, Flights), maplist(assertz, Flights),
            aggregate_all(count, (start(A), found(A, _)), N), print(N), nl."
    );
    fs::write(
        file,
        [":- table found/2. :- dynamic flight/2.", &starts, question.prolog, &main, ""].join("\n"),
    )?;
    let mut command = Command::new("swipl");
    command.args(["-q", "-g", "main", "-t", "halt"]).arg(file);
    Ok(command)
}

fn main() -> io::Result<()> {
    let folder = env::args().skip(1).find(|word| !word.starts_with('-'));
    let folder = folder
        .ok_or_else(|| io::Error::other("name the folder that has OpenFlights' routes.dat"))?;
    let data = fs::canonicalize(Path::new(&folder).join("routes.dat"))?;
    let scratch = tempfile::tempdir()?;
    let text = fs::read_to_string(&data)?;
    let mut routes = Routes::new();
    for line in text.lines() {
        let [_, _, from, _, to, ..] = line.split(',').collect::<Vec<_>>()[..] else {
            return Err(io::Error::other(format!("{line:?} is not a route")));
        };
        routes.entry(from).or_default().insert(to);
    }
    let mut airports: Vec<_> = routes.keys().copied().collect();
    airports.sort_by_cached_key(|airport| std::cmp::Reverse(routes[airport].len()));
    let count = |output: &str| output.lines().last()?.trim_start_matches("?n = ").parse().ok();
    let mut is_met = true;
    println!("| Question | Answers | meno | SWI-Prolog | Speed-up |\n|---|---|---|---|---|");
    for question in &QUESTIONS {
        let starts = &airports[..question.starts.min(airports.len())];
        let answers: usize = starts.iter().map(|start| (question.search)(&routes, start)).sum();
        let own = measure(
            &mut meno(question, &data, starts, &scratch.path().join("flights.kb"))?,
            count,
            &answers,
        )?;
        let mut peer = prolog(question, &data, starts, &scratch.path().join("flights.pl"))?;
        let peer = measure_within(Duration::from_secs(120), &mut peer, count, &answers)?;
        let (Timing::Took(own_time), Timing::Took(peer_time)) = (&own, &peer) else {
            return Err(io::Error::other(format!(
                "{}: meno: {own}; SWI-Prolog: {peer}",
                question.name
            )));
        };
        let speed_up = peer_time.div_duration_f64(*own_time);
        println!("| {} | {answers} | {own} | {peer} | {speed_up:.1}× |", question.name);
        is_met &= speed_up >= LEAST_SPEED_UP;
    }
    if is_met { Ok(()) } else { Err(io::Error::other("the target is missed")) }
}
