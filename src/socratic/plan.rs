//! Plans the leading questions for an aim, by joining the oracle, the search and the writing of
//! leads.

use rustc_hash::FxHashSet;

use super::aim::{Aim, Entailed, Target};
use super::asks::LeadWriter;
use super::atoms::Atoms;
use super::lead::Lead;
use super::mentions;
use super::refutations::find_refutations;
use super::region::{Region, is_ask_complete};
use super::saturation::Saturator;
use super::search::Refutation;
use crate::engine::{Engine, Halt, Run, SignedTuple};
use crate::store::{Mask, RelId, Val};

/// The number of terms that are tried for a hint, when the user has not asked for questions.
const QUICK_TERMS: usize = 30;

/// With more frames than this, the search first tries only those that facts lead to from the path.
const MANY_FRAMES: usize = 500;

/// The reason that something which follows may stay unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortfall {
    Axioms,
    /// Some literal is false only because its slot is `complete`.
    Complete,
    /// The region uses `unless`, a default, an aggregate, `some`, arithmetic, `askable`, or a
    /// `total` slot with an open range.
    Features,
    /// Only a limited number of terms was tried, and no supposition.
    Terms,
    /// The oracle passed a limit.
    TooLarge,
    /// Something follows, but no questions were found that lead to it.
    Unreached,
}

/// The leading questions for an aim, and what they achieve.
pub struct Plan {
    pub leads: Vec<Lead>,
    /// The literals that are known to follow, and that the leads make `ask` find.
    pub reached: Vec<SignedTuple>,
    /// True if the aim is a path without variables, and it is false.
    pub is_false: bool,
    /// The number of answers, or cells, that are settled after the leads.
    pub settled: usize,
    pub shortfall: Option<Shortfall>,
}

/// Finds the leading questions for an aim. Returns `None` if the knowledge base has no solution.
/// The base is left as it was, unless this halts.
pub fn plan(engine: &mut Engine, assumed: &[SignedTuple], aim: &Aim) -> Run<Option<Plan>> {
    plan_with(engine, assumed, aim, crate::local::MOST_CANDIDATES)
}

