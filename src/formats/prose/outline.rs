//! Chooses which steps of a proof to show, and whether to show them as a tree or as a list.
//!
//! A proof lists premises before their conclusions, so each pass here is a single loop, and needs
//! no recursion however deep the proof is.

use crate::explain::{Proof, ProofStep, Reason};
use crate::store::BuiltIn;

/// A tree with more lines than this, or deeper than `TREE_DEPTH`, is shown as a list, because
/// indentation would hide more than it shows.
const TREE_LINES: usize = 70;
const TREE_DEPTH: usize = 12;

/// A view of a proof that leaves out the trivial steps.
pub struct Outline<'p> {
    pub steps: &'p [ProofStep],
    /// The step to show in place of each step. That is the step itself, unless it only restates its
    /// premise.
    stands_for: Vec<usize>,
}

/// One line of the tree.
pub struct Branch {
    pub step: usize,
    /// The step that this one supports.
    pub parent: Option<usize>,
    /// For this line and each of its ancestors below a root, outermost first: whether it is the
    /// last of its siblings.
    pub last: Vec<bool>,
    /// True if the step's premises were already shown further up.
    pub folded: bool,
}

impl<'p> Outline<'p> {
    pub fn new(proof: &'p Proof) -> Self {
        let mut stands_for: Vec<usize> = Vec::with_capacity(proof.steps.len());
        for (position, step) in proof.steps.iter().enumerate() {
            let is_of_built_in_slot =
                step.claim.as_ref().is_some_and(|fact| matches!(&*fact.slot, "same" | "disjoint"));
            stands_for.push(match (built_in(step), &step.premises[..]) {
                (Some(BuiltIn::Member), &[premise]) => stands_for[premise],
                (Some(BuiltIn::Symmetric), &[premise]) if is_of_built_in_slot => {
                    stands_for[premise]
                }
                (Some(BuiltIn::Inverse | BuiltIn::Symmetric), &[premise])
                    if words(step).is_some() && words(&proof.steps[premise]).is_some() =>
                {
                    stands_for[premise]
                }
                _ => position,
            });
        }
        Self { steps: &proof.steps, stands_for }
    }

    /// Returns the step to show as the conclusion. The proof must have one.
    pub fn root(&self) -> usize {
        self.unless_repeated(self.steps.len() - 1)
    }

    /// Returns a step that has to be shown, or else the earlier one that has the very same words.
    fn unless_repeated(&self, position: usize) -> usize {
        let earlier = self.stands_for[position];
        let [own, other] = [position, earlier].map(|at| words(&self.steps[at]));
        if own.is_some() && own == other { earlier } else { position }
    }

    /// Returns the premises to show beneath a step, each once.
    pub fn premises(&self, position: usize) -> Vec<usize> {
        let step = &self.steps[position];
        // The reader must see that the two sides of a clash are opposites, however trivial one of
        // them is.
        if built_in(step) == Some(BuiltIn::Clash) {
            return step.premises.iter().map(|&side| self.unless_repeated(side)).collect();
        }
        let eliminates = matches!(
            built_in(step),
            Some(BuiltIn::LastValue | BuiltIn::LastFrame | BuiltIn::LastMember)
        );
        let goes_without_saying = |premise: usize| match built_in(&self.steps[premise]) {
            Some(BuiltIn::DifferentNames | BuiltIn::Identity) => true,
            Some(BuiltIn::Listed | BuiltIn::Typing) => eliminates,
            _ => is_tautology(&self.steps[premise]) && introduction(&self.steps[premise]).is_none(),
        };
        let mut seen = rustc_hash::FxHashSet::default();
        let premises = step.premises.iter().map(|&premise| self.stands_for[premise]);
        premises.filter(|&premise| !goes_without_saying(premise) && seen.insert(premise)).collect()
    }

    /// Returns the lines of the tree, conclusion first, or `None` if it would be too long or too
    /// deep.
    pub fn tree(&self) -> Option<Vec<Branch>> {
        let root = (!self.steps.is_empty()).then(|| self.root())?;
        // The caller has already said that this is a contradiction, so only its two sides are left
        // to show.
        let roots = if built_in(&self.steps[root]) == Some(BuiltIn::Clash) {
            self.premises(root)
        } else {
            vec![root]
        };
        let mut pending: Vec<_> =
            roots.into_iter().rev().map(|step| (step, None, Vec::new())).collect();
        let mut lines: Vec<Branch> = Vec::new();
        while let Some((step, parent, last)) = pending.pop() {
            let premises = self.premises(step);
            if lines.len() + pending.len() >= TREE_LINES || last.len() > TREE_DEPTH {
                return None;
            }
            let folded = !premises.is_empty() && lines.iter().any(|line| line.step == step);
            if !folded {
                for (from_end, &premise) in premises.iter().rev().enumerate() {
                    pending.push((premise, Some(step), [&last[..], &[from_end == 0]].concat()));
                }
            }
            lines.push(Branch { step, parent, last, folded });
        }
        Some(lines)
    }

    /// Returns the steps to show, premises first.
    pub fn list(&self) -> Vec<usize> {
        let mut needed = vec![false; self.steps.len()];
        let mut list = Vec::new();
        let end = if self.steps.is_empty() { 0 } else { self.root() + 1 };
        for position in (0..end).rev() {
            if needed[position] || list.is_empty() {
                list.push(position);
                self.premises(position).into_iter().for_each(|premise| needed[premise] = true);
            }
        }
        list.reverse();
        list
    }
}

pub fn built_in(step: &ProofStep) -> Option<BuiltIn> {
    match step.reason {
        Reason::BuiltIn { built_in, .. } => Some(built_in),
        _ => None,
    }
}

fn words(step: &ProofStep) -> Option<String> {
    step.claim.as_ref()?.words()
}

/// Whether a step was told only to say what an unknown is, and so reads as a tautology.
fn is_tautology(step: &ProofStep) -> bool {
    matches!(step.reason, Reason::Told { .. })
        && step.claim.as_ref().is_some_and(|fact| fact.namesake().is_some())
}

/// Rewords such a step as `Teller stands for whoever is the teller`, if it starts with the unknown.
pub fn introduction(step: &ProofStep) -> Option<String> {
    let fact = step.claim.as_ref().filter(|_| is_tautology(step))?;
    let name = fact.namesake().filter(|_| fact.starts_with_a_name())?;
    let rest = fact.words()?.strip_prefix(name)?.strip_prefix(' ')?.to_owned();
    Some(format!("{name} stands for whoever {rest}"))
}
