//! Text to triples, each with its line. N-Triples is a part of Turtle, so one parser reads both.

use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher};
use std::path::Path;

use hashbrown::HashTable;
use oxrdf::{NamedNodeRef, Term};
use oxttl::TurtleParser;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use rustc_hash::FxBuildHasher;

use super::literals::canonical;
use super::naming::spelling;
use crate::engine::{Engine, Halt};
use crate::syntax::ast::Span;
use crate::syntax::{Code, Diagnostic, Remark};

/// The parser reads an unfinished string again with each line that it gets. Past this many bytes it gets several.
const LONG_STRING: usize = 1 << 14;
/// A long prefix makes a short file stand for much: its terms may take this many times its size, and so many bytes more.
const GROWTH: usize = 100;
const SPARE: usize = 64 << 20;
const IN_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':');

/// A position among a graph's terms.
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

#[derive(Default)]
pub struct Graph {
    /// Each once, in order of first appearance.
    pub terms: Vec<Term>,
    pub triples: Vec<Triple>,
    /// Of the file's place and text. It tells this file's blank nodes from those of any other.
    pub(super) fingerprint: u64,
    nodes: HashTable<Node>,
}

impl Graph {
    pub(super) fn node(&mut self, term: Term) -> Node {
        let (terms, new) = (&self.terms, Node(self.terms.len() as u32));
        let rehash = |node: &Node| FxBuildHasher.hash_one(&terms[node.index()]);
        let entry = self.nodes.entry(FxBuildHasher.hash_one(&term), |node| terms[node.index()] == term, rehash);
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

pub enum Unread {
    /// Its span is in the text that was read.
    Refused(Diagnostic),
    Halted(Box<Halt>),
}

/// Relative IRIs are relative to the file, as Turtle says.
fn parser(path: &Path) -> TurtleParser {
    let path = percent_encode(path.as_os_str().as_encoded_bytes(), IN_PATH).to_string();
    TurtleParser::new().with_base_iri(format!("file:///{}", path.trim_start_matches('/'))).unwrap_or_default()
}

/// Each with its line end, of whatever kind.
fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = text.bytes().position(|byte| byte == b'\n' || byte == b'\r');
        let line;
        (line, text) = text.split_at(end.map_or(text.len(), |at| at + 1 + usize::from(text[at..].starts_with("\r\n"))));
        Some(line).filter(|line| !line.is_empty())
    })
}

/// Whether the text starts with syntax that RDF 1.2 adds to Turtle.
fn is_rdf_1_2(text: &str) -> bool {
    let word = text.split(|c: char| c.is_whitespace() || c == '"' || c == '\'').next().unwrap_or_default();
    let is_conflict_marker = text.starts_with("<<<<");
    ["<<", "{|", "~", "--ltr", "--rtl"].iter().any(|sign| text.starts_with(sign)) && !is_conflict_marker
        || ["version", "@version"].iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
}

fn malformed(text: &str, path: &Path, error: &oxttl::TurtleSyntaxError) -> Unread {
    let (start, end) = (error.location().start.offset as usize, error.location().end.offset as usize);
    let rest = text.get(start..).unwrap_or_default();
    let is_quads = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("nq"));
    let remark = if is_rdf_1_2(rest) {
        Remark::new("this is RDF 1.2 or RDF-star, but `import` reads only RDF 1.1")
            .help("describe a triple by a node with `rdf:subject`, `rdf:predicate` and `rdf:object`")
            .help("take out any `VERSION` line, and any `--ltr` or `--rtl` after a language tag")
    } else if rest.starts_with('{') || rest.starts_with("GRAPH") || is_quads {
        Remark::new("this file has named graphs, as in TriG or N-Quads, which `import` does not read")
            .help("merge them into one graph; with RDFLib: `rdfpipe -o turtle FILE > new.ttl`")
    } else {
        // The parser may quote all that it skipped.
        let message: String = error.message().lines().next().unwrap_or_default().chars().take(200).collect();
        Remark::new(format!("this is not Turtle: {message}"))
            .help("correct the triple, or put a `#` before it; nothing was imported")
    };
    let span = Span { start: start.min(text.trim_end().len()), end };
    Unread::Refused(remark.at(span, "").error(Code::Data))
}

/// Gives equal values one term. A spelling that has a name already keeps it, as every term does.
fn normalised(term: Term, engine: &Engine) -> Term {
    let is_named = || engine.world().store.catalogue.terms.name(&spelling(&term)).is_some();
    match canonical(&term) {
        Some(canonical) if canonical != term && !is_named() => canonical,
        _ => term,
    }
}

fn size(term: &Term) -> usize {
    match term {
        Term::NamedNode(iri) => iri.as_str().len(),
        Term::Literal(literal) => literal.value().len() + literal.datatype().as_str().len(),
        Term::BlankNode(blank) => blank.as_str().len(),
    }
}

/// `line` is a part of `text`.
fn too_large(text: &str, line: &str) -> Unread {
    let start = line.as_ptr().addr() - text.as_ptr().addr();
    let remark =
        Remark::new(format!("with their prefixes written out, the terms take over {GROWTH} times the file's size"));
    let remark = remark.at(Span { start, end: start + line.len() }, "").help("shorten the prefixes, or split the file");
    Unread::Refused(remark.error(Code::Limit))
}

/// The parser gives no places, so it is fed a line at a time: a triple's line is the one that completes it.
///
/// `path` is canonical, since the base IRI and the blank nodes are made from it.
pub fn read(text: &str, path: &Path, engine: &Engine) -> Result<Graph, Unread> {
    let mut hasher = DefaultHasher::new();
    (path, text).hash(&mut hasher);
    let (mut parser, mut graph) =
        (parser(path).low_level(), Graph { fingerprint: hasher.finish(), ..Graph::default() });
    // The bytes since a long string may have opened, and those of them that the parser has not looked at.
    let (mut open, mut unparsed) = (0, 0);
    let mut room = text.len().saturating_mul(GROWTH).saturating_add(SPARE);
    let mut lines = lines(text).zip(1..).peekable();
    while let Some((line, number)) = lines.next() {
        let has_quotes = line.contains("\"\"\"") || line.contains("'''");
        (open, unparsed) = (if open > 0 || has_quotes { open + line.len() } else { 0 }, unparsed + line.len());
        parser.extend_from_slice(line.as_bytes());
        if lines.peek().is_none() {
            // A token is known to be whole only by what follows it.
            parser.extend_from_slice(b"\n");
            parser.end();
        } else if open > LONG_STRING && unparsed < open / 8 && !has_quotes {
            continue;
        }
        unparsed = 0;
        while let Some(triple) = parser.parse_next() {
            let triple = triple.map_err(|error| malformed(text, path, &error))?;
            let terms = [triple.subject.into(), triple.predicate.into(), normalised(triple.object, engine)];
            room = room.checked_sub(terms.iter().map(size).sum()).ok_or_else(|| too_large(text, line))?;
            let count = graph.triples.len() + 1;
            engine.pulse(count).and_then(|()| engine.check_room(count)).map_err(Unread::Halted)?;
            let [subject, predicate, object] = terms.map(|term| graph.node(term));
            graph.triples.push(Triple { subject, predicate, object, line: number });
            open = usize::from(has_quotes);
        }
    }
    Ok(graph)
}
