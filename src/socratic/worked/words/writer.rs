//! Writes the sentences of a step, following it on the board as it goes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::arithmetic::Arithmetic;
use super::{joined, listed, spelled};
use crate::socratic::atoms::Lit;
use crate::socratic::clues::ClueId;
use crate::socratic::worked::argument::{Case, Inference, Reason, Step, sorted};
use crate::socratic::worked::board::Board;
use crate::socratic::worked::model::{ConstraintId, Model};
use crate::socratic::worked::sum::Sum;
use crate::socratic::worked::table::Table;

const MOST_WAYS_LISTED: usize = 4;
/// With more inferences than this from one clue, those of the same form share a sentence.
const MOST_APART: usize = 4;

/// Some sentences, and how many suppositions they stand under.
#[derive(Clone, Debug, PartialEq)]
pub struct Paragraph {
    pub depth: usize,
    pub text: String,
}

/// Tells the steps of a solution in order. It remembers which step made each mark, and which
/// unknowns it has introduced.
#[derive(Clone)]
pub struct Narrator<'m> {
    pub(super) model: &'m Model,
    pub board: Board,
    pub(super) step_of: FxHashMap<Lit, usize>,
    introduced: Vec<usize>,
    paragraphs: Vec<Paragraph>,
    depth: usize,
    /// The clues whose labels this step has quoted.
    quoted: Vec<ClueId>,
    /// The clues that the last sentence cited.
    cited: Vec<ClueId>,
    /// What the last sentence concluded or supposed, which the next need not repeat.
    pub(super) fresh: Vec<Lit>,
    /// What is not on a list that is given. It goes without saying.
    unlisted: FxHashSet<Lit>,
}

pub(super) fn numbers(clues: &[ClueId]) -> String {
    let numbers = clues.iter().map(|it| it.number().to_string()).collect();
    format!("clue{} {}", if clues.len() == 1 { "" } else { "s" }, listed(numbers, "and"))
}

impl<'m> Narrator<'m> {
    pub fn new(model: &'m Model, board: Board) -> Self {
        Self {
            model,
            board,
            step_of: FxHashMap::default(),
            introduced: Vec::new(),
            paragraphs: Vec::new(),
            depth: 0,
            quoted: Vec::new(),
            cited: Vec::new(),
            fresh: Vec::new(),
            unlisted: model.unlisted.iter().copied().collect(),
        }
    }

    /// Words a step, and marks it on the board. Later steps refer to it by `number`, if it has one.
    pub fn tell(&mut self, step: &Step, number: Option<usize>) -> Vec<Paragraph> {
        let before = self.board.trail().len();
        (self.quoted, self.cited, self.fresh) = Default::default();
        self.introduce(&step.0);
        self.gathered(&step.0).iter().for_each(|it| self.inference(it));
        self.board.truncate(before);
        step.mark(self.model, &mut self.board);
        self.step_of.extend(step.concludes(self.model).filter_map(|it| Some((it, number?))));
        std::mem::take(&mut self.paragraphs)
    }

    /// Asks for a step's first conclusion, without giving it away.
    pub fn question(&self, step: &Step) -> String {
        let lexicon = &self.model.lexicon;
        let is_about_cells =
            |it: &&Inference| it.concludes.iter().any(|&it| self.model.is_cell(it));
        let Some(first) = step.0.iter().find(is_about_cells) else { return String::new() };
        match (&first.reason, first.concludes[0]) {
            (Reason::Refuted(case), _) => {
                format!("Suppose {}. What goes wrong?", lexicon.clause(case.supposed))
            }
            (_, lit) => match lexicon.topic(lit) {
                Some(topic) if lit.is_positive() => format!("What is left for {topic}?"),
                Some(topic) => format!("What is ruled out for {topic}?"),
                None => format!("Is it true that {}?", lexicon.clause(lit.positive())),
            },
        }
    }

    fn introduce(&mut self, inferences: &[Inference]) {
        let lexicon = &self.model.lexicon;
        for inference in inferences {
            let supposed = inference.cases().iter().map(|it| &it.supposed);
            for &lit in inference.premises.iter().chain(&inference.concludes).chain(supposed) {
                for (at, (unknown, sentence)) in lexicon.introductions.iter().enumerate() {
                    if lexicon.fact(lit).args.contains(unknown) && !self.introduced.contains(&at) {
                        self.introduced.push(at);
                        self.write(sentence);
                    }
                }
            }
            inference.cases().iter().for_each(|it| self.introduce(&it.inferences));
        }
    }

