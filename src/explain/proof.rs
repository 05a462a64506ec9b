//! Proofs as values. They name things as the user does, and hold no handle into the store.

use std::sync::Arc;

use super::value::Fact;
use crate::store::BuiltIn;

/// How a fact, or a contradiction, follows from what was told.
#[derive(Clone, Debug)]
pub struct Proof {
    /// Invariant: there is at least one step, premises come before the steps that use them, and the
    /// last step is what is proved. A fact that is used twice appears once.
    pub(crate) steps: Vec<ProofStep>,
    /// Sentences about the defaults that bear on the conclusion: which were beaten, and by what.
    pub(crate) notes: Vec<String>,
    /// The questions that were answered `unknown` and that the conclusion rests on, as literals.
    pub(crate) unanswered: Vec<String>,
    /// For a cell of a puzzle, the same conclusion as a person would argue it.
    pub(crate) worked: Option<Box<Worked>>,
}

/// An argument in words.
#[derive(Clone, Debug)]
pub struct Worked {
    /// The number and the statement of each clue that the steps can only name by its number.
    pub clues: Vec<(usize, String)>,
    pub steps: Vec<Vec<Paragraph>>,
}

/// Some sentences, and how many suppositions they stand under.
#[derive(Clone, Debug, PartialEq)]
pub struct Paragraph {
    pub depth: usize,
    pub text: String,
}

impl Proof {
    pub(crate) fn new(steps: Vec<ProofStep>) -> Self {
        Self { steps, notes: Vec::new(), unanswered: Vec::new(), worked: None }
    }
}

/// One inference of a proof.
#[derive(Clone, Debug)]
pub struct ProofStep {
    /// The fact that the step concludes. If this and `remark` are both `None`, the step concludes
    /// `false`, a contradiction.
    pub(crate) claim: Option<Fact>,
    /// What the step says, if that is not a fact. Only `Absent`, `Aggregate` and `Described` steps
    /// have a remark.
    pub(crate) remark: Option<String>,
    pub(crate) reason: Reason,
    /// The positions of the premises in `Proof::steps`.
    pub(crate) premises: Vec<usize>,
}

/// The justification of a proof step, which also fixes what its premises are.
#[derive(Clone, Debug)]
pub enum Reason {
    Told {
        label: Option<Arc<str>>,
    },
    /// The user gave the fact in reply to a question.
    Replied,
    /// The remark is a literal that was asked for and not found, with `_` in each free place. There
    /// are no premises.
    Absent,
    /// The remark is an aggregate with its value, such as `count{?c: child(John, ?c)} = 2`. The
    /// premises are the facts that were aggregated.
    Aggregate,
    /// The remark says that a frame was created for a `some` or `the`, or that a told `the` stands
    /// for it.
    Described,
    /// The premises are the `isa` fact, the literals of the default's path if it has one, and the
    /// absence of the opposite fact.
    Default {
        label: Option<Arc<str>>,
        /// The default as a statement, such as `default birds: flies(?x)`.
        text: Arc<str>,
    },
    /// The fact was introduced by `assume` or `suppose`.
    Supposed,
    /// The premises are, in order: the `isa` fact if the rule has a set, the rule's literals as
    /// written, a `not same` for each `!=` that met an unknown, and the `same` facts that the
    /// rule's constants needed.
    Rule {
        label: Option<Arc<str>>,
        /// The rule as a statement that can be parsed again, without its label or full stop.
        text: Arc<str>,
    },
    /// The premises are the literals of one instance of the clue that leave it no other way to
    /// hold.
    Clue {
        label: Option<Arc<str>>,
        /// The text of the clue's formula.
        text: Arc<str>,
    },
    /// The fact follows from the premises and the declarations, with these clues and rules.
    Considered {
        sources: Arc<[Source]>,
    },
    BuiltIn {
        built_in: BuiltIn,
        /// A short description for people, such as "`holds` is one_to_one".
        words: Arc<str>,
        /// The same without the language's own words, for a proof whose facts have phrases.
        plain: Arc<str>,
    },
    /// The one premise is the contradiction that came of supposing the opposite.
    Refuted,
    /// The fact was known before the supposition, and is not explained further. This occurs only in
    /// the short proofs that `assume`, `suppose` and `discharge` report, and never in `why`.
    Earlier,
}

/// A clue or a rule that `consider` used.
#[derive(Clone, Debug)]
pub struct Source {
    pub label: Option<Arc<str>>,
    /// The formula of a clue, or the text of a rule as `Reason::Rule` has it.
    pub text: Arc<str>,
    pub is_rule: bool,
}
