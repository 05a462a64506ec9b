//! The state of one explanation, and the questions that it puts to the engine.

use std::slice;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::row::{Row, Values};
use super::steps::{self, Variables};
use super::tree::Cause;
use crate::compile::{self, Arg, Expr, Fault, PathStep, Purpose};
use crate::engine::{Engine, Halt, Run, SignedTuple};
use crate::explain::{Namer, RuleIndex, attempt};
use crate::store::{RuleNo, Support, Tuple, Val};
use crate::syntax::ast::{Literal, Span, Step, Term, TermKind};
use crate::syntax::{Number, substitute};

/// The most levels of a tree. A rule and its goal take two.
pub const MOST_DEPTH: usize = 40;
/// The work after which no further goal, rule or candidate is looked into. A question costs 1.
const MOST_WORK: usize = 4000;
/// How many rows, goals or steps of a proof cost as much as a question.
const ITEMS_PER_QUESTION: usize = 500;

/// The text of each rule, which its syntax tree borrows from.
pub type Texts = FxHashMap<RuleNo, Arc<str>>;

/// Where in the tree something is being explained.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub depth: usize,
    /// An earlier step has failed, so the engine itself would not have come here.
    pub is_unguarded: bool,
}

impl Place {
    pub fn below(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }
}

/// The first answers of a question, and how many it has in all.
#[derive(Default)]
pub struct Found {
    pub rows: Vec<Values>,
    pub count: usize,
}

/// The answers of a question, or else why it cannot be asked.
pub type Asked = Result<Found, String>;

pub struct Explainer<'e, 't> {
    pub engine: &'e mut Engine,
    pub texts: &'t Texts,
    pub rules: RuleIndex,
    pub variables: Variables,
    /// The goals that are being explained, outermost first.
    pub open: Vec<SignedTuple>,
    pub explained: FxHashMap<SignedTuple, Cause>,
    describe: fn(&Engine, Fault) -> String,
    items: usize,
}

impl<'e, 't> Explainer<'e, 't> {
    pub fn new(
        engine: &'e mut Engine,
        texts: &'t Texts,
        describe: fn(&Engine, Fault) -> String,
    ) -> Self {
        let (variables, open, explained) = Default::default();
        let rules = RuleIndex::new(engine);
        Self { engine, texts, rules, variables, open, explained, describe, items: 0 }
    }

    pub fn is_spent(&self) -> bool {
        self.items >= MOST_WORK * ITEMS_PER_QUESTION
    }

    pub fn spend(&mut self, items: usize) {
        self.items += items;
    }

    /// Does some work in the engine. An error is put in words, and fails nothing.
    pub fn attempt<T>(
        &mut self,
        place: Place,
        work: impl FnOnce(&mut Engine) -> Run<T>,
    ) -> Run<Result<T, String>> {
        let goals = self.engine.tally().goals;
        let result = attempt(self.engine, place.is_unguarded, work)?;
        self.spend(ITEMS_PER_QUESTION + (self.engine.tally().goals - goals) as usize);
        Ok(result.map_err(|halt| match *halt {
            Halt::Arithmetic(fault, _) => (self.describe)(self.engine, fault),
            Halt::Contradiction(_) => "it leads to a contradiction".into(),
            Halt::Breach(_, constraint) => format!("it would break `{}`", constraint.text),
            Halt::Unstratified(_) => "it is neither true nor false, because of a cycle".into(),
            Halt::Refused(refusal) => refusal.remark.message,
            Halt::Limit(..) | Halt::Interrupted | Halt::Ask(_) => {
                self.spend(MOST_WORK * ITEMS_PER_QUESTION / 4);
                "it is too much work".into()
            }
        }))
    }

    /// Asks some steps under the values of a row, and returns the first `most` answers.
    pub fn ask(&mut self, path: &[Step<'t>], row: &Row<'t>, most: usize, at: Place) -> Run<Asked> {
        let names = steps::mentioned(path).into_iter();
        let inputs: Vec<_> = names.filter_map(|name| Some((name, row.get(name)?))).collect();
        // A value may have no spelling, so each input is lowered as 0 and then replaced.
        let zero = Term { kind: TermKind::Number(Number::Integer(0)), span: Span::default() };
        let start = inputs.iter().map(|(name, _)| steps::equation(name, zero.clone()));
        let whole: Vec<_> = start.chain(path.iter().cloned()).collect();
        let mut lowered =
            match compile::lower_path(&mut self.engine.compiler(), &whole, Purpose::Ask) {
                Ok((lowered, _)) => lowered,
                Err(refusal) => return Ok(Err(refusal.remark.message)),
            };
        for (step, &(_, val)) in lowered.moves.iter_mut().zip(&inputs) {
            if let PathStep::Assign { expr, .. } = step {
                *expr = Expr::Arg(Arg::Const(val));
            }
        }
        let followed = self.attempt(at, |engine| engine.follow(&lowered, Support::TOLD))?;
        Ok(followed.map(|followed| {
            self.spend(followed.answers.len());
            let outputs = &lowered.reported[inputs.len()..];
            let values = |row: &[Val]| {
                outputs.iter().map(|(name, var)| (name.clone(), row[var.index()])).collect()
            };
            let rows = followed.answers.rows().take(most).map(values).collect();
            Found { rows, count: followed.answers.len() }
        }))
    }

    /// Returns the first answer of some steps, if they can be asked and have one.
    pub fn first(&mut self, path: &[Step<'t>], row: &Row<'t>, at: Place) -> Run<Option<Values>> {
        Ok(self.ask(path, row, 1, at)?.ok().and_then(|mut found| found.rows.pop()))
    }

    /// Returns the value of a term, if it has one.
    pub fn value(&mut self, term: &Term<'t>, row: &Row<'t>, at: Place) -> Run<Option<Val>> {
        if let Some(name) = term.variable() {
            return Ok(row.get(name));
        }
        let is_unbound = |leaf: &Term<'_>| match leaf.variable() {
            Some(name) => row.get(name).is_none(),
            None => matches!(leaf.kind, TermKind::Any),
        };
        if term.leaves().any(is_unbound) {
            return Ok(None);
        }
        let step = steps::equation(&self.variables.make(), term.clone());
        Ok(self.first(slice::from_ref(&step), row, at)?.and_then(|it| Some(it.last()?.1)))
    }

    /// Returns the goal that a literal asks. An argument without a value is free.
    pub fn goal_of(&mut self, it: &Literal<'t>, row: &Row<'t>, at: Place) -> Run<SignedTuple> {
        let slot = self.engine.words.find_slot(&it.slot.text).expect("a rule's slots are known");
        let mut goal = Tuple::new();
        for (place, term) in it.args.iter().enumerate() {
            let is_same =
                |other: &Term<'_>| term.variable().is_some() && other.variable() == term.variable();
            let first = it.args.iter().position(is_same).unwrap_or(place);
            goal.push(self.value(term, row, at)?.unwrap_or(Val::free(first)));
        }
        goal.extend(goal.is_empty().then_some(Val::SHARED));
        Ok((slot.signed(it.sign), goal))
    }

    /// Writes a part of a rule with the values of a row in place of its variables.
    pub fn filled(&self, part: &impl ToString, row: &Row<'t>) -> String {
        substitute(&part.to_string(), |name| match row.get(name) {
            Some(val) => Some(Namer(self.engine).argument(val)),
            None => steps::is_made(name).then(|| "_".into()),
        })
    }
}
