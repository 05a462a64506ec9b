//! A SAT solver over a model, with a switch for each clue. It says what follows from which clues.

use super::board::Board;
use super::budget::Budget;
use super::model::{ConstraintId, Model};
use super::node::Node;
use crate::decide::{Sat, SatLit};
use crate::engine::{Halt, Limit, Run};
use crate::socratic::atoms::Lit;
use crate::socratic::clues::ClueId;

/// A larger group gets a counter in place of a clause for each pair.
const LARGEST_PAIRWISE: usize = 30;

/// The groups and the constraints of no clue always hold.
pub struct Oracle<'m> {
    pub model: &'m Model,
    sat: Sat,
    atoms: Vec<SatLit>,
    switches: Vec<SatLit>,
    /// The constraints of each clue.
    pub by_clue: Vec<Vec<ConstraintId>>,
    /// How many marks of the board have been made to hold for good.
    fixed: usize,
    most_written: usize,
}

impl<'m> Oracle<'m> {
    pub fn new(model: &'m Model, budget: &Budget) -> Run<Self> {
        let mut sat = Sat::new(budget.monitor.clone(), budget.limits.get(Limit::Search));
        let atoms = model.atoms.items.iter().map(|_| sat.fresh()).collect();
        let switches = model.clues.iter().map(|_| sat.fresh()).collect();
        let most_written = budget.limits.get(Limit::Grounding);
        let by_clue = model.by_clue();
        let mut oracle = Self { model, sat, atoms, switches, by_clue, fixed: 0, most_written };
        for (_, group) in model.groups.iter() {
            let cells: Vec<_> = group.cells.iter().map(|&it| oracle.lit(it)).collect();
            if group.at_least_one {
                oracle.sat.clause(cells.clone());
            }
            if group.at_most_one && cells.len() > LARGEST_PAIRWISE {
                let two = oracle.at_least(2, cells)?;
                oracle.sat.clause(vec![!two]);
            } else if group.at_most_one {
                for (at, &a) in cells.iter().enumerate() {
                    cells[..at].iter().for_each(|&b| oracle.sat.clause(vec![!a, !b]));
                }
            }
        }
        for constraint in &model.constraints {
            let off = Vec::from_iter(constraint.clue.map(|it| !oracle.switches[it.0]));
            oracle.require(&constraint.node, off)?;
        }
        Ok(oracle)
    }

    fn lit(&self, lit: Lit) -> SatLit {
        if lit.is_positive() { self.atoms[lit.atom()] } else { !self.atoms[lit.atom()] }
    }

    /// Adds clauses that say that the formula holds, or else one of the literals of `unless`.
    fn require(&mut self, node: &Node, mut unless: Vec<SatLit>) -> Run {
        match node {
            Node::AtLeast(count, parts) if *count == parts.len() => {
                return parts.iter().try_for_each(|part| self.require(part, unless.clone()));
            }
            Node::AtLeast(1, parts) => {
                let (last, others) = parts.split_last().unwrap_or((node, &[]));
                for part in others {
                    unless.push(self.gate(part)?);
                }
                return self.require(last, unless);
            }
            Node::Iff(sides) => {
                let (a, b) = (self.gate(&sides[0])?, self.gate(&sides[1])?);
                self.sat.clause([&unless[..], &[a, !b]].concat());
                unless.extend([!a, b]);
            }
            _ => unless.push(self.gate(node)?),
        }
        self.sat.clause(unless);
        Ok(())
    }

    /// Returns a literal that is equivalent to a formula.
    fn gate(&mut self, node: &Node) -> Run<SatLit> {
        let parts = node.parts().iter().map(|it| self.gate(it)).collect::<Run<Vec<_>>>()?;
        Ok(match *node {
            Node::Truth(value) => self.sat.truth(value),
            Node::Lit(lit) => self.lit(lit),
            Node::AtLeast(1, _) => self.sat.any(parts),
            Node::AtLeast(count, _) if count == parts.len() => self.sat.all(parts),
            Node::AtLeast(count, _) => self.at_least(count, parts)?,
            Node::Iff(_) => {
                let both = self.sat.all(parts.clone());
                let either = self.sat.any(parts);
                self.sat.any(vec![both, !either])
            }
        })
    }

    fn at_least(&mut self, count: usize, lits: Vec<SatLit>) -> Run<SatLit> {
        let room = self.most_written.saturating_sub(self.sat.written);
        self.sat.at_least(count as u64, lits, |cost| {
            if cost > room { Halt::Limit(Limit::Grounding, None).stop() } else { Ok(()) }
        })
    }

    /// Makes the marks of a board hold for good. It must extend the last board that was fixed.
    pub fn fix(&mut self, board: &Board) {
        board.trail()[self.fixed..].iter().for_each(|&lit| self.sat.clause(vec![self.lit(lit)]));
        self.fixed = board.trail().len();
    }

    /// Whether some model has these clues and these literals.
    pub fn allows(&mut self, clues: impl IntoIterator<Item = ClueId>, lits: &[Lit]) -> Run<bool> {
        let switches = clues.into_iter().map(|it| self.switches[it.0]);
        let assumed: Vec<_> = lits.iter().map(|&it| self.lit(it)).chain(switches).collect();
        self.sat.solve(&assumed)
    }

    /// Whether a literal holds in the model that `allows` last found.
    pub fn holds(&self, lit: Lit) -> bool {
        self.sat.holds(self.lit(lit))
    }

    /// Whether a clue holds in that model, be it switched on or not.
    pub fn satisfies(&self, clue: ClueId) -> bool {
        let holds = |id: &ConstraintId| match &self.model[*id].table {
            Some(table) => table.ways.iter().any(|way| way.iter().all(|&lit| self.holds(lit))),
            None => {
                self.model[*id].node.restricted(&|it| Some(self.holds(it))) == Node::Truth(true)
            }
        };
        self.by_clue[clue.0].iter().all(holds)
    }

    /// Returns those of the clues and literals that the last `allows` needed, in order to say no.
    pub fn core(&self, clues: &[ClueId], lits: &[Lit]) -> (Vec<ClueId>, Vec<Lit>) {
        (
            clues.iter().copied().filter(|it| self.sat.is_in_core(self.switches[it.0])).collect(),
            lits.iter().copied().filter(|&it| self.sat.is_in_core(self.lit(it))).collect(),
        )
    }

    /// Returns the literal of each cell that follows from the clues and from `known`, or `None` if
    /// they have no model.
    pub fn entailed(&mut self, clues: &[ClueId], known: &[Lit]) -> Run<Option<Vec<Lit>>> {
        if !self.allows(clues.iter().copied(), known)? {
            return Ok(None);
        }
        let signed = |cell| if self.holds(cell) { cell } else { !cell };
        let mut open: Vec<_> = self.model.cells().map(signed).collect();
        let switches = clues.iter().map(|it| self.switches[it.0]);
        let mut assumed: Vec<_> = known.iter().map(|&it| self.lit(it)).chain(switches).collect();
        // Each round asks for a model that differs in some cell that is still a candidate.
        loop {
            let differs = self.sat.fresh();
            self.sat.clause(open.iter().map(|&it| !self.lit(it)).chain([!differs]).collect());
            assumed.push(differs);
            let has_other = self.sat.solve(&assumed)?;
            if has_other {
                open.retain(|&lit| self.holds(lit));
            }
            assumed.pop();
            self.sat.clause(vec![!differs]);
            if !has_other {
                return Ok(Some(open));
            }
        }
    }
}
