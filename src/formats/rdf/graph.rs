//! An RDF graph: interned terms, and triples that know their lines.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use oxrdf::{NamedNodeRef, Term};
use rustc_hash::FxBuildHasher;

/// The position of a term among the terms of a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(pub(super) u32);

impl Node {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub struct Triple {
    pub subject: Node,
    pub predicate: Node,
    pub object: Node,
    pub line: u32,
}

/// The triples of one file, over interned terms.
#[derive(Default)]
pub struct Graph {
    /// Each distinct term, in order of first appearance.
    pub terms: Vec<Term>,
    pub triples: Vec<Triple>,
    /// A hash of the file's path and text, which tells its blank nodes from those of other files.
    pub(super) fingerprint: u64,
    nodes: HashTable<Node>,
}

impl Graph {
    pub(super) fn new(fingerprint: u64) -> Self {
        Self { fingerprint, ..Self::default() }
    }

    pub(super) fn node(&mut self, term: Term) -> Node {
        let terms = &self.terms;
        let new = Node(self.terms.len() as u32);
        let rehash = |node: &Node| FxBuildHasher.hash_one(&terms[node.index()]);
        let entry = self.nodes.entry(
            FxBuildHasher.hash_one(&term),
            |node| terms[node.index()] == term,
            rehash,
        );
        let node = *entry.or_insert(new).get();
        self.terms.extend((node == new).then_some(term));
        node
    }

    pub(super) fn find(&self, iri: NamedNodeRef<'_>) -> Option<Node> {
        let term = Term::from(iri.into_owned());
        self.nodes.find(FxBuildHasher.hash_one(&term), |&node| *self.term(node) == term).copied()
    }

    pub(super) fn term(&self, node: Node) -> &Term {
        &self.terms[node.index()]
    }

    pub(super) fn iri(&self, node: Node) -> Option<NamedNodeRef<'_>> {
        if let Term::NamedNode(iri) = self.term(node) { Some(iri.as_ref()) } else { None }
    }
}
