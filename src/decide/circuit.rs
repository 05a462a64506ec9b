//! Formulas as one shared graph.
//!
//! Each node has only its own free variables as parameters, so it is evaluated or grounded once for
//! each tuple of those variables.

use std::ops::{Index, Not};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::compile::{Arg, Comparison, Expr, Var};
use crate::sorting::Sort;
use crate::store::{MAX_ARITY, SlotId, Tuple, Val};
use crate::syntax::ast::Comparator;

/// The most arguments that a *narrow* node has. Only narrow nodes fit in the database, which adds
/// two places of its own to each relation.
pub const MAX_NARROW_ARITY: usize = MAX_ARITY - 2;

/// The position of a node in its circuit. A node is numbered after all the nodes beneath it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Predicate {
    Slot(SlotId),
    /// Holds of the members of this set.
    Members(Val),
    /// Holds of the one element of the domain that this unknown stands for.
    Is(Val),
    /// Holds of the atoms of another predicate that a model may need.
    Possible(NodeId),
}

/// A node or its negation, applied to arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub node: NodeId,
    pub positive: bool,
    pub args: SmallVec<[Arg; 3]>,
}

/// A conjunction. Its variables are numbered with the node's parameters first, and then the locals.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Body {
    pub locals: usize,
    pub parts: Vec<Call>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Predicate(Predicate),
    /// Holds of these rows, which are sorted and distinct. There is at least one.
    Table(Vec<Tuple>),
    Equal,
    Compare(Comparison),
    /// The body holds for some values of its locals. Without locals this is a plain conjunction,
    /// and its negation is a disjunction.
    Exists(Body),
    /// The body holds for at least this many tuples of its locals. The number is at least two.
    AtLeast(u64, Body),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub arity: usize,
    pub kind: Kind,
}

/// The nodes of a set of formulas, each stored once (hash-consing).
///
/// Invariant: every constant in it is in the domain, except within a sum.
#[derive(Clone)]
pub struct Circuit {
    /// Each node, with whether it and all the nodes beneath it are narrow.
    nodes: Vec<(Rc<Node>, bool)>,
    ids: FxHashMap<Rc<Node>, NodeId>,
}

pub fn var(at: usize) -> Arg {
    Arg::Var(Var::at(at))
}

pub fn variables(range: std::ops::Range<usize>) -> Vec<Var> {
    range.map(Var::at).collect()
}

impl NodeId {
    pub const TRUE: Self = Self(0);
    pub const EQUAL: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn of(self, args: impl IntoIterator<Item = Arg>) -> Call {
        Call { node: self, positive: true, args: args.into_iter().collect() }
    }
}

impl Not for Call {
    type Output = Self;

    fn not(self) -> Self {
        Self { positive: !self.positive, ..self }
    }
}

impl Call {
    pub fn truth(value: bool) -> Self {
        NodeId::TRUE.of([]).signed(value)
    }

    pub fn equal(a: Arg, b: Arg) -> Self {
        match (a, b) {
            (Arg::Const(_), Arg::Const(_)) => Self::truth(a == b),
            _ if a == b => Self::truth(true),
            (Arg::Const(_), _) => NodeId::EQUAL.of([b, a]),
            _ => NodeId::EQUAL.of([a, b]),
        }
    }

    /// Returns the call itself if `positive` is true, and otherwise its negation.
    pub fn signed(self, positive: bool) -> Self {
        if positive { self } else { !self }
    }

    pub fn as_truth(&self) -> Option<bool> {
        (self.node == NodeId::TRUE).then_some(self.positive)
    }

    /// Returns the variables among the arguments, including repeats.
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.args.iter().filter_map(|arg| if let Arg::Var(var) = arg { Some(*var) } else { None })
    }

    pub fn renamed(&self, mut rename: impl FnMut(Var) -> Arg) -> Self {
        let call = self.node.of(self
            .args
            .iter()
            .map(|&arg| if let Arg::Var(var) = arg { rename(var) } else { arg }));
        if self.node == NodeId::EQUAL { Self::equal(call.args[0], call.args[1]) } else { call }
            .signed(self.positive)
    }

    /// Substitutes `args` for the variables of a call that is written over a node's parameters.
    pub fn applied(&self, args: &[Arg]) -> Self {
        self.renamed(|var| args[var.index()])
    }

    pub fn ground(&self, bindings: &[Val]) -> Tuple {
        let value = |arg: &Arg| match *arg {
            Arg::Var(var) => bindings[var.index()],
            Arg::Const(val) => val,
        };
        self.args.iter().map(value).collect()
    }
}

