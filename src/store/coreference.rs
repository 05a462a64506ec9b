//! Unknowns, and a union-find over them that can be undone and can explain each merge.
//!
//! Paths are never compressed, because each link is a step of an explanation. Merging by size keeps
//! them short.

use std::cmp::Reverse;

use super::{FactId, FrameSet, RelId, Tuple, Undo, UndoMultimap, Val, undoable};

/// An edge of the union-find, from a frame to the frame that it was merged into.
#[derive(Clone, Copy)]
pub struct Link {
    pub to: Val,
    /// The `same` fact that holds between the two ends of the link.
    pub because: FactId,
}

#[derive(Clone, Copy)]
struct Class {
    size: u32,
    /// The unknown of the class that was declared first, after its position in the order of
    /// declaration.
    earliest: (u32, Val),
}

undoable! {
    /// Records which frames are unknowns, and which frames have been found to be the same.
    ///
    /// Invariant: an ordinary name is always the root of its class.
    pub struct Coreference as CoreferenceMark {
        classes: UndoMultimap<Val, Class>,
        links: UndoMultimap<Val, Option<Link>>,
        absorbed: UndoMultimap<Val, Val>,
        mentions: UndoMultimap<Val, FactId>,
        twins: UndoMultimap<FactId, FactId>,
        filter: UnknownFilter,
    }
}

/// A quick filter, so that ordinary frames and relations pay no look-up for the unknowns of others.
/// Stale entries only cost that look-up, so it is never undone.
#[derive(Default)]
pub struct UnknownFilter {
    frames: FrameSet,
    /// Whether a fact of the relation with this index has had an unknown as an argument.
    relations: Vec<bool>,
}

impl Undo for UnknownFilter {
    type Mark = ();

    fn mark(&mut self) {}

    fn rollback(&mut self, (): ()) {}
}

impl Coreference {
    pub fn declare(&mut self, unknown: Val) {
        self.filter.frames.insert(unknown);
        self.classes
            .push(unknown, Class { size: 1, earliest: (self.classes.len() as u32, unknown) });
    }

    #[inline]
    pub fn has_unknowns(&self) -> bool {
        !self.classes.is_empty()
    }

    /// Whether the frame was declared as an unknown, whatever it has been merged with since.
    #[inline]
    pub fn is_unknown(&self, frame: Val) -> bool {
        self.has_unknowns()
            && self.filter.frames.contains(frame)
            && self.classes.last(frame).is_some()
    }

    /// Whether any fact of this relation may have an unknown as an argument.
    #[inline]
    pub fn is_mentioned_in(&self, rel: RelId) -> bool {
        self.has_unknowns() && self.filter.relations.get(rel.index()) == Some(&true)
    }

    /// Whether both frames are unknowns, and `frame` was declared no earlier than `first`.
    pub fn is_declared_since(&self, frame: Val, first: Val) -> bool {
        let order = |frame| self.classes.get(frame).first().map(|class| class.earliest.0);
        order(frame).zip(order(first)).is_some_and(|(frame, first)| frame >= first)
    }

    /// Returns how many times frames have been merged or separated again.
    #[inline]
    pub fn merges(&self) -> usize {
        self.links.len()
    }

    #[inline]
    pub fn find(&self, frame: Val) -> Val {
        if self.links.is_empty() || !self.filter.frames.contains(frame) {
            frame
        } else {
            self.root(frame)
        }
    }

    #[inline]
    pub fn roots(&self, frames: &[Val]) -> Tuple {
        frames.iter().map(|&frame| self.find(frame)).collect()
    }

    /// Whether none of the frames has been merged into another.
    #[inline]
    pub fn are_roots(&self, frames: &[Val]) -> bool {
        self.links.is_empty() || frames.iter().all(|&frame| self.find(frame) == frame)
    }

    #[inline(never)]
    fn root(&self, frame: Val) -> Val {
        self.links_from(frame).last().map_or(frame, |link| link.to)
    }

