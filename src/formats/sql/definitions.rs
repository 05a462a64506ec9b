//! The definitions that `decide` finds, as clauses. A variable goes through the domain where no literal binds it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::datalog::{ANY, Body, Clause, Condition, Rel, Test, var, vars};
use super::translate::{Key, Translator};
use crate::compile::Arg;
use crate::decide::{Call, Definitions, Kind, NodeId, Predicate};
use crate::store::{RelId, SlotId, Tuple, Val};
use crate::syntax::Quoted;
use crate::syntax::ast::Sign;

/// The most clauses that the disjunctions in one conjunction are multiplied out to.
const MAX_CASES: usize = 16;
/// A larger formula becomes a view, since a copy at each use could grow without bound.
const MAX_COPIED: usize = 64;

/// A node, or its negation.
type Signed = (NodeId, bool);

pub struct Definer<'t, 'a> {
    translator: &'t mut Translator<'a>,
    definitions: &'a Definitions,
    /// Clauses in which a variable may still be unbound.
    ways: FxHashMap<Signed, Rc<[Clause]>>,
    rels: FxHashMap<Signed, Rel>,
    /// The predicates whose relations have no clauses yet.
    unwritten: Vec<NodeId>,
    /// The tables of the `complete` slots. A name that is loaded into one joins the domain.
    told: Vec<Rel>,
    domain: Rel,
    nameless: Rel,
    /// The predicate that is being written: its name, and what a refusal calls it.
    owner: String,
    source: Rc<str>,
}

fn column(vals: &[Val]) -> Body {
    Body::Rows(vals.iter().map(|&val| Tuple::from_elem(val, 1)).collect())
}

fn size(clause: &Clause) -> usize {
    1 + clause.literals().count() + clause.tests.len()
}

/// The most arguments that one of these ways leaves to the domain.
fn lack(ways: &[Clause]) -> usize {
    let unbound = |way: Clause| way.head.iter().filter(|&&arg| arg.as_const().is_none() && !way.joins(arg)).count();
    ways.iter().cloned().filter_map(Clause::unified).map(unbound).max().unwrap_or(0)
}

