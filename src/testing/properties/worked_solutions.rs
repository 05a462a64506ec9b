//! Each step of a solution follows from what it names, the steps reach all that `decide` does, and
//! `consider` concludes exactly what follows from its clues.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::decisions::{check_and_shrink, tell};
use super::harness::{Reached, decide, hold, run};
use super::theories::formula::{Formula, Term, joined};
use super::theories::grids::GridPuzzle;
use super::theories::statement::Statement;
use super::theories::{Case, Genre, cells};
use crate::session::report::Topic;
use crate::session::socratic::Socratic;
use crate::session::solution::{Solution, WorkedStep};
use crate::{Code, KnowledgeBase, Outcome};

struct Puzzle {
    declarations: String,
    /// Each label, with its statement.
    clues: Vec<(String, String)>,
    cells: Vec<String>,
}

fn texts(facts: &[crate::Fact]) -> Vec<String> {
    facts.iter().map(ToString::to_string).collect()
}

impl Puzzle {
    /// Makes a base of the declarations, some of the clues and some literals.
    fn base(&self, has: impl Fn(&str) -> bool, told: &[String]) -> Result<KnowledgeBase, String> {
        let clues = self.clues.iter().filter(|it| has(&it.0)).map(|it| it.1.clone());
        let told = told.iter().map(|it| format!("{it}."));
        let text: Vec<_> =
            [self.declarations.clone()].into_iter().chain(clues).chain(told).collect();
        let mut kb = KnowledgeBase::new();
        kb.run(&text.join("\n")).map_err(|error| format!("{}\n{error}", text.join("\n")))?;
        Ok(kb)
    }

    fn entails(
        &self,
        has: impl Fn(&str) -> bool,
        told: &[String],
        all: &[String],
    ) -> Result<bool, String> {
        // A clue that computes with an unknown cannot be stated before the unknown has a set.
        let kb = self.base(has, told);
        if kb.as_ref().is_err_and(|it| it.contains("error[unsafe]")) {
            return Ok(true);
        }
        let question = [&["true".into()], all].concat().join(" and ");
        Ok(decide(&mut kb?, &question)? == ["yes"])
    }

    /// Returns the literal of each cell that `decide` settles, with two questions for each slot.
    fn decided(&self, kb: &mut KnowledgeBase) -> Result<BTreeSet<String>, String> {
        let shapes = self.cells.iter().filter_map(|it| it.split_once('('));
        let arity = |args: &str| args.split(',').count() - usize::from(args == ")");
        let mut literals = BTreeSet::new();
        for (slot, arity) in BTreeSet::from_iter(shapes.map(|(slot, args)| (slot, arity(args)))) {
            let variables = joined((0..arity).map(|at| format!("?x{at}")), ", ");
            for sign in ["", "not "] {
                for line in decide(kb, &format!("{sign}{slot}({variables})"))? {
                    let values = line.split(", ").filter_map(|it| Some(it.split_once(" = ")?.1));
                    let cell = format!("{slot}({})", joined(values, ", "));
                    let holds = self.cells.contains(&cell) && (arity > 0 || line == "yes");
                    literals.extend(holds.then(|| format!("{sign}{cell}")));
                }
            }
        }
        Ok(literals)
    }

    fn asked(&self, kb: &mut KnowledgeBase) -> BTreeSet<String> {
        let literal = |cell: &String| match &*run(kb, &format!("ask {cell}.")).concat() {
            "yes" => Some(cell.clone()),
            "no" => Some(format!("not {cell}")),
            _ => None,
        };
        self.cells.iter().filter_map(literal).collect()
    }

