//! Every interpretation at once, as a truth table that gains a column for each atom when the atom
//! is first read.

use std::collections::{BTreeMap, BTreeSet};

use super::bits::Bits;
use super::formula::{Element, Formula, Name, Quantifier, Relation, Term, Var};

/// The largest size of a column, in words of 64 worlds.
const MAX_WORDS: usize = 1024;

/// A slot with its arguments, or a set with one element.
pub type Atom = (Name, Vec<Element>);
pub type Binding = BTreeMap<Var, Element>;

/// The case is too large for brute force, or the language gives it no meaning.
#[derive(Clone, Copy, Debug)]
pub struct OutOfReach;

#[derive(Clone)]
pub struct Worlds {
    domain: Vec<Element>,
    unknowns: BTreeMap<Name, Element>,
    columns: BTreeMap<Atom, Bits>,
    /// The worlds that meet all requirements so far.
    alive: Bits,
}

pub fn tuples<T: Clone>(items: &[T], length: usize) -> Vec<Vec<T>> {
    (0..length).fold(vec![Vec::new()], |short, _| {
        short
            .iter()
            .flat_map(|start| {
                items.iter().map(|item| [&start[..], std::slice::from_ref(item)].concat())
            })
            .collect()
    })
}

/// Returns each way to extend `outer` with values for the variables.
pub fn bindings(outer: &Binding, vars: &[Var], elements: &[Element]) -> Vec<Binding> {
    let extended =
        |values| outer.clone().into_iter().chain(vars.iter().copied().zip(values)).collect();
    tuples(elements, vars.len()).into_iter().map(extended).collect()
}

impl Worlds {
    pub fn new(domain: &[Element], unknowns: BTreeMap<Name, Element>) -> Self {
        Self {
            domain: domain.into(),
            unknowns,
            columns: BTreeMap::new(),
            alive: Bits::first_only(),
        }
    }

    pub fn any(&self) -> bool {
        self.alive.any()
    }

    /// Gives an atom one value in all worlds.
    pub fn fix(&mut self, atom: Atom, truth: bool) {
        self.columns.insert(atom, self.all(truth));
    }

    /// Makes `head` true wherever `body` is, and returns true if that changed anything.
    pub fn conclude(
        &mut self,
        body: &Formula,
        head: &Formula,
        binding: &Binding,
    ) -> Result<bool, OutOfReach> {
        let Formula::Atom(slot, args) = head else { panic!("only atoms are concluded") };
        let holds = self.truth(body, binding)?.and(&self.alive);
        let [(args, _)] = &self.values(args, binding, &mut BTreeSet::new())[..] else {
            panic!("a head has plain terms")
        };
        let column = self
            .columns
            .get_mut(&(slot.name, args.clone()))
            .expect("a complete slot has all its columns");
        let wider = holds.or(column);
        Ok(std::mem::replace(column, wider.clone()) != wider)
    }

    /// Drops the worlds in which the formula is false. It works one conjunct at a time, which keeps
    /// the table small.
    pub fn require(&mut self, formula: &Formula, binding: &Binding) -> Result<(), OutOfReach> {
        match formula {
            _ if !self.any() => Ok(()),
            Formula::And(parts) => parts.iter().try_for_each(|part| self.require(part, binding)),
            Formula::Quantified(Quantifier::ForAll, over, body)
                if over.iter().all(|(_, set)| set.is_none()) =>
            {
                let vars: Vec<_> = over.iter().map(|&(var, _)| var).collect();
                bindings(binding, &vars, &self.domain)
                    .iter()
                    .try_for_each(|inner| self.require(body, inner))
            }
            _ => {
                self.alive = self.truth(formula, binding)?.and(&self.alive);
                Ok(())
            }
        }
    }

    fn truth(&mut self, formula: &Formula, binding: &Binding) -> Result<Bits, OutOfReach> {
        let mut missing = BTreeSet::new();
        let truth = self.evaluate(formula, binding, &mut missing);
        if missing.is_empty() {
            return Ok(truth);
        }
        missing.into_iter().try_for_each(|atom| self.split_on(atom))?;
        self.truth(formula, binding)
    }

    /// Adds a column for an atom, by splitting each world into one where it is false and one where
    /// it is true.
    fn split_on(&mut self, atom: Atom) -> Result<(), OutOfReach> {
        if self.alive.words() > 1 && self.alive.count() <= self.alive.words() * 32 {
            let places = self.alive.ones();
            self.columns
                .values_mut()
                .chain([&mut self.alive])
                .for_each(|column| *column = column.picked(&places));
        }
        if self.alive.words() * 2 > MAX_WORDS {
            return Err(OutOfReach);
        }
        let new = self.all(false).followed_by(&self.all(true));
        self.columns
            .values_mut()
            .chain([&mut self.alive])
            .for_each(|column| *column = column.followed_by(column));
        self.columns.insert(atom, new);
        Ok(())
    }

    fn all(&self, truth: bool) -> Bits {
        Bits::filled(self.alive.words(), truth)
    }

    fn atom(&self, atom: Atom, missing: &mut BTreeSet<Atom>) -> Bits {
        self.columns.get(&atom).cloned().unwrap_or_else(|| {
            if atom.1.iter().all(|element| self.domain.contains(element)) {
                missing.insert(atom);
            }
            self.all(false)
        })
    }

