//! A puzzle without rules or unknowns, copied into a network of counting gates over numbered atoms.
//!
//! The network concludes exactly what the engine does, but about a hundred times faster, since it
//! keeps no proofs and hashes nothing.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::atoms::{Atoms, Lit};
use super::puzzle::{PuzzleSlot, cells};
use super::region::Region;
use super::search::SearchWorld;
use crate::engine::{Engine, Ground, Halt, Monitor, Run, SignedTuple};
use crate::store::{Declaration, Side, SlotId, Val};

/// The number of visits to a gate that count as one trial.
const VISITS: usize = 400;

/// A literal that is true from the start, and stands for no real atom.
const TRUE: Lit = Lit(0);
const NO_GATE: u32 = u32::MAX;

/// A constraint that `output` holds exactly when at least `count` inputs do. A count of 0 marks an
/// equivalence instead: `output` holds exactly when the two inputs agree.
struct Gate {
    output: Lit,
    count: u32,
    inputs: Box<[Lit]>,
    /// How many of the inputs are false, and how many true, among the literals that have been
    /// propagated.
    tally: [u32; 2],
}

/// Unit propagation over gates, with a trail. Invariant: each gate's tally counts exactly the first
/// `propagated` literals of the trail.
pub struct Network {
    atoms: usize,
    gates: Vec<Gate>,
    /// For each literal, the gates that it bears on, each with what the literal adds to that gate's
    /// two tallies.
    uses: Vec<Vec<(u32, [u8; 2])>>,
    holds: Vec<bool>,
    /// For each atom or gate output, its position on the trail and the gate that put it there.
    origins: Vec<(u32, u32)>,
    trail: Vec<Lit>,
    propagated: usize,
    /// The gate that last failed, and the literal that it tried to make true.
    clash: (u32, Lit),
    visits: usize,
    monitor: Arc<Monitor>,
}

fn is_copied(declared: &Declaration) -> bool {
    !declared.transitive && declared.implies.is_empty()
}

/// Copies a region into a network. Returns `None` if the region has more in it than clues and the
/// facets of puzzle slots, or if the copy is inconsistent. `atoms` must hold only its atom for
/// `true`.
impl Network {
    /// `None` if the region has more in it than clues and the facets of puzzle slots. `atoms` has
    /// its first only.
    pub fn copy(
        engine: &mut Engine,
        region: &Region,
        atoms: &mut Atoms,
        targets: &[&SignedTuple],
    ) -> Run<Option<Self>> {
        let store = &engine.world().store;
        let mut puzzle = Vec::new();
        if region.has_rules
            || store.coreference.has_unknowns()
            || region.slots.iter().any(|slot| slot.is_built_in())
        {
            return Ok(None);
        }
        for (&slot, declared) in
            region.slots.iter().filter_map(|it| Some((it, store.catalogue.slots.get(it)?)))
        {
            let is_inverse = declared.sets.is_none()
                && declared.inverses.iter().all(|it| PuzzleSlot::of(engine, *it).is_some());
            let without_facets = Declaration {
                sets: declared.sets.clone(),
                complete: declared.complete,
                ..Declaration::default()
            };
            match PuzzleSlot::of(engine, slot) {
                Some(it) if is_copied(declared) => puzzle.push((it, declared.clone())),
                _ if is_inverse || **declared == without_facets => {}
                _ => return Ok(None),
            }
        }
        let mut grounds: Vec<_> =
            engine.world().clues.instances().map(|(_, ground)| ground).collect();
        grounds
            .retain(|ground| ground.literals().any(|(rel, _)| region.slots.contains(&rel.slot())));
        let mut facets = Vec::new();
        for (slot, declared) in &puzzle {
            let cells = cells(engine, std::slice::from_ref(slot))?;
            facets.extend(of_facets(slot, declared, &cells));
            cells.iter().for_each(|(rel, tuple)| _ = atoms.lit(*rel, tuple));
        }
        grounds.extend(&facets);
        let literals = grounds.iter().flat_map(|ground| ground.literals());
        literals
            .chain(targets.iter().map(|(rel, tuple)| (*rel, tuple)))
            .for_each(|(rel, it)| _ = atoms.lit(rel, it));
        let (gates, uses, holds, origins, trail, propagated, visits) = Default::default();
        let clash = (NO_GATE, TRUE);
        let monitor = engine.monitor();
        let mut it = Self {
            atoms: atoms.items.len(),
            gates,
            uses,
            holds,
            origins,
            trail,
            propagated,
            clash,
            visits,
            monitor,
        };
        (0..it.atoms).for_each(|_| _ = it.fresh());
        let roots: Vec<_> =
            grounds.into_iter().filter_map(|ground| it.require(ground, atoms)).collect();
        let mut is_consistent = it.add(TRUE)?
            && roots.into_iter().try_fold(true, |all, lit| it.add(lit).map(|it| all && it))?;
        for (atom, (rel, tuple)) in atoms.items.iter().enumerate().skip(1) {
            engine.materialise(rel.opposite(), tuple)?;
            let known = engine.clue_reading(*rel, tuple).map(|(value, _)| value);
            if let Some(value) = known.or(engine.is_settled_slot(rel.slot()).then_some(false)) {
                is_consistent = is_consistent && it.add(Lit::new(atom, value))?;
            }
        }
        Ok(is_consistent.then_some(it))
    }

