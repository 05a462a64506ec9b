//! Generators of random programs, as meno text.

mod beliefs;
mod calls;
mod changes;
pub mod dice;
mod layers;
mod loops;
mod nesting;
mod path;
mod records;
mod reports;
mod statements;
mod vocabulary;

use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;

pub use beliefs::{BELIEFS, Declarations, asking_programs, belief_programs};
pub use dice::Dice;
pub use layers::{LAYERS, layer_of, layered_programs};
pub use loops::{GAME, Rules, looping_programs};
use path::Writer;
pub use records::{record_programs, record_questions};
pub use statements::Kind;
pub use vocabulary::{DATED_FRAMES, DATED_RULES, FRAMES, Forms, RULES, Sort, Vocabulary};

/// A program, with one statement on each line.
#[derive(Clone)]
pub struct Program(pub Vec<String>);

/// Prints the lines as they are, so that a failure shows text that can be run.
impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|line| write!(f, "\n{line}"))
    }
}

/// Statements that stay together when a program shrinks.
#[derive(Clone, Debug)]
pub struct Passage {
    kind: Kind,
    pub lines: Vec<String>,
}

/// Generates up to `most` passages, whose kinds are chosen by weight.
pub fn passages(
    vocabulary: &'static Vocabulary,
    kinds: &[(usize, Kind)],
    most: usize,
) -> BoxedStrategy<Vec<Passage>> {
    let kinds = kinds.to_vec();
    let count = if vocabulary.forms == Forms::Core { Dice::COUNT } else { Dice::NESTED_COUNT };
    let passage = vec(any::<u8>(), count).no_shrink().prop_map(move |bytes| {
        let mut writer = Writer::new(Dice::new(bytes), vocabulary);
        let kind = writer.dice.weighted(&kinds);
        Passage { kind, lines: writer.statements(kind) }
    });
    vec(passage, 0..=most).boxed()
}

const BODY: [(usize, Kind); 11] = [
    (24, Kind::Fact),
    (4, Kind::Facts),
    (3, Kind::TellPath),
    (7, Kind::IfAdded),
    (7, Kind::IfNeeded),
    (14, Kind::Question),
    (2, Kind::Aggregate),
    (5, Kind::Suppose),
    (3, Kind::Assumption),
    (2, Kind::Mistake),
    (6, Kind::Repeat),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Partitions {
    None,
    Some,
}

/// Generates programs that end with questions which read every frame-slot.
pub fn programs(vocabulary: &'static Vocabulary, partitions: Partitions) -> BoxedStrategy<Program> {
    let partitioned = usize::from(partitions == Partitions::Some);
    let declares = usize::from(!vocabulary.declarations.is_empty());
    let body =
        [&BODY[..], &[(partitioned, Kind::Partition), (9 * declares, Kind::Declaration)]].concat();
    let parts = (
        passages(vocabulary, &[(1, Kind::Partition)], 5 * partitioned),
        passages(vocabulary, &[(1, Kind::Declaration)], 14 * declares),
        passages(vocabulary, &[(1, Kind::IfAdded), (1, Kind::IfNeeded)], 8),
        passages(vocabulary, &body, 110),
    );
    let assemble = move |(regions, declarations, rules, body): (Vec<_>, Vec<_>, Vec<_>, Vec<_>)| {
        let mut body = repeat_earlier(body);
        if partitioned * declares > 0 {
            body.sort_by_cached_key(|passage| !is_rule_on_lazy_facts(passage));
        }
        program(vocabulary, [regions, rules, declarations, body].concat())
    };
    parts.prop_map(assemble).boxed()
}

pub fn program(vocabulary: &Vocabulary, passages: Vec<Passage>) -> Program {
    let lines = passages.into_iter().flat_map(|passage| passage.lines).collect();
    Program([vocabulary.opening(), lines, vocabulary.dump()].concat())
}

/// Replaces each `Repeat` by an earlier passage. One at the very start keeps its own question.
fn repeat_earlier(mut passages: Vec<Passage>) -> Vec<Passage> {
    for index in 1..passages.len() {
        if passages[index].kind == Kind::Repeat {
            let back = 1 + passages[index].lines[0].len() % index;
            passages[index] = passages[index - back].clone();
        }
    }
    passages
}

/// Returns true for an if-added rule that may read lazy facts, and so must come early.
///
/// The engine stores closed-range denials and inherited memberships only once something reads them,
/// and they then count as having left the queue. With partitions, a rule that came later would see
/// them too early.
fn is_rule_on_lazy_facts(passage: &Passage) -> bool {
    let text = &passage.lines[0];
    let read = match passage.kind {
        Kind::IfAdded => text.split("->").next().unwrap_or(text),
        _ => return false,
    };
    ["not ", "isa(", "member(", "subset(", " for "].iter().any(|sign| read.contains(sign))
}
