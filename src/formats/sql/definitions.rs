//! Translates the definitions that `decide` finds into clauses.
//!
//! A variable that no literal binds ranges over the domain.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::datalog::{ANY, Body, Clause, Condition, Rel, Test, var, vars};
use super::translator::{Key, Translator};
use crate::compile::Arg;
use crate::decide::{Call, Definitions, Kind, NodeId, Predicate};
use crate::store::{RelId, SlotId, Tuple, Val};
use crate::syntax::Quoted;
use crate::syntax::ast::Sign;

/// The most clauses that multiplying out the disjunctions of one conjunction may give.
const MAX_CASES: usize = 16;
/// A formula larger than this becomes a view, since copying it at each use could grow without
/// bound.
const MAX_COPIED: usize = 64;

/// A node of the circuit, with false if it is negated.
type Signed = (NodeId, bool);

/// Adds the relations for defined slots to a `Translator`'s program.
pub struct Definer<'t, 'a> {
    translator: &'t mut Translator<'a>,
    definitions: &'a Definitions,
    /// For each node, the alternative clauses by which it can hold. A variable in them may still be
    /// unbound.
    alternatives: FxHashMap<Signed, Rc<[Clause]>>,
    rels: FxHashMap<Signed, Rel>,
    /// The predicates whose relations have no clauses yet.
    unwritten: Vec<NodeId>,
    /// The tables of the `complete` slots. A name that is later loaded into one of them joins the
    /// domain.
    told: Vec<Rel>,
    domain: Rel,
    nameless: Rel,
    /// The name of the predicate that is being written. `source` is how an error refers to it.
    owner: String,
    source: Rc<str>,
}

fn column(vals: &[Val]) -> Body {
    Body::Rows(vals.iter().map(|&val| Tuple::from_elem(val, 1)).collect())
}

fn size(clause: &Clause) -> usize {
    1 + clause.literals().count() + clause.tests.len()
}

/// Returns the greatest number of head arguments that any of these clauses leaves unbound, and so
/// would have to take from the domain.
fn most_unbound(alternatives: &[Clause]) -> usize {
    let unbound = |alternative: Clause| {
        alternative
            .head
            .iter()
            .filter(|&&arg| arg.as_const().is_none() && !alternative.joins(arg))
            .count()
    };
    alternatives.iter().cloned().filter_map(Clause::unified).map(unbound).max().unwrap_or(0)
}

/// Instantiates one of a node's clauses for a call with these arguments. The clause's other
/// variables are renumbered from `fresh`.
fn applied(alternative: &Clause, args: &[Arg], fresh: &mut usize) -> Clause {
    let mut alternative = alternative.clone();
    let mut names = (0..).map(var).zip(args.iter().copied()).collect::<FxHashMap<_, _>>();
    alternative.each_arg(&mut |arg| {
        if arg.as_const().is_none() {
            *arg = *names.entry(*arg).or_insert_with(|| var(std::mem::replace(fresh, *fresh + 1)));
        }
    });
    alternative
}

fn both(first: &Clause, second: &Clause) -> Clause {
    let mut both = first.clone();
    both.found.extend_from_slice(&second.found);
    both.absent.extend_from_slice(&second.absent);
    both.tests.extend_from_slice(&second.tests);
    both
}

impl<'t, 'a> Definer<'t, 'a> {
    pub fn new(translator: &'t mut Translator<'a>, definitions: &'a Definitions) -> Self {
        let domain = translator.program.add("domain".into(), 1, Body::Clauses(Vec::new()));
        let nameless = translator.program.add("nameless".into(), 1, column(&definitions.nameless));
        let (alternatives, rels, unwritten, told, owner) = Default::default();
        let source = "the domain".into();
        Self {
            translator,
            definitions,
            alternatives,
            rels,
            unwritten,
            told,
            domain,
            nameless,
            owner,
            source,
        }
    }

