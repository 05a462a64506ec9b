//! Statements with parameters, which are read once and run with many values.

use std::fmt;

use self_cell::self_cell;
use smallvec::SmallVec;

use super::problem::Error;
use super::source::Source;
use crate::explain::Value;
use crate::syntax::ast::{Span, TermKind};
use crate::syntax::{Code, Diagnostic, Parsed, Remark, TokenKind, nfc, tokens};

self_cell!(
    /// A text, with the statement that borrows from it.
    struct Read {
        owner: Source,
        #[covariant]
        dependent: Parsed,
    }
);

/// A statement with parameters, which is read once and then
/// [executed](crate::KnowledgeBase::execute) with any values, on any knowledge base.
///
/// A value takes its parameter's place in the syntax tree, so no value can change what the
/// statement is.
pub struct Prepared {
    read: Read,
    /// The name of each parameter, with the place of its first use.
    parameters: Vec<(String, Span)>,
}

impl Prepared {
    /// Reads one `ask`, `why`, `whynot`, `whatif`, `suppose`, `assume`, `tell`, `now` or `retract`.
    /// `parameters` names the variables that stand for values, without their `?`.
    ///
    /// # Errors
    ///
    /// The text is not one such statement, or a parameter does not stand in it as a value.
    pub fn new(statement: &str, parameters: &[&str]) -> Result<Self, Error> {
        let source = Source::typed(statement);
        let placed = |diagnostic| source.error(diagnostic);
        let read = Read::try_new(source.clone(), only_statement).map_err(placed)?;
        let mut prepared = Self { read, parameters: Vec::new() };
        for name in parameters {
            let name = nfc(name.strip_prefix('?').unwrap_or(name)).into_owned();
            let span = prepared.first_use(&name).map_err(placed)?;
            prepared.parameters.push((name, span));
        }
        prepared.check_substitution().map_err(placed)?;
        Ok(prepared)
    }

    /// The names of the parameters, in the order in which their values are passed.
    pub fn parameters(&self) -> impl ExactSizeIterator<Item = &str> {
        self.parameters.iter().map(|(name, _)| name.as_str())
    }

    pub(super) fn source(&self) -> &Source {
        self.read.borrow_owner()
    }

    fn first_use(&self, name: &str) -> Result<Span, Diagnostic> {
        let found = variable_in(self.source().text(), name);
        let (message, help) = match found {
            Some(_) if self.parameters().any(|it| it == name) => {
                (format!("the parameter `?{name}` is named twice"), "name it once")
            }
            Some(span) => return Ok(span),
            None => (
                format!("the statement has no variable `?{name}`"),
                "a parameter is a variable of the statement",
            ),
        };
        Err(Remark::new(message).help(help).error(Code::Syntax))
    }

    /// Fails unless values would replace every use of the parameters.
    fn check_substitution(&self) -> Result<(), Diagnostic> {
        let mut statement = self.read.borrow_dependent().statement.clone();
        let any_name = |name| (name, TermKind::Name("x".into()));
        if !statement.bind(&self.parameters().map(any_name).collect::<Vec<_>>()) {
            let help = "those that can are `ask`, `why`, `whynot`, `whatif`, `suppose`, `assume`, \
                        `tell`, `now` and `retract` of a fact";
            let remark = Remark::new("this kind of statement cannot be prepared");
            return Err(remark.help(help).error(Code::Unsupported));
        }
        let left = statement.to_string();
        match self.parameters.iter().find(|(name, _)| variable_in(&left, name).is_some()) {
            None => Ok(()),
            Some((name, span)) => {
                let message = format!("`?{name}` is a parameter, so it cannot be listed or bound");
                let help = format!("a step `?other = ?{name}` gives it a variable that can");
                Err(Remark::new(message).at(*span, "").help(help).error(Code::Syntax))
            }
        }
    }

    /// Returns the statement with values in place of its parameters. Its spans are in `source`.
    pub(super) fn instance<'a>(&'a self, values: &'a [Value]) -> Result<Parsed<'a>, Diagnostic> {
        if values.len() != self.parameters.len() {
            let (wanted, given) = (self.parameters.len(), values.len());
            let message =
                format!("the number of values is {given}, and that of parameters {wanted}");
            let help = "pass one value for each parameter, in the order in which they were named";
            return Err(Remark::new(message).help(help).error(Code::Arity));
        }
        let mut bindings = SmallVec::<[_; 4]>::new();
        for ((name, span), value) in self.parameters.iter().zip(values) {
            // As `_` it would match anything, which a check of permissions must never do by accident.
            if *value == Value::Missing {
                let remark = Remark::new(format!("the parameter `?{name}` has no value"));
                let help =
                    "pass a name, a number or a term; write `_` in the statement for any value";
                return Err(remark.at(*span, "").help(help).error(Code::Unsafe));
            }
            bindings.push((name.as_str(), value.to_syntax(*span)?));
        }
        let mut parsed = self.read.borrow_dependent().clone();
        parsed.statement.bind(&bindings);
        Ok(parsed)
    }
}

impl fmt::Debug for Prepared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parameters: Vec<_> = self.parameters().collect();
        f.debug_tuple("Prepared").field(&self.source().text()).field(&parameters).finish()
    }
}

fn only_statement(source: &Source) -> Result<Parsed<'_>, Diagnostic> {
    let mut statements = source.statements();
    let first = statements.next().transpose()?;
    match (first, statements.next()) {
        (Some(only), None) => Ok(only),
        _ => {
            let remark = Remark::new("a prepared text is one statement");
            Err(remark.help("prepare each statement by itself").error(Code::Syntax))
        }
    }
}

/// Finds the first use of a variable in a text.
fn variable_in(text: &str, name: &str) -> Option<Span> {
    let is_it = |&(kind, span): &(TokenKind, Span)| {
        kind == TokenKind::Variable
            && text[span.start..span.end].strip_prefix('?').is_some_and(|it| nfc(it) == name)
    };
    tokens(text).into_iter().find(is_it).map(|(_, span)| span)
}
