//! Local rules as Horn clauses. This undoes the superficial transformation that compiled them.

use rustc_hash::FxHashSet;

use super::terms::{Args, Bindings, Bound, Bounded, MOST_SYMBOLS, Node, Term, Terms};
use crate::compile::{self, Arg, Rule, Step};
use crate::store::{RelId, RuleNo, Val};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Atom {
    /// The relation, or `None` for the atom `false`.
    pub rel: Option<RelId>,
    pub args: Args,
}

impl Atom {
    pub fn falsity() -> Self {
        Self { rel: None, args: Args::new() }
    }

    pub fn map(&self, change: impl FnMut(Term) -> Bounded<Term>) -> Bounded<Self> {
        Ok(Self {
            rel: self.rel,
            args: self.args.iter().copied().map(change).collect::<Bounded<_>>()?,
        })
    }

    pub fn instance(&self, terms: &mut Terms<'_>, bindings: &Bindings) -> Bounded<Self> {
        self.map(|arg| terms.instance(arg, bindings))
    }
}

pub struct Clause {
    /// The rule that the clause comes from, or `None` for the clash of a fact with its opposite.
    pub rule: Option<RuleNo>,
    pub premises: Vec<Atom>,
    pub conclusion: Atom,
    /// One more than the highest number that a variable of the clause can have.
    pub variables: usize,
}

pub struct RuleSet {
    pub clauses: Vec<Clause>,
    /// The ground terms of the rules, which always count as mentioned.
    pub ground: FxHashSet<Term>,
}

/// Returns the term that an argument of a compiled rule stands for, and adds its ground subterms to
/// `ground`.
fn term(
    arg: Arg,
    rule: &Rule,
    terms: &mut Terms<'_>,
    ground: &mut FxHashSet<Term>,
) -> Bounded<Term> {
    let words = &terms.engine.words;
    let is_its_shape = |atom: &&compile::Atom| words.is_shape(atom.rel) && atom.args[0] == arg;
    let parts: Vec<_> = match arg {
        Arg::Const(val) => match words.compound(val) {
            Some(compound) if compound.size() > MOST_SYMBOLS => return Err(Bound::Symbols),
            compound => compound
                .into_iter()
                .flat_map(|it| &it.parts)
                .map(|&part| Arg::Const(part))
                .collect(),
        },
        Arg::Var(_) => rule
            .steps
            .iter()
            .filter_map(Step::atom)
            .find(is_its_shape)
            .map_or(Vec::new(), |it| it.args[1..].to_vec()),
    };
    let leaf = |arg| match arg {
        Arg::Const(val) => Node::Constant(val),
        Arg::Var(var) => Node::Variable(var.index()),
    };
    let node = match parts.split_first() {
        None => leaf(arg),
        Some((&symbol, args)) => {
            let symbol = terms.make(leaf(symbol));
            let args = args.iter().map(|&it| term(it, rule, terms, ground));
            Node::Applied([symbol].into_iter().chain(args).collect::<Bounded<_>>()?)
        }
    };
    let term = terms.make(node)?;
    ground.extend(arg.as_const().map(|_| term));
    Ok(term)
}

impl RuleSet {
    pub fn new(rules: &[RuleNo], terms: &mut Terms<'_>) -> Bounded<Self> {
        let engine = terms.engine;
        let mut clauses = Vec::new();
        let mut ground = FxHashSet::default();
        for (&number, rule) in
            rules.iter().map(|number| (number, engine.world().program.rule(*number)))
        {
            let mut read = |atom: &compile::Atom| {
                let args = atom.args.iter().filter(|&&arg| arg != Arg::Const(Val::SHARED));
                Ok(Atom {
                    rel: Some(atom.rel),
                    args: args
                        .map(|&arg| term(arg, rule, terms, &mut ground))
                        .collect::<Bounded<_>>()?,
                })
            };
            let written = rule
                .steps
                .iter()
                .filter_map(Step::atom)
                .filter(|atom| engine.words.hidden(atom.rel.slot()).is_none());
            let premises = written.map(&mut read).collect::<Bounded<Vec<_>>>()?;
            let falsity = rule.conclusions.is_empty().then(|| Ok(Atom::falsity()));
            for conclusion in rule.conclusions.iter().map(read).chain(falsity) {
                let premises = premises.clone();
                let variables = rule.variables.len();
                clauses.push(Clause {
                    rule: Some(number),
                    premises,
                    conclusion: conclusion?,
                    variables,
                });
            }
        }
        clauses.extend(clashes(&clauses, terms)?);
        Ok(Self { clauses, ground })
    }
}

/// Returns the clause `p(?x), not p(?x) -> false` for each slot that the rules conclude with both
/// signs.
fn clashes(clauses: &[Clause], terms: &mut Terms<'_>) -> Bounded<Vec<Clause>> {
    let mut concluded = FxHashSet::default();
    let mut found = Vec::new();
    for Clause { conclusion, .. } in clauses {
        let Some(rel) = conclusion.rel else { continue };
        if concluded.insert(rel) && concluded.contains(&rel.opposite()) {
            let variables = conclusion.args.len();
            let args: Args =
                (0..variables).map(|at| terms.make(Node::Variable(at))).collect::<Bounded<_>>()?;
            let premises =
                [rel, rel.opposite()].map(|rel| Atom { rel: Some(rel), args: args.clone() }).into();
            found.push(Clause { rule: None, premises, conclusion: Atom::falsity(), variables });
        }
    }
    Ok(found)
}
