//! Reads a comparison with `of` terms as an equation, or an inequality, over cells.

use std::sync::Arc;

use super::sum::Bounds;
use crate::compile::{Arg, Comparison, Expr, Formula, Quantified, Var, apply};
use crate::sorting::Sort;
use crate::store::{ClosedSet, Label, SlotId, Store, Val, Vocabulary};
use crate::syntax::Number;
use crate::syntax::ast::{Comparator, Operator};

/// What has a value.
#[derive(PartialEq)]
enum Holder {
    /// A slot, with all its arguments but the last.
    Of(SlotId, Vec<Expr>),
    /// A variable of a quantifier around the comparison.
    Variable(Var),
}

/// One of the things that a comparison reads, which has at most one value.
pub struct Cell {
    holder: Holder,
    /// The values that it can have, each with its number. There is at least one.
    pub(super) values: Vec<(Val, i64)>,
}

impl Cell {
    /// Returns `None` unless the range has some members, and all are integers.
    fn new(words: &Vocabulary, holder: Holder, range: &ClosedSet) -> Option<Self> {
        let numbered = |&val: &Val| match words.label(val) {
            Label::Number(Number::Integer(number)) => Some((val, number)),
            _ => None,
        };
        let mut values: Vec<_> = range.members().iter().map(numbered).collect::<Option<_>>()?;
        values.arrange_by_key(|&(_, number)| number);
        (!values.is_empty()).then_some(Self { holder, values })
    }

    /// Returns, for each of its values, the formula that the cell has that value.
    pub fn literals(&self) -> impl Iterator<Item = Formula> {
        self.values.iter().map(|&(val, _)| {
            let value = Expr::Arg(Arg::Const(val));
            match &self.holder {
                Holder::Of(slot, owners) => Formula::Atom(*slot, [&owners[..], &[value]].concat()),
                Holder::Variable(var) => Formula::Compare(Comparison::new(
                    Comparator::Equal,
                    [Expr::Arg(Arg::Var(*var)), value],
                )),
            }
        })
    }

    pub fn slot(&self) -> Option<SlotId> {
        if let Holder::Of(slot, _) = self.holder { Some(slot) } else { None }
    }

    pub(super) fn bounds(&self) -> Bounds {
        [self.values[0].1, self.values[self.values.len() - 1].1]
    }

    /// Returns the slot and the frame, if the slot is `distinct` and the frame an ordinary name.
    fn distinct_owner(&self, store: &Store) -> Option<(SlotId, Val)> {
        let Holder::Of(slot, owners) = &self.holder else { return None };
        let frame = owners[0].as_const().filter(|&it| !store.coreference.is_unknown(it))?;
        let mut kin = store.profiles.get(*slot)?.kin.iter();
        kin.any(|its| its.declared.at_most_one[usize::from(!its.flipped)]).then_some((*slot, frame))
    }
}

/// How the left side of an equation stands to the right. The other comparators swap the sides,
/// or negate.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    Equal,
    Less,
    LessOrEqual,
}

/// A comparison in which variable `n` stands for the value of cell `n`.
pub struct Equation<'w> {
    pub(super) words: &'w Vocabulary,
    pub(super) cells: Vec<Cell>,
    pub(super) sides: [Expr; 2],
    pub(super) relation: Relation,
    /// Whether the comparison says that the relation fails.
    pub(super) is_negated: bool,
    /// For each cell, the others that the declarations keep from having the same value.
    pub(super) rivals: Vec<Vec<usize>>,
    /// The number of operands in the sides, which is what one evaluation costs.
    pub(super) length: usize,
}

