//! Recognises the file formats that users mistake for a table or for Turtle, and says how to
//! convert each.

use std::borrow::Cow;
use std::path::Path;

use encoding_rs::UTF_8;
use serde_json::{Deserializer, Value};

/// Only this many bytes at the start of a file are used to recognise its format.
const HEAD: usize = 1 << 16;

const TURTLE_EXTENSIONS: &[&str] = &["ttl", "nt", "turtle"];
const JSON_EXTENSIONS: &[&str] = &["json", "jsonl", "ndjson", "geojson", "jsonld"];
const XML_EXTENSIONS: &[&str] = &["xml", "rdf", "owl"];

/// The format of a file that is not a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Turtle or N-Triples.
    Turtle,
    RdfXml,
    OwlXml,
    JsonLd,
    /// JSON or JSON Lines.
    Json,
    Xml,
    Html,
    RichText,
    Pdf,
    Zip,
    Excel,
    Gzip,
    Sqlite,
    Utf32,
}

const SIGNATURES: &[(&[u8], Format)] = &[
    (b"PK\x03\x04", Format::Zip),
    (b"\xD0\xCF\x11\xE0", Format::Excel),
    (b"\x1F\x8B", Format::Gzip),
    (b"%PDF-", Format::Pdf),
    (b"SQLite format 3", Format::Sqlite),
    (b"\xFF\xFE\0\0", Format::Utf32),
    (b"\0\0\xFE\xFF", Format::Utf32),
    (b"{\\rtf", Format::RichText),
];

impl Format {
    /// Recognises a format by the file's content. The extension is used only where the content
    /// leaves a doubt.
    pub fn of(path: &Path, bytes: &[u8]) -> Option<Self> {
        if let Some(&(_, format)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
            return Some(format);
        }
        let head = head(bytes);
        let text = head.trim_start();
        json(path, text).or_else(|| markup(path, text)).or_else(|| turtle(path, text))
    }

    /// Returns the words that complete the sentence "this file is ...".
    pub fn description(self) -> &'static str {
        match self {
            Self::Turtle => "Turtle",
            Self::RdfXml => "RDF/XML",
            Self::OwlXml => "OWL/XML",
            Self::JsonLd => "JSON-LD",
            Self::Json => "JSON",
            Self::Xml => "XML",
            Self::Html => "a web page",
            Self::RichText => "rich text",
            Self::Pdf => "a PDF",
            Self::Zip => "a workbook or a ZIP archive",
            Self::Excel => "an Excel workbook",
            Self::Gzip => "compressed with gzip",
            Self::Sqlite => "a database",
            Self::Utf32 => "UTF-32",
        }
    }

    /// Returns advice on how to get the file's data into meno.
    pub fn advice(self) -> &'static str {
        match self {
            Self::Turtle => "`import` reads it, with nothing after the file's name",
            Self::RdfXml => {
                "convert it to Turtle and `import` that; with RDFLib: \
                 `rdfpipe -i xml -o turtle FILE > new.ttl`"
            }
            Self::JsonLd => {
                "convert it to Turtle and `import` that; with RDFLib: \
                 `rdfpipe -i json-ld -o turtle FILE > new.ttl`"
            }
            Self::Json => {
                "convert its records to CSV and `import` that; with Miller: \
                 `mlr --ijson --ocsv flatten then unsparsify FILE > new.csv`"
            }
            Self::OwlXml => {
                "save it as Turtle in an ontology editor such as Protégé, and `import` that"
            }
            Self::Html => "download the data itself, or save the page's table as CSV",
            Self::Gzip => "unpack it first, as with `gunzip FILE`",
            Self::Utf32 => "save it in UTF-8",
            Self::Xml | Self::RichText | Self::Pdf | Self::Zip | Self::Excel | Self::Sqlite => {
                "save the table as CSV, in UTF-8"
            }
        }
    }
}

/// Decodes the start of the file. A byte-order mark chooses the encoding, and is dropped.
fn head(bytes: &[u8]) -> Cow<'_, str> {
    UTF_8.decode(&bytes[..bytes.len().min(HEAD)]).0
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|its| extensions.iter().any(|it| its.eq_ignore_ascii_case(it)))
}

