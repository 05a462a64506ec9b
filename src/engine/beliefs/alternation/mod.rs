//! The alternating fixpoint (Van Gelder), which gives provisos in a circle their well-founded values.
//!
//! The store itself serves as each bound in turn. With only the certain provisos granted, it holds what is certain.
//! Granting all that are possible beside those facts gives what is possible, and that makes more provisos certain.
//! When the bounds stop moving, what lies between them is undefined.

mod monotone;

use rustc_hash::{FxHashMap, FxHashSet};

use super::NodeId;
use super::readings::{MOST_VALUES, Reading};
use super::strata::{Level, Shape};
use super::undefined::UpperBound;
use crate::engine::{Engine, Run};
use crate::store::{FactId, Tuple, Val};

/// Rounds and new values are bounded by the number of members, and this many more. Only arithmetic needs more.
const SPARE_ROUNDS: usize = 8;

/// Among more aggregates than this, each is tried only with the values at its bounds. Every value that is tried costs
/// all that follows from it, and recursion through `min` or `max` needs no others.
const MOST_AGGREGATES: usize = 64;

struct Member {
    id: NodeId,
    /// What its question finds among the certain facts, and among the possible ones once they are known.
    lower: Reading,
    upper: Option<Reading>,
    /// How often it has gained values in this round.
    widenings: usize,
}

/// The provisos that are decided together. Any other joins them when its question changes meanwhile.
struct Component {
    members: Vec<Member>,
    positions: FxHashMap<NodeId, usize>,
    /// How many of the members are aggregates.
    aggregates: usize,
    /// The lowest level of a member, and the highest that may join.
    floor: Level,
    reach: Level,
    /// The tangled levels whose provisos have all joined.
    tangles: FxHashSet<Level>,
    /// The provisos below the floor that were decided by themselves. One that changes again joins.
    decided: FxHashSet<NodeId>,
    /// Each bound takes in the withdrawn conclusions that no question stands on. That is slow, and seldom matters.
    restores: bool,
}

impl Engine {
    /// Decides these provisos, and any up to the level `reach` whose question changes meanwhile.
    pub(super) fn alternate(&mut self, provisos: Vec<NodeId>, reach: Level) -> Run {
        self.forget_undefined();
        let mut component = Component {
            members: Vec::new(),
            positions: FxHashMap::default(),
            aggregates: 0,
            floor: Level::MAX,
            reach,
            tangles: FxHashSet::default(),
            decided: FxHashSet::default(),
            restores: reach == Level::MAX,
        };
        self.enlist(&mut component, provisos)?;
        let upper_bound = loop {
            let (upper_bound, restored) = (self.narrow(&mut component)?, component.restores);
            match upper_bound {
                // Whatever rests on something undefined may be undefined too, at any level.
                Some(_) if component.reach != Level::MAX => component.reach = Level::MAX,
                None if !restored && self.restore_all()? => {}
                _ => break upper_bound,
            }
            component.restores = true;
        };
        self.conclude_alternation(&component, upper_bound)
    }

    /// Leaves the store at the lower bound. Gives the last upper bound, unless the two met.
    fn narrow(&mut self, component: &mut Component) -> Run<Option<UpperBound>> {
        component.members.iter_mut().for_each(|member| member.upper = None);
        let (mut rounds, mut has_upper_bound, mut open_at_last_stop) = (0, false, usize::MAX);
        loop {
            let (upper_bound, size) = (self.mark_upper_bound(), component.members.len());
            self.grant_certain(component)?;
            let has_moved = self.read_lower_bound(component)? || component.members.len() > size;
            let open = component.members.iter().filter(|member| !self.is_determined(member)).count();
            if open == 0 {
                return Ok(None);
            }
            if has_upper_bound && (!has_moved || rounds > 2 * size + SPARE_ROUNDS) {
                let has_progressed = open < std::mem::replace(&mut open_at_last_stop, open);
                if !has_progressed || !self.raise_lower_bounds(component)? {
                    return Ok(Some(upper_bound));
                }
                has_upper_bound = false;
                continue;
            }
            let size = component.members.len();
            self.grant_possible(component)?;
            // A member that joined meanwhile was never read at the lower bound, so it may allow more than it did.
            has_upper_bound = component.members.len() == size;
            if has_upper_bound {
                rounds += 1;
                for member in &mut component.members {
                    member.upper = Some(self.read_proviso(member.id)?);
                }
            }
        }
    }

