//! The top-down phase, which builds the query-tree itself (figure 4 of the paper).
//!
//! A goal whose label is equivalent to that of an earlier goal is not expanded again, but shares
//! that goal's node.

use rustc_hash::FxHashMap;

use super::clauses::{Clauses, form_label};
use super::context::{Bounded, Context, MOST_GOALS, Stop};
use super::label::{Label, MOST_CASES};
use super::refinements::Refinements;
use crate::compile::QueryForm;
use crate::store::{RelId, RuleNo};

/// Once a slot has this many nodes, its new nodes get wider labels, which later goals can share.
const MOST_LABELS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(pub usize);

/// A rule node: one rule that can conclude its parent goal.
#[derive(Clone)]
pub struct Branch {
    pub rule: RuleNo,
    /// The instances of the rule that can serve here, as a label on the clause's variables.
    pub label: Label,
    /// The goal node for each premise.
    pub goals: Vec<NodeId>,
    /// The nodes for relations that may help the rule to hold, but that it can do without.
    pub reads: Vec<NodeId>,
}

/// A goal node: a relation, and the rules that can give the facts of it that are needed.
pub struct Node {
    pub rel: RelId,
    /// The facts that can serve here, as a label on the places of the relation.
    pub label: Label,
    pub branches: Vec<Branch>,
    pub reads: Vec<NodeId>,
}

/// A query-tree. The root is the first node.
///
/// Invariant: a node that `shake` has removed keeps its position, but has an empty label, and no
/// branch has it as a goal.
pub struct Tree {
    pub refinements: Refinements,
    pub nodes: Vec<Node>,
    by_rel: FxHashMap<RelId, Vec<NodeId>>,
}

impl Tree {
    pub fn new(form: &QueryForm, clauses: &Clauses<'_>, cx: &Context<'_>) -> Bounded<Self> {
        let rel = form.atom.rel;
        let mut reads = clauses.beneath_merges(cx);
        if rel.slot().is_built_in() {
            reads.extend(clauses.beneath_sets(None, cx));
        }
        let refinements = Refinements::new(
            reads.iter().copied().chain([rel]).collect(),
            Vec::new(),
            clauses,
            cx,
        )?;
        let label = form_label(form, cx)?.meet(&refinements.slots[&rel].refinements, cx)?;
        let mut tree = Self { refinements, nodes: Vec::new(), by_rel: FxHashMap::default() };
        tree.node(rel, label, cx)?;
        tree.nodes[0].reads = tree.unconstrained_nodes(&reads, cx)?;
        let mut next = 0;
        while next < tree.nodes.len() {
            tree.expand(next, clauses, cx)?;
            next += 1;
        }
        tree.shake(cx)?;
        Ok(tree)
    }

    /// Returns the node for a goal, reusing an existing node where it can.
    fn node(&mut self, rel: RelId, mut label: Label, cx: &Context<'_>) -> Bounded<NodeId> {
        cx.check()?;
        let ids = self.by_rel.entry(rel).or_default();
        let nodes = &mut self.nodes;
        let is_crowded = ids.len() >= MOST_LABELS;
        let serves = |its: &Label| its.covers(&label, cx) && (is_crowded || label.covers(its, cx));
        if let Some(&id) = ids.iter().find(|id| serves(&nodes[id.0].label)) {
            return Ok(id);
        }
        if nodes.len() == MOST_GOALS {
            return Err(Stop::TooLarge);
        }
        if is_crowded {
            ids.iter().for_each(|id| _ = label.extend(&nodes[id.0].label, cx));
            label.widen(4 * MOST_CASES, cx);
        }
        ids.push(NodeId(nodes.len()));
        nodes.push(Node { rel, label, branches: Vec::new(), reads: Vec::new() });
        Ok(NodeId(nodes.len() - 1))
    }

    /// Returns, for each relation, a node for all that it can hold.
    fn unconstrained_nodes(&mut self, rels: &[RelId], cx: &Context<'_>) -> Bounded<Vec<NodeId>> {
        rels.iter()
            .map(|rel| self.node(*rel, self.refinements.slots[rel].refinements.clone(), cx))
            .collect()
    }

