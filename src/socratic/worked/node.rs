//! Propositional formulas over numbered atoms.

use crate::socratic::atoms::Lit;
use crate::sorting::Sort;

/// A formula in which only literals are negated. The constructors simplify it as it is built.
///
/// Invariant: `Truth` is only ever a whole formula.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Truth(bool),
    Lit(Lit),
    /// At least so many of the parts hold.
    AtLeast(usize, Vec<Node>),
    Iff(Box<[Node; 2]>),
}

impl Node {
    pub fn at_least(count: usize, mut parts: Vec<Self>) -> Self {
        let sure = parts.iter().filter(|part| **part == Self::Truth(true)).count();
        let count = count.saturating_sub(sure);
        parts.retain(|part| !matches!(part, Self::Truth(_)));
        match parts.len() {
            size if count == 0 || count > size => Self::Truth(count == 0),
            1 => parts.remove(0),
            _ => Self::AtLeast(count, parts),
        }
    }

    pub fn all(parts: Vec<Self>) -> Self {
        Self::at_least(parts.len(), parts)
    }

    pub fn iff(self, other: Self) -> Self {
        match (self, other) {
            (Self::Truth(value), it) | (it, Self::Truth(value)) => it.signed(value),
            (a, b) => Self::Iff(Box::new([a, b])),
        }
    }

    /// Returns the formula itself if `positive`, and otherwise its negation.
    pub fn signed(self, positive: bool) -> Self {
        match self {
            _ if positive => self,
            Self::Truth(value) => Self::Truth(!value),
            Self::Lit(lit) => Self::Lit(!lit),
            Self::AtLeast(count, parts) => {
                let count = parts.len() + 1 - count;
                Self::AtLeast(count, parts.into_iter().map(|it| it.signed(false)).collect())
            }
            Self::Iff(sides) => {
                let [a, b] = *sides;
                a.iff(b.signed(false))
            }
        }
    }

    /// Returns what is left of the formula once some literals have values.
    pub fn restricted(&self, value: &impl Fn(Lit) -> Option<bool>) -> Self {
        match self {
            Self::Truth(_) => self.clone(),
            Self::Lit(lit) => value(*lit).map_or(Self::Lit(*lit), Self::Truth),
            Self::Iff(sides) => sides[0].restricted(value).iff(sides[1].restricted(value)),
            Self::AtLeast(count, parts) => {
                let mut wanted = *count;
                let mut spare = parts.len() - count;
                let mut left = Vec::new();
                for part in parts {
                    match part.restricted(value) {
                        Self::Truth(true) if wanted == 1 => return Self::Truth(true),
                        Self::Truth(false) if spare == 0 => return Self::Truth(false),
                        Self::Truth(true) => wanted -= 1,
                        Self::Truth(false) => spare -= 1,
                        open => left.push(open),
                    }
                }
                Self::at_least(wanted, left)
            }
        }
    }

    /// Splits the formula into parts that must all hold, none of which is a conjunction.
    pub fn conjuncts(self) -> Vec<Self> {
        match self {
            Self::Truth(true) => Vec::new(),
            Self::AtLeast(count, parts) if count == parts.len() => {
                parts.into_iter().flat_map(Self::conjuncts).collect()
            }
            other => vec![other],
        }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Truth(_) | Self::Lit(_) => &[],
            Self::AtLeast(_, parts) => parts,
            Self::Iff(sides) => &sides[..],
        }
    }

    pub fn as_lit(&self) -> Option<Lit> {
        if let Self::Lit(lit) = self { Some(*lit) } else { None }
    }

    /// Returns the literals in the order written, with repeats.
    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Self::Lit(lit) => return Some(*lit),
                    other => pending.extend(other.parts().iter().rev()),
                }
            }
        })
    }

    /// Returns the positive literal of each atom, sorted and without repeats.
    pub fn atoms(&self) -> Vec<Lit> {
        let mut atoms: Vec<_> = self.lits().map(Lit::positive).collect();
        atoms.arrange();
        atoms.dedup();
        atoms
    }
}
