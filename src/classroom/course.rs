//! All that there is to show of a puzzle, and the order in which to show it.

use std::collections::BTreeSet;
use std::ops::Index;

use rustc_hash::{FxHashMap, FxHashSet};

use super::point::{Bound, Derived, Group, Point, PointId};
use super::subproof::cut;
use crate::explain::{Proof, ProofStep, Reason};
use crate::session::citations::sources;
use crate::session::decision::Cited;
use crate::session::socratic::{Grid, Leading};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Solved,
    /// This many cells differ between the solutions.
    Several(usize),
    /// This many cells are open, and questions may have missed some that follow.
    Unreached(usize),
}

/// A solved puzzle, ready to be taught. Invariant: each point with a value has a step in `whole`.
pub struct Course {
    pub story: Vec<String>,
    /// The told facts, clues and rules.
    pub clues: Vec<Cited>,
    pub ending: Ending,
    pub(super) solution: Vec<Grid>,
    pub(super) points: Vec<Point>,
    pub(super) groups: Vec<Group>,
    /// The points that are on the board from the start.
    pub(super) givens: Vec<PointId>,
    /// One proof of every point that has a value. `point_at` maps its steps to the points that they
    /// claim.
    pub(super) whole: Vec<ProofStep>,
    pub(super) point_at: FxHashMap<usize, PointId>,
}

/// The points that have been shown. Invariant: it has an entry for each point of its course.
#[derive(Clone)]
pub struct Board(Vec<bool>);

impl Board {
    pub fn has(&self, point: PointId) -> bool {
        self.0[point.0]
    }
}

/// One inference that is shown to the student.
#[derive(Clone)]
pub struct Step {
    pub point: PointId,
    /// The other points that the same clue gives from the same premises.
    pub also: Vec<PointId>,
    /// The denials that go without saying once these hold.
    pub crossed: Vec<PointId>,
    pub needs: Vec<PointId>,
    /// The proof of `point`, which takes `needs` as known.
    pub proof: Proof,
    /// The positions of the clues that it uses, among the course's clues.
    pub clues: Vec<usize>,
    pub leading: Option<Leading>,
}

impl Step {
    pub fn concluded(&self) -> impl Iterator<Item = PointId> {
        [self.point].into_iter().chain(self.also.iter().copied())
    }
}

