//! The sentences of the inferences that come from groups.

use super::citations::Source;
use super::writer::Narrator;
use super::{joined, listed, spelled};
use crate::socratic::atoms::Lit;
use crate::socratic::worked::argument::{Inference, sorted};
use crate::socratic::worked::groups::GroupId;

/// More crossings than this are counted, and not listed.
const MOST_CROSSINGS: usize = 12;

impl Narrator<'_> {
    pub(super) fn crossed_out(&mut self, it: &Inference) {
        let lexicon = &self.model.lexicon;
        self.quote_all(it.clues.iter().copied());
        let by = self.citations.by(&it.clues);
        self.say(match it.concludes.len() {
            0..=MOST_CROSSINGS => {
                format!("{}, so {by}{}", lexicon.all(&it.premises), lexicon.all(&it.concludes))
            }
            count => format!("{by}what has been found rules out the {count} other choices"),
        });
    }

    /// Returns the premise that crosses out a cell, with the group in which it does so.
    fn rival(&self, cell: Lit, premises: &[Lit]) -> Option<(Lit, GroupId)> {
        let groups = &self.model.groups;
        let cells = premises.iter().copied().filter(|it| it.is_positive());
        let rivals = cells.filter_map(|it| Some((it, groups.between(it, cell)?)));
        rivals.min_by_key(|&(rival, id)| {
            (!self.model.lexicon.are_objects(&[rival, cell]), groups[id].clue.is_some())
        })
    }

    fn source(&self, cell: Lit, premises: &[Lit]) -> Source {
        let step = self.step_of.get(&!cell).filter(|_| premises.contains(&!cell));
        let clue = || self.model.groups[self.rival(cell, premises)?.1].clue;
        step.map(|&it| Source::Step(it))
            .or_else(|| clue().map(Source::Clue))
            .unwrap_or(Source::Plain)
    }

    pub(super) fn last_left(&mut self, id: GroupId, it: &Inference) {
        let group = &self.model.groups[id];
        let is_fresh = |&cell: &Lit| it.concludes.contains(&cell) || self.fresh.contains(&!cell);
        match it.concludes[..] {
            [cell] if group.cells.iter().all(is_fresh) => {
                let clause = self.model.lexicon.clause(cell);
                self.say(format!(
                    "{}that leaves only one choice: {clause}",
                    self.citations.by(group.clue.as_slice())
                ))
            }
            _ => self.narrow(id, &it.concludes, &it.premises),
        }
    }

    /// Says why a group has only these cells left, or none.
    pub(super) fn narrow(&mut self, id: GroupId, left: &[Lit], premises: &[Lit]) {
        let (group, lexicon) = (&self.model.groups[id], &self.model.lexicon);
        let out: Vec<_> = group.cells.iter().copied().filter(|it| !left.contains(it)).collect();
        let by = self.citations.by(group.clue.as_slice());
        if out.is_empty() && !left.is_empty() {
            return self.say(by + &lexicon.either(left));
        }
        if group.clue.is_some() && !lexicon.are_objects(&group.cells) {
            return self.narrow_places(id, left, &out, premises);
        }
        let sources =
            sorted(out.iter().map(|&cell| (self.source(cell, premises), !cell)).collect());
        let run = |run: &[(Source, Lit)]| {
            (run.iter().map(|it| it.1).collect(), self.citations.note([run[0].0]))
        };
        let runs: Vec<_> = sources.chunk_by(|a, b| a.0 == b.0).map(run).collect();
        let denied = lexicon.annotated(&runs).unwrap_or_else(|| {
            let denials: Vec<_> = out.iter().map(|&cell| !cell).collect();
            lexicon.others(&denials) + &self.citations.note(sources.iter().map(|it| it.0))
        });
        self.say(match left {
            [] => format!("but {denied}, so {by}nothing is left"),
            _ => self.therefore(&denied, &group.cells, &(by + &lexicon.either(left))),
        });
    }

    /// Says why a value has only these places left in a clue's group, by what blocks the others.
    fn narrow_places(&mut self, id: GroupId, left: &[Lit], out: &[Lit], premises: &[Lit]) {
        let (group, lexicon) = (&self.model.groups[id], &self.model.lexicon);
        let (mut blockers, mut denials, mut is_some_taken) = (Vec::new(), Vec::new(), false);
        for &cell in out {
            match self.rival(cell, premises) {
                Some((rival, _)) if lexicon.are_objects(&[rival, cell]) => is_some_taken = true,
                Some((rival, _)) => blockers.push((rival, self.source(cell, premises))),
                None => denials.push((!cell, self.source(cell, premises))),
            }
        }
        let reason = |marks: Vec<(Lit, Source)>| {
            let lits = sorted(marks.iter().map(|it| it.0).collect());
            (!lits.is_empty())
                .then(|| lexicon.all(&lits) + &self.citations.note(marks.iter().map(|it| it.1)))
        };
        let mut reasons: Vec<_> = [blockers, denials].into_iter().filter_map(reason).collect();
        let taken = if reasons.is_empty() { "the others are taken" } else { "the rest are taken" };
        reasons.extend(is_some_taken.then(|| taken.into()));
        let reasons = joined(reasons, "and");
        let (needs, cite) =
            (lexicon.one_of(&group.cells), self.citations.numbers(group.clue.as_slice()));
        let unquoted = group.clue.filter(|it| !self.grid_rules.contains(it));
        self.grid_rules.extend(unquoted);
        match unquoted.and_then(|it| self.quote(it)) {
            Some(label) => self.write(&format!("{label} ({cite}), so {needs}.")),
            None => self.say(format!("{needs} ({cite})")),
        }
        self.say(match left {
            [] => format!("but {reasons}, so no place is left"),
            _ => format!("{reasons}, so {}", lexicon.either(left)),
        });
    }

    pub(super) fn locked(&mut self, bases: &[GroupId], covers: &[GroupId], it: &Inference) {
        let model = self.model;
        let lexicon = &model.lexicon;
        let mut count = 0;
        for &id in bases {
            let left: Vec<_> = self.board.candidates(&model.groups[id]).collect();
            self.narrow(id, &left, &it.premises);
            count = left.len();
        }
        let common = covers.iter().map(|&id| lexicon.common(&model.groups[id].cells));
        let taken = sorted(common.collect::<Option<Vec<_>>>().unwrap_or_default());
        let clues = sorted(covers.iter().filter_map(|&id| model.groups[id].clue).collect());
        let conclusion = self.citations.by(&clues) + &lexicon.all(&it.concludes);
        self.say(match bases.len() {
            1 if count == 2 => format!("either way, {conclusion}"),
            1 => format!("whichever it is, {conclusion}"),
            size if taken.len() == size => {
                format!("between them they use up {}, so {conclusion}", listed(taken, "and"))
            }
            size => format!("between them they use up {} lines, so {conclusion}", spelled(size)),
        });
    }

    pub(super) fn order(
        &mut self,
        variable: GroupId,
        others: &[GroupId],
        are_lower: bool,
        room: &[Lit],
        it: &Inference,
    ) {
        let model = self.model;
        let lexicon = &model.lexicon;
        self.quote_all(it.clues.iter().copied());
        let name = |id: GroupId| lexicon.common(&model.groups[id].cells).unwrap_or_default();
        let names = listed(sorted(others.to_vec()).into_iter().map(name).collect(), "and");
        let number = |&cell: &Lit| {
            let own = others.iter().find(|id| model.groups.of(cell).contains(id))?;
            Some(lexicon.number_in(&model.groups[*own], cell)?.to_string())
        };
        let side = if are_lower { "lower" } else { "higher" };
        let all = if others.len() == 2 { "both" } else { "all" };
        self.say(format!(
            "{}{names} {all} need a {side} number than {}",
            self.citations.by(&it.clues),
            name(variable)
        ));
        let room = listed(room.iter().filter_map(number).collect(), "and");
        self.say(format!("at best they have {room}, so {}", lexicon.all(&it.concludes)));
    }
}
