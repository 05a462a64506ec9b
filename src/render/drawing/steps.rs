//! Draws the story of a puzzle, the argument of a step in words and as a picture, and the ending.

use std::fmt::Write;

use super::grids;
use crate::classroom::{Course, CourseStep, Ending};
use crate::formats::picture::{self, graph::xml};
use crate::render::{lesson_text, solution};
use crate::socratic::worked::{self, Paragraph};

/// On a screen a picture shrinks to fit, down to this fraction of its size. Beyond that it scrolls.
const SMALLEST: f32 = 0.8;
/// On paper a picture is enlarged by this much, which brings its smallest type to 9 pt.
const PRINTED: f32 = 1.05;
/// The width in CSS pixels that A4 and Letter both have within their margins.
const PAPER: f32 = 660.0;
/// The most boxes in a picture. A larger proof is folded, and the words have the rest.
const BOXES: usize = 16;

pub fn clue(course: &Course, at: usize) -> String {
    let words = lesson_text::clue(&course.clues[at]);
    // The list has its own numbers.
    xml(words.as_str().strip_prefix(&format!("{}. ", at + 1)).unwrap_or(words.as_str()))
}

/// Writes the story, with each question of the goal that it does not put itself.
pub fn story(out: &mut String, course: &Course) {
    for line in course.story.iter().flat_map(|paragraph| paragraph.lines()) {
        // An indented line is part of a figure, such as a sum or a grid.
        let class = if line.starts_with(' ') { " class=\"laid-out\"" } else { "" };
        let _ = writeln!(out, "<p{class}>{}</p>", xml(line));
    }
    for question in &course.answers {
        let asked = question.label.trim_end_matches('?').to_lowercase();
        let is_told = course.story.iter().any(|it| it.to_lowercase().contains(&asked));
        out.extend((!is_told).then(|| format!("<p class=\"goal\">{}</p>\n", xml(&question.label))));
    }
    caveat(out, course);
}

fn caveat(out: &mut String, course: &Course) {
    out.extend(
        lesson_text::caveat(course.ending).map(|it| format!("<p class=\"caveat\">{it}</p>")),
    );
}

/// Writes the clues that a step looks at.
pub fn look(out: &mut String, course: &Course, CourseStep { step, .. }: &CourseStep) {
    let clues = course.beyond_rules(step.clues());
    let item = |at: usize| format!("<li value=\"{}\">{}</li>", at + 1, clue(course, at));
    let _ = match clues.iter().map(|it| item(it.0)).collect::<String>() {
        items if items.is_empty() => writeln!(out, "<p class=\"look\">Look at the grid.</p>"),
        items => writeln!(out, "<ol class=\"look\">{items}</ol>"),
    };
}

pub fn answer(out: &mut String, course: &Course, CourseStep { step, words }: &CourseStep) {
    out.push_str("<div class=\"answer\">\n");
    for Paragraph { depth, text } in words {
        let class = if *depth > 0 { " supposed" } else { "" };
        let _ =
            writeln!(out, "<p class=\"words{class}\" style=\"--depth: {depth}\">{}</p>", xml(text));
    }
    let proof =
        step.concludes(&course.model).last().map(|it| worked::proof(&course.model, step, it));
    // A picture of one box would only repeat the words.
    if let Some(proof) = proof.filter(|it| it.steps.len() > 1) {
        let (svg, width) = picture::proof::graph(&proof, BOXES).0.svg();
        let class = if width * PRINTED > PAPER { " class=\"wide\"" } else { "" };
        let sizes = format!(
            "--least: {:.0}px; --printed: {:.0}px",
            width * SMALLEST,
            (width * PRINTED).ceil()
        );
        let _ = writeln!(out, "<figure tabindex=\"0\"{class} style=\"{sizes}\">{svg}</figure>");
    }
    out.push_str("</div>\n");
}

/// Writes a heading, the answers to the goal, and what holds at the end.
pub fn ending(out: &mut String, course: &Course) {
    let ending =
        if course.ending == Ending::Solved { "Solved" } else { "As far as the lesson goes" };
    let _ = writeln!(out, "<h2>{ending}</h2>");
    caveat(out, course);
    for question in &course.answers {
        let answer = xml(&course.model.lexicon.capitalised(&solution::answer(question)));
        let _ = writeln!(
            out,
            "<p class=\"goal\">{} <strong>{answer}</strong></p>",
            xml(&question.label)
        );
    }
    grids::summary(out, course, &course.solved());
}
