//! What a student proposes, asks or supposes of their own, in the puzzle's phrases or in meno's language.

use rustc_hash::FxHashMap;

use super::course::{PointId, cut};
use super::setting::Complaints;
use super::sitting::{Reply, Sitting};
use crate::compile::Purpose;
use crate::explain::{Fact, Namer, Proof, ProofStep, Reason};
use crate::session::base::Turn;
use crate::session::{Error, KnowledgeBase, Outcome};
use crate::store::Support;
use crate::syntax::ast::{Statement, Step};
use crate::syntax::{Code, Diagnostic, Ending, Reader, Remark};

fn opposite(fact: &Fact) -> Fact {
    Fact { sign: fact.sign.opposite(), phrase: None, ..fact.clone() }
}

impl Sitting {
    /// `word` is the first of the line, and `rest` the others.
    pub(super) fn attempt(&mut self, line: &str, word: &str, rest: &str) -> Reply {
        let is_command = matches!(word, "ask" | "suppose" | "why") && !rest.is_empty();
        let text = if is_command { rest } else { line };
        let (text, then) = match text.split_once(" ask ") {
            Some((supposed, asked)) if word == "suppose" && self.phrased(text).is_none() => (supposed, Some(asked)),
            _ => (text, None),
        };
        let tried = self.read(text).and_then(|fact| match (is_command, word, self.point_of(&fact)) {
            (true, "suppose", point) => self.suppose(&fact, point, then),
            (true, "why", Some(point)) if self.board.has(point) => {
                Ok(self.argument(point).map_or(Reply::NothingToExplain, |step| Reply::Why(step.proof)))
            }
            (true, "why", Some(_)) => Ok(Reply::LeadsNowhere),
            (true, _, Some(point)) => Ok(match self.course[point].value {
                Some(value) if self.argument(point).is_some() && !self.takes_supposing(point) => {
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
        });
        tried.unwrap_or_else(|reply| reply)
    }

    fn phrased(&self, text: &str) -> Option<&Fact> {
        let plain = |text: &str| text.to_lowercase().replace(',', " ").split_whitespace().collect::<Vec<_>>().join(" ");
        let (said, mut facts) = (plain(text), self.course.points.iter().flat_map(|point| &point.facts));
        facts.find(|fact| fact.phrase.as_deref().is_some_and(|phrase| plain(phrase) == said))
    }

    fn read(&mut self, text: &str) -> Result<Fact, Reply> {
        if let Some(fact) = self.phrased(text) {
            return Ok(fact.clone());
        }
        if !text.contains('(') {
            return Err(Reply::Unclear);
        }
        let mut complaints = Complaints::default();
        let fact = self.base.aside(text, &mut complaints, |base, turn| {
            let statements = Reader::new(text, Ending::Optional).map(|it| Ok(it?.statement));
            let statements = statements.collect::<Result<Vec<_>, Diagnostic>>()?;
            if let [Statement::Tell { path, .. }] = &statements[..]
                && let [Step::Literal(literal)] = &path[..]
            {
                let (rel, tuple) = base.ground(literal, Purpose::Ask, turn)?;
                return Ok(Namer(&base.engine).fact(rel, &tuple));
            }
            Err(Remark::new("this is not one literal").help("give one fact at a time").error(Code::Syntax).into())
        });
        match complaints.warnings.pop() {
            Some(warning) => Err(Reply::Mistyped(Box::new(warning))),
            None => fact.map_err(Reply::Failed),
        }
    }

    fn point_of(&self, fact: &Fact) -> Option<PointId> {
        self.course
            .ids()
            .find(|&it| self.course[it].truth().args == fact.args && self.course[it].truth().slot == fact.slot)
    }

    /// Runs statements in a world that has what suppositions have put on the board, and gives their outcomes.
    fn run(&mut self, statements: &[String]) -> Result<Vec<Outcome>, Reply> {
        let shown = self.course.ids().filter(|&point| self.board.has(point));
        let shown: Vec<_> = shown.map(|point| self.course[point].truth().to_string()).collect();
        let work = |base: &mut KnowledgeBase, turn: &mut Turn<'_>| {
            for parsed in shown.iter().flat_map(|text| Reader::new(text, Ending::Optional)) {
                if let Statement::Tell { path, .. } = parsed?.statement
                    && let [Step::Literal(literal)] = &path[..]
                {
                    let (rel, tuple) = base.ground(literal, Purpose::Suppose, turn)?;
                    base.engine.tell(rel, &tuple, Support::TOLD)?;
                }
            }
            statements.iter().map(|text| base.execute_text(text)).collect()
        };
        let placeless = |mut error: Error| {
            error.notice.place = None;
            Reply::Failed(error)
        };
        self.base.aside("", &mut Complaints::default(), work).map_err(placeless)
    }

    /// Cuts a proof at the points that it takes from outside any supposition, and gives those too.
    fn cut_at_points(&self, proof: &Proof) -> (Proof, Vec<PointId>) {
        let (root, mut points, mut is_supposed) = (proof.steps.len() - 1, FxHashMap::default(), Vec::new());
        for (at, step) in proof.steps.iter().enumerate() {
            is_supposed.push(match step.reason {
                Reason::Supposed => true,
                Reason::Refuted => false,
                _ => step.premises.iter().any(|&premise| is_supposed[premise]),
            });
            let claim = step.claim.as_ref().filter(|_| at != root && !is_supposed[at]);
            let is_true =
                |point: &PointId| claim.is_some_and(|it| self.course[*point].value == Some(!it.is_negative()));
            points.extend(claim.and_then(|fact| self.point_of(fact)).filter(is_true).map(|point| (at, point)));
        }
        let proof = cut(&proof.steps, root, |at| points.contains_key(&at));
        let known = proof.steps.iter().filter(|step| matches!(step.reason, Reason::Earlier));
        let needs = known.filter_map(|step| self.point_of(step.claim.as_ref()?)).collect();
        (proof, needs)
    }

    /// The proof of a fact outside the grids, or of its opposite, and whether the board is enough for it.
    fn derive(&mut self, fact: &Fact, by_solving: bool) -> Result<Option<(Proof, bool)>, Reply> {
        let signs = [fact.clone(), opposite(fact)];
        let solving = signs.iter().filter(|_| by_solving).map(|it| format!("solve {it}"));
        let outcomes = self.run(&solving.chain(signs.iter().map(|it| format!("why {it}"))).collect::<Vec<_>>())?;
        Ok(outcomes.iter().find_map(|outcome| {
            let Outcome::Proof(proof) = outcome else { return None };
            let (proof, needs) = self.cut_at_points(proof);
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
        let is_right = proof.steps.last().and_then(|step| step.claim.as_ref()).is_some_and(|it| it.sign == fact.sign);
        self.last = is_plain.then(|| proof.clone());
        Ok(match (is_right, is_plain) {
            (true, true) => self.aside(proof),
            (true, false) => Reply::NotYetShown,
            (false, _) => {
                let known = proof.steps.iter().filter(|step| matches!(step.reason, Reason::Earlier));
                let needs = known.filter_map(|step| self.point_of(step.claim.as_ref()?)).collect();
                let mut clues = self.course.clues_behind(needs, &self.board);
                clues.extend(self.course.clues_in(&proof));
                Reply::Wrong { clues: Vec::from_iter(clues), is_plain }
            }
        })
    }

    fn suppose(&mut self, fact: &Fact, point: Option<PointId>, then: Option<&str>) -> Result<Reply, Reply> {
        let denial = fact.is_negative();
        if let Some(point) = point.filter(|&it| self.course[it].value == Some(denial) && self.argument(it).is_some()) {
            return Ok(self.propose(point, denial));
        }
        let asked = then.map(|text| self.read(text)).transpose()?.map_or(String::new(), |it| format!(" ask {it}"));
        let Some(Outcome::Refuted(refutation)) = self.run(&[format!("suppose {fact}{asked}")])?.pop() else {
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
        let (proof, needs) = self.cut_at_points(&proof);
        Ok(match point {
            _ if !needs.iter().all(|&need| self.board.has(need)) => Reply::NotYetRefuted,
            Some(point) if self.course[point].value == Some(denial) => {
                self.take(self.course.step(point, Vec::new(), needs, proof, &self.board), self.finder())
            }
            _ => self.aside(proof),
        })
    }
}
