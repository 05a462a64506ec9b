//! Axioms and clues as labelled formulas, and the persistent collections that hold them.

use std::sync::Arc;

use super::formula::Formula;
use crate::store::{List, Map, Val};

/// An axiom or a clue: a formula without free variables.
#[derive(Clone, Debug)]
pub struct Sentence {
    pub label: Option<Arc<str>>,
    /// The formula, printed in the syntax in which it is read.
    pub text: Arc<str>,
    pub formula: Formula,
    /// The frames that are written as arguments, or compared.
    pub names: Vec<Val>,
}

impl Sentence {
    /// Returns how a message refers to the sentence: its label in quotes, or else its formula.
    pub fn title(&self) -> String {
        self.label
            .as_ref()
            .map_or_else(|| format!("`{}`", self.text), |label| format!("\"{label}\""))
    }
}

/// Two sentences are equal if they differ only in the names of their variables.
impl PartialEq for Sentence {
    fn eq(&self, other: &Self) -> bool {
        (&self.label, &self.formula) == (&other.label, &other.formula)
    }
}

impl Eq for Sentence {}

impl std::hash::Hash for Sentence {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (&self.label, &self.formula).hash(state);
    }
}

/// Distinct sentences in the order stated. The collections are persistent, so a clone is cheap.
///
/// Invariant: `list` and `listed` hold the same sentences.
#[derive(Clone, Default)]
pub struct Sentences {
    list: List<Arc<Sentence>>,
    listed: Map<Arc<Sentence>, ()>,
}

impl Sentences {
    pub fn iter(&self) -> impl Iterator<Item = &Arc<Sentence>> {
        self.list.iter()
    }

    pub fn has(&self, sentence: &Sentence) -> bool {
        self.listed.contains_key(sentence)
    }

    /// Appends a sentence. The caller must have checked that it is not already present.
    pub fn add(&mut self, sentence: Arc<Sentence>) {
        self.listed.insert(sentence.clone(), ());
        self.list.push_back(sentence);
    }

    /// Removes the sentences for which `goes` is true, and returns how many there were.
    pub fn remove(&mut self, goes: impl Fn(&Sentence) -> bool) -> usize {
        let before = self.list.len();
        let kept = std::mem::take(self);
        kept.iter().filter(|it| !goes(it)).for_each(|it| self.add(it.clone()));
        before - self.list.len()
    }
}

/// The axioms and the size of their domain. Only `decide` reasons with them.
#[derive(Clone, Default)]
pub struct Axioms {
    pub sentences: Sentences,
    /// How many individuals there are besides those that have names.
    pub nameless: usize,
}
