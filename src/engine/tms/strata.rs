//! Works out which relations depend on which, so that a proviso is decided after those beneath it.
//!
//! The order saves work, and shows where cycles may be. It need not be exact, since a proviso that
//! is decided too early is revoked.

use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use petgraph::visit::{Dfs, Walker};
use rustc_hash::{FxHashMap, FxHashSet};

use super::node::Level;
use super::{costs, defaults};
use crate::compile::{Arg, Atom, Kind, Program, Step};
use crate::engine::fast_paths::switch;
use crate::engine::world::World;
use crate::store::{Hidden, RelId, SlotId, Val, Vocabulary};
use crate::syntax::ast::Fold;

/// The strongly connected components of the dependencies between relations, numbered from the
/// bottom up. Each is a *level*.
pub struct Strata {
    /// Identifies the rules and declarations that these strata were computed from.
    version: Version,
    levels: FxHashMap<Vertex, Level>,
    recursions: Vec<Recursion>,
    /// The relations of each recursive level.
    members: FxHashMap<Level, BTreeSet<RelId>>,
    /// The recursive levels that only optimise a cost, each with its `min` or `max`.
    objectives: FxHashMap<Level, Fold>,
    /// For each opaque level, the relations that it reads.
    inputs: FxHashMap<Level, Vec<RelId>>,
    /// For each relation, the opaque levels that read it.
    opaque_readers: FxHashMap<RelId, Vec<Level>>,
    /// The relations on which some proviso depends.
    beneath: FxHashSet<RelId>,
    /// The relations that start if-added rules on which some proviso depends.
    pub proviso_triggers: FxHashSet<RelId>,
}

impl Strata {
    /// Computes the strata of the world's rules and declarations.
    pub fn new(words: &Vocabulary, world: &World) -> Self {
        let mut graph = dependency_graph(words, world);
        let is_proviso =
            |(rel, _): &Vertex| words.hidden(rel.slot()).is_some_and(Hidden::is_proviso);
        let provisos: Vec<_> = graph.nodes().filter(is_proviso).collect();
        let (levels, inputs, opaque_readers, proviso_triggers) = Default::default();
        let mut strata = Self {
            version: version_of(words, world),
            levels,
            recursions: Vec::new(),
            members: FxHashMap::default(),
            beneath: FxHashSet::default(),
            objectives: FxHashMap::default(),
            inputs,
            opaque_readers,
            proviso_triggers,
        };

        let mut beneath = Dfs::empty(&graph);
        beneath.stack.extend(&provisos);
        while let Some(vertex) = beneath.next(&graph) {
            let started_by = graph.edges(vertex).filter(|&(.., &edge)| edge == Edge::Follows);
            strata.proviso_triggers.extend(started_by.map(|(_, (rel, _), _)| rel));
        }
        if strata.proviso_triggers.contains(&RelId::ISA) {
            strata.proviso_triggers.insert(RelId::MEMBER);
        }

        // A merge can change the answer to any question, so every proviso depends on the rules that
        // conclude `same`. The merges that `the` and the facets make are left to `foundation`.
        let mut concluded = world.program.visible_rules().flat_map(|(_, rule)| &rule.conclusions);
        let same = (RelId::SAME, Part::Whole);
        if concluded.any(|atom| atom.rel == RelId::SAME) {
            provisos.into_iter().for_each(|proviso| depend(&mut graph, proviso, same, Edge::Reads));
        }

        let mut beneath = Dfs::empty(&graph);
        beneath.stack.extend(graph.nodes().filter(is_proviso));
        strata.beneath.extend(beneath.iter(&graph).map(|(rel, _)| rel).chain([RelId::SAME]));

        // The components come in an order in which each follows those that it depends on.
        for (level, members) in kosaraju_scc(&graph).into_iter().enumerate() {
            strata.levels.extend(members.iter().map(|&member| (member, level)));
            let edges = || members.iter().flat_map(|&member| graph.edges(member));
            let recursion = if members.len() == 1 || !members.iter().any(is_proviso) {
                Recursion::None
            } else if edges()
                .any(|(_, on, &edge)| edge != Edge::Asks && strata.levels.get(&on) == Some(&level))
            {
                let mut inputs: BTreeSet<_> = edges().map(|(_, (rel, _), _)| rel).collect();
                // A merge may have given a fact already, and so hide a change further down. All
                // that `same` depends on is therefore an input too.
                if members.contains(&same) {
                    inputs.extend(Dfs::new(&graph, same).iter(&graph).map(|(rel, _)| rel));
                }
                inputs
                    .iter()
                    .for_each(|&rel| strata.opaque_readers.entry(rel).or_default().push(level));
                strata.inputs.insert(level, inputs.into_iter().collect());
                Recursion::Opaque
            } else {
                Recursion::ThroughGoals
            };
            strata.recursions.push(recursion);
            if recursion != Recursion::None {
                let rels = members.iter().map(|&(rel, _)| rel).collect();
                let objective = costs::objective(words, &world.program, &rels);
                strata.objectives.extend(objective.map(|it| (level, it)));
                strata.members.insert(level, rels);
            }
        }
        strata
    }

