//! How the time of local rules grows with the terms that are mentioned.
//!
//! `cargo bench --bench local` checks each answer. It fails if a fitted exponent is over 3, or if
//! the verdict on the lattice rules takes 10 s.

mod timing;

use std::collections::BTreeSet;
use std::time::Duration;
use std::{fs, io};

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};
use timing::{Timing, measure};

const MOST_EXPONENT: f64 = 3.0;
const LONGEST_VERDICT: Duration = Duration::from_secs(10);

fn time(text: &str, expected: &str) -> io::Result<Duration> {
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, text)?;
    let mut command = timing::meno();
    command.args(["run", "--format", "plain"]).arg(file.path());
    match measure(&mut command, |output| Some(output.trim().to_owned()), &expected.to_owned())? {
        Timing::Took(time) => Ok(time),
        other => Err(io::Error::other(format!("meno: {other}"))),
    }
}

/// Compares a random term over four names with its mirror image. Together they have this many
/// subterms.
fn lattice(subterms: usize) -> String {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut below = |bound: usize| random.next_u32() as usize % bound;
    let names = ["a", "b", "c", "d"].map(|name| [name.to_owned(), name.to_owned()]);
    let mut met = BTreeSet::from_iter(names.iter().map(|it| it[0].clone()));
    let mut parts = Vec::new();
    // Each part that is left costs two more subterms to join.
    while met.len() + 2 * parts.len() < subterms || parts.len() > 1 {
        let is_full = met.len() + 2 * parts.len() >= subterms;
        let mut take = || match parts.len() {
            count if count > 0 && (is_full || below(3) == 0) => parts.swap_remove(below(count)),
            _ => names[below(4)].clone(),
        };
        let [a, a_swapped] = take();
        let [b, b_swapped] = take();
        let symbol = ["join", "meet"][below(2)];
        let part = [format!("{symbol}({a}, {b})"), format!("{symbol}({b_swapped}, {a_swapped})")];
        met.extend(part.clone());
        parts.push(part);
    }
    format!("use lattice. ask leq({}, {}).", parts[0][0], parts[0][1])
}

/// Every part of the text is a sentence, in every possible way.
fn parse(words: usize) -> String {
    format!(
        "use grammar. word(s, a), splits(s, s, s). ask parses(s, {}nil{}).",
        "cons(a, ".repeat(words),
        ")".repeat(words)
    )
}

/// The slope of the least-squares line through the logarithms.
fn exponent(points: &[(f64, f64)]) -> f64 {
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        points.iter().map(|(x, y)| of(x.ln(), y.ln())).sum::<f64>() / points.len() as f64
    };
    (mean(&|x, y| x * y) - mean(&|x, _| x) * mean(&|_, y| y))
        / (mean(&|x, _| x * x) - mean(&|x, _| x).powi(2))
}

/// Prints a row, and gives its exponent.
fn growth(name: &str, sizes: [usize; 4], program: fn(usize) -> String) -> io::Result<f64> {
    // The start-up time is subtracted, because it would flatten the curve.
    let start = time("ask 1 = 1.", "yes")?;
    let mut points = Vec::new();
    print!("| {name} |");
    for size in sizes {
        let took = time(&program(size), "yes")?.saturating_sub(start);
        print!(" {size}: {} |", Timing::Took(took));
        points.push((size as f64, took.as_secs_f64()));
    }
    println!(" {:.2} |", exponent(&points));
    Ok(exponent(&points))
}

fn main() -> io::Result<()> {
    println!("| Question | | | | | Exponent |\n|{}", "---|".repeat(6));
    let lattices = growth("Lattice, by subterms", [100, 200, 500, 1000], lattice)?;
    let parses = growth("Parse, by words", [50, 100, 200, 400], parse)?;
    let verdict = time("use lattice. locality lattice.", "local")?;
    println!("\nThe verdict on the lattice rules: {}", Timing::Took(verdict));
    let is_met = lattices <= MOST_EXPONENT && parses <= MOST_EXPONENT && verdict < LONGEST_VERDICT;
    if is_met { Ok(()) } else { Err(io::Error::other("a target is missed")) }
}
