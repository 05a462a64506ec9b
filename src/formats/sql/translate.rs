//! Works back from the wanted slots, so that what they do not need is neither written nor refused.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::datalog::{Body, Clause, Program, Rel, vars};
use super::definitions::Definer;
use super::{Exported, unsupported};
use crate::compile::{Atom, Rule};
use crate::decide::{Definitions, Standing};
use crate::engine::Engine;
use crate::store::{Label, Note, RelId, SlotId, Tuple, Val};
use crate::syntax::ast::Sign;
use crate::syntax::{Code, Quoted, Remark};

/// What a relation stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// What `ask` finds.
    Slot(RelId),
    Told(RelId),
    /// Each member of a closed set, with the set.
    Listed,
    /// The members of one set. Kept apart from `isa`, or all rules that name a set would be one recursion.
    Members(Val),
    /// What rules and declarations put straight into one set.
    Entered(Val),
    /// The `isa` facts that are told, listed, or concluded with a variable for the set.
    Placed,
}

pub struct Translator<'a> {
    pub engine: &'a Engine,
    pub program: Program,
    definitions: Option<&'a Definitions>,
    rels: FxHashMap<Key, Rel>,
    keys: FxHashMap<Rel, Key>,
    concluding: FxHashMap<RelId, Vec<(&'a Rule, &'a Atom)>>,
    /// The answers of `sets_above`.
    pub above: FxHashMap<Val, Rc<FxHashSet<Val>>>,
}

pub fn translate(engine: &Engine, definitions: Option<&Definitions>, only: Option<RelId>) -> Exported<Program> {
    let mut concluding = FxHashMap::<_, Vec<_>>::default();
    for (_, rule) in engine.world().program.rules() {
        rule.conclusions.iter().for_each(|atom| concluding.entry(atom.rel).or_default().push((rule, atom)));
    }
    let (program, rels, keys, above) = Default::default();
    let mut translator = Translator { engine, program, definitions, rels, keys, concluding, above };
    let roots = translator.roots(only)?;
    let (mut next, mut met) = (roots.iter().rev().copied().collect::<Vec<_>>(), FxHashSet::default());
    while let Some(rel) = next.pop() {
        if !met.insert(rel) {
            continue;
        }
        if let Some(key) = translator.key(rel) {
            translator.program[rel].body = translator.define(key)?;
        }
        next.extend(translator.program[rel].reads());
    }
    translator.program.roots = roots;
    Ok(translator.program)
}

impl<'a> Translator<'a> {
    /// The views that were asked for.
    fn roots(&mut self, only: Option<RelId>) -> Exported<Vec<Rel>> {
        let (mut roots, mut defined) = (Vec::new(), Vec::new());
        for rel in only.map_or_else(|| self.everything(), |rel| vec![rel]) {
            match self.standing(rel.slot()) {
                None => roots.push(self.rel(Key::Slot(rel))),
                Some(Standing::Defined(predicate)) => defined.push((rel, predicate)),
                Some(standing) => self.leave_out(rel.slot(), standing, only.is_some())?,
            }
        }
        if let Some(definitions) = self.definitions {
            let mut definer = Definer::new(self, definitions);
            roots.extend(defined.into_iter().map(|(rel, predicate)| definer.answers(rel, predicate)));
            definer.finish();
        }
        Ok(roots)
    }

    fn standing(&self, slot: SlotId) -> Option<Standing> {
        self.definitions?.slots.get(&slot).copied()
    }

    fn leave_out(&mut self, slot: SlotId, standing: Standing, is_needed: bool) -> Exported {
        let (why, help) = match standing {
            Standing::Unreadable => (
                "axioms mention it, and it could depend on a statement that is not first-order logic",
                "a `decide` about this slot names that statement",
            ),
            _ => (
                "axioms mention it, but do not define it",
                "declare it `complete`, or state `axiom forall ?x: SLOT(?x) <=> ...` over slots that are defined",
            ),
        };
        if is_needed {
            let remark = Remark::new(format!("{} cannot be written in SQL: {why}", self.slot_source(slot)));
            return Err(remark.help(help).error(Code::Unsupported));
        }
        let entry = (self.name(slot.positive()), why);
        if self.program.left_out.last() != Some(&entry) {
            self.program.left_out.push(entry);
        }
        Ok(())
    }

    /// The user's slots, and those other relations that could hold anything.
    fn everything(&self) -> Vec<RelId> {
        let words = &self.engine.words;
        let slots = words.slots().filter(|&slot| words.is_slot_stated(slot) && slot != SlotId::SAME);
        let is_usual = |rel: RelId| rel.sign() == Sign::Positive && !rel.slot().is_built_in();
        slots.flat_map(|it| [it.positive(), it.negative()]).filter(|&it| is_usual(it) || self.is_used(it)).collect()
    }

