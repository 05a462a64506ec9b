//! `assume`, `discharge` and `suppose`: reasoning by reductio, in worlds that are marks on the trail.

use std::sync::Arc;

use super::base::Turn;
use super::failure::Failure;
use super::history::Checkpoint;
use super::questions::LastAnswer;
use super::statements::Executed;
use super::{Change, KnowledgeBase, Outcome, Refutation};
use crate::compile::{Purpose, UnknownName};
use crate::engine::{self, Engine, Halt, Limits, Run};
use crate::explain::{Fact, Namer, Rebuilder};
use crate::store::{Derivation, Note, Rank, RelId, Support, Tuple};
use crate::syntax::ast::{Literal, Step};
use crate::syntax::{Code, Remark};

pub(super) struct Assumption {
    /// The moment before it, and the rank of the first fact after.
    before: Checkpoint,
    since: Rank,
    rel: RelId,
    tuple: Tuple,
    /// Its opposite, with the arguments as they were written.
    denial: String,
    /// The way to the contradiction, if its world has met one.
    pub clash: Option<Arc<Derivation>>,
}

impl Assumption {
    pub fn mentions(&self, word: UnknownName) -> bool {
        match word {
            UnknownName::Slot(slot) => self.rel.slot() == slot,
            UnknownName::Frame(frame) => self.tuple.contains(&frame),
        }
    }
}

impl KnowledgeBase {
    /// The open assumptions, outermost first, each with whether its world is contradictory.
    pub(crate) fn assumptions(&self) -> Vec<(Fact, bool)> {
        self.assumptions
            .iter()
            .map(|open| (Namer(&self.engine).fact(open.rel, &open.tuple), open.clash.is_some()))
            .collect()
    }

    pub(super) fn assumed(&self) -> Vec<(RelId, Tuple)> {
        self.assumptions.iter().map(|open| (open.rel, open.tuple.clone())).collect()
    }

    pub(super) fn outside_assumptions(&mut self) -> Result<&mut Self, Failure> {
        let Some(open) = self.assumptions.last() else { return Ok(self) };
        let fact = Namer(&self.engine).fact(open.rel, &open.tuple);
        let remark = Remark::new(format!("while `{fact}` is assumed, you can only ask and assume"));
        Err(remark.help("`discharge.` closes the assumption").error(Code::Assuming).into())
    }

    /// Does some work in the innermost world. Under an assumption a contradiction is a result, not a failure,
    /// and once there is one no more work is done.
    pub(super) fn in_world<T>(&mut self, work: impl FnOnce(&mut Engine) -> Run<T>) -> Run<Result<T, Arc<Derivation>>> {
        if let Some(clash) = self.assumptions.last().and_then(|open| open.clash.clone()) {
            return Ok(Err(clash));
        }
        match (work(&mut self.engine), self.assumptions.last_mut()) {
            (Err(halt), Some(open)) => {
                let Halt::Contradiction(clash) = &*halt else { return Err(halt) };
                let derivation = Arc::new(Rebuilder::since(&mut self.engine, open.since).clash(clash));
                Ok(Err(open.clash.insert(derivation).clone()))
            }
            (result, _) => result.map(Ok),
        }
    }

    fn open(&mut self, literal: &Literal<'_>, turn: &mut Turn<'_>) -> Result<(), Failure> {
        let (rel, tuple) = self.ground(literal, Purpose::Suppose, turn)?;
        let before = self.checkpoint();
        self.script.push(format!("assume {literal}"));
        self.assumptions.push(Assumption {
            before,
            since: self.engine.world().store.facts.now(),
            rel,
            tuple: tuple.clone(),
            denial: Literal { sign: literal.sign.opposite(), ..literal.clone() }.to_string(),
            clash: self.assumptions.last().and_then(|outer| outer.clash.clone()),
        });
        let opened = self.in_world(|engine| {
            engine.tell(rel, &tuple, Support::SUPPOSED)?;
            engine.ask(rel.opposite(), &tuple)
        });
        Ok(opened.map(drop)?)
    }

    pub(super) fn assume(&mut self, literal: &Literal<'_>, turn: &mut Turn<'_>) -> Executed {
        self.open(literal, turn)?;
        let (namer, open) = (Namer(&self.engine), &self.assumptions[self.assumptions.len() - 1]);
        let clash = open.clash.as_ref().map(|clash| namer.proof(clash));
        Ok(Outcome::done(Change::Assumed { fact: Box::new(namer.fact(open.rel, &open.tuple)), clash }))
    }

