//! Follows one student through a course, and gives a `Reply` to each line.

pub mod pointing;

use super::answer::{Answer, Listener, Numbers};
use super::course::{Course, without_place};
use super::explanation::{self, Explanation, narrated};
use super::facts::Phrasebook;
use super::judge::{self, Effort, Judge};
use super::puzzle_reader::ProblemSink;
use super::reply::{Finder, Reply};
use super::task::{Stage, Task};
use super::tokens::words;
use crate::engine::Run;
use crate::session::KnowledgeBase;
use crate::socratic::worked::{self, Board, Budget, Paragraph, Step};
use crate::socratic::{ClueId, Lit};
use crate::sorting::Sort;

struct Taken {
    /// The length of the board's trail before it.
    marks: usize,
    step: Step,
    words: Vec<Paragraph>,
    finder: Finder,
}

/// A conclusion of the student's.
#[derive(Clone, Copy)]
struct Claim {
    lit: Lit,
    fills_blank: bool,
    /// It is drawn from the supposition of the task.
    is_supposed: bool,
}

/// What `why` alone explains.
#[derive(Clone)]
enum Topic {
    Ready(Explanation),
    /// A literal that follows, and that the student has denied or has failed to give a reason for.
    Disputed(Lit),
}

/// Invariant: `board` is the start of the course, with the steps of `taken` marked in order.
pub struct Tutor {
    pub course: Course,
    book: Phrasebook,
    pub board: Board,
    /// The position of the first step of the course that still shows something new.
    pub position: usize,
    /// What the student is being asked, or `None` at the end.
    pub task: Option<Task>,
    /// The conclusion whose reason is being asked for.
    pending: Option<Claim>,
    /// The supposition of the task is the student's choice, and not the course's.
    is_own_trial: bool,
    exploration: Option<pointing::Exploration>,
    taken: Vec<Taken>,
    /// The most that the student has had to be told at each step of the course. `undo` keeps it.
    finders: Vec<Finder>,
    hints: usize,
    topic: Option<Topic>,
    pub mistakes: usize,
    pub early: usize,
}

impl Tutor {
    pub fn new(course: Course) -> Self {
        let mut tutor = Self {
            book: Phrasebook::new(&course.model),
            board: course.model.start(),
            finders: vec![Finder::Student; course.steps.len()],
            course,
            position: 0,
            task: None,
            pending: None,
            is_own_trial: false,
            exploration: None,
            taken: Vec::new(),
            hints: 0,
            topic: None,
            mistakes: 0,
            early: 0,
        };
        tutor.set_task();
        tutor
    }

    /// Lists how each step so far was found.
    pub fn found(&self) -> impl Iterator<Item = Finder> {
        self.taken.iter().map(|it| it.finder)
    }

    /// Returns the conclusion whose reason is being asked for.
    pub fn pending(&self) -> Option<Lit> {
        self.exploration.as_ref().map_or(self.pending.map(|it| it.lit), |it| it.pending)
    }

    /// Answers a line. The base is the puzzle's, and lends its limits to the work.
    pub fn reply(&mut self, base: &mut KnowledgeBase, line: &str) -> Reply {
        // A line answers the task, and so ends any exploration.
        self.exploration = None;
        self.answer(base, |tutor, budget| tutor.respond(line, budget))
    }

    /// Finds a reply within the limits of the base, and counts it.
    fn answer(
        &mut self,
        base: &mut KnowledgeBase,
        respond: impl FnOnce(&mut Self, &Budget) -> Run<Reply>,
    ) -> Reply {
        let reply = base.scratch("", &mut ProblemSink::default(), |scratch| {
            Ok(respond(self, &Budget::of(scratch.engine()))?)
        });
        let reply = reply.unwrap_or_else(|error| Reply::Failed(without_place(error)));
        self.mistakes += usize::from(reply.is_mistake());
        self.early += usize::from(reply.is_early());
        let is_miss = matches!(reply, Reply::NotDetermined | Reply::LeadsNowhere);
        if reply.is_mistake() || reply.is_early() || is_miss {
            self.owe(Finder::Retried);
        }
        reply
    }

    fn owe(&mut self, finder: Finder) {
        self.finders.get_mut(self.position).into_iter().for_each(|it| *it = finder.max(*it));
    }

    fn set_task(&mut self) {
        let (position, task) = Task::next(&self.course, &self.board).unzip();
        (self.position, self.task) = (position.unwrap_or(self.course.steps.len()), task);
        (self.pending, self.is_own_trial, self.hints) = (None, false, 0);
    }

