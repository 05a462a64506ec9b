//! What the student is asked about a step. No question names its reason.

use super::course::Course;
use crate::explain::Value;
use crate::socratic::Lit;
use crate::socratic::worked::{self, Board, Inference, Model, Reason, Step};

pub(super) const BLANK: &str = "___";

/// A question that one literal answers.
#[derive(Clone)]
pub struct Question {
    pub answer: Lit,
    /// The argument that is left blank. Without one, the question is whether the cell holds.
    pub blank: Option<usize>,
    /// The literals that the blank can be filled to give.
    pub fillings: Vec<Lit>,
    /// The fillings that are offered.
    pub options: Vec<Lit>,
}

#[derive(Clone)]
pub enum Stage {
    /// The student is to give the conclusion of the step.
    Conclude(Question),
    /// The student is to draw a first consequence of the supposition.
    Follow(Question),
    /// The student is to say what the consequences of the supposition go against.
    Break,
}

/// A supposition that the student has to follow.
#[derive(Clone)]
pub struct Trial {
    pub supposed: Lit,
    /// All the cases, if this is the first of several. It is empty for a refutation.
    pub cases: Vec<Lit>,
    /// The board with the supposition on it.
    pub(super) board: Board,
    /// The inferences of the case, after those that lead up to it.
    pub inferences: Vec<Inference>,
}

#[derive(Clone)]
pub struct Task {
    /// The argument for `conclusion`, from the student's board.
    pub argument: Step,
    pub conclusion: Question,
    pub trial: Option<Trial>,
    pub stage: Stage,
}

impl Question {
    /// Asks for a conclusion of an inference that is not on the board, a cell that holds if it can.
    fn about(model: &Model, board: &Board, inference: &Inference) -> Option<Self> {
        let open = inference.concludes.iter().copied().filter(|&it| board.is_open(it));
        let answer = open.min_by_key(|&it| (!model.is_cell(it), !it.is_positive()))?;
        let args = |lit: Lit| model.lexicon.fact(lit).arguments();
        let differs_only_at = |place: usize, lit: Lit| {
            let mut pairs = args(lit).iter().zip(args(answer)).enumerate();
            model.lexicon.are_alike(lit, answer) && pairs.all(|(at, (a, b))| at == place || a == b)
        };
        // The blank runs along the line in which the answer is the last one left.
        let line = match inference.reason {
            Reason::LastLeft(id) => &model.groups[id].cells[..],
            _ => &[],
        };
        let places = || (0..args(answer).len()).rev();
        let along = places().find(|&at| line.iter().all(|&it| differs_only_at(at, it)));
        let place = along.or(places().next()).filter(|_| args(answer).len() > 1);
        let alike = (0..model.atoms.items.len()).map(|it| Lit::new(it, answer.is_positive()));
        let fillings: Vec<_> =
            alike.filter(|&it| place.is_some_and(|at| differs_only_at(at, it))).collect();
        let mut options = fillings.clone();
        // A single option would be the answer, so the student then has the whole line to read.
        if options.iter().filter(|&&it| board.is_open(it)).count() > 1 {
            options.retain(|&it| board.is_open(it));
        }
        let is_said = |&at: &usize| with_blank(model, answer, at).contains(BLANK);
        Some(match place.filter(|_| fillings.len() > 1).filter(is_said) {
            None => Self { answer, blank: None, fillings: vec![answer, !answer], options: vec![] },
            blank => Self { answer, blank, fillings, options },
        })
    }

    /// Returns the clause that is to be completed, or to be called true or false.
    pub fn clause(&self, model: &Model) -> String {
        match self.blank {
            Some(place) => with_blank(model, self.answer, place),
            None => model.lexicon.clause(self.answer.positive()),
        }
    }
}

pub(super) fn with_blank(model: &Model, lit: Lit, place: usize) -> String {
    let mut args = model.lexicon.fact(lit).arguments().to_vec();
    args[place] = Value::Name(BLANK.into());
    model.lexicon.filled(lit, &args)
}

