//! Renders a worked solution, as the back pages of a puzzle book have it.

use unicode_width::UnicodeWidthStr;

use super::grid;
use super::markup::{Block, Markup, Role};
use super::words::{code, more, worded};
use crate::explain::{Fact, Worked};
use crate::session::decision::Cited;
use crate::session::goal::{Coverage, GoalAnswer, GoalQuestion};
use crate::session::report::Cut;
use crate::session::solution::{Solution, WorkedStep};
use crate::socratic::worked::Paragraph;
use crate::sorting::Sort;

const WIDTH: usize = 80;
/// How far the sentences under a supposition are indented.
const INDENT: usize = 2;

pub fn write(out: &mut Markup, solution: &Solution) {
    clues(out, &solution.steps);
    for fact in &solution.assumed {
        wrapped(out, Role::Plain, "Assumed: ", &fact.in_words());
    }
    if !solution.assumed.is_empty() {
        out.end();
    }
    if solution.steps.is_empty() {
        out.plain("There is nothing to argue: no cell follows that is not given.").end();
    }
    steps(out, &solution.steps);
    let open = solution.grids.iter().flat_map(|it| &it.cells).filter(|it| it.is_none()).count();
    // A summary would show only a question mark for a frame that has several values left.
    if open == 0 {
        grid::summary(out.end(), &solution.grids)
    } else {
        grid::with_key(out.end(), &solution.grids)
    }
    if solution.is_partial {
        let words = "Some cells stay open. More may follow from what these steps do not use, such as axioms and defaults; `decide` gives all that follows.";
        wrapped(out, Role::Unknown, "", words);
    } else if open > 0 {
        out.push(Role::Unknown, "The puzzle has several solutions, so some cells stay open.").end();
    }
    answers(out, &solution.answers);
}

/// Lists the clues that some steps name. One whose label says nothing is shown as it was stated.
pub fn clues(out: &mut Markup, steps: &[WorkedStep]) {
    let mut named: Vec<&(usize, Cited)> = steps.iter().flat_map(|it| &it.clues).collect();
    named.arrange_by_key(|it| it.0);
    named.dedup_by_key(|it| it.0);
    let Some(width) = named.last().map(|it| it.0.to_string().len()) else { return };
    for (number, clue) in named {
        let start = format!("Clue {number:>width$}: ");
        match clue.label.as_ref().filter(|_| clue.has_words(*number)) {
            Some(label) => {
                let words = label.strip_prefix(&format!("{number}. ")).unwrap_or(label);
                wrapped(out, Role::Plain, &start, words)
            }
            None => _ = out.faint(start).append(&code(clue.text.trim_start_matches("clue "))).end(),
        }
    }
    out.end();
}

pub fn steps(out: &mut Markup, steps: &[WorkedStep]) {
    let width = steps.last().map_or(0, |it| it.number.to_string().len());
    steps.iter().for_each(|it| paragraphs(out, &format!("{:>width$}. ", it.number), &it.words));
}

/// Writes the argument of a `why`.
pub fn worked(out: &mut Markup, Worked { clues, steps }: &Worked, indent: &str) {
    for (number, text) in clues {
        out.faint(format!("{indent}Clue {number}: ")).code(text.trim_start_matches("clue ")).end();
    }
    let width = steps.len().to_string().len();
    for (at, words) in steps.iter().enumerate() {
        let number = if steps.len() == 1 { String::new() } else { format!("{:>width$}. ", at + 1) };
        paragraphs(out, &format!("{indent}{number}"), words);
    }
}

/// Writes an argument after a number or an indent, with what is supposed indented further.
pub fn paragraphs(out: &mut Markup, start: &str, words: &[Paragraph]) {
    for (at, Paragraph { depth, text }) in words.iter().enumerate() {
        let indent = " ".repeat(start.width() + INDENT * depth);
        wrapped(out, Role::Plain, if at == 0 { start } else { &indent }, text);
    }
}

/// Splits a text into words, but keeps a short formula in one piece.
fn unbroken(text: &str) -> Vec<String> {
    let is_operator = |word: &str| word.chars().count() == 1 && "+-×/=<>≤≥≠".contains(word);
    let mut pieces = Vec::<String>::new();
    let mut follows_operator = false;
    for word in text.split_whitespace() {
        let is_joined = follows_operator || is_operator(word);
        match pieces.last_mut().filter(|last| is_joined && last.width() < WIDTH / 3) {
            Some(last) => last.extend([" ", word]),
            None => pieces.push(word.into()),
        }
        follows_operator = is_operator(word);
    }
    pieces
}

/// Writes a text in lines that hang under its first word.
pub fn wrapped(out: &mut Markup, role: Role, start: &str, text: &str) {
    let from = out.as_str().len();
    out.faint(start);
    let mut column = start.width();
    for (at, word) in unbroken(text).iter().enumerate() {
        if at > 0 && column + 1 + word.width() > WIDTH {
            out.end().plain(" ".repeat(start.width()));
            column = start.width();
        } else if at > 0 {
            out.push(role, " ");
            column += 1;
        }
        out.push(role, word);
        column += word.width();
    }
    out.end();
    out.note_block(from, || Block::Paragraph { start: start.into(), text: Markup::of(role, text) });
}

/// Says the answers to one question of the goal, as a sentence.
pub fn answer(question: &GoalQuestion) -> String {
    let answer = |it: &GoalAnswer| {
        let mut parts = Vec::<String>::new();
        let mut subject = String::new();
        for fact in &it.facts {
            let words = fact.in_words();
            parts.push(words.strip_prefix(&subject).unwrap_or(&words).into());
            subject = fact.subject().map_or(String::new(), |it| it + " ");
        }
        let computed = it
            .values
            .iter()
            .filter(|(_, value)| it.facts.iter().all(|it| !it.args.contains(value)));
        parts
            .extend(computed.map(|(name, value)| format!("{} is {value}", name.replace('_', " "))));
        match parts.pop() {
            Some(last) if parts.is_empty() => last,
            Some(last) => format!("{} and {last}", parts.join(", ")),
            None => "yes".into(),
        }
    };
    let answers = question.answers.iter().map(answer).collect::<Vec<_>>().join("; ");
    match (answers.is_empty(), question.coverage) {
        (true, Coverage::Whole) if question.is_ground => "no.".into(),
        (true, Coverage::Whole) => "there is none.".into(),
        (true, _) => "the steps do not settle it.".into(),
        (false, Coverage::OpenCells) if !question.is_ground => {
            answers + ". The cells that stay open may give more."
        }
        (false, _) => answers + ".",
    }
}

pub fn answers(out: &mut Markup, questions: &[GoalQuestion]) {
    for question in questions {
        out.end().push(Role::Strong, &question.label).end();
        wrapped(out, Role::Plain, "Answer: ", &answer(question));
    }
}

pub fn considered(out: &mut Markup, learned: &Cut<Fact>) {
    if learned.shown.is_empty() {
        out.push(Role::Unknown, "Nothing new follows from that.")
            .plain(" `hint` says where to look.")
            .end();
        return;
    }
    out.push(Role::Yes, "It follows that:").end();
    learned.shown.iter().for_each(|fact| _ = out.plain("  ").append(&worded(fact)).end());
    more(out, "  ", learned.more);
}
