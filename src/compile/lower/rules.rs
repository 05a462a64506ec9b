//! The lowering of if-added, if-needed and default rules, and of the hidden helper rules that they
//! need.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::alternatives::{Choices, each_choice};
use super::context::{Context, Need, Purpose};
use super::errors;
use super::lowerer::Lowerer;
use super::syntax_tree::is_constant_term;
use super::variable_names::canonical;
use crate::compile::compiler::Compiler;
use crate::compile::path::PathStep;
use crate::compile::rule::{
    Arg, Atom, Branch, Comparison, Expr, Kind, Origin, Rule, Step, Var, Variable,
};
use crate::compile::schema::Lowered;
use crate::store::{RelId, Val};
use crate::syntax::ast::{self, Comparator, Literal, RuleKind, Sign, Term, TermKind};
use crate::syntax::{Code, Remark};

/// The most steps in one rule. The evaluator's stack grows in proportion to a rule's length, and
/// the size of a plan with its square.
const MAX_STEPS: usize = 100;

/// Lowers a rule. Returns the hidden helper rules that it needs, followed by the rule itself. With
/// an `or`, it returns that for each choice of branches.
pub fn lower_rule(compiler: &mut Compiler<'_>, rule: &ast::Rule<'_>) -> Lowered<Vec<Rule>> {
    let (mut rules, passes) = each_choice(|choices| lower_branch(compiler, rule, choices))?;
    if passes > 1 {
        let statement: Arc<str> = canonical(&rule.to_string()).into();
        let first = rules.iter().position(|it| !it.is_hidden());
        for (at, it) in rules.iter_mut().enumerate().filter(|it| it.1.origin != Origin::Shared) {
            it.branch = Some(Branch { statement: statement.clone(), is_first: Some(at) == first });
        }
    }
    Ok(rules)
}

fn lower_branch(
    compiler: &mut Compiler<'_>,
    rule: &ast::Rule<'_>,
    choices: Choices,
) -> Lowered<(Vec<Rule>, Choices)> {
    let mut lowerer = Lowerer::new(compiler, Purpose::Tell, Context::Rule(rule));
    lowerer.choices = choices;
    let set = rule.set.as_ref().map(|set| lowerer.name(&set.text, set.span));
    let added = matches!(rule.kind, RuleKind::IfAdded(_));
    let inputs = if added {
        smallvec![Some(lowerer.if_added_key(&rule.key)?)]
    } else {
        lowerer.if_needed_inputs(&rule.key)?
    };
    if let Some(set) = set {
        let frame = inputs
            .first()
            .copied()
            .flatten()
            .filter(|_| !rule.key.args.is_empty())
            .ok_or_else(|| errors::no_frame_for_set(&rule.key))?;
        let atom = Atom::new(RelId::ISA, [frame, Arg::Const(set)]);
        lowerer
            .moves
            .insert(usize::from(added), PathStep::Ask { atom, known: true, ground: false });
    }
    if !added && rule.key.sign == Sign::Positive {
        lowerer.confine_given(&rule.key, &inputs)?;
    }
    lowerer.steps(&rule.path)?;
    let main = match (&rule.kind, set) {
        (RuleKind::IfAdded(conclusions), _) => {
            Rule { set, origin: Origin::Stated, ..lowerer.if_added_rule(conclusions)? }
        }
        (RuleKind::Default, Some(set)) => {
            let conclusion = lowerer.if_needed_conclusion(&rule.key, &inputs)?;
            lowerer.default_rule(&rule.key, conclusion, set)?
        }
        _ => {
            let key = lowerer.if_needed_conclusion(&rule.key, &inputs)?;
            Rule { set, origin: Origin::Stated, ..lowerer.build_rule(Kind::IfNeeded, vec![key])? }
        }
    };
    lowerer.helpers.push(main);
    Ok((lowerer.helpers, lowerer.choices))
}