impl Trial {
    fn of(model: &Model, board: &Board, argument: &Step) -> Option<Self> {
        let at = argument.0.iter().position(|it| !it.cases().is_empty())?;
        let cases = argument.0[at].cases();
        let open = cases.iter().filter(|it| board.is_open(it.supposed));
        let case = open.min_by_key(|it| it.inferences.is_empty())?;
        let mut board = board.clone();
        board.mark(&model.groups, case.supposed);
        Some(Self {
            supposed: case.supposed,
            cases: cases.iter().map(|it| it.supposed).filter(|_| cases.len() > 1).collect(),
            board,
            inferences: [&argument.0[..at], &case.inferences].concat(),
        })
    }

    /// Returns the board with all the consequences on it.
    pub(super) fn followed(&self, model: &Model) -> Board {
        let mut board = self.board.clone();
        let concluded = self.inferences.iter().flat_map(|it| &it.concludes);
        concluded.for_each(|&lit| _ = board.mark(&model.groups, lit));
        board
    }

    /// Puts the student's own consequence before the others, unless it is among them.
    pub(super) fn start_with(&mut self, Step(mut own): Step) {
        let is_listed = |lit: &Lit| self.inferences.iter().any(|it| it.concludes.contains(lit));
        own.retain(|it| !it.concludes.iter().all(is_listed));
        self.inferences.splice(..0, own);
    }

    /// Asks for a first consequence, if there is one that needs no further supposition.
    fn question(&self, model: &Model) -> Option<Question> {
        let is_first = |it: &&Inference| {
            let is_ready = it.premises.iter().all(|&lit| self.board.holds(lit));
            is_ready && it.cases().is_empty() && it.premises.contains(&self.supposed)
        };
        let first = self.inferences.iter().filter(is_first);
        let questions = first.filter_map(|it| Question::about(model, &self.board, it));
        questions.min_by_key(|it| !model.is_cell(it.answer))
    }
}

impl Task {
    /// Finds the first step of a course that still shows something new, with its position.
    pub(super) fn next(course: &Course, board: &Board) -> Option<(usize, Self)> {
        let mut steps = course.steps.iter().enumerate().filter(|_| course.left(board) > 0);
        steps.find_map(|(at, it)| Some((at, Self::of(course, board, &it.step)?)))
    }

    /// Sets the task of finding the first new conclusion of a step. Returns `None` if it has none.
    pub fn of(course: &Course, board: &Board, step: &Step) -> Option<Self> {
        let model = &course.model;
        let mut questions = step.0.iter().filter_map(|it| Question::about(model, board, it));
        let conclusion = questions.find(|it| model.is_cell(it.answer))?;
        let argument = worked::cut(model, board, &step.0, conclusion.answer);
        let argument = argument.unwrap_or_else(|| step.clone());
        let trial = Trial::of(model, board, &argument);
        let mut task = Self { argument, conclusion, trial, stage: Stage::Break };
        let first = task.trial.as_ref().and_then(|it| it.question(model));
        task.stage = first.map_or_else(|| task.last_stage(), Stage::Follow);
        Some(task)
    }

    pub(super) fn last_stage(&self) -> Stage {
        match &self.trial {
            Some(trial) if trial.cases.is_empty() => Stage::Break,
            _ => Stage::Conclude(self.conclusion.clone()),
        }
    }

    pub fn question(&self) -> Option<&Question> {
        match &self.stage {
            Stage::Conclude(question) | Stage::Follow(question) => Some(question),
            Stage::Break => None,
        }
    }

    /// Returns the inferences that answer the present stage, which hints are taken from.
    pub(super) fn wanted(&self, model: &Model) -> Step {
        match (&self.stage, &self.trial) {
            (Stage::Follow(question), Some(it)) => {
                worked::cut(model, &it.board, &it.inferences, question.answer)
                    .unwrap_or(Step(vec![]))
            }
            (Stage::Break, Some(it)) => Step(Vec::from_iter(it.inferences.last().cloned())),
            _ => self.argument.clone(),
        }
    }
}
