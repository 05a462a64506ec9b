//! Beliefs that can change: provisos, withdrawal, questions to the user, and new frames.
//!
//! `unless`, an aggregate and a default's precedence are each a *proviso*: a hidden fact that is granted while
//! a question keeps its answer. That question *stands*: its rules keep waiting after the operation ends, so
//! the proviso hears of every change. When a proviso or a told fact goes, what rested on it is withdrawn, and
//! then restored as far as other support allows.
//!
//! | file | job |
//! |---|---|
//! | `standing`, `provisos`, `need`, `dormant` | the graph of who asked what, and the life of a node in it |
//! | `readings`, `defaults` | what a proviso's question finds, and what follows for the proviso |
//! | `strata`, `circles`, `order` | decide provisos bottom up |
//! | `alternation`, `undefined` | the well-founded values of those in a circle |
//! | `merges`, `foundation` | keep a merge or a declaration from supporting itself |
//! | `grounds`, `withdrawal`, `walks`, `restoration` | delete and rederive |
//! | `inquiry`, `wishes`, `templates` | questions to the user, new frames, and rules over slots |
//!
//! Once the monotone work is done, an operation goes through the phases of `reflect`, and starts again
//! whenever one of them has added anything.

mod alternation;
mod circles;
mod defaults;
mod dormant;
mod foundation;
mod grounds;
mod inquiry;
mod merges;
mod need;
mod order;
mod provisos;
mod readings;
mod restoration;
mod standing;
mod strata;
mod templates;
mod undefined;
mod walks;
mod wishes;
mod withdrawal;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::defaults::Contender;
pub use self::grounds::{Dependents, Premise};
pub use self::inquiry::{Consult, Given, Inquiry, Replier, Replies, Request, Spelled};
pub use self::provisos::{Flow, opened, starting_with};
pub use self::standing::{Asker, NodeId, Standing};
pub use self::templates::{Template, Templates};
pub use self::undefined::{Because, Cycle};
pub use self::wishes::{Created, MAX_DEPTH};
use self::{
    merges::Merges, restoration::Deleted, strata::Level, strata::Strata, undefined::Undefined,
    wishes::ExistentialRequests,
};
use super::clues::InstanceId;
use super::continuations::Spot;
use super::{Clash, Engine, Fault, Halt, Run};
use crate::store::{BuiltIn, Coreference, FactId, Note, RelId, Tuple, Val};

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
    changed: Vec<NodeId>,
    dirty: BTreeSet<(Level, NodeId)>,
    /// The same for the relations that tangled levels read, and for those levels.
    changed_relations: FxHashSet<RelId>,
    dirty_levels: BTreeSet<Level>,
    /// Nodes that this operation is known to need.
    pub needed: FxHashSet<NodeId>,
    /// The dormant nodes whose goals this operation has asked.
    pub running: FxHashSet<NodeId>,
    /// This operation's goals about frames that have since been merged, as they were asked.
    pub renamed_goals: Vec<Item>,
    /// How often each proviso has changed since the last reply or new frame.
    changes: FxHashMap<NodeId, usize>,
    /// How often each description has been given its frames.
    grants: FxHashMap<u64, u32>,
    /// A circle has turned up that the strata do not show, so all provisos are decided together.
    is_one_component: bool,
    merges: Merges,
    undefined: Vec<NodeId>,
    /// Aggregates that have met a name, or overflowed. That is an error unless it has passed by the end.
    faulty_aggregates: Vec<NodeId>,
    /// How many of the fallen facts `recheck_restored` has seen, and those whose return it has checked.
    rechecked_deleted: usize,
    rechecked: FxHashSet<Item>,
    pub deleted: Deleted,
    /// Provisos that a search for other support would have needed.
    pub missing: Vec<Item>,
    pub doubts: Vec<Doubt>,
    pub faults: Vec<(Fault, Spot)>,
    wishes: ExistentialRequests,
    /// Templates, each with a slot that has joined its set.
    pub recruits: Vec<(usize, Val)>,
    pub inquiry: Inquiry,
}

