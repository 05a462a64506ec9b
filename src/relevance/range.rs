//! The values that one variable can have.
//!
//! Numbers and dates are taken to be one dense order, with the numbers first. Other names have no
//! order, and any value can be in any set.

use std::cmp::Ordering;

use super::context::Context;
use super::order::Order;
use crate::compile::{Arg, Check, Var};
use crate::sorting::Sort;
use crate::store::Val;
use crate::syntax::Comparable;
use crate::syntax::ast::Comparator;

/// A constant, with its place in the order if it is a number or a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    pub val: Val,
    pub rank: Option<Comparable>,
}

impl Point {
    pub fn of(val: Val, cx: &Context<'_>) -> Self {
        Self { val, rank: cx.engine.words.label(val).as_comparable() }
    }
}

/// One end of an interval. Its point is always a number or a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Endpoint {
    pub point: Point,
    pub is_open: bool,
}

/// Returns true if `end` is at least as tight as `other`, where `None` is no bound. `inward` is the
/// direction from the end into the interval.
fn is_inside(end: Option<Endpoint>, other: Option<Endpoint>, inward: Ordering) -> bool {
    other.is_none_or(|other| {
        end.is_some_and(|end| match end.point.rank.cmp(&other.point.rank) {
            Ordering::Equal => end.is_open || !other.is_open,
            order => order == inward,
        })
    })
}

const INWARD: [Ordering; 2] = [Ordering::Greater, Ordering::Less];

/// The constraints on one variable: an interval or a name, the values that are excluded (`holes`),
/// and the sets that it is within or outside.
///
/// Invariant: after `normalise`, nothing in it follows from the rest, so equal ranges have equal
/// representations.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Range {
    pub is_comparable: bool,
    /// The lower bound, and then the upper bound.
    pub ends: [Option<Endpoint>; 2],
    name: Option<Point>,
    pub holes: Vec<Point>,
    within: Vec<Val>,
    outside: Vec<Val>,
}

fn add<T: PartialEq>(items: &mut Vec<T>, item: T) {
    if !items.contains(&item) {
        items.push(item);
    }
}

/// Removes each set whose constraint is implied by that of another.
fn keep_least(sets: &mut Vec<Val>, implies: impl Fn(Val, Val) -> bool) {
    sets.arrange();
    for at in (0..sets.len()).rev() {
        if sets.iter().any(|&other| other != sets[at] && implies(other, sets[at])) {
            sets.remove(at);
        }
    }
}

impl Range {
    pub fn point(&self) -> Option<Point> {
        match self.ends {
            [Some(low), Some(high)] if low == high => Some(low.point),
            _ => self.name,
        }
    }

    pub fn narrow(&mut self, side: usize, end: Option<Endpoint>) {
        self.is_comparable = true;
        if !is_inside(self.ends[side], end, INWARD[side]) {
            self.ends[side] = end;
        }
    }

    /// Adds a comparison with a constant. Returns false if that plainly leaves no value.
    pub fn compare(&mut self, comparator: Comparator, point: Point) -> bool {
        let end = |is_open| Some(Endpoint { point, is_open });
        match (comparator, point.rank) {
            (Comparator::Differ, _) => add(&mut self.holes, point),
            (Comparator::Equal, None) => {
                return self.name.replace(point).is_none_or(|before| before == point);
            }
            (_, None) => return false,
            (Comparator::Equal, _) => (0..2).for_each(|side| self.narrow(side, end(false))),
            (Comparator::Less | Comparator::LessOrEqual, _) => {
                self.narrow(1, end(comparator == Comparator::Less))
            }
            (_, _) => self.narrow(0, end(comparator == Comparator::Greater)),
        }
        true
    }

    pub fn put(&mut self, set: Val, is_member: bool) {
        add(if is_member { &mut self.within } else { &mut self.outside }, set);
    }

    /// Intersects with another range. Returns false if that plainly leaves no value, though
    /// `normalise` may still find the result empty.
    pub fn meet(&mut self, other: &Self) -> bool {
        if other.is_comparable {
            (0..2).for_each(|side| self.narrow(side, other.ends[side]));
        }
        other.holes.iter().for_each(|&hole| add(&mut self.holes, hole));
        other.within.iter().for_each(|&set| self.put(set, true));
        other.outside.iter().for_each(|&set| self.put(set, false));
        other.name.is_none_or(|name| self.compare(Comparator::Equal, name))
    }

    fn spans(&self, point: Point) -> bool {
        let end = Some(Endpoint { point, is_open: false });
        self.name.is_none_or(|name| name == point)
            && (!self.is_comparable
                || point.rank.is_some()
                    && (0..2).all(|at| is_inside(end, self.ends[at], INWARD[at])))
    }

    fn admits(&self, point: Point) -> bool {
        self.spans(point) && !self.holes.contains(&point)
    }

