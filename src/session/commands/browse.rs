//! `slots`, `sets` and `find`, which help a reader to find the way in a base. They read what is
//! stored, and change nothing.

use rustc_hash::FxHashMap;

use super::inspect::{SHOWN, least, relations, shown_tuple};
use super::taxonomy::Taxonomy;
use crate::engine::Engine;
use crate::explain::Namer;
use crate::session::failure::Executed;
use crate::session::outcome::Outcome;
use crate::session::outcome::browse::{Found, FoundName, Overview, SlotLine};
use crate::session::outcome::cut::{Cut, cut};
use crate::session::outcome::report::Topic;
use crate::sorting::Sort;
use crate::store::{FactId, FrameSet, SlotId, Val};
use crate::syntax::ast::Name;

const SLOTS_SHOWN: usize = 500;
/// The most facts that `find` shows of one name.
const FACTS_SHOWN: usize = 3;

pub fn slots(engine: &Engine) -> Executed {
    report(Overview::Slots(slot_lines(engine, SLOTS_SHOWN, |_| true)))
}

pub fn sets(engine: &Engine) -> Executed {
    report(Overview::Sets(Taxonomy::new(engine).tree()))
}

pub fn find(engine: &Engine, text: &Name<'_>) -> Executed {
    let words = &engine.words;
    let mut search = Search::new(&text.text);
    let slots = slot_lines(engine, SHOWN, |name| search.is_in(name));
    let stated = words.frames().filter(|&frame| words.is_stated(frame));
    let matching = stated.filter_map(|frame| {
        let name = words.label(frame).as_name()?;
        search.is_in(name).then(|| (!search.was_all(), name, frame))
    });
    let Cut { shown, more } = least(matching.collect(), SHOWN, Ord::cmp);
    let frames: Vec<_> = shown.into_iter().map(|(.., frame)| frame).collect();
    let names = Cut { shown: with_facts(engine, &frames), more };
    report(Overview::Found(Found { text: text.text.as_ref().into(), slots, names }))
}

fn report(overview: Overview) -> Executed {
    Ok(Outcome::report(Topic::Overview(overview)))
}

/// Describes the slots whose names are wanted. A built-in slot is listed once it is in use.
fn slot_lines(engine: &Engine, most: usize, mut wanted: impl FnMut(&str) -> bool) -> Cut<SlotLine> {
    let (words, store) = (&engine.words, &engine.world().store);
    let mut concluding = FxHashMap::<SlotId, usize>::default();
    for (_, rule) in engine.world().program.stated_rules() {
        let mut slots: Vec<_> = rule.conclusions.iter().map(|atom| atom.rel.slot()).collect();
        slots.arrange();
        slots.dedup();
        slots.into_iter().for_each(|slot| *concluding.entry(slot).or_default() += 1);
    }
    let rules = |slot| concluding.get(&slot).copied().unwrap_or(0);
    let facts =
        |slot: SlotId| store.facts[slot.positive()].live() + store.facts[slot.negative()].live();
    let is_listed = |&slot: &SlotId| match slot {
        // Each `member` fact only mirrors an `isa` fact.
        SlotId::MEMBER => rules(slot) > 0,
        _ if slot.is_built_in() => facts(slot) + rules(slot) > 0,
        _ => words.is_slot_stated(slot),
    };
    let listed = words.slots().filter(is_listed).filter(|&slot| wanted(words.slot_name(slot)));
    let by_name = |&a: &SlotId, &b: &SlotId| words.slot_name(a).cmp(words.slot_name(b));
    let line = |slot| {
        let declared = store.catalogue.slots.get(&slot).cloned().unwrap_or_default();
        let statement = Namer(engine).declaration(slot, &declared);
        let declaration = statement.strip_prefix("slot ").unwrap_or(&statement).into();
        SlotLine { declaration, facts: facts(slot), rules: rules(slot) }
    };
    least(listed.collect(), most, by_name).map(line)
}

/// The stored facts that have one frame as an argument.
#[derive(Default)]
struct Uses {
    count: usize,
    /// The first few that point at the frame, and the first few in its own slots.
    pointing: Vec<FactId>,
    own: Vec<FactId>,
}

/// Finds the facts of all these names in one pass, since no index leads from a value to its facts.
fn with_facts(engine: &Engine, names: &[Val]) -> Vec<FoundName> {
    let store = &engine.world().store;
    let mut wanted = FrameSet::default();
    names.iter().for_each(|&name| _ = wanted.insert(store.coreference.find(name)));
    let mut uses = FxHashMap::<Val, Uses>::default();
    let searched = relations(engine).into_iter().filter(|rel| rel.slot() != SlotId::MEMBER);
    for fact in searched.flat_map(|rel| store.facts.live(rel)) {
        let tuple = store.facts.tuple(fact);
        for (place, &frame) in tuple.iter().enumerate() {
            if wanted.contains(frame) && !tuple[..place].contains(&frame) {
                let Uses { count, pointing, own } = uses.entry(frame).or_default();
                let examples = if place == 0 { own } else { pointing };
                examples.extend((examples.len() < FACTS_SHOWN).then_some(fact));
                *count += 1;
            }
        }
    }
    let (namer, none) = (Namer(engine), Uses::default());
    let found = |&name: &Val| {
        let Uses { count, pointing, own } =
            uses.get(&store.coreference.find(name)).unwrap_or(&none);
        let describe = |&fact: &FactId| namer.fact(fact.rel, &shown_tuple(engine, fact));
        let shown = cut(pointing.iter().chain(own), FACTS_SHOWN, describe).shown;
        FoundName { name: namer.value(name), facts: Cut { more: count - shown.len(), shown } }
    };
    names.iter().map(found).collect()
}

/// Looks for one text in many names, ignoring case.
struct Search {
    text: String,
    /// The last name that was searched, in lower case. Its room serves for the next.
    name: String,
}

impl Search {
    fn new(text: &str) -> Self {
        let mut search = Self { text: String::new(), name: String::new() };
        fold_case(text, &mut search.text);
        search
    }

    fn is_in(&mut self, name: &str) -> bool {
        self.name.clear();
        fold_case(name, &mut self.name);
        self.name.contains(&self.text)
    }

    /// Whether the text was the whole of the last name.
    fn was_all(&self) -> bool {
        self.name == self.text
    }
}

/// Writes a text in lower case. The way through upper case makes `ß` and `SS` equal.
fn fold_case(text: &str, out: &mut String) {
    if text.is_ascii() {
        out.push_str(text);
        out.make_ascii_lowercase();
    } else {
        out.extend(text.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase));
    }
}
