//! The evaluation of expressions and comparisons: arithmetic, calls, and building compound terms or taking
//! them apart.

mod defined;

use smallvec::SmallVec;

use super::fault::{Fault, Mismatch};
use super::rule::{Arg, Comparison, Expr};
use crate::sorting::Sort;
use crate::store::{Callee, Coreference, Label, Mention, Tuple, Val, Vocabulary};
use crate::syntax::Number::{self, Integer};
use crate::syntax::ast::{Comparator, Fold, Operator};
use crate::syntax::{Comparable, Date, Datum, Signature, Undefined, nfc};

/// The result of an evaluation. It is `Ok(None)` if there is no value: either an operand is an
/// unknown, so the step must wait for a merge, or an `Expr::Part` or a call has no answer.
pub type Computed<T> = Result<Option<T>, Fault>;

/// The result of a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Holds,
    Fails,
    /// An ordering fails because its sides have no order, which deserves a warning.
    Unordered(Mismatch),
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
            Expr::Call(function, args) => self.interned_call(*function, args, Mention::Stated),
            _ => Ok(self.number(expr)?.map(|number| self.words.number(number))),
        }
    }

    /// Interns the value of an aggregate.
    pub fn intern(&mut self, value: Comparable) -> Val {
        match value {
            Comparable::Number(number) => self.words.number(number),
            Comparable::Date(date) => self.words.name(&date.to_string(), Mention::Stated),
        }
    }

    /// Evaluates a comparison. An ordering fails, without a fault, unless it is between two
    /// numbers or two dates.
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
            (_, Operand::Name(_), _) | (_, _, Operand::Name(_)) => {
                return Ok(self.order_with_a_name(comparison, a, b));
            }
            _ => return Ok(Verdict::Waits),
        };
        Ok(if holds { Verdict::Holds } else { Verdict::Fails })
    }

    /// Evaluates an ordering in which at least one side is an ordinary name or a compound term.
    #[inline(never)]
    fn order_with_a_name(&self, comparison: &Comparison, a: Operand, b: Operand) -> Verdict {
        let name = |val| self.words.label(val).as_name();
        let date = |val| name(val).and_then(Date::parse);
        match (a, b) {
            (Operand::Name(a), Operand::Name(b)) => match date(a).zip(date(b)) {
                Some(_) if comparison.numbers_only => Verdict::Unordered(Mismatch::Saved([a, b])),
                Some((a, b)) if comparison.comparator.admits(a.cmp(&b)) => Verdict::Holds,
                None if name(a).and(name(b)).is_some() => {
                    Verdict::Unordered(Mismatch::Names([a, b]))
                }
                _ => Verdict::Fails,
            },
            (Operand::Name(val), other) | (other, Operand::Name(val)) if date(val).is_some() => {
                match other {
                    Operand::Number(_) => Verdict::Unordered(Mismatch::DateAndNumber(val)),
                    _ if comparison.numbers_only => Verdict::Fails,
                    _ => Verdict::Waits,
                }
            }
            _ => Verdict::Fails,
        }
    }

    /// Returns a frame as a term of an aggregate. Only `min` and `max` take dates.
    pub fn as_term(&self, fold: Fold, val: Val) -> Computed<Comparable> {
        match self.as_number(val) {
            Err(fault) if matches!(fold, Fold::Min | Fold::Max) => {
                self.words.label(val).as_comparable().map(Some).ok_or(fault)
            }
            number => Ok(number?.map(Comparable::Number)),
        }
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
            Expr::Call(function, args) => self.numeric_call(*function, args),
            Expr::Binary(operator, sides) => {
                let sides = self.number(&sides[0])?.zip(self.number(&sides[1])?);
                sides.map(|(a, b)| apply(*operator, a, b)).transpose()
            }
        }
    }

    // The functions that make calls are not inlined, so that plain arithmetic does not pay for them.
    #[inline(never)]
    fn numeric_call(&self, function: Callee, args: &[Expr]) -> Computed<Number> {
        match self.call(function, args)? {
            Some(Datum::Number(number)) => Ok(Some(number)),
            Some(_) => Err(Fault::GivesAName(function)),
            None => Ok(None),
        }
    }

    #[inline(never)]
    fn interned_call(&mut self, function: Callee, args: &[Expr], how: Mention) -> Computed<Val> {
        if let Callee::Defined { at, .. } = function {
            return self.defined_value(at, args, how);
        }
        let name = match self.call(function, args)? {
            Some(Datum::Number(number)) => return Ok(Some(self.words.number(number))),
            Some(Datum::Name(name)) => nfc(&name).into_owned(),
            Some(Datum::Term(_)) | None => return Ok(None),
        };
        Ok(Some(self.coreference.find(self.words.name(&name, how))))
    }

    #[inline(never)]
    fn call_as_operand(&mut self, function: Callee, args: &[Expr]) -> Computed<Operand> {
        if function.signature() != Signature::Other {
            return Ok(self.numeric_call(function, args)?.map(Operand::Number));
        }
        Ok(self.interned_call(function, args, Mention::Asked)?.map(|val| self.classify(val)))
    }

    /// Evaluates a call. A fault in one argument is reported even if another waits for an unknown.
    fn call(&self, function: Callee, args: &[Expr]) -> Computed<Datum<'_>> {
        let function = match function {
            Callee::BuiltIn(function) => function,
            Callee::Defined { at, .. } => return self.defined_datum(at, args),
        };
        let frame = |arg: &Expr| match arg {
            Expr::Arg(arg) => Some(arg.read(self.bindings, self.coreference)),
            _ => None,
        };
        let mut data = SmallVec::<[Datum<'_>; 4]>::new();
        let mut terms = Vec::new();
        for (place, arg) in args.iter().enumerate() {
            data.extend(match (arg, frame(arg).map(|val| (val, self.words.label(val)))) {
                (_, Some((val, _))) if self.coreference.is_unknown(val) => None,
                (_, Some((_, Label::Number(number)))) => Some(number.into()),
                (_, Some((_, Label::Name(name)))) => Some(Datum::Name(name.into())),
                (_, Some((_, Label::Term(term)))) => {
                    terms.push((term, place));
                    Some(Datum::Term(0))
                }
                (Expr::Call(inner, args), _) => self.call(*inner, args)?,
                _ => self.number(arg)?.map(Datum::Number),
            });
        }
        if data.len() < args.len() {
            return Ok(None);
        }
        terms.arrange();
        for (term, place) in &terms {
            data[*place] = Datum::Term(terms.partition_point(|(other, _)| other < term));
        }
        match function.compute(&data) {
            Ok(datum) => Ok(Some(datum)),
            Err(Undefined::NoAnswer) => Ok(None),
            Err(undefined @ Undefined::Argument(place, _)) => {
                Err(Fault::Call(function, undefined, args.get(usize::from(place)).and_then(frame)))
            }
            Err(undefined) => Err(Fault::Call(function, undefined, None)),
        }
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

    fn operand(&mut self, expr: &Expr) -> Computed<Operand> {
        match expr {
            Expr::Arg(arg) => Ok(Some(self.classify(arg.read(self.bindings, self.coreference)))),
            Expr::Part { .. } => Ok(self.part(expr).map(|val| self.classify(val))),
            Expr::Call(function, args) => self.call_as_operand(*function, args),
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
    #[cfg(target_pointer_width = "64")]
    fn calls_make_neither_an_expression_nor_a_fault_larger() {
        assert_eq!((size_of::<Expr>(), size_of::<Fault>()), (24, 16));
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
