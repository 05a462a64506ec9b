//! Names the usual mistakes in a formula.
//!
//! A mistake of vocabulary shows in the symbols. A mistake of form is named only if correcting it,
//! alone or with one other, makes the formula right. So no student is told of one that is not
//! there.

use std::collections::BTreeSet;

use super::signature::{Symbol, vocabulary};
use crate::engine::Run;
use crate::syntax::ast::{Connective, Operand, Quantifier, TextbookFormula};
use crate::syntax::nearest;

/// The largest answer, in subformulas, for which corrections are tried.
const LARGEST_CORRECTED: usize = 100;
const MOST_CORRECTIONS: usize = 400;
const MOST_NAMED: usize = 5;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slip {
    Misspelt {
        written: String,
        meant: String,
    },
    /// A predicate has `written` arguments, and should be `meant`.
    Arguments {
        written: usize,
        meant: Symbol,
    },
    Unknown(Symbol),
    LeftOut(Symbol),
    AndUnderAll,
    ImpliesUnderSome,
    SwappedQuantifiers,
    WrongQuantifier,
    Converse,
    /// The two arguments of this predicate are the wrong way round.
    Reversed(String),
}

/// Finds the slips in an answer that is not right. `is_right` judges a correction.
pub(super) fn find<'a>(
    answer: &TextbookFormula<'a>,
    key: &TextbookFormula<'a>,
    mut is_right: impl FnMut(&TextbookFormula<'a>) -> Run<bool>,
) -> Run<Vec<Slip>> {
    let (used, needed) = (vocabulary(answer), vocabulary(key));
    let unused: Vec<_> = needed.difference(&used).collect();
    let unknown = used.difference(&needed).take(MOST_NAMED);
    let mut slips: Vec<_> = unknown.map(|it| of_symbol(it, &needed)).collect();
    let mut respelt = answer.clone();
    slips.iter().for_each(|slip| respell(&mut respelt, slip));
    if slips.is_empty() && !unused.is_empty() {
        return Ok(unused.into_iter().take(MOST_NAMED).cloned().map(Slip::LeftOut).collect());
    }
    if vocabulary(&respelt) != needed
        || respelt.subformulas().count() > LARGEST_CORRECTED
        || !slips.is_empty() && is_right(&respelt)?
    {
        return Ok(slips);
    }
    let single = corrections(&respelt);
    let double = single.iter().flat_map(|(first, once)| {
        corrections(once).into_iter().map(|(second, twice)| (vec![first.clone(), second], twice))
    });
    let all = single.iter().map(|(slip, once)| (vec![slip.clone()], once.clone())).chain(double);
    for (mut named, corrected) in all.take(MOST_CORRECTIONS) {
        if is_right(&corrected)? {
            named.dedup();
            slips.extend(named);
            break;
        }
    }
    Ok(slips)
}

/// Says what is wrong with a symbol that the key does not have.
fn of_symbol(symbol: &Symbol, needed: &BTreeSet<Symbol>) -> Slip {
    let is_name = |it: &Symbol| matches!(it, Symbol::Name(_));
    let alike = || needed.iter().filter(|it| is_name(it) == is_name(symbol));
    if let Some(meant) = alike().find(|it| it.word() == symbol.word()) {
        return Slip::Arguments { written: symbol.places().len(), meant: meant.clone() };
    }
    match nearest(symbol.word(), alike().map(Symbol::word)) {
        Some(meant) => Slip::Misspelt { written: symbol.word().into(), meant: meant.into() },
        None => Slip::Unknown(symbol.clone()),
    }
}

fn respell(formula: &mut TextbookFormula<'_>, slip: &Slip) {
    let Slip::Misspelt { written, meant } = slip else { return };
    let (predicate, operands) = match formula {
        TextbookFormula::Atom(predicate, operands) => (Some(predicate), &mut operands[..]),
        TextbookFormula::Equal(_, sides) => (None, &mut sides[..]),
        TextbookFormula::Different(operands) => (None, &mut operands[..]),
        _ => return formula.parts_mut().iter_mut().for_each(|part| respell(part, slip)),
    };
    let words = predicate.into_iter().chain(operands.iter_mut().map(|it| &mut it.name));
    words.filter(|it| it.text == *written).for_each(|it| it.text = meant.clone().into());
}

type Correction<'a> = (Slip, TextbookFormula<'a>);

