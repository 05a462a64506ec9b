//! A fast model of a puzzle, as the places left to each person. It concludes exactly what the clues
//! that `script` writes do.

use super::clue::{Clue, Person};
use super::order::{LARGEST, Size};

/// The places that are left, by attribute and value, as one bit for each place.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Sketch([[u8; LARGEST]; LARGEST]);

impl Sketch {
    fn of(&self, person: Person) -> u8 {
        self.0[person.attribute][person.value]
    }

    fn keep(&mut self, person: Person, places: u8) {
        self.0[person.attribute][person.value] &= places;
    }

    fn with(mut self, person: Person, places: u8) -> Self {
        self.keep(person, places);
        self
    }
}

/// How hard a puzzle is with single suppositions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Difficulty {
    /// Single suppositions solve it. The number is the open cells, summed over the rounds of
    /// supposing each.
    Cells(u32),
    /// Single suppositions do not solve it.
    Unsolved,
}

pub struct Solver {
    size: Size,
    /// How often a clue or an attribute has been looked at.
    pub work: u64,
}

impl Solver {
    pub fn new(size: Size) -> Self {
        Self { size, work: 0 }
    }

    pub fn is_unique(&mut self, clues: &[Clue]) -> bool {
        self.solutions(self.blank(), clues, 2) == 1
    }

    /// Finds how deep suppositions must nest to fill the grid, if that is no deeper than `most`.
    pub fn depth(&mut self, clues: &[Clue], most: usize) -> Option<usize> {
        let mut sketch = self.blank();
        for depth in 0..=most {
            sketch = self.conclude(sketch, clues, depth)?;
            if self.open(sketch).next().is_none() {
                return Some(depth);
            }
        }
        None
    }

    pub fn difficulty(&mut self, clues: &[Clue]) -> Difficulty {
        let mut next = self.blank();
        let mut cells = 0;
        while let Some(sketch) =
            self.propagate(next, clues).filter(|&it| self.open(it).next().is_some())
        {
            next = sketch;
            for person in self.open(sketch) {
                for place in bits(sketch.of(person)) {
                    cells += 1;
                    if self.propagate(sketch.with(person, place), clues).is_none() {
                        next.keep(person, !place);
                    }
                }
            }
            if next == sketch {
                return Difficulty::Unsolved;
            }
        }
        Difficulty::Cells(cells)
    }

    fn everywhere(&self) -> u8 {
        (1 << self.size.places) - 1
    }

    fn blank(&self) -> Sketch {
        Sketch([[self.everywhere(); LARGEST]; LARGEST])
    }

    fn open(&self, sketch: Sketch) -> impl Iterator<Item = Person> + use<> {
        let Size { places, attributes } = self.size;
        let people = (0..attributes)
            .flat_map(move |attribute| (0..places).map(move |value| Person { attribute, value }));
        people.filter(move |&person| !sketch.of(person).is_power_of_two())
    }

    /// Applies the clues until nothing changes. Returns `None` at a contradiction.
    fn propagate(&mut self, mut sketch: Sketch, clues: &[Clue]) -> Option<Sketch> {
        let Size { places, attributes } = self.size;
        loop {
            let before = sketch;
            self.work += (clues.len() + attributes) as u64;
            for &clue in clues {
                match clue {
                    Clue::Placed(person, position) => sketch.keep(person, position.allowed(places)),
                    Clue::Linked(first, link, second) => {
                        let allowed = link.allowed(sketch.of(first), sketch.of(second));
                        sketch.keep(first, allowed[0]);
                        sketch.keep(second, allowed[1]);
                    }
                }
            }
            for values in &mut sketch.0[..attributes] {
                one_to_one(&mut values[..places], self.everywhere())?;
            }
            if sketch == before {
                return Some(sketch);
            }
        }
    }

    /// Draws all that suppositions up to this depth show. Supposing that someone is not in a place
    /// would show no more.
    fn conclude(&mut self, mut sketch: Sketch, clues: &[Clue], depth: usize) -> Option<Sketch> {
        let Some(inner) = depth.checked_sub(1) else { return self.propagate(sketch, clues) };
        sketch = self.conclude(sketch, clues, inner)?;
        loop {
            let before = sketch;
            for person in self.open(before) {
                for place in bits(before.of(person)) {
                    let is_open = sketch.of(person) & place != 0 && sketch.of(person) != place;
                    if is_open && self.conclude(sketch.with(person, place), clues, inner).is_none()
                    {
                        sketch = self.conclude(sketch.with(person, !place), clues, inner)?;
                    }
                }
            }
            if sketch == before {
                return Some(sketch);
            }
        }
    }

    /// Counts the solutions, up to `most`.
    fn solutions(&mut self, sketch: Sketch, clues: &[Clue], most: usize) -> usize {
        let Some(sketch) = self.propagate(sketch, clues) else { return 0 };
        let Some(person) = self.open(sketch).min_by_key(|&it| sketch.of(it).count_ones()) else {
            return 1;
        };
        bits(sketch.of(person)).fold(0, |found, place| {
            found
                + if found < most {
                    self.solutions(sketch.with(person, place), clues, most - found)
                } else {
                    0
                }
        })
    }
}

fn bits(places: u8) -> impl Iterator<Item = u8> {
    (0..LARGEST).map(|place| 1 << place).filter(move |bit| places & bit != 0)
}

/// A place that is taken is closed to the others, and one that only one value can take is that
/// value's.
fn one_to_one(values: &mut [u8], everywhere: u8) -> Option<()> {
    let (mut taken, mut once, mut twice) = (0, 0, 0);
    for &places in &*values {
        if places.is_power_of_two() {
            (taken & places == 0).then_some(())?;
            taken |= places;
        }
        twice |= once & places;
        once |= places;
    }
    for places in values {
        let alone = *places & !twice;
        if alone != 0 {
            *places = alone.is_power_of_two().then_some(alone)?;
        } else if !places.is_power_of_two() {
            *places &= !taken;
        }
        (*places != 0).then_some(())?;
    }
    (once == everywhere).then_some(())
}