    fn is_determined(&mut self, member: &Member) -> bool {
        match &member.upper {
            Some(upper) => self.outcomes(member.id, &member.lower, upper).is_determined(),
            None => member.lower == Reading::Unless { is_blocked: true },
        }
    }

    fn certain_fact(&mut self, member: &Member, lower: &Reading) -> Option<Tuple> {
        self.outcomes(member.id, lower, member.upper.as_ref()?).certain()
    }

    /// The facts that a proviso has, other than the one that is certain.
    fn granted_besides(&mut self, id: NodeId, certain: Option<&[Val]>) -> Vec<FactId> {
        let mut granted = self.all_granted(id);
        granted.retain(|&fact| Some(self.world.store.facts.tuple(fact)) != certain);
        granted
    }

    /// True if any member's reading has changed.
    fn read_lower_bound(&mut self, component: &mut Component) -> Run<bool> {
        let mut has_moved = false;
        for member in &mut component.members {
            let lower = self.read_proviso(member.id)?;
            has_moved |= lower != member.lower;
            member.lower = lower;
        }
        Ok(has_moved)
    }

    /// Goes down to the lower bound, and up again for as long as what follows makes further members certain.
    fn grant_certain(&mut self, component: &mut Component) -> Run {
        // In the first wave the store is still at the upper bound, so the last lower readings serve.
        let (mut due, mut is_first): (Vec<_>, _) = ((0..component.members.len()).collect(), true);
        loop {
            let (mut revoked, mut granted) = (Vec::new(), Vec::new());
            for at in due {
                let member = &mut component.members[at];
                let certain = match is_first {
                    true => self.certain_fact(member, &member.lower),
                    false => self.read_proviso(member.id).map(|now| self.certain_fact(member, &now))?,
                };
                let mut doubtful = self.granted_besides(member.id, certain.as_deref());
                doubtful.retain(|&fact| !self.work.beliefs.merges.rest_on(fact));
                if is_first || doubtful.is_empty() {
                    granted.extend(certain.map(|tuple| (member.id, tuple)));
                } else {
                    // The facts have passed its upper bound, as a merge or an untried value can make them.
                    member.upper = None;
                }
                revoked.extend(doubtful);
            }
            self.revise(revoked, &granted)?;
            due = self.dirty_members(component)?;
            if std::mem::take(&mut is_first) {
                due = (0..component.members.len()).collect();
            } else if due.is_empty() {
                return Ok(());
            }
        }
    }

    /// Goes up to the upper bound. Nothing is withdrawn on the way.
    fn grant_possible(&mut self, component: &mut Component) -> Run {
        component.members.iter_mut().for_each(|member| member.widenings = 0);
        let mut due: Vec<_> = (0..component.members.len()).collect();
        while !due.is_empty() {
            let (mut granted, most_widenings) = (Vec::new(), component.members.len() + SPARE_ROUNDS);
            for at in due {
                let member = &mut component.members[at];
                let (rel, now) = (self.world.standing.rel(member.id), self.read_proviso(member.id)?);
                let mut possible = self.outcomes(member.id, &member.lower, &now);
                if component.aggregates > MOST_AGGREGATES || self.all_granted(member.id).len() >= MOST_VALUES {
                    possible.facts.truncate(possible.at_the_bounds);
                }
                possible.facts.retain(|tuple| !self.world.store.facts[rel].contains(tuple));
                member.widenings += usize::from(!possible.facts.is_empty());
                if member.widenings <= most_widenings {
                    granted.extend(possible.facts.into_iter().map(|tuple| (member.id, tuple)));
                }
            }
            self.revise(Vec::new(), &granted)?;
            due = self.dirty_members(component)?;
        }
        Ok(())
    }

