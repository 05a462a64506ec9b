//! The built-in libraries: that they go together, that the puzzles are sound, and
//! that `allen` and `qpc` agree with independent calculations.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::support::{Folder, deepest, events, meno};

/// Runs each script in a base of its own, and compares its output with its `%= ` lines.
fn all_pass(scripts: impl IntoIterator<Item = (String, String)>) {
    let (mut folder, mut count) = (Folder::new(), 0);
    for (name, script) in scripts {
        folder = folder.with(&format!("cases/{name}.kb"), script);
        count += 1;
    }
    let ran = folder.run(&["test", "cases"]);
    assert_eq!(ran.ended(), (0, format!("{count} passed, 0 failed\n").as_str()), "{}", ran.out);
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Each with how deep its suppositions nest, and whether it has clues to spare. Puzzles share names, such as `rows`.
const PUZZLES: [(&str, u64, bool); 15] = [
    ("pets", 0, false),
    ("sudoku4", 0, false),
    ("jobs", 0, false),
    ("knights", 1, false),
    ("caskets", 1, false),
    ("race", 1, false),
    ("quiz", 1, false),
    ("bank", 1, false),
    ("mystery", 1, false),
    ("zebra", 1, false),
    ("queens", 1, false),
    ("magic", 1, true),
    ("togo", 2, false),
    ("money", 3, false),
    ("sudoku9", 2, false),
];
/// Solving these takes too long without optimisation.
const HARD: [&str; 2] = ["money", "sudoku9"];

fn is_puzzle(name: &str) -> bool {
    PUZZLES.iter().any(|(puzzle, ..)| *puzzle == name)
}

fn libraries() -> Vec<String> {
    let paths = fs::read_dir(root().join("kbs")).unwrap().map(|entry| entry.unwrap().path());
    let mut names: Vec<_> = paths.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned()).collect();
    names.sort();
    names
}

/// The libraries that all go together: those that are no puzzles, and `bank`.
fn companions() -> Vec<String> {
    libraries().into_iter().filter(|name| name == "bank" || !is_puzzle(name)).collect()
}

#[test]
fn each_puzzle_has_a_story_one_solution_and_its_row_in_the_guide() {
    let guide = fs::read_to_string(root().join("docs/writing-puzzles.md")).unwrap();
    for (name, depth, has_spare) in PUZZLES {
        let events = events(&meno(&["run", "--format", "json", "-e", &format!("use {name}. check.")]));
        let [story @ .., _loaded, checked] = &events[..] else { panic!("{name}: {events:?}") };
        assert!(!story.is_empty() && story.iter().all(|it| it["type"] == "said"), "{name}: {story:?}");
        assert_eq!(checked["solutions"], "1", "{name}");
        assert_eq!(!checked["spare"]["statements"].as_array().unwrap().is_empty(), has_spare, "{name}");
        assert!(guide.contains(&format!("(../kbs/{name}.kb) | {depth} |")), "{name}");
    }
}

fn assert_solved(hard: bool) {
    for (name, depth, _) in PUZZLES.into_iter().filter(|(name, ..)| HARD.contains(name) == hard) {
        let events = events(&meno(&["run", "--format", "json", "-e", &format!("use {name}. models 1. solve.")]));
        let [.., models, solved] = &events[..] else { panic!("{name}: {events:?}") };
        assert_eq!((&solved["grids"], deepest(solved)), (&models["models"][0], depth), "{name}");
    }
}

#[test]
fn questions_of_the_stated_depth_solve_each_puzzle() {
    assert_solved(false);
}

#[test]
#[cfg_attr(debug_assertions, ignore = "slow without --release")]
fn questions_of_the_stated_depth_solve_the_hard_puzzles() {
    assert_solved(true);
}

#[test]
fn any_library_can_follow_any_other_or_itself() {
    let names = companions();
    let pairs = names.iter().flat_map(|first| names.iter().map(move |second| (first, second)));
    all_pass(pairs.map(|(first, second)| (format!("{first}-{second}"), format!("use {first}. use {second}.\n"))));
}

