//! Writes comparisons and arithmetic as SQL over columns of text.
//!
//! Arithmetic is allowed on whole numbers only, because SQLite and PostgreSQL round and print
//! decimals differently.

use rustc_hash::{FxHashMap, FxHashSet};

use super::datalog::{Body, Clause, Literal, Program, Rel, Test};
use super::{Exported, refusal, text, unsupported};
use crate::compile::{Arg, Expr};
use crate::store::{Label, Val, Vocabulary};
use crate::syntax::ast::{Comparator, Operator};
use crate::syntax::{Code, Number};

/// The limits on one expression. SQLite's parser has a stack of 100 entries, and an expression can
/// grow quickly because a computed variable is written out at each use.
const MAX_NESTING: usize = 12;
const MAX_LENGTH: usize = 20_000;

/// A value as an SQL query can refer to it.
#[derive(Clone)]
pub enum Operand {
    Column(String),
    Constant(Val),
    /// An SQL expression that gives a number, or NULL if there is none, and its depth of nesting.
    Sum(String, usize),
}

/// The operands that stand for the variables of one clause.
pub struct Operands<'a> {
    pub words: &'a Vocabulary,
    pub source: &'a str,
    pub known: FxHashMap<Arg, Operand>,
}

impl Operands<'_> {
    pub fn of(&self, arg: Arg) -> Operand {
        arg.as_const().map_or_else(|| self.known[&arg].clone(), Operand::Constant)
    }

    pub fn text(&self, operand: Operand) -> String {
        match operand {
            Operand::Column(column) => column,
            Operand::Constant(val) => text::literal(self.words, val),
            Operand::Sum(sum, _) => format!("CAST({sum} AS TEXT)"),
        }
    }

    /// Returns SQL that reads an operand as a number, and its depth of nesting. The SQL gives NULL
    /// for a name, and also for a column's decimal if `whole` is set.
    fn number(&self, operand: Operand, whole: bool) -> (String, usize) {
        let sql = match operand {
            Operand::Sum(sum, depth) => return (sum, depth),
            Operand::Constant(val) => match self.words.label(val) {
                Label::Number(_) => format!("CAST({} AS NUMERIC)", text::literal(self.words, val)),
                Label::Name(_) | Label::Term(_) => "CAST(NULL AS NUMERIC)".into(),
            },
            Operand::Column(it) if whole => {
                format!("CASE WHEN ltrim({it}, '-0123456789') = '' THEN CAST({it} AS NUMERIC) END")
            }
            Operand::Column(it) => {
                format!(
                    "CASE WHEN ltrim({it}, '-0123456789') <> {it} THEN CAST({it} AS NUMERIC) END"
                )
            }
        };
        (sql, 0)
    }

    pub fn compute(&self, expr: &Expr) -> Exported<Operand> {
        let part = |expr| self.compute(expr).map(|operand| self.number(operand, true));
        let (sum, depth) = match expr {
            Expr::Arg(arg) => return Ok(self.of(*arg)),
            Expr::Term(_) | Expr::Part { .. } => {
                return Err(unsupported(self.source, "it has a compound term"));
            }
            Expr::Negate(inner) => {
                part(inner).map(|(sum, depth)| (format!("(0 - {sum})"), depth + 1))?
            }
            Expr::Call(function, args) => {
                let Some(form) = function.sql() else {
                    return Err(unsupported(
                        self.source,
                        &format!("the function `{function}` has no SQL form"),
                    ));
                };
                let (args, depths): (Vec<_>, Vec<_>) =
                    args.iter().map(part).collect::<Exported<_>>()?;
                ((form.write)(&args), depths.into_iter().max().unwrap_or(0) + form.nesting)
            }
            Expr::Binary(operator, sides) => {
                let (a, left) = part(&sides[0])?;
                let (b, right) = part(&sides[1])?;
                let depth = left.max(right) + 1;
                match operator {
                    Operator::Add => (format!("({a} + {b})"), depth),
                    Operator::Subtract => (format!("({a} - {b})"), depth),
                    Operator::Multiply => (format!("({a} * {b})"), depth),
                    Operator::Mod => (modulo(&a, &b), depth + 2),
                    Operator::Divide => {
                        return Err(unsupported(
                            self.source,
                            "databases differ in how they divide",
                        ));
                    }
                }
            }
        };
        if depth > MAX_NESTING || sum.len() > MAX_LENGTH {
            return Err(refusal(
                Code::Limit,
                self.source,
                "its arithmetic nests too deep for a database",
            ));
        }
        Ok(Operand::Sum(sum, depth))
    }

    pub fn test(&self, test: &Test) -> Exported<String> {
        let [a, b] = &test.comparison.sides;
        let a = self.compute(a)?;
        let b = self.compute(b)?;
        let (sign, orders) = match test.comparison.comparator {
            Comparator::Equal => ("=", false),
            Comparator::Differ => ("<>", false),
            Comparator::Less => ("<", true),
            Comparator::LessOrEqual => ("<=", true),
            Comparator::Greater => (">", true),
            Comparator::GreaterOrEqual => (">=", true),
        };
        let [a, b] =
            [a, b].map(|side| if orders { self.number(side, false).0 } else { self.text(side) });
        Ok(if test.holds {
            format!("{a} {sign} {b}")
        } else {
            format!("({a} {sign} {b}) IS NOT TRUE")
        })
    }
}

