//! Evaluates arithmetic, calls, tests and order comparisons.

use super::{Declarations, Frame, Literal, Predicate, Term, Test};
use crate::syntax::ast::{Comparator, Operator, Sign};
use crate::syntax::{Datum, Function, Number, Undefined};

/// The reason that a term has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stuck {
    /// The term has an unknown, or a variable that is not bound.
    Waits,
    /// There is no value and no error, as for `@number` of a name that spells none.
    NoAnswer,
    Error,
}

pub fn evaluate(term: &Term, declared: &Declarations) -> Result<Frame, Stuck> {
    let number = |term| match operand(term, declared)? {
        Frame::Number(number) => Ok(number),
        Frame::Name(_) => Err(Stuck::Error),
    };
    match term {
        Term::Frame(frame) => Ok(frame.clone()),
        Term::Variable(_) => Err(Stuck::Waits),
        Term::Missing => Err(Stuck::NoAnswer),
        Term::Call(function, args) => call(*function, &operands(args, declared)?),
        Term::Binary(operator, sides) => {
            let (left, right) = both(number(&sides[0]), number(&sides[1]))?;
            apply(*operator, left, right).map(Frame::Number).ok_or(Stuck::Error)
        }
    }
}

/// Returns true if a test holds.
pub fn passes(test: &Test, declared: &Declarations) -> Result<bool, Stuck> {
    let args = operands(&test.args, declared)?;
    let holds = match test.predicate {
        Predicate::In => args[1..].contains(&args[0]),
        Predicate::Function(it) => call(it, &args)? == Frame::Number(Number::Integer(1)),
    };
    Ok(holds == (test.sign == Sign::Positive))
}

/// Evaluates a term that something is computed from, which an unknown cannot be.
fn operand(term: &Term, declared: &Declarations) -> Result<Frame, Stuck> {
    let frame = evaluate(term, declared)?;
    if declared.is_unknown(&frame) { Err(Stuck::Waits) } else { Ok(frame) }
}

fn operands(terms: &[Term], declared: &Declarations) -> Result<Vec<Frame>, Stuck> {
    let mut frames = Ok(Vec::new());
    for term in terms {
        frames = both(frames, operand(term, declared))
            .map(|(earlier, next)| [earlier, vec![next]].concat());
    }
    frames
}

fn call(function: Function, args: &[Frame]) -> Result<Frame, Stuck> {
    let data = args.iter().map(|arg| match arg {
        Frame::Number(number) => Datum::Number(*number),
        Frame::Name(name) => Datum::Name((**name).into()),
    });
    match function.compute(&data.collect::<Vec<_>>()) {
        Ok(Datum::Number(number)) => Ok(Frame::Number(number)),
        Ok(Datum::Name(name)) => Ok(Frame::Name(name.as_ref().into())),
        Ok(Datum::Term(_)) => unreachable!("no function gives a compound term"),
        Err(Undefined::NoAnswer) => Err(Stuck::NoAnswer),
        Err(_) => Err(Stuck::Error),
    }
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

/// Returns true for a name of the form `1990-05-17` that is a day of the Gregorian calendar.
pub fn is_date(frame: &Frame) -> bool {
    let Frame::Name(name) = frame else { return false };
    if !name.chars().map(|c| if c.is_ascii_digit() { '0' } else { c }).eq("0000-00-00".chars()) {
        return false;
    }
    let [year, month, day] = [0..4, 5..7, 8..10].map(|at| name[at].parse::<usize>().unwrap());
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let lengths = [0, 31, 28 + usize::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    lengths.get(month).is_some_and(|&length| (1..=length).contains(&day))
}

/// Returns true if `<`, `<=`, `>` or `>=` holds, which is possible only between two numbers or two
/// dates. Dates are in the order of their text.
pub fn in_order(left: &Frame, comparator: Comparator, right: &Frame) -> bool {
    let are_numbers = matches!((left, right), (Frame::Number(_), Frame::Number(_)));
    if !(are_numbers || is_date(left) && is_date(right)) {
        return false;
    }
    match comparator {
        Comparator::Less => left < right,
        Comparator::LessOrEqual => left <= right,
        Comparator::Greater => left > right,
        Comparator::GreaterOrEqual => left >= right,
        Comparator::Equal | Comparator::Differ => unreachable!("not an order comparison"),
    }
}

pub(super) fn apply(operator: Operator, left: Number, right: Number) -> Option<Number> {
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
