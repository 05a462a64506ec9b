//! Labels: constraints on a list of variables, closed under join, selection and projection.
//!
//! A `Label` is a disjunction of `Case`s. A case is a conjunction, kept in its strongest form by
//! path consistency, which decides satisfiability over a dense order (van Beek).

use super::context::{Bounded, Context};
use super::order::Order;
use super::range::{Endpoint, Point, Range};
use crate::compile::{Arg, Check, Var};
use crate::syntax::ast::Comparator;

/// A conjunction of constraints: a range for each variable, and an order for each pair.
///
/// Invariant: it is satisfiable, and `close` would add nothing to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Case {
    ranges: Vec<Range>,
    /// The order between each pair of variables, as a square matrix stored row by row.
    orders: Vec<Order>,
}

pub fn places(width: usize) -> Vec<Arg> {
    (0..width).map(|place| Arg::Var(Var::at(place))).collect()
}

impl Case {
    pub fn any(width: usize) -> Self {
        let orders = (0..width * width)
            .map(|at| if at / width == at % width { Order::EQUAL } else { Order::ANY });
        Self { ranges: vec![Range::default(); width], orders: orders.collect() }
    }

    pub fn width(&self) -> usize {
        self.ranges.len()
    }

    fn order(&self, a: usize, b: usize) -> Order {
        self.orders[a * self.width() + b]
    }

    fn set_order(&mut self, a: usize, b: usize, order: Order) {
        let width = self.width();
        (self.orders[a * width + b], self.orders[b * width + a]) = (order, order.reversed());
    }

    /// Narrows the order between two variables. Returns false if no possibility is left.
    fn restrict(&mut self, a: usize, b: usize, order: Order) -> bool {
        let order = self.order(a, b).and(order);
        self.set_order(a, b, order);
        order != Order::NONE
    }

    /// Passes what is known of one variable on to another. Returns false if that leaves the other
    /// no value.
    fn propagate(&mut self, from: usize, to: usize) -> bool {
        let (order, Ok([source, target])) =
            (self.order(from, to), self.ranges.get_disjoint_mut([from, to]))
        else {
            return true;
        };
        if order == Order::EQUAL {
            return target.meet(source);
        }
        let is_open = !order.has(Order::EQUAL);
        if Order::COMPARABLE.has(order) && (is_open || source.is_comparable) {
            for (side, _) in [Order::AT_MOST, Order::AT_LEAST]
                .into_iter()
                .enumerate()
                .filter(|(_, it)| it.has(order))
            {
                target.narrow(
                    side,
                    source.ends[side]
                        .map(|end| Endpoint { is_open: end.is_open || is_open, ..end }),
                );
            }
            target.is_comparable = true;
        }
        source
            .point()
            .filter(|_| is_open)
            .is_none_or(|point| target.compare(Comparator::Differ, point))
    }

    /// Runs one round of `close`. Returns false if the case is unsatisfiable.
    fn tighten(&mut self, cx: &Context<'_>) -> bool {
        let (width, pairs) =
            (self.width(), |width| (0..width).flat_map(move |a| (0..a).map(move |b| (a, b))));
        cx.spend(4 + 2 * width * width);
        let is_possible = self.ranges.iter_mut().all(|range| range.normalise(cx))
            && pairs(width)
                .all(|(a, b)| self.restrict(a, b, self.ranges[a].order(&self.ranges[b])))
            && pairs(width).all(|(a, b)| self.propagate(a, b) && self.propagate(b, a));
        is_possible && self.compose_orders(cx)
    }

    /// Narrows the order of each pair of variables by the path through each third one. Returns
    /// false if no possibility is left.
    fn compose_orders(&mut self, cx: &Context<'_>) -> bool {
        let width = self.width();
        (0..width).flat_map(|via| (0..width).map(move |a| (a, via))).all(|(a, via)| {
            let first = self.order(a, via);
            a == via || first.has(Order::COMPARABLE) || {
                cx.spend(width / 4);
                (0..width).all(|b| self.restrict(a, b, first.then(self.order(via, b))))
            }
        })
    }

