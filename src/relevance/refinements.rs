//! The bottom-up phase: what each slot can hold, whatever facts are told. Each case of a slot's
//! label is a *refinement* of that slot.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::{Clause, Clauses};
use super::context::{Bounded, Context};
use super::label::{Label, MOST_CASES};
use crate::store::{RelId, RuleNo};

pub struct Slot {
    /// The facts that the slot's declarations allow.
    pub allowed: Label,
    pub is_stored: bool,
    /// The facts that the slot can hold: all that are allowed if it is stored, and otherwise those
    /// that its rules can give.
    pub refinements: Label,
    /// True if some rule may conclude a fact that the slot's constraint refuses.
    pub may_break: bool,
    /// The result of `Clauses::reads` for the slot.
    pub reads: Vec<RelId>,
}

pub struct Refined {
    pub clause: Clause,
    /// The instances of the clause that can hold, as a label on its variables.
    pub instances: Label,
}

/// The refined slots and rules that lie beneath some questions.
#[derive(Default)]
pub struct Refinements {
    pub slots: BTreeMap<RelId, Slot>,
    pub rules: BTreeMap<RuleNo, Refined>,
}

impl Clause {
    /// Returns what the clause's comparisons and sorts say, without its premises.
    pub fn own(&self, cx: &Context<'_>) -> Label {
        let checks: Option<Vec<_>> = self.checks.iter().cloned().collect();
        checks.map_or(Label::default(), |checks| Label::any(self.width).and(&checks.concat(), cx))
    }
}

impl Refinements {
    /// Refines these relations and these rules, and everything that they depend on.
    pub fn new(
        mut rels: Vec<RelId>,
        mut rules: Vec<RuleNo>,
        clauses: &Clauses<'_>,
        cx: &Context<'_>,
    ) -> Bounded<Self> {
        let mut all = Self::default();
        while !rels.is_empty() || !rules.is_empty() {
            cx.check()?;
            if let Some(rel) = rels.pop().filter(|rel| !all.slots.contains_key(rel)) {
                let allowed = clauses.constraint(rel, cx)?.and(&clauses.typing(rel), cx);
                let is_stored = clauses.is_stored(rel);
                let refinements = if is_stored { allowed.clone() } else { Label::default() };
                let reads = clauses.reads(rel, cx);
                cx.spend(reads.len());
                rels.extend(&reads);
                rules.extend(clauses.concluding(rel));
                all.slots
                    .insert(rel, Slot { allowed, is_stored, refinements, may_break: false, reads });
            }
            if let Some(rule) = rules.pop().filter(|rule| !all.rules.contains_key(rule)) {
                let clause = clauses.clause(cx.engine.world().program.rule(rule), cx)?;
                rels.extend(
                    clause
                        .premises
                        .iter()
                        .map(|premise| premise.atom.rel)
                        .chain(clause.reads.iter().copied()),
                );
                all.rules.insert(rule, Refined { clause, instances: Label::default() });
            }
        }
        all.push_up(clauses, cx)?;
        Ok(all)
    }

    /// Propagates labels from premises to conclusions until nothing changes.
    fn push_up(&mut self, clauses: &Clauses<'_>, cx: &Context<'_>) -> Bounded {
        let mut readers = FxHashMap::<_, Vec<_>>::default();
        for (&rule, refined) in &self.rules {
            refined
                .clause
                .premises
                .iter()
                .for_each(|premise| readers.entry(premise.atom.rel).or_default().push(rule));
        }
        let mut pending: VecDeque<_> = self.rules.keys().copied().collect();
        let mut is_pending: FxHashSet<_> = pending.iter().copied().collect();
        while let Some((rule, Refined { clause, instances })) =
            pending.pop_front().and_then(|rule| Some((rule, self.rules.get_mut(&rule)?)))
        {
            cx.check()?;
            is_pending.remove(&rule);
            *instances = clause.premises.iter().try_fold(clause.own(cx), |so_far, premise| {
                so_far.join(&self.slots[&premise.atom.rel].refinements, &premise.atom.args, cx)
            })?;
            for atom in &clause.conclusions {
                let Some(slot) = self.slots.get_mut(&atom.rel) else { continue };
                let given = instances.project(&atom.args, cx)?;
                if !cx.engine.world().constraints.on(atom.rel).is_empty() {
                    slot.may_break |= !clauses.constraint(atom.rel, cx)?.covers(&given, cx);
                }
                if slot.refinements.extend(&given.meet(&slot.allowed, cx)?, cx) {
                    slot.refinements.widen(MOST_CASES, cx);
                    let affected = readers.get(&atom.rel).into_iter().flatten();
                    pending.extend(affected.filter(|&&rule| is_pending.insert(rule)));
                }
            }
        }
        Ok(())
    }
}
