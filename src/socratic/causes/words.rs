//! The English for comparisons, tests and rules.

use crate::explain::Value;
use crate::store::Citation;
use crate::syntax::ast::{Comparator, Fold};
use crate::syntax::{Date, Function};

/// Writes a value as it stands in a sentence.
pub fn bare(value: &Value) -> String {
    if let Value::Name(name) = value { name.clone() } else { value.to_string() }
}

/// Says that a comparison of two values holds, or that it does not.
pub fn comparison([left, right]: &[Value; 2], comparator: Comparator, holds: bool) -> String {
    let is_date = |it: &Value| matches!(it, Value::Name(name) if Date::parse(name).is_some());
    let is_number = |it: &Value| matches!(it, Value::Integer(_) | Value::Decimal(_));
    let are_dates = is_date(left) && is_date(right);
    let relation = match (comparator, are_dates) {
        (Comparator::Equal, _) => "",
        (Comparator::Differ, _) => "different from ",
        (Comparator::Less, false) => "less than ",
        (Comparator::LessOrEqual, false) => "at most ",
        (Comparator::Greater, false) => "more than ",
        (Comparator::GreaterOrEqual, false) => "at least ",
        (Comparator::Less, true) => "before ",
        (Comparator::LessOrEqual, true) => "on or before ",
        (Comparator::Greater, true) => "after ",
        (Comparator::GreaterOrEqual, true) => "on or after ",
    };
    let has_order = are_dates || is_number(left) && is_number(right);
    let aside = if comparator.is_ordering() && !has_order { ", as they have no order" } else { "" };
    let not = if holds { "" } else { "not " };
    format!("{} is {not}{relation}{}{aside}", bare(left), bare(right))
}

/// Says that a test of some values holds, or that it does not.
pub fn test(function: Function, args: &[Value], holds: bool) -> Option<String> {
    let (yes, no) = match function.name() {
        "contains" => ("contains", "does not contain"),
        "starts_with" => ("starts with", "does not start with"),
        "ends_with" => ("ends with", "does not end with"),
        "precedes" => ("is sorted before", "is not sorted before"),
        "is_number" => ("is a number", "is not a number"),
        "is_name" => ("is a name", "is not a name"),
        "is_date" => ("is a date", "is not a date"),
        _ => return None,
    };
    let mut words: Vec<_> = args.iter().map(Value::to_string).collect();
    words.insert(1, if holds { yes } else { no }.into());
    Some(words.join(" "))
}

pub fn total(fold: Fold) -> &'static str {
    match fold {
        Fold::Count => "the count",
        Fold::Sum => "the sum",
        Fold::Avg => "the average",
        Fold::Min => "the minimum",
        Fold::Max => "the maximum",
    }
}

/// Names a rule at the start of a sentence.
pub fn title(rule: &Citation) -> String {
    match (&rule.label, rule.is_default) {
        (Some(label), false) => format!("\"{label}\""),
        (Some(label), true) => format!("The default \"{label}\""),
        (None, _) => format!("`{}`", rule.text),
    }
}

/// Adds what to type for the part that is left out.
pub fn go_on(words: &str, command: &str, subject: &str) -> String {
    format!("{words} (cut short: `{command} {subject}.` goes on)")
}
