//! Renders the output of `trace on`, with one line for each thing that an operation did.

use super::markup::{Markup, Role};
use super::words::{counted, literal, more, partition_names, rule_name};
use crate::session::report::{Cut, TraceLine};

pub fn write(out: &mut Markup, lines: &Cut<TraceLine>) {
    let starts = |line: &TraceLine| matches!(line, TraceLine::Operation { .. });
    for (place, line) in lines.shown.iter().enumerate() {
        // An operation that did nothing is left out. An example is the one that asks for a
        // literal's opposite when no rule could give it.
        if place > 0 && starts(line) && lines.shown.get(place + 1).is_none_or(starts) {
            continue;
        }
        out.faint("│ ");
        event(out, line);
        out.end();
    }
    more(out, "│ ", lines.more);
}

fn event<'o>(out: &'o mut Markup, line: &TraceLine) -> &'o mut Markup {
    let verb = |role, word: &str| Markup::of(role, format!("  {word:<8} "));
    match line {
        TraceLine::Operation { scope } => {
            out.faint(format!("operation in {}", partition_names(scope)))
        }
        TraceLine::Told(fact) => out.append(&verb(Role::Plain, "told")).append(&literal(fact)),
        TraceLine::Goal { literal, rules } => {
            let tried = if *rules == 0 {
                "no if-needed rule".to_owned()
            } else {
                counted(*rules, "if-needed rule")
            };
            out.append(&verb(Role::Plain, "goal")).code(literal).faint(format!("  {tried} to try"))
        }
        TraceLine::Finished { literal } => out
            .append(&verb(Role::Plain, "goal"))
            .code(literal)
            .faint("  asked before, and nothing has changed"),
        TraceLine::OutOfScope { literal, partitions } => {
            out.append(&verb(Role::Unknown, "look-up")).code(literal);
            out.faint(format!(
                "  out of scope, in {}: its rules do not run",
                partition_names(partitions)
            ))
        }
        TraceLine::Fired { rule, fact } => out
            .append(&verb(Role::Yes, "derived"))
            .append(&literal(fact))
            .faint("  by ")
            .append(&rule_name(rule)),
        TraceLine::Declared { words, fact } => out
            .append(&verb(Role::Yes, "derived"))
            .append(&literal(fact))
            .faint(format!("  {words}")),
        TraceLine::Queued { fact, partitions } => {
            out.append(&verb(Role::Unknown, "queued")).append(&literal(fact));
            out.faint(format!("  out of scope, in {}", partition_names(partitions)))
        }
        TraceLine::Dequeued(fact) => out
            .append(&verb(Role::Plain, "dequeued"))
            .append(&literal(fact))
            .faint("  left from an earlier operation"),
        TraceLine::Waits { rule, literal } => out
            .append(&verb(Role::Plain, "waiting"))
            .code(literal)
            .faint("  the rest of ")
            .append(&rule_name(rule)),
        TraceLine::Withdrawn(fact) => out
            .append(&verb(Role::No, "dropped"))
            .append(&literal(fact))
            .faint("  what it rested on no longer holds"),
        TraceLine::Granted { words } => out.append(&verb(Role::Unknown, "granted")).plain(words),
        TraceLine::Created(frame) => out
            .append(&verb(Role::Yes, "created"))
            .plain(frame.to_string())
            .faint("  no frame fits the description"),
        TraceLine::Contradiction => out.append(&verb(Role::No, "contradiction")),
    }
}
