//! Finds the columns that may hold a value of some kind, such as a decimal or a date.

use rustc_hash::FxHashSet;

use super::datalog::{Body, Clause, Literal, Program, Rel};
use crate::compile::Arg;
use crate::store::{Label, Vocabulary};

/// The columns that a value of one kind can reach, given the rows at the time of the export.
pub struct Columns<'a> {
    words: &'a Vocabulary,
    is_of_the_kind: fn(Label<'_>) -> bool,
    columns: FxHashSet<(Rel, usize)>,
}

impl<'a> Columns<'a> {
    /// Finds the columns as a least fixpoint. Each of the `groups` must follow those that it reads.
    pub fn holding(
        is_of_the_kind: fn(Label<'_>) -> bool,
        program: &Program,
        groups: &[Vec<Rel>],
        words: &'a Vocabulary,
    ) -> Self {
        let mut found = Self { words, is_of_the_kind, columns: FxHashSet::default() };
        groups.iter().for_each(|group| found.add_group(program, group));
        found
    }

    /// Whether an argument of a clause may have a value of the kind.
    pub fn may_be(&self, clause: &Clause, arg: Arg) -> bool {
        if let Arg::Const(val) = arg {
            return (self.is_of_the_kind)(self.words.label(val));
        }
        let may_be_in = |literal: &Literal| {
            let mut places = (0..literal.args.len()).filter(|&place| literal.args[place] == arg);
            places.all(|place| self.columns.contains(&(literal.rel, place)))
        };
        clause.joins(arg) && clause.found.iter().all(may_be_in)
    }

    /// Adds the columns of a group of mutually recursive relations, until no more are found.
    fn add_group(&mut self, program: &Program, group: &[Rel]) {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &rel in group {
                for place in 0..program[rel].width {
                    has_grown |=
                        self.is_in(program, rel, place) && self.columns.insert((rel, place));
                }
            }
        }
    }

    fn is_in(&self, program: &Program, rel: Rel, place: usize) -> bool {
        match &program[rel].body {
            Body::Rows(rows) => {
                rows.iter().any(|row| (self.is_of_the_kind)(self.words.label(row[place])))
            }
            Body::AtLeast { of, .. } => self.columns.contains(&(*of, place)),
            Body::Clauses(clauses) => {
                clauses.iter().any(|clause| self.may_be(clause, clause.head[place]))
            }
        }
    }
}
