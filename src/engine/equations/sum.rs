//! Arithmetic over cells as a sum in which like terms are gathered, and its bounds by interval
//! arithmetic.

use crate::compile::{Arg, Expr};
use crate::store::{Label, Vocabulary};
use crate::syntax::Number;
use crate::syntax::ast::Operator;

/// The least and the greatest value of something.
pub(super) type Bounds = [i64; 2];

/// A constant plus some multiples of factors.
///
/// Invariant: no factor is listed twice.
#[derive(Default, PartialEq)]
pub(super) struct Sum {
    pub constant: i64,
    pub terms: Vec<(i64, Factor)>,
}

#[derive(PartialEq)]
pub(super) enum Factor {
    Cell(usize),
    Product(Box<[Sum; 2]>),
}

impl Sum {
    /// Returns the left side minus the right, in which variable `n` stands for cell `n`. Returns
    /// `None` unless they only add, subtract and multiply integers.
    pub fn difference(words: &Vocabulary, [left, right]: &[Expr; 2]) -> Option<Self> {
        Self::of(words, left)?.plus(-1, Self::of(words, right)?)
    }

    fn of(words: &Vocabulary, expr: &Expr) -> Option<Self> {
        let only = |factor| Self { constant: 0, terms: vec![(1, factor)] };
        match expr {
            Expr::Arg(Arg::Var(var)) => Some(only(Factor::Cell(var.index()))),
            Expr::Arg(Arg::Const(val)) => match words.label(*val) {
                Label::Number(Number::Integer(constant)) => {
                    Some(Self { constant, terms: Vec::new() })
                }
                _ => None,
            },
            Expr::Negate(inner) => Self::default().plus(-1, Self::of(words, inner)?),
            Expr::Binary(operator, sides) => {
                let (a, b) = (Self::of(words, &sides[0])?, Self::of(words, &sides[1])?);
                match operator {
                    Operator::Add => a.plus(1, b),
                    Operator::Subtract => a.plus(-1, b),
                    Operator::Multiply if a.terms.is_empty() => Self::default().plus(a.constant, b),
                    Operator::Multiply if b.terms.is_empty() => Self::default().plus(b.constant, a),
                    Operator::Multiply => Some(only(Factor::Product(Box::new([a, b])))),
                    Operator::Divide | Operator::Mod => None,
                }
            }
            Expr::Call(..) | Expr::Term(_) | Expr::Part { .. } => None,
        }
    }

    /// Adds a multiple of another sum. Returns `None` on overflow.
    fn plus(mut self, times: i64, other: Self) -> Option<Self> {
        self.constant = self.constant.checked_add(other.constant.checked_mul(times)?)?;
        for (coefficient, factor) in other.terms {
            let coefficient = coefficient.checked_mul(times)?;
            match self.terms.iter_mut().find(|(_, own)| *own == factor) {
                Some((own, _)) => *own = own.checked_add(coefficient)?,
                None => self.terms.push((coefficient, factor)),
            }
        }
        Some(self)
    }

    /// Returns bounds on the sum, given those of the cells, or `None` on overflow.
    pub fn bounds(&self, cells: &[Bounds]) -> Option<Bounds> {
        let mut total = [self.constant; 2];
        for (coefficient, factor) in &self.terms {
            let factor = match factor {
                Factor::Cell(cell) => cells[*cell],
                Factor::Product(sides) => {
                    product(sides[0].bounds(cells)?, sides[1].bounds(cells)?)?
                }
            };
            let (a, b) =
                (factor[0].checked_mul(*coefficient)?, factor[1].checked_mul(*coefficient)?);
            total = [total[0].checked_add(a.min(b))?, total[1].checked_add(a.max(b))?];
        }
        Some(total)
    }

    /// Returns each cell with its coefficient, if the sum has no product of cells.
    pub fn linear(&self) -> Option<Vec<(i64, usize)>> {
        let term = |(coefficient, factor): &(i64, Factor)| match factor {
            Factor::Cell(cell) => Some((*coefficient, *cell)),
            Factor::Product(_) => None,
        };
        self.terms.iter().map(term).collect()
    }
}

fn product([a, b]: Bounds, [c, d]: Bounds) -> Option<Bounds> {
    let corners = [a.checked_mul(c)?, a.checked_mul(d)?, b.checked_mul(c)?, b.checked_mul(d)?];
    Some([corners.into_iter().min()?, corners.into_iter().max()?])
}
