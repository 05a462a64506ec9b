//! Renders the tree of causes that `whynot` gives.

use super::markup::{Markup, Role};
use super::proof;
use super::words::grouped;
use crate::socratic::{Cause, CauseKind};

pub fn write(out: &mut Markup, cause: &Cause) {
    branch(out, cause, "", "");
}

/// Writes a cause after `lead`, and what is beneath it after `indent`.
fn branch(out: &mut Markup, cause: &Cause, lead: &str, indent: &str) {
    match (cause.kind, &cause.causes[..]) {
        // The one cause beneath says all that this line would.
        (CauseKind::Goal, [only @ Cause { kind: CauseKind::Rule, .. }])
        | (CauseKind::Branch, [only])
            if cause.more == 0 =>
        {
            return branch(out, only, lead, indent);
        }
        _ => {}
    }
    if let Some(found) = &cause.proof {
        let mut lines = Markup::new();
        proof::write(&mut lines, found, "");
        return indented(out, &lines, lead, indent);
    }
    let role = match cause.kind {
        CauseKind::Comparison | CauseKind::Blocked | CauseKind::Opposite | CauseKind::Beaten => {
            Role::No
        }
        CauseKind::Untold | CauseKind::Unanswered | CauseKind::Unasked => Role::Unknown,
        CauseKind::Untried | CauseKind::Repeated | CauseKind::Cut => Role::Faint,
        _ => Role::Plain,
    };
    let has_more = cause.more > 0;
    let stop = if cause.causes.is_empty() && !has_more { "" } else { ":" };
    out.faint(lead).push(role, &cause.words).plain(stop).end();
    for (at, below) in cause.causes.iter().enumerate() {
        let is_last = at + 1 == cause.causes.len() && !has_more;
        let (own, rest) = if is_last { ("└─ ", "   ") } else { ("├─ ", "│  ") };
        branch(out, below, &format!("{indent}{own}"), &format!("{indent}{rest}"));
    }
    if has_more {
        out.faint(format!("{indent}└─ ... {} more, not shown", grouped(cause.more as u64))).end();
    }
}

/// Appends some lines, the first after `lead` and the others after `indent`.
fn indented(out: &mut Markup, lines: &Markup, lead: &str, indent: &str) {
    let mut due = Some(lead);
    for (role, piece) in lines.pieces() {
        for part in piece.split_inclusive('\n') {
            out.faint(due.take().unwrap_or_default()).push(role, part.trim_end_matches('\n'));
            if part.ends_with('\n') {
                out.end();
                due = Some(indent);
            }
        }
    }
}
