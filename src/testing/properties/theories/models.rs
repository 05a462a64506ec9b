//! The models of a theory, and what they all agree on.

use std::collections::{BTreeMap, BTreeSet};

use super::formula::{Element, Formula, Name, Slot, Term, joined};
use super::statement::{Derivation, Facet, Statement};
pub use super::worlds::{Binding, OutOfReach, tuples};
use super::worlds::{Worlds, bindings};

/// Returns the sorted elements that a theory and a question mention.
pub fn domain(theory: &[Statement], question: &Formula) -> Result<Vec<Element>, OutOfReach> {
    let mut domain = BTreeSet::new();
    let mut nameless = 0;
    for statement in theory {
        match statement {
            Statement::Set(_, members) => domain.extend(members),
            Statement::Subset(a, b) | Statement::Disjoint(a, b) => {
                domain.extend([*a, *b].map(Element::Name))
            }
            Statement::DomainOpen(count) => nameless = *count,
            _ => {}
        }
    }
    for formula in theory.iter().flat_map(Statement::written).chain([question]) {
        let frames = formula
            .all_terms()
            .into_iter()
            .filter_map(|it| if let Term::Of(_, of) = it { Some(of) } else { None });
        domain.extend(frames.filter_map(|frame| frame.constant()));
        formula.walk(&mut |part| {
            domain.extend(part.terms().iter().filter_map(Term::constant));
            domain.extend(if let Formula::Isa(_, set) = part {
                Some(Element::Name(set))
            } else {
                None
            });
        });
    }
    domain.extend((0..nameless).map(Element::Nameless));
    // The language does not specify what an empty domain means.
    if domain.is_empty() { Err(OutOfReach) } else { Ok(domain.into_iter().collect()) }
}

fn facets(theory: &[Statement]) -> impl Iterator<Item = (Slot, Facet)> {
    theory.iter().flat_map(|statement| match statement {
        Statement::Slot(slot, _, facets) => facets.iter().map(|&facet| (*slot, facet)).collect(),
        _ => Vec::new(),
    })
}

/// Returns the slots that are declared `complete`, and their inverses.
pub fn complete_slots(theory: &[Statement]) -> BTreeSet<Slot> {
    let mut slots: BTreeSet<_> =
        facets(theory).filter(|it| it.1 == Facet::Complete).map(|it| it.0).collect();
    for _ in facets(theory) {
        for (slot, facet) in facets(theory) {
            if let Facet::Inverse(other) = facet
                && (slots.contains(&slot) || slots.contains(&other))
            {
                slots.extend([slot, other]);
            }
        }
    }
    slots
}

/// Groups the derivations of complete slots into strata, each after those whose slots it negates.
fn strata(
    theory: &[Statement],
    complete: &BTreeSet<Slot>,
) -> Result<Vec<Vec<Derivation>>, OutOfReach> {
    let slot = |literal: &Formula| match literal {
        Formula::Atom(slot, _) if complete.contains(slot) => Some(*slot),
        _ => None,
    };
    let all: Vec<_> = theory
        .iter()
        .flat_map(Statement::derivations)
        .filter_map(|it| Some((slot(&it.head)?, it)))
        .collect();
    let mut levels: BTreeMap<_, usize> = complete.iter().map(|&slot| (slot, 0)).collect();
    for _ in 0..=complete.len().pow(2) {
        for (head, derivation) in &all {
            for step in derivation.body.parts() {
                let denied = step.parts().first().and_then(slot).map(|slot| levels[&slot] + 1);
                let least = denied.or(slot(step).map(|slot| levels[&slot])).unwrap_or(0);
                levels.insert(*head, least.max(levels[head]));
            }
        }
    }
    let mut strata: Vec<_> = complete.iter().map(|_| Vec::new()).collect();
    for (head, derivation) in all {
        strata.get_mut(levels[&head]).ok_or(OutOfReach)?.push(derivation);
    }
    Ok(strata)
}

pub struct Models {
    domain: Vec<Element>,
    /// A truth table for each assignment of elements to the unknowns that leaves some model.
    tables: Vec<Worlds>,
}

impl Models {
    /// Finds all the models. The theory must declare each of its unknowns.
    pub fn of(theory: &[Statement], domain: &[Element]) -> Result<Self, OutOfReach> {
        let unknowns: Vec<Name> = theory
            .iter()
            .filter_map(|it| if let Statement::Unknown(name) = it { Some(*name) } else { None })
            .collect();
        let complete = complete_slots(theory);
        let strata = strata(theory, &complete)?;
        let sentences: Vec<_> = theory.iter().flat_map(Statement::sentences).collect();
        let mut tables = Vec::new();
        for who in tuples(domain, unknowns.len()) {
            let mut worlds = Worlds::new(domain, unknowns.iter().copied().zip(who).collect());
            for slot in &complete {
                tuples(domain, slot.arity)
                    .into_iter()
                    .for_each(|args| worlds.fix((slot.name, args), false));
            }
            for stratum in &strata {
                while conclude_once(&mut worlds, stratum, domain)? {}
            }
            sentences.iter().try_for_each(|sentence| worlds.require(sentence, &Binding::new()))?;
            tables.extend(worlds.any().then_some(worlds));
        }
        Ok(Self { domain: domain.into(), tables })
    }

    pub fn exist(&self) -> bool {
        !self.tables.is_empty()
    }

    /// Returns true if the formula is true in some model.
    pub fn allow(&self, formula: &Formula, binding: &Binding) -> Result<bool, OutOfReach> {
        for mut worlds in self.tables.iter().cloned() {
            worlds.require(formula, binding)?;
            if worlds.any() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn entail(&self, formula: &Formula, binding: &Binding) -> Result<bool, OutOfReach> {
        Ok(!self.allow(&formula.clone().negated(), binding)?)
    }

    /// Returns what the plain output of `decide` should be.
    pub fn decide(&self, question: &Formula) -> Result<Vec<String>, OutOfReach> {
        let free = question.free();
        let nothing = Binding::new();
        let named: Vec<_> =
            self.domain.iter().copied().filter(|it| !matches!(it, Element::Nameless(_))).collect();
        let mut lines = Vec::new();
        if !self.exist() {
            lines.push("inconsistent".into());
        } else if !free.is_empty() {
            for binding in bindings(&nothing, &free, &named) {
                if self.entail(question, &binding)? {
                    lines.push(joined(
                        free.iter().map(|var| format!("?v{var} = {}", binding[var])),
                        ", ",
                    ));
                }
            }
        } else if self.entail(question, &nothing)? {
            lines.push("yes".into());
        } else if !self.allow(question, &nothing)? {
            lines.push("no".into());
        }
        Ok(if lines.is_empty() { vec!["unknown".into()] } else { lines })
    }
}

/// Applies each derivation once, and returns true if anything was new.
fn conclude_once(
    worlds: &mut Worlds,
    derivations: &[Derivation],
    domain: &[Element],
) -> Result<bool, OutOfReach> {
    let mut grew = false;
    for Derivation { body, head } in derivations {
        for binding in bindings(&Binding::new(), &body.clone().implies(head.clone()).free(), domain)
        {
            grew |= worlds.conclude(body, head, &binding)?;
        }
    }
    Ok(grew)
}
