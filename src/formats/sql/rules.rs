//! Translates rules into clauses.

use std::rc::Rc;

use super::datalog::{ANY, Clause, Condition, Literal, Test};
use super::translator::{Key, Translator};
use super::{Exported, refusal, unsupported};
use crate::compile::{Arg, Atom, Comparison, Expr, Kind, Origin, Rule, Step, Variable};
use crate::store::{Hidden, RelId, SlotId};
use crate::syntax::ast::{Comparator, Sign};
use crate::syntax::{Code, Quoted};

/// The most clauses that one rule may give. Each literal that can match a virtual fact multiplies
/// their number.
const MAX_CASES: usize = 256;

fn source(rule: &Rule) -> Rc<str> {
    match &rule.label {
        Some(label) => format!("the rule `{}`", Quoted(label)).into(),
        None if rule.origin == Origin::Shared => format!("the step `unless {}`", rule.text).into(),
        None => format!("the rule `{}`", rule.text.trim_end_matches('.')).into(),
    }
}

impl Translator<'_> {
    /// Returns all the clauses that give facts of a slot other than `isa` and `member`.
    pub fn clauses(&mut self, rel: RelId) -> Exported<Vec<Clause>> {
        let mut clauses = vec![self.told_clause(rel)];
        clauses.extend(self.concluded_by_rules(rel)?);
        clauses.extend(self.facets(rel)?);
        Ok(clauses)
    }

    pub fn concluded_by_rules(&mut self, rel: RelId) -> Exported<Vec<Clause>> {
        let mut clauses = Vec::new();
        for (rule, conclusion) in self.concluding(rel) {
            clauses.extend(self.rule(rule, conclusion)?);
        }
        Ok(clauses)
    }

    pub fn rule(&mut self, rule: &Rule, conclusion: &Atom) -> Exported<Vec<Clause>> {
        let source = source(rule);
        if rule.origin == Origin::Default {
            return Err(unsupported(&source, "it is a default"));
        }
        if rule.steps.iter().any(Step::is_on_terms) {
            return Err(unsupported(&source, "it builds or matches a compound term"));
        }
        for constant in rule.constants() {
            self.ordinary(constant, &source)?;
        }
        let coreference = &self.engine.world().store.coreference;
        let mut to_root = |arg: &mut Arg| {
            *arg = arg.as_const().map_or(*arg, |val| Arg::Const(coreference.find(val)))
        };
        let mut head = conclusion.args[..self.arity(conclusion.rel)].to_vec();
        head.iter_mut().for_each(&mut to_root);
        let inputs =
            conclusion.args.iter().enumerate().filter(|&(at, _)| at == 0 || rule.given.has(at));
        let mut bound: Vec<_> =
            inputs.filter(|_| rule.kind == Kind::IfNeeded).map(|it| *it.1).collect();
        let mut clauses = vec![Clause::new(&head, [], &source)];
        for mut step in rule.steps.iter().cloned() {
            step.each_arg(&mut to_root);
            for cases in self.step(&step, &bound, &source)? {
                let with_each = |clause: &Clause| {
                    cases.iter().map(|it| clause.clone().and(it.clone())).collect()
                };
                clauses = clauses.iter().flat_map::<Vec<_>, _>(with_each).collect();
            }
            if clauses.len() > MAX_CASES {
                return Err(refusal(
                    Code::Limit,
                    &source,
                    &format!("its `not` steps make over {MAX_CASES} cases"),
                ));
            }
            bound.extend(step.args());
            if let Step::Assign { var, .. } = step {
                bound.push(Arg::Var(var));
            }
        }
        let clauses: Vec<_> = clauses.into_iter().filter_map(Clause::unified).collect();
        if let Some(Arg::Var(var)) = clauses.iter().find_map(Clause::first_unbound) {
            let name =
                if let Variable::Named(name) = &rule.variables[var.index()] { name } else { "x" };
            let why =
                format!("no step lists the values of `?{name}`, as `isa(?{name}, SET)` would");
            return Err(unsupported(&source, &why));
        }
        Ok(clauses)
    }

    /// Translates a step into lists of alternatives. The step holds if one condition of each list
    /// does.
    fn step(&mut self, step: &Step, bound: &[Arg], source: &str) -> Exported<Vec<Vec<Condition>>> {
        let test = |comparison| Ok(vec![vec![Condition::Test(Test::new(comparison))]]);
        let atom = match step {
            Step::Match { atom, .. } => atom,
            Step::Compare(comparison) => return test(comparison.clone()),
            Step::Assign { var, expr } => {
                let sides = [Expr::Arg(Arg::Var(*var)), expr.clone()];
                return test(Comparison::new(Comparator::Equal, sides));
            }
        };
        match self.engine.words.hidden(atom.rel.slot()) {
            None => {
                let args = &atom.args[..self.arity(atom.rel)];
                let stored = self.stored(atom.rel, args).map(Condition::Found);
                // Nothing is bound only at the key of an if-added rule, and a virtual fact never
                // starts such a rule.
                if bound.is_empty() {
                    return Ok(vec![stored.into_iter().collect()]);
                }
                let ground = args.iter().all(|arg| arg.as_const().is_some() || bound.contains(arg));
                Ok(vec![
                    stored
                        .into_iter()
                        .chain(self.virtual_fact(atom.rel, args, ground, source)?)
                        .collect(),
                ])
            }
            Some(&Hidden::Absent(rel)) if self.engine.words.hidden(rel.slot()).is_none() => {
                let args = &atom.args[..self.arity(rel)];
                let virtual_cases = self.virtual_fact(rel, args, !args.contains(&ANY), source)?;
                let cases =
                    self.stored(rel, args).map(Condition::Found).into_iter().chain(virtual_cases);
                Ok(cases.map(|case| vec![case.negated()]).collect())
            }
            Some(Hidden::Mentioned | Hidden::Shape | Hidden::Always) => {
                Err(unsupported(source, "it applies to the terms that were mentioned"))
            }
            Some(&Hidden::Absent(rel)) => {
                Ok(vec![vec![Condition::Absent(self.rel(Key::Exception(rel)).of(&atom.args))]])
            }
            Some(Hidden::Exception(_)) => unreachable!("only `unless` reads an exception"),
            Some(Hidden::Fold { .. } | Hidden::Each) => {
                Err(unsupported(source, "it has an aggregate"))
            }
            Some(Hidden::Prefers(_) | Hidden::Candidate(_)) => {
                Err(unsupported(source, "it is a default"))
            }
            Some(Hidden::Request { .. } | Hidden::Found(_) | Hidden::Made(_) | Hidden::The(_)) => {
                Err(unsupported(source, "`some` and `the` create frames"))
            }
        }
    }

    /// Returns the literal that reads a relation's stored facts. There is none for `same`, because
    /// among ordinary names its stored facts add nothing to its virtual ones.
    fn stored(&mut self, rel: RelId, args: &[Arg]) -> Option<Literal> {
        Some(match (rel, args) {
            _ if rel.slot() == SlotId::SAME => return None,
            (RelId::ISA, &[member, set @ Arg::Const(val)])
            | (RelId::MEMBER, &[set @ Arg::Const(val), member])
                if set != ANY =>
            {
                self.rel(Key::Members(val)).of(&[member])
            }
            _ => self.rel(Key::Slot(rel)).of(args),
        })
    }

    /// Returns the conditions under which a literal matches a virtual fact, which is true on
    /// look-up without being stored. There are infinitely many such facts, so no view lists them.
    fn virtual_fact(
        &mut self,
        rel: RelId,
        args: &[Arg],
        ground: bool,
        source: &str,
    ) -> Exported<Vec<Condition>> {
        let equal = |a, b| Condition::Test(Test::equal(a, if b == ANY { a } else { b }, true));
        let closed_sets = &self.engine.world().store.catalogue.closed_sets;
        let mut outside = Vec::new();
        let mut cases = Vec::new();
        match (rel.slot(), rel.sign(), args) {
            (SlotId::SAME, Sign::Positive, &[a, b]) => cases.push(equal(a, b)),
            (_, Sign::Positive, _) => {}
            (SlotId::SAME, _, &[a, b]) if ground => {
                cases.push(Condition::Test(Test::equal(a, b, false)))
            }
            (SlotId::SAME, ..) => {
                return Err(unsupported(source, "it lists the values of `not same`"));
            }
            (SlotId::ISA, _, &[member, set]) | (SlotId::MEMBER, _, &[set, member]) if ground => {
                match set {
                    Arg::Const(set) => {
                        outside.extend(closed_sets.contains_key(&set).then_some((member, set)))
                    }
                    Arg::Var(_) if closed_sets.is_empty() => {}
                    Arg::Var(_) => {
                        return Err(unsupported(
                            source,
                            "it denies membership of a set that it does not name",
                        ));
                    }
                }
            }
            (slot, ..) => {
                if self
                    .inverse_family(slot)
                    .iter()
                    .any(|&(slot, _)| self.declared(slot).irreflexive)
                {
                    cases.push(equal(args[0], args[1]));
                }
                let types = self
                    .types(slot)
                    .into_iter()
                    .filter(|(_, set)| ground && closed_sets.contains_key(set));
                outside.extend(types.map(|(place, set)| (args[place], set)));
            }
        }
        cases.extend(
            outside
                .into_iter()
                .map(|(arg, set)| Condition::Absent(self.rel(Key::Members(set)).of(&[arg]))),
        );
        Ok(cases)
    }
}
