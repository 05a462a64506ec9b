//! Terms and formulas, and their text.

use std::fmt::{self, Display};

pub type Name = &'static str;
pub type Var = usize;

/// An element of the domain. Elements are ordered as meno orders answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Element {
    Number(i64),
    Name(Name),
    Nameless(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    pub name: Name,
    pub arity: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Plus,
    Minus,
    Times,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantifier {
    ForAll,
    Exists,
    Exactly(usize),
    AtLeast(usize),
    AtMost(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Var(Var),
    Const(Element),
    Unknown(Name),
    Sum(Operator, Box<[Term; 2]>),
    Of(Slot, Box<Term>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    Truth(bool),
    Atom(Slot, Vec<Term>),
    Isa(Term, Name),
    Same([Term; 2]),
    Compare(Relation, [Term; 2]),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Implies(Box<[Formula; 2]>),
    Iff(Box<[Formula; 2]>),
    Quantified(Quantifier, Vec<(Var, Option<Name>)>, Box<Formula>),
}

impl Slot {
    /// Returns the atom of this slot over the variables with these numbers.
    pub fn on(self, vars: impl IntoIterator<Item = Var>) -> Formula {
        Formula::Atom(self, vars.into_iter().map(Term::Var).collect())
    }
}

impl Operator {
    pub fn apply(self, left: Element, right: Element) -> Option<Element> {
        let (Element::Number(a), Element::Number(b)) = (left, right) else { return None };
        Some(Element::Number(match self {
            Self::Plus => a + b,
            Self::Minus => a - b,
            Self::Times => a * b,
        }))
    }
}

impl Term {
    /// Returns the term's value, if it is a constant or a sum of constants.
    pub fn constant(&self) -> Option<Element> {
        match self {
            Self::Const(element) => Some(*element),
            Self::Sum(operator, sides) => {
                operator.apply(sides[0].constant()?, sides[1].constant()?)
            }
            _ => None,
        }
    }

    /// Visits the term, and then the terms inside it.
    pub fn walk<'t>(&'t self, visit: &mut impl FnMut(&'t Self)) {
        visit(self);
        match self {
            Self::Sum(_, sides) => sides.iter().for_each(|side| side.walk(visit)),
            Self::Of(_, inner) => inner.walk(visit),
            Self::Var(_) | Self::Const(_) | Self::Unknown(_) => {}
        }
    }
}

impl Formula {
    pub fn negated(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }

    pub fn implies(self, other: Self) -> Self {
        Self::Implies(Box::new([self, other]))
    }

    pub fn iff(self, other: Self) -> Self {
        Self::Iff(Box::new([self, other]))
    }

    pub fn equal(var: Var, element: Element) -> Self {
        Self::Compare(Relation::Equal, [Term::Var(var), Term::Const(element)])
    }

    /// Returns the universal closure, which has a `forall` for each free variable.
    pub fn closed(self) -> Self {
        let over: Vec<_> = self.free().into_iter().map(|var| (var, None)).collect();
        if over.is_empty() {
            self
        } else {
            Self::Quantified(Quantifier::ForAll, over, Box::new(self))
        }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Not(inner) | Self::Quantified(_, _, inner) => std::slice::from_ref(inner),
            Self::And(parts) | Self::Or(parts) => parts,
            Self::Implies(sides) | Self::Iff(sides) => &sides[..],
            _ => &[],
        }
    }

    pub fn terms(&self) -> &[Term] {
        match self {
            Self::Atom(_, args) => args,
            Self::Isa(term, _) => std::slice::from_ref(term),
            Self::Same(sides) | Self::Compare(_, sides) => sides,
            _ => &[],
        }
    }

    /// Visits the formula, and then the formulas inside it.
    pub fn walk<'f>(&'f self, visit: &mut impl FnMut(&'f Self)) {
        visit(self);
        self.parts().iter().for_each(|part| part.walk(visit));
    }

    /// Returns every term in the formula, at any depth.
    pub fn all_terms(&self) -> Vec<&Term> {
        let mut found = Vec::new();
        self.walk(&mut |part| {
            part.terms().iter().for_each(|term| term.walk(&mut |inner| found.push(inner)))
        });
        found
    }

    /// Returns the free variables, in order of first appearance.
    pub fn free(&self) -> Vec<Var> {
        let mut all: Vec<_> = self.parts().iter().flat_map(Self::free).collect();
        for term in self.terms() {
            term.walk(&mut |inner| {
                all.extend(if let Term::Var(var) = inner { Some(*var) } else { None })
            });
        }
        if let Self::Quantified(_, over, _) = self {
            all.retain(|var| over.iter().all(|(bound, _)| bound != var));
        }
        all.iter()
            .enumerate()
            .filter(|&(at, var)| !all[..at].contains(var))
            .map(|(_, &var)| var)
            .collect()
    }

    /// Returns the precedence of the outermost connective. A higher number binds more tightly.
    fn precedence(&self) -> u8 {
        match self {
            Self::And(parts) | Self::Or(parts) if parts.len() == 1 => parts[0].precedence(),
            Self::Quantified(..) => 0,
            Self::Iff(_) => 1,
            Self::Implies(_) => 2,
            Self::Or(_) => 3,
            Self::And(_) => 4,
            _ => 5,
        }
    }

    fn within(&self, precedence: u8) -> String {
        if self.precedence() < precedence { format!("({self})") } else { self.to_string() }
    }
}

pub fn joined<T: Display>(items: impl IntoIterator<Item = T>, between: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(between)
}

impl Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => name.fmt(f),
            Self::Nameless(number) => write!(f, "#{number}"),
        }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Var(var) => write!(f, "?v{var}"),
            Self::Const(element) => element.fmt(f),
            Self::Unknown(name) => name.fmt(f),
            Self::Sum(operator, sides) => {
                let sides = sides.iter().map(|side| match side {
                    Self::Sum(..) => format!("({side})"),
                    _ => side.to_string(),
                });
                f.write_str(&joined(sides, [" + ", " - ", " * "][*operator as usize]))
            }
            Self::Of(slot, inner) => write!(f, "{} of {inner}", slot.name),
        }
    }
}

