//! Grounds a clue: writes it out over its closed sets, with its arithmetic done.
//!
//! A comparison with `of` is written out by cases. Only if that makes the clue too large are its
//! larger comparisons written as tables, which `equations` finds.

use std::sync::Arc;

use super::ground::Ground;
use crate::compile::{Arg, Comparison, Expr, Formula, Quantified, Range, Var, Verdict};
use crate::engine::equations::{
    Budget, Diagram, Equation, LITERAL_COST, Node, NodeId, Shape, Table, tabulate,
};
use crate::engine::evaluation;
use crate::engine::halt::{Halt, Run};
use crate::engine::limits::Limit;
use crate::engine::state::Engine;
use crate::sorting::Sort;
use crate::store::{ClosedSet, RelId, SlotId, Tuple, Val, threshold};
use crate::syntax::ast::{Comparator, Quantifier};
use crate::syntax::{Code, Remark, nearest};

/// A comparison with no more cases than this is never written as a table.
const FEW_CASES: usize = threshold(1_000, 10);

/// The members that a variable ranges over.
enum Members {
    Fixed(Arc<ClosedSet>),
    /// The members of the set that is the value of this variable.
    Of(Var),
}

type Ranged = (Var, Members);

/// The grounding of one clue, in progress.
pub struct Grounding<'e> {
    engine: &'e mut Engine,
    bindings: Vec<Val>,
    /// The work so far, which is held to `Limit::Grounding`.
    cost: usize,
    /// Whether a comparison with many cases has been met.
    has_many_cases: bool,
    /// Whether such comparisons are written as tables.
    tabulates: bool,
}

impl<'e> Grounding<'e> {
    /// Grounds a formula, and returns its conjuncts.
    pub fn instances(engine: &'e mut Engine, formula: &Formula) -> Run<Vec<Ground>> {
        let grounding = Self::within(engine, &[]);
        // Every range is checked first, even in a part that the grounding will skip.
        let mut quantifiers = Vec::new();
        formula.walk(&mut |part| {
            quantifiers.extend(if let Formula::Quantified(it) = part { Some(it) } else { None })
        });
        quantifiers.into_iter().try_for_each(|it| grounding.ranges(it).map(drop))?;
        Ok(grounding.whole(formula)?.conjuncts())
    }

    /// Prepares to ground a part of a formula, whose free variables have these values.
    pub fn within(engine: &'e mut Engine, bindings: &[Val]) -> Self {
        Self {
            engine,
            bindings: bindings.to_vec(),
            cost: 0,
            has_many_cases: false,
            tabulates: false,
        }
    }

    /// Grounds a formula as one piece.
    pub fn whole(mut self, formula: &Formula) -> Run<Ground> {
        let bindings = self.bindings.clone();
        match self.formula(formula, true) {
            Err(halt)
                if self.has_many_cases && matches!(*halt, Halt::Limit(Limit::Grounding, _)) =>
            {
                Self { bindings, cost: 0, tabulates: true, ..self }.formula(formula, true)
            }
            result => result,
        }
    }

    /// Returns the bindings of each instance of a quantifier's body.
    pub fn bindings_of(mut self, it: &Quantified) -> Run<Vec<Vec<Val>>> {
        let ranges = self.ranges(it)?;
        let mut all = Vec::new();
        self.check_budget(tuple_count(&ranges))?;
        self.for_each_tuple(&ranges, &mut |grounding| {
            all.push(grounding.bindings.clone());
            grounding.charge(1)
        })?;
        Ok(all)
    }

    fn members(&self, members: &Members) -> Arc<ClosedSet> {
        match members {
            Members::Fixed(set) => set.clone(),
            Members::Of(var) => {
                self.engine.world.store.catalogue.closed_sets[&self.bindings[var.index()]].clone()
            }
        }
    }

    /// Binds the variables to each tuple of their ranges in turn, and visits it.
    fn for_each_tuple(
        &mut self,
        ranges: &[Ranged],
        visit: &mut impl FnMut(&mut Self) -> Run,
    ) -> Run {
        let [(var, members), rest @ ..] = ranges else { return visit(self) };
        if tuple_count(rest) == 0 {
            return Ok(());
        }
        // The set may be empty, and the work of getting here must still be counted.
        if let Members::Of(_) = members {
            self.charge(1)?;
        }
        for &member in self.members(members).members() {
            self.bind(*var, member);
            self.for_each_tuple(rest, visit)?;
        }
        Ok(())
    }

