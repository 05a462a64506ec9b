//! Follows one student through a course, and gives a `Reply` to each line.

use super::course::{Board, Course, Step};
use super::point::PointId;
use super::proposals::{self, cut_at_points, phrased, point_of};
use super::reply::{Finder, Reply, Tally};
use crate::explain::{Fact, Proof, ProofStep, Reason, Value};
use crate::session::socratic::Leading;
use crate::session::{KnowledgeBase, Outcome};

/// Invariant: `board` is the start of the course, with the steps of `taken` applied in order.
pub struct Tutor {
    pub course: Course,
    /// The unsolved puzzle, in which the student's proposals are tried.
    base: KnowledgeBase,
    pub board: Board,
    /// The step that the student is being asked for, or `None` at the end.
    pub asked: Option<Step>,
    /// The steps so far, each with the board before it.
    taken: Vec<(Board, Step, Finder)>,
    hints: usize,
    mistakes: Tally,
    /// The proof that `why` alone shows.
    last: Option<Proof>,
}

fn is_named(value: &Value, text: &str) -> bool {
    let is = |name: &str| name.to_lowercase() == text.to_lowercase();
    is(&value.to_string())
        || matches!(value, Value::Name(name) if is(name) || is(&format!("\"{name}\"")))
}

impl Tutor {
    pub fn new(base: KnowledgeBase, course: Course) -> Self {
        let board = course.start();
        let asked = course.next(&board);
        Self {
            course,
            base,
            board,
            asked,
            taken: Vec::new(),
            hints: 0,
            mistakes: Tally::default(),
            last: None,
        }
    }

    pub fn steps_taken(&self) -> usize {
        self.taken.len()
    }

    pub fn tally(&self) -> Tally {
        let by = |finder| self.taken.iter().filter(|it| it.2 == finder).count();
        Tally {
            alone: by(Finder::Student),
            helped: by(Finder::Helped),
            shown: by(Finder::Tutor),
            ..self.mistakes
        }
    }

    pub fn reply(&mut self, line: &str) -> Reply {
        let line = line.trim().trim_end_matches(['.', '?', '!']).trim_end();
        let (word, rest) = line
            .split_once(char::is_whitespace)
            .map_or((line, ""), |(word, rest)| (word, rest.trim()));
        let reply = match (&*word.to_lowercase(), rest) {
            ("" | "help", "") => Reply::Help,
            ("quit" | "exit", "") => Reply::Quit,
            ("grid", "") => Reply::Grid,
            ("clues", "") => Reply::Clues,
            ("undo", "") => self.undo(),
            ("why", "") => self.last.clone().map_or(Reply::NothingToExplain, Reply::Why),
            ("hint", "") if self.hints < 2 => {
                // With no cells to point at, the first hint would say nothing.
                let is_bare = self
                    .asked
                    .as_ref()
                    .is_some_and(|step| step.needs.is_empty() && step.leading.is_some());
                self.hints = if is_bare { 2 } else { self.hints + 1 };
                Reply::Hint(self.hints)
            }
            ("hint" | "next", "") => {
                self.asked.clone().map_or(Reply::Quit, |step| self.take(step, Finder::Tutor))
            }
            _ => match self.answer(line) {
                Some(reply) => reply,
                None => self.attempt(line, &word.to_lowercase(), rest),
            },
        };
        self.mistakes.wrong += usize::from(matches!(reply, Reply::Wrong { .. }));
        self.mistakes.early +=
            usize::from(matches!(reply, Reply::NotYetShown | Reply::NotYetSupposed(_)));
        reply
    }

    /// Judges the line as an answer to the question that was put. Returns `None` if it is not one.
    fn answer(&mut self, line: &str) -> Option<Reply> {
        let step = self.asked.as_ref()?;
        let point = step.point;
        let said = line.to_lowercase();
        let either = |yes: &[&str], no: &[&str]| {
            yes.contains(&&*said).then_some(true).or(no.contains(&&*said).then_some(false))
        };
        match (&step.leading, &self.course[point].blank) {
            (Some(Leading::Suppose(supposed, _)), _) => {
                let holds = !supposed.is_negative();
                match said.trim_start_matches("clue ").parse::<usize>() {
                    Ok(number) if step.clues.contains(&number.wrapping_sub(1)) => {
                        Some(self.propose(point, !holds))
                    }
                    Ok(_) => Some(Reply::OtherClue),
                    Err(_) => Some(self.propose(
                        point,
                        either(&["possible", "nothing"], &["impossible"])? == holds,
                    )),
                }
            }
            (_, Some((_, row))) => {
                let fits = |cell: &PointId| {
                    self.course[*cell].truth().args.last().is_some_and(|it| is_named(it, line))
                };
                let mut fitting: Vec<_> = row.clone().map(PointId).filter(fits).collect();
                // Names may differ only in their case.
                fitting.sort_by_key(|&it| {
                    self.course[it].truth().args.last().is_none_or(|it| it.to_string() != line)
                });
                Some(self.claim(*fitting.first()?, self.course[point].value?))
            }
            _ => Some(self.propose(point, either(&["yes", "y"], &["no", "n"])?)),
        }
    }

