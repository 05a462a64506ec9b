//! `clue`, `clues` and `retract clue`.

use super::inspect::RULES_SHOWN;
use crate::compile::{self, UnknownName};
use crate::engine::Engine;
use crate::session::assumptions::Assumptions;
use crate::session::citations::cite_sentence;
use crate::session::context::Context;
use crate::session::failure::Failure;
use crate::session::outcome::Outcome;
use crate::session::outcome::cut::cut;
use crate::session::outcome::report::Topic;
use crate::session::warnings::warn_of_unknown;
use crate::syntax::ast::{self, Name};
use crate::syntax::{Code, Remark, nearest};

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
    let clues = engine.world().clues.in_force();
    Outcome::report(Topic::Clues(cut(clues, RULES_SHOWN, |(_, it)| cite_sentence("clue", it))))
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