    fn check_step(
        &self,
        step: &WorkedStep,
        known: &[String],
        reached: &mut Reached,
    ) -> Result<(), String> {
        let labels: Vec<_> = step.clues.iter().filter_map(|it| it.1.label.as_deref()).collect();
        let (uses, concludes, words) = (texts(&step.uses), texts(&step.concludes), step.text());
        let numbers: Vec<_> = words.split(|it: char| !it.is_ascii_digit()).collect();
        let fault = if !self.entails(|_| false, known, &uses)? {
            "uses what no earlier step gives"
        } else if !self.entails(|it| labels.contains(&it), &uses, &concludes)? {
            "does not follow from what it names"
        } else if self.entails(|_| false, known, &concludes)?
            && !labels.is_empty()
            && step.depth > 0
        {
            "cites clues for what needs none"
        } else if step.clues.iter().any(|it| !numbers.contains(&&*it.0.to_string())) {
            "does not name all its clues"
        } else {
            let states = [
                (step.depth > 0, "a supposition"),
                (labels.len() > 1, "several clues"),
                (words.contains(" is at most "), "bounds"),
                (words.contains("Between them"), "a locked set"),
            ];
            reached.extend(states.into_iter().filter(|it| it.0).map(|it| it.1));
            return Ok(());
        };
        Err(format!("step {} {fault}: {step:#?}", step.number))
    }

    fn check_solution(&self, are_steps_whole: bool) -> Result<Reached, String> {
        let mut kb = self.base(|_| true, &[])?;
        let is_consistent = decide(&mut kb, &"true")? == ["yes"];
        let solution: Solution = match kb.run("solution.").as_deref() {
            Ok([Outcome::Report(report)])
                if let Topic::Socratic(Socratic::Solution(it)) = &*report.0 =>
            {
                (**it).clone()
            }
            Err(error) if error.code() == Code::Contradiction && !is_consistent => {
                return Ok(["no solution"].into());
            }
            other => return Err(format!("`solution` gives {other:?}")),
        };
        let mut reached = Reached::new();
        if !is_consistent {
            return Ok(reached);
        }
        let mut known = texts(&solution.given);
        for step in &solution.steps {
            if are_steps_whole {
                self.check_step(step, &known, &mut reached)?;
            }
            known.extend(texts(&step.concludes));
            reached.insert("steps");
        }
        let entailed = self.decided(&mut kb)?;
        let shown = self.decided(&mut self.base(|_| false, &known)?)?;
        let filled = solution.grids.iter().flat_map(|it| &it.cells).flatten().count();
        let is_whole = shown == entailed && filled == entailed.len();
        if !shown.is_subset(&entailed) || !solution.is_partial && !is_whole {
            return Err(format!("the steps give {shown:?}, and `decide` {entailed:?}"));
        }
        Ok(reached)
    }

    /// Considers every other clue, and then solves.
    fn check_commands(&self) -> Result<(), String> {
        let mut kb = self.base(|_| true, &[])?;
        let before = self.asked(&mut kb);
        let labels: Vec<_> = self.clues.iter().step_by(2).map(|it| &*it.0).collect();
        let known = Vec::from_iter(before.iter().cloned());
        let follows = self.decided(&mut self.base(|it| labels.contains(&it), &known)?)?;
        let propagated = self.asked(&mut self.base(|_| true, &Vec::from_iter(follows))?);
        run(&mut kb, &format!("consider \"{}\".", labels.join("\", \"")));
        if self.asked(&mut kb) != propagated {
            return Err(format!("`consider` of {labels:?} does not give {propagated:?}"));
        }
        if propagated != before && (run(&mut kb, "undo."), self.asked(&mut kb)).1 != before {
            return Err("`undo` does not take `consider` back".into());
        }
        run(&mut kb, "solve.");
        if self.asked(&mut kb) != self.decided(&mut kb)? {
            return Err("`solve` leaves a cell open".into());
        }
        // What is left after a retraction must still follow, and what was considered stays if so.
        let (last, _) = &self.clues[self.clues.len() - 1];
        run(&mut kb, &format!("retract clue \"{last}\"."));
        match self.asked(&mut kb).is_subset(&self.decided(&mut kb)?) {
            true => Ok(()),
            false => Err(format!("a cell outlasts the clue {last} that it rests on")),
        }
    }
}

