//! Takes the part of a proof that lies beneath one of its steps.

use rustc_hash::FxHashSet;

use crate::explain::{Proof, ProofStep, Reason};

/// Lists the steps beneath `root` in order, going no further down than those at which `stops`
/// holds.
pub fn beneath(steps: &[ProofStep], root: usize, stops: impl Fn(usize) -> bool) -> Vec<usize> {
    let mut met = FxHashSet::from_iter([root]);
    let mut pending = vec![root];
    while let Some(at) = pending.pop() {
        if at == root || !stops(at) {
            pending.extend(steps[at].premises.iter().filter(|&&premise| met.insert(premise)));
        }
    }
    let mut positions = Vec::from_iter(met);
    positions.sort_unstable();
    positions
}

/// Returns the proof of `root`, in which the steps at which `stops` holds are taken as known.
pub fn cut(steps: &[ProofStep], root: usize, stops: impl Fn(usize) -> bool) -> Proof {
    let kept = beneath(steps, root, &stops);
    let copy = |&at: &usize| match &steps[at] {
        step if at != root && stops(at) => {
            ProofStep { reason: Reason::Earlier, premises: Vec::new(), ..step.clone() }
        }
        step => {
            let premises =
                step.premises.iter().map(|premise| kept.partition_point(|other| other < premise));
            ProofStep { premises: premises.collect(), ..step.clone() }
        }
    };
    Proof::new(kept.iter().map(copy).collect())
}
