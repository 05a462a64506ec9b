//! The words that could follow what has been typed, as Tab offers them.

use std::path::Path;

use crate::engine::Limit;
use crate::host::Host;
use crate::render::help;
use crate::render::markup::is_terminal_control;
use crate::session::{KnowledgeBase, LIBRARIES};
use crate::sorting::Sort;
use crate::syntax::{self, COMMANDS, FACETS, Function, IMPORT_OPTIONS, Quoted, TokenKind};

/// The most names that are offered, which is more than anyone would read through.
const MOST: usize = 500;
const STEP_WORDS: &[&str] = &["every", "known", "not", "optional", "some", "the", "unless"];
const FORMULA_WORDS: &[&str] = &["atleast", "atmost", "exactly", "exists", "forall", "not"];

/// The texts that could replace the word before the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// The byte of the typed text at which that word starts.
    pub start: usize,
    /// The texts, sorted. At most 500 slots and 500 frames are offered.
    pub candidates: Vec<String>,
}

impl KnowledgeBase {
    /// Offers commands, slots, frames, variables, functions or files for the end of `typed`, which is
    /// the text before the cursor.
    pub fn complete(&self, typed: &str) -> Completion {
        let (start, candidates) = candidates(self, typed);
        Completion { start, candidates }
    }
}

fn candidates(base: &KnowledgeBase, typed: &str) -> (usize, Vec<String>) {
    let tokens = syntax::tokens(typed);
    let text = |&(_, span): &(TokenKind, syntax::ast::Span)| &typed[span.start..span.end];
    let statement =
        tokens.iter().rposition(|token| text(token) == ".").map_or(0, |stop| tokens[stop].1.end);
    let word_start = |from: usize| {
        from + typed[from..].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len()
    };
    let (start, mut found) = if let Some(argument) = load_argument(typed, statement) {
        (typed.len() - argument.len(), files(&*base.host(), argument.trim_start_matches('"')))
    } else {
        match tokens.last().filter(|(_, span)| span.end == typed.len()) {
            Some((TokenKind::Comment, _)) => return (typed.len(), Vec::new()),
            Some(token @ (TokenKind::Quoted, span)) => {
                let names = base.frame_names(&text(token)[1..], MOST);
                (span.start, names.iter().map(|name| Quoted(name).to_string()).collect())
            }
            _ if typed[..word_start(0)].ends_with('?') => {
                let start = word_start(0) - 1;
                let earlier = tokens
                    .iter()
                    .filter(|(kind, span)| *kind == TokenKind::Variable && span.end <= start);
                (
                    start,
                    earlier
                        .map(text)
                        .filter(|name| name.starts_with(&typed[start..]))
                        .map(str::to_owned)
                        .collect(),
                )
            }
            _ if typed[..word_start(0)].ends_with('@') => {
                let start = word_start(0) - 1;
                let defined =
                    base.engine().words.functions.all().map(|it| format!("@{}(", it.name));
                let calls = Function::all().map(|function| format!("{function}(")).chain(defined);
                (start, calls.filter(|call| call.starts_with(&typed[start..])).collect())
            }
            _ => {
                let start = word_start(statement);
                (start, words(base, typed[statement..start].trim(), &typed[start..]))
            }
        }
    };
    found.retain(|candidate| !candidate.contains(is_terminal_control));
    found.arrange();
    found.dedup();
    (start, found)
}

/// Returns the words that start with `prefix` and can follow `before` in a statement.
fn words(base: &KnowledgeBase, before: &str, prefix: &str) -> Vec<String> {
    let among = |words: &mut dyn Iterator<Item = &str>, after: &str| -> Vec<String> {
        words.filter(|word| word.starts_with(prefix)).map(|word| format!("{word}{after}")).collect()
    };
    let quoted = |names: Vec<String>, after: &str| -> Vec<String> {
        names.iter().map(|name| format!("{}{after}", Quoted(name))).collect()
    };
    let slots = |after| quoted(base.slot_names(prefix, MOST), after);
    let frames = || quoted(base.frame_names(prefix, MOST), "");
    // Keywords come only once they are begun, so that a bare Tab still lists just the user's own
    // words.
    let keywords = |words: &[&str]| {
        if prefix.is_empty() { Vec::new() } else { among(&mut words.iter().copied(), " ") }
    };
    let last = before.rsplit([' ', ',', '(']).next().unwrap_or_default();
    let command = before.split_whitespace().next().unwrap_or_default();
    match before {
        "" => [among(&mut COMMANDS.iter().copied(), " "), slots("(")].concat(),
        "help" => among(&mut help::topics(), ""),
        "use" => among(&mut LIBRARIES.iter().map(|&(name, _)| name), ""),
        "trace" => among(&mut ["on", "off"].into_iter(), ""),
        "limit" => among(&mut Limit::ALL.into_iter().map(Limit::name), " "),
        "rules" | "grid" => slots(""),
        _ if matches!(command, "check" | "goal" | "solution") && !before.contains(':') => slots(""),
        "show" => [frames(), slots("")].concat(),
        "default" => frames(),
        "retract" => [keywords(&["axiom", "clue", "default", "not", "rule"]), slots("(")].concat(),
        _ if command == "import" && last == "as" => slots(""),
        _ if command == "import" && (before.contains(" as ") || before.contains(" by ")) => {
            among(&mut IMPORT_OPTIONS.iter().copied(), " ")
        }
        _ if command == "import" => among(&mut ["as", "by"].into_iter(), " "),
        _ if matches!(last, "in" | "of") || matches!(command, "set" | "unknown") => frames(),
        _ if in_arguments(before) => match frames() {
            none if none.is_empty() && !matches!(command, "slot" | "partition" | "phrase") => {
                slots(" of ")
            }
            found => found,
        },
        _ if command == "slot" && (before.ends_with("inverse") || before.ends_with("implies")) => {
            slots("")
        }
        _ if command == "slot" && before.contains(':') => among(&mut FACETS.iter().copied(), ""),
        _ if matches!(command, "suppose" | "whatif") && before.ends_with(')') => {
            among(&mut ["ask"].into_iter(), " ")
        }
        _ if before.ends_with('=') || (matches!(command, "rule" | "default") && last == "for") => {
            frames()
        }
        _ if command == "whatif" && !before.contains(" ask") => {
            [keywords(&["not", "now", "retract"]), slots("(")].concat()
        }
        _ if matches!(command, "axiom" | "clue" | "decide") => {
            let braced = (!prefix.is_empty()).then(|| among(&mut ["different"].into_iter(), "{"));
            [keywords(FORMULA_WORDS), braced.unwrap_or_default(), slots("(")].concat()
        }
        _ => [keywords(STEP_WORDS), slots("(")].concat(),
    }
}