    /// Runs together the inferences that a clue makes from nothing, or that it makes many times in
    /// the same way.
    fn gathered(&self, inferences: &[Inference]) -> Vec<Inference> {
        let lexicon = &self.model.lexicon;
        let is_plain = |it: &Inference| {
            matches!(it.reason, Reason::Constraint(id) if self.model.arithmetic(id).is_none())
                && it.premises.iter().all(|&lit| self.board.holds(lit))
        };
        let is_many = inferences.iter().filter(|it| is_plain(it)).count() > MOST_APART;
        let mut gathered = Vec::<(Inference, Option<Vec<Lit>>)>::new();
        for it in inferences {
            let spoken = is_plain(it).then(|| self.spoken(&it.premises));
            let is_like = |(other, its): &&mut (Inference, Option<Vec<Lit>>)| {
                let alike = |a: &[Lit], b: &[Lit]| lexicon.are_alike(a[0], b[0]);
                other.clues == it.clues
                    && spoken.as_ref().zip(its.as_ref()).is_some_and(|(own, its)| {
                        let is_parallel =
                            || alike(own, its) && alike(&it.concludes, &other.concludes);
                        own == its || is_many && own.len() == 1 && its.len() == 1 && is_parallel()
                    })
            };
            match gathered.iter_mut().find(is_like) {
                Some((other, _)) => {
                    other.premises = sorted([&other.premises[..], &it.premises].concat());
                    other.concludes.extend(&it.concludes);
                    if let Reason::Constraint(id) = it.reason {
                        other.reason = Reason::Instances(id);
                    }
                }
                None => gathered.push((it.clone(), spoken)),
            }
        }
        gathered.into_iter().map(|(it, _)| it).collect()
    }

    /// Returns the premises that have to be said.
    fn spoken(&self, premises: &[Lit]) -> Vec<Lit> {
        let is_fresh = |it: &Lit| self.depth > 0 && self.fresh.contains(it);
        premises.iter().copied().filter(|it| !self.unlisted.contains(it) && !is_fresh(it)).collect()
    }

    /// Adds a sentence as it is.
    fn write(&mut self, sentence: &str) {
        match self.paragraphs.last_mut().filter(|it| it.depth == self.depth) {
            Some(last) => last.text.extend([" ", sentence]),
            None => self.paragraphs.push(Paragraph { depth: self.depth, text: sentence.into() }),
        }
    }

    pub(super) fn say(&mut self, words: impl AsRef<str>) {
        self.write(&format!("{}.", self.model.lexicon.capitalised(words.as_ref())));
    }

    /// Returns a clue's label, if it says something and this step has not quoted it.
    pub(super) fn quote(&mut self, clue: ClueId) -> Option<String> {
        let label = self.model.clues[clue.0].label.as_deref()?.trim().trim_end_matches('.');
        let is_a_number = label.to_lowercase().trim_start_matches("clue").trim().parse::<usize>()
            == Ok(clue.number());
        let is_new = !self.quoted.contains(&clue);
        self.quoted.push(clue);
        (is_new && !is_a_number && !label.is_empty()).then(|| label.into())
    }

    /// Quotes each of some clues in a sentence of its own.
    pub(super) fn quote_all(&mut self, clues: impl IntoIterator<Item = ClueId>) {
        for clue in clues {
            if let Some(label) = self.quote(clue) {
                self.write(&format!("{label} (clue {}).", clue.number()));
            }
        }
    }

