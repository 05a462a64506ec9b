//! Runs each fuzz target on its seeds, which include past findings, and on repeatable mutations of
//! them.

use std::fs;
use std::path::{Path, PathBuf};

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

type Seed = (PathBuf, Vec<u8>);
type Change = fn(&[Seed], &mut Xoshiro256PlusPlus) -> Vec<u8>;

fn files(folder: &str) -> Vec<Seed> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.into_iter().map(|path| (path.clone(), fs::read(path).unwrap())).collect()
}

/// Replaces a few short pieces of a seed, each by a random byte or by a piece of another seed.
fn mutated(seeds: &[Seed], dice: &mut Xoshiro256PlusPlus) -> Vec<u8> {
    let mut below = |bound: usize| dice.next_u32() as usize % bound;
    let mut bytes = seeds[below(seeds.len())].1.clone();
    for _ in 0..=below(4) {
        let at = below(bytes.len() + 1);
        let other = &seeds[below(seeds.len())].1;
        let piece = match below(3) {
            0 => vec![below(256) as u8],
            _ => other.iter().skip(below(other.len())).take(below(40)).copied().collect(),
        };
        bytes.splice(at..bytes.len().min(at + below(8)), piece);
    }
    bytes
}

fn remixed(seeds: &[Seed], dice: &mut Xoshiro256PlusPlus) -> Vec<u8> {
    let [one, other] = [(); 2].map(|()| &seeds[dice.next_u32() as usize % seeds.len()].1);
    [one, other, one, other]
        .into_iter()
        .fold(one.clone(), |text, from| super::remix(&text, from, dice.next_u64()))
}

fn exercise(target: fn(&[u8]) -> bool, folders: &[&str], change: Change, mutations: usize) {
    let seeds: Vec<_> = folders.iter().flat_map(|folder| files(folder)).collect();
    for (path, bytes) in &seeds {
        println!("{}", path.display());
        assert!(target(bytes), "{} does not reach the last check", path.display());
    }
    let mut dice = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..mutations {
        let bytes = change(&seeds, &mut dice);
        assert!(
            std::panic::catch_unwind(|| target(&bytes)).is_ok(),
            "on b\"{}\"",
            bytes.escape_ascii()
        );
    }
}

#[test]
fn language() {
    exercise(super::language, &["fuzz/seeds/language", "kbs", "scripts"], mutated, 400);
}

#[test]
fn interpreter() {
    exercise(super::interpreter, &["fuzz/seeds/language"], remixed, 120);
}

#[test]
fn table() {
    exercise(super::table, &["fuzz/seeds/table"], mutated, 400);
}

#[test]
fn tptp() {
    exercise(super::tptp, &["fuzz/seeds/tptp"], mutated, 300);
}

#[test]
fn journal() {
    exercise(super::journal, &["fuzz/seeds/journal"], mutated, 400);
}

#[test]
fn english() {
    exercise(super::english, &["fuzz/seeds/english"], mutated, 300);
}
