//! Renders puzzle slots as tables: the full logic grid, and a summary that lists only what holds.

use super::markup::{Markup, Role};
use super::words::more;
use crate::explain::Value;
use crate::session::socratic::Grid;

/// A grid whose shorter side is longer than this is shown as a list of what holds.
const WIDEST: usize = 40;
/// The same bound for the longer side. It is also the most entries of such a list.
const LONGEST: usize = 200;

fn name(value: &Value) -> String {
    if let Value::Name(name) = value { name.clone() } else { value.to_string() }
}

fn heading(text: impl AsRef<str>) -> Markup {
    Markup::of(Role::Strong, text)
}

/// Returns the heading over the values of a slot, in a table that has all the slots of `run`.
///
/// A slot with a phrase is headed by its set of values, if that tells it from the other columns.
pub fn column_title(grid: &Grid, run: &[Grid]) -> String {
    let value_set = |grid: &Grid| grid.sets[1..].last().map(|(set, _)| name(set));
    let is_clear = |set: &String| {
        let sharing = run.iter().filter(|other| value_set(other).as_ref() == Some(set));
        sharing.count() == 1 && *set != name(&grid.sets[0].0)
    };
    match grid.has_phrase {
        true => value_set(grid).filter(is_clear).unwrap_or(grid.slot.clone()).replace('_', " "),
        false => grid.slot.clone(),
    }
}

fn table_row<const N: usize>(
    titles: [Markup; N],
    cells: impl Iterator<Item = Markup>,
) -> Vec<Markup> {
    titles.into_iter().chain(cells).collect()
}

fn mark(cell: Option<bool>) -> Markup {
    match cell {
        Some(true) => Markup::of(Role::Yes, "O"),
        Some(false) => Markup::of(Role::Faint, "x"),
        None => Markup::of(Role::Unknown, "."),
    }
}

/// Lists the members whose cells are true. If none is true yet but some are undecided, it shows the
/// text `open`.
fn held(cells: &[Option<bool>], members: &[Value], open: &str) -> Markup {
    let held: Vec<_> = cells
        .iter()
        .zip(members)
        .filter(|(cell, _)| **cell == Some(true))
        .map(|(_, it)| name(it))
        .collect();
    let mut out = Markup::of(Role::Plain, held.join(", "));
    match (held.is_empty(), cells.contains(&None)) {
        (true, true) => out.push(Role::Unknown, open),
        (true, false) => out.faint("-"),
        (false, true) => out.push(Role::Unknown, ", ?"),
        (false, false) => &mut out,
    };
    out
}

fn is_drawn(grid: &Grid) -> bool {
    let size = |at: usize| grid.sets.get(at).map_or(1, |(_, members)| members.len());
    (1..=3).contains(&grid.sets.len())
        && !grid.cells.is_empty()
        && size(0).max(size(1)) <= LONGEST
        && size(0).min(size(1)) <= WIDEST
}

/// Writes a slot of three arguments, with the first as rows, the second as columns, and the third
/// in the cells.
fn board(out: &mut Markup, grid: &Grid) {
    let [(_, rows), (_, columns), (_, values)] = &grid.sets[..] else { return };
    let titles = columns.iter().map(|it| Markup::of(Role::Faint, name(it)));
    let mut table =
        vec![table_row([heading(column_title(grid, std::slice::from_ref(grid)))], titles)];
    for (row, cells) in rows.iter().zip(grid.cells.chunks(columns.len() * values.len())) {
        let cells = cells.chunks(values.len()).map(|cells| held(cells, values, "."));
        table.push(table_row([Markup::of(Role::Faint, name(row))], cells));
    }
    out.headed_table(&table);
}