/// Writes as few parentheses as possible, so that the parser's precedence is tested too.
impl Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match self {
            Self::Truth(truth) => truth.to_string(),
            Self::Atom(slot, args) => format!("{}({})", slot.name, joined(args, ", ")),
            Self::Isa(term, set) => format!("isa({term}, {set})"),
            Self::Same(sides) => format!("same({})", joined(sides, ", ")),
            Self::Compare(relation, sides) => {
                joined(sides, [" = ", " != ", " < ", " <= ", " > ", " >= "][*relation as usize])
            }
            Self::Not(inner) => format!("not {}", inner.within(5)),
            Self::And(parts) if parts.is_empty() => "true".into(),
            Self::Or(parts) if parts.is_empty() => "false".into(),
            Self::And(parts) | Self::Or(parts) if parts.len() == 1 => parts[0].to_string(),
            Self::And(parts) => joined(parts.iter().map(|part| part.within(5)), " and "),
            Self::Or(parts) => joined(parts.iter().map(|part| part.within(4)), " or "),
            Self::Implies(sides) => format!("{} => {}", sides[0].within(3), sides[1].within(2)),
            Self::Iff(sides) => format!("{} <=> {}", sides[0].within(2), sides[1].within(2)),
            Self::Quantified(quantifier, over, body) => {
                let word = match quantifier {
                    Quantifier::ForAll => "forall".into(),
                    Quantifier::Exists => "exists".into(),
                    Quantifier::Exactly(count) => format!("exactly {count}"),
                    Quantifier::AtLeast(count) => format!("atleast {count}"),
                    Quantifier::AtMost(count) => format!("atmost {count}"),
                };
                let over = over.iter().map(|(var, set)| match set {
                    Some(set) => format!("?v{var} in {set}"),
                    None => format!("?v{var}"),
                });
                format!("{word} {}: {body}", joined(over, ", "))
            }
        })
    }
}
