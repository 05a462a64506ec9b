//! Datalog with negation and counting. Rules, declarations and definitions are all translated to
//! this form before they are written as SQL.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::compile::{Arg, Comparison, Expr, Var};
use crate::store::{Tuple, Val};
use crate::syntax::ast::Comparator;

/// Stands for any value, as an argument of a literal that must be absent.
pub const ANY: Arg = Arg::Const(Val::SHARED);

/// The position of a relation in a `Program`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Rel(usize);

#[derive(Clone, Debug, PartialEq)]
pub struct Literal {
    pub rel: Rel,
    pub args: Vec<Arg>,
}

#[derive(Clone, Debug)]
pub struct Test {
    pub comparison: Comparison,
    /// Whether the comparison must hold or fail. A negated comparison cannot be turned round:
    /// `not ?x < 2` holds of names too, and `?x >= 2` does not.
    pub holds: bool,
    /// Whether it is an ordering whose sides may be two dates.
    pub orders_dates: bool,
}

#[derive(Clone, Debug)]
pub enum Condition {
    Found(Literal),
    Absent(Literal),
    Test(Test),
}

/// One way to derive a row: the head holds if every `found` literal has a row, no `absent` literal
/// has one, and every test passes.
#[derive(Clone, Debug)]
pub struct Clause {
    pub head: Vec<Arg>,
    pub found: Vec<Literal>,
    pub absent: Vec<Literal>,
    pub tests: Vec<Test>,
    /// How an error message refers to the clause's origin, such as "the rule `...`".
    pub source: Rc<str>,
}

/// What defines a relation. `Rows` becomes a table, and the others become views.
#[derive(Clone, Debug)]
pub enum Body {
    Rows(Vec<Tuple>),
    Clauses(Vec<Clause>),
    /// The tuples that are a prefix of at least `least` rows of the wider relation `of`. Such a
    /// relation is never part of a recursion.
    AtLeast {
        of: Rel,
        least: u64,
    },
}

pub struct Relation {
    /// The preferred name. It is not yet an SQL identifier, since it may be too long or taken.
    pub name: String,
    /// Whether the relation is one of the user's slots, which get the first choice of identifiers.
    pub public: bool,
    pub width: usize,
    pub body: Body,
}

/// A set of relations that refer to each other by `Rel`.
#[derive(Default)]
pub struct Program {
    relations: Vec<Relation>,
    /// The relations that were asked for. The script holds these and all that they read.
    pub roots: Vec<Rel>,
    /// The names of the slots that have no view, each with the reason.
    pub left_out: Vec<(String, &'static str)>,
}

pub fn var(index: usize) -> Arg {
    Arg::Var(Var::at(index))
}

pub fn vars(count: usize) -> Vec<Arg> {
    (0..count).map(var).collect()
}

pub fn variables_of(expr: &Expr) -> Vec<Arg> {
    let mut found = Vec::new();
    expr.clone().each_arg(&mut |arg| found.extend(arg.as_const().is_none().then_some(*arg)));
    found
}

impl Rel {
    pub fn of(self, args: &[Arg]) -> Literal {
        Literal { rel: self, args: args.into() }
    }
}

impl Test {
    pub fn new(comparison: Comparison) -> Self {
        Self { comparison, holds: true, orders_dates: false }
    }

    pub fn equal(a: Arg, b: Arg, holds: bool) -> Self {
        Self { holds, ..Self::new(Comparison::new(Comparator::Equal, [a, b].map(Expr::Arg))) }
    }

    pub fn equated(&self) -> Option<&[Expr; 2]> {
        (self.holds && self.comparison.comparator == Comparator::Equal)
            .then_some(&self.comparison.sides)
    }

    /// If the test is an equation that gives an unbound variable a value from bound ones, returns
    /// that variable and its expression.
    pub fn assigns(&self, is_bound: impl Fn(&Arg) -> bool) -> Option<(Arg, &Expr)> {
        let [left, right] = self.equated()?;
        [(left, right), (right, left)].into_iter().find_map(|(target, source)| match *target {
            Expr::Arg(arg @ Arg::Var(_))
                if !is_bound(&arg) && variables_of(source).iter().all(&is_bound) =>
            {
                Some((arg, source))
            }
            _ => None,
        })
    }
}

impl Condition {
    pub fn negated(self) -> Self {
        match self {
            Self::Found(literal) => Self::Absent(literal),
            Self::Absent(literal) => Self::Found(literal),
            Self::Test(test) => Self::Test(Test { holds: !test.holds, ..test }),
        }
    }
}

impl Clause {
    pub fn new(head: &[Arg], found: impl Into<Vec<Literal>>, source: &Rc<str>) -> Self {
        Self {
            head: head.into(),
            found: found.into(),
            absent: Vec::new(),
            tests: Vec::new(),
            source: source.clone(),
        }
    }