    fn respond(&mut self, line: &str, budget: &Budget) -> Run<Reply> {
        let Some(task) = self.task.clone() else { return Ok(Reply::Quit) };
        let line = line.trim().trim_end_matches(['.', '?', '!']).trim_end();
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let word = word.to_lowercase();
        let wants_reason = self.pending.is_some() || matches!(task.stage, Stage::Break);
        let listener = Listener {
            course: &self.course,
            book: &self.book,
            question: task.question(),
            wants_reason,
        };
        let answer = match (&*word, rest) {
            ("" | "help", "") => return Ok(Reply::Help),
            ("quit" | "exit", "") => return Ok(Reply::Quit),
            // As a reason, the word means the grid, and `show` then draws it.
            ("grid", "") if !wants_reason => return Ok(Reply::Grid),
            ("show", "" | "grid") => return Ok(Reply::Grid),
            ("clues", "") => return Ok(Reply::Clues),
            ("undo", "") => return Ok(self.undo()),
            ("why", "") => return self.why(budget),
            ("hint", "") if self.hints < 2 => {
                let claimed = self.pending.map(|it| self.judge(&task, it, budget).argument(it.lit));
                let argument = claimed.transpose()?.flatten();
                self.owe(Finder::Helped);
                self.hints += 1;
                let argument = argument.unwrap_or_else(|| task.wanted(&self.course.model));
                return Ok(Reply::Hint(self.hints, argument));
            }
            ("hint" | "next", "") => {
                self.owe(Finder::Tutor);
                return Ok(self.take(task.argument));
            }
            ("ask" | "suppose" | "why", _) => {
                // What to ask under a supposition need not be said, since all of it is followed.
                let fact = |text: &str| listener.claim(&words(text), text, None);
                match fact(rest).or_else(|| fact(rest.split_once(" ask ")?.0)) {
                    Some(Answer::Claim { lit, .. }) => return self.inquire(&word, lit, budget),
                    Some(ambiguous) => ambiguous,
                    None => listener.read(line),
                }
            }
            _ => listener.read(line),
        };
        let (claim, reason) = match answer {
            Answer::Unclear => return Ok(Reply::Unclear),
            Answer::Ambiguous(lits) => return Ok(Reply::Ambiguous(lits)),
            Answer::Reason(reason) => (None, Some(reason)),
            Answer::Claim { lit, fills_blank, reason } => {
                (Some(Claim { lit, fills_blank, is_supposed: false }), reason)
            }
        };
        let named = match reason.map(|it| self.numbered(it)).transpose() {
            Ok(named) => named,
            Err(number) => return Ok(Reply::NoSuchClue(number)),
        };
        match (claim, named) {
            (Some(claim), named) => self.claim(&task, claim, named, budget),
            (None, Some(named)) => self.reason(task, &named, budget),
            (None, None) => Ok(Reply::NeedsConclusion),
        }
    }

    /// Takes a reason that comes alone, for the pending claim or for the end of a supposition.
    fn reason(&mut self, task: Task, named: &[ClueId], budget: &Budget) -> Run<Reply> {
        match (self.pending, &task.trial, &task.stage) {
            (Some(claim), ..) => self.justify(&task, claim, named, budget),
            (None, Some(trial), Stage::Break) => {
                if judge::is_broken(&self.course, trial, named) {
                    return Ok(self.take(task.argument));
                }
                self.topic = Some(Topic::Disputed(!trial.supposed));
                Ok(Reply::NotBroken)
            }
            _ => Ok(Reply::NeedsConclusion),
        }
    }

    /// Returns the clues with these numbers, or a number that no clue has.
    fn numbered(&self, mut numbers: Numbers) -> Result<Vec<ClueId>, usize> {
        numbers.arrange();
        numbers.dedup();
        let all = 1..=self.course.clues.len();
        numbers.into_iter().map(|it| all.contains(&it).then(|| ClueId(it - 1)).ok_or(it)).collect()
    }

    fn judge<'a>(&'a self, task: &'a Task, claim: Claim, budget: &Budget) -> Judge<'a> {
        let course = &self.course;
        if let Some(trial) = task.trial.as_ref().filter(|_| claim.is_supposed) {
            return Judge::plain(course, &trial.board, budget);
        }
        let own = Effort::of(course, &task.argument);
        let allowed = if claim.fills_blank { own.stretched() } else { own };
        let step = &course.steps[self.position].step;
        Judge { planned: &step.0, allowed, ..Judge::plain(course, &self.board, budget) }
    }