/// Does the work of `plan`, trying at most `most_terms` terms to mention.
fn plan_with(
    engine: &mut Engine,
    assumed: &[SignedTuple],
    aim: &Aim,
    most_terms: usize,
) -> Run<Option<Plan>> {
    if let Aim::Path(question) = aim
        && is_ask_complete(engine, question)
    {
        let settled = question.try_out(engine)?.0.len();
        return Ok(Some(Plan {
            leads: Vec::new(),
            reached: Vec::new(),
            is_false: false,
            settled,
            shortfall: None,
        }));
    }
    let region = Region::around(engine, &aim.slots());
    if let Aim::Path(question) = aim
        && region.has_local_terms
    {
        // The oracle knows nothing of terms, and the search for suppositions would mention them
        // all, so only mentions are tried.
        let found = mentions::leads(engine, question, &aim.names(), most_terms)?;
        let (rows, is_denied) = question.try_out(engine)?;
        let is_done = question.is_ground() && (found.is_some() || is_denied || !rows.is_empty());
        let (leads, settled) = found.unwrap_or((Vec::new(), rows.len() + usize::from(is_denied)));
        return Ok(Some(Plan {
            leads,
            reached: Vec::new(),
            is_false: false,
            settled,
            shortfall: (!is_done).then_some(Shortfall::Terms),
        }));
    }
    let is_cut = matches!(aim, Aim::Path(question) if question.is_cut);
    let mut shortfall = (!region.is_plain || is_cut)
        .then_some(Shortfall::Features)
        .or(region.has_axioms.then_some(Shortfall::Axioms));
    let Entailed { mut targets, names, is_false } = match aim.entailed(engine, assumed) {
        Ok(Some(entailed)) => entailed,
        Ok(None) => return Ok(None),
        // The oracle passed a limit, but what the rules give without a supposition can be found
        // without it.
        Err(halt)
            if matches!((&*halt, aim), (Halt::Limit(..), Aim::Path(_))) && region.has_rules =>
        {
            shortfall = Some(Shortfall::TooLarge);
            Entailed {
                targets: Vec::new(),
                names: engine.words.frames().collect(),
                is_false: false,
            }
        }
        Err(halt) => return Err(halt),
    };
    let mark = engine.mark();
    let coreference = &engine.world().store.coreference;
    let unknowns = engine
        .words
        .frames()
        .filter(|&it| coreference.has_unknowns() && coreference.is_unknown(it));
    let frames: Vec<Val> =
        names.into_iter().filter(|&it| !coreference.is_unknown(it)).chain(unknowns).collect();
    let denied: Vec<_> = region
        .slots
        .iter()
        .filter(|&&it| engine.world().store.profiles.is_complete(it))
        .map(|slot| slot.negative())
        .collect();
    let wanted = targets.len();
    if !denied.is_empty() {
        shortfall = shortfall
            .or(drop_unprovable(engine, &mut targets, &denied)?.then_some(Shortfall::Complete));
    }
    let literals: Vec<_> = targets.iter().flatten().flatten().collect();
    let mut plan = Plan {
        leads: Vec::new(),
        reached: Vec::new(),
        is_false,
        settled: targets.len(),
        shortfall,
    };
    // Saturation cannot guess a `given` argument, so it would not see what the path itself finds.
    let has_given = |slot| {
        engine.world().store.catalogue.slots.get(slot).is_some_and(|it| it.given != Mask::default())
    };
    let must_ask_first = wanted > 0 && region.slots.iter().any(has_given);
    if let (Aim::Path(question), false) = (aim, engine.world().store.coreference.has_unknowns())
        && (shortfall.is_none() || must_ask_first)
    {
        let (rows, is_denied) = question.try_out(engine)?;
        if rows.len() + usize::from(is_denied) >= wanted {
            return Ok(Some(plan));
        }
    }
    let must_reach_all = region.is_plain && denied.is_empty();
    let (frames, near) = region.in_order(engine, &frames, &aim.names());
    // Usually the distant part of a large base plays no part, so the near frames are tried first.
    // If the oracle gave up there is no way to tell, and nothing is promised.
    let is_near_first =
        matches!(aim, Aim::Path(_)) && near < frames.len() && frames.len() > MANY_FRAMES;
    let mut is_all = false;
    for count in is_near_first.then_some(near).into_iter().chain([frames.len()]) {
        let saturator = Saturator { region: &region, frames: &frames[..count] };
        let (atoms, refutations);
        (atoms, refutations, is_all) = find_refutations(
            engine,
            assumed,
            aim,
            &saturator,
            &targets,
            must_reach_all && count == frames.len(),
        )?;
        engine.rollback(mark);
        // Only asking a path shows whether it lists all that is known, so a path is always
        // replayed.
        if region.has_rules || matches!(aim, Aim::Path(_)) {
            let mut writer = LeadWriter { engine, saturator: &saturator, atoms: &atoms, asked: 0 };
            plan.leads.clear();
            writer.write_out(&refutations, &mut plan.leads)?;
            let (asks, settled, named) = writer.for_aim(aim, &literals)?;
            plan.leads.extend(asks.into_iter().map(Lead::Ask));
            plan.settled = settled;
            is_all &= named >= targets.len();
            engine.rollback(mark);
        } else {
            plan.leads = leads_of(&refutations, &atoms);
        }
        if is_all {
            break;
        }
    }
    if !is_all {
        plan.shortfall = shortfall.or(Some(Shortfall::Unreached));
    } else if let Aim::Puzzle(_) = aim {
        plan.reached = literals.into_iter().cloned().collect();
    }
    Ok(Some(plan))
}

/// Returns true if there are leading questions for a path that `ask` has just left unanswered.
/// Within the promised class, the oracle can tell without a search.
pub fn has_leads(engine: &mut Engine, assumed: &[SignedTuple], aim: &Aim) -> Run<bool> {
    let region = Region::around(engine, &aim.slots());
    let is_denial = |rel: &RelId| *rel == rel.slot().negative();
    let is_promised =
        matches!(aim, Aim::Path(it) if !it.is_cut && !it.listed().iter().any(is_denial));
    if region.is_plain
        && is_promised
        && !region.slots.iter().any(|&slot| engine.world().store.profiles.is_complete(slot))
    {
        return Ok(aim
            .entailed(engine, assumed)?
            .is_some_and(|entailed| !entailed.targets.is_empty()));
    }
    Ok(plan_with(engine, assumed, aim, QUICK_TERMS)?.is_some_and(|plan| !plan.leads.is_empty()))
}

/// Drops the targets that need the denial of a `complete` slot which no question can establish.
/// Returns true if any target was dropped.
fn drop_unprovable(engine: &mut Engine, targets: &mut Vec<Target>, denied: &[RelId]) -> Run<bool> {
    let before = targets.len();
    let mut lost = FxHashSet::default();
    for (rel, tuple) in targets.iter().flatten().flatten().filter(|(rel, _)| denied.contains(rel)) {
        if engine.is_settled_slot(rel.slot()) && !engine.is_known(*rel, tuple)? {
            lost.insert((*rel, tuple.clone()));
        }
    }
    targets.retain_mut(|ways| {
        ways.retain(|way| !way.iter().any(|literal| lost.contains(literal)));
        !ways.is_empty()
    });
    Ok(targets.len() < before)
}

fn leads_of(refutations: &[Refutation], atoms: &Atoms) -> Vec<Lead> {
    refutations
        .iter()
        .map(|refutation| {
            Lead::Suppose(atoms.item(refutation.supposed), leads_of(&refutation.inner, atoms))
        })
        .collect()
}
