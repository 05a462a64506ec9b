//! Follows a change through the rules of an opaque level, to see whether it can meet a cycle.
//!
//! It draws the ground dependency graph from the change on. The facts of lower levels are looked
//! up. Any other step is taken to hold, and what it would bind is left free. The graph thus has all
//! the edges that any choice of provisos could give.

use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::matching;
use super::node::{Level, NodeId};
use super::work::Changes;
use crate::compile::{Arg, Atom, Program, Rule, Step};
use crate::engine::halt::{Run, SignedTuple};
use crate::engine::meter::Meter;
use crate::engine::state::Engine;
use crate::engine::world::World;
use crate::sorting::Sort;
use crate::store::{Hidden, Optimisation, RelId, Store, Tuple, Val, Vocabulary};

/// The provisos that a change may affect.
pub enum Influence {
    /// None is in a cycle, and each comes after those that it may depend on.
    Acyclic(Vec<SignedTuple>),
    Cyclic(Vec<NodeId>),
    /// It may be any proviso of the level.
    Unknown,
}

/// The value of each variable of a rule, where it is known.
type Bindings = Vec<Option<Val>>;

/// Finds what these dirty nodes and changes may affect within their level.
pub fn of(engine: &mut Engine, nodes: &[NodeId], changes: Changes, level: Level) -> Run<Influence> {
    let Engine { words, world: World { store, program, standing, .. }, work, carryover, .. } =
        engine;
    let members = carryover.strata.as_ref().and_then(|it| it.plain_members(words, program, level));
    let (Some(members), Changes::Facts(mut seeds)) = (members, changes) else {
        return Ok(Influence::Unknown);
    };
    let is_proviso = |rel: RelId| program.flags(rel).proviso;
    seeds.extend(nodes.iter().map(|&id| standing.node(id)).filter(|it| is_proviso(it.0)));
    if !seeds.iter().all(|it| store.coreference.are_roots(&it.1)) {
        return Ok(Influence::Unknown);
    }
    let mut follower = Follower { words, store, program, meter: &mut work.meter, members };
    let graph = follower.graph_from(seeds)?;
    let components = kosaraju_scc(&graph);
    let in_order = || components.iter().rev().flatten().map(|&at| &graph[at]);
    let provisos = || in_order().filter(|it| is_proviso(it.0));
    let mut cyclic = components.iter().filter(|it| it.len() > 1).flatten();
    if !cyclic.any(|&at| is_proviso(graph[at].0)) {
        Optimisation::AcyclicInfluence.note();
        return Ok(Influence::Acyclic(provisos().cloned().collect()));
    }
    let is_definite = |(rel, goal): &SignedTuple| {
        let is_fold = matches!(words.hidden(rel.slot()), Some(Hidden::Fold { .. }));
        !goal[..goal.len() - usize::from(is_fold)].iter().any(|it| it.is_free())
    };
    if !provisos().all(is_definite) {
        return Ok(Influence::Unknown);
    }
    Optimisation::CyclicInfluence.note();
    let mut found: Vec<_> = provisos().filter_map(|it| standing.find(it.0, &it.1)).collect();
    found.arrange();
    Ok(Influence::Cyclic(found))
}

struct Follower<'a> {
    words: &'a Vocabulary,
    store: &'a mut Store,
    program: &'a Program,
    meter: &'a mut Meter,
    members: &'a BTreeSet<RelId>,
}

