//! The text format, which renders outcomes in words for people.

use unicode_width::UnicodeWidthStr;

use super::markup::{Markup, Role};
pub use super::verbosity::Verbosity;
use super::words::{clause, counted, grouped, worded};
use super::{answers, clues, consultation, decision, proof, report};
use crate::session::{Change, Imported, Outcome, Truth};

const NARRATION_WIDTH: usize = 78;

pub fn outcome(out: &mut Markup, outcome: &Outcome, verbosity: Verbosity) {
    match outcome {
        Outcome::Done(done) => change(out, &done.0, verbosity),
        Outcome::Truth(truth) => {
            match truth {
                Truth::Yes => out.push(Role::Yes, "Yes."),
                Truth::No => out.push(Role::No, "No."),
                Truth::Unknown => out.push(Role::Unknown, "I don't know."),
            };
            out.end();
        }
        Outcome::Answers(found) => answers::write(out, found, verbosity),
        Outcome::Decided(found) => decision::write(out, &found.0, verbosity),
        Outcome::Contradiction(why) => {
            out.push(Role::No, "Contradiction.")
                .plain(" What is assumed cannot be so; after an `assume`, `discharge` draws the conclusion.");
            proof::write(out.end(), why, "  ");
        }
        Outcome::Refuted(refutation) => {
            out.push(Role::Yes, "Impossible")
                .plain(", so ")
                .append(&worded(&refutation.learned))
                .plain(".")
                .end();
            proof::write(out, &refutation.proof, "  ");
        }
        Outcome::NotRefuted => {
            out.push(Role::Unknown, "No contradiction came of it,")
                .plain(" so nothing is learned.")
                .end();
        }
        Outcome::Proof(why) => proof::write(out, why, ""),
        Outcome::Asked(asked) => consultation::asked(out, asked),
        Outcome::Said(text) => narration(
            out,
            text,
            if verbosity == Verbosity::Screen { NARRATION_WIDTH } else { usize::MAX },
        ),
        Outcome::Report(found) => report::write(out, found, verbosity),
    }
}

