//! Writes comparisons and arithmetic as SQL over columns of text.
//!
//! Arithmetic is allowed on whole numbers only, because SQLite and PostgreSQL round and print
//! decimals differently.

use rustc_hash::FxHashMap;

use super::columns::Columns;
use super::datalog::{Program, Rel, Test};
use super::{Exported, dates, refusal, text, unsupported};
use crate::compile::{Arg, Expr};
use crate::store::{Callee, Label, Val, Vocabulary};
use crate::syntax::ast::{Comparator, Operator, Sign};
use crate::syntax::{Code, Function, Number};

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
                let Some(form) = function.built_in().and_then(Function::sql) else {
                    let function = self.words.functions.written(*function);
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
        let condition = match test.comparison.as_test() {
            Some((Callee::IN, args, sign)) => self.among(args, sign)?,
            _ => self.comparison(test)?,
        };
        Ok(if test.holds { condition } else { format!("({condition}) IS NOT TRUE") })
    }

    /// Writes the test of an `in`, whose first argument is looked for among the others.
    fn among(&self, args: &[Expr], sign: Sign) -> Exported<String> {
        let texts = args.iter().map(|arg| self.compute(arg).map(|operand| self.text(operand)));
        let texts = texts.collect::<Exported<Vec<_>>>()?;
        // Only SQLite allows an empty list, and no cell is empty.
        let members = if texts.len() == 1 { "''".into() } else { texts[1..].join(", ") };
        let not = if sign == Sign::Negative { "NOT " } else { "" };
        Ok(format!("{} {not}IN ({members})", texts[0]))
    }

    fn comparison(&self, test: &Test) -> Exported<String> {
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
        let texts = [&a, &b].map(|side| self.text(side.clone()));
        let [a, b] =
            if orders { [a, b].map(|side| self.number(side, false).0) } else { texts.clone() };
        Ok(match test.orders_dates {
            true => format!("({a} {sign} {b} OR {})", dates::ordering(&texts[0], sign, &texts[1])),
            false => format!("{a} {sign} {b}"),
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

/// Refuses the program if a decimal could reach any of its arithmetic.
pub fn check_whole(program: &Program, groups: &[Vec<Rel>], words: &Vocabulary) -> Exported {
    let is_decimal = |label: Label<'_>| matches!(label, Label::Number(Number::Decimal(_)));
    let decimals = Columns::holding(is_decimal, program, groups, words);
    for group in groups {
        for clause in group.iter().flat_map(|&rel| program[rel].clauses()) {
            let sides = clause.tests.iter().flat_map(|test| match test.comparison.as_test() {
                Some((_, args, _)) => args,
                None => &test.comparison.sides[..],
            });
            let mut reached = false;
            for sum in sides.filter(|side| !matches!(side, Expr::Arg(_)) && has_form(side)) {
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

/// Whether an expression has an SQL form at its top. One that has none is refused by name later.
fn has_form(expr: &Expr) -> bool {
    !matches!(expr, Expr::Call(function, _) if function.built_in().and_then(Function::sql).is_none())
}
