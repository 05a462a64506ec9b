//! Answers a question from one grounding, and checks whether the answer needed the domain to be
//! closed.

use super::circuit::{Call, NodeId, Predicate, var, variables};
use super::countermodel::{Countermodel, Focus, countermodel};
use super::grounder::Grounder;
use super::hazards::{Feature, Hazard};
use super::problem::Grounded;
use super::resources::{Resources, within_limits};
use super::theory::{MOST_ADDED, Theory};
use crate::compile::{Formula, Quantifier, Query};
use crate::engine::{Halt, Limit, Run};
use crate::sorting::Sort;
use crate::store::{SlotId, Tuple};

/// What a theory says about a question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Yes,
    No,
    Unknown,
    /// The sorted answers to a question that has variables.
    Answers(Vec<Tuple>),
    Inconsistent,
}

/// How an answer was reached.
#[derive(Default)]
pub struct Route {
    pub defined: Vec<SlotId>,
    /// The size of the SAT problem, or `None` if the database decided everything.
    pub solver: Option<Size>,
}

/// The size of a SAT problem.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub atoms: usize,
    pub clauses: usize,
}

/// Whether the verdict rests on domain closure: the assumption that nothing exists outside the
/// domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DomainClosure {
    Unneeded,
    /// The verdict is lost with this many more individuals than `domain open` has asked for.
    Needed(usize),
    /// The check on a larger domain would have passed the limits.
    Unchecked,
}

/// A verdict, with what is needed to explain it.
pub struct Decided {
    pub verdict: Verdict,
    pub route: Route,
    pub countermodel: Option<Countermodel>,
    pub closure: DomainClosure,
    /// The sentence that the verdict rules out. An explanation must show that it has no model.
    pub(super) denial: Call,
    pub(super) work: usize,
}

/// The reason that a question got no verdict.
pub enum Undecided {
    /// The answer could depend on the statement at this position, which is not first-order.
    Unsupported(usize, Feature),
    Halted(Box<Halt>),
}

impl From<Box<Halt>> for Undecided {
    fn from(halt: Box<Halt>) -> Self {
        Self::Halted(halt)
    }
}

pub(super) fn refuse(hazard: Option<&Hazard>) -> Result<(), Undecided> {
    hazard.map_or(Ok(()), |hazard| Err(Undecided::Unsupported(hazard.statement, hazard.feature)))
}

/// Estimates how many individuals a counterexample to the formula could need.
fn witnesses(formula: &Formula) -> usize {
    let mut count = 0_usize;
    formula.walk(&mut |part| {
        let Formula::Quantified(it) = part else { return };
        count = count.saturating_add(match &it.quantifier {
            Quantifier::ForAll | Quantifier::Exists => it.over.len(),
            Quantifier::Exactly(n) | Quantifier::AtLeast(n) | Quantifier::AtMost(n) => {
                n.greatest().min(MOST_ADDED as u64) as usize + 1
            }
        });
    });
    count
}

impl<'e> Theory<'e> {
    /// Decides a question, which must be one of those that the theory was read with.
    pub fn decide(&mut self, query: &Query) -> Result<Decided, Undecided> {
        let question = self.translator.formula(&query.formula);
        let free = query.free.len();
        refuse(self.hazard_for(&question))?;
        let focus = Focus::of(&mut self.translator, query);
        // Any instance of the question may later be assumed false. A question without variables may
        // also be assumed true.
        let asked: Vec<_> =
            [!question.clone()].into_iter().chain((free == 0).then(|| question.clone())).collect();
        let Grounded { mut grounder, undefined } =
            self.problem(|_| true, 0).ground(&asked, &self.resources())?;
        let verdict = self.verdict(&mut grounder, &question, free)?;
        let route = route(&grounder, &undefined);
        let work = grounder.db.work();
        let has_enumerated = grounder.db.has_enumerated;
        let shows = verdict == Verdict::Unknown || verdict == Verdict::No && focus.is_some();
        let countermodel =
            shows.then(|| countermodel(&mut grounder, &question, focus.as_ref())).transpose()?;
        drop(grounder);
        let circuit = &mut self.translator.circuit;
        let denial = match &verdict {
            Verdict::Yes => !question,
            Verdict::No => question,
            Verdict::Answers(rows) => {
                let answers = circuit.table(&(0..free).map(var).collect::<Vec<_>>(), rows.clone());
                circuit.exists(&variables(0..free), vec![answers, !question])
            }
            Verdict::Unknown => Call::truth(false),
            Verdict::Inconsistent => {
                refuse(self.hazard_for_conflict()).map(|()| Call::truth(true))?
            }
        };
        let mut decided = Decided {
            verdict,
            route,
            countermodel,
            closure: DomainClosure::Unneeded,
            denial,
            work,
        };
        if has_enumerated && decided.denial.as_truth() != Some(false) {
            decided.closure = self.closure(&decided, &query.formula)?;
        }
        Ok(decided)
    }

