//! The syntax tree: statements as they were written. Names borrow from the source text if they can.

mod effect;
mod formula;
mod import;
mod question;
mod statement;
mod textbook;
mod walk;

use std::borrow::Cow;
use std::cmp::Ordering;

pub use self::effect::{Effect, Effects, FileAccess, Saved, Undoable};
pub use self::formula::{Count, Formula, Quantified, Quantifier, Range, Sentence};
pub use self::import::{Column, DateOrder, Import, Pick, Shape, Table};
pub use self::question::{Direction, Question, Report};
pub use self::statement::{
    ClueRef, Facet, Frames, Member, Piece, Region, Retraction, Statement, Supplied, Trial,
};
pub use self::textbook::{Assignment, Connective, Exercise, Operand, OperandKind, TextbookFormula};
use super::{Function, Number};

/// A range of bytes in one source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

/// A name without its quotes and escapes, in NFC.
#[derive(Clone, Debug)]
pub struct Name<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sign {
    Positive,
    Negative,
}

impl Sign {
    pub fn opposite(self) -> Self {
        match self {
            Self::Positive => Self::Negative,
            Self::Negative => Self::Positive,
        }
    }
}

/// An argument of a literal or a side of a comparison, with its place in the text.
#[derive(Clone, Debug)]
pub struct Term<'a> {
    pub kind: TermKind<'a>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TermKind<'a> {
    Name(Cow<'a, str>),
    /// A number. A minus sign directly before it is part of the number.
    Number(Number),
    /// The name of a variable, without its `?`.
    Variable(Cow<'a, str>),
    /// The anonymous variable, `_`.
    Any,
    Negate(Box<Term<'a>>),
    /// A call of a function.
    Call(Called<'a>, Box<[Term<'a>]>),
    Binary(Operator, Box<[Term<'a>; 2]>),
    Aggregate(Box<Aggregate<'a>>),
    /// A slot applied to all its arguments but the last, as in `father of John` or
    /// `square of (1, 2)`. There is at least one.
    Of(Box<(Name<'a>, Vec<Term<'a>>)>),
    /// A compound term such as `f(a, g(?x))`, as the list of its parts in written order. The list
    /// is flat so that a deeply nested term does not need a deep stack.
    Compound(Box<[Part<'a>]>),
}

/// One part of a compound term.
#[derive(Clone, Debug)]
pub enum Part<'a> {
    /// A function symbol, whose arguments are the parts that follow. In a local rule or a rule
    /// over slots it may be a variable, as in `?f(...)`; `name` then lacks the `?`.
    Symbol { name: Name<'a>, is_variable: bool, arity: usize },
    /// An argument that is not itself a compound term.
    Leaf(Term<'a>),
}

impl<'a> Term<'a> {
    /// Returns the name of the variable that the term is, if it is one.
    pub fn variable(&self) -> Option<&str> {
        if let TermKind::Variable(name) = &self.kind { Some(name) } else { None }
    }

    /// Returns the leaves of a compound term. Any other term is its own only leaf.
    pub fn leaves(&self) -> impl Iterator<Item = &Term<'a>> {
        let (own, parts) = match &self.kind {
            TermKind::Compound(parts) => (None, &parts[..]),
            _ => (Some(self), &[][..]),
        };
        let leaves = parts.iter().filter_map(|part| match part {
            Part::Leaf(leaf) => Some(leaf),
            Part::Symbol { .. } => None,
        });
        leaves.chain(own)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Mod,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparator {
    Equal,
    Differ,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparator {
    /// Whether it is one of the four that compare by order.
    pub fn is_ordering(self) -> bool {
        !matches!(self, Self::Equal | Self::Differ)
    }

    /// Whether it holds between two values that are in this order.
    pub fn admits(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::Differ => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }
}

/// An aggregate, such as `count{?x, ?y: PATH}`.
#[derive(Clone, Debug)]
pub struct Aggregate<'a> {
    pub fold: Fold,
    /// The variables before the colon, without their `?`. There is at least one.
    pub over: Vec<Name<'a>>,
    pub path: Vec<Step<'a>>,
    /// It was saved in format 1, and would mean something else if dates had an order in it.
    pub numbers_only: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fold {
    Count,
    Sum,
    Avg,
    Min,
    Max,
}

/// A slot applied to arguments, perhaps after `not`.
#[derive(Clone, Debug)]
pub struct Literal<'a> {
    pub sign: Sign,
    pub slot: Name<'a>,
    /// Whether this is `?r(...)` in a rule over slots. If so, `slot` is the variable without its
    /// `?`.
    pub slot_is_variable: bool,
    pub args: Vec<Term<'a>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Comparison<'a> {
    pub left: Term<'a>,
    pub comparator: Comparator,
    pub right: Term<'a>,
    /// It is an ordering that was saved in format 1, so it does not hold between two dates. This is
    /// set only if both sides could be dates.
    pub numbers_only: bool,
    pub span: Span,
}

/// The function or test that a call names.
#[derive(Clone, Debug)]
pub enum Called<'a> {
    /// The parser has checked the call against this function's kind and arity.
    BuiltIn(Function),
    /// Any other name, without its `@`. Lowering looks for it among the program's own functions.
    Named(Box<Name<'a>>),
}

impl Called<'_> {
    pub fn built_in(&self) -> Option<Function> {
        if let Self::BuiltIn(function) = self { Some(*function) } else { None }
    }
}

/// A test, such as `@contains(?name, "Victoria")`, perhaps after `not`.
#[derive(Clone, Debug)]
pub struct Test<'a> {
    pub sign: Sign,
    pub function: Called<'a>,
    pub args: Vec<Term<'a>>,
    pub span: Span,
}

/// A step such as `?x in {a, b}` or `?x not in {1..5}`.
#[derive(Clone, Debug)]
pub struct Among<'a> {
    pub term: Term<'a>,
    pub sign: Sign,
    pub members: Vec<Member<'a>>,
    pub span: Span,
}

/// Paths in parentheses, with `or` between them. There is at least one.
#[derive(Clone, Debug)]
pub struct Disjunction<'a> {
    pub branches: Vec<Vec<Step<'a>>>,
    pub span: Span,
}

/// The path after `unless` or `optional`. Its span includes that word.
#[derive(Clone, Debug)]
pub struct InnerPath<'a> {
    pub path: Vec<Step<'a>>,
    pub span: Span,
}

/// One step of an access path.
#[derive(Clone, Debug)]
pub enum Step<'a> {
    Literal(Literal<'a>),
    Known(Literal<'a>),
    Compare(Comparison<'a>),
    Test(Test<'a>),
    In(Box<Among<'a>>),
    Or(Disjunction<'a>),
    Unless(Literal<'a>),
    UnlessPath(InnerPath<'a>),
    Optional(InnerPath<'a>),
    Every(Box<Every<'a>>),
    Describe(Box<Description<'a>>),
}

impl Step<'_> {
    pub fn span(&self) -> Span {
        match self {
            Self::Literal(literal) | Self::Known(literal) | Self::Unless(literal) => literal.span,
            Self::Compare(comparison) => comparison.span,
            Self::Test(test) => test.span,
            Self::In(among) => among.span,
            Self::Or(disjunction) => disjunction.span,
            Self::UnlessPath(inner) | Self::Optional(inner) => inner.span,
            Self::Every(every) => every.span,
            Self::Describe(description) => description.span,
        }
    }
}

/// A step such as `every ?m in men (PATH)`.
#[derive(Clone, Debug)]
pub struct Every<'a> {
    pub variable: Name<'a>,
    /// The set, which is a name, a number or a variable.
    pub set: Term<'a>,
    pub path: Vec<Step<'a>>,
    pub span: Span,
}

/// A description, such as `some ?w (loves(?m, ?w), isa(?w, women))`, or the same with `the`.
#[derive(Clone, Debug)]
pub struct Description<'a> {
    /// Whether the description starts with `the`.
    pub unique: bool,
    /// The described variables, without their `?`. There is at least one.
    pub variables: Vec<Name<'a>>,
    /// The literals in the parentheses. There is at least one.
    pub literals: Vec<Literal<'a>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Conclusion<'a> {
    Literal(Literal<'a>),
    Describe(Description<'a>),
}

#[derive(Clone, Debug)]
pub struct Rule<'a> {
    pub label: Option<Name<'a>>,
    /// The set after `for`.
    pub set: Option<Name<'a>>,
    /// The `?r` of `for ?r in S`, which makes it a rule over the slots in that set.
    pub over: Option<Name<'a>>,
    /// The conclusion of an if-needed rule, or the first literal of an if-added one.
    pub key: Literal<'a>,
    /// The steps other than the key. An if-needed rule has at least one.
    pub path: Vec<Step<'a>>,
    pub kind: RuleKind<'a>,
}

/// A local rule, `local SET: PREMISES -> CONCLUSIONS`. For `-> false`, `conclusions` is empty.
#[derive(Clone, Debug)]
pub struct Local<'a> {
    pub set: Name<'a>,
    pub premises: Vec<Literal<'a>>,
    pub conclusions: Vec<Literal<'a>>,
}

#[derive(Clone, Debug)]
pub enum RuleKind<'a> {
    IfNeeded,
    /// An if-added rule with its conclusions. For `-> false`, the list is empty.
    IfAdded(Vec<Conclusion<'a>>),
    /// A default, `default S: KEY`, perhaps with `<- PATH`. A default always has a set.
    Default,
}
