//! Chooses the few marks on the board that an inference rests on.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::argument::{Inference, Reason};
use super::board::Board;
use super::groups::GroupId;
use super::model::{ConstraintId, Model};
use super::node::Node;
use super::table::{Table, Way, way_implies};
use crate::socratic::atoms::Lit;
use crate::socratic::clues::ClueId;

/// The premises of a formula without a table are not minimised beyond this many.
const MOST_MINIMISED: usize = 60;

/// A reader can check a list of this many ways.
pub const MOST_WAYS_LISTED: usize = 4;

/// More premises than this are said by the candidates that they leave.
pub const MOST_SPELLED_OUT: usize = 2;

/// A mark that shows a literal, with the clue by which it does so if it is a rival.
type Witness = (Lit, Option<ClueId>);

/// The board as it was when an inference was made.
#[derive(Clone, Copy)]
pub struct Moment<'m> {
    pub model: &'m Model,
    pub board: &'m Board,
    /// How many marks there were.
    pub length: usize,
    /// How many of them came before the step. Those are preferred, as they need no argument.
    pub settled: usize,
}

/// The premises and clues of an inference, as they are gathered.
#[derive(Default)]
pub struct Grounds {
    pub premises: Vec<Lit>,
    pub clues: Vec<ClueId>,
}

impl Grounds {
    fn add(&mut self, (lit, clue): Witness) {
        self.premises.push(lit);
        self.clues.extend(clue);
    }

    pub fn cite(&mut self, model: &Model, id: ConstraintId) {
        self.clues.extend(model[id].clue.iter().chain(&model[id].background));
    }

    /// Cites the groups by which the ways cross out the conclusions.
    pub fn cite_crossings<'w>(
        &mut self,
        model: &Model,
        ways: impl Iterator<Item = &'w [Lit]>,
        concludes: &[Lit],
    ) {
        for way in ways {
            for &denial in concludes.iter().filter(|it| !it.is_positive() && !way.contains(it)) {
                let cells = way.iter().filter(|it| it.is_positive());
                let group = cells.filter_map(|&it| model.groups.between(it, denial)).min();
                let clue = group.and_then(|id| model.groups[id].clue);
                self.clues.extend(clue.filter(|it| !self.clues.contains(it)));
            }
        }
    }

    /// Cites the clues whose groups make some of these cells rivals.
    pub fn cite_rivals(&mut self, model: &Model, lits: &[Lit]) {
        let groups = &model.groups;
        for id in lits.iter().flat_map(|&a| lits.iter().filter_map(move |&b| groups.between(a, b)))
        {
            self.clues.extend(groups[id].clue.filter(|it| !self.clues.contains(it)));
        }
    }

    pub fn infer(self, reason: Reason, concludes: Vec<Lit>) -> Inference {
        Inference::new(reason, self.premises, concludes, self.clues)
    }
}

impl<'m> Moment<'m> {
    pub fn now(model: &'m Model, board: &'m Board) -> Self {
        let length = board.trail().len();
        Self { model, board, length, settled: length }
    }

    fn holds(&self, lit: Lit) -> bool {
        self.board.holds(lit) && self.board.position(lit) < self.length
    }

    fn witnesses(&self, lit: Lit) -> impl Iterator<Item = Witness> {
        let groups = &self.model.groups;
        let is_denial = !lit.is_positive() && self.holds(lit);
        let rivals = groups.exclusive(lit).filter(move |_| is_denial).filter_map(|id| {
            let rival = self.board.placed(&groups[id]).filter(|&it| self.holds(it))?;
            Some((rival, groups[id].clue))
        });
        rivals.chain((self.holds(lit) && !self.board.is_crossed_out(lit)).then_some((lit, None)))
    }

    /// Ranks a witness, the best first. A cell that holds is easier to see than a denial, and lets
    /// the step that made the denial be dropped.
    fn rank(&self, (lit, clue): Witness) -> (bool, bool, bool, usize) {
        let position = self.board.position(lit);
        (position >= self.settled, !lit.is_positive(), clue.is_some(), position)
    }

    /// Adds a witness for each of the literals that holds.
    pub fn show(&self, lits: impl IntoIterator<Item = Lit>, grounds: &mut Grounds) {
        for lit in lits {
            let key = |&it: &Witness| {
                let (is_late, is_denial, needs_clue, position) = self.rank(it);
                (is_late, is_denial, needs_clue, !grounds.premises.contains(&it.0), position)
            };
            self.witnesses(lit).min_by_key(key).into_iter().for_each(|it| grounds.add(it));
        }
    }

    /// Adds a witness for a literal, from the first of its groups that has one. So many denials
    /// come to cite the same clue.
    pub fn show_by_first_group(&self, lit: Lit, grounds: &mut Grounds) {
        self.witnesses(lit).take(1).for_each(|it| grounds.add(it));
    }

    /// Shows that a group has no candidates but those that it has now.
    pub fn show_candidates(&self, id: GroupId, grounds: &mut Grounds) {
        let group = &self.model.groups[id];
        self.show(group.cells.iter().map(|&cell| !cell), grounds);
        grounds.clues.extend(group.clue);
    }