    pub fn and(mut self, condition: Condition) -> Self {
        match condition {
            Condition::Found(literal) => self.found.push(literal),
            Condition::Absent(literal) => self.absent.push(literal),
            Condition::Test(test) => self.tests.push(test),
        }
        self
    }

    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.found.iter().chain(&self.absent)
    }

    pub fn each_arg(&mut self, visit: &mut impl FnMut(&mut Arg)) {
        let literals =
            self.found.iter_mut().chain(&mut self.absent).flat_map(|literal| &mut literal.args);
        self.head.iter_mut().chain(literals).for_each(&mut *visit);
        self.tests
            .iter_mut()
            .flat_map(|test| &mut test.comparison.sides)
            .for_each(|side| side.each_arg(visit));
    }

    /// Returns the clause's variables, once for each use.
    pub fn variables(&self) -> Vec<Arg> {
        let mut all = Vec::new();
        self.clone().each_arg(&mut |arg| all.extend(arg.as_const().is_none().then_some(*arg)));
        all
    }

    pub fn joins(&self, arg: Arg) -> bool {
        self.found.iter().any(|literal| literal.args.contains(&arg))
    }

    /// Returns the variables that get a value from the clause's positive literals and assignments.
    pub fn bound(&self) -> FxHashSet<Arg> {
        let mut bound: FxHashSet<Arg> =
            self.found.iter().flat_map(|literal| literal.args.clone()).collect();
        while let Some((arg, _)) =
            self.tests.iter().find_map(|test| test.assigns(|arg| bound.contains(arg)))
        {
            bound.insert(arg);
        }
        bound
    }

    pub fn first_unbound(&self) -> Option<Arg> {
        let bound = self.bound();
        self.variables().into_iter().find(|arg| !bound.contains(arg))
    }

    /// Removes each equation between two plain arguments by substituting one for the other. Returns
    /// `None` if the clause equates two different constants.
    pub fn unified(mut self) -> Option<Self> {
        let plain = |(at, test): (usize, &Test)| match test.equated()? {
            &[Expr::Arg(a), Expr::Arg(b)] => Some((at, a, b)),
            _ => None,
        };
        while let Some((at, a, b)) = self.tests.iter().enumerate().find_map(plain) {
            self.tests.remove(at);
            let (old, new) = match (a, b) {
                (Arg::Const(_), Arg::Const(_)) if a != b => return None,
                (Arg::Const(_), _) => (b, a),
                _ => (a, b),
            };
            self.each_arg(&mut |arg| *arg = if *arg == old { new } else { *arg });
        }
        Some(self)
    }
}

impl Relation {
    pub fn clauses(&self) -> &[Clause] {
        if let Body::Clauses(clauses) = &self.body { clauses } else { &[] }
    }

    pub fn take_clauses(&mut self) -> Vec<Clause> {
        if let Body::Clauses(clauses) = &mut self.body {
            std::mem::take(clauses)
        } else {
            Vec::new()
        }
    }

    pub fn reads(&self) -> Vec<Rel> {
        match &self.body {
            Body::Rows(_) => Vec::new(),
            Body::AtLeast { of, .. } => vec![*of],
            Body::Clauses(clauses) => {
                clauses.iter().flat_map(Clause::literals).map(|literal| literal.rel).collect()
            }
        }
    }
}

pub type Graph = DiGraphMap<Rel, (), FxBuildHasher>;

impl Program {
    pub fn add(&mut self, name: String, width: usize, body: Body) -> Rel {
        self.relations.push(Relation { name, public: false, width, body });
        Rel(self.relations.len() - 1)
    }

    /// Returns the relations that the roots need, grouped into strongly connected components. Each
    /// group comes after the groups that it reads.
    pub fn groups(&self) -> Vec<Vec<Rel>> {
        let mut graph = Graph::default();
        let mut next = self.roots.clone();
        for &root in &self.roots {
            graph.add_node(root);
        }
        while let Some(rel) = next.pop() {
            for read in self[rel].reads() {
                next.extend((!graph.contains_node(read)).then_some(read));
                graph.add_edge(rel, read, ());
            }
        }
        kosaraju_scc(&graph)
    }
}

impl Index<Rel> for Program {
    type Output = Relation;

    fn index(&self, rel: Rel) -> &Relation {
        &self.relations[rel.0]
    }
}

impl IndexMut<Rel> for Program {
    fn index_mut(&mut self, rel: Rel) -> &mut Relation {
        &mut self.relations[rel.0]
    }
}
