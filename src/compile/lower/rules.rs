//! The lowering of if-added, if-needed and default rules, and of the hidden helper rules that they
//! need.

use super::context::{Context, Need, Purpose};
use super::errors;
use super::lowerer::Lowerer;
use super::syntax_tree::is_constant_term;
use crate::compile::compiler::Compiler;
use crate::compile::path::PathStep;
use crate::compile::rule::{Arg, Atom, Comparison, Expr, Kind, Origin, Rule, Step, Var, Variable};
use crate::compile::schema::Lowered;
use crate::store::{RelId, Val};
use crate::syntax::ast::{self, Comparator, Literal, RuleKind, Term, TermKind};
use crate::syntax::{Code, Remark};

/// The most steps in one rule. The evaluator's stack grows in proportion to a rule's length, and
/// the size of a plan with its square.
const MAX_STEPS: usize = 100;

/// Lowers a rule. Returns the hidden helper rules that it needs, followed by the rule itself.
pub fn lower_rule(compiler: &mut Compiler<'_>, rule: &ast::Rule<'_>) -> Lowered<Vec<Rule>> {
    let mut lowerer = Lowerer::new(compiler, Purpose::Tell, Context::Rule(rule));
    let set = rule.set.as_ref().map(|set| lowerer.name(&set.text, set.span));
    let added = matches!(rule.kind, RuleKind::IfAdded(_));
    let frame = if added {
        Some(lowerer.if_added_key(&rule.key)?)
    } else {
        lowerer.if_needed_frame(&rule.key)?
    };
    if let Some(set) = set {
        let frame = frame
            .filter(|_| !rule.key.args.is_empty())
            .ok_or_else(|| errors::no_frame_for_set(&rule.key))?;
        let atom = Atom::new(RelId::ISA, [frame, Arg::Const(set)]);
        lowerer
            .moves
            .insert(usize::from(added), PathStep::Ask { atom, known: true, ground: false });
    }
    rule.path.iter().try_for_each(|step| lowerer.step(step, false))?;
    let main = match (&rule.kind, set) {
        (RuleKind::IfAdded(conclusions), _) => {
            Rule { set, origin: Origin::Stated, ..lowerer.if_added_rule(conclusions)? }
        }
        (RuleKind::Default, Some(set)) => lowerer.default_rule(&rule.key, set)?,
        _ => {
            let key = lowerer.if_needed_conclusion(&rule.key, frame)?;
            Rule { set, origin: Origin::Stated, ..lowerer.build_rule(Kind::IfNeeded, vec![key])? }
        }
    };
    lowerer.helpers.push(main);
    Ok(lowerer.helpers)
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
                self.moves
                    .push(PathStep::Compare(Comparison { comparator: Comparator::Equal, sides }));
            }
        }
        Ok(atom.args[0])
    }

    /// Binds the frame of an if-needed rule's key, which every goal supplies, and returns it.
    /// Returns `None` if the key has no arguments, or its frame is `_` or has to be computed.
    fn if_needed_frame(&mut self, key: &'s Literal<'s>) -> Lowered<Option<Arg>> {
        self.relation(key)?;
        match key.args.first() {
            Some(term @ Term { kind: TermKind::Variable(_), .. }) => self.open_arg(term).map(Some),
            Some(term) if self.is_pattern(term) => {
                let whole = Arg::Var(self.new_variable(None, term.span)?);
                self.take_apart(term, whole).map(|()| Some(whole))
            }
            Some(term) if is_constant_term(term) => {
                self.bound_arg(term, Need::Conclusion).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Lowers the key of an if-needed rule as its conclusion. It reuses `frame`, so that a term
    /// which has been taken apart is not built again.
    fn if_needed_conclusion(&mut self, key: &'s Literal<'s>, frame: Option<Arg>) -> Lowered<Atom> {
        let rel = self.relation(key)?;
        let args = key.args.iter().enumerate().map(|(place, term)| match frame {
            Some(frame) if place == 0 => Ok(frame),
            _ => self.bound_arg(term, Need::Conclusion),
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
            label,
            text,
            kind,
            set: None,
            steps: steps.collect(),
            conclusions,
            variables,
        })
    }

    /// Adds a hidden rule, which `read` lowers with a `Lowerer` of its own. The variables named in
    /// `bound` start out bound, and `read` is given the shared frame followed by them.
    pub(super) fn add_helper(
        &mut self,
        bound: &[&'s str],
        read: impl FnOnce(&mut Lowerer<'_, 's>, Vec<Arg>) -> Lowered<Rule>,
    ) -> Lowered<()> {
        let mut inner = Lowerer::new(&mut self.compiler, self.purpose, self.context);
        let args = bound
            .iter()
            .map(|name| inner.new_variable(Some(name), ast::Span::default()).map(Arg::Var));
        let args = [Ok(Arg::Const(Val::SHARED))].into_iter().chain(args).collect::<Lowered<_>>()?;
        let rule = read(&mut inner, args)?;
        let helpers = inner.helpers;
        self.helpers.extend(helpers.into_iter().chain([rule]));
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