#[test]
fn each_dialogue_goes_the_same_with_all_libraries_in_use() {
    let names = companions();
    let uses: Vec<_> = names.iter().map(|name| format!("use {name}.\n")).collect();
    let (forwards, backwards) = (uses.concat(), uses.iter().rev().cloned().collect::<String>());
    let dialogues =
        names.iter().map(|name| (name, fs::read_to_string(root().join(format!("scripts/{name}.kb"))).unwrap()));
    // `decide` quantifies over every name, so its questions are other ones in a larger base. `relevant` lists every rule.
    let is_apart = |dialogue: &str| !dialogue.contains("\ndecide ") && !dialogue.contains("\nrelevant ");
    all_pass(dialogues.filter(|(_, dialogue)| is_apart(dialogue)).flat_map(|(name, dialogue)| {
        [
            (format!("{name}-forwards"), format!("{forwards}{dialogue}")),
            (format!("{name}-backwards"), format!("{backwards}{dialogue}")),
        ]
    }));
}

type Interval = (u8, u8);

/// All intervals over enough points for so many of them to lie in every possible way.
fn intervals(how_many: u8) -> Vec<Interval> {
    (0..2 * how_many).flat_map(|end| (0..end).map(move |start| (start, end))).collect()
}

fn relation((start, end): Interval, (other_start, other_end): Interval) -> &'static str {
    match (end.cmp(&other_start), start.cmp(&other_end), start.cmp(&other_start), end.cmp(&other_end)) {
        (Less, ..) => "before",
        (Equal, ..) => "meets",
        (_, Greater, ..) => "after",
        (_, Equal, ..) => "met_by",
        (.., Less, Less) => "overlaps",
        (.., Less, Equal) => "finished_by",
        (.., Less, Greater) => "contains",
        (.., Equal, Less) => "starts",
        (.., Equal, Equal) => "equals",
        (.., Equal, Greater) => "started_by",
        (.., Greater, Less) => "during",
        (.., Greater, Equal) => "finishes",
        (.., Greater, Greater) => "overlapped_by",
    }
}

type Relations = BTreeSet<&'static str>;

fn all_relations() -> Relations {
    let all = intervals(2);
    all.iter().flat_map(|&a| all.iter().map(move |&b| relation(a, b))).collect()
}

/// Questions that pin the relation of `from` to `to` down to exactly these.
fn expect_relations(from: &str, to: &str, possible: &Relations) -> String {
    let mut script = format!("ask may_be({from}, {to}, ?r).\n");
    for name in possible {
        writeln!(script, "%= ?r = {name}").unwrap();
    }
    for name in all_relations() {
        let answer = match (possible.contains(name), possible.len()) {
            (false, _) => "no",
            (true, 1) => "yes",
            (true, _) => "unknown",
        };
        writeln!(script, "ask {name}({from}, {to}).\n%= {answer}").unwrap();
    }
    script
}

/// For each pair of relations from `a` to `b` and from `b` to `c`, those that occur from `a` to `c`.
fn compositions() -> BTreeMap<(&'static str, &'static str), Relations> {
    let (all, mut table) = (intervals(3), BTreeMap::<_, Relations>::new());
    for &a in &all {
        for &b in &all {
            for &c in &all {
                table.entry((relation(a, b), relation(b, c))).or_default().insert(relation(a, c));
            }
        }
    }
    table
}

#[test]
fn allen_composes_as_integer_intervals_do() {
    let table = compositions();
    assert_eq!((table.len(), table.values().map(BTreeSet::len).sum::<usize>()), (169, 409));
    all_pass(table.iter().map(|((first, second), possible)| {
        let questions = expect_relations("a", "c", possible);
        (format!("{first}-{second}"), format!("use allen. {first}(a, b). {second}(b, c).\n{questions}"))
    }));
}

#[test]
fn allen_finds_every_impossible_triangle() {
    all_pass(compositions().iter().map(|((first, second), possible)| {
        let mut script = format!("use allen. {first}(a, b). {second}(b, c).\n");
        for third in all_relations() {
            let answer = if possible.contains(third) { "yes" } else { "contradiction" };
            writeln!(script, "whatif {third}(a, c) ask {third}(a, c).\n%= {answer}").unwrap();
        }
        (format!("{first}-{second}"), script)
    }));
}