    fn claim(
        &mut self,
        task: &Task,
        mut claim: Claim,
        named: Option<Vec<ClueId>>,
        budget: &Budget,
    ) -> Run<Reply> {
        let (lit, model) = (claim.lit, &self.course.model);
        self.pending = None;
        if self.board.holds(lit) {
            self.topic = Some(Topic::Ready(self.explain_known(lit)));
            return Ok(Reply::Known(lit));
        }
        let is_plain = |board: &Board, lit| !worked::plain(model, board, lit).is_empty();
        let trial = task.trial.as_ref().filter(|_| !matches!(task.stage, Stage::Conclude(_)));
        // A claim that needs no supposition is a step of its own, whatever has been supposed.
        let trial = trial.filter(|it| lit != !it.supposed && self.board.is_open(lit));
        if let Some(trial) = trial.filter(|_| !is_plain(&self.board, lit)) {
            claim.is_supposed = trial.board.is_open(lit) && is_plain(&trial.board, lit);
            if matches!(task.stage, Stage::Break) || trial.board.holds(lit) && named.is_none() {
                return Ok(Reply::Restated);
            }
            if !claim.is_supposed && claim.fills_blank {
                let words = narrated(&self.course, &trial.board, &task.wanted(model));
                self.topic = Some(Topic::Ready(Explanation::Argued(words)));
                return Ok(Reply::NoConsequence(lit));
            }
        }
        if !claim.is_supposed {
            let mut judge = self.judge(task, claim, budget);
            let argument = match judge.truth(lit)? {
                None => return Ok(self.not_determined(lit)),
                Some(true) => match &named {
                    Some(named) => judge.reasoned(lit, named)?.ok(),
                    None => None,
                },
                Some(false) => {
                    self.topic = Some(Topic::Disputed(!lit));
                    return Ok(Reply::Wrong(lit));
                }
            };
            let Some(argument) = argument.map_or_else(|| judge.argument(lit), |it| Ok(Some(it)))?
            else {
                self.topic = None;
                return Ok(Reply::NotYetShown(lit));
            };
            if let Some(reply) = self.require_following(task, &argument) {
                return Ok(reply);
            }
        }
        (self.pending, self.topic) = (Some(claim), None);
        named.map_or(Ok(Reply::NeedsReason), |named| self.justify(task, claim, &named, budget))
    }

    fn not_determined(&mut self, lit: Lit) -> Reply {
        self.topic = Some(Topic::Ready(Explanation::Undetermined(lit)));
        Reply::NotDetermined
    }

    /// Has the student follow the supposition of an argument, unless it has none or they have.
    fn require_following(&mut self, task: &Task, argument: &Step) -> Option<Reply> {
        let supposed = |step: &Step| {
            step.0.iter().flat_map(|it| it.cases()).map(|it| it.supposed).collect::<Vec<_>>()
        };
        if argument.suppositions() == 0 {
            None
        } else if supposed(argument) == supposed(&task.argument) {
            (!matches!(task.stage, Stage::Conclude(_))).then_some(Reply::NotYetFollowed)
        } else {
            Some(self.set_trial(argument))
        }
    }

    /// Sets the task of following an argument's supposition.
    fn set_trial(&mut self, argument: &Step) -> Reply {
        let first = argument.0.iter().position(|it| !it.cases().is_empty()).unwrap_or(0);
        let task = Task::of(&self.course, &self.board, &Step(argument.0[first..].into()));
        let Some(task) = task else { return Reply::LeadsNowhere };
        (self.task, self.pending) = (Some(Task { argument: argument.clone(), ..task }), None);
        self.is_own_trial = true;
        Reply::Supposing
    }

    fn justify(
        &mut self,
        task: &Task,
        claim: Claim,
        named: &[ClueId],
        budget: &Budget,
    ) -> Run<Reply> {
        let mut judge = self.judge(task, claim, budget);
        let (board, is_supposed) = (judge.board, claim.is_supposed);
        let words = |step: &Step| narrated(&self.course, board, step);
        Ok(match judge.reasoned(claim.lit, named)? {
            Ok(step) if is_supposed => {
                let words = words(&step);
                let mut task = Task { stage: task.last_stage(), ..task.clone() };
                task.trial.iter_mut().for_each(|it| it.start_with(step.clone()));
                self.task = Some(task);
                (self.pending, self.hints) = (None, 0);
                self.topic = Some(Topic::Ready(Explanation::Argued(words.clone())));
                Reply::Followed(words)
            }
            Ok(step) if !self.course.model.is_cell(claim.lit) => {
                let words = words(&step);
                self.pending = None;
                Reply::Aside(words)
            }
            Ok(step) => self.require_following(task, &step).unwrap_or_else(|| self.take(step)),
            Err(flaw) => {
                let supposed = is_supposed.then(|| judge.at_hand(claim.lit).into_iter().next());
                let supposed = supposed.flatten().map(|it| Explanation::Argued(words(&it)));
                self.topic = Some(supposed.map_or(Topic::Disputed(claim.lit), Topic::Ready));
                Reply::WrongReason(claim.lit, flaw)
            }
        })
    }

