//! The syntax tree of the formulas that `valid`, `exercise` and `answer` take, and of exercises.

use super::{Name, Quantifier, Sign};

/// A formula of plain first-order logic. An `in` is read as what it abbreviates.
#[derive(Clone, Debug)]
pub enum TextbookFormula<'a> {
    Truth(bool),
    /// A predicate with its arguments. A sentence letter has none.
    Atom(Name<'a>, Vec<Operand<'a>>),
    Equal(Sign, [Operand<'a>; 2]),
    Different(Vec<Operand<'a>>),
    Not(Box<Self>),
    /// A conjunction or a disjunction has at least two parts, and any other connective just two.
    Joined(Connective, Vec<Self>),
    /// A quantifier that counts may have several variables. Any other has just one.
    Quantified(Quantifier<u64>, Vec<Operand<'a>>, Box<Self>),
}

/// The connectives, from the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Connective {
    Iff,
    Implies,
    Xor,
    Or,
    And,
}

/// An argument of a predicate, or the variable of a quantifier.
#[derive(Clone, Debug)]
pub struct Operand<'a> {
    pub kind: OperandKind,
    /// Its text, without a `?` or quotes.
    pub name: Name<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperandKind {
    /// It is a variable if a quantifier of the formula binds it, and otherwise a name.
    Word,
    Variable,
    Quoted,
    Number,
}

impl Operand<'_> {
    pub fn is_same(&self, other: &Operand<'_>) -> bool {
        self.kind == other.kind && self.name.text == other.name.text
    }
}

impl<'a> TextbookFormula<'a> {
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Truth(_) | Self::Atom(..) | Self::Equal(..) | Self::Different(_) => &[],
            Self::Not(inner) | Self::Quantified(_, _, inner) => std::slice::from_ref(inner),
            Self::Joined(_, parts) => parts,
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Truth(_) | Self::Atom(..) | Self::Equal(..) | Self::Different(_) => &mut [],
            Self::Not(inner) | Self::Quantified(_, _, inner) => std::slice::from_mut(inner),
            Self::Joined(_, parts) => parts,
        }
    }

    /// Returns its own names and variables, without those of its subformulas.
    pub fn operands(&self) -> &[Operand<'a>] {
        match self {
            Self::Atom(_, operands) | Self::Different(operands) => operands,
            Self::Equal(_, sides) => sides,
            _ => &[],
        }
    }

    /// Lists the formula and all its subformulas, in written order.
    pub fn subformulas(&self) -> impl Iterator<Item = &Self> {
        let mut stack = vec![self];
        std::iter::from_fn(move || stack.pop().inspect(|it| stack.extend(it.parts().iter().rev())))
    }

    /// Joins any number of formulas by `And` or `Or`.
    pub fn joined(connective: Connective, mut parts: Vec<Self>) -> Self {
        match parts.len() {
            0 => Self::Truth(connective == Connective::And),
            1 => parts.remove(0),
            _ => Self::Joined(connective, parts),
        }
    }
}

/// `exercise "1": "Ann admires Bob" key Admires(ann, bob)`
#[derive(Clone, Debug)]
pub struct Exercise<'a> {
    pub label: Name<'a>,
    /// The English sentence, or the question about a puzzle.
    pub text: Name<'a>,
    pub task: Assignment<'a>,
}

#[derive(Clone, Debug)]
pub enum Assignment<'a> {
    /// The sentence is to be put in symbols, and this is the key.
    Formalise(TextbookFormula<'a>),
    /// The sheet is one for handing out. In place of the key, these atoms show the symbols to use.
    Unkeyed(Vec<TextbookFormula<'a>>),
    /// The puzzle in this file or library is to be solved by leading questions.
    Puzzle(Name<'a>),
}
