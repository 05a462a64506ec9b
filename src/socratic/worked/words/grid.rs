//! The sentences of the inferences that come from groups.

use super::writer::{Narrator, numbers};
use super::{joined, listed, spelled};
use crate::socratic::atoms::Lit;
use crate::socratic::worked::argument::{Inference, sorted};
use crate::socratic::worked::groups::GroupId;

/// More crossings than this are not listed.
const MOST_CROSSINGS: usize = 12;

impl Narrator<'_> {
    pub(super) fn crossed_out(&mut self, it: &Inference) {
        let lexicon = &self.model.lexicon;
        self.quote_all(it.clues.iter().copied());
        let by = if it.clues.is_empty() {
            String::new()
        } else {
            format!("by {}, ", numbers(&it.clues))
        };
        match it.concludes.len() {
            0..=MOST_CROSSINGS => self.say(format!(
                "{}, so {by}{}",
                lexicon.all(&it.premises),
                lexicon.all(&it.concludes)
            )),
            count => {
                self.say(format!("{by}what has been found rules out the {count} other choices"))
            }
        }
    }

    /// Returns the premise that crosses out a cell, with the group in which it does so.
    fn rival(&self, cell: Lit, premises: &[Lit]) -> Option<(Lit, GroupId)> {
        let groups = &self.model.groups;
        let cells = premises.iter().copied().filter(|it| it.is_positive());
        let rivals = cells.filter_map(|it| Some((it, groups.between(it, cell)?)));
        rivals.min_by_key(|&(_, id)| groups[id].clue.is_some())
    }

    /// Says where a denial came from, unless the grid shows that at a glance.
    fn note(&self, cell: Lit, premises: &[Lit]) -> String {
        let clue = self.rival(cell, premises).and_then(|(_, id)| self.model.groups[id].clue);
        match (self.step_of.get(&!cell).filter(|_| premises.contains(&!cell)), clue) {
            (Some(step), _) => format!(" (step {step})"),
            (None, Some(clue)) => format!(" ({})", numbers(&[clue])),
            (None, None) => String::new(),
        }
    }

    pub(super) fn last_left(&mut self, id: GroupId, it: &Inference) {
        let group = &self.model.groups[id];
        let lexicon = &self.model.lexicon;
        let others = || group.cells.iter().copied().filter(|cell| !it.concludes.contains(cell));
        if group.clue.is_some() && !lexicon.are_objects(&group.cells) {
            return self.last_place(id, it);
        }
        let mut runs = Vec::<(Vec<Lit>, String)>::new();
        for cell in others() {
            let note = self.note(cell, &it.premises);
            match runs.iter_mut().find(|(_, its)| *its == note) {
                Some((denials, _)) => denials.push(!cell),
                None => runs.push((vec![!cell], note)),
            }
        }
        runs.sort_by_key(|(_, note)| (note.is_empty(), note.len(), note.clone()));
        let denials: Vec<_> = others().map(|cell| !cell).collect();
        let notes = runs.iter().map(|(_, note)| note.trim_matches([' ', '(', ')']));
        let notes: Vec<_> = notes.filter(|it| !it.is_empty()).collect();
        let note = if notes.is_empty() {
            String::new()
        } else {
            format!(" ({})", notes.join(", ").replace(", step", ","))
        };
        let note = if notes.len() > 1 { note.replacen("(step ", "(steps ", 1) } else { note };
        let denied = lexicon.annotated(&runs).unwrap_or_else(|| lexicon.others(&denials) + &note);
        let by = group.clue.map_or(String::new(), |clue| format!("by {}, ", numbers(&[clue])));
        let is_fresh = denials.iter().all(|it| self.fresh.contains(it));
        self.say(match it.concludes[..] {
            [cell] if is_fresh => {
                format!("{by}that leaves only one choice: {}", lexicon.clause(cell))
            }
            [cell] => self.therefore(&denied, &group.cells, &(by + &lexicon.clause(cell))),
            _ => format!("but {denied}, so {by}nothing is left"),
        });
    }

    /// Says that a value has one place left in a clue's group, or none, by what blocks the others.
    fn last_place(&mut self, id: GroupId, it: &Inference) {
        let model = self.model;
        let (group, lexicon) = (&model.groups[id], &model.lexicon);
        let (mut blocks, mut is_some_taken) = (Vec::new(), false);
        for cell in group.cells.iter().copied().filter(|cell| !it.concludes.contains(cell)) {
            match self.rival(cell, &it.premises) {
                Some((rival, _)) if lexicon.are_objects(&[rival, cell]) => is_some_taken = true,
                Some((rival, _)) => blocks.push((false, self.note(cell, &it.premises), rival)),
                None => blocks.push((true, self.note(cell, &it.premises), !cell)),
            }
        }
        let blocks = sorted(blocks);
        let runs = blocks.chunk_by(|a, b| (a.0, &a.1) == (b.0, &b.1));
        let run = |run: &[(bool, String, Lit)]| {
            lexicon.all(&run.iter().map(|it| it.2).collect::<Vec<_>>()) + &run[0].1
        };
        let mut reasons: Vec<_> = runs.map(run).collect();
        let taken =
            if reasons.is_empty() { "all the others are taken" } else { "the rest are taken" };
        reasons.extend(is_some_taken.then(|| taken.into()));
        let reasons = joined(reasons, "and");
        self.say(format!("{} ({})", lexicon.one_of(&group.cells), numbers(group.clue.as_slice())));
        self.say(match it.concludes[..] {
            [cell] => format!("{reasons}, so {}", lexicon.clause(cell)),
            _ => format!("but {reasons}, so no place is left"),
        });
    }

    pub(super) fn locked(&mut self, bases: &[GroupId], covers: &[GroupId], it: &Inference) {
        let model = self.model;
        let lexicon = &model.lexicon;
        let candidates =
            |id: &GroupId| self.board.candidates(&model.groups[*id]).collect::<Vec<_>>();
        let cite = |ids: &[GroupId]| {
            let clues = sorted(ids.iter().filter_map(|&id| model.groups[id].clue).collect());
            if clues.is_empty() { String::new() } else { format!("by {}, ", numbers(&clues)) }
        };
        let choices =
            joined(bases.iter().map(|id| lexicon.either(&candidates(id))).collect(), "and");
        let common = covers.iter().map(|&id| lexicon.common(&model.groups[id].cells));
        let taken = sorted(common.collect::<Option<Vec<_>>>().unwrap_or_default());
        let conclusion = format!("{}{}", cite(covers), lexicon.all(&it.concludes));
        let is_two = candidates(&bases[0]).len() == 2;
        let clues = model.groups[bases[0]]
            .clue
            .into_iter()
            .chain(covers.iter().filter_map(|&id| model.groups[id].clue));
        let own = sorted(clues.collect());
        let others: Vec<_> = it.clues.iter().copied().filter(|it| !own.contains(it)).collect();
        let with = if others.is_empty() {
            String::new()
        } else {
            format!(" (the rest is ruled out, with {})", numbers(&others))
        };
        self.say(format!("{}{choices}{with}", cite(bases)));
        self.say(match bases.len() {
            1 => format!("{}, {conclusion}", if is_two { "either way" } else { "whichever it is" }),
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
        let names = listed(others.iter().map(|&id| name(id)).collect(), "and");
        let number = |&cell: &Lit| {
            let own = others.iter().find(|id| model.groups.of(cell).contains(id))?;
            Some(lexicon.number_in(&model.groups[*own], cell)?.to_string())
        };
        let side = if are_lower { "lower" } else { "higher" };
        let all = if others.len() == 2 { "both" } else { "all" };
        let cite = numbers(&it.clues);
        self.say(format!("by {cite}, {names} {all} need a {side} number than {}", name(variable)));
        let room = listed(room.iter().filter_map(number).collect(), "and");
        self.say(format!("at best they have {room}, so {}", lexicon.all(&it.concludes)));
    }
}
