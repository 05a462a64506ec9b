//! Puts in words the errors of arithmetic, and the warning for sides that have no order.

use crate::compile::{Fault, Mismatch};
use crate::engine::{Engine, Unordered};
use crate::store::{Label, Val};
use crate::syntax::{Date, Expected, Function, MAX_CONCATENATED, Remark, Undefined};

const A_DATE: &str = "a date is a day of the calendar, written as `1990-05-17`";
const FROM_A_TABLE: &str = "for a column of dates in another spelling, `import ... dates COLUMN`";

pub fn describe(engine: &Engine, fault: Fault) -> Remark {
    match fault {
        Fault::Overflow | Fault::Call(_, Undefined::Overflow, _) => {
            Remark::new("a result is too large for a number")
                .help("numbers have 64 bits; bound the values with a comparison in an earlier step")
        }
        Fault::DivisionByZero | Fault::Call(_, Undefined::DivisionByZero, _) => {
            Remark::new("division by zero").help("guard it with an earlier step, such as `?d != 0`")
        }
        Fault::TermTooLarge => Fault::too_large(),
        Fault::NotANumber(val) => not_a_number(engine.words.label(val)),
        Fault::Defined(message) => Remark::new(String::clone(&message)).help(
            "the program defines this function; an earlier step can keep such arguments from it",
        ),
        Fault::GivesAName(function) => {
            let function = engine.words.functions.written(function);
            Remark::new(format!("`{function}` gives a name here, and not a number"))
                .help("`@number(name)` reads a number; `@days(from, to)` subtracts dates")
        }
        Fault::Mixed => Remark::new("numbers and dates have no order among each other")
            .help("keep to one kind, with a step `@is_number(?x)` or `@is_date(?x)`"),
        Fault::Call(function, Undefined::Argument(place, expected), found) => {
            wrong_argument(engine, function, place.into(), expected, found)
        }
        Fault::Call(function, Undefined::Domain | Undefined::NoAnswer, _) => {
            Remark::new(format!("`{}` has no value at these arguments", function.usage()))
                .help("guard it with an earlier comparison; `help functions.` says what each takes")
        }
        Fault::Call(function, Undefined::NoSuchDay, _) => {
            Remark::new(format!("`{}` gives no day of the calendar here", function.usage())).help(
                "a date lies in one of the years from 0000 to 9999, and has a day that exists",
            )
        }
        Fault::Call(function, Undefined::TooLong, _) => {
            Remark::new(format!("`{function}` gives at most {MAX_CONCATENATED} characters"))
                .help("a recursion that builds names needs a bound, such as `@length(?x) < 100`")
        }
    }
}

fn not_a_number(label: Label<'_>) -> Remark {
    match label {
        Label::Term(_) => Remark::new("a compound term is not a number")
            .help("take its arguments out first, as in `?t = pair(?x, ?y)`"),
        Label::Name(name) if Date::parse(name).is_some() => Remark::new(format!(
            "`{label}` is a date, not a number"
        ))
        .help("`@days(from, to)` and `@years(from, to)` subtract; `@add_days(date, n)` adds"),
        _ => Remark::new(format!("`{label}` is a name, not a number")).help(
            "a variable is written `?x`; a name that stands for a number is declared `unknown`",
        ),
    }
}

fn wrong_argument(
    engine: &Engine,
    function: Function,
    place: usize,
    expected: Expected,
    found: Option<Val>,
) -> Remark {
    let instead = found.map_or(String::new(), |val| match engine.words.label(val) {
        Label::Term(_) => ", not a compound term".into(),
        label => format!(", not `{label}`"),
    });
    let usage = function.usage();
    let remark = Remark::new(match function.arity().end() {
        1 => format!("the argument of `{usage}` must be {expected}{instead}"),
        _ => format!("argument {} of `{usage}` must be {expected}{instead}", place + 1),
    });
    let skip = |test| format!("an earlier step `{test}(?x)` passes over other values");
    match expected {
        Expected::Date => remark.help(A_DATE).help(skip("@is_date")).help(FROM_A_TABLE),
        Expected::Name => {
            remark.help(skip("@is_name")).help("`@concat(?x, \"\")` makes a name of a number")
        }
        Expected::Whole => remark.help("`@round`, `@floor` and `@ceil` give whole numbers"),
        Expected::NameOrNumber => {
            remark.help("take a term's arguments out first, as in `?t = pair(?x, ?y)`")
        }
        Expected::Number | Expected::NumberOrDate => remark.help(skip("@is_number")),
    }
}

pub fn unordered(Unordered { mismatch, rule }: Unordered) -> Remark {
    let place = rule.map_or(String::new(), |rule| format!(" in {rule}"));
    let fails = format!("so the comparison{place} is false");
    match mismatch {
        Mismatch::Names([a, b]) => {
            let looks_like_a_date = |it: &String| {
                it.starts_with('"') && it.chars().filter(char::is_ascii_digit).count() >= 5
            };
            let remark = Remark::new(format!("the names `{a}` and `{b}` have no order, {fails}"))
                .help(format!("`@precedes({a}, {b})` compares names, as answers are sorted"));
            match [a, b].iter().any(looks_like_a_date) {
                true => remark.help(A_DATE).help(FROM_A_TABLE),
                false => remark,
            }
        }
        Mismatch::DateAndNumber(date) => {
            Remark::new(format!("the date `{date}` and a number have no order, {fails}"))
                .help("compare with a date, such as `1900-01-01`, or take `@year(?date)`")
        }
        Mismatch::Saved([a, b]) => {
            Remark::new(format!("in format 1, the dates `{a}` and `{b}` have no order, {fails}"))
                .help("this was saved before there were dates; state it again to compare them")
        }
    }
}