    fn inference(&mut self, it: &Inference) {
        let model = self.model;
        let conclusion = model.lexicon.all(&it.concludes);
        match &it.reason {
            Reason::CrossedOut => self.crossed_out(it),
            Reason::LastLeft(group) => self.last_left(*group, it),
            Reason::Locked { bases, covers } => self.locked(bases, covers, it),
            Reason::Order { variable, others, are_lower, room } => {
                self.order(*variable, others, *are_lower, room, it)
            }
            Reason::Constraint(id) if model.arithmetic(*id).is_some() => self.sum(*id, it),
            Reason::Constraint(id) => self.constraint(*id, self.ways_to_show(*id, it), it),
            Reason::Instances(id) => self.constraint(*id, None, it),
            Reason::Elimination { from, result } => self.elimination(*from, result, it),
            Reason::Together { from, table } => {
                self.quote_all(from.iter().filter_map(|&id| model[id].clue));
                let premises = self.premises(&it.premises);
                let so = if premises.is_empty() { premises } else { premises + ", so " };
                let verb = if it.clues.len() == 1 { "leaves" } else { "together leave" };
                let (ways, each) = self.ways(table);
                self.say(format!("{so}{} {verb} {ways}", numbers(&it.clues)));
                self.say(format!("{each} {conclusion}"));
            }
            Reason::Refuted(case) => {
                self.case(case);
                self.say(format!("so {conclusion}"));
            }
            Reason::Cases(cases) => {
                let supposed: Vec<_> = cases.iter().map(|it| it.supposed).collect();
                if supposed.iter().all(|it| it.is_positive()) {
                    self.say(model.lexicon.either(&supposed));
                }
                cases.iter().for_each(|case| self.case(case));
                let each = if cases.len() == 2 { "either way" } else { "in every case" };
                self.say(format!("{each}, {conclusion}"));
            }
        }
        it.concludes.iter().for_each(|&lit| _ = self.board.mark(&model.groups, lit));
        self.fresh.clone_from(&it.concludes);
        if !matches!(it.reason, Reason::Constraint(_) | Reason::Instances(_)) {
            self.cited.clear();
        }
    }

    fn case(&mut self, case: &Case) {
        let before = self.board.trail().len();
        self.say(format!("suppose {}", self.model.lexicon.clause(case.supposed)));
        self.board.mark(&self.model.groups, case.supposed);
        (self.fresh, self.cited) = (vec![case.supposed], Vec::new());
        self.depth += 1;
        case.inferences.iter().for_each(|it| self.inference(it));
        self.depth -= 1;
        self.board.truncate(before);
    }

    /// Says the premises. Denials that leave a group only a few cells are said by those cells.
    fn premises(&self, premises: &[Lit]) -> String {
        let model = self.model;
        let mut left = self.spoken(premises);
        let mut clauses = Vec::new();
        let denials = left.iter().filter(|it| !it.is_positive());
        for id in sorted(denials.flat_map(|&it| model.groups.of(it)).copied().collect()) {
            let group = &model.groups[id];
            let is_own = |it: &Lit| group.cells.contains(&!*it);
            let candidates: Vec<_> = self.board.candidates(group).collect();
            let denied = left.iter().filter(|it| is_own(it)).count();
            if group.at_least_one && group.clue.is_none() && (1..denied).contains(&candidates.len())
            {
                clauses.push(model.lexicon.either(&candidates));
                left.retain(|it| !is_own(it));
            }
        }
        clauses.extend((!left.is_empty()).then(|| model.lexicon.all(&left)));
        joined(clauses, "and")
    }

    /// Lists the ways of a table that are left, and gives the words that draw them together.
    fn ways(&self, table: &Table) -> (String, &'static str) {
        let open = |way: &[Lit]| way.iter().copied().filter(|&it| self.board.is_open(it)).collect();
        let ways: Vec<Vec<_>> = sorted(table.live(&self.board).map(|it| open(it)).collect());
        let texts: Vec<_> = ways.iter().map(|it| self.model.lexicon.all(it)).collect();
        let (noun, each) = match ways.len() {
            1 => ("way", "so"),
            2 => ("ways", "either way,"),
            _ => ("ways", "in each,"),
        };
        (format!("just {} {noun}: {}", spelled(ways.len()), texts.join("; or ")), each)
    }