    /// Whether these strata are still those of the world's rules and declarations.
    pub fn is_of(&self, words: &Vocabulary, world: &World) -> bool {
        self.version == version_of(words, world)
    }

    /// Whether a new rule or declaration for this relation could change how provisos are decided.
    pub fn depend_on(&self, rel: RelId) -> bool {
        let rel = if rel.slot() == SlotId::MEMBER { SlotId::ISA.signed(rel.sign()) } else { rel };
        self.beneath.contains(&rel) || !switch::fast_paths_are_on()
    }

    /// Has these strata count as current, after one more rule that they do not depend on.
    pub fn pass_over_rule(&mut self) {
        self.version.rules += 1;
    }

    /// Does the same after a declaration.
    pub fn pass_over_declaration(&mut self, world: &World) {
        self.version.declarations = world.store.profiles.edition();
    }

    /// Returns the level of a goal. A relation that no rule uses comes after all the others.
    pub fn level(&self, words: &Vocabulary, rel: RelId, goal: &[Val]) -> Level {
        let (rel, part) = vertex(words, rel, |place| goal.get(place).copied());
        let level = [part, Part::AnySet, Part::Whole]
            .into_iter()
            .find_map(|part| self.levels.get(&(rel, part)));
        level.copied().unwrap_or(self.recursions.len())
    }

    pub fn recursion(&self, level: Level) -> Recursion {
        self.recursions.get(level).copied().unwrap_or(Recursion::None)
    }

    /// Returns the relations of a recursive level, if nothing but its rules concludes their facts.
    pub fn plain_members(
        &self,
        words: &Vocabulary,
        program: &Program,
        level: Level,
    ) -> Option<&BTreeSet<RelId>> {
        let is_plain = |&rel: &RelId| {
            let flags = program.flags(rel);
            !(flags.has_built_ins || flags.has_virtual_facts || flags.local || flags.askable)
                && words.hidden(rel.slot()).is_none_or(|it| {
                    matches!(
                        it,
                        Hidden::Absent(_)
                            | Hidden::Exception(_)
                            | Hidden::Fold { .. }
                            | Hidden::Each
                    )
                })
        };
        self.members.get(&level).filter(|it| switch::fast_paths_are_on() && it.iter().all(is_plain))
    }

    pub fn objective(&self, level: Level) -> Option<Fold> {
        self.objectives.get(&level).copied()
    }

    pub fn opaque_levels(&self) -> impl Iterator<Item = Level> {
        self.inputs.keys().copied()
    }

    /// Returns the opaque levels that read a relation.
    pub fn opaque_readers(&self, rel: RelId) -> &[Level] {
        self.opaque_readers.get(&rel).map_or(&[], |levels| levels)
    }

    /// Returns the relations that an opaque level reads.
    pub fn inputs(&self, level: Level) -> &[RelId] {
        self.inputs.get(&level).map_or(&[], |inputs| inputs)
    }
}

/// Whether the provisos of a level can depend on themselves, and how.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recursion {
    /// No proviso of the level can depend on itself.
    None,
    /// A proviso can depend on itself through if-needed rules. The standing graph shows whether it
    /// does.
    ThroughGoals,
    /// A proviso can depend on itself through an if-added rule, `known`, an inverse or a merge. The
    /// standing graph does not show those, so `influence` looks for the cycles.
    Opaque,
}

/// The part of a relation that a vertex stands for. Membership counts as one relation for each set,
/// or nearly every rule would depend on every other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Part {
    Whole,
    Set(Val),
    /// What a rule concludes of a set that it does not name.
    AnySet,
}

type Vertex = (RelId, Part);

/// How one relation depends on another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Edge {
    /// It asks a goal of the other, which the standing graph shows.
    Asks,
    /// It looks the other up without asking a goal.
    Reads,
    /// It follows by an if-added rule or a declaration, which the other's facts start.
    Follows,
}

/// The dependencies. An edge goes from what depends to what it depends on.
type Graph = DiGraphMap<Vertex, Edge>;

/// Builds the graph of all the dependencies that the strata take into account.
fn dependency_graph(words: &Vocabulary, world: &World) -> Graph {
    let mut graph = Graph::new();
    add_rule_edges(&mut graph, words, world);
    add_slot_edges(&mut graph, words, world);
    add_part_edges(&mut graph, words);
    graph
}

