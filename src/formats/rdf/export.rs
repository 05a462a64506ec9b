//! Writes the store as triples: its binary facts, its sets, and the declarations that OWL can
//! express.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use oxrdf::vocab::{rdf, rdfs, xsd};
use oxrdf::{BlankNode, Literal, NamedNodeRef, NamedOrBlankNodeRef, Term, TripleRef};
use oxttl::{NTriplesSerializer, TurtleSerializer};
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, Node};
use super::names::plain_name;
use super::ntriples::term;
use super::tally::Tally;
use super::vocabulary::{NAMES, OWN, STANDARD, compound_iri, number_iri, owl, own, prefix, split};
use crate::engine::Engine;
use crate::sorting::Sort;
use crate::store::{BuiltIn, Declaration, FactId, Label, Note, RelId, SlotId, Val};
use crate::syntax::Number;
use crate::syntax::ast::Sign;

/// The most namespaces that get a prefix, besides the standard ones.
const PREFIXES: usize = 20;

#[derive(Clone, Copy)]
pub enum Syntax {
    Turtle,
    NTriples,
}

impl Syntax {
    pub fn of(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_str()?.to_ascii_lowercase() {
            "ttl" | "turtle" => Some(Self::Turtle),
            "nt" => Some(Self::NTriples),
            _ => None,
        }
    }
}

/// The position of a term in a triple, which limits what kind of term it may be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Iri,
    Subject,
    Value,
}

/// The triples of a knowledge base, ready to be written, and a tally of what RDF cannot express.
pub struct Export<'e> {
    engine: &'e Engine,
    graph: Graph,
    triples: Vec<[Node; 3]>,
    nodes: FxHashMap<(Label<'e>, Place), Node>,
    /// The frames that have facts of their own or are sets. Any other name that is not a single
    /// word is exported as a text literal.
    resources: FxHashSet<Val>,
    aliased: FxHashSet<&'e str>,
    cells: usize,
    pub left_out: Tally,
}

impl<'e> Export<'e> {
    pub fn new(engine: &'e Engine, only: Option<RelId>) -> Self {
        let (graph, triples, nodes, resources, aliased, left_out) = Default::default();
        let mut export =
            Self { engine, graph, triples, nodes, resources, aliased, cells: 0, left_out };
        let store = &engine.world().store;
        let slots: Vec<_> = engine
            .words
            .slots()
            .filter(|&slot| only.is_none_or(|rel| rel.slot() == slot))
            .collect();
        let rels = slots.iter().flat_map(|slot| [slot.positive(), slot.negative()]);
        let facts = rels
            .filter(|&rel| only.is_none_or(|only| only == rel))
            .flat_map(|rel| store.facts.live(rel));
        let facts: Vec<_> = facts.filter_map(|fact| export.writable(fact)).collect();
        for &(slot, [frame, value]) in &facts {
            export.resources.extend([frame].into_iter().chain(slot.is_built_in().then_some(value)));
        }
        export.resources.extend(store.catalogue.closed_sets.keys());
        for &slot in &slots {
            store
                .catalogue
                .slots
                .get(&slot)
                .into_iter()
                .for_each(|declared| export.declaration(slot, declared));
        }
        facts.into_iter().for_each(|(slot, args)| export.fact(slot, args));
        if only.is_none() {
            export.closed_sets();
            export.count_the_rest();
        }
        // The sort is stable, so a slot's declared sets stay ahead of any facts about the slot.
        export.triples.arrange_by_key(|&[subject, predicate, _]| (subject, predicate));
        export
    }

    pub fn triples(&self) -> usize {
        self.triples.len()
    }

    /// Returns a fact as a slot and a pair. Returns `None` if RDF cannot express the fact, or if
    /// the exported declarations will derive it again.
    fn writable(&mut self, fact: FactId) -> Option<(SlotId, [Val; 2])> {
        use BuiltIn::{Implies, Inherit, Inverse, Member, Symmetric, Transitive};
        let store = &self.engine.world().store;
        let slot = fact.rel.slot();
        let built_in = match store.facts.note(store.facts.support(fact)) {
            Some(Note::BuiltIn {
                built_in: Member | Inherit | Inverse | Symmetric | Transitive | Implies,
                ..
            }) => {
                return None;
            }
            note => matches!(note, Some(Note::BuiltIn { .. })),
        };
        let args: Vec<_> =
            store.facts.tuple(fact).iter().map(|&val| store.coreference.shown(val)).collect();
        let kind = match args[..] {
            _ if built_in && (fact.rel.sign() == Sign::Negative || slot == SlotId::SAME) => {
                return None;
            }
            _ if fact.rel.sign() == Sign::Negative => "negative facts",
            _ if slot == SlotId::SAME
                || args.iter().any(|&val| store.coreference.is_unknown(val)) =>
            {
                "facts about unknowns"
            }
            [set, member] if slot == SlotId::MEMBER => return Some((SlotId::ISA, [member, set])),
            [frame, value] => return Some((slot, [frame, value])),
            _ => "facts that do not have two arguments",
        };
        self.left_out.add(kind, 1);
        None
    }

