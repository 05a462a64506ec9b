//! Renders leading questions, hints and checks of a puzzle.

use super::markup::{Markup, Role};
use super::verbosity::Verbosity;
use super::words::{clause, code, counted, label, more, notes};
use super::{causes, decision, grid, proof, solution};
use crate::explain::Fact;
use crate::session::decision::Cited;
use crate::session::report::Cut;
use crate::session::socratic::{
    Dialogue, Exchange, Hint, Lack, Leading, Socratic, Solutions, Standing, WhyNot,
};
use crate::session::solution::WorkedStep;
use crate::socratic::CauseKind;

/// The most questions that `solve` lists on a screen.
const RETOLD: usize = 12;

pub fn write(out: &mut Markup, socratic: &Socratic, verbosity: Verbosity) {
    match socratic {
        Socratic::Questions(dialogue) if dialogue.questions.is_empty() => {
            none_needed(out, dialogue.is_answered)
        }
        Socratic::Questions(dialogue) => questions(out, dialogue),
        Socratic::Hint(Err(is_answered)) => none_needed(out, *is_answered),
        Socratic::Hint(Ok(found)) => hint(out, found),
        Socratic::Solved(dialogue, grids) => {
            solved(out, dialogue, if verbosity == Verbosity::Screen { RETOLD } else { usize::MAX });
            grid::summary(out, grids);
            solution::answers(out, &dialogue.answers);
        }
        Socratic::Solution(it) => solution::write(out, it),
        Socratic::WhyNot(found) => why_not(out, found),
        Socratic::Checked(solutions, spare) => checked(out, solutions, spare.as_ref()),
        Socratic::Models(models, has_more) => {
            for (at, grids) in models.iter().enumerate() {
                grid::summary(out.push(Role::Strong, format!("Solution {}", at + 1)).end(), grids);
                out.end();
            }
            out.faint(match (models.len(), has_more) {
                (0, false) => "There is no solution: `check.` says which clues conflict.".into(),
                (_, false) => "There is no other.".into(),
                (shown, true) => {
                    format!("There are more: `models {}.` shows them.", (shown * 3).max(1))
                }
            });
            out.end();
        }
        Socratic::Explanation { proofs, advice } => {
            proofs.iter().for_each(|found| proof::write(out, found, ""));
            advice.iter().for_each(|words| _ = out.plain(words).end());
        }
        Socratic::Grids(grids) => grid::with_key(out, grids),
    }
}

fn none_needed(out: &mut Markup, is_answered: bool) {
    let words = if is_answered {
        "No question is needed: `ask` finds all that follows."
    } else {
        "No question would help: nothing follows."
    };
    out.plain(words).end();
}

/// Returns a leading question as a person would put it, without those nested in it.
pub fn sentence(question: &Leading) -> Markup {
    let mut out = Markup::new();
    let whether = |out: &mut Markup, fact: &Fact| {
        _ = out.plain("Is it true that ").append(&clause(fact)).plain("?")
    };
    match question {
        Leading::Ask(fact) => whether(&mut out, fact),
        Leading::Consider(step) => _ = out.plain(step.text()),
        Leading::Suppose(fact, inner) => {
            out.plain("Suppose ").append(&clause(fact)).plain(". ");
            match &inner[..] {
                [] => drop(out.plain("What goes wrong?")),
                [Leading::Ask(asked)] => whether(&mut out, asked),
                _ => drop(out.plain("Then:")),
            }
        }
    }
    out
}

fn with_statements(out: &mut Markup, question: &Leading, number: &str, indent: &str) {
    let lines = question.statements();
    let under = format!("{indent}{}", " ".repeat(number.len()));
    out.plain(indent).faint(number).append(&sentence(question)).end();
    out.plain(&under).plain("  ").code(&lines[0].1).end();
    if let (Leading::Suppose(_, inner), [_, .., (_, last)]) = (question, &lines[..]) {
        inner
            .iter()
            .for_each(|question| with_statements(out, question, "", &format!("{under}    ")));
        out.plain(&under).plain("  ").code(last).end();
    }
}

