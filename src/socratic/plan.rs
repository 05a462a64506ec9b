//! Plans the leading questions for an aim, by joining the oracle, the search and the writing of
//! leads.

use rustc_hash::FxHashSet;

use super::aim::{Aim, Entailed, Target};
use super::asks::LeadWriter;
use super::mentions;
use super::network::{Atoms, Network};
use super::region::{Region, is_ask_complete};
use super::saturation::{Saturated, Saturator};
use super::search::{Lit, Refutation, Search, Targets};
use crate::decide::within_limits;
use crate::engine::{Engine, Halt, Item, Limit, Run};
use crate::store::{RelId, Val};

/// Outside the class for which questions are promised, a target may be out of reach, so the limit
/// on trials is divided by this.
const SHARE_OUTSIDE: usize = 10;

/// The number of terms that are tried for a hint, when the user has not asked for questions.
const QUICK_TERMS: usize = 30;

/// With more frames than this, the search first tries only those that facts lead to from the path.
const MANY_FRAMES: usize = 500;

/// One leading question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Lead {
    /// Asks for an atom. It is always positive, since `ask` tries the opposite too.
    Ask(Item),
    /// Supposes a literal. The inner leads bring out its contradiction.
    Suppose(Item, Vec<Lead>),
}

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
    pub reached: Vec<Item>,
    /// True if the aim is a path without variables, and it is false.
    pub is_false: bool,
    /// The number of answers, or cells, that are settled after the leads.
    pub settled: usize,
    pub shortfall: Option<Shortfall>,
}

/// Finds the leading questions for an aim. Returns `None` if the knowledge base has no solution.
/// The base is left as it was, unless this halts.
pub fn plan(engine: &mut Engine, assumed: &[Item], aim: &Aim) -> Run<Option<Plan>> {
    plan_with(engine, assumed, aim, crate::local::MOST_CANDIDATES)
}

