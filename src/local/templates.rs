//! Templates. Each stands for the last steps of a derivation that needs one term, the *extra* term,
//! beyond those that are mentioned.

use super::clauses::{Atom, Clause, RuleSet};
use super::terms::{Bindings, Bounded, Term, Terms};
use crate::store::RuleNo;

/// The goal follows from the `given` atoms, which do not use the extra term, and the `pending`
/// atoms, which do.
///
/// Invariant: the extra term occurs only in the pending atoms, and there only as a whole argument.
#[derive(Clone)]
pub struct Template {
    pub given: Vec<Atom>,
    /// The atoms whose derivations are still to be examined, as a multiset.
    pub pending: Vec<Atom>,
    pub goal: Atom,
    pub extra: Term,
    /// The conclusion and the rule of each step of the derivation, last step first.
    pub steps: Vec<(Atom, Option<RuleNo>)>,
    /// One more than the highest number that a variable of the template can have.
    pub variables: usize,
}

/// A backtracking search over which arguments of a rule's premises are the extra term.
struct Choice<'a, 'e> {
    rules: &'a RuleSet,
    terms: &'a mut Terms<'e>,
    /// The template being built, without the premises and before the bindings are applied.
    rest: Template,
    premises: Vec<Atom>,
    /// For each argument that is decided so far, whether it is the extra term.
    chosen: Vec<bool>,
    found: &'a mut Vec<Template>,
}

impl Choice<'_, '_> {
    /// Returns the template with those premises whose arguments are all decided. Returns `None` if
    /// it is ill formed, which no further choice can mend.
    fn template(&mut self, bindings: &Bindings) -> Bounded<Option<Template>> {
        let terms = &mut *self.terms;
        let rest = &self.rest;
        let extra = terms.instance(rest.extra, bindings)?;
        let mut chosen = &self.chosen[..];
        let mut atoms: Vec<(_, Vec<_>)> = [&rest.goal]
            .into_iter()
            .chain(&rest.given)
            .chain(&rest.pending)
            .map(|atom| (atom, atom.args.iter().map(|&arg| arg == rest.extra).collect()))
            .collect();
        for premise in &self.premises {
            let Some((its, later)) = chosen.split_at_checked(premise.args.len()) else { break };
            atoms.push((premise, its.to_vec()));
            chosen = later;
        }
        let mut given = Vec::new();
        let mut pending = Vec::new();
        let mut goal = None;
        for (atom, is_extra) in atoms {
            let atom = atom.instance(terms, bindings)?;
            let is_sound = |(&arg, &is_extra): (&Term, &bool)| {
                terms.is_possible(arg) && (is_extra || !terms.contains_subterm(arg, extra))
            };
            // The goal must never contain the extra term, even where that is still a bare variable.
            let is_extra = if goal.is_none() { vec![false; is_extra.len()] } else { is_extra };
            if !atom.args.iter().zip(&is_extra).all(is_sound) {
                return Ok(None);
            }
            match goal {
                None => goal = Some(atom),
                Some(_) if is_extra.contains(&true) => pending.push(atom),
                Some(_) => given.extend((!given.contains(&atom)).then_some(atom)),
            }
        }
        let is_new = !self.rules.ground.contains(&extra) && terms.is_possible(extra);
        Ok(goal.filter(|_| is_new).map(|goal| Template {
            given,
            pending,
            goal,
            extra,
            steps: Vec::new(),
            variables: rest.variables,
        }))
    }

    fn choose(&mut self, bindings: &mut Bindings) -> Bounded {
        let Some(mut template) = self.template(bindings)? else { return Ok(()) };
        let Some(&arg) =
            self.premises.iter().flat_map(|premise| &premise.args).nth(self.chosen.len())
        else {
            let steps = self
                .rest
                .steps
                .iter()
                .map(|(atom, rule)| Ok((atom.instance(self.terms, bindings)?, *rule)));
            template.steps = steps.collect::<Bounded<_>>()?;
            let is_possible = template
                .steps
                .iter()
                .flat_map(|(atom, _)| &atom.args)
                .all(|&arg| self.terms.is_possible(arg));
            self.found.extend(is_possible.then_some(template));
            return Ok(());
        };
        for is_extra in [false, true] {
            self.chosen.push(is_extra);
            bindings.with_undo(|bindings| {
                let fits = !is_extra || self.terms.unify(arg, self.rest.extra, bindings)?;
                if fits { self.choose(bindings) } else { Ok(()) }
            })?;
            self.chosen.pop();
        }
        Ok(())
    }
}

impl RuleSet {
    /// Returns the templates in which this clause concludes the goal, and some premise uses the
    /// extra term.
    pub fn first_templates(
        &self,
        clause: &Clause,
        terms: &mut Terms<'_>,
    ) -> Bounded<Vec<Template>> {
        let goal = clause.conclusion.clone();
        let extra = terms.make(super::terms::Node::Variable(clause.variables))?;
        let steps = vec![(goal.clone(), clause.rule)];
        let rest = Template {
            given: Vec::new(),
            pending: Vec::new(),
            goal,
            extra,
            steps,
            variables: clause.variables + 1,
        };
        let premises = clause.premises.clone();
        let mut found = Vec::new();
        Choice { rules: self, terms, rest, premises, chosen: Vec::new(), found: &mut found }
            .choose(&mut Bindings::default())?;
        found.retain(|template| !template.pending.is_empty());
        Ok(found)
    }

    /// Adds the templates in which this clause concludes the pending atom of `of` at position `at`.
    pub fn successors(
        &self,
        of: &Template,
        at: usize,
        clause: &Clause,
        terms: &mut Terms<'_>,
        found: &mut Vec<Template>,
    ) -> Bounded {
        if of.pending[at].rel != clause.conclusion.rel {
            return terms.spend(1);
        }
        let mut rest = Template { variables: of.variables + clause.variables, ..of.clone() };
        let mut bindings = Bindings::default();
        let (atom, mut rename) = (rest.pending.remove(at), |atom: &Atom| {
            atom.map(|arg| terms.renamed(arg, of.variables))
        });
        let conclusion = rename(&clause.conclusion)?;
        let premises = clause.premises.iter().map(rename).collect::<Bounded<_>>()?;
        if !terms.unify_all(&conclusion.args, &atom.args, &mut bindings)? {
            return Ok(());
        }
        rest.steps.push((atom, clause.rule));
        Choice { rules: self, terms, rest, premises, chosen: Vec::new(), found }
            .choose(&mut bindings)
    }
}
