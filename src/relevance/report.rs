//! Describes a query-tree in the user's words, with the rules that it drops and the facts that it
//! needs.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::Clauses;
use super::context::{Bounded, Context};
use super::label::{Case, Label};
use super::refinements::Refinements;
use super::tree::{Branch, NodeId, Tree};
use crate::compile::{Arg, Check, QueryForm, Rule, Var};
use crate::engine::Engine;
use crate::explain::Namer;
use crate::sorting::Sort;
use crate::store::{FactId, RelId, RuleNo};
use crate::syntax::ast::Comparator;

/// The most lines of a tree that are described.
const SHOWN: usize = 200;

/// One node of the tree, as it is shown.
#[derive(Clone, Debug)]
pub struct Line {
    /// The position of the parent's line.
    pub parent: Option<usize>,
    pub kind: LineKind,
    /// A literal with a variable for each place, or a rule.
    pub text: String,
}

#[derive(Clone, Debug)]
pub enum LineKind {
    /// `condition` is empty if any fact will do. `is_repeat` is true if an earlier line shows the
    /// same node.
    Goal {
        condition: String,
        is_stored: bool,
        is_repeat: bool,
    },
    Rule {
        label: Option<Arc<str>>,
    },
}

/// A rule that can take no part in an answer, with the reason.
#[derive(Clone, Debug)]
pub struct Dropped {
    pub label: Option<Arc<str>>,
    pub text: String,
    pub reason: String,
}

/// A slot with stored facts, and how many of them are relevant.
#[derive(Clone, Debug)]
pub struct StoredSlot {
    pub literal: String,
    /// The condition that a relevant fact meets. It is empty if any fact will do, and `None` if no
    /// fact will.
    pub condition: Option<String>,
    pub relevant: usize,
    pub facts: usize,
}

/// The report on what is relevant to one question.
#[derive(Clone, Debug)]
pub struct Relevance {
    pub question: String,
    /// The tree in depth-first order. It is empty if the question can have no answer.
    pub lines: Vec<Line>,
    pub is_cut: bool,
    /// The slots that only rules fill, each with what it can hold, where that is not everything.
    pub refined: Vec<(String, String)>,
    /// The irrelevant rules, in the order in which they were stated.
    pub dropped: Vec<Dropped>,
    pub stored: Vec<StoredSlot>,
    /// True if a label was widened, so that more may be irrelevant than is reported.
    pub is_widened: bool,
    /// The file to which a picture of the tree was written, if any.
    pub drawn: Option<String>,
}

struct Writer<'a> {
    cx: &'a Context<'a>,
    refinements: &'a Refinements,
}

fn variable(place: usize) -> String {
    ["?x", "?y", "?z", "?w"]
        .get(place)
        .map_or_else(|| format!("?x{}", place + 1), |&name| name.into())
}

