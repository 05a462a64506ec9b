//! Reads one instance against the store: values go up from its literals, and what is forced comes down to them.

use super::{Ground, InstanceId};
use crate::engine::beliefs::Doubt;
use crate::engine::{Clash, Engine, Event, Halt, Item, Premise, Run};
use crate::store::{FactId, Note, RelId, Val};

/// A literal that is forced, with the facts that force it.
type Forced = (Item, Vec<FactId>);

impl Engine {
    /// Whether a clue takes a literal to be true or false, with the stored fact that shows it.
    pub fn clue_reading(&self, rel: RelId, written: &[Val]) -> Option<(bool, Option<FactId>)> {
        let (world, store, slot) = (&self.world, &self.world.store, rel.slot());
        let tuple = store.coreference.roots(written);
        let stored = |of: RelId| store.facts.find(of, &tuple).map(|fact| (of == slot.positive(), Some(fact)));
        let evident = |of: RelId| store.virtual_fact(of, &tuple).map(|_| (of == slot.positive(), None));
        let (holds, fact) = stored(slot.positive())
            .or_else(|| stored(slot.negative()))
            .or_else(|| evident(slot.negative()))
            .or_else(|| evident(slot.positive()))
            .or_else(|| world.clues.absence(slot).and_then(stored))?;
        Some((holds == (rel == slot.positive()), fact))
    }

    pub fn clue_value(&self, ground: &Ground) -> Option<bool> {
        match ground {
            Ground::Truth(value) => Some(*value),
            Ground::Literal(rel, tuple) => self.clue_reading(*rel, tuple).map(|(value, _)| value),
            Ground::Iff(sides) => Some(self.clue_value(&sides[0])? == self.clue_value(&sides[1])?),
            Ground::AtLeast(count, parts) => {
                let (mut wanted, mut spare) = (*count, parts.len() + 1 - count);
                parts.iter().filter_map(|part| self.clue_value(part)).find(|&value| {
                    let left = if value { &mut wanted } else { &mut spare };
                    *left -= 1;
                    *left == 0
                })
            }
        }
    }

    fn links_of(&self, written: &[Val], into: &mut Vec<FactId>) {
        let links = written.iter().flat_map(|&val| self.links(val, self.world.store.coreference.find(val)));
        into.extend(links.filter_map(|link| if let Premise::Stored(fact) = link { Some(fact) } else { None }));
    }

    /// Adds the facts that give a formula this value.
    fn because(&self, ground: &Ground, value: bool, into: &mut Vec<FactId>) {
        match ground {
            Ground::Truth(_) => {}
            Ground::Literal(rel, tuple) => {
                into.extend(self.clue_reading(*rel, tuple).and_then(|(_, fact)| fact));
                self.links_of(tuple, into);
            }
            Ground::Iff(sides) => {
                let left = self.clue_value(&sides[0]) == Some(true);
                self.because(&sides[0], left, into);
                self.because(&sides[1], left == value, into);
            }
            Ground::AtLeast(count, parts) => {
                let those = parts.iter().filter(|part| self.clue_value(part) == Some(value));
                let enough = if value { *count } else { parts.len() + 1 - count };
                those.take(enough).for_each(|part| self.because(part, value, into));
            }
        }
    }

    /// The formula has no value yet, and `premises` give it this one.
    fn force(&self, ground: &Ground, value: bool, premises: &mut Vec<FactId>, forced: &mut Vec<Forced>) {
        let given = premises.len();
        match ground {
            Ground::Truth(_) => {}
            Ground::Literal(rel, tuple) => {
                let rel = if value { *rel } else { rel.opposite() };
                // Nothing but what is told, and its own rules, adds to a `complete` slot.
                if rel != rel.slot().positive() || self.world.clues.absence(rel.slot()).is_none() {
                    self.links_of(tuple, premises);
                    forced.push(((rel, self.world.store.coreference.roots(tuple)), premises.clone()));
                }
            }
            Ground::Iff(sides) => {
                if let Some((at, known)) = (0..2).find_map(|at| Some((at, self.clue_value(&sides[at])?))) {
                    self.because(&sides[at], known, premises);
                    self.force(&sides[1 - at], known == value, premises, forced);
                }
            }
            Ground::AtLeast(count, parts) => {
                let values: smallvec::SmallVec<[_; 16]> = parts.iter().map(|part| self.clue_value(part)).collect();
                let with = |wanted| parts.iter().zip(&values).filter(move |(_, its)| **its == wanted).map(|(it, _)| it);
                if with(Some(!value)).count() == if value { parts.len() - count } else { count - 1 } {
                    with(Some(!value)).for_each(|part| self.because(part, !value, premises));
                    with(None).for_each(|part| self.force(part, value, premises, forced));
                }
            }
        }
        premises.truncate(given);
    }

    pub(in crate::engine) fn clue_clash(&self, id: InstanceId) -> Option<Clash> {
        let (clue, ground) = &self.world.clues.instances[id.0 as usize];
        let mut premises = Vec::new();
        (self.clue_value(ground) == Some(false)).then(|| {
            self.because(ground, false, &mut premises);
            Clash::Clue { clue: *clue, premises: distinct(premises) }
        })
    }

    pub(in crate::engine) fn propagate(&mut self, id: InstanceId) -> Run {
        let (clue, ground) = self.world.clues.instances[id.0 as usize].clone();
        self.work.meter.step(1 + ground.parts().len())?;
        let mut forced = Vec::new();
        match self.clue_value(&ground) {
            _ if !self.world.clues.is_in_force(clue) => {}
            Some(true) => {}
            Some(false) if !self.world.standing.is_empty() => self.work.beliefs.doubts.push(Doubt::Clue(id)),
            Some(false) => return self.clue_clash(id).map_or(Ok(()), |clash| Halt::Contradiction(clash).stop()),
            None => self.force(&ground, true, &mut Vec::new(), &mut forced),
        }
        for ((rel, tuple), premises) in forced {
            let facts = &mut self.world.store.facts;
            if !facts[rel].contains(&tuple) {
                self.work.meter.step(premises.len())?;
                let support = facts.add_note(Note::Clue { clue, premises: distinct(premises) });
                self.work.trace.record(|| Event::Clued(self.world.clues.get(clue).clone(), (rel, tuple.clone())));
                self.store_fact(rel, &tuple, support, false)?;
            }
        }
        Ok(())
    }
}

fn distinct(mut facts: Vec<FactId>) -> Box<[FactId]> {
    let mut met = rustc_hash::FxHashSet::default();
    facts.retain(|&fact| met.insert(fact));
    facts.into()
}
