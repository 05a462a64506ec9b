//! The cost of `by` and `first` on a million answers.
//!
//! `cargo bench --bench reports`. The benchmark fails if the top ten take over half as long as
//! writing all the answers in order.

mod timing;

use std::io;

use timing::{Timing, measure};

const SIDE: u64 = 1000;
const MODULUS: u64 = 1_000_003;

fn main() -> io::Result<()> {
    let path = format!(
        "member(side, ?a), member(side, ?b), ?score = (?a * 7919 + ?b * 104729) mod {MODULUS}"
    );
    let scores =
        (1..=SIDE).flat_map(|a| (1..=SIDE).map(move |b| (a * 7919 + b * 104_729) % MODULUS));
    let mut scores: Vec<_> = scores.collect();
    scores.sort_unstable_by(|a, b| b.cmp(a));
    let read = |output: &str| -> Option<Vec<u64>> {
        output.lines().map(|line| line.rsplit(' ').next()?.parse().ok()).collect()
    };
    println!("| Question | Time |\n|---|---|");
    let mut times = Vec::new();
    for (name, question, expected) in [
        ("The greatest score, by `max`", format!("?top = max{{?score: {path}}}"), &scores[..1]),
        ("The top ten", format!("{path} by ?score descending first 10"), &scores[..10]),
        ("All, in order", format!("{path} by ?score descending"), &scores[..]),
    ] {
        let mut command = timing::meno();
        let statements = format!("set side = {{1..{SIDE}}}. ask {question}.");
        command.args(["run", "--format", "plain", "-e", &statements]);
        let timing = measure(&mut command, read, &expected.to_vec())?;
        println!("| {name} | {timing} |");
        let Timing::Took(time) = timing else { return Err(io::Error::other("there is no answer")) };
        times.push(time);
    }
    if times[1] * 2 <= times[2] { Ok(()) } else { Err(io::Error::other("the target is missed")) }
}
