//! Writes the sentences of a step, following it on the board as it goes.

use rustc_hash::FxHashMap;

use super::citations::Citations;
use super::joined;
use crate::explain::Paragraph;
use crate::socratic::atoms::Lit;
use crate::socratic::clues::ClueId;
use crate::socratic::worked::argument::{Case, Inference, Reason, Step, sorted};
use crate::socratic::worked::board::Board;
use crate::socratic::worked::groups::GroupId;
use crate::socratic::worked::model::Model;
use crate::socratic::worked::premises::{Grounds, Moment};
use crate::socratic::worked::table::way_implies;
use crate::sorting::Sort;

/// With more inferences than this, each has a paragraph of its own.
const MOST_IN_A_PARAGRAPH: usize = 4;
/// With this many inferences of one form from a clue, they share a sentence.
pub(super) const FEWEST_PARALLEL: usize = 3;

/// Tells the steps of a solution in order. It remembers which step made each mark, and which
/// unknowns it has introduced.
#[derive(Clone)]
pub struct Narrator<'m> {
    pub(super) model: &'m Model,
    pub board: Board,
    pub(super) step_of: FxHashMap<Lit, usize>,
    introduced: Vec<usize>,
    /// The clues of groups whose labels some step has quoted.
    pub(super) grid_rules: Vec<ClueId>,
    paragraphs: Vec<Paragraph>,
    /// The next sentence starts a paragraph.
    is_at_a_break: bool,
    pub(super) depth: usize,
    /// The clues whose labels this step has quoted.
    quoted: Vec<ClueId>,
    pub(super) citations: Citations,
    /// The clues that the last sentence cited.
    pub(super) cited: Vec<ClueId>,
    /// What the last sentence concluded or supposed, which the next need not repeat.
    pub(super) fresh: Vec<Lit>,
}

impl<'m> Narrator<'m> {
    pub fn new(model: &'m Model, board: Board) -> Self {
        Self {
            model,
            board,
            step_of: FxHashMap::default(),
            introduced: Vec::new(),
            grid_rules: Vec::new(),
            paragraphs: Vec::new(),
            is_at_a_break: false,
            depth: 0,
            quoted: Vec::new(),
            citations: Citations::default(),
            cited: Vec::new(),
            fresh: Vec::new(),
        }
    }

