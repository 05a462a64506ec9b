//! Says what the clues and declarations that could give a literal leave open.

use crate::engine::{Engine, Run, SignedTuple};
use crate::store::{ClueNo, RelId, Side, SlotId, Tuple, Val};

const MOST_GAPS: usize = 8;
const MOST_OPEN: usize = 6;

/// One way in which a literal might have followed, and what that way lacks.
pub enum Gap {
    /// The clue leaves the literal open, along with these atoms.
    Clue(ClueNo, Vec<SignedTuple>),
    /// The slot is `total`, and these alternatives are not ruled out yet.
    Rivals(SlotId, Vec<SignedTuple>),
}

/// Returns the first few gaps of a literal. The knowledge base is left as it was, unless this
/// halts.
pub fn gaps(engine: &mut Engine, (rel, tuple): &SignedTuple) -> Run<Vec<Gap>> {
    let mut gaps = Vec::new();
    let tuple = engine.world().store.coreference.roots(tuple);
    let is_it =
        |(its_rel, its): &(_, &Tuple)| [*rel, rel.opposite()].contains(its_rel) && **its == tuple;
    for (clue, ground) in engine.world().clues.instances() {
        let is_new = !matches!(gaps.last(), Some(Gap::Clue(last, _)) if *last == clue);
        if is_new
            && gaps.len() < MOST_GAPS
            && ground.literals().any(|it| is_it(&it))
            && engine.clue_value(ground).is_none()
        {
            let mut open = Vec::new();
            for (rel, its) in ground
                .literals()
                .filter(|it| !is_it(it) && engine.clue_reading(it.0, it.1).is_none())
            {
                let atom = (rel.slot().positive(), its.clone());
                open.extend((open.len() < MOST_OPEN && !open.contains(&atom)).then_some(atom));
            }
            gaps.push(Gap::Clue(clue, open));
        }
    }
    gaps.extend(rivals(engine, *rel, &tuple)?.map(|open| Gap::Rivals(rel.slot(), open)));
    Ok(gaps)
}

/// Returns the shortest list of atoms that would have to be ruled out for a fact to follow by
/// elimination.
fn rivals(engine: &mut Engine, rel: RelId, tuple: &[Val]) -> Run<Option<Vec<SignedTuple>>> {
    let slot = rel.slot();
    let mut found = Vec::new();
    let Some(declared) = engine.world().store.catalogue.slots.get(&slot).cloned() else {
        return Ok(None);
    };
    for side in Side::BOTH
        .into_iter()
        .filter(|side| declared.at_least_one[side.place()] && rel == slot.positive())
    {
        let place = declared.partner_place(side);
        let Some((_, range)) = engine.world().store.profiles.closed_range(slot, place).cloned()
        else {
            continue;
        };
        let mut open = Vec::new();
        for &member in range.members().iter().filter(|&&member| member != tuple[place]) {
            let mut other = Tuple::from_slice(tuple);
            other[place] = member;
            if open.len() < MOST_OPEN && !engine.is_known(rel.opposite(), &other)? {
                open.push((rel, other));
            }
        }
        found.push(open);
    }
    Ok(found.into_iter().min_by_key(Vec::len))
}