/// Makes each conclusion of a rule depend on the rule's literals.
fn add_rule_edges(graph: &mut Graph, words: &Vocabulary, world: &World) {
    let vertex_of = |atom: &Atom| {
        vertex(words, atom.rel, |place| atom.args.get(place).copied().and_then(Arg::as_const))
    };
    for (_, rule) in world.program.rules() {
        for conclusion in &rule.conclusions {
            let from = match vertex_of(conclusion) {
                (rel, Part::Whole) if rel.slot() == SlotId::ISA => (rel, Part::AnySet),
                from => from,
            };
            for step in &rule.steps {
                let Step::Match { atom, known } = step else { continue };
                let edge = match rule.kind {
                    Kind::IfAdded => Edge::Follows,
                    Kind::IfNeeded if *known => Edge::Reads,
                    Kind::IfNeeded => Edge::Asks,
                };
                depend(graph, from, vertex_of(atom), edge);
            }
        }
    }
}

/// Returns the vertex for a literal. `set` gives the constant at a place, if there is one.
fn vertex(words: &Vocabulary, rel: RelId, set: impl Fn(usize) -> Option<Val>) -> Vertex {
    let about = if let Some(&Hidden::Absent(of)) = words.hidden(rel.slot()) { of } else { rel };
    let part = |place| {
        set(place)
            .filter(|&set| set != Val::SHARED && !set.is_free())
            .map_or(Part::Whole, Part::Set)
    };
    match about.slot() {
        SlotId::ISA => (rel, part(1)),
        SlotId::MEMBER if about == rel => (SlotId::ISA.signed(rel.sign()), part(0)),
        SlotId::MEMBER => (rel, part(0)),
        _ => (rel, Part::Whole),
    }
}

/// Adds an edge. Of two edges between the same vertices, the one that comes later in `Edge` is
/// kept.
fn depend(graph: &mut Graph, from: Vertex, on: Vertex, edge: Edge) {
    let before = graph.edge_weight(from, on).copied().unwrap_or(Edge::Asks);
    graph.add_edge(from, on, edge.max(before));
}

/// Adds the dependencies that come from inverses, from `implies`, and from the hidden slots.
fn add_slot_edges(graph: &mut Graph, words: &Vocabulary, world: &World) {
    for slot in words.all_slots() {
        let declared = world.store.catalogue.slots.get(&slot);
        for &inverse in declared.iter().flat_map(|declared| &declared.inverses) {
            depend(graph, whole(inverse.positive()), whole(slot.positive()), Edge::Follows);
            depend(graph, whole(inverse.negative()), whole(slot.negative()), Edge::Follows);
        }
        for &implied in declared.iter().flat_map(|declared| &declared.implies) {
            depend(graph, whole(implied.positive()), whole(slot.positive()), Edge::Follows);
        }
        let from = whole(slot.positive());
        match words.hidden(slot) {
            Some(Hidden::Absent(_)) => {
                graph.add_node(from);
            }
            Some(Hidden::Fold { each, .. }) => {
                depend(graph, from, whole(each.positive()), Edge::Asks)
            }
            Some(Hidden::Request { made, .. }) => {
                depend(graph, whole(made.positive()), from, Edge::Follows)
            }
            Some(&Hidden::Prefers(of)) => {
                let args = vec![Val::SHARED; world.store.facts[of].width()];
                for (asked, _) in defaults::default_questions(words, &world.store, of, &args) {
                    depend(graph, from, whole(asked), Edge::Asks);
                }
            }
            _ => {}
        }
    }
}

fn whole(rel: RelId) -> Vertex {
    (rel, Part::Whole)
}

/// Adds the edges that depend on which parts are in the graph: from each `unless` to the part that
/// it asks about, and between the parts of `isa`.
fn add_part_edges(graph: &mut Graph, words: &Vocabulary) {
    for from @ (rel, part) in graph.nodes().collect::<Vec<_>>() {
        if let Some(&Hidden::Absent(of)) = words.hidden(rel.slot()) {
            depend(graph, from, (vertex(words, of, |_| None).0, part), Edge::Asks);
        }
    }
    for set @ (rel, part) in
        graph.nodes().filter(|(rel, _)| rel.slot() == SlotId::ISA).collect::<Vec<_>>()
    {
        if part != Part::Whole {
            depend(graph, whole(rel), set, Edge::Asks);
        }
        if let Part::Set(_) = part {
            depend(graph, set, (rel, Part::AnySet), Edge::Asks);
        }
    }
}

/// Counts that change whenever the rules or declarations do.
#[derive(PartialEq)]
struct Version {
    rules: usize,
    retractions: usize,
    declarations: usize,
    hidden_slots: usize,
}

fn version_of(words: &Vocabulary, World { store, program, .. }: &World) -> Version {
    Version {
        rules: program.stated(),
        retractions: program.retractions(),
        declarations: store.profiles.edition(),
        hidden_slots: words.hidden_count(),
    }
}