    fn fresh(&mut self) -> Lit {
        self.uses.extend([Vec::new(), Vec::new()]);
        self.holds.extend([false; 2]);
        self.origins.push((0, NO_GATE));
        Lit::new(self.origins.len() - 1, true)
    }

    /// Adds the gates that make a formula hold. Returns a literal that must still be made true, if
    /// there is one.
    fn require(&mut self, ground: &Ground, atoms: &mut Atoms) -> Option<Lit> {
        Some(self.wire(ground, Some(TRUE), atoms)).filter(|&lit| lit != TRUE)
    }

    /// Adds the gates for a formula, and returns the literal that stands for it.
    fn wire(&mut self, ground: &Ground, output: Option<Lit>, atoms: &mut Atoms) -> Lit {
        let count = match ground {
            Ground::Truth(value) => return if *value { TRUE } else { !TRUE },
            Ground::Literal(rel, tuple) => return atoms.lit(*rel, tuple),
            Ground::AtLeast(count, _) => *count as u32,
            Ground::Iff(_) => 0,
        };
        let inputs: Box<_> =
            ground.parts().iter().map(|part| self.wire(part, None, atoms)).collect();
        let gate = self.gates.len() as u32;
        let output = output.unwrap_or_else(|| self.fresh());
        for &input in &inputs {
            self.uses[(!input).index()].push((gate, [1, 0]));
            // A count that must hold learns nothing from a true input.
            if output != TRUE || count == 0 {
                self.uses[input.index()].push((gate, [0, 1]));
            }
        }
        self.uses[output.index()].push((gate, [0, 0]));
        self.uses[(!output).index()].push((gate, [0, 0]));
        self.gates.push(Gate { output, count, inputs, tally: [0; 2] });
        output
    }

    fn value(&self, lit: Lit) -> Option<bool> {
        (self.holds[lit.index()] || self.holds[(!lit).index()]).then(|| self.holds[lit.index()])
    }

    /// Makes a literal true because of a gate. Returns false if its opposite already holds.
    fn set(&mut self, lit: Lit, gate: u32) -> bool {
        match self.value(lit) {
            Some(true) => {}
            Some(false) => self.clash = (gate, lit),
            None => {
                (self.holds[lit.index()], self.origins[lit.atom()]) =
                    (true, (self.trail.len() as u32, gate));
                self.trail.push(lit);
            }
        }
        self.holds[lit.index()]
    }

    /// Sets whatever a gate now forces. Returns false at a contradiction.
    fn visit(&mut self, id: u32) -> bool {
        let gate = &self.gates[id as usize];
        let output = gate.output;
        let count = gate.count;
        let [no, yes] = gate.tally;
        let size = gate.inputs.len() as u32;
        let signed = |lit: Lit, value| if value { lit } else { !lit };
        if count == 0 {
            let [a, b] = [gate.inputs[0], gate.inputs[1]];
            return match (self.value(output), self.value(a), self.value(b)) {
                (_, Some(a), Some(b)) => self.set(signed(output, a == b), id),
                (Some(agree), Some(a), None) => self.set(signed(b, a == agree), id),
                (Some(agree), None, Some(b)) => self.set(signed(a, b == agree), id),
                _ => true,
            };
        }
        if yes >= count || no > size - count {
            return self.set(signed(output, yes >= count), id);
        }
        let forces_inputs =
            |&value: &bool| if value { no == size - count } else { yes + 1 == count };
        let Some(value) = self.value(output).filter(forces_inputs) else {
            return true;
        };
        for at in 0..size as usize {
            let input = self.gates[id as usize].inputs[at];
            // An input that has the wrong value has yet to be counted, and the gate will fail when
            // it is.
            if self.value(input).is_none() {
                self.set(signed(input, value), id);
            }
        }
        true
    }

    fn count(&mut self, lit: Lit, change: impl Fn(u32, u32) -> u32) {
        for &(gate, [no, yes]) in &self.uses[lit.index()] {
            let tally = &mut self.gates[gate as usize].tally;
            *tally = [change(tally[0], no.into()), change(tally[1], yes.into())];
        }
    }

    /// Returns the literals from which a gate derived `given`, among those before a position on the
    /// trail.
    fn reasons(&self, gate: u32, given: Lit, before: u32) -> impl Iterator<Item = Lit> {
        let gate = &self.gates[gate as usize];
        let held = move |lit: Lit| if self.holds[lit.index()] { lit } else { !lit };
        let is_output = given.atom() == gate.output.atom();
        let wanted =
            if is_output { given == gate.output } else { !self.holds[gate.output.index()] };
        let enough = if wanted { gate.count } else { gate.inputs.len() as u32 + 1 - gate.count };
        let earlier =
            move |lit: &Lit| self.value(*lit).is_some() && self.origins[lit.atom()].0 < before;
        let counts = move |&it: &Lit| gate.count == 0 || self.value(it) == Some(wanted);
        let needed = if gate.count == 0 { 2 } else { enough as usize };
        let inputs = gate.inputs.iter().copied().filter(earlier).filter(counts).take(needed);
        inputs.chain((!is_output).then_some(gate.output)).map(held)
    }
}

