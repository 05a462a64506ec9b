//! Grounds the rules, and the facets that are like rules, over the frames that they can meet.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::Reader;
use super::region::slots_of;
use crate::compile::{Arg, Expr, Formula, Origin, Var};
use crate::decide::{Claim, is_first_order, of_rule, of_slot};
use crate::engine::{Halt, Run};
use crate::socratic::clues::{Clue, ClueId, Content};
use crate::socratic::puzzle::{size, tuples};
use crate::socratic::worked::node::Node;
use crate::store::{SlotId, Val};

/// A rule with more instances than this is left out.
const MOST_INSTANCES: usize = 100_000;

/// The frames that can stand in each place of each slot.
type Sorts = BTreeMap<(SlotId, usize), BTreeSet<Val>>;

/// A rule with one conclusion, as a formula with free variables.
struct Implication {
    clue: Option<ClueId>,
    formula: Formula,
    /// For each variable, the places in which it stands.
    places: Vec<Vec<(SlotId, usize)>>,
    /// For each variable, the members of the closed set that a premise confines it to.
    ranges: Vec<Option<Vec<Val>>>,
    /// Some variable is in no positive premise, so the rule speaks of every frame that there is.
    is_unrestricted: bool,
}

impl Reader<'_> {
    pub(super) fn add_rules(&mut self, region: &[SlotId], chosen: &[(ClueId, &Clue)]) -> Run {
        let implications = self.implications(region, chosen);
        let sorts = self.sorts(&implications);
        let mut met = FxHashSet::default();
        for it in &implications {
            let ranges: Vec<_> = (0..it.places.len()).map(|var| it.range(var, &sorts)).collect();
            let ranges: Vec<_> = ranges.iter().map(|it| &it[..]).collect();
            if size(&ranges) > MOST_INSTANCES || it.places.iter().any(Vec::is_empty) {
                self.is_partial = true;
                continue;
            }
            self.is_partial |= it.is_unrestricted && it.clue.is_some();
            for bindings in tuples(&ranges) {
                self.charge(1)?;
                // The engine may never meet an instance whose arithmetic fails, so it is left out.
                let ground = match self.engine.ground(&it.formula, &bindings) {
                    Err(halt) if !matches!(*halt, Halt::Limit(..) | Halt::Interrupted) => {
                        self.is_partial = true;
                        continue;
                    }
                    other => other?,
                };
                let node = self.node(&ground);
                if self.is_met_in_engine(&node)? || !met.insert((it.clue, node.clone())) {
                    self.granted.clear();
                } else {
                    self.add(it.clue, node, None)?;
                }
            }
        }
        Ok(())
    }

    /// Whether the slots that are looked up already make a formula true.
    fn is_met_in_engine(&mut self, node: &Node) -> Run<bool> {
        let mut known = Vec::new();
        for atom in node.atoms() {
            known.extend(self.value_in_engine(atom)?.map(|it| if it { atom } else { !atom }));
        }
        let value = |lit| known.iter().find(|it| **it == lit || **it == !lit).map(|it| *it == lit);
        Ok(node.restricted(&value) == Node::Truth(true))
    }

    fn implications(&self, region: &[SlotId], chosen: &[(ClueId, &Clue)]) -> Vec<Implication> {
        let engine = &*self.engine;
        let is_open = |slot: SlotId| region.contains(&slot) && !engine.is_settled_slot(slot);
        let mut claims = Vec::new();
        for &slot in region.iter().filter(|&&it| is_open(it)) {
            let declared = engine.world().store.catalogue.slots.get(&slot);
            let declared = declared.filter(|it| it.sets.is_some());
            let is_typing =
                |it: &Claim| matches!(it, Claim::Follows(_, _, Formula::Atom(SlotId::ISA, _)));
            let own = declared.into_iter().flat_map(|it| of_slot(slot, it));
            claims.extend(own.filter(|it| !is_typing(it)).map(|it| (None, it)));
        }
        for (id, clue) in chosen {
            let Content::Rule(numbers) = &clue.content else { continue };
            for rule in numbers.iter().map(|&number| engine.world().program.rule(number)) {
                let is_stated = !matches!(rule.origin, Origin::Learned(_));
                if is_stated && is_first_order(engine, rule) && slots_of(rule).any(is_open) {
                    claims.extend(of_rule(engine, rule).into_iter().map(|it| (Some(*id), it)));
                }
            }
        }
        claims.into_iter().filter_map(|(clue, claim)| self.implication(clue, claim)).collect()
    }

    fn implication(&self, clue: Option<ClueId>, claim: Claim) -> Option<Implication> {
        let Claim::Follows(count, body, head) = claim else { return None };
        let store = &self.engine.world().store;
        let mut ranges = vec![None; count];
        let mut is_bound = vec![false; count];
        for premise in &body {
            let Formula::Atom(slot, args) = premise else { continue };
            for (place, var) in variables(args) {
                let set = match (*slot, place) {
                    (SlotId::ISA, 0) | (SlotId::MEMBER, 1) => args[1 - place]
                        .as_const()
                        .and_then(|it| store.catalogue.closed_sets.get(&it)),
                    _ => store.profiles.closed_range(*slot, place).map(|(_, set)| set),
                };
                is_bound[var.index()] = true;
                let members = set.map(|it| it.members().to_vec());
                ranges[var.index()] = ranges[var.index()].take().or(members);
            }
        }
        let formula = Formula::And(body).implies(head);
        let mut places = vec![Vec::new(); count];
        formula.walk(&mut |part| {
            let Formula::Atom(slot, args) = part else { return };
            for (place, var) in variables(args) {
                places[var.index()].push(self.place(*slot, place));
            }
        });
        Some(Implication {
            clue,
            formula,
            places,
            ranges,
            is_unrestricted: is_bound.contains(&false),
        })
    }

    fn place(&self, slot: SlotId, place: usize) -> (SlotId, usize) {
        let (slot, is_turned) = self.representative(slot);
        (slot, if is_turned { 1 - place } else { place })
    }

    /// Infers the frames of each place, from the atoms so far and from what the rules pass on.
    fn sorts(&self, implications: &[Implication]) -> Sorts {
        let facts = &self.engine.world().store.facts;
        let mut sorts = Sorts::new();
        let mut note = |slot: SlotId, place: usize, val: Val| {
            let is_named = !self.identities.contains_key(&val);
            sorts.entry(self.place(slot, place)).or_default().extend(is_named.then_some(val));
        };
        for (rel, tuple) in &self.atoms.items {
            tuple.iter().enumerate().for_each(|(place, &val)| note(rel.slot(), place, val));
        }
        let mut read = BTreeSet::new();
        for it in implications {
            it.formula.walk(&mut |part| {
                let Formula::Atom(slot, args) = part else { return };
                read.extend(self.looked_up.get(&self.representative(*slot).0));
                for (place, arg) in args.iter().enumerate() {
                    arg.as_const().into_iter().for_each(|val| note(*slot, place, val));
                }
            });
        }
        for slot in read {
            let relation = &facts[SlotId::positive(slot)];
            for tuple in relation.rows().map(|row| relation.tuple(row)) {
                tuple.iter().enumerate().for_each(|(place, &val)| note(slot, place, val));
            }
        }
        loop {
            let mut has_grown = false;
            for it in implications {
                for (var, places) in it.places.iter().enumerate() {
                    let range = it.range(var, &sorts);
                    for place in places {
                        let sort = sorts.entry(*place).or_default();
                        range.iter().for_each(|&val| has_grown |= sort.insert(val));
                    }
                }
            }
            if !has_grown {
                return sorts;
            }
        }
    }
}

fn variables(args: &[Expr]) -> impl Iterator<Item = (usize, Var)> {
    let variable = |(place, arg): (usize, &Expr)| match arg {
        Expr::Arg(Arg::Var(var)) => Some((place, *var)),
        _ => None,
    };
    args.iter().enumerate().filter_map(variable)
}

impl Implication {
    fn range(&self, var: usize, sorts: &Sorts) -> Vec<Val> {
        self.ranges[var].clone().unwrap_or_else(|| {
            let sorts = self.places[var].iter().filter_map(|it| sorts.get(it));
            super::sorted(sorts.flatten().copied().collect())
        })
    }
}
