//! Terms with variables, with unification and matching. Terms are hash-consed, so equal terms have
//! the same id.

use std::cell::Cell;
use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::engine::Engine;
use crate::store::Val;

/// The most symbols in a term. This also bounds the depth of recursion.
pub const MOST_SYMBOLS: usize = 200;
pub const MOST_TEMPLATES: usize = 2000;
const MOST_STEPS: usize = 100_000_000;

/// The limit that stopped the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    Templates,
    Symbols,
    Steps,
    Interrupted,
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Templates => write!(f, "{MOST_TEMPLATES} templates"),
            Self::Symbols => write!(f, "{MOST_SYMBOLS} symbols in a term"),
            Self::Steps => write!(f, "{} million steps of matching", MOST_STEPS / 1_000_000),
            Self::Interrupted => f.write_str("an interrupt"),
        }
    }
}

pub type Bounded<T = ()> = Result<T, Bound>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

pub type Args = SmallVec<[Term; 4]>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    Variable(usize),
    /// A name or a number.
    Constant(Val),
    /// A compound term: its function symbol, which does not count as a subterm, and then its
    /// arguments.
    Applied(Args),
}

/// The values of variables, with a trail for undoing them.
#[derive(Clone, Default)]
pub struct Bindings {
    values: Vec<Option<Term>>,
    trail: Vec<usize>,
}

impl Bindings {
    pub fn get(&self, variable: usize) -> Option<Term> {
        self.values.get(variable).copied().flatten()
    }

    fn bind(&mut self, variable: usize, term: Term) {
        self.values.resize(self.values.len().max(variable + 1), None);
        self.values[variable] = Some(term);
        self.trail.push(variable);
    }

    /// Runs `work`, and then undoes whatever it bound.
    pub fn with_undo<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.trail.len();
        let result = work(self);
        self.trail.drain(mark..).for_each(|variable| self.values[variable] = None);
        result
    }
}

/// The table of all terms, which also counts the steps of the whole check. A term is numbered after
/// its parts.
pub struct Terms<'e> {
    pub engine: &'e Engine,
    /// Each node, with its size in symbols.
    nodes: Vec<(Node, usize)>,
    ids: FxHashMap<Node, Term>,
    steps: Cell<usize>,
}

impl<'e> Terms<'e> {
    pub fn new(engine: &'e Engine) -> Self {
        Self { engine, nodes: Vec::new(), ids: FxHashMap::default(), steps: Cell::new(0) }
    }

    #[inline]
    pub fn spend(&self, steps: usize) -> Bounded {
        let before = self.steps.replace(self.steps.get() + steps);
        match before + steps {
            now if now > MOST_STEPS => Err(Bound::Steps),
            now if now >> 12 != before >> 12 && self.engine.is_interrupted() => {
                Err(Bound::Interrupted)
            }
            _ => Ok(()),
        }
    }

    #[inline]
    pub fn node(&self, term: Term) -> &Node {
        &self.nodes[term.0 as usize].0
    }

    pub fn make(&mut self, node: Node) -> Bounded<Term> {
        self.spend(4)?;
        if let Some(&term) = self.ids.get(&node) {
            return Ok(term);
        }
        // A new term costs memory as well as time, so it is charged more.
        self.spend(30)?;
        let size = if let Node::Applied(parts) = &node {
            parts.iter().map(|it| self.nodes[it.0 as usize].1).sum()
        } else {
            1
        };
        if size > MOST_SYMBOLS {
            return Err(Bound::Symbols);
        }
        self.ids.insert(node.clone(), Term(self.nodes.len() as u32));
        self.nodes.push((node, size));
        Ok(Term(self.nodes.len() as u32 - 1))
    }

    fn args(&self, term: Term) -> &[Term] {
        if let Node::Applied(parts) = self.node(term) { &parts[1..] } else { &[] }
    }

    /// Returns true if `part` is a subterm of `term`, or is the term itself.
    pub fn contains_subterm(&self, term: Term, part: Term) -> bool {
        // A term is made after its parts, so it cannot contain a term with a higher number.
        term == part
            || term > part && self.args(term).iter().any(|&arg| self.contains_subterm(arg, part))
    }

    pub fn add_subterms(&self, term: Term, all: &mut FxHashSet<Term>) {
        if all.insert(term) {
            self.args(term).iter().for_each(|&arg| self.add_subterms(arg, all));
        }
    }

