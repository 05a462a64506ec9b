//! Rules and declarations as Horn clauses with constraints.
//!
//! Whatever the constraint language cannot express is left unconstrained, so the analysis never
//! calls something irrelevant that is not.

use rustc_hash::FxHashMap;

use super::context::{Bounded, Context, MOST_VARIABLES, Stop};
use super::label::{Case, Label, MOST_CASES};
use super::order::Order;
use super::range::{Point, Range};
use crate::compile::{
    self, Arg, Atom, Check, Comparison, Condition, Expr, Kind, QueryForm, Rule, Step, Var,
};
use crate::engine::Engine;
use crate::sorting::Sort;
use crate::store::{Hidden, RelId, Row, RuleNo, SlotId, Val};
use crate::syntax::ast::{Comparator, Sign};

/// A literal of a rule's path, other than a sort (membership of a named set), which is a check.
pub struct Premise {
    pub step: usize,
    pub atom: Atom,
}

/// A rule, with its steps divided into premises and constraints.
pub struct Clause {
    /// The number of variables. The rule's own come first, and the others stand for uncertain
    /// names.
    pub width: usize,
    pub conclusions: Vec<Atom>,
    pub premises: Vec<Premise>,
    /// The constraints that each step imposes by itself, or `None` for a step that cannot hold.
    pub checks: Vec<Option<Vec<Check>>>,
    /// The relations of which any fact may help the rule to hold, besides those of its premises.
    pub reads: Vec<RelId>,
}

fn mirrored(comparator: Comparator) -> Comparator {
    match comparator {
        Comparator::Less => Comparator::Greater,
        Comparator::LessOrEqual => Comparator::GreaterOrEqual,
        Comparator::Greater => Comparator::Less,
        Comparator::GreaterOrEqual => Comparator::LessOrEqual,
        same => same,
    }
}

/// Returns true if the name is an unknown or has been merged with one, so that nothing can be
/// assumed about it.
fn is_uncertain(engine: &Engine, val: Val) -> bool {
    let coreference = &engine.world().store.coreference;
    coreference.has_unknowns()
        && (coreference.is_unknown(val)
            || coreference.find(val) != val
            || coreference.class(val).len() > 1)
}

/// Adds a check for each variable that is an operand of arithmetic.
fn numbers_in(expr: &Expr, checks: &mut Vec<Check>) {
    let operands = match expr {
        Expr::Negate(inner) => std::slice::from_ref(&**inner),
        Expr::Call(_, args) => &args[..],
        Expr::Binary(_, sides) => &sides[..],
        _ => &[],
    };
    for operand in operands {
        match operand {
            Expr::Arg(Arg::Var(var)) if expr.is_arithmetic() => {
                checks.push(Check::Comparable(*var))
            }
            _ => numbers_in(operand, checks),
        }
    }
}

/// Returns the checks that a comparison implies, or `None` if it cannot hold. All that is inferred
/// from a sum is that its variables are numbers.
pub fn comparison_checks(comparison: &Comparison, cx: &Context<'_>) -> Option<Vec<Check>> {
    let mut checks = Vec::new();
    match comparison.sides {
        ref sides
            if sides.iter().filter_map(Expr::as_const).any(|val| is_uncertain(cx.engine, val)) => {}
        [Expr::Arg(Arg::Var(var)), Expr::Arg(arg)] => {
            checks.push(Check::Compare(var, comparison.comparator, arg))
        }
        [Expr::Arg(arg), Expr::Arg(Arg::Var(var))] => {
            checks.push(Check::Compare(var, mirrored(comparison.comparator), arg))
        }
        [Expr::Arg(Arg::Const(a)), Expr::Arg(Arg::Const(b))] => {
            let [a, b] = [a, b].map(|val| {
                let mut range = Range::default();
                range.compare(Comparator::Equal, Point::of(val, cx));
                range
            });
            let is_ordered = a.is_comparable
                || matches!(comparison.comparator, Comparator::Equal | Comparator::Differ);
            (is_ordered && Order::of(comparison.comparator).has(a.order(&b))).then_some(())?;
        }
        ref sides => sides.iter().for_each(|it| numbers_in(it, &mut checks)),
    }
    Some(checks)
}

