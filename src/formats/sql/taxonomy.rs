//! `isa` and `member`, set by set.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Exported;
use super::datalog::{Clause, Literal, var};
use super::translate::{Key, Translator};
use crate::compile::{Arg, Atom, Rule};
use crate::store::{RelId, SlotId, Tuple, Val};
use crate::syntax::ast::Sign;

impl<'a> Translator<'a> {
    fn is_closed(&self, set: Val) -> bool {
        self.engine.world().store.catalogue.closed_sets.contains_key(&set)
    }

    pub fn listed(&self) -> Vec<Tuple> {
        let sets = self.engine.world().store.catalogue.closed_sets.iter();
        let pairs = sets.flat_map(|(&name, set)| set.members().iter().map(move |&it| Tuple::from_slice(&[it, name])));
        let mut rows: Vec<_> = pairs.collect();
        rows.sort_unstable_by_key(|row| (row[1], row[0]));
        rows
    }

    /// The conclusions of `isa` or `member` with this sign, each with its set if it names one.
    fn enrolments(&self, sign: Sign) -> Vec<(&'a Rule, &'a Atom, Option<Val>)> {
        let coreference = &self.engine.world().store.coreference;
        let mut all = Vec::new();
        for (slot, place) in [(SlotId::ISA, 1), (SlotId::MEMBER, 0)] {
            for (rule, atom) in self.concluding(slot.signed(sign)) {
                all.push((rule, atom, atom.args[place].as_const().map(|set| coreference.find(set))));
            }
        }
        all
    }

    /// Their clauses, all with the member first.
    fn enrolling(&mut self, sign: Sign, is_wanted: impl Fn(Option<Val>) -> bool) -> Exported<Vec<Clause>> {
        let mut clauses = Vec::new();
        for (rule, atom, _) in self.enrolments(sign).into_iter().filter(|&(.., set)| is_wanted(set)) {
            for mut clause in self.rule(rule, atom)? {
                if atom.rel.slot() == SlotId::MEMBER {
                    clause.head.reverse();
                }
                clauses.push(clause);
            }
        }
        Ok(clauses)
    }

    /// The open sets that a rule or a slot's declaration puts things in. A closed set has them all already.
    pub fn entered_sets(&self) -> Vec<Val> {
        let typed = self.declared_slots().into_iter().flat_map(|slot| self.types(slot)).map(|(_, set)| set);
        let concluded = self.enrolments(Sign::Positive).into_iter().filter_map(|(.., set)| set);
        let mut sets: Vec<_> = typed.chain(concluded).filter(|&set| !self.is_closed(set)).collect();
        sets.sort_unstable();
        sets.dedup();
        sets
    }

    pub fn placed(&mut self) -> Exported<Vec<Clause>> {
        let told = self.told_clause(RelId::ISA);
        let mut clauses = self.enrolling(Sign::Positive, |set| set.is_none())?;
        if !self.engine.world().store.catalogue.closed_sets.is_empty() {
            clauses.push(Clause::new(&told.head, [self.rel(Key::Listed).of(&told.head)], &told.source));
        }
        clauses.push(told);
        Ok(clauses)
    }

    pub fn entered(&mut self, set: Val) -> Exported<Vec<Clause>> {
        self.ordinary(set, &self.slot_source(SlotId::ISA))?;
        let mut clauses = self.enrolling(Sign::Positive, |its| its == Some(set))?;
        for slot in self.declared_slots() {
            for (place, _) in self.types(slot).into_iter().filter(|&(_, its)| its == set) {
                // Leaving out what only passes members on keeps the slot's own recursion out of the set's.
                for clause in self.clauses(slot.positive())? {
                    if !self.is_member_already(&clause, clause.head[place], set) {
                        clauses.push(Clause { head: vec![clause.head[place]], ..clause });
                    }
                }
            }
        }
        clauses.iter_mut().for_each(|clause| clause.head.truncate(1));
        Ok(clauses)
    }

