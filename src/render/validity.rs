//! Renders the answer to `valid`.

use super::markup::{Markup, Role};
use super::solution::wrapped;
use super::words::{capitalised, code, counted};
use crate::textbook::{Counterexample, Side, Situation, Validity, series};

const FACTS_SHOWN: usize = 60;

/// Returns the answer in one word, as the plain format and JSON give it.
pub fn word(validity: &Validity) -> &'static str {
    match validity {
        Validity::Valid => "yes",
        Validity::Invalid(_) => "no",
        Validity::Unknown(_) => "unknown",
    }
}

pub fn write(out: &mut Markup, validity: &Validity) {
    match validity {
        Validity::Valid => {
            out.push(Role::Yes, "Yes.").plain(" It is true in every situation.").end();
        }
        Validity::Invalid(None) => {
            let words = " It can be false, but the smallest countermodel is beyond the limits.";
            out.push(Role::No, "No.").plain(words).end();
        }
        Validity::Invalid(Some(found)) if found.situation.domain.is_empty() => row(out, found),
        Validity::Invalid(Some(Counterexample { situation, sides })) => {
            let size = counted(situation.domain.len(), "thing");
            out.push(Role::No, "No.").plain(format!(" A smallest countermodel has {size}:")).end();
            countermodel(out, situation);
            sides.iter().for_each(|it| side(out, it));
        }
        Validity::Unknown(why) => {
            out.push(Role::Unknown, "Unknown.").end();
            let help = capitalised(&why.help(|limit| format!("`limit {limit} N.`")));
            wrapped(out, Role::Plain, "  ", &format!("{}. {help}.", capitalised(&why.to_string())));
        }
    }
}

/// Writes a row of the truth table, with a column for each letter and each side.
fn row(out: &mut Markup, Counterexample { situation, sides }: &Counterexample) {
    out.push(Role::No, "No.").plain(" It is false in this row of the truth table:").end();
    let is_new = |it: &&Side| situation.letters.iter().all(|(letter, _)| *letter != it.formula);
    let letters = situation.letters.iter().map(|(letter, holds)| (letter, *holds));
    let columns = letters.chain(sides.iter().filter(is_new).map(|it| (&it.formula, it.holds)));
    let (heads, values): (Vec<_>, Vec<_>) =
        columns.map(|(it, holds)| (code(it), truth(holds))).unzip();
    out.table("  ", &[heads, values]);
}

fn truth(holds: bool) -> Markup {
    Markup::of(if holds { Role::Yes } else { Role::No }, holds.to_string())
}

fn countermodel(out: &mut Markup, Situation { domain, aliases, letters, facts, .. }: &Situation) {
    wrapped(out, Role::Plain, "  domain  ", &domain.join(", "));
    if !aliases.is_empty() {
        let same: Vec<_> =
            aliases.iter().map(|(name, thing)| format!("{name} = {thing}")).collect();
        wrapped(out, Role::Plain, "  names   ", &same.join(", "));
    }
    let mut atoms: Vec<_> = letters.iter().filter(|it| it.1).map(|it| it.0.clone()).collect();
    atoms.extend(facts.iter().take(FACTS_SHOWN).cloned());
    atoms
        .extend((facts.len() > FACTS_SHOWN).then(|| format!("{} more", facts.len() - FACTS_SHOWN)));
    let words =
        if atoms.is_empty() { "nothing".into() } else { format!("only {}", series(&atoms)) };
    wrapped(out, Role::Plain, "  true    ", &words);
}

fn side(out: &mut Markup, Side { formula, holds, reason }: &Side) {
    out.code(formula).plain(" is ").append(&truth(*holds));
    out.plain(if reason.is_empty() { "." } else { ":" }).end();
    if !reason.is_empty() {
        wrapped(out, Role::Plain, "  ", &format!("{reason}."));
    }
}
