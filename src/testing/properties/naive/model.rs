//! The well-founded model of a program with `unless`, aggregates, defaults and merges, by plain
//! iteration.
//!
//! Unlike the engine, it takes no account of what has been asked: every rule runs on every frame.

use std::collections::BTreeMap;

use super::bounds::{Bounds, Side, look_up};
use super::fixpoint::Facts;
use crate::syntax::ast::Sign::Positive;
use crate::syntax::ast::{Comparator, RuleKind, Statement};
use crate::testing::properties::harness::parse;
use crate::testing::properties::logic::{
    Atom, Bindings, Declarations, Frame, Literal, Step, Term, choices, evaluate_args, read_path,
    read_rule_under,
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

/// Returns the name of the auxiliary slot that lists the applicable defaults for `slot`, each with
/// its set.
fn claims_of(slot: &str) -> String {
    format!("{slot} by default")
}

fn clauses_of(line: &str, declared: &Declarations) -> Vec<Clause> {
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
            let rule = read_rule_under(&written, declared);
            let all = Term::Frame(Frame::Name("all".into()));
            // A program lists its things in one slot, and all its frames in another.
            let lists = ["thing"].into_iter().chain(std::iter::repeat("frame"));
            let callers = lists.zip(declared.inputs(&rule.key)).map(|(list, input)| Literal {
                sign: Positive,
                slot: list.into(),
                args: vec![all.clone(), input.clone()],
            });
            let start = if rule.rest.if_added { vec![rule.key.clone()] } else { callers.collect() };
            let mut path: Vec<_> = start.into_iter().map(Step::Ask).chain(rule.rest.path).collect();
            // An instance concludes nothing unless each of its conclusions has all its values.
            if let several @ [_, _, ..] = &rule.rest.conclusions[..] {
                let args = several.iter().flat_map(|head| &head.args);
                path.extend(
                    args.map(|it| Step::Compare(it.clone(), Comparator::Equal, it.clone())),
                );
            }
            let head = &rule.rest.conclusions[0];
            let Some(set) =
                written.set.as_ref().filter(|_| matches!(written.kind, RuleKind::Default))
            else {
                return rule.rest.conclusions.iter().map(|head| plain(&path, head)).collect();
            };
            let args = head.args.iter().cloned().chain([Term::Frame(set.into())]).collect();
            let claim = Literal { sign: head.sign, slot: claims_of(&head.slot).into(), args };
            // The last step of a default is the `unless` of its opposite.
            vec![
                plain(&path[..path.len() - 1], &claim),
                Clause { default_of: Some(set.into()), ..plain(&path, head) },
            ]
        }
        Statement::Slot { name, args, .. } if args[0].is_some() => {
            let rest = ", _".repeat(args.len() - 1);
            clauses_of(&format!("{}(?x{rest}) -> isa(?x, r).", name.text), declared)
        }
        _ => Vec::new(),
    }
}

impl Bounds<'_> {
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
        let Some(other) = self.other else { return false };
        let against = claims(other);
        let helpers = [claims(self.own), vec![own.clone()]].concat();
        let is_other_value = |it: &Atom| {
            it.is(Positive, SINGLE) && it.args[0] == conclusion.args[0] && it != conclusion
        };
        let has_other_value = &*conclusion.slot == SINGLE && other.iter().any(is_other_value);
        let mut rivals = against.iter().filter(|(fact, _)| fact != conclusion);
        !has_other_value
            && !is_beaten(&own, &against)
            && rivals.all(|rival| is_beaten(rival, &helpers))
    }

    /// Returns the instances of a clause that hold, each with its conclusion.
    fn instances(self, clause: &Clause, start: Bindings) -> Vec<(Atom, Bindings)> {
        let conclude = |row: Bindings| {
            let fact = evaluate_args(&clause.head.with(&row), self.declared).ok()?.to_atom()?;
            clause
                .default_of
                .as_ref()
                .is_none_or(|set| self.prevails(&fact, set))
                .then_some((fact, row))
        };
        self.solve(&clause.path, start).into_iter().filter_map(conclude).collect()
    }
}