fn questions(out: &mut Markup, dialogue: &Dialogue) {
    let width = dialogue.questions.len().to_string().len();
    for (at, turned) in dialogue.questions.iter().enumerate() {
        with_statements(out, &turned.question, &format!("{:>width$}. ", at + 1), "");
    }
}

fn title(cited: &Cited) -> Markup {
    cited.label.as_ref().map_or_else(|| code(&cited.text), |words| label(words))
}

fn conclusion(out: &mut Markup, Exchange { question, learned }: &Exchange) {
    match (question, learned) {
        (Leading::Suppose(..), Some(fact)) => {
            out.push(Role::Yes, "Impossible").plain(", so ").append(&clause(fact)).plain(".")
        }
        (_, Some(fact)) => out.push(Role::Yes, if fact.is_negative() { "No." } else { "Yes." }),
        (_, None) => out.faint("That sets other rules going."),
    };
    out.end();
}

fn hint(out: &mut Markup, Hint { first, level, sources, argument }: &Hint) {
    if let Leading::Consider(step) = &first.question {
        return hint_at_step(out, step, *level);
    }
    if *level == 1 {
        out.plain(if sources.len() == 1 { "Look at this:" } else { "Look at these together:" })
            .end();
        sources.iter().for_each(|source| _ = out.plain("  ").append(&title(source)).end());
        out.faint("`hint` again gives the question.").end();
        return;
    }
    with_statements(out, &first.question, "", "");
    if *level == 2 {
        out.faint("`hint` again gives the argument.").end();
        return;
    }
    conclusion(out, first);
    argument.iter().for_each(|argument| proof::write(out, argument, "  "));
}

fn hint_at_step(out: &mut Markup, step: &WorkedStep, level: usize) {
    match level {
        1 => {
            let words =
                if step.clues.len() == 1 { "Look at this:" } else { "Look at these together:" };
            out.plain(words).end();
            for (number, clue) in &step.clues {
                out.faint(format!("  {number}. ")).append(&title(clue)).end();
            }
            out.faint("`hint` again gives the question.").end();
        }
        2 => {
            solution::wrapped(out, Role::Plain, "", &step.question);
            out.plain("  ").code(step.statement()).end();
            out.faint("`hint` again gives the argument.").end();
        }
        _ => {
            solution::paragraphs(out, "", &step.words);
            out.faint("To take this step: ").code(step.statement()).end();
        }
    }
}

fn solved(out: &mut Markup, dialogue: &Dialogue, most: usize) {
    if dialogue.questions.is_empty() {
        return none_needed(out, dialogue.is_answered);
    }
    let known = if let Leading::Consider(step) = &dialogue.questions[0].question {
        step.number - 1
    } else {
        0
    };
    if known > 0 {
        let steps = if known == 1 { "Step 1 is".into() } else { format!("Steps 1 to {known} are") };
        out.faint(format!("{steps} known already; `solution` gives every step.")).end();
    }
    let width = (known + dialogue.questions.len().min(most)).to_string().len();
    for (at, turned) in dialogue.questions.iter().take(most).enumerate() {
        let number = format!("{:>width$}. ", known + at + 1);
        if let Leading::Consider(step) = &turned.question {
            solution::paragraphs(out, &number, &step.words);
            continue;
        }
        out.faint(number);
        match &turned.question {
            Leading::Suppose(fact, inner) if turned.question.statements().len() > 1 => out
                .plain("Suppose ")
                .append(&clause(fact))
                .plain(". ")
                .faint(format!("After {}:", counted(inner.len(), "more question"))),
            Leading::Suppose(fact, inner) if inner.is_empty() => {
                out.plain("Suppose ").append(&clause(fact)).plain(".")
            }
            other => out.append(&sentence(other)),
        };
        conclusion(out.plain(" "), turned);
    }
    more(out, "", dialogue.questions.len().saturating_sub(most));
    let are_worked =
        dialogue.questions.iter().all(|it| matches!(it.question, Leading::Consider(_)));
    match are_worked {
        true if dialogue.questions.len() > most => out.faint("`solution` gives every step.").end(),
        true => out.end(),
        false => out.faint("`why` gives the argument for any of it.").end(),
    };
}

