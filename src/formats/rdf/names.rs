//! Gives each RDF term a readable name that no other term has.
//!
//! The catalogue records which name stands for which term, so a term keeps its name in every later
//! import. A name that stands for no term is the user's own, and a term may take it. That is how
//! rules that were written before an import come to apply to its data.

use std::sync::Arc;

use oxrdf::vocab::xsd;
use oxrdf::{Literal, Term};
use percent_encoding::percent_decode_str;
use rustc_hash::FxHashMap;

use super::graph::{Graph, Node};
use super::interpretation::{Meaning, Predicate, SlotAxiom};
use super::literals::number;
use super::ntriples::spelling;
use super::vocabulary::{own_name, prefix, split, standard};
use crate::engine::{Engine, Run};
use crate::sorting::Sort;
use crate::store::{Label, SlotId, TermNames};
use crate::syntax::{Number, nfc};

/// The names and numbers that the terms of one graph were given.
pub struct NodeNames {
    labels: Vec<Option<OwnedLabel>>,
    /// The catalogue's names for terms, extended with those of this graph.
    pub terms: TermNames,
    /// The names that are new, each with its term.
    pub new: Vec<(Arc<str>, Arc<str>)>,
    /// The new names that differ from the term's plain name, because that was taken.
    pub displaced: Vec<Arc<str>>,
}

#[derive(Clone)]
enum OwnedLabel {
    Name(Arc<str>),
    Number(Number),
}

impl NodeNames {
    /// Returns a node's name or number, or `None` if no fact or declaration uses the node.
    pub fn label(&self, node: Node) -> Option<Label<'_>> {
        Some(match self.labels[node.index()].as_ref()? {
            OwnedLabel::Name(name) => Label::Name(name),
            &OwnedLabel::Number(number) => Label::Number(number),
        })
    }
}

fn is_blank_name(name: &str) -> bool {
    name.strip_prefix("_b")
        .is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|it| it.is_ascii_digit()))
}

fn literal_name(literal: &Literal) -> String {
    literal.language().map_or_else(
        || literal.value().into(),
        |language| format!("{}@{language}", literal.value()),
    )
}

/// Returns a longer name for a term, such as `foaf_name` or `Ann (text)`.
fn qualified_name(term: &Term) -> String {
    match term {
        Term::NamedNode(iri) => {
            let (namespace, local) = split(iri.as_str());
            // In an IRI such as `people/42#me`, only the number tells one term from another.
            let page = namespace.strip_suffix('#').map(|page| split(page).1);
            let page = page
                .filter(|page| page.bytes().all(|it| it.is_ascii_digit()))
                .map_or(String::new(), |it| format!("_{it}"));
            nfc(&format!(
                "{}{page}_{}",
                prefix(namespace),
                percent_decode_str(local).decode_utf8_lossy()
            ))
            .into()
        }
        Term::Literal(literal) => {
            let is_text = literal.language().is_some() || literal.datatype() == xsd::STRING;
            let kind = if is_text { "text" } else { split(literal.datatype().as_str()).1 };
            nfc(&format!("{} ({kind})", literal_name(literal))).into()
        }
        Term::BlankNode(_) => "_b".into(),
    }
}

