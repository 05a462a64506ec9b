//! What a knowledge base says, statement by statement, as first-order formulas.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::var;
use crate::compile::{
    Arg, Atom, Comparison, Count, Expr, Formula, Kind, Origin, Quantifier, Rule, Sentence, Step,
    Var,
};
use crate::engine::Engine;
use crate::sorting::Sort;
use crate::store::{Callee, Declaration, FactId, Hidden, RelId, RuleNo, Side, SlotId, Tuple, Val};
use crate::syntax::ast::{Comparator, Sign};

/// A statement of the knowledge base, as the unit that an explanation cites or leaves out.
#[derive(Clone, Debug)]
pub enum Statement {
    Fact(FactId),
    Assumption(RelId, Tuple),
    Rule(RuleNo),
    Set(Val),
    /// The sets and facets of a slot's declaration, apart from `complete`.
    Slot(SlotId),
    Complete(SlotId),
    Axiom(Arc<Sentence>),
    Clue(Arc<Sentence>),
}

/// A part of what a statement says.
pub enum Claim {
    Holds(Formula),
    /// For all values of this many variables, the last formula follows from those in the list.
    Follows(usize, Vec<Formula>, Formula),
}

impl Claim {
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let (Self::Holds(last) | Self::Follows(_, _, last)) = self;
        let body = if let Self::Follows(_, body, _) = self { &body[..] } else { &[] };
        body.iter().chain([last])
    }
}

/// Returns the statements in force, in the order in which an explanation lists them.
pub fn statements(engine: &Engine, assumptions: &[(RelId, Tuple)]) -> Vec<Statement> {
    let world = engine.world();
    let store = &engine.world().store;
    let mut sets: Vec<_> = store.catalogue.closed_sets.keys().copied().collect();
    sets.arrange();
    let declared = |slot| store.catalogue.slots.get(&slot).filter(|it| it.sets.is_some());
    let slots = || engine.words.slots().filter(|&slot| declared(slot).is_some());
    let rels = engine.words.slots().flat_map(|slot| [slot.positive(), slot.negative()]);
    let facts = rels.flat_map(|rel| store.facts[rel].rows().map(move |row| FactId { rel, row }));
    let mut told: Vec<_> = facts.filter(|&fact| store.facts.is_told(fact)).collect();
    told.arrange_by_key(|&fact| store.facts.rank(fact));
    // The rules that `every` and suppositions have left behind follow from the other statements, so
    // they are skipped.
    let idle = idle_helpers(engine);
    let rules = world.program.rules().filter(|(number, rule)| {
        !matches!(rule.origin, Origin::Learned(_)) && !idle.contains(number)
    });
    (sets.into_iter().map(Statement::Set))
        .chain(slots().map(Statement::Slot))
        .chain(rules.map(|(number, _)| Statement::Rule(number)))
        .chain(world.axioms.sentences.iter().cloned().map(Statement::Axiom))
        .chain(world.clues.in_force().map(|(_, clue)| Statement::Clue(clue.clone())))
        .chain(told.into_iter().map(Statement::Fact))
        .chain(assumptions.iter().map(|(rel, tuple)| Statement::Assumption(*rel, tuple.clone())))
        .chain(
            slots()
                .filter(|&slot| declared(slot).is_some_and(|it| it.complete))
                .map(Statement::Complete),
        )
        .collect()
}

/// Returns the hidden rules for `unless` and aggregates that no stated rule uses. Questions leave
/// such rules behind, and asking must not add names to the domain.
fn idle_helpers(engine: &Engine) -> FxHashSet<RuleNo> {
    let hidden = |atom: &Atom| engine.words.hidden(atom.rel.slot());
    let mut helpers = FxHashMap::<SlotId, Vec<_>>::default();
    let mut used = Vec::new();
    for (number, rule) in engine.world().program.rules().filter(|_| engine.words.hidden_count() > 0)
    {
        match rule
            .conclusions
            .first()
            .filter(|it| matches!(hidden(it), Some(Hidden::Exception(_) | Hidden::Each)))
        {
            Some(atom) => helpers.entry(atom.rel.slot()).or_default().push((number, rule)),
            None => used.push(rule),
        }
    }
    while let Some(rule) = used.pop() {
        let asked = atoms(rule).filter_map(|atom| match hidden(atom)? {
            Hidden::Absent(of) => Some(of.slot()),
            Hidden::Fold { each, .. } => Some(*each),
            _ => None,
        });
        used.extend(asked.filter_map(|slot| helpers.remove(&slot)).flatten().map(|it| it.1));
    }
    helpers.into_values().flatten().map(|it| it.0).collect()
}

