//! The proof checker, which replays a proof against the statements that were accepted.
//!
//! It uses nothing of the engine or the store except the `BuiltIn` enum, so that a bug in them
//! cannot vouch for its own proof.

mod built_ins;
mod equality;
mod remarks;
mod rules;
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use super::{Proof, ProofStep, Reason, Source};
use crate::syntax::ast::{self, Name, Retraction, Statement};
use crate::testing::properties::logic::{
    Atom, Declarations, Facet, Literal, Step, Symbol, Term, evaluate_args, read_frame,
    read_literal, read_path, unify,
};
use remarks::Premise;
pub use remarks::standing_remarks;

type Label = Option<String>;

/// A record of the statements in force, against which proofs are checked.
#[derive(Clone, Default)]
pub struct Checker {
    /// The told steps of each `tell`, by slot. Their variables stand for the answers of the steps
    /// that the `tell` asked.
    told: BTreeMap<Symbol, Vec<(Label, Literal)>>,
    /// The label of each rule, and its text without the label.
    rules: BTreeSet<(Label, String)>,
    /// The label of each clue, and the text of its formula.
    clues: BTreeSet<(Label, String)>,
    /// The text of each `every` step that was asked, since such a question may leave rules behind.
    asked_of_all: BTreeSet<String>,
    /// The text of each `some` and `the` that was told.
    descriptions: BTreeSet<String>,
    declared: Declarations,
    /// The literals of the open assumptions, outermost first.
    assumptions: Vec<Option<Atom>>,
}

/// Whether a proof goes all the way down to what was told.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Whole,
    /// The proof may stop at facts that were known before a supposition.
    Short,
}

/// The reason that a proof was refused, with the position of the step at fault.
#[derive(Debug, PartialEq)]
pub struct Flaw {
    pub step: usize,
    pub kind: FlawKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FlawKind {
    PremiseComesLater,
    NotTold,
    RuleNotStated,
    NotAnInstance,
    NotLicensed,
    /// A supposition is neither an open assumption nor closed by a refutation.
    StillSupposed,
    CutShort,
    /// The step has the wrong premises, or the wrong kind of claim, for its reason.
    Malformed,
    ProvesSomethingElse,
}

impl Checker {
    /// Records a statement that the session accepted.
    ///
    /// A `suppose` opens its assumption, and the caller must `close` it after checking the outcome.
    /// After `whatif` and `undo` the caller must go back to an earlier clone of the checker.
    pub fn accept(&mut self, statement: &Statement) {
        match statement {
            Statement::Tell { label, path } => {
                let mut bound = BTreeSet::new();
                for step in path {
                    if let ast::Step::Describe(description) = step {
                        self.descriptions.insert(description.to_string());
                        description
                            .literals
                            .iter()
                            .for_each(|it| self.tell(label.as_ref(), read_literal(it)));
                    }
                }
                for step in read_path(path) {
                    // A step that binds a new variable is asked, and any other is told.
                    let new_variables =
                        step.variables().into_iter().filter(|name| bound.insert(name.clone()));
                    let asked = new_variables.count() > 0;
                    if let (Step::Ask(literal), false) = (step, asked) {
                        self.tell(label.as_ref(), literal);
                    }
                }
            }
            Statement::Rule(rule) => {
                self.rules.insert((label_of(rule.label.as_ref()), rules::text(rule)));
            }
            Statement::Clue(clue) => {
                self.clues.insert((label_of(clue.label.as_ref()), clue.formula.to_string()));
            }
            Statement::Assume(literal) | Statement::Suppose { literal, .. } => {
                let literal = evaluate_args(&read_literal(literal), &self.declared);
                self.assumptions.push(literal.ok().and_then(|literal| literal.to_atom()));
            }
            Statement::Ask(path) => {
                let all = path.path.iter().filter(|step| matches!(step, ast::Step::Every(_)));
                self.asked_of_all.extend(all.map(ToString::to_string));
            }
            Statement::Retract(retraction) => self.retract(retraction),
            Statement::Now(literals) => {
                let new: Vec<_> = literals.iter().map(read_literal).collect();
                new.iter().flat_map(Literal::replaced).for_each(|old| self.forget(&old));
                new.into_iter().for_each(|literal| self.tell(None, literal));
            }
            // The trials may reach a contradiction before any of their retractions, so only the
            // tells are recorded.
            Statement::WhatIf { trials, .. } => {
                for trial in trials {
                    if let ast::Trial::Tell(literal) | ast::Trial::Now(literal) = trial {
                        self.tell(None, read_literal(literal));
                    }
                }
            }
            Statement::Reset => *self = Self::default(),
            // A declaration that differs from an earlier one licenses nothing, so its error is
            // ignored.
            _ => self.declared.declare(statement).unwrap_or_default(),
        }
    }

