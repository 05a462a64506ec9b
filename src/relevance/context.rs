//! The context that every operation on labels needs: the taxonomy, and a bound on the work.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::Engine;
use crate::store::{RelId, Val};

/// The most goal nodes in one tree.
pub const MOST_GOALS: usize = 10_000;
/// The most variables in one rule.
pub const MOST_VARIABLES: usize = 128;
/// The most work for one analysis, counted in pairs of variables examined. It comes to about a
/// second.
const MOST_WORK: usize = 30_000_000;

/// The reason that no tree was built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    TooLarge,
    Interrupted,
}

pub type Bounded<T = ()> = Result<T, Stop>;

/// The state that one analysis shares. It uses cells so that labels need only a shared reference to
/// it.
pub struct Context<'e> {
    pub engine: &'e Engine,
    /// A cache of the supersets of each set, including the set itself.
    supersets: RefCell<FxHashMap<Val, Rc<FxHashSet<Val>>>>,
    work: Cell<usize>,
    /// True once some label has lost detail by widening.
    pub has_widened: Cell<bool>,
    /// True once the result depends on `subset` or `disjoint` facts.
    pub has_read_sets: Cell<bool>,
}

impl<'e> Context<'e> {
    pub fn new(engine: &'e Engine) -> Self {
        let (supersets, work, has_widened, has_read_sets) = Default::default();
        Self { engine, supersets, work, has_widened, has_read_sets }
    }

    pub fn spend(&self, work: usize) {
        self.work.set(self.work.get().saturating_add(work));
    }

    /// Fails if the user has interrupted, or if the work has passed its bound.
    pub fn check(&self) -> Bounded {
        match self.work.get() {
            _ if self.engine.is_interrupted() => Err(Stop::Interrupted),
            0..=MOST_WORK => Ok(()),
            _ => Err(Stop::TooLarge),
        }
    }

    fn supersets(&self, set: Val) -> Rc<FxHashSet<Val>> {
        self.has_read_sets.set(true);
        let climb = || {
            let mut met = FxHashSet::from_iter([set]);
            let mut pending = vec![set];
            while let Some(lower) = pending.pop() {
                let above = self.engine.world().store.facts[RelId::SUBSET]
                    .values(lower)
                    .map(|entry| entry.value);
                pending.extend(above.inspect(|_| self.spend(1)).filter(|&it| met.insert(it)));
            }
            Rc::new(met)
        };
        self.supersets.borrow_mut().entry(set).or_insert_with(climb).clone()
    }

    pub fn is_within(&self, set: Val, other: Val) -> bool {
        self.spend(1);
        set == other || self.supersets(set).contains(&other)
    }

    pub fn are_disjoint(&self, set: Val, other: Val) -> bool {
        let ours = self.supersets(set);
        let theirs = self.supersets(other);
        let disjoint = &self.engine.world().store.facts[RelId::DISJOINT];
        self.spend(if disjoint.is_empty() { 1 } else { ours.len() });
        !disjoint.is_empty()
            && ours.iter().any(|&it| disjoint.values(it).any(|entry| theirs.contains(&entry.value)))
    }
}