    /// Adds every constraint that follows from the others. Returns `None` if the case is
    /// unsatisfiable.
    fn close(mut self, cx: &Context<'_>) -> Option<Self> {
        loop {
            let before = self.clone();
            self.tighten(cx).then_some(())?;
            // `propagate` may put back what `normalise` took away, so the ranges are normalised
            // again before the comparison.
            self.ranges.iter_mut().all(|range| range.normalise(cx)).then_some(())?;
            if self == before {
                return Some(self);
            }
        }
    }

    fn impose(&mut self, check: Check, cx: &Context<'_>) -> bool {
        match check {
            Check::Compare(var, comparator, Arg::Const(val)) => {
                return self.ranges[var.index()].compare(comparator, Point::of(val, cx));
            }
            Check::Compare(var, comparator, Arg::Var(other)) => {
                if !matches!(comparator, Comparator::Equal | Comparator::Differ) {
                    [var, other].iter().for_each(|it| self.ranges[it.index()].is_comparable = true);
                }
                return self.restrict(var.index(), other.index(), Order::of(comparator));
            }
            Check::Comparable(var) => self.ranges[var.index()].is_comparable = true,
            Check::In(var, set) => self.ranges[var.index()].put(set, true),
            Check::NotIn(var, set) => self.ranges[var.index()].put(set, false),
        }
        true
    }

    pub fn and(&self, checks: impl IntoIterator<Item = Check>, cx: &Context<'_>) -> Option<Self> {
        let mut case = self.clone();
        checks.into_iter().all(|check| case.impose(check, cx)).then(|| case.close(cx))?
    }

    /// Conjoins another case, whose variables stand for these arguments. Returns `None` if the
    /// result is unsatisfiable.
    pub fn join(&self, other: &Self, args: &[Arg], cx: &Context<'_>) -> Option<Self> {
        let select = |(place, arg): (usize, &Arg)| {
            arg.as_const().map(|_| Check::Compare(Var::at(place), Comparator::Equal, *arg))
        };
        let mut selections = args.iter().enumerate().filter_map(select).peekable();
        let other = if selections.peek().is_some() { &other.and(selections, cx)? } else { other };
        let vars = || {
            args.iter().enumerate().filter_map(|(place, arg)| Some((place, arg.as_var()?.index())))
        };
        let mut case = self.clone();
        let is_possible = vars().all(|(place, var)| {
            case.ranges[var].meet(&other.ranges[place])
                && vars().all(|(its_place, its_var)| {
                    case.restrict(var, its_var, other.order(place, its_place))
                })
        });
        is_possible.then(|| case.close(cx))?
    }

    /// Returns the lower bound on which the case must be split before `var` can be projected away.
    ///
    /// A variable between two closed bounds may be left with just one value, and a `!=` may forbid
    /// that value. No conjunction on the other variables can say so, but one can once the variable
    /// is known to be either at its lower bound or above it.
    fn split_point(&self, var: usize, kept: &[usize]) -> Option<Arg> {
        let range = &self.ranges[var];
        let others = || (0..self.width()).filter(|&other| other != var);
        let differs =
            |other| self.order(var, other).and(Order::COMPARABLE) == Order::LESS.or(Order::GREATER);
        let is_fixed = range.point().is_some()
            || kept.iter().any(|&other| self.order(var, other) == Order::EQUAL);
        let closed = |side: usize, order| {
            let by_variable = others()
                .find(|&other| self.order(other, var) == order)
                .map(|it| Arg::Var(Var::at(it)));
            by_variable.or(range.ends[side]
                .filter(|end| !end.is_open)
                .map(|end| Arg::Const(end.point.val)))
        };
        (!is_fixed && (!range.holes.is_empty() || others().any(differs))).then_some(())?;
        closed(1, Order::AT_LEAST).and(closed(0, Order::AT_MOST))
    }

