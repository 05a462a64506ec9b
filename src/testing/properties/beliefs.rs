//! Answers follow the well-founded model, with `unless`, aggregates, defaults and merges in any
//! cycles.
//!
//! What an if-added rule sees depends on what has been asked. So the comparison uses a *probe*: a
//! question that asks every literal in one operation, inside a `whatif`, so that it leaves the
//! history as it was.

use std::collections::BTreeSet;

use super::forms::{AVG, IN, OR, TEST, UNLESS_PATH, forms_in};
use super::harness::{Reached, is_error, parse, run};
use super::ledger::Ledger;
use super::logic::{Atom, Step, choices, read_path, read_rule};
use super::naive::model::Model;
use super::programs::{
    BELIEFS, Declarations, Forms, Program, Rules, Sort, asking_programs, belief_programs,
};
use super::shrinking::hold_by_lines;
use crate::syntax::ast::Statement;

/// The number of undefined literals that are asked at each comparison. It is small because each
/// takes a question of its own.
const UNDEFINED_ASKED: usize = 2;

fn asked(line: &str) -> Option<Atom> {
    let Statement::Ask(path) = parse(line) else { return None };
    read_path(&path.path).first().and_then(Step::literal)?.to_atom()
}

/// Returns every literal that a generated rule can conclude.
fn literals() -> Vec<Atom> {
    let of_sort = |sort| BELIEFS.constants(sort).iter().copied().collect::<BTreeSet<_>>();
    let mut texts = vec![
        "same(a, X)".to_owned(),
        "same(b, Y)".into(),
        "same(X, a)".into(),
        "same(Y, b)".into(),
    ];
    for frame in of_sort(Sort::Thing) {
        texts.extend(["u", "v", "w", "d", "not d"].map(|slot| format!("{slot}({frame})")));
        let binary = [
            ("f", Sort::Thing),
            ("edge", Sort::Thing),
            ("n", Sort::Number),
            ("c", Sort::Job),
            ("isa", Sort::Set),
        ];
        for (slot, sort) in binary {
            texts
                .extend(of_sort(sort).into_iter().map(|value| format!("{slot}({frame}, {value})")));
        }
    }
    texts.iter().filter_map(|text| asked(&format!("ask {text}."))).collect()
}

/// Gives each literal a number, and a rule by which that number `holds`. The last rule makes a
/// question about any number ask for them all.
fn probe_rules(literals: &[Atom]) -> String {
    let rules = literals
        .iter()
        .enumerate()
        .map(|(at, it)| format!("number(all, {at}). holds(all, {at}) <- {it}.\n"));
    rules.chain(["holds(all, ?i) <- holds(all, _), never(all, ?i).".into()]).collect()
}

struct Trial<'a> {
    ledger: Ledger,
    literals: &'a [Atom],
    declarations: Declarations,
    reached: Reached,
}