#[test]
fn allen_inverts_and_reads_dates_as_integer_intervals_do() {
    let all = intervals(2);
    let pairs = all.iter().flat_map(|&a| all.iter().map(move |&b| (a, b)));
    all_pass(pairs.enumerate().flat_map(|(number, (a, b))| {
        let (forth, back) = (relation(a, b), relation(b, a));
        let questions = [
            expect_relations("a", "b", &Relations::from([forth])),
            expect_relations("b", "a", &Relations::from([back])),
        ]
        .concat();
        let dates = format!("dates(a, {}, {}). dates(b, {}, {}).", a.0, a.1, b.0, b.1);
        [
            (format!("told-{number}"), format!("use allen. {forth}(a, b).\n{questions}")),
            (format!("dated-{number}"), format!("use allen. {dates}\n{questions}")),
        ]
    }));
}

/// Tank `i` empties through pipe `i` into tank `i + 1`, and the last one has no outlet.
fn cascade(tanks: usize) -> String {
    let mut script = String::from("use qpc.\n");
    for tank in 1..=tanks {
        writeln!(script, "isa(tank{tank}, containers).").unwrap();
    }
    for tank in 1..tanks {
        writeln!(script, "spout(pipe{tank}, tank{tank}, tank{}).", tank + 1).unwrap();
    }
    script
}

fn expect_trends(tanks: usize, trend: impl Fn(usize) -> &'static str) -> String {
    (1..=tanks).map(|tank| format!("ask trend(tank{tank}, ?way).\n%= ?way = {}\n", trend(tank))).collect()
}

const SIZES: [usize; 3] = [2, 5, 20];

#[test]
fn water_works_its_way_down_a_cascade() {
    all_pass(SIZES.map(|tanks| {
        let mut script = cascade(tanks) + &expect_trends(tanks, |_| "steady");
        for filled in 1..tanks {
            writeln!(script, "filled_with(tank{filled}, water).").unwrap();
            script += &expect_trends(tanks, |tank| match tank {
                1 => "falling",
                _ if tank <= filled => "ambiguous",
                _ if tank == filled + 1 => "rising",
                _ => "steady",
            });
            writeln!(script, "ask ?n = count{{?f: member(flows, ?f)}}.\n%= ?n = {filled}").unwrap();
        }
        (tanks.to_string(), script)
    }));
}

#[test]
fn known_rates_decide_a_full_cascade() {
    all_pass(SIZES.map(|tanks| {
        // Pipe 0 is a tap. The numbers are never told, only how they compare.
        let rate = |pipe: usize| [2, 1, 1, 3, 2][pipe % 5];
        let mut script = cascade(tanks) + "spout(pipe0, mains, tank1). filled_with(mains, water).\n";
        for tank in 1..=tanks {
            writeln!(script, "filled_with(tank{tank}, water).").unwrap();
        }
        for pipe in 1..tanks {
            let above = pipe - 1;
            script += &match i32::cmp(&rate(above), &rate(pipe)) {
                Greater => format!("faster(pipe{above}, pipe{pipe}).\n"),
                Equal => format!("as_fast(pipe{above}, pipe{pipe}).\n"),
                Less => format!("faster(pipe{pipe}, pipe{above}).\n"),
            };
        }
        let trends = |shut: Option<usize>| {
            let flow = |pipe: usize| if pipe == tanks || Some(pipe) == shut { 0 } else { rate(pipe) };
            expect_trends(tanks, |tank| match i32::cmp(&flow(tank - 1), &flow(tank)) {
                Greater => "rising",
                Equal => "steady",
                Less => "falling",
            })
        };
        script += &trends(None);
        for pipe in 0..tanks {
            write!(script, "shut(pipe{pipe}).\n{}retract shut(pipe{pipe}).\n", trends(Some(pipe))).unwrap();
        }
        (tanks.to_string(), script + &trends(None))
    }));
}
