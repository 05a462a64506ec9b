//! The kinds of clue, and drawing one that is true of a solution.

use super::dice::Dice;
use super::order::Size;

/// One value of one attribute, and so the person who has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Person {
    pub attribute: usize,
    pub value: usize,
}

/// What a clue says of a person's place. Places count from 0.
#[derive(Clone, Copy, Debug)]
pub enum Position {
    At(usize),
    NotAt(usize),
    AtAnEnd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    Same,
    Different,
    JustBefore,
    Before,
    Beside,
    OneBetween,
}

#[derive(Clone, Copy, Debug)]
pub enum Clue {
    Placed(Person, Position),
    Linked(Person, Link, Person),
}

impl Position {
    /// Returns the places that the position allows, as one bit for each.
    pub fn allowed(self, places: usize) -> u8 {
        match self {
            Self::At(place) => 1 << place,
            Self::NotAt(place) => !(1 << place),
            Self::AtAnEnd => 1 | 1 << (places - 1),
        }
    }
}

impl Link {
    /// Given the places that two linked people may have, returns those that the link leaves to
    /// each.
    pub fn allowed(self, first: u8, second: u8) -> [u8; 2] {
        let elsewhere = |places: u8| if places.is_power_of_two() { !places } else { u8::MAX };
        let apart = |by: u8| [second << by | second >> by, first << by | first >> by];
        match self {
            Self::Same => [second, first],
            Self::Different => [elsewhere(second), elsewhere(first)],
            Self::JustBefore => [second >> 1, first << 1],
            Self::Before => [
                second.checked_ilog2().map_or(0, |last| (1 << last) - 1),
                !(first ^ first.wrapping_sub(1)),
            ],
            Self::Beside => apart(1),
            Self::OneBetween => apart(2),
        }
    }
}

/// How often each kind is drawn, by depth: a deep puzzle is made of clues that each say little.
/// The columns are the three positions, and then `LINKS`.
const WEIGHTS: [[usize; 9]; 3] =
    [[2, 1, 1, 5, 1, 3, 1, 2, 1], [1, 1, 1, 4, 2, 2, 3, 3, 2], [0, 1, 1, 1, 5, 1, 2, 5, 3]];
const LINKS: [Link; 6] =
    [Link::Same, Link::Different, Link::JustBefore, Link::Before, Link::Beside, Link::OneBetween];

pub struct Solution {
    size: Size,
    /// The place of each person, by attribute and value.
    places: Vec<Vec<usize>>,
}

impl Solution {
    pub fn draw(size: Size, dice: &mut Dice) -> Self {
        Self { size, places: (0..size.attributes).map(|_| dice.shuffled(0..size.places)).collect() }
    }

    pub fn clue(&self, depth: usize, dice: &mut Dice) -> Clue {
        let Size { places, attributes } = self.size;
        let weights = WEIGHTS[depth.min(WEIGHTS.len() - 1)];
        let kinds: Vec<_> =
            (0..weights.len()).flat_map(|kind| std::iter::repeat_n(kind, weights[kind])).collect();
        loop {
            let kind = kinds[dice.below(kinds.len())];
            // One kind is tried several times, since otherwise a kind that is seldom true would
            // seldom be drawn.
            for _ in 0..4 * places {
                let [one, other] = [(); 2].map(|()| Person {
                    attribute: dice.below(attributes),
                    value: dice.below(places),
                });
                let clue = match kind {
                    0 => Clue::Placed(one, Position::At(dice.below(places))),
                    1 => Clue::Placed(one, Position::NotAt(dice.below(places))),
                    2 => Clue::Placed(one, Position::AtAnEnd),
                    _ => Clue::Linked(one, LINKS[kind - 3], other),
                };
                if self.bears_out(clue) {
                    return clue;
                }
            }
        }
    }

    fn bears_out(&self, clue: Clue) -> bool {
        let place = |person: Person| 1 << self.places[person.attribute][person.value];
        match clue {
            Clue::Placed(person, position) => {
                position.allowed(self.size.places) & place(person) != 0
            }
            // The earlier attribute is the subject of the sentence, so a name always is.
            Clue::Linked(one, Link::Same | Link::Different, other)
                if one.attribute >= other.attribute =>
            {
                false
            }
            Clue::Linked(one, link, other) => {
                link.allowed(place(one), place(other))[0] & place(one) != 0
            }
        }
    }
}
