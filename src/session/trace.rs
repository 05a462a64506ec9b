//! Puts the events that the engine has traced in the user's words.

use super::outcome::Outcome;
use super::outcome::cut::Cut;
use super::outcome::report::{Topic, TraceLine};
use super::wording::partition_names;
use crate::engine::{Engine, Event};
use crate::explain::Namer;

/// Returns the report of the events since the previous call, if there were any.
#[inline]
pub fn take_report(engine: &mut Engine) -> Option<Outcome> {
    let (events, more) = engine.take_trace()?;
    let shown = events
        .into_iter()
        .filter(|event| is_shown(engine, event))
        .map(|event| trace_line(engine, event))
        .collect();
    Some(Outcome::report(Topic::Trace(Cut { shown, more })))
}

/// Hidden facts are shown only as the provisos that are granted.
fn is_shown(engine: &Engine, event: &Event) -> bool {
    match event {
        Event::Told((rel, _))
        | Event::Fired(_, (rel, _))
        | Event::Declared(_, _, (rel, _))
        | Event::Finished((rel, _))
        | Event::Goal((rel, _), _) => engine.words.hidden(rel.slot()).is_none(),
        _ => true,
    }
}

fn trace_line(engine: &Engine, event: Event) -> TraceLine {
    let namer = Namer(engine);
    match event {
        Event::Operation(scope) => TraceLine::Operation { scope: partition_names(engine, &scope) },
        Event::Told((rel, tuple)) => TraceLine::Told(namer.fact(rel, &tuple)),
        Event::Goal((rel, goal), rules) => {
            TraceLine::Goal { literal: namer.goal(rel, &goal), rules }
        }
        Event::Finished((rel, goal)) => TraceLine::Finished { literal: namer.goal(rel, &goal) },
        Event::OutOfScope((rel, goal), homes) => TraceLine::OutOfScope {
            literal: namer.goal(rel, &goal),
            partitions: partition_names(engine, &homes),
        },
        Event::Fired(rule, (rel, tuple)) => {
            TraceLine::Fired { rule: rule.title().into(), fact: namer.fact(rel, &tuple) }
        }
        Event::Clued(clue, (rel, tuple)) => TraceLine::Declared {
            words: format!("the clue {}", clue.title()),
            fact: namer.fact(rel, &tuple),
        },
        Event::Declared(built_in, slot, (rel, tuple)) => TraceLine::Declared {
            words: namer.built_in(built_in, slot),
            fact: namer.fact(rel, &tuple),
        },
        Event::Queued((rel, tuple), homes) => TraceLine::Queued {
            fact: namer.fact(rel, &tuple),
            partitions: partition_names(engine, &homes),
        },
        Event::Dequeued((rel, tuple)) => TraceLine::Dequeued(namer.fact(rel, &tuple)),
        Event::Waits(rule, (rel, goal)) => {
            TraceLine::Waits { rule: rule.title().into(), literal: namer.goal(rel, &goal) }
        }
        Event::Withdrawn((rel, tuple)) => TraceLine::Withdrawn(namer.fact(rel, &tuple)),
        Event::Granted((rel, tuple)) => TraceLine::Granted { words: namer.goal(rel, &tuple) },
        Event::Created(frame) => TraceLine::Created(namer.value(frame)),
        Event::Contradiction => TraceLine::Contradiction,
    }
}
