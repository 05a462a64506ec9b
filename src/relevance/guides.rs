//! Turns the trees of the prepared questions into guides for the engine.

use super::clauses::{Clauses, form_label};
use super::context::{Bounded, Context, Stop};
use super::effects::{Effects, are_sets_fixed};
use super::label::{Case, Label};
use super::tree::{Branch, Node, NodeId, Tree};
use crate::compile::{
    Arg, Check, Filter, Guide, GuideId, Kind, PartialIndexId, Rule, RuleGuide, Step, StepGuide,
    Variable,
};
use crate::engine::{Engine, Preparation};
use crate::sorting::Sort;
use crate::store::{Hidden, RelId};

/// Returns the reason that no question can follow a tree at present, if there is one.
pub fn obstacle(engine: &Engine) -> Option<&'static str> {
    match () {
        () if engine.world().store.coreference.has_unknowns() => {
            Some("an unknown may turn out to be any value")
        }
        () if engine.world().store.profiles.has_askables() => {
            Some("a reply to an `askable` slot may come at any moment")
        }
        () => None,
    }
}

/// Figures that describe the tree of one prepared question.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    pub goals: usize,
    pub indexes: usize,
    /// The number of rules beneath the question that appear in no node.
    pub dropped: usize,
    /// The number of slots that are computed in full, since something other than a question sees
    /// their facts.
    pub unpruned: usize,
}

/// The form of the questions that a tree serves, and the guide for its root.
pub(super) struct EntryPoint {
    pub rel: RelId,
    pub form: Case,
    pub guide: GuideId,
}

/// The state of the prepared questions. It is valid for as long as the engine's guides are.
#[derive(Default)]
pub struct Prepared {
    pub(super) entry_points: Vec<EntryPoint>,
    /// The outcome of each preparation, in order.
    pub results: Vec<Bounded<Summary>>,
    /// The reason that the rules let no question follow a tree, if there is one.
    pub obstacle: Option<&'static str>,
}

/// What is gathered from all the trees, to be handed to the engine at once.
#[derive(Default)]
struct Parts {
    guides: Vec<Guide>,
    partial_indexes: Vec<(RelId, Filter)>,
    derived: Vec<RelId>,
}

/// Builds the guides for one tree.
struct Builder<'a> {
    cx: &'a Context<'a>,
    clauses: &'a Clauses<'a>,
    tree: Tree,
    effects: Effects,
    only_indexes: bool,
    tests_sets: bool,
    /// The guide of each node, if it has one. `partial_indexes` is indexed in the same way.
    guides: Vec<Option<GuideId>>,
    partial_indexes: Vec<Option<PartialIndexId>>,
}