/// For an `isa` or `member` literal with a named set, returns that set, and the check on the member
/// if the member is a variable.
fn as_sort(engine: &Engine, atom: &Atom) -> Option<(Val, Option<Check>)> {
    let (frame, set) = match (atom.rel.slot(), &atom.args[..]) {
        (SlotId::ISA, &[frame, Arg::Const(set)]) | (SlotId::MEMBER, &[Arg::Const(set), frame]) => {
            (frame, set)
        }
        _ => return None,
    };
    let check = if atom.rel.sign() == Sign::Positive { Check::In } else { Check::NotIn };
    (!is_uncertain(engine, set)).then(|| (set, frame.as_var().map(|var| check(var, set))))
}

/// Returns the atom with a new variable in place of each uncertain name.
fn generalised(engine: &Engine, atom: &Atom, width: &mut usize) -> Atom {
    let mut atom = atom.clone();
    for arg in atom
        .args
        .iter_mut()
        .filter(|arg| arg.as_const().is_some_and(|val| is_uncertain(engine, val)))
    {
        *arg = Arg::Var(Var::at(*width));
        *width += 1;
    }
    atom
}

/// Returns the constraints that a question's form puts on the places of its literal.
pub fn form_label(form: &QueryForm, cx: &Context<'_>) -> Bounded<Label> {
    let mut width = form.width;
    let atom = generalised(cx.engine, &form.atom, &mut width);
    let checks: Option<Vec<_>> =
        form.comparisons.iter().map(|it| comparison_checks(it, cx)).collect();
    Label::from(checks.and_then(|checks| Case::any(width).and(checks.concat(), cx)))
        .project(&atom.args, cx)
}

fn condition(it: &Condition, width: usize, cx: &Context<'_>) -> Bounded<Label> {
    let mut label = match it {
        Condition::All(parts) => parts
            .iter()
            .try_fold(Label::any(width), |all, part| all.meet(&condition(part, width, cx)?, cx))?,
        Condition::Any(parts) => parts.iter().try_fold(Label::default(), |mut any, part| {
            any.extend(&condition(part, width, cx)?, cx);
            any.widen(MOST_CASES, cx);
            cx.check().map(|()| any)
        })?,
        Condition::Compare(comparison) => {
            comparison_checks(comparison, cx).and_then(|it| Case::any(width).and(it, cx)).into()
        }
        &Condition::In(_, set) if is_uncertain(cx.engine, set) => Label::any(width),
        &Condition::In(var, set) => Case::any(width).and([Check::In(var, set)], cx).into(),
    };
    label.widen(MOST_CASES, cx);
    Ok(label)
}

/// An index of the rules in force, which also knows how relations depend on each other apart from
/// rules.
pub struct Clauses<'e> {
    engine: &'e Engine,
    by_conclusion: FxHashMap<RelId, Vec<RuleNo>>,
    /// The slots whose declarations can put a frame in a set, or merge two.
    declared: Vec<SlotId>,
    read_by_clues: Vec<RelId>,
    /// The hidden relations in which descriptions make their existential requests.
    requests: Vec<RelId>,
}

fn signs(slot: SlotId) -> [RelId; 2] {
    [slot.positive(), slot.negative()]
}

impl<'e> Clauses<'e> {
    pub fn new(engine: &'e Engine) -> Self {
        let world = engine.world();
        let mut by_conclusion = FxHashMap::<_, Vec<_>>::default();
        for (number, rule) in world.program.rules() {
            for atom in &rule.conclusions {
                let rules = by_conclusion.entry(atom.rel).or_default();
                rules.extend((rules.last() != Some(&number)).then_some(number));
            }
        }
        let slots = || engine.words.all_slots();
        let is_request = |slot: &SlotId| {
            matches!(engine.words.hidden(*slot), Some(Hidden::Request { .. } | Hidden::Found(_)))
        };
        Self {
            engine,
            by_conclusion,
            declared: slots().filter(|&slot| world.store.profiles.get(slot).is_some()).collect(),
            read_by_clues: slots()
                .flat_map(signs)
                .filter(|&rel| world.program.flags(rel).read_by_clues)
                .collect(),
            requests: slots().filter(is_request).map(SlotId::positive).collect(),
        }
    }

