//! Keeps recursive `complete` slots to their least model when they go to the solver.
//!
//! The clauses say that an atom holds only if one of its supports does, which a loop of atoms that
//! support each other can satisfy.
//!
//! Departure: each model is therefore checked for unfounded atoms, and each loop that is found is
//! forbidden by one more clause (a loop formula, after Lin and Zhao).

use rustc_hash::{FxHashMap, FxHashSet};

use super::sat::{Lit, Sat};

/// The literals that one literal rests on, and whether it needs all of them or any one.
struct Inputs {
    on: Vec<Lit>,
    needs_all: bool,
}

/// Adds loop formulas against the unfounded atoms of the last model, and returns true if there were
/// any. `supports` pairs each atom with the literal for the disjunction of its supports.
pub fn forbid_loops(sat: &mut Sat, supports: &[(Lit, Lit)]) -> bool {
    let Some(gates) = &sat.gates else { return false };
    let atoms: FxHashMap<_, _> = supports.iter().copied().collect();
    let inputs_of = |lit: Lit| match (atoms.get(&lit), gates.get(&lit), gates.get(&!lit)) {
        (Some(&support), ..) => Inputs { on: vec![support], needs_all: true },
        (_, _, Some(inputs)) => {
            Inputs { on: inputs.iter().map(|&it| !it).collect(), needs_all: false }
        }
        (_, inputs, _) => Inputs { on: inputs.cloned().unwrap_or_default(), needs_all: true },
    };
    let holding = || supports.iter().map(|&(atom, _)| atom).filter(|&atom| sat.holds(atom));
    // `waits` counts, for each true literal, the inputs that it needs and that are not yet founded.
    let mut waits = FxHashMap::<Lit, usize>::default();
    let mut above = FxHashMap::<Lit, Vec<Lit>>::default();
    let (mut next, mut founded): (Vec<_>, _) = (holding().collect(), Vec::new());
    while let Some(lit) = next.pop() {
        if waits.contains_key(&lit) {
            continue;
        }
        let Inputs { on, needs_all } = inputs_of(lit);
        waits.insert(lit, if needs_all { on.len() } else { 1 });
        founded.extend(on.is_empty().then_some(lit));
        for beneath in on.into_iter().filter(|&it| sat.holds(it)) {
            above.entry(beneath).or_default().push(lit);
            next.push(beneath);
        }
    }
    while let Some(lit) = founded.pop() {
        for parent in above.remove(&lit).unwrap_or_default() {
            if let Some(left @ 1..) = waits.get_mut(&parent) {
                *left -= 1;
                founded.extend((*left == 0).then_some(parent));
            }
        }
    }
    let is_unfounded = |lit: &Lit| waits.get(lit).is_some_and(|&left| left > 0);
    let mut clauses = Vec::new();
    let mut covered = FxHashSet::default();
    for atom in holding().filter(is_unfounded) {
        // The atom needs one of the false literals that could support its loop from outside.
        let mut clause = vec![!atom];
        let mut met = FxHashSet::from_iter([atom]);
        let mut next = vec![atom];
        while let Some(lit) = next.pop().filter(|lit| !covered.contains(lit)) {
            let Inputs { on, needs_all } = inputs_of(lit);
            clause.extend(on.iter().filter(|&&it| !sat.holds(it)));
            let within =
                on.into_iter().filter(is_unfounded).take(if needs_all { 1 } else { usize::MAX });
            next.extend(within.filter(|&it| met.insert(it)));
        }
        // An atom that leads into an earlier loop can wait for the next model.
        clauses.extend(met.is_disjoint(&covered).then_some(clause));
        covered.extend(met);
    }
    let found = !clauses.is_empty();
    clauses.into_iter().for_each(|clause| sat.clause(clause));
    found
}
