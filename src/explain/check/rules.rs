//! Whether a step is an instance of its rule.

use super::equality::Equality;
use crate::properties::logic::{
    Atom, Bindings, Declarations, Literal, Step, Term, evaluate, evaluate_args, in_order, read_rule, unify,
};
use crate::syntax::ast::{self, Comparator, Sign, Statement};
use crate::syntax::{Ending, Reader};

pub fn parse(text: &str) -> Option<ast::Rule<'_>> {
    match Reader::new(text, Ending::Optional).next()?.ok()?.statement {
        Statement::Rule(rule) => Some(*rule),
        _ => None,
    }
}

pub fn text(rule: &ast::Rule) -> String {
    ast::Rule { label: None, ..rule.clone() }.to_string()
}

pub fn gives(written: &ast::Rule, premises: &[&Atom], claim: Option<&Atom>, declared: &Declarations) -> bool {
    replay(written, premises, claim, declared).is_some()
}

fn replay(written: &ast::Rule, premises: &[&Atom], claim: Option<&Atom>, declared: &Declarations) -> Option<()> {
    let equality = Equality::of(premises, declared);
    let rename = |leaf: &Term| leaf.frame().map_or_else(|| leaf.clone(), |frame| Term::Frame(equality.frame(frame)));
    let rule = read_rule(written);
    let (key, rest) = (rule.key.map(&rename), rule.rest.map(&rename));
    let premises: Vec<_> = premises.iter().map(|premise| equality.fact(premise)).collect();
    let claim = claim.map(|claim| equality.fact(claim));

    let mut literals: Vec<_> = rest.path.iter().filter_map(Step::literal).collect();
    if rest.if_added {
        literals.insert(usize::from(written.set.is_some()), &key);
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
    for step in &rest.path {
        if let Step::Compare(left, comparator, right) = step {
            let (left, right) = (left.with(&bindings), right.with(&bindings));
            bindings.extend(compare(&left, *comparator, &right, on_same, declared)?);
        }
    }

    // Unification passed over the sums, which can be worked out only now.
    let instance = |literal: &Literal| evaluate_args(&literal.with(&bindings), declared).ok()?.to_atom();
    pairs.iter().all(|(literal, fact)| instance(literal).as_ref() == Some(fact)).then_some(())?;
    match &claim {
        Some(_) => rest.conclusions.iter().any(|conclusion| instance(conclusion) == claim),
        None => rest.conclusions.is_empty(),
    }
    .then_some(())
}

fn compare(
    left: &Term,
    comparator: Comparator,
    right: &Term,
    on_same: &[Atom],
    declared: &Declarations,
) -> Option<Bindings> {
    let value = |term| evaluate(term, declared).ok();
    if let (Term::Variable(name), Comparator::Equal, sum) | (sum, Comparator::Equal, Term::Variable(name)) =
        (left, comparator, right)
    {
        return Some([(name.clone(), Term::Frame(value(sum)?))].into());
    }
    let (left, right) = (&value(left)?, &value(right)?);
    let holds = match comparator {
        Comparator::Equal => left == right,
        Comparator::Differ if declared.is_unknown(left) || declared.is_unknown(right) => {
            [[left, right], [right, left]].iter().any(|pair| on_same.contains(&Atom::new(Sign::Negative, "same", pair)))
        }
        Comparator::Differ => left != right,
        _ => in_order(left, comparator, right),
    };
    holds.then(Bindings::new)
}