fn list(out: &mut Markup, grid: &Grid) {
    let holding: Vec<_> =
        (0..grid.cells.len()).filter(|&at| grid.cells[at] == Some(true)).collect();
    for &(mut at) in holding.iter().take(LONGEST) {
        let mut args = Vec::new();
        for (_, members) in grid.sets.iter().rev() {
            args.insert(0, members[at % members.len()].to_string());
            at /= members.len();
        }
        out.code(format!("{}({})", grid.slot, args.join(", "))).end();
    }
    more(out, "", holding.len().saturating_sub(LONGEST));
    match grid.cells.iter().filter(|cell| cell.is_none()).count() {
        0 if holding.is_empty() => drop(out.code(&grid.slot).faint(" holds of nothing").end()),
        0 => {}
        open => drop(
            out.code(&grid.slot)
                .faint(format!(" is open in {}", super::words::counted(open, "cell")))
                .end(),
        ),
    }
}

/// Writes the grids. Consecutive slots with the same first set share one table, which `table` lays
/// out.
fn sections(out: &mut Markup, grids: &[Grid], table: impl Fn(&[Grid]) -> Vec<Vec<Markup>>) {
    let is_flat = |grid: &Grid| is_drawn(grid) && grid.sets.len() < 3;
    for (at, run) in
        grids.chunk_by(|a, b| is_flat(a) && is_flat(b) && a.sets[0].0 == b.sets[0].0).enumerate()
    {
        if at > 0 {
            out.end();
        }
        match &run[0] {
            grid if is_flat(grid) => drop(out.headed_table(&table(run))),
            grid if is_drawn(grid) => board(out, grid),
            grid => list(out, grid),
        }
    }
}

/// Writes every cell, with `O` if it holds, `x` if it does not, and `.` if it is open.
pub fn logic(out: &mut Markup, grids: &[Grid]) {
    sections(out, grids, |run| {
        let (set, frames) = &run[0].sets[0];
        let headings = frames.iter().map(|it| heading(name(it)));
        let mut table = vec![table_row([heading(name(set)), Markup::new()], headings)];
        for grid in run {
            let values: Vec<_> = grid
                .sets
                .get(1)
                .map_or(vec![String::new()], |(_, values)| values.iter().map(name).collect());
            for (at, value) in values.iter().enumerate() {
                let titles = [
                    Markup::of(Role::Slot, if at == 0 { &grid.slot } else { "" }),
                    Markup::of(Role::Plain, value),
                ];
                let cells = grid.cells.iter().skip(at).step_by(values.len());
                table.push(table_row(titles, cells.map(|&it| mark(it))));
            }
        }
        // Many frames fit better down the page than across it, so the table is transposed.
        if frames.len() > table.len().max(WIDEST / 2) {
            table = (0..table[0].len())
                .map(|column| table.iter().map(|row| row[column].clone()).collect())
                .collect();
        }
        table
    });
}

/// Writes a row for each frame, with the values that it has.
pub fn summary(out: &mut Markup, grids: &[Grid]) {
    sections(out, grids, |run| {
        let (set, frames) = &run[0].sets[0];
        let headings = run.iter().map(|grid| heading(column_title(grid, run)));
        let in_words = run.iter().any(|grid| grid.has_phrase);
        let title = if in_words { name(set).replace('_', " ") } else { name(set) };
        let mut table = vec![table_row([heading(title)], headings)];
        for (at, frame) in frames.iter().enumerate() {
            let cell = |grid: &Grid| match (grid.sets.get(1), grid.cells[at]) {
                (Some((_, values)), _) => {
                    held(&grid.cells[at * values.len()..][..values.len()], values, "?")
                }
                (None, Some(true)) => Markup::of(Role::Yes, "yes"),
                (None, Some(false)) => Markup::of(Role::Plain, "no"),
                (None, None) => Markup::of(Role::Unknown, "?"),
            };
            table.push(table_row([Markup::of(Role::Plain, name(frame))], run.iter().map(cell)));
        }
        table
    });
}

/// Writes logic grids, and says what their marks mean.
pub fn with_key(out: &mut Markup, grids: &[Grid]) {
    logic(out, grids);
    if grids.iter().any(|grid| (1..3).contains(&grid.sets.len())) {
        out.faint("O holds, x does not, . is not known yet").end();
    }
}
