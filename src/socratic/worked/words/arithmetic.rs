//! Shows the numbers of an inference from a sum: what is put in, the bounds, and the ways left.

use num_integer::gcd;

use super::{Lexicon, joined, listed};
use crate::socratic::atoms::Lit;
use crate::socratic::worked::board::Board;
use crate::socratic::worked::model::Model;
use crate::socratic::worked::sum::{Linear, Sum, Term};
use crate::socratic::worked::table::Table;
use crate::syntax::ast::{Comparator, Operator};

const MOST_WAYS_LISTED: usize = 8;
/// A run of this many values is said by its ends.
const SHORTEST_RANGE: usize = 4;

pub struct Arithmetic<'a> {
    pub model: &'a Model,
    pub board: &'a Board,
    pub sum: &'a Sum,
}

/// The values that each quantity may still have, in order.
type Domains = Vec<Vec<(i64, Lit)>>;

impl Arithmetic<'_> {
    fn lexicon(&self) -> &Lexicon {
        &self.model.lexicon
    }

    fn name(&self, at: usize) -> String {
        self.sum.quantities[at].0.first().map_or(String::new(), |it| self.lexicon().quantity(it.1))
    }

    /// Writes a term, with the values of the quantities whose cells hold.
    fn term(&self, term: &Term, holds: &dyn Fn(Lit) -> bool) -> String {
        let is_sum = |it: &Term| matches!(it, Term::Binary(Operator::Add | Operator::Subtract, _));
        match term {
            Term::Number(number) => number.to_string(),
            Term::Quantity(at) => {
                let value = self.sum.quantities[*at].0.iter().find(|it| holds(it.1));
                value.map_or_else(|| self.name(*at), |(number, _)| number.to_string())
            }
            Term::Call(function, args) => {
                let args: Vec<_> = args.iter().map(|it| self.term(it, holds)).collect();
                format!("{}({})", function.name(), args.join(", "))
            }
            Term::Binary(operator, sides) => {
                let [left, right] = &**sides;
                let brackets = match operator {
                    Operator::Add => [false; 2],
                    Operator::Subtract => [false, is_sum(right)],
                    _ => [is_sum(left), matches!(right, Term::Binary(..))],
                };
                let [left, right] = [0, 1].map(|at| match self.term(&sides[at], holds) {
                    text if brackets[at] => format!("({text})"),
                    text => text,
                });
                format!("{left} {} {right}", operator.to_string().replace('*', "×"))
            }
        }
    }

    fn formula(&self, holds: &dyn Fn(Lit) -> bool) -> String {
        let [left, right] = self.sum.sides.each_ref().map(|it| self.term(it, holds));
        let comparator = match self.sum.comparator {
            Comparator::Differ => "≠".into(),
            Comparator::LessOrEqual => "≤".into(),
            Comparator::GreaterOrEqual => "≥".into(),
            other => other.to_string(),
        };
        format!("{left} {comparator} {right}")
    }

    /// Writes the comparison with the known values put in.
    pub fn as_known(&self) -> String {
        self.formula(&|cell| self.board.holds(cell))
    }

    /// Returns the cells of the quantities that are known.
    pub fn known(&self) -> Vec<Lit> {
        self.sum.quantities.iter().filter_map(|it| Some(it.value(self.board)?.1)).collect()
    }

    /// Returns the positions of the quantities that the terms name, and that are not known.
    fn open(&self) -> Vec<usize> {
        let named = self.sum.sides.iter().flat_map(Term::quantities);
        let mut open = Vec::new();
        for at in named.filter(|&at| self.sum.quantities[at].value(self.board).is_none()) {
            open.extend((!open.contains(&at)).then_some(at));
        }
        open
    }

    fn domain(&self, values: &[(i64, Lit)]) -> String {
        let cells: Vec<_> = values.iter().map(|it| it.1).collect();
        let is_run = values.windows(2).all(|it| it[0].0.checked_add(1) == Some(it[1].0));
        match cells[..] {
            [low, .., high] if is_run && cells.len() >= SHORTEST_RANGE => {
                self.lexicon().between(low, high)
            }
            _ => self.lexicon().either(&cells),
        }
    }

    /// Says what is left of each open quantity that the premises have narrowed.
    fn domains(&self, premises: &[Lit]) -> Vec<String> {
        let groups = &self.model.groups;
        let open = self.open().into_iter().map(|at| &self.sum.quantities[at]);
        let narrowed = open.filter(|quantity| {
            let mut cells = quantity.0.iter().map(|it| it.1);
            cells.any(|cell| premises.iter().any(|&it| groups.implies(it, !cell)))
        });
        let left = narrowed.map(|it| it.candidates(self.board));
        left.filter(|it| !it.is_empty()).map(|it| self.domain(&it)).collect()
    }

    /// Returns the sentences that lead from the comparison to the conclusions. With no conclusions
    /// they lead to a contradiction.
    pub fn reasons(
        &self,
        table: Option<&Table>,
        premises: &[Lit],
        concludes: &[Lit],
    ) -> Vec<String> {
        let open = self.open();
        if open.len() == 1 && concludes.iter().all(|it| it.is_positive()) && !concludes.is_empty() {
            return Vec::new();
        }
        let narrowed = self.domains(premises);
        let mut sentences = Vec::from_iter((!narrowed.is_empty()).then(|| joined(narrowed, "and")));
        let mut domains: Domains =
            self.sum.quantities.iter().map(|it| it.candidates(self.board)).collect();
        let is_shown = |domains: &Domains| match concludes {
            [] => domains.iter().any(Vec::is_empty),
            _ => concludes.iter().all(|&lit| self.follows(domains, lit)),
        };
        let mut bounds = Vec::new();
        while !is_shown(&domains)
            && let Some(sentence) = self.narrow(&mut domains, concludes)
        {
            bounds.push(sentence);
        }
        let ways: Vec<_> = table.iter().flat_map(|it| it.live(self.board)).collect();
        let is_short = !ways.is_empty() && ways.len() <= MOST_WAYS_LISTED;
        if is_shown(&domains) && (bounds.len() <= 2 || !is_short) {
            sentences.extend(bounds);
        } else if is_short {
            let way =
                |it: &[Lit]| self.formula(&|cell| it.contains(&cell) || self.board.holds(cell));
            let ways: Vec<_> = ways.into_iter().map(|it| way(it)).collect();
            let start = if ways.len() == 1 { "way is" } else { "ways are" };
            sentences.push(format!(
                "{}the only {start} {}",
                self.proviso(&open),
                listed(ways, "and")
            ));
        } else {
            let is_within =
                |it: &&Lit| domains.iter().flatten().any(|(_, cell)| *cell == it.positive());
            let rest =
                concludes.iter().filter(|it| !self.follows(&domains, **it)).filter(is_within);
            let cases: Vec<_> = rest.map(|&it| self.lexicon().clause(!it)).collect();
            let when = if cases.is_empty() {
                String::new()
            } else {
                format!(" if {}", listed(cases, "or"))
            };
            sentences.extend(bounds);
            sentences.push(format!("{}no values that are left fit{when}", self.proviso(&open)));
        }
        sentences
    }

    /// Mentions that values must differ, if that is so of some of the open quantities.
    fn proviso(&self, open: &[usize]) -> String {
        let cells = |at: usize| self.sum.quantities[at].candidates(self.board);
        let differ = |a: usize, b: usize| {
            let is_rival = |x: Lit, y: Lit| self.model.groups.between(x, y).is_some();
            a != b && cells(a).iter().any(|x| cells(b).iter().any(|y| is_rival(x.1, y.1)))
        };
        let rivals: Vec<_> =
            open.iter().copied().filter(|&a| open.iter().any(|&b| differ(a, b))).collect();
        let all_differ = rivals.iter().all(|&a| rivals.iter().all(|&b| a == b || differ(a, b)));
        match rivals.len() {
            0 => String::new(),
            _ if all_differ => {
                let names = rivals.into_iter().map(|at| self.name(at)).collect();
                format!("as {} differ, ", listed(names, "and"))
            }
            _ => "with no value repeated where the grid forbids it, ".into(),
        }
    }

    fn follows(&self, domains: &Domains, lit: Lit) -> bool {
        let mut own = self.sum.quantities.iter().zip(domains);
        own.any(|(quantity, left)| match lit.is_positive() {
            true => left.len() == 1 && left[0].1 == lit,
            false => quantity.0.iter().any(|it| it.1 == !lit) && left.iter().all(|it| it.1 != !lit),
        })
    }

    /// Narrows one quantity by a bound or by divisibility, and says how. It prefers one that the
    /// conclusions are about.
    fn narrow(&self, domains: &mut Domains, concludes: &[Lit]) -> Option<String> {
        let [left, right] = self.sum.linear_sides(self.board)?;
        // Each pair has a side that is at most the other, by at least this margin.
        let (orders, margin): (&[_], _) = match self.sum.comparator {
            Comparator::Equal => (&[(&right, &left), (&left, &right)], 0),
            Comparator::LessOrEqual => (&[(&left, &right)], 0),
            Comparator::Less => (&[(&left, &right)], 1),
            Comparator::GreaterOrEqual => (&[(&right, &left)], 0),
            Comparator::Greater => (&[(&right, &left)], 1),
            Comparator::Differ => return None,
        };
        let mut open = self.open();
        let is_wanted = |at: usize| {
            self.sum.quantities[at]
                .0
                .iter()
                .any(|it| concludes.iter().any(|lit| lit.positive() == it.1))
        };
        open.sort_by_key(|&at| !is_wanted(at));
        open.into_iter().find_map(|at| {
            let mut bounds =
                orders.iter().filter_map(|(low, high)| self.bound(low, high, margin, at, domains));
            let is_equation = self.sum.comparator == Comparator::Equal;
            let (sentence, kept) = bounds.next().or_else(|| {
                self.divisor(&left.combined(1, &right, -1).filter(|_| is_equation)?, at, domains)
            })?;
            domains[at] = kept;
            Some(sentence)
        })
    }

    /// Bounds one quantity, given that `low + margin` is at most `high`.
    fn bound(
        &self,
        low: &Linear,
        high: &Linear,
        margin: i128,
        at: usize,
        domains: &Domains,
    ) -> Option<(String, Vec<(i64, Lit)>)> {
        let factor = low.factors[at] - high.factors[at];
        let without = |side: &Linear| {
            let mut rest = side.clone();
            rest.factors[at] = 0;
            rest
        };
        let extreme = |side: &Linear, is_most: bool| {
            side.terms().try_fold(side.constant, |total, (at, factor)| {
                let end =
                    if (factor > 0) == is_most { domains[at].last() } else { domains[at].first() };
                Some(total + factor * i128::from(end?.0))
            })
        };
        let (low, high) = (without(low), without(high));
        let (least, most) = (extreme(&low, false)?, extreme(&high, true)?);
        let room = most - least - margin;
        let mut kept = domains[at].clone();
        kept.retain(|(value, _)| factor * i128::from(*value) <= room);
        if factor == 0 || kept.len() == domains[at].len() {
            return None;
        }
        let says = |side: &Linear, words: &str, value: i128| {
            let has_terms = side.terms().next().is_some();
            has_terms
                .then(|| format!("{} is at {words} {value}", self.term(&side.term(), &|_| false)))
        };
        let grounds: Vec<_> =
            says(&high, "most", most).into_iter().chain(says(&low, "least", least)).collect();
        let result = match room.div_euclid(factor.abs()) {
            _ if kept.len() == 1 => self.lexicon().clause(kept[0].1),
            limit if factor > 0 => format!("{} is at most {limit}", self.name(at)),
            limit => format!("{} is at least {}", self.name(at), -limit),
        };
        let sentence = if grounds.is_empty() {
            result
        } else {
            format!("{}, so {result}", joined(grounds, "and"))
        };
        Some((sentence, kept))
    }

    /// Narrows one quantity of a form that is zero, if the other factors have a common divisor.
    fn divisor(
        &self,
        form: &Linear,
        at: usize,
        domains: &Domains,
    ) -> Option<(String, Vec<(i64, Lit)>)> {
        let others = form.terms().filter(|&(other, _)| other != at);
        let divisor = others.map(|(_, factor)| factor.abs()).reduce(gcd).filter(|&it| it > 1)?;
        let mut kept = domains[at].clone();
        kept.retain(|(value, _)| {
            (form.constant + form.factors[at] * i128::from(*value)) % divisor == 0
        });
        let sign = form.factors[at].signum();
        let mut own =
            Linear { constant: form.constant * sign, factors: vec![0; form.factors.len()] };
        own.factors[at] = form.factors[at].abs();
        let kind = if divisor == 2 { "even".into() } else { format!("a multiple of {divisor}") };
        let sentence = format!("{} must be {kind}", self.term(&own.term(), &|_| false));
        (sign != 0 && kept.len() < domains[at].len()).then_some((sentence, kept))
    }
}
