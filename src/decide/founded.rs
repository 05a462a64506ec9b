//! Keeps recursive `complete` slots to their least model when they go to the solver.
//!
//! The clauses say that an atom holds only if one of its supports does, which a circle of atoms can satisfy.
//! Each model is checked, and a circle in it is forbidden by one more clause (a loop formula, after Lin and Zhao).

use rustc_hash::{FxHashMap, FxHashSet};

use super::sat::{Lit, Sat};

/// What a literal rests on: all of some literals, or any of them.
struct Rest {
    on: Vec<Lit>,
    needs_all: bool,
}

/// `supports` has each atom with the literal for its supports. True if the last model had a circle.
pub fn forbid_circles(sat: &mut Sat, supports: &[(Lit, Lit)]) -> bool {
    let Some(gates) = &sat.gates else { return false };
    let atoms: FxHashMap<_, _> = supports.iter().copied().collect();
    let rest = |lit: Lit| match (atoms.get(&lit), gates.get(&lit), gates.get(&!lit)) {
        (Some(&support), ..) => Rest { on: vec![support], needs_all: true },
        (_, _, Some(inputs)) => Rest { on: inputs.iter().map(|&it| !it).collect(), needs_all: false },
        (_, inputs, _) => Rest { on: inputs.cloned().unwrap_or_default(), needs_all: true },
    };
    let holding = || supports.iter().map(|&(atom, _)| atom).filter(|&atom| sat.holds(atom));
    // How many of the literals beneath it each true one still waits for.
    let (mut waits, mut above) = (FxHashMap::<Lit, usize>::default(), FxHashMap::<Lit, Vec<Lit>>::default());
    let (mut next, mut founded): (Vec<_>, _) = (holding().collect(), Vec::new());
    while let Some(lit) = next.pop() {
        if waits.contains_key(&lit) {
            continue;
        }
        let Rest { on, needs_all } = rest(lit);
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
    let (mut clauses, mut covered) = (Vec::new(), FxHashSet::default());
    for atom in holding().filter(is_unfounded) {
        // The atom needs one of the false literals that could lead into its circle.
        let (mut clause, mut met, mut next) = (vec![!atom], FxHashSet::from_iter([atom]), vec![atom]);
        while let Some(lit) = next.pop().filter(|lit| !covered.contains(lit)) {
            let Rest { on, needs_all } = rest(lit);
            clause.extend(on.iter().filter(|&&it| !sat.holds(it)));
            let within = on.into_iter().filter(is_unfounded).take(if needs_all { 1 } else { usize::MAX });
            next.extend(within.filter(|&it| met.insert(it)));
        }
        // One that runs into an earlier circle can wait for the next model.
        clauses.extend(met.is_disjoint(&covered).then_some(clause));
        covered.extend(met);
    }
    let found = !clauses.is_empty();
    clauses.into_iter().for_each(|clause| sat.clause(clause));
    found
}
