//! Many facts in one operation, where that comes to the same as one operation for each.

use super::operation::main_scope;
use super::{Engine, Kind, Run, Step};
use crate::store::{RelId, Support, Tuple};

impl Engine {
    /// Whether what is concluded depends neither on the order of the facts nor on where one operation ends.
    pub fn can_tell_together(&self) -> bool {
        let (world, store) = (&self.world, &self.world.store);
        // A question that an if-added rule asks ends with its operation.
        let asks = |step: &Step| matches!(step, Step::Match { atom, known: false } if world.program.traits(atom.rel).can_be_asked());
        store.catalogue.partitions.is_trivial()
            && !store.coreference.has_unknowns()
            && self.words.hidden_count() == 0
            && !world.laws.has_askables()
            && world.templates.in_force().next().is_none()
            && !self.work.trace.on
            && !world.program.rules().any(|(_, rule)| rule.kind == Kind::IfAdded && rule.steps.iter().any(asks))
    }

    /// Tells what `next` gives until it gives nothing. Gives how many of those were not stored before.
    pub fn tell_together(
        &mut self,
        support: Support,
        mut next: impl FnMut(&mut Self, &mut Tuple) -> Option<RelId>,
    ) -> Run<usize> {
        let (mut tuple, mut new) = (Tuple::new(), 0);
        self.operate(&main_scope(), |engine| {
            while let Some(rel) = next(engine, &mut tuple) {
                new += usize::from(engine.tell_fact(rel, &tuple, support)?);
                if !engine.work.laws.is_empty() {
                    engine.apply_laws()?;
                }
            }
            for errand in std::mem::take(&mut engine.work.agenda) {
                engine.run_errand(errand)?;
                engine.store_conclusions()?;
                engine.apply_laws()?;
            }
            engine.follow_frame_by_frame()
        })?;
        Ok(new)
    }

    /// Takes all that follows from one frame's errands before it turns to the next, so that its slots stay in the cache.
    fn follow_frame_by_frame(&mut self) -> Run {
        let (facts, agenda) = (&self.world.store.facts, std::mem::take(&mut self.work.agenda));
        let mut errands: Vec<_> = agenda.into_iter().map(|it| (facts.tuple(it.fact)[0], it)).collect();
        errands.sort_unstable_by_key(|&(frame, it)| (frame, it.fact.rel, it.fact.row));
        for those in errands.chunk_by(|a, b| a.0 == b.0) {
            self.work.agenda.extend(those.iter().map(|&(_, errand)| errand));
            self.drain()?;
        }
        Ok(())
    }
}