/// What lasts from one operation to the next, but belongs to no world.
#[derive(Default)]
pub struct Memory {
    strata: Option<Strata>,
    /// The facts that are neither true nor false, as of the operations of the last step.
    pub undefined: Vec<Undefined>,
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

/// A description that is given its frames this often in one operation takes away its own grounds.
const MAX_GRANTS: u32 = 200;

impl Engine {
    /// True if there is more monotone work.
    pub(super) fn reflect(&mut self) -> Run<bool> {
        if self.instantiate_templates()?
            || self.settle_provisos()?
            || self.restore_deleted()?
            || self.recheck_restored()?
            || self.make_deferred_merges()?
        {
            return Ok(true);
        }
        self.work.beliefs.changes.clear();
        self.work.beliefs.merges.restart_counts();
        Ok(self.consult()? || self.check_doubts()? || self.grant_request()?)
    }

    /// Fails on a contradiction that has outlasted the provisos.
    fn check_doubts(&mut self) -> Run<bool> {
        let mut needless = Vec::new();
        for doubt in std::mem::take(&mut self.work.beliefs.doubts) {
            let clash = match doubt {
                Doubt::Opposites((rel, tuple)) => {
                    let find = |rel| self.world.store.facts.find(rel, &tuple);
                    needless.extend(
                        [rel, rel.opposite()].into_iter().filter_map(find).filter(|&it| self.is_virtual_row(it)),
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
    fn is_virtual_row(&self, fact: FactId) -> bool {
        let facts = &self.world.store.facts;
        let note = facts.note(facts.support(fact));
        matches!(
            note,
            Some(Note::BuiltIn {
                built_in: BuiltIn::DifferentNames | BuiltIn::Irreflexive | BuiltIn::Outside | BuiltIn::Unlisted,
                ..
            })
        )
    }

    /// Catches a description that is wanted only for as long as it has no frame.
    fn count_grant(&mut self, rel: RelId, tuple: &[Val]) -> Run {
        let count = self.work.beliefs.grants.entry(rel.hash_all(tuple)).or_default();
        *count += 1;
        if *count > MAX_GRANTS { Halt::Unstratified(Cycle::through((rel, tuple.into()))).stop() } else { Ok(()) }
    }

    pub(super) fn begin_beliefs(&mut self) {
        let (standing, beliefs) = (&self.world.standing, &mut self.work.beliefs);
        beliefs.inquiry.on = self.world.store.profiles.has_askables();
        beliefs.busy = beliefs.inquiry.on || !standing.is_empty();
        // What rests on them is not stored, so each operation must work it out again.
        beliefs.changed.extend(standing.undefined());
        // Both need each goal to run, rather than be found finished.
        if beliefs.inquiry.on || !standing.undefined().is_empty() {
            self.work.goals.doubt();
        }
    }

    /// Ends an operation that has used any of this.
    pub(super) fn end_beliefs(&mut self) -> Run {
        self.check_aggregates()?;
        let mut beliefs = std::mem::take(&mut self.work.beliefs);
        self.world.standing.set_undefined(beliefs.undefined);
        self.memory.needed = beliefs.needed;
        self.record_losses(&mut beliefs.deleted);
        self.work.beliefs.deleted = beliefs.deleted;
        match beliefs.faults.into_iter().find(|(_, spot)| self.revisit(spot)) {
            Some((fault, spot)) => {
                Halt::Arithmetic(fault, Some(self.world.program.compiled(spot.plan.rule).number)).stop()
            }
            None => Ok(()),
        }
    }

    fn check_aggregates(&mut self) -> Run {
        let faulty: BTreeSet<_> = std::mem::take(&mut self.work.beliefs.faulty_aggregates).into_iter().collect();
        for id in faulty {
            let reading = self.read_proviso(id)?;
            if let Some(fault) = self.fault_of(&reading).filter(|_| self.world.standing.is_live(id)) {
                return Halt::Arithmetic(fault, None).stop();
            }
        }
        Ok(())
    }

    /// For after a rollback.
    pub(super) fn forget_strata(&mut self) {
        self.memory.undefined.clear();
        if self.memory.strata.as_ref().is_some_and(|strata| !strata.is_of(self)) {
            self.memory.strata = None;
        }
        self.memory.unsearched = true;
        self.memory.needed = FxHashSet::default();
    }
}
