//! Renders the result of `locality`.

use super::markup::{Markup, Role};
use super::words::{code, counted};
use crate::local::{Counterexample, Verdict};

/// Returns the verdict as it is spelled in the plain and JSON formats.
pub fn word(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Local(_) => "local",
        Verdict::NotLocal(_) => "not local",
        Verdict::Undecided(_) => "undecided",
    }
}

fn counterexample(
    out: &mut Markup,
    Counterexample { premises, conclusion, terms, steps }: &Counterexample,
) {
    if premises.is_empty() {
        out.plain("  From the rules alone").end();
    } else {
        out.plain("  From       ").code(premises.join(", ")).end();
    }
    out.plain("  follows    ").code(conclusion).end();
    out.plain("  by way of  ").code(terms.join(", ")).plain(", which neither mentions:").end();
    let rows: Vec<_> = steps
        .iter()
        .map(|(fact, rule)| [code(fact), Markup::of(Role::Faint, format!("by {rule}"))])
        .collect();
    out.table("    ", &rows);
    out.faint("Ask about those terms first, or add the missing step as a rule.").end();
}

pub fn write(out: &mut Markup, set: &str, verdict: &Verdict) {
    match verdict {
        Verdict::Local(templates) => {
            out.push(Role::Yes, "Local:")
                .plain(" whatever follows by ")
                .code(set)
                .plain(" follows among the terms that are mentioned. ");
            out.faint(match templates {
                0 => "No rule leads back from any other.".into(),
                _ => format!("The proof has {}.", counted(*templates, "template")),
            })
            .end();
        }
        Verdict::NotLocal(found) => {
            out.push(Role::No, "Not local:")
                .plain(" ")
                .code(set)
                .plain(" can need a term that nobody has mentioned.")
                .end();
            counterexample(out, found);
        }
        Verdict::Undecided(bound) => {
            out.push(Role::Unknown, "Undecided:")
                .plain(format!(" no proof and no counterexample within the bound of {bound}."))
                .end();
        }
    }
}
