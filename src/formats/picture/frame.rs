//! A picture of what is stored about a frame: its neighbourhood, or its taxonomy if it is a set.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::format::Format;
use super::graph::{Edge, Graph, Node, Tone};
use crate::engine::Engine;
use crate::formats::prose::words::{counted, grouped};
use crate::sorting::Sort;
use crate::store::{BuiltIn, FactId, Label, Note, RelId, SlotId, Val};
use crate::syntax::ast::Sign;

/// The most boxes of one side of a picture, besides those that count the rest.
const BOXES: usize = 60;
/// The most values of one slot, or members of one set.
const VALUES: usize = 8;

/// A graph that is being built. Its first node is the frame that the picture is about.
struct Builder<'e> {
    engine: &'e Engine,
    graph: Graph,
    /// The facts, or the sets and members, that are only counted.
    left_out: usize,
}

impl<'e> Builder<'e> {
    fn label(&self, frame: Val) -> Label<'e> {
        self.engine.words.label(self.engine.world().store.coreference.shown(frame))
    }

    fn text(&self, frame: Val) -> String {
        let label = self.label(frame);
        label.as_name().map_or_else(|| label.to_string(), Into::into)
    }

    fn built_in(&self, fact: FactId) -> Option<BuiltIn> {
        let facts = &self.engine.world().store.facts;
        if let Some(&Note::BuiltIn { built_in, .. }) = facts.note(facts.support(fact)) {
            Some(built_in)
        } else {
            None
        }
    }

    fn add(&mut self, text: Vec<String>, note: String, tone: Tone) -> usize {
        self.graph.nodes.push(Node { text, note, tone });
        self.graph.nodes.len() - 1
    }

    fn join(&mut self, inner: usize, outer: usize, is_incoming: bool, label: Option<String>) {
        let (from, to) = if is_incoming { (outer, inner) } else { (inner, outer) };
        self.graph.edges.push(Edge { from, to, label });
    }

    fn count_the_rest(
        &mut self,
        count: usize,
        noun: &str,
        inner: usize,
        is_incoming: bool,
        label: Option<String>,
    ) {
        if count > 0 {
            self.left_out += count;
            let rest =
                self.add(vec![counted(count, &format!("more {noun}"))], String::new(), Tone::Quiet);
            self.join(inner, rest, is_incoming, label);
        }
    }

    /// The facts that have the frame as a value stand on the left, and its own on the right.
    fn neighbourhood(&mut self, frame: Val) {
        let words = &self.engine.words;
        let facts = &self.engine.world().store.facts;
        let mut slots: Vec<_> =
            words.slots().filter(|slot| ![SlotId::SAME, SlotId::MEMBER].contains(slot)).collect();
        slots.arrange_by_key(|&slot| words.slot_name(slot));
        for is_incoming in [false, true] {
            let (mut room, mut unshown) = (BOXES, 0);
            for rel in slots.iter().flat_map(|slot| [slot.positive(), slot.negative()]) {
                let mut found: Vec<_> = match is_incoming {
                    false => facts[rel]
                        .values(frame)
                        .map(|entry| FactId { rel, row: entry.row })
                        .collect(),
                    true => facts
                        .live(rel)
                        .filter(|&it| {
                            facts.tuple(it)[0] != frame && facts.tuple(it).contains(&frame)
                        })
                        .collect(),
                };
                // A declaration denies far more than anyone told.
                found.retain(|&fact| rel.sign() == Sign::Positive || self.built_in(fact).is_none());
                if room == 0 {
                    unshown += found.len();
                    continue;
                }
                found.arrange_by_key(|&it| {
                    facts.tuple(it).iter().map(|&val| self.label(val)).collect::<Vec<_>>()
                });
                let not = if rel.sign() == Sign::Negative { "not " } else { "" };
                let slot = format!("{not}{}", words.slot_name(rel.slot()));
                let shown = found.len().min(VALUES).min(room);
                room -= shown;
                for &fact in &found[..shown] {
                    let texts: Vec<_> =
                        facts.tuple(fact).iter().map(|&val| self.text(val)).collect();
                    let (text, note) = match &texts[..] {
                        [_] => ("yes".into(), String::new()),
                        [owner, _] if is_incoming => (owner.clone(), String::new()),
                        [owner, values @ ..] if is_incoming => (owner.clone(), values.join(", ")),
                        all => (all[1..].join(", "), String::new()),
                    };
                    let outer = self.add(vec![text], note, Tone::Plain);
                    self.join(0, outer, is_incoming, Some(slot.clone()));
                }
                self.count_the_rest(found.len() - shown, "fact", 0, is_incoming, Some(slot));
            }
            self.count_the_rest(unshown, "fact", 0, is_incoming, Some("other slots".into()));
        }
    }

    /// Maps each frame to those directly below or above it, leaving out inherited links.
    fn links(&self, rel: RelId, downwards: bool) -> FxHashMap<Val, Vec<Val>> {
        let facts = &self.engine.world().store.facts;
        let mut links = FxHashMap::<_, Vec<_>>::default();
        for pair in facts
            .live(rel)
            .filter(|&fact| self.built_in(fact) != Some(BuiltIn::Inherit))
            .map(|fact| facts.tuple(fact))
        {
            links
                .entry(pair[usize::from(downwards)])
                .or_default()
                .push(pair[usize::from(!downwards)]);
        }
        links
    }

    /// Draws subsets on the left and supersets on the right. Returns false if the frame is no set.
    fn taxonomy(&mut self, set: Val) -> bool {
        let below = self.links(RelId::SUBSET, true);
        let above = self.links(RelId::SUBSET, false);
        let mut members = self.links(RelId::ISA, true);
        if ![&below, &above, &members].iter().any(|links| links.contains_key(&set)) {
            return false;
        }
        let mut boxes = FxHashMap::from_iter([(set, Some(0))]);
        let mut holders = vec![(set, 0)];
        for (mut links, is_incoming) in [(below, true), (above, false)] {
            // Each set is paired with the nearest box, which counts the set if that gets no box.
            let mut pending = VecDeque::from([(set, 0)]);
            let mut room = BOXES;
            let mut beyond = vec![0; self.graph.nodes.len() + BOXES];
            while let Some((inner, nearest)) = pending.pop_front() {
                let mut outers = links.remove(&inner).unwrap_or_default();
                outers.arrange_by_key(|&outer| self.label(outer));
                for outer in outers.into_iter().filter(|&outer| outer != inner) {
                    if let Entry::Vacant(entry) = boxes.entry(outer) {
                        let drawn = (room > 0)
                            .then(|| self.add(vec![self.text(outer)], String::new(), Tone::Plain));
                        room = room.saturating_sub(1);
                        beyond[nearest] += usize::from(drawn.is_none());
                        entry.insert(drawn);
                        holders.extend(drawn.filter(|_| is_incoming).map(|drawn| (outer, drawn)));
                        pending.push_back((outer, drawn.unwrap_or(nearest)));
                    }
                    if let Some((inner, outer)) = boxes[&inner].zip(boxes[&outer]) {
                        self.join(inner, outer, is_incoming, None);
                    }
                }
            }
            let noun = if is_incoming { "subset" } else { "superset" };
            beyond
                .into_iter()
                .enumerate()
                .for_each(|(at, count)| self.count_the_rest(count, noun, at, is_incoming, None));
        }
        for (holder, inner) in holders {
            let Some(mut own) = members.remove(&holder) else { continue };
            own.arrange_by_key(|&member| self.label(member));
            let rest = own.len().saturating_sub(VALUES);
            let note =
                if rest > 0 { format!("and {} more", grouped(rest as u64)) } else { String::new() };
            self.left_out += rest;
            let outer = self.add(
                own.iter().take(VALUES).map(|&it| self.text(it)).collect(),
                note,
                Tone::Quiet,
            );
            self.join(inner, outer, true, Some("isa".into()));
        }
        true
    }
}

/// The text of a picture, with the size of what it shows.
pub struct FramePicture {
    pub text: String,
    pub boxes: usize,
    /// The number of facts, sets or members that are only counted.
    pub left_out: usize,
}

/// Draws a frame, which must be the root of its coreference class.
pub fn draw(engine: &Engine, frame: Val, format: Format) -> FramePicture {
    let mut builder = Builder { engine, graph: Graph::default(), left_out: 0 };
    let name = builder.text(frame);
    builder.add(vec![name.clone()], String::new(), Tone::Strong);
    builder.graph.title = if builder.taxonomy(frame) {
        format!("The taxonomy of {name}")
    } else {
        builder.neighbourhood(frame);
        format!("The neighbourhood of {name}")
    };
    let Builder { graph, left_out, .. } = builder;
    let text =
        if matches!(format, Format::Svg) { graph.svg_sideways() } else { graph.dot_sideways() };
    FramePicture { text, boxes: graph.nodes.len(), left_out }
}
