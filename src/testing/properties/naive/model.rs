//! The well-founded model of a program with `unless`, aggregates, defaults and merges, by plain
//! iteration.
//!
//! Unlike the engine, it takes no account of what has been asked: every rule runs on every frame.

use std::collections::{BTreeMap, BTreeSet};

use super::fixpoint::{Facts, alternating_fixpoint};
use crate::syntax::Number;
use crate::syntax::ast::Sign::Positive;
use crate::syntax::ast::{Comparator, Fold, RuleKind, Statement};
use crate::testing::properties::harness::parse;
use crate::testing::properties::logic::{
    Aggregate, Atom, Bindings, Declarations, Frame, Literal, Step, Term, evaluate, evaluate_args,
    in_order, read_path, read_rule, unify,
};

/// The one slot that is `single`.
const SINGLE: &str = "c";

#[derive(Clone)]
struct Clause {
    path: Vec<Step>,
    head: Literal,
    /// For a default, the set that it is declared on.
    default_of: Option<Frame>,
}

impl Clause {
    fn map(&self, leaf: &dyn Fn(&Term) -> Term) -> Self {
        let path = self.path.iter().map(|step| step.map(leaf)).collect();
        Self { path, head: self.head.map(leaf), default_of: self.default_of.clone() }
    }

    fn is_monotone(&self) -> bool {
        !self.path.iter().any(|step| matches!(step, Step::Unless(_) | Step::Aggregate(_)))
    }
}

/// A well-founded model. Facts in `certain` are true, those outside `possible` are false, and the
/// rest are undefined.
pub struct Model {
    pub certain: Facts,
    pub possible: Facts,
    /// The name that each merged unknown stands for.
    pub merged: BTreeMap<Frame, Frame>,
    /// True if the aggregates give new facts both at their least and at their greatest values. The
    /// engine may then settle more than this model does.
    pub has_monotone_recursion: bool,
}

/// One side of the alternating fixpoint. A path is solved among `own`, and what it denies must be
/// missing from `other`.
#[derive(Clone, Copy)]
struct Bounds<'a> {
    own: &'a Facts,
    other: &'a Facts,
    is_upper: bool,
    /// If this is given, each aggregate ranges over these facts instead of the bounds.
    totalled: Option<&'a Facts>,
}

/// Returns the name of the auxiliary slot that lists the applicable defaults for `slot`, each with
/// its set.
fn claims_of(slot: &str) -> String {
    format!("{slot} by default")
}

fn clauses_of(line: &str) -> Vec<Clause> {
    let plain = |path: &[Step], head: &Literal| Clause {
        path: path.into(),
        head: head.clone(),
        default_of: None,
    };
    match parse(line) {
        Statement::Tell { path, .. } => {
            read_path(&path).iter().filter_map(Step::literal).map(|it| plain(&[], it)).collect()
        }
        Statement::Rule(written) => {
            let rule = read_rule(&written);
            let all = Term::Frame(Frame::Name("all".into()));
            let any_thing = Literal {
                sign: Positive,
                slot: "thing".into(),
                args: vec![all, rule.key.args[0].clone()],
            };
            let start = Step::Ask(if rule.rest.if_added { rule.key.clone() } else { any_thing });
            let path = [start].into_iter().chain(rule.rest.path).collect::<Vec<_>>();
            let head = &rule.rest.conclusions[0];
            let Some(set) =
                written.set.as_ref().filter(|_| matches!(written.kind, RuleKind::Default))
            else {
                return vec![plain(&path, head)];
            };
            let args = head.args.iter().cloned().chain([Term::Frame(set.into())]).collect();
            let claim = Literal { sign: head.sign, slot: claims_of(&head.slot).into(), args };
            // The last step of a default is the `unless` of its opposite.
            vec![
                plain(&path[..path.len() - 1], &claim),
                Clause { default_of: Some(set.into()), ..plain(&path, head) },
            ]
        }
        Statement::Slot { name, args, .. } if &*name.text != SINGLE => {
            let rest = ", _".repeat(args.len() - 1);
            clauses_of(&format!("{}(?x{rest}) -> isa(?x, r).", name.text))
        }
        _ => Vec::new(),
    }
}

