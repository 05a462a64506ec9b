//! Chooses how to show an inference from a sum: by bounds, by the few ways left, or by trial.

use std::collections::BTreeMap;

use super::bounds::{Bounds, Domain, Narrowing};
use super::formula::Formula;
use super::{joined, listed};
use crate::socratic::atoms::Lit;
use crate::socratic::worked::argument::{Inference, sorted};
use crate::socratic::worked::board::Board;
use crate::socratic::worked::model::Model;
use crate::socratic::worked::sum::{Sum, Term};
use crate::socratic::worked::table::{Table, Way};
use crate::sorting::Sort;
use crate::syntax::ast::Comparator;

const MOST_WAYS_LISTED: usize = 6;
/// An argument by bounds that is longer than this gives way to a list of ways.
const MOST_BOUNDS: usize = 2;
/// Beyond this many combinations of all the quantities but one, which can then be worked out, a
/// reader cannot check a list of ways.
const MOST_TRIED_BY_HAND: usize = 81;
/// A run of this many values is said by its ends.
const SHORTEST_RANGE: usize = 4;

pub struct Arithmetic<'a> {
    pub model: &'a Model,
    pub board: &'a Board,
    pub sum: &'a Sum,
}

struct Narrowed {
    sentences: Vec<String>,
    /// They show all that is concluded, by a few bounds alone.
    is_plain: bool,
    /// They show all that is concluded, and try values only where few are left.
    is_checkable: bool,
}

/// Whether domains of these sizes have too many combinations to try by hand.
fn is_long(sizes: impl Iterator<Item = usize>) -> bool {
    let mut sizes: Vec<_> = sizes.collect();
    sizes.arrange();
    sizes.pop();
    sizes.into_iter().fold(1, usize::saturating_mul) > MOST_TRIED_BY_HAND
}

