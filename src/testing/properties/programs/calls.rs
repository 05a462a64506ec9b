//! Random calls of functions, tests, and `in`.
//!
//! Each call gives a constant of its sort again, so that recursion ends, and so that a model can
//! list every value of a `given` argument.

use super::path::Writer;
use super::vocabulary::DATES;
use super::vocabulary::Sort::{self, Date, Number, Thing};

impl Writer {
    /// Writes a call over the first `visible` variables, or returns `None` if no function gives
    /// this sort.
    pub fn call(&mut self, sort: Sort, visible: usize) -> Option<String> {
        let [first, .., last] = DATES;
        let [n, m] = [(); 2].map(|()| self.given(Number, visible));
        let [x, y] = [(); 2].map(|()| self.given(Thing, visible));
        let [d, e] = [(); 2].map(|()| self.given(Date, visible));
        let mut calls = match sort {
            Number => vec![
                format!("@round({n} / 2)"),
                format!("@min({n}, {m}, 2)"),
                format!("@max(@div({n}, 2), @floor({m} * 0.7))"),
                format!("@pow({n}, {m}) mod 4"),
                format!("@length(@concat({x}, {n}))"),
                // This call has no answer if its number is odd.
                format!("@number(@substr(\"3x1y\", {n} + 1, 1))"),
                format!("abs(@days({d}, {e}))"),
                format!("@weekday({d}) mod 4"),
            ],
            Thing => vec![
                format!("@lower(@upper({x}))"),
                format!("@substr(@concat({x}, {y}), {n} mod 2 + 1, 1)"),
                format!("@substr(abca, {n} + 1, 1)"),
            ],
            Date => vec![
                format!("@min(@add_days({d}, {n}), {last})"),
                format!("@max(@add_months({d}, 0 - {n}), {first})"),
                format!("@max({d}, {e})"),
                format!("@date(2000, 1, {n} mod 2 + 1)"),
            ],
            _ => return None,
        };
        Some(calls.swap_remove(self.dice.below(calls.len())))
    }

    pub fn test(&mut self) -> String {
        let visible = self.bound.len();
        let sort = self.sort_in_use();
        let [a, b] = [(); 2].map(|()| self.value(sort, visible));
        let sign = if self.dice.one_in(3) { "not " } else { "" };
        match self.dice.below(5) {
            0 => format!("{sign}@{}({a})", self.dice.pick(&["is_name", "is_date", "is_number"])),
            1 | 2 if sort == Thing => format!("{sign}@contains(ab, {a})"),
            1 | 2 if sort == Date => format!("{sign}@starts_with({a}, \"2000\")"),
            _ => format!("{sign}@precedes({a}, {b})"),
        }
    }

    /// Writes an `in` that tests, or one that binds.
    pub fn among(&mut self) -> String {
        let sort = self.sort_in_use();
        let members = self.members(sort);
        match self.dice.below(4) {
            0 | 1 => format!("{} in {members}", self.value(sort, self.bound.len())),
            2 => format!("{} not in {members}", self.value(sort, self.bound.len())),
            _ => format!("{} in {members}", self.fresh(sort)),
        }
    }

    pub fn members(&mut self, sort: Sort) -> String {
        let first = self.constant(sort);
        match self.dice.below(4) {
            0 if sort == Number => format!("{{{first}, 1..2}}"),
            1 => format!("{{{first}, {}}}", self.value(sort, self.bound.len())),
            _ => format!("{{{first}, {}}}", self.constant(sort)),
        }
    }
}