/// Does the work of `plan`, trying at most `most_terms` terms to mention.
fn plan_with(engine: &mut Engine, assumed: &[Item], aim: &Aim, most_terms: usize) -> Run<Option<Plan>> {
    if let Aim::Path(question) = aim
        && is_ask_complete(engine, question)
    {
        let settled = question.try_out(engine)?.0.len();
        return Ok(Some(Plan { leads: Vec::new(), reached: Vec::new(), is_false: false, settled, shortfall: None }));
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
    let mut shortfall =
        (!region.is_plain || is_cut).then_some(Shortfall::Features).or(region.has_axioms.then_some(Shortfall::Axioms));
    let Entailed { mut targets, names, is_false } = match aim.entailed(engine, assumed) {
        Ok(Some(entailed)) => entailed,
        Ok(None) => return Ok(None),
        // The oracle passed a limit, but what the rules give without a supposition can be found
        // without it.
        Err(halt) if matches!((&*halt, aim), (Halt::Limit(..), Aim::Path(_))) && region.has_rules => {
            shortfall = Some(Shortfall::TooLarge);
            Entailed { targets: Vec::new(), names: engine.words.frames().collect(), is_false: false }
        }
        Err(halt) => return Err(halt),
    };
    let (mark, coreference) = (engine.mark(), &engine.world().store.coreference);
    let unknowns = engine.words.frames().filter(|&it| coreference.has_unknowns() && coreference.is_unknown(it));
    let frames: Vec<Val> = names.into_iter().filter(|&it| !coreference.is_unknown(it)).chain(unknowns).collect();
    let denied: Vec<_> =
        region.slots.iter().filter(|&&it| engine.is_complete(it)).map(|slot| slot.negative()).collect();
    let wanted = targets.len();
    if !denied.is_empty() {
        shortfall = shortfall.or(drop_unprovable(engine, &mut targets, &denied)?.then_some(Shortfall::Complete));
    }
    let literals: Vec<_> = targets.iter().flatten().flatten().collect();
    let mut plan = Plan { leads: Vec::new(), reached: Vec::new(), is_false, settled: targets.len(), shortfall };
    if let (Aim::Path(question), None, false) = (aim, shortfall, engine.world().store.coreference.has_unknowns()) {
        let (rows, is_denied) = question.try_out(engine)?;
        if rows.len() + usize::from(is_denied) >= wanted {
            return Ok(Some(plan));
        }
    }
    let must_reach_all = region.is_plain && denied.is_empty();
    let (frames, near) = region.in_order(engine, &frames, &aim.names());
    // Usually the distant part of a large base plays no part, so the near frames are tried first.
    // If the oracle gave up there is no way to tell, and nothing is promised.
    let is_near_first = matches!(aim, Aim::Path(_)) && near < frames.len() && frames.len() > MANY_FRAMES;
    let mut is_all = false;
    for count in is_near_first.then_some(near).into_iter().chain([frames.len()]) {
        let saturator = Saturator { region: &region, frames: &frames[..count] };
        let (atoms, refutations);
        (atoms, refutations, is_all) =
            search(engine, assumed, aim, &saturator, &targets, must_reach_all && count == frames.len())?;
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
pub fn has_leads(engine: &mut Engine, assumed: &[Item], aim: &Aim) -> Run<bool> {
    let region = Region::around(engine, &aim.slots());
    let is_denial = |rel: &RelId| *rel == rel.slot().negative();
    let is_promised = matches!(aim, Aim::Path(it) if !it.is_cut && !it.listed().iter().any(is_denial));
    if region.is_plain && is_promised && !region.slots.iter().any(|&slot| engine.is_complete(slot)) {
        return Ok(aim.entailed(engine, assumed)?.is_some_and(|entailed| !entailed.targets.is_empty()));
    }
    Ok(plan_with(engine, assumed, aim, QUICK_TERMS)?.is_some_and(|plan| !plan.leads.is_empty()))
}

/// Drops the targets that need the denial of a `complete` slot which no question can establish.
/// Returns true if any target was dropped.
fn drop_unprovable(engine: &mut Engine, targets: &mut Vec<Target>, denied: &[RelId]) -> Run<bool> {
    let (before, mut lost) = (targets.len(), FxHashSet::default());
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
        .map(|refutation| Lead::Suppose(atoms.item(refutation.supposed), leads_of(&refutation.inner, atoms)))
        .collect()
}

/// Returns the numbered atoms, the refutations, and whether those reach every target. The caller
/// must roll the engine back afterwards.
fn search(
    engine: &mut Engine,
    assumed: &[Item],
    aim: &Aim,
    saturator: &Saturator<'_>,
    targets: &[Target],
    must_reach_all: bool,
) -> Run<(Atoms, Vec<Refutation>, bool)> {
    let (region, literals) = (saturator.region, targets.iter().flatten().flatten().collect::<Vec<_>>());
    let listed: Vec<_> = match aim {
        Aim::Path(question) => question.listed(),
        Aim::Puzzle(_) => Vec::new(),
    };
    let mut atoms = Atoms::with_truth();
    let is_virtual = |rel: &RelId| engine.world().program.flags(*rel).has_virtual_facts;
    let network = if listed.iter().any(is_virtual) && has_irreflexive_slot(engine, region) {
        None
    } else {
        Network::copy(engine, region, &mut atoms, &literals)?
    };
    let (mut candidates, mut is_whole) = (Vec::new(), true);
    if network.is_none() {
        saturator.saturate(engine)?;
        (atoms, (candidates, is_whole)) = (Atoms::with_truth(), region.candidates(engine, saturator.frames, &literals));
        candidates.iter().for_each(|(rel, tuple)| _ = atoms.lit(*rel, tuple));
    }
    let can_be_supposed = |atom: &usize| engine.can_be_supposed(atoms.items[*atom].0.slot(), &atoms.items[*atom].1);
    let supposable: Vec<_> = (1..atoms.items.len()).filter(can_be_supposed).collect();
    let hypotheses: Vec<_> =
        [true, false].into_iter().flat_map(|sign| supposable.iter().map(move |&it| Lit::new(it, sign))).collect();
    let mut lit = |(rel, tuple): &Item| atoms.lit(*rel, tuple);
    let target_lits: Targets =
        targets.iter().map(|ways| ways.iter().map(|way| way.iter().map(&mut lit).collect()).collect()).collect();
    // A literal can be refuted only if its opposite follows. Trials in the engine cost enough that
    // it pays to ask the oracle again, to rule the others out.
    let mut hopeless = FxHashSet::default();
    let asked = if network.is_none() && must_reach_all { follows_among(engine, assumed, &candidates)? } else { None };
    let known = asked.as_ref().map(|(atoms, targets)| (&atoms[..], &targets[..]));
    let of_puzzle = if let Aim::Puzzle(cells) = aim { Some((&cells[..], targets)) } else { None };
    if let Some((cells, targets)) = known.or(of_puzzle) {
        hopeless.extend(cells.iter().map(&mut lit).flat_map(|cell| [cell, !cell]));
        targets.iter().flatten().flatten().for_each(|target| _ = hopeless.remove(&!lit(target)));
    }
    let hopeful: Vec<_> = hypotheses.iter().copied().filter(|lit| !hopeless.contains(lit)).collect();
    let (count, must_reach_all) = (atoms.items.len(), must_reach_all && is_whole);
    let trials =
        engine.limits().get(Limit::Trials) / if must_reach_all || network.is_some() { 1 } else { SHARE_OUTSIDE };
    let (refutations, is_all) = match network {
        Some(network) => Search::new(network, count, hypotheses, trials).run(target_lits, &hopeful, true)?,
        None => {
            let world = Saturated { engine, saturator, atoms: &atoms, listed: &listed, clash: None, work: 0 };
            Search::new(world, count, hypotheses, trials).run(target_lits, &hopeful, must_reach_all)?
        }
    };
    Ok((atoms, refutations, is_all))
}

/// Returns those of the atoms that the oracle can be asked about, and the literals over them that
/// follow.
fn follows_among(engine: &mut Engine, assumed: &[Item], atoms: &[Item]) -> Run<Option<(Vec<Item>, Vec<Target>)>> {
    let is_plain = |(rel, _): &&Item| !rel.slot().is_built_in() || *rel == RelId::SAME;
    let atoms: Vec<_> = atoms.iter().filter(is_plain).cloned().collect();
    let entailed = within_limits(Aim::Puzzle(atoms.clone()).entailed(engine, assumed))?;
    Ok(entailed.flatten().map(|it| (atoms, it.targets)))
}

/// Returns true if a slot of the region is irreflexive. The network cannot tell its virtual facts,
/// which a path does not list, from stored facts.
fn has_irreflexive_slot(engine: &Engine, region: &Region) -> bool {
    region.slots.iter().filter_map(|slot| engine.world().store.catalogue.slots.get(slot)).any(|it| it.irreflexive)
}