impl Builder<'_> {
    /// Returns true if a check can be made while a rule runs. For a set, all its members must be
    /// stored, and must not change.
    fn can_test(&self, check: Check) -> bool {
        match check {
            Check::In(_, set) => {
                self.tests_sets && self.cx.engine.world().built_ins.is_watched(set)
            }
            other => !matches!(other, Check::NotIn(..)),
        }
    }

    /// Turns a label into a filter that has only the checks which `keeps` accepts. Returns `None`
    /// if everything that satisfies `given` would pass it.
    fn filter(
        &self,
        label: &Label,
        given: &Case,
        keeps: impl Fn(Check) -> bool,
    ) -> Bounded<Option<Filter>> {
        let possible =
            label.cases().iter().filter(|case| given.and(case.all_checks(), self.cx).is_some());
        let kept = |case: &Case| {
            Ok(case.checks(given, self.cx)?.into_iter().filter(|&it| keeps(it)).collect())
        };
        let alternatives: Vec<Vec<_>> = possible.map(kept).collect::<Bounded<_>>()?;
        Ok((!alternatives.iter().any(Vec::is_empty)).then(|| Filter::new(alternatives)))
    }

    /// Follows left recursions to the widest node for the same frame-slot. The recursion would ask
    /// that goal anyway, so it may as well be asked at once.
    fn widest(&self, mut id: NodeId) -> NodeId {
        for _ in 0..self.tree.nodes.len() {
            let node = &self.tree.nodes[id.0];
            let recurs = |branch: &Branch| {
                let clause = &self.tree.refinements.rules[&branch.rule].clause;
                let first = clause.premises.first()?;
                let goal = *branch.goals.first()?;
                let is_same = first.step == 0
                    && first.atom.rel == node.rel
                    && first.atom.args[0] == clause.conclusions[0].args[0];
                (is_same
                    && goal != id
                    && self.tree.nodes[goal.0].label.covers(&node.label, self.cx))
                .then_some(goal)
            };
            let Some(wider) = node.branches.iter().find_map(recurs) else { break };
            id = wider;
        }
        id
    }

    fn is_guided(&self, rel: RelId) -> bool {
        let is_hidden = self.cx.engine.world().program.flags(rel).hidden;
        self.clauses.has_if_needed_rules(rel) && !is_hidden && !self.effects.watched.contains(&rel)
    }

    /// Returns a partial index of the stored facts that can serve at a node, if that leaves any
    /// out.
    fn partial_index(&self, node: &Node, parts: &mut Parts) -> Bounded<Option<PartialIndexId>> {
        let flags = self.cx.engine.world().program.flags(node.rel);
        let allowed = &self.tree.refinements.slots[&node.rel].allowed;
        let Some(given) = allowed.hull(self.cx).filter(|_| !flags.grows && !node.label.is_empty())
        else {
            return Ok(None);
        };
        let filter = if node.label.covers(allowed, self.cx) {
            None
        } else {
            self.filter(&node.label, &given, |it| !matches!(it, Check::In(..) | Check::NotIn(..)))?
        };
        let Some(filter) = filter else { return Ok(None) };
        let index = (node.rel, filter);
        let existing = parts.partial_indexes.iter().position(|it| *it == index);
        let position = existing.unwrap_or_else(|| {
            parts.partial_indexes.push(index);
            parts.partial_indexes.len() - 1
        });
        Ok(Some(PartialIndexId(position)))
    }

    /// Returns the variables that are certain to be bound before a step, and that it or a later
    /// step reads.
    fn live(rule: &Rule, at: usize) -> Vec<Arg> {
        let frame = rule.key().args[0]
            .as_var()
            .filter(|var| rule.variables[var.index()] != Variable::Computed);
        let args = |step: &Step| match step {
            Step::Assign { var, .. } => [step.args(), vec![Arg::Var(*var)]].concat(),
            _ => step.args(),
        };
        let later: Vec<_> =
            rule.steps[at..].iter().flat_map(args).chain(rule.key().args.iter().copied()).collect();
        let earlier = rule.steps[..at].iter().flat_map(args).filter_map(Arg::as_var);
        let mut live: Vec<_> =
            earlier.chain(frame).filter(|&var| later.contains(&Arg::Var(var))).collect();
        live.arrange();
        live.dedup();
        live.into_iter().map(Arg::Var).collect()
    }

    /// Plans a rule for one node: the filter, guide and partial index for each step, and a filter
    /// on the conclusion.
    fn route(&self, node: &Node, rule: &Rule, branch: &Branch) -> Bounded<RuleGuide> {
        let cx = self.cx;
        let refined = &self.tree.refinements.rules[&branch.rule];
        let last_effect = self.effects.last_in(rule);
        let clause = &refined.clause;
        // `sure` is what the steps and filters so far guarantee.
        let mut sure = Label::any(clause.width);
        let mut legs = Vec::new();
        for (at, step) in rule.steps.iter().enumerate() {
            let mut leg = StepGuide::default();
            let is_free = last_effect.is_none_or(|last| at > last);
            if let Some(given) =
                sure.hull(cx).filter(|_| is_free && !self.only_indexes && step.atom().is_some())
            {
                let live = Self::live(rule, at);
                let wanted =
                    Label::any(clause.width).join(&branch.label.project(&live, cx)?, &live, cx)?;
                let keeps = |check: Check| {
                    self.can_test(check) && check.vars().all(|var| live.contains(&Arg::Var(var)))
                };
                leg.before = if wanted.covers(&sure, cx) {
                    None
                } else {
                    self.filter(&wanted, &given, keeps)?
                };
                sure = sure.meet(&wanted, cx)?;
            }
            sure =
                clause.checks[at].as_ref().map_or(Label::default(), |checks| sure.and(checks, cx));
            if let Some((premise, &goal)) =
                clause.premises.iter().zip(&branch.goals).find(|(it, _)| it.step == at)
            {
                leg.guide = self.guides[self.widest(goal).0]
                    .filter(|_| last_effect.is_none_or(|last| at >= last));
                leg.partial_index = self.partial_indexes[goal.0].filter(|_| is_free);
                let slot = &self.tree.refinements.slots[&premise.atom.rel];
                let gives = if leg.partial_index.is_some() {
                    &self.tree.nodes[goal.0].label
                } else {
                    &slot.refinements
                };
                sure = sure.join(gives, &premise.atom.args, cx)?;
            }
            sure = sure.hull(cx).into();
            legs.push(leg);
        }
        let gives = refined.instances.project(&clause.conclusions[0].args, cx)?;
        let admits =
            match gives.hull(cx).filter(|_| !self.only_indexes && !node.label.covers(&gives, cx)) {
                Some(given) => self.filter(&node.label, &given, |it| self.can_test(it))?,
                None => None,
            };
        Ok(RuleGuide { legs, admits })
    }

    fn guide(&self, node: &Node) -> Bounded<Guide> {
        let program = &self.cx.engine.world().program;
        let mut guide = Guide::default();
        for &number in self
            .clauses
            .concluding(node.rel)
            .iter()
            .filter(|&&it| program.rule(it).kind == Kind::IfNeeded)
        {
            self.cx.check()?;
            let rule = program.rule(number);
            if let Some(branch) = node.branches.iter().find(|branch| branch.rule == number) {
                guide.insert(number, self.route(node, rule, branch)?);
            } else if let Some(last) = self.effects.last_in(rule) {
                // The tree drops this rule, but it must still run as far as its last side effect.
                let stop = |at| StepGuide {
                    before: (at == last + 1).then(Filter::default),
                    ..StepGuide::default()
                };
                let legs = (0..rule.steps.len()).map(stop).collect();
                guide.insert(number, RuleGuide { legs, admits: Some(Filter::default()) });
            }
        }
        Ok(guide)
    }
}

