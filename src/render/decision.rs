//! Renders what `decide` found: the answer, how it was reached, and the evidence for it.

use super::answers;
use super::markup::{Markup, Role};
use super::verbosity::Verbosity;
use super::words::{clause, counted, label, more};
use crate::session::Truth;
use crate::session::decision::{Case, Cited, Finding, Needed, Ruling};
use crate::session::report::Cut;

pub const MAY_NOT_BE_MINIMAL: &str =
    "Some of these may not be needed: to do without them was past the limits.";
const SLOTS_NAMED: usize = 6;
/// The most characters of a statement that are shown.
pub const STATEMENT_WIDTH: usize = 200;
/// The most characters that are shown of a statement that has a label.
pub const LABELLED_WIDTH: usize = 100;

pub fn write(out: &mut Markup, finding: &Finding, verbosity: Verbosity) {
    match &finding.ruling {
        Ruling::Truth(Truth::Yes) => drop(out.push(Role::Yes, "Yes.").end()),
        Ruling::Truth(Truth::No) => drop(out.push(Role::No, "No.").end()),
        Ruling::Truth(Truth::Unknown) => {
            out.push(Role::Unknown, "Not determined:").plain(" it could be either.").end();
        }
        Ruling::Answers(found) if found.rows().len() == 0 => {
            out.push(Role::Unknown, "There is none of which that follows.").end();
        }
        Ruling::Answers(found) => answers::write(out, found, verbosity),
        Ruling::Inconsistent => drop(out.push(Role::No, "Inconsistent.").end()),
    }
    evidence(out, finding, "These cannot all be true:");
    out.faint(route(finding)).end();
}

/// Writes the answer to `why` for a decided question.
pub fn grounds(out: &mut Markup, question: &str, finding: &Finding) {
    let (verdict, heading) = match &finding.ruling {
        Ruling::Truth(Truth::Yes) => (" is true", "It follows from:"),
        Ruling::Truth(Truth::No) => (" is false", "That follows from:"),
        Ruling::Truth(Truth::Unknown) => (" is not determined", ""),
        Ruling::Answers(found) if found.rows().len() == 0 => {
            (" follows of nothing; `decide` one instance to see why", "")
        }
        Ruling::Answers(_) => (" holds of its answers", "They follow from:"),
        Ruling::Inconsistent => {
            (" has no answer, since the knowledge base has no model", "These cannot all be true:")
        }
    };
    out.code(shortened(question, STATEMENT_WIDTH)).plain(verdict).plain(".").end();
    evidence(out, finding, heading);
}

fn evidence(out: &mut Markup, finding: &Finding, heading: &str) {
    match &finding.needed {
        Some(Needed { statements, .. }) if statements.shown.is_empty() => {
            out.plain("No statement is needed for that, only the domain.").end();
        }
        Some(Needed { statements: needed, is_minimal }) => {
            statements(out.plain(heading).end(), needed, "  ");
            if !is_minimal {
                out.faint(MAY_NOT_BE_MINIMAL).end();
            }
        }
        None => {}
    }
    if let Some(found) = &finding.countermodel {
        case(out, found, finding);
    }
}

fn case(out: &mut Markup, case: &Case, finding: &Finding) {
    let is_open = matches!(finding.ruling, Ruling::Truth(Truth::Unknown));
    if finding.solver.is_some() && (is_open || !case.instance.is_empty() || case.sides.is_some()) {
        let besides = if finding.defined.is_empty() { "" } else { ", besides the defined slots" };
        match case.facts.shown.is_empty() {
            true => out.plain(format!("It is false if nothing holds{besides}.")).end(),
            false => out.plain(format!("It is false if just this holds{besides}:")).end(),
        };
        for fact in &case.facts.shown {
            out.plain("  ").append(&clause(fact)).end();
        }
        more(out, "  ", case.facts.more);
    }
    for (at, (name, value)) in case.instance.iter().enumerate() {
        out.plain(if at == 0 { "It fails for " } else { ", " }).code(format!("?{name} = {value}"));
    }
    match (&case.sides, case.instance.is_empty()) {
        (None, true) => {}
        (None, false) => drop(out.plain(".").end()),
        (Some(sides), is_ground) => {
            out.plain(if is_ground {
                "The two sides differ:"
            } else {
                ", where the two sides differ:"
            })
            .end();
            for ((role, word), side) in
                [(Role::Yes, "true "), (Role::No, "false")].into_iter().zip(sides)
            {
                out.plain("  ")
                    .push(role, word)
                    .plain("  ")
                    .code(shortened(side, STATEMENT_WIDTH))
                    .end();
            }
        }
    }
}

pub fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or(text.into(), |(end, _)| format!("{} ...", &text[..end]))
}

pub fn statements(out: &mut Markup, list: &Cut<Cited>, indent: &str) {
    for Cited { label: its_label, text, supports } in &list.shown {
        out.plain(indent);
        match its_label {
            Some(words) => {
                out.append(&label(words)).plain("  ").faint(shortened(text, LABELLED_WIDTH))
            }
            None => out.code(shortened(text, STATEMENT_WIDTH)),
        };
        match supports {
            None => drop(out.end()),
            Some(all) if all.shown.is_empty() => {
                out.faint(", and nothing makes it hold").end();
            }
            Some(all) => statements(
                out.faint(", and only these make it hold:").end(),
                all,
                &format!("{indent}  "),
            ),
        }
    }
    more(out, indent, list.more);
}

fn route(Finding { defined, solver, .. }: &Finding) -> String {
    let rest = defined.len().saturating_sub(SLOTS_NAMED);
    let mut named = defined[..defined.len() - rest].join(", ");
    if rest > 0 {
        named += &format!(" and {rest} more");
    }
    match (solver, defined.is_empty()) {
        (None, true) => "Decided by Datalog.".into(),
        (None, false) => format!("Decided by Datalog, from the definitions of {named}."),
        (Some(size), is_bare) => {
            let database = if is_bare {
                String::new()
            } else {
                format!(", with {named} as a Datalog database")
            };
            format!(
                "Decided by SAT, on {} and {}{database}.",
                counted(size.atoms, "atom"),
                counted(size.clauses, "clause")
            )
        }
    }
}
