//! The tutor on random puzzles, against the enumeration of every way to fill their grids, and on
//! small puzzles with students of several kinds.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::Layout;
use super::{Ending, Finder, Flaw, Reply, Stage, Tutor};
use crate::puzzles::{self, Order, Size};
use crate::session::{KnowledgeBase, Source};
use crate::socratic::Lit;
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

fn holds(world: &World, lit: Lit) -> bool {
    let cell = lit.atom();
    (world[cell / (SIZE * SIZE)][cell / SIZE % SIZE] == cell % SIZE) == lit.is_positive()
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

struct Class {
    base: KnowledgeBase,
    tutor: Tutor,
}

impl Class {
    fn of(source: &Source) -> Result<Self, crate::Error> {
        let mut base = KnowledgeBase::new();
        let course = super::prepare(&mut base, source, Layout::Slots).1?;
        Ok(Self { base, tutor: Tutor::new(course) })
    }

    fn on(text: &str) -> Self {
        Self::of(&Source::typed(text)).unwrap()
    }

    fn say(&mut self, line: &str) -> Reply {
        self.tutor.reply(&mut self.base, line)
    }

    fn words(&self, lit: Lit) -> String {
        self.tutor.course.model.lexicon.clause(lit)
    }

    /// Gives the answer and the reason that the tutor has in mind.
    fn good_answer(&self) -> Option<String> {
        let (course, task) = (&self.tutor.course, self.tutor.task.as_ref()?);
        let clues = course.beyond_rules(task.wanted(&course.model).clues());
        let numbers: String = clues.iter().map(|it| format!(" {}", it.number())).collect();
        let claim = task.question().map_or(String::new(), |it| self.words(it.answer));
        Some(format!("{claim} by the grid{numbers}"))
    }

    /// Answers every question rightly, and checks that each step counts as the student's own.
    fn finish_well(&mut self) {
        while let Some(line) = self.good_answer() {
            let reply = self.say(&line);
            assert!(matches!(reply, Reply::Taken { .. } | Reply::Followed(_)), "{line}");
        }
        assert_eq!(self.tutor.course.left(&self.tutor.board), 0);
        assert!(self.tutor.found().all(|it| it == Finder::Student));
    }
}

/// Solves made-up puzzles on a staircase, and holds each mark against the solution on plain grids.
#[test]
fn a_staircase_has_only_true_marks_and_its_own_reasons_are_accepted() {
    let mut crossing = 0;
    for (seed, places, attributes) in
        (0..12).map(|it| (it, 2 + it as usize % 4, 2 + it as usize % 3))
    {
        let size = Size { places, attributes };
        let text = puzzles::puzzle(Order { size, depth: size.usual_depth(), seed }).unwrap();
        let plain = Class::on(&text).tutor.course;
        let mut base = KnowledgeBase::new();
        let course = super::prepare(&mut base, &Source::typed(&text), Layout::Staircase).1.unwrap();
        let (shape, board) = (course.staircase.unwrap(), course.solved());
        let place = |list: usize, at: usize| match list {
            0 => Some(at),
            _ => (0..places)
                .find(|place| plain.solution[list - 1].cells[place * places + at] == Some(true)),
        };
        for (a, b) in shape.pairs() {
            for (x, y) in (0..places * places).map(|it| (it / places, it % places)) {
                let mark = board.value(course.goal[shape.position((a, x), (b, y))]);
                assert!(mark.map_or(a > 0, |it| it == (place(a, x) == place(b, y))), "{text}");
                crossing += usize::from(a > 0 && mark.is_some());
            }
        }
        Class { base, tutor: Tutor::new(course) }.finish_well();
    }
    assert!(crossing > 100, "the steps seldom use the staircase");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn each_verdict_and_each_accepted_reason_agrees_with_enumeration(
        mut clues in prop::collection::vec(clue(), 1..24),
        hidden in prop::option::weighted(0.9, 0..216_usize),
        guesses in prop::collection::vec((0..54_u32, prop::collection::vec(0..24_usize, 0..3)), 80),
    ) {
        let worlds = worlds();
        clues.retain(|clue| hidden.is_none_or(|at| clue.holds(&worlds[at])));
        let solutions: Vec<_> = worlds.iter().filter(|world| clues.iter().all(|it| it.holds(world))).collect();
        let mut class = match Class::of(&source(&clues)) {
            Ok(class) => class,
            Err(error) => {
                prop_assert!(solutions.is_empty() && error.code() == Code::Contradiction, "{error}");
                return Ok(());
            }
        };
        prop_assert_eq!(class.tutor.course.ending == Ending::Solved, solutions.len() == 1);
        let follows = |lit| solutions.iter().all(|world| holds(world, lit));
        let mut guesses = guesses.into_iter();
        while class.tutor.task.is_some() {
            let Some((index, named)) = guesses.next().filter(|it| it.0 % 9 > 0) else {
                class.say("next");
                continue;
            };
            let (lit, before) = (Lit(index), class.tutor.board.clone());
            let named: Vec<_> = named.iter().map(|it| it % clues.len()).collect();
            let numbers: String = named.iter().map(|it| format!(" {}", it + 1)).collect();
            let fact = class.tutor.course.model.lexicon.fact(lit);
            let line = if index % 9 == 1 { format!("suppose {fact}") } else { format!("{fact} by grid{numbers}") };
            let supposed = class.tutor.task.as_ref().and_then(|it| Some(it.trial.as_ref()?.supposed));
            let is_given = |supposed: Option<Lit>| {
                let fits = |world: &&World| before.trail().iter().chain(&supposed).all(|&it| holds(world, it));
                let mut left = worlds.iter().filter(fits).filter(|world| named.iter().all(|&at| clues[at].holds(world)));
                left.all(|world| holds(world, lit))
            };
            let is_sound = match class.say(&line) {
                Reply::Taken { .. } => is_given(None),
                Reply::Followed(_) => is_given(supposed),
                Reply::Known(lit) => before.holds(lit),
                Reply::NotYetShown(_) | Reply::NotYetFollowed => follows(lit),
                Reply::Supposing if index % 9 != 1 => follows(lit),
                Reply::Supposing => follows(!lit) || supposed == Some(lit),
                Reply::WrongReason(..) => follows(lit) || supposed.is_some(),
                Reply::NoConsequence(_) | Reply::Restated => supposed.is_some(),
                Reply::Wrong(_) => follows(!lit) && matches!(class.say("why"), Reply::Why(_)),
                Reply::NotDetermined => !follows(lit) && !follows(!lit),
                Reply::LeadsNowhere => index % 9 == 1,
                _ => false,
            };
            prop_assert!(is_sound, "after `{line}`");
        }
        for lit in (0..54).map(Lit) {
            prop_assert_eq!(class.tutor.board.holds(lit), follows(lit));
        }
        Class::of(&source(&clues)).unwrap().finish_well();
    }
}

const HOUSES: &str = r#"
    set houses = {1..3}. set paints = {red, blue, green}. set drinks = {tea, water, "apple juice"}.
    slot painted(houses, paints): one_to_one. slot drinks(houses, drinks): one_to_one.
    phrase painted(?h, ?p): "house {?h} is {?p}" else "house {?h} is not {?p}".
    phrase drinks(?h, ?d): "the owner of house {?h} drinks {?d}" else "the owner of house {?h} does not drink {?d}".
    clue "The first house is red": painted(1, red).
    clue "Water is drunk in the red house": forall ?h in houses: painted(?h, red) <=> drinks(?h, water).
    clue "The last house is not blue": not painted(3, blue).
    clue "Tea is drunk in the green house": forall ?h in houses: painted(?h, green) <=> drinks(?h, tea).
"#;

/// No clue gives anything alone, and no two do, so the first step supposes something.
const SWITCHES: &str = r#"
    set lamps = {A, B, C, D, E}. slot lit(lamps).
    phrase lit(?l): "{?l} is bright" else "{?l} is dark".
    clue "1": lit(A) => lit(B). clue "2": lit(B) => lit(C). clue "3": lit(C) => lit(D).
    clue "4": lit(D) => lit(E). clue "5": lit(E) => not lit(A).
"#;

const SQUARES: &str = r#"
    set n = {1..3}. slot at(n, n, n).
    phrase at(?r, ?c, ?d): "row {?r}, column {?c} holds {?d}" else "row {?r}, column {?c} does not hold {?d}".
    clue forall ?r in n, ?c in n: exactly 1 ?d in n: at(?r, ?c, ?d).
    clue forall ?r in n, ?d in n: exactly 1 ?c in n: at(?r, ?c, ?d).
    clue forall ?c in n, ?d in n: exactly 1 ?r in n: at(?r, ?c, ?d).
    at(1, 1, 1). at(1, 2, 2). at(2, 1, 2).
"#;

#[test]
fn a_good_student_is_asked_the_steps_of_the_solution() {
    let libraries = ["use bank.", "use knights.", "use money.", "use queens.", "use zebra."];
    for puzzle in [HOUSES, SWITCHES, SQUARES].into_iter().chain(libraries) {
        let mut class = Class::on(puzzle);
        class.finish_well();
        assert_eq!(class.tutor.found().count(), class.tutor.course.steps.len(), "{puzzle}");
    }
}

#[test]
fn a_student_who_tries_every_option_finds_nothing_alone() {
    for puzzle in [HOUSES, SWITCHES] {
        let mut class = Class::on(puzzle);
        let reasons = ["all", "5", "4", "3", "2", "1", "by the grid"].map(String::from);
        for turn in 0.. {
            let Some(task) = &class.tutor.task else { break };
            let line = match task.question().filter(|_| class.tutor.pending().is_none()) {
                Some(it) => class.words(it.fillings[turn % it.fillings.len()]),
                None => reasons[0].clone(),
            };
            class.say(&line);
            for reason in &reasons {
                let is_break = |it: &super::Task| matches!(it.stage, Stage::Break);
                if class.tutor.pending().is_some()
                    || class.tutor.task.as_ref().is_some_and(is_break)
                {
                    class.say(reason);
                }
            }
            assert!(turn < 200);
        }
        assert!(class.tutor.found().all(|it| it == Finder::Retried));
    }
}

#[test]
fn a_reason_must_give_the_conclusion_with_no_clue_to_spare() {
    let mut class = Class::on(HOUSES);
    assert!(matches!(class.say("clue 1"), Reply::NeedsConclusion));
    for (reason, flaw) in [
        ("by the grid", Flaw::NeedsClue),
        ("by clue 3", Flaw::Insufficient),
        ("by 1 and 3", Flaw::Idle),
        ("by all the clues", Flaw::Idle),
    ] {
        let reply = class.say(&format!("house 1 is red {reason}"));
        assert!(matches!(reply, Reply::WrongReason(_, it) if it == flaw), "{reason}");
    }
    assert!(matches!(class.say("9"), Reply::NoSuchClue(9)));
    let reply = class.say("because the first house is red");
    assert!(matches!(reply, Reply::Taken { finder: Finder::Retried, .. }));
}

#[test]
fn a_part_of_a_reason_is_neither_enough_nor_a_mistake() {
    let mut class = Class::on(
        "set s = {a, b}. slot p(s). clue \"1\": p(a) or p(b). clue \"2\": p(a) or not p(b).",
    );
    assert!(matches!(class.say("yes by 1"), Reply::WrongReason(_, Flaw::Incomplete)));
    assert!(matches!(class.say("1, 2"), Reply::Taken { finder: Finder::Student, .. }));
}

#[test]
fn an_answer_that_was_shown_is_not_the_students_own_after_undo() {
    let mut class = Class::on(HOUSES);
    class.say("next");
    class.say("undo");
    assert!(matches!(class.say("red by 1"), Reply::Taken { finder: Finder::Tutor, .. }));
}

#[test]
fn a_supposition_has_to_be_followed() {
    let mut class = Class::on(SWITCHES);
    assert!(matches!(class.say("A is dark by 1 2 3 4 5"), Reply::NotYetFollowed));
    assert!(matches!(class.say("A is bright"), Reply::Restated));
    assert!(matches!(class.say("B is dark"), Reply::NoConsequence(_)));
    assert!(matches!(class.say("B is bright by 2"), Reply::WrongReason(..)));
    assert!(matches!(class.say("1"), Reply::Followed(_)));
    assert!(matches!(class.say("C is bright by 2"), Reply::Restated));
    assert!(matches!(class.say("1"), Reply::NotBroken));
    assert!(matches!(class.say("all"), Reply::NotBroken));
    assert!(matches!(class.say(&class.good_answer().unwrap()), Reply::Taken { .. }));
}

#[test]
fn any_conclusion_that_is_one_step_away_is_taken_and_no_further_one() {
    let mut class = Class::on(HOUSES);
    assert!(matches!(class.say("3 tea by 4"), Reply::NotYetShown(_)));
    for line in ["3 not blue by 3", "1 red by 1", "3 green, last one left", "3 tea by 4"] {
        assert!(matches!(class.say(line), Reply::Taken { .. }), "{line}");
    }
    let mut class = Class::on(SQUARES);
    assert!(matches!(class.say("r2c3 1"), Reply::NotYetShown(_)));
    assert!(matches!(class.say("r3c1 3, the only place in the column"), Reply::Taken { .. }));
}

#[test]
fn short_forms_are_understood() {
    let meant = |puzzle: &str, line: &str| {
        let mut class = Class::on(puzzle);
        match class.say(line) {
            Reply::NotYetShown(lit) | Reply::Wrong(lit) | Reply::Known(lit) => class.words(lit),
            Reply::NeedsReason => class.words(class.tutor.pending().unwrap()),
            Reply::Ambiguous(lits) => format!("{} readings", lits.len()),
            _ => "nothing".into(),
        }
    };
    let two_slots = "set n = {1..2}. set p = {Al, Bo}. slot age(p, n): one_to_one.
        slot rank(p, n): one_to_one. clue age(Al, 1).";
    for (puzzle, line, expected) in [
        (HOUSES, "house 1 drinks water", "the owner of house 1 drinks water"),
        (HOUSES, "WATER 1", "the owner of house 1 drinks water"),
        (HOUSES, "h2 doesn't drink watr!", "the owner of house 2 does not drink water"),
        (HOUSES, "2 = juice", "the owner of house 2 drinks apple juice"),
        (HOUSES, "not painted(2, red)", "house 2 is not red"),
        (HOUSES, "2 != red", "house 2 is not red"),
        (HOUSES, "it is red", "house 1 is red"),
        (HOUSES, "house 1 is next to red", "nothing"),
        (HOUSES, "house 7 is red", "nothing"),
        (SQUARES, "R3C1 3", "row 3, column 1 holds 3"),
        (SQUARES, "c3 r2 is 1", "row 2, column 3 holds 1"),
        (two_slots, "al 1", "2 readings"),
        (two_slots, "al age 1", "the age of Al is 1"),
    ] {
        assert_eq!(meant(puzzle, line), expected, "{line}");
    }
}
