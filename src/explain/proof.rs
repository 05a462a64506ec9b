//! Proofs as values: they name things as the user does, and hold no handle into the store.

use std::fmt;
use std::sync::Arc;

use crate::store::BuiltIn;
use crate::syntax::ast::Sign;
use crate::syntax::{Number, Quoted};

/// A frame in an answer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A name, without quotes or escapes.
    Name(String),
    /// A whole number, however it was written.
    Integer(i64),
    /// A finite number that no `Integer` can hold.
    Decimal(f64),
    /// A compound term, as meno reads it: `join(a, b)`.
    Term(String),
}

/// As meno reads it: a name is quoted only where it must be.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => Quoted(name).fmt(f),
            Self::Term(text) => f.write_str(text),
            Self::Integer(integer) => integer.fmt(f),
            Self::Decimal(decimal) => Number::Decimal(*decimal).fmt(f),
        }
    }
}

/// A literal without variables.
#[derive(Clone, Debug, PartialEq)]
pub struct Fact {
    pub(crate) sign: Sign,
    pub(crate) slot: String,
    pub(crate) args: Vec<Value>,
    /// The fact in the words of its `phrase`, if it has one.
    pub(crate) phrase: Option<String>,
}

impl Fact {
    /// Whether it is written with `not`.
    pub fn is_negative(&self) -> bool {
        self.sign == Sign::Negative
    }

    /// The name of its slot.
    pub fn slot(&self) -> &str {
        &self.slot
    }

    /// Its frame, and then its values.
    pub fn arguments(&self) -> &[Value] {
        &self.args
    }
}

/// As meno reads it, whether or not it has a phrase.
impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}(", if self.is_negative() { "not " } else { "" }, Quoted(&self.slot))?;
        for (place, value) in self.args.iter().enumerate() {
            write!(f, "{}{value}", if place == 0 { "" } else { ", " })?;
        }
        f.write_str(")")
    }
}

/// How a fact, or a contradiction, follows from what was told.
#[derive(Clone, Debug)]
pub struct Proof {
    /// Invariant: never empty; premises come before their step; the last step is what is proved.
    /// A fact that is used twice appears once.
    pub(crate) steps: Vec<ProofStep>,
    /// Whole sentences on the defaults that bear on it: which were beaten, and by what.
    pub(crate) notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct ProofStep {
    /// `None` is `false`, a contradiction, unless there is a `remark`.
    pub claim: Option<Fact>,
    /// What a step says that is no fact; only with `Absent`, `Aggregate` and `Described`.
    pub remark: Option<String>,
    pub reason: Reason,
    /// Positions in the proof.
    pub premises: Vec<usize>,
}

#[derive(Clone, Debug)]
pub enum Reason {
    Told {
        label: Option<Arc<str>>,
    },
    /// The user gave it when asked.
    Replied,
    /// The remark is a literal, with `_` where it is open, that was asked for and not found. No premises.
    Absent,
    /// The remark is an aggregate with its value: `count{?c: child(John, ?c)} = 2`. The premises are what it went over.
    Aggregate,
    /// The remark says that a frame was created for a `some` or `the`, or that a told `the` stands for it.
    Described,
    /// The premises are `isa`, the literals of its path if it has one, and the absence of the opposite.
    Default {
        label: Option<Arc<str>>,
        /// `default birds: flies(?x)`
        text: Arc<str>,
    },
    /// By `assume` or `suppose`.
    Supposed,
    /// The premises are `isa` for a rule with a set, the rule's literals in the order written, `not same`
    /// for each `!=` that met an unknown, and last the `same` facts that its constants needed.
    Rule {
        label: Option<Arc<str>>,
        /// The rule as a statement that reads back, without its label or full stop.
        text: Arc<str>,
    },
    /// The premises are the literals of one instance of the clue that leave it no other way to hold.
    Clue {
        label: Option<Arc<str>>,
        /// Its formula.
        text: Arc<str>,
    },
    BuiltIn {
        built_in: BuiltIn,
        /// A few words for people: "`holds` is one_to_one".
        words: Arc<str>,
    },
    /// The one premise is the contradiction that came of supposing the opposite.
    Refuted,
    /// Known before the supposition, and not followed further. Only in the short proofs
    /// that `assume`, `suppose` and `discharge` report; `why` has none.
    Earlier,
}
