//! The state that the theory speaks of: frames, partitions, queues and waiting rules.

use std::cmp::Reverse;

use super::commands::inspect::{partition_lines, queue_report, relations, shown_tuple};
use super::outcome::cut::Cut;
use super::outcome::report::{PartitionLine, QueueReport, StoredFact};
use crate::engine::Engine;
use crate::explain::{Namer, Value};
use crate::sorting::Sort;
use crate::store::{FactId, RelId};

/// Only so many of the latest facts are described, so that a large base costs no more.
const FACTS: usize = 150;

pub struct Mechanism {
    /// The frames of the latest facts, the most recently changed first. `more` counts facts.
    pub frames: Cut<StoredFrame>,
    pub partitions: Vec<PartitionLine>,
    /// It is `None` if listing the waiting rules passed a limit.
    pub queue: Option<QueueReport>,
}

pub struct StoredFrame {
    /// It is `None` for the facts that have no argument.
    pub name: Option<Value>,
    pub facts: Vec<StoredFact>,
}

impl Mechanism {
    pub(super) fn of(engine: &mut Engine) -> Self {
        engine.begin_statement();
        let queue = queue_report(engine).ok();
        Self { frames: frames(engine), partitions: partition_lines(engine), queue }
    }
}

fn frames(engine: &Engine) -> Cut<StoredFrame> {
    let facts = &engine.world().store.facts;
    // A `member` fact only mirrors an `isa`.
    let mut relations = relations(engine);
    relations.retain(|&rel| rel != RelId::MEMBER);
    let latest_of = |&rel: &RelId| {
        let rows = facts[rel].rows().rev().map(move |row| FactId { rel, row });
        rows.filter(|&fact| facts.is_live(fact)).take(FACTS)
    };
    let mut latest: Vec<_> = relations.iter().flat_map(latest_of).collect();
    latest.arrange_by_key(|&fact| Reverse(facts.rank(fact)));
    latest.truncate(FACTS);
    let mut shown = Vec::<StoredFrame>::new();
    for &id in &latest {
        let fact = Namer(engine).fact(id.rel, &shown_tuple(engine, id));
        let name = fact.args.first().cloned();
        let at = shown.iter().position(|it| it.name == name).unwrap_or_else(|| {
            shown.push(StoredFrame { name, facts: Vec::new() });
            shown.len() - 1
        });
        let (told, queued) = (facts.is_told(id), facts[id.rel].is_parked(id.row));
        shown[at].facts.insert(0, StoredFact { fact, told, queued });
    }
    let count: usize = relations.iter().map(|&rel| facts[rel].live()).sum();
    Cut { shown, more: count.saturating_sub(latest.len()) }
}
