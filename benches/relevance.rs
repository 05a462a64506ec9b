//! Levy, Fikes and Sagiv's `goodPath`, unprepared (their BC1), with indexes alone (BC2), and
//! following the tree (BC3).
//!
//! `cargo bench --bench relevance` checks the answers against a plain search. It fails if BC3 is
//! less than 10 times as fast where 92% of the steps are irrelevant, or if a preparation costs over
//! 10% where none is.

mod timing;

use std::fmt::Write;
use std::time::Duration;
use std::{fs, io};

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};
use timing::{Timing, measure};

const POINTS: usize = 3000;
const ROUNDS: usize = 8;
/// The tree is built this many times, to be timed.
const BUILDS: u32 = 500;

const RULES: &str = "
    constraint step(?x, ?y): ?x < ?y.
    goodPath(?x, ?y) <- badPoint(?x), path(?x, ?y), goodPoint(?y).
    path(?x, ?y) <- link(?x, ?y).
    path(?x, ?y) <- link(?x, ?z), path(?z, ?y).
    link(?x, ?y) <- step(?x, ?y).
    link(?x, ?y) <- bigStep(?x, ?y).
";
const WAYS: [&str; 3] = ["", "prepare goodPath(?x, ?y) as indexes.", "prepare goodPath(?x, ?y)."];
const QUESTION: &str = "ask ?n = count{?x, ?y: member(starts, ?x), goodPath(?x, ?y)}.";

struct Base {
    text: String,
    /// The share of the steps that no derivation can use.
    irrelevant: f64,
    answers: usize,
}

/// As in the paper, the points that matter lie in a window in the middle, and the good ones in its
/// last third. With no step outside the window, a good point may be anywhere.
fn base(percent: usize) -> Base {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let margin = POINTS * percent / 200;
    let low = margin;
    let high = POINTS - margin;
    let good_from = if percent == 0 { 0 } else { high - (high - low) / 3 };
    let mut text = format!(
        "constraint badPoint(?x): {low} <= ?x. constraint goodPoint(?x): {good_from} <= ?x and ?x < {high}.
         constraint bigStep(?x, ?y): ?x < {low} and ?y > {high}. {RULES}"
    );
    let mut next = vec![Vec::new(); POINTS];
    for (from, ends) in next.iter_mut().enumerate() {
        ends.extend(
            (0..3).map(|_| from + 1 + random.next_u32() as usize % 10).filter(|&to| to < POINTS),
        );
        ends.iter().for_each(|to| _ = writeln!(text, "step({from}, {to})."));
    }
    let bad = (low..low + 100).step_by(5);
    let good = (good_from..high).step_by(3);
    bad.clone().for_each(|point| _ = writeln!(text, "badPoint({point}). isa({point}, starts)."));
    good.clone().for_each(|point| _ = writeln!(text, "goodPoint({point})."));
    let reached = |start: usize| {
        let mut is_reached = vec![false; POINTS];
        for from in start..POINTS {
            let is_on = from == start || is_reached[from];
            next[from].iter().for_each(|&to| is_reached[to] |= is_on);
        }
        good.clone().filter(|&point| is_reached[point]).count()
    };
    let steps =
        || next.iter().enumerate().flat_map(|(from, ends)| ends.iter().map(move |&to| (from, to)));
    let irrelevant = steps().filter(|&(from, to)| from < low || to >= high).count() as f64
        / steps().count() as f64;
    Base { text, irrelevant, answers: bad.map(reached).sum() }
}

fn figure(output: &str, start: &str) -> Option<usize> {
    output.lines().find_map(|line| line.strip_prefix(start))?.trim().replace(',', "").parse().ok()
}

/// The least CPU time of the whole process, and the goals that it ran.
fn run(text: &str, answers: usize) -> io::Result<(Duration, usize)> {
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, format!("{text}\nstats."))?;
    let mut command = timing::meno();
    command.args(["run", "--format", "plain"]).arg(file.path());
    let goals = std::cell::Cell::new(None);
    let read = |output: &str| {
        goals.set(figure(output, "% goals"));
        figure(output, "?n =")
    };
    match (measure(&mut command, read, &answers)?, goals.get()) {
        (Timing::Took(time), Some(goals)) => Ok((time, goals)),
        (other, _) => Err(io::Error::other(format!("meno: {other}"))),
    }
}

fn main() -> io::Result<()> {
    println!(
        "| Irrelevant | Unprepared | BC2 | BC3 | Goals: unprepared | BC2 | BC3 | Tree and indexes |\n|{}",
        "---|".repeat(8)
    );
    let mut is_met = true;
    for percent in [0, 63, 79, 92] {
        let Base { text, irrelevant, answers } = base(percent);
        // The ways take turns, so that a slow moment of the machine falls on all alike.
        let mut results = [(Duration::MAX, 0); 3];
        for at in (0..ROUNDS).flat_map(|_| 0..WAYS.len()) {
            results[at] = results[at].min(run(&format!("{text}{}{QUESTION}", WAYS[at]), answers)?);
        }
        let again = |way: &str| {
            format!(
                "{text}{}ask ?n = 0.",
                format!("mark(0). {way} undo.\n").repeat(BUILDS as usize)
            )
        };
        let build = run(&again(WAYS[2]), 0)?.0.saturating_sub(run(&again(""), 0)?.0) / BUILDS;
        let speed_ups = results.map(|(time, _)| results[0].0.div_duration_f64(time));
        let times = [1, 2]
            .map(|at| format!("{}, {:.2}×", Timing::Took(results[at].0), speed_ups[at]))
            .join(" | ");
        let goals = results.map(|(_, goals)| goals.to_string()).join(" | ");
        println!(
            "| {:.0}% | {} | {times} | {goals} | {build:.2?} |",
            100.0 * irrelevant,
            Timing::Took(results[0].0)
        );
        is_met &=
            speed_ups.iter().all(|&it| 1.1 * it >= 1.0) && (percent < 92 || speed_ups[2] >= 10.0);
    }
    if is_met { Ok(()) } else { Err(io::Error::other("a target is missed")) }
}
