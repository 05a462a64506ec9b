//! Whether anything still needs a node. One that nothing needs lapses, and costs no more work.

use rustc_hash::{FxHashMap, FxHashSet};

use super::standing::Status;
use super::{Asker, NodeId};
use crate::engine::Engine;
use crate::engine::continuations::{Owner, Spot};

/// How closely the askers of a node are looked at.
#[derive(Clone, Copy, PartialEq)]
enum Askers {
    /// Any that has ever asked counts. That is quick, and at worst keeps a question standing for nothing.
    Ever,
    /// One counts only if its rule can still get to the step that asked.
    Waiting,
}

impl Engine {
    /// Whether a conclusion, a waiting rule or this operation needs a node. If not, it lapses, with all above it.
    pub(super) fn keep_if_needed(&mut self, id: NodeId) -> bool {
        // An undefined fact that nobody asks for any more must not make other answers undefined.
        let askers = if self.world.standing.undefined().is_empty() { Askers::Ever } else { Askers::Waiting };
        self.keep(id, askers) && self.world.standing.is_live(id)
    }

    /// The same, for a node that is about to run again on an asker's behalf.
    pub(super) fn keep_if_awaited(&mut self, id: NodeId) -> bool {
        self.keep(id, Askers::Waiting)
    }

    fn keep(&mut self, id: NodeId, counted: Askers) -> bool {
        if self.world.standing.status(id) == Status::Lapsed || self.work.beliefs.needed.contains(&id) {
            return self.world.standing.status(id) != Status::Lapsed;
        }
        // Each node that is met comes with the position of the one that it asked.
        let (mut above, mut met, mut next) = (vec![(id, 0)], FxHashSet::from_iter([id]), 0);
        while let Some(&(node, _)) = above.get(next) {
            let mut needed = self.work.beliefs.needed.contains(&node)
                || self.is_proviso(node) && self.granted(node).is_some_and(|fact| self.has_dependents(fact));
            let gone = if counted == Askers::Waiting && !needed { self.former_askers(node) } else { Vec::new() };
            let standing = &self.world.standing;
            for &asker in standing.askers(node).iter().filter(|asker| gone.binary_search(asker).is_err()) {
                match asker {
                    _ if needed => break,
                    Asker::Clue => needed = true,
                    Asker::Rule(rule) => needed = !self.world.program.is_retracted(rule),
                    Asker::Node(asker) if standing.status(asker) != Status::Lapsed && met.insert(asker) => {
                        above.push((asker, next));
                    }
                    _ => {}
                }
            }
            if needed {
                let way = std::iter::successors(Some(next), |&at| (at > 0).then_some(above[at].1));
                self.work.beliefs.needed.extend(way.map(|at| above[at].0));
                return true;
            }
            next += 1;
        }
        for (node, _) in above {
            // Nothing rests on it, so there is nothing else to withdraw.
            if let Some(fact) = self.is_proviso(node).then(|| self.granted(node)).flatten() {
                self.world.store.facts.remove(fact);
            }
            self.world.standing.lapse(node);
        }
        self.work.goals.distrust();
        false
    }

    /// The askers of a node whose rules have lost a premise on the way to it, sorted.
    fn former_askers(&mut self, id: NodeId) -> Vec<Asker> {
        let (rel, goal) = self.world.standing.node(id);
        let mut is_waiting = FxHashMap::<Asker, bool>::default();
        for point in self.world.standing.waits.woken(rel, &goal) {
            let compiled = self.world.program.compiled(point.plan.rule);
            let asker =
                if let Owner::Node(node) = point.owner { Asker::Node(node) } else { Asker::Rule(compiled.number) };
            let bindings = self.world.standing.waits.bindings(point)[..compiled.rule.variables.len()].into();
            let waits = is_waiting.entry(asker).or_default();
            *waits = *waits || self.may_revisit(&Spot { plan: point.plan, op: point.op as usize, bindings });
        }
        let mut former: Vec<_> = is_waiting.into_iter().filter(|&(_, waits)| !waits).map(|(asker, _)| asker).collect();
        former.sort_unstable();
        former
    }
}
