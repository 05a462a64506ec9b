//! Renders a course as one web page.
//!
//! All the content is in the HTML, and the script only hides parts of it. So the page can be read
//! and printed without the script.

mod grids;

use std::fmt::Write;

use super::words::counted;
use super::{lesson_text, solution};
use crate::classroom::{Course, CourseStep, Ending, Task};
use crate::formats::picture::{self, graph::xml};
use crate::socratic::Lit;
use crate::socratic::worked::{self, Board, Paragraph, Step};

/// On a screen a picture shrinks to fit, down to this fraction of its size. Beyond that it scrolls.
const SMALLEST: f32 = 0.8;
/// On paper a picture is enlarged by this much, which brings its smallest type to 9 pt.
const PRINTED: f32 = 1.05;
/// The width in CSS pixels that A4 and Letter both have within their margins.
const PAPER: f32 = 660.0;
/// The most boxes in a picture. A larger proof is folded, and the words have the rest.
const BOXES: usize = 16;

fn numbers(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().map(|it| it.to_string()).collect::<Vec<_>>().join(" ")
}

fn clue(course: &Course, at: usize) -> String {
    xml(lesson_text::clue(&course.clues[at]).as_str())
}

pub fn page(title: &str, course: &Course) -> String {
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
         <details id=\"story\" open><summary>The puzzle</summary>\n",
        include_str!("page.css")
    );
    for line in course.story.iter().flat_map(|paragraph| paragraph.lines()) {
        let _ = writeln!(out, "<p>{}</p>", xml(line));
    }
    for question in &course.answers {
        let asked = question.label.trim_end_matches('?').to_lowercase();
        let is_told = course.story.iter().any(|it| it.to_lowercase().contains(&asked));
        out.extend((!is_told).then(|| format!("<p class=\"goal\">{}</p>\n", xml(&question.label))));
    }
    let caveat = lesson_text::caveat(course.ending)
        .map_or(String::new(), |it| format!("<p class=\"caveat\">{it}</p>"));
    let _ = writeln!(
        out,
        "{caveat}<p class=\"guide\">This lesson has {}. Each asks a question first: try it, then see the answer. \
         <span class=\"keys\"><kbd>→</kbd> goes on, and <kbd>←</kbd> goes back.</span></p>\n</details>",
        counted(course.steps.len(), "step")
    );
    out.push_str("<aside>\n<section id=\"clues\">\n<h2>Clues</h2>\n<ol>\n");
    (0..course.clues.len()).for_each(|at| _ = writeln!(out, "<li>{}</li>", clue(course, at)));
    out.push_str(
        "</ol>\n</section>\n<section id=\"board\" class=\"grids\" aria-label=\"The grid\">\n",
    );
    grids::live(&mut out, course);
    grids::key(&mut out, course);
    out.push_str("</section>\n</aside>\n<div id=\"steps\" aria-live=\"polite\">\n");
    let mut board = course.model.start();
    for (it, number) in course.steps.iter().zip(1..) {
        step(&mut out, course, &board, it, number);
        it.step.mark(&course.model, &mut board);
    }
    let ending =
        if course.ending == Ending::Solved { "Solved" } else { "As far as the lesson goes" };
    let _ = writeln!(out, "<section id=\"end\">\n<h2>{ending}</h2>{caveat}");
    for question in &course.answers {
        let answer = xml(&course.model.lexicon.capitalised(&solution::answer(question)));
        let _ = writeln!(
            out,
            "<p class=\"goal\">{} <strong>{answer}</strong></p>",
            xml(&question.label)
        );
    }
    grids::solution(&mut out, course);
    let script = include_str!("page.js");
    let _ =
        write!(out, "</section>\n</div>\n</main>\n<script type=\"module\">\n{script}</script>\n");
    out + "</body>\n</html>\n"
}

/// Returns the question of a step, and the cells that it is about.
fn question(course: &Course, board: &Board, step: &Step) -> (String, Vec<Lit>) {
    let model = &course.model;
    let Some(task) = Task::of(course, board, step) else {
        return ("What does that rule out?".into(), Vec::new());
    };
    match task.trial.filter(|it| it.cases.is_empty()) {
        Some(trial) => {
            let supposed = model.lexicon.clause(trial.supposed);
            (format!("Suppose {supposed}. What goes wrong?"), vec![trial.supposed])
        }
        // The whole line is marked, since marking the cell itself would give the answer away.
        None => (lesson_text::question(model, &task.conclusion), task.conclusion.fillings),
    }
}

fn step(out: &mut String, course: &Course, board: &Board, it: &CourseStep, number: usize) {
    let CourseStep { step, words } = it;
    let (question, asked) = question(course, board, step);
    let about =
        asked.iter().copied().take(1).chain(step.concludes(&course.model)).chain(step.uses());
    let mut grids = Vec::new();
    for grid in about.filter_map(|lit| course.grid_of(lit)) {
        grids.extend((!grids.contains(&grid)).then_some(grid));
    }
    let _ = writeln!(
        out,
        "<section class=\"step\" data-clues=\"{}\" data-needs=\"{}\" data-asked=\"{}\" data-grids=\"{}\">\n\
         <h2>Step {number} of {}</h2>\n<p class=\"question\">{}</p>\n<div class=\"own grids\"></div>",
        numbers(step.clues().iter().map(|it| it.0)),
        numbers(step.uses().iter().map(|it| it.atom())),
        numbers(asked.iter().map(|it| it.atom())),
        numbers(grids),
        course.steps.len(),
        xml(&question),
    );
    let clues = course.beyond_rules(step.clues());
    let item = |at: usize| format!("<li value=\"{}\">{}</li>", at + 1, clue(course, at));
    let _ = match clues.iter().map(|it| item(it.0)).collect::<String>() {
        items if items.is_empty() => writeln!(out, "<p class=\"look\">Look at the grid.</p>"),
        items => writeln!(out, "<ol class=\"look\">{items}</ol>"),
    };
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
    out.push_str("</div>\n</section>\n");
}