impl<'w> Equation<'w> {
    /// Reads the quantifier that lowering made for some `of` terms. Returns `None` unless it ends
    /// in a comparison of integer cells, of which none is the owner of another.
    ///
    /// A variable from outside has its value in `bindings` or, failing that, is a cell whose values
    /// `outer` gives.
    pub fn read(
        words: &'w Vocabulary,
        store: &Store,
        it: &Quantified,
        bindings: &[Val],
        outer: impl Fn(Var) -> Option<Arc<ClosedSet>>,
    ) -> Option<Self> {
        let (true, Formula::And(parts)) = (it.is_of_values, &it.body) else { return None };
        let (Formula::Compare(comparison), values) = parts.split_last()? else { return None };
        let own = |var: Var| it.over.iter().position(|&(its, _)| its == var);
        let bind = |arg: &mut Arg| {
            if let Arg::Var(var) = *arg
                && let (None, Some(&val)) = (own(var), bindings.get(var.index()))
            {
                *arg = Arg::Const(val);
            }
        };
        let mut cells = Vec::<Cell>::new();
        // An `of` that is written twice has two variables, but is one cell.
        let mut cell_of = |var: Var| {
            let (holder, range) = match own(var).map(|at| (&values[at], &it.over[at].1)) {
                None => (Holder::Variable(var), outer(var)?),
                Some((Formula::Atom(slot, args), range)) => {
                    let mut owners = args[..args.len() - 1].to_vec();
                    let mut is_nested = false;
                    for owner in &mut owners {
                        owner.each_arg(&mut |arg| {
                            is_nested |= matches!(*arg, Arg::Var(var) if own(var).is_some());
                            bind(arg);
                        });
                    }
                    (!is_nested).then_some(())?;
                    (Holder::Of(*slot, owners), range.values(&store.catalogue)?)
                }
                Some(_) => return None,
            };
            cells.iter().position(|cell| cell.holder == holder).or_else(|| {
                cells.push(Cell::new(words, holder, &range)?);
                Some(cells.len() - 1)
            })
        };
        let mut sides = comparison.sides.clone();
        let mut is_read = true;
        let mut length = 0;
        for side in &mut sides {
            side.each_arg(&mut |arg| {
                length += 1;
                bind(arg);
                match *arg {
                    Arg::Const(val) => is_read &= matches!(words.label(val), Label::Number(_)),
                    Arg::Var(var) => match is_read.then(|| cell_of(var)).flatten() {
                        Some(cell) => *arg = Arg::Var(Var::at(cell)),
                        None => is_read = false,
                    },
                }
            });
        }
        let (relation, is_negated) = match comparison.comparator {
            Comparator::Equal => (Relation::Equal, false),
            Comparator::Differ => (Relation::Equal, true),
            Comparator::Less | Comparator::Greater => (Relation::Less, false),
            Comparator::LessOrEqual | Comparator::GreaterOrEqual => (Relation::LessOrEqual, false),
        };
        if matches!(comparison.comparator, Comparator::Greater | Comparator::GreaterOrEqual) {
            sides.reverse();
        }
        let rivals = rivals(store, &cells);
        is_read.then_some(Self { words, cells, sides, relation, is_negated, rivals, length })
    }

    /// Returns whether the relation holds when each cell is at its lower bound, or `None` if the
    /// arithmetic fails there.
    pub(super) fn holds(&self, cells: &[Bounds]) -> Option<bool> {
        let left = self.value(&self.sides[0], cells)?;
        let right = self.value(&self.sides[1], cells)?;
        Some(match self.relation {
            Relation::Equal => left == right,
            Relation::Less => left < right,
            Relation::LessOrEqual => left <= right,
        })
    }

    fn value(&self, expr: &Expr, cells: &[Bounds]) -> Option<Number> {
        match expr {
            Expr::Arg(Arg::Var(var)) => Some(Number::Integer(cells[var.index()][0])),
            Expr::Arg(Arg::Const(val)) => match self.words.label(*val) {
                Label::Number(number) => Some(number),
                _ => None,
            },
            Expr::Negate(inner) => {
                apply(Operator::Subtract, Number::Integer(0), self.value(inner, cells)?).ok()
            }
            Expr::Binary(operator, sides) => {
                apply(*operator, self.value(&sides[0], cells)?, self.value(&sides[1], cells)?).ok()
            }
            Expr::Call(function, args) => {
                let args: Option<Vec<_>> = args.iter().map(|arg| self.value(arg, cells)).collect();
                self.words.functions.of_numbers(*function, args?)
            }
            Expr::Term(_) | Expr::Part { .. } => None,
        }
    }
}

fn rivals(store: &Store, cells: &[Cell]) -> Vec<Vec<usize>> {
    let owners: Vec<_> = cells.iter().map(|cell| cell.distinct_owner(store)).collect();
    let differ = |a: usize, b: usize| {
        owners[a].zip(owners[b]).is_some_and(|(a, b)| a.0 == b.0 && a.1 != b.1)
    };
    (0..cells.len()).map(|a| (0..cells.len()).filter(|&b| differ(a, b)).collect()).collect()
}
