//! Clues conclude what unit propagation gives, whatever the history, and each of their proof steps
//! is sound.

use proptest::prelude::*;

use super::decisions::{check_and_shrink, is_prepared};
use super::harness::{Reached, decide, hold, is_error, run};
use super::programs::dice::Dice;
use super::theories::formula::Formula;
use super::theories::propagation::{Values, propagate};
use super::theories::statement::{Facet, Statement};
use super::theories::{Case, Genre, cells};
use crate::explain::Reason;
use crate::{KnowledgeBase, Outcome};

fn is_declaration(statement: &Statement) -> bool {
    matches!(statement, Statement::Set(..) | Statement::Slot(..) | Statement::Unknown(_))
}

/// Returns the text of a statement, with its own formula as its label.
fn text(statement: &Statement) -> String {
    statement.text(&statement.written().first().map(ToString::to_string).unwrap_or_default())
}

/// Returns the cells whose values are known, or `None` in a contradictory world.
fn known(kb: &mut KnowledgeBase, theory: &[Statement]) -> Option<Values> {
    let mut values = Values::new();
    for cell in cells(theory) {
        match &*run(kb, &format!("ask {cell}."))[0] {
            "unknown" => {}
            answer @ ("yes" | "no") => drop(values.insert(cell.to_string(), answer == "yes")),
            _ => return None,
        }
    }
    Some(values)
}

/// Returns what a new base knows when it is told the facts in reverse order, and the slot
/// declarations last unless an `of` needs them earlier.
fn afresh(theory: &[Statement]) -> Option<Values> {
    let mut kb = KnowledgeBase::new();
    let mut lines = Vec::new();
    let mut late = Vec::new();
    let has_of = theory.iter().any(|it| text(it).contains(" of "));
    let is_early =
        |it: &&Statement| is_declaration(it) || matches!(it, Statement::Fact(Formula::Isa(..)));
    for statement in theory.iter().filter(is_early) {
        let is_late = matches!(statement, Statement::Slot(..)) && !has_of;
        if is_late { &mut late } else { &mut lines }.push(text(statement));
    }
    let told = |it: &Statement| {
        if let Statement::Assume(fact) = it { format!("{fact}.") } else { text(it) }
    };
    lines.extend(theory.iter().rev().filter(|it| !is_early(it)).map(told));
    kb.run(&[lines, late].concat().join("\n")).ok()?;
    known(&mut kb, theory)
}

/// Checks with `decide`, given only the declarations, that each step by a clue follows from that
/// clue and its premises. Returns true if there was such a step.
fn check_proofs(
    kb: &mut KnowledgeBase,
    theory: &[Statement],
    values: &Values,
) -> Result<bool, String> {
    let mut judge = KnowledgeBase::new();
    let mut has_steps = false;
    for mut statement in theory
        .iter()
        .filter(|it| is_declaration(it) || matches!(it, Statement::Fact(Formula::Isa(..))))
        .cloned()
    {
        if let Statement::Slot(_, _, facets) = &mut statement {
            facets.retain(|&it| it != Facet::Complete);
        }
        run(&mut judge, &text(&statement));
    }
    for (atom, value) in values {
        let line = format!("why {}{atom}.", if *value { "" } else { "not " });
        let outcomes = kb.run(&line).map_err(|error| format!("{line}\n{error}"))?;
        let [Outcome::Proof(proof)] = &outcomes[..] else {
            return Err(format!("{line} gives no proof"));
        };
        for step in &proof.steps {
            let (Reason::Clue { text, label }, Some(claim)) = (&step.reason, &step.claim) else {
                continue;
            };
            let premise = |&at: &usize| match (&proof.steps[at].claim, &proof.steps[at].remark) {
                (Some(fact), _) => format!(" and {fact}"),
                (None, absent) => format!(" and not {}", absent.as_deref().unwrap_or("true")),
            };
            let question = format!(
                "({text}){} => {claim}",
                String::from_iter(step.premises.iter().map(premise))
            );
            let is_stated = theory
                .iter()
                .any(|it| matches!(it, Statement::Clue(clue) if Some(&*clue.to_string()) == label.as_deref()));
            if !is_stated || !["yes", "inconsistent"].contains(&&*decide(&mut judge, &question)?[0])
            {
                return Err(format!("{line} has a step that does not follow: {question}"));
            }
            has_steps = true;
        }
    }
    Ok(has_steps)
}

