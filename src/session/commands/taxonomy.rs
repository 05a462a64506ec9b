//! Reads the stored taxonomy for `sets` and `show`, without storing what is inherited.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::inspect::least;
use crate::engine::Engine;
use crate::explain::Namer;
use crate::session::outcome::browse::{Below, SetLine, SetTree};
use crate::session::outcome::cut::Cut;
use crate::store::{BuiltIn, FactId, FrameSet, Note, RelId, SlotId, Val};

/// The most lines of sets in the tree, the most at its top, and the most under one set.
const LINES: usize = 200;
const ROOTS: usize = 100;
const SUBSETS: usize = 50;
/// The most levels of the tree. This also bounds the recursion that builds and prints it.
const LEVELS: usize = 20;

pub struct Taxonomy<'a> {
    engine: &'a Engine,
    /// The direct subsets of each set that has any.
    subsets: FxHashMap<Val, Vec<Val>>,
}

/// One line of the tree. Its subsets are the `shown` lines.
struct Node {
    set: Val,
    parent: Option<usize>,
    is_repeated: bool,
    shown: Range<usize>,
}

impl<'a> Taxonomy<'a> {
    pub fn new(engine: &'a Engine) -> Self {
        let facts = &engine.world().store.facts;
        let is_inherited = |fact: FactId| {
            let note = facts.note(facts.support(fact));
            matches!(note, Some(Note::BuiltIn { built_in: BuiltIn::Inherit, .. }))
        };
        let mut subsets = FxHashMap::<_, Vec<_>>::default();
        for fact in facts.live(RelId::SUBSET).filter(|&fact| !is_inherited(fact)) {
            match *facts.tuple(fact) {
                [set, superset] if set != superset => {
                    subsets.entry(superset).or_default().push(set)
                }
                _ => {}
            }
        }
        Self { engine, subsets }
    }

    fn subsets(&self, set: Val) -> &[Val] {
        self.subsets.get(&set).map_or(&[], Vec::as_slice)
    }

    /// Visits a set and all that lie below it, except those that are in `seen` already.
    fn descend(&self, top: Val, seen: &mut FxHashSet<Val>, mut visit: impl FnMut(Val)) {
        let mut left = vec![top];
        while let Some(set) = left.pop() {
            if seen.insert(set) {
                visit(set);
                left.extend(self.subsets(set));
            }
        }
    }

    /// Lists the first members of a set, including those of its subsets.
    pub fn members(&self, set: Val, most: usize) -> Cut<Val> {
        let store = &self.engine.world().store;
        let (mut members, mut met) = (Vec::new(), FrameSet::default());
        self.descend(set, &mut FxHashSet::default(), |within| {
            let stored = store.facts[RelId::MEMBER].values(within).map(|entry| entry.value);
            members.extend(stored.filter(|&it| store.lists(&[set, it]) && met.insert(it)));
        });
        self.first_by_name(members, most)
    }

    /// Lists the first direct subsets of a set.
    pub fn subset_lines(&self, set: Val, most: usize) -> Cut<SetLine> {
        let Cut { shown, more } = self.first_by_name(self.subsets(set).to_vec(), most);
        Cut { shown: self.lines(&shown), more }
    }

    pub fn tree(&self) -> Cut<SetTree> {
        let label = |set| self.engine.words.label(set);
        // An ontology has many blank nodes as supersets. They come last, so that they neither crowd
        // out the named sets nor take their subsets away from them.
        let is_blank = |set| label(set).as_name().is_some_and(|name| name.starts_with('_'));
        let rank = |&set: &Val| (is_blank(set), self.subsets(set).is_empty(), label(set));
        let roots = least(self.roots(), ROOTS, |a, b| rank(a).cmp(&rank(b)));
        let root = |&set| Node { set, parent: None, is_repeated: false, shown: 0..0 };
        let mut nodes: Vec<_> = roots.shown.iter().map(root).collect();
        let mut placed = roots.shown.iter().copied().collect();
        let named = roots.shown.partition_point(|&set| !is_blank(set));
        self.lay_out(0..named, &mut nodes, &mut placed);
        self.lay_out(named..roots.shown.len(), &mut nodes, &mut placed);
        let lines = self.lines(&nodes.iter().map(|node| node.set).collect::<Vec<_>>());
        let shown = (0..roots.shown.len()).map(|at| self.branch(&nodes, &lines, at)).collect();
        Cut { shown, more: roots.more }
    }