    /// Returns the term with `by` added to the number of each variable.
    pub fn renamed(&mut self, term: Term, by: usize) -> Bounded<Term> {
        let node = match self.node(term).clone() {
            Node::Variable(variable) => Node::Variable(variable + by),
            Node::Constant(_) => return Ok(term),
            Node::Applied(parts) => {
                Node::Applied(parts.iter().map(|&it| self.renamed(it, by)).collect::<Bounded<_>>()?)
            }
        };
        self.make(node)
    }

    fn resolved(&self, mut term: Term, bindings: &Bindings) -> Term {
        while let Node::Variable(variable) = *self.node(term)
            && let Some(value) = bindings.get(variable)
        {
            term = value;
        }
        term
    }

    /// Applies the substitution that `unify` has built.
    pub fn instance(&mut self, term: Term, bindings: &Bindings) -> Bounded<Term> {
        let term = self.resolved(term, bindings);
        let Node::Applied(parts) = self.node(term).clone() else { return Ok(term) };
        let parts =
            parts.iter().map(|&part| self.instance(part, bindings)).collect::<Bounded<_>>()?;
        self.make(Node::Applied(parts))
    }

    /// Returns true if each function symbol in the term is a name, or is a variable that may become
    /// one.
    pub fn is_possible(&self, term: Term) -> bool {
        let Node::Applied(parts) = self.node(term) else { return true };
        let is_symbol = match *self.node(parts[0]) {
            Node::Constant(val) => self.engine.words.label(val).as_name().is_some(),
            Node::Variable(_) => true,
            Node::Applied(_) => false,
        };
        is_symbol && parts[1..].iter().all(|&arg| self.is_possible(arg))
    }

    /// The occurs check. `depth` is how far below the root `term` is.
    fn occurs(
        &self,
        variable: Term,
        term: Term,
        bindings: &Bindings,
        depth: usize,
    ) -> Bounded<bool> {
        self.spend(1)?;
        let term = self.resolved(term, bindings);
        let Node::Applied(parts) = self.node(term) else { return Ok(term == variable) };
        if depth > MOST_SYMBOLS {
            return Err(Bound::Symbols);
        }
        parts.iter().try_fold(false, |found, &part| {
            Ok(found || self.occurs(variable, part, bindings, depth + 1)?)
        })
    }

    pub fn unify(&self, a: Term, b: Term, bindings: &mut Bindings) -> Bounded<bool> {
        self.spend(1)?;
        let a = self.resolved(a, bindings);
        let b = self.resolved(b, bindings);
        match (self.node(a), self.node(b)) {
            _ if a == b => Ok(true),
            (&Node::Variable(variable), _) => {
                if self.occurs(a, b, bindings, 0)? {
                    return Ok(false);
                }
                bindings.bind(variable, b);
                Ok(true)
            }
            (_, Node::Variable(_)) => self.unify(b, a, bindings),
            (Node::Applied(ours), Node::Applied(theirs)) => self.unify_all(ours, theirs, bindings),
            _ => Ok(false),
        }
    }

    pub fn unify_all(
        &self,
        ours: &[Term],
        theirs: &[Term],
        bindings: &mut Bindings,
    ) -> Bounded<bool> {
        let mut pairs = ours.iter().zip(theirs);
        pairs.try_fold(ours.len() == theirs.len(), |all, (&a, &b)| {
            Ok(all && self.unify(a, b, bindings)?)
        })
    }

    /// Matches a pattern against a term. Only the pattern's variables are bound, and those of the
    /// term are treated as constants.
    #[inline]
    pub fn matches(&self, pattern: Term, term: Term, bindings: &mut Bindings) -> bool {
        match (self.node(pattern), self.node(term)) {
            (&Node::Variable(variable), _) => match bindings.get(variable) {
                Some(value) => value == term,
                None => {
                    bindings.bind(variable, term);
                    true
                }
            },
            (Node::Applied(ours), Node::Applied(theirs)) => self.match_all(ours, theirs, bindings),
            _ => pattern == term,
        }
    }

    pub fn match_all(&self, patterns: &[Term], terms: &[Term], bindings: &mut Bindings) -> bool {
        self.steps.set(self.steps.get() + patterns.len());
        patterns.len() == terms.len()
            && patterns
                .iter()
                .zip(terms)
                .all(|(&pattern, &term)| self.matches(pattern, term, bindings))
    }
}