fn check(genre: Genre, seed: u64, case: &Case, script: &mut String) -> Result<Reached, String> {
    let expected =
        if matches!(genre, Genre::Riddles | Genre::WideRiddles) { afresh } else { propagate };
    let mut kb = KnowledgeBase::new();
    let mut reached = Reached::new();
    let mut dice = Dice::many_from_seed(!seed, 256);
    let (mut theory, mut earlier) = (Vec::new(), Vec::new());
    let mut coming = case.theory.iter().peekable();
    if case
        .theory
        .iter()
        .filter(|it| matches!(it, Statement::Set(..) | Statement::Slot(..)))
        .count()
        < 5
    {
        return Ok(reached);
    }
    while let Some(&statement) = coming.peek() {
        let is_told = |at: &usize| {
            matches!(
                &theory[*at],
                Statement::Clue(_)
                    | Statement::Fact(Formula::Atom(..) | Formula::Not(_) | Formula::Same(_))
            )
        };
        let told: Vec<_> = (0..theory.len()).filter(is_told).collect();
        let mut next = theory.clone();
        let is_free = !told.is_empty() && !matches!(theory.last(), Some(Statement::Assume(_)));
        let (kind, line) = match dice.below(8) {
            0 if is_free => {
                next.clone_from(earlier.last().expect("something was told"));
                ("undo", "undo.".into())
            }
            1 | 2 if is_free => match next.remove(dice.pick(&told)) {
                Statement::Clue(clue) => ("retract clue", format!("retract clue \"{clue}\".")),
                fact => ("retract", format!("retract {}.", fact.written()[0])),
            },
            _ => {
                coming.next();
                let is_repeat = theory.iter().any(|it| {
                    text(it) == text(statement)
                        || text(it).contains("same(") && matches!(statement, Statement::Fact(_))
                });
                if is_repeat || !statement.written().iter().all(|it| is_prepared(it, &theory)) {
                    continue;
                }
                next.push(statement.clone());
                (
                    if matches!(statement, Statement::Assume(_)) { "assume" } else { "tell" },
                    text(statement),
                )
            }
        };
        script.extend([&line, "\n"]);
        let lines = run(&mut kb, &line);
        if is_error(&lines) {
            script.extend(["% ", &lines[0], "\n"]);
            if kind == "tell" && is_declaration(statement) {
                break;
            } else if lines == ["error[contradiction]"] && expected(&next).is_some() {
                return Err("there is no contradiction to be found".into());
            }
        } else {
            reached.insert(kind);
            let before = std::mem::replace(&mut theory, next);
            if kind == "undo" { drop(earlier.pop()) } else { earlier.push(before) }
        }
        if theory.iter().all(is_declaration) {
            continue;
        }
        let mut found = known(&mut kb, &theory);
        let mut wanted = expected(&theory);
        // Only clues take a `complete` slot to be false, so its denials are not compared.
        let complete = super::theories::models::complete_slots(&theory);
        for values in found.iter_mut().chain(&mut wanted) {
            values.retain(|atom, value| {
                *value || !complete.iter().any(|slot| atom.starts_with(slot.name))
            });
        }
        // Clues do not react when a fact of a `complete` slot is assumed or denied, so the
        // comparison ends here.
        if kind == "assume" && !complete.is_empty() {
            break;
        }
        if found != wanted {
            return Err(format!("expected {wanted:?}\nbut found {found:?}"));
        }
        if (kind != "tell" || coming.peek().is_none())
            && check_proofs(&mut kb, &theory, &found.unwrap_or_default())?
        {
            reached.insert("proof");
        }
    }
    Ok(reached)
}

fn agree(genre: Genre) {
    hold(
        20,
        &any::<u64>().no_shrink(),
        &["undo", "retract", "retract clue", "assume", "proof"],
        |seed| {
            check_and_shrink(Case::of_genre(genre, seed), |case, script| {
                check(genre, seed, case, script)
            })
        },
    );
}

#[test]
fn as_unit_propagation() {
    agree(Genre::Clues);
}

#[test]
fn with_complete_slots() {
    agree(Genre::Complete);
}

#[test]
fn in_any_order_with_unknowns_and_late_declarations() {
    agree(Genre::Riddles);
}

#[test]
fn with_the_facets_of_a_wide_slot() {
    agree(Genre::Wide);
    agree(Genre::WideRiddles);
}
