//! Many facts in one operation, where that comes to the same as one operation for each.

use super::operation::main_scope;
use super::{Arg, Engine, Hook, Kind, Run, Step};
use crate::compile::Use;
use crate::store::{AgendaItem, PREFETCH_BATCH, RelId, Support, Tuple};

impl Engine {
    /// Whether what is concluded depends neither on the order of the facts nor on where one operation ends.
    pub fn can_tell_together(&self) -> bool {
        let (world, store) = (&self.world, &self.world.store);
        // A question that an if-added rule asks ends with its operation.
        let asks = |step: &Step| matches!(step, Step::Match { atom, known: false } if world.program.flags(atom.rel).can_be_asked());
        store.catalogue.partitions.is_trivial()
            && !store.coreference.has_unknowns()
            && self.words.hidden_count() == 0
            && !world.store.profiles.has_askables()
            && world.templates.in_force().next().is_none()
            && !world.constraints.name_sets()
            && !self.work.trace.on
            && !world.program.rules().any(|(_, rule)| rule.kind == Kind::IfAdded && rule.steps.iter().any(asks))
    }

    /// Tells what `next` gives until it gives nothing. Gives how many of those were not stored before.
    pub fn tell_together(
        &mut self,
        support: Support,
        mut next: impl FnMut(&mut Self, &mut Tuple) -> Option<RelId>,
    ) -> Run<usize> {
        let (mut ahead, mut new) = (vec![(RelId::ISA, Tuple::new()); PREFETCH_BATCH], 0);
        self.operate(&main_scope(), |engine| {
            while ahead.len() == PREFETCH_BATCH {
                let given =
                    ahead.iter_mut().map_while(|(rel, tuple)| next(engine, tuple).map(|its| *rel = its)).count();
                ahead.truncate(given);
                engine.world.store.facts.prefetch(ahead.iter().map(|(rel, tuple)| (*rel, &tuple[..])));
                for (rel, tuple) in &ahead {
                    new += usize::from(engine.tell_fact(*rel, tuple, support)?);
                    if !engine.work.built_ins.is_empty() {
                        engine.apply_built_ins()?;
                    }
                }
            }
            for items in Vec::from(std::mem::take(&mut engine.work.agenda)).chunks(PREFETCH_BATCH) {
                engine.prefetch_conclusions(items);
                for &item in items {
                    engine.run_item(item)?;
                    engine.store_conclusions()?;
                    engine.apply_built_ins()?;
                }
            }
            engine.follow_frame_by_frame()
        })?;
        Ok(new)
    }

    /// Brings into the cache the places of what rules of one step will make of some facts like the first.
    fn prefetch_conclusions(&self, items: &[AgendaItem]) {
        let (program, facts, rel) = (&self.world.program, &self.world.store.facts, items[0].fact.rel);
        let rules = program.hooked(Use::Added, rel, Hook::Any).map(|(rule, _)| &program.compiled(rule).rule);
        for rule in rules.filter(|rule| rule.steps.len() == 1) {
            for atom in &rule.conclusions {
                let place = |arg: &Arg| rule.key().args.iter().position(|it| it == arg);
                let Some(places) = atom.args.iter().map(place).collect::<Option<Vec<_>>>() else { continue };
                let told = items.iter().filter(|it| it.fact.rel == rel).map(|it| facts.tuple(it.fact));
                let tuples: Vec<_> = told.flat_map(|tuple| places.iter().map(|&place| tuple[place])).collect();
                facts.prefetch(tuples.chunks(places.len()).map(|tuple| (atom.rel, tuple)));
            }
        }
    }

    /// Takes all that follows from one frame's errands before it turns to the next, so that its slots stay in the cache.
    fn follow_frame_by_frame(&mut self) -> Run {
        let (facts, agenda) = (&self.world.store.facts, std::mem::take(&mut self.work.agenda));
        let mut items: Vec<_> = agenda.into_iter().map(|it| (facts.tuple(it.fact)[0], it)).collect();
        items.sort_unstable_by_key(|&(frame, it)| (frame, it.fact.rel, it.fact.row));
        let (mut done, mut prefetched) = (0, 0);
        for those in items.chunk_by(|a, b| a.0 == b.0) {
            if done >= prefetched {
                prefetched = items.len().min(done + PREFETCH_BATCH);
                self.prefetch_traversals(&items[done..prefetched]);
            }
            done += those.len();
            self.work.agenda.extend(those.iter().map(|&(_, item)| item));
            self.drain()?;
        }
        Ok(())
    }
}
