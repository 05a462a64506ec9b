//! Puts a structure in the user's words.

use super::phrases::{Clause, Phrases, list};
use super::signature::Signature;
use crate::prover::{Predicate, Structure, Thing};
use crate::sorting::Sort;
use crate::syntax::Quoted;

/// A structure, as it is shown.
#[derive(Clone, Debug)]
pub struct Situation {
    /// What each thing is called: its first name, or else a letter. There are none if no formula
    /// speaks of things.
    pub domain: Vec<String>,
    /// Each further name of a thing, with what that thing is called.
    pub aliases: Vec<(String, String)>,
    /// The sentence letters, with their truth values.
    pub letters: Vec<(String, bool)>,
    /// The other atoms that are true, as formulas.
    pub facts: Vec<String>,
    /// The letters and the facts in English.
    pub words: String,
}

/// A structure with all that is needed to speak of it.
pub(super) struct Scene<'a> {
    pub structure: &'a Structure,
    pub signature: &'a Signature,
    phrases: &'a Phrases,
    labels: Vec<String>,
}

impl<'a> Scene<'a> {
    pub fn new(structure: &'a Structure, signature: &'a Signature, phrases: &'a Phrases) -> Self {
        let letters = ('a'..='h').map(String::from).chain((1..).map(|at| format!("t{at}")));
        let mut letters = letters.filter(|it| !signature.has_word(it));
        let label = |thing| {
            let name = structure.names.iter().find(|(_, it)| **it == thing);
            name.map(|(&name, _)| signature.name(name)).or_else(|| letters.next())
        };
        let labels = structure.things().filter_map(label).collect();
        Self { structure, signature, phrases, labels }
    }

    pub fn label(&self, thing: Thing) -> String {
        self.labels[thing.0].clone()
    }

    pub fn clause(&self, predicate: Predicate, holds: bool, arguments: &[String]) -> Clause {
        self.phrases.of(self.signature.predicate(predicate)).fill(holds, arguments)
    }

    pub fn situation(&self, has_things: bool) -> Situation {
        let Self { structure, signature, .. } = self;
        let word = |it| Quoted(signature.predicate(it).map_or("=", |it| it.word())).to_string();
        let (mut letters, mut facts, mut clauses) = (Vec::new(), Vec::new(), Vec::new());
        for letter in signature.letters() {
            let holds = structure.facts.contains(&(letter, Vec::new()));
            letters.push((word(letter), holds));
            clauses.push(self.clause(letter, holds, &[]));
        }
        let mut atoms: Vec<_> = structure.facts.iter().filter(|it| !it.1.is_empty()).collect();
        atoms.arrange_by_key(|(_, things)| (things[0], things.len()));
        for (predicate, things) in atoms {
            let labels: Vec<_> = things.iter().map(|&it| self.label(it)).collect();
            facts.push(format!("{}({})", word(*predicate), labels.join(", ")));
            clauses.push(self.clause(*predicate, true, &labels));
        }
        let names =
            structure.names.iter().map(|(&name, &it)| (signature.name(name), self.label(it)));
        Situation {
            domain: if has_things { self.labels.clone() } else { Vec::new() },
            aliases: names.filter(|(name, label)| name != label).collect(),
            letters,
            facts,
            words: list(&clauses),
        }
    }
}
