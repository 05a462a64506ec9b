//! Leading questions that mention a term, so that local rules apply to it.

use super::aim::Question;
use super::plan::Lead;
use crate::engine::{Engine, Halt, Item, Run};
use crate::local::candidates;
use crate::store::Val;

/// So many terms are mentioned together; the work grows with a power of that.
const AT_ONCE: usize = 150;
/// No further terms are tried once this many facts have been concluded in vain.
const MOST_FACTS: usize = 2_000_000;

struct Trials<'a> {
    engine: &'a mut Engine,
    question: &'a Question,
    /// The frames that were mentioned before any trial.
    known: rustc_hash::FxHashSet<Val>,
    facts: usize,
}

impl Trials<'_> {
    /// Does some work with these terms mentioned, and takes all back. `None` if that meets a contradiction or a limit.
    fn with<T>(&mut self, terms: &[Val], work: impl FnOnce(&mut Self) -> Run<T>) -> Run<Option<T>> {
        let (mark, before) = (self.engine.mark(), self.engine.world().store.facts.len());
        let result = self.engine.mention(terms).and_then(|()| work(self));
        self.facts += self.engine.world().store.facts.len().saturating_sub(before);
        self.engine.rollback(mark);
        match result {
            Err(halt) if !matches!(*halt, Halt::Interrupted) => Ok(None),
            result => result.map(Some),
        }
    }

    /// How many answers the question has, leaving out those about new terms, of which there may be no end.
    fn answers(&mut self, terms: &[Val]) -> Run<usize> {
        let count = self.with(terms, |this| {
            let (rows, is_denied) = this.question.ask(this.engine)?;
            let is_old = |&val: &Val| !this.engine.words.is_term(val) || this.known.contains(&val);
            Ok(rows.iter().filter(|row| this.question.shown_of(row).iter().all(is_old)).count()
                + usize::from(is_denied))
        });
        Ok(count?.unwrap_or(0))
    }

    /// Some of `terms` that give as many answers as all do, and of which none can be left out. The earliest are preferred.
    fn fewest(&mut self, mut terms: &[Val], wanted: usize) -> Run<Vec<Val>> {
        let mut needed = Vec::new();
        while !terms.is_empty() && self.answers(&needed)? < wanted {
            let (mut too_few, mut enough) = (0, terms.len());
            while too_few + 1 < enough {
                let middle = too_few.midpoint(enough);
                if self.answers(&[&needed, &terms[..middle]].concat())? < wanted {
                    too_few = middle;
                } else {
                    enough = middle;
                }
            }
            needed.push(terms[enough - 1]);
            terms = &terms[..enough - 1];
        }
        needed.reverse();
        Ok(needed)
    }

    /// A fact about a term that makes a good question: one with different arguments, of which the others are known.
    fn fact_about(&self, term: Val) -> Option<Item> {
        let (engine, facts) = (&*self.engine, &self.engine.world().store.facts);
        let rels = engine.words.slots().flat_map(|slot| [slot.positive(), slot.negative()]);
        let all = rels.filter(|&rel| engine.world().program.flags(rel).local).flat_map(|rel| facts.live(rel));
        let merit = |tuple: &[Val]| tuple.iter().filter(|&arg| self.known.contains(arg)).count();
        let best = all
            .filter(|&fact| facts.tuple(fact).contains(&term))
            .max_by_key(|&fact| (merit(facts.tuple(fact)), facts.rank(fact)));
        best.map(|fact| (fact.rel.slot().positive(), facts.tuple(fact).into()))
    }
}

/// The questions after which a path has more answers, with how many it has then. `None` if none of `most` terms helps.
pub fn leads(engine: &mut Engine, question: &Question, near: &[Val], most: usize) -> Run<Option<(Vec<Lead>, usize)>> {
    let mark = engine.mark();
    question.ask(engine)?;
    let (terms, known) = (candidates(engine, near, most), engine.mentioned().collect());
    let mut trials = Trials { engine, question, known, facts: 0 };
    let (before, mut found) = (trials.answers(&[])?, None);
    // A question without variables has no further answer to gain.
    for terms in terms.chunks(AT_ONCE).filter(|_| before == 0 || !question.is_ground()) {
        let answers = trials.answers(terms)?;
        if answers > before {
            let needed = trials.fewest(terms, answers)?;
            let asks = trials.with(&needed, |this| {
                Ok(needed.iter().filter_map(|&term| this.fact_about(term)).collect::<Vec<_>>())
            })?;
            found = asks.map(|mut asks| {
                asks.dedup();
                (asks.into_iter().map(Lead::Ask).collect(), answers)
            });
        }
        if found.is_some() || trials.facts > MOST_FACTS {
            break;
        }
    }
    engine.rollback(mark);
    Ok(found)
}
