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
    /// Returns the hidden slot with this key, or an error at `span` if it would have too many
    /// arguments.
    pub(super) fn hidden_slot(
        &mut self,
        key: &str,
        hidden: Hidden,
        width: usize,
        span: Span,
    ) -> Lowered<SlotId> {
        if width > MAX_ARITY {
            Err(errors::too_many_inputs(span))
        } else {
            Ok(self.compiler.hidden_slot(key, hidden, width))
        }
    }

    /// Finds the bound variables that a text mentions. Returns their names, and the arguments that
    /// a hidden literal starts with: the shared frame, and then those variables.
    pub(super) fn inputs(&self, text: &str) -> (Vec<&'s str>, Vec<Arg>) {
        let mentioned = variables_in(text);
        let bound =
            mentioned.iter().filter_map(|name| self.scope.iter().find(|(bound, _)| bound == name));
        let (names, args): (_, Vec<_>) = bound.map(|&(name, var)| (name, Arg::Var(var))).unzip();
        (names, [Arg::Const(Val::SHARED)].into_iter().chain(args).collect())
    }
}

/// Returns the key for a construct with these inputs. Constructs that differ only in the names of
/// their variables get equal keys, and so share a hidden slot. `numbers_only` is a part of the
/// meaning that the text does not show.
pub(super) fn hidden_key(text: &str, inputs: &[&str], numbers_only: bool) -> String {
    let start = format!("{text} {numbers_only}");
    canonical(&inputs.iter().fold(start, |key, name| format!("{key} ?{name}")))
}

/// Returns what a proof needs to show a hidden fact as the construct that was written.
pub(super) fn wording(text: &str, inputs: &[&str]) -> Wording {
    Wording { text: text.into(), inputs: inputs.iter().map(|&name| name.into()).collect() }
}
