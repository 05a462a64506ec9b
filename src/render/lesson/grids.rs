//! The grids of the lesson page. Each cell records at which step it is filled, and with what.

use std::fmt::Write;

use crate::classroom::Course;
use crate::render::drawing::grids;

/// Writes the grids as they are at the start of the lesson, for the script to fill in.
pub fn live(out: &mut String, course: &Course) {
    let mut board = course.model.start();
    // The length of the board's trail at the start, and after each step.
    let mut lengths = vec![board.trail().len()];
    for it in &course.steps {
        it.step.mark(&course.model, &mut board);
        lengths.push(board.trail().len());
    }
    grids::of_course(out, course, &|at| {
        let cell = course.goal[at];
        let mut attributes = format!(" data-cell=\"{}\"", cell.atom());
        if let Some(holds) = board.value(cell) {
            let step = lengths.partition_point(|&it| it <= board.position(cell));
            let value = if holds { "yes" } else { "no" };
            let shown = if step == 0 { " shown" } else { "" };
            let _ = write!(attributes, " data-step=\"{step}\" class=\"{value}{shown}\"");
        }
        attributes
    });
}

/// Writes what the marks and the colours mean.
pub fn key(out: &mut String, course: &Course) {
    let has_squares = course.solution.iter().any(|grid| grid.sets.len() == 3);
    out.push_str("<ul class=\"key\" aria-label=\"Key\">");
    if course.solution.iter().any(|grid| grid.sets.len() != 3) {
        out.push_str("<li><b class=\"yes\">●</b> yes</li><li><b>×</b> no</li>");
    }
    if has_squares {
        out.push_str(
            "<li class=\"live\">small: still possible</li><li class=\"live\">large: placed</li>",
        );
    }
    for (class, words) in [("asked", "asked about"), ("used", "used"), ("fresh", "just found")] {
        let _ = write!(out, "<li class=\"live\"><span class=\"{class}\"></span> {words}</li>");
    }
    out.push_str("</ul>\n");
}
