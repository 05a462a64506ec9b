//! Writes a sum as a formula, with the values that are known put in.

use super::Lexicon;
use crate::socratic::atoms::Lit;
use crate::socratic::worked::sum::{Sum, Term};
use crate::syntax::ast::{Comparator, Operator};

pub struct Formula<'f> {
    pub lexicon: &'f Lexicon,
    pub sum: &'f Sum,
    /// Whether a cell holds, so that its value is written for its quantity.
    pub holds: &'f dyn Fn(Lit) -> bool,
}

impl Formula<'_> {
    pub fn name(&self, at: usize) -> String {
        self.sum.quantities[at].0.first().map_or(String::new(), |it| self.lexicon.quantity(it.1))
    }

    fn value(&self, term: &Term) -> Option<i64> {
        match term {
            Term::Number(number) => Some(*number),
            Term::Quantity(at) => {
                Some(self.sum.quantities[*at].0.iter().find(|it| (self.holds)(it.1))?.0)
            }
            _ => None,
        }
    }

    /// Returns the value of a term that is a number, or a fixed multiple of a known quantity.
    pub fn constant(&self, term: &Term) -> Option<i64> {
        match term {
            Term::Binary(Operator::Multiply, sides) if matches!(sides[0], Term::Number(_)) => {
                self.value(&sides[0])?.checked_mul(self.value(&sides[1])?)
            }
            _ => self.value(term),
        }
    }

    pub fn term(&self, term: &Term) -> String {
        let is_sum = |it: &Term| matches!(it, Term::Binary(Operator::Add | Operator::Subtract, _));
        match term {
            _ if let Some(number) = self.constant(term) => number.to_string(),
            Term::Number(number) => number.to_string(),
            Term::Quantity(at) => self.name(*at),
            Term::Call(function, args) => {
                let args: Vec<_> = args.iter().map(|it| self.term(it)).collect();
                function.in_a_formula(&args)
            }
            Term::Binary(operator, sides) => {
                let [left, right] = &**sides;
                let brackets = match operator {
                    Operator::Add => [false; 2],
                    Operator::Subtract => [false, is_sum(right)],
                    _ => [is_sum(left), matches!(right, Term::Binary(..))],
                };
                let [left, right] = [0, 1].map(|at| match self.term(&sides[at]) {
                    text if brackets[at] || at == 1 && text.starts_with('-') => format!("({text})"),
                    text => text,
                });
                format!("{left} {} {right}", operator.to_string().replace('*', "×"))
            }
        }
    }

    pub fn whole(&self) -> String {
        let [left, right] = self.sum.sides.each_ref().map(|it| self.term(it));
        let comparator = match self.sum.comparator {
            Comparator::Differ => "≠".into(),
            Comparator::LessOrEqual => "≤".into(),
            Comparator::GreaterOrEqual => "≥".into(),
            other => other.to_string(),
        };
        format!("{left} {comparator} {right}")
    }
}
