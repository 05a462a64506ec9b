//! The syntax tree of whole statements, and of the parts that only declarations and commands have.

use super::{
    Exercise, Formula, Import, Literal, Local, Name, Question, Rule, Sentence, Sign, Span, Step,
    Term, TextbookFormula,
};

/// One statement of the language. Printing it gives text that parses as the same statement.
#[derive(Clone, Debug)]
pub enum Statement<'a> {
    /// Facts to store, written with or without the word `tell`.
    Tell {
        label: Option<Name<'a>>,
        path: Vec<Step<'a>>,
    },
    Ask(Question<'a>),
    /// `ask QUESTION as "FILE"`
    AskAs {
        question: Question<'a>,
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
    /// A `slot` declaration. Each argument is a set, or `None` for `_`.
    Slot {
        name: Name<'a>,
        args: Vec<Option<Name<'a>>>,
        /// The place of each argument that has `given` before it, with the span of that word.
        given: Vec<(usize, Span)>,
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
    /// `prepare PATH`. `only_indexes` is set if `as indexes` follows.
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
    /// `suppose LITERAL ask PATH`. The path is empty if `ask` was left out.
    Suppose {
        literal: Literal<'a>,
        ask: Question<'a>,
    },
    Why(Literal<'a>),
    /// `why LITERAL as "FILE"`
    WhyAs {
        literal: Literal<'a>,
        file: Name<'a>,
    },
    /// `why` alone, which explains the last answer or hint.
    WhyAlone,
    Axiom(Box<Sentence<'a>>),
    Axioms,
    Clue(Box<Sentence<'a>>),
    Clues,
    /// In `Questions`, `Hint` and `Solve`, an empty path stands for all the puzzle slots.
    Questions(Vec<Step<'a>>),
    Hint(Vec<Step<'a>>),
    Solve(Vec<Step<'a>>),
    WhyNot(Literal<'a>),
    /// `consider "label", 7`. With no clue, it uses the declarations alone.
    Consider(Vec<ClueRef<'a>>),
    /// `solution`, with the slots to solve for. An empty list stands for those of the goal.
    Solution(Vec<Name<'a>>),
    /// `goal SLOT, SLOT`, which has at least one slot.
    Goal(Vec<Name<'a>>),
    /// `goal "Question?": PATH`
    GoalQuestion {
        label: Name<'a>,
        path: Vec<Step<'a>>,
    },
    Could(Box<Formula<'a>>),
    /// `check`, with the slots to check. An empty list stands for those of the goal.
    Check(Vec<Name<'a>>),
    Models(Option<u64>),
    Grid(Option<Name<'a>>),
    Decide(Box<Formula<'a>>),
    Valid(Box<TextbookFormula<'a>>),
    Exercise(Box<Exercise<'a>>),
    /// `answer "1": FORMULA`. The answer to a puzzle has no formula, and its questions follow it.
    Answer {
        label: Name<'a>,
        formula: Option<Box<TextbookFormula<'a>>>,
    },
    /// `domain open N`
    Domain(u64),
    Retract(Retraction<'a>),
    /// `now savings(Di, 100)`, which has at least one fact.
    Now(Vec<Literal<'a>>),
    Undo,
    Reload,
    WhatIf {
        trials: Vec<Trial<'a>>,
        ask: Question<'a>,
    },
    Load(Name<'a>),
    Use(Name<'a>),
    Import(Box<Import<'a>>),
    /// `export "FILE"`. With `for SLOT`, `only` holds the slot and sign whose facts are wanted.
    Export {
        file: Name<'a>,
        only: Option<(Sign, Name<'a>)>,
    },
    Save(Name<'a>),
    /// `format 1`
    Format(u64),
    /// `reply age(Ann, _): age(Ann, 30)`. For the reply `unknown`, `replies` is empty.
    Reply {
        question: Literal<'a>,
        replies: Vec<Literal<'a>>,
    },
    /// A question or a supposition that is run only for its effect on the knowledge base.
    Quietly(Box<Statement<'a>>),
    Say(Name<'a>),
    /// `show FRAME`, where the frame is a name, a number or a compound term.
    Show(Term<'a>),
    /// `show FRAME as "FILE"`
    ShowAs {
        frame: Term<'a>,
        file: Name<'a>,
    },
    /// `rules`, which lists all the rules, or those that mention one slot.
    Rules(Option<Name<'a>>),
    Slots,
    Sets,
    /// `find "text"`
    Find(Name<'a>),
    Partitions,
    Queue,
    Stats,
    Trace(bool),
    Limits,
    /// `limit facts 1000`
    Limit {
        name: Name<'a>,
        value: u64,
    },
    /// `help`, whose topic may be any word, even a reserved one.
    Help(Option<Name<'a>>),
    Reset,
    Quit,
    /// Stands for the facts that a program has supplied as values. No text is read as this, and it
    /// prints as nothing.
    Supplied(Supplied),
}

/// What is to be done with supplied facts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supplied {
    Tell,
    Retract,
}

impl Statement<'_> {
    pub fn without_quietly(&self) -> &Self {
        if let Self::Quietly(inner) = self { inner } else { self }
    }
}

/// How `consider` names a clue.
#[derive(Clone, Debug)]
pub enum ClueRef<'a> {
    Label(Name<'a>),
    /// The number that `clues` shows, which counts from 1.
    Number {
        number: u64,
        span: Span,
    },
}

/// What `retract` takes back.
#[derive(Clone, Debug)]
pub enum Retraction<'a> {
    /// A fact, or with `_` among its arguments, every told fact that matches.
    Fact(Literal<'a>),
    /// `retract _(Di)`, which takes back every told fact in the slots of a frame.
    Frame(Term<'a>),
    /// `retract rule "label"`
    Label(Name<'a>),
    /// A rule or a default, written out.
    Rule(Box<Rule<'a>>),
    /// `retract constraint step`, which takes back all the constraints on a slot.
    Constraints(Name<'a>),
    /// `retract local lattice`, which takes back a whole set of local rules.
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
    Now(Literal<'a>),
    /// The retraction is of facts or of a label, never of a rule that is written out.
    Retract(Retraction<'a>),
}

/// One item between the braces of a `set` declaration, or after `in`.
#[derive(Clone, Debug)]
pub enum Member<'a> {
    /// A name or a number. In a step, it may be any term.
    Constant(Term<'a>),
    /// `first..last`, with `first <= last`.
    Range { first: i64, last: i64, span: Span },
}

impl<'a> Member<'a> {
    pub fn term(&self) -> Option<&Term<'a>> {
        if let Self::Constant(term) = self { Some(term) } else { None }
    }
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
    Many,
    Complete,
}

/// One item of a `partition`: `parent(_)`, `_(in dogs)`, `_(Tom)`, `owner(Rex)`, `owner(in dogs)`.
#[derive(Clone, Debug)]
pub struct Region<'a> {
    /// The slot, or `None` for `_`.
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
    /// A placeholder such as `{?p}`, held as the position of that variable among the arguments.
    Argument(usize),
}
