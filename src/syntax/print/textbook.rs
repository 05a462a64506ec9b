//! Prints formulas in textbook notation, and exercises.

use std::fmt::{Display, Formatter, Result};

use super::Commas;
use crate::syntax::ast::{
    Assignment, Connective, Exercise, Operand, OperandKind, Quantifier, Sign, TextbookFormula,
};
use crate::syntax::words::InQuotes;

impl Display for Connective {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Self::Iff => "↔",
            Self::Implies => "→",
            Self::Xor => "⊕",
            Self::Or => "∨",
            Self::And => "∧",
        })
    }
}

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self.kind {
            OperandKind::Word | OperandKind::Number => f.write_str(&self.name.text),
            OperandKind::Variable => write!(f, "?{}", self.name.text),
            OperandKind::Quoted => InQuotes(&self.name.text).fmt(f),
        }
    }
}

/// Displays what a negation or a quantifier covers.
struct Unit<'n, 'a>(&'n TextbookFormula<'a>);

impl Display for Unit<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self.0 {
            TextbookFormula::Joined(..) | TextbookFormula::Equal(..) => write!(f, "({})", self.0),
            other => other.fmt(f),
        }
    }
}

impl Display for TextbookFormula<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Truth(value) => value.fmt(f),
            Self::Atom(letter, operands) if operands.is_empty() => letter.fmt(f),
            Self::Atom(predicate, operands) => write!(f, "{predicate}({})", Commas(operands)),
            Self::Equal(Sign::Positive, [left, right]) => write!(f, "{left} = {right}"),
            Self::Equal(Sign::Negative, [left, right]) => write!(f, "{left} ≠ {right}"),
            Self::Different(operands) => write!(f, "different{{{}}}", Commas(operands)),
            Self::Not(inner) => write!(f, "¬{}", Unit(inner)),
            Self::Joined(connective, parts) => {
                parts.iter().enumerate().try_for_each(|(at, part)| {
                    if at > 0 {
                        write!(f, " {connective} ")?;
                    }
                    match part {
                        Self::Joined(inner, _) if inner <= connective => write!(f, "({part})"),
                        _ => part.fmt(f),
                    }
                })
            }
            Self::Quantified(quantifier, variables, body) => {
                match quantifier {
                    Quantifier::ForAll => f.write_str("∀")?,
                    Quantifier::Exists => f.write_str("∃")?,
                    counting => write!(f, "{counting} ")?,
                }
                write!(f, "{} {}", Commas(variables), Unit(body))
            }
        }
    }
}

impl Display for Exercise<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "exercise {}: {}", InQuotes(&self.label.text), InQuotes(&self.text.text))?;
        match &self.task {
            Assignment::Unkeyed(atoms) if atoms.is_empty() => Ok(()),
            Assignment::Unkeyed(atoms) => write!(f, " using {}", Commas(atoms)),
            Assignment::Formalise(key) => write!(f, " key {key}"),
            Assignment::Puzzle(file) => write!(f, " puzzle {}", InQuotes(&file.text)),
        }
    }
}
