//! Grows a set of templates until it justifies itself, or until it contains a counterexample.

use super::clauses::RuleSet;
use super::counterexample::Counterexample;
use super::patterns::Patterns;
use super::templates::Template;
use super::terms::{Bound, Bounded, MOST_TEMPLATES, Terms};
use crate::engine::{Engine, Halt, Run};
use crate::sorting::Sort;
use crate::store::RuleNo;

/// The result of checking a rule set for locality.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// The rule set is local. The number is the size of the self-justifying set of templates.
    Local(usize),
    NotLocal(Counterexample),
    Undecided(Bound),
}

struct Search<'e> {
    terms: Terms<'e>,
    rules: RuleSet,
    patterns: Patterns,
    /// The templates met so far, oldest first. Each has a pending atom.
    members: Vec<Template>,
    /// True if a term grew too large, so that some templates were not examined.
    has_gaps: bool,
}

impl Search<'_> {
    /// Returns the successors of a member, for one of its pending atoms, that the members do not
    /// cover.
    fn uncovered(&mut self, member: usize, at: usize) -> Bounded<Vec<Template>> {
        let (mut successors, mut open) = (Vec::new(), Vec::new());
        for clause in &self.rules.clauses {
            match self.rules.successors(
                &self.members[member],
                at,
                clause,
                &mut self.terms,
                &mut successors,
            ) {
                Err(Bound::Symbols) => self.has_gaps = true,
                other => other?,
            }
        }
        for successor in successors {
            if self.patterns.allow(&successor, &self.rules, &mut self.terms)?
                && !self.rules.covers(&self.members, &successor, &self.terms)?
            {
                open.push(successor);
            }
        }
        Ok(open)
    }

    /// Returns a template that is a counterexample, or `None` if the members justify themselves.
    fn run(&mut self) -> Bounded<Option<Template>> {
        for clause in &self.rules.clauses {
            for template in self.rules.first_templates(clause, &mut self.terms)? {
                if self.patterns.allow(&template, &self.rules, &mut self.terms)? {
                    self.members.push(template);
                }
            }
        }
        for member in 0.. {
            let Some(pending) = self.members.get(member).map(|it| it.pending.len()) else { break };
            if self.members.len() > MOST_TEMPLATES {
                return Err(Bound::Templates);
            }
            let work = |all: &[Template]| all.iter().map(|it| it.pending.len()).sum::<usize>();
            let mut best = None::<Vec<_>>;
            for at in 0..pending {
                let mut open = self.uncovered(member, at)?;
                if let Some(found) = open.iter().position(|it| it.pending.is_empty()) {
                    return Ok(Some(open.swap_remove(found)));
                }
                best = best.filter(|best| work(best) <= work(&open)).or(Some(open));
                if best.as_ref().is_some_and(Vec::is_empty) {
                    break;
                }
            }
            let mut open = best.unwrap_or_default();
            open.arrange_by_key(|it| (it.pending.len(), it.given.len()));
            for successor in open {
                // A successor may be an instance of another that has just been added, so coverage
                // is tested again.
                if !self.rules.covers(&self.members, &successor, &self.terms)? {
                    self.members.push(successor);
                }
            }
        }
        if self.has_gaps { Err(Bound::Symbols) } else { Ok(None) }
    }
}

/// Checks whether the rules of one local set are local.
pub fn check(engine: &Engine, rules: &[RuleNo]) -> Run<Verdict> {
    let mut terms = Terms::new(engine);
    let verdict = RuleSet::new(rules, &mut terms).and_then(|rules| {
        let mut search = Search {
            terms,
            rules,
            patterns: Patterns::default(),
            members: Vec::new(),
            has_gaps: false,
        };
        let found = search.run()?;
        Ok(match found {
            Some(template) => {
                Verdict::NotLocal(Counterexample::new(&template, &search.rules, &search.terms))
            }
            None => Verdict::Local(search.members.len()),
        })
    });
    match verdict {
        Err(Bound::Interrupted) => Halt::Interrupted.stop(),
        other => Ok(other.unwrap_or_else(Verdict::Undecided)),
    }
}
