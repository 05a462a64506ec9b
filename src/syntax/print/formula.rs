//! Prints formulas.

use std::fmt::{Display, Formatter, Result};

use super::Commas;
use crate::syntax::ast::{Count, Formula, Quantifier, Range, Sentence};
use crate::syntax::words::InQuotes;

fn precedence(formula: &Formula<'_>) -> u8 {
    match formula {
        Formula::Quantified(_) => 0,
        Formula::Iff(_) => 1,
        Formula::Implies(_) => 2,
        Formula::Or(_) => 3,
        Formula::And(_) => 4,
        _ => 5,
    }
}

/// Displays a formula, in parentheses unless it binds at least as tightly as the given level.
struct Subformula<'n, 'a>(&'n Formula<'a>, u8);

impl Display for Subformula<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if precedence(self.0) < self.1 { write!(f, "({})", self.0) } else { self.0.fmt(f) }
    }
}

impl Display for Count<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Fixed(count) => count.fmt(f),
            Self::Variable(variable) => write!(f, "?{}", variable.text),
        }
    }
}

impl Display for Range<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Named(set) => set.fmt(f),
            Self::Variable(variable) => write!(f, "?{}", variable.text),
            Self::Listed(members, _) => write!(f, "{{{}}}", Commas(members)),
        }
    }
}

impl<N: Display> Display for Quantifier<N> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::ForAll => f.write_str("forall"),
            Self::Exists => f.write_str("exists"),
            Self::Exactly(count) => write!(f, "exactly {count}"),
            Self::AtLeast(count) => write!(f, "atleast {count}"),
            Self::AtMost(count) => write!(f, "atmost {count}"),
        }
    }
}

impl Display for Formula<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let own = precedence(self);
        let mut series = |parts: &[Self], word: &str| {
            let mut parts = parts.iter().enumerate();
            parts.try_for_each(|(at, part)| {
                write!(f, "{}{}", if at == 0 { "" } else { word }, Subformula(part, own + 1))
            })
        };
        match self {
            Self::And(parts) => series(parts, " and "),
            Self::Or(parts) => series(parts, " or "),
            Self::Truth(value) => value.fmt(f),
            Self::Literal(literal) => literal.fmt(f),
            Self::Compare(comparison) => comparison.fmt(f),
            Self::Test(test) => test.fmt(f),
            Self::Different(terms) => write!(f, "different{{{}}}", Commas(terms)),
            Self::Not(inner) if matches!(**inner, Self::Not(_) | Self::Truth(_)) => {
                write!(f, "not {inner}")
            }
            Self::Not(inner) => write!(f, "not ({inner})"),
            Self::Implies(sides) => {
                write!(f, "{} => {}", Subformula(&sides[0], own + 1), Subformula(&sides[1], own))
            }
            Self::Iff(sides) => {
                write!(f, "{} <=> {}", Subformula(&sides[0], own + 1), Subformula(&sides[1], own))
            }
            Self::Quantified(it) => {
                let over = it.over.iter().map(|(variable, set)| match set {
                    Some(set) => format!("?{} in {set}", variable.text),
                    None => format!("?{}", variable.text),
                });
                write!(f, "{} {}: {}", it.quantifier, Commas(over), it.body)
            }
        }
    }
}

impl Display for Sentence<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        self.label.iter().try_for_each(|label| write!(f, "{}: ", InQuotes(&label.text)))?;
        self.formula.fmt(f)
    }
}
