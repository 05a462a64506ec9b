//! The search for refutations. It prefers the shallowest, then the shortest, and keeps none that
//! could be dropped.
//!
//! As in Stålmarck's method, it learns all that it can at one depth before it tries the next.
//! Refutation is monotone: what can be refuted in one world can be refuted, no deeper, in any world
//! that knows more. So taking the easiest step first never makes a deeper one necessary.

use super::atoms::Lit;
use crate::engine::{Halt, Limit, Run};
use crate::sorting::Sort;

/// A scan for nested refutations ends once it has found this many to choose from.
const ENOUGH_NESTED: usize = 12;

/// The deepest nesting of suppositions. The limit on trials is reached long before this, except
/// where almost nothing is open.
const MAX_DEPTH: usize = 40;

/// A world that concludes at once everything that `ask` could be led to without a supposition.
pub trait SearchWorld {
    type Mark: Copy;

    fn mark(&mut self) -> Self::Mark;
    fn rollback(&mut self, mark: Self::Mark);
    fn knows(&mut self, lit: Lit) -> Run<bool>;
    /// Returns true if the question that the search is for would find the literal.
    fn shows(&mut self, lit: Lit) -> Run<bool> {
        self.knows(lit)
    }
    /// Adds a literal and its consequences. Returns false at a contradiction, after which the world
    /// must be rolled back.
    fn add(&mut self, lit: Lit) -> Run<bool>;
    /// Returns the number of steps from a mark to the contradiction that has just been met.
    fn length(&mut self, since: Self::Mark) -> usize;
    /// Returns a measure of how much is known.
    fn size(&self) -> usize;
    /// Returns the literals that were added since a mark, or none if the world cannot say so
    /// cheaply.
    fn added_since(&self, _since: Self::Mark) -> &[Lit] {
        &[]
    }
    /// Returns the work done since the last call, counted in trials.
    fn take_work(&mut self) -> Run<usize>;
}

/// A supposition that meets a contradiction once its inner suppositions have been refuted.
#[derive(Clone, Debug)]
pub struct Refutation {
    pub supposed: Lit,
    pub inner: Vec<Refutation>,
    /// The number of steps in its argument, including those of the inner refutations.
    length: usize,
}

/// For each answer, the ways to obtain it. Each way is some literals that must all be known.
pub type Targets = Vec<Vec<Vec<Lit>>>;

/// The point at which a sequence of refutations has done its job.
#[derive(Clone, Copy)]
enum End<'g> {
    Knowing(&'g Targets),
    Contradiction,
}

pub struct Search<W> {
    world: W,
    /// The literals that may be supposed.
    hypotheses: Vec<Lit>,
    /// For each depth and literal, the number of the last scan in which the literal was supposed in
    /// vain or followed from one that was. That scan need not try it again.
    cleared: Vec<Vec<u32>>,
    scans: u32,
    /// The number of trials that are left before the limit.
    trials: usize,
}

impl<W: SearchWorld> Search<W> {
    pub fn new(world: W, atoms: usize, hypotheses: Vec<Lit>, trials: usize) -> Self {
        Self { world, hypotheses, cleared: vec![vec![0; 2 * atoms]], scans: 0, trials }
    }

    fn add(&mut self, lit: Lit) -> Run<bool> {
        let is_consistent = self.world.add(lit)?;
        let Some(left) = self.trials.checked_sub(self.world.take_work()?) else {
            return Halt::Limit(Limit::Trials, None).stop();
        };
        self.trials = left;
        Ok(is_consistent)
    }

    fn is_open(&mut self, lit: Lit) -> Run<bool> {
        Ok(!self.world.knows(lit)? && !self.world.knows(!lit)?)
    }

    fn begin_scan(&mut self, depth: usize) -> u32 {
        let literals = self.cleared[0].len();
        self.cleared.resize_with(self.cleared.len().max(depth + 1), || vec![0; literals]);
        self.scans += 1;
        self.scans
    }

    /// Tries to refute one supposition, with others nested less than `depth` deep inside it.
    fn refute(&mut self, supposed: Lit, depth: usize, scan: u32) -> Run<Option<Refutation>> {
        if self.cleared[depth][supposed.index()] == scan || !self.is_open(supposed)? {
            return Ok(None);
        }
        let mark = self.world.mark();
        let mut inner = Vec::new();
        let is_refuted = !self.add(supposed)? || self.exhaust(depth - 1, &mut inner)?;
        let length = if is_refuted { self.world.length(mark) + total_length(&inner) } else { 0 };
        for lit in self.world.added_since(mark).iter().filter(|_| !is_refuted) {
            self.cleared[depth]
                .get_mut(lit.index())
                .into_iter()
                .for_each(|cleared| *cleared = scan);
        }
        self.world.rollback(mark);
        Ok(is_refuted.then_some(Refutation { supposed, inner, length }))
    }

