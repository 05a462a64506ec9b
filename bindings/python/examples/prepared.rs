//! Times a prepared question from Rust, for `benchmark.py`.
//!
//! The arguments are a program and a file with a user and a document on each line. For each line of
//! standard input, it asks about every pair, and prints the seconds and the number of yeses.

use std::error::Error;
use std::time::Instant;
use std::{env, fs, io};

use meno::{KnowledgeBase, Prepared, Truth};

fn main() -> Result<(), Box<dyn Error>> {
    let [program, pairs] = &env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: prepared PROGRAM PAIRS".into());
    };
    let mut base = KnowledgeBase::new();
    base.run(&fs::read_to_string(program)?)?;
    let pairs = fs::read_to_string(pairs)?;
    let pairs: Vec<_> = pairs.lines().filter_map(|line| line.split_once(' ')).collect();
    let may = Prepared::new("ask may(?user, ?document)", &["user", "document"])?;
    for _ in io::stdin().lines() {
        let (start, mut allowed) = (Instant::now(), 0);
        for &(user, document) in &pairs {
            let outcome = base.execute(&may, &[user.into(), document.into()])?;
            allowed += usize::from(outcome.truth() == Some(Truth::Yes));
        }
        println!("{} {allowed}", start.elapsed().as_secs_f64());
    }
    Ok(())
}
