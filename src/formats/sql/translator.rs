//! The state of a translation to Datalog: which relation stands for what, and what it is called.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::datalog::{Body, Clause, Program, Rel, vars};
use super::{Exported, unsupported};
use crate::compile::{Atom, Rule};
use crate::decide::{Definability, Definitions};
use crate::engine::Engine;
use crate::store::{Label, RelId, SlotId, Val};
use crate::syntax::Quoted;
use crate::syntax::ast::Sign;

/// What a relation of the Datalog program stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// The facts of a slot that `ask` would find.
    Slot(RelId),
    Told(RelId),
    /// The inputs for which the path after an `unless` has an answer.
    Exception(RelId),
    /// Each member of a closed set, paired with that set.
    Listed,
    /// The members of one set. They are kept apart from `isa`, because otherwise all the rules that
    /// name a set would form one recursion.
    Members(Val),
    /// The members that rules and declarations put directly into one set.
    DirectMembers(Val),
    /// The `isa` facts that are told, listed, or concluded with a variable for the set.
    DirectIsa,
}

/// The Datalog program that is being built for a knowledge base.
///
/// Invariant: `rels` and `keys` are inverses of each other, so each `Key` has at most one relation.
pub struct Translator<'a> {
    pub engine: &'a Engine,
    pub program: Program,
    pub definitions: Option<&'a Definitions>,
    rels: FxHashMap<Key, Rel>,
    keys: FxHashMap<Rel, Key>,
    concluding: FxHashMap<RelId, Vec<(&'a Rule, &'a Atom)>>,
    /// The cached results of `sets_above`.
    pub above: FxHashMap<Val, Rc<FxHashSet<Val>>>,
}

impl<'a> Translator<'a> {
    pub fn new(engine: &'a Engine, definitions: Option<&'a Definitions>) -> Self {
        let mut concluding = FxHashMap::<_, Vec<_>>::default();
        for (_, rule) in engine.world().program.rules() {
            rule.conclusions
                .iter()
                .for_each(|atom| concluding.entry(atom.rel).or_default().push((rule, atom)));
        }
        let (program, rels, keys, above) = Default::default();
        Self { engine, program, definitions, rels, keys, concluding, above }
    }

    pub fn standing(&self, slot: SlotId) -> Option<Definability> {
        self.definitions?.slots.get(&slot).copied()
    }

    pub fn is_concluded(&self, rel: RelId) -> bool {
        self.concluding.contains_key(&rel)
    }

    pub fn concluding(&self, rel: RelId) -> Vec<(&'a Rule, &'a Atom)> {
        self.concluding.get(&rel).cloned().unwrap_or_default()
    }

    pub fn key(&self, rel: Rel) -> Option<Key> {
        self.keys.get(&rel).copied()
    }

    pub fn arity(&self, rel: RelId) -> usize {
        self.engine.words.arity(rel.slot()).unwrap_or(0)
    }

    pub fn name(&self, rel: RelId) -> String {
        format!(
            "{}{}",
            if rel.sign() == Sign::Negative { "not_" } else { "" },
            self.engine.words.slot_name(rel.slot())
        )
    }

    pub fn label(&self, val: Val) -> String {
        match self.engine.words.label(val) {
            Label::Name(name) => name.to_owned(),
            other => other.to_string(),
        }
    }

    /// Returns the relation for a key. A new relation starts empty, and gets its body later if some
    /// relation that is exported reads it.
    pub fn rel(&mut self, key: Key) -> Rel {
        if let Some(&rel) = self.rels.get(&key) {
            return rel;
        }
        let slot = |rel| self.name(rel);
        let set = |set| self.label(set);
        let has_axioms = matches!(key, Key::Slot(rel) if self.standing(rel.slot()).is_some());
        let (name, width) = match key {
            Key::Slot(rel) if has_axioms => (format!("asked_{}", slot(rel)), self.arity(rel)),
            Key::Slot(rel) => (slot(rel), self.arity(rel)),
            Key::Told(rel) => (format!("told_{}", slot(rel)), self.arity(rel)),
            Key::Exception(rel) => ("exception".into(), self.arity(rel)),
            Key::Listed => ("closed_sets".into(), 2),
            Key::Members(it) => (format!("members_of_{}", set(it)), 1),
            Key::DirectMembers(it) => (format!("put_in_{}", set(it)), 1),
            Key::DirectIsa => ("direct_isa".into(), 2),
        };
        let rel = self.program.add(name, width, Body::Clauses(Vec::new()));
        self.program[rel].public =
            !has_axioms && matches!(key, Key::Slot(rel) if rel.sign() == Sign::Positive);
        self.rels.insert(key, rel);
        self.keys.insert(rel, key);
        rel
    }

    pub fn told_clause(&mut self, rel: RelId) -> Clause {
        let args = vars(self.arity(rel));
        Clause::new(&args, [self.rel(Key::Told(rel)).of(&args)], &self.slot_source(rel.slot()))
    }

    pub fn slot_source(&self, slot: SlotId) -> Rc<str> {
        format!("the slot `{}`", Quoted(self.engine.words.slot_name(slot))).into()
    }

    /// Returns the ordinary name that a frame has, or has been merged with. An unknown without one
    /// is an error.
    pub fn ordinary(&self, val: Val, source: &str) -> Exported<Val> {
        let coreference = &self.engine.world().store.coreference;
        if coreference.is_unknown(coreference.find(val)) {
            let name = self.engine.words.label(val);
            return Err(unsupported(
                source,
                &format!("`{name}` is an unknown, and in a database all names differ"),
            ));
        }
        Ok(coreference.find(val))
    }
}
