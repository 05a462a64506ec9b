//! Translates a knowledge base to Datalog. It works back from the wanted slots, so that whatever
//! they do not need is neither written nor refused.

use rustc_hash::FxHashSet;

use super::Exported;
use super::datalog::{Body, Program, Rel};
use super::definitions::Definer;
use super::translator::{Key, Translator};
use crate::decide::{Definability, Definitions};
use crate::engine::Engine;
use crate::sorting::Sort;
use crate::store::{Note, RelId, SlotId, Tuple};
use crate::syntax::ast::Sign;
use crate::syntax::{Code, Remark};

pub fn translate(
    engine: &Engine,
    definitions: Option<&Definitions>,
    only: Option<RelId>,
) -> Exported<Program> {
    let mut translator = Translator::new(engine, definitions);
    let roots = translator.roots(only)?;
    let mut next = roots.iter().rev().copied().collect::<Vec<_>>();
    let mut met = FxHashSet::default();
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

impl Translator<'_> {
    /// Returns the relations of the views that were asked for.
    fn roots(&mut self, only: Option<RelId>) -> Exported<Vec<Rel>> {
        let (mut roots, mut defined) = (Vec::new(), Vec::new());
        for rel in only.map_or_else(|| self.everything(), |rel| vec![rel]) {
            match self.standing(rel.slot()) {
                None => roots.push(self.rel(Key::Slot(rel))),
                Some(Definability::Defined(predicate)) => defined.push((rel, predicate)),
                Some(standing) => self.leave_out(rel.slot(), standing, only.is_some())?,
            }
        }
        if let Some(definitions) = self.definitions {
            let mut definer = Definer::new(self, definitions);
            roots.extend(
                defined.into_iter().map(|(rel, predicate)| definer.answers(rel, predicate)),
            );
            definer.finish();
        }
        Ok(roots)
    }

    fn leave_out(&mut self, slot: SlotId, standing: Definability, is_needed: bool) -> Exported {
        let (why, help) = match standing {
            Definability::Unreadable => (
                "axioms mention it, and it could depend on a statement that is not first-order logic",
                "a `decide` about this slot names that statement",
            ),
            _ => (
                "axioms mention it, but do not define it",
                "declare it `complete`, or state `axiom forall ?x: SLOT(?x) <=> ...` over slots that are defined",
            ),
        };
        if is_needed {
            let remark =
                Remark::new(format!("{} cannot be written in SQL: {why}", self.slot_source(slot)));
            return Err(remark.help(help).error(Code::Unsupported));
        }
        let entry = (self.name(slot.positive()), why);
        if self.program.left_out.last() != Some(&entry) {
            self.program.left_out.push(entry);
        }
        Ok(())
    }

    /// Returns the relations that a full export writes: each of the user's slots, and each negative
    /// or built-in relation that could hold a fact.
    fn everything(&self) -> Vec<RelId> {
        let words = &self.engine.words;
        let slots =
            words.slots().filter(|&slot| words.is_slot_stated(slot) && slot != SlotId::SAME);
        let is_usual = |rel: RelId| rel.sign() == Sign::Positive && !rel.slot().is_built_in();
        slots
            .flat_map(|it| [it.positive(), it.negative()])
            .filter(|&it| is_usual(it) || self.is_used(it))
            .collect()
    }

    fn is_used(&self, rel: RelId) -> bool {
        let is_stated =
            |rel| !self.engine.world().store.facts[rel].is_empty() || self.is_concluded(rel);
        let mut kin = self
            .inverse_family(rel.slot())
            .iter()
            .map(|&(slot, _)| slot.signed(rel.sign()))
            .collect::<Vec<_>>();
        kin.extend(rel.mirror());
        kin.into_iter().any(is_stated)
            || match (rel.mirror(), rel.sign()) {
                (Some(_), Sign::Positive) => !self.populated_sets().is_empty(),
                (Some(_), Sign::Negative) => is_stated(RelId::DISJOINT),
                (None, _) => self.is_denied_by_a_facet(rel.slot()),
            }
    }

    fn define(&mut self, key: Key) -> Exported<Body> {
        Ok(match key {
            Key::Told(rel) => Body::Rows(self.told(rel)?),
            Key::Exception(rel) => Body::Clauses(self.concluded_by_rules(rel)?),
            Key::Listed => Body::Rows(self.listed()),
            Key::Slot(rel) if rel.mirror().is_some() => Body::Clauses(self.membership(rel)?),
            Key::Slot(rel) => Body::Clauses(self.clauses(rel)?),
            Key::Members(set) => Body::Clauses(self.members(set)),
            Key::DirectMembers(set) => Body::Clauses(self.direct_members(set)?),
            Key::DirectIsa => Body::Clauses(self.direct_isa()?),
        })
    }

    /// Returns the told facts of a relation. A fact that was learned by refuting a supposition
    /// counts as told, since no view could derive it again.
    fn told(&self, rel: RelId) -> Exported<Vec<Tuple>> {
        let facts = &self.engine.world().store.facts;
        let source = self.slot_source(rel.slot());
        let mut rows = Vec::new();
        for (rel, flipped) in
            [(rel, false)].into_iter().chain(rel.mirror().map(|mirror| (mirror, true)))
        {
            for row in facts[rel].rows() {
                if let Some(
                    Note::Told(_)
                    | Note::Imported(_)
                    | Note::Replied
                    | Note::Refuted(_)
                    | Note::Considered(_),
                ) = facts.note(facts[rel].support(row))
                {
                    let args = facts[rel].tuple(row)[..self.arity(rel)].iter();
                    let mut tuple = args
                        .map(|&val| self.ordinary(val, &source))
                        .collect::<Exported<Tuple>>()?;
                    if flipped {
                        tuple.reverse();
                    }
                    rows.push(tuple);
                }
            }
        }
        rows.arrange();
        rows.dedup();
        Ok(rows)
    }
}
