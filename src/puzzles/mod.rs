//! Makes up grid puzzles: people in a row, each with one value of each attribute.
//!
//! Most drafts have the wrong depth, so they are judged on a sketch, which is far quicker than a
//! knowledge base. The reasoner itself has the last word on the text that is given out.
//!
//! | file | job |
//! |---|---|
//! | `order`, `dice` | the puzzle that is wanted, and the random choices that its seed gives |
//! | `clue` | the kinds of clue, and drawing a true one |
//! | `sketch` | what follows from clues, and at what depth |
//! | `theme`, `script` | the words, and the `.kb` text |

mod clue;
mod dice;
mod order;
mod script;
mod sketch;
mod theme;

use self::clue::{Clue, Solution};
use self::dice::Dice;
pub use self::order::{OWN_SEEDS, Order, SIDES, Size};
use self::script::Ends;
use self::sketch::{Difficulty, Solver};
use self::theme::THEMES;
use crate::session::report::Topic;
use crate::session::socratic::{Socratic, Solutions};
use crate::session::{KnowledgeBase, Outcome};

/// The search ends after this many looks at a clue or an attribute. Unlike a time, that is the same
/// on every machine.
const WORK: u64 = 400_000_000;
/// The search also ends once the reasoner has rejected this many drafts, as it does one that passes
/// its limits.
const MAX_REJECTIONS: usize = 5;
/// A draft that is still too easy after so many changes is given up.
const TRADES: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    TooDeep,
    NotFound,
}

/// Returns the text of a puzzle with one solution, no spare clue, and exactly the depth that was
/// ordered.
pub fn puzzle(order: Order) -> Result<String, Refusal> {
    let Order { size, depth, seed } = order;
    if depth > size.deepest() {
        return Err(Refusal::TooDeep);
    }
    let mut dice = Dice::new(seed);
    let mut solver = Solver::new(size);
    let mut rejections = 0;
    let theme = &THEMES[dice.below(THEMES.len())];
    while solver.work < WORK && rejections < MAX_REJECTIONS {
        let solution = Solution::draw(size, &mut dice);
        let mut clues = draft(Vec::new(), &solution, depth, &mut dice, &mut solver);
        if depth > 1 {
            clues = harden(clues, &solution, depth, &mut dice, &mut solver);
        }
        if solver.depth(&clues, depth) == Some(depth)
            && !(depth == 0 && has_spare(&clues, &mut solver))
        {
            // A clue that is stated from one end propagates less, which now and then adds a level.
            let plain = script::write(order, theme, &clues, Ends::One, &mut dice.clone());
            let full = script::write(order, theme, &clues, Ends::Both, &mut dice);
            let mut texts = [plain, full].into_iter();
            if let Some(text) = texts.find(|it| depth_if_sound(it) == Some(depth)) {
                return Ok(text);
            }
            rejections += 1;
        }
    }
    Err(Refusal::NotFound)
}

/// Adds clues until there is one solution, and then drops what it can. For depth 0, propagation
/// must find it.
fn draft(
    mut clues: Vec<Clue>,
    solution: &Solution,
    depth: usize,
    dice: &mut Dice,
    solver: &mut Solver,
) -> Vec<Clue> {
    let mut suffice = |clues: &[Clue]| {
        if depth == 0 { solver.depth(clues, 0).is_some() } else { solver.is_unique(clues) }
    };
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

/// Hardly any draft needs nested suppositions, so this trades clues for others as long as that
/// makes it no easier.
fn harden(
    mut clues: Vec<Clue>,
    solution: &Solution,
    depth: usize,
    dice: &mut Dice,
    solver: &mut Solver,
) -> Vec<Clue> {
    let mut difficulty = solver.difficulty(&clues);
    for _ in 0..TRADES {
        if difficulty == Difficulty::Unsolved || solver.work >= WORK {
            break;
        }
        let mut kept = dice.shuffled(clues.iter().copied());
        kept.truncate(clues.len().saturating_sub(1 + dice.below(2)));
        let traded = draft(kept, solution, depth, dice, solver);
        let its_difficulty = solver.difficulty(&traded);
        if its_difficulty >= difficulty {
            (clues, difficulty) = (traded, its_difficulty);
        }
    }
    clues
}

fn has_spare(clues: &[Clue], solver: &mut Solver) -> bool {
    (0..clues.len()).any(|at| solver.is_unique(&[&clues[..at], &clues[at + 1..]].concat()))
}

/// Returns the depth of a puzzle's leading questions, if `check` finds one solution and no spare
/// clue.
fn depth_if_sound(text: &str) -> Option<usize> {
    let outcomes = KnowledgeBase::new().run(&format!("{text}check. questions.")).ok()?;
    let [.., Outcome::Report(checked), Outcome::Report(led)] = &outcomes[..] else { return None };
    match (&*checked.0, &*led.0) {
        (
            Topic::Socratic(Socratic::Checked(Solutions::One, Some(spare))),
            Topic::Socratic(Socratic::Questions(led)),
        ) if spare.shown.is_empty() => {
            Some(led.questions.iter().map(|it| it.question.depth()).max().unwrap_or(0))
        }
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
            let order = Order { size, depth: dice.below(3), seed };
            let mut solver = Solver::new(size);
            let solution = Solution::draw(size, &mut dice);
            let clues = draft(Vec::new(), &solution, order.depth, &mut dice, &mut solver);
            let sketched = solver.depth(&clues, 3).filter(|_| !has_spare(&clues, &mut solver));
            let theme = &THEMES[dice.below(THEMES.len())];
            let text = script::write(order, theme, &clues, Ends::Both, &mut dice);
            assert_eq!(depth_if_sound(&text), sketched, "{text}");
            depths.insert(sketched);
        }
        assert!(depths.is_superset(&[None, Some(0), Some(1)].into()), "{depths:?}");
    }
}
