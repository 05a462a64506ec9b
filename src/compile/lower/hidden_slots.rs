//! What aggregates, defaults and descriptions share in making hidden slots: their inputs, keys and
//! wording.
//!
//! The *inputs* of a construct are the variables that it mentions and that are bound before it. The
//! facts of an aggregate or a description start with the shared frame and the inputs' values.

use super::errors;
use super::lowerer::Lowerer;
use super::variable_names::{canonical, variables_in};
use crate::compile::rule::Arg;
use crate::compile::schema::Lowered;
use crate::store::{Hidden, MAX_ARITY, SlotId, Val, Wording};
use crate::syntax::ast::Span;

impl<'s> Lowerer<'_, 's> {
    pub(super) fn hidden_slot(&mut self, key: &str, hidden: Hidden, width: usize, span: Span) -> Lowered<SlotId> {
        if width > MAX_ARITY {
            Err(errors::too_many_inputs(span))
        } else {
            Ok(self.compiler.hidden_slot(key, hidden, width))
        }
    }

    /// The bound variables that a text mentions: their names, and the shared frame followed by them.
    pub(super) fn inputs(&self, text: &str) -> (Vec<&'s str>, Vec<Arg>) {
        let mentioned = variables_in(text);
        let bound = mentioned.iter().filter_map(|name| self.scope.iter().find(|(bound, _)| bound == name));
        let (names, args): (_, Vec<_>) = bound.map(|&(name, var)| (name, Arg::Var(var))).unzip();
        (names, [Arg::Const(Val::SHARED)].into_iter().chain(args).collect())
    }
}

/// Equal for texts that differ only in the names of their variables.
pub(super) fn hidden_key(text: &str, inputs: &[&str]) -> String {
    canonical(&inputs.iter().fold(text.to_owned(), |key, name| format!("{key} ?{name}")))
}

pub(super) fn wording(text: &str, inputs: &[&str]) -> Wording {
    Wording { text: text.into(), inputs: inputs.iter().map(|&name| name.into()).collect() }
}