/// Writes `mod`. SQL's remainder has the sign of the dividend, and meno's has that of the divisor.
/// The divisor is added only where the signs differ, because there the sum cannot overflow.
fn modulo(dividend: &str, divisor: &str) -> String {
    let nonzero = format!("NULLIF({divisor}, 0)");
    let shift = format!("CASE WHEN ({dividend} < 0) = ({divisor} < 0) THEN 0 ELSE {divisor} END");
    format!("(({shift} + {dividend} % {nonzero}) % {nonzero})")
}

/// The columns that may hold a decimal, which `check_whole` finds as a least fixpoint.
struct Decimals<'a> {
    words: &'a Vocabulary,
    columns: FxHashSet<(Rel, usize)>,
}

impl Decimals<'_> {
    fn may_be(&self, clause: &Clause, arg: Arg) -> bool {
        if let Arg::Const(val) = arg {
            return matches!(self.words.label(val), Label::Number(Number::Decimal(_)));
        }
        let may_be_in = |literal: &Literal| {
            let mut places = (0..literal.args.len()).filter(|&place| literal.args[place] == arg);
            places.all(|place| self.columns.contains(&(literal.rel, place)))
        };
        clause.joins(arg) && clause.found.iter().all(may_be_in)
    }

    /// Adds the columns of a group of mutually recursive relations, until no more are found.
    fn add_group(&mut self, program: &Program, group: &[Rel]) {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &rel in group {
                for place in 0..program[rel].width {
                    has_grown |=
                        self.is_in(program, rel, place) && self.columns.insert((rel, place));
                }
            }
        }
    }

    fn is_in(&self, program: &Program, rel: Rel, place: usize) -> bool {
        match &program[rel].body {
            Body::Rows(rows) => rows.iter().any(|row| {
                matches!(self.words.label(row[place]), Label::Number(Number::Decimal(_)))
            }),
            Body::AtLeast { of, .. } => self.columns.contains(&(*of, place)),
            Body::Clauses(clauses) => {
                clauses.iter().any(|clause| self.may_be(clause, clause.head[place]))
            }
        }
    }
}

/// Refuses the program if a decimal could reach any of its arithmetic.
pub fn check_whole(program: &Program, groups: &[Vec<Rel>], words: &Vocabulary) -> Exported {
    let mut decimals = Decimals { words, columns: FxHashSet::default() };
    for group in groups {
        decimals.add_group(program, group);
        for clause in group.iter().flat_map(|&rel| program[rel].clauses()) {
            let sides = clause.tests.iter().flat_map(|test| &test.comparison.sides);
            let mut reached = false;
            for sum in sides.filter(|side| !matches!(side, Expr::Arg(_))) {
                sum.clone().each_arg(&mut |arg| reached |= decimals.may_be(clause, *arg));
            }
            if reached {
                return Err(unsupported(
                    &clause.source,
                    "it computes with decimals, which databases round differently",
                ));
            }
        }
    }
    Ok(())
}
