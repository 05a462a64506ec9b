//! Lessons on random puzzles, against the enumeration of every way to fill their grids.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Ending, Finder, PointId, Reply, Tutor};
use crate::session::{KnowledgeBase, Source};
use crate::syntax::Code;

const SIZE: usize = 3;
const SLOTS: [&str; 3] = ["p", "q", "r"];
const ORDERS: [[usize; SIZE]; 6] =
    [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

/// The value of each slot at each house.
type World = [[usize; SIZE]; 3];
/// A slot with a value.
type Mark = (usize, usize);

#[derive(Clone, Copy, Debug)]
enum Clue {
    Together(Mark, Mark),
    Before(Mark, Mark),
    NotAt(Mark, usize),
}

impl Clue {
    fn holds(self, world: &World) -> bool {
        let house = |(slot, value): Mark| world[slot].iter().position(|&it| it == value);
        match self {
            Self::Together(a, b) => house(a) == house(b),
            Self::Before(a, b) => house(a) < house(b),
            Self::NotAt(a, at) => house(a) != Some(at),
        }
    }

    fn text(self) -> String {
        let atom = |(slot, value): Mark, house: &str| format!("{}({house}, {value})", SLOTS[slot]);
        match self {
            Self::Together(a, b) => {
                format!("forall ?h in s: {} <=> {}", atom(a, "?h"), atom(b, "?h"))
            }
            Self::Before(a, b) => {
                format!(
                    "forall ?h in s, ?k in s: {} and {} => ?h < ?k",
                    atom(a, "?h"),
                    atom(b, "?k")
                )
            }
            Self::NotAt(a, at) => format!("not {}", atom(a, &at.to_string())),
        }
    }
}

fn clue() -> impl Strategy<Value = Clue> {
    let mark = || (0..SLOTS.len(), 0..SIZE);
    prop_oneof![
        (mark(), mark()).prop_map(|(a, b)| Clue::Together(a, b)),
        (mark(), mark()).prop_map(|(a, b)| Clue::Before(a, b)),
        (mark(), 0..SIZE).prop_map(|(a, at)| Clue::NotAt(a, at)),
    ]
}

fn worlds() -> Vec<World> {
    (0..216).map(|at| [ORDERS[at / 36], ORDERS[at / 6 % 6], ORDERS[at % 6]]).collect()
}

fn value(world: &World, PointId(cell): PointId) -> bool {
    world[cell / (SIZE * SIZE)][cell / SIZE % SIZE] == cell % SIZE
}

fn source(clues: &[Clue]) -> Source {
    let slots = SLOTS.map(|slot| format!("slot {slot}(s, s): one_to_one.\n")).concat();
    let clues: Vec<_> = clues
        .iter()
        .enumerate()
        .map(|(at, it)| format!("clue \"{at}\": {}.\n", it.text()))
        .collect();
    Source::typed(&format!("set s = {{0..2}}.\n{slots}{}", clues.concat()))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn each_step_follows_from_what_it_cites_and_the_tutor_judges_rightly(
        mut clues in prop::collection::vec(clue(), 1..24),
        hidden in prop::option::weighted(0.9, 0..216_usize),
        guesses in prop::collection::vec((0..27_usize, any::<bool>()), 40),
    ) {
        let worlds = worlds();
        clues.retain(|clue| hidden.is_none_or(|at| clue.holds(&worlds[at])));
        let solutions: Vec<_> = worlds.iter().filter(|world| clues.iter().all(|it| it.holds(world))).collect();
        let mut base = KnowledgeBase::new();
        let course = match super::prepare(&mut base, &source(&clues)).1 {
            Ok(course) => course,
            Err(error) => {
                prop_assert!(solutions.is_empty() && error.code() == Code::Contradiction, "{error}");
                return Ok(());
            }
        };
        prop_assert_eq!(course.ending == Ending::Solved, solutions.len() == 1);
        let settled = |cell| Some(value(solutions[0], cell)).filter(|&it| solutions.iter().all(|world| value(world, cell) == it));
        let mut tutor = Tutor::new(base, course);
        let mut guesses = guesses.into_iter();
        while tutor.asked.is_some() {
let before = tutor.board.clone();
let guess = guesses.next();
            let line = guess.map_or("next".into(), |(cell, holds)| {
                let fact = tutor.course[PointId(cell)].fact(holds);
                if cell % 4 == 0 { format!("suppose {}", tutor.course[PointId(cell)].fact(!holds)) } else { fact.to_string() }
            });
            let reply = tutor.reply(&line);
            let cited = |&at: &usize| clues[tutor.course.clues[at].label.as_ref().unwrap().parse::<usize>().unwrap()];
            let verdict = guess.and_then(|(cell, holds)| Some(settled(PointId(cell))? == holds));
            match &reply {
                Reply::Taken(_, Finder::Tutor) => {}
                Reply::Taken(..) | Reply::Known(_) | Reply::NotYetShown | Reply::NotYetSupposed(_) | Reply::NotYetRefuted => prop_assert_eq!(verdict, Some(true)),
                Reply::Wrong { clues: broken, .. } => {
                    let (cell, holds) = guess.unwrap();
                    let shown = || tutor.course.cells().filter(|&it| before.has(it));
                    let fits = |world: &&World| shown().all(|it| settled(it) == Some(value(world, it)));
                    let mut left = worlds.iter().filter(fits).filter(|world| broken.iter().map(cited).all(|it| it.holds(world)));
                    prop_assert!(left.all(|world| value(world, PointId(cell)) != holds), "`{line}` breaks no such clues");
                }
                Reply::NotDetermined => prop_assert_eq!(verdict, None),
                Reply::LeadsNowhere => prop_assert!(line.starts_with("suppose")),
                _ => prop_assert!(false, "`{line}` was not understood"),
            }
            let Reply::Taken(step, _) = reply else { continue };
            prop_assert!(step.needs.iter().all(|&need| before.has(need)));
            for world in &worlds {
                let agrees = |cell: PointId| settled(cell) == Some(value(world, cell));
                if step.clues.iter().map(cited).all(|it| it.holds(world)) && step.needs.iter().copied().all(agrees) {
                    prop_assert!(step.concluded().chain(step.crossed.iter().copied()).all(agrees), "after `{line}`");
                }
            }
        }
        for cell in tutor.course.cells() {
            prop_assert_eq!(tutor.board.has(cell), settled(cell).is_some());
        }
    }
}
