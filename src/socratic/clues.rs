//! The clues of a puzzle in the wide sense: all that an argument can name.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::engine::Engine;
use crate::sorting::Sort;
use crate::store::{ClueKey, ClueNo, FactId, RuleNo};

/// The position of a clue in the list that `clues` gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClueId(pub usize);

impl ClueId {
    /// Returns the number by which the user knows it.
    pub fn number(self) -> usize {
        self.0 + 1
    }
}

/// A `clue` statement, the facts told under one label, or a rule.
#[derive(Clone, Debug)]
pub struct Clue {
    pub label: Option<Arc<str>>,
    /// The statement without its label or full stop. It is empty for told facts.
    pub text: Arc<str>,
    pub content: Content,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Formula(ClueNo),
    Facts(Vec<FactId>),
    /// A rule, or with an `or` the several that it stands for.
    Rule(Vec<RuleNo>),
}

impl Clue {
    pub fn key(&self) -> ClueKey {
        match &self.content {
            Content::Formula(clue) => ClueKey::Formula(*clue),
            Content::Facts(_) => ClueKey::Facts(self.label.clone().unwrap_or_default()),
            Content::Rule(rules) => ClueKey::Rule(rules[0]),
        }
    }
}

/// Lists the clues in the order in which they are numbered, from 1: the `clue` statements, the
/// labelled facts, and then the rules.
pub fn clues(engine: &Engine) -> Vec<Clue> {
    let world = engine.world();
    let formulas = world.clues.in_force().map(|(number, it)| Clue {
        label: it.label.clone(),
        text: format!("clue {}", it.text).into(),
        content: Content::Formula(number),
    });
    let rules: Vec<_> = world.program.visible_rules().collect();
    let rules = rules.chunk_by(|_, (_, next)| !next.is_listed()).map(|branches| Clue {
        label: branches[0].1.label.clone(),
        text: branches[0].1.text.clone(),
        content: Content::Rule(branches.iter().map(|&(number, _)| number).collect()),
    });
    formulas.chain(labelled_facts(engine)).chain(rules).collect()
}

fn labelled_facts(engine: &Engine) -> Vec<Clue> {
    let facts = &engine.world().store.facts;
    let rels = engine.words.slots().flat_map(|slot| [slot.positive(), slot.negative()]);
    let stored = rels.flat_map(|rel| facts[rel].rows().map(move |row| FactId { rel, row }));
    // Imported facts count too: they are saved with their labels, and the numbers must not change.
    let mut told: Vec<_> = stored.filter_map(|fact| Some((fact, facts.label(fact)?))).collect();
    told.arrange_by_key(|&(fact, _)| facts.rank(fact));
    let mut positions = FxHashMap::default();
    let mut groups = Vec::<(Arc<str>, Vec<FactId>)>::new();
    for (fact, label) in told {
        let at = *positions.entry(label.clone()).or_insert(groups.len());
        groups.extend((at == groups.len()).then(|| (label, Vec::new())));
        groups[at].1.push(fact);
    }
    let clue = |(label, facts)| Clue {
        label: Some(label),
        text: "".into(),
        content: Content::Facts(facts),
    };
    groups.into_iter().map(clue).collect()
}