    /// Learns all that it can, in any order, with suppositions nested up to `deepest`. Returns true
    /// if it meets a contradiction.
    fn exhaust(&mut self, deepest: usize, found: &mut Vec<Refutation>) -> Run<bool> {
        let mut depth = 1;
        while depth <= deepest {
            let scan = self.begin_scan(depth);
            let before = found.len();
            for at in 0..self.hypotheses.len() {
                let Some(refutation) = self.refute(self.hypotheses[at], depth, scan)? else {
                    continue;
                };
                let learned = !refutation.supposed;
                found.push(refutation);
                if !self.add(learned)? {
                    return Ok(true);
                }
                if depth > 1 {
                    break;
                }
            }
            depth = if found.len() > before { 1 } else { depth + 1 };
        }
        Ok(false)
    }

    fn has_reached(&mut self, end: End<'_>) -> Run<bool> {
        let End::Knowing(targets) = end else { return Ok(false) };
        for ways in targets {
            if !self.has_one_of(ways)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn has_one_of(&mut self, ways: &[Vec<Lit>]) -> Run<bool> {
        for way in ways {
            if way
                .iter()
                .try_fold(true, |all, &lit| Ok::<_, Box<Halt>>(all && self.world.shows(lit)?))?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Returns how much is known after adding a literal. A contradiction counts as the greatest
    /// gain.
    fn gain(&mut self, lit: Lit) -> Run<usize> {
        let mark = self.world.mark();
        let gain = if self.add(lit)? { self.world.size() } else { usize::MAX };
        self.world.rollback(mark);
        Ok(gain)
    }

    /// Returns the best refutation at one depth: the shortest, and among those the one that teaches
    /// most. `proven` keeps the literals of the nested refutations, which can still be refuted
    /// later.
    fn best(
        &mut self,
        depth: usize,
        hypotheses: &[Lit],
        proven: &mut Vec<Lit>,
    ) -> Run<Option<Refutation>> {
        let mut refutations = Vec::new();
        for (is_rescan, mut lits) in [(false, std::mem::take(proven)), (true, hypotheses.to_vec())]
        {
            if !refutations.is_empty() || !is_rescan && depth == 1 {
                continue;
            }
            if depth > 1 {
                lits = self.by_descending_gain(lits)?;
            }
            let scan = self.begin_scan(depth);
            for lit in lits {
                refutations.extend(self.refute(lit, depth, scan)?);
                if depth > 1 && refutations.len() == ENOUGH_NESTED {
                    break;
                }
            }
        }
        for refutation in refutations.iter_mut().filter(|_| depth > 1) {
            *refutation = self.within(refutation.supposed, |search| {
                search.pruned(refutation.inner.clone(), End::Contradiction)
            })?;
        }
        proven
            .extend(refutations.iter().filter(|_| depth > 1).map(|refutation| refutation.supposed));
        let shortest = refutations.iter().map(|refutation| refutation.length).min();
        let mut ranked = Vec::new();
        for refutation in refutations
            .into_iter()
            .filter(|refutation| Some(refutation.length) == shortest)
            .take(ENOUGH_NESTED)
        {
            ranked.push((self.gain(!refutation.supposed)?, refutation));
        }
        let Some((_, refutation)) = ranked.into_iter().rev().max_by_key(|(gain, _)| *gain) else {
            return Ok(None);
        };
        if depth == 1 {
            return Ok(Some(refutation));
        }
        let tidy = self.within(refutation.supposed, |search| {
            let mut inner = Vec::new();
            search.refute_until(
                End::Contradiction,
                &search.hypotheses.clone(),
                depth - 1,
                &mut inner,
            )?;
            search.pruned(inner, End::Contradiction)
        })?;
        Ok(Some(if tidy.length <= refutation.length { tidy } else { refutation }))
    }

    fn by_descending_gain(&mut self, lits: Vec<Lit>) -> Run<Vec<Lit>> {
        let mut ranked = Vec::new();
        for lit in lits {
            if self.is_open(lit)? {
                ranked.push((std::cmp::Reverse(self.gain(lit)?), lit));
            }
        }
        ranked.arrange_by_key(|&(gain, _)| gain);
        Ok(ranked.into_iter().map(|(_, lit)| lit).collect())
    }

    /// Builds the refutation of a supposition from the inner ones that `find` returns, which must
    /// lead to a contradiction.
    fn within(
        &mut self,
        supposed: Lit,
        find: impl FnOnce(&mut Self) -> Run<Vec<Refutation>>,
    ) -> Run<Refutation> {
        let mark = self.world.mark();
        self.add(supposed)?;
        let inner = find(self)?;
        for refutation in &inner {
            self.add(!refutation.supposed)?;
        }
        let length = self.world.length(mark) + total_length(&inner);
        self.world.rollback(mark);
        Ok(Refutation { supposed, inner, length })
    }

    /// Adds the best refutation repeatedly, until `end` is reached or none is left. The world is
    /// restored, unless this halts.
    fn refute_until(
        &mut self,
        end: End<'_>,
        hypotheses: &[Lit],
        deepest: usize,
        refutations: &mut Vec<Refutation>,
    ) -> Run {
        let mark = self.world.mark();
        let mut depth = 1;
        let mut proven = vec![Vec::new(); deepest + 1];
        while depth <= deepest && !self.has_reached(end)? {
            if let Some(refutation) = self.best(depth, hypotheses, &mut proven[depth])? {
                let learned = !refutation.supposed;
                refutations.push(refutation);
                depth = if self.add(learned)? { 1 } else { usize::MAX };
            } else {
                let open = self
                    .hypotheses
                    .clone()
                    .into_iter()
                    .map(|lit| self.is_open(lit))
                    .collect::<Run<Vec<_>>>()?;
                depth = if open.into_iter().filter(|&is| is).count() > 2 * depth {
                    depth + 1
                } else {
                    usize::MAX
                };
            }
        }
        self.world.rollback(mark);
        Ok(())
    }

    /// Replays refutations in order. Returns `None` if one of them fails, and otherwise whether the
    /// world is still consistent.
    fn replay<'c>(
        &mut self,
        refutations: impl IntoIterator<Item = &'c Refutation>,
    ) -> Run<Option<bool>> {
        for refutation in refutations {
            let mark = self.world.mark();
            let is_refuted =
                !self.add(refutation.supposed)? || self.replay(&refutation.inner)? == Some(false);
            self.world.rollback(mark);
            if !is_refuted {
                return Ok(None);
            }
            if !self.add(!refutation.supposed)? {
                return Ok(Some(false));
            }
        }
        Ok(Some(true))
    }

    /// Drops each refutation that is not needed to reach `end`, working from the last to the first.
    fn pruned(&mut self, mut refutations: Vec<Refutation>, end: End<'_>) -> Run<Vec<Refutation>> {
        let mut marks = Vec::new();
        let mut kept = Vec::<Refutation>::new();
        for refutation in &refutations {
            marks.push(self.world.mark());
            self.add(!refutation.supposed)?;
        }
        while let Some((refutation, mark)) = refutations.pop().zip(marks.pop()) {
            self.world.rollback(mark);
            let is_spare = match self.replay(kept.iter().rev())? {
                None => false,
                Some(is_consistent) => !is_consistent || self.has_reached(end)?,
            };
            self.world.rollback(mark);
            kept.extend((!is_spare).then_some(refutation));
        }
        kept.reverse();
        Ok(kept)
    }

    /// Returns the refutations for as many targets as can be reached, and whether that is all of
    /// them.
    ///
    /// Only the `hopeful` literals are tried outside a supposition. Passing the limit on trials is
    /// an error if `must_reach_all` is set, and otherwise only ends the search.
    pub fn run(
        &mut self,
        mut targets: Targets,
        hopeful: &[Lit],
        must_reach_all: bool,
    ) -> Run<(Vec<Refutation>, bool)> {
        let start = self.world.mark();
        let mut refutations = Vec::new();
        let trials = self.trials;
        match self.refute_until(End::Knowing(&targets), hopeful, MAX_DEPTH, &mut refutations) {
            Err(halt) if !must_reach_all && matches!(*halt, Halt::Limit(Limit::Trials, _)) => {
                self.trials = trials
            }
            other => other?,
        }
        self.world.rollback(start);
        let consistent = refutations
            .iter()
            .map(|refutation| self.add(!refutation.supposed))
            .take_while(|it| !matches!(it, Ok(false)));
        if consistent.collect::<Run<Vec<_>>>()?.len() < refutations.len() {
            // Only statements that the oracle cannot read make a contradiction possible here.
            // Asking the questions will show it to the user.
            self.world.rollback(start);
            return Ok((refutations, false));
        }
        let reached = targets.iter().map(|ways| self.has_one_of(ways)).collect::<Run<Vec<_>>>()?;
        let mut flags = reached.iter();
        targets.retain(|_| flags.next() == Some(&true));
        self.world.rollback(start);
        Ok((self.pruned(refutations, End::Knowing(&targets))?, !reached.contains(&false)))
    }
}

fn total_length(refutations: &[Refutation]) -> usize {
    refutations.iter().map(|refutation| refutation.length).sum()
}
