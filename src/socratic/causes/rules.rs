//! Reads the rules for a goal as the user wrote them, and says why each gives no answer.

use std::slice;

use rustc_hash::FxHashSet;

use super::conditions::Wanted;
use super::explainer::{Explainer, Place};
use super::row::{Row, Source};
use super::steps;
use super::tree::{Cause, CauseKind};
use crate::compile::{self, Comparison, Origin, Step as Compiled};
use crate::engine::Run;
use crate::explain::{Namer, default_notes};
use crate::store::{Hidden, Mask, RelId, RuleNo, Val};
use crate::syntax::ast::{Conclusion, Literal, RuleKind, Statement, Step, Term, TermKind};
use crate::syntax::{Ending, FormatVersion, Reader};

/// A rule as the user wrote it, taken for one of its conclusions.
struct Written<'t> {
    head: Literal<'t>,
    /// The places of the head that are bound before any step.
    inputs: Mask,
    steps: Vec<Step<'t>>,
}

impl<'t> Explainer<'_, 't> {
    /// Returns one rule for each statement that may conclude a goal.
    pub fn rules_for(&self, rel: RelId, goal: &[Val]) -> Vec<RuleNo> {
        let world = self.engine.world();
        let mut met = FxHashSet::default();
        let numbers = self.rules.concluding(rel).iter().copied().filter(|&number| {
            let rule = world.program.rule(number);
            let fits = |(arg, val): (&compile::Arg, &Val)| {
                let constant = arg.as_const().map(|it| world.store.coreference.find(it));
                val.is_free() || constant.is_none_or(|it| it == *val)
            };
            rule.origin != Origin::Shared
                && rule
                    .conclusions
                    .iter()
                    .any(|it| it.rel == rel && it.args.iter().zip(goal).all(fits))
                && met.insert((&rule.label, &rule.text, self.version_of(number).number()))
        });
        numbers.collect()
    }

    /// Returns the format in which the text of a rule means what the rule does.
    fn version_of(&self, number: RuleNo) -> FormatVersion {
        let (program, words) = (&self.engine.world().program, &self.engine.words);
        let (mut left, mut met) = (vec![number], FxHashSet::default());
        // The path of an `unless` or of an aggregate is in a helper.
        while let Some(number) = left.pop() {
            for step in &program.rule(number).steps {
                let inner = match (step, step.atom().and_then(|it| words.hidden(it.rel.slot()))) {
                    (Compiled::Compare(Comparison { numbers_only: true, .. }), _)
                    | (_, Some(Hidden::Fold { numbers_only: true, .. })) => {
                        return FormatVersion::One;
                    }
                    (_, Some(Hidden::Fold { each, .. })) => each.positive(),
                    (_, Some(Hidden::Absent(of))) if words.hidden(of.slot()).is_some() => *of,
                    _ => continue,
                };
                left.extend(self.rules.concluding(inner).iter().filter(|&&it| met.insert(it)));
            }
        }
        FormatVersion::LATEST
    }

    /// Reads a rule again, once for each of its conclusions that has this relation.
    fn written(&self, number: RuleNo, rel: RelId) -> Vec<Written<'t>> {
        let text: &'t str = &self.texts[&number];
        let mut reader = Reader::new(text, Ending::Optional).in_format(self.version_of(number));
        let (heads, inputs, steps) = match reader.next().and_then(Result::ok).map(|it| it.statement)
        {
            Some(Statement::Local(it)) => (
                it.conclusions,
                Mask::default(),
                it.premises.into_iter().map(Step::Known).collect(),
            ),
            Some(Statement::Rule(rule)) => {
                let frame = rule.key.args.first().cloned();
                let set = frame.zip(rule.set.as_ref()).map(|(it, set)| steps::membership(it, set));
                let rest = set.into_iter().chain(rule.path);
                match rule.kind {
                    RuleKind::IfAdded(conclusions) => {
                        let heads = conclusions.into_iter().flat_map(|it| match it {
                            Conclusion::Literal(literal) => vec![literal],
                            Conclusion::Describe(description) => description.literals,
                        });
                        let steps = [Step::Known(rule.key)].into_iter().chain(rest).collect();
                        (heads.collect(), Mask::default(), steps)
                    }
                    _ => {
                        let given = self.engine.world().program.rule(number).given;
                        (vec![rule.key], given.with(0), Vec::from_iter(rest))
                    }
                }
            }
            _ => return Vec::new(),
        };
        let slot = self.engine.words.slot_name(rel.slot());
        let heads = heads.into_iter().filter(|it| it.sign == rel.sign() && it.slot.text == slot);
        heads.map(|head| Written { head, inputs, steps: steps.clone() }).collect()
    }

    /// Explains why one rule does not give a goal. It is `None` if the rule never could.
    pub fn rule(
        &mut self,
        number: RuleNo,
        rel: RelId,
        goal: &[Val],
        sources: &[Source<'t>],
        at: Place,
    ) -> Run<Option<Cause>> {
        let mut causes: Option<Vec<Cause>> = None;
        for Written { mut head, inputs, mut steps } in self.written(number, rel) {
            let mut row = Row::default();
            let is_input = |place| inputs.has(place);
            if (0..goal.len()).any(|place| is_input(place) && goal[place].is_free()) {
                continue;
            }
            let Some(checks) = self.unify(&mut head.args, goal, sources, &mut row, at)? else {
                continue;
            };
            let given = head.args.iter().enumerate().filter(|it| is_input(it.0));
            let given = given.flat_map(|it| it.1.leaves()).filter_map(Term::variable);
            row.meet_demands(&given.collect::<Vec<_>>());
            steps.extend(checks);
            let steps = self.variables.simplified(&steps);
            let mut own = self.failures(&steps, row.clone(), Wanted::Cause, at.below())?;
            if own.is_empty() {
                own = self.though_all_hold(number, &head, &steps, row, at)?;
            }
            causes = causes.filter(|it| it.len() <= own.len()).or(Some(own));
        }
        let rule = self.engine.world().program.rule(number).cite(number);
        Ok(causes.map(|causes| {
            let cause = Cause::new(CauseKind::Rule, &rule.text, "").over(causes);
            Cause { rule: Some(rule), ..cause }
        }))
    }

    /// Demands of a row that some terms have the values of a goal, and is `None` if they cannot.
    ///
    /// A term that must be computed is replaced by a variable, and gets a step that is returned.
    pub(super) fn unify(
        &mut self,
        terms: &mut [Term<'t>],
        goal: &[Val],
        sources: &[Source<'t>],
        row: &mut Row<'t>,
        at: Place,
    ) -> Run<Option<Vec<Step<'t>>>> {
        let mut checks = Vec::new();
        for (place, (term, &val)) in terms.iter_mut().zip(goal).enumerate() {
            let source = sources.get(place).cloned().flatten();
            let is_plain = |leaf: &Term<'_>| {
                use TermKind::{Any, Name, Number, Variable};
                matches!(leaf.kind, Name(_) | Number(_) | Variable(_) | Any)
            };
            let name = self.variables.make();
            let step = steps::equation(&name, term.clone());
            let is_pattern = term.leaves().all(is_plain);
            let demands = match (&term.kind, is_pattern) {
                (TermKind::Any, _) => continue,
                (_, true) if val.is_free() => continue,
                (TermKind::Variable(own), _) => vec![(own.to_string(), val)],
                (_, true) => {
                    let whole = Row::default().with(&[(name, val)], None);
                    let asked = self.ask(slice::from_ref(&step), &whole, 1, at)?;
                    match asked.ok().and_then(|mut it| it.rows.pop()) {
                        Some(parts) => parts,
                        None => return Ok(None),
                    }
                }
                (_, false) => {
                    *term = steps::variable(&name);
                    checks.push(step);
                    Vec::from_iter((!val.is_free()).then_some((name, val)))
                }
            };
            if !demands.iter().all(|(name, val)| row.demand(name, *val, source.clone())) {
                return Ok(None);
            }
        }
        Ok(Some(checks))
    }

    /// Says why a rule gives nothing although none of its steps fails.
    fn though_all_hold(
        &mut self,
        number: RuleNo,
        head: &Literal<'t>,
        steps: &[Step<'t>],
        mut row: Row<'t>,
        at: Place,
    ) -> Run<Vec<Cause>> {
        row.meet_demands(&steps::mentioned(steps));
        let values = self.first(steps, &row, at)?.unwrap_or_default();
        let (rel, tuple) = self.goal_of(head, &row.with(&values, None), at)?;
        let world = self.engine.world();
        let rule = world.program.rule(number).clone();
        let reason = match rule.local_set() {
            Some(_) => "a local rule applies only to terms that have been mentioned",
            None if !world.store.catalogue.partitions.is_trivial() => {
                "it may read a slot of another partition, so ask for its conditions first"
            }
            None if rule.kind == compile::Kind::IfNeeded => {
                "a `known` step runs no rule, so ask for what it reads first"
            }
            None => "what it waits for has not been asked, or it would have to create this frame",
        };
        let subject = Namer(self.engine).goal(rel, &tuple);
        if rule.origin == Origin::Default && Mask::bound(&tuple) == Mask::all(tuple.len()) {
            let title =
                rule.label.as_ref().map_or(format!("`{}`", rule.text), |it| format!("\"{it}\""));
            let notes = default_notes(self.engine, rel, &tuple).into_iter();
            let unless = format!("unless {}", Namer(self.engine).goal(rel.opposite(), &tuple));
            let beaten =
                |it: String| Cause::new(CauseKind::Beaten, &unless, it.trim_end_matches('.'));
            let causes: Vec<_> = notes.filter(|it| it.contains(&title)).map(beaten).collect();
            if !causes.is_empty() {
                return Ok(causes);
            }
        }
        let words = format!("It has not run, though its conditions hold: {reason}");
        Ok(vec![Cause::new(CauseKind::Idle, subject, words)])
    }
}
