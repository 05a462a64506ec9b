//! Finds all the steps of a path that fail, and not only the first.

use std::collections::VecDeque;
use std::slice;

use super::explainer::{Asked, Explainer, Found, Place};
use super::row::{Row, Values};
use super::tree::{Cause, CauseKind};
use super::{steps, words};
use crate::engine::Run;
use crate::explain::Namer;
use crate::sorting::Sort;
use crate::syntax::ast::{Literal, Step};

/// The most matches of one step that are tried, and the most of those that are shown.
const MOST_TRIED: usize = 30;
const MOST_SHOWN: usize = 5;

/// What is to be explained of a path with several candidates.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// Why it has no answer. One candidate that passes leaves nothing to explain.
    Cause,
    /// Why it has no more answers, which is said by each candidate that fails.
    Rejects,
}

impl<'t> Explainer<'_, 't> {
    /// Returns a cause for each of some simplified steps that fails.
    pub fn failures(
        &mut self,
        path: &[Step<'t>],
        mut row: Row<'t>,
        wanted: Wanted,
        mut at: Place,
    ) -> Run<Vec<Cause>> {
        let mut left: VecDeque<_> = path.iter().cloned().collect();
        let mut causes = Vec::new();
        while let Some(step) = left.pop_front() {
            let demanded = row.meet_demands(&step.bound_variables());
            let names = steps::mentioned(slice::from_ref(&step));
            let asked = match (names.iter().any(|it| row.is_missing(it)), &step) {
                // A branch that needs no missing value can still be tried.
                (true, Step::Or(_)) => Ok(Found::default()),
                (true, _) => {
                    causes.extend(self.untried(&step, &row));
                    row.miss(&step);
                    continue;
                }
                (false, _) => self.matches(&step, &row, at)?,
            };
            match asked {
                Ok(Found { count: 1, rows }) => row = row.after(&step, &rows[0]),
                Ok(found @ Found { count: 2.., .. }) => {
                    let sequel = take_sequel(&step, &mut left, &row);
                    causes.extend(self.candidates(&step, found, &sequel, &row, wanted, at)?);
                    sequel.iter().for_each(|it| _ = row.meet_demands(&it.bound_variables()));
                }
                failed => {
                    match failed {
                        Err(reason) => causes.push(self.error(&step, &row, &reason)),
                        Ok(_) => causes.extend(self.failure(&step, &row, &demanded, at)?),
                    }
                    row.miss(&step);
                }
            }
            at.is_unguarded |= !causes.is_empty();
        }
        Ok(causes)
    }

    /// Asks one step. The key of an if-added rule may have no frame yet, and is then looked up.
    fn matches(&mut self, step: &Step<'t>, row: &Row<'t>, at: Place) -> Run<Asked> {
        match step {
            Step::Known(literal)
                if let Some(frame) = literal.args.first()
                    && self.value(frame, row, at)?.is_none() =>
            {
                self.stored(literal, row, at).map(Ok)
            }
            _ => self.ask(slice::from_ref(step), row, MOST_TRIED, at),
        }
    }

    fn stored(&mut self, literal: &Literal<'t>, row: &Row<'t>, at: Place) -> Run<Found> {
        let (rel, goal) = self.goal_of(literal, row, at)?;
        let facts = self.engine.stored_matches(rel, &goal, usize::MAX);
        self.spend(facts.len());
        let mut found = Found::default();
        for (tried, &fact) in facts.iter().enumerate() {
            if found.count == MOST_TRIED
                || found.count > 1 && self.is_spent()
                || tried > MOST_TRIED.pow(2)
            {
                found.count += facts.len() - tried;
                break;
            }
            let tuple = self.engine.world().store.facts.tuple(fact).to_vec();
            let mut own = row.clone();
            if self.unify(&mut literal.args.clone(), &tuple, &[], &mut own, at)?.is_some() {
                let step = [Step::Known(literal.clone())];
                let names = steps::mentioned(&step);
                own.meet_demands(&names);
                let new = names.into_iter().filter(|it| row.get(it).is_none());
                found.rows.push(new.filter_map(|it| Some((it.into(), own.get(it)?))).collect());
                found.count += 1;
            }
        }
        found.count = if found.rows.is_empty() { 0 } else { found.count };
        Ok(found)
    }

    /// Explains why the steps that depend on a step fail for each of its matches. The candidates
    /// that come closest are shown first.
    fn candidates(
        &mut self,
        step: &Step<'t>,
        found: Found,
        sequel: &[Step<'t>],
        row: &Row<'t>,
        wanted: Wanted,
        at: Place,
    ) -> Run<Vec<Cause>> {
        let mut rows = found.rows;
        if sequel.is_empty() {
            return Ok(Vec::new());
        }
        if wanted == Wanted::Cause {
            let Some(closest) = self.closest(step, sequel, row, found.count > rows.len(), at)?
            else {
                return Ok(Vec::new());
            };
            let own = |values: Values| {
                values.into_iter().filter(|it| rows[0].iter().any(|own| own.0 == it.0)).collect()
            };
            rows.splice(..0, closest.into_iter().map(own).collect::<Vec<_>>());
        }
        let (mut tried, mut failing) = (Vec::new(), Vec::new());
        for values in rows {
            if tried.contains(&values)
                || tried.len() >= MOST_TRIED
                || !tried.is_empty() && self.is_spent()
            {
                continue;
            }
            let own = row.after(step, &values);
            let causes = self.failures(sequel, own.clone(), Wanted::Cause, at.below().below())?;
            tried.push(values);
            if causes.iter().any(|it| it.kind != CauseKind::Untried) {
                let words = format!("Where {}", self.said(step, &own, row, at)?);
                failing.push(
                    Cause::new(CauseKind::Candidate, self.filled(step, &own), words).over(causes),
                );
            } else if wanted == Wanted::Cause {
                return Ok(causes);
            }
        }
        let untried = found.count.saturating_sub(tried.len());
        let more = untried + failing.len().saturating_sub(MOST_SHOWN);
        failing.arrange_by_key(|it| it.causes.len());
        failing.truncate(MOST_SHOWN);
        let (subject, count) = (self.filled(step, row), found.count);
        let said = self.said(step, row, row, at)?;
        let words = match wanted {
            _ if failing.is_empty() => return Ok(Vec::new()),
            Wanted::Cause => format!("There are {count} cases in which {said}, but none will do"),
            Wanted::Rejects => {
                format!("There are {count} cases in which {said}, but not all count")
            }
        };
        Ok(vec![Cause { more, ..Cause::new(CauseKind::Candidates, subject, words).over(failing) }])
    }

    /// Returns `None` if a step and its sequel have an answer. Otherwise it returns some matches
    /// that get furthest, if there are too many to try them all.
    fn closest(
        &mut self,
        step: &Step<'t>,
        sequel: &[Step<'t>],
        row: &Row<'t>,
        are_too_many: bool,
        at: Place,
    ) -> Run<Option<Vec<Values>>> {
        let mut row = row.clone();
        let mut path = vec![step.clone()];
        for step in sequel {
            row.meet_demands(&step.bound_variables());
            match steps::mentioned(slice::from_ref(step)).iter().any(|it| row.is_missing(it)) {
                true => row.miss(step),
                false => path.push(step.clone()),
            }
        }
        if self.first(&path, &row, at)?.is_some() {
            return Ok(None);
        }
        for length in (2..path.len()).rev().filter(|_| are_too_many) {
            match self.ask(&path[..length], &row, MOST_SHOWN, at)? {
                Ok(found) if found.count > 0 => return Ok(Some(found.rows)),
                _ if self.is_spent() => break,
                _ => {}
            }
        }
        Ok(Some(Vec::new()))
    }

    /// Words a step that has several matches: as its fact, or else by the values that it has given.
    fn said(&mut self, step: &Step<'t>, row: &Row<'t>, before: &Row<'t>, at: Place) -> Run<String> {
        if let Step::Literal(literal) | Step::Known(literal) = step {
            let (rel, goal) = self.goal_of(literal, row, at)?;
            return Ok(Namer(self.engine).open_fact(rel, &goal).in_words());
        }
        let names = step.bound_variables().into_iter().filter(|it| before.get(it).is_none());
        let value = |name| Some(words::bare(&Namer(self.engine).value(row.get(name)?)));
        let values: Vec<_> =
            names.filter_map(|it| Some(format!("?{it} is {}", value(it)?))).collect();
        Ok(if values.is_empty() {
            format!("`{}`", self.filled(step, row))
        } else {
            values.join(" and ")
        })
    }

    /// Says that a step lacks a value. Nothing is said of a mere calculation, nor of a step with a
    /// variable that the user has not written.
    fn untried(&self, step: &Step<'t>, row: &Row<'t>) -> Option<Cause> {
        let names = steps::mentioned(slice::from_ref(step));
        let computes = matches!(step, Step::Compare(_))
            && step.bound_variables().iter().any(|it| row.is_open(it));
        if computes || names.iter().any(|it| steps::is_made(it) && row.get(it).is_none()) {
            return None;
        }
        let lacking = names.into_iter().filter(|it| row.is_missing(it));
        let lacking = lacking.map(|it| format!("?{it}")).collect::<Vec<_>>().join(" and ");
        let subject = self.filled(step, row);
        let words = format!("`{subject}` cannot be tried without a value for {lacking}");
        Some(Cause::new(CauseKind::Untried, subject, words))
    }

    fn error(&self, step: &Step<'t>, row: &Row<'t>, reason: &str) -> Cause {
        let subject = self.filled(step, row);
        let shown = subject.strip_prefix("_ = ").unwrap_or(&subject);
        Cause::new(CauseKind::Error, &subject, format!("`{shown}` cannot be worked out: {reason}"))
    }
}

/// Takes the later steps that are tied to a step by variables without a value. The others do not
/// depend on which match is chosen, and so are explained just once.
fn take_sequel<'t>(step: &Step<'t>, left: &mut VecDeque<Step<'t>>, row: &Row<'t>) -> Vec<Step<'t>> {
    let open = |step: &Step<'t>| -> Vec<String> {
        let names = steps::mentioned(slice::from_ref(step)).into_iter();
        names.filter(|it| row.is_open(it)).map(String::from).collect()
    };
    let mut others: Vec<_> = left.iter().map(|it| Some(open(it))).collect();
    let mut ties = open(step);
    while let Some(name) = ties.pop() {
        for other in &mut others {
            ties.extend(other.take_if(|names| names.contains(&name)).into_iter().flatten());
        }
    }
    let (sequel, rest): (Vec<_>, Vec<_>) =
        left.drain(..).zip(others).partition(|it| it.1.is_none());
    left.extend(rest.into_iter().map(|it| it.0));
    sequel.into_iter().map(|it| it.0).collect()
}
