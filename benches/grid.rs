//! The grid world of Hinrichs and Genesereth's "Extensional Reasoning": `decide`, beside E and
//! clingo.
//!
//! `cargo bench --bench grid [-- SIZE...]`. meno and E read the same six biconditionals. clingo has
//! none, so it reads the facts and rules that they come to, with a rule for each disjunct.

mod timing;

use std::process::Command;
use std::{env, fs, io};

use timing::{Timing, measure};

#[derive(Clone, Copy)]
struct Cell {
    row: usize,
    column: usize,
}

struct Question {
    negated: bool,
    cells: [Cell; 2],
}

/// A slot and two variables.
type Literal = (&'static str, String, String);

enum Body {
    Table(Vec<[Cell; 2]>),
    /// A disjunction of conjunctions. Their variables other than `x` and `y` are existential.
    Cases(Vec<Vec<Literal>>),
}

/// Each slot, with the formula over `x` and `y` that defines it.
fn theory(size: usize) -> [(&'static str, Body); 6] {
    let neighbours = |down: usize, right: usize| {
        let cells = (0..size - down)
            .flat_map(|row| (0..size - right).map(move |column| Cell { row, column }));
        Body::Table(
            cells
                .map(|cell| [cell, Cell { row: cell.row + down, column: cell.column + right }])
                .collect(),
        )
    };
    let chain = |slot, length: usize| {
        let stops: Vec<_> = ["x".into()]
            .into_iter()
            .chain((1..length).map(|n| format!("z{n}")))
            .chain(["y".into()])
            .collect();
        stops.windows(2).map(|pair| (slot, pair[0].clone(), pair[1].clone())).collect()
    };
    let chains = |slot| Body::Cases((1..size).map(|length| chain(slot, length)).collect());
    let of = |slot, a: &str, b: &str| (slot, a.to_owned(), b.to_owned());
    [
        ("west", neighbours(0, 1)),
        ("north", neighbours(1, 0)),
        ("duewest", chains("west")),
        ("duenorth", chains("north")),
        ("vert", Body::Cases(vec![vec![of("duenorth", "x", "y")], vec![of("duenorth", "y", "x")]])),
        (
            "westof",
            Body::Cases(vec![
                vec![of("duewest", "x", "y")],
                vec![of("vert", "x", "z"), of("duewest", "z", "y")],
            ]),
        ),
    ]
}

fn joined<T>(
    items: impl IntoIterator<Item = T>,
    between: &str,
    text: impl Fn(T) -> String,
) -> String {
    items.into_iter().map(text).collect::<Vec<_>>().join(between)
}

#[derive(Clone, Copy)]
enum System {
    Meno,
    E,
    Clingo,
}

impl System {
    fn cell(self, Cell { row, column }: Cell) -> String {
        match self {
            // In TPTP, quoted names are distinct objects, so E needs no axiom for each pair of
            // cells.
            Self::E => format!("\"c{row}_{column}\""),
            Self::Meno | Self::Clingo => format!("c{row}_{column}"),
        }
    }

    fn variable(self, name: &str) -> String {
        match self {
            Self::Meno => format!("?{name}"),
            Self::E | Self::Clingo => name.to_uppercase(),
        }
    }

    fn conjunction(self, literals: &[Literal]) -> String {
        let and = [" and ", " & ", ", "][self as usize];
        let all = joined(literals, and, |(slot, a, b)| {
            format!("{slot}({}, {})", self.variable(a), self.variable(b))
        });
        let inner = joined(&literals[1..], ", ", |(_, first, _)| self.variable(first));
        match self {
            Self::Meno if !inner.is_empty() => format!("(exists {inner}: {all})"),
            Self::E if !inner.is_empty() => format!("(?[{inner}]: ({all}))"),
            _ => all,
        }
    }

    fn definition(self, slot: &str, body: &Body) -> String {
        let disjuncts: Vec<_> = match body {
            Body::Cases(cases) => cases.iter().map(|case| self.conjunction(case)).collect(),
            Body::Table(pairs) => {
                let row = |[a, b]: [String; 2]| match self {
                    Self::Meno => format!("?x = {a} and ?y = {b}"),
                    Self::E => format!("(X = {a} & Y = {b})"),
                    Self::Clingo => format!("{slot}({a}, {b}).\n"),
                };
                pairs.iter().map(|pair| row(pair.map(|cell| self.cell(cell)))).collect()
            }
        };
        match (self, body) {
            (Self::Meno, _) => {
                format!("axiom forall ?x, ?y: {slot}(?x, ?y) <=> {}.\n", disjuncts.join(" or "))
            }
            (Self::E, _) => format!(
                "fof({slot}, axiom, ![X, Y]: ({slot}(X, Y) <=> ({}))).\n",
                disjuncts.join(" | ")
            ),
            (Self::Clingo, Body::Table(_)) => disjuncts.concat(),
            (Self::Clingo, Body::Cases(_)) => {
                joined(disjuncts, "", |case| format!("{slot}(X, Y) :- {case}.\n"))
            }
        }
    }

    fn question(self, question: &Question) -> String {
        let not = if question.negated { ["not ", "~", "not "][self as usize] } else { "" };
        let literal =
            format!("{not}westof({})", joined(question.cells, ", ", |cell| self.cell(cell)));
        match self {
            Self::Meno => format!("decide {literal}.\n"),
            Self::E => format!("fof(question, conjecture, {literal}).\n"),
            Self::Clingo => {
                format!("yes :- {literal}.\nno :- not yes.\n#show yes/0.\n#show no/0.\n")
            }
        }
    }

    /// Whether it says that the question follows.
    fn answer(self, output: &str) -> Option<bool> {
        output.lines().find_map(|line| match (self, line.trim_start_matches(['#', '%', ' '])) {
            (Self::E, "SZS status Theorem") | (Self::Meno | Self::Clingo, "yes") => Some(true),
            (Self::E, "SZS status CounterSatisfiable" | "SZS status ContradictoryAxioms") => {
                Some(false)
            }
            (Self::Meno | Self::Clingo, "no" | "unknown" | "inconsistent" | "UNSATISFIABLE") => {
                Some(false)
            }
            _ => None,
        })
    }

    fn time(self, size: usize, question: &Question) -> io::Result<Timing> {
        let file = tempfile::NamedTempFile::new()?;
        let definitions = joined(&theory(size), "", |(slot, body)| self.definition(slot, body));
        fs::write(&file, definitions + &self.question(question))?;
        let (mut command, options) = match self {
            Self::Meno => (timing::meno(), &["run", "--format", "plain"][..]),
            Self::E => (Command::new("eprover"), &["--auto", "--silent", "--tstp-format"][..]),
            Self::Clingo => (Command::new("clingo"), &[][..]),
        };
        let follows = (question.cells[0].column < question.cells[1].column) != question.negated;
        measure(command.args(options).arg(file.path()), |output| self.answer(output), &follows)
    }
}

fn main() -> io::Result<()> {
    let given: Vec<usize> =
        env::args().filter_map(|size| size.parse().ok()).filter(|&size| size >= 2).collect();
    println!("| Grid | Question | meno | E | clingo |\n|---|---|---|---|---|");
    for size in if given.is_empty() { vec![4, 20, 100] } else { given } {
        // The first question needs the longest chains. The second stays in one column, so every
        // chain fails.
        let start = Cell { row: size - 1, column: 0 };
        for (negated, column) in [(false, size - 1), (true, 0)] {
            let question = Question { negated, cells: [start, Cell { row: 0, column }] };
            let mut line =
                format!("| {size}×{size} | `{}` |", System::Meno.question(&question).trim());
            for system in [System::Meno, System::E, System::Clingo] {
                let timing = system.time(size, &question)?;
                if matches!((system, &timing), (System::Meno, Timing::GaveUp)) {
                    return Err(io::Error::other("meno gave no answer"));
                }
                line += &format!(" {timing} |");
            }
            println!("{line}");
        }
    }
    Ok(())
}
