//! A puzzle as groups and constraints over numbered atoms. It holds no reference to the engine.

use std::ops::Index;

use super::board::Board;
use super::groups::Groups;
use super::node::Node;
use super::sum::Sum;
use super::table::Table;
use super::words::Lexicon;
use crate::engine::SignedTuple;
use crate::socratic::atoms::{Atoms, Lit};
use crate::socratic::clues::{Clue, ClueId};

/// A table over two members has this many entries.
const FEWEST_FOLDED: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConstraintId(pub usize);

/// A part of a clue or of a declaration that a person takes in at once.
#[derive(Debug)]
pub struct Constraint {
    /// The clue that it is a part of, or `None` for a declaration or an unlabelled fact.
    pub clue: Option<ClueId>,
    /// The clues that its form takes for granted: those that state groups among its cells, or that
    /// say who its unknowns are.
    pub background: Vec<ClueId>,
    pub node: Node,
    /// The positive literals of its atoms, sorted.
    pub atoms: Vec<Lit>,
    /// Its ways, unless they are too many.
    pub table: Option<Table>,
    /// If the groups of some clues narrow its table: the table without them, and what is then left
    /// of `background`. An inference that this suffices for need not cite those clues.
    pub loose: Option<(Table, Vec<ClueId>)>,
    pub sum: Option<Sum>,
    /// The unlabelled fact that it comes from, in words.
    pub told: Option<String>,
    pub tie: Option<Box<Tie>>,
}

/// A constraint of a staircase: two members go together just if they share a member of a third list.
#[derive(Debug)]
pub struct Tie {
    pub together: Lit,
    /// For each member of the third list, its cells with the two.
    pub shared: Vec<[Lit; 2]>,
}

impl Tie {
    /// Whether it gives nothing that the groups do not. A staircase has thousands of ties, and this is
    /// far quicker than a pass over the table.
    pub fn is_idle(&self, board: &Board) -> bool {
        let left = |side: usize| {
            self.shared.iter().fold(0_u32, |set, it| set << 1 | u32::from(!board.holds(!it[side])))
        };
        let (a, b) = (left(0), left(1));
        let is_idle = match board.value(self.together) {
            Some(true) => a == b,
            Some(false) => a & b == 0 || !a.is_power_of_two() && !b.is_power_of_two(),
            None => a & b != 0 && !(a | b).is_power_of_two(),
        };
        is_idle && a != 0 && b != 0
    }
}

impl Constraint {
    /// Returns the table that an inference which cites these clues may use.
    pub fn table_by(&self, clues: &[ClueId]) -> Option<&Table> {
        let loose =
            self.loose.as_ref().filter(|_| self.background.iter().any(|it| !clues.contains(it)));
        loose.map(|(table, _)| table).or(self.table.as_ref())
    }
}

pub struct Model {
    /// The cells of the puzzle slots come first, in the order of their grids.
    pub atoms: Atoms,
    pub cell_count: usize,
    pub groups: Groups,
    pub constraints: Vec<Constraint>,
    /// The constraints that mention each atom.
    pub readers: Vec<Vec<ConstraintId>>,
    /// What needs no argument: unlabelled facts, assumptions and the contents of `complete` slots.
    pub givens: Vec<Lit>,
    /// The givens that deny a cell for naming something outside the set of an inverse slot. They
    /// are true, but the language refuses them as literals.
    pub misfits: Vec<Lit>,
    /// The unlabelled facts about unknowns, which any constraint may take for granted.
    pub granted_facts: Vec<SignedTuple>,
    /// Some cells are of a `complete` slot that depends on other slots.
    pub has_complete_cells: bool,
    /// All the clues of the base, whether or not the model was read with them.
    pub clues: Vec<Clue>,
    /// Something was left out or weakened, so more may follow from the base than from the model.
    pub is_partial: bool,
    /// Among that are rules, such as defaults, whose answers change as cells are decided.
    pub has_rules_left_out: bool,
    pub lexicon: Lexicon,
}

