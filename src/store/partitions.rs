//! Partitions, and the look-up of those that hold a frame-slot (Crawford & Kuipers, section 3.4.2).

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::catalogue::{List, Map};
use super::{PartitionId, Rank, RelId, SlotId, Store, Undo, Val};
use crate::sorting::Sort;

/// A set of partitions, sorted by id.
pub type Scope = SmallVec<[PartitionId; 4]>;

/// The frames of a region: all frames, the members of a set, or one frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Frames {
    All,
    In(Val),
    One(Val),
}

/// A set of frame-slots that a `partition` statement puts in a partition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Region {
    /// The slot of the region, or `None` for every slot.
    pub slot: Option<SlotId>,
    pub frames: Frames,
}

/// The declared partitions and their regions. A frame-slot that is in no region is in `main`.
#[derive(Clone, Default)]
pub struct Partitions {
    /// The names of the partitions other than `main`. The first has the id 1.
    names: List<Arc<str>>,
    ids: Map<Arc<str>, PartitionId>,
    declared: List<(PartitionId, Region)>,
    holders: Map<Region, Scope>,
    sets: Map<Val, ()>,
    names_frames: bool,
}

impl Partitions {
    /// Whether `main` is the only partition. If so, every frame-slot is in every operation's scope.
    #[inline]
    pub fn is_trivial(&self) -> bool {
        self.names.is_empty()
    }

    pub fn all(&self) -> impl Iterator<Item = PartitionId> + use<> {
        (0..=self.names.len() as u32).map(PartitionId)
    }

    pub fn name(&self, id: PartitionId) -> &str {
        id.0.checked_sub(1).map_or("main", |at| &self.names[at as usize])
    }

    pub fn sorted_names(&self, scope: &[PartitionId]) -> Vec<String> {
        let mut names: Vec<_> = scope.iter().map(|&id| self.name(id).to_owned()).collect();
        names.arrange();
        names
    }

    /// Returns each region with its partition, in the order of declaration.
    pub fn regions(&self) -> impl Iterator<Item = (PartitionId, Region)> {
        self.declared.iter().copied()
    }

    pub fn names_set(&self, set: Val) -> bool {
        !self.sets.is_empty() && self.sets.contains_key(&set)
    }

    /// Whether the partitions of a frame-slot can change when more is learned about its frame.
    pub fn depends_on_frames(&self) -> bool {
        self.names_frames || !self.sets.is_empty()
    }

    /// Adds a region to a partition, creating the partition if it is new. Returns false if the
    /// partition held the region already.
    fn add(&mut self, name: &str, region: Region) -> bool {
        let id = if name == "main" { Some(PartitionId::MAIN) } else { self.ids.get(name).copied() };
        let id = id.unwrap_or_else(|| {
            self.names.push_back(name.into());
            let id = PartitionId(self.names.len() as u32);
            self.ids.insert(name.into(), id);
            id
        });
        let holders = self.holders.entry(region).or_default();
        if holders.contains(&id) {
            return false;
        }
        holders.push(id);
        self.declared.push_back((id, region));
        match region.frames {
            Frames::All => {}
            Frames::In(set) => drop(self.sets.insert(set, ())),
            Frames::One(_) => self.names_frames = true,
        }
        true
    }
}

/// A quick filter over every region that was ever declared.
///
/// Most frames are in no region, and a plain hash table shows that faster than the catalogue's
/// persistent map. Stale entries only cost a look-up in that map, so the filter is never undone.
#[derive(Default)]
pub struct RegionFilter {
    whole_slots: FxHashSet<Option<SlotId>>,
    frames: FxHashSet<Frames>,
    /// Whether some region names the slot whose positive relation has this index.
    slots: Vec<bool>,
    /// Whether some region is of every slot.
    has_any_slot: bool,
}

impl Undo for RegionFilter {
    type Mark = ();

    fn mark(&mut self) {}

    fn rollback(&mut self, (): ()) {}
}

impl Store {
    /// Adds regions to a partition. Returns how many of them it did not hold already.
    pub fn add_regions(&mut self, name: &str, regions: &[Region]) -> usize {
        for region in regions {
            let RegionFilter { slots, has_any_slot, .. } = &mut self.regions;
            match region.slot.map(|it| it.positive().index()) {
                Some(at) => {
                    slots.resize(slots.len().max(at + 1), false);
                    slots[at] = true;
                }
                None => *has_any_slot = true,
            }
            match region.frames {
                Frames::All => self.regions.whole_slots.insert(region.slot),
                frames => self.regions.frames.insert(frames),
            };
        }
        let partitions = &mut self.catalogue.change().partitions;
        regions.iter().filter(|&&region| partitions.add(name, region)).count()
    }

    /// Whether no region can hold a frame-slot of this slot.
    #[inline]
    pub fn is_all_in_main(&self, slot: SlotId) -> bool {
        !self.regions.has_any_slot && self.regions.slots.get(slot.positive().index()) != Some(&true)
    }

    /// Whether every frame-slot of this slot is in one of these partitions.
    #[inline]
    pub fn is_all_in(&self, slot: SlotId, scope: &[PartitionId]) -> bool {
        if self.is_all_in_main(slot) {
            return scope.first() == Some(&PartitionId::MAIN);
        }
        let region = Region { slot: Some(slot), frames: Frames::All };
        let homes = self.catalogue.partitions.holders.get(&region);
        homes.is_some_and(|homes| homes.iter().any(|it| scope.contains(it)))
    }

    /// Returns the partitions that hold a frame-slot now.
    #[inline]
    pub fn partitions_of(&self, slot: SlotId, frame: Val) -> Scope {
        if self.is_all_in_main(slot) {
            return smallvec![PartitionId::MAIN];
        }
        self.partitions_at(slot, frame, self.facts.now())
    }

    /// Returns the partitions that held a frame-slot just before the fact of this rank was stored,
    /// judging by the sets that its frame was in then.
    pub fn partitions_at(&self, slot: SlotId, frame: Val, rank: Rank) -> Scope {
        if self.coreference.merges() > 0 && self.catalogue.partitions.depends_on_frames() {
            self.partitions_of_class(slot, &self.coreference.class(frame), rank)
        } else {
            self.partitions_of_class(slot, &[frame], rank)
        }
    }

    /// Like `partitions_at`, but for a frame whose coreference class is exactly `names`.
    #[inline]
    pub fn partitions_of_class(&self, slot: SlotId, names: &[Val], rank: Rank) -> Scope {
        let partitions = &self.catalogue.partitions;
        let mut homes = Scope::new();
        let mut gather = |frames| {
            if frames != Frames::All && !self.regions.frames.contains(&frames) {
                return;
            }
            for slot in [Some(slot), None] {
                if frames != Frames::All || self.regions.whole_slots.contains(&slot) {
                    homes.extend_from_slice(
                        partitions.holders.get(&Region { slot, frames }).map_or(&[], |it| it),
                    );
                }
            }
        };
        gather(Frames::All);
        for &frame in names {
            if partitions.names_frames {
                gather(Frames::One(frame));
            }
            if !partitions.sets.is_empty() {
                let isa = &self.facts[RelId::ISA];
                let sets = isa.frame_slot(frame).take_while(|entry| isa.rank(entry.row) < rank);
                sets.for_each(|entry| gather(Frames::In(entry.value)));
            }
        }
        if homes.is_empty() {
            return smallvec![PartitionId::MAIN];
        }
        homes.arrange();
        homes.dedup();
        homes
    }
}