impl Trial<'_> {
    fn probe(&mut self, path: &str) -> Vec<String> {
        run(&mut self.ledger.kb, &format!("whatif probing(all) ask {path}."))
    }

    /// Compares a probe with the model. `turn` chooses which of the undefined literals are asked.
    fn compare(&mut self, model: &Model, turn: usize) -> Result<(), String> {
        let literals = self.literals;
        let with_value =
            |value| (0..literals.len()).filter(move |&at| model.value(&literals[at]) == value);
        let (undefined, true_ones): (Vec<_>, Vec<_>) =
            (with_value(None).collect(), with_value(Some(true)).collect());
        let filter: String = undefined.iter().map(|at| format!("?i != {at}, ")).collect();
        let got = self.probe(&format!("number(all, ?i), {filter}holds(all, ?i)"));
        for at in 0..self.literals.len() {
            let line = if is_error(&got) && !undefined.contains(&at) {
                self.probe(&format!("holds(all, {at})"))
            } else {
                vec![]
            };
            if is_error(&line)
                || !is_error(&got) && got.contains(&format!("?i = {at}")) != true_ones.contains(&at)
            {
                let literal = &self.literals[at];
                let expected = true_ones.contains(&at);
                return Err(format!("{literal} should be {expected}, in a probe {line:?}"));
            }
        }
        if is_error(&got) {
            return Err(format!("the probe gives {got:?}"));
        }
        self.reached.extend((!model.merged.is_empty()).then_some("a merge"));
        // Where a cycle closes only through a declaration, the engine may keep one of its stable
        // models.
        let is_exact = self.declarations == Declarations::None && !model.has_monotone_recursion;
        let asked = if is_exact { UNDEFINED_ASKED.min(undefined.len()) } else { 0 };
        for at in undefined.iter().cycle().skip(turn).take(asked) {
            let got = self.probe(&format!("holds(all, {at})"));
            if got != ["error[unstratified]"] {
                return Err(format!(
                    "{} is undefined, and a probe gives {got:?}",
                    self.literals[*at]
                ));
            }
            self.reached.insert("an undefined literal");
        }
        Ok(())
    }

    /// Returns true if a plain question needs no probe, because no conclusion that it does not ask
    /// for can affect its answer.
    fn is_self_sufficient(&self) -> bool {
        let rules = self.ledger.remaining.iter().filter_map(|line| match parse(line) {
            Statement::Rule(rule) => Some(read_rule(&rule)),
            _ => None,
        });
        let rules: Vec<_> = rules.collect();
        let is_needed =
            |slot: &str| rules.iter().any(|rule| !rule.rest.if_added && *rule.key.slot == *slot);
        let misses = |rule: &super::logic::Rule| {
            let looks_up = |step: &Step| match step {
                Step::Ask(literal) => rule.rest.if_added && is_needed(&literal.slot),
                Step::Known(literal) => is_needed(&literal.slot),
                _ => false,
            };
            let steps = choices(&rule.rest.path).concat();
            rule.rest.if_added && is_needed(&rule.key.slot) || steps.iter().any(looks_up)
        };
        self.declarations == Declarations::None && !is_needed("same") && !rules.iter().any(misses)
    }

    fn check_answer(
        &mut self,
        model: &Model,
        literal: &Atom,
        got: &[String],
    ) -> Result<(), String> {
        let expected = match (model.value(literal), model.value(&literal.opposite())) {
            (Some(true), _) => "yes",
            (None, _) | (_, None) if model.has_monotone_recursion => return Ok(()),
            (None, _) | (_, None) => "error[unstratified]",
            (_, Some(true)) => "no",
            _ => "unknown",
        };
        self.reached.insert("a plain question");
        if got == [expected] {
            Ok(())
        } else {
            Err(format!("ask {literal}. gives {got:?}, not {expected}"))
        }
    }

    fn run(&mut self, at: usize, line: &str) -> Result<(), String> {
        let got = self.ledger.run(line)?;
        let is_question = line.starts_with("ask") || line.starts_with("whatif");
        match &got[..] {
            [error]
                if error == "error[unstratified]" && is_question || error == "error[not-told]" => {}
            _ if is_error(&got) || got == ["contradiction"] => {
                return Err(format!("it gives {got:?}"));
            }
            _ if line.starts_with("now") => drop(self.reached.insert("a `now`")),
            _ => self.reached.extend(line.starts_with("retract").then_some("a retraction")),
        }
        let Some(literal) = asked(line) else { return Ok(()) };
        let Some(model) = Model::of(&self.ledger.remaining) else { return Ok(()) };
        if self.is_self_sufficient() {
            self.check_answer(&model, &literal, &got)?;
        }
        // Whether to compare depends only on the line's text, so that the choice stays the same
        // while the program shrinks.
        if line.len().is_multiple_of(2) { self.compare(&model, at) } else { Ok(()) }
    }
}