    /// Returns the rules that conclude a relation, in the order in which they were stated.
    pub fn concluding(&self, rel: RelId) -> &[RuleNo] {
        self.by_conclusion.get(&rel).map_or(&[], |rules| rules)
    }

    pub fn concluded(&self) -> impl Iterator<Item = RelId> {
        self.by_conclusion.keys().copied()
    }

    pub fn has_if_needed_rules(&self, rel: RelId) -> bool {
        self.concluding(rel)
            .iter()
            .any(|&rule| self.engine.world().program.rule(rule).kind == Kind::IfNeeded)
    }

    pub fn clause(&self, rule: &Rule, cx: &Context<'_>) -> Bounded<Clause> {
        let mut width = rule.variables.len();
        let mut premises = Vec::new();
        let mut reads = Vec::new();
        let checks = rule.steps.iter().enumerate().map(|(at, step)| match step {
            Step::Match { atom, .. } if let Some((set, check)) = as_sort(self.engine, atom) => {
                reads.extend(
                    self.beneath_sets((atom.rel.sign() == Sign::Positive).then_some(set), cx),
                );
                Some(check.into_iter().collect())
            }
            Step::Match { atom, .. } => {
                premises
                    .push(Premise { step: at, atom: generalised(self.engine, atom, &mut width) });
                reads.extend(
                    atom.rel
                        .slot()
                        .is_built_in()
                        .then(|| self.beneath_sets(None, cx))
                        .into_iter()
                        .flatten(),
                );
                Some(Vec::new())
            }
            Step::Assign { var, expr } => {
                let sides = [Expr::Arg(Arg::Var(*var)), expr.clone()];
                let mut checks = comparison_checks(&Comparison::new(Comparator::Equal, sides), cx)?;
                checks.extend(expr.is_arithmetic().then_some(Check::Comparable(*var)));
                Some(checks)
            }
            Step::Compare(comparison) => comparison_checks(comparison, cx),
        });
        let checks = checks.collect();
        let conclusions = rule
            .conclusions
            .iter()
            .map(|atom| generalised(self.engine, atom, &mut width))
            .collect();
        reads.arrange();
        reads.dedup();
        if width > MOST_VARIABLES {
            Err(Stop::TooLarge)
        } else {
            Ok(Clause { width, conclusions, premises, checks, reads })
        }
    }

    /// Returns every relation that can make a frame a member of this set, or of any set if none is
    /// given.
    pub fn beneath_sets(&self, set: Option<Val>, cx: &Context<'_>) -> Vec<RelId> {
        let profiles = &self.engine.world().store.profiles;
        let may_grow = !self.concluding(RelId::SUBSET).is_empty();
        cx.spend(self.declared.len());
        let types = |slot: &&SlotId| {
            let declared = profiles.get(**slot).map(|profile| &profile.own().declared);
            let mut sets =
                declared.into_iter().flat_map(|declared| declared.sets.iter().flatten().flatten());
            set.is_none_or(|set| sets.any(|&its| may_grow || cx.is_within(its, set)))
        };
        self.declared.iter().filter(types).map(|slot| slot.positive()).chain([RelId::ISA]).collect()
    }

    /// Returns every relation that can merge two frames, and so turn one fact of any slot into
    /// another.
    pub fn beneath_merges(&self, cx: &Context<'_>) -> Vec<RelId> {
        if self.engine.world().store.coreference.has_unknowns() {
            self.beneath_sets(None, cx)
        } else {
            Vec::new()
        }
    }