/// Whether the innermost open parenthesis holds arguments. That of `every`, `some` or `the` follows
/// a space.
fn in_arguments(before: &str) -> bool {
    let mut closed = 0_usize;
    for (at, bracket) in before.rmatch_indices(['(', ')']) {
        match (bracket, closed) {
            (")", _) => closed += 1,
            (_, 0) => return !before[..at].ends_with(' '),
            _ => closed -= 1,
        }
    }
    false
}

/// Returns what follows a `load` or `import` that starts the line or its last statement. Both are
/// tried, since a file name has full stops of its own.
fn load_argument(typed: &str, statement: usize) -> Option<&str> {
    [statement, 0].into_iter().find_map(|start| {
        let (command, argument) = typed[start..].trim_start().split_once(' ')?;
        let argument = matches!(command, "load" | "import").then(|| argument.trim_start())?;
        (argument.matches('"').count() == usize::from(argument.starts_with('"')))
            .then_some(argument)
    })
}

/// Lists the paths that start with `prefix`, in quotes. A folder's quote is left open, so that the
/// user can go on into it.
fn files(host: &dyn Host, prefix: &str) -> Vec<String> {
    let (folder, start) = prefix.split_at(prefix.rfind('/').map_or(0, |slash| slash + 1));
    let names = host.names_in(Path::new(if folder.is_empty() { "." } else { folder }));
    let wanted =
        |name: &String| name.starts_with(start) && (!name.starts_with('.') || !start.is_empty());
    let paths = names.filter(wanted).map(|name| {
        let path = format!("{folder}{name}");
        let is_folder = host.info(Path::new(&path)).is_some_and(|it| it.is_folder);
        let escaped = path.replace('\\', "\\\\").replace('"', "\\\"");
        format!("\"{escaped}{}", if is_folder { '/' } else { '"' })
    });
    paths.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn completed(typed: &str) -> Vec<String> {
        let mut base = KnowledgeBase::new();
        base.run("parent(John, Mary). paints(Joan, \"Mona Lisa\").").unwrap();
        let (start, found) = candidates(&base, typed);
        found.iter().map(|word| format!("{}{word}", &typed[..start])).collect()
    }

    #[test]
    fn each_place_offers_its_own_kind_of_word() {
        for (typed, expected) in [
            ("supp", &["suppose "][..]),
            ("pare", &["parent("]),
            ("ask pa", &["ask paints(", "ask parent("]),
            ("ask parent(Jo", &["ask parent(Joan", "ask parent(John"]),
            ("ask parent(John, ?child), paints(?c", &["ask parent(John, ?child), paints(?child"]),
            ("p(a). show Ma", &["p(a). show Mary"]),
            ("show \"Mona L", &["show \"Mona Lisa\""]),
            ("slot parent(_, _): inv", &["slot parent(_, _): inverse"]),
            ("suppose parent(a, b) a", &["suppose parent(a, b) ask "]),
            ("help arit", &["help arithmetic", "help arity"]),
            ("use ba", &["use bank"]),
            ("limit fa", &["limit facts "]),
            ("load kb", &["load \"kbs/"]),
            ("load \"kbs/bank.", &["load \"kbs/bank.kb\""]),
            ("import \"kbs/bank.", &["import \"kbs/bank.kb\""]),
            ("import \"a.csv\" as edge hea", &["import \"a.csv\" as edge headless "]),
            ("ask ?x = @add_", &["ask ?x = @add_days(", "ask ?x = @add_months("]),
            ("retr", &["retract "]),
            ("retract r", &["retract rule "]),
            ("whatif parent(a, b), re", &["whatif parent(a, b), retract "]),
            ("whatif parent(a, b) a", &["whatif parent(a, b) ask "]),
            ("default Ma", &["default Mary"]),
            ("p(?x) <- q(?x), un", &["p(?x) <- q(?x), unless "]),
            ("ask every ?m in Ma", &["ask every ?m in Mary"]),
            ("tell some ?c (pare", &["tell some ?c (parent("]),
            ("ask paints(pare", &["ask paints(parent of "]),
            ("slot parent(_, _): ask", &["slot parent(_, _): askable"]),
            ("% pa", &[]),
        ] {
            assert_eq!(completed(typed), expected, "{typed}");
        }
    }

    #[test]
    fn any_part_of_a_line_can_be_completed() {
        let line = "ask é(\"ü\\\"., ?ß), 1..2. load \"\u{1b}. % ?\"";
        for (cursor, _) in line.char_indices() {
            let (start, _) = candidates(&KnowledgeBase::new(), &line[..cursor]);
            assert!(start <= cursor && line.is_char_boundary(start));
        }
    }
}