    fn tell(&mut self, label: Option<&Name>, literal: Literal) {
        self.told.entry(literal.slot.clone()).or_default().push((label_of(label), literal));
    }

    /// Forgets the told facts that match a pattern. A told step with variables stays, since it may
    /// stand for other facts too.
    fn forget(&mut self, pattern: &Literal) {
        let Ok(pattern) = evaluate_args(pattern, &self.declared) else { return };
        let is_gone = |told: &Literal| told.to_atom().is_some() && unify(&pattern, told).is_some();
        self.told.entry(pattern.slot.clone()).or_default().retain(|(_, told)| !is_gone(told));
    }

    fn retract(&mut self, retraction: &Retraction) {
        match retraction {
            Retraction::Fact(literal) => self.forget(&read_literal(literal)),
            Retraction::Frame(frame) => {
                let frame = Term::Frame(read_frame(frame));
                for told in self.told.values_mut() {
                    told.retain(|(_, literal)| literal.args.first() != Some(&frame));
                }
            }
            Retraction::Axiom(_)
            | Retraction::Constraints(_)
            | Retraction::Local(_)
            | Retraction::LocalSet(_) => {}
            Retraction::Clue(gone) => {
                self.clues.retain(|(label, _)| *label != label_of(Some(gone)))
            }
            Retraction::Label(gone) => {
                self.rules.retain(|(label, _)| *label != label_of(Some(gone)))
            }
            Retraction::Rule(rule) => {
                let its_label = label_of(rule.label.as_ref());
                let its_text = rules::text(rule);
                self.rules.retain(|(label, text)| {
                    *text != its_text || its_label.is_some() && *label != its_label
                });
            }
        }
    }

    /// Ends the innermost assumption.
    pub fn close(&mut self) {
        self.assumptions.pop();
    }

    /// Checks every step, and that the last step proves `goal`, which is `None` for a
    /// contradiction.
    pub fn check(&self, proof: &Proof, goal: Option<&Atom>, extent: Extent) -> Result<(), Flaw> {
        let claims: Vec<_> =
            proof.steps.iter().map(|step| step.claim.as_ref().map(Atom::from)).collect();
        // `open` holds, for each step, the suppositions that it rests on.
        let mut open = Vec::<BTreeSet<Atom>>::new();
        for (position, step) in proof.steps.iter().enumerate() {
            let flaw = |kind| Flaw { step: position, kind };
            if step.premises.iter().any(|&premise| premise >= position) {
                return Err(flaw(FlawKind::PremiseComesLater));
            }
            let claim = claims[position].as_ref();
            let premises: Vec<_> = step
                .premises
                .iter()
                .map(|&at| Premise::of(&proof.steps[at], claims[at].as_ref()))
                .collect();
            self.check_step(step, claim, &premises, extent).map_err(flaw)?;
            let mut rests_on: BTreeSet<_> =
                step.premises.iter().flat_map(|&premise| &open[premise]).cloned().collect();
            match (&step.reason, claim) {
                (Reason::Supposed, Some(claim)) => drop(rests_on.insert(claim.clone())),
                (Reason::Refuted, Some(claim)) => drop(rests_on.remove(&claim.opposite())),
                _ => {}
            }
            open.push(rests_on);
        }
        let flaw = |kind| Err(Flaw { step: claims.len().saturating_sub(1), kind });
        if claims.last().map(Option::as_ref) != Some(goal) {
            return flaw(FlawKind::ProvesSomethingElse);
        }
        if open
            .pop()
            .into_iter()
            .flatten()
            .any(|supposed| !self.assumptions.contains(&Some(supposed)))
        {
            return flaw(FlawKind::StillSupposed);
        }
        Ok(())
    }