pub fn literal(rel: RelId, args: impl IntoIterator<Item = Arg>) -> Formula {
    let atom =
        Formula::atom(rel.slot(), args.into_iter().filter(|&arg| arg != Arg::Const(Val::SHARED)));
    if rel.sign() == Sign::Positive { atom } else { atom.negated() }
}

fn of_atom(atom: &Atom) -> Formula {
    literal(atom.rel, atom.args.iter().copied())
}

pub fn atoms(rule: &Rule) -> impl Iterator<Item = &Atom> {
    rule.steps.iter().filter_map(Step::atom).chain(&rule.conclusions)
}

/// Returns true if the rule assigns the result of arithmetic to a variable.
pub fn computes(rule: &Rule) -> bool {
    rule.steps
        .iter()
        .any(|step| matches!(step, Step::Assign { expr, .. } if !matches!(expr, Expr::Arg(_))))
}

/// Returns true if the rule has no arithmetic result, compound term, `unless`, aggregate, default
/// or description.
pub fn is_first_order(engine: &Engine, rule: &Rule) -> bool {
    let is_plain = |atom: &Atom| {
        matches!(
            engine.words.hidden(atom.rel.slot()),
            None | Some(Hidden::Mentioned | Hidden::Always)
        )
    };
    !computes(rule) && !has_terms(engine, rule) && atoms(rule).all(is_plain)
}

pub fn has_terms(engine: &Engine, rule: &Rule) -> bool {
    rule.steps.iter().any(Step::is_on_terms)
        || engine.words.has_terms()
            && rule.constants().into_iter().any(|val| engine.words.is_term(val))
}

/// Returns one implication for each conclusion of a first-order rule.
pub fn of_rule(engine: &Engine, rule: &Rule) -> Vec<Claim> {
    let step = |step: &Step| match step {
        // In logic a local rule holds of everything, mentioned or not, so its guards are dropped.
        Step::Match { atom, .. } if engine.words.hidden(atom.rel.slot()).is_some() => {
            Formula::Truth(true)
        }
        Step::Match { atom, .. } => of_atom(atom),
        Step::Assign { var, expr } => Formula::Compare(Comparison::new(
            Comparator::Equal,
            [Expr::Arg(Arg::Var(*var)), expr.clone()],
        )),
        Step::Compare(comparison) => Formula::Compare(comparison.clone()),
    };
    let heads = rule
        .conclusions
        .iter()
        .map(of_atom)
        .chain(rule.conclusions.is_empty().then_some(Formula::Truth(false)));
    heads
        .map(|head| {
            Claim::Follows(rule.variables.len(), rule.steps.iter().map(step).collect(), head)
        })
        .collect()
}

/// Returns the frames that a rule uses as arguments or compares, apart from the set that the rule
/// is for.
pub fn names_in(engine: &Engine, rule: &Rule) -> Vec<Val> {
    let is_written = |atom: &Atom| {
        matches!(engine.words.hidden(atom.rel.slot()), None | Some(Hidden::Absent(_)))
    };
    let of_set = rule.set.map(|_| usize::from(rule.kind == Kind::IfAdded));
    let mut names = Vec::new();
    for (_, step) in rule.steps.iter().enumerate().filter(|&(at, _)| Some(at) != of_set) {
        match step {
            Step::Match { atom, .. } if is_written(atom) => {
                names.extend(atom.args.iter().map(|arg| arg.as_const()))
            }
            Step::Match { .. } => {}
            Step::Assign { expr, .. } => names.push(expr.as_const()),
            Step::Compare(it) if let Some((function, args, _)) = it.as_test() => {
                names.extend(args.iter().filter(|_| function == Callee::IN).map(Expr::as_const))
            }
            Step::Compare(comparison) => names.extend(comparison.sides.iter().map(Expr::as_const)),
        }
    }
    let concluded =
        rule.conclusions.iter().filter(|atom| is_written(atom)).flat_map(|atom| &atom.args);
    names
        .into_iter()
        .chain(concluded.map(|arg| arg.as_const()))
        .flatten()
        .filter(|&it| it != Val::SHARED)
        .collect()
}