impl Index<ConstraintId> for Model {
    type Output = Constraint;

    fn index(&self, id: ConstraintId) -> &Constraint {
        &self.constraints[id.0]
    }
}

impl Model {
    pub fn is_cell(&self, lit: Lit) -> bool {
        lit.atom() < self.cell_count
    }

    pub fn cells(&self) -> impl Iterator<Item = Lit> + use<> {
        (0..self.cell_count).map(|atom| Lit::new(atom, true))
    }

    /// Returns the sum of a constraint, if an argument should show it as a formula.
    pub fn arithmetic(&self, id: ConstraintId) -> Option<&Sum> {
        self[id].sum.as_ref().filter(|it| !it.is_offset())
    }

    /// Estimates the work of looking at every constraint and group once.
    pub fn size(&self) -> usize {
        let size = |it: &Constraint| it.table.as_ref().map_or(it.atoms.len(), |it| it.ways.len());
        self.cell_count + self.constraints.iter().map(size).sum::<usize>()
    }

    pub fn blank(&self) -> Board {
        Board::new(self.atoms.items.len())
    }

    /// Returns the board that has the givens.
    pub fn start(&self) -> Board {
        let mut board = self.blank();
        self.givens.iter().for_each(|&lit| _ = board.mark(&self.groups, lit));
        board
    }

    /// Takes a table that has no phrase out of each constraint that looks up much of it. A person reads
    /// "cheaper than" off the list of prices, and would not cite a fact for each two of them.
    pub fn fold_tables(&mut self) {
        let (start, mut blank) = (self.start(), self.blank());
        let Self { constraints, lexicon, groups, cell_count, .. } = self;
        let entry = |lit: Lit| {
            start
                .value(lit)
                .filter(|_| lit.atom() >= *cell_count && lexicon.fact(lit).phrase.is_none())
        };
        for constraint in
            constraints.iter_mut().filter(|it| it.background.is_empty() && it.sum.is_none())
        {
            if constraint.atoms.iter().filter(|&&it| entry(it).is_some()).count() >= FEWEST_FOLDED {
                constraint.node = constraint.node.restricted(&entry);
                constraint.atoms = constraint.node.atoms();
                constraint.table = Table::of(&constraint.node, groups, &mut blank, usize::MAX);
            }
        }
        self.index_readers();
    }

    /// Makes `readers` agree with the constraints.
    pub(super) fn index_readers(&mut self) {
        self.readers = vec![Vec::new(); self.atoms.items.len()];
        for (at, constraint) in self.constraints.iter().enumerate() {
            constraint.atoms.iter().for_each(|it| self.readers[it.atom()].push(ConstraintId(at)));
        }
    }

    /// Returns the constraints of each clue, and last those of no clue.
    pub fn by_clue(&self) -> Vec<Vec<ConstraintId>> {
        let mut lists = vec![Vec::new(); self.clues.len() + 1];
        for (at, constraint) in self.constraints.iter().enumerate() {
            lists[constraint.clue.map_or(self.clues.len(), |it| it.0)].push(ConstraintId(at));
        }
        lists
    }

    /// Returns the clues that the groups and the constraints take for granted.
    pub fn granted_clues(&self) -> Vec<ClueId> {
        let of_groups = self.groups.iter().filter_map(|(_, it)| it.clue);
        let background = self.constraints.iter().flat_map(|it| &it.background).copied();
        super::argument::sorted(of_groups.chain(background).collect())
    }

    /// Whether a denial is on the board because of a cell that the declarations make its rival.
    pub fn is_declared_out(&self, board: &Board, denial: Lit) -> bool {
        let groups = self.groups.exclusive(denial).map(|id| &self.groups[id]);
        let mut declared = groups.filter(|group| group.clue.is_none());
        !denial.is_positive() && declared.any(|it| board.placed(it).is_some_and(|it| it != !denial))
    }
}
