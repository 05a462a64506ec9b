//! Makes up grid puzzles: people in a row, each with one value of each attribute.
//!
//! Most drafts have the wrong depth, so they are judged on a sketch, which is far quicker than a knowledge base.
//! The reasoner itself has the last word on the text that is given out.
//!
//! | file | job |
//! |---|---|
//! | `clue` | the kinds of clue, and drawing a true one |
//! | `sketch` | what follows from clues, and at what depth |
//! | `theme`, `script` | the words, and the `.kb` text |

mod clue;
mod script;
mod sketch;
mod theme;

use std::fmt;
use std::ops::RangeInclusive;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use self::clue::{Clue, Solution};
use self::sketch::{Judge, Toil};
use self::theme::THEMES;
use crate::session::report::Topic;
use crate::session::socratic::{Socratic, Solutions};
use crate::session::{KnowledgeBase, Outcome};

const LARGEST: usize = 6;
/// How many places a puzzle may have, and how many attributes.
pub const SIDES: RangeInclusive<usize> = 2..=LARGEST;
/// The search ends after so many looks at a clue or an attribute. Unlike a time, that is the same on every machine.
const WORK: u64 = 400_000_000;
/// It also ends once the reasoner has turned down so many drafts, as it does with one that passes its limits.
const HEARINGS: usize = 5;
/// A draft that is still too easy after so many changes is given up.
const TRADES: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub places: usize,
    pub attributes: usize,
}

impl Size {
    /// The greatest depth on offer. Drafts that go deeper are too rare to count on, if there are any.
    pub fn deepest(self) -> usize {
        match (self.places, self.attributes) {
            (..=2, _) => 0,
            (3, _) | (4, ..=2) => 1,
            _ => 2,
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.places, self.attributes)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Order {
    /// Both sides are within `SIDES`.
    pub size: Size,
    /// How deep suppositions must nest; 0 is propagation alone.
    pub depth: usize,
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    TooDeep,
    NotFound,
}

/// Draws only from the raw stream of a fixed algorithm, so that a seed means the same everywhere.
struct Dice(SplitMix64);

impl Dice {
    fn new(seed: u64) -> Self {
        Self(SplitMix64::seed_from_u64(seed))
    }

    fn below(&mut self, bound: usize) -> usize {
        (self.0.next_u64() % bound as u64) as usize
    }

    fn shuffled<T>(&mut self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut items: Vec<_> = items.into_iter().collect();
        (1..items.len()).for_each(|at| items.swap(at, self.below(at + 1)));
        items
    }
}

/// The text of a puzzle with one solution, no spare clue, and just the depth that was ordered.
pub fn puzzle(order: Order) -> Result<String, Refusal> {
    let Order { size, depth, seed } = order;
    if depth > size.deepest() {
        return Err(Refusal::TooDeep);
    }
    let (mut dice, mut judge, mut hearings) = (Dice::new(seed), Judge::new(size), 0);
    let theme = &THEMES[dice.below(THEMES.len())];
    while judge.work < WORK && hearings < HEARINGS {
        let solution = Solution::draw(size, &mut dice);
        let mut clues = draft(Vec::new(), &solution, depth, &mut dice, &mut judge);
        if depth > 1 {
            clues = harden(clues, &solution, depth, &mut dice, &mut judge);
        }
        if judge.depth(&clues, depth) == Some(depth) && !(depth == 0 && has_spare(&clues, &mut judge)) {
            let text = script::write(order, theme, &clues, &mut dice);
            if depth_if_sound(&text) == Some(depth) {
                return Ok(text);
            }
            hearings += 1;
        }
    }
    Err(Refusal::NotFound)
}

/// Adds clues until there is one solution, and then drops what it can. For depth 0, propagation must find it.
fn draft(mut clues: Vec<Clue>, solution: &Solution, depth: usize, dice: &mut Dice, judge: &mut Judge) -> Vec<Clue> {
    let mut suffice =
        |clues: &[Clue]| if depth == 0 { judge.depth(clues, 0).is_some() } else { judge.is_unique(clues) };
    while !suffice(&clues) {
        clues.push(solution.clue(depth, dice));
    }
    for at in (0..clues.len()).rev() {
        let clue = clues.swap_remove(at);
        if !suffice(&clues) {
            clues.push(clue);
        }
    }
    dice.shuffled(clues)
}

/// Hardly any draft needs nested suppositions, so this trades clues for others as long as that makes it no easier.
fn harden(mut clues: Vec<Clue>, solution: &Solution, depth: usize, dice: &mut Dice, judge: &mut Judge) -> Vec<Clue> {
    let mut toil = judge.toil(&clues);
    for _ in 0..TRADES {
        if toil == Toil::Endless || judge.work >= WORK {
            break;
        }
        let mut kept = dice.shuffled(clues.iter().copied());
        kept.truncate(clues.len().saturating_sub(1 + dice.below(2)));
        let traded = draft(kept, solution, depth, dice, judge);
        let its_toil = judge.toil(&traded);
        if its_toil >= toil {
            (clues, toil) = (traded, its_toil);
        }
    }
    clues
}

fn has_spare(clues: &[Clue], judge: &mut Judge) -> bool {
    (0..clues.len()).any(|at| judge.is_unique(&[&clues[..at], &clues[at + 1..]].concat()))
}

/// The depth of its leading questions, if `check` finds one solution and no spare clue.
fn depth_if_sound(text: &str) -> Option<usize> {
    let outcomes = KnowledgeBase::new().run(&format!("{text}check. questions.")).ok()?;
    let [.., Outcome::Report(checked), Outcome::Report(led)] = &outcomes[..] else { return None };
    match (&*checked.0, &*led.0) {
        (
            Topic::Socratic(Socratic::Checked(Solutions::One, Some(spare))),
            Topic::Socratic(Socratic::Questions(led)),
        ) if spare.shown.is_empty() => Some(led.questions.iter().map(|it| it.question.depth()).max().unwrap_or(0)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sketch_and_the_reasoner_agree_on_drafts() {
        let mut depths = std::collections::BTreeSet::new();
        for seed in 0..60 {
            let mut dice = Dice::new(seed);
            let size = Size { places: 2 + dice.below(4), attributes: 2 + dice.below(3) };
            let (order, mut judge) = (Order { size, depth: dice.below(3), seed }, Judge::new(size));
            let solution = Solution::draw(size, &mut dice);
            let clues = draft(Vec::new(), &solution, order.depth, &mut dice, &mut judge);
            let sketched = judge.depth(&clues, 3).filter(|_| !has_spare(&clues, &mut judge));
            let text = script::write(order, &THEMES[dice.below(THEMES.len())], &clues, &mut dice);
            assert_eq!(depth_if_sound(&text), sketched, "{text}");
            depths.insert(sketched);
        }
        assert!(depths.is_superset(&[None, Some(0), Some(1)].into()), "{depths:?}");
    }
}
