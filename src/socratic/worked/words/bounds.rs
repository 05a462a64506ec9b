//! Narrows the quantities of a linear sum by bounds and by divisibility, and says how.

use num_integer::gcd;

use super::formula::Formula;
use super::{joined, listed};
use crate::socratic::atoms::Lit;
use crate::socratic::worked::board::Board;
use crate::socratic::worked::model::Model;
use crate::socratic::worked::sum::{Linear, Sum};
use crate::syntax::ast::Comparator;

/// The most values that are named as being ruled out.
const MOST_NAMED: usize = 3;

/// The values that a quantity may still have, in order, each with its cell.
pub type Domain = Vec<(i64, Lit)>;

/// A smaller domain for one quantity, with the sentences that show it.
pub struct Narrowing {
    pub quantity: usize,
    pub kept: Domain,
    pub sentences: Vec<String>,
    /// What the sentences show, without their grounds.
    pub result: String,
}

pub struct Bounds<'b> {
    pub model: &'b Model,
    pub board: &'b Board,
    pub sum: &'b Sum,
    pub domains: &'b [Domain],
}

impl Bounds<'_> {
    fn formula(&self) -> Formula<'_> {
        Formula { lexicon: &self.model.lexicon, sum: self.sum, holds: &|_| false }
    }

    /// Returns each way to narrow a quantity.
    pub fn narrowings(&self, at: usize) -> Vec<Narrowing> {
        let Some([left, right]) = self.sum.linear_sides(self.board) else { return Vec::new() };
        // Each pair has a side that is below the other by at least this margin.
        let (orders, margin): (&[_], _) = match self.sum.comparator {
            Comparator::Equal => (&[(&right, &left), (&left, &right)], 0),
            Comparator::LessOrEqual => (&[(&left, &right)], 0),
            Comparator::Less => (&[(&left, &right)], 1),
            Comparator::GreaterOrEqual => (&[(&right, &left)], 0),
            Comparator::Greater => (&[(&right, &left)], 1),
            Comparator::Differ => (&[], 0),
        };
        let bounds = orders.iter().filter_map(|(low, high)| self.bound(low, high, margin, at));
        let zero =
            left.combined(1, &right, -1).filter(|_| self.sum.comparator == Comparator::Equal);
        bounds.chain(zero.and_then(|it| self.divisor(&it, at))).collect()
    }

    /// Returns the greatest or the least value of a side, and says it unless the side is a number.
    fn extreme(&self, side: &Linear, is_most: bool) -> Option<(i128, Option<String>)> {
        let word = |is_most| if is_most { "at most" } else { "at least" };
        let (mut total, mut narrowed) = (side.constant, Vec::new());
        for (at, factor) in side.terms() {
            let is_top = (factor > 0) == is_most;
            let end = |it: &Domain| if is_top { it.last().copied() } else { it.first().copied() };
            let value = end(&self.domains[at])?.0;
            total += factor * i128::from(value);
            let is_narrowed = end(&self.sum.quantities[at].0)?.0 != value;
            narrowed.extend(
                is_narrowed
                    .then(|| format!("{} {} {value}", self.formula().name(at), word(is_top))),
            );
        }
        let claim = format!("{} is {} {total}", self.formula().term(&side.term()), word(is_most));
        let words = match side.terms().collect::<Vec<_>>()[..] {
            [] => None,
            [(_, 1)] if side.constant == 0 => Some(claim),
            _ if narrowed.is_empty() => Some(claim),
            _ => Some(format!("with {}, {claim}", listed(narrowed, "and"))),
        };
        Some((total, words))
    }

    /// Bounds one quantity, given that `low + margin` is at most `high`.
    fn bound(&self, low: &Linear, high: &Linear, margin: i128, at: usize) -> Option<Narrowing> {
        let factor = Some(low.factors[at] - high.factors[at]).filter(|&it| it != 0)?;
        let without = |side: &Linear| {
            let mut rest = side.clone();
            rest.factors[at] = 0;
            rest
        };
        let (least, of_low) = self.extreme(&without(low), false)?;
        let (most, of_high) = self.extreme(&without(high), true)?;
        let room = most - least - margin;
        let result = match room.div_euclid(factor.abs()) {
            limit if factor > 0 => format!("{} is at most {limit}", self.formula().name(at)),
            limit => format!("{} is at least {}", self.formula().name(at), -limit),
        };
        let grounds = joined(of_high.into_iter().chain(of_low).collect(), "and");
        self.narrowing(at, |value| factor * i128::from(value) <= room, &grounds, result)
    }

    /// Narrows one quantity of a form that is zero, if the other factors have a common divisor.
    fn divisor(&self, form: &Linear, at: usize) -> Option<Narrowing> {
        let others = form.terms().filter(|&(other, _)| other != at);
        let divisor = others.map(|(_, factor)| factor.abs()).reduce(gcd).filter(|&it| it > 1)?;
        let factor = Some(form.factors[at]).filter(|&it| it != 0)?;
        let mut own = Linear { constant: form.constant * factor.signum(), factors: vec![0; at] };
        own.factors.push(factor.abs());
        let kind = if divisor == 2 { "even".into() } else { format!("a multiple of {divisor}") };
        let result = format!("{} is {kind}", self.formula().term(&own.term()));
        let fits = |value: i64| (form.constant + factor * i128::from(value)) % divisor == 0;
        let grounds = format!("the rest is {kind}");
        let claim = format!("{grounds}, so {result}");
        let mut narrowing = self.narrowing(at, fits, &grounds, result)?;
        // Which values that leaves is plain to see only for the quantity on its own.
        let is_plain = factor.abs() == 1 && form.constant == 0;
        if !is_plain && !narrowing.kept.is_empty() && narrowing.sentences.len() == 1 {
            let cells: Vec<_> = narrowing.kept.iter().map(|it| it.1).collect();
            narrowing.result = self.model.lexicon.either(&cells);
            narrowing.sentences = vec![claim, format!("so {}", narrowing.result)];
        }
        Some(narrowing)
    }

    /// Keeps the values that fit. If one is left, it says why the others that fit are out.
    fn narrowing(
        &self,
        quantity: usize,
        fits: impl Fn(i64) -> bool,
        grounds: &str,
        result: String,
    ) -> Option<Narrowing> {
        let lexicon = &self.model.lexicon;
        let kept: Domain = self.domains[quantity].iter().copied().filter(|it| fits(it.0)).collect();
        let fitting = self.sum.quantities[quantity].0.iter().filter(|it| fits(it.0));
        let denials: Vec<_> = fitting.filter(|it| !kept.contains(it)).map(|it| !it.1).collect();
        let so = |result: String| {
            if grounds.is_empty() {
                format!("so {result}")
            } else {
                format!("{grounds}, so {result}")
            }
        };
        let sentences = match kept[..] {
            [(_, cell)] if denials.is_empty() => vec![so(lexicon.clause(cell))],
            [(_, cell)] => {
                vec![
                    so(result.clone()),
                    format!("{}, so {}", self.why(quantity, &denials), lexicon.clause(cell)),
                ]
            }
            _ => vec![so(result.clone())],
        };
        (kept.len() < self.domains[quantity].len()).then_some(Narrowing {
            quantity,
            kept,
            sentences,
            result,
        })
    }

    /// Says why some values of a quantity are out, by naming who has them if that is short.
    fn why(&self, quantity: usize, denials: &[Lit]) -> String {
        let (groups, lexicon) = (&self.model.groups, &self.model.lexicon);
        let holder =
            |&denial: &Lit| groups.exclusive(denial).find_map(|id| self.board.placed(&groups[id]));
        let left: Vec<_> = self.domains[quantity].iter().map(|it| it.1).collect();
        match denials.iter().map(holder).collect::<Option<Vec<_>>>() {
            Some(holders) if holders.len() <= MOST_NAMED => lexicon.all(&holders),
            _ if left.len() < denials.len() => lexicon.either(&left),
            _ => lexicon.all(denials),
        }
    }
}