    fn iri(&mut self, iri: NamedNodeRef<'_>) -> Node {
        self.graph.node(iri.into_owned().into())
    }

    fn frame(&mut self, frame: Val, place: Place) -> Node {
        let label = self.engine.words.label(frame);
        let is_own = |name| self.engine.world().store.catalogue.terms.term(name).is_none();
        let is_resource = place == Place::Value
            && self.resources.contains(&frame)
            && label.as_name().is_some_and(is_own);
        self.node(label, if is_resource { Place::Subject } else { place })
    }

    fn slot(&mut self, slot: SlotId) -> Node {
        match slot {
            SlotId::ISA => self.iri(rdf::TYPE),
            SlotId::SUBSET => self.iri(rdfs::SUB_CLASS_OF),
            SlotId::DISJOINT => self.iri(owl::DISJOINT_WITH),
            _ => self.node(Label::Name(self.engine.words.slot_name(slot)), Place::Iri),
        }
    }

    fn node(&mut self, label: Label<'e>, place: Place) -> Node {
        if let Some(&node) = self.nodes.get(&(label, place)) {
            return node;
        }
        let node = match label {
            Label::Name(name) => self.name(name, place),
            Label::Term(term) => {
                let text = term.to_string();
                let is_taken = self.engine.words.find_name(&text).is_some();
                self.graph.node(if is_taken { compound_iri(&text) } else { own(&text) }.into())
            }
            Label::Number(number) => self.graph.node(match number {
                _ if place != Place::Value => number_iri(number).into(),
                Number::Integer(integer) => Literal::from(integer).into(),
                Number::Decimal(_) if number.to_string().contains('e') => {
                    Literal::new_typed_literal(number.to_string(), xsd::DOUBLE).into()
                }
                Number::Decimal(_) => {
                    Literal::new_typed_literal(number.to_string(), xsd::DECIMAL).into()
                }
            }),
        };
        self.nodes.insert((label, place), node);
        node
    }

    /// Whether a slot or a declared set has this name, so that it needs an IRI.
    fn is_vocabulary(&self, name: &'e str) -> bool {
        self.engine.words.find_slot(name).is_some()
            || self.nodes.contains_key(&(Label::Name(name), Place::Iri))
    }

    fn name(&mut self, name: &'e str, place: Place) -> Node {
        let is_word = name.chars().all(|c| c.is_alphanumeric() || c == '_');
        let term = match self
            .engine
            .world()
            .store
            .catalogue
            .terms
            .term(name)
            .and_then(|spelled| term(spelled))
        {
            Some(Term::BlankNode(blank)) => BlankNode::new(name).unwrap_or(blank).into(),
            Some(term) => term,
            None if is_word || place != Place::Value || self.is_vocabulary(name) => {
                own(name).into()
            }
            None => Literal::new_simple_literal(name).into(),
        };
        let fits = term.is_named_node()
            || place == Place::Value
            || place == Place::Subject && term.is_blank_node();
        // An import never gives an IRI the name of a built-in slot, unless an alias asks for it.
        let is_plain = plain_name(&term).is_some_and(|plain| plain == name)
            && (term == own(name).into()
                || !self.engine.words.find_slot(name).is_some_and(SlotId::is_built_in));
        let node = self.graph.node(term);
        if fits && is_plain {
            return node;
        }
        let alias = self.graph.node(own(name).into());
        let names = self.iri(NAMES);
        self.triples.extend(self.aliased.insert(name).then_some([alias, names, node]));
        if fits { node } else { alias }
    }

    fn fact(&mut self, slot: SlotId, [frame, value]: [Val; 2]) {
        let triple =
            [self.frame(frame, Place::Subject), self.slot(slot), self.frame(value, Place::Value)];
        self.triples.push(triple);
    }

    fn add(&mut self, subject: Node, predicate: NamedNodeRef<'_>, object: Node) {
        let predicate = self.iri(predicate);
        self.triples.push([subject, predicate, object]);
    }