    /// Adds what lies below some roots level by level, so that a large tree is cut at its foot.
    fn lay_out(&self, roots: Range<usize>, nodes: &mut Vec<Node>, placed: &mut FxHashSet<Val>) {
        let mut level = roots;
        for _ in 1..LEVELS {
            let next = nodes.len();
            for at in level {
                if nodes[at].is_repeated {
                    continue;
                }
                let room = SUBSETS.min(LINES - nodes.len());
                let subsets = self.first_by_name(self.subsets(nodes[at].set).to_vec(), room);
                nodes[at].shown = nodes.len()..nodes.len() + subsets.shown.len();
                nodes.extend(subsets.shown.into_iter().map(|set| Node {
                    set,
                    parent: Some(at),
                    is_repeated: !placed.insert(set),
                    shown: 0..0,
                }));
            }
            level = next..nodes.len();
        }
    }

    fn branch(&self, nodes: &[Node], lines: &[SetLine], at: usize) -> SetTree {
        let Node { set, parent, is_repeated, ref shown } = nodes[at];
        let mut ancestors = std::iter::successors(parent, |&above| nodes[above].parent);
        let below = match is_repeated {
            true if ancestors.any(|above| nodes[above].set == set) => Below::Cycle,
            true => Below::Elsewhere,
            false => Below::Subsets(Cut {
                shown: shown.clone().map(|lower| self.branch(nodes, lines, lower)).collect(),
                more: self.subsets(set).len() - shown.len(),
            }),
        };
        SetTree { line: lines[at].clone(), below }
    }

    /// Returns the sets that lie within no other, and one set of each cycle that lies within none.
    fn roots(&self) -> Vec<Val> {
        let mut seen = FxHashSet::default();
        let mut starts = self.sets();
        starts.retain(|&set| {
            let is_new = !seen.contains(&set);
            self.descend(set, &mut seen, drop);
            is_new
        });
        // A start is reached from no earlier one, so it is a root unless a later one reaches it.
        seen.clear();
        starts.reverse();
        starts.retain(|&set| {
            let is_root = !seen.contains(&set);
            self.descend(set, &mut seen, drop);
            is_root
        });
        starts
    }

    /// Returns each frame that a fact or a declaration uses as a set.
    fn sets(&self) -> Vec<Val> {
        let store = &self.engine.world().store;
        let arguments = |rel| store.facts.live(rel).map(|fact| store.facts.tuple(fact));
        let related = [RelId::SUBSET, SlotId::DISJOINT.positive()].into_iter().flat_map(arguments);
        let typing =
            store.catalogue.slots.values().flat_map(|it| it.sets.iter().flatten().flatten());
        let declared = store.catalogue.closed_sets.keys().chain(typing);
        let all = arguments(RelId::ISA).map(|isa| &isa[1]).chain(related.flatten()).chain(declared);
        let mut met = FrameSet::default();
        all.copied().filter(|&set| met.insert(set)).collect()
    }

    fn first_by_name(&self, frames: Vec<Val>, most: usize) -> Cut<Val> {
        let words = &self.engine.words;
        least(frames, most, |&a, &b| words.label(a).cmp(&words.label(b)))
    }

    fn lines(&self, sets: &[Val]) -> Vec<SetLine> {
        let store = &self.engine.world().store;
        let sizes = sets.chunks(u128::BITS as usize).flat_map(|some| self.sizes(some));
        let line = |(&set, members)| {
            let closed = store.catalogue.closed_sets.get(&set);
            SetLine {
                set: Namer(self.engine).value(store.coreference.shown(set)),
                members: closed.map_or(members, |listed| listed.members().len()),
                closed: closed.is_some(),
            }
        };
        sets.iter().zip(sizes).map(line).collect()
    }

    /// Counts the different members of up to 128 sets, in one pass over the memberships. Each of
    /// the sets is one bit, and each frame counts for the bits of all the sets above it.
    fn sizes(&self, sets: &[Val]) -> Vec<usize> {
        let mut above = FxHashMap::<Val, u128>::default();
        let mut left = VecDeque::new();
        for (bit, &set) in sets.iter().enumerate() {
            *above.entry(set).or_default() |= 1 << bit;
            left.push_back(set);
        }
        // Going breadth first lets the bits of one level travel down together.
        while let Some(set) = left.pop_front() {
            let bits = above[&set];
            for &subset in self.subsets(set) {
                let known = above.entry(subset).or_default();
                if *known | bits != *known {
                    *known |= bits;
                    left.push_back(subset);
                }
            }
        }
        let facts = &self.engine.world().store.facts;
        let mut frames = FxHashMap::<u128, usize>::default();
        let mut met = FrameSet::default();
        let members = facts.live(RelId::ISA).map(|fact| facts.tuple(fact)[0]);
        for frame in members.filter(|&frame| met.insert(frame)) {
            let own = facts[RelId::ISA].values(frame).filter_map(|entry| above.get(&entry.value));
            *frames.entry(own.fold(0, |all, bits| all | bits)).or_default() += 1;
        }
        let size = |bit| frames.iter().filter(|it| it.0 >> bit & 1 == 1).map(|it| it.1).sum();
        (0..sets.len()).map(size).collect()
    }
}
