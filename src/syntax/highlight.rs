//! Classifies the tokens of any text, even an unfinished statement, for syntax highlighting.

use super::ast::Span;
use super::lexer::{Kind, token};
use super::words::{COMMANDS, FACETS};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Command,
    Keyword,
    Slot,
    Name,
    Quoted,
    Number,
    Variable,
    /// An operator, a punctuation mark, or any symbol that is not part of the language.
    Operator,
    Comment,
}

/// Returns the kind and span of everything in `text` except white space, in order.
pub fn tokens(text: &str) -> Vec<(TokenKind, Span)> {
    let mut tokens = Vec::new();
    // This holds the current statement's command word. It is empty if the statement has none, and
    // `None` between statements.
    let mut command = None;
    let mut at = 0;
    loop {
        let next = token(text, at, command.is_none());
        at = next.span.end;
        let word = next.text(text);
        let kind = match next.kind {
            Kind::End => return tokens,
            Kind::Word if text[at..].starts_with('(') => TokenKind::Slot,
            Kind::Word => match (command, word) {
                (None, _) if COMMANDS.contains(&word) => TokenKind::Command,
                (Some("suppose" | "whatif"), "ask") | (Some("whatif"), "retract" | "now") => {
                    TokenKind::Command
                }
                (Some("retract" | "whatif"), "rule") | (Some("retract"), "default" | "axiom") => {
                    TokenKind::Command
                }
                (Some("rule" | "default" | "retract"), "for")
                | (Some("phrase"), "else")
                | (Some("domain"), "open")
                | (Some("exercise"), "key" | "puzzle")
                | (Some("trace"), "on" | "off")
                | (Some("slot"), "given")
                | (
                    Some("ask" | "whatif"),
                    "optional" | "by" | "descending" | "ascending" | "first",
                )
                | (_, "mod") => TokenKind::Keyword,
                (Some("slot"), _) if FACETS.contains(&word) => TokenKind::Keyword,
                (_, "count" | "sum" | "avg" | "min" | "max" | "different")
                    if text[at..].starts_with('{') =>
                {
                    TokenKind::Keyword
                }
                _ => TokenKind::Name,
            },
            Kind::Reserved | Kind::Function => TokenKind::Keyword,
            Kind::DigitWord => TokenKind::Name,
            Kind::Quoted | Kind::Unclosed | Kind::Misquoted => TokenKind::Quoted,
            Kind::Number => TokenKind::Number,
            Kind::Variable | Kind::Any => TokenKind::Variable,
            Kind::Comment | Kind::ForeignComment => TokenKind::Comment,
            _ => TokenKind::Operator,
        };
        if next.kind == Kind::Stop {
            command = None;
        } else if command.is_none() && kind != TokenKind::Comment {
            command = Some(if kind == TokenKind::Command { word } else { "" });
        }
        tokens.push((kind, next.span));
    }
}
