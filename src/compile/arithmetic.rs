//! The evaluation of expressions and comparisons: arithmetic, and building compound terms or taking
//! them apart.

use smallvec::SmallVec;

use super::rule::{Arg, Comparison, Expr};
use crate::store::{Coreference, Label, MAX_TERM_SIZE, Tuple, Val, Vocabulary};
use crate::syntax::Number::{self, Integer};
use crate::syntax::ast::{Comparator, Operator};
use crate::syntax::{Function, MAX_TERM_DEPTH, Remark, Undefined};

/// An error in evaluating an expression.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Overflow,
    DivisionByZero,
    NotANumber(Val),
    TermTooLarge,
}

impl Fault {
    /// Returns the message for `TermTooLarge`, which lowering also uses for a written term.
    pub fn too_large() -> Remark {
        Remark::new(format!(
            "a term may be {MAX_TERM_DEPTH} levels deep, and have {MAX_TERM_SIZE} symbols when it is written out"
        ))
        .help("a recursion that builds terms needs a bound; a `local` rule builds none, and always ends")
    }
}

impl From<Undefined> for Fault {
    fn from(undefined: Undefined) -> Self {
        match undefined {
            Undefined::Overflow => Self::Overflow,
        }
    }
}

/// The result of an evaluation. It is `Ok(None)` if there is no value: either an operand is an
/// unknown, so the step must wait for a merge, or an `Expr::Part` did not match.
pub type Computed<T> = Result<Option<T>, Fault>;

/// The result of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    Fails,
    /// An `=` or `!=` compared two different frames, of which at least one is an unknown. They may
    /// yet be merged, so only a stored `not same` of this pair can settle the comparison.
    Apart([Val; 2]),
    /// A side has no value, or an ordering was applied to an unknown.
    Waits,
}

/// Evaluates expressions under one set of bindings. It needs the vocabulary mutably, because a new
/// number or term is interned there.
pub struct Calculator<'a> {
    pub words: &'a mut Vocabulary,
    pub coreference: &'a Coreference,
    pub bindings: &'a [Val],
}

/// The value of one side of a comparison. A computed number is kept as a number, so that it is not
/// interned as a frame just to be compared.
#[derive(Clone, Copy, PartialEq)]
enum Operand {
    Number(Number),
    Name(Val),
    Unknown(Val),
}

impl Calculator<'_> {
    /// Evaluates an expression, and interns the result.
    pub fn value(&mut self, expr: &Expr) -> Computed<Val> {
        match expr {
            Expr::Arg(arg) => Ok(Some(arg.read(self.bindings, self.coreference))),
            Expr::Term(parts) => self.term(parts),
            Expr::Part { .. } => Ok(self.part(expr)),
            _ => Ok(self.number(expr)?.map(|number| self.words.number(number))),
        }
    }

    /// Evaluates a comparison. An ordering fails, without a fault, if a side is an ordinary name or
    /// a compound term.
    pub fn compare(&mut self, comparison: &Comparison) -> Result<Verdict, Fault> {
        let [left, right] = &comparison.sides;
        let Some((a, b)) = self.operand(left)?.zip(self.operand(right)?) else {
            return Ok(Verdict::Waits);
        };
        let open = [a, b].iter().any(|side| matches!(side, Operand::Unknown(_)));
        let holds = match (comparison.comparator, a, b) {
            (Comparator::Equal | Comparator::Differ, ..) if open && a != b => {
                return Ok(Verdict::Apart([a, b].map(|side| match side {
                    Operand::Number(number) => self.words.number(number),
                    Operand::Name(val) | Operand::Unknown(val) => val,
                })));
            }
            (Comparator::Equal, ..) => a == b,
            (Comparator::Differ, ..) => a != b,
            (Comparator::Less, Operand::Number(a), Operand::Number(b)) => a < b,
            (Comparator::LessOrEqual, Operand::Number(a), Operand::Number(b)) => a <= b,
            (Comparator::Greater, Operand::Number(a), Operand::Number(b)) => a > b,
            (Comparator::GreaterOrEqual, Operand::Number(a), Operand::Number(b)) => a >= b,
            (_, Operand::Name(_), _) | (_, _, Operand::Name(_)) => false,
            _ => return Ok(Verdict::Waits),
        };
        Ok(if holds { Verdict::Holds } else { Verdict::Fails })
    }

    /// Returns the number that a frame is, or `Ok(None)` if the frame is an unknown.
    pub fn as_number(&self, val: Val) -> Computed<Number> {
        match self.classify(val) {
            Operand::Number(number) => Ok(Some(number)),
            Operand::Unknown(_) => Ok(None),
            Operand::Name(name) => Err(Fault::NotANumber(name)),
        }
    }

    #[inline]
    fn classify(&self, val: Val) -> Operand {
        match self.words.label(val) {
            Label::Number(number) => Operand::Number(number),
            Label::Name(_) if self.coreference.is_unknown(val) => Operand::Unknown(val),
            Label::Name(_) | Label::Term(_) => Operand::Name(val),
        }
    }

    fn number(&self, expr: &Expr) -> Computed<Number> {
        let negate = |number| apply(Operator::Subtract, Integer(0), number);
        match expr {
            Expr::Arg(arg) => self.as_number(arg.read(self.bindings, self.coreference)),
            Expr::Term(_) | Expr::Part { .. } => {
                unreachable!("a term gets a step of its own, outside any sum")
            }
            Expr::Negate(inner) => self.number(inner)?.map(negate).transpose(),
            Expr::Call(function, args) => match &args[..] {
                [only] => {
                    Ok(self.number(only)?.map(|number| function.compute(&[number])).transpose()?)
                }
                _ => self.call(*function, args),
            },
            Expr::Binary(operator, sides) => {
                let sides = self.number(&sides[0])?.zip(self.number(&sides[1])?);
                sides.map(|(a, b)| apply(*operator, a, b)).transpose()
            }
        }
    }

    /// Evaluates a call with any number of arguments. A fault in one argument is reported even if
    /// another waits for an unknown. It is not inlined, so that plain arithmetic does not pay for
    /// its buffer.
    #[inline(never)]
    fn call(&self, function: Function, args: &[Expr]) -> Computed<Number> {
        let mut numbers = SmallVec::<[Number; 4]>::new();
        for arg in args {
            numbers.extend(self.number(arg)?);
        }
        if numbers.len() < args.len() {
            return Ok(None);
        }
        Ok(Some(function.compute(&numbers)?))
    }

    /// Builds a compound term. It has no value while an argument is an unknown.
    fn term(&mut self, parts: &[Arg]) -> Computed<Val> {
        let mut values: Tuple =
            parts.iter().map(|part| part.read(self.bindings, self.coreference)).collect();
        // A function symbol is taken as written, even if an unknown of that name has been merged.
        values[0] = parts[0].as_const().unwrap_or(values[0]);
        if values[1..].iter().any(|&val| self.coreference.is_unknown(val)) {
            return Ok(None);
        }
        self.words.term(&values).map(Some).ok_or(Fault::TermTooLarge)
    }

    fn part(&self, expr: &Expr) -> Option<Val> {
        let &Expr::Part { of, symbol, arity, place } = expr else { return None };
        let parts = &self.words.compound(of.read(self.bindings, self.coreference))?.parts;
        (parts[0] == symbol && parts.len() == 1 + usize::from(arity))
            .then(|| parts[1 + usize::from(place)])
    }

    fn operand(&self, expr: &Expr) -> Computed<Operand> {
        match expr {
            Expr::Arg(arg) => Ok(Some(self.classify(arg.read(self.bindings, self.coreference)))),
            Expr::Part { .. } => Ok(self.part(expr).map(|val| self.classify(val))),
            _ => Ok(self.number(expr)?.map(Operand::Number)),
        }
    }
}

