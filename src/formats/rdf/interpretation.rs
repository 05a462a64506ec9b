//! Interprets each triple as a fact, as a declaration, or as something that meno cannot use.

use oxrdf::NamedNodeRef;
use oxrdf::vocab::{rdf, rdfs};
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, Node, Triple};
use super::tally::Tally;
use super::vocabulary::{NAMES, owl, own_name, standard};
use crate::store::{Side, SlotId};

/// The most facts that the `owl:AllDisjointClasses` lists of one file may give. Each list gives a
/// fact for every pair of its classes.
const MAX_PAIRS: usize = 1_000_000;
/// These OWL properties are annotations, on which no reasoner would act.
const ANNOTATIONS: [&str; 6] = [
    "backwardCompatibleWith",
    "deprecated",
    "incompatibleWith",
    "priorVersion",
    "versionIRI",
    "versionInfo",
];

#[derive(Clone, Copy)]
pub enum Predicate {
    BuiltIn(SlotId),
    Named(Node),
}

/// A binary fact that a graph states, with the line that states it.
#[derive(Clone, Copy)]
pub struct Claim {
    pub slot: Predicate,
    pub args: [Node; 2],
    pub line: u32,
}

/// One thing that a graph declares about a slot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SlotAxiom {
    /// A facet that takes no argument, by its name.
    Is(&'static str),
    Inverse(Node),
    Implies(Node),
    Set(Side, Node),
}

/// Everything that a graph says, in meno's terms. Its nodes have no names yet.
#[derive(Default)]
pub struct Meaning {
    pub claims: Vec<Claim>,
    pub axioms: Vec<(Node, SlotAxiom)>,
    pub closed_sets: Vec<(Node, Vec<Node>)>,
    /// The names that an `export` recorded. Each pair is an IRI in meno's own namespace, which
    /// spells the name, and the term that the name stands for.
    pub(super) aliases: Vec<(Node, Node)>,
    /// The axioms that are stored as claims, but from which meno will infer nothing.
    pub inert: Tally,
    /// The triples that gave nothing. `first_left_out` is the line of the first of them.
    pub left_out: Tally,
    pub first_left_out: Option<u32>,
}

struct Interpreter<'g> {
    graph: &'g Graph,
    /// For each cell of a list, the positions of its `rdf:first` and `rdf:rest` triples.
    cells: FxHashMap<Node, [Option<usize>; 2]>,
    /// The positions of the triples that are part of a list that has been interpreted already.
    consumed: FxHashSet<usize>,
    typed: FxHashSet<(Node, usize)>,
    meaning: Meaning,
}

pub fn meaning(graph: &Graph) -> Meaning {
    let (cells, consumed, typed, meaning) = Default::default();
    let mut interpreter = Interpreter { graph, cells, consumed, typed, meaning };
    interpreter.lists();
    for (at, &triple) in graph.triples.iter().enumerate() {
        if !interpreter.consumed.contains(&at) {
            interpreter.triple(triple);
        }
    }
    interpreter.empty_class();
    interpreter.universal_class();
    interpreter.meaning
}

/// Abbreviates an IRI of a standard namespace, as in `owl:unionOf`.
fn short(iri: NamedNodeRef<'_>) -> String {
    standard(iri.as_str())
        .map_or_else(|| iri.to_string(), |(prefix, local)| format!("{prefix}:{local}"))
}

