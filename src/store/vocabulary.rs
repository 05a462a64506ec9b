//! The interned frames and slots: each name, number and compound term is stored once.
//!
//! The vocabulary is shared by all worlds, so that a refutation can mention words that were first
//! met under a supposition. Words are removed only when the statement that added them fails.

use compact_str::CompactString;
use rustc_hash::FxHashMap;
use slotmap::{SlotMap, new_key_type};
use smallvec::SmallVec;

use super::names::{NameKey, Names};
use super::terms::{Compound, TermLabel};
use super::{Functions, Hidden, Log, RelId, SlotId, Tuple, Undo, Val};
use crate::syntax::{Comparable, Date, Number, Quoted};

new_key_type! {
    struct FrameKey;
    struct SlotKey;
}

/// The name, number or term that a frame stands for. The derived order is that of answers: numbers
/// first, then names, then terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Label<'a> {
    Number(Number),
    Name(&'a str),
    Term(TermLabel<'a>),
}

impl<'a> Label<'a> {
    pub fn as_name(self) -> Option<&'a str> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }

    pub fn as_comparable(self) -> Option<Comparable> {
        match self {
            Self::Number(number) => Some(Comparable::Number(number)),
            Self::Name(name) => Date::parse(name).map(Comparable::Date),
            Self::Term(_) => None,
        }
    }

    pub fn as_number(self) -> Option<Number> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }
}

impl std::fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => Quoted(name).fmt(f),
            Self::Term(term) => term.fmt(f),
        }
    }
}

/// A frame as it is written: a `Label` that owns its text, and so outlives its vocabulary.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum OwnedLabel {
    Number(Number),
    Name(String),
    Term(String),
}

impl From<Label<'_>> for OwnedLabel {
    fn from(label: Label<'_>) -> Self {
        match label {
            Label::Number(number) => Self::Number(number),
            Label::Name(name) => Self::Name(name.into()),
            Label::Term(term) => Self::Term(term.to_string()),
        }
    }
}

/// The kind of statement in which a word is used. A word that only questions have used is probably
/// a misspelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mention {
    Stated,
    Asked,
}

#[derive(Clone)]
enum Spelling {
    Name(CompactString),
    Number(Number),
    Term(Box<Compound>),
}

#[derive(Clone)]
struct Frame {
    spelling: Spelling,
    val: Val,
    stated: bool,
}

struct Slot {
    name: CompactString,
    /// This is `None` until some statement fixes it, since a partition can name a slot earlier.
    arity: Option<usize>,
    stated: bool,
    hidden: Option<Hidden>,
}

enum Change {
    FrameStated(FrameKey),
    SlotStated(SlotId),
    ArityFixed(SlotId),
}

/// Maps between words and the `Val`s and `SlotId`s that rows hold.
///
/// A `Val` or `SlotId` is a position in `frame_keys` or `slot_keys`, because a position is half the
/// size of a slotmap key.
pub struct Vocabulary {
    frames: SlotMap<FrameKey, Frame>,
    frame_keys: Vec<FrameKey>,
    names: Names,
    /// The number of frames that only questions have used.
    unstated: usize,
    numbers: FxHashMap<Number, Val>,
    terms: FxHashMap<Box<[Val]>, Val>,
    slots: SlotMap<SlotKey, Slot>,
    slot_keys: Vec<SlotKey>,
    slot_ids: FxHashMap<CompactString, SlotId>,
    hidden_ids: FxHashMap<CompactString, SlotId>,
    trail: Log<Change>,
    /// What `@` can call besides the built-in functions. No rollback touches it.
    pub functions: Functions,
}

impl Default for Vocabulary {
    fn default() -> Self {
        let mut words = Self {
            frames: SlotMap::with_key(),
            frame_keys: Vec::new(),
            names: Names::default(),
            unstated: 0,
            numbers: FxHashMap::default(),
            terms: FxHashMap::default(),
            slots: SlotMap::with_key(),
            slot_keys: Vec::new(),
            slot_ids: FxHashMap::default(),
            hidden_ids: FxHashMap::default(),
            trail: Log::default(),
            functions: Functions::default(),
        };
        for name in SlotId::BUILT_IN {
            let slot = words.slot(name, Mention::Stated);
            words.fix_arity(slot, 2);
        }
        words
    }
}