    /// Fails if this much more work would pass the limit.
    fn check_budget(&self, cost: usize) -> Run {
        self.engine.work.meter.check(Limit::Grounding, self.cost.saturating_add(cost), None)
    }

    fn charge(&mut self, cost: usize) -> Run {
        self.cost += cost;
        self.check_budget(0)?;
        self.engine.work.meter.step(cost)
    }

    /// Grounds a formula, or its negation if `positive` is false.
    fn formula(&mut self, formula: &Formula, positive: bool) -> Run<Ground> {
        self.charge(1)?;
        match formula {
            Formula::Truth(value) => Ok(Ground::Truth(*value == positive)),
            Formula::Atom(..) | Formula::Compare(_) => self.leaf(formula, positive),
            Formula::Not(inner) => self.formula(inner, !positive),
            Formula::And(parts) | Formula::Or(parts) => {
                let is_all = matches!(formula, Formula::And(_)) == positive;
                let mut grounds = Vec::with_capacity(parts.len());
                for part in parts {
                    // A part that settles the whole also guards the arithmetic in the later parts,
                    // so those are not evaluated.
                    match self.formula(part, positive)? {
                        Ground::Truth(value) if value != is_all => return Ok(Ground::Truth(value)),
                        ground => grounds.push(ground),
                    }
                }
                Ok(Ground::at_least(if is_all { grounds.len() } else { 1 }, grounds))
            }
            Formula::Iff(sides) => {
                let left = self.formula(&sides[0], true)?;
                match left {
                    Ground::Truth(value) => self.formula(&sides[1], value == positive),
                    _ => Ok(left.iff(self.formula(&sides[1], positive)?)),
                }
            }
            Formula::Quantified(it) => self.quantified(it, positive),
        }
    }

    /// Returns the range of each variable of a quantifier. Refuses one that has no closed set.
    fn ranges(&self, it: &Quantified) -> Run<Vec<Ranged>> {
        let world = &self.engine.world;
        let words = &self.engine.words;
        // An `_` ranges over the set that its slot declares.
        let declared = |var: Var| {
            let Formula::And(parts) = &it.body else { return None };
            let Formula::Atom(slot, args) = parts.last()? else { return None };
            let place = args.iter().position(|arg| *arg == Expr::Arg(Arg::Var(var)))?;
            world.store.profiles.closed_range(*slot, place).map(|(set, _)| *set)
        };
        let range = |&(var, ref range): &(Var, Range)| {
            let set = match range {
                Range::Everything => declared(var),
                Range::Named(set) => Some(*set),
                Range::Listed(members) => return Ok((var, Members::Fixed(members.clone()))),
                Range::Variable(set, _) => return Ok((var, Members::Of(*set))),
            };
            let Some(set) = set else {
                let remark = Remark::new("each variable of a clue must range over a closed set")
                    .help("write `?x in SET`, after `set SET = {...}.`; an `axiom` may speak of everything");
                return refused(Code::Unsafe, remark);
            };
            match world.store.catalogue.closed_sets.get(&set) {
                Some(members) => Ok((var, Members::Fixed(members.clone()))),
                None => {
                    let sets = world
                        .store
                        .catalogue
                        .closed_sets
                        .keys()
                        .filter_map(|&set| words.label(set).as_name());
                    let mut sets: Vec<_> = sets.collect();
                    sets.arrange();
                    let name = words.label(set);
                    let help = match name.as_name().and_then(|name| nearest(name, sets.into_iter()))
                    {
                        Some(near) => format!("did you mean `{near}`?"),
                        None => format!("list its members first: `set {name} = {{...}}.`"),
                    };
                    let remark = Remark::new(format!(
                        "a clue ranges over closed sets only, and `{name}` is not one"
                    ));
                    refused(Code::Unsafe, remark.help(help))
                }
            }
        };
        it.over.iter().map(range).collect()
    }

    fn bind(&mut self, var: Var, val: Val) {
        self.bindings.resize(self.bindings.len().max(var.index() + 1), Val::SHARED);
        self.bindings[var.index()] = val;
    }

