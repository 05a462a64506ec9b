//! Recursion through an aggregate that only grows, as when a guest comes once enough of their friends do.
//!
//! Such a count has no one value between the bounds, yet what the rule concludes holds at both. Those conclusions
//! raise the count's lower bound, and may bring it up to the upper one.

use super::Component;
use crate::engine::beliefs::readings::Reading;
use crate::engine::{Engine, Run};

impl Engine {
    /// The store is at the lower bound, and is left there. True if the alternation has more to do.
    pub(super) fn raise_lower_bounds(&mut self, component: &mut Component) -> Run<bool> {
        let (mut open, mut lowers, mut uppers) = (Vec::new(), Vec::new(), Vec::new());
        for (at, member) in component.members.iter().enumerate() {
            if let Some(upper @ Reading::Aggregate(..)) = &member.upper
                && !self.is_determined(member)
            {
                open.push(at);
                lowers.push(member.lower.clone());
                uppers.push(upper.clone());
            }
        }
        if open.is_empty() {
            return Ok(false);
        }

        let size = component.members.len();
        let at_upper_values = self.try_values(component, &open, &uppers)?;
        let mut has_risen = true;
        while std::mem::take(&mut has_risen) {
            let at_lower_values = self.try_values(component, &open, &lowers)?;
            for (lower, (one, other)) in lowers.iter_mut().zip(at_lower_values.iter().zip(&at_upper_values)) {
                has_risen |= lower.extend_by_shared(one, other);
            }
        }

        let mut any = component.members.len() > size;
        for (at, (lower, upper)) in open.into_iter().zip(lowers.into_iter().zip(&uppers)) {
            let member = &mut component.members[at];
            if self.outcomes(member.id, &lower, upper).is_determined() {
                member.lower = lower;
                any = true;
            }
        }
        Ok(any)
    }

    /// What the members at these positions would read, if each had the value of the given reading.
    fn try_values(&mut self, component: &mut Component, open: &[usize], readings: &[Reading]) -> Run<Vec<Reading>> {
        let ids: Vec<_> = open.iter().map(|&at| component.members[at].id).collect();
        let mut tried = Vec::new();
        for (&id, reading) in ids.iter().zip(readings) {
            let (rel, fact) = (self.world.standing.rel(id), self.outcomes(id, reading, reading).certain());
            tried.extend(fact.filter(|tuple| !self.world.store.facts[rel].contains(tuple)).map(|tuple| (id, tuple)));
        }
        self.revise(Vec::new(), &tried)?;
        self.dirty_members(component)?;
        let found = ids.iter().map(|&id| self.read_proviso(id)).collect();

        let (facts, standing) = (&self.world.store.facts, &self.world.standing);
        let granted = tried.iter().filter_map(|(id, tuple)| facts.find(standing.rel(*id), tuple)).collect();
        self.revise(granted, &[])?;
        self.dirty_members(component)?;
        found
    }
}
