//! Guides: what a node of a query-tree changes in the plans of the rules that answer its goals
//! (Levy, Fikes & Sagiv, section 5.1). `relevance/` builds them.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;

use super::filter::Filter;
use super::rule::{Atom, Comparison};
use crate::store::RuleNo;

/// A rule without a route is not run.
pub type Guide = FxHashMap<RuleNo, Route>;

#[derive(Clone, Debug)]
pub struct Route {
    pub legs: Vec<Leg>,
    /// On the arguments of the conclusion.
    pub admits: Option<Filter>,
}

/// What a guide does to one step of a rule.
#[derive(Clone, Debug, Default)]
pub struct Leg {
    /// On the rule's variables.
    pub before: Option<Filter>,
    pub guide: Option<GuideId>,
    pub sieve: Option<PartialIndexId>,
}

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PartialIndexId(pub usize);

/// A literal, with the comparisons that follow it.
#[derive(Clone, Debug, PartialEq)]
pub struct Form {
    pub atom: Atom,
    pub comparisons: Vec<Comparison>,
    /// The number of its variables.
    pub width: usize,
}
