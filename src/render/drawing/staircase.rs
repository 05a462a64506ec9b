//! Draws the magazines' staircase grid as one table.
//!
//! List 0 is the first band of rows, and the other lists go across the top. Beneath it come the last
//! list, the one before that and so on, each band a block shorter.

use std::fmt::Write;

use crate::explain::Value;
use crate::formats::picture::graph::xml;
use crate::session::socratic::Grid;
use crate::socratic::worked::{Staircase, name};

/// `grids` start with the puzzle's own slots, under their titles.
pub fn draw(out: &mut String, shape: Staircase, grids: &[Grid], cell: &dyn Fn(usize) -> String) {
    let list = |at: usize| -> (String, &[Value]) {
        match at {
            0 => (xml(&name(&grids[0].sets[0].0)), &grids[0].sets[0].1),
            _ => (xml(&grids[at - 1].slot), &grids[at - 1].sets[1].1),
        }
    };
    out.push_str("<table class=\"logic staircase on-end\" aria-label=\"The grid\"><tr><th></th>");
    for at in 1..shape.lists {
        let _ = write!(
            out,
            "<th class=\"slot\" scope=\"colgroup\" colspan=\"{}\">{}</th>",
            shape.members,
            list(at).0
        );
    }
    out.push_str("</tr>\n<tr><th></th>");
    for member in (1..shape.lists).flat_map(|it| list(it).1) {
        let _ = write!(out, "<th scope=\"col\"><span>{}</span></th>", xml(&name(member)));
    }
    out.push_str("</tr>\n");
    for band in [0].into_iter().chain((2..shape.lists).rev()) {
        let (title, members) = list(band);
        out.push_str("<tbody>");
        for (row, member) in members.iter().enumerate() {
            let title = if row == 0 { format!("<b>{title}</b>") } else { String::new() };
            let _ =
                write!(out, "<tr><th scope=\"row\"><div>{title}{}</div></th>", xml(&name(member)));
            for across in 1..if band == 0 { shape.lists } else { band } {
                for column in 0..shape.members {
                    let edge = if column + 1 == shape.members { " data-edge" } else { "" };
                    let _ = write!(
                        out,
                        "<td{}{edge}></td>",
                        cell(shape.position((band, row), (across, column)))
                    );
                }
            }
            out.push_str("</tr>\n");
        }
        out.push_str("</tbody>");
    }
    out.push_str("</table>\n");
}