impl<'s> Lowerer<'_, 's> {
    /// Lowers the key of an if-added rule as its first step, and returns the key's frame.
    /// Arithmetic in the key is checked against the fact once the rest of the key has bound its
    /// variables.
    fn if_added_key(&mut self, key: &'s Literal<'s>) -> Lowered<Arg> {
        let rel = self.relation(key)?;
        let args = key.args.iter().map(|term| {
            if is_constant_term(term) {
                self.bound_arg(term, Need::Sum)
            } else {
                self.open_arg(term)
            }
        });
        let args = args.collect::<Lowered<_>>()?;
        let atom = self.checked_atom(key, rel, args)?;
        self.push_known(rel, &atom.args);
        for (term, &arg) in key.args.iter().zip(&atom.args) {
            if arg.as_var().is_some() && matches!(term.kind, TermKind::Compound(_)) {
                self.take_apart(term, arg)?;
            } else if arg.as_var().is_some()
                && !matches!(term.kind, TermKind::Variable(_) | TermKind::Any)
            {
                let sides = [Expr::Arg(arg), self.expr(term, Need::Sum)?];
                self.moves.push(PathStep::Compare(Comparison::new(Comparator::Equal, sides)));
            }
        }
        Ok(atom.args[0])
    }

    /// Binds what every goal supplies to an if-needed rule: the frame of its key, and the `given`
    /// arguments. Returns the argument at each place, or `None` where the steps must find it.
    fn if_needed_inputs(&mut self, key: &'s Literal<'s>) -> Lowered<SmallVec<[Option<Arg>; 4]>> {
        let slot = self.relation(key)?.slot();
        self.given = self.given_places(slot);
        let input = |(place, term): (usize, &'s Term<'s>)| match term.kind {
            _ if place > 0 && !self.given.has(place) => Ok(None),
            TermKind::Variable(_) => self.open_arg(term).map(Some),
            TermKind::Any if place > 0 => self.open_arg(term).map(Some),
            _ if self.is_pattern(term) => {
                let whole = Arg::Var(self.new_variable(None, term.span)?);
                self.take_apart(term, whole).map(|()| Some(whole))
            }
            _ if is_constant_term(term) => self.bound_arg(term, Need::Conclusion).map(Some),
            _ => Ok(None),
        };
        key.args.iter().enumerate().map(input).collect()
    }

    /// Adds a step for each `given` argument that has a closed set. A caller may pass any value,
    /// and outside the set the literal is false, so the rule must not conclude it.
    fn confine_given(&mut self, key: &'s Literal<'s>, inputs: &[Option<Arg>]) -> Lowered<()> {
        let slot = self.relation(key)?.slot();
        for (place, input) in inputs.iter().enumerate().filter(|it| self.given.has(it.0)) {
            let range = self.compiler.store.profiles.closed_range(slot, place);
            if let (Some(value @ Arg::Var(_)), Some(&(set, _))) = (*input, range) {
                let atom = Atom::new(RelId::ISA, [value, Arg::Const(set)]);
                self.moves.push(PathStep::Ask { atom, known: true, ground: false });
            }
        }
        Ok(())
    }

    /// Lowers the key of an if-needed rule as its conclusion. It reuses the `inputs`, so that a
    /// term which has been taken apart is not built again.
    fn if_needed_conclusion(
        &mut self,
        key: &'s Literal<'s>,
        inputs: &[Option<Arg>],
    ) -> Lowered<Atom> {
        let rel = self.relation(key)?;
        let args =
            key.args.iter().zip(inputs).map(|(term, input)| {
                input.map_or_else(|| self.bound_arg(term, Need::Conclusion), Ok)
            });
        let args = args.collect::<Lowered<_>>()?;
        self.checked_atom(key, rel, args)
    }

    /// Makes a rule of the steps so far. It is marked as a hidden part of the rule that is being
    /// lowered, and a caller that wants another origin overrides that.
    pub(super) fn build_rule(&self, kind: Kind, conclusions: Vec<Atom>) -> Lowered<Rule> {
        let tests = self
            .moves
            .iter()
            .filter(|step| matches!(step, PathStep::Ask { .. } | PathStep::Compare(_)));
        if tests.count() > MAX_STEPS + 1 {
            let remark = Remark::new(format!("this rule has more than {MAX_STEPS} steps"));
            return Err(remark
                .help("split it in two, with a slot for what the first half finds")
                .error(Code::Limit));
        }
        let variable = |(at, name): (usize, &Option<&str>)| match name {
            Some(name) => Variable::Named((*name).into()),
            None if self.computed.contains(&Var::at(at)) => Variable::Computed,
            None => Variable::Any,
        };
        let steps = self.moves.iter().cloned().map(|step| match step {
            PathStep::Ask { atom, known, .. } => Step::Match { atom, known },
            PathStep::Assign { var, expr } => Step::Assign { var, expr },
            PathStep::Compare(comparison) => Step::Compare(comparison),
            _ => unreachable!("a rule's path tells nothing, and its aggregates are provisos"),
        });
        let (label, text) = match self.context {
            Context::Rule(rule) => (
                rule.label.as_ref().map(|label| label.text.as_ref().into()),
                rule.to_string().into(),
            ),
            _ => (None, "".into()),
        };
        let variables = self.variables.iter().enumerate().map(variable).collect();
        Ok(Rule {
            origin: Origin::Part,
            template: None,
            branch: None,
            given: self.given,
            label,
            text,
            kind,
            set: None,
            steps: steps.collect(),
            conclusions,
            variables,
        })
    }

    /// Adds a hidden rule for each choice of branches, which `read` lowers with a `Lowerer` of its
    /// own. The variables named in `bound` start out bound, and `read` is given the shared frame
    /// followed by them.
    pub(super) fn add_helper(
        &mut self,
        bound: &[&'s str],
        read: impl Fn(&mut Lowerer<'_, 's>, Vec<Arg>) -> Lowered<Rule>,
    ) -> Lowered<()> {
        let (rules, _) = each_choice(|choices| {
            let mut inner = Lowerer::new(&mut self.compiler, self.purpose, self.context);
            (inner.is_in_rule, inner.choices) = (true, choices);
            inner.unknown_names = std::mem::take(&mut self.unknown_names);
            let args = bound
                .iter()
                .map(|name| inner.new_variable(Some(name), ast::Span::default()).map(Arg::Var));
            let args =
                [Ok(Arg::Const(Val::SHARED))].into_iter().chain(args).collect::<Lowered<_>>()?;
            let rule = read(&mut inner, args)?;
            inner.helpers.push(rule);
            self.unknown_names = inner.unknown_names;
            Ok((inner.helpers, inner.choices))
        })?;
        self.helpers.extend(rules);
        Ok(())
    }

    /// Adds a `known` step, which matches stored facts and asks no goal.
    pub(super) fn push_known(&mut self, rel: RelId, args: &[Arg]) {
        self.moves.push(PathStep::Ask {
            atom: Atom { rel, args: args.into() },
            known: true,
            ground: false,
        });
    }
}