    fn expand(&mut self, at: usize, clauses: &Clauses<'_>, cx: &Context<'_>) -> Bounded {
        let Node { rel, ref label, .. } = self.nodes[at];
        let Some(wanted) = (!label.is_empty()).then(|| label.clone()) else { return Ok(()) };
        let reads = self.unconstrained_nodes(&self.refinements.slots[&rel].reads.clone(), cx)?;
        self.nodes[at].reads.extend(reads);
        for &rule in clauses.concluding(rel) {
            let refined = &self.refinements.rules[&rule];
            let mut label = Label::default();
            for atom in refined.clause.conclusions.iter().filter(|atom| atom.rel == rel) {
                label.extend(&refined.instances.join(&wanted, &atom.args, cx)?, cx);
            }
            if label.is_empty() {
                continue;
            }
            let goals = refined
                .clause
                .premises
                .iter()
                .map(|it| Ok((it.atom.rel, label.project(&it.atom.args, cx)?)));
            let goals = goals.collect::<Bounded<Vec<_>>>()?;
            let reads = refined.clause.reads.clone();
            let goals = goals
                .into_iter()
                .map(|(rel, label)| self.node(rel, label, cx))
                .collect::<Bounded<_>>()?;
            let reads = self.unconstrained_nodes(&reads, cx)?;
            self.nodes[at].branches.push(Branch { rule, label, goals, reads });
        }
        Ok(())
    }

    /// Returns the label of the stored facts that can serve at a node.
    pub fn stored(&self, node: &Node, cx: &Context<'_>) -> Bounded<Label> {
        let slot = &self.refinements.slots[&node.rel];
        if slot.is_stored { node.label.meet(&slot.allowed, cx) } else { Ok(Label::default()) }
    }

    /// Removes the nodes that lead to no stored fact, and those that could be reached only through
    /// them.
    fn shake(&mut self, cx: &Context<'_>) -> Bounded {
        let mut lives = self
            .nodes
            .iter()
            .map(|node| Ok(!self.stored(node, cx)?.is_empty()))
            .collect::<Bounded<Vec<_>>>()?;
        let holds = |branch: &Branch, lives: &[bool]| branch.goals.iter().all(|goal| lives[goal.0]);
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            cx.check()?;
            for (at, node) in self.nodes.iter().enumerate().rev() {
                cx.spend(1 + node.branches.len());
                if !lives[at] && node.branches.iter().any(|branch| holds(branch, &lives)) {
                    (lives[at], has_grown) = (true, true);
                }
            }
        }
        let mut is_reached = vec![false; lives.len()];
        let mut pending = vec![NodeId(0)];
        while let Some(NodeId(at)) = pending.pop() {
            if lives[at] && !std::mem::replace(&mut is_reached[at], true) {
                let Node { branches, reads, .. } = &mut self.nodes[at];
                branches.retain(|branch| holds(branch, &lives));
                pending.extend(
                    branches.iter().flat_map(|it| it.goals.iter().chain(&it.reads)).chain(&*reads),
                );
            }
        }
        for (node, _) in self.nodes.iter_mut().zip(is_reached).filter(|(_, is_reached)| !is_reached)
        {
            (node.label, node.branches, node.reads) = Default::default();
        }
        Ok(())
    }

    /// Merges all the nodes of each relation into one, whose label includes all of theirs.
    pub fn collapsed(mut self, cx: &Context<'_>) -> Self {
        let first: Vec<_> = self.nodes.iter().map(|node| self.by_rel[&node.rel][0]).collect();
        for (at, &NodeId(to)) in first.iter().enumerate() {
            let label = std::mem::take(&mut self.nodes[at].label);
            let branches = std::mem::take(&mut self.nodes[at].branches);
            let node = &mut self.nodes[to];
            node.label.extend(&label, cx);
            for mut branch in branches {
                branch.goals.iter_mut().for_each(|goal| *goal = first[goal.0]);
                match node.branches.iter_mut().find(|its| its.rule == branch.rule) {
                    Some(its) => _ = its.label.extend(&branch.label, cx),
                    None => node.branches.push(branch),
                }
            }
        }
        self
    }
}