/// Gives each `unless` inside an aggregate a slot of its own, so that the aggregate ranges over
/// plain facts.
fn lift_inner_unless(clauses: &mut Vec<Clause>) {
    let aggregates =
        clauses.iter_mut().flat_map(|clause| &mut clause.path).filter_map(|step| match step {
            Step::Aggregate(aggregate) => Some(aggregate),
            _ => None,
        });
    let mut lifted = Vec::new();
    for step in aggregates.flat_map(|aggregate| &mut aggregate.path) {
        if let Step::Unless(Literal { slot, args, .. }) = step {
            lifted.extend(clauses_of(&format!("lacks_{slot}(?x) <- unless {slot}(?x).")));
            *step = Step::Ask(Literal {
                sign: Positive,
                slot: format!("lacks_{slot}").into(),
                args: args.clone(),
            });
        }
    }
    clauses.extend(lifted);
}

fn look_up(facts: &Facts, pattern: &Literal) -> Vec<Bindings> {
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

fn integer(value: i64) -> Term {
    Term::Frame(Frame::Number(Number::Integer(value)))
}

impl Bounds<'_> {
    fn turned(self) -> Self {
        Self { own: self.other, other: self.own, is_upper: !self.is_upper, ..self }
    }

    fn solve(self, path: &[Step], start: Bindings) -> Vec<Bindings> {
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

    fn step(self, step: &Step) -> Vec<Bindings> {
        let holds = match step {
            Step::Ask(literal) | Step::Known(literal) => return look_up(self.own, literal),
            Step::Unless(literal) => look_up(self.other, literal).is_empty(),
            Step::Aggregate(aggregate) => {
                return self
                    .totals(aggregate)
                    .map(|it| [(aggregate.result.clone(), integer(it))].into())
                    .collect();
            }
            Step::Compare(Term::Variable(name), _, value) => {
                return vec![[(name.clone(), value.clone())].into()];
            }
            Step::Compare(left, comparator, right) => {
                let [left, right] = [left, right]
                    .map(|it| evaluate(it, &Declarations::default()).expect("a number"));
                if *comparator == Comparator::Equal {
                    left == right
                } else {
                    in_order(&left, *comparator, &right)
                }
            }
        };
        holds.then(Bindings::new).into_iter().collect()
    }

    /// For the upper bound, returns every value that some choice of the undefined bindings gives.
    /// For the lower bound, returns the value only if all choices agree.
    fn totals(self, aggregate: &Aggregate) -> impl Iterator<Item = i64> {
        let [own, other] = [self, self.turned()].map(|bounds| {
            let bounds = Bounds { own: self.totalled.unwrap_or(bounds.own), ..bounds };
            let rows = bounds.solve(&aggregate.path, Bindings::new()).into_iter();
            let listed = |row: Bindings| {
                aggregate.over.iter().filter_map(|it| row[it].frame().cloned()).collect()
            };
            rows.map(listed).collect::<BTreeSet<Vec<_>>>()
        });
        let add = |total: Option<i64>, binding: &Vec<Frame>| match (aggregate.fold, &binding[0]) {
            (Fold::Count, _) => total.map(|count| count + 1),
            (Fold::Sum, &Frame::Number(Number::Integer(term))) => total.map(|sum| sum + term),
            (Fold::Min, &Frame::Number(Number::Integer(term))) => {
                Some(total.map_or(term, |it| it.min(term)))
            }
            (Fold::Max, &Frame::Number(Number::Integer(term))) => {
                Some(total.map_or(term, |it| it.max(term)))
            }
            _ => unreachable!("only integers are added"),
        };
        let of_nothing = matches!(aggregate.fold, Fold::Count | Fold::Sum).then_some(0);
        let mut totals = BTreeSet::from([own.intersection(&other).fold(of_nothing, add)]);
        for doubtful in own.symmetric_difference(&other) {
            totals.extend(totals.clone().into_iter().map(|total| add(total, doubtful)));
        }
        let counts = self.is_upper || totals.len() == 1;
        totals.into_iter().flatten().filter(move |_| counts)
    }

    /// Returns true if no stored value and no narrower default disagrees with a default, and every
    /// rival default is beaten.
    fn prevails(self, conclusion: &Atom, set: &Frame) -> bool {
        let slot = claims_of(&conclusion.slot);
        let claims = |facts: &'_ Facts| -> Vec<(Atom, Frame)> {
            let of_frame =
                facts.iter().filter(|it| *it.slot == slot && it.args[0] == conclusion.args[0]);
            let split = |claim: &Atom| {
                let (set, args) = claim.args.split_last().expect("a claim has a set");
                (
                    Atom { sign: claim.sign, slot: conclusion.slot.clone(), args: args.into() },
                    set.clone(),
                )
            };
            of_frame.map(split).collect()
        };
        let is_within = |set: &Frame, other: &Frame| {
            self.own.contains(&Atom::new(Positive, "subset", &[set, other]))
        };
        let is_beaten = |(fact, set): &(Atom, Frame), by: &[(Atom, Frame)]| {
            by.iter().any(|(other, its_set)| other != fact && is_within(its_set, set))
        };
        let own = (conclusion.clone(), set.clone());
        let against = claims(self.other);
        let helpers = [claims(self.own), vec![own.clone()]].concat();
        let is_other_value = |it: &Atom| {
            it.is(Positive, SINGLE) && it.args[0] == conclusion.args[0] && it != conclusion
        };
        let has_other_value = &*conclusion.slot == SINGLE && self.other.iter().any(is_other_value);
        let mut rivals = against.iter().filter(|(fact, _)| fact != conclusion);
        !has_other_value
            && !is_beaten(&own, &against)
            && rivals.all(|rival| is_beaten(rival, &helpers))
    }

    /// Returns the instances of a clause that hold, each with its conclusion.
    fn instances(self, clause: &Clause, start: Bindings) -> Vec<(Atom, Bindings)> {
        let conclude = |row: Bindings| {
            let fact =
                evaluate_args(&clause.head.with(&row), &Declarations::default()).ok()?.to_atom()?;
            clause
                .default_of
                .as_ref()
                .is_none_or(|set| self.prevails(&fact, set))
                .then_some((fact, row))
        };
        self.solve(&clause.path, start).into_iter().filter_map(conclude).collect()
    }
}