/// Lists each formula that comes of correcting one slip anywhere in this one, outermost first.
fn corrections<'a>(formula: &TextbookFormula<'a>) -> Vec<Correction<'a>> {
    let mut found = corrections_at_top(formula);
    for (at, part) in formula.parts().iter().enumerate() {
        for (slip, corrected) in corrections(part) {
            let mut whole = formula.clone();
            whole.parts_mut()[at] = corrected;
            found.push((slip, whole));
        }
    }
    found
}

fn corrections_at_top<'a>(formula: &TextbookFormula<'a>) -> Vec<Correction<'a>> {
    match formula {
        TextbookFormula::Atom(predicate, operands) if let [first, second] = &operands[..] => {
            let turned =
                TextbookFormula::Atom(predicate.clone(), vec![second.clone(), first.clone()]);
            vec![(Slip::Reversed(predicate.text.to_string()), turned)]
        }
        TextbookFormula::Joined(Connective::Implies, sides) => {
            vec![(Slip::Converse, implies(sides[1].clone(), sides[0].clone()))]
        }
        TextbookFormula::Quantified(quantifier, ..) if quantifier.count().is_none() => {
            let mut found = of_connective(formula);
            let (outer, scope) = split(formula).expect("it has a plain quantifier");
            if let Some((inner, matrix)) = split(scope) {
                let moved = inner.over(outer.over(matrix.clone()));
                let exchanged = outer.dual().over(inner.dual().over(matrix.clone()));
                if inner.is_universal != outer.is_universal {
                    found.extend([moved, exchanged].map(|it| (Slip::SwappedQuantifiers, it)));
                }
            }
            found.push((Slip::WrongQuantifier, outer.dual().over(scope.clone())));
            found
        }
        _ => Vec::new(),
    }
}

fn implies<'a>(condition: TextbookFormula<'a>, result: TextbookFormula<'a>) -> TextbookFormula<'a> {
    TextbookFormula::Joined(Connective::Implies, vec![condition, result])
}

/// Corrects the connective under a quantifier.
fn of_connective<'a>(formula: &TextbookFormula<'a>) -> Vec<Correction<'a>> {
    let TextbookFormula::Quantified(quantifier, variables, body) = formula else {
        return Vec::new();
    };
    let over = |body| TextbookFormula::Quantified(*quantifier, variables.clone(), Box::new(body));
    let and = |parts: &[_]| TextbookFormula::joined(Connective::And, parts.to_vec());
    match (quantifier, &**body) {
        (Quantifier::ForAll, TextbookFormula::Joined(Connective::And, parts)) => (1..parts.len())
            .map(|at| (Slip::AndUnderAll, over(implies(and(&parts[..at]), and(&parts[at..])))))
            .collect(),
        (Quantifier::Exists, TextbookFormula::Joined(Connective::Implies, sides)) => {
            vec![(Slip::ImpliesUnderSome, over(and(sides)))]
        }
        _ => Vec::new(),
    }
}

/// A quantifier with what restricts it, as "every student" is `∀x (Student(x) → ...)`.
#[derive(Clone, Copy)]
struct Restricted<'f, 'a> {
    is_universal: bool,
    variables: &'f [Operand<'a>],
    restriction: &'f [TextbookFormula<'a>],
}

/// Splits a quantified formula into its restricted quantifier and what that covers.
fn split<'f, 'a>(
    formula: &'f TextbookFormula<'a>,
) -> Option<(Restricted<'f, 'a>, &'f TextbookFormula<'a>)> {
    let TextbookFormula::Quantified(quantifier, variables, body) = formula else { return None };
    let is_universal = *quantifier == Quantifier::ForAll;
    let usual = if is_universal { Connective::Implies } else { Connective::And };
    let (scope, restriction) = match &**body {
        TextbookFormula::Joined(connective, parts) if *connective == usual => parts.split_last()?,
        other => (other, &[][..]),
    };
    let restricted = Restricted { is_universal, variables, restriction };
    quantifier.count().is_none().then_some((restricted, scope))
}

impl<'a> Restricted<'_, 'a> {
    fn dual(self) -> Self {
        Self { is_universal: !self.is_universal, ..self }
    }

    fn over(self, scope: TextbookFormula<'a>) -> TextbookFormula<'a> {
        let and = |parts| TextbookFormula::joined(Connective::And, parts);
        let (quantifier, body) = match self.is_universal {
            true => (Quantifier::ForAll, implies(and(self.restriction.to_vec()), scope)),
            false => (Quantifier::Exists, and([self.restriction, &[scope]].concat())),
        };
        TextbookFormula::Quantified(quantifier, self.variables.to_vec(), Box::new(body))
    }
}
