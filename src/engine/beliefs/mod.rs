//! Beliefs that can change: provisos, withdrawal, questions to the user, and new frames.
//!
//! `unless`, an aggregate and a default's precedence are each a *proviso*: a hidden fact that is granted while
//! a question keeps its answer. That question *stands*: its rules keep waiting after the operation ends, so
//! the proviso hears of every change. When a proviso or a told fact goes, what rested on it is withdrawn, and
//! then restored as far as other support allows.
//!
//! Once the monotone work is done, an operation goes through the phases of `reflect`, and starts again
//! whenever one of them has added anything.

mod circles;
mod defaults;
mod grounds;
mod inquiry;
mod knots;
mod provisos;
mod restoration;
mod standing;
mod strata;
mod templates;
mod walks;
mod wishes;
mod withdrawal;

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

pub use self::defaults::Contender;
pub use self::grounds::{Dependents, Premise};
pub use self::inquiry::{Consult, Given, Inquiry, Replier, Replies, Request, Spelled};
pub use self::provisos::{opened, starting_with};
pub use self::standing::{Asker, NodeId, Standing};
pub use self::templates::{Template, Templates};
pub use self::wishes::{Created, MAX_DEPTH};
use self::{restoration::Fallen, strata::Level, strata::Strata, wishes::Wishes};
use super::clues::InstanceId;
use super::continuations::Spot;
use super::{Clash, Engine, Fault, Halt, Run};
use crate::store::{Coreference, FactId, Law, Note, RelId, Tuple, Val};

/// A fact, or a goal, that does not depend on its row.
pub type Item = (RelId, Tuple);

/// A contradiction that may yet go with a proviso.
pub enum Doubt {
    Opposites(Item),
    Rule(Spot),
    Clue(InstanceId),
    /// It is no contradiction, but an error of its own.
    Breach(FactId),
}

/// One operation's share of all this.
#[derive(Default)]
pub struct Beliefs {
    /// Anything below is in use.
    pub busy: bool,
    /// Nodes that have come to stand, or must run again.
    pub to_start: Vec<NodeId>,
    /// New facts that a node is watching for.
    pub news: Vec<FactId>,
    /// Nodes whose question has changed, before and after they are sorted by level.
    stirred: Vec<NodeId>,
    dirty: BTreeSet<(Level, NodeId)>,
    /// Nodes that this operation is known to need.
    pub needed: FxHashSet<NodeId>,
    /// How often each hidden fact has been granted or made.
    grants: rustc_hash::FxHashMap<u64, u32>,
    undefined: Vec<NodeId>,
    pub fallen: Fallen,
    /// Provisos that a search for other support would have needed.
    pub missing: Vec<Item>,
    pub doubts: Vec<Doubt>,
    pub faults: Vec<(Fault, Spot)>,
    wishes: Wishes,
    /// Templates, each with a slot that has joined its set.
    pub recruits: Vec<(usize, Val)>,
    pub inquiry: Inquiry,
}

/// What lasts from one operation to the next, but belongs to no world.
#[derive(Default)]
pub struct Memory {
    strata: Option<Strata>,
    /// The facts that are neither true nor false, as of the operations of the last step.
    pub undefined: Vec<Item>,
    /// The provisos that they rest on.
    circle: Vec<Item>,
    /// The nodes that the last operation needed.
    needed: FxHashSet<NodeId>,
    /// The arbitrary members of the `every` questions that are running.
    pub arbitrary: Vec<Val>,
    /// A description wanted a frame deeper than `MAX_DEPTH`.
    pub too_deep: bool,
    /// A sum without a value only fails its step.
    pub forgives_sums: bool,
    /// The queues may hold something that a proviso depends on.
    unsearched: bool,
}

impl Memory {
    /// Whether it is an arbitrary member, or was created for one.
    pub fn is_arbitrary(&self, frame: Val, coreference: &Coreference) -> bool {
        self.arbitrary.first().is_some_and(|&first| coreference.is_declared_since(frame, first))
    }
}

/// No proviso of a sound program is granted this often in one operation.
const MAX_GRANTS: u32 = 200;