    /// Judges a conclusion that comes without its argument. If that needs a supposition, the
    /// student must make it first.
    fn claim(&mut self, point: PointId, holds: bool) -> Reply {
        if self.course[point].value == Some(holds) && self.takes_supposing(point) {
            self.last = None;
            return Reply::NotYetSupposed(self.course[point].fact(!holds).clone());
        }
        self.propose(point, holds)
    }

    /// Whether the next step to a point is a supposition that the tutor has not put.
    fn takes_supposing(&self, point: PointId) -> bool {
        let is_put = self.asked.as_ref().is_some_and(|step| step.point == point);
        !is_put
            && !self.board.has(point)
            && self.argument(point).is_some_and(|step| step.leading.is_some())
    }

    fn propose(&mut self, point: PointId, holds: bool) -> Reply {
        let Some(value) = self.course[point].value else { return Reply::NotDetermined };
        let step = self.argument(point);
        self.last = step.as_ref().map(|step| step.proof.clone());
        match step {
            _ if value == holds && self.board.has(point) => {
                Reply::Known(self.course[point].truth().clone())
            }
            Some(step) if value == holds => self.take(step, self.finder()),
            None if value == holds => Reply::NotYetShown,
            Some(step) => Reply::Wrong { clues: step.clues, is_plain: true },
            None => Reply::Wrong {
                clues: Vec::from_iter(self.course.clues_behind(vec![point], &self.board)),
                is_plain: false,
            },
        }
    }

    fn finder(&self) -> Finder {
        if self.hints > 0 { Finder::Helped } else { Finder::Student }
    }

    /// Returns the step that showed a point, or that could show it now.
    fn argument(&self, point: PointId) -> Option<Step> {
        match self.taken.iter().find(|(_, step, _)| step.concluded().any(|it| it == point)) {
            Some((_, step, _)) if step.point == point => Some(step.clone()),
            Some((before, ..)) => self.course.step_to(point, before),
            None => self.course.step_to(point, &self.board),
        }
    }

    fn take(&mut self, step: Step, finder: Finder) -> Reply {
        self.taken.push((self.board.clone(), step.clone(), finder));
        self.course.take(&step, &mut self.board);
        (self.asked, self.hints, self.last) =
            (self.course.next(&self.board), 0, Some(step.proof.clone()));
        Reply::Taken(Box::new(step), finder)
    }

    fn undo(&mut self) -> Reply {
        let Some((before, step, _)) = self.taken.pop() else { return Reply::Undone(None) };
        self.last = self.taken.last().map(|(_, step, _)| step.proof.clone());
        self.asked = self.course.next(&before);
        self.hints = 0;
        self.board = before;
        Reply::Undone(Some(step.point))
    }

    /// Judges a literal, or an `ask`, `suppose` or `why`. `word` is the line's first word, and
    /// `rest` is the others.
    fn attempt(&mut self, line: &str, word: &str, rest: &str) -> Reply {
        let is_command = matches!(word, "ask" | "suppose" | "why") && !rest.is_empty();
        let text = if is_command { rest } else { line };
        let (text, then) = match text.split_once(" ask ") {
            Some((supposed, asked))
                if word == "suppose" && phrased(&self.course, text).is_none() =>
            {
                (supposed, Some(asked))
            }
            _ => (text, None),
        };
        let tried = self.read(text).and_then(|fact| {
            match (is_command, word, point_of(&self.course, &fact)) {
                (true, "suppose", point) => self.suppose(&fact, point, then),
                (true, "why", Some(point)) if self.board.has(point) => Ok(self
                    .argument(point)
                    .map_or(Reply::NothingToExplain, |step| Reply::Why(step.proof))),
                (true, "why", Some(_)) => Ok(Reply::LeadsNowhere),
                (true, _, Some(point)) => Ok(match self.course[point].value {
                    Some(value)
                        if self.argument(point).is_some() && !self.takes_supposing(point) =>
                    {
                        self.propose(point, value)
                    }
                    Some(_) => Reply::LeadsNowhere,
                    None => Reply::NotDetermined,
                }),
                (true, _, None) => Ok(match (self.derive(&fact, false)?, word) {
                    (Some((proof, true)), "why") => Reply::Why(proof),
                    (Some((proof, true)), _) => self.aside(proof),
                    _ => Reply::LeadsNowhere,
                }),
                (false, _, Some(point)) => Ok(self.claim(point, !fact.is_negative())),
                (false, _, None) => self.propose_aside(&fact),
            }
        });
        tried.unwrap_or_else(|reply| reply)
    }