    /// Grounds the body of a quantifier for each tuple of its ranges, and combines the results.
    fn quantified(&mut self, it: &Quantified, positive: bool) -> Run<Ground> {
        let ranges = self.ranges(it)?;
        if let (true, Formula::And(parts)) = (it.is_of_values, &it.body) {
            if tuple_count(&ranges) > FEW_CASES && matches!(parts.last(), Some(Formula::Compare(_)))
            {
                self.has_many_cases = true;
                if let Some(table) = self.table(it)? {
                    return Ok(self.tabulated(&table)?.signed(positive));
                }
                self.check_cases(&ranges, parts)?;
            }
            self.check_budget(tuple_count(&ranges))?;
            return self.values(&ranges, parts, positive);
        }
        self.check_budget(tuple_count(&ranges))?;
        let quantifier = it.quantifier.map(|count| count.value(&self.bindings));
        let counts = quantifier.count().is_some();
        let mut parts = Vec::new();
        let cost = self.cost;
        self.for_each_tuple(&ranges, &mut |grounding| {
            grounding.formula(&it.body, positive || counts).map(|part| parts.push(part))
        })?;
        let size = |count: u64| usize::try_from(count).unwrap_or(usize::MAX);
        let at_most =
            |count, parts| Ground::at_least(size(count).saturating_add(1), parts).negated();
        Ok(match quantifier {
            Quantifier::ForAll if positive => Ground::all(parts),
            Quantifier::Exists if !positive => Ground::all(parts),
            Quantifier::ForAll | Quantifier::Exists => Ground::at_least(1, parts),
            Quantifier::AtLeast(count) => Ground::at_least(size(count), parts).signed(positive),
            Quantifier::AtMost(count) => at_most(count, parts).signed(positive),
            Quantifier::Exactly(count) => {
                // The parts are used twice, so their cost is charged again.
                self.charge(self.cost - cost)?;
                Ground::all(vec![
                    Ground::at_least(size(count), parts.clone()),
                    at_most(count, parts),
                ])
                .signed(positive)
            }
        })
    }

    /// Fails at once if the literals for the last `of` alone, which are written in each case of the
    /// others, would pass the limit.
    fn check_cases(&self, ranges: &[Ranged], parts: &[Formula]) -> Run {
        let ([earlier @ .., (_, last)], [.., Formula::Atom(slot, args), _]) = (ranges, parts)
        else {
            return Ok(());
        };
        let owner = |expr: &Expr| match *expr {
            Expr::Arg(Arg::Const(val)) => Some(val),
            Expr::Arg(Arg::Var(var)) if ranges.iter().all(|&(own, _)| own != var) => {
                Some(self.bindings[var.index()])
            }
            _ => None,
        };
        let Some(owners) = args[..args.len() - 1].iter().map(owner).collect::<Option<Vec<_>>>()
        else {
            return Ok(());
        };
        let is_kept = |&&member: &&Val| {
            let tuple = [&owners[..], &[member]].concat();
            self.engine.world.store.virtual_fact(slot.negative(), &tuple).is_none()
        };
        let kept = self.members(last).members().iter().filter(is_kept).count();
        self.check_budget(tuple_count(earlier).saturating_mul(kept * (LITERAL_COST + 2)))
    }

    /// Finds the table for a comparison, if tables are wanted and one can be found.
    fn table(&mut self, it: &Quantified) -> Run<Option<Table>> {
        let Engine { words, world, work, .. } = &*self.engine;
        let read = || Equation::read(words, &world.store, it, &self.bindings, |_| None);
        let Some(equation) = self.tabulates.then(read).flatten() else { return Ok(None) };
        let room = work.meter.limits.get(Limit::Grounding).saturating_sub(self.cost);
        let mut budget = Budget::new(&work.meter.monitor, room);
        let table = tabulate(equation, Shape::Tree, &mut budget);
        self.charge(budget.spent()).map(|()| table)
    }

    /// Grounds a comparison from its table.
    fn tabulated(&mut self, table: &Table) -> Run<Ground> {
        let mut parts = Vec::new();
        let mut literals = Vec::new();
        for cell in &table.cells {
            let values: Vec<_> = cell.literals().collect();
            let grounds: Vec<_> =
                values.iter().map(|it| self.formula(it, true)).collect::<Run<_>>()?;
            parts.push(match Ground::at_least(1, grounds.clone()) {
                never @ Ground::Truth(false) => never,
                some => self.has_value(&values[0])?.unwrap_or(some),
            });
            literals.push(grounds);
        }
        parts.push(as_tree(&table.diagram, table.root, &literals));
        Ok(Ground::all(parts))
    }