impl Writer<'_> {
    fn width(&self, rel: RelId) -> usize {
        self.cx.engine.world().store.facts[rel].width()
    }

    fn literal(&self, rel: RelId) -> String {
        let namer = Namer(self.cx.engine);
        let args = Vec::from_iter((0..self.width(rel)).map(variable));
        namer.hidden_literal(rel, &args).unwrap_or_else(|| namer.literal(rel, args.into_iter()))
    }

    fn check(&self, check: Check) -> String {
        let namer = Namer(self.cx.engine);
        let var = |var: Var| variable(var.index());
        match check {
            Check::Compare(left, comparator, Arg::Var(right)) => {
                format!("{} {comparator} {}", var(left), var(right))
            }
            Check::Compare(left, Comparator::Greater, Arg::Const(val)) => {
                format!("{} < {}", namer.value(val), var(left))
            }
            Check::Compare(left, Comparator::GreaterOrEqual, Arg::Const(val)) => {
                format!("{} <= {}", namer.value(val), var(left))
            }
            Check::Compare(left, comparator, Arg::Const(val)) => {
                format!("{} {comparator} {}", var(left), namer.value(val))
            }
            Check::Comparable(it) => format!("{} is a number or a date", var(it)),
            Check::In(it, set) => format!("isa({}, {})", var(it), namer.value(set)),
            Check::NotIn(it, set) => format!("not isa({}, {})", var(it), namer.value(set)),
        }
    }

    fn alternatives(&self, label: &Label) -> Bounded<Vec<Vec<Check>>> {
        label.cases().iter().map(|case| case.checks(&Case::any(case.width()), self.cx)).collect()
    }

    fn condition(&self, rel: RelId, label: &Label) -> Bounded<String> {
        let words = &self.cx.engine.words;
        if words.hidden(rel.slot()).is_some() || words.arity(rel.slot()) == Some(0) {
            return Ok(String::new());
        }
        let cases = self.alternatives(label)?.into_iter().map(|mut checks| {
            checks.arrange_by_key(|check| (check.vars().next(), check.vars().count()));
            checks.into_iter().map(|check| self.check(check)).collect::<Vec<_>>().join(" and ")
        });
        Ok(cases.collect::<Vec<_>>().join(" or "))
    }

    /// Returns the reason that no instance of a rule can hold, or `None` if one can.
    fn impossibility(&self, rule: RuleNo) -> Option<String> {
        let refined = self.refinements.rules.get(&rule).filter(|it| it.instances.is_empty())?;
        let mut rels = refined.clause.premises.iter().map(|premise| premise.atom.rel);
        Some(match rels.find(|rel| self.refinements.slots[rel].refinements.is_empty()) {
            _ if refined.clause.own(self.cx).is_empty() => {
                "its own conditions cannot all hold".into()
            }
            Some(rel) => format!("nothing can give a fact of `{}`", self.literal(rel)),
            None => "the facts that it reads cannot meet its conditions together".into(),
        })
    }

    fn reason(
        &self,
        number: RuleNo,
        rule: &Rule,
        needed: &BTreeMap<RelId, Label>,
    ) -> Bounded<String> {
        let visible = rule
            .conclusions
            .iter()
            .find(|atom| self.cx.engine.words.hidden(atom.rel.slot()).is_none());
        let refined = self.refinements.rules.get(&number);
        let wanted = refined
            .into_iter()
            .flat_map(|it| &it.clause.conclusions)
            .find(|atom| needed.contains_key(&atom.rel));
        Ok(match (self.impossibility(number), refined.zip(wanted), visible) {
            (Some(reason), ..) => reason,
            (_, Some((refined, atom)), _) => {
                let gives =
                    self.condition(atom.rel, &refined.instances.project(&atom.args, self.cx)?)?;
                let needs = self.condition(atom.rel, &needed[&atom.rel])?;
                format!(
                    "it gives `{}` only where `{gives}`, but the question needs `{needs}`",
                    self.literal(atom.rel)
                )
            }
            (.., None) if rule.conclusions.is_empty() => "it concludes no fact".into(),
            (.., None) => "nothing that the question needs reads what it concludes".into(),
            (.., Some(_)) if refined.is_some() && needed.is_empty() => {
                "nothing that the rules give meets the question".into()
            }
            (.., Some(atom)) if refined.is_some() => {
                format!("no answer can rest on a fact of `{}`", self.literal(atom.rel))
            }
            (.., Some(atom)) => {
                format!("nothing that the question needs reads `{}`", self.literal(atom.rel))
            }
        })
    }

    fn dropped(&self, tree: &Tree, needed: &BTreeMap<RelId, Label>) -> Bounded<Vec<Dropped>> {
        let world = self.cx.engine.world();
        // One statement may compile to several rules, for its hidden parts or for each slot of a
        // set, and is reported only once.
        let statement =
            |rule: &Rule| rule.template.ok_or_else(|| (rule.label.clone(), rule.text.clone()));
        let branches = tree.nodes.iter().flat_map(|node| &node.branches);
        let mut met: FxHashSet<_> =
            branches.map(|branch| statement(world.program.rule(branch.rule))).collect();
        let templates: FxHashMap<_, _> = world.templates.in_force().collect();
        let mut dropped = Vec::new();
        for (number, rule) in
            world.program.visible_rules().filter(|(_, rule)| met.insert(statement(rule)))
        {
            let text = rule
                .template
                .and_then(|at| templates.get(&at))
                .map_or(&*rule.text, |it| &it.text)
                .into();
            dropped.push(Dropped {
                label: rule.label.clone(),
                text,
                reason: self.reason(number, rule, needed)?,
            });
        }
        let idle =
            world.templates.in_force().filter(|(at, _)| !met.contains(&Ok(*at))).map(|(_, it)| it);
        dropped.extend(idle.map(|it| Dropped {
            label: it.label.clone(),
            text: it.text.clone(),
            reason: "its set has no slot".into(),
        }));
        Ok(dropped)
    }

    fn stored(&self, rel: RelId, needed: Option<&Label>) -> Bounded<StoredSlot> {
        let engine = self.cx.engine;
        let slot = &self.refinements.slots[&rel];
        let label =
            needed.map_or(Ok(Label::default()), |label| label.meet(&slot.allowed, self.cx))?;
        let store = &engine.world().store;
        let alternatives = self.alternatives(&label)?;
        let meets = |check: &Check, tuple: &[_]| match *check {
            _ if check.vars().any(|var| store.coreference.is_unknown(tuple[var.index()])) => true,
            Check::In(var, set) => store.facts[RelId::ISA]
                .values(tuple[var.index()])
                .any(|it| self.cx.is_within(it.value, set)),
            _ => check.holds(store, &engine.words, tuple),
        };
        let is_relevant = |&fact: &FactId| {
            alternatives.iter().any(|all| all.iter().all(|it| meets(it, store.facts.tuple(fact))))
        };
        let facts = || store.facts.live(rel).filter(|&fact| engine.is_foreign(fact));
        Ok(StoredSlot {
            literal: self.literal(rel),
            condition: (!label.is_empty()).then(|| self.condition(rel, &label)).transpose()?,
            relevant: facts().filter(is_relevant).count(),
            facts: facts().count(),
        })
    }

    /// Returns the first lines of the tree, and whether there were more.
    fn lines(&self, tree: &Tree) -> Bounded<(Vec<Line>, bool)> {
        enum Item<'t> {
            Goal(NodeId),
            Rule(&'t Branch),
        }
        let program = &self.cx.engine.world().program;
        let mut is_shown = vec![false; tree.nodes.len()];
        let mut pending = Vec::from_iter(
            (!tree.nodes[0].label.is_empty()).then_some((Item::Goal(NodeId(0)), None)),
        );
        let mut lines = Vec::new();
        while let Some((item, parent)) = pending.pop_if(|_| lines.len() < SHOWN) {
            let (mut below, reads) = match item {
                Item::Rule(branch) => {
                    let rule = program.rule(branch.rule);
                    let text =
                        if rule.is_hidden() { "a part of the step above" } else { &rule.text }
                            .into();
                    lines.push(Line {
                        parent,
                        kind: LineKind::Rule { label: rule.label.clone() },
                        text,
                    });
                    (branch.goals.iter().map(|&goal| Item::Goal(goal)).collect(), &branch.reads[..])
                }
                Item::Goal(NodeId(at)) => {
                    let node = &tree.nodes[at];
                    let has_more = !node.branches.is_empty() || !node.reads.is_empty();
                    let is_repeat = std::mem::replace(&mut is_shown[at], true) && has_more;
                    let is_stored =
                        !tree.stored(node, self.cx)?.is_empty() && !program.flags(node.rel).hidden;
                    let kind = LineKind::Goal {
                        condition: self.condition(node.rel, &node.label)?,
                        is_stored,
                        is_repeat,
                    };
                    lines.push(Line { parent, kind, text: self.literal(node.rel) });
                    if is_repeat {
                        (Vec::new(), &[][..])
                    } else {
                        (node.branches.iter().map(Item::Rule).collect(), &node.reads[..])
                    }
                }
            };
            let is_worth_a_line = |id: &&NodeId| {
                let node = &tree.nodes[id.0];
                let has_facts = !node.rel.slot().is_built_in()
                    && !self.cx.engine.world().store.facts[node.rel].is_empty();
                !is_shown[id.0]
                    && !node.label.is_empty()
                    && (has_facts || !node.branches.is_empty())
            };
            below.extend(reads.iter().filter(is_worth_a_line).map(|&id| Item::Goal(id)));
            pending.extend(below.into_iter().rev().map(|item| (item, Some(lines.len() - 1))));
        }
        Ok((lines, !pending.is_empty()))
    }
}

