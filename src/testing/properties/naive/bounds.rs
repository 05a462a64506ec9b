//! Solves a path on one side of the alternating fixpoint: among what is true, or what may be.

use std::collections::BTreeSet;

use super::fixpoint::Facts;
use crate::syntax::ast::Comparator;
use crate::syntax::ast::Sign::Positive;
use crate::testing::properties::logic::{
    Aggregate, Atom, Bindings, Declarations, Frame, Literal, Step, Term, Total, evaluate,
    evaluate_args, in_order, passes, unify,
};

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Lower,
    Upper,
}

/// One side of the alternating fixpoint. A path is solved among `own`, and what it denies must be
/// missing from `other`.
#[derive(Clone, Copy)]
pub struct Bounds<'a> {
    pub side: Side,
    pub own: &'a Facts,
    /// It is `None` for the upper bound before the first round, when anything is possible.
    pub other: Option<&'a Facts>,
    /// This side's bound from the round before. A double negation reads it in place of `own`, so
    /// that a cycle through two negations is undefined, and is not taken for a positive loop.
    pub earlier: Option<&'a Facts>,
    /// If this is given, each aggregate ranges over just that side.
    pub totalled: Option<Side>,
    pub declared: &'a Declarations,
}

pub fn look_up(facts: &Facts, pattern: &Literal) -> Vec<Bindings> {
    if let Some(fact) = pattern.to_atom() {
        let is_identity = fact.is(Positive, "same") && fact.args[0] == fact.args[1];
        return (is_identity || facts.contains(&fact)).then(Bindings::new).into_iter().collect();
    }
    let frame: Vec<_> = pattern.args[0].frame().into_iter().collect();
    let first = Atom::new(pattern.sign, &pattern.slot, &frame);
    let is_near =
        |fact: &&Atom| fact.is(first.sign, &first.slot) && fact.args.starts_with(&first.args);
    facts
        .range(first.clone()..)
        .take_while(is_near)
        .filter_map(|fact| unify(pattern, &fact.to_literal()))
        .collect()
}

impl Bounds<'_> {
    fn turned(self) -> Option<Self> {
        let side = if self.side == Side::Lower { Side::Upper } else { Side::Lower };
        Some(Self { side, own: self.other?, other: self.earlier, earlier: self.other, ..self })
    }

    pub fn solve(self, path: &[Step], start: Bindings) -> Vec<Bindings> {
        path.iter().fold(vec![start], |rows, step| {
            let extend = |row: Bindings| {
                let found = self.step(&step.map(&|leaf| leaf.with(&row)));
                let fits = |more: &Bindings| {
                    more.iter().all(|(name, it)| row.get(name).is_none_or(|old| old == it))
                };
                let joined = |more: Bindings| row.clone().into_iter().chain(more).collect();
                found.into_iter().filter(fits).map(joined).collect::<Vec<_>>()
            };
            rows.into_iter().flat_map(extend).collect()
        })
    }

    /// Returns the answers of one step. A step whose arithmetic has no value has none.
    fn step(self, step: &Step) -> Vec<Bindings> {
        let value = |term| evaluate(term, self.declared).ok();
        let instance = |literal| evaluate_args(literal, self.declared).ok();
        let binding = |name: &_, frame| [(Clone::clone(name), Term::Frame(frame))].into();
        let holds = match step {
            Step::Ask(literal) | Step::Known(literal) => {
                return instance(literal).map_or_else(Vec::new, |it| look_up(self.own, &it));
            }
            Step::Or(_) | Step::Among(..) => {
                return step
                    .branches()
                    .iter()
                    .flat_map(|it| self.solve(it, Bindings::new()))
                    .collect();
            }
            Step::Aggregate(it) => {
                return self.totals(it).into_iter().map(|one| binding(&it.result, one)).collect();
            }
            Step::Compare(Term::Variable(name), _, sum) => {
                return value(sum).into_iter().map(|frame| binding(name, frame)).collect();
            }
            Step::Compare(left, comparator, right) => {
                value(left).zip(value(right)).is_some_and(|(left, right)| match comparator {
                    Comparator::Equal => left == right,
                    Comparator::Differ => left != right,
                    _ => in_order(&left, *comparator, &right),
                })
            }
            Step::Test(test) => passes(test, self.declared) == Ok(true),
            Step::Unless(literal) => instance(literal)
                .zip(self.other)
                .is_some_and(|(literal, other)| look_up(other, &literal).is_empty()),
            Step::UnlessPath(path) => {
                self.turned().is_some_and(|other| other.solve(path, Bindings::new()).is_empty())
            }
            Step::Optional(_) => unreachable!("`optional` stands only in questions"),
        };
        holds.then(Bindings::new).into_iter().collect()
    }

    /// For the upper bound, returns every value that some choice of the undefined bindings gives.
    /// For the lower bound, returns the value only if all choices agree.
    fn totals(self, Aggregate { fold, over, path, .. }: &Aggregate) -> Vec<Frame> {
        let Some(turned) = self.turned() else { return Vec::new() };
        let sides = match self.totalled {
            None => [self, turned],
            Some(side) => [if side == self.side { self } else { turned }; 2],
        };
        let [own, other] = sides.map(|bounds| {
            let rows = Bounds { totalled: None, ..bounds }.solve(path, Bindings::new());
            let listed = |row| over.iter().filter_map(|it| it.with(row).frame().cloned()).collect();
            rows.iter().map(listed).collect::<BTreeSet<Vec<_>>>()
        });
        let add = |total: Total, tuple: &Vec<Frame>| total.with(*fold, &tuple[0], self.declared);
        let mut totals = BTreeSet::from([own.intersection(&other).fold(Total::default(), add)]);
        for doubtful in own.symmetric_difference(&other) {
            totals.extend(totals.clone().into_iter().map(|total| add(total, doubtful)));
        }
        let values: BTreeSet<_> = totals.iter().map(|total| total.value(*fold).ok()).collect();
        let counts = self.side == Side::Upper || values.len() == 1;
        values.into_iter().flatten().filter(|_| counts).collect()
    }
}