/// Applies a binary operator. The result is exact if both operands are integers and it is whole;
/// otherwise it is computed in floating point.
pub fn apply(operator: Operator, a: Number, b: Number) -> Result<Number, Fault> {
    if matches!(operator, Operator::Divide | Operator::Mod) && b == Integer(0) {
        return Err(Fault::DivisionByZero);
    }
    let exact = match (operator, a, b) {
        (Operator::Add, Integer(a), Integer(b)) => a.checked_add(b),
        (Operator::Subtract, Integer(a), Integer(b)) => a.checked_sub(b),
        (Operator::Multiply, Integer(a), Integer(b)) => a.checked_mul(b),
        (Operator::Divide, Integer(a), Integer(b)) if a.wrapping_rem(b) == 0 => a.checked_div(b),
        (Operator::Mod, Integer(a), Integer(b)) => Some(floored(a.wrapping_rem(b), b, 0)),
        _ => return inexact(operator, a.to_f64(), b.to_f64()),
    };
    exact.map(Integer).ok_or(Fault::Overflow)
}

fn inexact(operator: Operator, a: f64, b: f64) -> Result<Number, Fault> {
    Number::from_f64(match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => a / b,
        Operator::Mod => floored(a % b, b, 0.0),
    })
    .ok_or(Fault::Overflow)
}

/// Gives a truncated remainder the sign of its divisor, so that `(?day - 1) mod 7` wraps round.
fn floored<T: Copy + PartialOrd + std::ops::Add<Output = T>>(
    remainder: T,
    divisor: T,
    zero: T,
) -> T {
    if remainder != zero && (remainder < zero) != (divisor < zero) {
        remainder + divisor
    } else {
        remainder
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Number::Decimal;

    #[test]
    fn whole_results_are_integers_and_mod_follows_its_divisor() {
        for (operator, a, b, wanted) in [
            (Operator::Divide, Integer(7), Integer(2), Decimal(3.5)),
            (Operator::Divide, Integer(i64::MAX), Integer(1), Integer(i64::MAX)),
            (Operator::Multiply, Decimal(0.5), Integer(4), Integer(2)),
            (Operator::Mod, Integer(-1), Integer(7), Integer(6)),
            (Operator::Mod, Integer(1), Integer(-7), Integer(-6)),
            (Operator::Mod, Integer(i64::MIN), Integer(-1), Integer(0)),
            (Operator::Mod, Decimal(-0.5), Integer(2), Decimal(1.5)),
        ] {
            assert_eq!(apply(operator, a, b).unwrap(), wanted, "{a} {operator:?} {b}");
        }
    }

    #[test]
    fn overflow_and_division_by_zero_are_faults() {
        assert!(matches!(
            apply(Operator::Divide, Integer(i64::MIN), Integer(-1)),
            Err(Fault::Overflow)
        ));
        assert!(matches!(
            apply(Operator::Multiply, Decimal(1e308), Integer(10)),
            Err(Fault::Overflow)
        ));
        assert!(matches!(
            apply(Operator::Mod, Decimal(1.5), Integer(0)),
            Err(Fault::DivisionByZero)
        ));
    }
}
