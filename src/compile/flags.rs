//! Flags for each relation that say which features apply to it, so that the hot paths can skip the
//! rest with one test.

use super::hooks::{HookKinds, Trigger};
use crate::store::{RelId, SlotId, Undo};

/// What the rules and declarations make of one relation.
///
/// Invariant: a flag is only ever switched on, except by a rollback.
///
/// The alignment lets the hot paths copy the flags in whole words.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(align(8))]
pub struct RelationFlags {
    /// The kinds of hook that the relation has, indexed by `Trigger`.
    pub hooks: [HookKinds; 4],
    /// The slot is declared `askable`, so the user may be asked for its facts.
    pub askable: bool,
    /// The slot is hidden, and so it is in every scope.
    pub hidden: bool,
    /// The relation's facts are provisos.
    pub proviso: bool,
    /// The relation's facts are provisos, or may rest on one, and so may be withdrawn.
    pub may_rest_on_proviso: bool,
    /// Some if-added rule has the relation among its steps.
    pub read_by_if_added: bool,
    /// Some rule reads the relation, so its lazy facts are kept materialised.
    pub read: bool,
    /// A rule or a built-in inference can add facts to the relation.
    pub grows: bool,
    /// Each new fact must be passed to the built-in inferences, which also run the checks of clues
    /// and constraints.
    pub has_built_ins: bool,
    /// Some constraint applies to the relation.
    pub constrained: bool,
    /// A local rule uses the slot, so the arguments of its facts and goals count as mentioned.
    pub local: bool,
    /// Some clue reads the relation.
    pub read_by_clues: bool,
    /// Some of the relation's facts are true on look-up, without being stored.
    pub has_virtual_facts: bool,
    /// Some of the relation's facts are stored only once something reads them.
    pub has_lazy_facts: bool,
}

impl RelationFlags {
    #[inline]
    pub fn hooks(self, purpose: Trigger) -> HookKinds {
        self.hooks[purpose as usize]
    }

    #[inline]
    pub fn has_built_ins_or_is_hidden(self) -> bool {
        self.has_built_ins || self.hidden
    }

    /// Whether asking a goal may give more answers than looking it up does.
    #[inline]
    pub fn can_be_asked(self) -> bool {
        self.hooks(Trigger::Needed) != HookKinds::default() || self.askable || self.proviso
    }
}

/// The flags of every relation, with a trail of their earlier values for rollback. A relation
/// beyond the end of the table has no flag set.
pub struct FlagTable {
    flags: Vec<RelationFlags>,
    trail: Vec<(RelId, RelationFlags)>,
}

impl FlagTable {
    #[inline]
    pub fn get(&self, rel: RelId) -> RelationFlags {
        self.flags.get(rel.index()).copied().unwrap_or_default()
    }

    /// Changes a relation's flags, and records the old ones on the trail if they differ.
    pub fn set(&mut self, rel: RelId, change: impl FnOnce(&mut RelationFlags)) {
        if self.flags.len() <= rel.index() {
            self.flags.resize(rel.index() + 1, RelationFlags::default());
        }
        let old = self.flags[rel.index()];
        change(&mut self.flags[rel.index()]);
        if self.flags[rel.index()] != old {
            self.trail.push((rel, old));
        }
    }
}

impl Default for FlagTable {
    /// Starts with the flags of the built-in relations, of which `not same` is the last.
    fn default() -> Self {
        let built_in =
            RelationFlags { grows: true, has_built_ins: true, ..RelationFlags::default() };
        let mut flags = vec![built_in; RelId::NOT_SAME.index() + 1];
        for rel in [SlotId::ISA.negative(), SlotId::MEMBER.negative(), RelId::SAME, RelId::NOT_SAME]
        {
            flags[rel.index()].has_virtual_facts = true;
        }
        for rel in [RelId::ISA, RelId::MEMBER, RelId::SUBSET] {
            flags[rel.index()].has_lazy_facts = true;
        }
        Self { flags, trail: Vec::new() }
    }
}

impl Undo for FlagTable {
    type Mark = u32;

    fn mark(&mut self) -> u32 {
        self.trail.mark()
    }

    fn rollback(&mut self, mark: u32) {
        for (rel, old) in self.trail.drain(mark as usize..).rev() {
            self.flags[rel.index()] = old;
        }
    }
}