impl Node {
    pub fn body(&self) -> Option<&Body> {
        if let Kind::Exists(body) | Kind::AtLeast(_, body) = &self.kind { Some(body) } else { None }
    }

    pub fn parts(&self) -> &[Call] {
        self.body().map_or(&[], |body| &body.parts)
    }

    /// Returns the node's parts, if it is a plain conjunction.
    pub fn conjuncts(&self) -> Option<&[Call]> {
        if let Kind::Exists(Body { locals: 0, parts }) = &self.kind { Some(parts) } else { None }
    }

    /// Returns the number of the node's variables, counting both parameters and locals.
    pub fn width(&self) -> usize {
        self.arity + self.body().map_or(0, |body| body.locals)
    }
}

impl Default for Circuit {
    fn default() -> Self {
        let mut circuit = Self { nodes: Vec::new(), ids: FxHashMap::default() };
        circuit.intern(0, Kind::Exists(Body { locals: 0, parts: Vec::new() }));
        circuit.intern(2, Kind::Equal);
        circuit
    }
}

impl Index<NodeId> for Circuit {
    type Output = Rc<Node>;

    fn index(&self, id: NodeId) -> &Rc<Node> {
        &self.nodes[id.index()].0
    }
}

impl Circuit {
    pub(super) fn intern(&mut self, arity: usize, kind: Kind) -> NodeId {
        let node = Node { arity, kind };
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        let places = if let Kind::AtLeast(..) = node.kind { node.width() } else { arity };
        let narrow =
            places <= MAX_NARROW_ARITY && node.parts().iter().all(|part| self.is_narrow(part.node));
        let id = NodeId(self.nodes.len() as u32);
        let node = Rc::new(node);
        self.nodes.push((node.clone(), narrow));
        self.ids.insert(node, id);
        id
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Returns true if the node and all those beneath it have few enough arguments for the
    /// database.
    pub fn is_narrow(&self, id: NodeId) -> bool {
        self.nodes[id.index()].1
    }

    pub fn predicate(&mut self, predicate: Predicate, arity: usize) -> NodeId {
        self.intern(arity, Kind::Predicate(predicate))
    }

    pub fn as_predicate(&self, id: NodeId) -> Option<Predicate> {
        if let Kind::Predicate(predicate) = self[id].kind { Some(predicate) } else { None }
    }

    /// Returns the node applied to its own parameters.
    pub fn itself(&self, id: NodeId) -> Call {
        id.of((0..self[id].arity).map(var))
    }

    /// Returns the comparison that a call of an `Equal` or `Compare` node makes, ignoring its sign.
    pub fn comparison(&self, call: &Call) -> Option<Comparison> {
        match &self[call.node].kind {
            Kind::Equal => {
                Some(Comparison::new(Comparator::Equal, [0, 1].map(|at| Expr::Arg(call.args[at]))))
            }
            Kind::Compare(comparison) => {
                let mut applied = comparison.clone();
                let mut apply = |arg: &mut Arg| {
                    *arg = if let Arg::Var(it) = *arg { call.args[it.index()] } else { *arg }
                };
                applied.sides.iter_mut().for_each(|side| side.each_arg(&mut apply));
                Some(applied)
            }
            _ => None,
        }
    }

    /// Returns the calls' nodes and all those beneath them, each with every sign that it has there.
    pub fn reach<'c>(&self, calls: impl IntoIterator<Item = &'c Call>) -> Vec<(NodeId, bool)> {
        let mut met = FxHashSet::default();
        let mut all: Vec<_> = calls
            .into_iter()
            .map(|it| (it.node, it.positive))
            .filter(|&it| met.insert(it))
            .collect();
        let mut next = 0;
        while let Some(&(node, positive)) = all.get(next) {
            let parts =
                self[node].parts().iter().map(|part| (part.node, part.positive == positive));
            all.extend(parts.filter(|&part| met.insert(part)));
            next += 1;
        }
        all
    }

    /// Returns the predicates that occur in the calls, sorted and without repeats.
    pub fn predicates<'c>(&self, calls: impl IntoIterator<Item = &'c Call>) -> Vec<NodeId> {
        let nodes = self.reach(calls).into_iter().map(|(node, _)| node);
        let mut found: Vec<_> = nodes.filter(|&node| self.as_predicate(node).is_some()).collect();
        found.arrange();
        found.dedup();
        found
    }
}