fn closure(clauses: &[Clause], mut own: Facts, other: &Facts, is_upper: bool) -> Facts {
    loop {
        let before = own.len();
        for clause in clauses {
            let found = Bounds { own: &own, other, is_upper, totalled: None }
                .instances(clause, Bindings::new());
            own.extend(found.into_iter().map(|(fact, _)| fact));
        }
        if own.len() == before {
            return own;
        }
    }
}

fn monotone_closure(clauses: &[Clause]) -> Facts {
    let monotone: Vec<_> = clauses.iter().filter(|clause| clause.is_monotone()).cloned().collect();
    closure(&monotone, Facts::new(), &Facts::new(), false)
}

/// Returns the well-founded model: what is true, and what is true or undefined.
fn well_founded(clauses: &[Clause]) -> (Facts, Facts) {
    let upper = |certain: &Facts| closure(clauses, certain.clone(), certain, true);
    let lower =
        |certain: &Facts, possible: &Facts| closure(clauses, certain.clone(), possible, false);
    alternating_fixpoint(monotone_closure(clauses), upper, lower)
}

fn merges(facts: &Facts) -> Vec<Atom> {
    facts
        .iter()
        .filter(|fact| fact.is(Positive, "same") && fact.args[0] != fact.args[1])
        .cloned()
        .collect()
}