/// Returns the name that a term gets if that name is free.
pub(super) fn plain_name(term: &Term) -> Option<String> {
    let name = match term {
        Term::NamedNode(iri) if let Some(name) = own_name(iri.as_str()) => name,
        Term::NamedNode(iri) => match percent_decode_str(split(iri.as_str()).1).decode_utf8_lossy()
        {
            // A local name that does not start with a letter is qualified: `people_42` says more
            // than `"42"`.
            local if !local.starts_with(char::is_alphabetic) => qualified_name(term),
            local => local.into(),
        },
        Term::Literal(literal) => literal_name(literal),
        Term::BlankNode(blank) => is_blank_name(blank.as_str()).then(|| blank.as_str().into())?,
    };
    Some(nfc(&name).into())
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Usage {
    Slot,
    Frame,
    None,
}

fn uses(graph: &Graph, meaning: &Meaning) -> Vec<Usage> {
    let mut uses = vec![Usage::None; graph.terms.len()];
    let mut note = |node: Node, how: Usage| uses[node.index()] = how.min(uses[node.index()]);
    for claim in &meaning.claims {
        claim.args.iter().for_each(|&arg| note(arg, Usage::Frame));
        if let Predicate::Named(slot) = claim.slot {
            note(slot, Usage::Slot);
        }
    }
    for &(slot, said) in &meaning.axioms {
        note(slot, Usage::Slot);
        match said {
            SlotAxiom::Inverse(other) | SlotAxiom::Implies(other) => note(other, Usage::Slot),
            SlotAxiom::Set(_, set) => note(set, Usage::Frame),
            SlotAxiom::Is(_) => {}
        }
    }
    let listed = meaning.closed_sets.iter().flat_map(|(set, members)| members.iter().chain([set]));
    listed.for_each(|&node| note(node, Usage::Frame));
    uses
}

/// The order in which terms choose their names. Within a class, terms are sorted by their text, so
/// that the order of the triples does not matter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Asked,
    Own,
    Iri,
    Standard,
    Literal,
    NamedBlank,
    Blank,
}

/// Hands out names, and records each in `called`.
struct NameAllocator<'e> {
    engine: &'e Engine,
    called: NodeNames,
    /// The last number that was tried after each stem.
    numbers: FxHashMap<String, usize>,
}

impl NameAllocator<'_> {
    fn is_free(&self, name: &str, class: Precedence, how: Usage) -> bool {
        let words = &self.engine.words;
        let frame = self.engine.words.find_name(name);
        let slot = words.find_slot(name);
        // Any IRI may be used as a predicate in a later file, so none may take the name of a
        // built-in slot.
        let may_be_slot =
            how == Usage::Slot || matches!(class, Precedence::Iri | Precedence::Standard);
        let is_taken = self.called.terms.term(name).is_some();
        let is_built_in_slot = may_be_slot && slot.is_some_and(SlotId::is_built_in);
        let arity = slot.and_then(|slot| words.arity(slot));
        let has_wrong_arity = how == Usage::Slot && arity.is_some_and(|arity| arity != 2);
        let coreference = &self.engine.world().store.coreference;
        let is_unknown = frame.is_some_and(|frame| coreference.is_unknown(frame));
        let is_blank = class >= Precedence::NamedBlank;
        let captures_a_frame = is_blank && frame.is_some_and(|frame| words.is_stated(frame));
        !(is_taken || is_built_in_slot || has_wrong_arity || is_unknown || captures_a_frame)
    }

    fn other_name(&mut self, term: &Term, class: Precedence, how: Usage) -> String {
        let stem = qualified_name(term);
        if !term.is_blank_node() && self.is_free(&stem, class, how) {
            return stem;
        }
        let (joint, first) = if term.is_blank_node() { ("", 1) } else { ("_", 2) };
        let mut number = self.numbers.get(&stem).map_or(first, |last| last + 1);
        while !self.is_free(&format!("{stem}{joint}{number}"), class, how) {
            number += 1;
        }
        let name = format!("{stem}{joint}{number}");
        self.numbers.insert(stem, number);
        name
    }

    fn register(&mut self, node: Node, name: String, key: String) -> Arc<str> {
        let (name, key): (Arc<str>, Arc<str>) = (name.into(), key.into());
        self.called.terms.insert(name.clone(), key.clone());
        self.called.labels[node.index()] = Some(OwnedLabel::Name(name.clone()));
        self.called.new.push((name.clone(), key));
        name
    }
}

