//! Explains the syntax errors of `valid`, `exercise` and `answer`, whose readers may know nothing
//! else of meno.

use super::{Failure, clip};
use crate::syntax::lexer::Kind;
use crate::syntax::parser::{A_FULL_STOP, parses};
use crate::syntax::textbook::{A_CLOSER, A_UNIT};
use crate::syntax::{COMMANDS, Remark};

const CONNECTIVES: &str = "the connectives are `¬ ∧ ∨ ⊕ → ↔`, or `~ & | xor -> <->`";

impl Failure<'_, '_> {
    pub(super) fn in_textbook_notation(&self) -> Option<Remark> {
        if !matches!(self.source.command(), Some("valid" | "exercise" | "answer")) {
            return self.valid_without_a_space();
        }
        let found = clip(self.text(self.token()));
        // A character that does not show is named by its code.
        let found = match self.token().kind {
            Kind::Stray if !found.is_ascii() => found.escape_debug().to_string(),
            _ => found,
        };
        let ends = self.at + 1 == self.source.tokens.len();
        Some(match self.token().kind {
            Kind::Unclosed | Kind::DigitWord => return self.bad_token(),
            Kind::Misquoted => self
                .here("these are not plain double quotes")
                .help("type `\"`; a word processor may change it, so use a plain text editor"),
            Kind::Stop | Kind::Stray if found == "." && self.follows_a_quantifier() => self
                .here("a full stop ends the statement, so it cannot follow a quantifier")
                .help("write `∀x (...)`, or `∀x: ...` to cover all the rest"),
            _ if ends && self.expected == A_CLOSER => self.unclosed_bracket()?,
            Kind::End if self.expected == A_FULL_STOP => return self.missing_stop(),
            _ if matches!(&*found, ")" | "]") && self.expected == A_FULL_STOP => self
                .here(format!("this `{found}` closes nothing"))
                .help("remove it, or add the bracket that it should close"),
            _ if matches!(&*found, ")" | "]") && self.expected == A_CLOSER => {
                self.unclosed_bracket()?
            }
            _ if self.expected == A_FULL_STOP && self.starts_a_statement() => {
                return self.missing_stop();
            }
            Kind::Open if self.before()?.kind == Kind::Close => self
                .here("expected a connective, found `(`")
                .help("a quantifier needs its sign: write `∀x` for `(x)`, and `∃x` for `(Ex)`"),
            _ if [A_FULL_STOP, A_CLOSER].contains(&self.expected) => {
                self.here(format!("expected a connective, found `{found}`")).help(CONNECTIVES)
            }
            _ if ends => Remark::new(format!("expected {}, but the statement ends", self.expected))
                .at(self.before()?.span, "after this"),
            _ if self.expected == A_UNIT => self
                .here(format!("expected a formula, found `{found}`"))
                .help("a formula starts with a predicate, a letter, a name, `¬`, `∀`, `∃` or `(`"),
            _ => self.here(format!("expected {}, found `{found}`", self.expected)),
        })
    }

    fn valid_without_a_space(&self) -> Option<Remark> {
        let (first, last) = (self.source.tokens[0], self.source.tokens.last()?);
        let formula = &self.source.text[first.span.end..last.span.end];
        (self.command() == "valid" && parses(&format!("valid {formula}"))).then(|| {
            Remark::new("a word with `(` directly after it starts a fact")
                .at(first.span, "")
                .help("put a space after `valid`")
        })
    }

    fn follows_a_quantifier(&self) -> bool {
        let second_last = self.at.checked_sub(2).map(|at| self.text(self.source.tokens[at]));
        matches!(second_last, Some("∀" | "∃" | "forall" | "exists"))
    }

    fn starts_a_statement(&self) -> bool {
        COMMANDS.contains(&self.text(self.token()))
    }

    /// Marks the innermost bracket that is open at the failure.
    fn unclosed_bracket(&self) -> Option<Remark> {
        let mut open = Vec::new();
        for &token in &self.source.tokens[..self.at] {
            match self.text(token) {
                "(" | "[" => open.push(token),
                ")" | "]" => drop(open.pop()),
                _ => {}
            }
        }
        let bracket = open.pop()?;
        let closer = if bracket.kind == Kind::Open { ')' } else { ']' };
        let remark = Remark::new(format!("this `{}` is never closed", self.text(bracket)));
        Some(remark.at(bracket.span, "").help(format!("add `{closer}` where its formula ends")))
    }
}