    /// Grounds a formula that uses `of`, by cases. `parts` gives each variable of an `of` its
    /// value, and ends with the formula that uses those values.
    fn values(&mut self, ranges: &[Ranged], parts: &[Formula], positive: bool) -> Run<Ground> {
        let [(var, set), ranges @ ..] = ranges else { return self.formula(&parts[0], positive) };
        let mut cases = Vec::new();
        for &member in self.members(set).members() {
            self.bind(*var, member);
            cases.push([
                self.formula(&parts[0], true)?,
                self.values(ranges, &parts[1..], positive)?,
            ]);
        }
        if !positive || cases.iter().all(|[value, _]| matches!(value, Ground::Truth(false))) {
            return Ok(by_cases(cases, !positive));
        }
        Ok(match self.has_value(&parts[0])? {
            Some(has_value) => Ground::all(vec![has_value, by_cases(cases, true)]),
            None => by_cases(cases, false),
        })
    }

    /// Returns the condition under which the owners of an `of` have a value, if that is simple to
    /// say. The caller has checked that some value is possible.
    fn has_value(&mut self, value: &Formula) -> Run<Option<Ground>> {
        let Formula::Atom(slot, args) = value else { return Ok(None) };
        let mut conditions = Vec::new();
        for (place, owner) in args[..args.len() - 1].iter().enumerate() {
            let profiles = &self.engine.world.store.profiles;
            let Some(&(domain, _)) = profiles.closed_range(*slot, place) else { return Ok(None) };
            match self.unknown_in([owner].into_iter()) {
                None => {}
                Some(unknown) if owner.as_const().is_some() => {
                    conditions.push(self.atom(SlotId::ISA, [unknown, domain][..].into())?)
                }
                Some(_) => return Ok(None),
            }
        }
        Ok(Some(Ground::all(conditions)))
    }

    /// Grounds an atom or a comparison.
    fn leaf(&mut self, formula: &Formula, positive: bool) -> Run<Ground> {
        let (slot, terms) = match formula {
            Formula::Atom(slot, args) => (Some(*slot), &args[..]),
            Formula::Compare(Comparison { comparator: Comparator::Equal, sides, .. }) => {
                (Some(SlotId::SAME), &sides[..])
            }
            Formula::Compare(Comparison { comparator: Comparator::Differ, sides, .. }) => {
                return self.leaf(&Formula::Atom(SlotId::SAME, sides.into()), !positive);
            }
            Formula::Compare(comparison) => (None, &comparison.sides[..]),
            _ => return self.formula(formula, positive),
        };
        if self.engine.world.store.coreference.has_unknowns()
            && let Some(unknown) =
                self.unknown_in(terms.iter().filter(|it| slot.is_none() || it.as_const().is_none()))
        {
            return self.for_each_identity(unknown, formula, positive);
        }
        let Some(slot) = slot else {
            let Formula::Compare(comparison) = formula else { return Ok(Ground::Truth(!positive)) };
            let verdict = evaluation::compare(
                &mut self.engine.words,
                &self.engine.world.store,
                comparison,
                &self.bindings,
            )
            .map_err(Halt::from_fault)?;
            if let Verdict::Unordered(mismatch) = verdict {
                self.engine.work.unordered.note(&self.engine.words, mismatch, None);
            }
            return Ok(Ground::Truth((verdict == Verdict::Holds) == positive));
        };
        let mut tuple = Tuple::new();
        for term in terms {
            let value = if let Some(written) = term.as_const() {
                Some(written)
            } else {
                evaluation::evaluate(
                    &mut self.engine.words,
                    &self.engine.world.store,
                    term,
                    &self.bindings,
                )?
            };
            // A literal is false if a call in it has no answer.
            let Some(value) = value else { return Ok(Ground::Truth(!positive)) };
            tuple.push(value);
        }
        tuple.extend(terms.is_empty().then_some(Val::SHARED));
        Ok(self.atom(slot, tuple)?.signed(positive))
    }