    fn is_used(&self, rel: RelId) -> bool {
        let is_stated = |rel| !self.engine.world().store.facts[rel].is_empty() || self.concluding.contains_key(&rel);
        let mut kin = self.kin(rel.slot()).iter().map(|&(slot, _)| slot.signed(rel.sign())).collect::<Vec<_>>();
        kin.extend(rel.mirror());
        kin.into_iter().any(is_stated)
            || match (rel.mirror(), rel.sign()) {
                (Some(_), Sign::Positive) => !self.entered_sets().is_empty(),
                (Some(_), Sign::Negative) => is_stated(RelId::DISJOINT),
                (None, _) => self.is_denied_by_a_facet(rel.slot()),
            }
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
        format!("{}{}", if rel.sign() == Sign::Negative { "not_" } else { "" }, self.engine.words.slot_name(rel.slot()))
    }

    pub fn label(&self, val: Val) -> String {
        match self.engine.words.label(val) {
            Label::Name(name) => name.to_owned(),
            other => other.to_string(),
        }
    }

    /// It is defined later, if anything that is kept reads it.
    pub fn rel(&mut self, key: Key) -> Rel {
        if let Some(&rel) = self.rels.get(&key) {
            return rel;
        }
        let (slot, set) = (|rel| self.name(rel), |set| self.label(set));
        let has_axioms = matches!(key, Key::Slot(rel) if self.standing(rel.slot()).is_some());
        let (name, width) = match key {
            Key::Slot(rel) if has_axioms => (format!("asked_{}", slot(rel)), self.arity(rel)),
            Key::Slot(rel) => (slot(rel), self.arity(rel)),
            Key::Told(rel) => (format!("told_{}", slot(rel)), self.arity(rel)),
            Key::Listed => ("closed_sets".into(), 2),
            Key::Members(it) => (format!("members_of_{}", set(it)), 1),
            Key::Entered(it) => (format!("put_in_{}", set(it)), 1),
            Key::Placed => ("direct_isa".into(), 2),
        };
        let rel = self.program.add(name, width, Body::Clauses(Vec::new()));
        self.program[rel].public = !has_axioms && matches!(key, Key::Slot(rel) if rel.sign() == Sign::Positive);
        self.rels.insert(key, rel);
        self.keys.insert(rel, key);
        rel
    }

    fn define(&mut self, key: Key) -> Exported<Body> {
        Ok(match key {
            Key::Told(rel) => Body::Rows(self.told(rel)?),
            Key::Listed => Body::Rows(self.listed()),
            Key::Slot(rel) if rel.mirror().is_some() => Body::Clauses(self.membership(rel)?),
            Key::Slot(rel) => Body::Clauses(self.clauses(rel)?),
            Key::Members(set) => Body::Clauses(self.members(set)),
            Key::Entered(set) => Body::Clauses(self.entered(set)?),
            Key::Placed => Body::Clauses(self.placed()?),
        })
    }

    /// All the ways to a fact of a slot other than `isa` and `member`.
    pub fn clauses(&mut self, rel: RelId) -> Exported<Vec<Clause>> {
        let mut clauses = vec![self.told_clause(rel)];
        for (rule, conclusion) in self.concluding(rel) {
            clauses.extend(self.rule(rule, conclusion)?);
        }
        clauses.extend(self.facets(rel)?);
        Ok(clauses)
    }

    pub fn told_clause(&mut self, rel: RelId) -> Clause {
        let args = vars(self.arity(rel));
        Clause::new(&args, [self.rel(Key::Told(rel)).of(&args)], &self.slot_source(rel.slot()))
    }

    pub fn slot_source(&self, slot: SlotId) -> Rc<str> {
        format!("the slot `{}`", Quoted(self.engine.words.slot_name(slot))).into()
    }

    /// The ordinary name that a frame has, or has been found to have.
    pub fn ordinary(&self, val: Val, source: &str) -> Exported<Val> {
        let coreference = &self.engine.world().store.coreference;
        if coreference.is_unknown(coreference.find(val)) {
            let name = self.engine.words.label(val);
            return Err(unsupported(source, &format!("`{name}` is an unknown, and in a database all names differ")));
        }
        Ok(coreference.find(val))
    }

    /// What a supposition has taught counts as told, since no view could find it again.
    fn told(&self, rel: RelId) -> Exported<Vec<Tuple>> {
        let (facts, source, mut rows) = (&self.engine.world().store.facts, self.slot_source(rel.slot()), Vec::new());
        for (rel, flipped) in [(rel, false)].into_iter().chain(rel.mirror().map(|mirror| (mirror, true))) {
            for row in facts[rel].rows() {
                if let Some(Note::Told(_) | Note::Imported(_) | Note::Replied | Note::Refuted(_)) =
                    facts.note(facts[rel].support(row))
                {
                    let args = facts[rel].tuple(row)[..self.arity(rel)].iter();
                    let mut tuple = args.map(|&val| self.ordinary(val, &source)).collect::<Exported<Tuple>>()?;
                    if flipped {
                        tuple.reverse();
                    }
                    rows.push(tuple);
                }
            }
        }
        rows.sort_unstable();
        rows.dedup();
        Ok(rows)
    }
}