impl Model {
    /// Computes the model. Merges are made in stages, each from the model in which its frames are
    /// still apart.
    ///
    /// Returns `None` if a merge is undefined, or if it invalidates a step of its own derivation.
    /// The language leaves those cases unspecified.
    pub fn of(lines: &[String]) -> Option<Self> {
        let inheritance = "isa(?x, ?a), subset(?a, ?b) -> isa(?x, ?b).";
        let transitivity = "subset(?x, ?a), subset(?a, ?b) -> subset(?x, ?b).";
        let lines = lines.iter().map(String::as_str).chain([inheritance, transitivity]);
        let mut written: Vec<_> = lines.flat_map(clauses_of).collect();
        lift_inner_unless(&mut written);
        let mut model = Self {
            certain: Facts::new(),
            possible: Facts::new(),
            merged: BTreeMap::new(),
            has_monotone_recursion: false,
        };
        while model.merge(&merges(&monotone_closure(&model.renamed(&written)))) {}
        let mut grounds: Vec<(usize, Bindings)> = Vec::new();
        loop {
            let clauses = model.renamed(&written);
            (model.certain, model.possible) = well_founded(&clauses);
            let bounds = Bounds {
                own: &model.certain,
                other: &model.possible,
                is_upper: false,
                totalled: None,
            };
            let still_holds = |(at, row): &(usize, Bindings)| {
                let row =
                    row.iter().map(|(name, value)| (name.clone(), model.rename(value))).collect();
                !bounds.instances(&clauses[*at], row).is_empty()
            };
            let new = merges(&model.certain);
            if new != merges(&model.possible) || !grounds.iter().all(still_holds) {
                return None;
            }
            grounds.extend(instances_beneath(new.clone(), &clauses, bounds));
            let gives_more = |totalled| {
                let mut found = clauses
                    .iter()
                    .flat_map(|it| Bounds { totalled, ..bounds }.instances(it, Bindings::new()));
                found.any(|(fact, _)| !model.certain.contains(&fact))
            };
            model.has_monotone_recursion =
                gives_more(Some(&model.certain)) && gives_more(Some(&model.possible));
            if !model.merge(&new) {
                return Some(model);
            }
        }
    }

    /// Records the merges, and returns false if there were none. An unknown is written with a
    /// capital, and so sorts before the name that it stands for.
    fn merge(&mut self, facts: &[Atom]) -> bool {
        for fact in facts {
            let a = &fact.args[0];
            let b = &fact.args[1];
            self.merged.insert(a.min(b).clone(), a.max(b).clone());
        }
        !facts.is_empty()
    }

    fn rename(&self, leaf: &Term) -> Term {
        leaf.frame()
            .and_then(|frame| self.merged.get(frame))
            .map_or_else(|| leaf.clone(), |it| Term::Frame(it.clone()))
    }

    fn renamed(&self, clauses: &[Clause]) -> Vec<Clause> {
        clauses.iter().map(|clause| clause.map(&|leaf| self.rename(leaf))).collect()
    }

    /// Returns the truth value of an atom, or `None` if it is undefined.
    pub fn value(&self, atom: &Atom) -> Option<bool> {
        let literal = atom.to_literal().map(&|leaf| self.rename(leaf));
        let [certain, possible] =
            [&self.certain, &self.possible].map(|facts| !look_up(facts, &literal).is_empty());
        (certain == possible).then_some(certain)
    }
}

/// Returns every instance that takes part in some derivation of these facts, with the position of
/// its clause.
fn instances_beneath(
    mut facts: Vec<Atom>,
    clauses: &[Clause],
    bounds: Bounds,
) -> Vec<(usize, Bindings)> {
    let mut met = Facts::new();
    let mut found = Vec::new();
    while let Some(fact) = facts.pop() {
        if !met.insert(fact.clone()) {
            continue;
        }
        for (at, clause) in
            clauses.iter().enumerate().filter(|(_, clause)| clause.head.slot == fact.slot)
        {
            for (_, row) in
                bounds.instances(clause, Bindings::new()).into_iter().filter(|(it, _)| *it == fact)
            {
                facts.extend(
                    clause
                        .path
                        .iter()
                        .filter_map(Step::literal)
                        .filter_map(|it| it.with(&row).to_atom()),
                );
                found.push((at, row));
            }
        }
    }
    found
}
