//! Seeded random programs: whatever is not refused must give what `ask` gives.

use meno::{Code, KnowledgeBase};

use super::databases::{self, answers, ask_all, export, query, select_all};

pub struct Dice(pub u64);

impl Dice {
    pub fn roll(&mut self, sides: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % sides
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.roll(items.len())]
    }
}

/// `MENO_SQL_SEEDS` asks for a longer run.
pub fn seeds() -> u64 {
    std::env::var("MENO_SQL_SEEDS").map_or(100, |seeds| seeds.parse().unwrap())
}

const THINGS: [&str; 5] = ["a", "b", "2", "10", "\"2\""];
const SETS: [&str; 3] = ["s", "t", "u"];
const PAIRS: [&str; 5] = ["e", "f", "p", "q", "r"];

fn literal(dice: &mut Dice, frame: &str, value: &str) -> (String, bool) {
    match dice.roll(12) {
        0 => (format!("m({frame})"), false),
        1 | 2 => (format!("isa({frame}, {})", dice.pick(&SETS)), false),
        3 => (format!("not {}({frame}, {value})", dice.pick(&PAIRS)), true),
        _ => (format!("{}({frame}, {value})", dice.pick(&PAIRS)), true),
    }
}

fn rule(dice: &mut Dice) -> String {
    let mut bound = vec!["?x", "?y"];
    let mut steps = vec![format!("{}(?x, ?y)", dice.pick(&PAIRS))];
    for fresh in ["?z", "?w"].into_iter().take(dice.roll(3)) {
        let frame = dice.pick(&bound);
        let thing = dice.pick(&THINGS);
        let old = dice.pick(&[&bound[..], &[thing]].concat());
        steps.push(match dice.roll(8) {
            0 => format!("{frame} {} {old}", dice.pick(&["=", "!=", "<", ">="])),
            1 => {
                let value = dice.pick(&[old, "_"]);
                format!("unless {}", literal(dice, frame, value).0)
            }
            2 => literal(dice, frame, old).0,
            _ => {
                let (literal, binds) = literal(dice, frame, fresh);
                bound.extend(binds.then_some(fresh));
                literal
            }
        });
    }
    let frame = dice.pick(&bound);
    let value = dice.pick(&[&bound[1..], &bound[..], &["a"]].concat());
    if dice.roll(2) == 0 {
        format!("{} <- {}.", literal(dice, "?x", value).0, steps.join(", "))
    } else {
        format!("{} -> {}.", steps.join(", "), literal(dice, frame, value).0)
    }
}

fn statement(dice: &mut Dice) -> String {
    let [a, b] = [(); 2].map(|()| dice.pick(&THINGS));
    let [s, t] = [(); 2].map(|()| dice.pick(&SETS));
    let [p, q] = [(); 2].map(|()| dice.pick(&PAIRS));
    match dice.roll(24) {
        0 => format!("slot {p}(_, _): {} {q}.", dice.pick(&["inverse", "implies"])),
        1 | 2 => format!(
            "slot {p}(_, _): {}.",
            dice.pick(&["transitive", "transitive", "symmetric", "asymmetric"])
        ),
        3 => format!(
            "slot {p}({s}, {t}): {}.",
            dice.pick(&["transitive", "single", "distinct", "irreflexive"])
        ),
        4 => format!("{}({s}, {t}).", dice.pick(&["subset", "subset", "disjoint"])),
        5 => format!("set {s} = {{{a}, {b}, a}}."),
        6..=11 => rule(dice),
        _ => literal(dice, a, b).0 + ".",
    }
}

#[test]
fn views_agree_with_ask() {
    let slots = [
        "e", "f", "p", "q", "r", "isa", "member", "subset", "not e", "not f", "not p", "not q",
        "not r",
    ];
    let slots = slots.map(|slot| (slot, 2));
    let slots = [&slots[..], &[("m", 1)]].concat();
    let frames = [&THINGS[..], &SETS[..]].concat();
    let (mut compared, mut recursive) = (0, 0);
    for seed in 0..seeds() {
        let mut dice = Dice(seed);
        let mut base = KnowledgeBase::new();
        let start = "e(a, b). f(b, 2). p(2, 10). q(10, a). r(b, a). m(a). isa(b, s). subset(s, t)."
            .to_owned();
        let statements = [start].into_iter().chain((0..20).map(|_| statement(&mut dice)));
        let program = statements
            .filter(|statement| base.run(statement).is_ok())
            .collect::<Vec<_>>()
            .join("\n");
        let script = match export(&mut base, "") {
            Err(error) if error.code() == Code::Unsupported => continue,
            result => result.unwrap(),
        };
        let wanted = match ask_all(&mut base, &slots, &frames) {
            // The views leave out a rule that could only add to a closed set, but that rule can
            // still make `ask` fail.
            Err(error) if matches!(error.code(), Code::Contradiction | Code::Unstratified) => {
                continue;
            }
            result => result.unwrap(),
        };
        let select = |&(slot, _): &(&str, usize)| match slot.strip_prefix("not ") {
            Some(slot) if !script.contains(&format!("VIEW \"not_{slot}\"")) => {
                "SELECT 1 WHERE FALSE".into()
            }
            _ => select_all(slot),
        };
        let found = query(&script, &slots.iter().map(select).collect::<Vec<_>>());
        let is_declaration = |line: &&str| line.starts_with("set ") || line.starts_with("slot ");
        let mut declared =
            databases::base(&program.lines().filter(is_declaration).collect::<Vec<_>>().join("\n"));
        for (((slot, _), mut found), mut wanted) in slots.iter().zip(found).zip(wanted) {
            if slot.starts_with("not ") {
                // The views need not list denials that follow from the declarations alone.
                let mut needs_facts = |row: &Vec<String>| {
                    answers(&mut declared, &format!("ask {slot}({}).", row.join(", ")), &[])
                        .unwrap()
                        .is_empty()
                };
                [&mut found, &mut wanted]
                    .into_iter()
                    .for_each(|rows| rows.retain(&mut needs_facts));
            }
            assert_eq!(found, wanted, "seed {seed}, `{slot}` in\n{program}");
        }
        compared += 1;
        recursive += u64::from(script.matches("WITH RECURSIVE").count() > 1);
    }
    assert!(
        compared > seeds() / 3 && recursive > seeds() / 5,
        "{compared} compared, {recursive} recursive"
    );
}
