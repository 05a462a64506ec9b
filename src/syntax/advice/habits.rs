//! Recognises what people type out of habit from Prolog and other languages, and shows how meno
//! writes it.

use rustc_hash::FxHashSet;

use super::spellings::{self, FULL_STOP, LONGEST_REWRITE};
use crate::syntax::Remark;
use crate::syntax::input::TokenList;
use crate::syntax::lexer::{Kind, Token, is_foreign_quote};
use crate::syntax::parser::{accepts, parses};
use crate::syntax::words::InQuotes;

/// Capitalised words that Prolog programs use as variables, and that are unlikely to be names.
const TYPICAL_VARIABLES: &[&str] = &[
    "Ancestor",
    "Child",
    "Descendant",
    "Father",
    "From",
    "Grandchild",
    "Grandparent",
    "Item",
    "Mother",
    "Node",
    "Other",
    "Parent",
    "Person",
    "Result",
    "Sibling",
    "Someone",
    "Something",
    "Thing",
    "To",
    "Value",
    "What",
    "Where",
    "Who",
    "Xs",
    "Ys",
];

fn looks_like_variable(word: &str) -> bool {
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
    stem.len() == 1 && stem.starts_with(|c: char| c.is_ascii_uppercase())
        || TYPICAL_VARIABLES.contains(&stem)
}

impl<'a> TokenList<'_, 'a> {
    fn has(&self, kind: Kind) -> bool {
        self.tokens.iter().any(|token| token.kind == kind)
    }

    /// Returns the capitalised words among `tokens` that stand as values rather than as slots.
    fn capitals(&self, tokens: &[Token]) -> impl Iterator<Item = (Token, &'a str)> {
        let values = tokens
            .windows(2)
            .filter(|pair| pair[0].kind == Kind::Word && pair[1].kind != Kind::Open);
        values
            .map(|pair| (pair[0], pair[0].text(self.text)))
            .filter(|(_, word)| word.starts_with(char::is_uppercase))
    }

    /// Rewrites the statement in meno's syntax. Returns `None` unless the result parses and is
    /// short enough to show.
    fn rewrite(&self, is_variable: impl Fn(&str) -> bool) -> Option<String> {
        let mut end = self.tokens[0].span.start;
        let mut text = String::new();
        for (at, token) in
            self.tokens.iter().enumerate().filter(|(_, token)| token.kind != Kind::End)
        {
            if token.span.start > end && !text.ends_with(' ') {
                text.push(' ');
            }
            end = token.span.end;
            let written = token.text(self.text);
            let is_slot = self
                .tokens
                .get(at + 1)
                .is_some_and(|next| next.kind == Kind::Open && next.span.start == end);
            let is_name = token.kind == Kind::Word
                && (is_slot || at == 0 || self.tokens[at - 1].kind == Kind::Open);
            match spellings::in_path(written).filter(|_| !is_name) {
                Some(word @ ("ask" | "not" | "unless")) => text.extend([word, " "]),
                Some(",") => text.replace_range(text.trim_end().len().., ", "),
                Some(symbol) => text.push_str(symbol),
                None if token.kind == Kind::Misquoted => text.push_str(&requote(written)),
                None if token.kind == Kind::Word && !is_slot && is_variable(written) => {
                    text.extend(["?", &written.to_lowercase()]);
                }
                None => text.push_str(written),
            }
            if text.len() > LONGEST_REWRITE {
                return None;
            }
        }
        parses(&text).then_some(text)
    }

    /// Like `rewrite`, but guesses which capitalised words are Prolog variables and which are
    /// names.
    fn rewrite_prolog(&self) -> Option<String> {
        let is_clause = self.tokens.iter().any(|token| token.text(self.text) == ":-");
        let mut seen = FxHashSet::default();
        let variables: FxHashSet<_> = self
            .capitals(self.tokens)
            .map(|(_, word)| word)
            .filter(|word| looks_like_variable(word) || is_clause && !seen.insert(*word))
            .collect();
        let knows_variables = self.has(Kind::Variable);
        self.rewrite(|word| !knows_variables && variables.contains(word))
    }
}

fn requote(misquoted: &str) -> String {
    InQuotes(misquoted.trim_matches(|c| is_foreign_quote(c) || c == '"')).to_string()
}

/// Returns the error for an `or` outside parentheses, for when the statement cannot be rewritten as a
/// formula.
pub(super) fn no_disjunction(source: &TokenList<'_, '_>, token: Token) -> Remark {
    let remark = Remark::new("in a path, alternatives stand in parentheses").at(token.span, "");
    let remark =
        remark.help("write them as `(a(?x), b(?x) or c(?x))`, where `,` binds more tightly");
    let is_in_a_condition = |it: &Token| it.kind == Kind::IfAdded && it.span.start > token.span.end;
    match source.command() {
        _ if source.tokens.iter().any(is_in_a_condition) => remark
            .help("an if-added rule starts with one literal; for several, write one rule each"),
        None | Some("tell" | "rule")
            if !source.tokens.iter().any(|it| it.kind == Kind::IfNeeded) =>
        {
            remark.help("to state that one of several things holds, write a `clue` or an `axiom`")
        }
        _ => remark,
    }
}

