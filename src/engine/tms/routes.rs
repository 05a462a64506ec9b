//! Cuts the proof of an optimum in a recursion down to the route that attains it. All the routes
//! that it beat would make the proof as large as the graph.

use super::matching;
use super::premises::{self, Premise};
use crate::compile::{Arg, Step, Variable};
use crate::engine::state::Engine;
use crate::store::{FactId, Hidden, Note, Store, Support, Val, Vocabulary};

/// Returns the oldest binding of an aggregate whose term is its granted value, if that binding is
/// older than the grant.
pub fn attaining_binding(words: &Vocabulary, store: &mut Store, granted: FactId) -> Option<FactId> {
    let Hidden::Fold { each, .. } = words.hidden(granted.rel.slot())? else { return None };
    let each = each.positive();
    let goal = matching::starting_with(store.facts.tuple(granted), store.facts[each].width());
    let oldest = matching::matching(store, each, &goal).next();
    oldest.filter(|&it| store.facts.rank(it) < store.facts.rank(granted))
}

/// Returns the `attaining_binding` of a `min` or a `max` that a recursion goes through.
pub fn best_binding(engine: &mut Engine, granted: FactId) -> Option<FactId> {
    engine.world.program.flags(granted.rel).proviso.then_some(())?;
    let strata = engine.carryover.strata.as_ref()?;
    strata.objective(strata.level(&engine.words, granted.rel, &[]))?;
    attaining_binding(&engine.words, &mut engine.world.store, granted)
}

/// Where a step such as `trip(?a, ?b, _)` only lists what an optimum is taken for, has it cite the
/// fact that attains the optimum.
pub fn prefer_best(engine: &mut Engine, support: Support, cited: &mut [Premise]) {
    let Some(&Note::Instance { rule, .. }) = engine.world.store.facts.note(support) else { return };
    let Some(binding) = cited.iter().find_map(|it| best_binding(engine, it.clone().stored()?))
    else {
        return;
    };
    let best = premises::premises_of(engine, binding, engine.world.store.facts.support(binding));
    let (facts, rule) = (&engine.world.store.facts, engine.world.program.rule(rule));
    let is_blank =
        |arg: &Arg| arg.as_var().is_some_and(|it| rule.variables[it.index()] == Variable::Any);
    let steps = || rule.steps.iter().flat_map(Step::args);
    let is_unread = |arg: &Arg| is_blank(arg) && steps().filter(|it| it == arg).count() == 1;
    for (atom, premise) in rule.steps.iter().filter_map(Step::atom).zip(cited) {
        let Premise::Stored(fact) = premise else { continue };
        let agrees = |(arg, (a, b)): (&Arg, (&Val, &Val))| a == b || is_unread(arg);
        let may_replace = |it: &FactId| {
            it.rel == fact.rel
                && atom.args.iter().zip(facts.tuple(*it).iter().zip(facts.tuple(*fact))).all(agrees)
        };
        *fact = best.iter().filter_map(|it| it.clone().stored()).find(may_replace).unwrap_or(*fact);
    }
}
