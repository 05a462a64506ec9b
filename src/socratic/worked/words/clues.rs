//! The sentences of the inferences that come from constraints.

use super::arithmetic::Arithmetic;
use super::writer::{FEWEST_PARALLEL, Narrator};
use super::{joined, spelled};
use crate::socratic::atoms::Lit;
use crate::socratic::worked::argument::{Inference, sorted};
use crate::socratic::worked::groups::GroupId;
use crate::socratic::worked::model::ConstraintId;
use crate::socratic::worked::premises::{MOST_SPELLED_OUT, MOST_WAYS_LISTED};
use crate::socratic::worked::sum::Sum;
use crate::socratic::worked::table::Table;

impl Narrator<'_> {
    /// Returns how to cite an inference's clues, its own clue first, and that clue's label.
    fn citation(&mut self, id: ConstraintId, it: &Inference) -> (String, Option<String>) {
        let Some(own) = self.model[id].clue else {
            return (
                if it.clues.is_empty() { String::new() } else { self.citations.numbers(&it.clues) },
                None,
            );
        };
        let others: Vec<_> = it.clues.iter().copied().filter(|&it| it != own).collect();
        let with = if others.is_empty() {
            String::new()
        } else {
            format!(", with {}", self.citations.numbers(&others))
        };
        (self.citations.numbers(&[own]) + &with, self.quote(own))
    }

    pub(super) fn constraint(&mut self, id: ConstraintId, it: &Inference) {
        let (cite, label) = self.citation(id, it);
        if let Some(told) = &self.model[id].told {
            self.say(format!("we are told that {told}"));
            self.fresh.clear();
        }
        if it.concludes.is_empty() {
            let premises = self.premises(id, &it.premises);
            let subject =
                if premises.is_empty() { "that".into() } else { format!("now {premises}, which") };
            return self.say(match label {
                _ if cite.is_empty() => format!("{subject} cannot be"),
                Some(label) => format!("{subject} goes against \"{label}\" ({cite})"),
                None => format!("{subject} goes against {cite}"),
            });
        }
        let is_repeated = std::mem::replace(&mut self.cited, it.clues.clone()) == it.clues;
        let by = match label {
            None if !is_repeated && !cite.is_empty() => format!("by {cite}, "),
            _ => String::new(),
        };
        // What the last sentence found goes without saying, if the clue is all that is added to it.
        let is_fresh = it.premises.iter().all(|it| self.fresh.contains(it));
        let is_direct = it.premises.is_empty() || is_fresh && (label.is_some() || !by.is_empty());
        let result = self.briefly(&it.concludes);
        if is_fresh && cite.is_empty() && !it.premises.is_empty() {
            return self.say(format!("that means that {result}"));
        }
        let premises = self.premises(id, &it.premises);
        match &label {
            Some(label) if is_direct && label.to_lowercase() == result.to_lowercase() => {
                return self.write(&format!("{label} ({cite})."));
            }
            Some(label) if is_direct && label.ends_with(['?', '!']) => {
                return self.write(&format!("{label} ({cite}). So {result}."));
            }
            Some(label) if is_direct => {
                return self.write(&format!("{label} ({cite}), so {result}."));
            }
            Some(label) => self.write(&format!("{label} ({cite}).")),
            None => {}
        }
        self.say(match self.in_general(it) {
            Some(general) => by + &general,
            None if is_direct && is_repeated && !self.fresh.is_empty() => format!("also, {result}"),
            None if is_direct && self.model[id].told.is_some() => format!("so {by}{result}"),
            None if is_direct && cite.is_empty() => format!("of course {result}"),
            None if is_direct => by + &result,
            None if by.is_empty() => {
                let about = [&it.premises[..], &it.concludes].concat();
                self.therefore(&premises, &about, &result)
            }
            None => format!("{premises}, so {by}{result}"),
        });
    }

    fn premises(&self, id: ConstraintId, premises: &[Lit]) -> String {
        self.candidates(id, premises).unwrap_or_else(|| self.briefly(premises))
    }

    /// Says many premises by what they leave of a constraint's two variables, if that is little.
    fn candidates(&self, id: ConstraintId, premises: &[Lit]) -> Option<String> {
        let (groups, lexicon) = (&self.model.groups, &self.model.lexicon);
        let variables = &self.model[id].table.as_ref()?.variables;
        let narrows =
            |lit: Lit, id: GroupId| groups[id].cells.iter().any(|&it| groups.implies(lit, !it));
        let is_about_them =
            premises.iter().all(|&lit| variables.iter().any(|&id| narrows(lit, id)));
        let narrowed = variables.iter().filter(|&&id| premises.iter().any(|&lit| narrows(lit, id)));
        let left: Vec<Vec<_>> =
            narrowed.map(|&id| self.board.candidates(&groups[id]).collect()).collect();
        // A last candidate that is not marked yet would read as the conclusion.
        let is_stated =
            |cells: &[Lit]| cells.len() > 1 || cells.iter().any(|&it| self.board.holds(it));
        let is_little = left.iter().all(|it| is_stated(it) && it.len() <= MOST_WAYS_LISTED);
        (premises.len() > MOST_SPELLED_OUT && variables.len() <= 2 && is_about_them && is_little)
            .then(|| joined(left.iter().map(|it| lexicon.either(it)).collect(), "and"))
    }

    /// Says that whatever has one slot has another, if the inference shows that of all that have.
    fn in_general(&self, it: &Inference) -> Option<String> {
        let lexicon = &self.model.lexicon;
        let (&from, &to) = (it.premises.first()?, it.concludes.first()?);
        let signed = |like: Lit| {
            let cells = self.model.cells().map(move |it| if like.is_positive() { it } else { !it });
            cells.filter(move |&it| lexicon.are_alike(it, like))
        };
        let args = |lit: Lit| &lexicon.fact(lit).args;
        let is_passed_on = |premise: Lit| {
            let is_known = |lit: &Lit| it.concludes.contains(lit) || self.board.holds(*lit);
            signed(to).filter(is_known).any(|it| args(it) == args(premise))
        };
        let is_parallel = it.premises.len() == it.concludes.len()
            && it.premises.len() >= FEWEST_PARALLEL
            && it.premises.iter().all(|&lit| lexicon.are_alike(lit, from) && is_passed_on(lit));
        let is_general =
            is_parallel && signed(from).filter(|&it| self.board.holds(it)).all(is_passed_on);
        is_general.then(|| lexicon.whatever(from, to)).flatten()
    }

    pub(super) fn together(&mut self, from: &[ConstraintId], table: &Table, it: &Inference) {
        let model = self.model;
        self.quote_all(from.iter().filter_map(|&id| model[id].clue));
        // A way is told by its variables, and by whatever else the conclusions rest on.
        let matters = |&lit: &Lit| {
            let is_chosen = model.groups.of(lit).iter().any(|it| table.variables.contains(it));
            let is_used = it.concludes.iter().any(|&it| model.groups.implies(lit, it));
            self.board.is_open(lit) && (table.variables.is_empty() || is_chosen || is_used)
        };
        let ways = table.ways.iter().map(|way| way.iter().copied().filter(matters).collect());
        let ways: Vec<Vec<_>> = sorted(ways.collect());
        let texts: Vec<_> = ways.iter().map(|it| model.lexicon.all(it)).collect();
        let premises = self.briefly(&it.premises);
        let so = if premises.is_empty() { premises } else { premises + ", so " };
        let clues: Vec<_> = from.iter().map(|&id| model[id].clue).filter(Option::is_some).collect();
        let parts = model.constraints.iter().filter(|it| clues.contains(&it.clue));
        let is_whole = parts.count() <= clues.len();
        let leave = match it.clues.len() {
            0 => "that leaves".into(),
            1 if !is_whole => {
                format!("what {} says of these leaves", self.citations.numbers(&it.clues))
            }
            _ if !is_whole => {
                format!("what {} say of these leaves", self.citations.numbers(&it.clues))
            }
            1 => format!("{} leaves", self.citations.numbers(&it.clues)),
            _ => format!("{} together leave", self.citations.numbers(&it.clues)),
        };
        let (noun, each) = match ways.len() {
            1 => ("way", "so"),
            2 => ("ways", "either way,"),
            _ => ("ways", "in each,"),
        };
        let only = ways.iter().map(|it| if let [cell] = it[..] { Some(cell) } else { None });
        self.say(
            match only.collect::<Option<Vec<_>>>().filter(|it| it.iter().all(|it| it.is_positive()))
            {
                Some(cells) if !it.clues.is_empty() => {
                    format!(
                        "{so}by {}, {}",
                        self.citations.numbers(&it.clues),
                        model.lexicon.either(&cells)
                    )
                }
                _ => format!(
                    "{so}{leave} just {} {noun}: {}",
                    spelled(ways.len()),
                    texts.join("; or ")
                ),
            },
        );
        if ways != [sorted(it.concludes.clone())] {
            self.say(format!("{each} {}", model.lexicon.all(&it.concludes)));
        }
    }

    /// States a sum with its known values put in.
    fn state(&mut self, id: ConstraintId, cite: &str, label: Option<String>) {
        let Some(sum) = &self.model[id].sum else { return };
        let arithmetic = Arithmetic { model: self.model, board: &self.board, sum };
        let (known, formula) = (self.model.lexicon.all(&arithmetic.known()), arithmetic.as_known());
        match (label, known.is_empty()) {
            (Some(label), true) => self.write(&format!("{label} ({cite}): {formula}.")),
            (Some(label), false) => {
                self.write(&format!("{label} ({cite})."));
                self.say(format!("{known}, so {formula}"));
            }
            (None, true) => self.say(format!("by {cite}, {formula}")),
            (None, false) => self.say(format!("{known}, so by {cite}, {formula}")),
        }
    }

    pub(super) fn sum(&mut self, id: ConstraintId, it: &Inference) {
        let (cite, label) = self.citation(id, it);
        self.state(id, &cite, label);
        let constraint = &self.model[id];
        constraint.sum.iter().for_each(|sum| self.solve(sum, constraint.table_by(&it.clues), it));
    }

    pub(super) fn elimination(
        &mut self,
        from: [ConstraintId; 2],
        (sum, table): &(Sum, Table),
        it: &Inference,
    ) {
        let own = from.map(|id| self.model[id].clue);
        for (id, clue) in from.into_iter().zip(own) {
            let label = clue.and_then(|it| self.quote(it));
            self.state(id, &self.citations.numbers(clue.as_slice()), label);
        }
        let others: Vec<_> =
            it.clues.iter().copied().filter(|it| !own.contains(&Some(*it))).collect();
        let with = if others.is_empty() {
            String::new()
        } else {
            format!(" (with {})", self.citations.numbers(&others))
        };
        let formula = Arithmetic { model: self.model, board: &self.board, sum }.as_known();
        self.say(format!("together these give {formula}{with}"));
        self.solve(sum, Some(table), it);
    }

    fn solve(&mut self, sum: &Sum, table: Option<&Table>, it: &Inference) {
        let arithmetic = Arithmetic { model: self.model, board: &self.board, sum };
        let (reasons, unsaid) = arithmetic.reasons(table, it);
        reasons.into_iter().for_each(|sentence| self.say(sentence));
        let (own, others): (Vec<_>, Vec<_>) = unsaid.into_iter().partition(|&it| sum.has_cell(it));
        if it.concludes.is_empty() {
            self.say(if sum.has_conditions {
                "the clue does not allow that"
            } else {
                "that cannot be"
            });
        } else if !own.is_empty() {
            self.say(format!("so {}", self.briefly(&own)));
        }
        // A value that every way uses is denied to the other cells of its line.
        let cells = table.iter().flat_map(|it| it.live(&self.board)).flatten().copied();
        let cells = sorted(cells.collect());
        let takers = |denial: Lit| {
            Vec::from_iter(
                cells.iter().copied().filter(|&it| self.model.groups.implies(it, denial)),
            )
        };
        let others = sorted(others.into_iter().map(|denial| (takers(denial), denial)).collect());
        for run in others.chunk_by(|a, b| a.0 == b.0) {
            let denied = self.model.lexicon.all(&Vec::from_iter(run.iter().map(|it| it.1)));
            self.say(match &run[0].0[..] {
                [] => format!("so {denied}"),
                takers => format!(
                    "in every way that fits, {}, so {denied}",
                    self.model.lexicon.either(takers)
                ),
            });
        }
    }
}
