//! Guides: what a node of a query-tree changes in the plans of the rules that answer its goals
//! (Levy, Fikes & Sagiv, section 5.1). `relevance/` builds them.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;

use super::filter::Filter;
use super::rule::{Atom, Comparison};
use crate::store::RuleNo;

/// What one node of a query-tree does to each rule for its goals. A rule that has no route in the
/// guide is irrelevant there, and is not run.
pub type Guide = FxHashMap<RuleNo, RuleGuide>;

/// What a guide does to one rule.
#[derive(Clone, Debug)]
pub struct RuleGuide {
    /// One entry for each step of the rule.
    pub legs: Vec<StepGuide>,
    /// The filter that a conclusion must pass to be stored. Its variables are the places of the
    /// conclusion.
    pub admits: Option<Filter>,
}

/// What a guide does to one step of a rule.
#[derive(Clone, Debug, Default)]
pub struct StepGuide {
    /// The filter that the rule's variables must pass before the step is run.
    pub before: Option<Filter>,
    /// The guide for the goal that the step asks.
    pub guide: Option<GuideId>,
    /// The partial index that the step reads in place of the whole relation.
    pub partial_index: Option<PartialIndexId>,
}

/// A guide's position in `Guides`. It is stored plus one, so that an `Option` of it takes no more
/// space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GuideId(NonZeroU32);

impl GuideId {
    pub fn at(position: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(position as u32))
    }

    pub fn position(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// The position of one of the engine's partial indexes, each of which holds only the facts of a
/// relation that pass a filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PartialIndexId(pub usize);

/// A query form, for which a query-tree is built: a literal and the comparisons that follow it.
#[derive(Clone, Debug, PartialEq)]
pub struct QueryForm {
    pub atom: Atom,
    pub comparisons: Vec<Comparison>,
    /// The number of variables in the literal.
    pub width: usize,
}
