//! The search for an order of a statement's steps that is an access path. It runs only after
//! lowering has failed, to suggest a correction, and works on the syntax tree.

use super::context::Context;
use super::syntax_tree::variable;
use crate::store::MAX_ARITY;
use crate::syntax::ast::{Comparator, Rule, RuleKind, Sign, Step, Term, TermKind};
use crate::syntax::path_text;

/// The most steps that advice considers at once, which bounds the cost of wording an error.
pub(super) const MAX_ADVISED_STEPS: usize = 101;

/// Returns the text of the statement with its steps in an order that is an access path, if one is
/// found.
pub(super) fn reordered_statement(context: Context<'_>) -> Option<String> {
    let rule = match context {
        Context::Fact => return None,
        Context::Path(path) => {
            return reordered(path.iter(), Vec::new()).map(|path| path_text(&path));
        }
        Context::Rule(rule) => rule,
    };
    let is_if_added = matches!(rule.kind, RuleKind::IfAdded(_));
    // A fact binds the whole key of an if-added rule, but a goal may bind only the frame.
    let bound_places = if is_if_added { MAX_ARITY } else { 1 };
    let bound: Vec<_> = rule.key.args.iter().take(bound_places).filter_map(variable).collect();
    // If the key has arithmetic on an unbound variable, no order of the later steps helps.
    let is_ready = |term| is_bound(term, &bound) || matches!(term.kind, TermKind::Any);
    if is_if_added && !rule.key.args.iter().all(is_ready) {
        return None;
    }
    if let Some(path) = reordered(rule.path.iter(), bound) {
        return Some(format!("{}.", Rule { path, ..rule.clone() }));
    }
    // Another literal may serve as the key, unless the rule is for a set, since the set is checked
    // against the frame of this key.
    if !is_if_added || rule.set.is_some() {
        return None;
    }
    let old_key = Step::Literal(rule.key.clone());
    rule.path.iter().enumerate().find_map(|(at, step)| {
        let Step::Literal(key) = step else { return None };
        let rest = [&old_key].into_iter().chain(&rule.path[..at]).chain(&rule.path[at + 1..]);
        let path = reordered(rest, key.args.iter().filter_map(variable).collect())?;
        Some(format!("{}.", Rule { key: key.clone(), path, ..rule.clone() }))
    })
}

/// Returns the steps in an order that is an access path, given the variables in `bound`. It always
/// takes the earliest step that can come next, to stay near the order written.
fn reordered<'s>(
    steps: impl Iterator<Item = &'s Step<'s>>,
    mut bound: Vec<&'s str>,
) -> Option<Vec<Step<'s>>> {
    let (mut left, mut order): (Vec<_>, _) = (steps.collect(), Vec::new());
    while !left.is_empty() {
        let next =
            left.iter().take(MAX_ADVISED_STEPS).position(|step| try_step(step, &mut bound))?;
        order.push(left.remove(next).clone());
    }
    Some(order)
}

/// Returns whether a step can come next, and if so adds the variables that it binds to `bound`.
fn try_step<'s>(step: &'s Step<'s>, bound: &mut Vec<&'s str>) -> bool {
    match step {
        Step::Literal(literal) | Step::Known(literal) => {
            let is_open = |place, term: &Term<'_>| {
                place > 0
                    && term
                        .leaves()
                        .any(|it| matches!(it.kind, TermKind::Variable(_) | TermKind::Any))
            };
            let ready = literal
                .args
                .iter()
                .enumerate()
                .all(|(place, term)| is_open(place, term) || is_bound(term, bound));
            bound.extend(
                literal.args.iter().flat_map(Term::leaves).filter_map(variable).filter(|_| ready),
            );
            ready
        }
        // A variable that is not bound yet would become local to the `unless`, which would change
        // the meaning.
        Step::Unless(literal) => {
            let is_wildcard =
                |place, term: &Term<'_>| place > 0 && matches!(term.kind, TermKind::Any);
            literal
                .args
                .iter()
                .enumerate()
                .all(|(place, term)| is_wildcard(place, term) || is_bound(term, bound))
        }
        Step::Every(_) | Step::Describe(_) | Step::UnlessPath(_) | Step::Optional(_) => false,
        Step::Test(test) => test.args.iter().all(|arg| is_bound(arg, bound)),
        Step::In(among) => {
            let terms = step.terms();
            let binds = variable(&among.term).filter(|_| among.sign == Sign::Positive);
            let ready = terms[usize::from(binds.is_some())..].iter().all(|it| is_bound(it, bound));
            bound.extend(binds.filter(|_| ready));
            ready
        }
        Step::Or(disjunction) => {
            let ready = disjunction.branches.iter().all(|branch| {
                let mut bound = bound.clone();
                branch.iter().all(|step| try_step(step, &mut bound))
            });
            bound.extend(step.bound_variables().into_iter().filter(|_| ready));
            ready
        }
        Step::Compare(comparison) => {
            let mut unbound = [&comparison.left, &comparison.right]
                .into_iter()
                .filter(|side| !is_bound(side, bound));
            match (unbound.next().map(variable), unbound.next()) {
                (None, _) => true,
                (Some(Some(target)), None) if comparison.comparator == Comparator::Equal => {
                    bound.push(target);
                    true
                }
                _ => false,
            }
        }
    }
}

/// Whether a term can be evaluated once the variables in `bound` have values.
pub(super) fn is_bound<'s>(term: &'s Term<'s>, bound: &[&'s str]) -> bool {
    match &term.kind {
        TermKind::Name(_) | TermKind::Number(_) => true,
        TermKind::Variable(name) => bound.contains(&name.as_ref()),
        TermKind::Any => false,
        TermKind::Compound(_) => term.leaves().all(|leaf| is_bound(leaf, bound)),
        TermKind::Of(of) => of.1.iter().all(|owner| is_bound(owner, bound)),
        TermKind::Negate(inner) => is_bound(inner, bound),
        TermKind::Call(_, args) => args.iter().all(|arg| is_bound(arg, bound)),
        TermKind::Binary(_, sides) => sides.iter().all(|side| is_bound(side, bound)),
        TermKind::Aggregate(aggregate) => {
            let mut bound = bound.to_vec();
            aggregate.path.iter().all(|step| try_step(step, &mut bound))
        }
    }
}