    pub(super) fn suppose(&mut self, literal: &Literal<'_>, ask: &[Step<'_>], turn: &mut Turn<'_>) -> Executed {
        self.open(literal, turn)?;
        let answer = if ask.is_empty() { Outcome::NotRefuted } else { self.ask(ask, turn)? };
        let open = self.assumptions.remove(self.assumptions.len() - 1);
        Ok(self.close(&open, turn)?.unwrap_or(answer))
    }

    /// Drops an assumption's world, and tells the enclosing one what was learned, if anything.
    fn close(&mut self, open: &Assumption, turn: &Turn<'_>) -> Result<Option<Outcome>, Failure> {
        self.engine.rollback(open.before.world);
        let mut outcome = None;
        if let Some(clash) = &open.clash {
            let (namer, denied) = (Namer(&self.engine), open.rel.opposite());
            let learned = Box::new(namer.fact(denied, &open.tuple));
            outcome =
                Some(Outcome::Refuted(Refutation { learned, written: open.denial.clone(), proof: namer.proof(clash) }));
            let told = self.in_world(|engine| {
                let support = engine.add_note(Note::Refuted(clash.clone()));
                engine.tell(denied, &open.tuple, support)
            });
            if told?.is_ok() {
                self.note_answer(LastAnswer::Refutation(open.denial.clone()));
                let script = self.script[open.before.script..].to_vec();
                let refutation = Arc::new(engine::Refutation { rel: denied, tuple: open.tuple.clone(), script });
                self.note_if_fragile(&refutation, clash);
                self.engine.add_refutation(refutation);
            }
        }
        // What the user replied did not depend on the assumption.
        let given =
            self.engine.replies.given().get(open.before.earlier_replies..).filter(|_| self.assumptions.is_empty());
        let replied: Vec<_> = given.into_iter().flatten().flat_map(|given| given.facts.clone()).collect();
        for (rel, tuple) in &replied {
            self.engine.tell(*rel, tuple, Support::REPLIED)?;
        }
        if self.assumptions.is_empty() && (outcome.is_some() || !replied.is_empty()) {
            self.recheck(!replied.is_empty(), false)?;
            self.remember(open.before.clone(), turn);
        }
        if self.assumptions.is_empty() {
            self.script.clear()
        } else {
            self.script.push("discharge".into())
        }
        Ok(outcome)
    }

    pub(super) fn discharge(&mut self, turn: &mut Turn<'_>) -> Executed {
        if self.assumptions.len() <= self.loads.floor {
            let remark = match self.loads.floor {
                0 => Remark::new("there is no assumption to discharge").help("`assume LITERAL.` opens one"),
                _ => Remark::new("a loaded file cannot close an assumption that was open before it")
                    .help("discharge it after the `load`"),
            };
            return Err(remark.error(Code::Assuming).into());
        }
        let open = self.assumptions.remove(self.assumptions.len() - 1);
        let failure = match self.close(&open, turn) {
            Ok(outcome) => return Ok(outcome.unwrap_or(Outcome::NotRefuted)),
            Err(failure) => failure,
        };
        let is = |kind: fn(&Halt) -> bool| matches!(&failure, Failure::Halted(halt) if kind(halt));
        // After a contradiction the world stays closed: the base was inconsistent all along.
        let (stays_closed, asks) =
            (is(|halt| matches!(halt, Halt::Contradiction(_))), is(|halt| matches!(halt, Halt::Ask(_))));
        let failure = if asks { failure } else { self.placed(failure, turn).map_or(Failure::Unheard, Failure::Placed) };
        let script = self.script.split_off(open.before.script);
        self.go_back(&open.before);
        if stays_closed {
            self.journal.rollback(open.before.journal);
            self.transcript.rollback(open.before.transcript);
        } else {
            self.replay(&script);
        }
        Err(failure)
    }

    /// Rebuilds a world that a failed `discharge` had dropped. Its statements succeeded once, and nothing may stop them now.
    fn replay(&mut self, script: &[String]) {
        let (limits, monitor) = (self.engine.limits(), self.engine.monitor());
        self.engine.set_limits(Limits::highest());
        self.engine.set_monitor(Arc::default());
        let replayed = self.quietly(|base| script.iter().try_for_each(|text| base.execute_text(text).map(drop)));
        debug_assert!(replayed.is_ok(), "a statement failed when it was replayed");
        self.engine.set_limits(limits);
        self.engine.set_monitor(monitor);
    }
}