fn check_theory(
    case: &Case,
    script: &mut String,
    are_steps_whole: bool,
) -> Result<Reached, String> {
    let mut theory = case.theory.clone();
    theory.retain(|it| !matches!(it, Statement::Assume(_)));
    let theory = tell(&mut KnowledgeBase::new(), &theory, script)?;
    let texts =
        theory.iter().enumerate().map(|(at, it)| (format!("s{at}"), it.text(&format!("s{at}"))));
    let (clues, declarations): (Vec<_>, Vec<_>) =
        texts.partition(|(label, it)| it.contains(&format!("\"{label}\"")));
    let declarations = declarations.into_iter().map(|it| it.1 + "\n").collect();
    let cells: Vec<_> = cells(&theory).iter().map(ToString::to_string).collect();
    let puzzle = Puzzle { declarations, clues, cells };
    // Putting the declarations first may make a later statement contradictory.
    if puzzle.cells.is_empty() || puzzle.base(|_| true, &[]).is_err() {
        return Ok(Reached::new());
    }
    let formulas: Vec<_> = theory.iter().flat_map(Statement::written).collect();
    // `decide` leaves a number that a clue computes out of its domain, and a rule may not.
    let has_rules = theory.iter().any(|it| matches!(it, Statement::Rule(_)));
    if has_rules
        && formulas.iter().flat_map(|it| it.all_terms()).any(|it| matches!(it, Term::Sum(..)))
    {
        return Ok(Reached::new());
    }
    puzzle.check_solution(are_steps_whole && !formulas.into_iter().any(computes_with_an_unknown))
}

/// Such a clue is grounded over the set that the unknown is known to be in, by whatever clues.
fn computes_with_an_unknown(formula: &Formula) -> bool {
    let mut computed: Vec<_> = formula.all_terms();
    computed.retain(|it| matches!(it, Term::Sum(..)));
    formula.walk(&mut |part| {
        computed.extend(part.terms().iter().filter(|_| matches!(part, Formula::Compare(..))))
    });
    let mut found = false;
    computed.iter().for_each(|it| it.walk(&mut |it| found |= matches!(it, Term::Unknown(_))));
    found
}

fn check_genre(genre: Genre, cases: u32, wanted: &[&str]) {
    // What the engine is asked for, such as a `complete` slot, is used without naming its clues.
    let are_steps_whole = !matches!(genre, Genre::Frames | Genre::Complete);
    hold(cases, &any::<u64>().no_shrink(), wanted, |seed| {
        check_and_shrink(Case::of_genre(genre, seed), |case, script| {
            check_theory(case, script, are_steps_whole)
        })
    });
}

#[test]
fn for_grids_with_sums_and_orders() {
    let wanted = ["a supposition", "several clues", "bounds"];
    hold(16, &any::<u64>().no_shrink(), &wanted, |seed| {
        let GridPuzzle { declarations, clues, cells } = GridPuzzle::random(seed);
        let labelled = |(at, it)| (format!("c{at}"), format!("clue \"c{at}\": {it}."));
        let clues: Vec<_> = clues.into_iter().enumerate().map(labelled).collect();
        let text = format!("{}\n{clues:#?}", declarations.join("\n"));
        let puzzle = Puzzle { declarations: declarations.join("\n"), clues, cells };
        let checked = puzzle.check_commands().and_then(|()| puzzle.check_solution(true));
        checked.map_err(|fault| format!("{text}\n{fault}"))
    });
}

#[test]
fn for_any_clues() {
    check_genre(Genre::Clues, 30, &["steps"]);
    check_genre(Genre::Nested, 15, &["several clues"]);
    check_genre(Genre::Wide, 15, &["steps"]);
}

#[test]
fn for_clues_with_unknowns() {
    check_genre(Genre::Riddles, 30, &["steps"]);
}

#[test]
fn for_rules_and_complete_slots() {
    check_genre(Genre::Frames, 30, &[]);
    check_genre(Genre::Complete, 20, &["steps"]);
}
