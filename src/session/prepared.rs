//! Statements with parameters, which are read once and run with many values.

use std::fmt;
use std::sync::Arc;

use self_cell::self_cell;
use smallvec::SmallVec;

use super::problem::Error;
use super::source::Source;
use crate::explain::Value;
use crate::syntax::ast::{Span, TermKind};
use crate::syntax::{Code, Diagnostic, Number, Parsed, Remark, TokenKind, nfc, tokens};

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
#[derive(Clone)]
pub struct Prepared {
    read: Arc<Read>,
    /// The name of each parameter, with the place of its first use.
    parameters: Arc<[(String, Span)]>,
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
        let mut named = Vec::new();
        for name in parameters {
            let name = nfc(name.strip_prefix('?').unwrap_or(name)).into_owned();
            let span = first_use(statement, &name, &named).map_err(placed)?;
            named.push((name, span));
        }
        let prepared = Self { read: Arc::new(read), parameters: named.into() };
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

    /// Whether one is a clone of the other.
    #[inline]
    pub(super) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.read, &other.read)
    }

    /// Counts the places at which a parameter stands.
    pub(super) fn uses_of_parameters(&self) -> usize {
        let mut count = 0;
        self.read.borrow_dependent().statement.each_term(&mut |term| {
            count += usize::from(self.parameters().any(|it| term.variable() == Some(it)));
        });
        count
    }

    /// Whether the statement has an integer that is at least `least`.
    pub(super) fn mentions_a_number_from(&self, least: i64) -> bool {
        let mut found = false;
        self.read.borrow_dependent().statement.each_term(&mut |term| {
            found |= matches!(term.kind, TermKind::Number(Number::Integer(it)) if it >= least);
        });
        found
    }

    /// Returns the text of the statement with values that are known to fit.
    pub(super) fn written(&self, values: &[Value]) -> Source {
        let parsed = self.instance(values).expect("the statement has run with these values");
        Source::generated(parsed.statement.to_string())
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

fn first_use(text: &str, name: &str, earlier: &[(String, Span)]) -> Result<Span, Diagnostic> {
    let (message, help) = match variable_in(text, name) {
        Some(_) if earlier.iter().any(|(other, _)| other == name) => {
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