    /// Returns the view that holds the answers of `decide` for the slot that `predicate` stands
    /// for.
    pub fn answers(&mut self, rel: RelId, predicate: NodeId) -> Rel {
        let whole = self.rel((predicate, true));
        let is_positive = rel.sign() == Sign::Positive;
        let is_flipped = rel.slot() == SlotId::MEMBER;
        let view = if is_positive && !is_flipped && self.definitions.nameless.is_empty() {
            whole
        } else {
            let args = vars(self.translator.arity(rel));
            let literal = Condition::Found(whole.of(&args));
            let mut clause = Clause::new(&args, [], &self.translator.slot_source(rel.slot()));
            clause = clause.and(if is_positive { literal } else { literal.negated() });
            if !self.definitions.nameless.is_empty() {
                clause.absent.extend(args.iter().map(|&arg| self.nameless.of(&[arg])));
            }
            clause.head.rotate_left(usize::from(is_flipped));
            let body = self.safe([clause]);
            self.translator.program.add(String::new(), args.len(), body)
        };
        self.translator.program[view].name = self.translator.name(rel);
        self.translator.program[view].public = is_positive;
        view
    }

    /// Defines all the relations that the answers read, and then the domain.
    pub fn finish(mut self) {
        while let Some(predicate) = self.unwritten.pop() {
            self.define(predicate);
        }
        let program = &mut self.translator.program;
        let x = [var(0)];
        let source = "the domain".into();
        let names = program.add("names".into(), 1, column(&self.definitions.named));
        let mut clauses = vec![Clause::new(&x, [names.of(&x)], &source)];
        for &table in &self.told {
            let args = vars(program[table].width);
            clauses.extend(args.iter().map(|&arg| Clause::new(&[arg], [table.of(&args)], &source)));
        }
        if !self.definitions.nameless.is_empty() {
            let named = program.add("named".into(), 1, Body::Clauses(clauses));
            clauses =
                [named, self.nameless].map(|part| Clause::new(&x, [part.of(&x)], &source)).into();
            // A nameless individual that only keeps the domain from being empty is dropped as soon
            // as the domain has a name.
            clauses[1].absent.extend(
                (self.translator.engine.world().axioms.nameless == 0).then(|| named.of(&[ANY])),
            );
        }
        program[self.domain].body = Body::Clauses(clauses);
    }

    fn name(&self, predicate: NodeId) -> String {
        let words = &self.translator.engine.words;
        match self.definitions.circuit.as_predicate(predicate) {
            Some(Predicate::Slot(slot)) => words.slot_name(slot).into(),
            Some(Predicate::Members(val) | Predicate::Is(val)) => self.translator.label(val),
            Some(Predicate::Possible(_)) | None => String::new(),
        }
    }

    fn define(&mut self, predicate: NodeId) {
        let definition = &self.definitions.predicates[&predicate];
        let rel = self.rels[&(predicate, true)];
        self.owner = self.name(predicate);
        self.source = format!("the definition of `{}`", Quoted(&self.owner)).into();
        let head = vars(self.definitions.circuit[predicate].arity);
        let mut clauses = Vec::new();
        if let Some(slot) = definition.told {
            let table = self.translator.rel(Key::Told(slot.positive()));
            self.told.push(table);
            clauses.push(Clause::new(&head, [table.of(&head)], &self.source));
        }
        for condition in &definition.conditions {
            for alternative in self.alternatives((condition.node, condition.positive)).iter() {
                let alternative = applied(alternative, &condition.args, &mut head.len());
                clauses.push(Clause {
                    head: head.clone(),
                    source: self.source.clone(),
                    ..alternative
                });
            }
        }
        self.translator.program[rel].body = self.safe(clauses);
    }

    /// Makes clauses safe by joining the domain for each variable that no literal binds. That
    /// includes the result of arithmetic, which counts only if it is in the domain.
    fn safe(&self, alternatives: impl IntoIterator<Item = Clause>) -> Body {
        let mut clauses: Vec<_> = alternatives.into_iter().filter_map(Clause::unified).collect();
        for clause in &mut clauses {
            for arg in clause.variables() {
                if !clause.joins(arg) {
                    clause.found.push(self.domain.of(&[arg]));
                }
            }
        }
        Body::Clauses(clauses)
    }