    /// Returns true if a value of this range can be below one of the other or, if `may_touch`,
    /// equal to it where their ends meet.
    fn can_precede(&self, other: &Self, may_touch: bool) -> bool {
        self.ends[0].zip(other.ends[1]).is_none_or(|(low, high)| {
            low.point.rank < high.point.rank || may_touch && low == high && !low.is_open
        })
    }

    /// Removes redundant constraints. Returns false if the range is empty.
    pub fn normalise(&mut self, cx: &Context<'_>) -> bool {
        if !self.holes.is_empty() {
            for end in self.ends.iter_mut().flatten() {
                end.is_open |= self.holes.contains(&end.point);
            }
            if self.name.is_some_and(|name| self.holes.contains(&name)) {
                return false;
            }
            cx.spend(self.holes.len());
            self.holes = self.holes.iter().copied().filter(|&hole| self.spans(hole)).collect();
            self.holes.arrange_by_key(|hole| hole.val);
        }
        keep_least(&mut self.within, |set, other| cx.is_within(set, other));
        keep_least(&mut self.outside, |set, other| cx.is_within(other, set));
        !(self.is_comparable && self.name.is_some())
            && self.can_precede(self, true)
            && !self.within.iter().any(|&set| self.is_outside(set, cx))
    }

    fn is_in(&self, set: Val, cx: &Context<'_>) -> bool {
        self.within.iter().any(|&own| cx.is_within(own, set))
    }

    fn is_outside(&self, set: Val, cx: &Context<'_>) -> bool {
        self.outside.iter().any(|&own| cx.is_within(set, own))
            || self.within.iter().any(|&own| cx.are_disjoint(own, set))
    }

    /// Returns the ways in which a value of this range can compare with one of the other.
    pub fn order(&self, other: &Self) -> Order {
        let are_comparable = self.name.is_none() && other.name.is_none();
        let can_equal = match (self.point(), other.point()) {
            (Some(point), _) => other.admits(point),
            (_, Some(point)) => self.admits(point),
            _ => self.can_precede(other, true) && other.can_precede(self, true),
        };
        let are_one_name = self.name.is_some() && self.name == other.name;
        (Order::EQUAL.only_if(can_equal))
            .or(Order::LESS.only_if(are_comparable && self.can_precede(other, false)))
            .or(Order::GREATER.only_if(are_comparable && other.can_precede(self, false)))
            .or(Order::APART.only_if(!(self.is_comparable && other.is_comparable || are_one_name)))
    }

    pub fn implies(&self, other: &Self, cx: &Context<'_>) -> bool {
        (self.is_comparable || !other.is_comparable)
            && (0..2).all(|side| is_inside(self.ends[side], other.ends[side], INWARD[side]))
            && other.name.is_none_or(|name| self.name == Some(name))
            && other.holes.iter().all(|&hole| !self.admits(hole))
            && other.within.iter().all(|&set| self.is_in(set, cx))
            && other.outside.iter().all(|&set| self.is_outside(set, cx))
    }

    /// Returns one range that includes both.
    pub fn hull(&self, other: &Self, cx: &Context<'_>) -> Self {
        let both = [self, other];
        let wider = |side: usize| {
            both[usize::from(is_inside(self.ends[side], other.ends[side], INWARD[side]))].ends[side]
        };
        let mut hull = Self {
            is_comparable: self.is_comparable && other.is_comparable,
            ends: [wider(0), wider(1)],
            name: self.name.filter(|_| self.name == other.name),
            ..Self::default()
        };
        for range in both {
            let holes = range.holes.iter().filter(|&&hole| both.iter().all(|it| !it.admits(hole)));
            holes.for_each(|&hole| add(&mut hull.holes, hole));
            let within =
                range.within.iter().filter(|&&set| both.iter().all(|it| it.is_in(set, cx)));
            within.for_each(|&set| hull.put(set, true));
            let outside =
                range.outside.iter().filter(|&&set| both.iter().all(|it| it.is_outside(set, cx)));
            outside.for_each(|&set| hull.put(set, false));
        }
        hull
    }

    pub fn checks(&self, var: Var, checks: &mut Vec<Check>) {
        let compare =
            |comparator, point: Point| Check::Compare(var, comparator, Arg::Const(point.val));
        let comparators = [
            [Comparator::GreaterOrEqual, Comparator::Greater],
            [Comparator::LessOrEqual, Comparator::Less],
        ];
        match (self.point(), self.ends) {
            (Some(point), _) => checks.push(compare(Comparator::Equal, point)),
            (None, [None, None]) => {
                checks.extend(self.is_comparable.then_some(Check::Comparable(var)))
            }
            (None, ends) => checks.extend((0..2).filter_map(|side| {
                ends[side]
                    .map(|end| compare(comparators[side][usize::from(end.is_open)], end.point))
            })),
        }
        checks.extend(self.holes.iter().map(|&hole| compare(Comparator::Differ, hole)));
        checks.extend(self.within.iter().map(|&set| Check::In(var, set)));
        checks.extend(self.outside.iter().map(|&set| Check::NotIn(var, set)));
    }
}