fn follows_the_model(rules: Rules, declarations: Declarations, forms: Forms, cases: u32) {
    let literals = literals();
    let mut wanted = vec!["a retraction", "a merge", "a model at the end"];
    if declarations == Declarations::None {
        wanted.extend(["an undefined literal", "a plain question"]);
    }
    if forms != Forms::Core {
        wanted.extend(["a `now`", OR, UNLESS_PATH, IN, TEST, AVG]);
    }
    hold_by_lines(cases, belief_programs(rules, declarations, forms), &wanted, |Program(lines)| {
        let mut trial = Trial {
            ledger: Ledger::default(),
            literals: &literals,
            declarations,
            reached: Reached::new(),
        };
        for (at, line) in lines.iter().enumerate() {
            if at == BELIEFS.preamble.len() {
                trial.ledger.kb.run(&probe_rules(&literals)).map_err(|error| error.to_string())?;
            }
            trial.run(at, line).map_err(|flaw| format!("line {}: {line}\n{flaw}", at + 1))?;
        }
        if let Some(model) = Model::of(&trial.ledger.remaining) {
            trial.compare(&model, 0)?;
            trial.reached.insert("a model at the end");
            trial.reached.extend(trial.ledger.remaining.iter().flat_map(|it| forms_in(&parse(it))));
        }
        Ok(trial.reached)
    });
}

#[test]
fn of_if_needed_rules() {
    follows_the_model(Rules::IfNeeded, Declarations::None, Forms::Core, 20);
}

#[test]
fn of_if_added_rules() {
    follows_the_model(Rules::IfAdded, Declarations::None, Forms::Core, 20);
}

#[test]
fn of_both_kinds_of_rule() {
    follows_the_model(Rules::Mixed, Declarations::None, Forms::Core, 30);
}

#[test]
fn of_cycles_through_declarations() {
    follows_the_model(Rules::Mixed, Declarations::Some, Forms::Core, 20);
}

#[test]
fn of_fuller_forms() {
    follows_the_model(Rules::Mixed, Declarations::None, Forms::WellSorted, 24);
}

/// Only `out` is ever asked, so nothing but the rules' own questions can keep it up to date.
#[test]
fn of_rules_that_ask_again() {
    let pairs = ["a", "b", "e", "X", "Y"]
        .into_iter()
        .flat_map(|frame| (0..3).map(move |number| (frame, number)));
    let results: Vec<_> = pairs
        .filter_map(|(frame, number)| asked(&format!("ask out({frame}, {number}).")))
        .collect();
    hold_by_lines(12, asking_programs(), &["a result that comes later"], |Program(lines)| {
        let mut ledger = Ledger::default();
        let mut reached = Reached::new();
        let mut before = Vec::new();
        for (at, line) in lines.iter().enumerate() {
            let got = ledger.run(line)?;
            if is_error(&got) && got != ["error[not-told]"] {
                return Err(format!("line {}: {line} gives {got:?}", at + 1));
            }
            if !ledger.remaining.iter().any(|rule| rule.contains("-> out(")) {
                continue;
            }
            let model = Model::of(&ledger.remaining).ok_or("these programs make no merge")?;
            let now: Vec<_> = results.iter().map(|result| model.value(result)).collect();
            for (result, value) in results.iter().zip(&now) {
                let expected = value
                    .map_or("error[unstratified]", |holds| if holds { "yes" } else { "unknown" });
                let got = run(&mut ledger.kb, &format!("ask {result}."));
                if got != [expected] && !(value.is_none() && model.has_monotone_recursion) {
                    return Err(format!(
                        "line {}: ask {result}. gives {got:?}, not {expected}",
                        at + 1
                    ));
                }
            }
            let comes = before.iter().zip(&now).any(|pair| pair == (&Some(false), &Some(true)));
            reached.extend((comes && !line.contains("->")).then_some("a result that comes later"));
            before = now;
        }
        Ok(reached)
    });
}
