//! Says why a formula is true or false in a structure.
//!
//! The reason is a list of clauses about the things there. Where one thing settles a quantifier, it
//! is named. Where all are needed, one clause such as "a reads no book" covers them if the formula
//! is simple enough, and otherwise they are taken in turn.

use super::phrases::{Clause, list, series};
use super::situation::Scene;
use crate::prover::{Mode, Predicate, Term, Thing, Wff};
use crate::sorting::Sort;

/// No more clauses than this are collected, since fewer are shown.
const ENOUGH: usize = 100;
const MOST_CASES: usize = 100_000;

/// A formula, with the truth value that it must have.
type Signed<'w> = (&'w Wff, bool);

/// Returns the reason for a sentence's truth value. It is empty if logic alone gives that value, or
/// if there are too many cases.
pub(super) fn reason(scene: &Scene<'_>, sentence: &Wff) -> String {
    if scene.structure.cost(sentence) > MOST_CASES {
        return String::new();
    }
    let mut reasons = Reasons { scene, clauses: Vec::new(), differences: Vec::new() };
    reasons.explain(sentence, &[]);
    let counts =
        |it: &Wff| matches!(it, Wff::Atom(Predicate::Equal, sides) if sides[0] != sides[1]);
    match (scene.structure.size, &reasons.clauses[..], &reasons.differences[..]) {
        (1, [], []) if sentence.has(&counts) => "there is just one thing".into(),
        (size, [], []) if sentence.has(&counts) => format!("there are just {size} things"),
        (_, [], clauses) | (_, clauses, _) => list(clauses),
    }
}

struct Reasons<'s> {
    scene: &'s Scene<'s>,
    clauses: Vec<Clause>,
    /// That two things differ goes without saying, unless there is nothing else to say.
    differences: Vec<Clause>,
}

