//! Parses text into triples, each with its line. N-Triples is a subset of Turtle, so one parser
//! reads both.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use oxrdf::Term;
use oxttl::TurtleParser;

use super::base::file_iri;
use super::graph::{Graph, Triple};
use super::literals::canonical;
use super::ntriples::spelling;
use crate::engine::{Engine, Halt};
use crate::syntax::ast::Span;
use crate::syntax::{Code, Diagnostic, Remark};

/// The parser rereads an unfinished string each time that it is run. Once a string is longer than
/// this many bytes, the parser is run only every several lines, to avoid quadratic time.
const LONG_STRING: usize = 1 << 14;
/// A long prefix lets a short file expand to huge terms. So the terms may take at most this many
/// times the file's size, plus `SPARE` bytes.
const GROWTH: usize = 100;
const SPARE: usize = 64 << 20;

/// The reason why a file gave no graph.
pub enum GraphError {
    /// The file is malformed or too large. The diagnostic's span points into the file's text.
    Refused(Diagnostic),
    Halted(Box<Halt>),
}

/// Makes a parser that resolves relative IRIs against the file's path, as Turtle specifies.
fn parser(path: &Path) -> TurtleParser {
    TurtleParser::new().with_base_iri(file_iri(path)).unwrap_or_default()
}

/// Splits text into lines, each of which keeps its line end, of whatever kind.
fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end = text.bytes().position(|byte| byte == b'\n' || byte == b'\r');
        let after_line_end = |at: usize| at + if text[at..].starts_with("\r\n") { 2 } else { 1 };
        let (line, rest) = text.split_at(end.map_or(text.len(), after_line_end));
        text = rest;
        Some(line).filter(|line| !line.is_empty())
    })
}

/// Whether the text starts with syntax that RDF 1.2 adds to Turtle.
fn is_rdf_1_2(text: &str) -> bool {
    let word =
        text.split(|c: char| c.is_whitespace() || c == '"' || c == '\'').next().unwrap_or_default();
    let is_conflict_marker = text.starts_with("<<<<");
    ["<<", "{|", "~", "--ltr", "--rtl"].iter().any(|sign| text.starts_with(sign))
        && !is_conflict_marker
        || ["version", "@version"].iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
}

fn malformed(text: &str, path: &Path, error: &oxttl::TurtleSyntaxError) -> GraphError {
    let start = error.location().start.offset as usize;
    let end = error.location().end.offset as usize;
    let rest = text.get(start..).unwrap_or_default();
    let is_quads = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("nq"));
    let remark = if is_rdf_1_2(rest) {
        Remark::new("this is RDF 1.2 or RDF-star, but `import` reads only RDF 1.1")
            .help(
                "describe a triple by a node with `rdf:subject`, `rdf:predicate` and `rdf:object`",
            )
            .help("take out any `VERSION` line, and any `--ltr` or `--rtl` after a language tag")
    } else if rest.starts_with('{') || rest.starts_with("GRAPH") || is_quads {
        Remark::new(
            "this file has named graphs, as in TriG or N-Quads, which `import` does not read",
        )
        .help("merge them into one graph; with RDFLib: `rdfpipe -o turtle FILE > new.ttl`")
    } else {
        // The message is shortened, because the parser may quote all the text that it skipped.
        let message: String =
            error.message().lines().next().unwrap_or_default().chars().take(200).collect();
        Remark::new(format!("this is not Turtle: {message}"))
            .help("correct the triple, or put a `#` before it; nothing was imported")
    };
    let span = Span { start: start.min(text.trim_end().len()), end };
    GraphError::Refused(remark.at(span, "").error(Code::Data))
}

/// Replaces a literal by its canonical form, so that equal values are one term. A spelling that
/// already has a name is kept, because a term never changes its name.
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

/// Returns the error for terms that have grown too large. `line` must be a slice of `text`.
fn too_large(text: &str, line: &str) -> GraphError {
    let start = line.as_ptr().addr() - text.as_ptr().addr();
    let remark = Remark::new(format!(
        "with their prefixes written out, the terms take over {GROWTH} times the file's size"
    ));
    let remark = remark
        .at(Span { start, end: start + line.len() }, "")
        .help("shorten the prefixes, or split the file");
    GraphError::Refused(remark.error(Code::Limit))
}

/// Parses a file. The parser reports no positions for triples, so it is fed one line at a time, and
/// each triple is given the line that completes it.
///
/// `path` must be canonical, since the base IRI and the blank nodes are made from it.
pub fn read(text: &str, path: &Path, engine: &Engine) -> Result<Graph, GraphError> {
    let mut hasher = DefaultHasher::new();
    (path, text).hash(&mut hasher);
    let mut parser = parser(path).low_level();
    let mut graph = Graph::new(hasher.finish());
    // `open` counts the bytes since a long string may have started, and `unparsed` those that the
    // parser has been fed but not yet run on.
    let (mut open, mut unparsed) = (0, 0);
    let mut room = text.len().saturating_mul(GROWTH).saturating_add(SPARE);
    let mut lines = lines(text).zip(1..).peekable();
    while let Some((line, number)) = lines.next() {
        let has_quotes = line.contains("\"\"\"") || line.contains("'''");
        if open > 0 || has_quotes {
            open += line.len();
        }
        unparsed += line.len();
        parser.extend_from_slice(line.as_bytes());
        if lines.peek().is_none() {
            // The parser knows that a token is complete only from what follows it.
            parser.extend_from_slice(b"\n");
            parser.end();
        } else if open > LONG_STRING && unparsed < open / 8 && !has_quotes {
            continue;
        }
        unparsed = 0;
        while let Some(triple) = parser.parse_next() {
            let triple = triple.map_err(|error| malformed(text, path, &error))?;
            let terms =
                [triple.subject.into(), triple.predicate.into(), normalised(triple.object, engine)];
            room = room
                .checked_sub(terms.iter().map(size).sum())
                .ok_or_else(|| too_large(text, line))?;
            let count = graph.triples.len() + 1;
            engine
                .report_rows(count)
                .and_then(|()| engine.check_room(count))
                .map_err(GraphError::Halted)?;
            let [subject, predicate, object] = terms.map(|term| graph.node(term));
            graph.triples.push(Triple { subject, predicate, object, line: number });
            open = usize::from(has_quotes);
        }
    }
    Ok(graph)
}