fn pair(slot: SlotId, frame: usize, value: usize) -> Formula {
    Formula::atom(slot, [var(frame), var(value)])
}

/// Returns the claim that `slot(x, y)` and `link(y, z)` imply `slot(x, z)`.
fn chains(slot: SlotId, link: SlotId) -> Claim {
    Claim::Follows(3, vec![pair(slot, 0, 1), pair(link, 1, 2)], pair(slot, 0, 2))
}

pub fn of_slot(slot: SlotId, declared: &Declaration) -> Vec<Claim> {
    let sets = declared.sets.as_deref().unwrap_or_default();
    let whole = || vec![Formula::atom(slot, (0..sets.len()).map(var))];
    let typings = sets.iter().enumerate().filter_map(|(place, set)| {
        Some(Claim::Follows(
            sets.len(),
            whole(),
            Formula::atom(SlotId::ISA, [var(place), Arg::Const((*set)?)]),
        ))
    });
    let mut claims: Vec<_> = typings.collect();
    for side in Side::BOTH {
        // The subject is all the arguments but the last, or on the other side of a binary slot the
        // value. The partner's variable is numbered after those of the subject.
        let last = sets.len().saturating_sub(1);
        let partners = |quantifier, domains: &[Option<Val>]| {
            let atom = match side {
                Side::Frame => Formula::atom(slot, (0..=last).map(var)),
                Side::Value => pair(slot, 1, 0),
            };
            let inner = Formula::quantified(quantifier, [(Var::at(last), None)], atom);
            let subject = domains.iter().enumerate().map(|(at, &set)| (Var::at(at), set));
            Claim::Holds(Formula::quantified(Quantifier::ForAll, subject, inner))
        };
        claims.extend(
            declared.at_most_one[side.place()]
                .then(|| partners(Quantifier::AtMost(Count::Fixed(1)), &vec![None; last])),
        );
        claims.extend(
            declared.at_least_one[side.place()]
                .then(|| partners(Quantifier::Exists, &sets[side.place()..][..last])),
        );
    }
    claims.extend(declared.transitive.then(|| chains(slot, slot)));
    claims.extend(
        declared.asymmetric.then(|| Claim::Follows(2, whole(), pair(slot, 1, 0).negated())),
    );
    claims.extend(
        declared.irreflexive.then(|| Claim::Follows(1, Vec::new(), pair(slot, 0, 0).negated())),
    );
    claims.extend(
        declared.implies.iter().map(|&other| Claim::Follows(2, whole(), pair(other, 0, 1))),
    );
    for &other in &declared.inverses {
        claims.push(Claim::Follows(2, whole(), pair(other, 1, 0)));
        claims.extend(
            (other != slot).then(|| Claim::Follows(2, vec![pair(other, 0, 1)], pair(slot, 1, 0))),
        );
    }
    claims
}

/// Returns the axioms of a built-in slot. `member` and `same` need none, since they are translated
/// to `isa` and `=`.
pub fn of_taxonomy(slot: SlotId) -> Vec<Claim> {
    match slot {
        SlotId::SUBSET => vec![chains(slot, slot), chains(SlotId::ISA, slot)],
        SlotId::DISJOINT => vec![
            Claim::Follows(2, vec![pair(slot, 0, 1)], pair(slot, 1, 0)),
            Claim::Follows(
                3,
                vec![pair(SlotId::ISA, 0, 1), pair(slot, 1, 2)],
                pair(SlotId::ISA, 0, 2).negated(),
            ),
        ],
        _ => Vec::new(),
    }
}
