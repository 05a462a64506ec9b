//! The equalities between frames that a step's `same` premises establish.

use crate::syntax::ast::Sign;
use crate::testing::properties::logic::{Atom, Declarations, Frame};

/// Renamings to apply in order. Each leads to an ordinary name where there is one, so that sums can
/// be evaluated.
pub struct Equality(Vec<(Frame, Frame)>);

impl Equality {
    pub fn of(premises: &[&Atom], declared: &Declarations) -> Self {
        let mut equality = Self(Vec::new());
        for premise in premises.iter().filter(|premise| premise.is(Sign::Positive, "same")) {
            if let [a, b] = &equality.fact(premise).args[..] {
                let (from, to) = if declared.is_unknown(a) { (a, b) } else { (b, a) };
                equality.0.push((from.clone(), to.clone()));
            }
        }
        equality
    }

    pub fn frame(&self, frame: &Frame) -> Frame {
        self.0
            .iter()
            .fold(frame, |frame, (from, to)| if frame == from { to } else { frame })
            .clone()
    }

    pub fn fact(&self, fact: &Atom) -> Atom {
        fact.map(|frame| self.frame(frame))
    }
}
