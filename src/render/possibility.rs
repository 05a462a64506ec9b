//! Renders what `could` found: a way in which it is so, or what forbids it.

use super::markup::{Markup, Role};
use super::words::{clause, more};
use super::{decision, grid};
use crate::session::decision::Needed;
use crate::session::possibility::{Could, Way};

/// Returns the answer in one word, as the plain format and JSON give it.
pub fn word(could: &Could) -> &'static str {
    match could {
        Could::Yes { .. } => "yes",
        Could::No(_) => "no",
        Could::Inconsistent(_) => "inconsistent",
    }
}

pub fn write(out: &mut Markup, could: &Could) {
    match could {
        Could::Yes { values, way } => {
            out.push(Role::Yes, if values.is_empty() { "Yes." } else { "Yes," });
            for (at, (name, value)) in values.iter().enumerate() {
                out.plain(if at == 0 { " with " } else { ", " }).code(format!("?{name} = {value}"));
            }
            example(out.plain(if values.is_empty() { "" } else { "." }), way);
        }
        Could::No(needed) => {
            let heading = match needed.statements.shown.len() {
                0 => " The declarations alone rule it out.",
                1 => " This rules it out:",
                _ => " Together, these rule it out:",
            };
            statements(out.push(Role::No, "No.").plain(heading), needed);
        }
        Could::Inconsistent(needed) => statements(
            out.push(Role::No, "Inconsistent.").plain(" These cannot all be true:"),
            needed,
        ),
    }
}

fn example(out: &mut Markup, way: &Way) {
    match way {
        Way::Grids(grids) => grid::summary(out.plain(" Here is one way:").end(), grids),
        Way::Facts(facts) if facts.shown.is_empty() => {
            out.plain(" Nothing more has to be true for that.").end();
        }
        Way::Facts(facts) => {
            out.plain(" Here is one way:").end();
            facts.shown.iter().for_each(|fact| _ = out.plain("  ").append(&clause(fact)).end());
            more(out, "  ", facts.more);
        }
    }
}

fn statements(out: &mut Markup, needed: &Needed) {
    decision::statements(out.end(), &needed.statements, "  ");
    if !needed.is_minimal {
        out.faint(decision::MAY_NOT_BE_MINIMAL).end();
    }
}
