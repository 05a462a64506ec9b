//! The grids of the lesson page. Each cell records at which step it is filled, and with what.

use std::fmt::Write;

use crate::classroom::Course;
use crate::explain::Value;
use crate::formats::picture::graph::xml;
use crate::render::lesson_text;
use crate::session::socratic::Grid;
use crate::socratic::Lit;
use crate::socratic::worked::{self, Board};

/// A column heading with more characters than this is written vertically.
const UPRIGHT: usize = 8;

fn name(value: &Value) -> String {
    xml(&worked::name(value))
}

struct Cells<'c> {
    course: &'c Course,
    /// The board after the last step.
    board: Board,
    /// The length of its trail at the start, and after each step.
    lengths: Vec<usize>,
    /// The steps up to this one are shown.
    shown: usize,
}

/// Writes the grids as they are at the start of the lesson, for the script to fill in.
pub fn live(out: &mut String, course: &Course) {
    Cells::new(course, 0).write(out);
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

/// Writes what holds at the end, with a row for each frame if the slots allow it.
pub fn solution(out: &mut String, course: &Course) {
    let cells = Cells::new(course, course.steps.len());
    let grids = lesson_text::grids(course, &cells.board);
    if grids.iter().any(|grid| !(1..3).contains(&grid.sets.len())) {
        out.push_str("<div class=\"grids\">\n");
        cells.write(out);
        return out.push_str("</div>\n");
    }
    for run in grids.chunk_by(|a, b| a.sets[0].0 == b.sets[0].0) {
        let (set, frames) = &run[0].sets[0];
        let set = name(set).replace('_', " ");
        let _ = write!(out, "<div class=\"summary\"><table><tr><th scope=\"col\">{set}</th>");
        run.iter().for_each(|grid| _ = write!(out, "<th scope=\"col\">{}</th>", xml(&grid.slot)));
        for (at, frame) in frames.iter().enumerate() {
            let _ = write!(out, "</tr>\n<tr><th scope=\"row\">{}</th>", name(frame));
            run.iter().for_each(|grid| _ = write!(out, "<td>{}</td>", held(grid, at)));
        }
        out.push_str("</tr></table></div>\n");
    }
}

fn held(grid: &Grid, frame: usize) -> String {
    let Some((_, values)) = grid.sets.get(1) else {
        return grid.cells[frame].map_or("?", |holds| if holds { "yes" } else { "no" }).into();
    };
    let cells = &grid.cells[frame * values.len()..][..values.len()];
    let held = cells
        .iter()
        .zip(values)
        .filter(|(cell, _)| **cell == Some(true))
        .map(|(_, value)| name(value));
    held.chain(cells.contains(&None).then(|| "?".into())).collect::<Vec<_>>().join(", ")
}

impl<'c> Cells<'c> {
    fn new(course: &'c Course, shown: usize) -> Self {
        let mut board = course.model.start();
        let mut lengths = vec![board.trail().len()];
        for it in &course.steps {
            it.step.mark(&course.model, &mut board);
            lengths.push(board.trail().len());
        }
        Self { course, board, lengths, shown }
    }

    /// Writes the cell at a position in the goal.
    fn cell(&self, out: &mut String, tag: &str, at: usize, content: &str) {
        let cell = self.course.goal[at];
        let _ = write!(out, "<{tag} data-cell=\"{}\"", cell.atom());
        if let Some(holds) = self.board.value(cell) {
            let step = self.lengths.partition_point(|&it| it <= self.board.position(cell));
            let value = if holds { "yes" } else { "no" };
            let shown = if step <= self.shown { " shown" } else { "" };
            let _ = write!(out, " data-step=\"{step}\" class=\"{value}{shown}\"");
        }
        let _ = write!(out, ">{content}</{tag}>");
    }

    fn write(&self, out: &mut String) {
        let grids = lesson_text::grids(self.course, &self.board);
        for (grid, cells) in grids.iter().zip(self.course.spans()) {
            let first = cells.start;
            match &grid.sets[..] {
                _ if cells.is_empty() => out.push_str("<table>"),
                [(_, frames)] => self.table(out, grid, frames, &[String::new()], first),
                [(_, frames), (_, values)] => {
                    self.table(
                        out,
                        grid,
                        frames,
                        &values.iter().map(name).collect::<Vec<_>>(),
                        first,
                    );
                }
                [(_, rows), (_, columns), (_, values)] => {
                    self.board(out, grid, [rows, columns, values], first)
                }
                _ => {
                    out.push_str("<table class=\"logic\">");
                    for at in cells {
                        let words = xml(&self.course.model.lexicon.clause(self.course.goal[at]));
                        let _ = write!(out, "<tr><th scope=\"row\">{words}</th>");
                        self.cell(out, "td", at, "");
                        out.push_str("</tr>\n");
                    }
                }
            }
            out.push_str("</table>\n");
        }
    }

    /// Writes a slot of one or two arguments, with the shorter names across the top.
    fn table(
        &self,
        out: &mut String,
        grid: &Grid,
        frames: &[Value],
        values: &[String],
        first: usize,
    ) {
        let frames: Vec<_> = frames.iter().map(name).collect();
        let width =
            |names: &[String]| names.iter().map(|it| it.chars().count().max(3)).sum::<usize>();
        let is_turned = width(&frames) < width(values);
        let (rows, columns) = if is_turned { (values, &frames[..]) } else { (&frames[..], values) };
        let on_end = columns
            .iter()
            .any(|it| it.chars().count() > if columns.len() > 3 { 3 } else { UPRIGHT });
        let _ = write!(
            out,
            "<table class=\"logic{}\"><tr><th class=\"slot\">{}</th>",
            if on_end { " on-end" } else { "" },
            xml(&grid.slot)
        );
        columns.iter().for_each(|it| _ = write!(out, "<th scope=\"col\"><span>{it}</span></th>"));
        for (row, heading) in rows.iter().enumerate() {
            let _ = write!(out, "</tr>\n<tr><th scope=\"row\">{heading}</th>");
            for column in 0..columns.len() {
                let (frame, value) = if is_turned { (column, row) } else { (row, column) };
                self.cell(out, "td", first + frame * values.len() + value, "");
            }
        }
        out.push_str("</tr>");
    }

    /// Writes a slot of three arguments, in which each square lists the values that are left to it.
    fn board(
        &self,
        out: &mut String,
        grid: &Grid,
        [rows, columns, values]: [&Vec<Value>; 3],
        first: usize,
    ) {
        let (groups, corner) = (&self.course.model.groups, self.course.goal[first]);
        let square = |cell: &Lit| {
            let at = cell.atom().checked_sub(corner.atom()).filter(|&it| it < grid.cells.len())?;
            Some((at / values.len() / columns.len(), at / values.len() % columns.len()))
        };
        // Boxes, as in a sudoku, are found from the smallest group of rivals of the first cell that
        // spans both rows and columns.
        let corners = groups
            .exclusive(corner)
            .filter_map(|id| groups[id].cells.iter().filter_map(square).max());
        let (high, wide) = corners
            .filter(|&(row, column)| row > 0 && column > 0)
            .min()
            .map_or((rows.len(), columns.len()), |(row, column)| (row + 1, column + 1));
        let across = (values.len() - 1).isqrt() + 1;
        let _ = write!(
            out,
            "<table class=\"squares\" style=\"--across: {across}\" aria-label=\"{}\"><tr><th></th>",
            xml(&grid.slot)
        );
        columns.iter().for_each(|it| _ = write!(out, "<th scope=\"col\">{}</th>", name(it)));
        for (row, heading) in rows.iter().enumerate() {
            let edge = |at: usize, size: usize| {
                if at.is_multiple_of(size) { " class=\"edge\"" } else { "" }
            };
            let _ = write!(
                out,
                "</tr>\n<tr{}><th scope=\"row\">{}</th>",
                edge(row, high),
                name(heading)
            );
            for column in 0..columns.len() {
                let _ = write!(out, "<td{}><div>", edge(column, wide));
                for (at, value) in values.iter().enumerate() {
                    self.cell(
                        out,
                        "span",
                        first + (row * columns.len() + column) * values.len() + at,
                        &name(value),
                    );
                }
                out.push_str("</div></td>");
            }
        }
        out.push_str("</tr>");
    }
}
