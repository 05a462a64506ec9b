//! Evaluates arithmetic and order comparisons.

use super::{Declarations, Frame, Literal, Term};
use crate::syntax::Number;
use crate::syntax::ast::{Comparator, Operator};

/// The reason that a term has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stuck {
    /// The term has an unknown, or a variable that is not bound.
    Waits,
    Error,
}

pub fn evaluate(term: &Term, declared: &Declarations) -> Result<Frame, Stuck> {
    let number = |term| match evaluate(term, declared)? {
        Frame::Number(number) => Ok(number),
        name if declared.is_unknown(&name) => Err(Stuck::Waits),
        _ => Err(Stuck::Error),
    };
    let value = match term {
        Term::Frame(frame) => return Ok(frame.clone()),
        Term::Variable(_) => return Err(Stuck::Waits),
        Term::Call(function, args) => {
            let mut numbers = Ok(Vec::new());
            for arg in args {
                numbers = both(numbers, number(arg))
                    .map(|(earlier, next)| [earlier, vec![next]].concat());
            }
            function.of_numbers(numbers?)
        }
        Term::Binary(operator, sides) => {
            let (left, right) = both(number(&sides[0]), number(&sides[1]))?;
            apply(*operator, left, right)
        }
    };
    value.map(Frame::Number).ok_or(Stuck::Error)
}

/// Combines two results. An error on the right outranks waiting on the left, since it stands
/// whatever the unknown turns out to be.
pub fn both<L, R>(left: Result<L, Stuck>, right: Result<R, Stuck>) -> Result<(L, R), Stuck> {
    if matches!(right, Err(Stuck::Error)) { Err(Stuck::Error) } else { Ok((left?, right?)) }
}

/// Evaluates the sums among a literal's arguments, and leaves the variables as they are.
pub fn evaluate_args(literal: &Literal, declared: &Declarations) -> Result<Literal, Stuck> {
    let args = literal.args.iter().map(|arg| match arg {
        Term::Variable(_) => Ok(arg.clone()),
        _ => evaluate(arg, declared).map(Term::Frame),
    });
    Ok(Literal {
        sign: literal.sign,
        slot: literal.slot.clone(),
        args: args.collect::<Result<_, _>>()?,
    })
}

/// Returns true if `<`, `<=`, `>` or `>=` holds, which is possible only between numbers.
pub fn in_order(left: &Frame, comparator: Comparator, right: &Frame) -> bool {
    let (Frame::Number(left), Frame::Number(right)) = (left, right) else { return false };
    match comparator {
        Comparator::Less => left < right,
        Comparator::LessOrEqual => left <= right,
        Comparator::Greater => left > right,
        Comparator::GreaterOrEqual => left >= right,
        Comparator::Equal | Comparator::Differ => unreachable!("not an order comparison"),
    }
}

fn apply(operator: Operator, left: Number, right: Number) -> Option<Number> {
    if let (Number::Integer(a), Number::Integer(b)) = (left, right) {
        let a = i128::from(a);
        let b = i128::from(b);
        let exact = match operator {
            Operator::Add => Some(a + b),
            Operator::Subtract => Some(a - b),
            Operator::Multiply => Some(a * b),
            Operator::Divide => (a.checked_rem(b)? == 0).then(|| a / b),
            Operator::Mod => Some((a.checked_rem(b)? + b) % b),
        };
        if let Some(exact) = exact {
            return i64::try_from(exact).ok().map(Number::Integer);
        }
    }
    let a = left.to_f64();
    let b = right.to_f64();
    Number::from_f64(match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => a / b,
        Operator::Mod => a - b * (a / b).floor(),
    })
}
