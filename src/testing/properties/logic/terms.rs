//! Frames, literals and rules, with substitution and unification.

use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;

use super::{Step, choices};
use crate::explain::{Fact, Value};
use crate::syntax::ast::{Operator, Sign};
use crate::syntax::{Function, Number};

pub type Symbol = Rc<str>;

/// A substitution. A variable may be bound to another variable, if unification has equated the two.
pub type Bindings = BTreeMap<Symbol, Term>;

/// A constant. Frames are ordered as answers are: numbers first, and then names by code point.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Frame {
    Number(Number),
    Name(Symbol),
}

/// A literal without variables. Its order keeps the facts of each frame-slot together.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    pub sign: Sign,
    pub slot: Symbol,
    pub args: Vec<Frame>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Frame(Frame),
    /// A variable. One that the user did not name, such as `_`, starts with `#`.
    Variable(Symbol),
    /// What a variable holds after an `optional` that found nothing.
    Missing,
    Call(Function, Vec<Term>),
    Binary(Operator, Box<[Term; 2]>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub sign: Sign,
    pub slot: Symbol,
    pub args: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    pub key: Literal,
    pub rest: Rest,
}

/// What a rule has yet to do, with its bindings so far filled in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rest {
    pub if_added: bool,
    pub path: Vec<Step>,
    /// The conclusions, of which there are none for `-> false`.
    pub conclusions: Vec<Literal>,
}

impl Atom {
    pub fn new(sign: Sign, slot: &str, args: &[&Frame]) -> Self {
        Self { sign, slot: slot.into(), args: args.iter().copied().cloned().collect() }
    }

    pub fn opposite(&self) -> Self {
        Self { sign: self.sign.opposite(), ..self.clone() }
    }

    pub fn is(&self, sign: Sign, slot: &str) -> bool {
        self.sign == sign && &*self.slot == slot
    }

    pub fn map(&self, change: impl Fn(&Frame) -> Frame) -> Self {
        Self {
            sign: self.sign,
            slot: self.slot.clone(),
            args: self.args.iter().map(change).collect(),
        }
    }

    pub fn to_literal(&self) -> Literal {
        Literal {
            sign: self.sign,
            slot: self.slot.clone(),
            args: self.args.iter().cloned().map(Term::Frame).collect(),
        }
    }
}

impl Term {
    pub fn frame(&self) -> Option<&Frame> {
        match self {
            Self::Frame(frame) => Some(frame),
            _ => None,
        }
    }

    pub fn variables(&self) -> Vec<Symbol> {
        match self {
            Self::Frame(_) | Self::Missing => Vec::new(),
            Self::Variable(name) => vec![name.clone()],
            Self::Call(_, args) => args.iter().flat_map(Self::variables).collect(),
            Self::Binary(_, sides) => sides.iter().flat_map(Self::variables).collect(),
        }
    }

    /// Replaces each frame and each variable by what `leaf` returns for it.
    pub fn map(&self, leaf: &dyn Fn(&Self) -> Self) -> Self {
        match self {
            Self::Frame(_) | Self::Variable(_) | Self::Missing => leaf(self),
            Self::Call(function, args) => {
                Self::Call(*function, args.iter().map(|arg| arg.map(leaf)).collect())
            }
            Self::Binary(operator, sides) => {
                Self::Binary(*operator, Box::new(sides.each_ref().map(|side| side.map(leaf))))
            }
        }
    }

    pub fn with(&self, bindings: &Bindings) -> Self {
        self.map(&|leaf| match leaf {
            Self::Variable(name) => {
                bindings.get(name).map_or_else(|| leaf.clone(), |value| value.with(bindings))
            }
            _ => leaf.clone(),
        })
    }
}

impl Literal {
    pub fn map(&self, leaf: &dyn Fn(&Term) -> Term) -> Self {
        Self {
            sign: self.sign,
            slot: self.slot.clone(),
            args: self.args.iter().map(|arg| arg.map(leaf)).collect(),
        }
    }

    pub fn with(&self, bindings: &Bindings) -> Self {
        self.map(&|leaf| leaf.with(bindings))
    }

    pub fn opposite(&self) -> Self {
        Self { sign: self.sign.opposite(), ..self.clone() }
    }

    pub fn variables(&self) -> Vec<Symbol> {
        self.args.iter().flat_map(Term::variables).collect()
    }