    fn is_member_already(&self, clause: &Clause, arg: Arg, set: Val) -> bool {
        clause.found.iter().any(|literal| match self.key(literal.rel) {
            Some(Key::Members(its)) => its == set && literal.args[0] == arg,
            Some(Key::Slot(rel)) if rel.sign() == Sign::Positive => {
                self.types(rel.slot()).into_iter().any(|(place, its)| its == set && literal.args[place] == arg)
            }
            _ => false,
        })
    }

    /// The sets that the stored `subset` facts lead to.
    fn sets_above(&mut self, set: Val) -> Rc<FxHashSet<Val>> {
        let subset = &self.engine.world().store.facts[RelId::SUBSET];
        let climb = || {
            let (mut met, mut next) = (FxHashSet::default(), vec![set]);
            while let Some(set) = next.pop() {
                next.extend(subset.values(set).map(|entry| entry.value).filter(|&above| met.insert(above)));
            }
            Rc::new(met)
        };
        self.above.entry(set).or_insert_with(climb).clone()
    }

    pub fn members(&mut self, set: Val) -> Vec<Clause> {
        let (source, [x, y], name) = (self.slot_source(SlotId::ISA), [0, 1].map(var), Arg::Const(set));
        if self.is_closed(set) {
            return vec![Clause::new(&[x], [self.rel(Key::Listed).of(&[x, name])], &source)];
        }
        let (placed, subset) = (self.rel(Key::Placed), self.rel(Key::Slot(RelId::SUBSET)));
        let mut bodies = vec![vec![placed.of(&[x, name])], vec![subset.of(&[y, name]), placed.of(&[x, y])]];
        let is_settled = self.concluding(RelId::SUBSET).is_empty()
            && self.engine.world().store.profiles.slots_implying(SlotId::SUBSET).is_empty();
        for lower in self.entered_sets() {
            let entered = self.rel(Key::Entered(lower)).of(&[x]);
            if lower == set {
                bodies.push(vec![entered]);
            } else if !is_settled || self.sets_above(lower).contains(&set) {
                bodies.push(vec![subset.of(&[Arg::Const(lower), name]), entered]);
            }
        }
        bodies.into_iter().map(|body| Clause::new(&[x], body, &source)).collect()
    }

    /// `isa` or `member`, with either sign, for all sets at once.
    pub fn membership(&mut self, rel: RelId) -> Exported<Vec<Clause>> {
        let (source, [x, y, z]) = (self.slot_source(SlotId::ISA), [0, 1, 2].map(var));
        if rel.slot() == SlotId::MEMBER {
            let isa = self.rel(Key::Slot(SlotId::ISA.signed(rel.sign())));
            return Ok(vec![Clause::new(&[y, x], [isa.of(&[x, y])], &source)]);
        }
        if rel.sign() == Sign::Negative {
            let [isa, disjoint] = [RelId::ISA, RelId::DISJOINT].map(|rel| self.rel(Key::Slot(rel)));
            let mut clauses = self.enrolling(Sign::Negative, |_| true)?;
            clauses.push(self.told_clause(rel));
            clauses.push(Clause::new(&[x, z], [disjoint.of(&[y, z]), isa.of(&[x, y])], &source));
            return Ok(clauses);
        }
        let subset = self.rel(Key::Slot(RelId::SUBSET));
        let mut direct = vec![(y, self.rel(Key::Placed).of(&[x, y]))];
        for set in self.entered_sets() {
            direct.push((Arg::Const(set), self.rel(Key::Entered(set)).of(&[x])));
        }
        let and_above = |(set, literal): (Arg, Literal)| {
            let inherited = Clause::new(&[x, z], [literal.clone(), subset.of(&[set, z])], &source);
            [Clause::new(&[x, set], [literal], &source), inherited]
        };
        Ok(direct.into_iter().flat_map(and_above).collect())
    }
}
