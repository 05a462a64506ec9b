//! The N-Triples spelling of a single term, by which the catalogue identifies it.

use std::fmt::Write;

use oxrdf::Term;
use unicode_normalization::is_nfc;

/// Spells a term as N-Triples does. The parser normalises names to NFC, which must not change a
/// term, so a term that is not in NFC has its characters outside ASCII escaped.
pub fn spelling(term: &Term) -> String {
    let text = term.to_string();
    if is_nfc(&text) {
        return text;
    }
    text.chars().fold(String::new(), |mut escaped, c| {
        _ = if c.is_ascii() {
            escaped.write_char(c)
        } else {
            write!(escaped, "\\U{:08X}", u32::from(c))
        };
        escaped
    })
}

/// Parses the result of `spelling`. An IRI may also be given without its angle brackets.
pub fn term(spelling: &str) -> Option<Term> {
    let is_bare = !spelling.starts_with(['<', '"', '_']);
    let line = format!(
        "<a:s> <a:p> {} .",
        if is_bare { format!("<{spelling}>") } else { spelling.into() }
    );
    let mut triples = oxttl::NTriplesParser::new().for_slice(&line);
    triples.next()?.ok().filter(|_| triples.next().is_none()).map(|triple| triple.object)
}
