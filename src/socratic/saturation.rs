//! The engine as a world for the search. After each new fact it is *saturated*: every question is
//! asked, and every queue is run.

use super::atoms::{Atoms, Lit};
use super::region::Region;
use super::search::SearchWorld;
use crate::engine::{Clash, Engine, Halt, Run, SignedTuple, WorldMark};
use crate::explain::Rebuilder;
use crate::store::{Basis, Inference, Rank, RelId, Support, Tuple, Val};

/// A supposition in the engine counts as this many trials, plus one for every two facts, operations
/// or rule runs.
const LEAST_WORK: usize = 4;

/// A refutation that supposes a built-in slot such as `same` or `isa` counts as this many steps
/// longer, so that facts in the user's own words are preferred.
const BUILT_IN_PENALTY: usize = 5;

/// Saturation ends after this many rounds without a net gain in facts. It cannot wait for a round
/// with no change, since an undefined fact is stored and withdrawn in every round.
const IDLE_ROUNDS: usize = 3;

/// Returns a contradiction as a value, and lets any other halt through.
pub fn clash_of(result: Run) -> Run<Option<Clash>> {
    match result.map_err(|halt| *halt) {
        Ok(()) => Ok(None),
        Err(Halt::Contradiction(clash)) => Ok(Some(clash)),
        Err(other) => other.stop(),
    }
}

/// Does what the `assume` statement does.
pub fn assume(engine: &mut Engine, (rel, tuple): &SignedTuple) -> Run {
    engine.tell(*rel, tuple, Support::SUPPOSED)?;
    engine.ask(rel.opposite(), tuple)
}

/// Saturates the engine, by asking every question that there is to ask in a region.
pub struct Saturator<'r> {
    pub region: &'r Region,
    /// The frames to ask about, including the unknowns.
    pub frames: &'r [Val],
}

impl Saturator<'_> {
    fn ask_one(&self, engine: &mut Engine, rel: RelId, goal: &[Val]) -> Run {
        self.attempt(engine, |engine| engine.ask(rel, goal))
    }

    /// Asks or supposes something. If that ends in an error of evaluation it is rolled back and
    /// skipped, since the other questions may still lead somewhere.
    fn attempt(&self, engine: &mut Engine, work: impl FnOnce(&mut Engine) -> Run) -> Run {
        let mark = (!self.region.is_plain).then(|| engine.mark());
        match (work(engine), mark) {
            (Err(halt), Some(mark))
                if matches!(
                    *halt,
                    Halt::Arithmetic(..) | Halt::Unstratified(_) | Halt::Breach(..)
                ) =>
            {
                engine.rollback(mark);
                Ok(())
            }
            (result, _) => result,
        }
    }

    pub fn saturate(&self, engine: &mut Engine) -> Run {
        if !self.region.has_rules {
            return Ok(());
        }
        let mut most = engine.visible_facts();
        let mut idle = 0;
        while idle < IDLE_ROUNDS {
            let before = engine.world().store.facts.now();
            for &rel in &self.region.asked {
                let mut goal: Tuple =
                    (0..engine.world().store.facts[rel].width()).map(Val::free).collect();
                let is_nullary = engine.words.arity(rel.slot()) == Some(0);
                let frames = if is_nullary { &[Val::SHARED] } else { self.frames };
                for &frame in frames {
                    goal[0] = frame;
                    self.ask_one(engine, rel, &goal)?;
                }
            }
            let store = &engine.world().store;
            let queued: Vec<_> = store
                .queued_items()
                .filter(|it| self.region.slots.contains(&it.fact.rel.slot()))
                .collect();
            for &item in &queued {
                if engine.world().store.is_due(item) {
                    let fact = Tuple::from_slice(engine.world().store.facts.tuple(item.fact));
                    self.ask_one(engine, item.fact.rel, &fact)?;
                }
            }
            if engine.world().store.facts.now() == before {
                break;
            }
            idle = if engine.visible_facts() > most { 0 } else { idle + 1 };
            most = most.max(engine.visible_facts());
        }
        Ok(())
    }
}

/// The engine, kept saturated, as a `SearchWorld`.
pub struct Saturated<'a> {
    pub engine: &'a mut Engine,
    pub saturator: &'a Saturator<'a>,
    pub atoms: &'a Atoms,
    /// The relations whose stored facts the aim's path lists.
    pub listed: &'a [RelId],
    pub clash: Option<Clash>,
    pub work: usize,
}

impl Saturated<'_> {
    /// Returns true if a literal is known and, where required, stored. A virtual fact starts no
    /// rule and is not listed until a refutation has stored it.
    fn has(&mut self, (rel, tuple): &SignedTuple, must_be_stored: bool) -> Run<bool> {
        let engine = &mut *self.engine;
        let is_stored = |engine: &Engine| {
            engine.world().store.facts[*rel]
                .contains(&engine.world().store.coreference.roots(tuple))
        };
        Ok(engine.is_known(*rel, tuple)?
            && (!must_be_stored || is_stored(engine) || !engine.can_be_supposed(rel.slot(), tuple)))
    }
}

impl SearchWorld for Saturated<'_> {
    type Mark = (WorldMark, Rank);

    fn mark(&mut self) -> Self::Mark {
        (self.engine.mark(), self.engine.world().store.facts.now())
    }

    fn rollback(&mut self, (mark, _): Self::Mark) {
        self.engine.rollback(mark);
    }

    fn knows(&mut self, lit: Lit) -> Run<bool> {
        let item = self.atoms.item(lit);
        self.has(
            &item,
            self.saturator.region.read.contains(&item.0) || self.listed.contains(&item.0),
        )
    }

    fn shows(&mut self, lit: Lit) -> Run<bool> {
        let item = self.atoms.item(lit);
        self.has(&item, self.listed.contains(&item.0))
    }

    fn add(&mut self, lit: Lit) -> Run<bool> {
        let done = |engine: &Engine| {
            engine.world().store.facts.ranks()
                + engine.tally().operations as usize
                + engine.tally().rule_runs as usize
        };
        let engine = &mut *self.engine;
        let item = self.atoms.item(lit);
        let before = done(engine);
        engine.begin_question();
        let assumed = self.saturator.attempt(engine, |engine| assume(engine, &item));
        self.clash = clash_of(assumed.and_then(|()| self.saturator.saturate(engine)))?;
        self.work += LEAST_WORK + (done(engine) - before) / 2;
        Ok(self.clash.is_none())
    }

    fn length(&mut self, (_, since): Self::Mark) -> usize {
        let Some(clash) = &self.clash else { return 0 };
        let steps = Rebuilder::since(self.engine, since).clash(clash).0;
        let is_abstract = |step: &Inference| {
            let is_built_in = step.claim.as_ref().is_some_and(|(rel, _)| rel.slot().is_built_in());
            matches!(step.basis, Basis::Supposed) && is_built_in
        };
        steps.len() + if steps.iter().any(is_abstract) { BUILT_IN_PENALTY } else { 0 }
    }

    fn size(&self) -> usize {
        self.engine.visible_facts()
    }

    fn take_work(&mut self) -> Run<usize> {
        if self.engine.is_interrupted() {
            Halt::Interrupted.stop()
        } else {
            Ok(std::mem::take(&mut self.work))
        }
    }
}