impl Vocabulary {
    /// Returns a vocabulary with the same frames and functions, but with only the built-in slots.
    pub fn without_slots(&self) -> Self {
        let frames = self.frames.clone();
        let frame_keys = self.frame_keys.clone();
        Self {
            frames,
            frame_keys,
            names: self.names.clone(),
            unstated: self.unstated,
            numbers: self.numbers.clone(),
            terms: self.terms.clone(),
            functions: self.functions.clone(),
            ..Self::default()
        }
    }

    pub fn slot_count(&self) -> usize {
        self.slot_keys.len()
    }

    fn add_frame(&mut self, spelling: Spelling, stated: bool) -> Val {
        let val = Val::from_bits((Val::RESERVED + self.frame_keys.len()) as u32);
        let key = self.frames.insert(Frame { spelling, val, stated });
        self.frame_keys.push(key);
        self.unstated += usize::from(!stated);
        val
    }

    fn frame(&self, val: Val) -> Option<&Frame> {
        let at = (val.bits() as usize).checked_sub(Val::RESERVED)?;
        Some(&self.frames[*self.frame_keys.get(at)?])
    }

    #[inline]
    fn find_by_key(&self, name_key: NameKey, name: &str) -> Option<Val> {
        self.names.find(name_key, |val| self.label(val) == Label::Name(name))
    }

    #[inline]
    pub fn name(&mut self, name: &str, mention: Mention) -> Val {
        let name_key = NameKey::of(name);
        let stated = mention == Mention::Stated;
        let Some(val) = self.find_by_key(name_key, name) else {
            let val = self.add_frame(Spelling::Name(name.into()), stated);
            self.names.insert(name_key, val);
            return val;
        };
        if stated && !self.is_stated(val) {
            let key = self.frame_keys[val.bits() as usize - Val::RESERVED];
            self.frames[key].stated = true;
            self.unstated -= 1;
            self.trail.push(Change::FrameStated(key));
        }
        val
    }

