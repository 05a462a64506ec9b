//! The component that an alternating fixpoint works on: its provisos, and the bounds of each.

use rustc_hash::{FxHashMap, FxHashSet};

use super::components::Growth;
use super::node::{Level, NodeId};
use super::readings::{self, Reading};
use super::strata::Recursion;
use super::work::TmsWork;
use super::{components, levels, provisos, revision};
use crate::engine::fast_paths::switch;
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
    /// The opaque levels from which all the provisos that may be affected have joined.
    pub opaque_levels: FxHashSet<Level>,
    /// The provisos below the floor that were decided by themselves. One that changes again joins
    /// the component.
    pub decided: FxHashSet<NodeId>,
    /// Whether each bound takes in the withdrawn conclusions that no standing question would bring
    /// back. That is slow, and seldom matters.
    pub restores: bool,
    boundary: Option<Boundary>,
}

/// The nodes of a strongly connected component. For as long as they ask nothing new of their level,
/// no other proviso of it can matter to them, and need join.
struct Boundary {
    nodes: FxHashSet<NodeId>,
    growth: Growth,
    /// The nodes outside that have changed meanwhile.
    deferred: Vec<NodeId>,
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
            boundary: None,
        }
    }

    /// Makes one for these nodes of a level, which are a strongly connected component.
    pub fn closed(engine: &Engine, nodes: Vec<NodeId>, level: Level) -> Self {
        let (nodes, growth) = (nodes.into_iter().collect(), Growth::from_now(engine, level));
        let boundary = Boundary { nodes, growth, deferred: Vec::new() };
        Self { boundary: switch::fast_paths_are_on().then_some(boundary), ..Self::new(level) }
    }

    /// Lets any proviso within reach join from now on.
    pub fn open(&mut self, tms: &mut TmsWork) {
        tms.changed.extend(self.boundary.take().into_iter().flat_map(|it| it.deferred));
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
    if let Some(Boundary { nodes, growth, .. }) = &mut component.boundary
        && growth.askers(engine).any(|it| nodes.contains(&it))
    {
        component.open(&mut engine.work.tms);
    }
    let (mut nodes, mut opaque) = levels::take_dirty(engine, component.reach);
    if let Some(Boundary { nodes: inside, deferred, .. }) = &mut component.boundary {
        let is_beside = |id: &mut NodeId| levels::level_of(engine, *id) == component.reach;
        let beside = nodes.extract_if(.., is_beside).collect::<Vec<_>>().into_iter();
        let (within, outside): (Vec<_>, Vec<_>) = beside.partition(|it| inside.contains(it));
        nodes.extend(within.into_iter().filter(|it| component.positions.contains_key(it)));
        deferred.extend(outside);
    }
    let known = component.members.len();
    let mut due: Vec<_> =
        nodes.iter().filter_map(|id| component.positions.get(id).copied()).collect();
    let mut joining: Vec<_> =
        nodes.into_iter().filter(|id| !component.positions.contains_key(id)).collect();
    joining.extend(components::cycles_through(engine, &joining)?);
    opaque.retain(|&(level, _)| component.opaque_levels.insert(level));
    for (level, _) in opaque {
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