    /// Words a step, and marks it on the board. Later steps refer to it by `number`, if it has one.
    pub fn tell(&mut self, step: &Step, number: Option<usize>) -> Vec<Paragraph> {
        let before = self.board.trail().len();
        (self.quoted, self.citations, self.cited, self.fresh) = Default::default();
        self.introduce(&step.0);
        self.inferences(&step.0);
        self.name_the_rest(step.clues());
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

    /// Names the clues that a step needs only for the grid behind its sentences.
    fn name_the_rest(&mut self, clues: Vec<ClueId>) {
        let rest = self.citations.missing(clues);
        if !rest.is_empty() {
            self.say(format!("this also rests on {}", self.citations.numbers(&rest)));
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

    fn inferences(&mut self, inferences: &[Inference]) {
        let gathered = self.gathered(inferences);
        for it in &gathered {
            self.is_at_a_break |= gathered.len() > MOST_IN_A_PARAGRAPH || self.depth > 0;
            self.inference(it);
        }
    }

    /// Runs together the inferences that a clue makes from the same premises, and those in which it
    /// passes something on from one slot to another.
    fn gathered(&self, inferences: &[Inference]) -> Vec<Inference> {
        let lexicon = &self.model.lexicon;
        let is_plain = |it: &Inference| {
            matches!(it.reason, Reason::Constraint(id) if self.model.arithmetic(id).is_none())
                && !it.concludes.is_empty()
                && it.premises.iter().all(|&lit| self.board.holds(lit))
        };
        let passed_on = |it: &Inference| match (&it.premises[..], &it.concludes[..]) {
            (&[from], &[to]) if lexicon.fact(from).args == lexicon.fact(to).args => {
                Some((from, to))
            }
            _ => None,
        };
        let are_parallel = |a: &Inference, b: &Inference| {
            let pairs = passed_on(a).zip(passed_on(b)).filter(|_| a.clues == b.clues);
            pairs.is_some_and(|(a, b)| lexicon.are_alike(a.0, b.0) && lexicon.are_alike(a.1, b.1))
        };
        // Each has the inference that it began as, if that is plain.
        let mut gathered = Vec::<(Inference, Option<&Inference>)>::new();
        for it in inferences {
            let is_one_of_many =
                inferences.iter().filter(|its| are_parallel(it, its)).count() >= FEWEST_PARALLEL;
            let is_like = |first: &Inference| match is_one_of_many {
                true => are_parallel(it, first),
                false => (&first.clues, &first.premises) == (&it.clues, &it.premises),
            };
            match gathered.iter_mut().find(|(_, first)| is_plain(it) && first.is_some_and(is_like))
            {
                Some((other, _)) => {
                    other.premises = sorted([&other.premises[..], &it.premises].concat());
                    other.concludes.extend(&it.concludes);
                }
                None => gathered.push((it.clone(), is_plain(it).then_some(it))),
            }
        }
        // What holds in general is said before the single cases.
        gathered.arrange_by_key(|(it, first)| {
            !(first.is_some_and(|it| passed_on(it).is_some())
                && it.concludes.len() >= FEWEST_PARALLEL)
        });
        gathered.into_iter().map(|(it, _)| it).collect()
    }

    /// Adds a sentence as it is.
    pub(super) fn write(&mut self, sentence: &str) {
        let goes_on = !std::mem::take(&mut self.is_at_a_break);
        match self.paragraphs.last_mut().filter(|it| goes_on && it.depth == self.depth) {
            Some(last) => last.text.extend([" ", sentence]),
            None => self.paragraphs.push(Paragraph { depth: self.depth, text: sentence.into() }),
        }
    }

    pub(super) fn say(&mut self, words: impl AsRef<str>) {
        self.write(&format!("{}.", self.model.lexicon.capitalised(words.as_ref())));
    }

    /// Returns a clue's label, if it says something and this step has not quoted it.
    pub(super) fn quote(&mut self, clue: ClueId) -> Option<String> {
        let label = self.model.clues[clue.0].label.as_deref()?.trim();
        let label = label.strip_suffix('.').filter(|it| !it.ends_with([' ', '.'])).unwrap_or(label);
        let label = label.strip_prefix(&format!("{}. ", clue.number())).unwrap_or(label);
        let number = label.to_lowercase().trim_start_matches("clue").trim().parse();
        let is_new = !self.quoted.contains(&clue);
        self.quoted.push(clue);
        (is_new && number != Ok(clue.number()) && !label.is_empty()).then(|| label.into())
    }

    /// Quotes each of some clues in a sentence of its own.
    pub(super) fn quote_all(&mut self, clues: impl IntoIterator<Item = ClueId>) {
        for clue in clues {
            if let Some(label) = self.quote(clue) {
                self.write(&format!("{label} ({}).", self.citations.numbers(&[clue])));
            }
        }
    }

    /// Says some literals. Denials that leave a group only a few cells are said by those cells.
    pub(super) fn briefly(&self, lits: &[Lit]) -> String {
        let model = self.model;
        let mut left = lits.to_vec();
        let mut clauses = Vec::new();
        let denials = lits.iter().filter(|it| !it.is_positive());
        for id in sorted(denials.flat_map(|&it| model.groups.of(it)).copied().collect()) {
            let group = &model.groups[id];
            let is_own = |it: &Lit| group.cells.contains(&!*it);
            let cells: Vec<_> = self
                .board
                .candidates(group)
                .filter(|&it| !way_implies(&model.groups, lits, !it))
                .collect();
            let denied = left.iter().filter(|it| is_own(it)).count();
            let is_shorter = denied > 2 && (2..=denied).contains(&cells.len());
            if group.at_least_one
                && group.clue.is_none()
                && is_shorter
                && model.lexicon.are_objects(&group.cells)
            {
                clauses.push(model.lexicon.either(&cells));
                left.retain(|it| !is_own(it));
            }
        }
        clauses.splice(..0, (!left.is_empty()).then(|| model.lexicon.all(&left)));
        joined(clauses, "and")
    }

    /// Joins premises to their conclusion, without repeating a long subject that they share.
    pub(super) fn therefore(&self, premises: &str, about: &[Lit], conclusion: &str) -> String {
        let lexicon = &self.model.lexicon;
        let subject = about.first().and_then(|&it| lexicon.subject(it));
        let is_shared =
            |it: &String| about.iter().all(|&lit| lexicon.subject(lit).as_ref() == Some(it));
        let subject = subject
            .filter(|it| it.split(' ').count() > 2 && is_shared(it) && premises.starts_with(it));
        match subject.and_then(|it| conclusion.strip_prefix(&it)) {
            Some(rest) => format!("{premises}, and so{rest}"),
            None => format!("{premises}, so {conclusion}"),
        }
    }

    fn inference(&mut self, it: &Inference) {
        let model = self.model;
        match &it.reason {
            Reason::CrossedOut => self.crossed_out(it),
            Reason::LastLeft(group) => self.last_left(*group, it),
            Reason::Locked { bases, covers } => self.locked(bases, covers, it),
            Reason::Order { variable, others, are_lower, room } => {
                self.order(*variable, others, *are_lower, room, it)
            }
            Reason::Constraint(id) if model.arithmetic(*id).is_some() => self.sum(*id, it),
            Reason::Constraint(id) => self.constraint(*id, it),
            Reason::Elimination { from, result } => self.elimination(*from, result, it),
            Reason::Together { from, table } => self.together(from, table, it),
            Reason::Refuted(case) => {
                self.case(case, &[]);
                self.say(format!("so {}", model.lexicon.all(&it.concludes)));
            }
            Reason::Cases(cases) => {
                let supposed: Vec<_> = cases.iter().map(|it| it.supposed).collect();
                // The split is of a group, unless it is of one atom into true and false.
                let is_split = |&&id: &&GroupId| {
                    model.groups[id].at_least_one
                        && self.board.candidates(&model.groups[id]).eq(supposed.iter().copied())
                };
                let mut groups = model.groups.of(supposed[0]).iter().filter(is_split);
                if let Some(&id) = groups
                    .find(|&&id| model.groups[id].clue.is_none_or(|its| it.clues.contains(&its)))
                {
                    self.narrow(id, &supposed, &it.premises);
                }
                cases.iter().for_each(|case| self.case(case, &it.concludes));
                let each = if cases.len() == 2 { "either way" } else { "in every case" };
                self.say(format!("{each}, {}", model.lexicon.all(&it.concludes)));
            }
        }
        it.concludes.iter().for_each(|&lit| _ = self.board.mark(&model.groups, lit));
        self.fresh.clone_from(&it.concludes);
        if !matches!(it.reason, Reason::Constraint(_)) {
            self.cited.clear();
        }
    }

    /// Follows a case to its contradiction, or to the conclusions that it shares with the others.
    fn case(&mut self, case: &Case, shared: &[Lit]) {
        let lexicon = &self.model.lexicon;
        let before = self.board.trail().len();
        self.say(format!("suppose {}", lexicon.clause(case.supposed)));
        self.board.mark(&self.model.groups, case.supposed);
        (self.fresh, self.cited) = (vec![case.supposed], Vec::new());
        self.depth += 1;
        self.inferences(&case.inferences);
        let is_said = |lit: &&Lit| {
            **lit == case.supposed || case.inferences.iter().any(|it| it.concludes.contains(lit))
        };
        let unsaid: Vec<_> = shared.iter().filter(|it| !is_said(it)).copied().collect();
        if !unsaid.is_empty() || case.inferences.is_empty() {
            let mut grounds = Grounds::default();
            Moment::now(self.model, &self.board).show(unsaid.iter().copied(), &mut grounds);
            let cite = self.citations.by(&sorted(grounds.clues));
            let shown = if unsaid.is_empty() { shared } else { &unsaid };
            self.say(format!("then {cite}{}", lexicon.all(shown)));
        }
        self.depth -= 1;
        self.board.truncate(before);
    }
}