    /// Adds to `into` what this case says about these arguments.
    fn project(&self, args: &[Arg], into: &mut Label, cx: &Context<'_>) -> Bounded {
        let kept: Vec<_> = args.iter().filter_map(|arg| Some(arg.as_var()?.index())).collect();
        let mut pending = vec![self.clone()];
        while let Some(case) = pending.pop() {
            cx.check()?;
            if let Some((var, low)) = (0..case.width())
                .find_map(|var| Some((Var::at(var), case.split_point(var, &kept)?)))
            {
                let sides = [Comparator::Equal, Comparator::Greater]
                    .map(|it| case.and([Check::Compare(var, it, low)], cx));
                pending.extend(sides.into_iter().flatten());
                continue;
            }
            let mut seen = Self::any(args.len());
            for (place, &arg) in args.iter().enumerate() {
                let Arg::Var(var) = arg else {
                    seen.impose(Check::Compare(Var::at(place), Comparator::Equal, arg), cx);
                    continue;
                };
                seen.ranges[place] = case.ranges[var.index()].clone();
                for (its_place, other) in
                    args.iter().enumerate().filter_map(|(at, it)| Some((at, it.as_var()?)))
                {
                    seen.set_order(place, its_place, case.order(var.index(), other.index()));
                }
            }
            seen.close(cx).into_iter().for_each(|seen| _ = into.add(seen, cx));
        }
        Ok(())
    }

    pub fn implies(&self, other: &Self, cx: &Context<'_>) -> bool {
        cx.spend(1 + self.orders.len() / 8);
        self.orders.iter().zip(&other.orders).all(|(ours, theirs)| theirs.has(*ours))
            && self.ranges.iter().zip(&other.ranges).all(|(ours, theirs)| ours.implies(theirs, cx))
    }

    /// Returns one case that includes both.
    fn hull(&self, other: &Self, cx: &Context<'_>) -> Self {
        let ranges = self
            .ranges
            .iter()
            .zip(&other.ranges)
            .map(|(ours, theirs)| ours.hull(theirs, cx))
            .collect();
        let mut hull = Self { ranges, orders: self.orders.clone() };
        for (at, order) in hull.orders.iter_mut().enumerate() {
            *order = order.or(other.orders[at]);
            let are_comparable = [at / self.width(), at % self.width()]
                .iter()
                .all(|&var| hull.ranges[var].is_comparable);
            if !are_comparable && *order != Order::EQUAL {
                *order = order.or(Order::DIFFER);
            }
        }
        hull.clone().close(cx).unwrap_or(hull)
    }

    pub fn all_checks(&self) -> Vec<Check> {
        let mut checks = Vec::new();
        self.ranges
            .iter()
            .enumerate()
            .for_each(|(var, range)| range.checks(Var::at(var), &mut checks));
        for (a, b) in (0..self.width()).flat_map(|a| (a + 1..self.width()).map(move |b| (a, b))) {
            use Comparator::{Differ, Equal, Greater, GreaterOrEqual, Less, LessOrEqual};
            let order = self.order(a, b);
            let anyway = self.ranges[a].order(&self.ranges[b]);
            let fits = [Equal, Less, Greater, LessOrEqual, GreaterOrEqual, Differ]
                .into_iter()
                .find(|&it| Order::of(it).has(order));
            let needed = fits.filter(|_| order != anyway);
            checks.extend(needed.map(|it| Check::Compare(Var::at(a), it, Arg::Var(Var::at(b)))));
        }
        checks
    }

