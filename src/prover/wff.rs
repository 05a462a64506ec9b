//! First-order formulas without function symbols.

use std::collections::BTreeSet;

/// A variable, identified by the number of variables that were in scope where it was bound. So a
/// quantifier never contains another one for the same variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Variable(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Constant {
    Word(usize),
    /// An integer. Integers are allowed only in problems without equality, so it does not matter
    /// whether two of them differ.
    Integer(usize),
    /// A distinct object, which differs from every other. TPTP writes one in double quotes.
    Object(usize),
    Witness(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    Variable(Variable),
    Constant(Constant),
}

/// A predicate symbol. The same word is a different predicate for each number of arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Predicate {
    Word(usize),
    /// A predicate of a coarse model, from which some argument places are left out.
    Coarse(usize),
    Equal,
}

/// Distinguishes a connective or quantifier from its dual: `All` is `&` or `!`, and `Any` is `|` or
/// `?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    All,
    Any,
}

/// A well-formed formula.
#[derive(Clone, Debug)]
pub enum Wff {
    Atom(Predicate, Vec<Term>),
    Not(Box<Wff>),
    /// A conjunction or disjunction. With no parts, it is `$true` or `$false`.
    Join(Mode, Vec<Wff>),
    Iff(Box<[Wff; 2]>),
    Bind(Mode, Variable, Box<Wff>),
}

impl Mode {
    /// Returns this mode if `positive`, and otherwise its dual, as when a negation moves inward.
    pub fn signed(self, positive: bool) -> Self {
        if (self == Self::All) == positive { Self::All } else { Self::Any }
    }
}

impl Wff {
    pub fn signed(self, positive: bool) -> Self {
        if positive { self } else { Self::Not(Box::new(self)) }
    }

    pub fn negated(self) -> Self {
        self.signed(false)
    }

    /// Joins formulas, and flattens any of them that are joined in the same mode.
    pub fn join(mode: Mode, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::Join(inner, parts) if inner == mode => flat.extend(parts),
                Self::Join(_, ref none) if none.is_empty() => return part,
                _ => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self::Join(mode, flat) }
    }

    pub fn bind(mode: Mode, variable: Variable, body: Self) -> Self {
        Self::Bind(mode, variable, Box::new(body))
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Atom(..) => &[],
            Self::Not(inner) | Self::Bind(_, _, inner) => std::slice::from_ref(inner),
            Self::Join(_, parts) => parts,
            Self::Iff(sides) => &sides[..],
        }
    }

    /// Returns the parts of a join in this mode. Any other formula is its own only part.
    pub fn split(&self, mode: Mode) -> &[Self] {
        match self {
            Self::Join(its_mode, parts) if *its_mode == mode => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// Whether the formula or any of its subformulas passes the test.
    pub fn has(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.has(test))
    }

    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        self.parts().iter().for_each(|part| part.walk(visit));
    }

    /// Returns the number of connectives, atoms and arguments in the formula.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.walk(&mut |wff| size += 1 + wff.terms().len());
        size
    }

    /// Returns the arguments of an atom. Any other formula has none.
    pub fn terms(&self) -> &[Term] {
        if let Self::Atom(_, terms) = self { terms } else { &[] }
    }

    /// Whether it has any term. If not, its truth does not depend on how many things there are.
    pub fn speaks_of_things(&self) -> bool {
        self.has(&|wff| !wff.terms().is_empty())
    }

    pub fn is_existential(&self) -> bool {
        matches!(self, Self::Bind(Mode::Any, ..))
    }

    pub fn mentions(&self, variable: Variable) -> bool {
        self.has(&|wff| wff.terms().contains(&Term::Variable(variable)))
    }

    pub fn free_variables(&self) -> Vec<Variable> {
        let mut used = BTreeSet::new();
        let mut bound = BTreeSet::new();
        self.walk(&mut |wff| match wff {
            Self::Bind(_, variable, _) => bound.extend([*variable]),
            _ => used.extend(wff.terms().iter().filter_map(|term| term.as_variable())),
        });
        used.difference(&bound).copied().collect()
    }

    pub fn constants(&self) -> BTreeSet<Constant> {
        let mut constants = BTreeSet::new();
        self.walk(&mut |wff| {
            constants.extend(wff.terms().iter().filter_map(|term| term.as_constant()))
        });
        constants
    }
}

impl Term {
    pub fn as_variable(self) -> Option<Variable> {
        if let Self::Variable(variable) = self { Some(variable) } else { None }
    }

    pub fn as_constant(self) -> Option<Constant> {
        if let Self::Constant(constant) = self { Some(constant) } else { None }
    }
}

impl Constant {
    pub fn is_object(self) -> bool {
        matches!(self, Self::Object(_))
    }
}
