//! Finds pending atoms that no derivation can have, whatever is given. Departure: the paper has no
//! such test.
//!
//! For example, a parse never leads from a mentioned list to a tail that is not mentioned.
//! Templates cannot show that, because each successor has one more given atom. Forgetting the given
//! atoms leaves only finitely many *patterns*, and a least fixpoint finds those that can be
//! derived.

use rustc_hash::FxHashMap;

use super::clauses::{Atom, RuleSet};
use super::templates::Template;
use super::terms::{Args, Bounded, Node, Terms};
use crate::store::RelId;

/// A relation, and which of its arguments are the extra term. The other arguments are mentioned
/// terms.
type Pattern = (Option<RelId>, Vec<bool>);

/// A cache of whether each pattern can be derived.
#[derive(Default)]
pub struct Patterns(FxHashMap<Pattern, bool>);

fn patterns_of(template: &Template) -> Vec<Pattern> {
    template
        .pending
        .iter()
        .map(|atom| (atom.rel, atom.args.iter().map(|&arg| arg == template.extra).collect()))
        .collect()
}

/// Returns the patterns of the premises, for each way in which a rule can conclude this pattern.
fn ways(
    (rel, is_extra): &Pattern,
    rules: &RuleSet,
    terms: &mut Terms<'_>,
) -> Bounded<Vec<Vec<Pattern>>> {
    let variable = |(at, &is_extra): (usize, &bool)| {
        terms.make(Node::Variable(if is_extra { 0 } else { at + 1 }))
    };
    let args: Args = is_extra.iter().enumerate().map(variable).collect::<Bounded<_>>()?;
    let extra = terms.make(Node::Variable(0))?;
    // Making the other variables arguments of the goal keeps them from containing the extra term.
    let goal = Atom { rel: None, args: args.iter().copied().filter(|&arg| arg != extra).collect() };
    let pending = vec![Atom { rel: *rel, args }];
    let variables = is_extra.len() + 1;
    let template =
        Template { given: Vec::new(), pending, goal, extra, steps: Vec::new(), variables };
    let mut found = Vec::new();
    rules
        .clauses
        .iter()
        .try_for_each(|clause| rules.successors(&template, 0, clause, terms, &mut found))?;
    Ok(found.iter().map(patterns_of).collect())
}

impl Patterns {
    /// Returns false if one of the template's pending atoms can have no derivation.
    pub fn allow(
        &mut self,
        template: &Template,
        rules: &RuleSet,
        terms: &mut Terms<'_>,
    ) -> Bounded<bool> {
        let wanted = patterns_of(template);
        let mut new = FxHashMap::default();
        let mut pending = wanted.clone();
        while let Some(pattern) = pending.pop() {
            if !self.0.contains_key(&pattern) && !new.contains_key(&pattern) {
                let ways = ways(&pattern, rules, terms)?;
                pending.extend(ways.iter().flatten().cloned());
                new.insert(pattern, ways);
            }
        }
        self.0.extend(new.keys().map(|pattern| (pattern.clone(), false)));
        loop {
            terms.spend(new.values().map(Vec::len).sum())?;
            let is_derived = |_: &_, ways: &mut Vec<Vec<_>>| {
                ways.iter().any(|way| way.iter().all(|it| self.0[it]))
            };
            let derived: Vec<_> =
                new.extract_if(is_derived).map(|(pattern, _)| (pattern, true)).collect();
            if derived.is_empty() {
                return Ok(wanted.iter().all(|pattern| self.0[pattern]));
            }
            self.0.extend(derived);
        }
    }
}
