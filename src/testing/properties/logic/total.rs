//! The value of an aggregate.

use super::arithmetic::{apply, is_date};
use super::{Declarations, Frame, Stuck, in_order};
use crate::syntax::Number::Integer;
use crate::syntax::ast::{Comparator, Fold, Operator};

/// What an aggregate has to remember of its terms so far.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Total {
    /// The number of terms, for `count` and `avg`.
    count: i64,
    /// Their sum, or the least or the greatest of them.
    folded: Option<Frame>,
    has_unknown: bool,
    is_wrong: bool,
}

impl Total {
    /// Adds a term. A sum is rounded at each term, so it is right only if that loses nothing.
    pub fn with(mut self, fold: Fold, term: &Frame, declared: &Declarations) -> Self {
        self.count += i64::from(matches!(fold, Fold::Count | Fold::Avg));
        if fold == Fold::Count {
            return self;
        }
        if declared.is_unknown(term) {
            return Self { has_unknown: true, ..self };
        }
        let is_extreme = matches!(fold, Fold::Min | Fold::Max);
        let folded = match (&self.folded, term) {
            (None, Frame::Number(_)) => Some(term.clone()),
            (None, _) => (is_extreme && is_date(term)).then(|| term.clone()),
            (Some(best), _) if is_extreme => {
                let mut orders = [[best, term], [term, best]].into_iter();
                let sorted = orders.find(|[a, b]| in_order(a, Comparator::LessOrEqual, b));
                sorted.map(|pair| pair[usize::from(fold == Fold::Max)].clone())
            }
            (Some(Frame::Number(sum)), Frame::Number(term)) => {
                apply(Operator::Add, *sum, *term).map(Frame::Number)
            }
            _ => None,
        };
        Self { is_wrong: self.is_wrong || folded.is_none(), folded, ..self }
    }

    /// Returns the value. An error outranks waiting, since it stands whatever an unknown is.
    pub fn value(&self, fold: Fold) -> Result<Frame, Stuck> {
        match (fold, &self.folded) {
            _ if self.is_wrong => Err(Stuck::Error),
            _ if self.has_unknown => Err(Stuck::Waits),
            (Fold::Count, _) => Ok(Frame::Number(Integer(self.count))),
            (Fold::Sum, None) => Ok(Frame::Number(Integer(0))),
            (Fold::Avg, Some(Frame::Number(sum))) => {
                let mean = apply(Operator::Divide, *sum, Integer(self.count));
                mean.map(Frame::Number).ok_or(Stuck::Error)
            }
            (_, folded) => folded.clone().ok_or(Stuck::NoAnswer),
        }
    }
}
