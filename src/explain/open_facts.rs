//! Facts with blanks, which stand for goals and for the questions that are put to the user.

use super::{Fact, Namer, Value};
use crate::store::{RelId, Val};

impl Namer<'_> {
    /// Returns a goal as a fact, with a missing value in each free place.
    pub fn open_fact(self, rel: RelId, goal: &[Val]) -> Fact {
        let mut fact = self.fact(rel, goal);
        for (arg, _) in fact.args.iter_mut().zip(goal).filter(|it| it.1.is_free()) {
            *arg = Value::Missing;
        }
        fact
    }
}

impl Fact {
    /// Whether it has a blank.
    pub(crate) fn is_open(&self) -> bool {
        self.args.contains(&Value::Missing)
    }
}
