//! Says why one step fails.

use super::conditions::Wanted;
use super::explainer::{Explainer, MOST_DEPTH, Place};
use super::row::Row;
use super::tree::{Cause, CauseKind};
use super::{steps, words};
use crate::engine::Run;
use crate::explain::{Namer, Value};
use crate::syntax::ast::{
    Aggregate, Comparator, Comparison, Disjunction, Fold, Literal, Sign, Step, Term, TermKind,
};
use crate::syntax::path_text;

/// The most branches of one `or` that are shown.
const MOST_BRANCHES: usize = 20;

impl<'t> Explainer<'_, 't> {
    /// Explains a simplified step that has no match. It was to give the variables in `demanded`
    /// the values that the goal names.
    pub fn failure(
        &mut self,
        step: &Step<'t>,
        row: &Row<'t>,
        demanded: &[String],
        at: Place,
    ) -> Run<Vec<Cause>> {
        let subject = self.filled(step, row);
        let cause = match step {
            Step::Literal(literal) | Step::Known(literal) => self.literal(literal, row, at)?,
            _ if at.depth >= MOST_DEPTH => {
                Cause::new(CauseKind::Cut, &subject, format!("`{subject}` fails (cut short)"))
            }
            Step::Or(it) => return self.disjunction(it, subject, row, at),
            Step::Unless(literal) => {
                let path = [Step::Literal(literal.clone())];
                let found = self.first(&path, row, at)?.unwrap_or_default();
                let blocker = self.matched(literal, &row.with(&found, None), at)?;
                let clause = Namer(self.engine).open_fact(blocker.0, &blocker.1).in_words();
                Cause::new(CauseKind::Blocked, subject, format!("It is blocked, since {clause}"))
                    .over(vec![self.proved(&blocker)])
            }
            Step::UnlessPath(inner) => {
                let words = "It is blocked, since all of this holds";
                let found = self.holding(&inner.path, row, at.below())?;
                Cause::new(CauseKind::Blocked, subject, words).over(found)
            }
            _ if let Some((name, aggregate)) = steps::assigned_aggregate(step) => {
                self.aggregate(name, aggregate, subject, row, at)?
            }
            Step::Compare(comparison) => self.comparison(comparison, row, demanded, at)?,
            _ => {
                let words = self.test(step, row, false, at)?;
                let sources = self.sources(&step.terms(), row, at.below())?;
                Cause::new(CauseKind::Comparison, subject, words).over(sources)
            }
        };
        Ok(vec![cause])
    }

    fn literal(&mut self, literal: &Literal<'t>, row: &Row<'t>, at: Place) -> Run<Cause> {
        let (rel, goal) = self.goal_of(literal, row, at)?;
        // The goal leaves out the literal's patterns, so it may have answers that do not fit.
        if !self.engine.stored_matches(rel, &goal, 1).is_empty() {
            let subject = self.filled(literal, row);
            let words = format!("Nothing matches `{subject}`");
            return Ok(
                Cause::new(CauseKind::Untold, subject, words).over(self.instead(rel, &goal, None))
            );
        }
        let source = |term: &Term<'_>| row.source(term.variable()?);
        self.goal(rel, &goal, &literal.args.iter().map(source).collect::<Vec<_>>(), at)
    }

    fn disjunction(
        &mut self,
        disjunction: &Disjunction<'t>,
        subject: String,
        row: &Row<'t>,
        at: Place,
    ) -> Run<Vec<Cause>> {
        let mut branches = Vec::new();
        for branch in disjunction.branches.iter().take(MOST_BRANCHES) {
            let path = self.variables.simplified(branch);
            let causes = self.failures(&path, row.clone(), Wanted::Cause, at.below().below())?;
            if causes.is_empty() || disjunction.branches.len() == 1 {
                return Ok(causes);
            }
            let subject = self.filled(&path_text(branch), row);
            let words = format!("Alternative {}", branches.len() + 1);
            branches.push(Cause::new(CauseKind::Branch, subject, words).over(causes));
            if self.is_spent() {
                break;
            }
        }
        let count = disjunction.branches.len();
        let is_untried = |it: &Cause| it.causes.iter().all(|it| it.kind == CauseKind::Untried);
        let verb = if branches.iter().any(is_untried) { "can be shown" } else { "holds" };
        let which = if count == 2 { "Neither".into() } else { format!("None of the {count}") };
        let noun = if count == 2 { "alternative" } else { "alternatives" };
        let cause = Cause::new(CauseKind::Or, subject, format!("{which} {noun} {verb}"));
        Ok(vec![Cause { more: count - branches.len(), ..cause.over(branches) }])
    }

    /// Explains a step `?x = AGGREGATE`, which has no value or has another.
    fn aggregate(
        &mut self,
        name: &str,
        aggregate: &Aggregate<'t>,
        subject: String,
        row: &Row<'t>,
        at: Place,
    ) -> Run<Cause> {
        let total = words::total(aggregate.fold);
        let term = Term {
            kind: TermKind::Aggregate(Box::new(aggregate.clone())),
            span: Default::default(),
        };
        if let Some((found, wanted)) = self.value(&term, row, at)?.zip(row.get(name)) {
            let [value, wanted] =
                [found, wanted].map(|it| words::bare(&Namer(self.engine).value(it)));
            let words = format!("{} is {value}, and not {wanted}", capitalised(total));
            let shown = self.totalled(aggregate, found, row, at.below())?;
            return Ok(Cause::new(CauseKind::Comparison, subject, words).over(vec![shown]));
        }
        let path = self.variables.simplified(&aggregate.path);
        let causes = self.failures(&path, row.clone(), Wanted::Cause, at.below())?;
        let words =
            format!("{} `{}` has no value", capitalised(total), self.filled(aggregate, row));
        Ok(Cause::new(CauseKind::Aggregate, subject, words).over(causes))
    }

    fn comparison(
        &mut self,
        it: &Comparison<'t>,
        row: &Row<'t>,
        demanded: &[String],
        at: Place,
    ) -> Run<Cause> {
        let subject = self.filled(it, row);
        let sides = [&it.left, &it.right];
        let mut causes = self.sources(&sides, row, at.below())?;
        let Some((left, right)) =
            self.value(&it.left, row, at)?.zip(self.value(&it.right, row, at)?)
        else {
            let words = format!("`{subject}` fails, since a side has no value or does not match");
            return Ok(Cause::new(CauseKind::Comparison, subject, words).over(causes));
        };
        let values = [left, right].map(|val| Namer(self.engine).value(val));
        let is_demanded = |side: &&Term<'_>| demanded.iter().any(|it| side.variable() == Some(it));
        let mut words = words::comparison(&values, it.comparator, false);
        if [left, right].iter().any(|&val| self.engine.world().store.coreference.is_unknown(val)) {
            words = format!("`{subject}` cannot be settled, since it has an unknown in it");
        } else if it.numbers_only && values.iter().all(|it| matches!(it, Value::Name(_))) {
            words = format!("`{subject}` fails, since in format 1 only numbers have an order");
        } else if let Some(wanted) = sides.iter().position(is_demanded) {
            let [wanted, given] = [wanted, 1 - wanted].map(|at| words::bare(&values[at]));
            words = format!("It gives {given}, and not {wanted}");
        }
        for (place, side) in sides.into_iter().enumerate() {
            let Some(origin) = side.variable().and_then(|name| row.source(name)) else { continue };
            let Some((_, aggregate)) = steps::assigned_aggregate(&origin.step) else { continue };
            let total = capitalised(words::total(aggregate.fold));
            if causes.len() < 2 || place == 0 {
                words = format!("{total} is {}, and {words}", words::bare(&values[place]));
            }
            let wants_more = match it.comparator {
                Comparator::Greater | Comparator::GreaterOrEqual => place == 0,
                Comparator::Less | Comparator::LessOrEqual => place == 1,
                other => other == Comparator::Equal,
            };
            if wants_more && matches!(aggregate.fold, Fold::Count | Fold::Sum) {
                let path = self.variables.simplified(&aggregate.path);
                let rejects =
                    self.failures(&path, origin.before.clone(), Wanted::Rejects, at.below())?;
                causes.extend(rejects.into_iter().filter(|it| it.kind != CauseKind::Untried));
            }
        }
        Ok(Cause::new(CauseKind::Comparison, subject, words).over(causes))
    }

    /// Says that a test or an `in` holds, or that it does not.
    pub(super) fn test(
        &mut self,
        step: &Step<'t>,
        row: &Row<'t>,
        holds: bool,
        at: Place,
    ) -> Run<String> {
        let mut values = Vec::new();
        let own = if let Step::In(it) = step { vec![&it.term] } else { step.terms().to_vec() };
        for term in &own {
            values.extend(self.value(term, row, at)?.map(|val| Namer(self.engine).value(val)));
        }
        let is_so = |sign| holds == (sign == Sign::Positive);
        let words = match step {
            _ if values.len() < own.len() => None,
            Step::Test(test) => {
                test.function.built_in().and_then(|it| words::test(it, &values, is_so(test.sign)))
            }
            Step::In(among) => {
                let members: Vec<_> = among.members.iter().map(|it| self.filled(it, row)).collect();
                let not = if is_so(among.sign) { "" } else { "not " };
                Some(format!("{} is {not}one of {}", words::bare(&values[0]), members.join(", ")))
            }
            _ => None,
        };
        let verb = if holds { "holds" } else { "does not hold" };
        Ok(words.unwrap_or_else(|| format!("`{}` {verb}", self.filled(step, row))))
    }
}

fn capitalised(words: &str) -> String {
    words[..1].to_uppercase() + &words[1..]
}
