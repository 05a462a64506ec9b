//! Checks that a proof step is an instance of the rule that it cites.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::equality::Equality;
use super::remarks::Premise;
use crate::syntax::ast::{self, Comparator, Sign, Statement};
use crate::syntax::{Ending, Reader};
use crate::testing::properties::logic::{
    Atom, Bindings, Declarations, Literal, Rule, Step, Term, Test, evaluate, evaluate_args,
    in_order, passes, read_rule, read_rule_under, unify,
};

pub fn parse(text: &str) -> Option<ast::Rule<'_>> {
    match Reader::new(text, Ending::Optional).next()?.ok()?.statement {
        Statement::Rule(rule) => Some(*rule),
        _ => None,
    }
}

pub fn text(rule: &ast::Rule) -> String {
    ast::Rule { label: None, ..rule.clone() }.to_string()
}

/// Returns true if `rule` is the instance of `stated`, a rule over slots, for the slot that its
/// first step names.
pub fn is_for_a_slot(rule: &ast::Rule, stated: &str) -> bool {
    let Some(ast::Step::Known(guard)) = rule.path.first() else { return false };
    let Some(ast::TermKind::Name(slot)) = guard.args.first().map(|arg| &arg.kind) else {
        return false;
    };
    parse(stated).is_some_and(|stated| text(&stated.for_slot(slot)) == text(rule))
}

pub fn gives(
    written: &ast::Rule,
    premises: &[Premise],
    claim: Option<&Atom>,
    declared: &Declarations,
) -> bool {
    if let ast::RuleKind::IfAdded(heads) = &written.kind
        && heads.iter().any(|head| matches!(head, ast::Conclusion::Describe(_)))
    {
        return follows_a_description(written, heads, premises, claim);
    }
    // A proof does not say which branches were taken, so any choice of them will do.
    let choices = read_rule_under(written, declared).choices();
    choices.iter().any(|it| replay(it, written.set.is_some(), premises, claim, declared).is_some())
}

/// A proof does not say which frames a description stood for, so this checks only the shape of the
/// conclusion.
fn follows_a_description(
    written: &ast::Rule,
    heads: &[ast::Conclusion],
    premises: &[Premise],
    claim: Option<&Atom>,
) -> bool {
    let Some(claim) = claim.filter(|_| !premises.is_empty()) else { return false };
    let unique =
        heads.iter().any(|head| matches!(head, ast::Conclusion::Describe(it) if it.unique));
    unique && claim.is(Sign::Positive, "same")
        || read_rule(written)
            .rest
            .conclusions
            .iter()
            .any(|head| unify(head, &claim.to_literal()).is_some())
}