    /// The positions of the members whose question has changed, those that join for that reason included.
    fn dirty_members(&mut self, component: &mut Component) -> Run<Vec<usize>> {
        loop {
            if component.restores {
                self.restore_all()?;
            }
            if !self.decide_beneath(component)? {
                break;
            }
        }
        let (nodes, mut tangled) = self.take_dirty(component.reach);
        let known = component.members.len();
        let mut due: Vec<_> = nodes.iter().filter_map(|id| component.positions.get(id).copied()).collect();
        let mut joining: Vec<_> = nodes.into_iter().filter(|id| !component.positions.contains_key(id)).collect();
        joining.extend(self.circles_through(&joining)?);
        tangled.retain(|&level| component.tangles.insert(level));
        joining.extend(tangled.into_iter().flat_map(|level| self.tangle(level)).collect::<Vec<_>>());
        self.enlist(component, joining)?;
        due.extend(known..component.members.len());
        Ok(due)
    }

    /// Decides the lowest dirty provisos by themselves, if they depend on no member. True if there were any.
    ///
    /// Such a proviso may be what ends a recursion, which would run for ever at an upper bound.
    fn decide_beneath(&mut self, component: &mut Component) -> Run<bool> {
        self.sort_changed();
        let Some(level) = self.work.beliefs.lowest_dirty_level() else { return Ok(false) };
        if level >= component.floor || self.strata().shape(level) != Shape::Plain {
            return Ok(false);
        }
        let (nodes, _) = self.take_dirty(level);
        let (fresh, again): (Vec<_>, Vec<_>) = nodes.into_iter().partition(|&id| component.decided.insert(id));
        self.work.beliefs.changed.extend(&again);
        self.enlist(component, again)?;
        self.decide(&fresh).map(|()| true)
    }

    fn enlist(&mut self, component: &mut Component, nodes: Vec<NodeId>) -> Run {
        for id in nodes {
            if !self.is_proviso(id) || !self.world.standing.is_live(id) || component.positions.contains_key(&id) {
                continue;
            }
            component.positions.insert(id, component.members.len());
            let lower = self.read_proviso(id)?;
            component.aggregates += usize::from(matches!(lower, Reading::Aggregate(..)));
            component.members.push(Member { id, lower, upper: None, widenings: 0 });
            component.floor = component.floor.min(self.level(id));
            component.restores |= self.shape(id) == Shape::Tangled;
            self.work.beliefs.needed.insert(id);
        }
        Ok(())
    }

    /// Brings back the withdrawn conclusions that no question stands on. True if there were any.
    pub(super) fn restore_all(&mut self) -> Run<bool> {
        let mut any = false;
        while self.restore_deleted()? || self.restore_created()? {
            any = true;
            self.drain()?;
        }
        Ok(any)
    }

    fn conclude_alternation(&mut self, component: &Component, upper_bound: Option<UpperBound>) -> Run {
        // A proviso that was kept for the sake of a merge must go if it is not certain after all.
        let (mut unfounded, mut granted) = (Vec::new(), Vec::new());
        for member in &component.members {
            let certain = self.certain_fact(member, &member.lower);
            let kept = self.granted_besides(member.id, certain.as_deref());
            granted.extend(certain.filter(|_| !kept.is_empty()).map(|tuple| (member.id, tuple)));
            unfounded.extend(kept);
        }
        if !unfounded.is_empty() {
            self.work.beliefs.changed.extend(component.members.iter().map(|member| member.id));
            return self.revise_beneath_merges(unfounded, &granted);
        }
        if let Some(upper_bound) = upper_bound {
            let undefined = component.members.iter().filter(|member| !self.is_determined(member));
            let undefined = undefined.map(|member| member.id).collect();
            self.record_undefined(undefined, upper_bound);
        }
        Ok(())
    }
}
