//! Unit propagation over sub-formulas, done naively. All sets must be closed, and there must be no
//! `of` and no unknown.

use std::collections::BTreeMap;

use super::cells;
use super::formula::{Element, Formula, Quantifier, Term};
use super::models::complete_slots;
use super::statement::Statement;
use super::worlds::{Binding, bindings, compare};

/// The known truth values, by the text of each atom.
pub type Values = BTreeMap<String, bool>;

enum Node {
    Truth(bool),
    Atom(String),
    /// A connective, given as its value for each possible number of true parts.
    Count(Vec<bool>, Vec<Node>),
}

fn count(parts: Vec<Node>, holds: impl Fn(usize, usize) -> bool) -> Node {
    Node::Count((0..=parts.len()).map(|some| holds(some, parts.len())).collect(), parts)
}

impl Node {
    fn value(&self, values: &Values) -> Option<bool> {
        match self {
            Self::Truth(value) => Some(*value),
            Self::Atom(atom) => values.get(atom).copied(),
            Self::Count(table, parts) => {
                let possible = &table[Self::counts(parts, values)];
                possible.iter().all(|&it| it == possible[0]).then_some(possible[0])
            }
        }
    }

    fn counts(parts: &[Self], values: &Values) -> std::ops::RangeInclusive<usize> {
        let with = |value| parts.iter().filter(|part| part.value(values) == Some(value)).count();
        with(true)..=parts.len() - with(false)
    }

    /// Sets the atoms that are forced if the node is to have this value. Returns `None` at a
    /// contradiction.
    fn force(&self, value: bool, values: &mut Values) -> Option<()> {
        match (self.value(values), self) {
            (Some(its), _) => return (its == value).then_some(()),
            (None, Self::Atom(atom)) => drop(values.insert(atom.clone(), value)),
            (None, Self::Count(table, parts)) => {
                let possible = &table[Self::counts(parts, values)];
                let open: Vec<_> =
                    parts.iter().filter(|part| part.value(values).is_none()).collect();
                for (forced, otherwise) in
                    [(false, &possible[1..]), (true, &possible[..open.len()])]
                {
                    if !otherwise.contains(&value) {
                        open.iter().try_for_each(|part| part.force(forced, values))?;
                    }
                }
            }
            (None, Self::Truth(_)) => {}
        }
        Some(())
    }
}

fn element(term: &Term, binding: &Binding) -> Element {
    match term {
        Term::Var(var) => binding[var],
        Term::Const(element) => *element,
        Term::Sum(operator, sides) => operator
            .apply(element(&sides[0], binding), element(&sides[1], binding))
            .expect("sums are of numbers"),
        Term::Unknown(_) | Term::Of(..) => panic!("{term} is beyond this propagation"),
    }
}

struct Writer<'t> {
    sets: BTreeMap<&'t str, &'t Vec<Element>>,
    /// The atoms that can be true.
    cells: Vec<Formula>,
}

impl Writer<'_> {
    fn node(&self, formula: &Formula, binding: &Binding) -> Node {
        let parts =
            || formula.parts().iter().map(|part| self.node(part, binding)).collect::<Vec<_>>();
        let args: Vec<_> = formula.terms().iter().map(|term| element(term, binding)).collect();
        match formula {
            Formula::Truth(value) => Node::Truth(*value),
            Formula::Atom(slot, _) => {
                let atom = Formula::Atom(*slot, args.into_iter().map(Term::Const).collect());
                if self.cells.contains(&atom) {
                    Node::Atom(atom.to_string())
                } else {
                    Node::Truth(false)
                }
            }
            Formula::Isa(_, set) => Node::Truth(self.sets[set].contains(&args[0])),
            Formula::Same(_) => Node::Truth(args[0] == args[1]),
            Formula::Compare(relation, _) => Node::Truth(compare(*relation, args[0], args[1])),
            Formula::Not(_) => count(parts(), |some, _| some == 0),
            Formula::And(_) => count(parts(), |some, all| some == all),
            Formula::Or(_) => count(parts(), |some, _| some > 0),
            Formula::Iff(_) => count(parts(), |some, _| some != 1),
            Formula::Implies(it) => {
                self.node(&Formula::Or(vec![it[0].clone().negated(), it[1].clone()]), binding)
            }
            Formula::Quantified(quantifier, over, body) => {
                let all = over.iter().fold(vec![binding.clone()], |all, (var, set)| {
                    all.iter()
                        .flat_map(|it| bindings(it, &[*var], self.sets[set.unwrap_or("S")]))
                        .collect()
                });
                count(all.iter().map(|it| self.node(body, it)).collect(), |some, all| {
                    match *quantifier {
                        Quantifier::ForAll => some == all,
                        Quantifier::Exists => some > 0,
                        Quantifier::Exactly(count) => some == count,
                        Quantifier::AtLeast(count) => some >= count,
                        Quantifier::AtMost(count) => some <= count,
                    }
                })
            }
        }
    }
}

/// Returns the values that propagation gives, or `None` at a contradiction. The set `S` must have
/// every element.
pub fn propagate(theory: &[Statement]) -> Option<Values> {
    let sets = theory
        .iter()
        .filter_map(|it| if let Statement::Set(set, all) = it { Some((*set, all)) } else { None });
    let writer = Writer { sets: sets.collect(), cells: cells(theory) };
    let complete = complete_slots(theory);
    let closed = writer
        .cells
        .iter()
        .filter(|it| matches!(it, Formula::Atom(slot, _) if complete.contains(slot)));
    let mut values: Values =
        closed.map(|it| (it.to_string(), theory.contains(&Statement::Fact(it.clone())))).collect();
    let nodes: Vec<_> = theory
        .iter()
        .flat_map(Statement::sentences)
        .map(|it| writer.node(&it, &Binding::new()))
        .collect();
    loop {
        let before = values.len();
        nodes.iter().try_for_each(|node| node.force(true, &mut values))?;
        if values.len() == before {
            return Some(values);
        }
    }
}