pub fn describe(engine: &Engine, form: &QueryForm, question: String) -> Bounded<Relevance> {
    let cx = Context::new(engine);
    let clauses = Clauses::new(engine);
    let tree = Tree::new(form, &clauses, &cx)?;
    let mut needed = BTreeMap::<_, Label>::new();
    for node in tree.nodes.iter().filter(|node| !node.label.is_empty()) {
        needed.entry(node.rel).or_default().extend(&node.label, &cx);
    }
    let is_widened = cx.has_widened.get();
    // The writer gets a fresh context, so that describing the tree has its own bound on the work.
    let writer = Writer { cx: &Context::new(engine), refinements: &tree.refinements };
    let (mut refined, mut stored) = (Vec::new(), Vec::new());
    let is_users =
        |rel: RelId| !rel.slot().is_built_in() && engine.words.hidden(rel.slot()).is_none();
    for (&rel, slot) in tree.refinements.slots.iter().filter(|(rel, _)| is_users(**rel)) {
        if !slot.is_stored {
            refined.push((writer.literal(rel), writer.condition(rel, &slot.refinements)?));
        } else if rel == rel.slot().positive() || !engine.world().store.facts[rel].is_empty() {
            stored.push(writer.stored(rel, needed.get(&rel))?);
        }
    }
    refined.retain(|(_, condition)| !condition.is_empty());
    let (lines, is_cut) = writer.lines(&tree)?;
    let dropped = writer.dropped(&tree, &needed)?;
    Ok(Relevance { question, lines, is_cut, refined, dropped, stored, is_widened, drawn: None })
}

/// Returns the rules of which no instance can hold, whatever is told of the stored slots, each with
/// the reason.
pub fn unsatisfiable_rules(engine: &Engine) -> Bounded<Vec<(RuleNo, String)>> {
    let cx = Context::new(engine);
    let clauses = Clauses::new(engine);
    let rules: Vec<_> = engine.world().program.visible_rules().map(|(number, _)| number).collect();
    let refinements = Refinements::new(Vec::new(), rules.clone(), &clauses, &cx)?;
    let writer = Writer { cx: &cx, refinements: &refinements };
    Ok(rules.into_iter().filter_map(|rule| Some((rule, writer.impossibility(rule)?))).collect())
}
