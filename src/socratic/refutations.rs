//! Sets up and runs one search for refutations: it chooses the world to search in, and the literals
//! that are worth supposing.

use rustc_hash::FxHashSet;

use super::aim::{Aim, Target};
use super::atoms::{Atoms, Lit};
use super::network::Network;
use super::region::Region;
use super::saturation::{Saturated, Saturator};
use super::search::{Refutation, Search, Targets};
use crate::decide::within_limits;
use crate::engine::{Engine, Limit, Run, SignedTuple};
use crate::store::RelId;

/// Outside the class for which questions are promised, a target may be out of reach, so the limit
/// on trials is divided by this.
const SHARE_OUTSIDE: usize = 10;

/// Returns the numbered atoms, the refutations, and whether those reach every target. The caller
/// must roll the engine back afterwards.
pub fn find_refutations(
    engine: &mut Engine,
    assumed: &[SignedTuple],
    aim: &Aim,
    saturator: &Saturator<'_>,
    targets: &[Target],
    must_reach_all: bool,
) -> Run<(Atoms, Vec<Refutation>, bool)> {
    let region = saturator.region;
    let literals = targets.iter().flatten().flatten().collect::<Vec<_>>();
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
        (atoms, (candidates, is_whole)) =
            (Atoms::with_truth(), region.candidates(engine, saturator.frames, &literals));
        candidates.iter().for_each(|(rel, tuple)| _ = atoms.lit(*rel, tuple));
    }
    let can_be_supposed =
        |atom: &usize| engine.can_be_supposed(atoms.items[*atom].0.slot(), &atoms.items[*atom].1);
    let supposable: Vec<_> = (1..atoms.items.len()).filter(can_be_supposed).collect();
    let hypotheses: Vec<_> = [true, false]
        .into_iter()
        .flat_map(|sign| supposable.iter().map(move |&it| Lit::new(it, sign)))
        .collect();
    let mut lit = |(rel, tuple): &SignedTuple| atoms.lit(*rel, tuple);
    let target_lits: Targets = targets
        .iter()
        .map(|ways| ways.iter().map(|way| way.iter().map(&mut lit).collect()).collect())
        .collect();
    // A literal can be refuted only if its opposite follows. Trials in the engine cost enough that
    // it pays to ask the oracle again, to rule the others out.
    let mut hopeless = FxHashSet::default();
    let asked = if network.is_none() && must_reach_all {
        follows_among(engine, assumed, &candidates)?
    } else {
        None
    };
    let known = asked.as_ref().map(|(atoms, targets)| (&atoms[..], &targets[..]));
    let of_puzzle = if let Aim::Puzzle(cells) = aim { Some((&cells[..], targets)) } else { None };
    if let Some((cells, targets)) = known.or(of_puzzle) {
        hopeless.extend(cells.iter().map(&mut lit).flat_map(|cell| [cell, !cell]));
        targets.iter().flatten().flatten().for_each(|target| _ = hopeless.remove(&!lit(target)));
    }
    let hopeful: Vec<_> =
        hypotheses.iter().copied().filter(|lit| !hopeless.contains(lit)).collect();
    let count = atoms.items.len();
    let must_reach_all = must_reach_all && is_whole;
    let trials = engine.limits().get(Limit::Trials)
        / if must_reach_all || network.is_some() { 1 } else { SHARE_OUTSIDE };
    let (refutations, is_all) = match network {
        Some(network) => {
            Search::new(network, count, hypotheses, trials).run(target_lits, &hopeful, true)?
        }
        None => {
            let world = Saturated {
                engine,
                saturator,
                atoms: &atoms,
                listed: &listed,
                clash: None,
                work: 0,
            };
            Search::new(world, count, hypotheses, trials).run(
                target_lits,
                &hopeful,
                must_reach_all,
            )?
        }
    };
    Ok((atoms, refutations, is_all))
}

/// Returns those of the atoms that the oracle can be asked about, and the literals over them that
/// follow.
fn follows_among(
    engine: &mut Engine,
    assumed: &[SignedTuple],
    atoms: &[SignedTuple],
) -> Run<Option<(Vec<SignedTuple>, Vec<Target>)>> {
    let is_plain = |(rel, _): &&SignedTuple| !rel.slot().is_built_in() || *rel == RelId::SAME;
    let atoms: Vec<_> = atoms.iter().filter(is_plain).cloned().collect();
    let entailed = within_limits(Aim::Puzzle(atoms.clone()).entailed(engine, assumed))?;
    Ok(entailed.flatten().map(|it| (atoms, it.targets)))
}

/// Returns true if a slot of the region is irreflexive. The network cannot tell its virtual facts,
/// which a path does not list, from stored facts.
fn has_irreflexive_slot(engine: &Engine, region: &Region) -> bool {
    region
        .slots
        .iter()
        .filter_map(|slot| engine.world().store.catalogue.slots.get(slot))
        .any(|it| it.irreflexive)
}
