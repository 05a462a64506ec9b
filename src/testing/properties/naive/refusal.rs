//! The static checks that refuse a statement before it runs: arity, access paths, safety and closed
//! sets.

use super::world::World;
use crate::syntax::Code;
use crate::syntax::ast::{Comparator, Sign};
use crate::testing::properties::logic::{Bound, Literal, Rule, Step, Symbol, Term, Test};

impl World {
    pub fn fix_arity(&mut self, slot: &str, arity: usize) -> Result<(), Code> {
        let built_in = ["isa", "member", "subset", "disjoint", "same"].contains(&slot);
        let fixed = *self.arities.entry(slot.into()).or_insert(if built_in { 2 } else { arity });
        if fixed == arity { Ok(()) } else { Err(Code::Arity) }
    }

    pub fn admit_question(&mut self, path: &[Step]) -> Result<(), Code> {
        self.admit_path(path, &mut Bound::new())
    }

    pub fn admit_tell(&mut self, path: &[Step]) -> Result<(), Code> {
        self.admit_question(path)?;
        let mut literals = path.iter().flat_map(Step::parts).filter_map(Step::literal);
        literals.try_for_each(|literal| self.admit_constants(literal))
    }

    pub fn admit_rule(&mut self, rule: &Rule, for_set: bool) -> Result<(), Code> {
        self.fix_arity(&rule.key.slot, rule.key.args.len())?;
        let Rule { key, rest } = rule;
        let inputs =
            if rest.if_added { key.args.iter().collect() } else { self.declared.inputs(key) };
        let mut bound = inputs.into_iter().filter_map(as_variable).collect();
        if rest.path.iter().flat_map(Step::parts).any(|step| matches!(step, Step::Optional(_))) {
            return Err(Code::Unsupported);
        }
        self.admit_path(&rule.rest.path, &mut bound)?;
        for conclusion in &rule.rest.conclusions {
            self.fix_arity(&conclusion.slot, conclusion.args.len())?;
            conclusion.args.iter().try_for_each(|arg| require(arg, &bound, Code::Unsafe))?;
        }
        // The step that stands for `for` was not written by the user, so its constants are not
        // checked.
        let path = rule.rest.path.iter().skip(usize::from(for_set)).flat_map(Step::parts);
        path.filter_map(Step::literal)
            .chain([&rule.key])
            .chain(&rule.rest.conclusions)
            .try_for_each(|literal| self.admit_constants(literal))
    }

    fn admit_path(&mut self, path: &[Step], bound: &mut Bound) -> Result<(), Code> {
        for step in path {
            match step {
                Step::Ask(literal) | Step::Known(literal) | Step::Unless(literal) => {
                    self.fix_arity(&literal.slot, literal.args.len())?;
                    literal
                        .args
                        .iter()
                        .take(1)
                        .try_for_each(|frame| require(frame, bound, Code::AccessPath))?;
                    let mut sums = literal.args.iter().filter(|arg| as_variable(arg).is_none());
                    sums.try_for_each(|sum| require(sum, bound, Code::Unsafe))?;
                    if !matches!(step, Step::Known(_)) {
                        let mut inputs = self.declared.inputs(literal).into_iter();
                        inputs.try_for_each(|input| require(input, bound, Code::Unsafe))?;
                    }
                }
                Step::Compare(Term::Variable(name), Comparator::Equal, value)
                | Step::Compare(value, Comparator::Equal, Term::Variable(name))
                    if !bound.contains(name) =>
                {
                    require(value, bound, Code::Unsafe)?;
                }
                Step::Compare(left, _, right) => {
                    require(left, bound, Code::Unsafe).and(require(right, bound, Code::Unsafe))?
                }
                Step::Test(Test { args, .. }) | Step::Among(_, args) => {
                    args.iter().try_for_each(|arg| require(arg, bound, Code::Unsafe))?
                }
                Step::Or(_) | Step::UnlessPath(_) | Step::Optional(_) => step
                    .paths()
                    .iter()
                    .try_for_each(|it| self.admit_path(it, &mut bound.clone()))?,
                Step::Aggregate(aggregate) => {
                    let mut inner = bound.clone();
                    self.admit_path(&aggregate.path, &mut inner)?;
                    aggregate.over.iter().try_for_each(|it| require(it, &inner, Code::Unsafe))?;
                }
            }
            bound.extend(step.variables());
        }
        Ok(())
    }

    /// Refuses a constant that is outside its closed set. An inverse's sets count too, and so does
    /// the set that a positive `isa` or `member` names.
    fn admit_constants(&self, literal: &Literal) -> Result<(), Code> {
        let outside = |(slot, swapped): (Symbol, bool)| {
            let mut args: Vec<_> = literal.args.iter().map(Term::frame).collect();
            if swapped {
                args.reverse();
            }
            match (literal.sign, &*slot, &args[..]) {
                (Sign::Positive, "isa", [Some(frame), Some(set)]) => {
                    self.declared.is_unlisted(frame, set)
                }
                _ => (0..args.len()).any(|place| {
                    args[place].is_some_and(|arg| self.declared.is_outside(&slot, place, arg))
                }),
            }
        };
        if self.declared.mirrors(&literal.slot).into_iter().any(outside) {
            Err(Code::NotAMember)
        } else {
            Ok(())
        }
    }
}

fn as_variable(term: &Term) -> Option<Symbol> {
    match term {
        Term::Variable(name) => Some(name.clone()),
        _ => None,
    }
}

fn require(term: &Term, bound: &Bound, otherwise: Code) -> Result<(), Code> {
    if term.variables().iter().all(|name| bound.contains(name)) { Ok(()) } else { Err(otherwise) }
}
