//! The lowering of `unless`, of aggregates in rules, and of defaults.
//!
//! Each becomes a literal of a *proviso*: a hidden fact that no rule concludes, and that the engine
//! grants for as long as some question keeps its answer.

use super::context::Need;
use super::errors;
use super::hidden_slots::{hidden_key, wording};
use super::lowerer::Lowerer;
use crate::compile::hidden::candidate_key;
use crate::compile::path::PathStep;
use crate::compile::rule::{Arg, Atom, Kind, Origin, Rule, Var};
use crate::compile::schema::Lowered;
use crate::store::{Hidden, Mask, RelId, Val};
use crate::syntax::ast::{Aggregate, InnerPath, Literal, Span, Step, TermKind};

impl<'s> Lowerer<'_, 's> {
    /// Lowers `unless` to a literal of the relation's `absent` proviso. A `_` or an unbound
    /// variable is local to the step, and is written as the shared frame.
    pub(super) fn unless(&mut self, literal: &'s Literal<'s>) -> Lowered<()> {
        let rel = self.relation(literal)?;
        let mut args = smallvec::SmallVec::new();
        let mut local = Vec::new();
        for (place, term) in literal.args.iter().enumerate() {
            args.push(match &term.kind {
                _ if place == 0 => self.bound_arg(term, Need::Frame(literal))?,
                TermKind::Variable(name) if local.contains(&name) => {
                    return Err(errors::repeated_in_unless(term));
                }
                TermKind::Variable(name) if self.is_unbound(term) => {
                    local.push(name);
                    Arg::Const(Val::SHARED)
                }
                TermKind::Any => Arg::Const(Val::SHARED),
                _ if self.is_pattern(term) => return Err(errors::pattern_in_unless(term)),
                _ => self.bound_arg(term, Need::Sum)?,
            });
        }
        self.check_given(rel.slot(), literal)?;
        let atom = self.checked_atom(literal, rel, args)?;
        let absent = self.compiler.absent(rel);
        self.push_proviso(absent, &atom.args);
        Ok(())
    }

    /// Lowers `unless` over a path. A hidden if-needed rule concludes an exception wherever the
    /// path has an answer, and the step is the absence of that.
    pub(super) fn unless_path(&mut self, inner: &'s InnerPath<'s>) -> Lowered<()> {
        let text = inner.to_string();
        let (names, args) = self.inputs(&text);
        args.iter().filter_map(|arg| arg.as_var()).for_each(|var| self.require_value(var));
        let key = hidden_key(&text, &names, inner.path.iter().any(Step::has_numbers_only));
        let hidden = Hidden::Exception(wording(&text, &names));
        let slot = self.hidden_slot(&format!("exception {key}"), hidden, args.len(), inner.span)?;
        self.add_helper(&names, |helper, args| {
            helper.steps(&inner.path)?;
            helper.shared_rule(Atom::new(slot.positive(), args), names.len(), &text)
        })?;
        let absent = self.compiler.absent(slot.positive());
        self.push_proviso(absent, &args);
        Ok(())
    }

    /// Makes a hidden if-needed rule of the steps so far. The shared frame and this many inputs
    /// start its conclusion.
    fn shared_rule(&self, conclusion: Atom, inputs: usize, text: &str) -> Lowered<Rule> {
        let rule = self.build_rule(Kind::IfNeeded, vec![conclusion])?;
        let given = Mask::all(1 + inputs);
        Ok(Rule { origin: Origin::Shared, label: None, text: text.into(), given, ..rule })
    }

    /// Lowers an aggregate in a rule, and returns the variable for its value. A hidden if-needed
    /// rule lists the bindings, and a proviso holds their total.
    pub(super) fn aggregate_proviso(
        &mut self,
        aggregate: &'s Aggregate<'s>,
        span: Span,
    ) -> Lowered<Var> {
        let text = aggregate.to_string();
        let (names, mut args) = self.inputs(&text);
        let Aggregate { fold, numbers_only, .. } = *aggregate;
        let key = hidden_key(&text, &names, numbers_only);
        let each = self.hidden_slot(
            &format!("each {key}"),
            Hidden::Each,
            args.len() + aggregate.over.len(),
            span,
        )?;
        self.add_helper(&names, |inner, mut args| {
            inner.steps(&aggregate.path)?;
            for name in &aggregate.over {
                args.push(Arg::Var(
                    inner
                        .find_variable(&name.text)
                        .ok_or_else(|| errors::not_in_aggregate(name))?,
                ));
            }
            inner.shared_rule(Atom::new(each.positive(), args), names.len(), &text)
        })?;
        let hidden = Hidden::Fold { fold, each, wording: wording(&text, &names), numbers_only };
        let total = self.hidden_slot(&format!("fold {key}"), hidden, args.len() + 1, span)?;
        let var = self.new_variable(None, span)?;
        self.computed.push(var);
        args.push(Arg::Var(var));
        self.push_proviso(total.positive(), &args);
        Ok(var)
    }

    /// Finishes a default for `set`, whose path has been lowered.
    ///
    /// A hidden rule makes the default a candidate wherever the path holds. The rule that is
    /// returned draws the conclusion under two provisos: that this candidate is preferred, and that
    /// the opposite literal is absent.
    pub(super) fn default_rule(
        &mut self,
        key: &'s Literal<'s>,
        conclusion: Atom,
        set: Val,
    ) -> Lowered<Rule> {
        let rel = conclusion.rel;
        let mut args = conclusion.args.clone();
        args.push(Arg::Const(set));
        let mut candidates = |rel| {
            self.hidden_slot(&candidate_key(rel), Hidden::Candidate(rel), args.len(), key.span)
        };
        let candidate = candidates(rel)?.positive();
        // Defaults of opposite signs compete, so the opposite relation gets its slot too.
        candidates(rel.opposite())?;
        let applies =
            self.build_rule(Kind::IfNeeded, vec![Atom { rel: candidate, args: args.clone() }])?;
        self.helpers.push(Rule { set: Some(set), ..applies });
        let prefers = self.hidden_slot(
            &format!("prefers {}", rel.index()),
            Hidden::Prefers(rel),
            args.len(),
            key.span,
        )?;
        self.push_proviso(prefers.positive(), &args);
        let absent = self.compiler.absent(rel.opposite());
        self.push_proviso(absent, &conclusion.args);
        Ok(Rule {
            set: Some(set),
            origin: Origin::Default,
            ..self.build_rule(Kind::IfNeeded, vec![conclusion])?
        })
    }

    fn push_proviso(&mut self, rel: RelId, args: &[Arg]) {
        self.moves.push(PathStep::Ask {
            atom: Atom { rel, args: args.into() },
            known: false,
            ground: false,
        });
    }
}
