//! Settles what each variable of a path refers to, so that substitution need not know of scopes.

use std::collections::BTreeSet;

use super::{Predicate, Step, Symbol, Term, Test};
use crate::syntax::ast::{Comparator, Sign};

pub type Bound = BTreeSet<Symbol>;

/// Gives a name of its own to each variable that is local to a branch, an `unless` or an aggregate.
/// An `in` that binds its variable becomes a choice among equations.
pub fn resolve_scopes(path: &mut [Step], bound: Bound) {
    resolve(path, bound, &mut 0);
}

fn resolve(path: &mut [Step], mut bound: Bound, steps_met: &mut usize) {
    for step in path {
        match step {
            Step::Test(Test { sign: Sign::Positive, predicate: Predicate::In, args }) if matches!(&args[0], Term::Variable(name) if !bound.contains(name)) =>
            {
                *step = choice_among(&args[0], &args[1..]);
            }
            Step::Or(branches) => {
                branches.iter_mut().for_each(|branch| resolve(branch, bound.clone(), steps_met))
            }
            Step::UnlessPath(path) | Step::Optional(path) => {
                resolve(path, bound.clone(), steps_met)
            }
            Step::Aggregate(aggregate) => resolve(&mut aggregate.path, bound.clone(), steps_met),
            _ => {}
        }
        bound.extend(step.variables());
        *steps_met += 1;
        *step = step.map(&|leaf| match leaf {
            Term::Variable(name) if !bound.contains(name) && !name.starts_with('#') => {
                Term::Variable(format!("#{name}.{steps_met}").into())
            }
            _ => leaf.clone(),
        });
    }
}

/// Returns a step that gives a variable each member in turn. Like any `in`, it needs a value for
/// every variable of its list, so each branch first equates those with themselves.
fn choice_among(variable: &Term, members: &[Term]) -> Step {
    let equation = |a: &Term, b: &Term| Step::Compare(a.clone(), Comparator::Equal, b.clone());
    let needed = members.iter().flat_map(Term::variables).map(Term::Variable);
    let needed: Vec<_> = needed.map(|it| equation(&it, &it)).collect();
    Step::Or(members.iter().map(|it| [&needed[..], &[equation(variable, it)]].concat()).collect())
}
