//! Turns ground formulas into nodes. A slot and its inverse share their atoms, and an unknown gives
//! way to the cases of who it is.

use super::Reader;
use crate::engine::{Ground, SignedTuple};
use crate::explain::{Namer, Value};
use crate::socratic::atoms::Lit;
use crate::socratic::clues::{Clue, ClueId, Content};
use crate::socratic::puzzle::PuzzleSlot;
use crate::socratic::worked::groups::Group;
use crate::socratic::worked::node::Node;
use crate::store::{RelId, SlotId, Tuple, Val};

/// Who an unknown may be. An unknown without an identity is treated as one more name, of which
/// nothing says that it differs from the others. That is sound, but may miss something.
pub struct Identity {
    /// Each member that it may be, with the atom that says so. Exactly one of those holds.
    cases: Vec<(Val, Lit)>,
    /// The clue that confines it to these.
    clue: Option<ClueId>,
    /// The set of the members, if the atoms are `same` literals and not cells.
    set: Option<Val>,
}

impl Reader<'_> {
    /// Returns the slot that stands for this one and its inverses, and whether it is turned round.
    pub(super) fn representative(&self, slot: SlotId) -> (SlotId, bool) {
        let is_puzzle = |slot| PuzzleSlot::of(self.engine, slot).is_some();
        let profile = self.engine.world().store.profiles.get(slot);
        let kin = profile.iter().flat_map(|it| &it.kin).filter(|_| !is_puzzle(slot));
        let best = kin.min_by_key(|it| (!is_puzzle(it.slot), it.slot));
        match slot {
            SlotId::MEMBER => (SlotId::ISA, true),
            _ => best.map_or((slot, false), |it| (it.slot, it.flipped)),
        }
    }

    pub(super) fn canonical(&self, rel: RelId, tuple: &[Val]) -> SignedTuple {
        let (slot, is_turned) = self.representative(rel.slot());
        let mut tuple = Tuple::from_slice(tuple);
        let is_unknown = |val| self.engine.world().store.coreference.is_unknown(val);
        let is_out_of_order =
            || (!is_unknown(tuple[0]), tuple[0]) > (!is_unknown(tuple[1]), tuple[1]);
        if is_turned || slot == SlotId::SAME && is_out_of_order() {
            tuple.reverse();
        }
        (slot.signed(rel.sign()), tuple)
    }

    pub(super) fn node(&mut self, ground: &Ground) -> Node {
        match ground {
            Ground::Truth(value) => Node::Truth(*value),
            Ground::Literal(rel, tuple) => self.literal(*rel, tuple),
            Ground::AtLeast(count, parts) => {
                Node::at_least(*count, parts.iter().map(|it| self.node(it)).collect())
            }
            Ground::Iff(sides) => self.node(&sides[0]).iff(self.node(&sides[1])),
        }
    }

    fn literal(&mut self, rel: RelId, tuple: &[Val]) -> Node {
        if let Some((&unknown, identity)) =
            tuple.iter().find_map(|val| self.identities.get_key_value(val))
        {
            let cases = identity.cases.clone();
            self.granted.extend(identity.clue);
            let case = |(member, is): (Val, Lit)| {
                let put = |&val: &Val| if val == unknown { member } else { val };
                let instance = self.literal(rel, &tuple.iter().map(put).collect::<Tuple>());
                Node::all(vec![Node::Lit(is), instance])
            };
            return Node::at_least(1, cases.into_iter().map(case).collect());
        }
        let (rel, tuple) = self.canonical(rel, tuple);
        let store = &self.engine.world().store;
        let is_listed = |set, member| {
            store.catalogue.closed_sets.get(&set).is_some_and(|set| set.lists(member))
        };
        let is_true = match (rel.slot(), &tuple[..]) {
            (SlotId::SAME, &[a, b]) => a == b,
            (SlotId::ISA, &[member, set]) => is_listed(set, member),
            _ => false,
        };
        if is_true || store.virtual_fact(rel.slot().negative(), &tuple).is_some() {
            return Node::Truth(is_true == (rel == rel.slot().positive()));
        }
        self.is_partial |= tuple.iter().any(|&it| store.coreference.is_unknown(it));
        Node::Lit(self.atoms.lit(rel, &tuple))
    }

    /// Gives an identity to each unknown that a fact, or a literal of a clue, puts in a closed set.
    pub(super) fn identify_unknowns(
        &mut self,
        facts: &[(Option<ClueId>, SignedTuple)],
        chosen: &[(ClueId, &Clue)],
    ) {
        let world = self.engine.world();
        if !world.store.coreference.has_unknowns() {
            return;
        }
        let mut stated = facts.to_vec();
        for (number, ground) in world.clues.instances() {
            let clue = chosen.iter().find(|(_, it)| it.content == Content::Formula(number));
            if let (Ground::Literal(rel, tuple), Some((id, _))) = (ground, clue) {
                stated.push((Some(*id), (*rel, tuple.clone())));
            }
        }
        stated.retain(|(_, (rel, _))| *rel == rel.slot().positive());
        for identify in [Self::by_cell, Self::by_set] {
            for (clue, (rel, tuple)) in &stated {
                let (rel, tuple) = self.canonical(*rel, tuple);
                for (place, &val) in tuple.iter().enumerate() {
                    let is_wanting = self.engine.world().store.coreference.is_unknown(val)
                        && !self.identities.contains_key(&val);
                    let identity = is_wanting.then(|| identify(self, rel, &tuple, place, *clue));
                    self.identities.extend(identity.flatten().map(|it| (val, it)));
                }
            }
        }
        self.is_partial |= self.identities.iter().any(|(&val, it)| self.is_narrower(val, it));
    }

    /// Whether the engine has an unknown in a closed set that lacks some of its cases. A clue that
    /// computes with it is grounded over that set, and so says nothing of those cases.
    fn is_narrower(&self, unknown: Val, identity: &Identity) -> bool {
        let store = &self.engine.world().store;
        let sets = store.facts[RelId::ISA].values(store.coreference.find(unknown));
        let mut sets = sets.filter_map(|it| store.catalogue.closed_sets.get(&it.value));
        sets.any(|set| identity.cases.iter().any(|&(member, _)| !set.lists(member)))
    }

    /// Identifies an unknown with whoever has some cell, as `holds(Teller, teller)` does.
    fn by_cell(
        &mut self,
        rel: RelId,
        tuple: &[Val],
        place: usize,
        clue: Option<ClueId>,
    ) -> Option<Identity> {
        let slot = PuzzleSlot::of(self.engine, rel.slot())?;
        let case = |&member: &Val| {
            let mut cell = Tuple::from_slice(tuple);
            cell[place] = member;
            Some((member, self.atoms.find(rel, &cell).filter(|it| it.atom() < self.cell_count)?))
        };
        let cases = slot.sets[place].1.members().iter().map(case).collect::<Option<Vec<_>>>()?;
        let cells: Vec<_> = cases.iter().map(|&(_, cell)| cell).collect();
        let mut groups = self.groups.of(*cells.first()?).iter().map(|&id| &self.groups[id]);
        let is_a_group = groups.any(|it| it.is_exactly_one() && it.cells == cells);
        is_a_group.then_some(Identity { cases, clue, set: None })
    }

    /// Gives an unknown a group of `same` atoms, one for each member of a set that it is in.
    fn by_set(
        &mut self,
        rel: RelId,
        tuple: &[Val],
        place: usize,
        clue: Option<ClueId>,
    ) -> Option<Identity> {
        let store = &self.engine.world().store;
        let (set, members) = match (rel, tuple) {
            (RelId::SAME, &[_, name]) if place == 0 && !store.coreference.is_unknown(name) => {
                (name, vec![name])
            }
            (RelId::ISA, &[_, set]) if place == 0 => {
                (set, store.catalogue.closed_sets.get(&set)?.members().to_vec())
            }
            _ => {
                let (set, members) = store.profiles.closed_range(rel.slot(), place)?;
                (*set, members.members().to_vec())
            }
        };
        let case = |member| (member, self.atoms.lit(RelId::SAME, &[tuple[place], member]));
        let cases: Vec<_> = members.into_iter().map(case).collect();
        let cells = cases.iter().map(|&(_, atom)| atom).collect();
        self.groups.add(Group { cells, at_most_one: true, at_least_one: true, clue });
        Some(Identity { cases, clue, set: Some(set) })
    }

    /// Returns each unknown that an atom names, with a sentence that introduces it.
    pub(super) fn introductions(&self) -> Vec<(Value, String)> {
        let namer = Namer(self.engine);
        let coreference = &self.engine.world().store.coreference;
        let named = self.atoms.items.iter().flat_map(|(_, tuple)| tuple).copied();
        let unknowns = super::sorted(named.filter(|&it| coreference.is_unknown(it)).collect());
        let introduce = |unknown: Val| {
            let name = namer.value(unknown);
            let identity = self.identities.get(&unknown).filter(|it| it.cases.len() > 1);
            let meaning = match identity.and_then(|it| it.set) {
                Some(set) => format!("one of the {}", namer.value(set)).replace('_', " "),
                None => "someone or something that the clues do not identify".into(),
            };
            (name.clone(), format!("{name} stands for {meaning}."))
        };
        unknowns.into_iter().map(introduce).collect()
    }
}