/// Returns the name that a standard term has, or else `wanted` if that is free, or else another.
pub fn name_for(engine: &Engine, term: &Term, wanted: &str) -> String {
    let terms = engine.world().store.catalogue.terms.clone();
    if let Some(name) = terms.name(&spelling(term)) {
        return name.to_string();
    }
    let called = NodeNames { labels: Vec::new(), terms, new: Vec::new(), displaced: Vec::new() };
    let mut allocator = NameAllocator { engine, called, numbers: FxHashMap::default() };
    if allocator.is_free(wanted, Precedence::Standard, Usage::Slot) {
        return wanted.into();
    }
    allocator.other_name(term, Precedence::Standard, Usage::Slot)
}

pub fn names(engine: &Engine, graph: &Graph, meaning: &Meaning) -> Run<NodeNames> {
    let mut uses = uses(graph, meaning);
    let mut asked = FxHashMap::default();
    let aliases: FxHashMap<_, _> = meaning.aliases.iter().copied().collect();
    let aliases: Vec<_> =
        meaning.aliases.iter().filter(|(_, term)| !aliases.contains_key(term)).collect();
    for &&(alias, term) in &aliases {
        let how = std::mem::replace(&mut uses[alias.index()], Usage::None);
        uses[term.index()] = how.min(uses[term.index()]);
        asked.insert(term, alias);
    }
    let terms = engine.world().store.catalogue.terms.clone();
    let mut called =
        NodeNames { labels: vec![None; uses.len()], terms, new: Vec::new(), displaced: Vec::new() };
    let (mut waiting, mut blanks) = (Vec::new(), 0);
    for (node, term) in
        (0..).map(Node).zip(&graph.terms).filter(|(node, _)| uses[node.index()] != Usage::None)
    {
        if let Some(number) = number(term).filter(|_| uses[node.index()] != Usage::Slot) {
            called.labels[node.index()] = Some(OwnedLabel::Number(number));
            continue;
        }
        // A blank node is keyed by its file and position, because the parser labels an anonymous
        // node at random, and two files may use the same label.
        blanks += usize::from(term.is_blank_node());
        let key = if term.is_blank_node() {
            format!("_:f{:016x}n{blanks:09}", graph.fingerprint)
        } else {
            spelling(term)
        };
        if let Some(name) = called.terms.name(&key) {
            called.labels[node.index()] = Some(OwnedLabel::Name(name.clone()));
            continue;
        }
        let class = match term {
            _ if asked.contains_key(&node) => Precedence::Asked,
            Term::NamedNode(iri) if own_name(iri.as_str()).is_some() => Precedence::Own,
            Term::NamedNode(iri) if standard(iri.as_str()).is_some() => Precedence::Standard,
            Term::NamedNode(_) => Precedence::Iri,
            Term::Literal(_) => Precedence::Literal,
            Term::BlankNode(blank) if is_blank_name(blank.as_str()) => Precedence::NamedBlank,
            Term::BlankNode(_) => Precedence::Blank,
        };
        waiting.push((class, key, node));
    }
    waiting.arrange();
    let mut allocator = NameAllocator { engine, called, numbers: FxHashMap::default() };
    let mut displaced = Vec::new();
    // Every term is offered its plain name before any gets a qualified one, since that might be the
    // plain name of another term.
    for (class, key, node) in waiting {
        engine.report_rows(graph.triples.len())?;
        match plain_name(graph.term(*asked.get(&node).unwrap_or(&node))) {
            Some(name) if allocator.is_free(&name, class, uses[node.index()]) => {
                drop(allocator.register(node, name, key))
            }
            _ => displaced.push((class, key, node)),
        }
    }
    for (class, key, node) in displaced {
        let name = allocator.other_name(graph.term(node), class, uses[node.index()]);
        let name = allocator.register(node, name, key);
        allocator.called.displaced.extend((class < Precedence::NamedBlank).then_some(name));
    }
    let mut called = allocator.called;
    for &(alias, term) in aliases {
        called.labels[alias.index()] = called.labels[term.index()].clone();
    }
    Ok(called)
}
