//! Leading questions that mention a term, so that local rules apply to it.

use super::aim::Question;
use super::lead::Lead;
use crate::engine::{Engine, Halt, Run, SignedTuple};
use crate::local::candidates;
use crate::store::Val;

/// The number of terms that are mentioned in one trial. The work grows as a power of this number.
const AT_ONCE: usize = 150;
/// No further terms are tried once this many facts have been concluded in vain.
const MOST_FACTS: usize = 2_000_000;

/// Tries a question with different sets of terms mentioned.
struct Trials<'a> {
    engine: &'a mut Engine,
    question: &'a Question,
    /// The frames that were mentioned before any trial.
    known: rustc_hash::FxHashSet<Val>,
    facts: usize,
}

impl Trials<'_> {
    /// Does some work with these terms mentioned, and then rolls it back. Returns `None` if the
    /// work meets a contradiction, a limit or any other error but an interrupt.
    fn with<T>(&mut self, terms: &[Val], work: impl FnOnce(&mut Self) -> Run<T>) -> Run<Option<T>> {
        let mark = self.engine.mark();
        let before = self.engine.world().store.facts.len();
        let result = self.engine.mention(terms).and_then(|()| work(self));
        self.facts += self.engine.world().store.facts.len().saturating_sub(before);
        self.engine.rollback(mark);
        match result {
            Err(halt) if !matches!(*halt, Halt::Interrupted) => Ok(None),
            result => result.map(Some),
        }
    }

    /// Counts the question's answers with these terms mentioned. Answers about new terms are left
    /// out, since there may be no end of them.
    fn answers(&mut self, terms: &[Val]) -> Run<usize> {
        let count = self.with(terms, |this| {
            let (rows, is_denied) = this.question.ask(this.engine)?;
            let is_old = |&val: &Val| !this.engine.words.is_term(val) || this.known.contains(&val);
            let old_rows = rows.iter().filter(|row| this.question.shown_of(row).iter().all(is_old));
            Ok(old_rows.count() + usize::from(is_denied))
        });
        Ok(count?.unwrap_or(0))
    }

    /// Returns a minimal subset of `terms` that gives `wanted` answers, preferring the earliest
    /// terms.
    fn fewest(&mut self, mut terms: &[Val], wanted: usize) -> Run<Vec<Val>> {
        let mut needed = Vec::new();
        while !terms.is_empty() && self.answers(&needed)? < wanted {
            let mut too_few = 0;
            let mut enough = terms.len();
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

    /// Picks a fact about a term that makes a good question: the latest of those with the most
    /// arguments that were already mentioned.
    fn fact_about(&self, term: Val) -> Option<SignedTuple> {
        let engine = &*self.engine;
        let facts = &self.engine.world().store.facts;
        let rels = engine.words.slots().flat_map(|slot| [slot.positive(), slot.negative()]);
        let all = rels
            .filter(|&rel| engine.world().program.flags(rel).local)
            .flat_map(|rel| facts.live(rel));
        let merit = |tuple: &[Val]| tuple.iter().filter(|&arg| self.known.contains(arg)).count();
        let best = all
            .filter(|&fact| facts.tuple(fact).contains(&term))
            .max_by_key(|&fact| (merit(facts.tuple(fact)), facts.rank(fact)));
        best.map(|fact| (fact.rel.slot().positive(), facts.tuple(fact).into()))
    }
}

/// Returns the questions after which a path has more answers, and how many answers it then has.
/// Returns `None` if none of the first `most` candidate terms helps.
pub fn leads(
    engine: &mut Engine,
    question: &Question,
    near: &[Val],
    most: usize,
) -> Run<Option<(Vec<Lead>, usize)>> {
    let mark = engine.mark();
    question.ask(engine)?;
    let terms = candidates(engine, near, most);
    let known = engine.mentioned().collect();
    let mut trials = Trials { engine, question, known, facts: 0 };
    let before = trials.answers(&[])?;
    let mut found = None;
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
