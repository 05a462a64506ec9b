//! Notes an order comparison that failed only because its sides have no order, for a warning.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::compile::{Mismatch, Origin, Rule};
use crate::store::Vocabulary;

/// One such comparison. It holds text, since it may outlast the frames that it compared.
pub struct Unordered {
    pub mismatch: Mismatch<String>,
    /// Names the rule or the `unless` step, if the comparison is in one.
    pub rule: Option<String>,
}

/// Keeps the first such comparison of a statement. That of a rule is kept only once, since an
/// if-added rule may run for each of a million statements.
#[derive(Default)]
pub struct UnorderedLog {
    first: Option<Unordered>,
    reported_rules: FxHashSet<Arc<str>>,
}

impl UnorderedLog {
    #[cold]
    pub fn note(&mut self, words: &Vocabulary, mismatch: Mismatch, rule: Option<&Rule>) {
        if self.first.is_some()
            || rule.is_some_and(|it| !self.reported_rules.insert(it.text.clone()))
        {
            return;
        }
        self.first = Some(Unordered {
            mismatch: mismatch.map(|val| words.label(val).to_string()),
            rule: rule.map(|it| match it.origin {
                Origin::Shared => format!("the step `unless {}`", it.text),
                _ => format!("the rule `{}`", it.label.as_ref().unwrap_or(&it.text)),
            }),
        });
    }

    #[inline]
    pub fn take(&mut self) -> Option<Unordered> {
        self.first.take()
    }
}