    fn check_step(
        &self,
        step: &ProofStep,
        claim: Option<&Atom>,
        premises: &[Premise],
        extent: Extent,
    ) -> Result<(), FlawKind> {
        let facts = || {
            premises
                .iter()
                .map(Premise::fact)
                .collect::<Option<Vec<_>>>()
                .ok_or(FlawKind::Malformed)
        };
        match (&step.reason, claim, premises) {
            (Reason::Absent | Reason::Aggregate | Reason::Described, None, _) => {
                require(remarks::is_well_formed(step), FlawKind::Malformed)
            }
            _ if step.remark.is_some() => Err(FlawKind::Malformed),
            (Reason::Told { label }, Some(claim), []) => {
                require(self.was_told(label.as_deref(), claim), FlawKind::NotTold)
            }
            (Reason::Replied, Some(claim), []) => {
                require(self.declared.has(&claim.slot, Facet::Askable), FlawKind::NotTold)
            }
            (Reason::Supposed, Some(_), []) | (Reason::Refuted, Some(_), [Premise::False]) => {
                Ok(())
            }
            (Reason::Earlier, _, []) => require(extent == Extent::Short, FlawKind::CutShort),
            // A told `the` concludes that all its matches are the same frame.
            (Reason::Rule { text, .. }, Some(claim), _) if self.descriptions.contains(&**text) => {
                let described =
                    premises.iter().any(|premise| matches!(premise, Premise::Described));
                require(described && claim.is(ast::Sign::Positive, "same"), FlawKind::NotAnInstance)
            }
            (Reason::Rule { label, text } | Reason::Default { label, text }, ..) => {
                let rule = rules::parse(text).ok_or(FlawKind::RuleNotStated)?;
                let is_default = matches!(rule.kind, ast::RuleKind::Default);
                require(
                    is_default == matches!(step.reason, Reason::Default { .. }),
                    FlawKind::Malformed,
                )?;
                require(self.was_stated(label.as_deref(), &rule), FlawKind::RuleNotStated)?;
                require(
                    rules::gives(&rule, premises, claim, &self.declared),
                    FlawKind::NotAnInstance,
                )
            }
            // That the claim follows is a question for a solver, so only its sources are checked.
            (Reason::Considered { sources }, Some(_), _) => {
                facts()?;
                require(sources.iter().all(|it| self.is_in_force(it)), FlawKind::RuleNotStated)
            }
            (Reason::BuiltIn { built_in, .. }, ..) => require(
                built_ins::gives(*built_in, &facts()?, claim, &self.declared),
                FlawKind::NotLicensed,
            ),
            _ => Err(FlawKind::Malformed),
        }
    }

    /// Returns true if the rule was stated, or is an instance of a rule over slots, or was left by
    /// an `every` question. The last case is taken on trust.
    fn was_stated(&self, label: Option<&str>, rule: &ast::Rule) -> bool {
        let text = rules::text(rule);
        let question = label.and_then(|label| label.strip_prefix("shown of "));
        let mut stated = self.rules.iter().filter(|(its_label, _)| its_label.as_deref() == label);
        question.is_some_and(|question| self.asked_of_all.contains(question))
            || stated.any(|(_, stated)| *stated == text || rules::is_for_a_slot(rule, stated))
    }

    fn is_in_force(&self, Source { label, text, is_rule }: &Source) -> bool {
        match is_rule {
            true => rules::parse(text).is_some_and(|rule| self.was_stated(label.as_deref(), &rule)),
            false => self.clues.contains(&(label.as_deref().map(Into::into), text.to_string())),
        }
    }

    fn was_told(&self, label: Option<&str>, fact: &Atom) -> bool {
        let claim = fact.to_literal();
        self.told.get(&fact.slot).into_iter().flatten().any(|(told_label, literal)| {
            let instance = |found| evaluate_args(&literal.with(&found), &self.declared).ok();
            // A sum over the answers of an asked step cannot be evaluated here, so any number
            // matches it.
            told_label.as_deref() == label
                && unify(literal, &claim)
                    .is_some_and(|found| instance(found).is_none_or(|told| told == claim))
        })
    }
}

fn label_of(label: Option<&Name>) -> Label {
    label.map(|name| name.text.to_string())
}

fn require(holds: bool, otherwise: FlawKind) -> Result<(), FlawKind> {
    if holds { Ok(()) } else { Err(otherwise) }
}
