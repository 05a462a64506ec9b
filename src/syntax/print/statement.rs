//! Prints declarations and whole statements.

use std::fmt::{Display, Formatter, Result};

use super::Commas;
use crate::syntax::ast::{
    ClueRef, Facet, Frames, Member, Name, Piece, Region, Sign, Statement, Step,
};
use crate::syntax::words::InQuotes;

/// Displays a name, or `_` if there is none.
struct OrAny<'n, 'a>(&'n Option<Name<'a>>);

impl Display for OrAny<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self.0 {
            Some(name) => name.fmt(f),
            None => f.write_str("_"),
        }
    }
}

impl Display for Facet<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Self::Inverse(slot) => return write!(f, "inverse {slot}"),
            Self::Implies(slot) => return write!(f, "implies {slot}"),
            Self::Single => "single",
            Self::Total => "total",
            Self::OneToOne => "one_to_one",
            Self::Symmetric => "symmetric",
            Self::Transitive => "transitive",
            Self::Asymmetric => "asymmetric",
            Self::Irreflexive => "irreflexive",
            Self::Distinct => "distinct",
            Self::Askable => "askable",
            Self::Many => "many",
            Self::Complete => "complete",
        })
    }
}

impl Display for Region<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let slot = OrAny(&self.slot);
        match &self.frames {
            Frames::All => write!(f, "{slot}(_)"),
            Frames::In(set) => write!(f, "{slot}(in {set})"),
            Frames::One(frame) => write!(f, "{slot}({frame})"),
        }
    }
}

impl Display for Member<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Constant(term) => term.fmt(f),
            Self::Range { first, last, .. } => write!(f, "{first}..{last}"),
        }
    }
}

impl Display for ClueRef<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Label(label) => InQuotes(&label.text).fmt(f),
            Self::Number { number, .. } => number.fmt(f),
        }
    }
}

/// Makes up a name for a variable of a phrase, since the syntax tree keeps only its position.
fn phrase_variable(place: usize) -> String {
    format!("?x{}", place + 1)
}

fn wording(pieces: &[Piece]) -> String {
    let text = |piece: &Piece| match piece {
        Piece::Text(text) => text.clone(),
        Piece::Argument(place) => format!("{{{}}}", phrase_variable(*place)),
    };
    InQuotes(&pieces.iter().map(text).collect::<String>()).to_string()
}

fn command(f: &mut Formatter<'_>, word: &str, items: &[impl Display]) -> Result {
    write!(f, "{word}{}{}", if items.is_empty() { "" } else { " " }, Commas(items))
}

