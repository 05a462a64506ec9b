//! Finds the smallest model of a sentence, by grounding it over one thing, then two, and so on.
//!
//! `search` gives each name a thing of its own, so its models are not the smallest. Here the solver
//! chooses what each name stands for, as in McCune's Mace.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::search::has_model;
use super::structure::{Structure, Thing};
use super::unsolved::{GaveUp, Unsolved};
use super::wff::{Constant, Mode, Predicate, Term, Wff};
use crate::decide::{Sat, SatLit, within_limits};
use crate::engine::{Halt, Limit, Limits, Monitor, Run};

/// Most sentences that have a model have one of this size, which is quicker to find than a proof.
const TRIED_FIRST: usize = 2;
/// The largest size that is tried when it is not known that there is a model.
const TRIED_LAST: usize = 6;

pub enum Satisfiability {
    /// No model has fewer things, and no fact of this one could be left out.
    Smallest(Structure),
    /// There is a model, but the smallest was not found within the limits.
    Satisfiable,
    Unsatisfiable,
    Unknown(GaveUp),
}

/// Decides a sentence, if it can. It fails only on an interrupt.
pub fn smallest_model(
    sentence: &Wff,
    limits: Limits,
    monitor: &Arc<Monitor>,
) -> Run<Satisfiability> {
    let mut finder = Finder::new(sentence, limits, monitor);
    let is_propositional = !sentence.speaks_of_things();
    let first = if is_propositional { 1 } else { TRIED_FIRST };
    let small = within_limits(finder.first_of(1..=first))?;
    match small {
        Some(Some(model)) => return Ok(Satisfiability::Smallest(model)),
        Some(None) if is_propositional => return Ok(Satisfiability::Unsatisfiable),
        _ => {}
    }
    let (last, otherwise) = match has_model(sentence, limits, monitor) {
        Ok(false) => return Ok(Satisfiability::Unsatisfiable),
        Ok(true) => (usize::MAX, Satisfiability::Satisfiable),
        Err(Unsolved::GaveUp(why)) => (TRIED_LAST, Satisfiability::Unknown(why)),
        Err(Unsolved::Interrupted) => return Halt::Interrupted.stop(),
    };
    if small.is_none() {
        return Ok(otherwise);
    }
    let larger = within_limits(finder.first_of(first + 1..=last))?;
    Ok(larger.flatten().map_or(otherwise, Satisfiability::Smallest))
}

/// Returns a small model in which no two names are one thing, or else the given model.
pub fn with_names_apart(
    sentence: &Wff,
    model: Structure,
    limits: Limits,
    monitor: &Arc<Monitor>,
) -> Run<Structure> {
    let names = model.names.len();
    let named = BTreeSet::from_iter(model.names.values()).len();
    if named == names {
        return Ok(model);
    }
    let mut finder = Finder { are_apart: |_| true, ..Finder::new(sentence, limits, monitor) };
    let sizes = names.max(model.size)..=model.size + names - named;
    Ok(within_limits(finder.first_of(sizes))?.flatten().unwrap_or(model))
}

struct Finder<'a> {
    sentence: &'a Wff,
    monitor: &'a Arc<Monitor>,
    /// Picks the names that must all stand for different things.
    are_apart: fn(Constant) -> bool,
    /// What is left of the limits, which all the sizes share.
    grounding: usize,
    dead_ends: usize,
}

impl<'a> Finder<'a> {
    fn new(sentence: &'a Wff, limits: Limits, monitor: &'a Arc<Monitor>) -> Self {
        let (grounding, dead_ends) = (limits.get(Limit::Grounding), limits.get(Limit::Search));
        Self { sentence, monitor, are_apart: Constant::is_object, grounding, dead_ends }
    }

    fn first_of(&mut self, sizes: impl Iterator<Item = usize>) -> Run<Option<Structure>> {
        for size in sizes {
            let mut grounding = Grounding {
                sat: Sat::new(self.monitor.clone(), self.dead_ends),
                monitor: self.monitor,
                size,
                names: BTreeMap::new(),
                atoms: BTreeMap::new(),
                room: self.grounding,
            };
            grounding.add_names(self.sentence.constants(), self.are_apart)?;
            let whole = grounding.lit(self.sentence, &mut Vec::new())?;
            grounding.sat.clause(vec![whole]);
            if grounding.sat.solve(&[])? {
                return grounding.minimal_model().map(Some);
            }
            self.grounding = grounding.room;
            self.dead_ends = self.dead_ends.saturating_sub(grounding.sat.dead_ends());
        }
        Ok(None)
    }
}

/// A sentence over a domain of one size, as clauses.
struct Grounding<'a> {
    sat: Sat,
    monitor: &'a Monitor,
    size: usize,
    /// For each name, the literals which say that it is the first thing, the second, and so on.
    names: BTreeMap<Constant, Vec<SatLit>>,
    atoms: BTreeMap<(Predicate, Vec<Thing>), SatLit>,
    room: usize,
}