    fn verdict(&self, grounder: &mut Grounder, question: &Call, free: usize) -> Run<Verdict> {
        if !grounder.sat.is_ok() {
            return Ok(Verdict::Inconsistent);
        }
        if free == 0 {
            let lit = grounder.lit(question, &[])?;
            return Ok(match (grounder.solve(&[lit])?, grounder.solve(&[!lit])?) {
                (true, true) => Verdict::Unknown,
                (true, false) => Verdict::Yes,
                (false, true) => Verdict::No,
                (false, false) => Verdict::Inconsistent,
            });
        }
        let mut candidates = grounder.candidates(question, free)?;
        candidates.retain(|(row, _)| row.iter().all(|val| self.named.binary_search(val).is_ok()));
        if !grounder.solve(&[])? {
            return Ok(Verdict::Inconsistent);
        }
        let mut rows: Vec<_> =
            grounder.keep_entailed(candidates)?.into_iter().map(|(row, _)| row).collect();
        rows.arrange();
        Ok(Verdict::Answers(rows))
    }

    /// Returns the limits for side work, such as explanations, which may cost about ten times what
    /// the answer did.
    pub(super) fn side_resources(&self, decided: &Decided) -> Resources<'e> {
        let mut resources = self.resources();
        let allowance = decided.work.saturating_mul(10).saturating_add(1_000_000);
        let most = resources.limits.get(Limit::Grounding).min(allowance);
        resources.limits.set(Limit::Grounding, most as u64);
        resources
    }

    /// Checks whether the verdict survives in a few larger domains.
    pub(super) fn closure(&self, decided: &Decided, question: &Formula) -> Run<DomainClosure> {
        let clues = self.engine.world().clues.in_force().map(|(_, clue)| clue);
        let axioms = self
            .engine
            .world()
            .axioms
            .sentences
            .iter()
            .chain(clues)
            .map(|it| witnesses(&it.formula));
        let wanted =
            witnesses(question) + axioms.max().unwrap_or(0) + self.translator.unknowns.len();
        let mut tries = vec![1, 2, wanted.clamp(2, MOST_ADDED)];
        tries.dedup();
        for added in tries {
            let mut problem = self.problem(|_| true, added);
            problem.add(&decided.denial.clone().into());
            let found = problem
                .ground(&[], &self.side_resources(decided))
                .and_then(|mut it| it.grounder.solve(&[]));
            match within_limits(found)? {
                Some(true) => {
                    return Ok(DomainClosure::Needed(
                        self.nameless - self.engine.world().axioms.nameless + added,
                    ));
                }
                None if added == 1 => return Ok(DomainClosure::Unchecked),
                None => break,
                Some(false) => {}
            }
        }
        Ok(DomainClosure::Unneeded)
    }
}

fn route(Grounder { db, sat, atoms, .. }: &Grounder, undefined: &[NodeId]) -> Route {
    let slot = |&id: &NodeId| {
        if let Some(Predicate::Slot(slot)) = db.circuit.as_predicate(id) {
            Some(slot)
        } else {
            None
        }
    };
    let mut defined: Vec<_> = db.definitions.keys().filter_map(slot).collect();
    defined.arrange();
    Route {
        defined,
        solver: (!undefined.is_empty())
            .then_some(Size { atoms: atoms.len(), clauses: sat.clauses }),
    }
}
