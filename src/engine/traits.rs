//! A few flags for each relation, which keep what is not in use off the hot paths.

use super::hooks::{Hooks, Use};
use crate::store::{RelId, SlotId, Undo};

/// What the rules and declarations make of one relation. Each is only ever switched on.
///
/// The alignment lets the hot paths copy it in whole words.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(align(8))]
pub struct Traits {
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
    pub lawful: bool,
    pub constrained: bool,
    /// A local rule speaks of its slot, so its facts and goals mention their arguments.
    pub local: bool,
    /// Some clue reads it.
    pub clued: bool,
    /// Some of its facts are true on look-up, without being stored.
    pub evident: bool,
    /// Some of its facts are stored only once something reads them.
    pub latent: bool,
}

impl Traits {
    #[inline]
    pub fn hooks(self, purpose: Use) -> Hooks {
        self.hooks[purpose as usize]
    }

    #[inline]
    pub fn is_lawful_or_hidden(self) -> bool {
        self.lawful || self.hidden
    }

    /// Whether asking may give more than looking up does.
    #[inline]
    pub fn can_be_asked(self) -> bool {
        self.hooks(Use::Needed) != Hooks::default() || self.askable || self.proviso
    }
}

pub struct TraitTable {
    traits: Vec<Traits>,
    trail: Vec<(RelId, Traits)>,
}

impl Default for TraitTable {
    fn default() -> Self {
        let mut traits = vec![Traits { grows: true, lawful: true, ..Traits::default() }; RelId::NOT_SAME.index() + 1];
        for rel in [SlotId::ISA.negative(), SlotId::MEMBER.negative(), RelId::SAME, RelId::NOT_SAME] {
            traits[rel.index()].evident = true;
        }
        for rel in [RelId::ISA, RelId::MEMBER, RelId::SUBSET] {
            traits[rel.index()].latent = true;
        }
        Self { traits, trail: Vec::new() }
    }
}

impl Undo for TraitTable {
    type Mark = u32;

    fn mark(&mut self) -> u32 {
        self.trail.mark()
    }

    fn rollback(&mut self, mark: u32) {
        for (rel, old) in self.trail.drain(mark as usize..).rev() {
            self.traits[rel.index()] = old;
        }
    }
}

impl TraitTable {
    #[inline]
    pub fn get(&self, rel: RelId) -> Traits {
        self.traits.get(rel.index()).copied().unwrap_or_default()
    }

    pub fn set(&mut self, rel: RelId, change: impl FnOnce(&mut Traits)) {
        if self.traits.len() <= rel.index() {
            self.traits.resize(rel.index() + 1, Traits::default());
        }
        let old = self.traits[rel.index()];
        change(&mut self.traits[rel.index()]);
        if self.traits[rel.index()] != old {
            self.trail.push((rel, old));
        }
    }
}