impl Grounding<'_> {
    /// Pays for one step, and for the clauses that were written since the last.
    fn charge(&mut self) -> Run {
        if self.monitor.is_interrupted() {
            return Halt::Interrupted.stop();
        }
        match self.room.checked_sub(1 + std::mem::take(&mut self.sat.written)) {
            Some(room) => self.room = room,
            None => return Halt::Limit(Limit::Grounding, None).stop(),
        }
        Ok(())
    }

    /// Any model can be renumbered so that the names which must differ are the first things in
    /// turn, and each other name is at most one further than all those before it.
    fn add_names(&mut self, names: BTreeSet<Constant>, are_apart: fn(Constant) -> bool) -> Run {
        let (apart, others): (Vec<_>, Vec<_>) = names.into_iter().partition(|&it| are_apart(it));
        for (at, &name) in apart.iter().chain(&others).enumerate() {
            let choice = |thing| match at < apart.len() {
                true => self.sat.truth(thing == at),
                false => self.sat.fresh(),
            };
            let choices: Vec<_> = (0..self.size.min(at + 1)).map(choice).collect();
            self.sat.clause(choices.clone());
            for (earlier, &one) in choices.iter().enumerate() {
                choices[..earlier].iter().for_each(|&other| self.sat.clause(vec![!one, !other]));
                self.charge()?;
            }
            self.names.insert(name, choices);
        }
        Ok(())
    }

    fn lit(&mut self, wff: &Wff, values: &mut Vec<Thing>) -> Run<SatLit> {
        self.charge()?;
        let (mode, lits): (_, Run<Vec<_>>) = match wff {
            Wff::Atom(predicate, terms) => return self.atom(*predicate, terms, values),
            Wff::Not(inner) => return Ok(!self.lit(inner, values)?),
            Wff::Iff(sides) => {
                let (left, right) = (self.lit(&sides[0], values)?, self.lit(&sides[1], values)?);
                let cases = [vec![left, right], vec![!left, !right]];
                (Mode::Any, Ok(cases.map(|it| self.sat.all(it)).into()))
            }
            Wff::Join(mode, parts) => {
                (*mode, parts.iter().map(|part| self.lit(part, values)).collect())
            }
            Wff::Bind(mode, _, body) => {
                let things = 0..self.size;
                let instance = |thing| {
                    values.push(Thing(thing));
                    self.lit(body, values).inspect(|_| _ = values.pop())
                };
                (*mode, things.map(instance).collect())
            }
        };
        Ok(if mode == Mode::All { self.sat.all(lits?) } else { self.sat.any(lits?) })
    }

    /// An atom holds if its terms stand for some things of which its predicate holds.
    fn atom(&mut self, predicate: Predicate, terms: &[Term], values: &[Thing]) -> Run<SatLit> {
        let never = self.sat.truth(false);
        let mut ways = vec![(Vec::new(), Vec::new())];
        for term in terms {
            let choices: Vec<_> = match term {
                Term::Variable(variable) => vec![(values[variable.0], !never)],
                Term::Constant(name) => (0..).map(Thing).zip(self.names[name].clone()).collect(),
            };
            for (things, conditions) in std::mem::take(&mut ways) {
                for &(thing, lit) in choices.iter().filter(|(_, lit)| *lit != never) {
                    self.charge()?;
                    ways.push((
                        [&things[..], &[thing]].concat(),
                        [&conditions[..], &[lit]].concat(),
                    ));
                }
            }
        }
        let mut cases = Vec::new();
        for (things, mut conditions) in ways {
            conditions.push(match predicate {
                Predicate::Equal => self.sat.truth(things[0] == things[1]),
                _ => *self.atoms.entry((predicate, things)).or_insert_with(|| self.sat.fresh()),
            });
            cases.push(self.sat.all(conditions));
            self.charge()?;
        }
        Ok(self.sat.any(cases))
    }

    /// Makes one atom after another false, if the rest allow it. The last search must have found a
    /// model. If the limit on search is reached, the model so far stands.
    fn minimal_model(&mut self) -> Run<Structure> {
        let mut model = self.model();
        for (atom, &lit) in self.atoms.iter().rev() {
            if model.facts.contains(atom) {
                match within_limits(self.sat.solve(&[!lit]))? {
                    Some(true) => model = self.model(),
                    Some(false) => continue,
                    None => break,
                }
            }
            self.sat.clause(vec![!lit]);
        }
        Ok(model)
    }

    fn model(&self) -> Structure {
        let chosen = |(&name, choices): (_, &Vec<_>)| {
            Some((name, Thing(choices.iter().position(|&it| self.sat.holds(it))?)))
        };
        let facts = self.atoms.iter().filter(|(_, lit)| self.sat.holds(**lit));
        Structure {
            size: self.size,
            names: self.names.iter().filter_map(chosen).collect(),
            facts: facts.map(|(atom, _)| atom.clone()).collect(),
        }
    }
}
