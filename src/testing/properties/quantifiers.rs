//! Formulas with `different`, variable counts and sets, sets written in place and `of` on a wide
//! slot hold in the worlds that enumeration finds, as clues, as axioms and as questions.

use std::rc::Rc;

use proptest::prelude::*;

use super::harness::{Reached, decide, hold, parse, run};
use super::programs::dice::Dice;
use crate::KnowledgeBase;

const DECLARATIONS: &str = "set keys = {0, 1}. set values = {0..2}. set high = {1, 2}.
    set none = {}. set groups = {keys, high, none}. slot t(keys, keys, values): single, total.";
const GROUPS: [&[i64]; 3] = [&[0, 1], &[1, 2], &[]];

/// The value of `t` for each key, row by row.
type World = [i64; 4];
/// What a piece of text means in a world, given the values of the variables by depth. A set is
/// held as its position in `GROUPS`.
type Meaning<T> = Rc<dyn Fn(&World, &[i64]) -> T>;

struct Writer {
    dice: Dice,
    /// For each variable in scope, whether its value is a set.
    scope: Vec<bool>,
    reached: Reached,
}

impl Writer {
    fn variable(&mut self, is_set: bool) -> Option<usize> {
        let all: Vec<_> = (0..self.scope.len()).filter(|&at| self.scope[at] == is_set).collect();
        (!all.is_empty() && !self.dice.one_in(4)).then(|| self.dice.pick(&all))
    }

    fn number(&mut self) -> (String, Meaning<i64>) {
        let constant = self.dice.below(2) as i64;
        match self.variable(false) {
            Some(at) => (format!("?v{at}"), Rc::new(move |_, vars| vars[at])),
            None => (constant.to_string(), Rc::new(move |_, _| constant)),
        }
    }

    fn term(&mut self) -> (String, Meaning<Option<i64>>) {
        let (row, its_row) = self.number();
        if self.dice.one_in(4) {
            return (row, Rc::new(move |world, vars| Some(its_row(world, vars))));
        }
        let (column, its_column) = self.number();
        let value = move |world: &World, vars: &[i64]| {
            let (row, column) = (its_row(world, vars), its_column(world, vars));
            (row < 2 && column < 2).then(|| world[(2 * row + column) as usize])
        };
        (format!("t of ({row}, {column})"), Rc::new(value))
    }

    fn leaf(&mut self) -> (String, Meaning<bool>) {
        let count = 2 + self.dice.below(2);
        let (texts, terms): (Vec<_>, Vec<_>) = (0..count).map(|_| self.term()).unzip();
        let is_different = self.dice.one_in(2);
        let holds = move |world: &World, vars: &[i64]| {
            let pair = |a: usize, b: usize| terms[a](world, vars).zip(terms[b](world, vars));
            let differ = |a, b| pair(a, b).is_some_and(|(a, b)| a != b);
            match is_different {
                true => (0..count).all(|a| (0..a).all(|b| differ(a, b))),
                false => pair(0, 1).is_some_and(|(a, b)| a <= b),
            }
        };
        self.reached.extend(is_different.then_some("different"));
        let text = match is_different {
            true => format!("different{{{}}}", texts.join(", ")),
            false => format!("{} <= {}", texts[0], texts[1]),
        };
        (text, Rc::new(holds))
    }

    /// Writes a range, and brings its variable into scope.
    fn ranged(&mut self) -> (String, Meaning<Vec<i64>>) {
        let own = self.scope.len();
        if let Some(at) = self.variable(true) {
            self.scope.push(false);
            self.reached.insert("a variable set");
            let members = move |_: &World, vars: &[i64]| GROUPS[vars[at] as usize].to_vec();
            return (format!("?v{own} in ?v{at}"), Rc::new(members));
        }
        let (set, members, is_set): (_, &[i64], _) = self.dice.pick(&[
            ("keys", &[0, 1][..], false),
            ("{0..2}", &[0, 1, 2], false),
            ("{1, 3}", &[1, 3], false),
            ("groups", &[0, 1, 2], true),
            ("{keys, high}", &[0, 1], true),
        ]);
        self.scope.push(is_set);
        (format!("?v{own} in {set}"), Rc::new(move |_, _| members.to_vec()))
    }

