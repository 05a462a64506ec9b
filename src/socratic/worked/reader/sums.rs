//! Recovers the arithmetic of a comparison between the values of cells.

use super::Reader;
use crate::compile::{Arg, Expr, Formula, Var};
use crate::socratic::worked::sum::{Quantity, Sum, Term};
use crate::store::{SlotId, Tuple, Val};
use crate::syntax::Number;
use crate::syntax::ast::Operator;

impl Reader<'_> {
    /// Returns `None` unless the formula compares whole numbers, and names each cell directly.
    pub(super) fn sum(&mut self, formula: &Formula, bindings: &[Val]) -> Option<Sum> {
        let Formula::Quantified(it) = formula else { return None };
        let Formula::And(parts) = &it.body else { return None };
        let (Formula::Compare(comparison), values) = parts.split_last()? else { return None };
        let mut quantities = Vec::new();
        let mut variables = Vec::<(Var, usize)>::new();
        for value in values.iter().filter(|_| it.is_of_values) {
            let Formula::Atom(slot, args) = value else { return None };
            let (Expr::Arg(Arg::Var(var)), frame) = args.split_last()? else { return None };
            let quantity = self.quantity(*slot, frame, bindings, &variables)?;
            let known = quantities.iter().position(|it| *it == quantity);
            variables.push((*var, known.unwrap_or(quantities.len())));
            quantities.extend(known.is_none().then_some(quantity));
        }
        let [left, right] =
            comparison.sides.each_ref().map(|it| self.term(it, bindings, &variables));
        let sum = Sum {
            sides: [left?, right?],
            comparator: comparison.comparator,
            quantities,
            has_conditions: false,
        };
        it.is_of_values.then_some(sum)
    }

    fn integer(&self, val: Val) -> Option<i64> {
        match self.engine.words.label(val).as_number()? {
            Number::Integer(integer) => Some(integer),
            Number::Decimal(_) => None,
        }
    }

    fn quantity(
        &mut self,
        slot: SlotId,
        frame: &[Expr],
        bindings: &[Val],
        variables: &[(Var, usize)],
    ) -> Option<Quantity> {
        let mut tuple = Tuple::new();
        for arg in frame {
            let mut is_direct = true;
            arg.clone().each_arg(&mut |it| {
                is_direct &= !variables.iter().any(|(var, _)| *it == Arg::Var(*var))
            });
            let value = is_direct.then(|| self.engine.evaluate(arg, bindings));
            tuple.push(arg.as_const().or(value?.ok()?)?);
        }
        let (_, set) = self.engine.world().store.profiles.closed_range(slot, frame.len())?;
        let value = |&member: &Val| {
            let (rel, cell) = self.canonical(slot.positive(), &[&tuple[..], &[member]].concat());
            Some((self.integer(member)?, self.atoms.find(rel, &cell)?))
        };
        Some(Quantity(super::sorted(set.members().iter().map(value).collect::<Option<_>>()?)))
    }

    fn term(&self, expr: &Expr, bindings: &[Val], variables: &[(Var, usize)]) -> Option<Term> {
        let term = |it: &Expr| self.term(it, bindings, variables);
        Some(match expr {
            Expr::Arg(Arg::Const(val)) => Term::Number(self.integer(*val)?),
            Expr::Arg(Arg::Var(var)) => match variables.iter().find(|(it, _)| it == var) {
                Some(&(_, at)) => Term::Quantity(at),
                None => Term::Number(self.integer(*bindings.get(var.index())?)?),
            },
            Expr::Negate(inner) => {
                Term::Binary(Operator::Subtract, Box::new([Term::Number(0), term(inner)?]))
            }
            Expr::Binary(operator, sides) => {
                Term::Binary(*operator, Box::new([term(&sides[0])?, term(&sides[1])?]))
            }
            Expr::Call(function, args) => {
                Term::Call(function.built_in()?, args.iter().map(term).collect::<Option<_>>()?)
            }
            Expr::Term(_) | Expr::Part { .. } => return None,
        })
    }
}
