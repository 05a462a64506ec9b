//! Translates `isa` and `member` into clauses, with separate relations for each set.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Exported;
use super::datalog::{Clause, Literal, var};
use super::translator::{Key, Translator};
use crate::compile::{Arg, Atom, Rule};
use crate::sorting::Sort;
use crate::store::{RelId, SlotId, Tuple, Val};
use crate::syntax::ast::Sign;

impl<'a> Translator<'a> {
    fn is_closed(&self, set: Val) -> bool {
        self.engine.world().store.catalogue.closed_sets.contains_key(&set)
    }

    pub fn listed(&self) -> Vec<Tuple> {
        let sets = self.engine.world().store.catalogue.closed_sets.iter();
        let pairs = sets.flat_map(|(&name, set)| {
            set.members().iter().map(move |&it| Tuple::from_slice(&[it, name]))
        });
        let mut rows: Vec<_> = pairs.collect();
        rows.arrange_by_key(|row| (row[1], row[0]));
        rows
    }

    /// Returns each rule conclusion of `isa` or `member` with this sign, with its set if it names
    /// one.
    fn membership_conclusions(&self, sign: Sign) -> Vec<(&'a Rule, &'a Atom, Option<Val>)> {
        let coreference = &self.engine.world().store.coreference;
        let mut all = Vec::new();
        for (slot, place) in [(SlotId::ISA, 1), (SlotId::MEMBER, 0)] {
            for (rule, atom) in self.concluding(slot.signed(sign)) {
                all.push((
                    rule,
                    atom,
                    atom.args[place].as_const().map(|set| coreference.find(set)),
                ));
            }
        }
        all
    }

    /// Returns the clauses of those conclusions whose set is wanted. Each head has the member
    /// first.
    fn membership_clauses(
        &mut self,
        sign: Sign,
        is_wanted: impl Fn(Option<Val>) -> bool,
    ) -> Exported<Vec<Clause>> {
        let mut clauses = Vec::new();
        for (rule, atom, _) in
            self.membership_conclusions(sign).into_iter().filter(|&(.., set)| is_wanted(set))
        {
            for mut clause in self.rule(rule, atom)? {
                if atom.rel.slot() == SlotId::MEMBER {
                    clause.head.reverse();
                }
                clauses.push(clause);
            }
        }
        Ok(clauses)
    }

    /// Returns the open sets to which a rule or a slot's declaration adds members. Closed sets are
    /// left out, because they list all their members already.
    pub fn populated_sets(&self) -> Vec<Val> {
        let typed =
            self.declared_slots().into_iter().flat_map(|slot| self.types(slot)).map(|(_, set)| set);
        let concluded =
            self.membership_conclusions(Sign::Positive).into_iter().filter_map(|(.., set)| set);
        let mut sets: Vec<_> = typed.chain(concluded).filter(|&set| !self.is_closed(set)).collect();
        sets.arrange();
        sets.dedup();
        sets
    }

    pub fn direct_isa(&mut self) -> Exported<Vec<Clause>> {
        let told = self.told_clause(RelId::ISA);
        let mut clauses = self.membership_clauses(Sign::Positive, |set| set.is_none())?;
        if !self.engine.world().store.catalogue.closed_sets.is_empty() {
            clauses.push(Clause::new(
                &told.head,
                [self.rel(Key::Listed).of(&told.head)],
                &told.source,
            ));
        }
        clauses.push(told);
        Ok(clauses)
    }

    pub fn direct_members(&mut self, set: Val) -> Exported<Vec<Clause>> {
        self.ordinary(set, &self.slot_source(SlotId::ISA))?;
        let mut clauses = self.membership_clauses(Sign::Positive, |its| its == Some(set))?;
        for slot in self.declared_slots() {
            for (place, _) in self.types(slot).into_iter().filter(|&(_, its)| its == set) {
                // A clause that only passes on existing members is left out, so that the slot's own
                // recursion does not become part of the set's.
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
            Some(Key::Slot(rel)) if rel.sign() == Sign::Positive => self
                .types(rel.slot())
                .into_iter()
                .any(|(place, its)| its == set && literal.args[place] == arg),
            _ => false,
        })
    }

    /// Returns the supersets that can be reached from a set through stored `subset` facts.
    fn sets_above(&mut self, set: Val) -> Rc<FxHashSet<Val>> {
        let subset = &self.engine.world().store.facts[RelId::SUBSET];
        let climb = || {
            let mut met = FxHashSet::default();
            let mut next = vec![set];
            while let Some(set) = next.pop() {
                next.extend(
                    subset.values(set).map(|entry| entry.value).filter(|&above| met.insert(above)),
                );
            }
            Rc::new(met)
        };
        self.above.entry(set).or_insert_with(climb).clone()
    }

    pub fn members(&mut self, set: Val) -> Vec<Clause> {
        let source = self.slot_source(SlotId::ISA);
        let [x, y] = [0, 1].map(var);
        let name = Arg::Const(set);
        if self.is_closed(set) {
            return vec![Clause::new(&[x], [self.rel(Key::Listed).of(&[x, name])], &source)];
        }
        let direct_isa = self.rel(Key::DirectIsa);
        let subset = self.rel(Key::Slot(RelId::SUBSET));
        let mut bodies = vec![
            vec![direct_isa.of(&[x, name])],
            vec![subset.of(&[y, name]), direct_isa.of(&[x, y])],
        ];
        let is_settled = self.concluding(RelId::SUBSET).is_empty()
            && self.engine.world().store.profiles.slots_implying(SlotId::SUBSET).is_empty();
        for lower in self.populated_sets() {
            let direct_members = self.rel(Key::DirectMembers(lower)).of(&[x]);
            if lower == set {
                bodies.push(vec![direct_members]);
            } else if !is_settled || self.sets_above(lower).contains(&set) {
                bodies.push(vec![subset.of(&[Arg::Const(lower), name]), direct_members]);
            }
        }
        bodies.into_iter().map(|body| Clause::new(&[x], body, &source)).collect()
    }

    /// Returns the clauses of `isa` or `member`, with either sign, for all sets at once.
    pub fn membership(&mut self, rel: RelId) -> Exported<Vec<Clause>> {
        let source = self.slot_source(SlotId::ISA);
        let [x, y, z] = [0, 1, 2].map(var);
        if rel.slot() == SlotId::MEMBER {
            let isa = self.rel(Key::Slot(SlotId::ISA.signed(rel.sign())));
            return Ok(vec![Clause::new(&[y, x], [isa.of(&[x, y])], &source)]);
        }
        if rel.sign() == Sign::Negative {
            let [isa, disjoint] = [RelId::ISA, RelId::DISJOINT].map(|rel| self.rel(Key::Slot(rel)));
            let mut clauses = self.membership_clauses(Sign::Negative, |_| true)?;
            clauses.push(self.told_clause(rel));
            clauses.push(Clause::new(&[x, z], [disjoint.of(&[y, z]), isa.of(&[x, y])], &source));
            return Ok(clauses);
        }
        let subset = self.rel(Key::Slot(RelId::SUBSET));
        let mut direct = vec![(y, self.rel(Key::DirectIsa).of(&[x, y]))];
        for set in self.populated_sets() {
            direct.push((Arg::Const(set), self.rel(Key::DirectMembers(set)).of(&[x])));
        }
        let and_above = |(set, literal): (Arg, Literal)| {
            let inherited = Clause::new(&[x, z], [literal.clone(), subset.of(&[set, z])], &source);
            [Clause::new(&[x, set], [literal], &source), inherited]
        };
        Ok(direct.into_iter().flat_map(and_above).collect())
    }
}