    /// Returns patterns for the told facts that `now` puts this one in the place of.
    pub fn replaced(&self) -> Vec<Self> {
        let mut patterns = vec![self.opposite()];
        if let (Sign::Positive, [first @ .., _]) = (self.sign, &self.args[..])
            && !first.is_empty()
        {
            let args = [first, &[Term::Variable("#last".into())]].concat();
            patterns.push(Self { args, ..self.clone() });
        }
        patterns
    }

    pub fn to_atom(&self) -> Option<Atom> {
        let args = self.args.iter().map(|arg| arg.frame().cloned()).collect::<Option<_>>()?;
        Some(Atom { sign: self.sign, slot: self.slot.clone(), args })
    }
}

impl Rule {
    /// Returns the rule for each choice of branches.
    pub fn choices(&self) -> Vec<Self> {
        let with = |path| Self { key: self.key.clone(), rest: Rest { path, ..self.rest.clone() } };
        choices(&self.rest.path).into_iter().map(with).collect()
    }
}

impl Rest {
    pub fn map(&self, leaf: &dyn Fn(&Term) -> Term) -> Self {
        self.map_from(0, leaf)
    }

    pub fn with(&self, bindings: &Bindings) -> Self {
        self.map(&|leaf| leaf.with(bindings))
    }

    /// Returns what is left once the first step has given `bindings`.
    pub fn advance(&self, bindings: &Bindings) -> Self {
        self.map_from(1, &|leaf| leaf.with(bindings))
    }

    fn map_from(&self, first: usize, leaf: &dyn Fn(&Term) -> Term) -> Self {
        Self {
            if_added: self.if_added,
            path: self.path[first..].iter().map(|step| step.map(leaf)).collect(),
            conclusions: self.conclusions.iter().map(|literal| literal.map(leaf)).collect(),
        }
    }
}

/// Unifies two literals, which must share no variable. Arithmetic in `key` binds nothing, and
/// matches anything.
pub fn unify(key: &Literal, goal: &Literal) -> Option<Bindings> {
    if key.sign != goal.sign || key.slot != goal.slot || key.args.len() != goal.args.len() {
        return None;
    }
    let mut bindings = Bindings::new();
    for (ours, theirs) in key.args.iter().zip(&goal.args) {
        match (ours.with(&bindings), theirs.with(&bindings)) {
            (Term::Call(..) | Term::Binary(..), _) => {}
            (ours, theirs) if ours == theirs => {}
            (value, Term::Variable(name)) | (Term::Variable(name), value) => {
                drop(bindings.insert(name, value))
            }
            _ => return None,
        }
    }
    Some(bindings)
}

impl Frame {
    /// Converts a cell of an answer, which `optional` may have left without a value.
    pub fn of_cell(value: &Value) -> Option<Self> {
        match value {
            Value::Name(name) | Value::Term(name) => Some(Self::Name(name.as_str().into())),
            Value::Integer(value) => Some(Self::Number(Number::Integer(*value))),
            Value::Decimal(value) => Some(Self::Number(Number::Decimal(*value))),
            Value::Missing => None,
        }
    }
}

impl From<&Value> for Frame {
    fn from(value: &Value) -> Self {
        Self::of_cell(value).expect("an argument of a fact has a value")
    }
}

impl From<&Fact> for Atom {
    fn from(fact: &Fact) -> Self {
        Self {
            sign: fact.sign,
            slot: fact.slot.as_str().into(),
            args: fact.args.iter().map(Frame::from).collect(),
        }
    }
}

const RESERVED: &str =
    "not and or forall exists exactly atleast atmost true false in of known unless some the every";

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self {
            Self::Number(number) => return number.fmt(f),
            Self::Name(name) => &**name,
        };
        let is_word = name.chars().all(|c| c.is_alphanumeric() || c == '_')
            && name.starts_with(|c: char| !c.is_numeric())
            && name != "_";
        if is_word && !RESERVED.split(' ').any(|word| word == name) {
            return f.write_str(name);
        }
        write!(
            f,
            "\"{}\"",
            name.replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('\n', "\\n")
                .replace('\t', "\\t")
        )
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let not = if self.sign == Sign::Negative { "not " } else { "" };
        let args: Vec<_> = self.args.iter().map(Frame::to_string).collect();
        write!(f, "{not}{}({})", Frame::Name(self.slot.clone()), args.join(", "))
    }
}
