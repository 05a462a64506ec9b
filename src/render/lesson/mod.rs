//! Renders a course as one web page.
//!
//! All the content is in the HTML, and the script only hides parts of it. So the page can be read
//! and printed without the script.

mod grids;

use std::fmt::Write;

use super::markup::Markup;
use super::words::counted;
use super::{lesson_text, proof};
use crate::classroom::{Course, Ending, PointId, Step};
use crate::formats::picture::{self, graph::xml};

/// A picture shrinks to fit, down to this fraction of its size. Beyond that it scrolls.
const SMALLEST: f32 = 0.72;
/// The most boxes in a picture. A larger proof is folded, and the argument in words has the rest.
const BOXES: usize = 28;

fn text(markup: &Markup) -> String {
    xml(markup.as_str())
}

fn numbers(numbers: impl Iterator<Item = usize>) -> String {
    numbers.map(|it| it.to_string()).collect::<Vec<_>>().join(" ")
}

pub fn page(title: &str, course: &Course, steps: &[Step]) -> String {
    let title = xml(title);
    let mut out = String::new();
    let _ = write!(
        out,
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <link rel=\"icon\" href=\"data:,\">\n<title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n\
         <header>\n<h1>{title}</h1>\n<nav aria-label=\"Steps\" hidden>\
         <button id=\"back\" type=\"button\">Back</button>\
         <input id=\"place\" type=\"range\" min=\"0\" value=\"0\" aria-label=\"Place in the lesson\">\
         <button id=\"next\" type=\"button\">Start</button></nav>\n</header>\n<main>\n\
         <section id=\"story\" aria-label=\"The puzzle\">\n",
        include_str!("page.css")
    );
    for line in course.story.iter().flat_map(|paragraph| paragraph.lines()) {
        let _ = writeln!(out, "<p>{}</p>", xml(line));
    }
    let caveat = lesson_text::caveat(course.ending)
        .map_or(String::new(), |it| format!("<p class=\"caveat\">{it}</p>"));
    let _ = writeln!(
        out,
        "{caveat}<p class=\"guide\">This lesson has {}. Each asks a question first: try it, then see the answer. \
         <span class=\"keys\"><kbd>→</kbd> goes on, and <kbd>←</kbd> goes back.</span></p>\n</section>",
        counted(steps.len(), "step")
    );
    out.push_str("<aside>\n<section id=\"clues\">\n<h2>Clues</h2>\n<ol>\n");
    course
        .clues
        .iter()
        .for_each(|clue| _ = writeln!(out, "<li>{}</li>", text(&lesson_text::clue(clue))));
    out.push_str(
        "</ol>\n</section>\n<section id=\"board\" class=\"grids\" aria-label=\"The grid\">\n",
    );
    grids::live(&mut out, course, steps);
    out.push_str("</section>\n</aside>\n<div id=\"steps\" aria-live=\"polite\">\n");
    steps.iter().enumerate().for_each(|(at, it)| step(&mut out, course, it, at + 1, steps.len()));
    let ending =
        if course.ending == Ending::Solved { "Solved" } else { "As far as the lesson goes" };
    let _ = writeln!(out, "<section id=\"end\">\n<h2>{ending}</h2>{caveat}");
    grids::solution(&mut out, course, steps);
    let _ = write!(
        out,
        "</section>\n</div>\n</main>\n<script type=\"module\">\n{}</script>\n",
        include_str!("page.js")
    );
    out + "</body>\n</html>\n"
}

fn step(out: &mut String, course: &Course, step: &Step, number: usize, all: usize) {
    // For a blank, the whole row is highlighted, since highlighting the cell itself would give the
    // answer away.
    let asked = match (&step.leading, &course[step.point].blank) {
        (None, Some((_, row))) => row.clone(),
        _ => step.point.0..step.point.0 + 1,
    };
    let _ = writeln!(
        out,
        "<section class=\"step\" data-clues=\"{}\" data-needs=\"{}\" data-asked=\"{}\">\n<h2>Step {number} of {all}</h2>",
        numbers(step.clues.iter().copied()),
        numbers(step.needs.iter().map(|PointId(at)| *at)),
        numbers(asked)
    );
    if step.clues.is_empty() {
        out.push_str("<p class=\"look\">Look at the grid.</p>\n");
    } else {
        out.push_str("<ol class=\"look\">");
        for &at in &step.clues {
            let _ = write!(
                out,
                "<li value=\"{}\">{}</li>",
                at + 1,
                text(&lesson_text::clue(&course.clues[at]))
            );
        }
        out.push_str("</ol>\n");
    }
    let (graph, folded) = picture::proof::graph(&step.proof, BOXES);
    let mut words = Markup::new();
    let (svg, width) = graph.svg();
    proof::write(&mut words, &step.proof, "");
    let _ = writeln!(
        out,
        "<p class=\"question\">{}</p>\n<div class=\"answer\">\n<p><strong>{}</strong> {}</p>\n\
         <figure tabindex=\"0\" style=\"--least: {:.0}px\">{svg}</figure>\n\
         <details><summary>The argument in words{}</summary><pre>{}</pre></details>\n</div>\n</section>",
        text(&lesson_text::question(course, step)),
        text(&lesson_text::conclusion(course, step)),
        text(&lesson_text::consequences(course, step)),
        width * SMALLEST,
        if folded > 0 {
            format!(", with {} that the picture leaves out", counted(folded, "step"))
        } else {
            String::new()
        },
        words.as_str().lines().map(xml).collect::<Vec<_>>().join("\n"),
    );
}