impl Reasons<'_> {
    fn holds(&self, wff: &Wff, values: &[Thing]) -> bool {
        self.scene.structure.holds(wff, values)
    }

    fn explain(&mut self, wff: &Wff, values: &[Thing]) {
        if self.clauses.len() >= ENOUGH {
            return;
        }
        match wff {
            Wff::Atom(predicate, terms) => {
                let words: Vec<_> = terms.iter().map(|&it| self.word(it, values)).collect();
                let clause = self.scene.clause(*predicate, self.holds(wff, values), &words);
                match predicate {
                    Predicate::Equal if words[0] == words[1] => {}
                    Predicate::Equal if terms.iter().all(|it| it.as_variable().is_some()) => {
                        add(&mut self.differences, clause)
                    }
                    _ => add(&mut self.clauses, clause),
                }
            }
            Wff::Join(mode, parts)
                if let Some(decisive) =
                    parts.iter().find(|it| self.holds(it, values) == (*mode == Mode::Any)) =>
            {
                self.explain(decisive, values)
            }
            Wff::Not(_) | Wff::Iff(_) | Wff::Join(..) => {
                wff.parts().iter().for_each(|part| self.explain(part, values))
            }
            Wff::Bind(mode, _, body) => self.quantifier((body, *mode == Mode::Any), values),
        }
    }

    /// Explains whether some thing gives a body the value that is wanted.
    fn quantifier(&mut self, (body, wanted): Signed<'_>, values: &[Thing]) {
        let cases: Vec<_> =
            self.scene.structure.things().map(|it| [values, &[it]].concat()).collect();
        if let Some(witness) = cases.iter().find(|it| self.holds(body, it) == wanted) {
            return self.explain(body, witness);
        }
        let mut conditions = Vec::new();
        conjuncts((body, wanted), &mut conditions);
        let is_property =
            |(wff, _): &Signed<'_>| matches!(wff.terms(), [it] if is_newest(*it, values));
        let properties: Vec<_> = conditions.iter().copied().filter(is_property).collect();
        let is_met = |case: &Vec<_>, some: &[Signed<'_>]| {
            some.iter().all(|(wff, value)| self.holds(wff, case) == *value)
        };
        // The fewest properties that nothing has make the simplest reason.
        let unmet = (1..=properties.len())
            .map(|count| &properties[..count])
            .find(|some| !cases.iter().any(|case| is_met(case, some)));
        let denies_a_relation =
            conditions.iter().any(|(wff, value)| *value && wff.terms().len() > 1);
        let whole = || self.nothing_meets(&conditions, values);
        let fewest = || self.nothing_meets(unmet?, values);
        match if denies_a_relation { whole().or_else(fewest) } else { fewest().or_else(whole) } {
            Some(clause) => add(&mut self.clauses, clause),
            None => cases.iter().for_each(|case| self.explain(body, case)),
        }
    }

    /// Says in one clause that nothing meets some conditions, if they are literals about the thing
    /// and at most one of them is a relation.
    fn nothing_meets(&self, conditions: &[Signed<'_>], values: &[Thing]) -> Option<Clause> {
        let mut conditions = conditions.to_vec();
        conditions.arrange_by_key(|(wff, value)| (wff.terms().len() != 1, !value));
        let (&(main, value), properties) = conditions.split_last()?;
        let property = |&(wff, value): &Signed<'_>| {
            let clause = self.about(wff, value, values, "it").filter(|_| wff.terms().len() == 1)?;
            clause.subject.map(|_| clause.rest)
        };
        let mut properties: Vec<_> = properties.iter().map(property).collect::<Option<_>>()?;
        let noun = properties.iter().enumerate().find_map(|(at, it)| {
            Some((at, it.strip_prefix("is a ").or(it.strip_prefix("is an "))?.to_owned()))
        });
        let determiner = if value { "no" } else { "every" };
        let mut things = match noun {
            Some((at, noun)) => {
                properties.remove(at);
                format!("{determiner} {noun}")
            }
            None => format!("{determiner}thing"),
        };
        if !properties.is_empty() {
            things += &format!(" that {}", series(&properties));
        }
        let is_bare_equation =
            matches!(main, Wff::Atom(Predicate::Equal, _)) && conditions.len() == 1;
        let clause = self
            .about(main, true, values, &things)
            .filter(|it| it.subject.is_some() && !is_bare_equation)?;
        // To join another clause to either of these would change its meaning.
        let stands_alone = clause.subject.as_ref() == Some(&things) || !properties.is_empty();
        Some(if stands_alone { Clause { subject: None, rest: list(&[clause]) } } else { clause })
    }

    /// Words an atom that has the newest variable just once, with `things` in its place.
    fn about(&self, atom: &Wff, holds: bool, values: &[Thing], things: &str) -> Option<Clause> {
        let Wff::Atom(predicate, terms) = atom else { return None };
        let word = |&it| if is_newest(it, values) { things.into() } else { self.word(it, values) };
        let words: Vec<_> = terms.iter().map(word).collect();
        let places = terms.iter().filter(|&&it| is_newest(it, values)).count();
        (places == 1).then(|| self.scene.clause(*predicate, holds, &words))
    }

    fn word(&self, term: Term, values: &[Thing]) -> String {
        match term {
            Term::Constant(name) => self.scene.signature.name(name),
            Term::Variable(variable) => self.scene.label(values[variable.0]),
        }
    }
}

fn add(clauses: &mut Vec<Clause>, clause: Clause) {
    if !clauses.contains(&clause) {
        clauses.push(clause);
    }
}

/// Whether a term is the variable that is bound next after those with these values.
fn is_newest(term: Term, values: &[Thing]) -> bool {
    term.as_variable().is_some_and(|it| it.0 == values.len())
}

/// Collects the conditions which must all be met for a formula to have a value.
fn conjuncts<'w>((wff, value): Signed<'w>, found: &mut Vec<Signed<'w>>) {
    match wff {
        Wff::Not(inner) => conjuncts((inner, !value), found),
        Wff::Join(mode, parts) if mode.signed(value) == Mode::All => {
            parts.iter().for_each(|part| conjuncts((part, value), found))
        }
        _ => found.push((wff, value)),
    }
}
