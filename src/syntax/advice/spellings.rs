//! meno's spellings of the symbols of other languages, for advice that rewrites a statement.

pub(super) const FULL_STOP: &str = "a statement ends with a full stop";

/// A statement of more bytes than this is not repeated in a message.
pub(super) const LONGEST_REWRITE: usize = 240;

/// Returns meno's spelling of a foreign symbol that stands in a path or a rule.
pub(super) fn in_path(symbol: &str) -> Option<&'static str> {
    Some(match symbol {
        ":-" | "←" => "<-",
        "=>" | "→" | "⇒" => "->",
        "?-" => "ask",
        "\\+" => "unless",
        "¬" | "~" => "not",
        "is" => "=",
        "&" | "&&" | "∧" => ",",
        _ => return operator(symbol),
    })
}

/// Returns meno's spelling of a foreign comparator or arithmetic operator. Paths and formulas spell
/// these alike.
pub(super) fn operator(symbol: &str) -> Option<&'static str> {
    Some(match symbol {
        "\\=" | "\\==" | "=\\=" | "<>" | "≠" => "!=",
        "=<" | "≤" => "<=",
        "≥" => ">=",
        "==" | "=:=" => "=",
        "−" => "-",
        "×" => "*",
        _ => return None,
    })
}

/// Returns a formula's spelling of a connective, given any common way to write it.
pub(super) fn in_formula(written: &str) -> Option<&'static str> {
    Some(match written {
        "and" | "," | "&" | "&&" | "∧" => "and",
        "or" | "|" | "||" | "∨" | ";" => "or",
        "not" | "¬" | "~" => "not",
        "=>" | "->" | "→" | "⇒" | "implies" => "=>",
        "<=>" | "<->" | "↔" | "⇔" | "iff" => "<=>",
        "<-" | ":-" | "←" => "<-",
        _ => return None,
    })
}
