//! Has an if-added rule ask again for a conclusion that lapses, or may return.
//!
//! A question that such a rule asks ends with its operation. If its answer may rest on a proviso, the question is kept
//! as a *dormant* node, which runs no rule. It comes to stand once an answer goes, or a proviso beneath it changes.

use super::NodeId;
use super::standing::{Asker, Status};
use crate::engine::{Engine, matches};
use crate::store::{AgendaItem, FactId, RelId, Val};

impl Engine {
    /// Marks a relation as one whose facts may rest on a proviso, and so all that is concluded from it.
    pub(in crate::engine) fn spread_lapsing(&mut self, mut left: Vec<RelId>) {
        while let Some(rel) = left.pop() {
            let program = &mut self.world.program;
            if !program.flags(rel).may_lapse {
                program.set_flags(rel, |flags| flags.may_lapse = true);
                left.extend(self.concluded_from(rel));
            }
        }
    }

    /// The relations to which rules and inverses carry the facts of this one.
    pub(in crate::engine) fn concluded_from(&self, rel: RelId) -> Vec<RelId> {
        let (program, declared) = (&self.world.program, self.world.store.catalogue.slots.get(&rel.slot()));
        let rules = program.readers(rel).iter().map(|&key| &program.compiled(key).rule);
        let by_rules = rules.flat_map(|rule| &rule.conclusions).map(|atom| atom.rel);
        let by_facets = declared.into_iter().flat_map(|it| it.inverses.iter().chain(&it.implies));
        by_rules.chain(by_facets.map(|slot| slot.signed(rel.sign()))).chain(rel.mirror()).collect()
    }

    /// Whether a standing question beneath a dormant node has this fact for an answer.
    pub(super) fn is_heard_beneath(&self, id: NodeId, rel: RelId, tuple: &[Val]) -> bool {
        let standing = &self.world.standing;
        let hears = |&asked: &NodeId| {
            standing.rel(asked) == rel && standing.is_live(asked) && matches(&standing.node(asked).1, tuple)
        };
        self.world.program.flags(rel).proviso || standing.asked(id).iter().any(hears)
    }

    /// Makes a dormant node stand, if the rule that asked it is still waiting.
    pub(super) fn wake_node(&mut self, id: NodeId) {
        if self.world.standing.status(id) == Status::Dormant && self.keep_if_awaited(id) {
            self.world.standing.make_live(id);
        }
    }

    /// The rule that asked for a fact must get it, whatever the scope of the operation that brings it back.
    pub(super) fn hand_to_asker(&mut self, fact: FactId, tuple: &[Val]) {
        let (standing, facts) = (&self.world.standing, &mut self.world.store.facts);
        let is_asked_by_a_rule = |id: NodeId| {
            standing.is_live(id)
                && standing.rel(id) == fact.rel
                && standing.askers(id).iter().any(|asker| matches!(asker, Asker::Rule(_)))
        };
        if facts[fact.rel].is_parked(fact.row) && standing.watchers(fact.rel, tuple).into_iter().any(is_asked_by_a_rule)
        {
            facts.unflag(fact);
            self.work.agenda.push_back(AgendaItem { fact, rule: None });
        }
    }
}