/// Builds the guides of one prepared question, and returns the guide of its root if that can have
/// one.
fn build(
    it: &Preparation,
    clauses: &Clauses<'_>,
    cx: &Context<'_>,
    parts: &mut Parts,
) -> Bounded<(Option<GuideId>, Summary)> {
    let tree = Tree::new(&it.form, clauses, cx)?;
    parts
        .derived
        .extend(tree.refinements.slots.keys().filter(|&&rel| clauses.has_if_needed_rules(rel)));
    let tree = if it.only_indexes { tree.collapsed(cx) } else { tree };
    let effects = Effects::new(cx.engine, clauses, &tree.refinements);
    let tests_sets = are_sets_fixed(cx.engine, clauses);
    let (guides, partial_indexes) = Default::default();
    let mut builder = Builder {
        cx,
        clauses,
        tree,
        effects,
        only_indexes: it.only_indexes,
        tests_sets,
        guides,
        partial_indexes,
    };
    let mut guided = Vec::new();
    for (at, node) in builder.tree.nodes.iter().enumerate() {
        let is_guided = builder.is_guided(node.rel) && (at == 0 || !node.label.is_empty());
        builder.guides.push(is_guided.then(|| GuideId::at(parts.guides.len() + guided.len())));
        guided.extend(is_guided.then_some(node));
        builder.partial_indexes.push(if at == 0 {
            None
        } else {
            builder.partial_index(node, parts)?
        });
    }
    let guides = guided.into_iter().map(|node| builder.guide(node)).collect::<Bounded<Vec<_>>>()?;
    let mut partial_indexes: Vec<_> = guides
        .iter()
        .flat_map(|it| it.values())
        .flat_map(|it| &it.legs)
        .filter_map(|it| Some(it.partial_index?.0))
        .collect();
    partial_indexes.arrange();
    partial_indexes.dedup();
    parts.guides.extend(guides);
    let Tree { nodes, refinements, .. } = &builder.tree;
    let used: rustc_hash::FxHashSet<_> =
        nodes.iter().flat_map(|node| &node.branches).map(|it| it.rule).collect();
    let is_dropped =
        |rule: &&_| !used.contains(*rule) && !cx.engine.world().program.rule(**rule).is_hidden();
    let summary = Summary {
        goals: nodes
            .iter()
            .filter(|node| !node.label.is_empty() && !node.rel.slot().is_built_in())
            .count(),
        indexes: partial_indexes.len(),
        dropped: refinements.rules.keys().filter(is_dropped).count(),
        unpruned: builder.effects.watched.len(),
    };
    Ok((builder.guides[builder.widest(NodeId(0)).0], summary))
}

impl Prepared {
    /// Rebuilds the guides if they are out of date, and returns true if it did.
    pub fn refresh(&mut self, engine: &mut Engine) -> Bounded<bool> {
        if engine.refresh_guides() {
            return Ok(false);
        }
        engine.invalidate_guides();
        let clauses = Clauses::new(engine);
        let mut parts = Parts::default();
        let mut reads_sets = false;
        // A frame that a rule creates is an unknown, and a rule over slots may gain an instance as
        // a set grows.
        let creates = clauses
            .concluded()
            .any(|rel| matches!(engine.words.hidden(rel.slot()), Some(Hidden::Request { .. })));
        let grows = engine.world().templates.in_force().next().is_some()
            && !are_sets_fixed(engine, &clauses);
        let is_local = engine.world().program.rules().any(|(_, rule)| rule.local_set().is_some());
        let obstacle = creates
            .then_some("a rule may create a frame")
            .or(grows.then_some("a rule over slots may gain a slot"));
        let obstacle =
            obstacle.or(is_local.then_some("any term that a rule mentions may start a local rule"));
        *self = Self { obstacle, ..Self::default() };
        for preparation in &engine.world().preparations {
            let cx = Context::new(engine);
            let built = build(preparation, &clauses, &cx, &mut parts)
                .and_then(|it| Ok((it, form_label(&preparation.form, &cx)?)));
            reads_sets |= cx.has_read_sets.get();
            match built {
                Err(Stop::Interrupted) => return Err(Stop::Interrupted),
                Err(stop) => self.results.push(Err(stop)),
                Ok(((guide, summary), form)) => {
                    let rel = preparation.form.atom.rel;
                    let fit = form.hull(&cx).zip(guide).filter(|_| obstacle.is_none());
                    self.entry_points.extend(fit.map(|(form, guide)| EntryPoint {
                        rel,
                        form,
                        guide,
                    }));
                    self.results.push(Ok(summary));
                }
            }
        }
        parts.derived.arrange();
        parts.derived.dedup();
        engine.set_guides(parts.guides, parts.partial_indexes, &parts.derived, reads_sets);
        Ok(true)
    }
}
