//! Classifies the Galen ontology by the rules of OWL EL. The data has one size, and is not in the
//! repository.
//!
//! The tables are those of `examples/owl-el/from-preprocessed-csv` in
//! github.com/knowsys/nemo-examples, with a number in place of each name: 0 for `owl:Thing`, and 1
//! for `owl:Nothing`.

use std::path::Path;
use std::{fs, io};

use crate::system::System::{Clingo, Meno};
use crate::workloads::{Workload, program};

pub const NAME: &str = "galen";

/// The number of pairs of a main class and a main superclass, which clingo finds too.
const SUBSUMPTIONS: usize = 455_126;

/// Each file, with the slot that holds its rows.
const TABLES: [(&str, &str); 6] = [
    ("isMainClass.csv", "main_class"),
    ("isSubClass.csv", "sub_class"),
    ("conj.csv", "conj"),
    ("exists.csv", "ex"),
    ("subClassOf.csv", "told"),
    ("subProp.csv", "sub_prop"),
];

/// The rules in meno's syntax, one to a line. The variables are capital letters, so clingo needs
/// only the `?` removed.
const RULES: &str = "\
main_class(?C) -> init(?C).
main_class(?C) -> sub(?C, 0).
init(?C) -> sub(?C, ?C).
sub(?C, ?Y), conj(?Y, ?A, _) -> sub(?C, ?A).
sub(?C, ?Y), conj(?Y, _, ?B) -> sub(?C, ?B).
conj(?I, ?A, ?B), sub_class(?I) -> both(?A, ?B, ?I).
sub(?C, ?A), both(?A, ?B, ?I), sub(?C, ?B) -> sub(?C, ?I).
sub(?E, ?Y), ex(?Y, ?R, ?C) -> link(?C, ?R, ?E).
sub(_, ?Y), ex(?Y, _, ?C) -> init(?C).
ex(?Y, ?S, ?D), sub_class(?Y) -> via(?D, ?S, ?Y).
sub(?C, ?D), via(?D, ?S, ?Y) -> gives(?C, ?S, ?Y).
link(?C, ?R, ?E), sub_prop(?R, ?S), gives(?C, ?S, ?Y) -> sub(?E, ?Y).
sub(?C, ?D), told(?D, ?E) -> sub(?C, ?E).
sub(?C, 1), link(?C, _, ?E) -> sub(?E, 1).";

/// An access path must start from a known frame, so the main classes are listed under `all`.
const MENO_QUESTION: &str = "main_class(?c) -> listed(all, ?c).
ask ?n = count{?a, ?b: listed(all, ?a), sub(?a, ?b), main_class(?b)}.";
const CLINGO_QUESTION: &str =
    "#show. #show N : N = #count{A, B : main_class(A), sub(A, B), main_class(B)}.";

fn for_clingo(rule: &str) -> String {
    let (body, head) =
        rule.trim_end_matches('.').split_once(" -> ").expect("each line is an if-added rule");
    format!("{head} :- {body}.\n").replace('?', "")
}

/// # Errors
///
/// If a table cannot be read.
pub fn read(folder: &Path) -> io::Result<Workload> {
    let mut facts = String::new();
    for (file, slot) in TABLES {
        let path = folder.join(file);
        let unreadable =
            |error| io::Error::other(format!("cannot read {}: {error}", path.display()));
        facts.extend(
            fs::read_to_string(&path)
                .map_err(unreadable)?
                .lines()
                .map(|row| format!("{slot}({row}).\n")),
        );
    }
    let clingo_rules: String = RULES.lines().map(for_clingo).collect();
    let programs = vec![
        program(Meno, &[&facts, RULES, MENO_QUESTION]),
        program(Clingo, &[&facts, &clingo_rules, CLINGO_QUESTION]),
    ];
    Ok(Workload { programs, answers: vec![SUBSUMPTIONS] })
}