impl Interpreter<'_> {
    /// Whether a node is in meno's own namespace. What `export` wrote about such names keeps the
    /// meaning that it had in meno: different names differ, and sets are closed.
    fn is_own(&self, node: Node) -> bool {
        self.graph.iri(node).is_some_and(|iri| own_name(iri.as_str()).is_some())
    }

    fn can_be_declared(&self, node: Node) -> bool {
        self.graph
            .iri(node)
            .is_some_and(|iri| ![rdf::TYPE, rdfs::SUB_CLASS_OF, owl::DISJOINT_WITH].contains(&iri))
    }

    /// Returns the items of a list, if it is well formed and has at most `most`. Each cell is used
    /// only once, so a cyclic list ends and shared tails cost nothing extra.
    fn take_list(&mut self, mut cell: Node, most: usize) -> Option<Vec<Node>> {
        let (mut items, mut used) = (Vec::new(), Vec::new());
        while self.graph.iri(cell) != Some(rdf::NIL) {
            let [first, rest] = self.cells.remove(&cell).filter(|_| items.len() < most)?;
            items.push(self.graph.triples[first?].object);
            cell = self.graph.triples[rest?].object;
            used.extend([first?, rest?]);
        }
        self.consumed.extend(used);
        Some(items)
    }

    /// Interprets the statements that take a list: `owl:members` and `owl:oneOf`.
    fn lists(&mut self) {
        let graph = self.graph;
        let mut disjoint = FxHashMap::default();
        for (at, triple) in graph.triples.iter().enumerate() {
            match graph.iri(triple.predicate) {
                Some(rdf::FIRST) => self.cells.entry(triple.subject).or_default()[0] = Some(at),
                Some(rdf::REST) => self.cells.entry(triple.subject).or_default()[1] = Some(at),
                Some(rdf::TYPE) if graph.iri(triple.object) == Some(owl::ALL_DISJOINT_CLASSES) => {
                    disjoint.insert(triple.subject, at);
                }
                _ => {}
            }
        }
        for (at, &Triple { subject, predicate, object, line }) in graph.triples.iter().enumerate() {
            match graph.iri(predicate) {
                Some(owl::MEMBERS) if let Some(&typing) = disjoint.get(&subject) => {
                    // A list of n classes gives about n * n / 2 facts.
                    let most = (2 * (MAX_PAIRS - self.meaning.claims.len())).isqrt();
                    let Some(classes) = self.take_list(object, most) else { continue };
                    for (place, &class) in classes.iter().enumerate() {
                        for &other in classes[place + 1..].iter().filter(|&&other| other != class) {
                            self.claim(Predicate::BuiltIn(SlotId::DISJOINT), [class, other], line);
                        }
                    }
                    self.consumed.extend([at, typing]);
                }
                Some(owl::ONE_OF) if self.is_own(subject) => {
                    let Some(members) = self.take_list(object, usize::MAX) else { continue };
                    self.meaning.closed_sets.push((subject, members));
                    self.consumed.insert(at);
                }
                _ => {}
            }
        }
    }

    fn claim(&mut self, slot: Predicate, args: [Node; 2], line: u32) {
        self.meaning.claims.push(Claim { slot, args, line });
    }

    /// Says that `owl:Nothing` has no members, by making it disjoint from itself. That claim is put
    /// first, so that a contradiction is reported at the line of the member.
    fn empty_class(&mut self) {
        let Some(nothing) = self.graph.find(owl::NOTHING) else { return };
        let claims = &mut self.meaning.claims;
        let is_within = |claim: &&Claim| {
            matches!(claim.slot, Predicate::BuiltIn(SlotId::ISA | SlotId::SUBSET))
                && claim.args[1] == nothing
        };
        if let Some(&Claim { line, .. }) = claims.iter().find(is_within) {
            claims.insert(
                0,
                Claim { slot: Predicate::BuiltIn(SlotId::DISJOINT), args: [nothing; 2], line },
            );
        }
    }

    /// Counts the axioms about all members of `owl:Thing` as inert, since no set in meno holds
    /// everything.
    fn universal_class(&mut self) {
        let Some(thing) = self.graph.find(owl::THING) else { return };
        let is_about_everything = |claim: &&Claim| match claim.slot {
            Predicate::BuiltIn(SlotId::SUBSET) => claim.args[0] == thing && claim.args[1] != thing,
            Predicate::BuiltIn(SlotId::DISJOINT) => claim.args.contains(&thing),
            _ => false,
        };
        let count = self.meaning.claims.iter().filter(is_about_everything).count();
        self.meaning.inert.add("axioms about every owl:Thing", count);
    }

    fn leave_out(&mut self, kind: &str, line: u32) {
        self.meaning.left_out.add(kind, 1);
        self.meaning.first_left_out.get_or_insert(line);
    }

    fn declare(&mut self, slot: Node, said: SlotAxiom, word: NamedNodeRef<'_>, line: u32) {
        let other = if let SlotAxiom::Inverse(other) | SlotAxiom::Implies(other) = said {
            other
        } else {
            slot
        };
        if self.can_be_declared(slot) && self.can_be_declared(other) {
            self.meaning.axioms.push((slot, said));
        } else {
            self.leave_out(&format!("{} of a nameless or built-in property", short(word)), line);
        }
    }

    /// Whether a domain or range can be declared as the set of one place of a slot. Only the first
    /// for each place can, since a slot has one set for each.
    fn types(&mut self, slot: Node, side: Side, set: Node) -> bool {
        self.is_own(slot)
            && self.graph.iri(set).is_some()
            && self.typed.insert((slot, side.place()))
    }

    fn triple(&mut self, triple @ Triple { subject, predicate, object, line }: Triple) {
        let Some(word) = self.graph.iri(predicate) else { return };
        let built_in = Predicate::BuiltIn;
        match word {
            rdf::TYPE => self.typing(triple),
            rdfs::SUB_CLASS_OF => self.claim(built_in(SlotId::SUBSET), [subject, object], line),
            owl::DISJOINT_WITH => self.claim(built_in(SlotId::DISJOINT), [subject, object], line),
            owl::EQUIVALENT_CLASS => {
                self.claim(built_in(SlotId::SUBSET), [subject, object], line);
                self.claim(built_in(SlotId::SUBSET), [object, subject], line);
            }
            owl::INVERSE_OF => self.declare(subject, SlotAxiom::Inverse(object), word, line),
            rdfs::SUB_PROPERTY_OF => self.declare(subject, SlotAxiom::Implies(object), word, line),
            owl::EQUIVALENT_PROPERTY => {
                if self.can_be_declared(subject) && self.can_be_declared(object) {
                    self.meaning.axioms.push((object, SlotAxiom::Implies(subject)));
                }
                self.declare(subject, SlotAxiom::Implies(object), word, line);
            }
            rdfs::DOMAIN if self.types(subject, Side::Frame, object) => {
                self.declare(subject, SlotAxiom::Set(Side::Frame, object), word, line);
            }
            rdfs::RANGE if self.types(subject, Side::Value, object) => {
                self.declare(subject, SlotAxiom::Set(Side::Value, object), word, line);
            }
            NAMES if self.is_own(subject) => self.meaning.aliases.push((subject, object)),
            _ => {
                match standard(word.as_str()) {
                    Some(("owl", local)) if ANNOTATIONS.contains(&local) => {}
                    Some(("owl", _) | ("rdfs", "domain" | "range")) => {
                        self.meaning.inert.add(&short(word), 1)
                    }
                    _ => {}
                }
                self.claim(Predicate::Named(predicate), [subject, object], line);
            }
        }
    }

    fn typing(&mut self, Triple { subject, object, line, .. }: Triple) {
        if let Some(class) = self.graph.iri(object) {
            let facet = match class {
                owl::SYMMETRIC => Some("symmetric"),
                owl::TRANSITIVE => Some("transitive"),
                owl::ASYMMETRIC => Some("asymmetric"),
                owl::IRREFLEXIVE => Some("irreflexive"),
                // These become facets only for meno's own slots. From two values OWL concludes that
                // they are the same, whereas meno would find a contradiction.
                owl::FUNCTIONAL if self.is_own(subject) => Some("single"),
                owl::INVERSE_FUNCTIONAL if self.is_own(subject) => Some("distinct"),
                _ => None,
            };
            if let Some(facet) = facet {
                return self.declare(subject, SlotAxiom::Is(facet), class, line);
            }
            if let Some((
                "owl",
                "FunctionalProperty" | "InverseFunctionalProperty" | "ReflexiveProperty",
            )) = standard(class.as_str())
            {
                self.meaning.inert.add(&short(class), 1);
            }
        }
        self.claim(Predicate::BuiltIn(SlotId::ISA), [subject, object], line);
    }
}
