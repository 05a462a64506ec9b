//! A knowledge base, with an independent record of which statements remain in force.

use super::harness::{is_error, parse, run};
use super::logic::{Atom, Frame, Literal, Step, Term, read_frame, read_literal, read_path};
use super::naive::Lines;
use crate::KnowledgeBase;
use crate::syntax::ast::{Retraction, Statement, Trial};

#[derive(Default)]
pub struct Ledger {
    pub kb: KnowledgeBase,
    /// The declarations, facts and rules that were accepted, and neither retracted nor undone.
    pub remaining: Lines,
    /// The value of `remaining` that each `undo` restores, oldest first.
    earlier: Vec<Lines>,
}

impl Ledger {
    /// Runs a line, and updates the record.
    ///
    /// The retraction of a statement that does not remain is skipped, since after a merge it may
    /// name another fact. So is an `undo` that would reach the opening lines.
    pub fn run(&mut self, line: &str) -> Result<Lines, String> {
        let is_undo = line == "undo.";
        let is_opening = |last: &String| last.starts_with("frame(all") && !last.contains('?');
        let next = self.after(self.remaining.clone(), line);
        if next.is_none() && !is_by_pattern(&parse(line))
            || is_undo && self.earlier.last().is_none_or(|before| !before.iter().any(is_opening))
        {
            return Ok(vec!["error[not-told]".into()]);
        }
        let lines = run(&mut self.kb, line);
        let next = match (next, lines == ["error[not-told]"]) {
            (None, true) => return Ok(lines),
            (None, false) => {
                return Err(format!("{line} matches no told fact, and gives {lines:?}"));
            }
            (_, true) if is_undo || line.starts_with("retract ") => {
                return Err(format!("{line} finds nothing to take back"));
            }
            (Some(next), _) => next,
        };
        if is_error(&lines) {
        } else if is_undo {
            self.remaining = self.earlier.pop().unwrap_or_default();
        } else if parse(line).changes_the_base() {
            self.earlier.push(std::mem::replace(&mut self.remaining, next));
        } else if lines.iter().any(|line| line.starts_with("refuted")) {
            self.earlier.push(self.remaining.clone());
        }
        Ok(lines)
    }

    /// Returns what would remain after each trial of a `whatif`, up to one that retracts nothing.
    pub fn during(&mut self, trials: &[Trial]) -> Vec<Lines> {
        let mut remaining = self.remaining.clone();
        let stages = trials.iter().map_while(|trial| {
            let line = match trial {
                Trial::Tell(fact) => format!("{fact}."),
                Trial::Now(fact) => format!("now {fact}."),
                Trial::Retract(it) => Statement::Retract(it.clone()).to_string(),
            };
            remaining = self.after(remaining.clone(), &line)?;
            Some(remaining.clone())
        });
        stages.collect()
    }

    /// Returns what would remain after a change, or `None` if it retracts nothing.
    pub fn after(&mut self, mut remaining: Lines, line: &str) -> Option<Lines> {
        let before = remaining.clone();
        match parse(line) {
            Statement::Now(facts) => {
                let old: Vec<_> = facts.iter().flat_map(|it| read_literal(it).replaced()).collect();
                self.remove(&mut remaining, |kb, fact| old.iter().any(|it| matches(kb, it, fact)));
                remaining.extend(facts.iter().map(|fact| format!("{fact}.")));
                return Some(remaining);
            }
            Statement::Retract(Retraction::Frame(frame)) => {
                let frame = read_frame(&frame);
                self.remove(&mut remaining, |kb, fact| are_one(kb, &frame, &fact.args[0]));
            }
            Statement::Retract(Retraction::Fact(written)) => {
                let pattern = read_literal(&written);
                let exactly = pattern.to_atom();
                self.remove(&mut remaining, |kb, fact| {
                    exactly.as_ref().map_or_else(|| matches(kb, &pattern, fact), |it| it == fact)
                });
            }
            Statement::Retract(_) => remaining.retain(|told| *told != line["retract ".len()..]),
            _ => remaining.push(line.into()),
        }
        (remaining != before).then_some(remaining)
    }

    /// Removes told facts, even from a line that tells several.
    fn remove(&mut self, lines: &mut Lines, is_gone: impl Fn(&mut KnowledgeBase, &Atom) -> bool) {
        lines.retain_mut(|line| {
            let told = facts_told(line);
            let kept = told.iter().filter(|fact| !is_gone(&mut self.kb, fact));
            let kept: Vec<_> = kept.map(Atom::to_string).collect();
            if kept.len() < told.len() {
                *line = format!("{}.", kept.join(", "));
            }
            told.is_empty() || !kept.is_empty()
        });
    }
}

pub fn facts_told(line: &str) -> Vec<Atom> {
    // A line with a variable is no plain fact, and parsing it would be most of the work.
    let Some(Statement::Tell { path, .. }) = (!line.contains('?')).then(|| parse(line)) else {
        return Vec::new();
    };
    read_path(&path).iter().filter_map(Step::literal).filter_map(Literal::to_atom).collect()
}

pub fn is_by_pattern(statement: &Statement) -> bool {
    match statement {
        Statement::Retract(Retraction::Fact(it)) => read_literal(it).to_atom().is_none(),
        other => matches!(other, Statement::Retract(Retraction::Frame(_))),
    }
}

fn matches(kb: &mut KnowledgeBase, pattern: &Literal, fact: &Atom) -> bool {
    let fits = |(arg, frame): (&Term, _)| arg.frame().is_none_or(|it| are_one(kb, it, frame));
    fact.is(pattern.sign, &pattern.slot) && pattern.args.iter().zip(&fact.args).all(fits)
}

/// Returns true if two names are of one frame. Only the engine knows what has been merged, and a
/// comparison asks it without running an operation. An unknown is written with a capital.
fn are_one(kb: &mut KnowledgeBase, a: &Frame, b: &Frame) -> bool {
    let is_unknown = |it: &Frame| it.to_string().starts_with(char::is_uppercase);
    a == b || (is_unknown(a) || is_unknown(b)) && run(kb, &format!("ask {a} = {b}.")) == ["yes"]
}
