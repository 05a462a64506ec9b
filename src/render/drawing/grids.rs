//! Draws grids as tables. The caller gives each cell its attributes, and so its mark.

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

/// Gives the attributes of the cell at a position.
type Attributes<'a> = &'a dyn Fn(usize) -> String;

fn name(value: &Value) -> String {
    xml(&worked::name(value))
}

/// Returns the attribute that shows a value.
pub fn shown(value: Option<bool>) -> &'static str {
    match value {
        Some(true) => " class=\"yes shown\"",
        Some(false) => " class=\"no shown\"",
        None => "",
    }
}

/// Draws all the grids of a course. The positions are those of its goal.
pub fn of_course(out: &mut String, course: &Course, attributes: Attributes<'_>) {
    let grids = lesson_text::grids(course, &course.model.start());
    if let Some(shape) = course.staircase {
        return super::staircase::draw(out, shape, &grids, attributes);
    }
    for (grid, cells) in grids.iter().zip(course.spans()) {
        if cells.is_empty() || (1..=3).contains(&grid.sets.len()) {
            let boxes = course.goal.get(cells.start).and_then(|&it| box_size(course, grid, it));
            draw(out, grid, boxes, &|at| attributes(cells.start + at));
            continue;
        }
        out.push_str("<table class=\"logic\">");
        for at in cells {
            let words = xml(&course.model.lexicon.clause(course.goal[at]));
            let _ =
                writeln!(out, "<tr><th scope=\"row\">{words}</th><td{}></td></tr>", attributes(at));
        }
        out.push_str("</table>\n");
    }
}

/// Draws a grid of one, two or three arguments. `boxes` is the height and width of a sudoku's.
pub fn draw(out: &mut String, grid: &Grid, boxes: Option<[usize; 2]>, cell: Attributes<'_>) {
    match &grid.sets[..] {
        _ if grid.cells.is_empty() => out.push_str("<table>"),
        [(_, frames)] => table(out, grid, frames, &[String::new()], cell),
        [(_, frames), (_, values)] => {
            table(out, grid, frames, &values.iter().map(name).collect::<Vec<_>>(), cell)
        }
        [(_, rows), (_, columns), (_, values)] => {
            let boxes = boxes.unwrap_or([rows.len(), columns.len()]);
            squares(out, grid, [rows, columns, values], boxes, cell)
        }
        _ => out.push_str("<table>"),
    }
    out.push_str("</table>\n");
}

/// Writes what holds on a board, with a row for each frame if the slots allow it.
pub fn summary(out: &mut String, course: &Course, board: &Board) {
    let grids = &lesson_text::grids(course, board)[..course.own_grids()];
    if grids.iter().any(|grid| !(1..3).contains(&grid.sets.len())) {
        let start = course.model.start();
        let cell = |at: usize| {
            let given = if start.is_open(course.goal[at]) { "" } else { " data-step=\"0\"" };
            [given, shown(board.value(course.goal[at]))].concat()
        };
        out.push_str("<div class=\"grids\">\n");
        of_course(out, course, &cell);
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

/// Writes a slot of one or two arguments, with the shorter names across the top.
fn table(out: &mut String, grid: &Grid, frames: &[Value], values: &[String], cell: Attributes<'_>) {
    let frames: Vec<_> = frames.iter().map(name).collect();
    let width = |names: &[String]| names.iter().map(|it| it.chars().count().max(3)).sum::<usize>();
    let is_turned = width(&frames) < width(values);
    let (rows, columns) = if is_turned { (values, &frames[..]) } else { (&frames[..], values) };
    let longest = if columns.len() > 3 { 3 } else { UPRIGHT };
    let on_end = columns.iter().any(|it| it.chars().count() > longest);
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
            let _ = write!(out, "<td{}></td>", cell(frame * values.len() + value));
        }
    }
    out.push_str("</tr>");
}

/// Finds the boxes of a sudoku, from the smallest group of rivals of its first cell that spans both
/// rows and columns.
fn box_size(course: &Course, grid: &Grid, corner: Lit) -> Option<[usize; 2]> {
    let [_, (_, columns), (_, values)] = &grid.sets[..] else { return None };
    let groups = &course.model.groups;
    let square = |cell: &Lit| {
        let at = cell.atom().checked_sub(corner.atom()).filter(|&it| it < grid.cells.len())?;
        Some((at / values.len() / columns.len(), at / values.len() % columns.len()))
    };
    let corners =
        groups.exclusive(corner).filter_map(|id| groups[id].cells.iter().filter_map(square).max());
    let (row, column) = corners.filter(|&(row, column)| row > 0 && column > 0).min()?;
    Some([row + 1, column + 1])
}

/// Writes a slot of three arguments, in which each square lists the values that are left to it.
fn squares(
    out: &mut String,
    grid: &Grid,
    [rows, columns, values]: [&Vec<Value>; 3],
    [high, wide]: [usize; 2],
    cell: Attributes<'_>,
) {
    let across = (values.len() - 1).isqrt() + 1;
    let edge =
        |at: usize, size: usize| if at.is_multiple_of(size) { " class=\"edge\"" } else { "" };
    let _ = write!(
        out,
        "<table class=\"squares\" style=\"--across: {across}\" aria-label=\"{}\"><tr><th></th>",
        xml(&grid.slot)
    );
    columns.iter().for_each(|it| _ = write!(out, "<th scope=\"col\">{}</th>", name(it)));
    for (row, heading) in rows.iter().enumerate() {
        let _ =
            write!(out, "</tr>\n<tr{}><th scope=\"row\">{}</th>", edge(row, high), name(heading));
        for column in 0..columns.len() {
            let _ = write!(out, "<td{}><div>", edge(column, wide));
            let first = (row * columns.len() + column) * values.len();
            for (at, value) in values.iter().enumerate() {
                let _ = write!(out, "<span{}>{}</span>", cell(first + at), name(value));
            }
            out.push_str("</div></td>");
        }
    }
    out.push_str("</tr>");
}