impl Arithmetic<'_> {
    fn formula<'f>(&'f self, holds: &'f dyn Fn(Lit) -> bool) -> Formula<'f> {
        Formula { lexicon: &self.model.lexicon, sum: self.sum, holds }
    }

    fn names(&self, quantities: &[usize]) -> String {
        listed(quantities.iter().map(|&at| self.formula(&|_| false).name(at)).collect(), "and")
    }

    /// Writes the comparison with the known values put in.
    pub fn as_known(&self) -> String {
        self.formula(&|cell| self.board.holds(cell)).whole()
    }

    /// Writes the comparison with the known values added up, where it is linear.
    fn simplified(&self) -> String {
        let Some(sides) = self.sum.linear_sides(self.board) else { return self.as_known() };
        let sum = Sum { sides: sides.map(|it| it.term()), ..self.sum.clone() };
        Formula { lexicon: &self.model.lexicon, sum: &sum, holds: &|_| false }.whole()
    }

    /// Restates a linear comparison with each quantity once, if some open one is there twice.
    fn collected(&self) -> Option<Sum> {
        let (open, named) = (self.open(), self.sum.sides.iter().flat_map(Term::quantities));
        let [left, right] = self.sum.linear_sides(self.board)?;
        let sides = left.combined(1, &right, -1)?.sides().map(|it| it.term());
        let is_repeated = named.filter(|at| open.contains(at)).count() > open.len();
        is_repeated.then(|| Sum { sides, ..self.sum.clone() })
    }

    /// Returns the cells of the quantities that are known.
    pub fn known(&self) -> Vec<Lit> {
        self.sum.quantities.iter().filter_map(|it| Some(it.value(self.board)?.1)).collect()
    }

    /// Returns the positions of the quantities that the terms name, and that are not known.
    fn open(&self) -> Vec<usize> {
        let named = self.sum.sides.iter().flat_map(Term::quantities);
        sorted(named.filter(|&at| self.sum.quantities[at].value(self.board).is_none()).collect())
    }

    /// Says what is left of the open quantities that have lost some of their values.
    fn domains(&self) -> Option<String> {
        let lexicon = &self.model.lexicon;
        let (mut clauses, mut denials) = (Vec::new(), Vec::new());
        let mut runs = BTreeMap::<_, Vec<usize>>::new();
        for at in self.open() {
            let quantity = &self.sum.quantities[at];
            let values = quantity.candidates(self.board);
            let is_run = values.windows(2).all(|it| it[0].0.checked_add(1) == Some(it[1].0));
            let out: Vec<_> =
                quantity.0.iter().map(|it| !it.1).filter(|&it| self.board.holds(it)).collect();
            match values[..] {
                _ if values.is_empty() || out.is_empty() => {}
                [low, .., high] if is_run && values.len() >= SHORTEST_RANGE => {
                    runs.entry((low.0, high.0)).or_default().push(at)
                }
                _ if out.len() < values.len() => denials.extend(out),
                _ => clauses.push(lexicon.either(&Vec::from_iter(values.iter().map(|it| it.1)))),
            }
        }
        clauses.extend(runs.into_iter().map(|((low, high), those)| {
            let verb = if those.len() == 1 { "is" } else { "are" };
            format!("{} {verb} between {low} and {high}", self.names(&those))
        }));
        clauses.extend((!denials.is_empty()).then(|| lexicon.all(&denials)));
        (!clauses.is_empty()).then(|| joined(clauses, "and"))
    }

    /// Returns the sentences that lead from the comparison to the conclusions of an inference, or
    /// to its contradiction, and the conclusions that they have yet to state.
    pub fn reasons(&self, table: Option<&Table>, it: &Inference) -> (Vec<String>, Vec<Lit>) {
        let open = self.open();
        if open.is_empty() || open.len() == 1 && it.concludes.iter().any(|it| it.is_positive()) {
            return (Vec::new(), it.concludes.clone());
        }
        let ways: Vec<_> = table.iter().flat_map(|it| it.live(self.board)).collect();
        // What the sum denies to other cells is said afterwards, from the values that it takes.
        let (own, others) = it.concludes.iter().partition(|&&lit| self.sum.has_cell(lit));
        let own = Inference { concludes: own, ..it.clone() };
        let narrowed = match own.concludes.is_empty() && !it.concludes.is_empty() {
            true => {
                let sentences = Vec::from_iter(self.domains());
                Narrowed { sentences, is_plain: false, is_checkable: false }
            }
            false => self.narrowed(table.map(|_| &ways[..]), &own),
        };
        let search = self.search(open.iter().copied());
        let is_better = narrowed.is_plain || !search.is_empty() && narrowed.is_checkable;
        if let Some(list) =
            self.ways(&ways, &open).filter(|_| !is_better || own.concludes != it.concludes)
        {
            let list = format!("{search}{}{list}", self.proviso(&open, it));
            return (self.domains().into_iter().chain([list]).collect(), it.concludes.clone());
        }
        (narrowed.sentences, others)
    }

    /// Narrows the quantities one by one until the conclusions are shown. A quantity that is
    /// settled is put into the formula.
    fn narrowed(&self, ways: Option<&[&Way]>, it: &Inference) -> Narrowed {
        if let Some(sum) = &self.collected() {
            let collected = Arithmetic { sum, ..*self };
            let mut narrowed = collected.narrowed(ways, it);
            narrowed.sentences.insert(0, format!("that comes to {}", collected.as_known()));
            return narrowed;
        }
        let mut board = self.board.clone();
        let mut domains: Vec<_> =
            self.sum.quantities.iter().map(|it| it.candidates(&board)).collect();
        let left = |domains: &[Domain]| -> Vec<_> {
            it.concludes.iter().copied().filter(|&lit| !self.follows(domains, lit)).collect()
        };
        let is_shown = |domains: &[Domain]| match it.concludes[..] {
            [] => domains.iter().any(Vec::is_empty),
            _ => left(domains).is_empty(),
        };
        let mut sentences = Vec::new();
        let (mut steps, mut has_tried, mut is_checkable) = (0, false, true);
        let mut last_values = Vec::new();
        while !is_shown(&domains) {
            let now = Arithmetic { board: &board, ..*self };
            let bound = now.best_bound(&domains, &it.concludes);
            let is_trial = bound.is_none();
            let Some(narrowing) = bound.or_else(|| now.trial(&domains, ways?, it)) else { break };
            (steps, has_tried) = (steps + 1, has_tried || is_trial);
            is_checkable &= !is_trial || !is_long(domains.iter().map(Vec::len));
            let values: Vec<_> = narrowing.kept.iter().map(|it| it.0).collect();
            if values.len() > 1 && values == last_values {
                sentences.push(format!("in the same way, {}", narrowing.result));
            } else {
                sentences.extend(narrowing.sentences);
            }
            last_values = values;
            let gone = domains[narrowing.quantity].iter().filter(|it| !narrowing.kept.contains(it));
            gone.for_each(|it| _ = board.mark(&self.model.groups, !it.1));
            domains[narrowing.quantity] = narrowing.kept;
            if let [(_, cell)] = domains[narrowing.quantity][..] {
                board.mark(&self.model.groups, cell);
                let now = Arithmetic { board: &board, ..*self };
                if is_shown(&domains) {
                    break;
                }
                let formula = now.simplified();
                match (&now.open()[..], &left(&domains)[..]) {
                    ([_], &[last])
                        if last.is_positive() && self.sum.comparator == Comparator::Equal =>
                    {
                        let result = self.model.lexicon.clause(last);
                        sentences.push(format!("that leaves {formula}, so {result}"));
                        let is_plain = !has_tried && steps <= MOST_BOUNDS;
                        return Narrowed { sentences, is_plain, is_checkable };
                    }
                    _ => sentences.push(format!("that leaves {formula}")),
                }
            }
        }
        let is_plain = is_shown(&domains) && !has_tried && steps <= MOST_BOUNDS;
        if !is_shown(&domains) {
            sentences.extend(self.domains());
            let open = self.open();
            let proviso = self.search(open.iter().copied()).to_owned() + &self.proviso(&open, it);
            sentences.push(match it.concludes[..] {
                [] => format!("{proviso}no values that are left fit"),
                _ => format!(
                    "{proviso}in every way that fits, {}",
                    self.model.lexicon.all(&left(&domains))
                ),
            });
        }
        Narrowed { sentences, is_plain, is_checkable: is_checkable && is_shown(&domains) }
    }

    /// Prefers a bound that settles a quantity, and then one that the conclusions are about.
    fn best_bound(&self, domains: &[Domain], concludes: &[Lit]) -> Option<Narrowing> {
        let bounds = Bounds { model: self.model, board: self.board, sum: self.sum, domains };
        let is_wanted = |at: usize| {
            domains[at].iter().any(|it| concludes.iter().any(|lit| lit.positive() == it.1))
        };
        let all = self.open().into_iter().flat_map(|at| bounds.narrowings(at));
        all.min_by_key(|it| (it.kept.len().min(2), !is_wanted(it.quantity)))
    }

    /// Narrows the smallest domain that the conclusions are about, by saying which values fail.
    fn trial(&self, domains: &[Domain], ways: &[&Way], it: &Inference) -> Option<Narrowing> {
        let groups = &self.model.groups;
        let fits = |value: &(i64, Lit)| {
            ways.iter().any(|way| way.iter().all(|&it| !groups.implies(it, !value.1)))
        };
        let is_wanted =
            |value: &(i64, Lit)| it.concludes.iter().any(|lit| lit.positive() == value.1);
        let narrows =
            |&at: &usize| domains[at].iter().any(is_wanted) && !domains[at].iter().all(fits);
        let quantity =
            self.open().into_iter().filter(narrows).min_by_key(|&at| domains[at].len())?;
        let (kept, failing): (Domain, Domain) = domains[quantity].iter().partition(|it| fits(it));
        // A value may have been taken by a quantity that this argument has just settled.
        let (taken, tried): (Domain, Domain) =
            failing.iter().partition(|it| self.board.holds(!it.1));
        let values = |it: &Domain| listed(it.iter().map(|it| it.0.to_string()).collect(), "or");
        let so = match kept[..] {
            [(_, cell)] => format!(", so {}", self.model.lexicon.clause(cell)),
            _ => String::new(),
        };
        let (open, name) = (self.open(), self.names(&[quantity]));
        let sentences = if tried.is_empty() {
            vec![format!("{name} cannot be {}, which another has taken{so}", values(&taken))]
        } else {
            let others = open.iter().copied().filter(|&at| at != quantity);
            let (search, proviso) = (self.search(others), self.proviso(&open, it));
            let claim =
                format!("{search}{proviso}nothing fits if {name} is {}{so}", values(&tried));
            self.domains().into_iter().chain([claim]).collect()
        };
        let result = format!("{name} is not {}", values(&failing));
        Some(Narrowing { quantity, kept, sentences, result })
    }

    /// Lists the ways, if each gives all the values, and they are few, or few but for their order.
    fn ways(&self, ways: &[&Way], open: &[usize]) -> Option<String> {
        let value = |way: &Way, at: usize| {
            Some(self.sum.quantities[at].0.iter().find(|it| way.contains(&it.1))?.0)
        };
        let values = |way: &&Way| {
            open.iter().map(|&at| value(way, at)).collect::<Option<Vec<_>>>().map(sorted)
        };
        let sets = sorted(ways.iter().map(values).collect::<Option<Vec<_>>>()?);
        let orders = (1..=open.len()).try_fold(sets.len(), usize::checked_mul);
        let is_any_order = open.len() > 1
            && sets.iter().all(|it| it.len() == open.len())
            && orders == Some(ways.len());
        if is_any_order && (1..=MOST_WAYS_LISTED).contains(&sets.len()) {
            let set = |it: &Vec<i64>| listed(it.iter().map(i64::to_string).collect(), "and");
            let sets = sets.iter().map(set).collect::<Vec<_>>().join(", or ");
            return Some(format!("{} can only be {sets}, in some order", self.names(open)));
        }
        let is_fixed = matches!(self.sum.sides[1], Term::Number(_));
        let way = |way: &&Way| {
            let holds = |cell| way.contains(&cell) || self.board.holds(cell);
            let formula = self.formula(&holds);
            if is_fixed { formula.term(&self.sum.sides[0]) } else { formula.whole() }
        };
        let verb = if ways.len() == 1 { "way is" } else { "ways are" };
        let is_short = (1..=MOST_WAYS_LISTED).contains(&ways.len());
        is_short
            .then(|| format!("the only {verb} {}", listed(ways.iter().map(way).collect(), "and")))
    }

    /// Admits a search, if these quantities have too many combinations to try by hand.
    fn search(&self, quantities: impl Iterator<Item = usize>) -> &'static str {
        let sizes = quantities.map(|at| self.sum.quantities[at].candidates(self.board).len());
        if is_long(sizes) { "after a long search through the values, " } else { "" }
    }

    /// Mentions that values must differ, if the inference takes that of some open quantities.
    fn proviso(&self, open: &[usize], it: &Inference) -> String {
        let groups = &self.model.groups;
        let cells = |at: usize| self.sum.quantities[at].candidates(self.board);
        let is_used = |id| groups[id].clue.is_none_or(|clue| it.clues.contains(&clue));
        let differ = |a: usize, b: usize| {
            let are_rivals = |x: Lit, y: Lit| groups.between(x, y).is_some_and(is_used);
            a != b && cells(a).iter().any(|x| cells(b).iter().any(|y| are_rivals(x.1, y.1)))
        };
        let rivals: Vec<_> =
            open.iter().copied().filter(|&a| open.iter().any(|&b| differ(a, b))).collect();
        match rivals.iter().all(|&a| rivals.iter().all(|&b| a == b || differ(a, b))) {
            _ if self.sum.has_conditions => "given all that the clue says, ".into(),
            _ if rivals.is_empty() => String::new(),
            true if rivals.len() == open.len() && open.len() > 1 => "with no two alike, ".into(),
            true => format!("as {} differ, ", self.names(&rivals)),
            false => "with no value repeated where the grid forbids it, ".into(),
        }
    }

    fn follows(&self, domains: &[Domain], lit: Lit) -> bool {
        let mut own = self.sum.quantities.iter().zip(domains);
        own.any(|(quantity, left)| match lit.is_positive() {
            true => left.len() == 1 && left[0].1 == lit,
            false => quantity.0.iter().any(|it| it.1 == !lit) && left.iter().all(|it| it.1 != !lit),
        })
    }
}