/// Returns the error for a statement that failed at the token `at`, if a habit from another
/// language explains the failure.
pub(super) fn explain(source: &TokenList<'_, '_>, at: usize) -> Option<Remark> {
    let token = source.tokens[at];
    let written = token.text(source.text);
    let here = |message: &str| Remark::new(message).at(token.span, "");
    let after_value =
        at > 0 && matches!(source.tokens[at - 1].kind, Kind::Word | Kind::Variable | Kind::Number);
    let remark = match written {
        _ if token.kind == Kind::ForeignComment || written == "#" => {
            return Some(
                here("a comment starts with `%`")
                    .help("it runs to the end of the line: `% like this`"),
            );
        }
        "//" => {
            return Some(
                here("`//` is not meno")
                    .help("`/` divides, `mod` gives the rest, and `%` starts a comment"),
            );
        }
        ";" if source.tokens.get(at + 1).is_none_or(|next| next.kind == Kind::End) => {
            return Some(here(FULL_STOP).help("write `.` for `;`"));
        }
        ";" | "|" | "∨" if !source.takes_a_formula() => {
            let remark = no_disjunction(source, token);
            return Some(if written == ";" { remark.help(FULL_STOP) } else { remark });
        }
        "!" => {
            return Some(
                here("meno has no cut: a question gives all its answers")
                    .help("negation as failure is `unless`"),
            );
        }
        "[" => {
            return Some(
                here("meno has no lists")
                    .help("a slot holds any number of values: tell one fact for each"),
            );
        }
        ":-" if at == 0 => {
            return Some(
                here("meno has no directives").help("`ask PATH` asks, and `PATH -> false` forbids"),
            );
        }
        _ if token.kind == Kind::Misquoted => here("names are quoted with straight double quotes"),
        _ if source.takes_a_formula() && spellings::in_formula(written).is_some() => return None,
        // Suggesting meno's spelling would not help if the statement then failed in the same place.
        _ if !accepts(source, token.span, spellings::in_path(written)?) => return None,
        ":-" => here("an if-needed rule is written with `<-`, and its variables with `?`"),
        "?-" => here("a question starts with `ask`, and its variables with `?`"),
        "\\+" => here("negation as failure is written `unless`").help(
            "`unless` holds of what cannot be proved, and `not` only of what is known to be false",
        ),
        "is" if !after_value || !source.has(Kind::Open) && !source.has(Kind::Number) => {
            return None;
        }
        _ => here(&format!("`{written}` is written `{}` in meno", spellings::in_path(written)?)),
    };
    let is_prolog = token.kind != Kind::Misquoted && written.is_ascii();
    Some(match if is_prolog { source.rewrite_prolog() } else { source.rewrite(|_| false) } {
        Some(statement) => remark.help(format!("write `{statement}`")),
        None if token.kind == Kind::Misquoted => remark.help("write `\"` at both ends"),
        None => {
            remark.help("for example: `aunt(?p, ?a) <- parent(?p, ?x), sister(?x, ?a).` and `ask aunt(John, ?who).`")
        }
    })
}

/// Returns a warning for a rule that parses, but whose names seem to be meant as variables.
pub fn capital_variables(source: &TokenList<'_, '_>) -> Option<Remark> {
    if source.has(Kind::Variable) {
        return None;
    }
    let arrow = source
        .tokens
        .iter()
        .position(|token| matches!(token.kind, Kind::IfNeeded | Kind::IfAdded))?;
    let suspects = |tokens| source.capitals(tokens).filter(|(_, word)| looks_like_variable(word));
    let right: FxHashSet<_> = suspects(&source.tokens[arrow..]).map(|(_, word)| word).collect();
    let (token, word) =
        suspects(&source.tokens[..=arrow]).find(|(_, word)| right.contains(word))?;
    let help = match source.rewrite(looks_like_variable) {
        Some(rule) => format!("a variable starts with `?`: `{rule}`"),
        None => format!("a variable starts with `?`: `?{}`", word.to_lowercase()),
    };
    let remark = Remark::new(format!(
        "`{word}` is a name, so this rule is only about the one frame called `{word}`"
    ));
    Some(
        remark
            .at(token.span, "not a variable")
            .help(help)
            .help(format!("if you mean the name, write `\"{word}\"`")),
    )
}
