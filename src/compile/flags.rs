//! Flags for each relation that say which features apply to it, so that the hot paths can skip the
//! rest with one test.

use super::hooks::{Hooks, Use};
use crate::store::{RelId, SlotId, Undo};

/// What the rules and declarations make of one relation. Each is only ever switched on.
///
/// The alignment lets the hot paths copy it in whole words.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(align(8))]
pub struct RelationFlags {
    /// By `Use`.
    pub hooks: [Hooks; 4],
    pub askable: bool,
    /// Its slot is hidden, and so in every scope.
    pub hidden: bool,
    pub proviso: bool,
    /// It is a proviso, or some of its facts may rest on one.
    pub may_lapse: bool,
    /// Some if-added rule has it among its steps.
    pub wakes: bool,
    /// Some rule reads it.
    pub read: bool,
    /// A rule or a law can add to it.
    pub grows: bool,
    /// The laws must see its facts.
    pub has_built_ins: bool,
    pub constrained: bool,
    /// A local rule speaks of its slot, so its facts and goals mention their arguments.
    pub local: bool,
    /// Some clue reads it.
    pub clued: bool,
    /// Some of its facts are true on look-up, without being stored.
    pub has_virtual_facts: bool,
    /// Some of its facts are stored only once something reads them.
    pub has_lazy_facts: bool,
}

impl RelationFlags {
    #[inline]
    pub fn hooks(self, purpose: Use) -> Hooks {
        self.hooks[purpose as usize]
    }

    #[inline]
    pub fn has_built_ins_or_is_hidden(self) -> bool {
        self.has_built_ins || self.hidden
    }

    /// Whether asking may give more than looking up does.
    #[inline]
    pub fn can_be_asked(self) -> bool {
        self.hooks(Use::Needed) != Hooks::default() || self.askable || self.proviso
    }
}

pub struct FlagTable {
    flags: Vec<RelationFlags>,
    trail: Vec<(RelId, RelationFlags)>,
}

impl FlagTable {
    #[inline]
    pub fn get(&self, rel: RelId) -> RelationFlags {
        self.flags.get(rel.index()).copied().unwrap_or_default()
    }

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
    fn default() -> Self {
        let built_in = RelationFlags { grows: true, has_built_ins: true, ..RelationFlags::default() };
        let mut flags = vec![built_in; RelId::NOT_SAME.index() + 1];
        for rel in [SlotId::ISA.negative(), SlotId::MEMBER.negative(), RelId::SAME, RelId::NOT_SAME] {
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
