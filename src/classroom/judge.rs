//! Decides whether a conclusion is one step from a board, and whether a reason gives it.

use super::course::Course;
use super::task::Trial;
use crate::engine::Run;
use crate::socratic::worked::{self, Board, Budget, Inference, Oracle, Step};
use crate::socratic::{ClueId, Lit};
use crate::sorting::Sort;

/// The most sets of clues that are tried for a claim that comes without its reason.
const MOST_SETS: usize = 2_000;

/// What is wrong with a reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// The grid alone does not give the conclusion.
    NeedsClue,
    /// The clues do not give it.
    Insufficient,
    /// The clues play a part, but others are needed too.
    Incomplete,
    /// They give it, but some of them play no part.
    Idle,
}

/// How hard an argument is, or how hard it may be.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    clues: usize,
    suppositions: usize,
    /// The inferences that mark a cell or find a contradiction, with those under suppositions.
    moves: usize,
}

impl Effort {
    pub fn of(course: &Course, step: &Step) -> Self {
        fn moves(course: &Course, inferences: &[Inference]) -> usize {
            let own = |it: &Inference| {
                let is_move = it.concludes.first().is_none_or(|&it| course.model.is_cell(it));
                let inner = it.cases().iter().map(|case| moves(course, &case.inferences));
                usize::from(is_move) + inner.sum::<usize>()
            };
            inferences.iter().map(own).sum()
        }
        let clues = course.beyond_rules(step.clues()).len();
        Self { clues, suppositions: step.suppositions(), moves: moves(course, &step.0) }
    }

    /// Allows a little more, for an answer to the very question that was put.
    pub fn stretched(self) -> Self {
        Self { clues: self.clues.max(2), moves: self.moves + 2, ..self }
    }

    fn allows(self, it: Self) -> bool {
        it.clues <= self.clues && it.suppositions <= self.suppositions && it.moves <= self.moves
    }
}

pub struct Judge<'a> {
    pub course: &'a Course,
    pub board: &'a Board,
    /// The inferences that the tutor has in mind.
    pub planned: &'a [Inference],
    /// How hard an argument may be, if it is neither plain nor planned.
    pub allowed: Effort,
    pub budget: Budget,
}

impl<'a> Judge<'a> {
    /// Makes a judge that has no step in mind, and allows only plain arguments.
    pub fn plain(course: &'a Course, board: &'a Board, budget: &Budget) -> Self {
        Self { course, board, planned: &[], allowed: Effort::default(), budget: budget.clone() }
    }

    /// Says whether a literal holds in every solution, or in none.
    pub fn truth(&self, lit: Lit) -> Run<Option<bool>> {
        let mut oracle = self.oracle()?;
        let mut allows = |lit| oracle.allows(self.course.all_clues(), &[lit]);
        let (may_hold, may_fail) = (allows(lit)?, allows(!lit)?);
        Ok((may_hold != may_fail).then_some(may_hold))
    }

    pub fn oracle(&self) -> Run<Oracle<'_>> {
        let mut oracle = Oracle::new(&self.course.model, &self.budget)?;
        oracle.fix(self.board);
        Ok(oracle)
    }

    /// Lists the planned argument for an open literal, and the plain ones.
    pub fn at_hand(&self, lit: Lit) -> Vec<Step> {
        let model = &self.course.model;
        let planned = worked::cut(model, self.board, self.planned, lit);
        let mut all: Vec<_> =
            planned.into_iter().chain(worked::plain(model, self.board, lit)).collect();
        all.arrange_by_key(|it| it.suppositions() > 0);
        all
    }

    /// Finds some argument that is simple enough for an open literal that is true.
    pub fn argument(&mut self, lit: Lit) -> Run<Option<Step>> {
        if let Some(step) = self.at_hand(lit).into_iter().next() {
            return Ok(Some(step));
        }
        if self.allowed.clues <= 1 && self.allowed.moves <= 1 {
            return Ok(None);
        }
        // A set that is not enough has a model, and must grow by a clue that the model breaks.
        let mut oracle = Oracle::new(&self.course.model, &self.budget)?;
        oracle.fix(self.board);
        let others = self.course.beyond_rules(self.course.all_clues());
        let (mut sets, mut at) = (vec![Vec::new()], 0);
        while let Some(set) = sets.get(at).cloned() {
            at += 1;
            if !oracle.allows(set.iter().chain(&self.course.rules).copied(), &[!lit])? {
                match self.from(&set, lit)? {
                    Some(step) => return Ok(Some(step)),
                    None => continue,
                }
            }
            let has_room = set.len() < self.allowed.clues;
            for &clue in others.iter().filter(|&&it| has_room && !oracle.satisfies(it)) {
                let mut larger = [&set[..], &[clue]].concat();
                larger.arrange();
                sets.extend((sets.len() < MOST_SETS && !sets.contains(&larger)).then_some(larger));
            }
        }
        Ok(None)
    }

    /// Argues a literal from some clues and the rules of the grid, if that is simple enough.
    fn from(&mut self, clues: &[ClueId], lit: Lit) -> Run<Option<Step>> {
        if self.allowed.moves == 0 || clues.len() > self.allowed.clues {
            return Ok(None);
        }
        let clues = [clues, &self.course.rules].concat();
        let step = worked::argue(&self.course.model, self.board, &clues, lit, &mut self.budget)?;
        Ok(step.filter(|it| self.allowed.allows(Effort::of(self.course, it))))
    }

    /// Returns the argument for an open literal that uses just the clues that are named.
    pub fn reasoned(&mut self, lit: Lit, named: &[ClueId]) -> Run<Result<Step, Flaw>> {
        let course = self.course;
        let own = course.beyond_rules(named.to_vec());
        let needs = |step: &Step| course.beyond_rules(step.clues());
        // Rules of the grid that are named alone are the whole reason, so one must play a part.
        let is_cited =
            |step: &Step| named.is_empty() || step.clues().iter().any(|it| named.contains(it));
        let at_hand = self.at_hand(lit);
        if let Some(step) = at_hand.iter().find(|it| needs(it) == own && is_cited(it)) {
            return Ok(Ok(step.clone()));
        }
        let has_fewer = |it: &Step| needs(it).iter().all(|it| own.contains(it)) && is_cited(it);
        if at_hand.iter().any(has_fewer) {
            return Ok(Err(Flaw::Idle));
        }
        let Some(step) = self.from(&own, lit)?.filter(is_cited) else {
            let has_more =
                |it: &Step| !own.is_empty() && own.iter().all(|own| needs(it).contains(own));
            return Ok(Err(match named {
                [] => Flaw::NeedsClue,
                _ if at_hand.iter().any(has_more) => Flaw::Incomplete,
                _ => Flaw::Insufficient,
            }));
        };
        for at in 0..own.len() {
            if self.from(&[&own[..at], &own[at + 1..]].concat(), lit)?.is_some() {
                return Ok(Err(Flaw::Idle));
            }
        }
        Ok(if needs(&step) == own { Ok(step) } else { Err(Flaw::Idle) })
    }
}

/// Whether the consequences of a supposition go against what is named, and nothing else is named.
pub fn is_broken(course: &Course, trial: &Trial, named: &[ClueId]) -> bool {
    let model = &course.model;
    let found = worked::broken(model, &trial.followed(model)).into_iter().map(Vec::from_iter);
    let mut broken = found.chain(trial.inferences.last().map(|it| it.clues.clone()));
    let own = course.beyond_rules(named.to_vec());
    broken.any(|clues| {
        let is_cited = named.is_empty() || clues.iter().any(|it| named.contains(it));
        is_cited && course.beyond_rules(clues) == own
    })
}
