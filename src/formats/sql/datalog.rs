//! Datalog with negation and counting: what rules, declarations and definitions all become.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::compile::{Arg, Comparison, Expr, Var};
use crate::store::{Tuple, Val};
use crate::syntax::ast::Comparator;

/// In a literal that must be absent: any value.
pub const ANY: Arg = Arg::Const(Val::SHARED);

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
    /// `not ?x < 2` is not `?x >= 2`: it holds of names too.
    pub holds: bool,
}

#[derive(Clone, Debug)]
pub enum Condition {
    Found(Literal),
    Absent(Literal),
    Test(Test),
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub head: Vec<Arg>,
    pub found: Vec<Literal>,
    pub absent: Vec<Literal>,
    pub tests: Vec<Test>,
    /// What a refusal calls it: "the rule `...`".
    pub source: Rc<str>,
}

#[derive(Clone, Debug)]
pub enum Body {
    Rows(Vec<Tuple>),
    Clauses(Vec<Clause>),
    /// The tuples with which at least so many rows of a wider relation start. It is in no recursion.
    Frequent {
        of: Rel,
        least: u64,
    },
}

pub struct Relation {
    /// Not yet an identifier: it may be too long, or taken.
    pub name: String,
    /// It is a user's slot, and so has first choice of names.
    pub public: bool,
    pub width: usize,
    pub body: Body,
}

#[derive(Default)]
pub struct Program {
    relations: Vec<Relation>,
    /// The file has these and what they read.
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
    pub fn equal(a: Arg, b: Arg, holds: bool) -> Self {
        Self { comparison: Comparison { comparator: Comparator::Equal, sides: [a, b].map(Expr::Arg) }, holds }
    }

    pub fn equated(&self) -> Option<&[Expr; 2]> {
        (self.holds && self.comparison.comparator == Comparator::Equal).then_some(&self.comparison.sides)
    }

    /// The variable that it gives a value, once the others have theirs.
    pub fn assigns(&self, is_bound: impl Fn(&Arg) -> bool) -> Option<(Arg, &Expr)> {
        let [left, right] = self.equated()?;
        [(left, right), (right, left)].into_iter().find_map(|(target, source)| match *target {
            Expr::Arg(arg @ Arg::Var(_)) if !is_bound(&arg) && variables_of(source).iter().all(&is_bound) => {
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
        Self { head: head.into(), found: found.into(), absent: Vec::new(), tests: Vec::new(), source: source.clone() }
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
        let literals = self.found.iter_mut().chain(&mut self.absent).flat_map(|literal| &mut literal.args);
        self.head.iter_mut().chain(literals).for_each(&mut *visit);
        self.tests.iter_mut().flat_map(|test| &mut test.comparison.sides).for_each(|side| side.each_arg(visit));
    }

    /// Each use of a variable.
    pub fn variables(&self) -> Vec<Arg> {
        let mut all = Vec::new();
        self.clone().each_arg(&mut |arg| all.extend(arg.as_const().is_none().then_some(*arg)));
        all
    }

    pub fn joins(&self, arg: Arg) -> bool {
        self.found.iter().any(|literal| literal.args.contains(&arg))
    }

    /// The variables that its literals and assignments give values.
    pub fn bound(&self) -> FxHashSet<Arg> {
        let mut bound: FxHashSet<Arg> = self.found.iter().flat_map(|literal| literal.args.clone()).collect();
        while let Some((arg, _)) = self.tests.iter().find_map(|test| test.assigns(|arg| bound.contains(arg))) {
            bound.insert(arg);
        }
        bound
    }

    pub fn first_unbound(&self) -> Option<Arg> {
        let bound = self.bound();
        self.variables().into_iter().find(|arg| !bound.contains(arg))
    }

    /// With equal things put for each other. `None` if it equates two constants that differ.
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
        if let Body::Clauses(clauses) = &mut self.body { std::mem::take(clauses) } else { Vec::new() }
    }

    pub fn reads(&self) -> Vec<Rel> {
        match &self.body {
            Body::Rows(_) => Vec::new(),
            Body::Frequent { of, .. } => vec![*of],
            Body::Clauses(clauses) => clauses.iter().flat_map(Clause::literals).map(|literal| literal.rel).collect(),
        }
    }
}

pub type Graph = DiGraphMap<Rel, (), FxBuildHasher>;

impl Program {
    pub fn add(&mut self, name: String, width: usize, body: Body) -> Rel {
        self.relations.push(Relation { name, public: false, width, body });
        Rel(self.relations.len() - 1)
    }

    /// What the roots need, in groups that need each other; each comes after those that it reads.
    pub fn groups(&self) -> Vec<Vec<Rel>> {
        let (mut graph, mut next) = (Graph::default(), self.roots.clone());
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
