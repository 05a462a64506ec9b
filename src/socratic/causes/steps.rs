//! Makes the steps of a rule simple enough to be tried and explained one at a time.

use std::borrow::Cow;

use crate::syntax::ast::{
    Comparator, Comparison, Literal, Member, Name, Part, Sign, Span, Step, Term, TermKind,
};

/// Starts the names of the variables that are made here. No name that is typed is likely to.
const MADE: &str = "_made_for_whynot_";

/// Makes variables that differ from each other, and from the user's.
#[derive(Default)]
pub struct Variables(usize);

impl Variables {
    pub fn make(&mut self) -> String {
        self.0 += 1;
        format!("{MADE}{}", self.0)
    }

    /// Gives each `of` and each aggregate a step of its own, as lowering does. Inner paths are left
    /// as they are.
    pub fn simplified<'t>(&mut self, path: &[Step<'t>]) -> Vec<Step<'t>> {
        let mut steps = Vec::new();
        for mut step in path.iter().cloned() {
            if assigned_aggregate(&step).is_none() {
                own_terms(&mut step).into_iter().for_each(|it| self.lift(it, &mut steps));
            }
            steps.push(step);
        }
        steps
    }

    fn lift<'t>(&mut self, term: &mut Term<'t>, steps: &mut Vec<Step<'t>>) {
        match &mut term.kind {
            TermKind::Negate(inner) => self.lift(inner, steps),
            TermKind::Call(_, args) => args.iter_mut().for_each(|it| self.lift(it, steps)),
            TermKind::Binary(_, sides) => sides.iter_mut().for_each(|it| self.lift(it, steps)),
            TermKind::Compound(parts) => parts.iter_mut().for_each(|part| {
                if let Part::Leaf(leaf) = part {
                    self.lift(leaf, steps);
                }
            }),
            TermKind::Of(of) => {
                let (slot, mut args) = (**of).clone();
                args.iter_mut().for_each(|it| self.lift(it, steps));
                *term = variable(&self.make());
                args.push(term.clone());
                steps.push(Step::Literal(literal(slot, args)));
            }
            TermKind::Aggregate(_) => {
                let name = self.make();
                steps.push(equation(&name, std::mem::replace(term, variable(&name))));
            }
            TermKind::Name(_) | TermKind::Number(_) | TermKind::Variable(_) | TermKind::Any => {}
        }
    }
}

pub fn is_made(variable: &str) -> bool {
    variable.starts_with(MADE)
}

pub fn variable<'t>(name: &str) -> Term<'t> {
    Term { kind: TermKind::Variable(Cow::Owned(name.into())), span: Span::default() }
}

pub fn equation<'t>(name: &str, right: Term<'t>) -> Step<'t> {
    let (left, comparator, span) = (variable(name), Comparator::Equal, Span::default());
    Step::Compare(Comparison { left, comparator, right, numbers_only: false, span })
}

/// Makes the step that a rule for a set starts with.
pub fn membership<'t>(frame: Term<'t>, set: &Name<'t>) -> Step<'t> {
    let isa = Name { text: "isa".into(), span: set.span };
    let set = Term { kind: TermKind::Name(set.text.clone()), span: set.span };
    Step::Known(literal(isa, vec![frame, set]))
}

/// Returns the variable and the aggregate of a step such as `?n = count{...}`.
pub fn assigned_aggregate<'s, 't>(
    step: &'s Step<'t>,
) -> Option<(&'s str, &'s crate::syntax::ast::Aggregate<'t>)> {
    let Step::Compare(it @ Comparison { comparator: Comparator::Equal, .. }) = step else {
        return None;
    };
    [(&it.left, &it.right), (&it.right, &it.left)].into_iter().find_map(|(target, source)| {
        let TermKind::Aggregate(aggregate) = &source.kind else { return None };
        Some((target.variable()?, &**aggregate))
    })
}

/// Returns the variables that some steps mention at any depth, each once.
pub fn mentioned<'s>(steps: &'s [Step<'_>]) -> Vec<&'s str> {
    let mut names = Vec::new();
    for step in steps {
        step.each_term(&mut |term| names.extend(term.variable().filter(|it| !names.contains(it))));
    }
    names
}

fn literal<'t>(slot: Name<'t>, args: Vec<Term<'t>>) -> Literal<'t> {
    Literal { sign: Sign::Positive, span: slot.span, slot, slot_is_variable: false, args }
}

fn own_terms<'s, 't>(step: &'s mut Step<'t>) -> Vec<&'s mut Term<'t>> {
    match step {
        Step::Literal(it) | Step::Known(it) | Step::Unless(it) => it.args.iter_mut().collect(),
        Step::Compare(it) => vec![&mut it.left, &mut it.right],
        Step::Test(it) => it.args.iter_mut().collect(),
        Step::In(it) => {
            let members = it.members.iter_mut().filter_map(|member| match member {
                Member::Constant(term) => Some(term),
                Member::Range { .. } => None,
            });
            [&mut it.term].into_iter().chain(members).collect()
        }
        _ => Vec::new(),
    }
}
