//! The built-in inferences of sets, facets and coreference, each applied to all facts until nothing
//! new follows.

use super::world::World;
use crate::syntax::ast::Sign::{self, Negative, Positive};
use crate::testing::properties::logic::{Atom, Facet, Frame, Symbol};

/// Stores what the declarations conclude, and notes a contradiction.
pub fn apply(world: &mut World) {
    while !world.contradictory {
        let mut round = Round { world, found: Vec::new(), impossible: false };
        round.sets();
        for (slot, facet) in &round.world.declared.facets {
            round.facet(slot, facet);
        }
        let Round { found, impossible, .. } = round;
        world.contradictory =
            impossible || world.facts.iter().any(|fact| world.holds(&fact.opposite()));
        if found.iter().filter(|fact| world.store(fact)).count() == 0 {
            return;
        }
    }
}

struct Round<'w> {
    world: &'w World,
    found: Vec<Atom>,
    /// True if something would have to be a member of an empty set.
    impossible: bool,
}

/// Which argument of a binary slot is taken as the frame, so that each inference serves both
/// directions.
#[derive(Clone, Copy)]
enum Direction {
    Forward,
    Backward,
}

impl Direction {
    fn order<T>(self, frame: T, value: T) -> [T; 2] {
        match self {
            Self::Forward => [frame, value],
            Self::Backward => [value, frame],
        }
    }
}

impl<'w> Round<'w> {
    fn conclude(&mut self, sign: Sign, slot: &str, args: [&Frame; 2]) {
        self.found.push(Atom::new(sign, slot, &args));
    }

    fn pairs(&self, sign: Sign, slot: &str) -> Vec<[&'w Frame; 2]> {
        self.world.stored(sign, slot, &[]).map(|fact| [&fact.args[0], &fact.args[1]]).collect()
    }

    fn values(&self, slot: &str, frame: &Frame) -> Vec<&'w Frame> {
        self.world.stored(Positive, slot, &[frame]).map(|fact| &fact.args[1]).collect()
    }

    fn sets(&mut self) {
        let declared = &self.world.declared;
        for (set, members) in &declared.closed {
            members.iter().for_each(|member| self.conclude(Positive, "isa", [member, set]));
        }
        for (slot, sets) in &declared.places {
            for fact in self.world.stored(Positive, slot, &[]) {
                for (frame, set) in fact.args.iter().zip(sets) {
                    set.iter().for_each(|set| self.conclude(Positive, "isa", [frame, set]));
                }
            }
        }
        for [frame, set] in self.pairs(Positive, "isa") {
            self.values("subset", set)
                .into_iter()
                .for_each(|above| self.conclude(Positive, "isa", [frame, above]));
            self.values("disjoint", set)
                .into_iter()
                .for_each(|apart| self.conclude(Negative, "isa", [frame, apart]));
            if let Some(members) = declared.closed.get(set).filter(|_| declared.is_unknown(frame)) {
                self.last_of(
                    members.iter().map(|member| Atom::new(Positive, "same", &[frame, member])),
                );
            }
        }
    }

    /// Reasons by elimination, given that one of `choices` is true.
    fn last_of(&mut self, choices: impl Iterator<Item = Atom>) {
        let open: Vec<_> = choices.filter(|choice| !self.world.holds(&choice.opposite())).collect();
        match open.len() {
            0 => self.impossible = true,
            1 => self.found.extend(open),
            _ => {}
        }
    }

    fn facet(&mut self, slot: &Symbol, facet: &Facet) {
        let pairs = self.pairs(Positive, slot);
        match facet {
            Facet::Askable => unreachable!("no random program asks the user"),
            Facet::Single => self.at_most_one(slot, Direction::Forward),
            Facet::Distinct => self.at_most_one(slot, Direction::Backward),
            Facet::Total => self.at_least_one(slot, Direction::Forward),
            Facet::Onto => self.at_least_one(slot, Direction::Backward),
            Facet::Inverse(other) => {
                for sign in [Positive, Negative] {
                    self.pairs(sign, slot)
                        .into_iter()
                        .for_each(|[a, b]| self.conclude(sign, other, [b, a]));
                }
            }
            Facet::Transitive => {
                for [a, b] in pairs {
                    self.values(slot, b)
                        .into_iter()
                        .for_each(|c| self.conclude(Positive, slot, [a, c]));
                }
            }
            Facet::Asymmetric => {
                pairs.into_iter().for_each(|[a, b]| self.conclude(Negative, slot, [b, a]))
            }
            Facet::Implies(other) => {
                pairs.into_iter().for_each(|pair| self.conclude(Positive, other, pair))
            }
            // These facts are virtual, so `World::holds` answers for them.
            Facet::Irreflexive => {}
        }
    }

    fn at_most_one(&mut self, slot: &str, direction: Direction) {
        let pairs: Vec<_> =
            self.pairs(Positive, slot).into_iter().map(|[a, b]| direction.order(a, b)).collect();
        let [_, value_place] = direction.order(0, 1);
        for &[frame, value] in &pairs {
            for [_, other] in
                pairs.iter().filter(|[owner, other]| *owner == frame && *other != value)
            {
                self.conclude(Positive, "same", [value, other]);
            }
            for member in self.world.declared.members_at(slot, value_place).into_iter().flatten() {
                if self.world.holds(&Atom::new(Negative, "same", &[value, member])) {
                    self.conclude(Negative, slot, direction.order(frame, member));
                }
            }
        }
    }

    fn at_least_one(&mut self, slot: &str, direction: Direction) {
        let [frame_place, value_place] = direction.order(0, 1);
        let Some(range) = self.world.declared.members_at(slot, value_place) else { return };
        let frames = match self.world.declared.set_at(slot, frame_place) {
            Some(domain) => self.values("member", domain),
            // Any frame qualifies, but only one with a denial can lead to a conclusion.
            None => {
                let denials = self
                    .pairs(Negative, slot)
                    .into_iter()
                    .filter(|pair| range.contains(pair[value_place]));
                denials.map(|pair| pair[frame_place]).collect()
            }
        };
        for frame in frames {
            self.last_of(
                range.iter().map(|value| Atom::new(Positive, slot, &direction.order(frame, value))),
            );
        }
    }
}
