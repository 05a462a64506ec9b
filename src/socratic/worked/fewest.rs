//! Finds the smallest sets of clues from which something new follows.
//!
//! It is the implicit hitting-set method of Gamba, Bogaerts and Guns, "Efficiently Explaining CSPs
//! with Unsatisfiable Subset Optimization". A model in which a literal is false breaks some clues,
//! and any set that entails the literal has one of them. Here each model serves all the literals
//! that it makes false, in this step and in every later one whose board it still fits.

use super::board::Board;
use super::budget::Budget;
use super::oracle::Oracle;
use crate::engine::Run;
use crate::socratic::atoms::Lit;
use crate::socratic::clues::ClueId;

/// A set of clues, by their positions in `Fewest::clues`.
type Bits = u128;

/// How many sets of the smallest size are returned, to choose the best argument from.
const MOST_SETS: usize = 16;
/// After this many branches for one step, sets need only be minimal, and not the smallest.
const MOST_BRANCHES: usize = 400_000;
/// What a call of the solver counts for, in branches and against the budget.
const CALL_COST: usize = 40;

/// A model of the declarations, and of all the clues but the `broken` ones.
struct Countermodel {
    cells: Vec<bool>,
    broken: Bits,
}

pub struct Fewest<'m> {
    pub oracle: Oracle<'m>,
    /// The clues that have constraints.
    pub clues: Vec<ClueId>,
    countermodels: Vec<Countermodel>,
    branches: usize,
}

/// The search for one literal.
struct Target {
    lit: Lit,
    /// Any set that entails it meets each of these.
    must_hit: Vec<Bits>,
    /// How many of the countermodels have been looked at.
    seen: usize,
}

impl<'m> Fewest<'m> {
    pub fn new(oracle: Oracle<'m>) -> Self {
        let all = (0..oracle.model.clues.len()).map(ClueId);
        let clues = all.filter(|it| !oracle.by_clue[it.0].is_empty()).collect();
        Self { oracle, clues, countermodels: Vec::new(), branches: 0 }
    }

    /// Returns some smallest sets of clues that each give one of the open `targets` from the board.
    /// The targets must follow from all the clues.
    pub fn sets(
        &mut self,
        board: &Board,
        targets: &[Lit],
        budget: &mut Budget,
    ) -> Run<Vec<Vec<ClueId>>> {
        let model = self.oracle.model;
        self.oracle.fix(board);
        let marks = || board.trail().iter().filter(|&&lit| model.is_cell(lit));
        self.countermodels
            .retain(|it| marks().all(|lit| it.cells[lit.atom()] == lit.is_positive()));
        self.branches = 0;
        // A cell that holds crosses out its rivals, so those follow from the same clues or fewer.
        let has_rival = |&lit: &Lit| {
            let mut groups = model.groups.exclusive(lit);
            lit.is_positive() && groups.any(|id| board.candidates(&model.groups[id]).count() > 1)
        };
        let lits = targets.iter().copied().filter(|it| !has_rival(it));
        let mut targets: Vec<_> =
            lits.map(|lit| Target { lit, must_hit: vec![], seen: 0 }).collect();
        let mut found = Vec::new();
        let is_searchable = self.clues.len() <= Bits::BITS as usize;
        for size in (0..=self.clues.len()).filter(|_| is_searchable) {
            for target in &mut targets {
                if found.len() < MOST_SETS && self.branches < MOST_BRANCHES && found != [0] {
                    let set = self.hit(target, 0, 0, size, budget)?;
                    found.extend(set.filter(|it| !found.contains(it)));
                }
            }
            if !found.is_empty() {
                return Ok(found.into_iter().map(|set| self.members(set).collect()).collect());
            }
        }
        let mut sets = Vec::new();
        for target in targets.iter().step_by(targets.len().div_ceil(MOST_SETS).max(1)) {
            sets.push(self.minimal(target.lit, budget)?);
        }
        let least = sets.iter().map(Vec::len).min();
        sets.retain(|set| Some(set.len()) == least);
        Ok(sets)
    }

