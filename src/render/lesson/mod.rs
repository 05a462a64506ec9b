//! Renders a course as one web page.
//!
//! All the content is in the HTML, and the script only hides parts of it. So the page can be read
//! and printed without the script.

mod grids;

use std::fmt::Write;

use super::drawing::{self, steps};
use super::lesson_text;
use super::words::counted;
use crate::classroom::{Course, CourseStep, Task};
use crate::formats::picture::graph::xml;
use crate::socratic::Lit;
use crate::socratic::worked::{Board, Step};

fn numbers(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().map(|it| it.to_string()).collect::<Vec<_>>().join(" ")
}

pub fn page(title: &str, course: &Course) -> String {
    let title = xml(title);
    let mut out = String::new();
    let _ = write!(
        out,
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <link rel=\"icon\" href=\"data:,\">\n<title>{title}</title>\n<style>\n{}{}</style>\n</head>\n<body>\n\
         <header>\n<h1>{title}</h1>\n<nav aria-label=\"Steps\" hidden>\
         <button id=\"back\" type=\"button\">Back</button>\
         <input id=\"place\" type=\"range\" min=\"0\" value=\"0\" aria-label=\"Place in the lesson\">\
         <button id=\"next\" type=\"button\">Start</button></nav>\n</header>\n<main>\n\
         <details id=\"story\" open><summary>The puzzle</summary>\n",
        drawing::STYLE,
        include_str!("page.css")
    );
    steps::story(&mut out, course);
    let _ = writeln!(
        out,
        "<p class=\"guide\">This lesson has {}. Each asks a question first: try it, then see the answer. \
         <span class=\"keys\"><kbd>→</kbd> goes on, and <kbd>←</kbd> goes back.</span></p>\n</details>",
        counted(course.steps.len(), "step")
    );
    out.push_str("<aside>\n<section id=\"clues\">\n<h2>Clues</h2>\n<ol>\n");
    (0..course.clues.len())
        .for_each(|at| _ = writeln!(out, "<li>{}</li>", steps::clue(course, at)));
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
    out.push_str("<section id=\"end\">\n");
    steps::ending(&mut out, course);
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
    let step = &it.step;
    let (question, asked) = question(course, board, step);
    let about =
        asked.iter().copied().take(1).chain(step.concludes(&course.model)).chain(step.uses());
    let mut grids = Vec::new();
    // A staircase is one table.
    let table = |grid| if course.staircase.is_some() { 0 } else { grid };
    for grid in about.filter_map(|lit| course.grid_of(lit)).map(table) {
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
    steps::look(out, course, it);
    steps::answer(out, course, it);
    out.push_str("</section>\n");
}
