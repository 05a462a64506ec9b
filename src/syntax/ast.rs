//! Statements as they were written. Names borrow from the source text where they can.

mod effect;
mod formula;
mod import;

use std::borrow::Cow;

pub use self::effect::{Effect, Effects, FileAccess, Saved, Undoable};
pub use self::formula::{Formula, Quantified, Quantifier, Sentence};
pub use self::import::{Column, Import, Pick, Shape, Table};
use super::Number;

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

#[derive(Clone, Debug)]
pub struct Term<'a> {
    pub kind: TermKind<'a>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TermKind<'a> {
    Name(Cow<'a, str>),
    /// A minus sign directly before a number is part of the number.
    Number(Number),
    /// Without its `?`.
    Variable(Cow<'a, str>),
    /// `_`
    Any,
    Negate(Box<Term<'a>>),
    Abs(Box<Term<'a>>),
    Binary(Operator, Box<[Term<'a>; 2]>),
    Aggregate(Box<Aggregate<'a>>),
    /// `father of John`
    Of(Box<(Name<'a>, Term<'a>)>),
    /// `f(a, g(?x))`, part after part as written. It is flat, so that no depth of it needs a deep stack.
    Compound(Box<[Part<'a>]>),
}

#[derive(Clone, Debug)]
pub enum Part<'a> {
    /// Its arguments follow. `?f(...)` is for local rules; `name` is then the variable without its `?`.
    Symbol { name: Name<'a>, is_variable: bool, arity: usize },
    /// Never a compound term itself.
    Leaf(Term<'a>),
}

impl<'a> Term<'a> {
    /// The terms in it that are not compound: itself, if it is not.
    pub fn leaves(&self) -> impl Iterator<Item = &Term<'a>> {
        let (own, parts) =
            if let TermKind::Compound(parts) = &self.kind { (None, &parts[..]) } else { (Some(self), &[][..]) };
        parts.iter().filter_map(|part| if let Part::Leaf(leaf) = part { Some(leaf) } else { None }).chain(own)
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

/// `count{?x, ?y: PATH}`
#[derive(Clone, Debug)]
pub struct Aggregate<'a> {
    pub fold: Fold,
    /// At least one variable, each without its `?`.
    pub over: Vec<Name<'a>>,
    pub path: Vec<Step<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fold {
    Count,
    Sum,
    Min,
    Max,
}

#[derive(Clone, Debug)]
pub struct Literal<'a> {
    pub sign: Sign,
    pub slot: Name<'a>,
    /// `?r(...)`, in a rule over slots; `slot` is then the variable without its `?`.
    pub slot_is_variable: bool,
    pub args: Vec<Term<'a>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Comparison<'a> {
    pub left: Term<'a>,
    pub comparator: Comparator,
    pub right: Term<'a>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Step<'a> {
    Literal(Literal<'a>),
    Known(Literal<'a>),
    Compare(Comparison<'a>),
    Unless(Literal<'a>),
    Every(Box<Every<'a>>),
    Describe(Box<Description<'a>>),
}

impl Step<'_> {
    pub fn span(&self) -> Span {
        match self {
            Self::Literal(literal) | Self::Known(literal) | Self::Unless(literal) => literal.span,
            Self::Compare(comparison) => comparison.span,
            Self::Every(every) => every.span,
            Self::Describe(description) => description.span,
        }
    }
}

/// `every ?m in men (PATH)`
#[derive(Clone, Debug)]
pub struct Every<'a> {
    pub variable: Name<'a>,
    /// A name, a number or a variable.
    pub set: Term<'a>,
    pub path: Vec<Step<'a>>,
    pub span: Span,
}

/// `some ?w (loves(?m, ?w), isa(?w, women))`, or the same with `the`.
#[derive(Clone, Debug)]
pub struct Description<'a> {
    /// `the`
    pub unique: bool,
    /// At least one, each without its `?`.
    pub variables: Vec<Name<'a>>,
    /// At least one.
    pub literals: Vec<Literal<'a>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Conclusion<'a> {
    Literal(Literal<'a>),
    Describe(Description<'a>),
}

/// What `retract` takes back.
#[derive(Clone, Debug)]
pub enum Retraction<'a> {
    Fact(Literal<'a>),
    /// `retract rule "label"`
    Label(Name<'a>),
    /// A rule or a default, written out.
    Rule(Box<Rule<'a>>),
    /// `retract constraint step`, for all of a slot's.
    Constraints(Name<'a>),
    /// `retract local lattice`, for all of a set's rules.
    LocalSet(Name<'a>),
    Local(Box<Local<'a>>),
    /// `retract axiom "label"`
    Axiom(Name<'a>),
    /// `retract clue "label"`
    Clue(Name<'a>),
}

/// One change in a `whatif`.
#[derive(Clone, Debug)]
pub enum Trial<'a> {
    Tell(Literal<'a>),
    /// Never a rule written out.
    Retract(Retraction<'a>),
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
    /// The steps other than the key; never empty in an if-needed rule.
    pub path: Vec<Step<'a>>,
    pub kind: RuleKind<'a>,
}

/// `local SET: PREMISES -> CONCLUSIONS`. It has no conclusion at all for `false`.
#[derive(Clone, Debug)]
pub struct Local<'a> {
    pub set: Name<'a>,
    pub premises: Vec<Literal<'a>>,
    pub conclusions: Vec<Literal<'a>>,
}

#[derive(Clone, Debug)]
pub enum RuleKind<'a> {
    IfNeeded,
    /// The conclusions; none at all for `-> false`.
    IfAdded(Vec<Conclusion<'a>>),
    /// `default S: KEY`, perhaps with `<- PATH`. It always has a set.
    Default,
}

#[derive(Clone, Debug)]
pub enum Member<'a> {
    /// A name or a number.
    Constant(Term<'a>),
    /// `first..last`, with `first <= last`.
    Range { first: i64, last: i64, span: Span },
}

#[derive(Clone, Debug)]
pub enum Facet<'a> {
    Single,
    Total,
    OneToOne,
    Inverse(Name<'a>),
    Symmetric,
    Transitive,
    Asymmetric,
    Implies(Name<'a>),
    Irreflexive,
    Distinct,
    Askable,
    Complete,
}

/// One item of a `partition`: `parent(_)`, `_(in dogs)`, `_(Tom)`, `owner(Rex)`, `owner(in dogs)`.
#[derive(Clone, Debug)]
pub struct Region<'a> {
    /// `None` for `_`.
    pub slot: Option<Name<'a>>,
    pub frames: Frames<'a>,
}

#[derive(Clone, Debug)]
pub enum Frames<'a> {
    /// `_`, or nothing between the parentheses.
    All,
    In(Name<'a>),
    /// A name or a number.
    One(Term<'a>),
}

/// A part of a `phrase` template.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    /// `{?p}`, as the position of that variable among the arguments.
    Argument(usize),
}

#[derive(Clone, Debug)]
pub enum Statement<'a> {
    /// With or without the word `tell`.
    Tell {
        label: Option<Name<'a>>,
        path: Vec<Step<'a>>,
    },
    Ask(Vec<Step<'a>>),
    /// `ask PATH as "FILE"`
    Tabulate {
        path: Vec<Step<'a>>,
        file: Name<'a>,
    },
    Rule(Box<Rule<'a>>),
    Local(Box<Local<'a>>),
    Locality(Name<'a>),
    Partition {
        name: Name<'a>,
        regions: Vec<Region<'a>>,
    },
    Set {
        name: Name<'a>,
        members: Vec<Member<'a>>,
    },
    /// An argument is a set, or `None` for `_`.
    Slot {
        name: Name<'a>,
        args: Vec<Option<Name<'a>>>,
        facets: Vec<(Facet<'a>, Span)>,
    },
    Unknown(Vec<Name<'a>>),
    Phrase {
        slot: Name<'a>,
        arity: usize,
        positive: Vec<Piece>,
        negative: Option<Vec<Piece>>,
    },
    /// `constraint step(?x, ?y): ?x < ?y`
    Constraint {
        literal: Literal<'a>,
        condition: Box<Formula<'a>>,
    },
    /// `relevant goodPath(?x, ?y), ?x > 180`, perhaps with `as "FILE"`.
    Relevant {
        form: Vec<Step<'a>>,
        file: Option<Name<'a>>,
    },
    /// `only_indexes` after `as indexes`.
    Prepare {
        form: Vec<Step<'a>>,
        only_indexes: bool,
    },
    /// `rdf Ann = "<http://example.org/Ann>"`
    Rdf {
        name: Name<'a>,
        term: Name<'a>,
    },
    Assume(Literal<'a>),
    Discharge,
    /// `ask` is empty where it was left out.
    Suppose {
        literal: Literal<'a>,
        ask: Vec<Step<'a>>,
    },
    Why(Literal<'a>),
    /// `why LITERAL as "FILE"`
    Draw {
        literal: Literal<'a>,
        file: Name<'a>,
    },
    /// `why` alone, which speaks of the last answer or hint.
    WhyAlone,
    Axiom(Box<Sentence<'a>>),
    Axioms,
    Clue(Box<Sentence<'a>>),
    Clues,
    /// In these three, an empty path stands for the puzzle slots.
    Questions(Vec<Step<'a>>),
    Hint(Vec<Step<'a>>),
    Solve(Vec<Step<'a>>),
    WhyNot(Literal<'a>),
    /// These slots, or all the puzzle slots.
    Check(Vec<Name<'a>>),
    Models(Option<u64>),
    Grid(Option<Name<'a>>),
    Decide(Box<Formula<'a>>),
    /// `domain open N`
    Domain(u64),
    Retract(Retraction<'a>),
    Undo,
    Reload,
    WhatIf {
        trials: Vec<Trial<'a>>,
        ask: Vec<Step<'a>>,
    },
    Load(Name<'a>),
    Use(Name<'a>),
    Import(Box<Import<'a>>),
    /// Every slot, or `only` the facts of one with this sign.
    Export {
        file: Name<'a>,
        only: Option<(Sign, Name<'a>)>,
    },
    Save(Name<'a>),
    /// `format 1`
    Format(u64),
    /// `reply age(Ann, _): age(Ann, 30)`; no facts for `unknown`.
    Reply {
        question: Literal<'a>,
        replies: Vec<Literal<'a>>,
    },
    /// A question or a supposition that is run for its effect.
    Quietly(Box<Statement<'a>>),
    Say(Name<'a>),
    /// A name, a number or a compound term.
    Show(Term<'a>),
    /// `show FRAME as "FILE"`
    Portray {
        frame: Term<'a>,
        file: Name<'a>,
    },
    /// All rules, or those that mention one slot.
    Rules(Option<Name<'a>>),
    Partitions,
    Queue,
    Stats,
    Trace(bool),
    /// `limits`
    Limits,
    /// `limit facts 1000`
    Limit {
        name: Name<'a>,
        value: u64,
    },
    /// The topic may be any word, reserved or not.
    Help(Option<Name<'a>>),
    Reset,
    Quit,
}

impl Statement<'_> {
    pub fn unquieted(&self) -> &Self {
        if let Self::Quietly(inner) = self { inner } else { self }
    }
}
