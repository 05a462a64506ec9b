//! The values of typed literals. XML Schema lets one value be written in several ways.

use oxrdf::vocab::xsd;
use oxrdf::{Literal, Term};

use super::vocabulary::{XSD, iri_number};
use crate::syntax::Number;

const INTEGERS: [&str; 13] = [
    "integer",
    "long",
    "int",
    "short",
    "byte",
    "nonNegativeInteger",
    "positiveInteger",
    "nonPositiveInteger",
    "negativeInteger",
    "unsignedLong",
    "unsignedInt",
    "unsignedShort",
    "unsignedByte",
];

/// Returns a literal's text without padding, and the local name of its XML Schema datatype.
fn typed(term: &Term) -> Option<(&str, &str)> {
    let Term::Literal(literal) = term else { return None };
    Some((literal.value().trim(), literal.datatype().as_str().strip_prefix(XSD)?))
}

/// Returns the number that a term stands for. A literal that meno's numbers cannot hold, such as a
/// 30-digit integer or `INF`, gives `None` and so stays text.
pub(super) fn number(term: &Term) -> Option<Number> {
    if let Term::NamedNode(iri) = term {
        return iri_number(iri.as_str());
    }
    let (text, datatype) = typed(term)?;
    match datatype {
        "decimal" if let Some(integer) = whole_decimal(text) => Some(Number::Integer(integer)),
        "decimal" | "double" | "float" => Number::from_f64(text.parse().ok()?),
        _ if INTEGERS.contains(&datatype) => text.parse().ok().map(Number::Integer),
        _ => None,
    }
}

/// Reads a decimal such as `12.00` as an integer, because a double would round a long one.
fn whole_decimal(text: &str) -> Option<i64> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    whole.parse().ok().filter(|_| fraction.bytes().all(|digit| digit == b'0'))
}

/// Returns the canonical form of a truth value, an infinity or an integer beyond 64 bits. These
/// become names, so two spellings of one value would otherwise be two frames.
pub(super) fn canonical(term: &Term) -> Option<Term> {
    let literal = match typed(term)? {
        ("true" | "1", "boolean") => Literal::from(true),
        ("false" | "0", "boolean") => Literal::from(false),
        ("INF" | "+INF", "double" | "float") => Literal::new_typed_literal("INF", xsd::DOUBLE),
        ("-INF", "double" | "float") => Literal::new_typed_literal("-INF", xsd::DOUBLE),
        (text, datatype) if INTEGERS.contains(&datatype) && text.parse::<i64>().is_err() => {
            Literal::new_typed_literal(canonical_integer(text)?, xsd::INTEGER)
        }
        _ => return None,
    };
    Some(literal.into())
}

/// Drops a plus sign and leading zeros. The integer is not zero, since zero fits 64 bits.
fn canonical_integer(text: &str) -> Option<String> {
    let sign = if text.starts_with('-') { "-" } else { "" };
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text).trim_start_matches('0');
    let is_integer = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_integer.then(|| format!("{sign}{digits}"))
}
