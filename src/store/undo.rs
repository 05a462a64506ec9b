//! The trail, which undoes changes. Each structure logs its own changes, and one mark identifies a
//! moment in all the logs.
//!
//! Taking a mark costs constant time. Rolling back to it costs time in proportion to what has
//! changed since.

use std::hash::Hash;
use std::ops::Deref;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A structure whose changes can be rolled back to an earlier mark.
///
/// Invariant: callers roll back to newer marks before older ones, and never use a mark that is
/// older than one that they have committed.
pub trait Undo {
    /// Identifies a state. Two equal marks identify the same state.
    type Mark: Copy + PartialEq;

    fn mark(&mut self) -> Self::Mark;
    fn rollback(&mut self, mark: Self::Mark);
    /// Forgets how to roll back past this mark, where that frees memory.
    fn commit(&mut self, _oldest: Self::Mark) {}
    /// Frees the memory that rollbacks have left unused.
    fn shrink(&mut self) {}
}

/// Defines a struct whose fields all implement `Undo`, and a mark type with one mark for each
/// field. Generating both ensures that no field is left out of a rollback.
macro_rules! undoable {
    ($(#[$doc:meta])* pub struct $whole:ident as $mark:ident { $($(#[$its_doc:meta])* $vis:vis $field:ident: $part:ty,)+ }) => {
        $(#[$doc])*
        #[derive(Default)]
        pub struct $whole {
            $($(#[$its_doc])* $vis $field: $part),+
        }

        #[derive(Clone, Copy, PartialEq)]
        pub struct $mark {
            $($field: <$part as $crate::store::Undo>::Mark),+
        }

        impl $crate::store::Undo for $whole {
            type Mark = $mark;

            #[inline]
            fn mark(&mut self) -> $mark {
                $mark { $($field: $crate::store::Undo::mark(&mut self.$field)),+ }
            }

            fn rollback(&mut self, mark: $mark) {
                $($crate::store::Undo::rollback(&mut self.$field, mark.$field);)+
            }

            fn commit(&mut self, oldest: $mark) {
                $($crate::store::Undo::commit(&mut self.$field, oldest.$field);)+
            }

            fn shrink(&mut self) {
                $($crate::store::Undo::shrink(&mut self.$field);)+
            }
        }
    };
}
pub(crate) use undoable;

/// This is correct only for a vector that is changed by nothing but `push`.
impl<T> Undo for Vec<T> {
    type Mark = u32;

    fn mark(&mut self) -> u32 {
        self.len() as u32
    }

    fn rollback(&mut self, mark: u32) {
        self.truncate(mark as usize);
    }

    fn shrink(&mut self) {
        self.shrink_to_fit();
    }
}

/// A list of changes that are kept only so that they can be undone.
pub struct Log<T> {
    changes: Vec<T>,
    /// The number of earlier changes that were committed and dropped. Positions wrap round, which
    /// would matter only to a log that held 2^32 changes at once.
    forgotten: u32,
}

impl<T> Default for Log<T> {
    fn default() -> Self {
        Self { changes: Vec::new(), forgotten: 0 }
    }
}

impl<T> Log<T> {
    #[inline]
    pub fn push(&mut self, change: T) {
        self.changes.push(change);
    }

    #[inline]
    pub fn end(&self) -> u32 {
        self.forgotten.wrapping_add(self.changes.len() as u32)
    }

    /// Removes and returns the changes made since a position, newest first.
    pub fn unwind(&mut self, to: u32) -> impl Iterator<Item = T> {
        self.changes.drain(to.wrapping_sub(self.forgotten) as usize..).rev()
    }

    pub fn forget_before(&mut self, position: u32) {
        self.changes.drain(..position.wrapping_sub(self.forgotten) as usize);
        self.forgotten = position;
    }

    pub fn shrink(&mut self) {
        self.changes.shrink_to_fit();
    }
}

/// A value together with a copy of it from before each change. The value must be cheap to clone.
#[derive(Default)]
pub struct Versioned<T> {
    now: T,
    before: Log<T>,
}

impl<T> Deref for Versioned<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.now
    }
}

impl<T: Clone> Versioned<T> {
    pub fn change(&mut self) -> &mut T {
        self.before.push(self.now.clone());
        &mut self.now
    }
}

impl<T> Undo for Versioned<T> {
    type Mark = u32;

    fn mark(&mut self) -> u32 {
        self.before.end()
    }

    fn rollback(&mut self, mark: u32) {
        if let Some(then) = self.before.unwind(mark).last() {
            self.now = then;
        }
    }

    fn commit(&mut self, oldest: u32) {
        self.before.forget_before(oldest);
    }
}

/// A map from each key to a stack of values, in which pushes can be undone.
///
/// When it is read with `last`, it serves as an ordinary map whose entries can be overwritten.
pub struct UndoMultimap<K, V> {
    stacks: FxHashMap<K, SmallVec<[V; 1]>>,
    order: Vec<K>,
}

impl<K, V> Default for UndoMultimap<K, V> {
    fn default() -> Self {
        Self { stacks: FxHashMap::default(), order: Vec::new() }
    }
}

impl<K: Copy + Eq + Hash, V> UndoMultimap<K, V> {
    pub fn push(&mut self, key: K, value: V) {
        self.stacks.entry(key).or_default().push(value);
        self.order.push(key);
    }

    /// Returns the values under a key, oldest first.
    #[inline]
    pub fn get(&self, key: K) -> &[V] {
        if self.is_empty() { &[] } else { self.stacks.get(&key).map_or(&[], |stack| stack) }
    }

    #[inline]
    pub fn last(&self, key: K) -> Option<&V> {
        self.get(key).last()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    /// Returns the number of values under all keys together.
    pub fn len(&self) -> usize {
        self.order.len()
    }
}

impl<K: Copy + Eq + Hash, V: PartialEq> UndoMultimap<K, V> {
    /// Pushes a value unless the key has it already. Returns false if it had.
    pub fn push_new(&mut self, key: K, value: V) -> bool {
        let new = !self.get(key).contains(&value);
        if new {
            self.push(key, value);
        }
        new
    }
}

impl<K: Copy + Eq + Hash, V> Undo for UndoMultimap<K, V> {
    type Mark = u32;

    fn mark(&mut self) -> u32 {
        self.order.len() as u32
    }

    fn rollback(&mut self, mark: u32) {
        for key in self.order.drain(mark as usize..) {
            if self
                .stacks
                .get_mut(&key)
                .is_some_and(|stack| stack.pop().is_some() && stack.is_empty())
            {
                self.stacks.remove(&key);
            }
        }
    }

    fn shrink(&mut self) {
        self.order.shrink_to_fit();
        self.stacks.shrink_to_fit();
    }
}