fn why_not(out: &mut Markup, found: &WhyNot) {
    standing(out, &found.fact, &found.standing);
    let is_untold = found.cause.as_ref().is_some_and(|it| it.kind == CauseKind::Untold);
    if is_untold && matches!(found.standing, Standing::Open(_)) {
        out.plain("  No rule or clue could give it, so it would have to be told.").end();
    }
    if let Some(cause) = found.cause.as_ref().filter(|it| !is_untold || !it.causes.is_empty()) {
        causes::write(out, cause);
    }
    notes(out, "", &found.notes);
}

fn standing(out: &mut Markup, fact: &Fact, standing: &Standing) {
    let away = |dialogue: &Dialogue| counted(dialogue.questions.len(), "question");
    match standing {
        Standing::Known => {
            _ = out
                .push(Role::Yes, "It is known:")
                .plain(" ")
                .code(format!("why {fact}"))
                .plain(" shows how.")
                .end()
        }
        Standing::Follows(dialogue) => questions(
            out.push(Role::Yes, "It does follow,")
                .plain(format!(" and is {} away:", away(dialogue)))
                .end(),
            dialogue,
        ),
        Standing::False(dialogue) => {
            let opposite = Fact { sign: fact.sign.opposite(), phrase: None, ..fact.clone() };
            out.push(Role::No, "It is false");
            match dialogue.questions.len() {
                _ if !dialogue.is_answered => out
                    .plain(", though only ")
                    .code(format!("decide {fact}"))
                    .plain(" can show that."),
                0 => out.plain(": ").code(format!("why {opposite}")).plain(" shows how."),
                _ => out.plain(format!(", which is {} away:", away(dialogue))),
            };
            questions(out.end(), dialogue);
        }
        Standing::Open(lacks) => {
            out.push(Role::Unknown, "It is not determined:")
                .plain(" nothing that is known settles it.")
                .end();
            for lack in lacks {
                if let Lack::Clue(clue, open) = lack {
                    left_open(out.plain("  "), clue, open);
                }
            }
        }
    }
}

fn left_open(out: &mut Markup, clue: &Cited, open: &[Fact]) {
    out.append(&title(clue)).plain(" bears on it, but leaves it open");
    for (at, fact) in open.iter().enumerate() {
        out.plain(if at == 0 { ", as it does whether " } else { ", or " }).append(&clause(fact));
    }
    out.end();
}

fn checked(out: &mut Markup, solutions: &Solutions, spare: Option<&Cut<Cited>>) {
    match solutions {
        Solutions::None(conflict) => {
            out.push(Role::No, "There is no solution.").plain(" These cannot all be true:").end();
            return decision::statements(out, &conflict.statements, "  ");
        }
        Solutions::One => drop(out.push(Role::Yes, "There is exactly one solution.").end()),
        Solutions::NoPuzzle => {
            out.push(Role::Unknown, "There is no puzzle here to solve.")
                .plain(" What is stated is consistent.")
                .end();
            out.faint("A puzzle slot is declared over closed sets: `set people = {Ann, Bob}. slot knight(people).`")
                .end();
            return;
        }
        Solutions::Several(open) => {
            out.push(Role::Unknown, "There are several solutions.")
                .plain(" They differ on whether:")
                .end();
            open.shown.iter().for_each(|fact| _ = out.plain("  ").append(&clause(fact)).end());
            more(out, "  ", open.more);
        }
    }
    match spare {
        None => drop(out.faint("It was too much work to see whether every clue is needed.").end()),
        Some(spare) if spare.shown.is_empty() => {}
        Some(spare) => {
            let words = if spare.shown.len() == 1 {
                "This clue is not needed:"
            } else {
                "Any one of these clues could go:"
            };
            decision::statements(out.plain(words).end(), spare, "  ");
        }
    }
}