    /// Returns the table of a constraint if its ways are few, and make the inference plainer: when
    /// it is about other cells than the constraint's own, or ties several variables together.
    fn ways_to_show(&self, id: ConstraintId, it: &Inference) -> Option<&'m Table> {
        let constraint = &self.model[id];
        let table = constraint.table.as_ref()?;
        let is_outside = |lit: &Lit| constraint.atoms.binary_search(&lit.positive()).is_err();
        let is_intricate = it.concludes.iter().any(is_outside) || table.variables.len() > 2;
        let live = table.live(&self.board).take(MOST_WAYS_LISTED + 1).count();
        (is_intricate && (2..=MOST_WAYS_LISTED).contains(&live)).then_some(table)
    }

    /// Returns how to cite an inference's clues, its own clue first, and that clue's label.
    fn citation(&mut self, id: ConstraintId, it: &Inference) -> (String, Option<String>) {
        let Some(own) = self.model[id].clue else {
            return (if it.clues.is_empty() { String::new() } else { numbers(&it.clues) }, None);
        };
        let others: Vec<_> = it.clues.iter().copied().filter(|&it| it != own).collect();
        let with =
            if others.is_empty() { String::new() } else { format!(", with {}", numbers(&others)) };
        (numbers(&[own]) + &with, self.quote(own))
    }

    fn constraint(&mut self, id: ConstraintId, ways: Option<&Table>, it: &Inference) {
        let (mut cite, label) = self.citation(id, it);
        let mut premises = self.premises(&it.premises);
        if cite.is_empty() && premises.is_empty() {
            premises = self.model.lexicon.all(&it.premises);
        }
        if it.concludes.is_empty() {
            let subject = if premises.is_empty() {
                "that".into()
            } else {
                format!("but {premises}, so that")
            };
            return self.say(match (label, cite.is_empty()) {
                (_, true) => format!("{subject} cannot be"),
                (Some(label), _) => format!("{subject} goes against \"{label}\" ({cite})"),
                (None, _) => format!("{subject} goes against {cite}"),
            });
        }
        let is_from_a_list = it.premises.iter().any(|it| self.unlisted.contains(it));
        if is_from_a_list {
            premises = if premises.is_empty() {
                "nothing else is given".into()
            } else {
                premises + " and nothing else that bears on it is given"
            };
        }
        let is_repeated = std::mem::replace(&mut self.cited, it.clues.clone()) == it.clues;
        let mut result = self.model.lexicon.all(&it.concludes);
        let shown = ways.map(|table| self.ways(table));
        if let Some((ways, each)) = &shown {
            result = format!("there are {ways}. {} {result}", self.model.lexicon.capitalised(each));
        }
        match label {
            Some(label) if premises.is_empty() => {
                return self.write(&format!("{label} ({cite}), so {result}."));
            }
            Some(label) => self.write(&format!("{label} ({}).", std::mem::take(&mut cite))),
            None if is_repeated => cite.clear(),
            None => {}
        }
        self.say(match (premises.is_empty(), cite.is_empty()) {
            (true, true) if is_repeated && !self.fresh.is_empty() => format!("also, {result}"),
            (true, true) => result,
            (true, false) => format!("by {cite}, {result}"),
            (false, true) => format!("{premises}, so {result}"),
            (false, false) => format!("{premises}, so by {cite}, {result}"),
        });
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

    fn sum(&mut self, id: ConstraintId, it: &Inference) {
        let (cite, label) = self.citation(id, it);
        self.state(id, &cite, label);
        let constraint = &self.model[id];
        constraint.sum.iter().for_each(|sum| self.solve(sum, constraint.table.as_ref(), it));
    }

    fn elimination(
        &mut self,
        from: [ConstraintId; 2],
        (sum, table): &(Sum, Table),
        it: &Inference,
    ) {
        let own = from.map(|id| self.model[id].clue);
        for (id, clue) in from.into_iter().zip(own) {
            let label = clue.and_then(|it| self.quote(it));
            self.state(id, &numbers(clue.as_slice()), label);
        }
        let others: Vec<_> =
            it.clues.iter().copied().filter(|it| !own.contains(&Some(*it))).collect();
        let with =
            if others.is_empty() { String::new() } else { format!(" (with {})", numbers(&others)) };
        let formula = Arithmetic { model: self.model, board: &self.board, sum }.as_known();
        self.say(format!("together these give {formula}{with}"));
        self.solve(sum, Some(table), it);
    }

    fn solve(&mut self, sum: &Sum, table: Option<&Table>, it: &Inference) {
        let arithmetic = Arithmetic { model: self.model, board: &self.board, sum };
        let reasons = arithmetic.reasons(table, &it.premises, &it.concludes);
        let conclusion = self.model.lexicon.all(&it.concludes);
        let is_said = reasons.last().is_some_and(|it| it.ends_with(&format!("so {conclusion}")));
        reasons.into_iter().for_each(|sentence| self.say(sentence));
        match it.concludes.is_empty() {
            true => self.say("that cannot be"),
            false if is_said => {}
            false => self.say(format!("so {conclusion}")),
        }
    }
}
