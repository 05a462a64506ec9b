//! Translates formulas into the circuit. Sums and unknowns are moved out of the arguments of
//! literals, and sets become unary predicates.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::{Call, Circuit, NodeId, Predicate, var, variables};
use super::tables::{Scope, Tables};
use crate::compile::{Arg, Comparison, Count, Expr, Formula, Quantified, Range, Var};
use crate::engine::equations::{self, Diagram, Node, Table};
use crate::store::{SlotId, Tuple, Val};
use crate::syntax::ast::{Comparator, Quantifier};

/// No formula has a variable with this number or a higher one, so the translator can use those
/// freely.
const FIRST_SPARE_VAR: usize = 1 << 24;

/// A sentence, with the role that it can play in finding definitions.
#[derive(Clone)]
pub struct Piece {
    pub sentence: Call,
    pub role: Role,
}

/// What is known about the form of a sentence. Each condition here is written over the parameters
/// of its predicate.
#[derive(Clone)]
pub enum Role {
    Constrains,
    /// The sentence is a told fact that names no unknown.
    Told,
    /// The sentence says exactly that a predicate is equivalent to its condition. There are two
    /// entries if it can be read either way round.
    Defines(Vec<(NodeId, Call)>),
    /// The sentence gives a condition under which a `complete` slot holds.
    Supports(Box<(NodeId, Call)>),
}

impl From<Call> for Piece {
    fn from(sentence: Call) -> Self {
        Self { sentence, role: Role::Constrains }
    }
}

/// A circuit under construction, with the choices that must be the same for every formula in it.
#[derive(Default)]
pub struct Translator<'e> {
    pub circuit: Circuit,
    pub unknowns: BTreeSet<Val>,
    /// The sets whose membership is read through `isa`. Every other set has a predicate of its own.
    pub through_isa: FxHashSet<Val>,
    /// This is `None` for formulas that come from no knowledge base, and so have no `of`.
    pub tables: Option<Tables<'e>>,
    /// The variables of the quantifiers that are being translated.
    pub scope: Scope,
}

/// The auxiliary variables that stand for the sums and unknowns of one literal, and the calls that
/// define them.
#[derive(Default)]
struct Auxiliaries {
    locals: Vec<Var>,
    parts: Vec<Call>,
}

impl Auxiliaries {
    fn fresh(&mut self) -> Arg {
        self.locals.push(Var::at(2 * FIRST_SPARE_VAR + self.locals.len()));
        var(2 * FIRST_SPARE_VAR + self.locals.len() - 1)
    }
}