impl Follower<'_> {
    /// Returns the graph of all that may depend on these facts. An edge leads to what depends.
    fn graph_from(&mut self, seeds: Vec<SignedTuple>) -> Run<DiGraph<SignedTuple, ()>> {
        let (mut graph, mut vertices) = (DiGraph::new(), FxHashMap::default());
        let mut vertex = |graph: &mut DiGraph<_, _>, it: SignedTuple| {
            *vertices.entry(it).or_insert_with_key(|it| graph.add_node(it.clone()))
        };
        for (rel, tuple) in seeds {
            vertex(&mut graph, (rel, self.words.proviso_goal(rel, &tuple)));
        }
        let mut next = 0;
        while let Some((rel, pattern)) = graph.node_weight(NodeIndex::new(next)).cloned() {
            let mut dependents = self.provisos_reading(rel, &pattern);
            for &key in self.program.readers(rel).iter().filter(|&&it| self.program.is_in_force(it))
            {
                self.add_conclusions(
                    &self.program.compiled(key).rule,
                    rel,
                    &pattern,
                    &mut dependents,
                )?;
            }
            for dependent in dependents {
                let to = vertex(&mut graph, dependent);
                graph.add_edge(NodeIndex::new(next), to, ());
            }
            next += 1;
        }
        Ok(graph)
    }

    /// Returns the provisos of the level whose questions a pattern may answer.
    fn provisos_reading(&self, rel: RelId, pattern: &[Val]) -> Vec<SignedTuple> {
        let mut found = Vec::new();
        for &proviso in self.members {
            match self.words.hidden(proviso.slot()) {
                Some(Hidden::Fold { each, .. }) if each.positive() == rel => {
                    let width = self.store.facts[proviso].width();
                    found.push((proviso, matching::starting_with(&pattern[..width - 1], width)));
                }
                Some(&Hidden::Absent(of)) if of == rel => {
                    let rules = self.program.readers(proviso).iter();
                    let steps = rules.flat_map(|&it| &self.program.compiled(it).rule.steps);
                    let blanked = |(&val, &arg): (&Val, &Arg)| match arg {
                        Arg::Const(Val::SHARED) => Val::SHARED,
                        _ => val,
                    };
                    let atoms = steps.filter_map(Step::atom).filter(|it| it.rel == proviso);
                    found.extend(
                        atoms.map(|it| {
                            (proviso, pattern.iter().zip(&it.args).map(blanked).collect())
                        }),
                    );
                }
                _ => {}
            }
        }
        found.dedup();
        found
    }

    /// Adds what a rule may conclude within the level, from a fact that matches a pattern.
    fn add_conclusions(
        &mut self,
        rule: &Rule,
        rel: RelId,
        pattern: &[Val],
        found: &mut Vec<SignedTuple>,
    ) -> Run {
        self.meter.step(1)?;
        let members = self.members;
        let concluded = || rule.conclusions.iter().filter(|it| members.contains(&it.rel));
        let atoms = || rule.steps.iter().filter_map(Step::atom);
        for entered in atoms().filter(|it| it.rel == rel && concluded().next().is_some()) {
            let mut rows =
                Vec::from_iter(self.unify(entered, pattern, &vec![None; rule.variables.len()]));
            let mut left: Vec<_> = atoms()
                .filter(|it| self.is_settled(it.rel) && !std::ptr::eq(*it, entered))
                .collect();
            while let Some(row) = rows.first() {
                let is_bound = |arg: &Arg| arg.as_var().is_some_and(|it| row[it.index()].is_some());
                let Some(at) = left.iter().position(|it| it.args.iter().any(is_bound)) else {
                    break;
                };
                rows = self.join(left.remove(at), &rows)?;
            }
            for row in &rows {
                found.extend(concluded().map(|atom| (atom.rel, self.fill(atom, row))));
            }
        }
        Ok(())
    }

    /// Whether all the facts of a relation are stored, whatever the provisos of this level are.
    fn is_settled(&self, rel: RelId) -> bool {
        let flags = self.program.flags(rel);
        let may_be_unstored = flags.can_be_asked() || flags.has_virtual_facts || flags.local;
        !(self.members.contains(&rel) || may_be_unstored || flags.has_built_ins_or_is_hidden())
    }

    fn join(&mut self, atom: &Atom, rows: &[Bindings]) -> Run<Vec<Bindings>> {
        let mut joined = Vec::new();
        for row in rows {
            let goal = self.fill(atom, row);
            let facts: Vec<_> = matching::matching(self.store, atom.rel, &goal).collect();
            self.meter.step(1 + facts.len())?;
            joined.extend(
                facts.iter().filter_map(|&it| self.unify(atom, self.store.facts.tuple(it), row)),
            );
        }
        Ok(joined)
    }

    /// Extends some bindings so that a literal matches a pattern, if it can.
    fn unify(&self, atom: &Atom, pattern: &[Val], bindings: &Bindings) -> Option<Bindings> {
        let mut bindings = bindings.clone();
        let mut known = atom.args.iter().zip(pattern).filter(|(_, val)| !val.is_free());
        let agrees = known.all(|(&arg, &val)| match arg {
            Arg::Const(constant) => self.store.coreference.find(constant) == val,
            Arg::Var(var) => *bindings[var.index()].get_or_insert(val) == val,
        });
        agrees.then_some(bindings)
    }

    fn fill(&self, atom: &Atom, bindings: &Bindings) -> Tuple {
        let value = |(place, &arg): (usize, &Arg)| match arg {
            Arg::Const(constant) => self.store.coreference.find(constant),
            Arg::Var(var) => bindings[var.index()].unwrap_or(Val::free(place)),
        };
        atom.args.iter().enumerate().map(value).collect()
    }
}
