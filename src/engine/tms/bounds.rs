//! The component that an alternating fixpoint works on: its provisos, and the bounds of each.

use rustc_hash::{FxHashMap, FxHashSet};

use super::node::{Level, NodeId};
use super::readings::{self, Reading};
use super::strata::Recursion;
use super::{components, levels, provisos, revision};
use crate::engine::halt::Run;
use crate::engine::state::Engine;
use crate::engine::world::World;
use crate::store::Vocabulary;

/// The provisos that are decided together. Any other proviso within reach joins them if its
/// question changes meanwhile.
pub struct Component {
    pub members: Vec<Member>,
    /// The position of each proviso in `members`.
    pub positions: FxHashMap<NodeId, usize>,
    /// How many of the members are aggregates.
    pub aggregates: usize,
    /// The lowest level of any member.
    pub floor: Level,
    /// The highest level from which a proviso may join.
    pub reach: Level,
    /// The opaque levels whose provisos have all joined.
    pub opaque_levels: FxHashSet<Level>,
    /// The provisos below the floor that were decided by themselves. One that changes again joins
    /// the component.
    pub decided: FxHashSet<NodeId>,
    /// Whether each bound takes in the withdrawn conclusions that no standing question would bring
    /// back. That is slow, and seldom matters.
    pub restores: bool,
}

impl Component {
    /// Makes a component with no members, which provisos up to the level `reach` may join.
    pub fn new(reach: Level) -> Self {
        Self {
            members: Vec::new(),
            positions: FxHashMap::default(),
            aggregates: 0,
            floor: Level::MAX,
            reach,
            opaque_levels: FxHashSet::default(),
            decided: FxHashSet::default(),
            restores: reach == Level::MAX,
        }
    }
}

/// A proviso in a component, with what its question finds at each bound.
pub struct Member {
    pub id: NodeId,
    /// What the proviso's question finds among the certain facts.
    pub lower: Reading,
    /// What the question finds among the possible facts, once those are known.
    pub upper: Option<Reading>,
    /// How often the proviso has gained values in this round.
    pub widenings: usize,
}

/// Returns the positions of the members whose question has changed, including those that join the
/// component for that reason.
pub fn dirty_members(engine: &mut Engine, component: &mut Component) -> Run<Vec<usize>> {
    loop {
        if component.restores {
            revision::restore_all(engine)?;
        }
        if !decide_beneath(engine, component)? {
            break;
        }
    }
    let (nodes, mut opaque) = levels::take_dirty(engine, component.reach);
    let known = component.members.len();
    let mut due: Vec<_> =
        nodes.iter().filter_map(|id| component.positions.get(id).copied()).collect();
    let mut joining: Vec<_> =
        nodes.into_iter().filter(|id| !component.positions.contains_key(id)).collect();
    joining.extend(components::cycles_through(engine, &joining)?);
    opaque.retain(|&level| component.opaque_levels.insert(level));
    for level in opaque {
        joining.extend(components::opaque_component(engine, level));
    }
    add_members(engine, component, joining)?;
    due.extend(known..component.members.len());
    Ok(due)
}

/// Adds the live provisos among these nodes to the component, each with its present reading as its
/// lower bound.
pub fn add_members(engine: &mut Engine, component: &mut Component, nodes: Vec<NodeId>) -> Run {
    for id in nodes {
        if !provisos::is_proviso(&engine.world, id)
            || !engine.world.standing.is_live(id)
            || component.positions.contains_key(&id)
        {
            continue;
        }
        component.positions.insert(id, component.members.len());
        let lower = readings::read_proviso(engine, id)?;
        component.aggregates += usize::from(matches!(lower, Reading::Aggregate(..)));
        component.members.push(Member { id, lower, upper: None, widenings: 0 });
        component.floor = component.floor.min(levels::level_of(engine, id));
        component.restores |= levels::recursion_of(engine, id) == Recursion::Opaque;
        engine.work.tms.needed.insert(id);
    }
    Ok(())
}

/// Whether a member comes out the same way everywhere between its bounds.
pub fn is_determined(words: &mut Vocabulary, world: &World, member: &Member) -> bool {
    match &member.upper {
        Some(upper) => readings::outcomes_between(words, world, member.id, &member.lower, upper)
            .is_determined(),
        None => member.lower == Reading::Unless { is_blocked: true },
    }
}

/// Decides the lowest dirty provisos by themselves, if they depend on no member. Returns true if
/// there were any.
///
/// Such a proviso may be what ends a recursion, which would otherwise run for ever at an upper
/// bound.
fn decide_beneath(engine: &mut Engine, component: &mut Component) -> Run<bool> {
    levels::sort_changed(engine);
    let Some(level) = engine.work.tms.lowest_dirty_level() else { return Ok(false) };
    if level >= component.floor
        || levels::current_strata(engine).recursion(level) != Recursion::None
    {
        return Ok(false);
    }
    let (nodes, _) = levels::take_dirty(engine, level);
    let (fresh, again): (Vec<_>, Vec<_>) =
        nodes.into_iter().partition(|&id| component.decided.insert(id));
    engine.work.tms.changed.extend(&again);
    add_members(engine, component, again)?;
    revision::decide(engine, &fresh).map(|()| true)
}