    /// Marks an argument on the board. If it is part of the planned step, all of that is marked.
    fn take(&mut self, argument: Step) -> Reply {
        let (course, position) = (&self.course, self.position);
        let planned = &course.steps[position];
        let concluded: Vec<_> = planned.step.0.iter().flat_map(|it| &it.concludes).collect();
        let needs = |step: &Step| course.beyond_rules(step.clues());
        let is_planned = argument.concludes(&course.model).all(|it| concluded.contains(&&it))
            && needs(&argument).iter().all(|it| needs(&planned.step).contains(it))
            && (argument.suppositions() > 0) == self.is_supposing(&planned.step);
        let (words, step) = match is_planned {
            true => (planned.words.clone(), planned.step.clone()),
            false => (narrated(course, &self.board, &argument), argument),
        };
        let (marks, finder) = (self.board.trail().len(), self.finders[position]);
        step.mark(&course.model, &mut self.board);
        self.topic = Some(Topic::Ready(Explanation::Argued(words.clone())));
        self.taken.push(Taken { marks, step, words: words.clone(), finder });
        self.set_task();
        let passed = position + usize::from(is_planned)..self.position;
        let skipped = passed.map(|at| at + 1).filter(|_| self.task.is_some()).collect();
        Reply::Taken { words, finder, skipped }
    }

    /// Whether a step has a supposition that still shows something new.
    fn is_supposing(&self, step: &Step) -> bool {
        let supposing = step.0.iter().filter(|it| !it.cases().is_empty());
        supposing.flat_map(|it| &it.concludes).any(|&lit| self.board.is_open(lit))
    }

    fn undo(&mut self) -> Reply {
        let Some(Taken { marks, step, .. }) = self.taken.pop() else {
            return Reply::Undone(vec![]);
        };
        self.board.truncate(marks);
        self.topic = None;
        self.set_task();
        Reply::Undone(
            step.concludes(&self.course.model).filter(|&it| self.board.is_open(it)).collect(),
        )
    }

    fn explain_known(&self, lit: Lit) -> Explanation {
        let taken = self.taken.iter().map(|it| (&it.step, &it.words[..]));
        explanation::of_known(&self.course, &self.board, lit, taken)
    }

    fn why(&mut self, budget: &Budget) -> Run<Reply> {
        let explanation = match self.topic.clone() {
            None => return Ok(Reply::NothingToExplain),
            Some(Topic::Ready(explanation)) => explanation,
            Some(Topic::Disputed(lit)) if self.board.holds(lit) => self.explain_known(lit),
            Some(Topic::Disputed(lit)) => {
                self.owe(Finder::Helped);
                explanation::of_open(&mut Judge::plain(&self.course, &self.board, budget), lit)?
            }
        };
        Ok(Reply::Why(explanation))
    }

    /// Answers `ask`, `suppose` or `why` about a fact.
    fn inquire(&mut self, command: &str, lit: Lit, budget: &Budget) -> Run<Reply> {
        let Some(task) = self.task.clone() else { return Ok(Reply::Quit) };
        if let Some(holds) = self.board.value(lit) {
            let known = if holds { lit } else { !lit };
            let explanation = self.explain_known(known);
            self.topic = Some(Topic::Ready(explanation.clone()));
            return Ok(if command == "why" {
                Reply::Why(explanation)
            } else {
                Reply::Known(known)
            });
        }
        if command == "suppose" {
            if task.trial.is_some_and(|it| it.supposed == lit) {
                return Ok(Reply::Supposing);
            }
            let found =
                worked::refutation(&self.course.model, &self.board, lit, &mut budget.clone())?;
            return Ok(found.map_or(Reply::LeadsNowhere, |it| self.set_trial(&it)));
        }
        let claim = |lit| Claim { lit, fills_blank: false, is_supposed: false };
        let mut judge = self.judge(&task, claim(lit), budget);
        let Some(holds) = judge.truth(lit)? else { return Ok(self.not_determined(lit)) };
        let lit = if holds { lit } else { !lit };
        if judge.argument(lit)?.is_none_or(|it| it.suppositions() > 0) {
            return Ok(Reply::LeadsNowhere);
        }
        self.owe(Finder::Helped);
        self.topic = Some(Topic::Disputed(lit));
        if command == "why" {
            return self.why(budget);
        }
        self.pending = Some(claim(lit));
        Ok(Reply::NeedsReason)
    }
}