    /// Shows that each of some ways is dead, if it does not give all of `concludes`. With no
    /// conclusions, that is every way. It is a greedy set cover.
    pub fn rule_out(&self, ways: &[Way], concludes: &[Lit], grounds: &mut Grounds) {
        let gives_all = |way: &[Lit]| {
            !concludes.is_empty()
                && concludes.iter().all(|&lit| way_implies(&self.model.groups, way, lit))
        };
        let (good, bad): (Vec<_>, Vec<_>) = ways.iter().partition(|way| gives_all(way));
        let mut known = FxHashMap::<Lit, Vec<Witness>>::default();
        let mut against = |way: &[Lit]| {
            let mut all = Vec::new();
            for &lit in way {
                all.extend(&*known.entry(lit).or_insert_with(|| self.witnesses(!lit).collect()));
            }
            all
        };
        let dead: Vec<Vec<Witness>> = bad.into_iter().map(|way| against(way)).collect();
        let args = |lit: Lit| &self.model.atoms.items[lit.atom()].1;
        let is_akin = |lit: Lit| concludes.iter().any(|&it| args(it) == args(lit));
        let mut left: Vec<_> = dead.iter().collect();
        let mut chosen = Vec::new();
        loop {
            let mut counts = FxHashMap::<Witness, usize>::default();
            left.iter().copied().flatten().for_each(|&it| *counts.entry(it).or_default() += 1);
            let key = |&(it, count): &(Witness, usize)| {
                (Reverse(count), !is_akin(it.0), self.rank(it), it)
            };
            let Some((best, _)) = counts.into_iter().min_by_key(key) else { break };
            left.retain(|witnesses| !witnesses.contains(&best));
            chosen.push(best);
        }
        // An early choice may be covered by the later ones.
        for witness in chosen.clone() {
            let has_another =
                |its: &Vec<Witness>| its.iter().any(|it| *it != witness && chosen.contains(it));
            if dead.iter().all(has_another) {
                chosen.retain(|it| *it != witness);
            }
        }
        chosen.into_iter().for_each(|it| grounds.add(it));
        let groups = &self.model.groups;
        let is_excluded = |way: &[Lit]| {
            way.iter().any(|&lit| grounds.premises.iter().any(|&it| it == !lit))
                || way.iter().any(|&lit| {
                    let mut cells = grounds.premises.iter().filter(|it| it.is_positive());
                    let is_declared = |id: GroupId| groups[id].clue.is_none();
                    lit.is_positive()
                        && cells.any(|&it| groups.between(it, lit).is_some_and(is_declared))
                })
        };
        let remaining: Vec<_> = good.into_iter().filter(|way| !is_excluded(way)).collect();
        grounds.cite_crossings(self.model, remaining.into_iter().map(|it| &it[..]), concludes);
    }

    pub fn by_last_left(&self, id: GroupId, concludes: Vec<Lit>) -> Inference {
        let mut grounds = Grounds::default();
        self.show_candidates(id, &mut grounds);
        grounds.infer(Reason::LastLeft(id), concludes)
    }

    pub fn by_constraint(&self, id: ConstraintId, concludes: Vec<Lit>) -> Inference {
        let model = self.model;
        let constraint = &model[id];
        let mut grounds = Grounds::default();
        let Some(strict) = &constraint.table else {
            grounds.cite(model, id);
            self.show(self.enough_for(id, &concludes), &mut grounds);
            return grounds.infer(Reason::Constraint(id), concludes);
        };
        let is_live = |way: &&Way| !way.iter().any(|&lit| self.holds(!lit));
        let agrees = |way: &Way| {
            !concludes.is_empty() && concludes.iter().all(|&it| way_implies(&model.groups, way, it))
        };
        let loose =
            constraint.loose.as_ref().filter(|(it, _)| it.ways.iter().filter(is_live).all(agrees));
        let (table, background) =
            loose.map_or((strict, &constraint.background), |it| (&it.0, &it.1));
        grounds.clues.extend(constraint.clue.iter().chain(background));
        // A conclusion about other cells than the constraint's own is seen from its few ways.
        let is_outside = |lit: &Lit| {
            let has_all =
                |id: &GroupId| constraint.atoms.iter().all(|&it| model.groups.of(it).contains(id));
            let is_a_value =
                model.groups.of(*lit).iter().any(|it| table.variables.contains(it) || has_all(it));
            !is_a_value && constraint.atoms.binary_search(&lit.positive()).is_err()
        };
        let is_listed = model.arithmetic(id).is_none()
            && concludes.iter().any(is_outside)
            && table.ways.iter().filter(is_live).count() <= MOST_WAYS_LISTED;
        if !is_listed {
            self.rule_out(&table.ways, &concludes, &mut grounds);
            return grounds.infer(Reason::Constraint(id), concludes);
        }
        let (ways, dead): (Vec<_>, Vec<_>) =
            table.ways.iter().cloned().partition(|it| is_live(&it));
        self.rule_out(&dead, &[], &mut grounds);
        grounds.cite_crossings(model, ways.iter().map(|it| &it[..]), &concludes);
        let table = Arc::new(Table { ways, variables: table.variables.clone() });
        grounds.infer(Reason::Together { from: vec![id], table }, concludes)
    }

    /// Returns marks with which unit propagation on a constraint gives the conclusions.
    fn enough_for(&self, id: ConstraintId, concludes: &[Lit]) -> Vec<Lit> {
        let constraint = &self.model[id];
        let signed = constraint.atoms.iter().flat_map(|&atom| [atom, !atom]);
        let mut marks: Vec<_> = signed.filter(|&lit| self.holds(lit)).collect();
        let suffices = |marks: &[Lit]| {
            let has = |lit| marks.binary_search(&lit).is_ok();
            let value = |lit: Lit| (has(lit) || has(!lit)).then(|| has(lit));
            let left = constraint.node.restricted(&value).conjuncts();
            match concludes {
                [] => left == [Node::Truth(false)],
                _ => concludes.iter().all(|&lit| left.contains(&Node::Lit(lit))),
            }
        };
        for at in (0..marks.len()).rev().filter(|&at| at < MOST_MINIMISED) {
            let dropped = marks.remove(at);
            if !suffices(&marks) {
                marks.insert(at, dropped);
            }
        }
        marks
    }
}
