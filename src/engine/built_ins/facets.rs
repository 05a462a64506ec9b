//! What a declared slot concludes from one of its facts.

use super::Pass;
use crate::engine::{Engine, Run};
use crate::store::{BuiltIn, FactId, RelId, Side, Val};
use crate::syntax::ast::Sign;

impl Engine {
    pub(super) fn infer_from_facets(&mut self, fact: FactId, tuple: &[Val], pass: Pass) -> Run {
        let (slot, sign) = (fact.rel.slot(), fact.rel.sign());
        let Some(profile) = self.world.store.profiles.get(slot).cloned() else { return Ok(()) };
        let declared = &profile.own().declared;
        if sign == Sign::Positive {
            self.deny_if_virtual(fact, tuple)?;
            for (&arg, set) in tuple.iter().zip(declared.sets.iter().flatten()) {
                if let Some(set) = *set {
                    self.derive(RelId::ISA, &[arg, set], BuiltIn::Typing, slot, &[fact])?;
                }
            }
        }
        let &[frame, value] = tuple else { return Ok(()) };
        for &inverse in &declared.inverses {
            let built_in = if inverse == slot { BuiltIn::Symmetric } else { BuiltIn::Inverse };
            self.derive(inverse.signed(sign), &[value, frame], built_in, slot, &[fact])?;
        }
        if sign == Sign::Negative {
            return Side::BOTH
                .into_iter()
                .try_for_each(|side| self.find_last_partner(&profile, side, tuple[side.place()]));
        }
        for implied in &declared.implies {
            self.derive(implied.positive(), tuple, BuiltIn::Implies, slot, &[fact])?;
        }
        if declared.asymmetric {
            self.derive(slot.negative(), &[value, frame], BuiltIn::Asymmetric, slot, &[fact])?;
        }
        if declared.transitive {
            self.chain(fact, frame, value, pass)?;
        }
        for side in Side::BOTH.into_iter().filter(|side| declared.at_most_one[side.place()]) {
            self.keep_one_partner(&profile, side, fact, [frame, value])?;
        }
        Ok(())
    }

    /// A chain is a link and then the rest, which keeps the work near the size of the result.
    fn chain(&mut self, fact: FactId, frame: Val, value: Val, pass: Pass) -> Run {
        let (rel, slot) = (fact.rel, fact.rel.slot());
        if self.link(fact, value, BuiltIn::Transitive, pass) {
            for (rest, end) in self.values(rel, value) {
                self.derive(rel, &[frame, end], BuiltIn::Transitive, slot, &[fact, rest])?;
            }
        }
        for (link, start) in self.links_to(rel, frame) {
            self.derive(rel, &[start, value], BuiltIn::Transitive, slot, &[link, fact])?;
        }
        Ok(())
    }

    /// Stores the opposite of a fact if it is evident, which is a contradiction.
    /// Where an inverse has the declaration, the fact's own inverse will meet it.
    pub(super) fn deny_if_virtual(&mut self, fact: FactId, tuple: &[Val]) -> Run {
        match self.world.store.virtual_fact(fact.rel.opposite(), tuple) {
            Some((_, evidence)) if evidence.relative == 0 => {
                self.derive(fact.rel.opposite(), tuple, evidence.built_in, fact.rel.slot(), &[])
            }
            _ => Ok(()),
        }
    }
}
