//! Shapes of data on which rule engines often take quadratic time. Each must grow no faster than
//! its output.
//!
//! `cargo bench --bench shapes [-- [SHAPE...] [DIVISOR]]` runs each shape at its size, divided by
//! the divisor, and at a tenth of that. It fails if the time for each unit of output more than
//! doubles.

mod programs;
#[path = "../timing/mod.rs"]
mod timing;

use std::time::Duration;
use std::{env, fs, io};

use programs::{Program, SHAPES};
use timing::{Timing, measure};

/// The bound allows for the CPU caches, which hold only the smaller size. Quadratic growth would
/// show as 10.
const MOST_GROWTH: f64 = 2.0;

fn time(program: &Program) -> io::Result<Timing> {
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, &program.text)?;
    let mut meno = timing::meno();
    meno.args(["run", "--format", "plain"]).arg(file.path());
    let expected = program.answers.iter().map(String::as_str);
    measure(&mut meno, |output| output.lines().eq(expected.clone()).then_some(()), &())
}

fn main() -> io::Result<()> {
    let words: Vec<_> = env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let divisor = words.iter().find_map(|word| word.parse().ok()).unwrap_or(1_usize).max(1);
    let names: Vec<_> = words.iter().filter(|word| word.parse::<usize>().is_err()).collect();
    if let Some(name) = names.iter().find(|name| SHAPES.iter().all(|shape| shape.name != **name)) {
        return Err(io::Error::other(format!(
            "{name} is none of {:?}",
            SHAPES.map(|shape| shape.name)
        )));
    }
    let mut missed = Vec::new();
    println!(
        "| Shape | Size | Output | Time at a tenth | Time | Growth for each unit |\n|---|---|---|---|---|---|"
    );
    for shape in SHAPES
        .iter()
        .filter(|shape| names.is_empty() || names.iter().any(|name| *name == shape.name))
    {
        let size = (shape.size / divisor).max(100);
        let small = (shape.write)(size / 10);
        let large = (shape.write)(size);
        let small_time = time(&small)?;
        let large_time = time(&large)?;
        let each = |time: &Duration, program: &Program| time.as_secs_f64() / program.output as f64;
        let growth = match (&small_time, &large_time) {
            (Timing::Took(less), Timing::Took(more)) => each(more, &large) / each(less, &small),
            _ => f64::INFINITY,
        };
        println!(
            "| `{}` | {size} | {} | {small_time} | {large_time} | {growth:.1}× |",
            shape.name, large.output
        );
        if growth > MOST_GROWTH {
            missed.push(shape.name);
        }
    }
    if missed.is_empty() {
        Ok(())
    } else {
        Err(io::Error::other(format!("the target is missed by {missed:?}")))
    }
}
