//! Hazards: the statements that have no first-order reading.
//!
//! They are left out of the theory. A question is refused if its answer could depend on one, which
//! `dependence` works out.

use super::circuit::{NodeId, Predicate, var};
use super::statements::{atoms, has_terms, is_first_order, names_in};
use super::translator::Translator;
use crate::compile::{Arg, Origin, Rule, Step};
use crate::engine::Engine;
use crate::store::{Callee, Hidden, RelId, SlotId, Val};

/// The feature of the language that keeps a statement from being first-order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    Default,
    Description,
    Aggregate,
    Unless,
    Term,
    /// The rule takes a value from this function.
    Call(Callee),
    Arithmetic,
}

/// A statement that is left out of the theory, with the predicates that it reads and concludes.
pub struct Hazard {
    pub statement: usize,
    pub feature: Feature,
    pub reads: Vec<NodeId>,
    pub concludes: Vec<NodeId>,
    /// True if the statement concludes `false`, `same` or a negative fact.
    pub constrains: bool,
}

impl Hazard {
    /// Returns the hazard that a rule poses, or `None` if the rule is first-order.
    pub fn of_rule(
        engine: &Engine,
        translator: &mut Translator,
        statement: usize,
        rule: &Rule,
    ) -> Option<Self> {
        if is_first_order(engine, rule) {
            return None;
        }
        let features =
            atoms(rule).filter_map(|atom| engine.words.hidden(atom.rel.slot())).map(|hidden| {
                match hidden {
                    Hidden::Mentioned | Hidden::Shape | Hidden::Always => Feature::Term,
                    Hidden::Absent(_) | Hidden::Exception(_) => Feature::Unless,
                    Hidden::Fold { .. } | Hidden::Each => Feature::Aggregate,
                    Hidden::Prefers(_) | Hidden::Candidate(_) => Feature::Default,
                    Hidden::Request { .. }
                    | Hidden::Found(_)
                    | Hidden::Made(_)
                    | Hidden::The(_) => Feature::Description,
                }
            });
        let feature = features
            .chain(has_terms(engine, rule).then_some(Feature::Term))
            .chain(rule.steps.iter().filter_map(assigned_call))
            .min()
            .unwrap_or(Feature::Arithmetic);
        let read = rule.steps.iter().filter_map(Step::atom);
        let reads = read
            .filter_map(|atom| predicate_of(engine, translator, atom.rel, &atom.args))
            .collect();
        let mut concludes: Vec<_> = rule
            .conclusions
            .iter()
            .filter_map(|atom| predicate_of(engine, translator, atom.rel, &atom.args))
            .collect();
        if rule.conclusions.iter().any(|atom| atom.rel.slot() == SlotId::SAME) {
            let unknowns = translator.unknowns.clone();
            concludes.extend(identities(translator, unknowns));
        }
        let denies = |rel: RelId| rel == RelId::SAME || rel == rel.slot().negative();
        let constrains =
            rule.conclusions.is_empty() || rule.conclusions.iter().any(|atom| denies(atom.rel));
        // A default yields to whatever is known, so it says nothing of what it reads.
        let mut reads = if rule.origin == Origin::Default { Vec::new() } else { reads };
        reads.extend(identities(translator, names_in(engine, rule)));
        Some(Self { statement, feature, reads, concludes, constrains })
    }

    /// Returns the hazard of a told fact about a frame that may be none of the names: a term, or a
    /// frame that `some` or `the` created.
    pub fn of_fact(
        engine: &Engine,
        translator: &mut Translator,
        statement: usize,
        feature: Feature,
        rel: RelId,
        tuple: &[Val],
    ) -> Self {
        let args: Vec<_> = tuple.iter().map(|&val| Arg::Const(val)).collect();
        let concludes = predicate_of(engine, translator, rel, &args).into_iter().collect();
        Self { statement, feature, reads: Vec::new(), concludes, constrains: false }
    }
}

fn assigned_call(step: &Step) -> Option<Feature> {
    let Step::Assign { expr, .. } = step else { return None };
    expr.first_function().map(Feature::Call)
}

/// Returns the predicate of a literal, or `None` for an equality or a hidden slot other than
/// that of `unless`.
fn predicate_of(
    engine: &Engine,
    translator: &mut Translator,
    rel: RelId,
    args: &[Arg],
) -> Option<NodeId> {
    let coreference = &engine.world().store.coreference;
    let slot = match engine.words.hidden(rel.slot()) {
        Some(Hidden::Absent(of)) if engine.words.hidden(of.slot()).is_none() => of.slot(),
        Some(_) => return None,
        None => rel.slot(),
    };
    let plain = |arg: &Arg| {
        arg.as_const().filter(|&it| !coreference.is_unknown(it)).map_or(var(0), Arg::Const)
    };
    let args: Vec<_> = args.iter().map(plain).take(engine.words.arity(slot)?).collect();
    (slot != SlotId::SAME).then(|| translator.atom(slot, &args).node)
}

/// Returns the `Is` predicates of the unknowns among these names.
fn identities(translator: &mut Translator, names: impl IntoIterator<Item = Val>) -> Vec<NodeId> {
    let Translator { circuit, unknowns, .. } = translator;
    let named = names.into_iter().filter(|name| unknowns.contains(name));
    named.map(|unknown| circuit.predicate(Predicate::Is(unknown), 1)).collect()
}