/// A way of a node, for a call with these arguments. Its other variables are numbered from `fresh`.
fn applied(way: &Clause, args: &[Arg], fresh: &mut usize) -> Clause {
    let (mut way, mut names) = (way.clone(), (0..).map(var).zip(args.iter().copied()).collect::<FxHashMap<_, _>>());
    way.each_arg(&mut |arg| {
        if arg.as_const().is_none() {
            *arg = *names.entry(*arg).or_insert_with(|| var(std::mem::replace(fresh, *fresh + 1)));
        }
    });
    way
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
        let (ways, rels, unwritten, told, owner) = Default::default();
        let source = "the domain".into();
        Self { translator, definitions, ways, rels, unwritten, told, domain, nameless, owner, source }
    }

    /// The view with the answers of `decide`, for a slot that this predicate stands for.
    pub fn answers(&mut self, rel: RelId, predicate: NodeId) -> Rel {
        let (whole, is_positive) = (self.rel((predicate, true)), rel.sign() == Sign::Positive);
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

    /// Writes all that the answers read.
    pub fn finish(mut self) {
        while let Some(predicate) = self.unwritten.pop() {
            self.define(predicate);
        }
        let (program, x, source) = (&mut self.translator.program, [var(0)], "the domain".into());
        let names = program.add("names".into(), 1, column(&self.definitions.named));
        let mut clauses = vec![Clause::new(&x, [names.of(&x)], &source)];
        for &table in &self.told {
            let args = vars(program[table].width);
            clauses.extend(args.iter().map(|&arg| Clause::new(&[arg], [table.of(&args)], &source)));
        }
        if !self.definitions.nameless.is_empty() {
            let named = program.add("named".into(), 1, Body::Clauses(clauses));
            clauses = [named, self.nameless].map(|part| Clause::new(&x, [part.of(&x)], &source)).into();
            // The one that only keeps the domain from being empty goes when the first name comes.
            clauses[1].absent.extend((self.translator.engine.world().axioms.nameless == 0).then(|| named.of(&[ANY])));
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
        let (definition, rel) = (&self.definitions.predicates[&predicate], self.rels[&(predicate, true)]);
        self.owner = self.name(predicate);
        self.source = format!("the definition of `{}`", Quoted(&self.owner)).into();
        let (head, mut clauses) = (vars(self.definitions.circuit[predicate].arity), Vec::new());
        if let Some(slot) = definition.told {
            let table = self.translator.rel(Key::Told(slot.positive()));
            self.told.push(table);
            clauses.push(Clause::new(&head, [table.of(&head)], &self.source));
        }
        for condition in &definition.conditions {
            for way in self.ways((condition.node, condition.positive)).iter() {
                let way = applied(way, &condition.args, &mut head.len());
                clauses.push(Clause { head: head.clone(), source: self.source.clone(), ..way });
            }
        }
        self.translator.program[rel].body = self.safe(clauses);
    }

    /// A sum's value goes through the domain too, since it counts only if it is there.
    fn safe(&self, ways: impl IntoIterator<Item = Clause>) -> Body {
        let mut clauses: Vec<_> = ways.into_iter().filter_map(Clause::unified).collect();
        for clause in &mut clauses {
            for arg in clause.variables() {
                if !clause.joins(arg) {
                    clause.found.push(self.domain.of(&[arg]));
                }
            }
        }
        Body::Clauses(clauses)
    }

    /// The relation that lists where it holds.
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
                let ways = self.conjunction(node.parts(), node.width(), node.width());
                let each = self.safe(ways);
                let of = self.translator.program.add(format!("counted_for_{}", self.owner), node.width(), each);
                (format!("enough_for_{}", self.owner), Body::Frequent { of, least })
            }
            Kind::Exists(_) | Kind::Equal | Kind::Compare(_) => {
                let ways = self.ways(signed);
                (format!("part_of_{}", self.owner), self.safe(ways.iter().cloned()))
            }
        };
        let rel = self.translator.program.add(name, node.arity, body);
        self.rels.insert(signed, rel);
        rel
    }

    fn ways(&mut self, signed @ (id, positive): Signed) -> Rc<[Clause]> {
        if let Some(ways) = self.ways.get(&signed) {
            return ways.clone();
        }
        let circuit = &self.definitions.circuit;
        let (node, head) = (&circuit[id], vars(circuit[id].arity));
        let ways = match (&node.kind, node.conjuncts()) {
            (Kind::Exists(_), _) if positive => self.conjunction(node.parts(), node.arity, node.width()),
            (_, Some(parts)) => {
                let each = parts.iter().flat_map(|it| self.cases(&!it.clone(), usize::MAX, true, &mut head.len()));
                each.map(|way| Clause { head: head.clone(), ..way }).collect()
            }
            _ => {
                let condition = match circuit.comparison(&circuit.itself(id)) {
                    Some(comparison) => Condition::Test(Test { comparison, holds: true }),
                    None => Condition::Found(self.rel((id, true)).of(&head)),
                };
                vec![Clause::new(&head, [], &self.source).and(if positive { condition } else { condition.negated() })]
            }
        };
        self.ways.entry(signed).or_insert(ways.into()).clone()
    }

    /// The parts have `width` variables, of which the first `kept` make the head.
    fn conjunction(&mut self, parts: &[Call], kept: usize, mut width: usize) -> Vec<Clause> {
        let mut ways = vec![Clause::new(&vars(kept), [], &self.source)];
        for part in parts {
            let cases = self.cases(part, MAX_CASES / ways.len().max(1), parts.len() == 1, &mut width);
            ways = ways.iter().flat_map(|way| cases.iter().map(|case| both(way, case))).collect();
        }
        ways
    }

    /// At most `room` bodies, of which one holds wherever the call does.
    ///
    /// Beside other parts, a formula that binds its own variables is a view, which drops duplicates before the join.
    /// One that does not is copied if it can be, so that its neighbours bind them and the domain is not needed.
    fn cases(&mut self, call: &Call, room: usize, is_alone: bool, fresh: &mut usize) -> Vec<Clause> {
        let (signed, node) = ((call.node, call.positive), &self.definitions.circuit[call.node]);
        let (ways, is_literal) = (self.ways(signed), !matches!(node.kind, Kind::Exists(_)));
        let fits = ways.len() <= room && ways.iter().map(size).sum::<usize>() <= MAX_COPIED;
        if is_literal || fits && (is_alone || lack(&ways) > 0) {
            return ways.iter().map(|way| applied(way, &call.args, fresh)).collect();
        }
        // A disjunction is in no recursion, so it may be read as the absence of its counterexamples.
        if !call.positive && lack(&self.ways((call.node, true))) < lack(&ways) {
            let fails = self.rel((call.node, true)).of(&call.args);
            return vec![Clause::new(&[], [], &self.source).and(Condition::Absent(fails))];
        }
        vec![Clause::new(&[], [self.rel(signed).of(&call.args)], &self.source)]
    }
}