/// A statement is displayed with its full stop.
impl Display for Statement<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Self::Tell { label: Some(label), path } => {
                write!(f, "tell {}: {}", InQuotes(&label.text), Commas(path))
            }
            // `tell` is needed here, because a comparison may start with a name that is also a
            // command, and a statement that starts with `optional (` is read as a fact.
            Self::Tell { path, .. }
                if matches!(
                    path.first(),
                    Some(Step::Compare(_) | Step::In(_) | Step::Optional(_))
                ) =>
            {
                write!(f, "tell {}", Commas(path))
            }
            Self::Tell { path, .. } => Commas(path).fmt(f),
            Self::Ask(question) => write!(f, "ask {question}"),
            Self::AskAs { question, file } => {
                write!(f, "ask {question} as {}", InQuotes(&file.text))
            }
            Self::Rdf { name, term } => write!(f, "rdf {name} = {}", InQuotes(&term.text)),
            Self::Constraint { literal, condition } => {
                write!(f, "constraint {literal}: {condition}")
            }
            Self::Relevant { form, file: None } => command(f, "relevant", form),
            Self::Relevant { form, file: Some(file) } => {
                write!(f, "relevant {} as {}", Commas(form), InQuotes(&file.text))
            }
            Self::Prepare { form, only_indexes } => {
                write!(
                    f,
                    "prepare {}{}",
                    Commas(form),
                    if *only_indexes { " as indexes" } else { "" }
                )
            }
            Self::Local(rule) => rule.fmt(f),
            Self::Locality(set) => write!(f, "locality {set}"),
            Self::Rule(rule) => rule.write(f, rule.label.as_ref()),
            Self::Partition { name, regions } => write!(f, "partition {name}: {}", Commas(regions)),
            Self::Set { name, members } => write!(f, "set {name} = {{{}}}", Commas(members)),
            Self::Slot { name, args, given, facets } => {
                let colon = if facets.is_empty() { "" } else { ": " };
                let facets = Commas(facets.iter().map(|(facet, _)| facet));
                let args = args.iter().enumerate().map(|(place, set)| {
                    let is_given = given.iter().any(|&(at, _)| at == place);
                    format!("{}{}", if is_given { "given " } else { "" }, OrAny(set))
                });
                write!(f, "slot {name}({}){colon}{facets}", Commas(args))
            }
            Self::Unknown(names) => write!(f, "unknown {}", Commas(names)),
            Self::Phrase { slot, arity, positive, negative } => {
                write!(
                    f,
                    "phrase {slot}({}): {}",
                    Commas((0..*arity).map(phrase_variable)),
                    wording(positive)
                )?;
                negative.iter().try_for_each(|negative| write!(f, " else {}", wording(negative)))
            }
            Self::Assume(literal) => write!(f, "assume {literal}"),
            Self::Discharge => f.write_str("discharge"),
            Self::Suppose { literal, ask } if ask.path.is_empty() => write!(f, "suppose {literal}"),
            Self::Suppose { literal, ask } => write!(f, "suppose {literal} ask {ask}"),
            Self::WhyAs { literal, file } => write!(f, "why {literal} as {}", InQuotes(&file.text)),
            Self::Why(literal) => write!(f, "why {literal}"),
            Self::WhyAlone => f.write_str("why"),
            Self::Axiom(sentence) => write!(f, "axiom {sentence}"),
            Self::Axioms => f.write_str("axioms"),
            Self::Clue(sentence) => write!(f, "clue {sentence}"),
            Self::Clues => f.write_str("clues"),
            Self::Questions(path) => command(f, "questions", path),
            Self::Hint(path) => command(f, "hint", path),
            Self::Solve(path) => command(f, "solve", path),
            Self::WhyNot(literal) => write!(f, "whynot {literal}"),
            Self::Consider(clues) => command(f, "consider", clues),
            Self::Solution(slots) => command(f, "solution", slots),
            Self::Goal(slots) => command(f, "goal", slots),
            Self::GoalQuestion { label, path } => {
                write!(f, "goal {}: {}", InQuotes(&label.text), Commas(path))
            }
            Self::Could(formula) => match formula.to_string() {
                // Without parentheses, `could` might read back as the start of a comparison.
                text if text.starts_with(['-', '(']) => write!(f, "could ({text})"),
                text => write!(f, "could {text}"),
            },
            Self::Check(slots) => command(f, "check", slots),
            Self::Models(most) => command(f, "models", most.as_slice()),
            Self::Grid(slot) => command(f, "grid", slot.as_slice()),
            Self::Decide(formula) => write!(f, "decide {formula}"),
            Self::Valid(formula) => match formula.to_string() {
                text if text.starts_with('-') => write!(f, "valid ({text})"),
                text => write!(f, "valid {text}"),
            },
            Self::Exercise(exercise) => exercise.fmt(f),
            Self::Answer { label, formula } => {
                write!(f, "answer {}", InQuotes(&label.text))?;
                formula.iter().try_for_each(|formula| write!(f, ": {formula}"))
            }
            Self::Domain(nameless) => write!(f, "domain open {nameless}"),
            Self::Retract(retraction) => retraction.fmt(f),
            Self::Now(facts) => command(f, "now", facts),
            Self::Undo => f.write_str("undo"),
            Self::Reload => f.write_str("reload"),
            Self::WhatIf { trials, ask } => {
                write!(f, "whatif {} ask {ask}", Commas(trials))
            }
            Self::Load(file) => write!(f, "load {}", InQuotes(&file.text)),
            Self::Use(library) => write!(f, "use {library}"),
            Self::Import(import) => import.fmt(f),
            Self::Export { file, only: None } => write!(f, "export {}", InQuotes(&file.text)),
            Self::Export { file, only: Some((sign, slot)) } => {
                let not = if *sign == Sign::Negative { "not " } else { "" };
                write!(f, "export {} for {not}{slot}", InQuotes(&file.text))
            }
            Self::Save(file) => write!(f, "save {}", InQuotes(&file.text)),
            Self::Format(version) => write!(f, "format {version}"),
            Self::Reply { question, replies } if replies.is_empty() => {
                write!(f, "reply {question}: unknown")
            }
            Self::Reply { question, replies } => write!(f, "reply {question}: {}", Commas(replies)),
            Self::Quietly(inner) => return write!(f, "quietly {inner}"),
            Self::Say(text) => write!(f, "say {}", InQuotes(&text.text)),
            Self::Show(frame) => write!(f, "show {frame}"),
            Self::ShowAs { frame, file } => write!(f, "show {frame} as {}", InQuotes(&file.text)),
            Self::Rules(None) => f.write_str("rules"),
            Self::Rules(Some(slot)) => write!(f, "rules {slot}"),
            Self::Slots => f.write_str("slots"),
            Self::Sets => f.write_str("sets"),
            Self::Find(text) => write!(f, "find {}", InQuotes(&text.text)),
            Self::Partitions => f.write_str("partitions"),
            Self::Queue => f.write_str("queue"),
            Self::Stats => f.write_str("stats"),
            Self::Trace(on) => f.write_str(if *on { "trace on" } else { "trace off" }),
            Self::Limits => f.write_str("limits"),
            Self::Limit { name, value } => write!(f, "limit {name} {value}"),
            Self::Help(None) => f.write_str("help"),
            Self::Help(Some(topic)) => write!(f, "help {topic}"),
            Self::Reset => f.write_str("reset"),
            Self::Quit => f.write_str("quit"),
            Self::Supplied(_) => return Ok(()),
        }?;
        f.write_str(".")
    }
}