    fn read(&mut self, text: &str) -> Result<Fact, Reply> {
        if let Some(fact) = phrased(&self.course, text) {
            return Ok(fact.clone());
        }
        if !text.contains('(') {
            return Err(Reply::Unclear);
        }
        match proposals::read_literal(&mut self.base, text) {
            (Some(warning), _) => Err(Reply::Mistyped(Box::new(warning))),
            (None, fact) => fact.map_err(Reply::Failed),
        }
    }

    /// Runs statements in a world that has what is on the board, and returns their outcomes.
    fn run(&mut self, statements: &[String]) -> Result<Vec<Outcome>, Reply> {
        proposals::run(&mut self.base, &self.course, &self.board, statements).map_err(Reply::Failed)
    }

    /// Proves a fact outside the grids, or its opposite, and says whether the board is enough for
    /// that.
    fn derive(&mut self, fact: &Fact, by_solving: bool) -> Result<Option<(Proof, bool)>, Reply> {
        let signs = [fact.clone(), opposite(fact)];
        let solving = signs.iter().filter(|_| by_solving).map(|it| format!("solve {it}"));
        let outcomes = self
            .run(&solving.chain(signs.iter().map(|it| format!("why {it}"))).collect::<Vec<_>>())?;
        Ok(outcomes.iter().find_map(|outcome| {
            let Outcome::Proof(proof) = outcome else { return None };
            let (proof, needs) = cut_at_points(&self.course, proof);
            Some((proof, !by_solving && needs.iter().all(|&need| self.board.has(need))))
        }))
    }

    fn aside(&mut self, proof: Proof) -> Reply {
        let fact = proof.steps.last().and_then(|step| step.claim.clone());
        self.last = Some(proof);
        fact.map_or(Reply::LeadsNowhere, Reply::Aside)
    }

    fn propose_aside(&mut self, fact: &Fact) -> Result<Reply, Reply> {
        let found = match self.derive(fact, false)? {
            None => self.derive(fact, true)?,
            found => found,
        };
        let Some((proof, is_plain)) = found else { return Ok(Reply::NotDetermined) };
        let is_right = proof
            .steps
            .last()
            .and_then(|step| step.claim.as_ref())
            .is_some_and(|it| it.sign == fact.sign);
        self.last = is_plain.then(|| proof.clone());
        Ok(match (is_right, is_plain) {
            (true, true) => self.aside(proof),
            (true, false) => Reply::NotYetShown,
            (false, _) => {
                let known =
                    proof.steps.iter().filter(|step| matches!(step.reason, Reason::Earlier));
                let needs =
                    known.filter_map(|step| point_of(&self.course, step.claim.as_ref()?)).collect();
                let mut clues = self.course.clues_behind(needs, &self.board);
                clues.extend(self.course.clues_in(&proof));
                Reply::Wrong { clues: Vec::from_iter(clues), is_plain }
            }
        })
    }

    fn suppose(
        &mut self,
        fact: &Fact,
        point: Option<PointId>,
        then: Option<&str>,
    ) -> Result<Reply, Reply> {
        let denial = fact.is_negative();
        if let Some(point) =
            point.filter(|&it| self.course[it].value == Some(denial) && self.argument(it).is_some())
        {
            return Ok(self.propose(point, denial));
        }
        let asked = then
            .map(|text| self.read(text))
            .transpose()?
            .map_or(String::new(), |it| format!(" ask {it}"));
        let Some(Outcome::Refuted(refutation)) =
            self.run(&[format!("suppose {fact}{asked}")])?.pop()
        else {
            return Ok(Reply::LeadsNowhere);
        };
        let mut proof = refutation.proof;
        let premises = vec![proof.steps.len() - 1];
        proof.steps.push(ProofStep {
            claim: Some(*refutation.learned),
            remark: None,
            reason: Reason::Refuted,
            premises,
        });
        let (proof, needs) = cut_at_points(&self.course, &proof);
        Ok(match point {
            _ if !needs.iter().all(|&need| self.board.has(need)) => Reply::NotYetRefuted,
            Some(point) if self.course[point].value == Some(denial) => self.take(
                self.course.step(point, Vec::new(), needs, proof, &self.board),
                self.finder(),
            ),
            _ => self.aside(proof),
        })
    }
}

fn opposite(fact: &Fact) -> Fact {
    Fact { sign: fact.sign.opposite(), phrase: None, ..fact.clone() }
}
