//! The rules and declarations that could answer a goal, and the asking of a goal on trial.

use rustc_hash::FxHashMap;

use crate::engine::{Engine, Halt, Limit, Run, SignedTuple};
use crate::store::{RelId, RuleNo, Tuple, Val};
use crate::syntax::ast::Sign;

/// The limits on a question that the engine itself would never have put, since an earlier step of
/// its rule fails. That step may be the guard that ends a recursion.
const UNGUARDED: [(Limit, usize); 3] =
    [(Limit::Goals, 50_000), (Limit::Numbers, 50_000), (Limit::Steps, 1_000_000)];

/// The most subsets that are taken as ways into one set.
const MOST_SUBSETS: usize = 100;

/// The rules in force, hidden ones included, by the relations that they conclude.
pub struct RuleIndex(FxHashMap<RelId, Vec<RuleNo>>);

impl RuleIndex {
    pub fn new(engine: &Engine) -> Self {
        let mut index = FxHashMap::<_, Vec<_>>::default();
        for (number, rule) in engine.world().program.rules() {
            for head in &rule.conclusions {
                let rules = index.entry(head.rel).or_default();
                rules.extend((rules.last() != Some(&number)).then_some(number));
            }
        }
        Self(index)
    }

    /// Returns the rules that conclude a relation, in the order stated.
    pub fn concluding(&self, rel: RelId) -> &[RuleNo] {
        self.0.get(&rel).map_or(&[], Vec::as_slice)
    }
}

/// Returns the goals whose answers a declaration turns into answers of this one: those of an
/// inverse, of a slot that implies it, and of a subset.
pub fn equivalent_goals(engine: &mut Engine, rel: RelId, goal: &[Val]) -> Vec<SignedTuple> {
    let &[frame, value] = goal else { return Vec::new() };
    let at = |place, val: Val| if val.is_free() { Val::free(place) } else { val };
    let turned = Tuple::from_slice(&[at(0, value), at(1, frame)]);
    let subsets = match rel == RelId::ISA && !value.is_free() {
        true => engine.stored_matches(RelId::SUBSET, &[Val::free(0), value], MOST_SUBSETS),
        false => Vec::new(),
    };
    let store = &engine.world().store;
    let inverses = store.catalogue.slots.get(&rel.slot()).into_iter().flat_map(|it| &it.inverses);
    let inverses = inverses.map(|slot| slot.signed(rel.sign())).chain(rel.mirror());
    let implying = store.profiles.slots_implying(rel.slot()).iter();
    let implying = implying.filter(|_| rel.sign() == Sign::Positive);
    let within =
        subsets.into_iter().map(|it| Tuple::from_slice(&[frame, store.facts.tuple(it)[0]]));
    (inverses.map(|inverse| (inverse, turned.clone())))
        .chain(implying.map(|slot| (slot.positive(), goal.into())))
        .chain(within.map(|goal| (rel, goal)))
        .collect()
}

/// Does some work for an explanation. If that halts, it is taken back and the halt is the inner
/// error, so that only an interruption fails the statement.
pub fn attempt<T>(
    engine: &mut Engine,
    is_unguarded: bool,
    work: impl FnOnce(&mut Engine) -> Run<T>,
) -> Run<Run<T>> {
    let (limits, mark) = (engine.limits(), engine.mark());
    let mut own = limits;
    for (limit, most) in UNGUARDED.into_iter().filter(|_| is_unguarded) {
        own.set(limit, most.min(limits.get(limit)) as u64);
    }
    engine.set_limits(own);
    engine.begin_question();
    let result = work(engine);
    engine.set_limits(limits);
    match result {
        _ if engine.is_interrupted() => Halt::Interrupted.stop(),
        Err(halt) => {
            engine.rollback(mark);
            Ok(Err(halt))
        }
        found => Ok(found),
    }
}