/// Returns what the facets of a puzzle slot say about its cells.
fn of_facets(
    PuzzleSlot { slot, sets }: &PuzzleSlot,
    declared: &Declaration,
    cells: &[SignedTuple],
) -> Vec<Ground> {
    if declared.is_wide() {
        return of_wide_facets(declared, cells);
    }
    let ([_, _], mut grounds) = (&sets[..], Vec::new()) else { return Vec::new() };
    let atom = |slot: SlotId, pair: [Val; 2]| Ground::Literal(slot.positive(), pair[..].into());
    for side in Side::BOTH {
        for &subject in sets[side.place()].1.members() {
            let partners = || {
                sets[side.other().place()]
                    .1
                    .members()
                    .iter()
                    .map(|&it| atom(*slot, side.pair(subject, it)))
                    .collect()
            };
            grounds.extend(
                declared.at_most_one[side.place()]
                    .then(|| Ground::at_least(2, partners()).negated()),
            );
            grounds.extend(
                declared.at_least_one[side.place()].then(|| Ground::at_least(1, partners())),
            );
        }
    }
    for (_, pair) in cells {
        let own = || atom(*slot, [pair[0], pair[1]]);
        let turned = |slot| atom(slot, [pair[1], pair[0]]);
        grounds.extend(declared.inverses.iter().map(|&inverse| own().iff(turned(inverse))));
        grounds
            .extend(declared.asymmetric.then(|| Ground::all(vec![own(), turned(*slot)]).negated()));
    }
    grounds
}

/// Returns what `single` and `total` say about the cells of a slot with three or more arguments.
fn of_wide_facets(declared: &Declaration, cells: &[SignedTuple]) -> Vec<Ground> {
    let mut by_key = BTreeMap::<_, Vec<_>>::new();
    for (rel, tuple) in cells {
        let values = by_key.entry(&tuple[..tuple.len() - 1]).or_default();
        values.push(Ground::Literal(*rel, tuple.clone()));
    }
    let mut grounds = Vec::new();
    for values in by_key.into_values() {
        grounds
            .extend(declared.at_most_one[0].then(|| Ground::at_least(2, values.clone()).negated()));
        grounds.extend(declared.at_least_one[0].then(|| Ground::at_least(1, values)));
    }
    grounds
}

impl SearchWorld for Network {
    type Mark = usize;

    fn mark(&mut self) -> usize {
        self.trail.len()
    }

    fn rollback(&mut self, mark: usize) {
        while let Some(lit) = (self.trail.len() > mark).then(|| self.trail.pop()).flatten() {
            self.holds[lit.index()] = false;
            if self.trail.len() < self.propagated {
                self.count(lit, |tally, less| tally - less);
            }
        }
        self.propagated = self.propagated.min(mark);
    }

    #[inline]
    fn knows(&mut self, lit: Lit) -> Run<bool> {
        Ok(self.holds[lit.index()])
    }

    fn add(&mut self, lit: Lit) -> Run<bool> {
        self.visits += VISITS / 8;
        if !self.set(lit, NO_GATE) {
            return Ok(false);
        }
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            self.count(lit, |tally, more| tally + more);
            self.visits += 1 + self.uses[lit.index()].len();
            if !(0..self.uses[lit.index()].len()).all(|at| self.visit(self.uses[lit.index()][at].0))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn length(&mut self, since: usize) -> usize {
        let (gate, wanted) = self.clash;
        let mut needed = vec![false; self.trail.len() - since];
        let need = |needed: &mut [bool], lit: Lit| {
            (self.origins[lit.atom()].0 as usize)
                .checked_sub(since)
                .into_iter()
                .for_each(|at| needed[at] = true)
        };
        need(&mut needed, !wanted);
        if gate != NO_GATE {
            self.reasons(gate, wanted, u32::MAX).for_each(|lit| need(&mut needed, lit));
        }
        let mut length = 1;
        for at in (0..needed.len()).rev() {
            let lit = self.trail[since + at];
            if let (true, (position, gate)) = (needed[at], self.origins[lit.atom()]) {
                length += usize::from(lit.atom() < self.atoms);
                if gate != NO_GATE {
                    self.reasons(gate, lit, position).for_each(|lit| need(&mut needed, lit));
                }
            }
        }
        length
    }

    fn size(&self) -> usize {
        self.trail.len()
    }

    fn added_since(&self, since: usize) -> &[Lit] {
        &self.trail[since..]
    }

    #[inline]
    fn take_work(&mut self) -> Run<usize> {
        let work = self.visits / VISITS;
        self.visits %= VISITS;
        if self.monitor.is_interrupted() { Halt::Interrupted.stop() } else { Ok(work) }
    }
}