/// Returns all that follows on one side, starting from its own facts.
fn closure(clauses: &[Clause], bounds: Bounds) -> Facts {
    let mut own = bounds.own.clone();
    loop {
        let before = own.len();
        for clause in clauses {
            let found = Bounds { own: &own, ..bounds }.instances(clause, Bindings::new());
            own.extend(found.into_iter().map(|(fact, _)| fact));
        }
        if own.len() == before {
            return own;
        }
    }
}

fn lower_bounds<'a>(
    certain: &'a Facts,
    possible: Option<&'a Facts>,
    declared: &'a Declarations,
) -> Bounds<'a> {
    let earlier = Some(certain);
    Bounds { side: Side::Lower, own: certain, other: possible, earlier, totalled: None, declared }
}

/// Returns what follows without any `unless` or aggregate, which is what is certain while anything
/// is possible.
fn monotone_closure(clauses: &[Clause], declared: &Declarations) -> Facts {
    closure(clauses, lower_bounds(&Facts::new(), None, declared))
}

/// Returns the well-founded model: what is true, and what is true or undefined.
fn well_founded(clauses: &[Clause], declared: &Declarations) -> (Facts, Facts) {
    let (mut certain, mut earlier) = (monotone_closure(clauses, declared), None);
    loop {
        let lower = lower_bounds(&certain, None, declared);
        let upper =
            Bounds { side: Side::Upper, other: Some(&certain), earlier: earlier.as_ref(), ..lower };
        let possible = closure(clauses, upper);
        let next = closure(clauses, Bounds { other: Some(&possible), ..lower });
        // A double negation can shrink the upper bound while the lower one stays as it is.
        if next == possible || next == certain && earlier.as_ref() == Some(&possible) {
            return (next, possible);
        }
        (certain, earlier) = (next, Some(possible));
    }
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
        let mut declared = Declarations::default();
        for line in lines.iter().filter(|it| it.starts_with("slot ") || it.starts_with("unknown "))
        {
            declared.declare(&parse(line)).expect("the declaration was accepted");
        }
        let lines = lines.iter().map(String::as_str).chain([inheritance, transitivity]);
        let written: Vec<_> = lines.flat_map(|line| clauses_of(line, &declared)).collect();
        let mut model = Self {
            certain: Facts::new(),
            possible: Facts::new(),
            merged: BTreeMap::new(),
            has_monotone_recursion: false,
        };
        while model.merge(&merges(&monotone_closure(&model.renamed(&written), &declared))) {}
        let mut grounds: Vec<(Clause, Bindings)> = Vec::new();
        loop {
            let clauses = model.renamed(&written);
            (model.certain, model.possible) = well_founded(&clauses, &declared);
            let bounds = lower_bounds(&model.certain, Some(&model.possible), &declared);
            let still_holds = |(clause, row): &(Clause, Bindings)| {
                let row =
                    row.iter().map(|(name, value)| (name.clone(), model.rename(value))).collect();
                !bounds.instances(&clause.map(&|leaf| model.rename(leaf)), row).is_empty()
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
            model.has_monotone_recursion = model.certain != model.possible
                && gives_more(Some(Side::Lower))
                && gives_more(Some(Side::Upper));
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

/// Returns every instance that takes part in some derivation of these facts, with its clause. That
/// has just the branches that the instance takes.
fn instances_beneath(
    mut facts: Vec<Atom>,
    clauses: &[Clause],
    bounds: Bounds,
) -> Vec<(Clause, Bindings)> {
    let split = |it: &Clause| {
        choices(&it.path).into_iter().map(|path| Clause { path, ..it.clone() }).collect::<Vec<_>>()
    };
    let mut met = Facts::new();
    let mut found = Vec::new();
    while let Some(fact) = facts.pop() {
        if !met.insert(fact.clone()) {
            continue;
        }
        for clause in clauses.iter().filter(|clause| clause.head.slot == fact.slot).flat_map(split)
        {
            for (_, row) in
                bounds.instances(&clause, Bindings::new()).into_iter().filter(|(it, _)| *it == fact)
            {
                facts.extend(clause.path.iter().filter_map(Step::literal).filter_map(|it| {
                    evaluate_args(&it.with(&row), bounds.declared).ok()?.to_atom()
                }));
                found.push((clause.clone(), row));
            }
        }
    }
    found
}