#[derive(Clone, Copy)]
enum Way<'c> {
    Rival(&'c Group, PointId),
    LastLeft(&'c Group),
    Derived(&'c Derived),
}

impl Index<PointId> for Course {
    type Output = Point;

    fn index(&self, point: PointId) -> &Point {
        &self.points[point.0]
    }
}

impl Course {
    pub fn cells(&self) -> impl Iterator<Item = PointId> + use<> {
        (0..self.solution.iter().map(|grid| grid.cells.len()).sum()).map(PointId)
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = PointId> + use<> {
        (0..self.points.len()).map(PointId)
    }

    pub fn start(&self) -> Board {
        let mut board = Board(vec![false; self.points.len()]);
        let crossed = self.crossed_by(&self.givens, &board);
        self.givens.iter().chain(&crossed).for_each(|point| board.0[point.0] = true);
        board
    }

    pub fn grids(&self, board: &Board) -> Vec<Grid> {
        let mut values = self.cells().map(|cell| self[cell].value.filter(|_| board.has(cell)));
        let shown = |grid: &Grid| Grid {
            cells: values.by_ref().take(grid.cells.len()).collect(),
            ..grid.clone()
        };
        self.solution.iter().map(shown).collect()
    }

    /// Counts the cells that are yet to be shown.
    pub fn left(&self, board: &Board) -> usize {
        self.cells().filter(|&cell| self[cell].value.is_some() && !board.has(cell)).count()
    }

    /// Lists the cells of each at-most-one group that has this cell.
    pub fn rivals(&self, cell: PointId) -> impl Iterator<Item = &[PointId]> {
        self.groups_of(cell, Bound::AtMostOne).map(|group| &group.cells[..])
    }

    fn groups_of(&self, cell: PointId, bound: Bound) -> impl Iterator<Item = &Group> {
        self[cell]
            .groups
            .iter()
            .map(|&at| &self.groups[at])
            .filter(move |group| group.bound == bound)
    }

    fn crossed_by(&self, points: &[PointId], board: &Board) -> Vec<PointId> {
        let holding = points.iter().filter(|&&point| self[point].value == Some(true));
        let mut crossed: Vec<_> =
            holding.flat_map(|&point| self.rivals(point).flatten().copied()).collect();
        crossed.retain(|&cell| {
            self[cell].value == Some(false) && !board.has(cell) && !points.contains(&cell)
        });
        crossed.sort_unstable();
        crossed.dedup();
        crossed
    }

    /// Finds the simplest way to a point from what is on the board.
    fn way(&self, point: PointId, board: &Board) -> Option<Way<'_>> {
        let derived =
            self[point].derived.as_ref().filter(|it| it.needs.iter().all(|&need| board.has(need)));
        let is_shown = |cell: PointId, value| board.has(cell) && self[cell].value == Some(value);
        let by_group = match self[point].value? {
            true => (self.groups_of(point, Bound::AtLeastOne))
                .find(|group| {
                    group.cells.iter().all(|&cell| cell == point || is_shown(cell, false))
                })
                .map(Way::LastLeft),
            false if board.has(point) => {
                self.groups_of(point, Bound::AtMostOne).find_map(|group| {
                    Some(Way::Rival(
                        group,
                        *group.cells.iter().find(|&&cell| is_shown(cell, true))?,
                    ))
                })
            }
            false => None,
        };
        by_group.into_iter().chain(derived.map(Way::Derived)).min_by_key(|&way| effort(way))
    }

    /// Returns the step to a point, if the board has all that the step needs.
    pub fn step_to(&self, point: PointId, board: &Board) -> Option<Step> {
        let by_group = |group: &Group, needs: Vec<PointId>| {
            let claim = |point: PointId, reason, premises| ProofStep {
                claim: Some(self[point].truth().clone()),
                remark: None,
                reason,
                premises,
            };
            let mut steps: Vec<_> =
                needs.iter().map(|&need| claim(need, Reason::Earlier, Vec::new())).collect();
            steps.push(claim(point, group.reason.clone(), (0..needs.len()).collect()));
            self.step(point, Vec::new(), needs, Proof::new(steps), board)
        };
        Some(match self.way(point, board)? {
            Way::Rival(group, rival) => by_group(group, vec![rival]),
            Way::LastLeft(group) => {
                by_group(group, group.cells.iter().copied().filter(|&it| it != point).collect())
            }
            Way::Derived(derived) => {
                let is_alike = |&other: &PointId| {
                    let alike = self[other]
                        .derived
                        .as_ref()
                        .is_some_and(|its| self.are_alike(derived, its));
                    alike && other != point && !board.has(other)
                };
                let proof = cut(&self.whole, derived.root, |at| self.point_at.contains_key(&at));
                let step = self.step(
                    point,
                    self.cells().filter(is_alike).collect(),
                    derived.needs.clone(),
                    proof,
                    board,
                );
                Step { leading: self[point].leading.clone(), ..step }
            }
        })
    }

    pub(super) fn step(
        &self,
        point: PointId,
        also: Vec<PointId>,
        needs: Vec<PointId>,
        proof: Proof,
        board: &Board,
    ) -> Step {
        let crossed = self.crossed_by(&[&[point], &also[..]].concat(), board);
        Step { point, also, crossed, needs, clues: self.clues_in(&proof), proof, leading: None }
    }

    fn are_alike(&self, one: &Derived, other: &Derived) -> bool {
        (one.size, other.size) == (1, 1)
            && one.needs == other.needs
            && match (&self.whole[one.root].reason, &self.whole[other.root].reason) {
                (Reason::Clue { text, .. }, Reason::Clue { text: its, .. }) => text == its,
                (Reason::Told { label }, Reason::Told { label: its }) => label == its,
                _ => false,
            }
    }

    pub(super) fn clues_in(&self, proof: &Proof) -> Vec<usize> {
        let position = |source: &Cited| {
            self.clues.iter().position(|it| {
                it.label == source.label && (it.label.is_some() || it.text == source.text)
            })
        };
        let mut clues: Vec<_> = sources(proof).iter().filter_map(position).collect();
        clues.sort_unstable();
        clues
    }

    /// Finds the clues that give these points from what is on the board.
    pub(super) fn clues_behind(&self, mut pending: Vec<PointId>, board: &Board) -> BTreeSet<usize> {
        let mut met = FxHashSet::default();
        let mut clues = BTreeSet::new();
        while let Some(point) = pending.pop() {
            if let Some(derived) =
                self[point].derived.as_ref().filter(|_| !board.has(point) && met.insert(point))
            {
                clues.extend(self.clues_in(&cut(&self.whole, derived.root, |at| {
                    self.point_at.contains_key(&at)
                })));
                pending.extend(&derived.needs);
            }
        }
        clues
    }

    /// Returns the simplest step that is left. Some step is always ready, since the whole proof has
    /// no circle.
    pub fn next(&self, board: &Board) -> Option<Step> {
        if self.left(board) == 0 {
            return None;
        }
        let ready = self.ids().filter(|&point| !board.has(point)).filter_map(|point| {
            let (supposes, size, needs) = effort(self.way(point, board)?);
            Some((
                self[point].is_spare,
                supposes,
                size,
                self[point].value == Some(false),
                needs,
                point,
            ))
        });
        self.step_to(ready.min()?.5, board)
    }

    pub fn take(&self, step: &Step, board: &mut Board) {
        step.concluded()
            .chain(step.crossed.iter().copied())
            .for_each(|point| board.0[point.0] = true);
    }

    /// Lists the steps from the start to the end, for a student who finds nothing sooner.
    pub fn steps(&self) -> Vec<Step> {
        let mut board = self.start();
        std::iter::from_fn(|| self.next(&board).inspect(|step| self.take(step, &mut board)))
            .collect()
    }

    /// Marks each denial that no later step uses, since it can wait until a rival crosses it out.
    pub(super) fn mark_spare(&mut self) {
        let has_rival = |cell| {
            self.rivals(cell).flatten().any(|&it| it != cell && self[it].value == Some(true))
        };
        let mut wanted: FxHashSet<_> = self.cells().filter(|&cell| !has_rival(cell)).collect();
        let mut kept = wanted.clone();
        for step in self.steps().iter().rev() {
            if step.concluded().any(|point| wanted.contains(&point)) {
                kept.extend(step.concluded());
                wanted.extend(&step.needs);
            }
        }
        self.ids().for_each(|point| self.points[point.0].is_spare = !kept.contains(&point));
    }
}

/// Ranks a way by whether it supposes, how many inferences it makes, and how many points it reads.
fn effort(way: Way<'_>) -> (bool, usize, usize) {
    match way {
        Way::Rival(..) => (false, 0, 1),
        Way::LastLeft(group) => (false, 1, group.cells.len() - 1),
        Way::Derived(derived) => (derived.supposes, derived.size, derived.needs.len()),
    }
}