    /// Grounds a positive atom. It becomes a constant if the declarations alone settle it.
    fn atom(&mut self, slot: SlotId, tuple: Tuple) -> Run<Ground> {
        let store = &self.engine.world.store;
        let lists = |set, member| {
            store.catalogue.closed_sets.get(&set).is_some_and(|set| set.lists(member))
        };
        Ok(match (slot, &tuple[..]) {
            _ if store.virtual_fact(slot.negative(), &tuple).is_some() => Ground::Truth(false),
            (SlotId::SAME, &[a, b]) if a == b => Ground::Truth(true),
            (SlotId::ISA, &[member, set]) | (SlotId::MEMBER, &[set, member])
                if lists(set, member) =>
            {
                Ground::Truth(true)
            }
            _ => self.charge(LITERAL_COST).map(|()| Ground::Literal(slot.positive(), tuple))?,
        })
    }

    /// Returns the first unknown that these terms name.
    fn unknown_in<'t>(&self, terms: impl Iterator<Item = &'t Expr>) -> Option<Val> {
        let coreference = &self.engine.world.store.coreference;
        let mut found = None;
        for mut term in terms.cloned() {
            term.each_arg(&mut |arg| {
                found = found.or(arg.as_const().filter(|&val| coreference.is_unknown(val)))
            });
        }
        found
    }

    /// Grounds a formula that computes with an unknown, with one case for each member of the
    /// unknown's smallest closed set.
    fn for_each_identity(
        &mut self,
        unknown: Val,
        formula: &Formula,
        positive: bool,
    ) -> Run<Ground> {
        let store = &self.engine.world.store;
        let sets = store.facts[RelId::ISA].values(store.coreference.find(unknown));
        let sets = sets.filter_map(|entry| store.catalogue.closed_sets.get(&entry.value));
        let Some(set) = sets.min_by_key(|set| set.members().len()).cloned() else {
            let name = self.engine.words.label(unknown);
            let remark = Remark::new(format!(
                "a clue can compute with the unknown `{name}` only if it is in a closed set"
            ));
            return refused(Code::Unsafe, remark.help(format!("tell `isa({name}, SET).` first")));
        };
        let mut cases = Vec::new();
        for &member in set.members() {
            let mut instance = formula.clone();
            let terms = match &mut instance {
                Formula::Atom(_, args) => &mut args[..],
                Formula::Compare(comparison) => &mut comparison.sides[..],
                _ => &mut [],
            };
            let mut put = |arg: &mut Arg| {
                *arg = if *arg == Arg::Const(unknown) { Arg::Const(member) } else { *arg }
            };
            terms.iter_mut().for_each(|term| term.each_arg(&mut put));
            cases.push([
                self.atom(SlotId::SAME, [unknown, member][..].into())?,
                self.formula(&instance, positive)?,
            ]);
        }
        Ok(by_cases(cases, true))
    }
}

/// Returns the number of tuples of the ranges that depend on no variable.
fn tuple_count(ranges: &[Ranged]) -> usize {
    ranges.iter().fold(1, |size, (_, members)| match members {
        Members::Fixed(set) => size.saturating_mul(set.members().len()),
        Members::Of(_) => size,
    })
}

/// Writes out a node of a diagram, given the literal for each value of each cell.
fn as_tree(diagram: &Diagram, node: NodeId, literals: &[Vec<Ground>]) -> Ground {
    let trees = |parts: &[NodeId]| parts.iter().map(|&it| as_tree(diagram, it, literals)).collect();
    match diagram.node(node) {
        Node::Has(cell, value) => literals[*cell][*value].clone(),
        Node::Not(part) => as_tree(diagram, *part, literals).negated(),
        Node::All(parts) => Ground::all(trees(parts)),
        Node::Any(parts) => Ground::at_least(1, trees(parts)),
    }
}

fn refused<T>(code: Code, remark: Remark) -> Run<T> {
    Halt::Refused(remark.error(code)).stop()
}

/// Combines cases, of which at most one applies. Each is a condition, with the formula that must
/// then hold.
///
/// Where some case is sure to apply, `as_implications` states only that each condition implies its
/// formula. That rules out the cases that fail, and propagation gets further.
fn by_cases(cases: Vec<[Ground; 2]>, as_implications: bool) -> Ground {
    if as_implications {
        Ground::all(
            cases
                .into_iter()
                .map(|[case, then]| Ground::at_least(1, vec![case.negated(), then]))
                .collect(),
        )
    } else {
        Ground::at_least(1, cases.into_iter().map(|both| Ground::all(both.into())).collect())
    }
}