    fn declaration(&mut self, slot: SlotId, declared: &Declaration) {
        if self.engine.words.arity(slot) != Some(2) {
            return self.left_out.add("declarations of slots that do not have two arguments", 1);
        }
        let subject = self.slot(slot);
        let classes = [
            (declared.inverses.contains(&slot), owl::SYMMETRIC),
            (declared.transitive, owl::TRANSITIVE),
            (declared.asymmetric, owl::ASYMMETRIC),
            (declared.irreflexive, owl::IRREFLEXIVE),
            (declared.at_most_one[0], owl::FUNCTIONAL),
            (declared.at_most_one[1], owl::INVERSE_FUNCTIONAL),
        ];
        for (_, class) in classes.into_iter().filter(|&(holds, _)| holds) {
            let class = self.iri(class);
            self.add(subject, rdf::TYPE, class);
        }
        for (place, word) in [rdfs::DOMAIN, rdfs::RANGE].into_iter().enumerate() {
            if let Some(set) = declared.set(place).map(|set| self.frame(set, Place::Iri)) {
                self.add(subject, word, set);
            }
        }
        // Both slots of an inverse pair record it, but it is written only once.
        let inverses = declared
            .inverses
            .iter()
            .filter(|&&other| other > slot)
            .map(|&other| (owl::INVERSE_OF, other));
        for (word, other) in
            inverses.chain(declared.implies.iter().map(|&other| (rdfs::SUB_PROPERTY_OF, other)))
        {
            if other.is_built_in() {
                self.left_out.add("facets that imply a built-in slot", 1);
            } else {
                let other = self.slot(other);
                self.add(subject, word, other);
            }
        }
        let lost = [declared.at_least_one[0], declared.askable, declared.complete]
            .into_iter()
            .filter(|&it| it);
        self.left_out.add("total, askable and complete facets", lost.count());
    }

    fn closed_sets(&mut self) {
        let mut sets: Vec<_> = self.engine.world().store.catalogue.closed_sets.iter().collect();
        sets.arrange_by_key(|&(&set, _)| set);
        for (&set, closed) in sets {
            let mut holder = self.frame(set, Place::Subject);
            let mut link = owl::ONE_OF;
            for &member in closed.members() {
                self.cells += 1;
                let cell = self
                    .graph
                    .node(BlankNode::new_unchecked(format!("list-{}", self.cells)).into());
                let member = self.frame(member, Place::Value);
                self.add(holder, link, cell);
                self.add(cell, rdf::FIRST, member);
                holder = cell;
                link = rdf::REST;
            }
            let end = self.iri(rdf::NIL);
            self.add(holder, link, end);
        }
    }

    fn count_the_rest(&mut self) {
        let world = self.engine.world();
        let rules =
            world.program.stated_rules().filter(|(_, rule)| rule.template.is_none()).count();
        self.left_out.add("rules", rules + world.templates.in_force().count());
        self.left_out.add("axioms", world.axioms.sentences.iter().count());
        self.left_out.add("clues", world.clues.in_force().count());
        self.left_out.add("phrases", world.store.catalogue.phrases.len());
        self.left_out.add("partitions", world.store.catalogue.partitions.all().count() - 1);
    }

    /// Chooses a prefix for each standard namespace that is used, and for the most common others.
    fn prefixes(&self) -> BTreeMap<String, &str> {
        let mut uses = BTreeMap::<&str, usize>::new();
        for term in &self.graph.terms {
            let iri = match term {
                Term::NamedNode(iri) => iri.as_ref(),
                Term::Literal(literal) if literal.language().is_none() => literal.datatype(),
                _ => continue,
            };
            *uses.entry(split(iri.as_str()).0).or_default() += 1;
        }
        let known =
            STANDARD.into_iter().chain([("meno", OWN)]).filter(|(_, it)| uses.remove(it).is_some());
        let mut prefixes: BTreeMap<_, _> =
            known.map(|(prefix, namespace)| (prefix.to_owned(), namespace)).collect();
        let mut others: Vec<_> =
            uses.into_iter().filter(|&(it, uses)| uses > 1 && !it.ends_with("//")).collect();
        others.arrange_by_key(|&(_, uses)| std::cmp::Reverse(uses));
        for (place, (namespace, _)) in others.into_iter().take(PREFIXES).enumerate() {
            let word = prefix(namespace);
            let word =
                if prefixes.contains_key(word) { format!("{word}_{place}") } else { word.into() };
            prefixes.insert(word, namespace);
        }
        prefixes
    }

    pub fn write(&self, syntax: Syntax, out: &mut dyn Write) -> io::Result<()> {
        let mut triples = self.triples.iter().filter_map(|&[subject, predicate, object]| {
            let subject: NamedOrBlankNodeRef<'_> = match self.graph.term(subject) {
                Term::BlankNode(blank) => blank.into(),
                _ => self.graph.iri(subject)?.into(),
            };
            Some(TripleRef::new(subject, self.graph.iri(predicate)?, self.graph.term(object)))
        });
        if let Syntax::NTriples = syntax {
            let mut writer = NTriplesSerializer::new().for_writer(out);
            return triples.try_for_each(|triple| writer.serialize_triple(triple));
        }
        let mut serializer = TurtleSerializer::new();
        for (prefix, namespace) in self.prefixes() {
            // The start of an IRI need not be a valid IRI itself. Such a namespace gets no prefix.
            serializer = serializer.clone().with_prefix(prefix, namespace).unwrap_or(serializer);
        }
        let mut writer = serializer.for_writer(out);
        triples.try_for_each(|triple| writer.serialize_triple(triple))?;
        writer.finish().map(drop)
    }
}