fn change(out: &mut Markup, change: &Change, verbosity: Verbosity) {
    let following = |concluded: usize| match concluded {
        0 => ".".to_owned(),
        1 => "; 1 more fact follows.".to_owned(),
        _ => format!("; {} more facts follow.", grouped(concluded as u64)),
    };
    let gone = |withdrawn: usize| match withdrawn {
        0 => ".".to_owned(),
        _ => format!(", with {} that followed.", counted(withdrawn, "fact")),
    };
    if let Change::Loaded { clues: Some(found), .. } = change {
        clues::after_story(out, found);
    }
    let words = match change {
        Change::Assumed { fact, clash: Some(why) } => {
            out.plain("Assuming ")
                .append(&clause(fact))
                .plain(". ")
                .push(Role::No, "That is contradictory;");
            out.plain(" `discharge` draws the conclusion.").end();
            return proof::write(out, why, "  ");
        }
        Change::Considered { clash: Some(why), .. } => {
            out.push(Role::No, "That is contradictory;")
                .plain(" `discharge` draws the conclusion.");
            return proof::write(out.end(), why, "  ");
        }
        Change::Considered { learned, .. } => return super::solution::considered(out, learned),
        Change::Quit => return,
        // Even a quiet run reports this, so that the reader does not think that the fact is gone.
        Change::Retracted { stays: true, facts: facts @ 2.., withdrawn, .. } => {
            let retracted = format!("Retracted {}{}", counted(*facts, "fact"), gone(*withdrawn));
            format!("{retracted} Not all are gone, since some follow from the rest.")
        }
        Change::Retracted { stays: true, withdrawn, .. } => {
            format!(
                "Retracted{} It still follows from the rest: `why` shows how.",
                gone(*withdrawn)
            )
        }
        _ if verbosity == Verbosity::Quiet => return,
        Change::Assumed { fact, clash: None } => {
            format!("Assuming {}, until `discharge`.", clause(fact).as_str())
        }
        Change::Told { new: 0, concluded } => format!("Nothing new{}", following(*concluded)),
        Change::Told { new: 1, concluded } => format!("Noted{}", following(*concluded)),
        Change::Told { new, concluded } => {
            format!("Noted {}{}", counted(*new, "fact"), following(*concluded))
        }
        Change::Stated { repeated: true, .. } => "Stated before; nothing changes.".to_owned(),
        Change::Stated { concluded: 0, .. } => "Noted.".to_owned(),
        Change::Stated { concluded: 1, .. } => "Noted; 1 fact follows.".to_owned(),
        Change::Stated { concluded, .. } => {
            format!("Noted; {} follow.", counted(*concluded, "fact"))
        }
        Change::Loaded { name, facts, rules, .. } => {
            format!("Loaded {name}: {} and {}.", counted(*facts, "fact"), counted(*rules, "rule"))
        }
        Change::Imported(imported) => {
            let Imported { name, read, unit, facts, new, concluded, notes } = &**imported;
            let news = if new == facts {
                String::new()
            } else {
                format!(" ({} new)", grouped(*new as u64))
            };
            let read = counted(*read, unit);
            let facts = counted(*facts, "fact");
            out.faint(format!(
                "Imported {name}: {facts}{news} from {read}{}",
                following(*concluded)
            ))
            .end();
            return notes.iter().for_each(|note| _ = out.plain("  ").faint(note).end());
        }
        Change::Replaced { new: 0, replaced } if replaced.shown.is_empty() => {
            "Nothing new.".to_owned()
        }
        Change::Replaced { replaced, .. } if replaced.shown.is_empty() => {
            "Noted; there was nothing to replace.".to_owned()
        }
        Change::Replaced { replaced, .. } => {
            let mut named: Vec<_> = replaced.shown.iter().map(ToString::to_string).collect();
            named.extend(
                (replaced.more > 0).then(|| format!("and {} more", grouped(replaced.more as u64))),
            );
            format!("Noted, in place of {}.", named.join(", "))
        }
        Change::Retracted { rules: 0, facts: 0, .. } => {
            "Nothing was told; the question will be asked again.".to_owned()
        }
        Change::Retracted { facts: facts @ 2.., withdrawn, .. } => {
            format!("Retracted {}{}", counted(*facts, "fact"), gone(*withdrawn))
        }
        Change::Retracted { rules: 0, withdrawn, .. } => format!("Retracted{}", gone(*withdrawn)),
        Change::Retracted { rules, withdrawn, .. } => {
            format!("Retracted {}{}", counted(*rules, "rule"), gone(*withdrawn))
        }
        Change::RetractedAxioms { count } => format!("Retracted {}.", counted(*count, "axiom")),
        Change::RetractedConstraints { count } => {
            format!("Retracted {}.", counted(*count, "constraint"))
        }
        Change::RetractedClues { count, withdrawn } => {
            format!("Retracted {}{}", counted(*count, "clue"), gone(*withdrawn))
        }
        Change::Undone { statement } => {
            format!("Undone: {}", statement.lines().map(str::trim).collect::<Vec<_>>().join(" "))
        }
        Change::Reloaded { files: 0, .. } => {
            "No file is loaded, so there is nothing to read again.".to_owned()
        }
        Change::Reloaded { files, facts, rules } => {
            let files = counted(*files, "file");
            let facts = counted(*facts, "fact");
            let rules = counted(*rules, "rule");
            format!("Reloaded {files}: {facts} and {rules}.")
        }
        Change::FrameDrawn { name, left_out: left_out @ 1.., .. } => {
            format!("Wrote {name}, which counts {} more than it shows.", grouped(*left_out as u64))
        }
        Change::Drawn { name, folded: 0 } | Change::FrameDrawn { name, .. } => {
            format!("Wrote {name}.")
        }
        Change::Drawn { name, folded } => {
            format!("Wrote {name}, which leaves out {}.", counted(*folded, "step"))
        }
        Change::Exported { name, tables, rows, views } => {
            let tables = counted(*tables, "table");
            let rows = counted(*rows, "row");
            let views = counted(*views, "view");
            format!("Wrote {name}: {tables} with {rows}, and {views}.")
        }
        Change::ExportedTriples { name, triples, .. } => {
            format!("Wrote {name}: {}.", counted(*triples, "triple"))
        }
        Change::AnswersWritten { name, answers, guarded: 0 } => {
            format!("Wrote {name}: {}.", counted(*answers, "answer"))
        }
        Change::AnswersWritten { name, answers, guarded } => {
            let answers = counted(*answers, "answer");
            let guarded = counted(*guarded, "cell");
            format!(
                "Wrote {name}: {answers}, with an apostrophe in {guarded} that a spreadsheet might run."
            )
        }
        Change::Saved { name, facts, rules, .. } => {
            format!("Saved {name}: {} and {}.", counted(*facts, "fact"), counted(*rules, "rule"))
        }
        Change::Prepared(summary) => super::relevance::prepared(summary),
        Change::Setting => "OK.".to_owned(),
        Change::Reset => "The knowledge base is empty again.".to_owned(),
    };
    out.faint(words).end();
}

/// Writes narration with its own lines and spaces, breaking between words any line that is wider
/// than `width`.
fn narration(out: &mut Markup, text: &str, width: usize) {
    for line in text.split('\n') {
        let mut column = 0;
        for (place, word) in line.replace('\t', "    ").split(' ').enumerate() {
            if place > 0 && column + 1 + word.width() > width {
                out.end();
                column = 0;
            } else if place > 0 {
                out.push(Role::Narration, " ");
                column += 1;
            }
            out.push(Role::Narration, word);
            column += word.width();
        }
        out.end();
    }
}