impl Engine {
    /// True if there is more monotone work.
    pub(super) fn reflect(&mut self) -> Run<bool> {
        Ok(self.instantiate_templates()?
            || self.settle_provisos()?
            || self.restore_fallen()?
            || self.consult()?
            || self.check_doubts()?
            || self.grant_wish()?)
    }

    /// Fails on a contradiction that has outlasted the provisos.
    fn check_doubts(&mut self) -> Run<bool> {
        let mut needless = Vec::new();
        for doubt in std::mem::take(&mut self.work.beliefs.doubts) {
            let clash = match doubt {
                Doubt::Opposites((rel, tuple)) => {
                    let find = |rel| self.world.store.facts.find(rel, &tuple);
                    needless.extend(
                        [rel, rel.opposite()].into_iter().filter_map(find).filter(|&it| self.is_evident_row(it)),
                    );
                    find(rel.opposite()).zip(find(rel)).map(|pair| Clash::Opposites(pair.into()))
                }
                Doubt::Breach(fact) => match self.breach(fact) {
                    Some(constraint) => return Halt::Breach(fact, constraint).stop(),
                    None => None,
                },
                Doubt::Clue(instance) => self.clue_clash(instance),
                Doubt::Rule(spot) => self.revisit(&spot).then(|| {
                    let rule = self.world.program.compiled(spot.plan.rule).number;
                    Clash::Rule { rule, bindings: self.registers[..spot.bindings.len()].into() }
                }),
            };
            clash.map_or(Ok(()), |clash| Halt::Contradiction(clash).stop())?;
        }
        let any = !needless.is_empty();
        self.withdraw(needless).map(|()| any)
    }

    /// Such a fact is true on look-up, and is stored to meet its opposite. Left behind, it would be listed.
    fn is_evident_row(&self, fact: FactId) -> bool {
        let facts = &self.world.store.facts;
        let note = facts.note(facts.support(fact));
        matches!(
            note,
            Some(Note::Law { law: Law::DifferentNames | Law::Irreflexive | Law::Outside | Law::Unlisted, .. })
        )
    }

    /// Catches a circle that the strata do not show, such as one through a merge.
    fn count_grant(&mut self, rel: RelId, tuple: &[Val]) -> Run {
        let count = self.work.beliefs.grants.entry(rel.hash_all(tuple)).or_default();
        *count += 1;
        if *count > MAX_GRANTS { Halt::Unstratified(vec![(rel, tuple.into())]).stop() } else { Ok(()) }
    }

    pub(super) fn begin_beliefs(&mut self) {
        let (standing, beliefs) = (&self.world.standing, &mut self.work.beliefs);
        beliefs.inquiry.on = self.world.laws.has_askables();
        beliefs.busy = beliefs.inquiry.on || !standing.is_empty();
        // What rests on them is not stored, so nothing else shows that they are needed.
        beliefs.needed.extend(standing.undefined());
        beliefs.stirred.extend(standing.undefined());
        // Both need each goal to run, rather than be found finished.
        if beliefs.inquiry.on || !standing.undefined().is_empty() {
            self.work.goals.doubt();
        }
    }

    /// Ends an operation that has used any of this.
    pub(super) fn end_beliefs(&mut self) -> Run {
        let mut beliefs = std::mem::take(&mut self.work.beliefs);
        self.world.standing.set_undefined(beliefs.undefined);
        self.memory.needed = beliefs.needed;
        self.record_losses(&mut beliefs.fallen);
        self.work.beliefs.fallen = beliefs.fallen;
        match beliefs.faults.into_iter().find(|(_, spot)| self.revisit(spot)) {
            Some((fault, spot)) => {
                Halt::Arithmetic(fault, Some(self.world.program.compiled(spot.plan.rule).number)).stop()
            }
            None => Ok(()),
        }
    }

    /// For after a rollback.
    pub(super) fn forget_strata(&mut self) {
        if self.memory.strata.as_ref().is_some_and(|strata| !strata.is_of(self)) {
            self.memory.strata = None;
        }
        self.memory.unsearched = true;
        self.memory.needed = FxHashSet::default();
    }
}
