//! Describes the cycle of an `unstratified` error, with the place of each rule in it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::source::Source;
use crate::engine::{Cycle, Dependency, Engine, SignedTuple};
use crate::explain::Namer;
use crate::store::{Hidden, RuleNo};
use crate::syntax::Remark;
use crate::syntax::ast::Span;

/// A longer cycle is shown by its first steps and its last.
const MOST_STEPS: usize = 40;

/// Where each rule was last stated, by its text. No rollback touches it, since a rule that comes
/// back is noted again.
#[derive(Default)]
pub struct RulePlaces(FxHashMap<Arc<str>, (Source, Span)>);

impl RulePlaces {
    pub fn note(&mut self, text: Arc<str>, source: &Source, span: Span) {
        self.0.insert(text, (source.clone(), span));
    }

    /// Names a rule by its label or text, with its file and line if it came from a file.
    fn cite(&self, engine: &Engine, number: RuleNo) -> String {
        let rule = engine.world().program.rule(number);
        let title = rule
            .label
            .as_ref()
            .map_or_else(|| format!("`{}`", rule.text), |label| format!("\"{label}\""));
        let template =
            engine.world().templates.in_force().find(|&(at, _)| rule.template == Some(at));
        let stated = self.0.get(template.map_or(&*rule.text, |(_, template)| &template.text));
        let place = stated.map(|(source, span)| source.place(*span, String::new()));
        match place.and_then(|place| Some((place.file?, place.line))) {
            Some((file, line)) => format!("{title} at {file}:{line}"),
            None => title,
        }
    }
}

/// Returns the error's message, and a note for each step from the question round the cycle.
pub fn describe(engine: &Engine, places: &RulePlaces, cycle: &Cycle) -> (Remark, Vec<String>) {
    let words = |(rel, tuple): &SignedTuple| Namer(engine).goal(*rel, tuple);
    let hidden = |(rel, _): &SignedTuple| engine.words.hidden(rel.slot());
    // The bindings of an aggregate mean nothing to a reader, so what they rest on takes their
    // place.
    let is_shown = |at: &usize| {
        !matches!(hidden(&cycle.links[*at].0), Some(Hidden::Each | Hidden::Exception(_)))
    };
    let shown: Vec<_> = (0..cycle.links.len()).filter(is_shown).collect();
    let start = shown.iter().copied().find(|&at| at >= cycle.start).unwrap_or(cycle.start);

    let nexts = shown.iter().copied().skip(1).chain([start]);
    let steps = shown.iter().zip(nexts).filter_map(|(&at, next)| {
        let (literal, because) = &cycle.links[at];
        let own = words(literal);
        let beneath = words(&cycle.links[next].0);
        Some(match *because {
            _ if at == next || own == format!("unless {beneath}") => return None,
            Dependency::Rule(rule) => {
                format!("`{own}` needs `{beneath}`, by {}", places.cite(engine, rule))
            }
            Dependency::BuiltIn(built_in, slot) => {
                format!("`{own}` needs `{beneath}`: {}", Namer(engine).built_in(built_in, slot))
            }
            Dependency::Clue => format!("`{own}` needs `{beneath}`, by a clue"),
            Dependency::Question | Dependency::Other => format!("`{own}` depends on `{beneath}`"),
        })
    });
    let mut notes: Vec<_> = steps.collect();
    if notes.len() > MOST_STEPS {
        let cut = MOST_STEPS - 2..notes.len() - 1;
        notes.splice(cut.clone(), [format!("... {} more steps ...", cut.len())]);
    }

    let asked = words(&cycle.links[0].0);
    let message = match start {
        0 => format!("`{asked}` is neither true nor false: it depends on itself"),
        _ => format!(
            "`{asked}` is neither true nor false: it depends on `{}`, which depends on itself",
            words(&cycle.links[start].0)
        ),
    };
    let help = "tell a fact that settles one of these, or change a rule so that it does not wait on its own conclusion";
    (Remark::new(message).help(help), notes)
}