/// Matches a rule without `or` against the cited premises and the claim. Returns `None` at the
/// first mismatch.
fn replay(
    rule: &Rule,
    is_for_a_set: bool,
    cited: &[Premise],
    claim: Option<&Atom>,
    declared: &Declarations,
) -> Option<()> {
    let premises: Vec<_> = cited.iter().filter_map(Premise::fact).collect();
    let equality = Equality::of(&premises, declared);
    let rename = |leaf: &Term| {
        leaf.frame().map_or_else(|| leaf.clone(), |frame| Term::Frame(equality.frame(frame)))
    };
    let key = rule.key.map(&rename);
    let rest = rule.rest.map(&rename);
    let premises: Vec<_> = premises.iter().map(|premise| equality.fact(premise)).collect();
    let claim = claim.map(|claim| equality.fact(claim));

    let mut literals: Vec<_> = rest.path.iter().filter_map(Step::literal).collect();
    if rest.if_added {
        literals.insert(usize::from(is_for_a_set), &key);
    }
    let (matched, on_same) = premises.split_at_checked(literals.len())?;
    on_same.iter().all(|premise| &*premise.slot == "same").then_some(())?;

    let mut pairs: Vec<_> = literals.into_iter().zip(matched).collect();
    if !rest.if_added {
        pairs.push((&key, claim.as_ref()?));
    }
    let mut bindings = Bindings::new();
    for (literal, fact) in &pairs {
        bindings.extend(unify(&literal.with(&bindings), &fact.to_literal())?);
    }
    let mut remarks = cited.iter().filter(|premise| premise.fact().is_none());
    for step in &rest.path {
        let is_about = |cited: &[Step], wanted: &[Step]| {
            (numbered(cited, &rename) == numbered(wanted, &|it| it.with(&bindings))).then_some(())
        };
        match step {
            Step::Compare(left, comparator, right) => {
                let left = left.with(&bindings);
                let right = right.with(&bindings);
                bindings.extend(compare(&left, *comparator, &right, on_same, declared)?);
            }
            Step::Unless(literal) => {
                let Premise::Absent(absent) = remarks.next()? else { return None };
                let wanted = evaluate_args(&literal.with(&bindings), declared).ok()?;
                is_about(absent, &[Step::Ask(wanted)])?;
            }
            Step::UnlessPath(path) => {
                let Premise::Absent(absent) = remarks.next()? else { return None };
                is_about(absent, path)?;
            }
            Step::Test(test) => {
                let args = test.args.iter().map(|arg| arg.with(&bindings)).collect();
                passes(&Test { args, ..*test }, declared).ok()?.then_some(())?;
            }
            Step::Aggregate(aggregate) => {
                let Premise::Total(total, value) = remarks.next()? else { return None };
                is_about(&[Step::Aggregate(total.clone())], std::slice::from_ref(step))?;
                bindings.insert(aggregate.result.clone(), Term::Frame(value.clone()));
            }
            Step::Ask(_) | Step::Known(_) => {}
            Step::Or(_) | Step::Among(..) | Step::Optional(_) => return None,
        }
    }
    remarks.next().is_none().then_some(())?;

    // Unification skipped the sums, which can be evaluated only now that every variable is bound.
    let instance =
        |literal: &Literal| evaluate_args(&literal.with(&bindings), declared).ok()?.to_atom();
    pairs.iter().all(|(literal, fact)| instance(literal).as_ref() == Some(fact)).then_some(())?;
    match &claim {
        Some(_) => rest.conclusions.iter().any(|conclusion| instance(conclusion) == claim),
        None => rest.conclusions.is_empty(),
    }
    .then_some(())
}

/// Returns a path with its variables numbered in order, so that their names do not count.
fn numbered(path: &[Step], leaf: &dyn Fn(&Term) -> Term) -> Vec<Step> {
    let numbers = RefCell::new(BTreeMap::new());
    let number = |term: &Term| match leaf(term) {
        Term::Variable(name) => {
            let next = numbers.borrow().len();
            Term::Variable(numbers.borrow_mut().entry(name).or_insert(next).to_string().into())
        }
        other => other,
    };
    path.iter().map(|step| step.map(&number)).collect()
}

fn compare(
    left: &Term,
    comparator: Comparator,
    right: &Term,
    on_same: &[Atom],
    declared: &Declarations,
) -> Option<Bindings> {
    let value = |term| evaluate(term, declared).ok();
    if let (Term::Variable(name), Comparator::Equal, sum)
    | (sum, Comparator::Equal, Term::Variable(name)) = (left, comparator, right)
    {
        return Some([(name.clone(), Term::Frame(value(sum)?))].into());
    }
    let left = &value(left)?;
    let right = &value(right)?;
    let holds = match comparator {
        Comparator::Equal => left == right,
        Comparator::Differ if declared.is_unknown(left) || declared.is_unknown(right) => {
            [[left, right], [right, left]]
                .iter()
                .any(|pair| on_same.contains(&Atom::new(Sign::Negative, "same", pair)))
        }
        Comparator::Differ => left != right,
        _ => in_order(left, comparator, right),
    };
    holds.then(Bindings::new)
}
