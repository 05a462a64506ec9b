//! A comparison over many cells has the solutions that enumeration finds, both as a clue and for
//! `decide`.

use proptest::prelude::*;

use super::harness::{Reached, decide, hold, run};
use super::programs::dice::Dice;
use crate::KnowledgeBase;

const CELLS: usize = 5;
const VALUES: std::ops::RangeInclusive<i64> = -1..=4;
/// The cases of a comparison pass this limit, and its table does not.
const LIMIT: &str = "limit grounding 2000000.";
const OPERANDS: usize = 8;

enum Expr {
    Cell(usize),
    Number(i64),
    Binary(&'static str, Box<[Expr; 2]>),
}

impl Expr {
    fn random(dice: &mut Dice, operands: usize, operators: &[&'static str]) -> Self {
        if operands == 1 {
            let cell = Self::Cell(dice.below(CELLS));
            let times = Self::Number(dice.pick(&[1, 1, 1, 2, 10, -3]));
            return Self::Binary("*", Box::new([times, cell]));
        }
        let first = 1 + dice.below(operands - 1);
        let sides = [first, operands - first].map(|size| Self::random(dice, size, operators));
        Self::Binary(dice.pick(operators), Box::new(sides))
    }

    fn value(&self, cells: &[i64]) -> i64 {
        match self {
            Self::Cell(at) => cells[*at],
            Self::Number(number) => *number,
            Self::Binary(operator, sides) => {
                let [a, b] = sides.each_ref().map(|side| side.value(cells));
                match *operator {
                    "+" => a + b,
                    "-" => a - b,
                    "*" => a * b,
                    _ => a.rem_euclid(b),
                }
            }
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Cell(at) => format!("v of c{at}"),
            Self::Number(number) => number.to_string(),
            Self::Binary(operator, sides) => {
                format!("({} {operator} {})", sides[0].text(), sides[1].text())
            }
        }
    }
}

fn fillings(is_distinct: bool) -> Vec<Vec<i64>> {
    (0..CELLS).fold(vec![Vec::new()], |starts, _| {
        let longer = starts.iter().flat_map(|start| {
            let free = VALUES.filter(move |value| !is_distinct || !start.contains(value));
            free.map(move |value| [&start[..], &[value]].concat())
        });
        longer.collect()
    })
}

fn check(seed: u64) -> Result<Reached, String> {
    let mut dice = Dice::many_from_seed(seed, 512);
    let is_distinct = dice.one_in(2);
    let all = fillings(is_distinct);
    let operators = dice.pick(&[&["+"][..], &["+", "-"], &["+", "-", "*"]]);
    let mut left = Expr::random(&mut dice, OPERANDS, operators);
    if dice.one_in(8) {
        left = Expr::Binary("mod", Box::new([left, Expr::Number(7)]));
    }
    let right = left.value(&all[seed as usize % all.len()]) + i64::from(dice.one_in(4));
    let comparator = dice.pick(&["=", "=", "=", "!=", "<", "<=", ">", ">="]);
    let is_negated = dice.one_in(4);
    let holds = |cells: &[i64]| {
        let order = left.value(cells).cmp(&right);
        let symbol = ["<", "=", ">"][(order as i8 + 1) as usize];
        is_negated != if comparator == "!=" { order.is_ne() } else { comparator.contains(symbol) }
    };
    let solutions: Vec<_> = all.iter().filter(|cells| holds(cells)).collect();
    let script = format!(
        "{LIMIT} set cells = {{c0, c1, c2, c3, c4}}. set values = {{{}..{}}}.
        slot v(cells, values): single, total{}.",
        VALUES.start(),
        VALUES.end(),
        if is_distinct { ", distinct" } else { "" },
    );
    let formula =
        format!("{}({} {comparator} {right})", if is_negated { "not " } else { "" }, left.text());
    let fail = |what: String| Err(format!("{script}\nclue {formula}.\n{what}"));
    let mut kb = KnowledgeBase::new();
    kb.run(&script).map_err(|error| error.to_string())?;
    let mut judge = KnowledgeBase::new();
    judge.run(&format!("{script} axiom {formula}.")).map_err(|error| error.to_string())?;
    let stated = run(&mut kb, &format!("clue {formula}."));
    if solutions.is_empty() {
        let found = decide(&mut judge, &"true")?;
        return if found == ["inconsistent"] { Ok(Reached::new()) } else { fail(found.join(" ")) };
    } else if !stated.is_empty() {
        return fail(stated.join(" "));
    }
    let mut reached = Reached::new();
    for _ in 0..6 {
        let number = dice.below(200) * 200 + dice.below(200);
        let cells = if dice.one_in(2) {
            solutions[number % solutions.len()]
        } else {
            &all[number % all.len()]
        };
        let facts = cells.iter().enumerate().map(|(at, value)| format!("v(c{at}, {value})"));
        let facts = Vec::from_iter(facts).join(", ");
        let is_accepted = run(&mut kb, &format!("tell {facts}.")).is_empty();
        if is_accepted {
            run(&mut kb, "undo.");
        }
        if is_accepted != holds(cells) || (decide(&mut judge, &facts)? == ["no"]) == holds(cells) {
            return fail(format!("{facts} is judged wrongly"));
        }
        reached.insert(if is_accepted { "a solution" } else { "no solution" });
    }
    Ok(reached)
}

#[test]
fn agree_with_enumeration() {
    hold(24, &any::<u64>().no_shrink(), &["a solution", "no solution"], check);
}