    /// Returns each value that the term can have, with the worlds in which it has that value. An
    /// undefined term has none.
    fn value(
        &self,
        term: &Term,
        binding: &Binding,
        missing: &mut BTreeSet<Atom>,
    ) -> Vec<(Element, Bits)> {
        match term {
            Term::Var(var) => vec![(binding[var], self.all(true))],
            Term::Const(element) => vec![(*element, self.all(true))],
            Term::Unknown(name) => vec![(self.unknowns[name], self.all(true))],
            Term::Sum(operator, sides) => {
                let sum = |(sides, worlds): (Vec<_>, _)| {
                    Some((operator.apply(sides[0], sides[1])?, worlds))
                };
                self.values(&sides[..], binding, missing).into_iter().filter_map(sum).collect()
            }
            Term::Of(slot, inner) => {
                let mut found = Vec::new();
                for (frame, worlds) in self.value(inner, binding, missing) {
                    for &value in &self.domain {
                        found.push((
                            value,
                            self.atom((slot.name, vec![frame, value]), missing).and(&worlds),
                        ));
                    }
                }
                found
            }
        }
    }

    fn values(
        &self,
        terms: &[Term],
        binding: &Binding,
        missing: &mut BTreeSet<Atom>,
    ) -> Vec<(Vec<Element>, Bits)> {
        terms.iter().fold(vec![(Vec::new(), self.all(true))], |starts, term| {
            let values = self.value(term, binding, missing);
            let longer = starts.iter().flat_map(|(start, worlds)| {
                values.iter().map(move |(value, its)| {
                    ([&start[..], &[*value]].concat(), its.clone().and(worlds))
                })
            });
            longer.collect()
        })
    }

    fn evaluate(&self, formula: &Formula, binding: &Binding, missing: &mut BTreeSet<Atom>) -> Bits {
        let mut part = |part| self.evaluate(part, binding, missing);
        match formula {
            Formula::Truth(truth) => self.all(*truth),
            Formula::Not(inner) => part(inner).not(),
            Formula::And(parts) => parts.iter().fold(self.all(true), |all, it| all.and(&part(it))),
            Formula::Or(parts) => parts.iter().fold(self.all(false), |any, it| any.or(&part(it))),
            Formula::Implies(sides) => part(&sides[0]).not().or(&part(&sides[1])),
            Formula::Iff(sides) => part(&sides[0]).xor(&part(&sides[1])).not(),
            Formula::Quantified(quantifier, over, body) => {
                self.count(*quantifier, over, body, binding, missing)
            }
            Formula::Atom(..) | Formula::Isa(..) | Formula::Same(_) | Formula::Compare(..) => {
                let mut any = self.all(false);
                for (args, worlds) in self.values(formula.terms(), binding, missing) {
                    let holds = match formula {
                        Formula::Atom(slot, _) => self.atom((slot.name, args), missing),
                        Formula::Isa(_, set) => self.atom((set, args), missing),
                        Formula::Compare(relation, _) => {
                            self.all(compare(*relation, args[0], args[1]))
                        }
                        _ => self.all(args[0] == args[1]),
                    };
                    any = any.or(&holds.and(&worlds));
                }
                any
            }
        }
    }

    fn count(
        &self,
        quantifier: Quantifier,
        over: &[(Var, Option<Name>)],
        body: &Formula,
        outer: &Binding,
        missing: &mut BTreeSet<Atom>,
    ) -> Bits {
        let (least, most) = match quantifier {
            // `forall` counts the exceptions, of which there must be none.
            Quantifier::ForAll => (0, Some(0)),
            Quantifier::Exists => (1, None),
            Quantifier::Exactly(count) => (count, Some(count)),
            Quantifier::AtLeast(count) => (count, None),
            Quantifier::AtMost(count) => (0, Some(count)),
        };
        let mut at_least: Vec<_> =
            (0..=most.map_or(least, |most| most + 1)).map(|n| self.all(n == 0)).collect();
        let vars: Vec<_> = over.iter().map(|&(var, _)| var).collect();
        for binding in bindings(outer, &vars, &self.domain) {
            let holds = self.evaluate(body, &binding, missing);
            let mut counts = if quantifier == Quantifier::ForAll { holds.not() } else { holds };
            for (var, set) in over.iter().filter_map(|&(var, set)| Some((var, set?))) {
                counts = counts.and(&self.atom((set, vec![binding[&var]]), missing));
            }
            for n in (1..at_least.len()).rev() {
                at_least[n] = counts.clone().and(&at_least[n - 1]).or(&at_least[n]);
            }
        }
        most.map_or(self.all(true), |most| at_least[most + 1].clone().not()).and(&at_least[least])
    }
}

pub fn compare(relation: Relation, left: Element, right: Element) -> bool {
    let numbers = matches!((left, right), (Element::Number(_), Element::Number(_)));
    match relation {
        Relation::Equal => left == right,
        Relation::Unequal => left != right,
        Relation::Less => numbers && left < right,
        Relation::AtMost => numbers && left <= right,
        Relation::Greater => numbers && left > right,
        Relation::AtLeast => numbers && left >= right,
    }
}