    /// Returns the relations that a hidden relation asks about without going through a rule.
    pub fn asks(&self, rel: RelId) -> Vec<RelId> {
        match self.engine.words.hidden(rel.slot()) {
            Some(&Hidden::Absent(of)) => vec![of],
            Some(Hidden::Fold { each, .. }) => vec![each.positive()],
            Some(&Hidden::Prefers(of)) => {
                let candidates = signs(of.slot())
                    .into_iter()
                    .filter_map(|rel| compile::find_candidates(&self.engine.words, rel));
                candidates.chain(signs(of.slot())).chain([RelId::SUBSET]).collect()
            }
            Some(Hidden::Made(_) | Hidden::Found(_) | Hidden::The(_)) => self.requests.clone(),
            _ => Vec::new(),
        }
    }

    /// Returns the relations of which any fact may give a fact of `rel` without going through a
    /// rule.
    pub fn reads(&self, rel: RelId, cx: &Context<'_>) -> Vec<RelId> {
        let world = self.engine.world();
        let slot = rel.slot();
        let mut reads = self.asks(rel);
        if reads.iter().any(|it| it.slot().is_built_in()) {
            reads.extend(self.beneath_sets(None, cx));
        }
        if slot.is_built_in() {
            reads.extend(
                self.engine.words.all_slots().take_while(|it| it.is_built_in()).flat_map(signs),
            );
        }
        if self.is_given_by_built_ins(rel) {
            let kin = world.store.profiles.get(slot).into_iter().flat_map(|profile| &profile.kin);
            reads.extend(kin.flat_map(|its| signs(its.slot)));
            reads.extend(
                world.store.profiles.slots_implying(slot).iter().map(|slot| slot.positive()),
            );
        }
        if world.program.flags(rel).read_by_clues {
            reads.extend(&self.read_by_clues);
        }
        reads
    }

    fn is_given_by_built_ins(&self, rel: RelId) -> bool {
        let profiles = &self.engine.world().store.profiles;
        let gives = profiles.get(rel.slot()).is_some_and(|profile| {
            let own = &profile.own().declared;
            rel.sign() == Sign::Negative
                || profile.kin.len() > 1
                || own.transitive
                || own.at_least_one != [false; 2]
        });
        gives || !profiles.slots_implying(rel.slot()).is_empty()
    }

    /// Returns true if the relation may hold facts that no rule gives.
    pub fn is_stored(&self, rel: RelId) -> bool {
        let flags = self.engine.world().program.flags(rel);
        let relation = &self.engine.world().store.facts[rel];
        !self.has_if_needed_rules(rel)
            || flags.hidden
            || flags.askable
            || flags.read_by_clues
            || rel.slot().is_built_in()
            || self.is_given_by_built_ins(rel)
            || self.engine.foreign_rows(rel, Row::default()).any(|row| !relation.is_gone(row))
    }

    /// Returns what a relation's declared constraints guarantee about each of its facts.
    pub fn constraint(&self, rel: RelId, cx: &Context<'_>) -> Bounded<Label> {
        let world = self.engine.world();
        let width = self.engine.world().store.facts[rel].width();
        // A fact about an unknown has not been checked against the constraints yet, and neither has
        // what rules conclude from it.
        let facts = &world.store.facts;
        let coreference = &world.store.coreference;
        let is_unchecked = coreference.has_unknowns()
            && (!self.concluding(rel).is_empty()
                || facts
                    .live(rel)
                    .flat_map(|fact| facts.tuple(fact))
                    .any(|&it| coreference.is_unknown(it)));
        let mut constraints = world.constraints.on(rel).iter().filter(|_| !is_unchecked);
        constraints.try_fold(Label::any(width), |all, it| {
            all.meet(&condition(&it.condition, width, cx)?, cx)
        })
    }

    /// Returns the checks that a slot's declared sets put on the arguments of its facts.
    pub fn typing(&self, rel: RelId) -> Vec<Check> {
        let declared = self
            .engine
            .world()
            .store
            .catalogue
            .slots
            .get(&rel.slot())
            .filter(|_| rel.sign() == Sign::Positive);
        let sets =
            declared.into_iter().flat_map(|declared| declared.sets.iter().flatten().enumerate());
        sets.filter_map(|(place, set)| Some(Check::In(Var::at(place), (*set)?))).collect()
    }
}
