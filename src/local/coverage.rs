//! Decides whether a template is *covered*: whether its goal follows without its extra term,
//! assuming the templates that have already been met.
//!
//! That assumption is sound by induction on the length of the derivations of the pending atoms,
//! since those of a successor are one step shorter.

use rustc_hash::FxHashSet;

use super::clauses::{Atom, RuleSet};
use super::templates::Template;
use super::terms::{Args, Bindings, Bounded, Node, Term, Terms};
use crate::sorting::Sort;
use crate::store::RelId;

/// A rule, or a template that serves as one, with the variables that are already bound.
struct Lemma<'a> {
    premises: &'a [Atom],
    conclusion: &'a Atom,
    bindings: Bindings,
}

/// Forward chaining that is confined to the terms in `within`, which is sorted.
struct Chaining<'a, 'e> {
    terms: &'a Terms<'e>,
    within: Vec<Term>,
    facts: Vec<Atom>,
    known: FxHashSet<Atom>,
    /// True if the facts contradict each other. No knowledge base holds such premises, so no
    /// conclusion is lost.
    is_contradictory: bool,
}

impl Chaining<'_, '_> {
    fn add(&mut self, atom: Atom) {
        if self.known.insert(atom.clone()) {
            let opposite = |rel: RelId| Atom { rel: Some(rel.opposite()), args: atom.args.clone() };
            self.is_contradictory |= atom.rel.is_none_or(|rel| self.known.contains(&opposite(rel)));
            self.facts.push(atom);
        }
    }

    /// Applies a lemma. The compound arguments of the conclusion, from `place` on, are matched
    /// before any premise, because few terms fit them.
    fn apply(
        &mut self,
        place: usize,
        premises: &[Atom],
        conclusion: &Atom,
        bindings: &mut Bindings,
    ) -> Bounded {
        let is_compound =
            |&at: &usize| matches!(self.terms.node(conclusion.args[at]), Node::Applied(_));
        let Some(place) = (place..conclusion.args.len()).find(is_compound) else {
            return self.join(premises, conclusion, bindings);
        };
        self.terms.spend(self.within.len())?;
        (0..self.within.len()).try_for_each(|at| {
            bindings.with_undo(|bindings| {
                match self.terms.matches(conclusion.args[place], self.within[at], bindings) {
                    true => self.apply(place + 1, premises, conclusion, bindings),
                    false => Ok(()),
                }
            })
        })
    }

    fn join(&mut self, premises: &[Atom], conclusion: &Atom, bindings: &mut Bindings) -> Bounded {
        let Some((premise, later)) = premises.split_first() else {
            return self.conclude(conclusion, &mut Args::new(), bindings);
        };
        self.terms.spend(1 + self.facts.len() / 4)?;
        (0..self.facts.len()).try_for_each(|at| {
            bindings.with_undo(|bindings| {
                let fits = self.facts[at].rel == premise.rel
                    && self.terms.match_all(&premise.args, &self.facts[at].args, bindings);
                if fits { self.join(later, conclusion, bindings) } else { Ok(()) }
            })
        })
    }

    /// Adds each instance of the conclusion whose arguments are all among the allowed terms. `args`
    /// holds the arguments that are found so far.
    fn conclude(&mut self, conclusion: &Atom, args: &mut Args, bindings: &mut Bindings) -> Bounded {
        self.terms.spend(3)?;
        let Some(&pattern) = conclusion.args.get(args.len()) else {
            self.add(Atom { rel: conclusion.rel, args: args.clone() });
            return Ok(());
        };
        let value = if let Node::Variable(variable) = *self.terms.node(pattern) {
            bindings.get(variable)
        } else {
            None
        };
        let places = value.map_or(0..self.within.len(), |value| {
            self.within.binary_search(&value).map_or(0..0, |at| at..at + 1)
        });
        self.terms.spend(places.len())?;
        places.into_iter().try_for_each(|at| {
            args.push(self.within[at]);
            let result = bindings.with_undo(|bindings| {
                match self.terms.matches(pattern, self.within[at], bindings) {
                    true => self.conclude(conclusion, args, bindings),
                    false => Ok(()),
                }
            });
            args.pop();
            result
        })
    }
}

/// Adds a lemma for each way to match a member's pending atoms, from `matched.len()` on, with
/// distinct pending atoms of the template.
fn lemmas<'a>(
    member: &'a Template,
    template: &Template,
    terms: &Terms<'_>,
    matched: &mut Vec<usize>,
    bindings: &mut Bindings,
    found: &mut Vec<Lemma<'a>>,
) -> Bounded {
    terms.spend(1 + template.pending.len())?;
    let Some(pattern) = member.pending.get(matched.len()) else {
        found.push(Lemma {
            premises: &member.given,
            conclusion: &member.goal,
            bindings: bindings.clone(),
        });
        return terms.spend(10 + member.variables);
    };
    for (at, atom) in template.pending.iter().enumerate() {
        let is_alike =
            |(&ours, &theirs): (&Term, &Term)| (ours == member.extra) == (theirs == template.extra);
        if !matched.contains(&at)
            && pattern.rel == atom.rel
            && pattern.args.iter().zip(&atom.args).all(is_alike)
        {
            matched.push(at);
            bindings.with_undo(|bindings| {
                match terms.match_all(&pattern.args, &atom.args, bindings) {
                    true => lemmas(member, template, terms, matched, bindings, found),
                    false => Ok(()),
                }
            })?;
            matched.pop();
        }
    }
    Ok(())
}

impl RuleSet {
    /// Returns true if the template is covered by the rules and the members, each of which must
    /// have a pending atom.
    pub fn covers(
        &self,
        members: &[Template],
        template: &Template,
        terms: &Terms<'_>,
    ) -> Bounded<bool> {
        let mut within = self.ground.clone();
        let atoms = template.given.iter().chain(&template.pending).chain([&template.goal]);
        let written = atoms.flat_map(|atom| &atom.args).chain([&template.extra]);
        written.for_each(|&term| terms.add_subterms(term, &mut within));
        let mut within: Vec<_> =
            within.into_iter().filter(|&term| term != template.extra).collect();
        within.arrange();
        let rules = self.clauses.iter().map(|it| Lemma {
            premises: &it.premises,
            conclusion: &it.conclusion,
            bindings: Bindings::default(),
        });
        let (mut all, mut bindings): (Vec<_>, _) = (rules.collect(), Bindings::default());
        terms.spend(within.len() + all.len() + members.len())?;
        for member in members.iter().filter(|member| member.pending.len() <= template.pending.len())
        {
            lemmas(member, template, terms, &mut Vec::new(), &mut bindings, &mut all)?;
        }
        let mut chaining = Chaining {
            terms,
            within,
            facts: Vec::new(),
            known: FxHashSet::default(),
            is_contradictory: false,
        };
        template.given.iter().for_each(|atom| chaining.add(atom.clone()));
        loop {
            let before = chaining.facts.len();
            for Lemma { premises, conclusion, bindings } in &mut all {
                chaining.apply(0, premises, conclusion, bindings)?;
                if chaining.known.contains(&template.goal) || chaining.is_contradictory {
                    return Ok(true);
                }
            }
            if chaining.facts.len() == before {
                return Ok(false);
            }
        }
    }
}
