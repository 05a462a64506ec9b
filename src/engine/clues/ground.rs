//! Formulas without variables, in which only literals are negated.

use crate::store::{RelId, Tuple};

/// A ground formula. The constructors simplify it as it is built.
///
/// Invariant: `Truth` is only ever a whole formula, and never a part of one.
#[derive(Clone, Debug)]
pub enum Ground {
    Truth(bool),
    Literal(RelId, Tuple),
    /// At least so many of the parts hold. With a count of 1 this is a disjunction, and with a
    /// count of all the parts it is a conjunction.
    AtLeast(usize, Vec<Ground>),
    Iff(Box<[Ground; 2]>),
}

impl Ground {
    /// Returns the negation, pushed down to the literals.
    pub fn negated(self) -> Self {
        match self {
            Self::Truth(value) => Self::Truth(!value),
            Self::Literal(rel, tuple) => Self::Literal(rel.opposite(), tuple),
            Self::AtLeast(count, parts) => Self::AtLeast(
                parts.len() + 1 - count,
                parts.into_iter().map(Self::negated).collect(),
            ),
            Self::Iff(sides) => {
                let [a, b] = *sides;
                Self::Iff(Box::new([a, b.negated()]))
            }
        }
    }

    /// Returns the formula itself if `positive`, and otherwise its negation.
    pub fn signed(self, positive: bool) -> Self {
        if positive { self } else { self.negated() }
    }

    /// Makes an `AtLeast`, without constant parts, and with nested conjunctions or disjunctions
    /// flattened.
    pub fn at_least(count: usize, mut parts: Vec<Self>) -> Self {
        let count = count
            .saturating_sub(parts.iter().filter(|part| matches!(part, Self::Truth(true))).count());
        parts.retain(|part| !matches!(part, Self::Truth(_)));
        if count == 0 || count > parts.len() {
            return Self::Truth(count == 0);
        }
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let is_any = count == 1;
        let is_all = count == parts.len();
        let mut flat = Vec::with_capacity(parts.len());
        for part in parts {
            match part {
                Self::AtLeast(its, inner) if is_any && its == 1 || is_all && its == inner.len() => {
                    flat.extend(inner)
                }
                other => flat.push(other),
            }
        }
        Self::AtLeast(if is_all { flat.len() } else { count }, flat)
    }

    /// Makes a conjunction.
    pub fn all(parts: Vec<Self>) -> Self {
        Self::at_least(parts.len(), parts)
    }

    /// Makes an equivalence, or the simpler formula that is left if one side is a constant.
    pub fn iff(self, other: Self) -> Self {
        match (self, other) {
            (Self::Truth(value), other) | (other, Self::Truth(value)) => other.signed(value),
            (a, b) => Self::Iff(Box::new([a, b])),
        }
    }

    /// Splits the formula into parts that must all hold. `true` has none.
    pub fn conjuncts(self) -> Vec<Self> {
        match self {
            Self::Truth(true) => Vec::new(),
            Self::AtLeast(count, parts) if count == parts.len() => parts,
            other => vec![other],
        }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Truth(_) | Self::Literal(..) => &[],
            Self::AtLeast(_, parts) => parts,
            Self::Iff(sides) => &sides[..],
        }
    }

    /// Returns the literals in the order written, with repeats.
    pub fn literals(&self) -> impl Iterator<Item = (RelId, &Tuple)> {
        let mut pending: smallvec::SmallVec<[_; 16]> = smallvec::smallvec![self];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Self::Literal(rel, tuple) => return Some((*rel, tuple)),
                    other => pending.extend(other.parts().iter().rev()),
                }
            }
        })
    }
}
