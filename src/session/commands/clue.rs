//! `clue`, `clues` and `retract clue`.

use super::inspect::RULES_SHOWN;
use crate::compile::{self, UnknownName};
use crate::engine::Engine;
use crate::explain::Namer;
use crate::session::assumptions::Assumptions;
use crate::session::citations::cite_sentence;
use crate::session::context::Context;
use crate::session::failure::Failure;
use crate::session::outcome::Outcome;
use crate::session::outcome::cut::{Cut, cut};
use crate::session::outcome::decision::Cited;
use crate::session::outcome::report::Topic;
use crate::session::warnings::warn_of_unknown;
use crate::socratic::{self, Content};
use crate::store::FactId;
use crate::syntax::ast::{self, Name};
use crate::syntax::{Code, Remark, nearest};

/// The most facts that are shown for one label.
const FACTS_SHOWN: usize = 12;

/// Adds a clue. Returns false if it was there already.
pub fn clue(
    engine: &mut Engine,
    assumptions: &Assumptions,
    written: &ast::Sentence<'_>,
    ctx: &mut Context<'_>,
) -> Result<bool, Failure> {
    let (sentence, mut unknown_names) = compile::lower_sentence(&mut engine.compiler(), written)?;
    // An unknown set gets an error, which says more than the warning would.
    let sets = sentence.formula.sets();
    unknown_names
        .retain(|(word, _)| !matches!(word, UnknownName::Frame(frame) if sets.contains(frame)));
    warn_of_unknown(engine, assumptions, &unknown_names, ctx);
    Ok(engine.add_clue(sentence)?)
}

pub fn clues(engine: &Engine) -> Outcome {
    let stated = engine.world().clues.in_force();
    let stated = cut(stated, RULES_SHOWN, |(_, it)| cite_sentence("clue", it));
    Outcome::report(Topic::Clues { numbered: numbered(engine, RULES_SHOWN), stated })
}

/// Cites the first of the clues in the wide sense, in the order in which `consider` numbers them.
pub fn numbered(engine: &Engine, most: usize) -> Cut<Cited> {
    cut(socratic::clues(engine).into_iter(), most, |clue| Cited {
        label: clue.label.as_deref().map(Into::into),
        text: match &clue.content {
            Content::Facts(facts) => listed(engine, facts),
            Content::Formula(_) | Content::Rule(_) => clue.text.to_string(),
        },
        supports: None,
    })
}

fn listed(engine: &Engine, told: &[FactId]) -> String {
    let facts = &engine.world().store.facts;
    let written = |&fact: &FactId| Namer(engine).goal(fact.rel, facts.tuple(fact));
    let Cut { mut shown, more } = cut(told.iter(), FACTS_SHOWN, written);
    shown.extend((more > 0).then(|| "...".into()));
    shown.join(", ")
}

/// Retracts the clues that have this label, and returns how many there were.
pub fn retract(engine: &mut Engine, label: &Name<'_>) -> Result<usize, Failure> {
    let labelled = || {
        engine.world().clues.in_force().filter_map(|(clue, it)| Some((clue, it.label.as_deref()?)))
    };
    let clues: Vec<_> =
        labelled().filter(|(_, its)| *its == label.text).map(|(clue, _)| clue).collect();
    if clues.is_empty() {
        let help = match nearest(&label.text, labelled().map(|(_, its)| its)) {
            Some(near) => format!("did you mean \"{near}\"?"),
            None => "`clues.` lists them; one without a label is taken back by `undo`".into(),
        };
        return Err(Remark::new("no clue has this label")
            .at(label.span, "")
            .help(help)
            .error(Code::NotTold)
            .into());
    }
    engine.retract_clues(&clues)?;
    Ok(clues.len())
}