/// Whether the file's extension says that it holds data rather than statements.
pub fn is_named_as_data(path: &Path) -> bool {
    let kinds = [&["csv", "tsv"], TURTLE_EXTENSIONS, JSON_EXTENSIONS, XML_EXTENSIONS];
    kinds.iter().any(|extensions| has_extension(path, extensions))
}

/// Recognises JSON. A table may also start with a bracket, as in `[id],[name]`, so without a JSON
/// extension the text must parse.
fn json(path: &Path, text: &str) -> Option<Format> {
    let parses = || {
        let mut values = Deserializer::from_str(text).into_iter::<Value>();
        values.all(|value| match value {
            Ok(value) => value.is_object() || value.is_array(),
            // The text is only the start of the file, so it may end in the middle of a value.
            Err(error) => error.is_eof(),
        })
    };
    let has_bracket = text.starts_with(['{', '[']);
    let has_preamble = ["//", "/*", "```json"].iter().any(|start| text.starts_with(start));
    let is_json = if has_extension(path, JSON_EXTENSIONS) {
        has_bracket || has_preamble
    } else {
        has_bracket && parses()
    };
    if !is_json {
        return None;
    }
    let has_keyword = ["\"@context\"", "\"@graph\"", "\"@id\""].iter().any(|it| text.contains(it));
    Some(if has_keyword || has_extension(path, &["jsonld"]) {
        Format::JsonLd
    } else {
        Format::Json
    })
}

/// Recognises XML and HTML. An IRI is also in angle brackets, but it holds no space, and so cannot
/// be mistaken for a tag with a namespace declaration.
fn markup(path: &Path, text: &str) -> Option<Format> {
    let first_tag = text.strip_prefix('<')?.split('>').next()?.to_ascii_lowercase();
    let words = || first_tag.split_whitespace();
    if matches!(words().find(|&word| word != "!doctype"), Some("html")) {
        return Some(Format::Html);
    }
    let is_xml = ["?xml", "!doctype", "!--"].iter().any(|start| first_tag.starts_with(start))
        || words().skip(1).any(|word| word.starts_with("xmlns"))
        || has_extension(path, &["xml"]);
    is_xml.then(|| match text {
        _ if text.contains("<rdf:RDF") || text.contains("<RDF") => Format::RdfXml,
        _ if text.contains("<Ontology") => Format::OwlXml,
        _ if text.contains("<html") => Format::Html,
        _ => Format::Xml,
    })
}

/// Returns the first line that is neither blank nor a comment, in lower case.
fn first_line(text: &str) -> String {
    let mut lines = text.split(['\n', '\r']).map(str::trim);
    lines
        .find(|line| !line.is_empty() && !line.starts_with('#'))
        .unwrap_or_default()
        .to_ascii_lowercase()
}

fn starts_like_turtle(line: &str) -> bool {
    const STARTS: &[&str] = &[
        "@prefix",
        "@base",
        "@version",
        "prefix ",
        "base <",
        "version \"",
        "<<",
        "<http",
        "<urn:",
        "_:",
    ];
    STARTS.iter().any(|start| line.starts_with(start))
}

/// Recognises Turtle. The header of a table may start like Turtle, so the file must also have a
/// directive with an IRI, or a Turtle extension.
fn turtle(path: &Path, text: &str) -> Option<Format> {
    let line = first_line(text);
    let has_iri = line.contains('<') && (line.starts_with('@') || line.ends_with('>'));
    let is_directive = has_iri && !line.starts_with(['<', '_']);
    let is_certain = is_directive || has_extension(path, TURTLE_EXTENSIONS);
    (starts_like_turtle(&line) && is_certain).then_some(Format::Turtle)
}

/// Whether it is worth trying to parse a file as Turtle, when the user has not said that it is a
/// table.
pub fn may_be_turtle(path: &Path, bytes: &[u8]) -> bool {
    has_extension(path, TURTLE_EXTENSIONS) || starts_like_turtle(&first_line(&head(bytes)))
}