impl Translator<'_> {
    pub fn formula(&mut self, formula: &Formula) -> Call {
        match formula {
            Formula::Truth(value) => Call::truth(*value),
            Formula::Atom(slot, args) => self.literal(|it, auxiliaries| {
                let args: Vec<_> = args.iter().map(|arg| it.argument(arg, auxiliaries)).collect();
                it.atom(*slot, &args)
            }),
            Formula::Compare(comparison) => self.comparison(comparison),
            Formula::Not(inner) => !self.formula(inner),
            Formula::And(parts) | Formula::Or(parts) => {
                let parts = parts.iter().map(|part| self.formula(part)).collect();
                if let Formula::And(_) = formula {
                    self.circuit.all(parts)
                } else {
                    self.circuit.any(parts)
                }
            }
            Formula::Iff(sides) => {
                let [a, b] = sides.each_ref().map(|side| self.formula(side));
                self.circuit.iff(a, b)
            }
            Formula::Quantified(it) => self.quantified(it),
        }
    }

    /// Returns the calls that say that each variable is in its set.
    pub fn ranges(&mut self, over: &[(Var, Range)]) -> Vec<Call> {
        over.iter().filter_map(|(it, range)| self.range(Arg::Var(*it), range)).collect()
    }

    fn range(&mut self, member: Arg, range: &Range) -> Option<Call> {
        Some(match range {
            Range::Everything => return None,
            Range::Named(set) => self.atom(SlotId::ISA, &[member, Arg::Const(*set)]),
            Range::Listed(set) => {
                let rows = set.members().iter().map(|&it| Tuple::from_elem(it, 1));
                self.circuit.table(&[member], rows.collect())
            }
            // An `isa` with a variable set would bring every set into the domain, so there is a
            // case for each set instead.
            Range::Variable(variable, sets) => {
                let cases = sets.members().iter().map(|&set| {
                    let is_member = self.atom(SlotId::ISA, &[member, Arg::Const(set)]);
                    self.case(*variable, set, is_member)
                });
                let cases = cases.collect();
                self.circuit.any(cases)
            }
        })
    }

    /// Returns the call that a variable has this value, and that `then` holds.
    fn case(&mut self, variable: Var, value: Val, then: Call) -> Call {
        self.circuit.all(vec![Call::equal(Arg::Var(variable), Arg::Const(value)), then])
    }

    /// Translates a comparison from its table.
    fn tabulated(&mut self, table: &Table) -> Call {
        let literals: Vec<Vec<_>> = (table.cells.iter())
            .map(|cell| cell.literals().map(|it| self.formula(&it)).collect())
            .collect();
        let root = self.diagram(&table.diagram, table.root, &literals, &mut FxHashMap::default());
        let mut parts: Vec<_> =
            literals.into_iter().map(|values| self.circuit.any(values)).collect();
        parts.push(root);
        self.circuit.all(parts)
    }

    /// Translates a node of a diagram, given the literal for each value of each cell.
    fn diagram(
        &mut self,
        diagram: &Diagram,
        node: equations::NodeId,
        literals: &[Vec<Call>],
        known: &mut FxHashMap<equations::NodeId, Call>,
    ) -> Call {
        let (parts, is_all) = match (diagram.node(node), known.get(&node)) {
            (_, Some(call)) => return call.clone(),
            (Node::Has(cell, value), _) => return literals[*cell][*value].clone(),
            (Node::Not(part), _) => return !self.diagram(diagram, *part, literals, known),
            (Node::All(parts), _) => (parts, true),
            (Node::Any(parts), _) => (parts, false),
        };
        let parts = parts.iter().map(|&it| self.diagram(diagram, it, literals, known)).collect();
        let call = if is_all { self.circuit.all(parts) } else { self.circuit.any(parts) };
        known.entry(node).or_insert(call).clone()
    }

    fn quantified(&mut self, it: &Quantified) -> Call {
        if let Some(table) = self.tables.as_mut().and_then(|tables| tables.of(it, &self.scope)) {
            return self.tabulated(&table);
        }
        let Quantified { quantifier, over, body, .. } = it;
        let (locals, mut parts): (Vec<_>, _) =
            (over.iter().map(|&(local, _)| local).collect(), self.ranges(over));
        self.scope.extend_from_slice(over);
        parts.push(self.formula(body).signed(*quantifier != Quantifier::ForAll));
        self.scope.truncate(self.scope.len() - over.len());
        let Some(Count::Variable(variable, values)) = quantifier.count() else {
            return self.counted(quantifier.map(|count| count.value(&[])), &locals, &parts);
        };
        let cases = values.iter().map(|&(value, count)| {
            let counted = self.counted(quantifier.map(|_| count), &locals, &parts);
            self.case(*variable, value, counted)
        });
        let cases = cases.collect();
        self.circuit.any(cases)
    }

    /// Quantifies the conjunction of the parts. For `forall`, they must say that the body fails.
    fn counted(&mut self, quantifier: Quantifier<u64>, locals: &[Var], parts: &[Call]) -> Call {
        let mut at_least = |count| self.circuit.at_least(count, locals, parts.into());
        match quantifier {
            Quantifier::ForAll => !at_least(1),
            Quantifier::Exists => at_least(1),
            Quantifier::AtLeast(count) => at_least(count),
            Quantifier::AtMost(count) => !at_least(count.saturating_add(1)),
            Quantifier::Exactly(count) => {
                let both = vec![at_least(count), !at_least(count.saturating_add(1))];
                self.circuit.all(both)
            }
        }
    }

    /// Translates an atom, none of whose arguments may be an unknown.
    pub fn atom(&mut self, slot: SlotId, args: &[Arg]) -> Call {
        match (slot, args) {
            (SlotId::SAME, &[a, b]) => Call::equal(a, b),
            (SlotId::MEMBER, &[set, frame]) => self.atom(SlotId::ISA, &[frame, set]),
            (SlotId::ISA, &[frame, Arg::Const(set)]) if !self.through_isa.contains(&set) => {
                self.circuit.predicate(Predicate::Members(set), 1).of([frame])
            }
            _ => self.circuit.predicate(Predicate::Slot(slot), args.len()).of(args.iter().copied()),
        }
    }

    fn literal(&mut self, read: impl FnOnce(&mut Self, &mut Auxiliaries) -> Call) -> Call {
        let mut auxiliaries = Auxiliaries::default();
        let literal = read(self, &mut auxiliaries);
        if auxiliaries.locals.is_empty() {
            return literal;
        }
        auxiliaries.parts.push(literal);
        self.circuit.exists(&auxiliaries.locals, auxiliaries.parts)
    }

    fn comparison(&mut self, comparison: &Comparison) -> Call {
        let Comparison { comparator, sides, .. } = comparison;
        if let (Comparator::Equal | Comparator::Differ, [Expr::Arg(_), Expr::Arg(_)]) =
            (comparator, sides)
        {
            return self
                .formula(&Formula::Atom(SlotId::SAME, sides.into()))
                .signed(*comparator == Comparator::Equal);
        }
        self.literal(|it, auxiliaries| {
            let sides = sides.each_ref().map(|side| it.without_unknowns(side, auxiliaries));
            it.circuit.compare(Comparison { sides, ..*comparison })
        })
    }

    fn without_unknowns(&mut self, expr: &Expr, auxiliaries: &mut Auxiliaries) -> Expr {
        let mut expr = expr.clone();
        expr.each_arg(&mut |arg| {
            if let Some(unknown) = arg.as_const().filter(|val| self.unknowns.contains(val)) {
                *arg = auxiliaries.fresh();
                auxiliaries
                    .parts
                    .push(self.circuit.predicate(Predicate::Is(unknown), 1).of([*arg]));
            }
        });
        expr
    }

    fn argument(&mut self, expr: &Expr, auxiliaries: &mut Auxiliaries) -> Arg {
        match self.without_unknowns(expr, auxiliaries) {
            Expr::Arg(arg) => arg,
            sum => {
                let value = auxiliaries.fresh();
                let sides = [Expr::Arg(value), sum];
                auxiliaries
                    .parts
                    .push(self.circuit.compare(Comparison::new(Comparator::Equal, sides)));
                value
            }
        }
    }

    /// Appends the conjuncts of a sentence, marking the biconditionals among them.
    pub fn pieces(&mut self, sentence: &Formula, into: &mut Vec<Piece>) {
        if let Formula::And(parts) = sentence {
            return parts.iter().for_each(|part| self.pieces(part, into));
        }
        if let Some(piece) = self.biconditional(sentence) {
            return into.push(piece);
        }
        let whole = self.formula(sentence);
        let conjuncts = self.circuit.flattened(vec![whole]).unwrap_or(vec![Call::truth(false)]);
        into.extend(conjuncts.into_iter().map(Piece::from));
    }

    /// Recognises a sentence of the form `forall ?x, ...: p(?x, ...) <=> F`, either way round.
    fn biconditional(&mut self, sentence: &Formula) -> Option<Piece> {
        let (over, Formula::Iff(sides)) = sentence.universal() else { return None };
        if over.iter().any(|(_, range)| *range != Range::Everything) {
            return None;
        }
        let [a, b] = sides.each_ref().map(|side| self.formula(side));
        let definitions = [(&a, &b), (&b, &a)].into_iter().filter_map(|(head, body)| {
            self.circuit.as_predicate(head.node)?;
            let place = |it| head.args.iter().position(|&arg| arg == Arg::Var(it));
            let is_plain =
                head.args.len() == over.len() && over.iter().all(|&(it, _)| place(it).is_some());
            is_plain.then(|| {
                (head.node, body.renamed(|it| var(place(it).unwrap_or(0))).signed(head.positive))
            })
        });
        let definitions: Vec<_> = definitions.collect();
        if definitions.is_empty() {
            return None;
        }
        let differs = !self.circuit.iff(a, b);
        let sentence = !self.circuit.exists(&variables(0..over.len()), vec![differs]);
        Some(Piece { sentence, role: Role::Defines(definitions) })
    }

    /// Translates an implication that holds for all values of the variables numbered below `count`.
    /// `supports` must be true if the head belongs to a `complete` slot.
    pub fn implication(
        &mut self,
        count: usize,
        body: &[Formula],
        head: &Formula,
        supports: bool,
    ) -> Piece {
        let (locals, mut parts): (_, Vec<_>) =
            (variables(0..count), body.iter().map(|it| self.formula(it)).collect());
        let broken = parts.iter().cloned().chain([!self.formula(head)]).collect();
        let sentence = !self.circuit.exists(&locals, broken);
        let (Formula::Atom(slot, args), true) = (head, supports) else { return sentence.into() };
        for (place, arg) in args.iter().enumerate() {
            parts.push(self.formula(&Formula::Atom(
                SlotId::SAME,
                vec![Expr::Arg(var(FIRST_SPARE_VAR + place)), arg.clone()],
            )));
        }
        let condition =
            self.circuit.exists(&locals, parts).renamed(|it| var(it.index() - FIRST_SPARE_VAR));
        let predicate = self.circuit.predicate(Predicate::Slot(*slot), args.len());
        Piece { sentence, role: Role::Supports(Box::new((predicate, condition))) }
    }
}

impl Piece {
    /// Returns the predicate that the piece would support, if that predicate were `complete`.
    pub fn supported(&self) -> Option<NodeId> {
        match &self.role {
            Role::Told if self.sentence.positive => Some(self.sentence.node),
            Role::Supports(support) => Some(support.0),
            _ => None,
        }
    }
}
