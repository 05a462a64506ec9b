//! `consider`, which concludes what follows from a few clues.

use super::puzzle::puzzle_slots;
use crate::explain::{Fact, Namer};
use crate::session::consideration;
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::cut::cut;
use crate::session::outcome::{Change, Outcome};
use crate::session::recent::LastAnswer;
use crate::session::state::State;
use crate::socratic::{self, Clue, ClueId};
use crate::syntax::ast::{ClueRef, Name, Span};
use crate::syntax::{Code, InQuotes, Remark, nearest};

const CELLS_SHOWN: usize = 40;

pub fn consider(state: &mut State, named: &[ClueRef<'_>], ctx: &mut Context<'_>) -> Executed {
    let clues = resolve(&socratic::clues(&state.engine), named)?;
    puzzle_slots(&state.engine, &[], "`decide` says what follows from all that has been told")?;
    let before = state.checkpoint();
    let learned = teach(state, &clues.into_iter().map(ClueId).collect::<Vec<_>>())?;
    let State { engine, assumptions, history, recent, .. } = state;
    if assumptions.is_empty() && !learned.is_empty() {
        history.push(before, ctx);
    }
    if let Some(fact) = learned.first() {
        recent.note_answer(engine, LastAnswer::Refutation(fact.to_string()), ctx);
    }
    let clash = assumptions.clash().map(|it| Namer(engine).proof(it));
    let learned = cut(learned.into_iter(), CELLS_SHOWN, |it| it);
    Ok(Outcome::done(Change::Considered { learned, clash }))
}

/// Tells the cells that follow from some clues, and returns them.
pub fn teach(state: &mut State, clues: &[ClueId]) -> Result<Vec<Fact>, Failure> {
    let State { engine, assumptions, .. } = state;
    let assumed = assumptions.literals();
    if !assumptions.is_empty() {
        assumptions.add_step(statement_for(&socratic::clues(engine), clues));
    }
    let taught = assumptions.in_world(engine, |engine| {
        let mut found = consideration::conclusions(engine, &assumed, clues, |_| true)?;
        // One conclusion may withdraw a premise of another, by way of an `unless`.
        for (rel, tuple, support) in &found {
            if engine.world().store.facts.has_its_premises(*support) {
                engine.tell(*rel, tuple, *support)?;
            }
        }
        found.retain(|(_, _, support)| engine.world().store.facts.has_its_premises(*support));
        Ok(found.iter().map(|(rel, tuple, _)| Namer(engine).fact(*rel, tuple)).collect())
    });
    Ok(taught?.unwrap_or_default())
}

/// Writes a `consider` without its full stop. It uses labels where it can, since a number changes
/// when an earlier clue is retracted.
pub fn statement_for(all: &[Clue], clues: &[ClueId]) -> String {
    let reference = |it: &ClueId| match &all[it.0].label {
        Some(label) => format!(" {}", InQuotes(label)),
        None => format!(" {}", it.number()),
    };
    format!("consider{}", clues.iter().map(reference).collect::<Vec<_>>().join(","))
}

/// Returns the positions in `clues` of those that are named, in the order named and each once.
fn resolve(clues: &[Clue], named: &[ClueRef<'_>]) -> Result<Vec<usize>, Failure> {
    let mut positions = Vec::new();
    let mut is_taken = vec![false; clues.len()];
    for reference in named {
        let found = match reference {
            ClueRef::Label(label) => labelled(clues, label)?,
            ClueRef::Number { number, span } => vec![numbered(clues.len(), *number, *span)?],
        };
        positions
            .extend(found.into_iter().filter(|&at| !std::mem::replace(&mut is_taken[at], true)));
    }
    Ok(positions)
}

fn labelled(clues: &[Clue], label: &Name<'_>) -> Result<Vec<usize>, Failure> {
    let has_it = |&at: &usize| clues[at].label.as_deref() == Some(&label.text);
    let found: Vec<_> = (0..clues.len()).filter(has_it).collect();
    if !found.is_empty() {
        return Ok(found);
    }
    let labels = || clues.iter().filter_map(|it| it.label.as_deref());
    // A label is often a whole sentence, of which the user may have typed a part.
    let part = label.text.to_lowercase();
    let near = nearest(&label.text, labels())
        .or_else(|| labels().find(|its| !part.is_empty() && its.to_lowercase().contains(&part)));
    let mut remark = Remark::new("no clue has this label").at(label.span, "");
    if let Some(near) = near {
        remark = remark.help(format!("did you mean {}?", InQuotes(near)));
    }
    Err(remark.help(LISTING).error(Code::NotTold).into())
}

const LISTING: &str = "`clues.` lists the clues, with their labels and numbers";

fn numbered(count: usize, number: u64, span: Span) -> Result<usize, Failure> {
    if (1..=count as u64).contains(&number) {
        return Ok(number as usize - 1);
    }
    let (there, help) = match count {
        0 => ("there are no clues".into(), "`help clue` shows how to state one"),
        1 => ("there is only clue 1".into(), LISTING),
        _ => (format!("there are {count}, numbered from 1"), LISTING),
    };
    let remark = Remark::new(format!("there is no clue {number}: {there}")).at(span, "");
    Err(remark.help(help).error(Code::NotTold).into())
}
