//! The query-tree keeps a rule exactly when some derivation uses it. The reference is a search
//! through all the facts of a small domain.

use proptest::prelude::*;

use super::harness::{Reached, hold};
use super::programs::Dice;
use crate::KnowledgeBase;

/// The first three slots are stored, and the others are derived.
const SLOTS: [&str; 6] = ["e", "f", "g", "p", "q", "r"];
const VARIABLES: [&str; 3] = ["?x", "?y", "?z"];
const SETS: [&str; 3] = ["meat", "beef", "sweet"];

/// The values are 0 to 25. Those below `NAMES` are numbers, with room for a short chain beside each
/// constant, and the rest stand for names.
const SIZE: usize = 26;
const NAMES: usize = 23;
const CONSTANTS: [usize; 2] = [7, 15];

/// What the ordered values stand for.
#[derive(Clone, Copy, Debug)]
enum Scale {
    Numbers,
    Dates,
}

impl Scale {
    fn text(self, value: usize) -> String {
        match self {
            Self::Numbers => value.to_string(),
            Self::Dates => format!("{}-02-28", 1990 + value),
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Test {
    Variables(usize, &'static str, usize),
    Constant(usize, &'static str, usize),
    In(usize, usize),
}

impl Test {
    /// Picks a random test. A program has either sorts or an order, because in this model a numeric
    /// constant can be in only one set.
    fn any(dice: &mut Dice, variables: usize, has_sorts: bool) -> Self {
        let var = dice.below(variables);
        let comparator = dice.pick(&["<", ">", "<=", ">=", "<=", ">=", "!=", "="]);
        let other = (var + 1 + dice.below(variables - 1)) % variables;
        match dice.below(4) {
            0 if has_sorts => Self::Variables(var, dice.pick(&["=", "!="]), other),
            _ if has_sorts => Self::In(var, dice.below(3)),
            0 | 1 => Self::Variables(var, comparator, other),
            _ => Self::Constant(var, comparator, dice.pick(&CONSTANTS)),
        }
    }

    fn holds(self, values: [usize; 3]) -> bool {
        let (a, comparator, b) = match self {
            Self::Variables(var, comparator, other) => (values[var], comparator, values[other]),
            Self::Constant(var, comparator, constant) => (values[var], comparator, constant),
            Self::In(var, set) => {
                return values[var] % 4 == set || (values[var] % 4, set) == (1, 0);
            }
        };
        match comparator {
            "=" => a == b,
            "!=" => a != b,
            _ => {
                a.max(b) < NAMES
                    && (a == b && comparator.len() == 2
                        || a != b && (a < b) == comparator.starts_with('<'))
            }
        }
    }

    fn text(self, scale: Scale) -> String {
        match self {
            Self::Variables(var, comparator, other) => {
                format!("{} {comparator} {}", VARIABLES[var], VARIABLES[other])
            }
            Self::Constant(var, comparator, constant) => {
                format!("{} {comparator} {}", VARIABLES[var], scale.text(constant))
            }
            Self::In(var, set) => format!("isa({}, {})", VARIABLES[var], SETS[set]),
        }
    }
}

/// A slot, and the variables of its two places.
type Literal = (usize, [usize; 2]);

#[derive(Debug)]
struct Rule {
    head: usize,
    body: Vec<Literal>,
    tests: Vec<Test>,
    /// The branches of an `or` that ends the rule, if there are any.
    branches: Vec<Test>,
}

#[derive(Debug)]
struct Program {
    scale: Scale,
    has_sorts: bool,
    /// For each stored slot, the cases of its constraint.
    constraints: Vec<Vec<Vec<Test>>>,
    rules: Vec<Rule>,
    question: Vec<Test>,
}

fn program(seed: u64) -> Program {
    let dice = &mut Dice::many_from_seed(seed, 500);
    let has_sorts = dice.one_in(4);
    let tests = |dice: &mut Dice, variables, least| {
        (0..least + dice.below(2))
            .map(|_| Test::any(dice, variables, has_sorts))
            .collect::<Vec<_>>()
    };
    let constraints =
        (0..3).map(|_| (0..1 + dice.below(2)).map(|_| tests(dice, 2, 1)).collect()).collect();
    let rules = (0..6).map(|at| {
        let head = 3 + at / 2;
        let slot = |dice: &mut Dice| dice.below(if at % 2 == 0 { 3 + at / 2 } else { 6 });
        let body = if dice.one_in(2) {
            vec![(slot(dice), [0, 1])]
        } else {
            vec![(slot(dice), [0, 2]), (slot(dice), [2, 1])]
        };
        Rule { head, tests: tests(dice, 1 + body.len(), 0), branches: Vec::new(), body }
    });
    let rules = rules.collect();
    Program {
        scale: Scale::Numbers,
        has_sorts,
        constraints,
        rules,
        question: tests(dice, 2, 0).into_iter().filter(|_| !has_sorts).collect(),
    }
}

/// Generates a program over dates, in which some rules end with an `or`.
fn dated_program((seed, other_seed): (u64, u64)) -> Program {
    let dice = &mut Dice::from_seed(other_seed);
    let mut program = program(seed);
    let has_sorts = program.has_sorts;
    for rule in &mut program.rules {
        if dice.one_in(2) {
            rule.branches =
                [(); 2].map(|()| Test::any(dice, 1 + rule.body.len(), has_sorts)).into();
        }
    }
    Program { scale: Scale::Dates, ..program }
}

impl Program {
    fn text(&self) -> String {
        let listed = |tests: &[Test], between| {
            tests.iter().map(|test| test.text(self.scale)).collect::<Vec<_>>().join(between)
        };
        let after = |tests: &[Test]| {
            if tests.is_empty() { String::new() } else { format!(", {}", listed(tests, ", ")) }
        };
        let mut lines = vec!["subset(beef, meat), disjoint(meat, sweet).".to_owned()];
        for (slot, cases) in SLOTS.iter().zip(&self.constraints) {
            let cases: Vec<_> = cases.iter().map(|tests| listed(tests, " and ")).collect();
            lines.push(format!("constraint {slot}(?x, ?y): {}.", cases.join(" or ")));
        }
        for (at, Rule { head, body, tests, branches }) in self.rules.iter().enumerate() {
            let body: Vec<_> = body
                .iter()
                .map(|&(slot, [a, b])| {
                    format!("{}({}, {})", SLOTS[slot], VARIABLES[a], VARIABLES[b])
                })
                .collect();
            let either = if branches.is_empty() {
                String::new()
            } else {
                format!(", ({})", listed(branches, " or "))
            };
            lines.push(format!(
                "rule r{at}: {}(?x, ?y) <- {}{}{either}.",
                SLOTS[*head],
                body.join(", "),
                after(tests)
            ));
        }
        format!("{}\nrelevant r(?x, ?y){}.", lines.join("\n"), after(&self.question))
    }

    /// Returns whether each rule is in a derivation of an answer, given every fact that the
    /// constraints allow.
    fn used(&self) -> Vec<bool> {
        let all = |depth| {
            (0..SIZE * SIZE * depth).map(|at| [at % SIZE, at / SIZE % SIZE, at / SIZE / SIZE])
        };
        let meet = |tests: &[Test], values| tests.iter().all(|test| test.holds(values));
        let mut holds = [[[false; SIZE]; SIZE]; 6];
        let mut needed = [[[false; SIZE]; SIZE]; 6];
        for (slot, cases) in self.constraints.iter().enumerate() {
            all(1).for_each(|it| {
                holds[slot][it[0]][it[1]] = cases.iter().any(|tests| meet(tests, it))
            });
        }
        all(1).for_each(|it| needed[5][it[0]][it[1]] = meet(&self.question, it));
        let instances = |rule: &Rule| {
            all(if rule.body.len() == 1 { 1 } else { SIZE })
                .filter(|&it| meet(&rule.tests, it))
                .filter(|&it| {
                    rule.branches.is_empty() || rule.branches.iter().any(|or| or.holds(it))
                })
                .collect()
        };
        let instances: Vec<Vec<_>> = self.rules.iter().map(instances).collect();
        let mut used = vec![false; self.rules.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (at, rule) in self.rules.iter().enumerate() {
                for it in &instances[at] {
                    if rule.body.iter().all(|&(slot, [a, b])| holds[slot][it[a]][it[b]]) {
                        has_grown |= !std::mem::replace(&mut holds[rule.head][it[0]][it[1]], true);
                        if needed[rule.head][it[0]][it[1]] {
                            used[at] = true;
                            for &(slot, [a, b]) in &rule.body {
                                has_grown |=
                                    !std::mem::replace(&mut needed[slot][it[a]][it[b]], true);
                            }
                        }
                    }
                }
            }
        }
        used
    }
}

fn keeps_the_rules_in_use(program: Program) -> Result<Reached, String> {
    let text = program.text();
    let mut got = String::new();
    let outcomes = KnowledgeBase::new().run(&text).map_err(|error| error.to_string())?;
    outcomes.iter().for_each(|outcome| crate::render::plain::outcome(&mut got, outcome));
    let unused = program.used().into_iter().enumerate().filter(|&(_, is_used)| !is_used);
    let expected: Vec<_> = unused.map(|(at, _)| format!("irrelevant: r{at}")).collect();
    if !got.lines().eq(&expected) {
        return Err(format!("{text}\nthe search: {expected:?}\nthe tree: {got}"));
    }
    Ok(Reached::from([WANTED[expected.len() / 3]]))
}

const WANTED: [&str; 3] = ["most kept", "some dropped", "all dropped"];

#[test]
fn a_rule_is_kept_exactly_if_a_derivation_uses_it() {
    hold(150, &any::<u64>().prop_map(program), &WANTED, keeps_the_rules_in_use);
}

#[test]
fn the_same_holds_with_dates_and_branches() {
    hold(60, &any::<(u64, u64)>().prop_map(dated_program), &WANTED, keeps_the_rules_in_use);
}
