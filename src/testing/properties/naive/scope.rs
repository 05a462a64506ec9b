//! Partitions, and the scope of an operation.

use std::collections::BTreeSet;

use super::world::World;
use crate::syntax::ast::{self, Sign};
use crate::testing::properties::logic::{Frame, Symbol, read_frame};

pub const MAIN: &str = "main";

/// The names of partitions, sorted.
pub type Scope = BTreeSet<Symbol>;

#[derive(Clone)]
pub struct Region {
    partition: Symbol,
    slot: Option<Symbol>,
    frames: Frames,
}

#[derive(Clone)]
enum Frames {
    All,
    In(Frame),
    One(Frame),
}

impl Region {
    pub fn read(partition: &ast::Name, region: &ast::Region) -> Self {
        let frames = match &region.frames {
            ast::Frames::All => Frames::All,
            ast::Frames::In(set) => Frames::In(set.into()),
            ast::Frames::One(term) => Frames::One(read_frame(term)),
        };
        let slot = region.slot.as_ref().map(|slot| slot.text.as_ref().into());
        Self { partition: partition.text.as_ref().into(), slot, frames }
    }
}

/// A snapshot of the partitions. It has each region with the frames that were in it at that moment,
/// or `None` for all frames.
pub struct Layout(Vec<(Region, Option<BTreeSet<Frame>>)>);

impl Layout {
    pub fn of(world: &World) -> Self {
        let frames = |region: &Region| match &region.frames {
            Frames::All => None,
            Frames::One(frame) => Some([world.resolve(frame)].into()),
            Frames::In(set) => {
                let members = world.stored(Sign::Positive, "member", &[&world.resolve(set)]);
                Some(members.map(|fact| fact.args[1].clone()).collect())
            }
        };
        Self(world.regions.iter().map(|region| (region.clone(), frames(region))).collect())
    }

    /// Returns the partitions of a frame-slot. `frame` is `None` for a slot without arguments.
    pub fn partitions(&self, slot: &Symbol, frame: Option<&Frame>) -> Scope {
        let is_among = |frames: &BTreeSet<Frame>| frame.is_some_and(|frame| frames.contains(frame));
        let holding = self.0.iter().filter(|(region, frames)| {
            region.slot.as_ref().is_none_or(|named| named == slot)
                && frames.as_ref().is_none_or(is_among)
        });
        let names: Scope = holding.map(|(region, _)| region.partition.clone()).collect();
        if names.is_empty() { [MAIN.into()].into() } else { names }
    }
}