    fn members(&self, set: Bits) -> impl Iterator<Item = ClueId> + use<> {
        let members = self.clues.iter().enumerate().filter(|(at, _)| set >> at & 1 == 1);
        members.map(|(_, &clue)| clue).collect::<Vec<_>>().into_iter()
    }

    /// Extends `chosen`, by at most `room` clues that are not `barred`, to a set that entails the
    /// target.
    fn hit(
        &mut self,
        target: &mut Target,
        chosen: Bits,
        mut barred: Bits,
        room: usize,
        budget: &mut Budget,
    ) -> Run<Option<Bits>> {
        self.branches += 1;
        self.catch_up(target);
        let missed = target.must_hit.iter().filter(|&&it| it & chosen == 0).map(|it| it & !barred);
        // Sets that share no clue each need one of their own.
        let (mut union, mut needed, mut smallest) = (0, 0, None::<Bits>);
        for set in missed {
            if set & union == 0 {
                (union, needed) = (union | set, needed + 1);
            }
            smallest = smallest.filter(|it| it.count_ones() <= set.count_ones()).or(Some(set));
        }
        if needed > room || self.branches > MOST_BRANCHES {
            return Ok(None);
        }
        let Some(mut choices) = smallest else {
            if !self.add_countermodel(target.lit, chosen, budget)? {
                return Ok(Some(chosen));
            }
            return self.hit(target, chosen, barred, room, budget);
        };
        while choices != 0 {
            let clue = 1 << choices.trailing_zeros();
            if let Some(set) = self.hit(target, chosen | clue, barred, room - 1, budget)? {
                return Ok(Some(set));
            }
            barred |= clue;
            choices &= !clue;
        }
        Ok(None)
    }

    /// Gives a target what the new countermodels say of it, keeping its smallest sets first.
    fn catch_up(&self, target: &mut Target) {
        for it in &self.countermodels[target.seen..] {
            let is_against = it.cells[target.lit.atom()] != target.lit.is_positive();
            if is_against && !target.must_hit.iter().any(|set| set & !it.broken == 0) {
                target.must_hit.retain(|set| it.broken & !set != 0);
                let size = it.broken.count_ones();
                let at = target.must_hit.partition_point(|set| set.count_ones() <= size);
                target.must_hit.insert(at, it.broken);
            }
        }
        target.seen = self.countermodels.len();
    }

    /// Looks for a model of some clues in which a literal is false, and which keeps as many other
    /// clues as it can. Returns false if there is none.
    fn add_countermodel(&mut self, lit: Lit, mut kept: Bits, budget: &mut Budget) -> Run<bool> {
        let mut best = None;
        let untried = (0..self.clues.len()).map(|at| 1 << at);
        for more in [0].into_iter().chain(untried) {
            if kept & more != 0 {
                continue;
            }
            self.branches += CALL_COST;
            budget.spend(CALL_COST)?;
            if self.oracle.allows(self.members(kept | more), &[!lit])? {
                kept |= more;
                for (at, &clue) in self.clues.iter().enumerate() {
                    kept |= Bits::from(kept >> at & 1 == 0 && self.oracle.satisfies(clue)) << at;
                }
                best = Some(self.oracle.model.cells().map(|it| self.oracle.holds(it)).collect());
            } else if more == 0 {
                return Ok(false);
            }
        }
        let all = Bits::MAX.checked_shr(Bits::BITS - self.clues.len() as u32).unwrap_or(0);
        self.countermodels.extend(best.map(|cells| Countermodel { cells, broken: all & !kept }));
        Ok(true)
    }

    /// Returns a set of clues that entails a literal, and has none to spare.
    fn minimal(&mut self, lit: Lit, budget: &mut Budget) -> Run<Vec<ClueId>> {
        let mut set = self.clues.clone();
        self.oracle.allows(set.iter().copied(), &[!lit])?;
        set = self.oracle.core(&set, &[]).0;
        for at in (0..set.len()).rev() {
            budget.spend(CALL_COST)?;
            let dropped = set.remove(at);
            if self.oracle.allows(set.iter().copied(), &[!lit])? {
                set.insert(at, dropped);
            }
        }
        Ok(set)
    }
}