    /// Returns the links from a frame to its root, oldest first.
    pub fn links_from(&self, frame: Val) -> impl Iterator<Item = &Link> {
        std::iter::successors(self.link(frame), |link| self.link(link.to))
    }

    #[inline]
    pub fn link(&self, frame: Val) -> Option<&Link> {
        self.links.last(frame)?.as_ref()
    }

    /// Returns a frame, followed by each frame that it has been merged into.
    pub fn names_of(&self, frame: Val) -> impl Iterator<Item = Val> {
        [frame].into_iter().chain(self.links_from(frame).map(|link| link.to))
    }

    /// Returns the frame that answers show in place of this one: the ordinary name of its class, or
    /// else the unknown that was declared first.
    #[inline]
    pub fn shown(&self, frame: Val) -> Val {
        let root = self.find(frame);
        let class = self.is_unknown(root).then(|| self.classes.last(root)).flatten();
        class.map_or(root, |class| class.earliest.1)
    }

    /// Returns a root, followed by all the frames that were merged into it.
    pub fn class(&self, root: Val) -> Vec<Val> {
        let mut class = vec![root];
        let mut next = 0;
        while let Some(&frame) = class.get(next) {
            let absorbed = self.absorbed.get(frame).iter().copied();
            class.extend(absorbed.filter(|&it| self.link(it).is_some_and(|link| link.to == frame)));
            next += 1;
        }
        class
    }

    /// Decides which of two roots is merged into the other, and returns them as `(loser, winner)`.
    /// Returns `None` for two ordinary names, which cannot be merged.
    pub fn order(&self, a: Val, b: Val) -> Option<(Val, Val)> {
        // The unknown that was declared first wins a tie, so that `same(a, b)` and `same(b, a)`
        // rewrite the same facts.
        let weight = |frame| match self.classes.last(frame) {
            Some(class) => (class.size, Reverse(class.earliest.0)),
            None => (u32::MAX, Reverse(0)),
        };
        let (loser, winner) = if weight(a) < weight(b) { (a, b) } else { (b, a) };
        self.is_unknown(loser).then_some((loser, winner))
    }

    pub fn merge(&mut self, loser: Val, link: Link) {
        if let (Some(&lost), Some(&kept)) = (self.classes.last(loser), self.classes.last(link.to)) {
            let class =
                Class { size: lost.size + kept.size, earliest: lost.earliest.min(kept.earliest) };
            self.classes.push(link.to, class);
        }
        if !self.links.get(loser).iter().flatten().any(|earlier| earlier.to == link.to) {
            self.absorbed.push(link.to, loser);
        }
        self.links.push(loser, Some(link));
    }

    /// Cuts a frame's link. The frame becomes the root of all those that were merged into it.
    pub fn part(&mut self, frame: Val) {
        let rest = self.find(frame);
        self.links.push(frame, None);
        for root in
            [frame, rest].into_iter().filter(|&root| self.is_unknown(root)).collect::<Vec<_>>()
        {
            let class = self.class(root);
            let earliest =
                class.iter().filter_map(|&it| Some(self.classes.get(it).first()?.earliest)).min();
            self.classes.push(
                root,
                Class { size: class.len() as u32, earliest: earliest.unwrap_or((0, root)) },
            );
        }
    }

    /// Returns the retired facts that a merge rewrote into this fact.
    pub fn twins(&self, fact: FactId) -> &[FactId] {
        self.twins.get(fact)
    }

    pub fn add_twin(&mut self, fact: FactId, retired: FactId) {
        self.twins.push(fact, retired);
    }

    /// Returns the facts that have this unknown as an argument. A merge must rewrite them.
    pub fn mentions(&self, unknown: Val) -> &[FactId] {
        self.mentions.get(unknown)
    }

    pub fn mention(&mut self, unknown: Val, fact: FactId) {
        let relations = &mut self.filter.relations;
        relations.resize(relations.len().max(fact.rel.index() + 1), false);
        relations[fact.rel.index()] = true;
        self.mentions.push(unknown, fact);
    }
}
