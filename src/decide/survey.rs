//! A first pass over the statements, which gathers the names, sets and unknowns that they use.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::statements::{self, Claim, Statement, literal};
use crate::compile::{Arg, Expr, Formula};
use crate::engine::Engine;
use crate::store::{RelId, SlotId, Val};

/// The names and sets that the statements use, which settle the domain and how membership is
/// translated.
#[derive(Default)]
pub struct Survey {
    pub names: FxHashSet<Val>,
    pub sets: BTreeSet<Val>,
    pub unknowns: BTreeSet<Val>,
    pub taxonomy: BTreeSet<SlotId>,
    /// True if the set of some `isa` or `member` literal is not a plain name.
    pub has_open_set: bool,
}

impl Survey {
    fn atom(&mut self, engine: &Engine, slot: SlotId, constant: impl Fn(usize) -> Option<Val>) {
        match slot {
            SlotId::ISA | SlotId::MEMBER => match constant(usize::from(slot == SlotId::ISA)) {
                Some(set) if !engine.world().store.coreference.is_unknown(set) => {
                    self.sets.insert(set);
                }
                _ => self.has_open_set = true,
            },
            SlotId::SUBSET | SlotId::DISJOINT => drop(self.taxonomy.insert(slot)),
            _ => {}
        }
    }

    pub fn formula(&mut self, engine: &Engine, formula: &Formula) {
        let is_unknown = |val: &Val| engine.world().store.coreference.is_unknown(*val);
        formula.walk(&mut |part| {
            let terms = match part {
                Formula::Atom(slot, args) => {
                    self.atom(engine, *slot, |place| args[place].as_const());
                    &args[..]
                }
                Formula::Compare(comparison) => &comparison.sides[..],
                Formula::Quantified(it) => {
                    return self.sets.extend(it.over.iter().flat_map(|(_, range)| range.sets()));
                }
                _ => return,
            };
            for mut term in terms.iter().cloned() {
                Expr::each_arg(&mut term, &mut |arg| {
                    self.unknowns.extend(arg.as_const().filter(is_unknown))
                });
            }
        });
    }

    fn fact(&mut self, engine: &Engine, rel: RelId, tuple: &[Val]) {
        self.atom(engine, rel.slot(), |place| Some(tuple[place]));
        self.names.extend(tuple.iter().filter(|&&val| val != Val::SHARED));
    }

    /// Notes the words of a statement, and returns its claims. Facts, sets and rules that are not
    /// first-order have none, since the theory treats them separately.
    pub fn statement(&mut self, engine: &Engine, statement: &Statement) -> Vec<Claim> {
        let store = &engine.world().store;
        match statement {
            Statement::Fact(fact) => self.fact(engine, fact.rel, store.facts.tuple(*fact)),
            Statement::Assumption(rel, tuple) => {
                self.fact(engine, *rel, tuple);
                return vec![Claim::Holds(literal(*rel, tuple.iter().map(|&val| Arg::Const(val))))];
            }
            Statement::Rule(number) => {
                let rule = engine.world().program.rule(*number);
                self.names.extend(statements::names_in(engine, rule));
                if statements::is_first_order(engine, rule) {
                    return statements::of_rule(engine, rule);
                }
            }
            Statement::Set(set) => {
                self.sets.insert(*set);
                self.names.extend(store.catalogue.closed_sets[set].members());
            }
            Statement::Slot(slot) => {
                return statements::of_slot(*slot, &store.catalogue.slots[slot]);
            }
            Statement::Complete(_) => {}
            Statement::Axiom(sentence) | Statement::Clue(sentence) => {
                self.names.extend(&sentence.names);
                return vec![Claim::Holds(sentence.formula.clone())];
            }
        }
        Vec::new()
    }
}