    /// Returns the checks that, added to `given`, yield this case. None of them follows from the
    /// others.
    pub fn checks(&self, given: &Self, cx: &Context<'_>) -> Bounded<Vec<Check>> {
        let mut checks = self.all_checks();
        let mut at = 0;
        // If the checks contradicted `given`, leaving any one out would seem harmless, so all are
        // kept.
        let is_possible = given.and(checks.iter().copied(), cx).is_some();
        while is_possible && at < checks.len() {
            cx.check()?;
            let check = checks.remove(at);
            if given.and(checks.iter().copied(), cx).is_some_and(|rest| !rest.implies(self, cx)) {
                checks.insert(at, check);
                at += 1;
            }
        }
        Ok(checks)
    }
}

/// A disjunction of cases. The empty label is unsatisfiable.
///
/// Invariant: no case implies another.
#[derive(Clone, Debug, Default)]
pub struct Label(Vec<Case>);

impl From<Option<Case>> for Label {
    fn from(case: Option<Case>) -> Self {
        Self(case.into_iter().collect())
    }
}

impl Label {
    pub fn any(width: usize) -> Self {
        Some(Case::any(width)).into()
    }

    pub fn cases(&self) -> &[Case] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Returns true if a single case of this label includes all of `case`.
    pub fn holds(&self, case: &Case, cx: &Context<'_>) -> bool {
        self.0.iter().any(|own| case.implies(own, cx))
    }

    pub fn covers(&self, other: &Self, cx: &Context<'_>) -> bool {
        other.0.iter().all(|case| self.holds(case, cx))
    }

    /// Adds a case. Returns false if the label already included it.
    fn add(&mut self, case: Case, cx: &Context<'_>) -> bool {
        let is_new = !self.holds(&case, cx);
        if is_new {
            self.0.retain(|own| !own.implies(&case, cx));
            self.0.push(case);
        }
        is_new
    }

    /// Adds the cases of another label. Returns false if this label already covered them.
    pub fn extend(&mut self, other: &Self, cx: &Context<'_>) -> bool {
        other.0.iter().fold(false, |has_grown, case| self.add(case.clone(), cx) | has_grown)
    }

    pub fn hull(&self, cx: &Context<'_>) -> Option<Case> {
        self.0.iter().cloned().reduce(|hull, case| hull.hull(&case, cx))
    }

    /// Replaces the cases by their hull, if there are more than `most`.
    pub fn widen(&mut self, most: usize, cx: &Context<'_>) {
        if self.0.len() > most {
            cx.has_widened.set(true);
            *self = self.hull(cx).into();
        }
    }

    pub fn and(&self, checks: &[Check], cx: &Context<'_>) -> Self {
        let mut label = Self::default();
        self.0
            .iter()
            .filter_map(|case| case.and(checks.iter().copied(), cx))
            .for_each(|case| _ = label.add(case, cx));
        label
    }

    /// Conjoins another label, whose variables stand for these arguments.
    pub fn join(&self, other: &Self, args: &[Arg], cx: &Context<'_>) -> Bounded<Self> {
        let mut label = Self::default();
        for case in &self.0 {
            cx.check()?;
            other
                .0
                .iter()
                .filter_map(|its| case.join(its, args, cx))
                .for_each(|case| _ = label.add(case, cx));
            label.widen(MOST_JOINED, cx);
        }
        Ok(label)
    }

    /// Conjoins another label on the same variables.
    pub fn meet(&self, other: &Self, cx: &Context<'_>) -> Bounded<Self> {
        self.join(other, &places(self.0.first().map_or(0, Case::width)), cx)
    }

    /// Returns what the label says about these arguments.
    pub fn project(&self, args: &[Arg], cx: &Context<'_>) -> Bounded<Self> {
        let mut label = Self::default();
        self.0.iter().try_for_each(|case| case.project(args, &mut label, cx))?;
        label.widen(MOST_CASES, cx);
        Ok(label)
    }
}

/// The most cases in the label of a slot.
pub const MOST_CASES: usize = 32;
/// The most cases in a join, such as the label of a rule.
const MOST_JOINED: usize = 128;
