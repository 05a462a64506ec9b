//! The rows, columns and boxes of a grid: groups of cells of which at most one, or at least one,
//! holds.

use std::ops::Index;

use smallvec::SmallVec;

use crate::socratic::atoms::Lit;
use crate::socratic::clues::ClueId;
use crate::sorting::Sort;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroupId(pub usize);

#[derive(Clone, Debug)]
pub struct Group {
    /// The positive literals of its cells, sorted.
    pub cells: Vec<Lit>,
    pub at_most_one: bool,
    pub at_least_one: bool,
    /// The clue that states the group, or `None` if the declarations do.
    pub clue: Option<ClueId>,
}

impl Group {
    pub fn is_exactly_one(&self) -> bool {
        self.at_most_one && self.at_least_one
    }
}

#[derive(Clone, Default)]
pub struct Groups {
    all: Vec<Group>,
    /// The groups of each atom, in the order added.
    by_atom: Vec<SmallVec<[GroupId; 4]>>,
}

impl Index<GroupId> for Groups {
    type Output = Group;

    fn index(&self, id: GroupId) -> &Group {
        &self.all[id.0]
    }
}

impl Groups {
    /// Adds a group, or adds its bounds to the one that has the same cells and the same clue.
    pub fn add(&mut self, mut group: Group) {
        group.cells.arrange();
        let Some(&last) = group.cells.last() else { return };
        let is_twin = |it: &Group| it.cells == group.cells && it.clue == group.clue;
        if let Some(&id) = self.of(last).iter().find(|&&id| is_twin(&self[id])) {
            self.all[id.0].at_most_one |= group.at_most_one;
            self.all[id.0].at_least_one |= group.at_least_one;
            return;
        }
        self.by_atom.resize(self.by_atom.len().max(last.atom() + 1), SmallVec::new());
        for cell in &group.cells {
            self.by_atom[cell.atom()].push(GroupId(self.all.len()));
        }
        self.all.push(group);
    }

    pub fn iter(&self) -> impl Iterator<Item = (GroupId, &Group)> {
        (0..).map(GroupId).zip(&self.all)
    }

    #[inline]
    pub fn of(&self, lit: Lit) -> &[GroupId] {
        self.by_atom.get(lit.atom()).map_or(&[], |groups| groups)
    }

    /// Returns the groups of an atom in which at most one cell holds.
    #[inline]
    pub fn exclusive(&self, lit: Lit) -> impl Iterator<Item = GroupId> {
        self.of(lit).iter().copied().filter(|&id| self[id].at_most_one)
    }

    /// Returns the first group in which the two cells exclude each other.
    #[inline]
    pub fn between(&self, a: Lit, b: Lit) -> Option<GroupId> {
        self.exclusive(a).find(|id| a.atom() != b.atom() && self.of(b).contains(id))
    }

    /// Whether `cause` is `effect`, or is a cell that crosses it out.
    #[inline]
    pub fn implies(&self, cause: Lit, effect: Lit) -> bool {
        cause == effect
            || cause.is_positive() && !effect.is_positive() && self.between(cause, effect).is_some()
    }
}
