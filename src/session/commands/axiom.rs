//! `axiom`, `axioms`, `retract axiom` and `domain open`, which only `decide` reads.

use super::inspect::RULES_SHOWN;
use crate::compile::{self, UnknownName};
use crate::engine::Engine;
use crate::session::assumptions::Assumptions;
use crate::session::citations::cite_sentence;
use crate::session::context::Context;
use crate::session::failure::{Executed, Failure};
use crate::session::outcome::cut::cut;
use crate::session::outcome::report::Topic;
use crate::session::outcome::{Change, Outcome};
use crate::session::warnings::warn_of_unknown;
use crate::syntax::ast::{self, Name};
use crate::syntax::{Code, Remark, nearest};

const MAX_NAMELESS: u64 = 100_000;

/// Adds an axiom. Returns false if it was there already.
pub fn axiom(
    engine: &mut Engine,
    assumptions: &Assumptions,
    written: &ast::Sentence<'_>,
    ctx: &mut Context<'_>,
) -> Result<bool, Failure> {
    let (sentence, mut unknown_names) = compile::lower_sentence(&mut engine.compiler(), written)?;
    // An axiom is often the first to use a word, so only an unknown set is warned of: it would
    // leave the axiom with nothing to say.
    let sets = sentence.formula.sets();
    unknown_names
        .retain(|(word, _)| matches!(word, UnknownName::Frame(frame) if sets.contains(frame)));
    warn_of_unknown(engine, assumptions, &unknown_names, ctx);
    Ok(engine.add_axiom(sentence))
}

/// Sets the number of nameless individuals. Returns false if that was the number already.
pub fn open_domain(engine: &mut Engine, count: u64) -> Result<bool, Failure> {
    if count > MAX_NAMELESS {
        let remark =
            Remark::new(format!("there can be at most {MAX_NAMELESS} nameless individuals"));
        return Err(remark
            .help("a few are enough for most countermodels")
            .error(Code::Limit)
            .into());
    }
    Ok(engine.set_nameless(count as usize))
}

pub fn axioms(engine: &Engine) -> Outcome {
    let axioms = engine.world().axioms.sentences.iter();
    Outcome::report(Topic::Axioms(cut(axioms, RULES_SHOWN, |it| cite_sentence("axiom", it))))
}

/// Retracts the axioms that have this label.
pub fn retract(engine: &mut Engine, label: &Name<'_>) -> Executed {
    let count = engine.retract_axioms(&label.text);
    if count > 0 {
        return Ok(Outcome::done(Change::RetractedAxioms { count }));
    }
    let axioms = &engine.world().axioms;
    let help =
        match nearest(&label.text, axioms.sentences.iter().filter_map(|it| it.label.as_deref())) {
            Some(near) => format!("did you mean \"{near}\"?"),
            None => "`axioms.` lists them; one without a label is taken back by `undo`".into(),
        };
    Err(Remark::new("no axiom has this label")
        .at(label.span, "")
        .help(help)
        .error(Code::NotTold)
        .into())
}
