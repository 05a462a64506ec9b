//! The arithmetic of a clue, kept beside its table so that an argument can show its numbers.

use super::board::Board;
use crate::socratic::atoms::Lit;
use crate::sorting::Sort;
use crate::syntax::Function;
use crate::syntax::ast::{Comparator, Operator};

/// The value of an `of`: the whole numbers that it can be, in order, each with its cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Quantity(pub Vec<(i64, Lit)>);

impl Quantity {
    pub fn candidates(&self, board: &Board) -> Vec<(i64, Lit)> {
        self.0.iter().copied().filter(|&(_, cell)| !board.holds(!cell)).collect()
    }

    pub fn value(&self, board: &Board) -> Option<(i64, Lit)> {
        self.0.iter().copied().find(|&(_, cell)| board.holds(cell))
    }
}

#[derive(Clone, Debug)]
pub enum Term {
    Number(i64),
    /// The position of a quantity in its `Sum`.
    Quantity(usize),
    Binary(Operator, Box<[Term; 2]>),
    Call(Function, Vec<Term>),
}

impl Term {
    /// Lists the quantities that it names, in order.
    pub fn quantities(&self) -> Vec<usize> {
        match self {
            Self::Number(_) => Vec::new(),
            Self::Quantity(at) => vec![*at],
            Self::Binary(_, sides) => sides.iter().flat_map(Self::quantities).collect(),
            Self::Call(_, args) => args.iter().flat_map(Self::quantities).collect(),
        }
    }
}

/// A comparison of two terms over quantities.
#[derive(Clone, Debug)]
pub struct Sum {
    pub sides: [Term; 2],
    pub comparator: Comparator,
    pub quantities: Vec<Quantity>,
    /// Its clue says more of these quantities, and the table of its constraint heeds that too.
    pub has_conditions: bool,
}

/// A constant plus a multiple of each quantity of a `Sum`. The numbers come from 64-bit ones and
/// are held to `LARGEST`, so that a few further products and sums cannot overflow.
#[derive(Clone, Debug)]
pub struct Linear {
    pub constant: i128,
    pub factors: Vec<i128>,
}

const LARGEST: i128 = 1 << 40;

impl Linear {
    /// Returns `self * own + other * its`, unless a number grows too large.
    pub fn combined(&self, own: i128, other: &Self, its: i128) -> Option<Self> {
        let mix = |a: i128, b: i128| Some(a * own + b * its).filter(|it| it.abs() <= LARGEST);
        let factors = self.factors.iter().zip(&other.factors).map(|(&a, &b)| mix(a, b));
        Some(Self {
            constant: mix(self.constant, other.constant)?,
            factors: factors.collect::<Option<_>>()?,
        })
    }

    /// Returns the quantities that have a factor, each with it.
    pub fn terms(&self) -> impl Iterator<Item = (usize, i128)> {
        self.factors.iter().copied().enumerate().filter(|&(_, factor)| factor != 0)
    }

    /// Splits it into two forms without minus signs, of which it is the difference.
    pub fn sides(&self) -> [Self; 2] {
        [1, -1].map(|sign| Self {
            constant: (self.constant * sign).max(0),
            factors: self.factors.iter().map(|it| (it * sign).max(0)).collect(),
        })
    }

    /// Writes it as a term, with the constant last.
    pub fn term(&self) -> Term {
        let multiple = |(at, factor): (usize, i128)| match factor.abs() {
            1 => (factor, Term::Quantity(at)),
            size => {
                let sides = [Term::Number(size as i64), Term::Quantity(at)];
                (factor, Term::Binary(Operator::Multiply, Box::new(sides)))
            }
        };
        let mut parts: Vec<_> = self.terms().map(multiple).collect();
        let constant = (self.constant, Term::Number(self.constant.abs() as i64));
        parts.extend(Some(constant).filter(|(value, _)| *value != 0));
        parts.arrange_by_key(|(sign, _)| *sign < 0);
        if parts.first().is_none_or(|(sign, _)| *sign < 0) {
            parts.insert(0, (1, Term::Number(0)));
        }
        let first = parts.remove(0).1;
        parts.into_iter().fold(first, |sum, (sign, part)| {
            let operator = if sign < 0 { Operator::Subtract } else { Operator::Add };
            Term::Binary(operator, Box::new([sum, part]))
        })
    }
}

impl Sum {
    /// Whether a literal is about a value of one of its quantities.
    pub fn has_cell(&self, lit: Lit) -> bool {
        self.quantities.iter().flat_map(|it| &it.0).any(|it| it.1 == lit.positive())
    }

    /// Returns the two sides with the known quantities put in, if both are then linear.
    pub fn linear_sides(&self, board: &Board) -> Option<[Linear; 2]> {
        Some([self.linear(&self.sides[0], Some(board))?, self.linear(&self.sides[1], Some(board))?])
    }

    fn linear(&self, term: &Term, board: Option<&Board>) -> Option<Linear> {
        let mut it = Linear { constant: 0, factors: vec![0; self.quantities.len()] };
        match term {
            Term::Number(number) => it.constant = (*number).into(),
            Term::Quantity(at) => match board.and_then(|it| self.quantities[*at].value(it)) {
                Some((number, _)) => it.constant = number.into(),
                None => it.factors[*at] = 1,
            },
            Term::Binary(operator, sides) => {
                let a = self.linear(&sides[0], board)?;
                let b = self.linear(&sides[1], board)?;
                let is_constant = |it: &Linear| it.terms().next().is_none();
                return match operator {
                    Operator::Add => a.combined(1, &b, 1),
                    Operator::Subtract => a.combined(1, &b, -1),
                    Operator::Multiply if is_constant(&a) => a.combined(0, &b, a.constant),
                    Operator::Multiply if is_constant(&b) => a.combined(b.constant, &b, 0),
                    _ => None,
                };
            }
            Term::Call(..) => return None,
        }
        (it.constant.abs() <= LARGEST).then_some(it)
    }

    /// Whether it only says that one quantity is before, after or some way from another. The
    /// clue's own words say that better than a formula does.
    pub fn is_offset(&self) -> bool {
        let [a, b] = self.sides.each_ref().map(|it| self.linear(it, None));
        let difference = a.zip(b).and_then(|(a, b)| a.combined(1, &b, -1));
        let factors = difference.map(|it| it.terms().map(|(_, factor)| factor).collect::<Vec<_>>());
        matches!(factors.as_deref(), Some([1 | -1] | [1, -1] | [-1, 1]))
    }
}
