//! Settles what each variable of a path refers to, so that substitution need not know of scopes.

use std::collections::BTreeSet;

use super::{Predicate, Step, Symbol, Term, Test};
use crate::syntax::ast::Sign;

pub type Bound = BTreeSet<Symbol>;

/// Gives a name of its own to each variable that is local to a branch, an `unless` or an aggregate.
/// It also tells an `in` that binds its variable from one that tests it.
pub fn resolve_scopes(path: &mut [Step], bound: Bound) {
    resolve(path, bound, &mut 0);
}

fn resolve(path: &mut [Step], mut bound: Bound, steps_met: &mut usize) {
    for step in path {
        let is_unbound = |term: &Term| matches!(term, Term::Variable(it) if !bound.contains(it));
        match step {
            Step::Test(Test { sign: Sign::Positive, predicate: Predicate::In, args })
                if is_unbound(&args[0]) =>
            {
                *step = Step::Among(args[0].clone(), args[1..].to_vec());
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