    /// Loads names that are about to be looked up into the cache. The loops are kept short so that
    /// their cache misses overlap.
    pub fn prefetch<'a>(&self, names: impl Iterator<Item = &'a str>) {
        let name_keys: SmallVec<[_; 64]> = names.map(NameKey::of).collect();
        let found = name_keys.iter().filter_map(|&name_key| {
            Some((name_key.is_inline(), self.names.find(name_key, |_| true)?))
        });
        let long: SmallVec<[_; 64]> =
            found.filter(|&(is_inline, _)| !is_inline).map(|(_, val)| val).collect();
        std::hint::black_box(
            long.iter().filter_map(|&val| self.frame(val)).fold(0, |sum, it| sum ^ it.val.bits()),
        );
    }

    /// Marks a frame as stated. This is needed when a reply tells a fact about a name that only a
    /// question had used.
    pub fn state(&mut self, val: Val) {
        if let (false, Label::Name(name)) = (self.is_stated(val), self.label(val)) {
            self.name(&String::from(name), Mention::Stated);
        }
    }

    /// Counts the frames that have only been asked about.
    pub fn unstated_count(&self) -> usize {
        self.unstated
    }

    pub fn find_name(&self, name: &str) -> Option<Val> {
        self.find_by_key(NameKey::of(name), name)
    }

    #[inline]
    pub fn number(&mut self, number: Number) -> Val {
        if let Number::Integer(integer) = number
            && let Some(small) = Val::small(integer)
        {
            return small;
        }
        self.numbers.get(&number).copied().unwrap_or_else(|| {
            let val = self.add_frame(Spelling::Number(number), true);
            self.numbers.insert(number, val);
            val
        })
    }

    /// Interns the term with this function symbol and these arguments. Returns `None` if it is too
    /// deep or too large.
    pub fn term(&mut self, parts: &[Val]) -> Option<Val> {
        self.terms.get(parts).copied().or_else(|| {
            let val = self.add_frame(Spelling::Term(Box::new(Compound::new(self, parts)?)), true);
            self.terms.insert(parts.into(), val);
            Some(val)
        })
    }

    #[inline]
    pub fn has_terms(&self) -> bool {
        !self.terms.is_empty()
    }

    #[inline]
    pub fn compound(&self, val: Val) -> Option<&Compound> {
        if let Spelling::Term(term) = &self.frame(val)?.spelling { Some(term) } else { None }
    }

    #[inline]
    pub fn is_term(&self, val: Val) -> bool {
        self.has_terms() && self.compound(val).is_some()
    }

    /// Whether some compound term has this frame as an argument. This scans all the terms.
    pub fn is_in_a_term(&self, val: Val) -> bool {
        self.terms.keys().any(|parts| parts[1..].contains(&val))
    }

    /// Returns what a frame stands for. The shared frame and free variables are labelled `_`.
    #[inline]
    pub fn label(&self, val: Val) -> Label<'_> {
        if let Some(small) = val.as_small() {
            return Label::Number(Number::Integer(small.into()));
        }
        match self.frame(val).map(|frame| &frame.spelling) {
            Some(Spelling::Name(name)) => Label::Name(name),
            Some(&Spelling::Number(number)) => Label::Number(number),
            Some(Spelling::Term(_)) => Label::Term(TermLabel { words: self, val }),
            None => Label::Name("_"),
        }
    }

    #[inline]
    pub fn is_stated(&self, val: Val) -> bool {
        self.unstated == 0 || self.frame(val).is_none_or(|frame| frame.stated)
    }

    #[inline]
    pub fn frame_count(&self) -> usize {
        self.frame_keys.len()
    }

    /// Returns the frames in the order of their creation. Small natural numbers are not included,
    /// since they are not interned.
    pub fn frames(&self) -> impl Iterator<Item = Val> {
        self.frame_keys.iter().map(|&key| self.frames[key].val)
    }

    pub fn stated_names(&self) -> impl Iterator<Item = &str> {
        self.frames.values().filter_map(|frame| match &frame.spelling {
            Spelling::Name(name) if frame.stated => Some(name.as_str()),
            _ => None,
        })
    }

    fn slot_entry(&self, slot: SlotId) -> &Slot {
        &self.slots[self.slot_keys[slot.0 as usize]]
    }

    fn slot_entry_mut(&mut self, slot: SlotId) -> &mut Slot {
        &mut self.slots[self.slot_keys[slot.0 as usize]]
    }

    fn add_slot(&mut self, name: &str, hidden: Option<Hidden>) -> SlotId {
        self.slot_keys.push(self.slots.insert(Slot {
            name: name.into(),
            arity: None,
            stated: false,
            hidden,
        }));
        SlotId(self.slot_keys.len() as u32 - 1)
    }

    /// Interns a slot that no statement can name. Equal keys give the same slot.
    pub fn hidden_slot(&mut self, key: &str, hidden: Hidden) -> SlotId {
        self.hidden_ids.get(key).copied().unwrap_or_else(|| {
            let slot = self.add_slot(key, Some(hidden));
            self.hidden_ids.insert(key.into(), slot);
            slot
        })
    }

    pub fn find_hidden(&self, key: &str) -> Option<SlotId> {
        self.hidden_ids.get(key).copied()
    }

    pub fn hidden_count(&self) -> usize {
        self.hidden_ids.len()
    }

    /// Returns the goal that a literal of a proviso asks. The value of an aggregate is made free,
    /// because it is computed in the same way whatever value the literal expects.
    pub fn proviso_goal(&self, rel: RelId, literal: &[Val]) -> Tuple {
        let mut goal = Tuple::from_slice(literal);
        if let Some(Hidden::Fold { .. }) = self.hidden(rel.slot()) {
            goal[literal.len() - 1] = Val::free(literal.len() - 1);
        }
        goal
    }

    pub fn hidden(&self, slot: SlotId) -> Option<&Hidden> {
        self.slot_entry(slot).hidden.as_ref()
    }

    pub fn is_shape(&self, rel: RelId) -> bool {
        matches!(self.hidden(rel.slot()), Some(Hidden::Shape))
    }

    pub fn slot(&mut self, name: &str, mention: Mention) -> SlotId {
        let slot = self.find_slot(name).unwrap_or_else(|| {
            let slot = self.add_slot(name, None);
            self.slot_ids.insert(name.into(), slot);
            slot
        });
        if mention == Mention::Stated && !self.is_slot_stated(slot) {
            self.slot_entry_mut(slot).stated = true;
            self.trail.push(Change::SlotStated(slot));
        }
        slot
    }

    pub fn find_slot(&self, name: &str) -> Option<SlotId> {
        self.slot_ids.get(name).copied()
    }

    pub fn slot_name(&self, slot: SlotId) -> &str {
        &self.slot_entry(slot).name
    }

    pub fn is_slot_stated(&self, slot: SlotId) -> bool {
        self.slot_entry(slot).stated
    }

    pub fn arity(&self, slot: SlotId) -> Option<usize> {
        self.slot_entry(slot).arity
    }

    pub fn fix_arity(&mut self, slot: SlotId, arity: usize) {
        self.slot_entry_mut(slot).arity = Some(arity);
        self.trail.push(Change::ArityFixed(slot));
    }

    /// Returns the slots that are not hidden and have an arity, and so have relations.
    pub fn slots(&self) -> impl Iterator<Item = SlotId> {
        self.all_slots().filter(|&slot| self.hidden(slot).is_none())
    }

    /// Returns the slots that have an arity, including hidden ones.
    pub fn all_slots(&self) -> impl Iterator<Item = SlotId> {
        (0..self.slot_keys.len() as u32).map(SlotId).filter(|&slot| self.arity(slot).is_some())
    }

    pub fn stated_slot_names(&self) -> impl Iterator<Item = &str> {
        self.slots.values().filter(|slot| slot.stated).map(|slot| slot.name.as_str())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct VocabularyMark {
    frames: u32,
    slots: u32,
    trail: u32,
}

impl Undo for Vocabulary {
    type Mark = VocabularyMark;

    fn mark(&mut self) -> VocabularyMark {
        VocabularyMark {
            frames: self.frame_keys.mark(),
            slots: self.slot_keys.mark(),
            trail: self.trail.end(),
        }
    }

    fn rollback(&mut self, mark: VocabularyMark) {
        for change in self.trail.unwind(mark.trail).collect::<Vec<_>>() {
            match change {
                Change::FrameStated(key) => {
                    (self.frames[key].stated, self.unstated) = (false, self.unstated + 1)
                }
                Change::SlotStated(slot) => self.slot_entry_mut(slot).stated = false,
                Change::ArityFixed(slot) => self.slot_entry_mut(slot).arity = None,
            }
        }
        for key in self.frame_keys.drain(mark.frames as usize..).rev() {
            let Some(Frame { spelling, val, stated }) = self.frames.remove(key) else { continue };
            self.unstated -= usize::from(!stated);
            match spelling {
                Spelling::Name(name) => self.names.remove(NameKey::of(&name), val),
                Spelling::Term(term) => drop(self.terms.remove(&term.parts)),
                Spelling::Number(number) => drop(self.numbers.remove(&number)),
            }
        }
        for key in self.slot_keys.drain(mark.slots as usize..).rev() {
            if let Some(slot) = self.slots.remove(key) {
                let ids =
                    if slot.hidden.is_some() { &mut self.hidden_ids } else { &mut self.slot_ids };
                ids.remove(&slot.name);
            }
        }
    }

    fn commit(&mut self, oldest: VocabularyMark) {
        self.trail.forget_before(oldest.trail);
    }
}
