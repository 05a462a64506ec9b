//! Recognises a recursion that only optimises a cost, as a search for shortest paths does.
//!
//! A *cost* is the value of a `min` or a `max`, or a number that is worked out from one. The rules
//! must be monotone in it: a better cost gives all that a worse one does, with costs no worse.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::compile::{Arg, Comparison, Expr, Program, Rule, Step, Var};
use crate::sorting::Sort;
use crate::store::{Callee, Hidden, RelId, Vocabulary};
use crate::syntax::ast::{Comparator, Fold, Operator};

/// The places that hold costs.
type Places = FxHashSet<(RelId, usize)>;

/// Returns `min` or `max` if every proviso among these relations is one, and their rules are
/// monotone in the costs.
pub fn objective(words: &Vocabulary, program: &Program, members: &BTreeSet<RelId>) -> Option<Fold> {
    let mut rules: Vec<_> = members.iter().flat_map(|&it| program.readers(it)).copied().collect();
    rules.arrange();
    rules.dedup();
    let rules = rules.into_iter().filter(|&it| program.is_in_force(it));
    let rules = rules.map(|it| &program.compiled(it).rule);
    let rules: Vec<_> =
        rules.filter(|it| it.conclusions.iter().any(|it| members.contains(&it.rel))).collect();
    let (mut objective, mut places, mut terms) = (None, Places::default(), Vec::new());
    for atom in rules.iter().flat_map(|it| &it.steps).filter_map(Step::atom) {
        match words
            .hidden(atom.rel.slot())
            .filter(|it| it.is_proviso() && members.contains(&atom.rel))
        {
            None => {}
            Some(&Hidden::Fold { fold: fold @ (Fold::Min | Fold::Max), each, .. })
                if *objective.get_or_insert(fold) == fold =>
            {
                places.insert((atom.rel, atom.args.len() - 1));
                terms.push((each.positive(), atom.args.len() - 1));
            }
            Some(_) => return None,
        }
    }
    let objective = objective?;
    loop {
        let known = places.len();
        for rule in &rules {
            let costs = costs_of(rule, &places, objective)?;
            for atom in rule.conclusions.iter().filter(|it| members.contains(&it.rel)) {
                let is_cost = |&place: &usize| {
                    atom.args[place].as_var().is_some_and(|it| costs.contains(&it))
                };
                places.extend((0..atom.args.len()).filter(is_cost).map(|place| (atom.rel, place)));
            }
        }
        if places.len() == known {
            let is_an_input =
                |&(rel, place): &(RelId, usize)| terms.iter().any(|it| it.0 == rel && place < it.1);
            return (!places.iter().any(is_an_input)).then_some(objective);
        }
    }
}

/// Returns the variables of a rule that hold costs, or `None` if it is not monotone in them.
fn costs_of(rule: &Rule, places: &Places, objective: Fold) -> Option<Vec<Var>> {
    let (mut costs, mut met) = (Vec::new(), Vec::new());
    for step in &rule.steps {
        // A cost that is compared for equality, as by a second use in a literal, is not monotone.
        let mut bind = |arg: Arg, is_cost: bool, costs: &mut Vec<Var>| {
            let Arg::Var(var) = arg else { return (!is_cost).then_some(()) };
            let is_equated = costs.contains(&var) || is_cost && met.contains(&var);
            met.push(var);
            costs.extend(is_cost.then_some(var));
            (!is_equated).then_some(())
        };
        match step {
            Step::Match { atom, .. } => {
                for (place, &arg) in atom.args.iter().enumerate() {
                    bind(arg, places.contains(&(atom.rel, place)), &mut costs)?;
                }
            }
            Step::Assign { var, expr } => {
                let is_cost = product_rises(expr, &costs).or_else(|| rises(expr, &costs))?;
                bind(Arg::Var(*var), is_cost, &mut costs)?
            }
            Step::Compare(Comparison { comparator, sides: [left, right], .. }) => {
                let is_less = matches!(comparator, Comparator::Less | Comparator::LessOrEqual);
                match (rises(left, &costs)?, rises(right, &costs)?) {
                    (false, false) => {}
                    (true, true) => return None,
                    (is_left, _) => (comparator.is_ordering()
                        && (is_left == is_less) == (objective == Fold::Min))
                        .then_some(())?,
                }
            }
        }
    }
    Some(costs)
}

/// Does what `rises` does for a product of two arguments. That rises only while neither is
/// negative, so the evaluator notes when one is (`Work::negative_products`).
fn product_rises(expr: &Expr, costs: &[Var]) -> Option<bool> {
    let is_cost = |arg: Arg| arg.as_var().is_some_and(|it| costs.contains(&it));
    let [left, right] = expr.factors()?.map(is_cost);
    (!right || matches!(expr, Expr::Binary(Operator::Multiply, _))).then_some(left || right)
}

/// Returns true if an expression rises with the costs, and false if it has none. Returns `None` if
/// it may fall.
fn rises(expr: &Expr, costs: &[Var]) -> Option<bool> {
    match expr {
        _ if !costs.iter().any(|&it| expr.reads(it)) => Some(false),
        Expr::Arg(_) => Some(true),
        Expr::Call(Callee::BuiltIn(function), operands)
            if matches!(function.name(), "min" | "max") =>
        {
            operands.iter().all(|it| rises(it, costs).is_some()).then_some(true)
        }
        Expr::Binary(operator, operands) => {
            match (operator, rises(&operands[0], costs)?, rises(&operands[1], costs)?) {
                (Operator::Add, ..) | (Operator::Subtract, _, false) => Some(true),
                _ => None,
            }
        }
        _ => None,
    }
}
