//! Seeks: plans that find the instances of a rule from one of its premises or conclusions.
//!
//! Proofs and withdrawal use them. Unlike a `Plan`, a seek follows no access path and asks no goal,
//! so it can read the stored facts in the cheapest order. `seek_planner` builds them.

use super::pattern::Pattern;
use super::plan::Probe;
use super::rule::{Arg, Atom, Comparison, Expr, Kind, Rule, Step, Var};
use crate::store::{IndexId, RelId, Val};

pub struct Seek {
    pub entrance: Pattern,
    pub hops: Vec<Hop>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seed {
    Premise(usize),
    /// `whole` if no decimal is involved, so that adding a constant can be undone exactly.
    Conclusion {
        at: usize,
        whole: bool,
    },
}

pub enum Hop {
    Match {
        rel: RelId,
        pattern: Pattern,
        probe: Probe,
        evident: bool,
        /// The rule itself reaches the literal with its value unbound, and less is evident then.
        open: bool,
        proviso: bool,
    },
    /// The two usual cases of `Match`: a plain binary literal with one side bound, and with both.
    Pair {
        rel: RelId,
        index: IndexId,
        key: Var,
        value: Var,
    },
    Has {
        rel: RelId,
        frame: Var,
        value: Var,
    },
    Assign {
        var: Var,
        expr: Expr,
        check: bool,
    },
    Compare(Comparison),
    /// Each starts with a `Match`; the one with the fewest rows to try is taken.
    Choose(Vec<Vec<Hop>>),
    Meet(Box<Meeting>),
}

/// A choice between two `Pair` hops that bind the same variable, as in the middle of a path.
pub struct Meeting {
    pub var: Var,
    pub sides: [(RelId, IndexId, Var); 2],
    pub hops: [Vec<Hop>; 2],
}

/// A rule whose constants are further variables, so that each can be given as written, or by its root.
pub struct Opened {
    pub(super) kind: Kind,
    pub steps: Vec<Step>,
    pub conclusions: Vec<Atom>,
    pub variables: usize,
    pub constants: Vec<Val>,
}

impl Opened {
    pub fn new(rule: &Rule) -> Self {
        let (variables, constants) = (rule.variables.len(), rule.constants());
        let (mut steps, mut conclusions) = (rule.steps.clone(), rule.conclusions.clone());
        let mut open = |arg: &mut Arg| {
            if let Some(Ok(at)) = arg.as_const().map(|val| constants.binary_search(&val)) {
                *arg = Arg::Var(Var::at(variables + at));
            }
        };
        steps.iter_mut().for_each(|step| step.each_arg(&mut open));
        conclusions.iter_mut().flat_map(|atom| &mut atom.args).for_each(open);
        Self { kind: rule.kind, steps, conclusions, variables, constants }
    }
}