    /// Returns the relation that lists the tuples for which a signed node holds.
    fn rel(&mut self, signed @ (id, _): Signed) -> Rel {
        if let Some(&rel) = self.rels.get(&signed) {
            return rel;
        }
        let node = &self.definitions.circuit[id];
        let (name, body) = match &node.kind {
            Kind::Predicate(_) => {
                self.unwritten.push(id);
                (format!("defined_{}", self.name(id)), Body::Clauses(Vec::new()))
            }
            Kind::Table(rows) => (format!("rows_of_{}", self.owner), Body::Rows(rows.clone())),
            &Kind::AtLeast(least, _) => {
                let alternatives = self.conjunction(node.parts(), node.width(), node.width());
                let each = self.safe(alternatives);
                let of = self.translator.program.add(
                    format!("counted_for_{}", self.owner),
                    node.width(),
                    each,
                );
                (format!("enough_for_{}", self.owner), Body::AtLeast { of, least })
            }
            Kind::Exists(_) | Kind::Equal | Kind::Compare(_) => {
                let alternatives = self.alternatives(signed);
                (format!("part_of_{}", self.owner), self.safe(alternatives.iter().cloned()))
            }
        };
        let rel = self.translator.program.add(name, node.arity, body);
        self.rels.insert(signed, rel);
        rel
    }

    fn alternatives(&mut self, signed @ (id, positive): Signed) -> Rc<[Clause]> {
        if let Some(alternatives) = self.alternatives.get(&signed) {
            return alternatives.clone();
        }
        let circuit = &self.definitions.circuit;
        let node = &circuit[id];
        let head = vars(circuit[id].arity);
        let alternatives = match (&node.kind, node.conjuncts()) {
            (Kind::Exists(_), _) if positive => {
                self.conjunction(node.parts(), node.arity, node.width())
            }
            (_, Some(parts)) => {
                let each = parts
                    .iter()
                    .flat_map(|it| self.cases(&!it.clone(), usize::MAX, true, &mut head.len()));
                each.map(|alternative| Clause { head: head.clone(), ..alternative }).collect()
            }
            _ => {
                let condition = match circuit.comparison(&circuit.itself(id)) {
                    Some(comparison) => Condition::Test(Test::new(comparison)),
                    None => Condition::Found(self.rel((id, true)).of(&head)),
                };
                vec![Clause::new(&head, [], &self.source).and(if positive {
                    condition
                } else {
                    condition.negated()
                })]
            }
        };
        self.alternatives.entry(signed).or_insert(alternatives.into()).clone()
    }

    /// Multiplies out a conjunction into clauses. The parts have `width` variables, of which the
    /// first `kept` make the head.
    fn conjunction(&mut self, parts: &[Call], kept: usize, mut width: usize) -> Vec<Clause> {
        let mut alternatives = vec![Clause::new(&vars(kept), [], &self.source)];
        for part in parts {
            let cases = self.cases(
                part,
                MAX_CASES / alternatives.len().max(1),
                parts.len() == 1,
                &mut width,
            );
            alternatives = alternatives
                .iter()
                .flat_map(|alternative| cases.iter().map(|case| both(alternative, case)))
                .collect();
        }
        alternatives
    }

    /// Returns at most `room` clause bodies, such that the call holds exactly where one of them
    /// does.
    ///
    /// Beside other parts, a formula that binds its own variables becomes a view, which drops
    /// duplicates before the join. A formula that does not is copied in if it is small enough, so
    /// that its neighbours bind its variables and the domain is not needed.
    fn cases(
        &mut self,
        call: &Call,
        room: usize,
        is_alone: bool,
        fresh: &mut usize,
    ) -> Vec<Clause> {
        let signed = (call.node, call.positive);
        let node = &self.definitions.circuit[call.node];
        let alternatives = self.alternatives(signed);
        let is_literal = !matches!(node.kind, Kind::Exists(_));
        let fits = alternatives.len() <= room
            && alternatives.iter().map(size).sum::<usize>() <= MAX_COPIED;
        if is_literal || fits && (is_alone || most_unbound(&alternatives) > 0) {
            return alternatives
                .iter()
                .map(|alternative| applied(alternative, &call.args, fresh))
                .collect();
        }
        // A disjunction is never part of a recursion, so it may be written as the absence of its
        // counterexamples.
        if !call.positive
            && most_unbound(&self.alternatives((call.node, true))) < most_unbound(&alternatives)
        {
            let fails = self.rel((call.node, true)).of(&call.args);
            return vec![Clause::new(&[], [], &self.source).and(Condition::Absent(fails))];
        }
        vec![Clause::new(&[], [self.rel(signed).of(&call.args)], &self.source)]
    }
}
