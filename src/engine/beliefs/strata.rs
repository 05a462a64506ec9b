//! Which relations depend on which, so that a proviso is decided after those beneath it.
//!
//! The order saves work, and shows where circles may be. A proviso that is decided too early is revoked.

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use petgraph::visit::Dfs;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::{Arg, Atom, Engine, Kind, Step};
use crate::store::{Hidden, RelId, SlotId, Val};

pub type Level = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// No proviso here can depend on itself.
    Plain,
    /// One can, through if-needed rules: the graph of standing goals shows whether it does.
    Recursive,
    /// One can, through an if-added rule or a declaration, which that graph does not show.
    Tangled,
}

/// Membership counts as a relation for each set, or nearly every rule would depend on every other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Part {
    Whole,
    Set(Val),
    /// What a rule concludes of a set that it does not name.
    AnySet,
}

type Vertex = (RelId, Part);

pub struct Strata {
    of: [usize; 4],
    levels: FxHashMap<Vertex, Level>,
    shapes: Vec<Shape>,
    /// For each tangled level, the relations that it reads.
    inputs: FxHashMap<Level, Vec<RelId>>,
    /// The relations that start if-added rules on which some proviso depends.
    pub feeders: FxHashSet<RelId>,
}

fn edition(engine: &Engine) -> [usize; 4] {
    let (program, laws) = (&engine.world.program, &engine.world.laws);
    [program.stated(), program.retractions(), laws.edition(), engine.words.hidden_count()]
}

/// `set` gives the constant at a place.
fn vertex(engine: &Engine, rel: RelId, set: impl Fn(usize) -> Option<Val>) -> Vertex {
    let about = if let Some(&Hidden::Absent(of)) = engine.words.hidden(rel.slot()) { of } else { rel };
    let part = |place| set(place).filter(|&set| set != Val::SHARED && !set.is_free()).map_or(Part::Whole, Part::Set);
    match about.slot() {
        SlotId::ISA => (rel, part(1)),
        SlotId::MEMBER if about == rel => (SlotId::ISA.signed(rel.sign()), part(0)),
        SlotId::MEMBER => (rel, part(0)),
        _ => (rel, Part::Whole),
    }
}

/// An edge goes from what depends to what it depends on, and says whether the standing goals would miss it.
type Graph = DiGraphMap<Vertex, bool>;

fn depend(graph: &mut Graph, from: Vertex, on: Vertex, unseen: bool) {
    let before = graph.edge_weight(from, on).copied().unwrap_or_default();
    graph.add_edge(from, on, unseen || before);
}

fn graph(engine: &Engine) -> Graph {
    let (mut graph, whole) = (Graph::new(), |rel| (rel, Part::Whole));
    let of_atom = |atom: &Atom| vertex(engine, atom.rel, |place| atom.args.get(place).copied().and_then(Arg::as_const));
    for (_, rule) in engine.world.program.rules() {
        for conclusion in &rule.conclusions {
            let from = match of_atom(conclusion) {
                (rel, Part::Whole) if rel.slot() == SlotId::ISA => (rel, Part::AnySet),
                from => from,
            };
            for atom in rule.steps.iter().filter_map(Step::atom) {
                depend(&mut graph, from, of_atom(atom), rule.kind == Kind::IfAdded);
            }
        }
    }
    for slot in engine.words.all_slots() {
        let declared = engine.world.store.catalogue.slots.get(&slot);
        for &inverse in declared.iter().flat_map(|declared| &declared.inverses) {
            depend(&mut graph, whole(inverse.positive()), whole(slot.positive()), true);
            depend(&mut graph, whole(inverse.negative()), whole(slot.negative()), true);
        }
        for &implied in declared.iter().flat_map(|declared| &declared.implies) {
            depend(&mut graph, whole(implied.positive()), whole(slot.positive()), true);
        }
        let from = whole(slot.positive());
        match engine.words.hidden(slot) {
            Some(Hidden::Absent(_)) => {
                graph.add_node(from);
            }
            Some(Hidden::Fold { each, .. }) => depend(&mut graph, from, whole(each.positive()), false),
            Some(Hidden::Wish { made, .. }) => depend(&mut graph, whole(made.positive()), from, true),
            Some(&Hidden::Prefers(of)) => {
                let args = vec![Val::SHARED; engine.world.store.facts[of].width()];
                for (asked, _) in engine.default_questions(of, &args) {
                    depend(&mut graph, from, whole(asked), false);
                }
            }
            _ => {}
        }
    }
    for from @ (rel, part) in graph.nodes().collect::<Vec<_>>() {
        if let Some(&Hidden::Absent(of)) = engine.words.hidden(rel.slot()) {
            depend(&mut graph, from, (vertex(engine, of, |_| None).0, part), false);
        }
    }
    for set @ (rel, part) in graph.nodes().filter(|(rel, _)| rel.slot() == SlotId::ISA).collect::<Vec<_>>() {
        if part != Part::Whole {
            depend(&mut graph, whole(rel), set, false);
        }
        if let Part::Set(_) = part {
            depend(&mut graph, set, (rel, Part::AnySet), false);
        }
    }
    graph
}

impl Strata {
    pub fn new(engine: &Engine) -> Self {
        let graph = graph(engine);
        let is_proviso = |(rel, _): &Vertex| engine.words.hidden(rel.slot()).is_some_and(Hidden::is_proviso);
        let (levels, inputs, feeders) = Default::default();
        let mut strata = Self { of: edition(engine), levels, shapes: Vec::new(), inputs, feeders };
        // These come with what is depended on first.
        for (level, members) in kosaraju_scc(&graph).into_iter().enumerate() {
            strata.levels.extend(members.iter().map(|&member| (member, level)));
            let edges = || members.iter().flat_map(|&member| graph.edges(member));
            let shape = if members.len() == 1 || !members.iter().any(is_proviso) {
                Shape::Plain
            } else if edges().any(|(_, on, &unseen)| unseen && strata.levels.get(&on) == Some(&level)) {
                strata.inputs.insert(level, edges().map(|(_, (rel, _), _)| rel).collect());
                Shape::Tangled
            } else {
                Shape::Recursive
            };
            strata.shapes.push(shape);
        }
        let mut beneath = Dfs::empty(&graph);
        beneath.stack.extend(graph.nodes().filter(is_proviso));
        while let Some(vertex) = beneath.next(&graph) {
            strata.feeders.extend(graph.edges(vertex).filter(|&(.., &unseen)| unseen).map(|(_, (rel, _), _)| rel));
        }
        if strata.feeders.contains(&RelId::ISA) {
            strata.feeders.insert(RelId::MEMBER);
        }
        strata
    }

    pub fn is_of(&self, engine: &Engine) -> bool {
        self.of == edition(engine)
    }

    /// What no rule mentions comes last.
    pub fn level(&self, engine: &Engine, rel: RelId, goal: &[Val]) -> Level {
        let (rel, part) = vertex(engine, rel, |place| goal.get(place).copied());
        let level = [part, Part::AnySet, Part::Whole].into_iter().find_map(|part| self.levels.get(&(rel, part)));
        level.copied().unwrap_or(self.shapes.len())
    }

    pub fn shape(&self, level: Level) -> Shape {
        self.shapes.get(level).copied().unwrap_or(Shape::Plain)
    }

    pub fn has_tangles(&self) -> bool {
        !self.inputs.is_empty()
    }

    pub fn inputs(&self, level: Level) -> &[RelId] {
        self.inputs.get(&level).map_or(&[], |inputs| inputs)
    }
}