    fn formula(&mut self, depth: usize) -> (String, Meaning<bool>) {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf() };
        if self.dice.one_in(4) {
            let [(a, if_a), (b, then_b)] = [(); 2].map(|()| self.formula(depth));
            let holds =
                move |world: &World, vars: &[i64]| !if_a(world, vars) || then_b(world, vars);
            return (format!("({a}) => ({b})"), Rc::new(holds));
        }
        let word = self.dice.pick(&["forall", "exists", "exactly", "atleast", "atmost"]);
        let (written, count) = self.number();
        let counts = !matches!(word, "forall" | "exists");
        self.reached.extend((counts && written.starts_with('?')).then_some("a variable count"));
        let outer = self.scope.len();
        let (over, ranges): (Vec<_>, Vec<_>) =
            (0..=self.dice.below(2)).map(|_| self.ranged()).unzip();
        let (body, body_holds) = self.formula(depth);
        self.scope.truncate(outer);
        let holds = move |world: &World, vars: &[i64]| {
            let tuples = ranges.iter().fold(vec![vars.to_vec()], |starts, range| {
                let longer = starts.iter().flat_map(|start| {
                    range(world, start).into_iter().map(move |it| [&start[..], &[it]].concat())
                });
                longer.collect()
            });
            let found = tuples.iter().filter(|tuple| body_holds(world, tuple)).count() as i64;
            match word {
                "forall" => found == tuples.len() as i64,
                "exists" => found > 0,
                "exactly" => found == count(world, vars),
                "atleast" => found >= count(world, vars),
                _ => found <= count(world, vars),
            }
        };
        let written = if counts { written } else { String::new() };
        (format!("{word} {written} {}: {body}", over.join(", ")), Rc::new(holds))
    }
}

fn check(seed: u64) -> Result<Reached, String> {
    let dice = Dice::many_from_seed(seed, 1024);
    let mut writer = Writer { dice, scope: Vec::new(), reached: Reached::new() };
    let (formula, holds) = writer.formula(2);
    // The clue is stated as it prints, which tests the printer too.
    let clue = parse(&format!("clue {formula}.")).to_string();
    for _ in 0..4 {
        let world: World = [(); 4].map(|()| writer.dice.below(3) as i64);
        let facts = (0..4).map(|at| format!("t({}, {}, {})", at / 2, at % 2, world[at]));
        let facts = Vec::from_iter(facts).join(", ");
        let holds = holds(&world, &[]);
        let fail = |how| Err(format!("{DECLARATIONS}\n{facts}.\n{formula}\nis not {holds} {how}"));
        let after = |text: String| {
            let mut kb = KnowledgeBase::new();
            let lines = run(&mut kb, &format!("{DECLARATIONS} {text}"));
            (kb, lines)
        };
        let wanted: &[&str] = if holds { &[] } else { &["error[contradiction]"] };
        if after(format!("{}. tell {facts}.", clue.trim_end_matches('.'))).1 != wanted {
            return fail("as a clue");
        }
        let answer = decide(&mut after(format!("tell {facts}.")).0, &formula)?;
        if answer != [if holds { "yes" } else { "no" }] {
            return fail("as a question");
        }
        let answer = decide(&mut after(format!("axiom {formula}.")).0, &facts)?;
        if matches!(&*answer[0], "yes" | "unknown") != holds {
            return fail("as an axiom");
        }
        writer.reached.insert(if holds { "true" } else { "false" });
    }
    Ok(writer.reached)
}

#[test]
fn agree_with_enumeration() {
    let wanted = ["true", "false", "different", "a variable count", "a variable set"];
    hold(100, &any::<u64>().no_shrink(), &wanted, check);
}
