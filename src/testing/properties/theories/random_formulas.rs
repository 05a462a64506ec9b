//! Random terms, literals and formulas over a small vocabulary.

use super::formula::{Element, Formula, Name, Operator, Quantifier, Relation, Slot, Term, Var};
use crate::testing::properties::programs::dice::Dice;

/// The vocabulary that one case may use, and the source of its random choices.
pub struct Generator {
    pub dice: Dice,
    pub elements: Vec<Element>,
    pub slots: Vec<Slot>,
    pub sets: Vec<Name>,
    /// Whether sets may be arguments, which makes them elements too.
    pub isa: bool,
    pub unknowns: Vec<Name>,
    /// The slots that are declared `single` and `total`.
    pub functions: Vec<Slot>,
}

impl Generator {
    /// Picks one of the choices once in `sides` times, and otherwise returns `None`.
    pub fn maybe<T: Copy>(&mut self, sides: usize, choices: &[T]) -> Option<T> {
        (self.dice.one_in(sides) && !choices.is_empty()).then(|| self.dice.pick(choices))
    }

    pub fn maybe_set(&mut self, sides: usize) -> Option<Name> {
        self.maybe(sides, &self.sets.clone())
    }

    /// Picks a variable below `scope`, a constant or an unknown.
    pub fn plain(&mut self, scope: Var) -> Term {
        if scope > 0 && !self.dice.one_in(4) {
            return Term::Var(self.dice.below(scope).max(self.dice.below(scope)));
        }
        let unknown = self.maybe(3, &self.unknowns.clone());
        unknown.map_or_else(|| Term::Const(self.dice.pick(&self.elements)), Term::Unknown)
    }

    fn term(&mut self, scope: Var) -> Term {
        if let Some(slot) = self.maybe(4, &self.functions.clone()) {
            let inner = Term::Of(slot, self.plain(scope).into());
            return if self.dice.one_in(5) { Term::Of(slot, inner.into()) } else { inner };
        }
        if self.has_numbers() && self.dice.one_in(5) {
            let operator =
                self.dice.pick(&[Operator::Plus, Operator::Plus, Operator::Minus, Operator::Times]);
            let sides = [(); 2].map(|()| match self.term(scope) {
                Term::Const(Element::Name(_)) => Term::Const(Element::Number(1)),
                other => other,
            });
            return Term::Sum(operator, sides.into());
        }
        self.plain(scope)
    }

    fn has_numbers(&self) -> bool {
        self.elements.contains(&Element::Number(1))
    }

    pub fn relation(&mut self) -> Relation {
        use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        let all = [Equal, Unequal, Equal, Less, AtMost, Greater, AtLeast];
        let count = if self.has_numbers() { all.len() } else { 3 };
        self.dice.pick(&all[..count])
    }

    /// Writes an atom with a random slot or set, whose arguments `term` supplies.
    pub fn atom(&mut self, mut term: impl FnMut(&mut Self) -> Term) -> Formula {
        match self.maybe_set(4).filter(|_| self.isa) {
            Some(set) => Formula::Isa(term(self), set),
            None if self.slots.is_empty() => Formula::Same([term(self), term(self)]),
            None => {
                let slot = self.dice.pick(&self.slots);
                Formula::Atom(slot, (0..slot.arity).map(|_| term(self)).collect())
            }
        }
    }

    pub fn signed(&mut self, sides: usize, atom: Formula) -> Formula {
        if self.dice.one_in(sides) { atom.negated() } else { atom }
    }

    pub fn leaf(&mut self, scope: Var) -> Formula {
        let atom = match self.dice.below(32) {
            0..24 => self.atom(|it| it.term(scope)),
            24..30 => Formula::Compare(self.relation(), [self.term(scope), self.term(scope)]),
            30 => Formula::Same([self.plain(scope), self.plain(scope)]),
            _ => Formula::Truth(self.dice.one_in(2)),
        };
        self.signed(3, atom)
    }

    /// Writes a formula whose free variables are all below `scope`.
    pub fn formula(&mut self, scope: Var, depth: usize) -> Formula {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(scope) };
        match self.dice.below(12) {
            0 => self.leaf(scope),
            1 => Formula::Not(self.formula(scope, depth).into()),
            2 | 3 => Formula::And(
                (0..2 + self.dice.below(4) / 3).map(|_| self.formula(scope, depth)).collect(),
            ),
            4 | 5 => Formula::Or(
                (0..2 + self.dice.below(4) / 3).map(|_| self.formula(scope, depth)).collect(),
            ),
            6 => self.formula(scope, depth).implies(self.formula(scope, depth)),
            7 => self.formula(scope, depth).iff(self.formula(scope, depth)),
            _ if scope >= 4 => self.leaf(scope),
            _ => self.quantified(scope, depth),
        }
    }

    pub fn quantified(&mut self, scope: Var, depth: usize) -> Formula {
        use Quantifier::{AtLeast, AtMost, Exactly, Exists, ForAll};
        let count = self.dice.pick(&[1, 1, 2, 2, 0, 3]);
        let quantifier = self.dice.weighted(&[
            (3, ForAll),
            (3, Exists),
            (1, Exactly(count)),
            (1, AtLeast(count)),
            (1, AtMost(count)),
        ]);
        let inner = scope + 1 + usize::from(self.dice.one_in(4));
        let over = (scope..inner).map(|var| (var, self.maybe_set(2))).collect();
        Formula::Quantified(quantifier, over, self.formula(inner, depth).into())
    }
}
