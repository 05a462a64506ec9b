//! Shows why steps hold: where a value came from, and what blocks an `unless`.

use std::rc::Rc;
use std::sync::Arc;

use super::explainer::{Explainer, MOST_DEPTH, Place};
use super::row::{Origin, Row, Values};
use super::tree::{Cause, CauseKind};
use super::{steps, words};
use crate::engine::{Run, SignedTuple};
use crate::explain::{Namer, Rebuilder};
use crate::store::Val;
use crate::syntax::ast::{Aggregate, Comparator, Literal, Step, Term, TermKind};

/// The most steps in the proof of what stands in the way, in that of a value, and in an aside.
const LONG_PROOF: usize = 100;
const SHORT_PROOF: usize = 25;
const BRIEF_PROOF: usize = 5;
/// The most bindings that are shown beneath an aggregate.
const MOST_COUNTED: usize = 5;

impl<'t> Explainer<'_, 't> {
    /// Shows a fact that stands in the way, with its proof.
    pub fn proved(&mut self, fact: &SignedTuple) -> Cause {
        self.fact(fact, LONG_PROOF)
    }

    /// Shows a fact that is only of passing interest, with its proof if that is very short.
    pub fn briefly_proved(&mut self, fact: &SignedTuple) -> Cause {
        self.fact(fact, BRIEF_PROOF)
    }

    fn fact(&mut self, (rel, tuple): &SignedTuple, most_steps: usize) -> Cause {
        let fact = Namer(self.engine).open_fact(*rel, tuple);
        let mut cause = Cause::new(CauseKind::Fact, &fact, fact.in_words());
        if !fact.is_open() && !self.is_spent() && self.engine.world().store.holds(*rel, tuple) {
            let derivation = Rebuilder::whole(self.engine).literal(*rel, tuple);
            self.spend(derivation.0.len());
            let proof = Namer(self.engine).proof(&derivation);
            cause.proof = (proof.steps.len() <= most_steps).then(|| Arc::new(proof));
        }
        if cause.proof.is_none() {
            cause.words = words::go_on(&cause.words, "why", &cause.subject);
        }
        cause
    }

    /// Returns the fact that a literal has matched. Only a `_` is left to be looked up.
    pub fn matched(&mut self, literal: &Literal<'t>, row: &Row<'t>, at: Place) -> Run<SignedTuple> {
        let (rel, goal) = self.goal_of(literal, row, at)?;
        let stored = self.engine.stored_matches(rel, &goal, 1).pop();
        Ok((rel, stored.map_or(goal, |it| self.engine.world().store.facts.tuple(it).into())))
    }

    /// Shows where the values of some terms came from.
    pub fn sources(&mut self, terms: &[&Term<'t>], row: &Row<'t>, at: Place) -> Run<Vec<Cause>> {
        let (mut causes, mut met) = (Vec::new(), Vec::<Rc<Origin<'t>>>::new());
        for &term in terms.iter().filter(|_| at.depth < MOST_DEPTH) {
            let is_sum = matches!(
                term.kind,
                TermKind::Binary(..) | TermKind::Call(..) | TermKind::Negate(_)
            );
            let value = if is_sum && !self.is_spent() { self.value(term, row, at)? } else { None };
            let below = if value.is_some() { at.below() } else { at };
            let mut names = Vec::new();
            term.each_term(&mut |it| names.extend(it.variable()));
            let mut own = Vec::new();
            for origin in names.into_iter().filter_map(|name| row.source(name)) {
                if !met.iter().any(|it| Rc::ptr_eq(it, &origin)) && !self.is_spent() {
                    own.extend(self.support(
                        &origin.step,
                        &origin.before,
                        &origin.values,
                        false,
                        below,
                    )?);
                    met.push(origin);
                }
            }
            let Some(value) = value else {
                causes.extend(own);
                continue;
            };
            let sum = self.filled(term, row);
            let words = format!("{sum} is {}", words::bare(&Namer(self.engine).value(value)));
            let subject = format!("{sum} = {}", Namer(self.engine).argument(value));
            causes.push(Cause::new(CauseKind::Holds, subject, words).over(own));
        }
        Ok(causes)
    }

    /// Shows each step of the first answer of a path.
    pub fn holding(&mut self, path: &[Step<'t>], row: &Row<'t>, at: Place) -> Run<Vec<Cause>> {
        self.shown(path, row, true, at)
    }

    fn shown(
        &mut self,
        path: &[Step<'t>],
        row: &Row<'t>,
        is_vital: bool,
        at: Place,
    ) -> Run<Vec<Cause>> {
        let path = self.variables.simplified(path);
        let Some(answer) = self.first(&path, row, at)? else { return Ok(Vec::new()) };
        let (mut row, mut causes) = (row.clone(), Vec::new());
        for step in &path {
            let names = step.bound_variables();
            let is_own = |it: &&(String, Val)| names.contains(&&*it.0) && row.get(&it.0).is_none();
            let values: Values = answer.iter().filter(is_own).cloned().collect();
            causes.extend(self.support(step, &row, &values, is_vital, at)?);
            // These values get no source, since the steps that gave them are shown already.
            row = row.with(&values, None);
        }
        Ok(causes)
    }

    /// Shows why a step holds, with the values that it gave. What `is_vital` gets a long proof.
    fn support(
        &mut self,
        step: &Step<'t>,
        before: &Row<'t>,
        values: &Values,
        is_vital: bool,
        at: Place,
    ) -> Run<Vec<Cause>> {
        let row = before.with(values, None);
        let subject = self.filled(step, &row);
        let (words, sources) = match step {
            _ if at.depth >= MOST_DEPTH => (format!("`{subject}` holds"), Vec::new()),
            Step::Literal(literal) | Step::Known(literal) => {
                let fact = self.matched(literal, &row, at)?;
                return Ok(vec![self.fact(&fact, if is_vital { LONG_PROOF } else { SHORT_PROOF })]);
            }
            Step::Or(it) => {
                for branch in &it.branches {
                    if self.first(branch, &row, at)?.is_some() {
                        return self.shown(branch, &row, is_vital, at.below());
                    }
                }
                return Ok(Vec::new());
            }
            Step::Unless(literal) => {
                let (rel, goal) = self.goal_of(literal, &row, at)?;
                let clause = Namer(self.engine).open_fact(rel, &goal).in_words();
                (format!("Nothing shows that {clause}"), Vec::new())
            }
            _ if let Some((name, aggregate)) = steps::assigned_aggregate(step)
                && let Some(value) = row.get(name) =>
            {
                return Ok(vec![self.totalled(aggregate, value, before, at)?]);
            }
            Step::Compare(it) if it.comparator == Comparator::Equal && !values.is_empty() => {
                return self.sources(&[&it.left, &it.right], &row, at);
            }
            Step::Compare(it)
                if let Some(left) = self.value(&it.left, &row, at)?
                    && let Some(right) = self.value(&it.right, &row, at)? =>
            {
                let values = [left, right].map(|val| Namer(self.engine).value(val));
                let sources = self.sources(&[&it.left, &it.right], &row, at.below())?;
                (words::comparison(&values, it.comparator, true), sources)
            }
            _ => (self.test(step, &row, true, at)?, Vec::new()),
        };
        Ok(vec![Cause::new(CauseKind::Holds, subject, words).over(sources)])
    }

    /// Shows the value of an aggregate, with the first few things that it went over.
    pub fn totalled(
        &mut self,
        aggregate: &Aggregate<'t>,
        value: Val,
        row: &Row<'t>,
        at: Place,
    ) -> Run<Cause> {
        let most = if self.is_spent() { 0 } else { MOST_COUNTED };
        let found = self.ask(&aggregate.path, row, most, at)?.unwrap_or_default();
        let mut causes = Vec::new();
        for values in &found.rows {
            let shown = self.shown(&aggregate.path, &row.with(values, None), false, at.below())?;
            causes.extend(shown.into_iter().filter(|it| it.kind == CauseKind::Fact));
        }
        let (written, namer) = (self.filled(aggregate, row), Namer(self.engine));
        let words = format!("`{written}` is {}", words::bare(&namer.value(value)));
        let cause =
            Cause::new(CauseKind::Holds, format!("{written} = {}", namer.argument(value)), words);
        Ok(Cause { more: found.count - found.rows.len(), ..cause.over(causes) })
    }
}
