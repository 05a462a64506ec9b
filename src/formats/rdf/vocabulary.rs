//! The IRIs that have a meaning for meno: those of RDF and OWL, and its own.

use oxrdf::{NamedNode, NamedNodeRef};
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::syntax::Number;

/// The namespace of names that did not come from an RDF file.
pub const OWN: &str = "urn:meno:";
/// The namespace of numbers that stand as subjects, where RDF allows no literal.
const NUMBERS: &str = "urn:meno:number/";
/// The namespace of a compound term whose IRI in `OWN` belongs to a name with the same text.
const COMPOUNDS: &str = "urn:meno:compound/";
/// The property that links a name in `OWN` to the term that it stands for. It is written only where
/// an import would not choose that name by itself.
pub const NAMES: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:meno:terms/names");

pub const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub const STANDARD: [(&str, &str); 4] = [
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("xsd", XSD),
];

pub mod owl {
    use oxrdf::NamedNodeRef;

    macro_rules! terms {
        ($($constant:ident $local:literal,)*) => {$(
            pub const $constant: NamedNodeRef<'_> =
                NamedNodeRef::new_unchecked(concat!("http://www.w3.org/2002/07/owl#", $local));
        )*};
    }

    terms! {
        ALL_DISJOINT_CLASSES "AllDisjointClasses",
        ASYMMETRIC "AsymmetricProperty",
        DISJOINT_WITH "disjointWith",
        EQUIVALENT_CLASS "equivalentClass",
        EQUIVALENT_PROPERTY "equivalentProperty",
        FUNCTIONAL "FunctionalProperty",
        INVERSE_FUNCTIONAL "InverseFunctionalProperty",
        INVERSE_OF "inverseOf",
        IRREFLEXIVE "IrreflexiveProperty",
        MEMBERS "members",
        NOTHING "Nothing",
        ONE_OF "oneOf",
        SYMMETRIC "SymmetricProperty",
        THING "Thing",
        TRANSITIVE "TransitiveProperty",
    }
}

/// Splits an IRI of one of the `STANDARD` namespaces into its prefix and its local name.
pub fn standard(iri: &str) -> Option<(&'static str, &str)> {
    STANDARD.iter().find_map(|&(prefix, namespace)| Some((prefix, iri.strip_prefix(namespace)?)))
}

/// Splits an IRI into its namespace and its local name. Separators at the end belong to neither.
pub fn split(iri: &str) -> (&str, &str) {
    const SEPARATORS: [char; 3] = ['#', '/', ':'];
    let iri = iri.trim_end_matches(SEPARATORS);
    iri.split_at(iri.rfind(SEPARATORS).map_or(0, |at| at + 1))
}

/// Makes up a prefix from a namespace's own text, since N-Triples declares none. For example,
/// `http://xmlns.com/foaf/0.1/` gives `foaf`.
pub fn prefix(namespace: &str) -> &str {
    let is_word = |word: &&str| {
        word.len() > 1 && word.starts_with(|c: char| c.is_ascii_alphabetic()) && *word != "www"
    };
    let words = |segment| str::split(segment, |c: char| !c.is_ascii_alphanumeric()).find(is_word);
    standard(namespace)
        .map(|it| it.0)
        .or_else(|| namespace.rsplit(['#', '/', ':']).find_map(words))
        .unwrap_or("iri")
}

pub fn own(name: &str) -> NamedNode {
    in_namespace(OWN, name)
}

pub fn compound_iri(text: &str) -> NamedNode {
    in_namespace(COMPOUNDS, text)
}

fn in_namespace(namespace: &str, name: &str) -> NamedNode {
    let mut iri = String::from(namespace);
    for c in name.chars() {
        if c.is_alphanumeric() || c == '_' {
            iri.push(c);
        } else {
            iri.extend(utf8_percent_encode(c.encode_utf8(&mut [0; 4]), NON_ALPHANUMERIC));
        }
    }
    NamedNode::new_unchecked(iri)
}

/// Returns the name for which `own` gives this IRI, if there is one.
pub fn own_name(iri: &str) -> Option<String> {
    let name = percent_decode_str(iri.strip_prefix(OWN)?).decode_utf8().ok()?;
    (own(&name).as_str() == iri).then(|| name.into())
}

pub fn number_iri(number: Number) -> NamedNode {
    NamedNode::new_unchecked(format!("{NUMBERS}{number}"))
}

/// Returns the number for which `number_iri` gives this IRI, if there is one.
pub fn iri_number(iri: &str) -> Option<Number> {
    let text = iri.strip_prefix(NUMBERS)?;
    text.parse().map(Number::Integer).ok().or_else(|| Number::from_f64(text.parse().ok()?))
}
